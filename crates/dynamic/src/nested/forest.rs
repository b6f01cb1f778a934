//! The nested communities, and a record of who has moved in the present step.
//!
//! Within a step no slot is freed, and none changes its parent or whether it is chosen. So a node's
//! earlier communities can still be read from its earlier leaf when the step is accounted for.

use std::collections::{BTreeMap, BTreeSet};

use nashnet_graph::Branch;

use crate::identity::{Identity, NO_ID};

/// One community. It has members if it is a leaf, and otherwise children.
#[derive(Clone, Debug, Default)]
pub(super) struct Slot {
    pub(super) identity: Identity,
    pub(super) parent: Option<u32>,
    pub(super) chosen: bool,
    pub(super) children: BTreeSet<u32>,
    pub(super) members: BTreeSet<u32>,
    /// The number of nodes under it, and the sum of their degrees.
    pub(super) size: u32,
    pub(super) volume: f64,
    /// In a chosen community, the weight that has changed at its nodes since the game played it.
    pub(super) churn: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    pub(super) slots: Vec<Slot>,
    pub(super) free: BTreeSet<u32>,
    /// Each node's leaf, unless it is absent, and its degree.
    pub(super) leaves: Vec<Option<u32>>,
    pub(super) degrees: Vec<f64>,
    pub(super) next_id: u64,
    pub(super) journal: Journal,
}

/// What the present step has done.
#[derive(Clone, Debug, Default)]
pub(super) struct Journal {
    /// The leaf that each node had before it was first placed.
    pub(super) origins: BTreeMap<u32, Option<u32>>,
    /// The leaf of each node that was dropped from the numbering.
    pub(super) dropped: Vec<u32>,
    pub(super) opened: Vec<u32>,
}

impl Forest {
    pub(super) fn slot(&self, slot: u32) -> &Slot {
        &self.slots[slot as usize]
    }

    pub(super) fn slot_mut(&mut self, slot: u32) -> &mut Slot {
        &mut self.slots[slot as usize]
    }

    /// Adds absent nodes, up to this number in all.
    pub(super) fn resize(&mut self, node_count: usize) {
        self.leaves.resize(node_count, None);
        self.degrees.resize(node_count, 0.0);
    }

    /// Between steps, the communities that have no parent.
    pub(super) fn roots(&self) -> Vec<u32> {
        let is_root = |own: &Slot| own.parent.is_none() && own.identity.id != NO_ID;
        (0..).zip(&self.slots).filter(|entry| is_root(entry.1)).map(|entry| entry.0).collect()
    }

    /// A slot and all above it.
    pub(super) fn path(&self, slot: Option<u32>) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(slot, |&slot| self.slot(slot).parent)
    }

    /// The chosen community that holds a leaf.
    pub(super) fn chosen_above(&self, leaf: Option<u32>) -> Option<u32> {
        self.path(leaf).find(|&slot| self.slot(slot).chosen)
    }

    /// A node's chosen community, unless it is absent.
    pub(super) fn chosen_of(&self, node: u32) -> Option<u32> {
        self.chosen_above(self.leaves[node as usize])
    }

    /// All nodes under a slot, in ascending order.
    pub(super) fn nodes(&self, slot: u32) -> Vec<u32> {
        let (mut nodes, mut stack) = (Vec::new(), vec![slot]);
        while let Some(slot) = stack.pop() {
            nodes.extend(&self.slot(slot).members);
            stack.extend(&self.slot(slot).children);
        }
        nodes.sort_unstable();
        nodes
    }

    /// An empty community without an id.
    pub(super) fn open(&mut self, parent: Option<u32>, chosen: bool) -> u32 {
        let slot = self.free.pop_first().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() as u32 - 1
        });
        *self.slot_mut(slot) = Slot { parent, chosen, ..Slot::default() };
        if let Some(parent) = parent {
            self.slot_mut(parent).children.insert(slot);
        }
        self.journal.opened.push(slot);
        slot
    }

    /// Moves a node to a leaf, or out of the tree.
    pub(super) fn place(&mut self, node: u32, leaf: Option<u32>) {
        let old = std::mem::replace(&mut self.leaves[node as usize], leaf);
        self.journal.origins.entry(node).or_insert(old);
        let degree = self.degrees[node as usize];
        if let Some(old) = old {
            self.slot_mut(old).members.remove(&node);
            self.add_along(old, -1, -degree);
        }
        if let Some(leaf) = leaf {
            self.slot_mut(leaf).members.insert(node);
            self.add_along(leaf, 1, degree);
        }
    }

    /// Moves nodes to a leaf of their own.
    pub(super) fn gather(&mut self, nodes: &[u32], parent: Option<u32>, chosen: bool) -> u32 {
        let leaf = self.open(parent, chosen);
        nodes.iter().for_each(|&node| self.place(node, Some(leaf)));
        leaf
    }

    pub(super) fn set_degree(&mut self, node: u32, degree: f64) {
        let old = std::mem::replace(&mut self.degrees[node as usize], degree);
        if let Some(leaf) = self.leaves[node as usize] {
            self.add_along(leaf, 0, degree - old);
        }
    }

    fn add_along(&mut self, leaf: u32, count: i32, volume: f64) {
        let mut next = Some(leaf);
        while let Some(slot) = next.map(|slot| &mut self.slots[slot as usize]) {
            slot.size = slot.size.wrapping_add_signed(count);
            slot.volume += volume;
            next = slot.parent;
        }
    }

    /// Takes every node out of the tree, and numbers them anew. `then` has each one's old number.
    pub(super) fn restart(&mut self, then: &[Option<u32>], degrees: Vec<f64>) {
        let mut old = std::mem::replace(&mut self.leaves, vec![None; then.len()]);
        let origin = |then: &Option<u32>| then.and_then(|node| old[node as usize].take());
        self.journal.origins = (0..).zip(then.iter().map(origin)).collect();
        self.journal.dropped = old.into_iter().flatten().collect();
        self.degrees = degrees;
        for slot in &mut self.slots {
            (slot.size, slot.members) = (0, BTreeSet::new());
        }
    }

    /// Copies a community of a game's tree, with all under it. `number` gives the tracker's number
    /// for each of the game's nodes that is present.
    pub(super) fn graft(
        &mut self,
        top: Branch<'_>,
        parent: Option<u32>,
        number: impl Fn(u32) -> Option<u32>,
    ) {
        let is_held = |branch: &Branch<'_>| branch.nodes().iter().any(|&v| number(v).is_some());
        let mut stack = Vec::from_iter(is_held(&top).then_some((top, parent, false)));
        while let Some((branch, parent, inherited)) = stack.pop() {
            let (chosen, children) = (
                inherited || branch.is_chosen(),
                Vec::from_iter(branch.children().filter(is_held)),
            );
            if let [only] = children[..] {
                stack.push((only, parent, chosen));
            } else if children.is_empty() {
                let nodes: Vec<u32> = branch.nodes().iter().filter_map(|&v| number(v)).collect();
                self.gather(&nodes, parent, chosen);
            } else {
                let slot = Some(self.open(parent, chosen));
                stack.extend(children.into_iter().rev().map(|child| (child, slot, false)));
            }
        }
    }
}
