//! The steps of the search, each of which leads from one partition to a better one.

use nashnet_engine::stages::{DynLevel, Grouping, Multilevel};
use nashnet_engine::{Engine, Turns};
use nashnet_graph::Partition;
use nashnet_utility::forms::{Level, SummedLevel};
use nashnet_utility::kernel::LabelSets;

use super::{Candidate, Network, Site};
use crate::model::payoff::Prices;

/// Play between two stages ends with a round that adds less than this share to the payoffs so far.
const FLAT: f64 = 1e-4;

/// A graph with more edges than this is large. Each node counts too, by what its turn costs.
const LARGE: usize = 1 << 19;
const EDGES_PER_TURN: usize = 16;

/// With more nodes than this, the first rounds are [guided].
const GUIDED_NODES: usize = 1 << 14;
const GUIDED_ROUNDS: u64 = 2;

impl Network<'_> {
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
        let turns = Turns::new().unchecked().until_flat(FLAT).pinned(pinned);
        let labels = self.at(prices, |level| DynLevel::play(level, labels, turns, engine));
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
}

/// The first rounds from single nodes, played for modularity. Among such small groups that makes
/// nearly the same choices as the likelihood, in a third of the time.
fn guided(level: &SummedLevel, labels: Vec<u32>, pinned: &[bool], engine: &mut Engine) -> Vec<u32> {
    let turns = Turns::new().unchecked().until(GUIDED_ROUNDS, 0).pinned(pinned);
    Partition::new(DynLevel::play(level.tables(), labels, turns, engine)).labels().into()
}
