//! A graph under one model, and the partitions of it that the search compares.

mod steps;
mod totals;

use std::cell::OnceCell;
use std::sync::Arc;

use nashnet_engine::internal::{Players, Spread};
use nashnet_engine::stages::split_into_pieces;
use nashnet_graph::internal::UnionFind;
use nashnet_graph::{Graph, Partition};
use nashnet_utility::forms::{Level, SumTables, SummedLevel, with_terms};
use nashnet_utility::{Gain, GameError, GraphFacts};

pub(crate) use self::totals::sums;
use crate::model::payoff::Prices;
use crate::model::weights::Ranks;
use crate::model::{Model, Sums, Totals};
use crate::search::layered::Term;
use crate::search::source::{Extras, Source};

/// A model with the tables that the shared search plays on.
#[derive(Clone)]
pub(crate) struct Network<'g> {
    pub model: Model<'g>,
    pub graph: Source<'g>,
    /// The layers' terms, if they take the place of the whole graph's likelihood.
    pub layers: Option<Vec<Term<'g>>>,
    /// They are made when play first needs them, since a model is often only scored.
    nodes: OnceCell<Players<'g>>,
}

/// Players, ready to be played.
enum Site<'a, 'g> {
    Whole(&'a Arc<SumTables<'g>>),
    Spread(Box<dyn Spread + 'a>),
}

/// A partition into connected communities: one candidate for a level of the hierarchy.
#[derive(Clone)]
pub(crate) struct Candidate {
    /// Each node's community, numbered from 0.
    pub labels: Arc<[u32]>,
    pub communities: Vec<Sums>,
    pub totals: Totals,
    /// The number of communities that have a link to another. The rest are the same at any scale.
    pub linked: usize,
    /// The graph with each community contracted to one player, and which of those hold a pin.
    quotient: Players<'static>,
    pinned: Vec<bool>,
}

impl<'g> Network<'g> {
    /// With no power, weights and signs are ignored.
    pub(crate) fn new(graph: Source<'g>, ranks: &Ranks, power: Option<f64>) -> Self {
        Self { model: Model::new(graph, ranks, power), graph, layers: None, nodes: OnceCell::new() }
    }

    /// The same model with other terms.
    pub(super) fn changed(&self, graph: Source<'g>, layers: Option<Vec<Term<'g>>>) -> Self {
        Self { model: self.model.clone(), graph, layers, nodes: OnceCell::new() }
    }

    /// Refuses a term that is not summed or pairwise, or whose numbers are not finite.
    pub(crate) fn check_term(graph: &Graph, term: &dyn Gain) -> Result<(), GameError> {
        let source = Source::Whole(graph, Extras::default());
        let model = Model::new(source, &Ranks::new(source), None);
        let conflict =
            "the default game takes a pairwise, summed or sparse term, and not a closure";
        let sum = with_terms(Prices::NONE.objective(&model), term, &GraphFacts::of(graph));
        SumTables::new(graph, &*sum.ok_or(GameError::Conflict(conflict.into()))?).map(drop)
    }

    fn nodes(&self) -> &Players<'g> {
        self.nodes.get_or_init(|| match self.graph {
            Source::Whole(graph, _) => {
                let tables = self.with_objective(Prices::NONE, |sum| SumTables::new(graph, sum));
                Players::Whole(
                    tables.expect("ranks are finite, and a term has been checked").into(),
                )
            }
            Source::Shards(shards) => {
                shards.nodes(&*Prices::NONE.objective(&self.model), &|node, links, out| {
                    let numbers = Model::numbers_with(node, links.iter().copied());
                    out.copy_from_slice(&numbers[..out.len()]);
                })
            }
        })
    }

    fn site<'a, 'p>(&'a self, players: &'a Players<'p>) -> Site<'a, 'p> {
        match (players, self.graph) {
            (Players::Whole(tables), _) => Site::Whole(tables),
            (Players::Spread(players), Source::Shards(shards)) => {
                Site::Spread(shards.open(players))
            }
            (Players::Spread(_), Source::Whole(..)) => unreachable!("only shards spread players"),
        }
    }

