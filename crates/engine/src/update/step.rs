//! The play that follows one batch of edits.

use hashbrown::HashSet;
use nashnet_utility::GameError;
use nashnet_utility::forms::{EditableGame, EditableState};
use nashnet_utility::kernel::Tally;
use rayon::prelude::*;

use super::deadlines::Deadlines;
use super::drift::Drift;
use super::pieces::Searches;
use super::review::{GroupMove, review};
use crate::engine::Engine;
use crate::outcome::Stop;
use crate::settle::LOSING_SPLITS;
use crate::turns::Turns;

/// A community is searched again when edits have changed this share of its volume.
const MAX_CHURN: f64 = 0.1;

/// Threads take the nodes that look for a move in runs of this many.
const RUN: usize = 1024;

/// What an update did.
#[derive(Clone, Debug, PartialEq)]
pub struct Updated {
    /// Why play ended.
    pub stop: Stop,
    /// The nodes that moved, in order, each with the label that it left.
    pub moves: Vec<(u32, u32)>,
    /// The labels whose churn has changed, each with the new value.
    pub churn: Vec<(u32, f64)>,
}

/// What lasts from one update to the next.
#[derive(Clone, Debug)]
pub(super) struct Tracked {
    pub(super) state: EditableState,
    pub(super) drift: Drift,
    pub(super) deadlines: Deadlines,
    /// The nodes that may have a move that pays.
    pub(super) awake: Vec<u32>,
    /// For each label, the weight that edits have changed at its members since it was last searched.
    pub(super) churn: Vec<f64>,
}

impl Tracked {
    /// Gives a deadline to each node that would stay, which leaves awake just those that would
    /// move, in order. Returns how many it looked at.
    pub(super) fn filter_awake(&mut self, game: &EditableGame) -> u64 {
        let Self { state, drift, deadlines, awake, .. } = self;
        deadlines.resize(state.labels().len());
        let before = awake.len();
        deadlines.wake(drift.total, awake);
        drift.turns += awake.len() - before;
        awake.sort_unstable();
        awake.dedup();
        let look = |tally: &mut Tally, run: &[u32]| -> Vec<Option<f64>> {
            let deadline = |(place, &node): (usize, &u32)| {
                game.prefetch(state, &run[place + 1..]);
                let payoff = game.best(state, node, tally).map_or(f64::NEG_INFINITY, |best| best.1);
                (payoff <= 0.0).then(|| drift.deadline(state, node, payoff))
            };
            run.iter().enumerate().map(deadline).collect()
        };
        let found: Vec<_> = awake.par_chunks(RUN).map_init(Tally::default, look).collect();
        let (looks, mut found) = (awake.len() as u64, found.into_iter().flatten());
        awake.retain(|&node| found.next().flatten().map(|at| deadlines.set(node, at)).is_none());
        looks
    }
}

pub(super) struct Step<'a> {
    pub(super) tracked: &'a mut Tracked,
    pub(super) game: &'a EditableGame<'a>,
    pub(super) engine: &'a mut Engine,
    pub(super) done: Updated,
}

