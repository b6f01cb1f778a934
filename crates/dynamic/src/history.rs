//! Communities that nodes have been in. D-GT keeps them all, and starts from them. The other games
//! keep those that have dispersed, so as to know them when they return.

use std::collections::BTreeMap;

use crate::identity::Likeness;

/// A membership is forgotten this many snapshots after it was last held, which bounds the memory.
pub(crate) const HORIZON: u32 = 32;

/// For each name, the ids that it has held, each with the number of snapshots since.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct History(pub(crate) BTreeMap<String, Vec<(u64, u32)>>);

/// A present community with much the same members as one that dispersed under this id.
#[derive(Clone, Copy)]
pub(crate) struct Lookalike {
    pub(crate) label: u32,
    pub(crate) id: u64,
    pub(crate) likeness: Likeness,
}

impl History {
    pub(crate) fn ids(&self, name: &str) -> impl Iterator<Item = u64> {
        self.0.get(name).into_iter().flatten().map(|entry| entry.0)
    }

    /// Lets one snapshot pass.
    pub(crate) fn age(&mut self) {
        self.0.retain(|_, held| {
            held.iter_mut().for_each(|entry| entry.1 += 1);
            held.retain(|entry| entry.1 < HORIZON);
            !held.is_empty()
        });
    }

    pub(crate) fn record(&mut self, name: &str, id: u64) {
        let held = self.0.entry(name.into()).or_default();
        held.retain(|entry| entry.0 != id);
        held.push((id, 0));
    }

    /// Notes a member of a community that has just dispersed. An id that disperses again is
    /// remembered with both sets of members, which their ages tell apart.
    pub(crate) fn record_dispersed(&mut self, name: &str, id: u64) {
        self.0.entry(name.into()).or_default().push((id, 0));
    }

    /// Pairs each present community with the dispersed ones that it is alike. `label_of` gives a
    /// present node's community, and `size` the number of a community's present members.
    pub(crate) fn lookalikes(
        &self,
        label_of: impl Fn(&str) -> Option<u32>,
        size: impl Fn(u32) -> u32,
    ) -> Vec<Lookalike> {
        let (mut sizes, mut shared) = (BTreeMap::new(), BTreeMap::new());
        for (name, held) in &self.0 {
            let label = label_of(name);
            for &past in held {
                *sizes.entry(past).or_insert(0) += 1;
                label.iter().for_each(|&label| *shared.entry((label, past)).or_insert(0) += 1);
            }
        }
        let lookalike = |((label, past), count): ((u32, (u64, u32)), u32)| {
            let likeness = Likeness::of(count, size(label), sizes[&past]);
            likeness.is_close().then_some(Lookalike { label, id: past.0, likeness })
        };
        shared.into_iter().filter_map(lookalike).collect()
    }
}
