use crate::game::significant;
use crate::{Action, Game};

/// A community tries this many partners at a time, since each trial moves all its members.
pub(crate) const TRIALS: usize = 3;

/// A game on labels in which a whole community may move too, by merging into another.
///
/// Single moves get stuck: two halves of one group stay apart when each member has more friends in
/// its own half. A merge pays what the members' utilities change by as they cross over one after
/// another. With an exact [`Potential`](crate::Potential) that is the rise in the potential.
///
/// Three methods turn group moves on, and the engine's `play_groups` plays them. Override the other
/// two if your game can price a merge without trying it.
pub trait Groups: Game {
    /// A player's labels. Memory is taken for every number up to the largest label.
    fn labels<'s>(&self, state: &'s Self::State, player: u32) -> &'s [u32];

    /// The players whose communities this player's may merge with.
    fn neighbors<'s>(&'s self, state: &'s Self::State, player: u32) -> &'s [u32];

    /// An action as a move of this game, good or bad. It will only be [applied](Game::apply).
    fn step(&self, state: &Self::State, player: u32, action: Action) -> Self::Move;

    /// The labels that a community should try to merge into, best first, each with a score. The
    /// highest scores of all communities are tried first. A score of zero or less is not tried, but
    /// marks a near miss: the community is asked again even if its members stay the same.
    ///
    /// By default they are the three that the largest shares of its members' neighbours hold.
    fn partners(
        &self,
        state: &Self::State,
        label: u32,
        members: &[u32],
        scratch: &mut Self::Scratch,
    ) -> Vec<(u32, f64)> {
        let _ = scratch;
        nearest_labels(self, state, label, members)
    }

    /// Merges the community `from` into another if that pays, and returns the payoff. Otherwise
    /// the players keep their labels.
    ///
    /// By default it moves the members one by one, and moves them back if their payoffs do not add
    /// up to a gain.
    fn merge(
        &self,
        state: &mut Self::State,
        from: u32,
        members: &[u32],
        into: u32,
        scratch: &mut Self::Scratch,
    ) -> Option<f64> {
        let _ = scratch;
        let (mut payoff, mut size, mut undo) = (0.0, 0.0, Vec::new());
        for &member in members {
            let (there, back) = if self.labels(state, member).contains(&into) {
                (Action::Leave(from), Action::Join(from))
            } else {
                (Action::Switch { from, to: into }, Action::Switch { from: into, to: from })
            };
            let before = self.utility(state, member);
            self.apply(state, member, &self.step(state, member, there));
            let after = self.utility(state, member);
            payoff += after - before;
            size += after.abs() + before.abs();
            undo.push((member, back));
        }
        if significant(payoff, size) > 0.0 {
            return Some(payoff);
        }
        for (member, back) in undo {
            self.apply(state, member, &self.step(state, member, back));
        }
        None
    }
}

/// The default of [`Groups::partners`].
pub(crate) fn nearest_labels<G: Groups + ?Sized>(
    game: &G,
    state: &G::State,
    label: u32,
    members: &[u32],
) -> Vec<(u32, f64)> {
    let near = members.iter().flat_map(|&member| game.neighbors(state, member));
    let mut met: Vec<u32> = near.flat_map(|&other| game.labels(state, other)).copied().collect();
    met.sort_unstable();
    let runs = met.chunk_by(|a, b| a == b).filter(|run| run[0] != label);
    let mut best: Vec<_> = runs.map(|run| (run[0], run.len() as f64 / met.len() as f64)).collect();
    best.sort_by(|a, b| b.1.total_cmp(&a.1));
    best.truncate(TRIALS);
    best
}
