//! Tests your own gain, loss or game against what it claims.
//!
//! Each check plays for a while and recomputes everything after every move, so give it a small
//! graph. The same input always gives the same verdict.

use nashnet_graph::Graph;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::shaped::by_members;
use crate::{Gain, Game, Loss, Potential, Profile};

/// A check plays this many moves at most, so that it ends for a game that does not.
const MOVES: usize = 2000;

/// A claim that recomputation does not bear out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub struct Violation {
    /// What the claim was tested against.
    pub claim: Claim,
    /// The player concerned.
    pub player: u32,
    /// How many moves had been made.
    pub moves: usize,
    /// The value claimed.
    pub claimed: f64,
    /// The value recomputed.
    pub found: f64,
}

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { claim, player, moves, claimed, found } = self;
        write!(f, "at move {moves}, player {player} claims {claimed}, but {claim}")?;
        if *claim == Claim::Listed { Ok(()) } else { write!(f, " gives {found}") }
    }
}

/// The claims that are checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// A best move pays more than nothing.
    Profit,
    /// A move's payoff is the change in the mover's utility.
    Utility,
    /// A move's payoff is the change in the potential.
    Potential,
    /// A faster method agrees with the plain one that it stands in for.
    Shortcut,
    /// The best move pays what the best of the [listed moves](Game::moves) does.
    Best,
    /// The game lists its moves. Only [`moves`] requires that.
    Listed,
}

impl std::fmt::Display for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Profit => "a best move must beat staying, which",
            Self::Utility => "its utility",
            Self::Potential => "the potential",
            Self::Shortcut => "the plain method that a faster one stands in for",
            Self::Best => "the best of its listed moves",
            Self::Listed => "the game lists no moves, so a better one could not be looked for",
        })
    }
}

/// The turn being checked.
#[derive(Clone, Copy)]
struct Turn {
    player: u32,
    moves: usize,
}

impl Turn {
    fn violation(self, claim: Claim, claimed: f64, found: f64) -> Violation {
        Violation { claim, player: self.player, moves: self.moves, claimed, found }
    }

    /// Requires `claimed` to be `after - before`, up to rounding in numbers of that size.
    fn change(self, claim: Claim, claimed: f64, before: f64, after: f64) -> Result<(), Violation> {
        let found = after - before;
        let close = (claimed - found).abs() <= 1e-9 * (before.abs() + after.abs()) + 1e-11;
        if claimed == found || (close && found.is_finite()) {
            Ok(())
        } else {
            Err(self.violation(claim, claimed, found))
        }
    }

    fn equal(self, claimed: f64, found: f64) -> Result<(), Violation> {
        self.change(Claim::Shortcut, claimed, 0.0, found)
    }
}

/// Plays best moves from `state`, and checks that each pays its player what it claims.
///
/// If the game [lists its moves](Game::moves), it also checks that none of them pays more. If not, a
/// move that `best_move` leaves out goes unseen, which [`moves`] reports.
pub fn game<G: Game>(game: &G, state: &mut G::State) -> Result<(), Violation> {
    play(game, state, |_| None, false)
}

/// Does what [`game`] does, and fails with [`Claim::Listed`] if it could not look for better moves.
pub fn moves<G: Game>(game: &G, state: &mut G::State) -> Result<(), Violation> {
    play(game, state, |_| None, true)
}

/// Does what [`game`] does, and checks that each move raises the potential by its payoff.
pub fn potential<G: Potential>(game: &G, state: &mut G::State) -> Result<(), Violation> {
    play(game, state, |state| Some(game.potential(state)), false)
}