    /// The nodes of a graph that is spread over processes.
    pub(crate) fn spread(&self) -> Box<dyn Spread + '_> {
        let Site::Spread(nodes) = self.site(self.nodes()) else {
            unreachable!("the graph is whole")
        };
        nodes
    }

    /// Does some work on the game of single nodes of a whole graph, at these prices.
    pub(crate) fn at<T>(&self, prices: Prices, work: impl FnOnce(&SummedLevel) -> T) -> T {
        let Players::Whole(tables) = self.nodes() else { unreachable!("the graph is spread") };
        self.on(tables, prices, work)
    }

    fn on<T>(
        &self,
        players: &Arc<SumTables>,
        prices: Prices,
        work: impl FnOnce(&SummedLevel) -> T,
    ) -> T {
        self.with_objective(prices, |sum| work(&SummedLevel::new(players.clone(), sum)))
    }

    /// The candidate of a partition, once its communities are split into their connected pieces.
    pub(crate) fn candidate(&self, labels: Vec<u32>, pinned: &[bool]) -> Candidate {
        self.contract(self.nodes(), labels, pinned)
    }

    /// The connected components, without the links of weight zero.
    pub(crate) fn components(&self, scale: &Candidate) -> Candidate {
        let tables = match self.site(&scale.quotient) {
            Site::Whole(tables) => tables,
            Site::Spread(players) => return self.lift(scale, players.components()),
        };
        let mut sets = UnionFind::new(scale.communities.len());
        self.on(tables, Prices::NONE, |level| {
            for player in 0..scale.communities.len() as u32 {
                let row = level.tables().row(player);
                row.for_each(|other, affinity| _ = affinity != 0 && sets.union(player, other));
            }
        });
        self.lift(scale, sets.into_labels().0)
    }

    fn lift(&self, scale: &Candidate, groups: Vec<u32>) -> Candidate {
        let above = self.contract(&scale.quotient, groups, &scale.pinned);
        Candidate {
            labels: scale.labels.iter().map(|&label| above.labels[label as usize]).collect(),
            ..above
        }
    }

    fn contract(&self, players: &Players, mut labels: Vec<u32>, pins: &[bool]) -> Candidate {
        let (quotient, count) = match self.site(players) {
            Site::Whole(tables) => {
                self.on(tables, Prices::NONE, |level| {
                    split_into_pieces(level.tables(), &mut labels, pins)
                });
                let partition = Partition::new(&labels);
                labels.copy_from_slice(partition.labels());
                let count = partition.community_count();
                let quotient = self
                    .with_objective(Prices::NONE, |sum| tables.contract_for(sum, &labels, count));
                (Players::Whole(quotient.into()), count)
            }
            Site::Spread(players) => {
                players.contract(&*Prices::NONE.objective(&self.model), &mut labels)
            }
        };
        let mut pinned = vec![false; if pins.is_empty() { 0 } else { count }];
        labels.iter().zip(pins).for_each(|(&label, &pin)| pinned[label as usize] |= pin);
        let communities = self.sums_of(&quotient, (0..count as u32).collect());
        let linked = match self.site(&quotient) {
            Site::Whole(tables) => self.on(tables, Prices::NONE, |level| {
                (0..count as u32)
                    .filter(|&player| !level.tables().neighbors(player).is_empty())
                    .count()
            }),
            Site::Spread(players) => players.linked(),
        };
        let totals = Totals::new(&self.model, communities.iter().copied());
        Candidate { labels: labels.into(), communities, totals, linked, quotient, pinned }
    }
}

impl Candidate {
    /// The game's prices with the rates fitted to this scale.
    pub(crate) fn prices(&self, network: &Network) -> Prices {
        Prices::new(self.totals.rates(&network.model), 1.0)
    }
}
