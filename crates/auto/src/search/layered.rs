//! The game of a graph with layers. The search and the choice of scale see the layers' weighted sum.
//! Play then settles with a term for each layer, which has its own degrees and shares the rates.

use nashnet_graph::Layer;
use nashnet_utility::forms::{DynObjective, with_terms};
use nashnet_utility::{Explanation, Gain, GameError, GraphFacts};

use crate::model::Totals;
use crate::model::payoff::Prices;
use crate::model::weights::Ranks;
use crate::search::network::Network;
use crate::search::source::{Extras, Source};

/// One layer's likelihood.
#[derive(Clone)]
pub(crate) struct Term<'g> {
    name: &'g str,
    network: Network<'g>,
    /// It brings the layer's affinities to their share of the whole graph's.
    factor: f64,
}

impl<'g> Network<'g> {
    /// The network in which each layer is a term, if the graph has layers.
    pub(crate) fn by_layer(self) -> Self {
        let Source::Whole(graph, Extras { is_linear: true, .. }) = self.graph else { return self };
        if self.layers.is_some() {
            return self;
        }
        let mass = |layer: &Layer| layer.weight().unwrap_or(1.0) * layer.graph().total_weight();
        let own = |layer: &'g Layer| {
            let source = Source::Whole(layer.graph(), Extras { is_linear: true, term: None });
            let ranks = Ranks::new(source);
            let network = || Network::new(source, &ranks, Some(ranks.powers()[0]));
            (ranks.links() > 0.0).then(|| (layer, network()))
        };
        let linked: Vec<_> = graph.layers().iter().filter_map(own).collect();
        let per_mass = self.model.edges / linked.iter().map(|own| mass(own.0)).sum::<f64>();
        let term = |(layer, network): (&'g Layer, Self)| {
            let factor = per_mass * mass(layer) / network.model.edges;
            Term { name: layer.name(), network, factor }
        };
        self.changed(self.graph, Some(linked.into_iter().map(term).collect()))
    }

    /// Does some work on the potential at these prices, with the user's term if there is one.
    pub(crate) fn with_objective<T>(
        &self,
        prices: Prices,
        work: impl FnOnce(&dyn DynObjective) -> T,
    ) -> T {
        let layers = self.layers.iter().flatten();
        let layers: Vec<_> =
            layers.map(|t| prices.layer_term(&t.network.model, t.factor)).collect();
        let mut sum = match self.layers {
            Some(_) => prices.labels_term(&self.model),
            None => prices.objective(&self.model),
        };
        if let Source::Whole(graph, extras) = self.graph {
            let layers = self.layers.as_ref().map(|_| &layers as &dyn Gain);
            for more in layers.into_iter().chain(extras.term) {
                sum = with_terms(sum, more, &GraphFacts::of(graph)).expect("terms are checked");
            }
        }
        work(&*sum)
    }

    /// Some communities' totals, given how to find them on a network of one term.
    pub(crate) fn over_layers(&self, totals: impl Fn(&Self) -> Totals) -> Totals {
        let Some(layers) = &self.layers else { return totals(self) };
        totals(self).with_links_of(layers.iter().map(|term| (term.factor, totals(&term.network))))
    }

    /// Explanations with what each term pays, given how to explain the nodes on a network. The
    /// first term has the labels' prices, or without layers all that the game itself pays.
    pub(crate) fn explain_terms(
        &self,
        explain: impl Fn(&Self) -> Result<Vec<Explanation>, GameError>,
    ) -> Result<Vec<Explanation>, GameError> {
        let (whole, extras) = (explain(self)?, self.graph.extras());
        let has_terms = self.layers.is_some() || extras.term.is_some();
        let Some(graph) = self.graph.whole().filter(|_| has_terms) else { return Ok(whole) };
        let source = Source::Whole(graph, Extras { term: None, ..extras });
        let with = |terms: &[Term<'g>]| {
            explain(&self.changed(source, self.layers.as_ref().map(|_| terms.into())))
        };
        let name = if self.layers.is_some() { "label prices" } else { "links" };
        let mut all: Vec<_> = with(&[])?.into_iter().map(|why| vec![why.named(name)]).collect();
        for term in self.layers.iter().flatten() {
            for (terms, why) in all.iter_mut().zip(with(std::slice::from_ref(term))?) {
                terms.push(beyond(&why, &terms[..1]).named(term.name));
            }
        }
        let finish = |(whole, mut terms): (Explanation, Vec<_>)| {
            terms.extend(extras.term.map(|_| beyond(&whole, &terms)));
            whole.with_terms(terms)
        };
        Ok(whole.into_iter().zip(all).map(finish).collect())
    }
}

/// What a sum pays beyond some of its terms.
fn beyond(sum: &Explanation, terms: &[Explanation]) -> Explanation {
    let paid = |action| terms.iter().filter_map(|term| term.payoff(action)).sum::<f64>();
    let moves = sum.alternatives().iter().map(|&(action, payoff)| (action, payoff - paid(action)));
    let gain = sum.gain() - terms.iter().map(Explanation::gain).sum::<f64>();
    Explanation::new(sum.node(), gain, 0.0, moves.collect())
}
