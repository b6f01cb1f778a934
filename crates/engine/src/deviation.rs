use nashnet_utility::forms::significant;
use nashnet_utility::{Action, Game};
use rayon::prelude::*;

/// A move that pays, and so shows that some communities are not an equilibrium. Communities are
/// named by their numbers in the cover that was checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Deviation {
    /// A node gains by changing its labels.
    Node {
        /// The node.
        node: u32,
        /// What it would do.
        action: Action,
        /// What it would gain.
        payoff: f64,
    },
    /// Two communities gain by merging.
    Merge {
        /// The community that proposes it.
        first: u32,
        /// The other one.
        second: u32,
        /// What the merge would gain.
        payoff: f64,
    },
}

impl Deviation {
    /// What the move would gain.
    pub fn payoff(&self) -> f64 {
        match *self {
            Self::Node { payoff, .. } | Self::Merge { payoff, .. } => payoff,
        }
    }
}

/// What a check of some communities found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// None of the moves that the game lists pays.
    Equilibrium,
    /// The game offers no move that pays, but does not [list its moves](Game::moves), so one that it
    /// leaves out could not be looked for.
    Unlisted,
    /// This move pays most.
    Deviation(Deviation),
}

/// The move that pays most in a state, as (player, move, payoff); none means an equilibrium. Among
/// equals it is the lowest player's. Players marked in `pinned`, which may be empty, are skipped.
///
/// A game that [lists its moves](Game::moves) is held to that list. Any other is taken at its word.
pub fn best_deviation<G: Game>(
    game: &G,
    state: &G::State,
    pinned: &[bool],
) -> Option<(u32, G::Move, f64)> {
    best_deviation_listing(game, state, pinned, true)
}

/// The same, with or without a look at the lists.
pub(crate) fn best_deviation_listing<G: Game>(
    game: &G,
    state: &G::State,
    pinned: &[bool],
    lists: bool,
) -> Option<(u32, G::Move, f64)> {
    let best_of = |scratch: &mut G::Scratch, player| {
        let mut best = game.best_move(state, player, scratch);
        for listed in
            lists.then(|| game.moves(state, player, scratch)).flatten().unwrap_or_default()
        {
            let to_beat = best.as_ref().map_or(0.0, |best| best.1);
            if significant(listed.1 - to_beat, to_beat) > 0.0 {
                best = Some(listed);
            }
        }
        best.map(|(step, payoff)| (player, step, payoff))
    };
    (0..game.players(state) as u32)
        .into_par_iter()
        .with_min_len(256)
        .filter(|&player| pinned.get(player as usize) != Some(&true))
        .map_init(G::Scratch::default, best_of)
        .flatten_iter()
        .max_by(|a, b| a.2.total_cmp(&b.2).then(b.0.cmp(&a.0)))
}
