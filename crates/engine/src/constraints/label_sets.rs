//! The game on label sets in which only moves that keep the constraints are allowed.

use nashnet_graph::{Cover, Graph};
use nashnet_utility::forms::Labelled;
use nashnet_utility::{Action, Explanation, Game, GameError, Groups};

use super::Constraints;
use super::check::require_met;
use super::limits::Limits;
use super::players::Pairs;

/// With overlap, a must-link asks for a shared community and a cannot-link for none, and a node
/// counts in the size of each of its communities. Every node moves on its own.
pub(crate) struct Restricted<G> {
    game: G,
    limits: Limits,
    must: Pairs,
    cannot: Pairs,
}

/// The game's state, and each label's number of members.
pub(crate) type State<G> = (<G as Game>::State, Vec<usize>);

impl<G: Labelled> Restricted<G> {
    /// `state` is that of `cover`, whose communities are its labels. They must meet the constraints.
    pub(crate) fn new(
        graph: &Graph,
        constraints: &Constraints,
        cover: &Cover,
        (game, state): (G, G::State),
    ) -> Result<(Self, State<G>), GameError> {
        let limits = require_met(graph, cover, constraints)?;
        let [must, cannot] = [&constraints.must_links, &constraints.cannot_links]
            .map(|pairs| Pairs::new(pairs.iter().copied().filter(|pair| pair[0] != pair[1])));
        let sizes = cover.communities().map(<[u32]>::len).collect();
        Ok((Self { game, limits, must, cannot }, (state, sizes)))
    }

    fn allows(&self, (state, sizes): &State<G>, node: u32, action: Action) -> bool {
        let holds = |other: u32, label: &u32| self.game.labels(state, other).contains(label);
        let may_leave = |from: u32| {
            let kept = self.game.labels(state, node).iter().copied().filter(|&label| label != from);
            let shares = |other| kept.clone().chain(action.joins()).any(|l| holds(other, &l));
            self.limits.may_leave(sizes[from as usize] - 1) && self.must.of(node).all(shares)
        };
        let may_join = |to: u32| {
            sizes[to as usize] < self.limits.max_size
                && !self.cannot.of(node).any(|v| holds(v, &to))
        };
        let may_open = |from: u32| self.limits.may_split(1, sizes[from as usize] - 1);
        action.leaves().is_none_or(may_leave)
            && action.joins().is_none_or(may_join)
            && !matches!(action, Action::Alone(from) if !may_open(from))
    }
}

impl<G: Labelled> Game for Restricted<G> {
    type State = State<G>;
    type Move = G::Move;
    type Scratch = G::Scratch;

    fn players(&self, state: &State<G>) -> usize {
        self.game.players(&state.0)
    }

    fn utility(&self, state: &State<G>, node: u32) -> f64 {
        self.game.utility(&state.0, node)
    }

    fn best_move(
        &self,
        state: &State<G>,
        node: u32,
        scratch: &mut G::Scratch,
    ) -> Option<(G::Move, f64)> {
        let best = self.game.best_move(&state.0, node, scratch)?;
        if self.allows(state, node, G::action(&best.0)) {
            return Some(best);
        }
        let &(action, payoff) = self.explanation(state, node, scratch).alternatives().first()?;
        (payoff > 0.0).then(|| (self.step(state, node, action), payoff))
    }

    fn apply(&self, (state, sizes): &mut State<G>, node: u32, step: &G::Move) {
        self.game.labels(state, node).iter().for_each(|&label| sizes[label as usize] -= 1);
        self.game.apply(state, node, step);
        for &label in self.game.labels(state, node) {
            sizes.resize(sizes.len().max(label as usize + 1), 0);
            sizes[label as usize] += 1;
        }
    }

    fn affected(&self, state: &State<G>, node: u32, step: &G::Move, wake: impl FnMut(u32)) {
        self.game.affected(&state.0, node, step, wake);
    }

    fn moves(
        &self,
        state: &State<G>,
        node: u32,
        scratch: &mut G::Scratch,
    ) -> Option<Vec<(G::Move, f64)>> {
        let mut moves = self.game.moves(&state.0, node, scratch)?;
        moves.retain(|offer| self.allows(state, node, G::action(&offer.0)));
        Some(moves)
    }

    fn always_ends(&self) -> bool {
        self.game.always_ends()
    }
}

impl<G: Labelled> Groups for Restricted<G> {
    fn labels<'s>(&self, state: &'s State<G>, node: u32) -> &'s [u32] {
        self.game.labels(&state.0, node)
    }

    fn neighbors<'s>(&'s self, state: &'s State<G>, node: u32) -> &'s [u32] {
        self.game.neighbors(&state.0, node)
    }

    fn step(&self, state: &State<G>, node: u32, action: Action) -> G::Move {
        self.game.step(&state.0, node, action)
    }
}

impl<G: Labelled> Labelled for Restricted<G> {
    fn action(step: &G::Move) -> Action {
        G::action(step)
    }

    fn explanation(&self, state: &State<G>, node: u32, scratch: &mut G::Scratch) -> Explanation {
        let all = self.game.explanation(&state.0, node, scratch);
        let allowed = all.alternatives().iter().filter(|offer| self.allows(state, node, offer.0));
        Explanation::new(node, all.gain(), all.loss(), allowed.copied().collect())
    }

    fn value(&self, state: &State<G>) -> f64 {
        self.game.value(&state.0)
    }

    fn status(&self) -> Result<(), GameError> {
        self.game.status()
    }

    fn may_split(&self, (_, sizes): &State<G>, label: u32, piece: &[u32]) -> bool {
        let is_closed = |&node: &u32| self.must.of(node).all(|v| piece.binary_search(&v).is_ok());
        self.limits.may_split(piece.len(), sizes[label as usize] - piece.len())
            && piece.iter().all(is_closed)
    }
}
