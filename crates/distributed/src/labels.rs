//! Sets of labels, and the changes that a move makes to one.

use nashnet_utility::Action;
use nashnet_utility::kernel::LabelSets;
use smallvec::SmallVec;

use crate::error::Result;
use crate::net::Mesh;
use crate::wire::{Small, Wire, fields};

/// Every label is below this.
pub(crate) const MAX_LABELS: u32 = 1 << 31;

/// In a [`Change`], no label.
pub(crate) const NONE: u32 = u32::MAX;

/// Labels in ascending order.
pub(crate) type Set = SmallVec<[u32; 4]>;

/// A set of labels, never empty, for each row or for each slot.
#[derive(Clone)]
pub(crate) struct Labels {
    pub(crate) sets: LabelSets,
    /// The labels of all processes are below this.
    pub(crate) limit: u32,
    /// Whether it was [measured](Self::measure) that some process has a set of several.
    pub(crate) may_overlap: bool,
}

impl Labels {
    pub(crate) fn one_each(labels: Vec<u32>, limit: u32) -> Self {
        Self { sets: LabelSets::single(labels, 0), limit, may_overlap: false }
    }

    /// Takes the sets of this process's rows, and finds their limit.
    pub(crate) fn measure(mesh: &mut Mesh, sets: LabelSets) -> Result<Self> {
        let mut labels = Self { sets, limit: 0, may_overlap: false };
        let limit = labels.iter().flatten().max().map_or(0, |&last| last + 1);
        for (limit, overlaps) in mesh.gather(&(limit, labels.sets.has_overlapped()))? {
            labels.limit = labels.limit.max(limit);
            labels.may_overlap |= overlaps;
        }
        Ok(labels)
    }

    pub(crate) fn from_sets(sets: impl Iterator<Item = Set>, limit: u32) -> Self {
        let (mut first, mut several) = (Vec::new(), Vec::new());
        for (index, set) in (0..).zip(sets) {
            first.push(set[0]);
            several.extend((set.len() > 1).then_some((index, set)));
        }
        let mut labels = Self::one_each(first, limit);
        several.iter().for_each(|(index, set)| labels.sets.set(*index, set));
        labels
    }

    pub(crate) fn len(&self) -> usize {
        self.sets.cells().len()
    }

    #[inline(always)]
    pub(crate) fn of(&self, index: u32) -> &[u32] {
        self.sets.get(index)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len() as u32).map(|index| self.of(index))
    }

    /// The label of each that has one. For one with several it is a number that is no label.
    #[inline(always)]
    pub(crate) fn only(&self) -> &[u32] {
        self.sets.cells()
    }

    #[inline]
    pub(crate) fn apply(&mut self, index: u32, change: Change) {
        if self.only()[index as usize] == change.leave {
            self.sets.set(index, &[change.join]);
        } else {
            self.sets.set(index, &change.applied_to(self.of(index)));
        }
    }

    /// Appends the sets, without their number or limit.
    pub(crate) fn put_sets(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|set| Set::from_slice(set).put(out));
    }

    /// Reads `count` sets, and checks that they are labels below `limit` in ascending order.
    pub(crate) fn take_sets(input: &mut &[u8], count: usize, limit: u32) -> Option<Self> {
        let is_sound = |set: &Set| {
            set.is_sorted_by(|a, b| a < b) && set.last().is_some_and(|&last| last < limit)
        };
        let sets = (0..count).map_while(|_| Set::take(input).filter(is_sound));
        Some(Self::from_sets(sets, limit)).filter(|read| read.len() == count && limit <= MAX_LABELS)
    }
}

impl Wire for Set {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        Small(self.len() as i64).put(out);
        self.iter().for_each(|label| label.put(out));
    }

    #[inline]
    fn take(input: &mut &[u8]) -> Option<Self> {
        (0..Small::take(input)?.0).map(|_| u32::take(input)).collect()
    }
}

/// A node's move: it joins a label, leaves one, or both.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Change {
    pub(crate) leave: u32,
    pub(crate) join: u32,
}

impl Change {
    pub(crate) const STAY: Self = Self { leave: NONE, join: NONE };

    /// A node that goes alone takes the label that `new_label` gives.
    #[inline]
    pub(crate) fn of(action: Action, new_label: impl FnOnce() -> u32) -> Self {
        let join = if let Action::Alone(_) = action { Some(new_label()) } else { action.joins() };
        Self { leave: action.leaves().unwrap_or(NONE), join: join.unwrap_or(NONE) }
    }

    #[inline]
    pub(crate) fn applied_to(self, held: &[u32]) -> Set {
        let mut set: Set = held.iter().copied().filter(|&label| label != self.leave).collect();
        if self.join != NONE {
            set.insert(set.partition_point(|&label| label < self.join), self.join);
        }
        set
    }

    /// Whether two label sets have a label in common, once each has made its change.
    #[inline]
    pub(crate) fn share(ours: (&[u32], Self), theirs: (&[u32], Self)) -> bool {
        let holds = |(held, change): (&[u32], Self), label: u32| {
            label == change.join || (label != change.leave && held.contains(&label))
        };
        let mut candidates = ours.0.iter().copied().chain([ours.1.join]);
        candidates.any(|label| label != NONE && holds(ours, label) && holds(theirs, label))
    }
}

fields!(Change: leave, join);
