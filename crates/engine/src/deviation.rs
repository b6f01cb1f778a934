use nashnet_utility::forms::{Labelled, significant};
use nashnet_utility::{Action, Game};

use crate::groups::paying_merge;
use crate::parallel::par_map;

/// An audit lists the moves unless a player has more labels than this.
const LISTED: usize = 256;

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

/// The single move that pays most, or with `merges` any merge that pays more.
pub(crate) fn audit<G: Labelled>(
    game: &G,
    state: &mut G::State,
    pinned: &[bool],
    merges: bool,
) -> Option<Deviation> {
    // Each neighbour of a hub with thousands of labels would list them all.
    let lists = (0..game.players(state) as u32).all(|p| game.labels(state, p).len() <= LISTED);
    let single = best_deviation_listing(game, state, pinned, lists)
        .map(|(node, step, payoff)| Deviation::Node { node, action: G::action(&step), payoff });
    let merge = merges.then(|| paying_merge(game, state, pinned)).flatten();
    single.into_iter().chain(merge).reduce(|a, b| if b.payoff() > a.payoff() { b } else { a })
}

fn best_deviation_listing<G: Game>(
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
        best.map(|(step, payoff)| ((player, step), payoff))
    };
    let players = game.players(state);
    let size = (players / 256).max(256);
    let best_in_run = |run: usize| {
        let (run, mut scratch) = (run * size..players.min((run + 1) * size), G::Scratch::default());
        let free = run.filter(|&player| pinned.get(player) != Some(&true));
        free.filter_map(|player| best_of(&mut scratch, player as u32)).reduce(better)
    };
    let best = par_map(players.div_ceil(size), best_in_run).into_iter().flatten().reduce(better);
    best.map(|((player, step), payoff)| (player, step, payoff))
}

/// The second only if it pays more.
pub(crate) fn better<T>(first: (T, f64), second: (T, f64)) -> (T, f64) {
    if second.1 > first.1 { second } else { first }
}