fn play<G: Game>(
    game: &G,
    state: &mut G::State,
    potential: impl Fn(&G::State) -> Option<f64>,
    must_list: bool,
) -> Result<(), Violation> {
    let (players, mut scratch) = (game.players(state), G::Scratch::default());
    let (mut moves, mut idle) = (0, 0);
    for player in (0..players as u32).cycle() {
        if moves == MOVES || idle == players {
            break;
        }
        let turn = Turn { player, moves };
        let payoff = |best: &Option<(G::Move, f64)>| best.as_ref().map_or(0.0, |best| best.1);
        let best = game.best_move(state, player, &mut scratch);
        if best.as_ref().is_some_and(|best| best.1.is_nan() || best.1 <= 0.0) {
            return Err(turn.violation(Claim::Profit, payoff(&best), 0.0));
        }
        match game.moves(state, player, &mut scratch) {
            Some(listed) => {
                let most = listed.iter().fold(0.0, |most, listed| listed.1.max(most));
                // A difference of rounding, in numbers of the utility's size, is a tie.
                let size = game.utility(state, player).abs();
                let size = if size.is_finite() { size } else { 0.0 };
                turn.change(Claim::Best, payoff(&best), size, size + most)
                    .map_err(|violation| Violation { found: most, ..violation })?;
            }
            None if must_list => return Err(turn.violation(Claim::Listed, payoff(&best), 0.0)),
            None => {}
        }
        let quick = game.respond(state, player, &[], &mut scratch).0;
        turn.equal(payoff(&quick), payoff(&best))?;
        let (Some((step, claimed)), Some((same, _))) = (best, quick) else {
            idle += 1;
            continue;
        };
        turn.equal(payoff(&game.recheck(state, player, same, &mut scratch)), claimed)?;
        let before = (game.utility(state, player), potential(state));
        game.apply(state, player, &step);
        turn.change(Claim::Utility, claimed, before.0, game.utility(state, player))?;
        if let Some((before, after)) = before.1.zip(potential(state)) {
            turn.change(Claim::Potential, claimed, before, after)?;
        }
        (moves, idle) = (moves + 1, 0);
    }
    Ok(())
}

/// Makes random moves, good and bad, and checks a gain and a loss at each: they are numbers; a
/// label set is worth the same before and after the node takes it; [`Gain::gains`],
/// [`Gain::pairwise`] and [`Loss::by_count`] agree with the plain methods; and if both declare a
/// linear factor, the potential changes by just the payoff.
pub fn utility(graph: &Graph, gain: &dyn Gain, loss: &dyn Loss) -> Result<(), Violation> {
    let mut profile = Profile::new(graph, None).expect("singletons fit any graph");
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let (mut actions, mut gains, mut moves) = (Vec::new(), Vec::new(), 0);
    for player in graph.nodes().cycle().take(MOVES.min(10 * graph.node_count())) {
        let turn = Turn { player, moves };
        profile.actions(player, &mut actions);
        if actions.is_empty() {
            continue;
        }
        let (others, pick) = (profile.others(player), random.random_range(0..actions.len()));
        gains.clear();
        gain.gains(player, &actions, &others, &mut gains);
        let foreseen = others.after(actions[pick], |labels| {
            let (up, down) =
                (gain.gain(player, labels, &others), loss.loss(player, labels, &others));
            if (up - down).is_nan() {
                return Err(turn.violation(Claim::Utility, up - down, up - down));
            }
            turn.equal(gains.get(pick).copied().unwrap_or(f64::NAN), up)?;
            if let Some(shape) = gain.pairwise().filter(|s| s.takes_signs() || !graph.is_signed()) {
                turn.equal(by_members(shape, player, labels, &others), up)?;
            }
            turn.equal(loss.by_count(labels.len()).unwrap_or(down), down)?;
            Ok(up - down)
        })?;
        if foreseen == f64::NEG_INFINITY {
            continue;
        }
        let before = (profile.utility(player, gain, loss), profile.potential(gain, loss));
        profile.apply(player, actions[pick]);
        let payoff = foreseen - before.0;
        turn.change(Claim::Utility, payoff, before.0, profile.utility(player, gain, loss))?;
        if let Some((before, after)) = before.1.zip(profile.potential(gain, loss)) {
            turn.change(Claim::Potential, payoff, before, after)?;
        }
        moves += 1;
    }
    Ok(())
}
