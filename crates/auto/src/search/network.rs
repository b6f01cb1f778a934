//! A graph under one model, and the partitions of it that the search compares.

use std::cell::OnceCell;
use std::sync::Arc;

use nashnet_engine::internal::{Players, Spread};
use nashnet_engine::stages::{Grouping, Multilevel, split_into_pieces};
use nashnet_engine::{Engine, Turns};
use nashnet_graph::internal::UnionFind;
use nashnet_graph::{Graph, Partition};
use nashnet_utility::forms::{Level, SumTables, SummedLevel, SummedState, with_terms};
use nashnet_utility::kernel::{LabelSets, Row};
use nashnet_utility::{Gain, GameError, GraphFacts, NodeFacts};
use rayon::prelude::*;

use crate::model::payoff::Prices;
use crate::model::weights::Ranks;
use crate::model::{Model, Sums, Totals};
use crate::search::layered::Term;
use crate::search::source::{Extras, Source};

/// Play between two stages ends with a round that adds less than this share to the payoffs so far.
const FLAT: f64 = 1e-4;

/// A graph with more edges than this is large. Each node counts too, by what its turn costs.
const LARGE: usize = 1 << 19;
const EDGES_PER_TURN: usize = 16;

/// With more nodes than this, the first rounds are [guided].
const GUIDED_NODES: usize = 1 << 14;
const GUIDED_ROUNDS: u64 = 2;