impl Step<'_> {
    /// Plays until no awake node would move.
    pub(super) fn settle(&mut self) {
        self.wake_around_moves();
        while !self.done.stop.is_early() {
            self.engine.progress.turns += self.tracked.filter_awake(self.game);
            let Tracked { state, awake, .. } = self.tracked;
            if awake.is_empty() {
                return;
            }
            let turns = Turns::new().unchecked();
            let stop = self.engine.play_with(&self.game.among(awake), state, turns);
            self.done.stop = if stop.is_early() { stop } else { self.done.stop };
            self.wake_around_moves();
        }
    }

    /// Wakes every node, and plays on. Tells whether none moved.
    pub(super) fn sweep(&mut self) -> bool {
        let before = self.done.moves.len();
        self.tracked.awake.extend(0..self.tracked.state.labels().len() as u32);
        self.settle();
        self.done.moves.len() == before
    }

    /// No node may have moved twice since the last call.
    fn wake_around_moves(&mut self) {
        let Tracked { state, drift, awake, .. } = self.tracked;
        for (node, from) in state.take_moves() {
            drift.record(state, node, from, -1.0);
            drift.record(state, node, state.labels()[node as usize], 1.0);
            awake.push(node);
            awake.extend(self.game.graph().neighbors(node));
            self.done.moves.push((node, from));
        }
        drift.advance(self.game, state, awake);
    }

    /// Moves groups of nodes, and plays on.
    fn move_groups(&mut self, moves: impl IntoIterator<Item = GroupMove>) {
        let (state, before) = (&mut self.tracked.state, self.done.moves.len());
        for (mut label, nodes) in moves {
            nodes.into_iter().for_each(|node| label = Some(self.game.put(state, node, label)));
        }
        self.wake_around_moves();
        self.engine.progress.moves += (self.done.moves.len() - before) as u64;
        self.settle();
    }

    /// Charges each edited node's changed weight to the label that it had and the one that it has,
    /// and searches the communities that have changed enough.
    pub(super) fn review(&mut self, edited: &[(u32, u32, f64)]) -> Result<(), GameError> {
        let Tracked { state, churn, .. } = self.tracked;
        churn.resize(state.label_count(), 0.0);
        let mut charged = Vec::new();
        for &(node, before, change) in edited {
            let now = state.labels()[node as usize];
            for label in std::iter::once(before).chain((now != before).then_some(now)) {
                churn[label as usize] += change;
                charged.push(label);
            }
        }
        charged.sort_unstable();
        charged.dedup();
        let is_due = |&label: &u32| {
            state.volume(label) > 0.0 && churn[label as usize] >= MAX_CHURN * state.volume(label)
        };
        let may_go_on = !self.done.stop.is_early();
        let due: Vec<u32> = charged.iter().copied().filter(|l| may_go_on && is_due(l)).collect();
        due.iter().for_each(|&label| churn[label as usize] = 0.0);
        self.done.churn = charged.into_iter().map(|label| (label, churn[label as usize])).collect();
        if !due.is_empty() {
            let moves = review(self.game, state, &due, self.engine.random())?;
            self.move_groups(moves);
        }
        Ok(())
    }

    /// Splits each community that the `removed` links or the moves from number `checked` on have
    /// left in pieces, and plays on.
    pub(super) fn split(&mut self, removed: &[[u32; 2]], mut checked: usize) {
        let most = if self.tracked.drift.is_bound() { usize::MAX } else { LOSING_SPLITS };
        for attempt in 0..most {
            if self.done.stop.is_early() {
                return;
            }
            let pieces = self.pieces(if attempt == 0 { removed } else { &[] }, checked);
            if pieces.is_empty() {
                return;
            }
            checked = self.done.moves.len();
            self.move_groups(pieces.into_iter().map(|piece| (None, piece)));
        }
    }

    fn pieces(&self, removed: &[[u32; 2]], checked: usize) -> Vec<Vec<u32>> {
        let (graph, labels) = (self.game.graph(), self.tracked.state.labels());
        let label = |node: u32| labels[node as usize];
        let (mut searches, mut ends) = (Searches::new(graph, labels), Vec::new());
        let (mut moved, mut suspect) = (HashSet::new(), HashSet::new());
        for &(node, from) in &self.done.moves[checked..] {
            moved.insert(node);
            suspect.extend([from, label(node)]);
            ends.push(node);
            ends.extend(graph.neighbors(node).iter().filter(|&&other| label(other) == from));
        }
        let inner = |&[a, b]: &[u32; 2]| label(a) == label(b);
        let lost = |link: &[u32; 2]| inner(link) || link.iter().any(|end| moved.contains(end));
        let lost: Vec<[u32; 2]> = removed.iter().copied().filter(lost).collect();
        // Where nobody came or went, a detour for each lost link proves that nothing broke off.
        for (place, link) in lost.iter().enumerate() {
            let upcoming = lost[place..].as_flattened();
            graph.prefetch(upcoming);
            graph.prefetch(&upcoming[1..]);
            if !(suspect.contains(&label(link[0])) || inner(link) && searches.are_connected(*link))
            {
                suspect.insert(label(link[0]));
            }
        }
        ends.extend(lost.as_flattened().iter().filter(|&&end| suspect.contains(&label(end))));
        ends.sort_unstable_by_key(|&node| (label(node), node));
        let communities = ends.chunk_by(|&a, &b| label(a) == label(b));
        communities.flat_map(|ends| searches.broken_off(ends)).collect()
    }
}
