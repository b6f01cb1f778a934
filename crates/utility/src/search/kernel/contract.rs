use rayon::prelude::*;

use super::tables::Store;
use super::{Tables, Tally};

/// Groups are handed to threads in runs of about this many links.
const RUN: usize = 1 << 15;

impl Tables<'_> {
    /// The same gain with each group of nodes as one node: affinities and masses add up. `groups`
    /// gives each node's group, below `count`. A group's move there has just the payoff that it
    /// adds to the potential here.
    pub fn contract(&self, groups: &[u32], count: usize) -> Tables<'static> {
        let mut masses = self.masses.zeros(count);
        let (mut starts, mut links) = (vec![0u32; count + 2], vec![0; count]);
        for (node, &group) in (0..).zip(groups) {
            masses.add(group, self.mass(node));
            starts[group as usize + 2] += 1;
            links[group as usize] += self.neighbors(node).len();
        }
        (2..count + 2).for_each(|group| starts[group] += starts[group - 1]);
        let mut members = vec![0; groups.len()];
        for (node, &group) in (0..).zip(groups) {
            let cursor = &mut starts[group as usize + 1];
            members[*cursor as usize] = node;
            *cursor += 1;
        }
        let plan = Plan { tables: self, groups, members, starts, links };
        let (offsets, neighbors, affinities) = if self.narrow {
            plan.rows(|sum| sum as u32, Store::Narrow)
        } else {
            plan.rows(|sum| sum, Store::Wide)
        };
        let (offsets, neighbors) = (offsets.into(), neighbors.into());
        Tables { offsets, neighbors, affinities, narrow: self.narrow, masses, scale: self.scale }
    }
}

/// The nodes sorted by group.
struct Plan<'a> {
    tables: &'a Tables<'a>,
    groups: &'a [u32],
    members: Vec<u32>,
    starts: Vec<u32>,
    /// How many links each group's members have.
    links: Vec<usize>,
}

impl Plan<'_> {
    fn rows<A: Copy + Default + Send + Sync>(
        &self,
        store: impl Fn(i64) -> A + Sync,
        wrap: impl Fn(Vec<A>) -> Store,
    ) -> (Vec<usize>, Vec<u32>, Store) {
        let (count, mut runs, mut first, mut load) = (self.links.len(), Vec::new(), 0, 0);
        for (group, links) in self.links.iter().enumerate() {
            load += links + 1;
            if load >= RUN || group + 1 == count {
                runs.push(first..group + 1);
                (first, load) = (group + 1, 0);
            }
        }
        // Room that is never written takes no memory.
        let room = self.links.iter().map(|&links| links.min(count)).sum();
        let (mut offsets, mut neighbors, mut affinities) =
            (vec![0], vec![0; room], vec![A::default(); room]);
        let (mut free, mut len) = ((&mut neighbors[..], &mut affinities[..]), 0);
        // In waves, so that only a part of the result is ever held twice.
        for wave in runs.chunks(32 * rayon::current_num_threads()) {
            let build = |scratch: &mut Scratch, run: &std::ops::Range<usize>| {
                let mut part = (Vec::new(), Vec::new(), Vec::new());
                for group in run.clone() {
                    self.sum_links(group, scratch, |other, sum| {
                        if other != group as u32 {
                            part.1.push(other);
                            part.2.push(store(sum));
                        }
                    });
                    part.0.push(part.1.len());
                }
                part
            };
            let mut copies = Vec::new();
            for part in wave.par_iter().map_init(Scratch::default, build).collect::<Vec<_>>() {
                offsets.extend(part.0.iter().map(|end| len + end));
                len += part.1.len();
                let own = ..part.1.len();
                copies.extend(
                    free.0.split_off_mut(own).zip(free.1.split_off_mut(own)).zip(Some(part)),
                );
            }
            copies.par_iter_mut().for_each(|(into, part)| {
                into.0.copy_from_slice(&part.1);
                into.1.copy_from_slice(&part.2);
            });
        }
        neighbors.truncate(len);
        neighbors.shrink_to_fit();
        affinities.truncate(len);
        affinities.shrink_to_fit();
        (offsets, neighbors, wrap(affinities))
    }

    /// Visits each group that this one is linked to, with the sum of those links.
    #[inline]
    fn sum_links(&self, group: usize, scratch: &mut Scratch, mut visit: impl FnMut(u32, i64)) {
        let (Scratch { tally, links, dense }, count) = (scratch, self.links.len());
        let places = self.starts[group] as usize..self.starts[group + 1] as usize;
        let rows = places.map(|place| {
            self.tables.prefetch(&self.members[place + 1..], self.groups);
            self.tables.row(self.members[place])
        });
        // With few groups, a sum for every one of them is quicker than a table of those that are met.
        if self.links[group] >= count / 4 {
            dense.resize(count, 0);
            for row in rows {
                row.for_each(|other, affinity| {
                    // The low bit says that there is a link, even if the sum is zero.
                    let sum = &mut dense[self.groups[other as usize] as usize];
                    *sum = (*sum + 2 * affinity) | 1;
                });
            }
            let met = (0..).zip(dense).filter(|(_, sum)| **sum != 0);
            return met.for_each(|(other, sum)| visit(other, std::mem::take(sum) >> 1));
        }
        tally.reset(self.links[group]);
        for row in rows {
            tally.add_all(row.labelled(u32::MAX, |other| self.groups[other as usize], links).0);
        }
        tally.drain(visit);
    }
}

#[derive(Default)]
struct Scratch {
    tally: Tally,
    links: Vec<(u32, i64)>,
    dense: Vec<i64>,
}
