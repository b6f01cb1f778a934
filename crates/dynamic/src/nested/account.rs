//! The end of a step: ids are passed on, and the communities that changed are listed.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::forest::{Forest, Journal, Slot};
use crate::event::Event;
use crate::history::Lookalike;
use crate::identity::{Flows, Followed, Likeness, NO_ID, follow};

pub(super) struct Account {
    /// The events of the chosen communities.
    pub(super) events: Vec<Event>,
    /// The ids, ascending, of all communities that began, ended or have other members.
    pub(super) changed: Vec<u64>,
    /// The slots, ascending, of the chosen communities that have dispersed.
    pub(super) dispersed: Vec<u32>,
}

/// A slot that nodes have left or entered.
#[derive(Clone, Copy, Default)]
struct Touched {
    old_id: u64,
    left: u32,
    entered: u32,
    stayed: u32,
}

impl Touched {
    fn old_size(self) -> u32 {
        self.stayed + self.left
    }
}

/// How the communities before a step overlap those after it.
#[derive(Default)]
struct Overlaps {
    touched: BTreeMap<u32, Touched>,
    shared: HashMap<(u32, u32), u32>,
    /// Between the chosen communities.
    flows: Flows,
}

impl Forest {
    /// Ends a step. The time taken does not depend on the nodes that have not moved.
    pub(super) fn account(&mut self, lookalikes: Vec<Lookalike>, threshold: f64) -> Account {
        let journal = std::mem::take(&mut self.journal);
        let (overlaps, first_new) = (self.overlaps(journal), self.next_id);
        let identity = |slot: u32| self.slots[slot as usize].identity;
        let Followed { named, events, dispersed } =
            follow(&overlaps.flows, identity, lookalikes, &mut self.next_id, threshold);
        named.into_iter().for_each(|(slot, identity)| self.slot_mut(slot).identity = identity);
        self.name_unchosen(&overlaps);

        let mut changed = self.changed(&overlaps);
        let touched = || overlaps.touched.keys().copied();
        let emptied: Vec<u32> = touched().filter(|&slot| self.slot(slot).size == 0).collect();
        emptied.into_iter().for_each(|slot| self.release(slot));
        for slot in touched() {
            while let Some(id) = self.join_only_child(slot) {
                // Nobody has seen an id that was given in this step.
                _ = if id < first_new { changed.insert(id) } else { changed.remove(&id) };
            }
        }
        Account { events, changed: changed.into_iter().collect(), dispersed }
    }

    fn overlaps(&self, journal: Journal) -> Overlaps {
        let moves = journal.origins.iter().map(|(&node, &from)| (from, self.leaves[node as usize]));
        let mut passages = BTreeMap::new();
        for passage in moves.chain(journal.dropped.iter().map(|&leaf| (Some(leaf), None))) {
            *passages.entry(passage).or_insert(0) += 1;
        }
        let Overlaps { mut touched, mut shared, mut flows } = Overlaps::default();
        touched.extend(journal.opened.iter().map(|&slot| (slot, Touched::default())));
        let place = |slot: Option<u32>| slot.map(|slot| (slot, true));
        for ((from, to), count) in passages {
            flows.add(place(self.chosen_above(from)), place(self.chosen_above(to)), count);
            self.path(to).for_each(|new| touched.entry(new).or_default().entered += count);
            for old in self.path(from) {
                touched.entry(old).or_default().left += count;
                self.path(to).for_each(|new| *shared.entry((old, new)).or_insert(0) += count);
            }
        }
        for (&slot, touched) in &mut touched {
            let own = self.slot(slot);
            (touched.old_id, touched.stayed) = (own.identity.id, own.size - touched.entered);
            *shared.entry((slot, slot)).or_insert(0) += touched.stayed;
            if own.chosen {
                flows.add(place(Some(slot)), place(Some(slot)), touched.stayed);
            }
        }
        Overlaps { touched, shared, flows }
    }

    /// A new community takes the id of the emptied one that it is most like, if they are close, or
    /// if one holds most of the other and both or neither are leaves. Chosen communities have their
    /// own ids, which return only to chosen ones.
    fn name_unchosen(&mut self, overlaps: &Overlaps) {
        let is_new = |slot: &Slot| !slot.chosen && slot.size > 0 && slot.identity.id == NO_ID;
        let mut pairs = Vec::new();
        for (&(from, to), &count) in &overlaps.shared {
            let (old, new) = (self.slot(from), self.slot(to));
            if is_new(new) && old.size == 0 && !old.chosen {
                let old_size = overlaps.touched[&from].old_size();
                let likeness = Likeness::of(count, old_size, new.size);
                let same_kind = old.children.is_empty() == new.children.is_empty();
                if likeness.is_close() || same_kind && 2 * count > old_size.min(new.size) {
                    pairs.push((likeness.0, from, to));
                }
            }
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        let mut passed = HashSet::new();
        for (_, from, to) in pairs {
            if is_new(self.slot(to)) && passed.insert(from) {
                self.slot_mut(to).identity = self.slot(from).identity;
            }
        }
        for &slot in overlaps.touched.keys() {
            if is_new(self.slot(slot)) {
                self.slot_mut(slot).identity.id = self.next_id;
                self.next_id += 1;
            }
        }
    }

    fn changed(&self, Overlaps { touched, shared, .. }: &Overlaps) -> BTreeSet<u64> {
        let had_id = touched.iter().filter(|old| old.1.old_id != NO_ID);
        let mut before: HashMap<u64, u32> = had_id.map(|(&slot, old)| (old.old_id, slot)).collect();
        let mut changed = BTreeSet::new();
        for &slot in touched.keys().filter(|&&slot| self.slot(slot).size > 0) {
            let Slot { identity, size, .. } = *self.slot(slot);
            let is_same = |old: u32| {
                touched[&old].old_size() == size && shared.get(&(old, slot)) == Some(&size)
            };
            if !before.remove(&identity.id).is_some_and(is_same) {
                changed.insert(identity.id);
            }
        }
        changed.extend(before.into_keys());
        changed
    }

    fn release(&mut self, slot: u32) {
        if let Some(parent) = std::mem::take(self.slot_mut(slot)).parent {
            self.slot_mut(parent).children.remove(&slot);
        }
        self.free.insert(slot);
    }

    /// Makes one community of a slot and its only child, and returns the id that this ends. The
    /// child's lasts, unless the parent is chosen.
    fn join_only_child(&mut self, slot: u32) -> Option<u64> {
        let children = &self.slot(slot).children;
        let only = *children.first().filter(|_| children.len() == 1)?;
        let mut child = std::mem::take(self.slot_mut(only));
        self.free.insert(only);
        child.children.iter().for_each(|&below| self.slot_mut(below).parent = Some(slot));
        child.members.iter().for_each(|&node| self.leaves[node as usize] = Some(slot));
        let own = self.slot_mut(slot);
        (own.children, own.members) = (child.children, child.members);
        if !own.chosen {
            (own.chosen, own.churn) = (child.chosen, child.churn);
            std::mem::swap(&mut own.identity, &mut child.identity);
        }
        Some(child.identity.id)
    }
}
