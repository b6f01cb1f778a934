//! Finds the players whose payoffs may have changed since the last sweep.
//!
//! A sweep that follows a few moves need not give the others a turn: they had no move then, and all
//! that they see is the same now.

use nashnet_utility::Groups;
use nashnet_utility::kernel::Tables;

/// The moves since a sweep began.
pub(crate) struct DirtySet {
    /// Each mover and the label that it left, if any. With too many to be of use there is no list.
    moves: Option<Vec<(u32, Option<u32>)>>,
    most: usize,
}

impl DirtySet {
    /// For a play that begins with a sweep.
    pub(crate) fn new(players: usize) -> Self {
        Self { moves: Some(Vec::new()), most: players / 16 + 16 }
    }

    pub(crate) fn note(&mut self, player: u32, left: Option<u32>) {
        match &mut self.moves {
            Some(moves) if moves.len() < self.most => moves.push((player, left)),
            _ => self.moves = None,
        }
    }

    /// Marks every player.
    pub(crate) fn all(&mut self) {
        self.moves = None;
    }

    /// Begins a sweep, and says whether each player must take part. If nearly all must, it says
    /// nothing.
    pub(crate) fn take<G: Groups>(
        &mut self,
        game: &G,
        state: &G::State,
        tables: &Tables,
    ) -> Option<Vec<bool>> {
        let moves = self.moves.replace(Vec::new())?;
        let (mut changed, mut movers) = (Vec::new(), vec![false; tables.node_count()]);
        for (player, left) in moves {
            let is_new = !std::mem::replace(&mut movers[player as usize], true);
            let held = if is_new { game.labels(state, player) } else { &[] };
            for &label in held.iter().chain(&left) {
                changed.resize(changed.len().max(label as usize + 1), false);
                changed[label as usize] = true;
            }
        }
        let is_member = |&player: &u32| {
            game.labels(state, player).iter().any(|&l| changed.get(l as usize) == Some(&true))
        };
        let (mut dirty, mut links) = (movers, 0);
        for member in (0..tables.node_count() as u32).filter(is_member) {
            links += tables.neighbors(member).len();
            if 2 * links > tables.link_count() {
                return None;
            }
            dirty[member as usize] = true;
            tables.neighbors(member).iter().for_each(|&other| dirty[other as usize] = true);
        }
        Some(dirty)
    }
}
