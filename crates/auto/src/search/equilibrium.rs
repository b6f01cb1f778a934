//! The game itself: the parameters that follow from any communities, and play until both rest.

use libm::log;
use nashnet_engine::stages::{Plan, Search};
use nashnet_engine::{Constraints, Engine, Start, Stop, require_cover, require_partition};
use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;
use nashnet_utility::forms::{Labelled, Level, SummedLevel};

use super::base::better_power;
use crate::model::payoff::{MembershipPrior, Prices};
use crate::model::weights::Ranks;
use crate::model::{Model, Rates, Totals};
use crate::search::network::{Candidate, Network, sums};
use crate::search::source::{Extras, Source};

/// Overlap begins as if it were this common. Fitted to a partition, it would never begin.
const INITIAL_OVERLAP: f64 = 0.25;

/// Each new fit raises the potential, so play ends. This only bounds the effect of rounding.
const MOST_FITS: usize = 1000;

/// What the user has asked for.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub resolution: f64,
    pub partition: bool,
    pub level: Option<usize>,
    pub constraints: &'a Constraints,
    pub extras: Extras<'a>,
}

/// The parameters, apart from the power of the weights, that suit some communities best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fit {
    pub rates: Rates,
    pub prior: MembershipPrior,
    /// Whether any node has several labels. Those without links do not count in the share.
    overlaps: bool,
    /// `inside`, `mixing` and `overlap` before they were rounded.
    pub exact: [f64; 3],
}

impl Fit {
    pub(crate) fn new(model: &Model, totals: &Totals) -> Self {
        let Rates { inside, mixing } = totals.rates(model);
        let overlap = 1.0 - model.nodes.max(1.0) / totals.memberships.max(1.0);
        let rate = |best: f64| round(best, |rate| best * log(rate) - rate);
        let share =
            round(overlap, |share| overlap * log(share) + (1.0 - overlap) * log(1.0 - share));
        let (rates, prior) = (
            Rates { inside: rate(inside), mixing: rate(mixing) },
            MembershipPrior { overlap: share },
        );
        Self { rates, prior, overlaps: false, exact: [inside, mixing, overlap] }
    }

    /// Whether nodes hold sets of labels.
    pub(crate) fn has_sets(self) -> bool {
        self.prior.overlap > 0.0 || self.overlaps
    }
}

/// Of the two numbers around `best` that have six significant bits, the one of higher likelihood.
/// The last few moves of a play then leave the parameters as they are.
fn round(best: f64, likelihood: impl Fn(f64) -> f64) -> f64 {
    const LAST_BIT: u64 = 1 << 47;
    let below = best.to_bits() & !(LAST_BIT - 1);
    let [below, above] = [below, below + LAST_BIT].map(f64::from_bits);
    if below < best && likelihood(above) > likelihood(below) { above } else { below }
}

/// Communities that parameters can be fitted to.
pub(crate) trait Communities {
    fn totals(&self, network: &Network) -> Totals;

    /// Whether any node has several labels.
    fn overlap(&self, network: &Network) -> bool;

    /// The terms of the potential that moves change.
    fn value(
        &self,
        network: &Network,
        prices: Prices,
        prior: MembershipPrior,
    ) -> Result<f64, GameError>;
}

/// Communities in play, on one machine or on several.
pub(crate) trait Position: Communities + Clone {
    /// Plays with fixed parameters until no node moves.
    fn play(
        &mut self,
        rules: Rules,
        network: &Network,
        fit: Fit,
        engine: &mut Engine,
    ) -> Result<Rest, GameError>;

    /// Lets nodes take further labels, from the parameters that invite overlap, until few move.
    /// Returns the communities and their potential.
    fn open(
        &self,
        rules: Rules,
        network: &Network,
        inviting: Fit,
        engine: &mut Engine,
    ) -> Result<(Self, f64), GameError>;

    /// The partition by each node's first label.
    fn first_labels(&self, network: &Network) -> Candidate;

    /// Goes on from a partition.
    fn regroup(&mut self, labels: &[u32]);
}

