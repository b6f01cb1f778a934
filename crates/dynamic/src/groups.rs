//! Who is in which community, and what each community is called.

use std::collections::BTreeMap;

use nashnet_utility::forms::EditableState;

use crate::event::Event;
use crate::history::Lookalike;
use crate::identity::{Flows, Followed, Identity, NO_ID, Place, follow};

/// One label. It may have no members.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Slot {
    pub(crate) identity: Identity,
    /// The number of members that are only remembered, then of those that are present.
    pub(crate) sizes: [u32; 2],
    /// The weight that batches have changed at its members since it was last searched.
    pub(crate) churn: f64,
}

/// A partition of every node that the tracker knows. Labels index `slots`; only ids are stable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Groups {
    pub(crate) labels: Vec<u32>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) next_id: u64,
}

impl Groups {
    pub(crate) fn new(labels: Vec<u32>, present: &[bool], slot_count: usize, next_id: u64) -> Self {
        let mut slots = vec![Slot::default(); slot_count];
        for (&label, &present) in labels.iter().zip(present) {
            slots[label as usize].sizes[usize::from(present)] += 1;
        }
        Self { labels, slots, next_id }
    }

    pub(crate) fn id(&self, node: u32) -> u64 {
        self.slots[self.labels[node as usize] as usize].identity.id
    }

    /// Copies the labels of these nodes, which include all new ones, and some labels' churn.
    pub(crate) fn follow(
        &mut self,
        state: &EditableState,
        nodes: impl Iterator<Item = u32>,
        churn: &[(u32, f64)],
    ) {
        self.labels.resize(state.labels().len(), 0);
        self.slots.resize(state.label_count(), Slot::default());
        nodes.for_each(|node| self.labels[node as usize] = state.labels()[node as usize]);
        churn.iter().for_each(|&(label, churn)| self.slots[label as usize].churn = churn);
    }

    /// Gives these newly found communities the ids of `earlier` ones. `then` maps each node to
    /// the same node there. Returns the events, and the earlier labels that have dispersed.
    pub(crate) fn inherit(
        &mut self,
        present: &[bool],
        then: &[Option<u32>],
        (earlier, was_present): (&Groups, &[bool]),
        lookalikes: Vec<Lookalike>,
        threshold: f64,
    ) -> (Vec<Event>, Vec<u32>) {
        let mut old: Vec<Place> = earlier
            .labels
            .iter()
            .zip(was_present)
            .map(|(&label, &was)| Some((label, was)))
            .collect();
        let mut flows = Flows::default();
        for ((&label, &present), then) in self.labels.iter().zip(present).zip(then) {
            flows.add(then.and_then(|then| old[then as usize].take()), Some((label, present)), 1);
        }
        old.into_iter().flatten().for_each(|gone| flows.add(Some(gone), None, 1));
        let identity = |label: u32| earlier.slots[label as usize].identity;
        let Followed { named, events, dispersed } =
            follow(&flows, identity, lookalikes, &mut self.next_id, threshold);
        self.rename(named);
        (events, dispersed)
    }

    /// Brings sizes and ids up to date after some nodes have moved, come or gone. `origins` holds
    /// the place that each of them had. The time taken does not depend on the other nodes.
    pub(crate) fn account(
        &mut self,
        present: &[bool],
        origins: &BTreeMap<u32, Place>,
        threshold: f64,
    ) -> Vec<Event> {
        let (mut flows, mut stayers) = (Flows::default(), BTreeMap::new());
        for (&node, &from) in origins {
            let to = (self.labels[node as usize], present[node as usize]);
            flows.add(from, Some(to), 1);
            stayers.entry(to.0).or_insert(self.slots[to.0 as usize].sizes);
            if let Some((label, was)) = from {
                let sizes = stayers.entry(label).or_insert(self.slots[label as usize].sizes);
                sizes[usize::from(was)] -= 1;
            }
        }
        for (&label, &sizes) in &stayers {
            self.slots[label as usize].sizes = sizes;
            for present in [false, true] {
                let place = Some((label, present));
                flows.add(place, place, sizes[usize::from(present)]);
            }
        }
        for &node in origins.keys() {
            let slot = &mut self.slots[self.labels[node as usize] as usize];
            slot.sizes[usize::from(present[node as usize])] += 1;
        }
        let identity = |label: u32| self.slots[label as usize].identity;
        let Followed { named, events, .. } =
            follow(&flows, identity, Vec::new(), &mut self.next_id, threshold);
        stayers.keys().for_each(|&label| self.slots[label as usize].identity.id = NO_ID);
        self.rename(named);
        events
    }

    fn rename(&mut self, named: Vec<(u32, Identity)>) {
        named
            .into_iter()
            .for_each(|(label, identity)| self.slots[label as usize].identity = identity);
    }
}
