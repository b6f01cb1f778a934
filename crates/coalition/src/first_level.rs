//! Level 1 as a game: each node that no coalition has taken sponsors one.

use nashnet_engine::{Engine, Stop, Turns};
use nashnet_graph::Cover;
use nashnet_utility::{Game, GameError};

use crate::conditions::Conditions;
use crate::expand::{Expanded, Expander};
use crate::network::Network;
use crate::prune::prune;
use crate::significance::is_significant;
use crate::sponsors::{Sponsors, maximal};
use crate::totals::Sums;
use crate::value::Value;

/// A node counts as fresh until it has been taken and let go again this often.
const ATTEMPTS: u8 = 3;

/// The most sponsors that grow side by side, and the nodes it takes for each.
const NODES_PER_SPONSOR: usize = 8192;
const MAX_BATCH: usize = 64;

/// Player `p` is the node `order[p]`.
struct Expansion<'a, V: Value> {
    network: &'a Network<'a, V::Sums>,
    conditions: Conditions<'a, V>,
    order: Vec<u32>,
}

struct State<S> {
    sponsors: Sponsors,
    /// How often each node has been taken and let go again.
    failures: Vec<u8>,
    grown: Vec<Expanded<S>>,
}

impl<S> State<S> {
    fn new(nodes: usize) -> Self {
        Self { sponsors: Sponsors::new(nodes), failures: vec![0; nodes], grown: Vec::new() }
    }
}

impl<'a, V: Value> Game for Expansion<'a, V> {
    type State = State<V::Sums>;
    type Move = Expanded<V::Sums>;
    type Scratch = Option<Expander<'a, V>>;

    fn players(&self, _: &Self::State) -> usize {
        self.order.len()
    }

    fn utility(&self, state: &Self::State, player: u32) -> f64 {
        let node = self.order[player as usize];
        let founded = state.sponsors.founded(node).map(|index| state.grown[index].sums);
        self.conditions.of(founded.unwrap_or(self.network.atom(node)))
    }

    fn best_move(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<(Self::Move, f64)> {
        let sponsor = Some(self.order[player as usize]).filter(|&n| state.sponsors.is_free(n))?;
        let fresh =
            |node| !state.sponsors.is_taken(node) && state.failures[node as usize] < ATTEMPTS;
        let expander = scratch.get_or_insert_with(|| Expander::new(self.network, self.conditions));
        let grown = expander.grow(sponsor, fresh);
        self.recheck(state, player, grown, scratch)
    }

    fn recheck(
        &self,
        state: &Self::State,
        player: u32,
        grown: Self::Move,
        _: &mut Self::Scratch,
    ) -> Option<(Self::Move, f64)> {
        let moved = grown.members.len() + grown.removed.len() > 1;
        let payoff = self.conditions.of(grown.sums) - self.utility(state, player);
        (moved && state.sponsors.is_free(self.order[player as usize])).then_some((grown, payoff))
    }

    fn apply(&self, state: &mut Self::State, player: u32, grown: &Self::Move) {
        let keeps = !self.conditions.tests_significance()
            || is_significant(grown.sums.totals(), self.network.total_weight());
        let (kept, released) = grown.members.split_at(if keeps { grown.members.len() } else { 0 });
        state.sponsors.record(player, self.order[player as usize], state.grown.len(), kept);
        for &node in released.iter().chain(&grown.removed) {
            state.failures[node as usize] = state.failures[node as usize].saturating_add(1);
        }
        state.grown.push(Expanded {
            members: grown.members.clone(),
            removed: Vec::new(),
            ..*grown
        });
    }

    /// A sponsor has one move: to grow greedily as far as it can.
    fn moves(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<Vec<(Self::Move, f64)>> {
        Some(self.best_move(state, player, scratch).into_iter().collect())
    }

    fn always_ends(&self) -> bool {
        true
    }
}

impl<V: Value> Expansion<'_, V> {
    /// How many sponsors can grow side by side and seldom find the same coalition, judged by the
    /// first few.
    fn batch(&self) -> usize {
        let mut batch = MAX_BATCH.min(self.order.len() / NODES_PER_SPONSOR);
        let mut expander = None;
        for &sponsor in self.order.iter().take(4) {
            if batch > 1 {
                let expander =
                    expander.get_or_insert_with(|| Expander::new(self.network, self.conditions));
                let grown = expander.grow(sponsor, |_| true);
                batch = batch.min(self.order.len() / (16 * grown.members.len()));
            }
        }
        batch
    }
}

/// What one play of level 1 gave.
pub(crate) struct FirstLevel {
    pub(crate) cover: Cover,
    /// The greatest volume that a sponsor reached.
    pub(crate) largest: f64,
    pub(crate) stop: Stop,
}

/// Gives every node its turn, the one of the highest value first.
pub(crate) fn play<V: Value>(
    network: &Network<'_, V::Sums>,
    conditions: Conditions<'_, V>,
    engine: &mut Engine,
) -> Result<FirstLevel, GameError> {
    let n = network.len();
    let scattered = conditions.refined && n >= 2 * NODES_PER_SPONSOR;
    let order = Sponsors::order(n, &|node| conditions.of(network.atom(node)), scattered);
    let game = Expansion { network, conditions, order };
    let mut state = State::new(n);
    let stop = engine.play_with(&game, &mut state, Turns::new().in_order(game.batch()).until(1, 0));
    let largest = state.grown.iter().map(|grown| grown.sums.totals().volume).fold(0.0, f64::max);
    let cover = if conditions.refined && !stop.is_early() {
        prune(network, &conditions, state.grown)
    } else {
        let alone = state.sponsors.alone(&game.order, !conditions.refined).map(|node| vec![node]);
        maximal(n, state.grown.into_iter().map(|grown| grown.members).chain(alone).collect())?
            .completed()
    };
    Ok(FirstLevel { cover, largest, stop })
}

#[cfg(test)]
mod tests {
    use nashnet_utility::check;

    use super::*;
    use crate::formula::{Formula, GainMinusCost};
    use crate::value::Terms;

    #[test]
    fn a_sponsor_is_paid_what_its_move_claims() {
        let (graph, formula) = (nashnet_graph::classics::les_miserables(), Formula::default());
        let (network, value) = (&Network::new(&graph).unwrap(), &GainMinusCost::new(&formula));
        let terms = Terms { alpha: 0.06, beta: 1.0, total_weight: network.total_weight() };
        for refined in [false, true] {
            let conditions =
                Conditions { value, terms, capped: false, refined, needs_cohesion: false };
            let game = Expansion { network, conditions, order: graph.nodes().collect() };
            let mut state = State::new(network.len());
            assert_eq!(check::game(&game, &mut state), Ok(()));
            assert!(state.grown.len() > 2);
        }
    }
}