/// How one such play ended.
pub(crate) struct Rest {
    pub stop: Stop,
    /// As in [`Communities::value`].
    pub value: f64,
    /// Whether a community had to be left in pieces.
    pub in_pieces: bool,
}

/// Where play ended.
pub(crate) struct Equilibrium<'g, P> {
    pub network: Network<'g>,
    pub fit: Fit,
    pub position: P,
    pub stop: Stop,
    /// The whole potential.
    pub value: f64,
}

impl<'a> Rules<'a> {
    /// The defaults, under some constraints.
    pub(crate) fn new(constraints: &'a Constraints) -> Self {
        Self {
            resolution: 1.0,
            partition: false,
            level: None,
            constraints,
            extras: Extras::default(),
        }
    }

    pub(crate) fn source(&self, graph: &'a Graph) -> Source<'a> {
        Source::Whole(graph, self.extras)
    }

    /// Whether the graph is played as one, with its nodes' own numbers.
    pub(crate) fn is_tied(&self, start: &Start) -> bool {
        start.pins().is_some() || self.extras.term.is_some()
    }

    /// Refuses a resolution out of range, and two ways to set the scale.
    pub(crate) fn check(&self) -> Result<(), GameError> {
        if !(self.resolution.is_finite() && self.resolution > 0.0) {
            let (name, expected) = ("the resolution", "a finite number above zero");
            return Err(GameError::Parameter { name, value: self.resolution, expected });
        }
        if self.level.is_some() && (self.resolution != 1.0 || self.constraints.count().is_some()) {
            let conflict = "a level sets the scale, so it cannot go with a resolution or a number of communities";
            return Err(GameError::Conflict(conflict.into()));
        }
        Ok(())
    }

    /// The same, and communities that this game cannot be in.
    pub(crate) fn require(&self, graph: &Graph, cover: Option<&Cover>) -> Result<(), GameError> {
        self.check()?;
        match cover {
            Some(cover) if self.partition => require_partition(graph, cover).map(drop),
            Some(cover) => require_cover(graph, cover),
            None => Ok(()),
        }
    }

    /// Does some work on the game with these parameters.
    pub(crate) fn with<T>(
        &self,
        network: &Network,
        fit: Fit,
        start: &Start,
        work: impl FnOnce(Search, &SummedLevel) -> T,
    ) -> T {
        let (overlap, constraints) = (fit.has_sets(), self.constraints.clone());
        let plan = &Plan { overlap, connected: true, constraints, ..Plan::default() };
        let graph = network.graph.whole().expect("a start is of a whole graph");
        let search = Search { graph, plan, loss: &fit.prior, start };
        // At the game's price for being alone, a pinned node would draw any neighbour to itself.
        let prices = match start.pins() {
            Some(_) if self.resolution == 1.0 => Prices::new(fit.rates, 1.0),
            _ => Prices::of_game(fit.rates, self.resolution, &network.model),
        };
        network.at(prices, |level| work(search, level))
    }

    pub(crate) fn fit(network: &Network, cover: &impl Communities) -> Fit {
        Fit { overlaps: cover.overlap(network), ..Fit::new(&network.model, &cover.totals(network)) }
    }

    /// Plays from a partition to the end. With a margin, its nodes first take further labels, as if
    /// overlap were common and then at its fitted share. That is kept if it gains more than the margin.
    pub(crate) fn finish<'g, P: Position>(
        &self,
        mut network: Network<'g>,
        ranks: &Ranks,
        mut start: P,
        margin: Option<f64>,
        engine: &mut Engine,
    ) -> Result<Equilibrium<'g, P>, GameError> {
        if let Some(margin) = margin.filter(|_| !self.partition && engine.interrupted().is_none()) {
            if !self.constraints.is_empty() {
                // A partition must meet them first.
                let first = self.settle(network, ranks, start, engine)?;
                (network, start) = (first.network, first.position);
            }
            let prior = MembershipPrior { overlap: INITIAL_OVERLAP };
            let inviting = Fit { prior, overlaps: true, ..Self::fit(&network, &start) };
            let (opened, value) = start.open(*self, &network, inviting, engine)?;
            if value > self.potential(&network, &start)? + margin {
                start = opened;
            }
        }
        self.settle(network, ranks, start, engine)
    }

    /// The whole potential, at the parameters that the communities give.
    pub(crate) fn potential(
        &self,
        network: &Network,
        cover: &impl Communities,
    ) -> Result<f64, GameError> {
        let totals = cover.totals(network);
        let fit = Fit { overlaps: cover.overlap(network), ..Fit::new(&network.model, &totals) };
        let prices = Prices::new(fit.rates, self.resolution);
        let value = match fit.has_sets() || self.extras.term.is_some() {
            true => cover.value(network, prices, fit.prior)?,
            false => totals.value(prices),
        };
        Ok(value + Self::constant(network, fit))
    }

    /// The terms of the potential that no move changes.
    pub(crate) fn constant(network: &Network, fit: Fit) -> f64 {
        network.model.constant(fit.rates) + fit.prior.constant(network.model.nodes)
    }

    /// The game that these communities are a state of.
    pub(crate) fn game(
        &self,
        graph: &'a Graph,
        cover: &Cover,
    ) -> Result<(Network<'a>, Fit), GameError> {
        self.require(graph, Some(cover))?;
        let graph = self.source(graph);
        let ranks = Ranks::new(graph);
        let unweighted = Network::new(graph, &ranks, Some(ranks.powers()[0]));
        let better = better_power(&unweighted, &ranks, |network| self.potential(network, cover))?;
        let network = better.unwrap_or(unweighted).by_layer();
        let fit = Self::fit(&network, cover);
        Ok((network, fit))
    }

    /// Plays and fits in turn, until an equilibrium calls for the parameters that it was played at.
    pub(crate) fn settle<'g, P: Position>(
        &self,
        mut network: Network<'g>,
        ranks: &Ranks,
        mut position: P,
        engine: &mut Engine,
    ) -> Result<Equilibrium<'g, P>, GameError> {
        network = network.by_layer();
        let (mut used, mut fits, mut detours) = (Self::fit(&network, &position), 0, 0);
        loop {
            let Rest { stop, value, in_pieces } = position.play(*self, &network, used, engine)?;
            fits += 1;
            let stop = if fits == MOST_FITS { Stop::NoEquilibrium } else { stop };
            let is_over = stop.is_early();
            // A node may leave a community that then falls apart, and return once it is split. That
            // happens only where links count for little, and fewer communities end it.
            if in_pieces
                && !is_over
                && self.constraints.is_empty()
                && let pieces = position.first_labels(&network)
                && let Some(merged) =
                    (0..=detours).try_fold(pieces, |scale, _| network.force_merge(&scale, engine))
            {
                position.regroup(&merged.labels);
                (used, detours) = (Self::fit(&network, &position), detours + 1);
                continue;
            }
            let mut fit = Self::fit(&network, &position);
            let is_still =
                (fit.rates, fit.prior, fit.overlaps) == (used.rates, used.prior, used.overlaps);
            if is_still
                && !is_over
                && let Some(better) =
                    better_power(&network, ranks, |other| self.potential(other, &position))?
            {
                (fit, network) = (Self::fit(&better, &position), better);
            } else if is_still || is_over {
                let value = value + Self::constant(&network, used);
                return Ok(Equilibrium { network, fit, position, stop, value });
            }
            used = fit;
        }
    }
}

impl Communities for Cover {
    fn totals(&self, network: &Network) -> Totals {
        if !self.overlap(network) {
            let nodes = 0..self.node_count() as u32;
            return network.totals(&Vec::from_iter(nodes.map(|node| self.memberships(node)[0])));
        }
        network.over_layers(|network| {
            network.at(Prices::NONE, |level| {
                Totals::new(&network.model, sums(level, &level.state_of_cover(self)))
            })
        })
    }

    fn overlap(&self, _: &Network) -> bool {
        self.overlapping_nodes().next().is_some()
    }

    fn value(
        &self,
        network: &Network,
        prices: Prices,
        prior: MembershipPrior,
    ) -> Result<f64, GameError> {
        network.at(prices, |level| {
            let (game, state) = level.label_sets(&prior, Some(self))?;
            Ok(game.value(&state))
        })
    }
}
