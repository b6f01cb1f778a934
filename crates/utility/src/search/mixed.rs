//! A gain or a loss that is called for each move, beside terms that keep running sums.

use super::level::Labelled;
use super::summed::{SummedState, Turn};
use crate::game::significant;
use crate::{Action, Explanation, Game, GameError, Groups};

/// Two games on the same labels, whose payoffs add up. The first says which moves there are, and
/// charges the loss. Without the second it is just the first.
pub struct Mixed<A, B>(pub(super) A, pub(super) Option<B>);

type State<A> = (<A as Game>::State, Option<SummedState>);

/// An order of actions in which to look them up.
fn key(action: Action) -> (Option<u32>, Option<u32>) {
    (action.leaves(), action.joins())
}

impl<A, B> Mixed<A, B> {
    fn summed<'s, S>(
        &'s self,
        state: &'s (S, Option<SummedState>),
    ) -> Option<(&'s B, &'s SummedState)> {
        self.1.as_ref().zip(state.1.as_ref())
    }
}

impl<A, B> Game for Mixed<A, B>
where
    A: Labelled<Move = Action>,
    B: Labelled<State = SummedState, Scratch = Turn>,
{
    type State = State<A>;
    type Move = Action;
    type Scratch = (A::Scratch, Turn);

    const AFFECTS_NEIGHBORS: bool = A::AFFECTS_NEIGHBORS;

    fn players(&self, state: &State<A>) -> usize {
        self.0.players(&state.0)
    }

    fn utility(&self, state: &State<A>, player: u32) -> f64 {
        let summed = self.summed(state).map_or(0.0, |(game, sums)| game.utility(sums, player));
        self.0.utility(&state.0, player) + summed
    }

    fn best_move(
        &self,
        state: &State<A>,
        player: u32,
        s: &mut Self::Scratch,
    ) -> Option<(Action, f64)> {
        self.respond(state, player, &[], s).0
    }

    fn apply(&self, (state, sums): &mut State<A>, player: u32, action: &Action) {
        self.0.apply(state, player, action);
        let Some((game, sums)) = self.1.as_ref().zip(sums.as_mut()) else { return };
        // The first game may give a player that goes alone a label that has emptied.
        let is_new = |label: &&u32| !game.labels(sums, player).contains(label);
        let action = match *action {
            Action::Alone(from) => {
                let to = self.0.labels(state, player).iter().find(is_new).copied();
                Action::toward(from, to.filter(|&to| to < sums.label_count()))
            }
            action => action,
        };
        game.apply(sums, player, &game.step(sums, player, action));
    }

    fn moves(
        &self,
        state: &State<A>,
        player: u32,
        (s, turn): &mut Self::Scratch,
    ) -> Option<Vec<(Action, f64)>> {
        let mut moves = self.0.moves(&state.0, player, s)?;
        if let Some((game, sums)) = self.summed(state) {
            let mut more = game.moves(sums, player, turn)?;
            more.sort_unstable_by_key(|offer| key(B::action(&offer.0)));
            moves.retain_mut(|(action, payoff)| {
                let found =
                    more.binary_search_by_key(&key(*action), |offer| key(B::action(&offer.0)));
                found.map(|place| *payoff = plus(*payoff, more[place].1)).is_ok()
            });
        }
        Some(moves)
    }

    fn affected(&self, state: &State<A>, player: u32, action: &Action, wake: impl FnMut(u32)) {
        self.0.affected(&state.0, player, action, wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.0.is_hub(player)
    }

    fn always_ends(&self) -> bool {
        self.0.always_ends()
    }

    fn respond(
        &self,
        state: &State<A>,
        player: u32,
        upcoming: &[u32],
        s: &mut Self::Scratch,
    ) -> (Option<(Action, f64)>, u8) {
        if self.1.is_none() {
            return self.0.respond(&state.0, player, upcoming, &mut s.0);
        }
        let paying =
            self.moves(state, player, s).into_iter().flatten().filter(|offer| offer.1 > 0.0);
        (paying.reduce(|a, b| if b.1 > a.1 { b } else { a }).filter(|_| self.status().is_ok()), 1)
    }

    fn recheck(
        &self,
        state: &State<A>,
        player: u32,
        action: Action,
        s: &mut Self::Scratch,
    ) -> Option<(Action, f64)> {
        match self.1 {
            Some(_) => self.best_move(state, player, s),
            None => self.0.recheck(&state.0, player, action, &mut s.0),
        }
    }
}

/// The sum of two payoffs, with rounding error as zero.
pub(super) fn plus(first: f64, second: f64) -> f64 {
    // Each is the difference of numbers that may be far larger.
    significant(first + second, 16.0 * (first.abs() + second.abs()))
}

impl<A, B> Groups for Mixed<A, B>
where
    A: Labelled<Move = Action>,
    B: Labelled<State = SummedState, Scratch = Turn>,
{
    fn labels<'s>(&self, state: &'s State<A>, player: u32) -> &'s [u32] {
        self.0.labels(&state.0, player)
    }

    fn neighbors<'s>(&'s self, state: &'s State<A>, player: u32) -> &'s [u32] {
        self.0.neighbors(&state.0, player)
    }

    fn step(&self, _: &State<A>, _: u32, action: Action) -> Action {
        action
    }
}

impl<A, B> Labelled for Mixed<A, B>
where
    A: Labelled<Move = Action>,
    B: Labelled<State = SummedState, Scratch = Turn>,
{
    fn action(&action: &Action) -> Action {
        action
    }

    fn explanation(&self, state: &State<A>, player: u32, s: &mut Self::Scratch) -> Explanation {
        let told = self.0.explanation(&state.0, player, &mut s.0);
        let Some((game, sums)) = self.summed(state) else { return told };
        let moves = self.moves(state, player, s).unwrap_or_default();
        Explanation::new(player, told.gain() + game.utility(sums, player), told.loss(), moves)
    }

    fn value(&self, state: &State<A>) -> f64 {
        let summed = |(game, sums): (&B, &SummedState)| match self.always_ends() {
            true => game.value(sums),
            false => (0..game.players(sums) as u32).map(|player| game.utility(sums, player)).sum(),
        };
        self.0.value(&state.0) + self.summed(state).map_or(0.0, summed)
    }

    fn status(&self) -> Result<(), GameError> {
        self.0.status().and_then(|()| self.1.as_ref().map_or(Ok(()), B::status))
    }
}