/// Terms are summed over this many nodes at a time, which bounds their memory.
const AT_ONCE: usize = 1 << 16;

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

    /// The sums of the communities of a partition of some players.
    fn sums_of(&self, players: &Players, labels: Vec<u32>) -> Vec<Sums> {
        match self.site(players) {
            Site::Whole(tables) => {
                self.on(tables, Prices::NONE, |level| sums(level, &level.state(labels)).collect())
            }
            Site::Spread(players) => self.spread_sums(&*players, &LabelSets::single(labels, 0)),
        }
    }

    /// The sums of the communities of players that are spread over processes.
    pub(crate) fn spread_sums(&self, players: &dyn Spread, labels: &LabelSets) -> Vec<Sums> {
        let all = players.communities(&*Prices::NONE.objective(&self.model), labels);
        all.into_iter().map(|(inner, numbers)| Sums::new(inner, &numbers)).collect()
    }

    /// For each community, the sums of its members' terms. Those follow from a node's links, its
    /// neighbours' labels and its own label.
    pub(crate) fn sum_terms<const N: usize>(
        &self,
        scale: &Candidate,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        self.sum_over(self.nodes(), &scale.labels, scale.communities.len(), terms)
    }

    /// The same with each community as one player, whose label is its number.
    pub(crate) fn community_terms<const N: usize>(
        &self,
        scale: &Candidate,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        let numbers: Vec<u32> = (0..scale.communities.len() as u32).collect();
        self.sum_over(&scale.quotient, &numbers, numbers.len(), terms)
    }

    fn sum_over<const N: usize>(
        &self,
        players: &Players,
        labels: &[u32],
        count: usize,
        terms: impl Fn(Row, &[u32], u32) -> [f64; N] + Sync,
    ) -> Vec<[f64; N]> {
        let tables = match self.site(players) {
            Site::Whole(tables) => tables,
            Site::Spread(players) => {
                let write = |row: Row, known: &[u32], own, out: &mut [f64]| {
                    out.copy_from_slice(&terms(row, known, own))
                };
                return players.sum_terms(labels, count, N, &write).as_chunks().0.into();
            }
        };
        let mut sums = vec![[0.0; N]; count];
        self.on(tables, Prices::NONE, |level| {
            add_by_label(&mut sums, labels, |node, own| {
                level.tables().prefetch_in_order(node, labels);
                terms(level.tables().row(node), labels, own)
            });
        });
        sums
    }

    fn on<T>(
        &self,
        players: &Arc<SumTables>,
        prices: Prices,
        work: impl FnOnce(&SummedLevel) -> T,
    ) -> T {
        self.with_objective(prices, |sum| work(&SummedLevel::new(players.clone(), sum)))
    }

    /// The totals of a partition of the nodes.
    pub(crate) fn totals(&self, labels: &[u32]) -> Totals {
        self.over_layers(|network| network.pooled_totals(labels))
    }

    fn pooled_totals(&self, labels: &[u32]) -> Totals {
        let (Source::Whole(graph, _), model) = (self.graph, &self.model) else {
            return Totals::new(&self.model, self.sums_of(self.nodes(), labels.into()));
        };
        let mut sums = vec![[0.0; 5]; labels.iter().max().map_or(0, |&last| last as usize + 1)];
        add_by_label(&mut sums, labels, |node, own| {
            let (mut inner, facts) = (0.0, NodeFacts::of(graph, node));
            if graph.csr().2.is_none() {
                let inside = graph.neighbors(node).iter().filter(|&&v| labels[v as usize] == own);
                let [volume, size, surplus, negative] = model.numbers(&facts);
                return [0.5 * inside.count() as f64, volume, size, surplus, negative];
            }
            let links = graph.neighbors(node).iter().zip(model.affinities.of_row(graph, node));
            let links = links.map(|(&other, affinity)| {
                inner += affinity * f64::from(labels[other as usize] == own);
                affinity
            });
            let [volume, size, surplus, negative] = Model::numbers_with(&facts, links);
            [0.5 * inner, volume, size, surplus, negative]
        });
        Totals::new(model, sums.iter().map(|sums| Sums::new(sums[0], &sums[1..])))
    }

    /// The sums of the groups that result when a scale's communities take these labels.
    pub(crate) fn grouped(&self, scale: &Candidate, groups: Vec<u32>) -> Vec<Sums> {
        self.sums_of(&scale.quotient, groups)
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

    /// Whether the graph is so large that the search takes short cuts.
    pub(crate) fn is_large(&self) -> bool {
        self.graph.edge_count() + EDGES_PER_TURN * self.model.nodes as usize > LARGE
    }

    /// One cycle of the multilevel search on the nodes, in which communities merge and split, and
    /// then single moves.
    pub(crate) fn search(
        &self,
        labels: Vec<u32>,
        prices: Prices,
        warm: bool,
        pinned: &[bool],
        engine: &mut Engine,
    ) -> Candidate {
        if let Site::Spread(nodes) = self.site(self.nodes()) {
            let labels = nodes.search(&*prices.objective(&self.model), labels, warm);
            return self.polish(labels, prices, pinned, engine);
        }
        let labels = self.at(prices, |level| {
            let is_guided = labels.len() > GUIDED_NODES && !warm;
            let labels = if is_guided { guided(level, labels, pinned, engine) } else { labels };
            let search = Multilevel::new(engine, Grouping::Refined, pinned).refine_all(warm);
            search.opening(self.is_large() && prices.entropy.is_none()).once(level, labels)
        });
        match self.is_large() {
            true => self.candidate(labels, pinned),
            false => self.polish(labels, prices, pinned, engine),
        }
    }

    /// Lets single nodes move until little more is gained.
    pub(crate) fn polish(
        &self,
        labels: Vec<u32>,
        prices: Prices,
        pinned: &[bool],
        engine: &mut Engine,
    ) -> Candidate {
        if let Site::Spread(nodes) = self.site(self.nodes()) {
            let labels = LabelSets::single(labels, 0);
            let labels = nodes.polish(&*prices.objective(&self.model), None, &labels);
            return self.candidate(labels.cells().into(), pinned);
        }
        let labels = self.at(prices, |level| {
            let (mut state, turns) =
                (level.state(labels), Turns::new().unchecked().until_flat(FLAT));
            engine.play_with(&level.game(), &mut state, turns.pinned(pinned));
            SummedLevel::into_labels(state)
        });
        self.candidate(labels, pinned)
    }

    /// The multilevel search on whole communities. Returns nothing if none merge.
    pub(crate) fn merge(
        &self,
        scale: &Candidate,
        prices: Prices,
        engine: &mut Engine,
    ) -> Option<Candidate> {
        let alone: Vec<u32> = (0..scale.communities.len() as u32).collect();
        let groups = match self.site(&scale.quotient) {
            Site::Whole(tables) => self.on(tables, prices, |level| {
                let search = Multilevel::new(engine, Grouping::Refined, &scale.pinned);
                let mut search = search.refine_all(true).opening(self.is_large());
                // The tables that guide a search are modularity's, in far quicker arithmetic.
                let is_plain = self.model.is_plain() && self.graph.extras().term.is_none();
                match prices.resolution().filter(|_| is_plain && self.layers.is_none()) {
                    Some(own) => search.once(&level.tables().times_penalty(own), alone.clone()),
                    None => search.once(level, alone.clone()),
                }
            }),
            Site::Spread(all) => all.search(&*prices.objective(&self.model), alone.clone(), false),
        };
        let merged = (groups != alone).then(|| self.lift(scale, groups));
        merged.filter(|merged| merged.communities.len() < scale.communities.len())
    }

    /// The first merges that a rising price for each community brings about, if any can.
    pub(crate) fn force_merge(&self, scale: &Candidate, engine: &mut Engine) -> Option<Candidate> {
        let prices =
            (0..32).map(|step| Prices { community: f64::from(1u32 << step), ..scale.prices(self) });
        prices.into_iter().find_map(|prices| self.merge(scale, prices, engine))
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
                (
                    Players::Whole(
                        self.with_objective(Prices::NONE, |sum| {
                            tables.contract_for(sum, &labels, count)
                        })
                        .into(),
                    ),
                    count,
                )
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

/// Adds each player's terms, given its number and its label, to that label's sums, in their order.
fn add_by_label<const N: usize>(
    sums: &mut [[f64; N]],
    labels: &[u32],
    terms: impl Fn(u32, u32) -> [f64; N] + Sync,
) {
    let mut found = Vec::new();
    for (first, own) in (0..).step_by(AT_ONCE).zip(labels.chunks(AT_ONCE)) {
        let of = |(place, &own): (usize, &u32)| terms((first + place) as u32, own);
        own.par_iter().enumerate().with_min_len(256).map(of).collect_into_vec(&mut found);
        for (terms, &label) in found.iter().zip(own) {
            sums[label as usize].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
    }
}

/// The first rounds from single nodes, played for modularity. Among such small groups that makes
/// nearly the same choices as the likelihood, in a third of the time.
fn guided(level: &SummedLevel, labels: Vec<u32>, pinned: &[bool], engine: &mut Engine) -> Vec<u32> {
    let (guide, turns) = (level.tables(), Turns::new().unchecked().until(GUIDED_ROUNDS, 0));
    let mut state = guide.state(labels);
    engine.play_with(&guide.game(), &mut state, turns.pinned(pinned));
    Partition::new(state.labels()).labels().into()
}

/// The sums of each community that has members, in the order of their labels.
pub(crate) fn sums<'s>(
    level: &'s SummedLevel,
    state: &'s SummedState,
) -> impl Iterator<Item = Sums> {
    level.communities(state).map(|(_, inner, numbers)| Sums::new(inner, &numbers))
}
