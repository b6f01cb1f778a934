//! The heuristic that places single nodes, first among the chosen communities and then level by level.
//!
//! A community offers a node the weight of its links there, less a penalty on the product of their
//! volumes. A node leaves its own only for a better offer with more weight, so play ends, and a node
//! that a change does not concern stays where the game put it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use hashbrown::HashSet;

use super::forest::Forest;
use super::step::{State, Turn};

/// The share of its mean link by which an offer must beat that of a node's own community. Without it
/// the members of a divided clique would move for next to nothing.
const LOYALTY: f64 = 0.5;

impl Turn<'_> {
    /// Gives a community of their own to linked newcomers whom no chosen community would pay.
    pub(super) fn found_new_communities(&mut self, nodes: impl Iterator<Item = u32>) {
        let State { network, forest, penalty, .. } = &mut *self.state;
        let mut seen = HashSet::new();
        for first in nodes {
            if forest.leaves[first as usize].is_some() || !seen.insert(first) {
                continue;
            }
            let (mut group, mut next, mut weights) = (vec![first], 0, BTreeMap::new());
            while let Some(&node) = group.get(next) {
                for (other, weight) in network.played.links(node) {
                    match forest.chosen_of(other) {
                        Some(slot) => *weights.entry(slot).or_insert(0.0) += weight,
                        None if weight > 0.0 && seen.insert(other) => group.push(other),
                        None => {}
                    }
                }
                next += 1;
            }
            let volume: f64 = group.iter().map(|&node| forest.degrees[node as usize]).sum();
            let pays = |(&slot, &weight): (&u32, &f64)| {
                weight > *penalty * volume * forest.slot(slot).volume
            };
            if group.len() > 1 && !weights.iter().any(pays) || weights.values().all(|&w| w <= 0.0) {
                forest.gather(&group, None, true);
            }
        }
    }

    /// Lets these nodes play, and then the neighbours of those who move. The nodes whose chosen
    /// community a neighbour has left are added to `loosened`.
    pub(super) fn play(&mut self, nodes: impl Iterator<Item = u32>, loosened: &mut Vec<u32>) {
        let mut queue: VecDeque<u32> = nodes.collect();
        let mut waiting: HashSet<u32> = queue.iter().copied().collect();
        // A newcomer among these is woken when a neighbour is placed, or else ends alone.
        let mut unlinked = BTreeSet::new();
        while let Some(node) = queue.pop_front() {
            waiting.remove(&node);
            self.session.step.turns += 1;
            let (from, to) = (self.state.forest.chosen_of(node), self.best_chosen(node));
            let moved = match (from, to) {
                (_, Some(chosen)) => self.descend(node, chosen),
                (Some(own), None) if self.state.forest.slot(own).size > 1 => {
                    self.state.forest.gather(&[node], None, true);
                    true
                }
                (_, None) => {
                    unlinked.insert(node);
                    false
                }
            };
            if !moved {
                continue;
            }
            self.session.step.moves += 1;
            let State { network, forest, .. } = &mut *self.state;
            let neighbors = network.played.neighbors(node).iter().copied();
            queue.extend(neighbors.clone().filter(|&other| waiting.insert(other)));
            if let Some(from) = from.filter(|&from| Some(from) != to) {
                loosened.extend(neighbors.filter(|&other| forest.chosen_of(other) == Some(from)));
                let degree = forest.degrees[node as usize];
                to.into_iter().chain([from]).for_each(|slot| forest.slot_mut(slot).churn += degree);
            }
        }
        let forest = &mut self.state.forest;
        for node in unlinked {
            if forest.leaves[node as usize].is_none() {
                forest.gather(&[node], None, true);
            }
        }
    }

    /// The chosen community that a node would be in, unless it has no weight to any.
    fn best_chosen(&self, node: u32) -> Option<u32> {
        let State { network, forest, penalty, .. } = &*self.state;
        let links = network.played.links(node);
        let links = links.filter_map(|(other, weight)| Some((forest.chosen_of(other)?, weight)));
        forest.best_offer(node, forest.chosen_of(node), links, *penalty)
    }

    /// Puts a node in its best leaf of a chosen community, and tells whether it moved. Within its own
    /// community it moves only to a leaf that has room.
    pub(super) fn descend(&mut self, node: u32, chosen: u32) -> bool {
        let State { network, forest, .. } = &mut *self.state;
        let leaf = forest.leaves[node as usize];
        let mut slot = chosen;
        while !forest.slot(slot).children.is_empty() {
            let child = |leaf| forest.path(leaf).find(|&own| forest.slot(own).parent == Some(slot));
            let links = network.played.links(node);
            let links =
                links.filter_map(|(v, weight)| Some((child(forest.leaves[v as usize])?, weight)));
            let (own, parent) = (child(leaf), forest.slot(slot));
            let best = forest.best_offer(node, own, links, 1.0 / parent.volume);
            slot = best.or(own).or(parent.children.first().copied()).unwrap_or(slot);
        }
        let is_full = self.leaf_size.is_some_and(|most| forest.slot(slot).members.len() >= most);
        let stays = leaf == Some(slot) || is_full && forest.chosen_of(node) == Some(chosen);
        if !stays {
            forest.place(node, Some(slot));
        }
        !stays
    }
}

impl Forest {
    /// The best of the communities to which a node has positive weight.
    fn best_offer(
        &self,
        node: u32,
        own: Option<u32>,
        links: impl Iterator<Item = (u32, f64)>,
        penalty: f64,
    ) -> Option<u32> {
        let (mut weights, mut count, mut total) = (BTreeMap::new(), 0.0, 0.0);
        for (slot, weight) in links {
            *weights.entry(slot).or_insert(0.0) += weight;
            (count, total) = (count + 1.0, total + weight.abs());
        }
        let degree = self.degrees[node as usize];
        let offer = |slot: u32| {
            let (others, loyalty) = match Some(slot) == own {
                true => (self.slot(slot).volume - degree, LOYALTY * total / count),
                false => (self.slot(slot).volume, 0.0),
            };
            weights[&slot] - penalty * degree * others + loyalty
        };
        let own = own.filter(|own| weights.get(own).is_some_and(|&weight| weight > 0.0));
        let least = own.map_or(0.0, |own| weights[&own] * (1.0 + 1e-9));
        let heavier = weights.iter().filter(|entry| *entry.1 > least).map(|entry| *entry.0);
        heavier.chain(own).max_by(|&a, &b| offer(a).total_cmp(&offer(b)))
    }
}
