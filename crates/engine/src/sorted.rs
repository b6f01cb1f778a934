//! The players sorted by community, for work on all communities in parallel.

use std::ops::Range;

use crate::parallel::par_map;

/// Communities are handed to threads in runs of at least this many members.
const RUN: usize = 1024;

/// In `places`, a player that is in no listed community, and one that has several labels.
const NOWHERE: u32 = u32::MAX;
const SEVERAL: u32 = u32::MAX - 1;

/// The members of some communities, one community after another. One read of a neighbour's place
/// tells both whether it is in the community at hand and where.
pub(crate) struct Sorted {
    pub(crate) members: Vec<u32>,
    /// Each player's place in `members`.
    pub(crate) places: Vec<u32>,
    /// Each community's label and where it begins, and then the end.
    pub(crate) labels: Vec<u32>,
    pub(crate) starts: Vec<u32>,
}

/// One of the sorted communities. A member is named by its place in it.
pub(crate) struct Community<'a> {
    pub(crate) label: u32,
    pub(crate) members: &'a [u32],
    /// The members again, followed by those of later communities, for prefetching.
    pub(crate) onward: &'a [u32],
    pub(crate) places: &'a [u32],
    start: u32,
}

impl Sorted {
    /// Lists the communities whose labels are `wanted`, each with its members in this `order` of all
    /// players. It must be ascending if any has several labels.
    pub(crate) fn new<'l>(
        order: impl ExactSizeIterator<Item = u32> + Clone,
        labels_of: impl Fn(u32) -> &'l [u32],
        wanted: impl Fn(u32) -> bool,
    ) -> Self {
        let mut cursors = Vec::<u32>::new();
        for &label in (0..order.len() as u32).flat_map(&labels_of) {
            if label as usize >= cursors.len() {
                cursors.resize(label as usize + 1, 0);
            }
            cursors[label as usize] += 1;
        }
        let (mut labels, mut starts, mut total) = (Vec::new(), vec![0], 0);
        for (label, cursor) in (0..).zip(&mut cursors) {
            if *cursor > 0 && wanted(label) {
                total += std::mem::replace(cursor, total);
                labels.push(label);
                starts.push(total);
            } else {
                *cursor = NOWHERE;
            }
        }
        let (mut members, mut places) = (vec![0; total as usize], vec![NOWHERE; order.len()]);
        for player in order {
            let own = labels_of(player);
            for &label in own {
                let cursor = &mut cursors[label as usize];
                if *cursor != NOWHERE {
                    members[*cursor as usize] = player;
                    places[player as usize] = if own.len() > 1 { SEVERAL } else { *cursor };
                    *cursor += 1;
                }
            }
        }
        Self { members, places, labels, starts }
    }

    pub(crate) fn community(&self, index: usize) -> Community<'_> {
        let (start, end) = (self.starts[index], self.starts[index + 1]);
        let onward = &self.members[start as usize..];
        let members = &onward[..(end - start) as usize];
        Community { label: self.labels[index], members, onward, places: &self.places, start }
    }

    /// Runs of communities, each worth a task of its own.
    pub(crate) fn runs(&self) -> Vec<Range<usize>> {
        let (mut runs, mut first) = (Vec::new(), 0);
        for end in 1..self.starts.len() {
            if (self.starts[end] - self.starts[first]) as usize >= RUN || end == self.labels.len() {
                runs.push(first..end);
                first = end;
            }
        }
        runs
    }

    /// What `find` gives for each community, in their order. It has scratch memory of its run's.
    pub(crate) fn flat_map<S: Default, T: Send, I: IntoIterator<Item = T>>(
        &self,
        find: impl Fn(Community, &mut S) -> I + Sync,
    ) -> Vec<T> {
        let runs = self.runs();
        let run = |run: usize| -> Vec<T> {
            let scratch = &mut S::default();
            runs[run].clone().flat_map(|index| find(self.community(index), scratch)).collect()
        };
        par_map(runs.len(), run).into_iter().flatten().collect()
    }
}

impl Community<'_> {
    /// A player's place in this community, or a number past its end, if all have one label.
    #[inline]
    pub(crate) fn place(&self, player: u32) -> u32 {
        self.places[player as usize].wrapping_sub(self.start)
    }

    /// A player's place in this community, if it is a member.
    #[inline]
    pub(crate) fn find(&self, player: u32) -> Option<u32> {
        if self.places[player as usize] == SEVERAL {
            return self.members.binary_search(&player).ok().map(|place| place as u32);
        }
        Some(self.place(player)).filter(|&place| (place as usize) < self.members.len())
    }
}
