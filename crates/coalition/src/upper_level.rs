//! An upper level as a game: the players are the coalitions of the level below, and a move is a
//! run of merges.

use std::sync::atomic::{AtomicU64, Ordering};

use nashnet_engine::{Deviation, Engine, Stop, Turns, best_deviation};
use nashnet_utility::{Game, GameError};

use crate::conditions::Conditions;
use crate::merge::{Merger, Union};
use crate::sponsors::{Sponsors, maximal};
use crate::structure::Structure;
use crate::value::Value;

/// An atom joining a union takes about as long as this many updates of a candidate, and takes memory too.
const ATOM_WORK: u64 = 64;

/// What a round of turns led to.
pub(crate) enum Round<S> {
    Merged(Box<Structure<S>>),
    NoMerge,
    OverBudget,
}

/// A sponsor lists this many of its best merges, since each takes a pass over its links.
const LISTED: usize = 8;

/// Player `p` is the coalition `order[p]`.
struct Merging<'a, V: Value> {
    structure: &'a Structure<V::Sums>,
    conditions: Conditions<'a, V>,
    order: Vec<u32>,
    /// The most merges in one move.
    most: usize,
    /// What is left of the work allowed.
    budget: AtomicU64,
}

struct State<S> {
    sponsors: Sponsors,
    unions: Vec<Union<S>>,
}

impl<'a, V: Value> Game for Merging<'a, V> {
    type State = State<V::Sums>;
    type Move = Union<V::Sums>;
    type Scratch = Option<Merger<'a, V>>;

    fn players(&self, _: &Self::State) -> usize {
        self.order.len()
    }

    fn utility(&self, state: &Self::State, player: u32) -> f64 {
        let own = self.order[player as usize];
        let founded = state.sponsors.founded(own).map(|index| state.unions[index].sums);
        self.conditions.of(founded.unwrap_or(self.structure.sums[own as usize]))
    }

    fn best_move(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<(Self::Move, f64)> {
        let sponsor = Some(self.order[player as usize]).filter(|&p| state.sponsors.is_free(p))?;
        let budget = Some(self.budget.load(Ordering::Relaxed)).filter(|&left| left > 0)?;
        let available = |other| !(self.conditions.refined && state.sponsors.is_taken(other));
        let merger = scratch.get_or_insert_with(|| Merger::new(self.structure, self.conditions));
        let union = merger.grow(sponsor, self.most, available);
        let work = union.work + ATOM_WORK * union.atoms.len() as u64;
        self.budget.store(budget.saturating_sub(work), Ordering::Relaxed);
        let payoff = self.conditions.of(union.sums) - self.utility(state, player);
        (union.players.len() > 1).then_some((union, payoff))
    }

    fn apply(&self, state: &mut Self::State, player: u32, union: &Self::Move) {
        state.sponsors.record(player, union.players[0], state.unions.len(), &union.players);
        state.unions.push(union.clone());
    }

    /// A merge is open only if both sides gain. Each union is grown without the first partners of
    /// those before it.
    fn moves(
        &self,
        state: &Self::State,
        player: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<Vec<(Self::Move, f64)>> {
        let (sponsor, mut moves) = (self.order[player as usize], Vec::new());
        let merger = scratch.get_or_insert_with(|| Merger::new(self.structure, self.conditions));
        let mut tried = Vec::new();
        while state.sponsors.is_free(sponsor) && moves.len() < LISTED {
            let is_taken = |other| self.conditions.refined && state.sponsors.is_taken(other);
            let union = merger.grow(sponsor, self.most, |p| !is_taken(p) && !tried.contains(&p));
            let Some(&partner) = union.players.get(1) else { break };
            tried.push(partner);
            let payoff = self.conditions.of(union.sums) - self.utility(state, player);
            moves.push((union, payoff));
            // In play a sponsor has one move: to grow greedily as far as it can.
            if self.most > 1 {
                break;
            }
        }
        Some(moves)
    }

    fn always_ends(&self) -> bool {
        true
    }
}

impl<S> State<S> {
    fn new(structure: &Structure<S>) -> Self {
        Self { sponsors: Sponsors::new(structure.sums.len()), unions: Vec::new() }
    }
}

/// Gives every coalition its turn, the one of the highest value first.
pub(crate) fn play<V: Value>(
    structure: &Structure<V::Sums>,
    conditions: Conditions<'_, V>,
    budget: u64,
    engine: &mut Engine,
) -> Result<(Round<V::Sums>, Stop), GameError> {
    let value = |one: u32| conditions.of(structure.sums[one as usize]);
    let order = Sponsors::order(structure.sums.len(), &value, false);
    let game = Merging { structure, conditions, order, most: usize::MAX, budget: budget.into() };
    let mut state = State::new(structure);
    let stop = engine.play_with(&game, &mut state, Turns::new().in_order(1).until(1, 0));
    if game.budget.into_inner() == 0 {
        return Ok((Round::OverBudget, stop));
    }
    if state.unions.is_empty() {
        return Ok((Round::NoMerge, stop));
    }
    let alone = state.sponsors.alone(&game.order, !conditions.refined && !stop.is_early());
    let alone = alone.map(|one| structure.players.members(one).to_vec());
    let unions = state.unions.into_iter().map(|union| union.atoms);
    let next = structure.next(&maximal(structure.network.len(), unions.chain(alone).collect())?);
    Ok((Round::Merged(next.into()), stop))
}

/// The merge that pays its sponsor most, among those that both sides gain by.
pub(crate) fn best_merge<V: Value>(
    structure: &Structure<V::Sums>,
    conditions: Conditions<'_, V>,
) -> Option<Deviation> {
    let order = (0..structure.sums.len() as u32).collect();
    let conditions = Conditions { refined: false, ..conditions };
    let game = Merging { structure, conditions, order, most: 1, budget: u64::MAX.into() };
    let (first, union, payoff) = best_deviation(&game, &State::new(structure), &[])?;
    Some(Deviation::Merge { first, second: union.players[1], payoff })
}

#[cfg(test)]
mod tests {
    use nashnet_graph::Cover;
    use nashnet_utility::check;

    use super::*;
    use crate::formula::{Formula, GainMinusCost};
    use crate::network::Network;
    use crate::value::Terms;

    #[test]
    fn a_sponsor_is_paid_what_its_merges_claim() {
        let (graph, formula) = (nashnet_graph::classics::les_miserables(), Formula::default());
        let (network, value) = (Network::new(&graph).unwrap(), &GainMinusCost::new(&formula));
        let triples = Cover::new(77, (0..75).step_by(2).map(|v| [v, v + 1, v + 2])).unwrap();
        let structure = &Structure::new(&network, &triples);
        let terms = Terms { alpha: 1.0, beta: 0.3, total_weight: network.total_weight() };
        for refined in [false, true] {
            let conditions =
                Conditions { value, terms, capped: false, refined, needs_cohesion: refined };
            let (order, budget) = ((0..38).collect(), u64::MAX.into());
            let game = Merging { structure, conditions, order, most: usize::MAX, budget };
            let mut state = State::new(structure);
            assert_eq!(check::game(&game, &mut state), Ok(()));
            assert!(state.unions.len() > 2);
        }
    }
}
