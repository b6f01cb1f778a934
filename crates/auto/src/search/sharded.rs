//! One run on a graph that is spread over processes. Its stages are those of one machine.

use nashnet_engine::internal::{Finished, Shards};
use nashnet_engine::{Engine, Stop};
use nashnet_utility::kernel::LabelSets;
use nashnet_utility::{GameError, Loss};

use crate::model::Totals;
use crate::model::payoff::{MembershipPrior, Prices};
use crate::model::weights::Ranks;
use crate::report::{Findings, no_such_level, parameters, verdict};
use crate::scale::{Choice, is_another_scale};
use crate::search::base::Finder;
use crate::search::equilibrium::{Communities, Fit, Position, Rest, Rules};
use crate::search::network::{Candidate, Network};
use crate::search::source::Source;

pub(crate) fn play(
    rules: Rules,
    shards: &dyn Shards,
    engine: &mut Engine,
) -> Result<Finished, GameError> {
    let (graph, labels) = (Source::Shards(shards), shards.own_nodes().collect::<Vec<_>>());
    let ranks = Ranks::new(graph);
    let base =
        Finder { graph, ranks: &ranks, labels: &labels, warm: false, pinned: &[] }.find(engine)?;
    let (choice, network) = (Choice::new(&base, &[], engine), base.network.clone());
    let (findings, default) = (Findings::new(&base, &choice), &choice.levels[choice.chosen]);
    let prices = |resolution| Prices::modularity(resolution, 0.0);
    let cut = match (rules.level, rules.resolution) {
        (Some(level), _) => {
            let listed = choice.levels.get(level.wrapping_sub(1));
            listed.ok_or_else(|| no_such_level(level, choice.levels.len()))?.clone()
        }
        (None, 1.0) => default.clone(),
        (None, low @ ..1.0) => {
            network.merge(default, prices(low), engine).unwrap_or(default.clone())
        }
        (None, high) => {
            let resolution = high * default.totals.resolution(&network.model).max(1.0);
            network.search(default.labels.to_vec(), prices(resolution), true, &[], engine)
        }
    };
    let start = Own { shards, labels: LabelSets::single(cut.labels.to_vec(), 0) };
    let others = choice.levels.iter().filter(|level| is_another_scale(level.linked, cut.linked));
    let mut counts: Vec<usize> = others.map(|level| level.communities.len()).collect();
    let margin = choice.overlap_margin.filter(|_| !is_another_scale(default.linked, cut.linked));
    drop((base, choice, cut));

    let end = rules.finish(network, &ranks, start, margin, engine)?;
    let (network, own) = (&end.network, &end.position);
    let count = network.spread_sums(&*network.spread(), &own.labels).len();
    let level = counts.partition_point(|&other| other > count);
    counts.insert(level, count);
    let parameters = parameters(rules, end.fit, network.model.power, findings, (&counts, level));
    let is_whole = || {
        !own.overlap(network)
            && graph.count_links(own.labels.cells(), 2, |_, inside| inside.into())[0] == 0
    };
    let notes = (findings.structure == Some(false))
        .then(|| verdict(is_whole()).into())
        .into_iter()
        .collect();
    let equilibrium = end.stop == Stop::Equilibrium;
    Ok(Finished {
        labels: end.position.labels,
        potential: end.value,
        equilibrium,
        parameters,
        notes,
    })
}

/// The labels of this process's nodes.
#[derive(Clone)]
struct Own<'g> {
    shards: &'g dyn Shards,
    labels: LabelSets,
}

impl Own<'_> {
    fn nodes(&self) -> std::ops::Range<u32> {
        0..self.labels.cells().len() as u32
    }
}

impl Communities for Own<'_> {
    fn totals(&self, network: &Network) -> Totals {
        Totals::new(&network.model, network.spread_sums(&*network.spread(), &self.labels))
    }

    fn overlap(&self, _: &Network) -> bool {
        self.shards.any(self.nodes().any(|node| self.labels.get(node).len() > 1))
    }

    fn value(
        &self,
        network: &Network,
        prices: Prices,
        prior: MembershipPrior,
    ) -> Result<f64, GameError> {
        Ok(network.spread().potential(&*prices.objective(&network.model), &prior, &self.labels))
    }
}

impl Position for Own<'_> {
    fn play(
        &mut self,
        rules: Rules,
        network: &Network,
        fit: Fit,
        engine: &mut Engine,
    ) -> Result<Rest, GameError> {
        let objective =
            Prices::of_game(fit.rates, rules.resolution, &network.model).objective(&network.model);
        let loss = fit.has_sets().then_some(&fit.prior as &dyn Loss);
        let (value, in_pieces);
        (self.labels, value, in_pieces) = network.spread().settle(&*objective, loss, &self.labels);
        Ok(Rest { stop: engine.interrupted().unwrap_or(Stop::Equilibrium), value, in_pieces })
    }

    fn open(
        &self,
        rules: Rules,
        network: &Network,
        inviting: Fit,
        _: &mut Engine,
    ) -> Result<(Self, f64), GameError> {
        let play = |from: &Self, fit: Fit| {
            let objective = Prices::new(fit.rates, rules.resolution).objective(&network.model);
            let labels = network.spread().polish(&*objective, Some(&fit.prior), &from.labels);
            Self { labels, shards: self.shards }
        };
        let invited = play(self, inviting);
        let opened = play(&invited, Rules::fit(network, &invited));
        rules.potential(network, &opened).map(|value| (opened, value))
    }

    fn first_labels(&self, network: &Network) -> Candidate {
        network.candidate(self.nodes().map(|node| self.labels.get(node)[0]).collect(), &[])
    }

    fn regroup(&mut self, labels: &[u32]) {
        self.labels = LabelSets::single(labels.into(), 0);
    }
}
