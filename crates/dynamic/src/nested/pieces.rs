//! Finds the pieces of a chosen community that has lost links or nodes.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;

use super::step::{State, Turn};

impl Turn<'_> {
    /// Makes a community of each piece that has come off. Every piece holds a `loosened` node.
    pub(super) fn split_off_pieces(&mut self, mut loosened: Vec<u32>) {
        loosened.sort_unstable();
        loosened.dedup();
        // For each chosen community, a loosened node that all before it are connected to.
        let mut anchors = BTreeMap::new();
        let homes: Vec<_> =
            loosened.iter().map(|&node| self.state.forest.chosen_of(node)).collect();
        for (node, home) in loosened.into_iter().zip(homes) {
            let Some(slot) = home.filter(|_| self.state.forest.chosen_of(node) == home) else {
                continue;
            };
            let anchor = anchors.entry(slot).or_insert(node);
            if let Some(piece) = self.state.piece_between([*anchor, node], slot) {
                if piece.contains(anchor) {
                    *anchor = node;
                }
                let forest = &mut self.state.forest;
                let own = forest.gather(&piece, None, true);
                forest.slot_mut(own).churn = forest.slot(own).volume;
            }
        }
    }
}

impl State {
    /// Searches a community from two of its nodes in turn. Unless the searches meet, returns all that
    /// the first to end has reached.
    fn piece_between(&self, ends: [u32; 2], slot: u32) -> Option<Vec<u32>> {
        let mut sides: HashMap<u32, usize> = ends.into_iter().zip(0..).collect();
        if sides.len() == 1 {
            return None;
        }
        let (mut queues, mut work) = (ends.map(|end| VecDeque::from([end])), [0, 0]);
        loop {
            let side = usize::from(work[1] < work[0]);
            let Some(node) = queues[side].pop_front() else {
                let reached = sides.into_iter().filter(|entry| entry.1 == side);
                let mut piece: Vec<u32> = reached.map(|entry| entry.0).collect();
                piece.sort_unstable();
                return Some(piece);
            };
            work[side] += 1 + self.network.played.neighbors(node).len();
            for (other, weight) in self.network.played.links(node) {
                if weight > 0.0 && self.forest.chosen_of(other) == Some(slot) {
                    match sides.insert(other, side) {
                        None => queues[side].push_back(other),
                        Some(earlier) if earlier != side => return None,
                        Some(_) => {}
                    }
                }
            }
        }
    }
}
