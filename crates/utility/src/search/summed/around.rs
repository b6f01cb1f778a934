//! A node's links, sorted by the labels of its neighbours.

use std::ops::Range;

use super::units::{Units, share};
use super::view::{Player, View};
use crate::kernel::{LabelSets, TallyOf};
use crate::objective::Overlap;

/// The node's links to the holders of one label, counted as if the two ends shared no other.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Near {
    pub(super) label: u32,
    /// Their number, unless the label is the node's own.
    pub(super) count: u32,
    pub(super) affinity: i64,
    /// The sum of affinity times the neighbour's dilution.
    pub(super) dilution: f64,
    /// Where the chain of those links ends whose ends do share another label.
    last: u32,
}

/// A link to a neighbour with several labels, some of them the node's own.
#[derive(Clone, Debug)]
struct Divided {
    affinity: i64,
    /// The neighbour's dilution.
    dilution: f64,
    /// Where the places of the shared labels are listed.
    shared: Range<usize>,
}

/// The links that lie inside a community: their affinity, and their terms of dilution but for the
/// node's own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Covered {
    pub(super) affinity: i64,
    dilution: f64,
}

impl Covered {
    /// The links' terms in the potential, in integers of affinity, if the node holds `count` labels.
    #[inline]
    pub(super) fn value(self, overlap: &Overlap, count: usize) -> f64 {
        self.dilution - self.affinity as f64 * overlap.dilution(count)
    }

    #[inline]
    fn add(&mut self, sign: i64, near: &Near) {
        self.affinity += sign * near.affinity;
        self.dilution -= sign as f64 * near.dilution;
    }
}

/// How a move changes the inner affinity of the communities that the node keeps.
#[derive(Debug, Default)]
pub(super) struct Shifts {
    /// By place. Whoever reads one sets it back to zero.
    pub(super) inner: Vec<i64>,
    /// The places that may have changed, some more than once.
    pub(super) touched: Vec<usize>,
}

/// The labels around a node. Each has a *place*, and its own come first.
#[derive(Debug, Default)]
pub(super) struct Around {
    numbers: TallyOf<u32>,
    pub(super) near: Vec<Near>,
    /// The inner affinity that the node brings to each of its communities.
    pub(super) inner: Vec<i64>,
    pub(super) covered: Covered,
    divided: Vec<Divided>,
    places: Vec<usize>,
    /// A divided link and the entry before it. The first entry is none.
    chains: Vec<(u32, u32)>,
    /// (label, affinity) for the neighbours with one label, and (neighbour, affinity) for the rest.
    links: [Vec<(u32, i64)>; 2],
    met: Vec<usize>,
}

impl Around {
    /// Reads a node's links.
    pub(super) fn gather(&mut self, state: &impl View, player: Player, overlap: &Overlap) {
        let Self { numbers, near, inner, covered, divided, places, chains, links, met } = self;
        let (sets, own, degree) = (state.labels(), player.held.len(), player.row.neighbors().len());
        let [single, several] = links.each_mut().map(|links| {
            links.resize(links.len().max(degree), (0, 0));
            &mut links[..]
        });
        let (cells, mut lens, mut inside) = (sets.cells(), [0; 2], 0);
        player.row.for_each(|other, affinity| {
            let cell = cells[other as usize];
            let (is_single, is_own) = (LabelSets::is_label(cell), cell == player.held[0]);
            (single[lens[0]], several[lens[1]]) = ((cell, affinity), (other, affinity));
            // Most links stay in the node's first community, and are summed without the table.
            inside += affinity & -i64::from(is_single & is_own);
            lens[0] += usize::from(is_single & !is_own);
            lens[1] += usize::from(!is_single);
        });
        let (single, several) = (&single[..lens[0]], &several[..lens[1]]);
        let more: usize = several.iter().map(|link| sets.get(link.0).len()).sum();
        let most = own + single.len() + more;
        numbers.reset(most + 1);
        near.clear();
        near.resize(most, Near::default());
        player.held.iter().for_each(|&label| near[numbers.number(label)].label = label);
        near[0].affinity = inside;
        for &(label, affinity) in single {
            let near = &mut near[numbers.number(label)];
            (near.label, near.count) = (label, near.count + 1);
            near.affinity += affinity;
        }

        *covered = Covered::default();
        inner.clear();
        inner.resize(own, 0);
        divided.clear();
        for list in [&mut *places, &mut *met] {
            list.resize(list.len().max(more), 0);
        }
        chains.resize(chains.len().max(more + 2), (0, 0));
        let (mut listed, mut chained) = (0, 1);
        for &(other, affinity) in several {
            let (theirs, start) = (sets.get(other), listed);
            let (met, dilution) = (&mut met[..theirs.len()], overlap.dilution(theirs.len()));
            for (place, &label) in met.iter_mut().zip(theirs) {
                *place = numbers.number(label);
                let near = &mut near[*place];
                (near.label, near.count) = (label, near.count + 1);
                near.affinity += affinity;
                near.dilution += affinity as f64 * dilution;
                places[listed] = *place;
                listed += usize::from(*place < own);
            }
            let shared = listed - start;
            if shared == 0 {
                continue;
            }
            for &place in &*met {
                let is_divided = place >= own || shared > 1;
                chains[chained] = (divided.len() as u32, near[place].last);
                near[place].last = if is_divided { chained as u32 } else { near[place].last };
                chained += usize::from(is_divided);
            }
            divided.push(Divided { affinity, dilution, shared: start..listed });
            if shared > 1 {
                let excess = Units::FINER * affinity - share(affinity, shared);
                places[start..listed].iter().for_each(|&place| inner[place] -= excess);
                let repeats = (shared - 1) as f64 * dilution;
                covered.affinity -= (shared - 1) as i64 * affinity;
                covered.dilution += affinity as f64 * (overlap.dilution(shared) + repeats);
            }
        }
        near.truncate(numbers.sums().len());
        near.iter().for_each(|near| state.prefetch(near.label));
        for (inner, near) in inner.iter_mut().zip(&*near) {
            *inner += Units::FINER * near.affinity;
            covered.add(1, near);
        }
    }

    /// Replaces the links by an affinity to each label, given whether the node holds it.
    pub(super) fn replace_links(&mut self, affinity: impl Fn(u32, bool) -> i64) {
        for (place, near) in self.near.iter_mut().enumerate() {
            (near.affinity, near.last) = (affinity(near.label, place < self.inner.len()), 0);
        }
        self.inner
            .iter_mut()
            .zip(&self.near)
            .for_each(|(own, near)| *own = Units::FINER * near.affinity);
    }

    /// A label's place, if the node or a neighbour holds it.
    pub(super) fn place(&self, label: u32) -> Option<usize> {
        let place = self.numbers.get(label) as usize;
        (self.near[place].label == label).then_some(place)
    }

    /// The covered links after the node has left the label at one place and taken that at another,
    /// and the inner affinity that it brings to the second.
    #[inline(always)]
    pub(super) fn after(
        &self,
        [left, taken]: [Option<usize>; 2],
        overlap: &Overlap,
        shifts: &mut Shifts,
    ) -> (Covered, i64) {
        let (mut covered, mut inner) = (self.covered, 0);
        // A link is divided among `fewer + 1` communities in place of `fewer`, or the reverse.
        let mut divide = |link: &Divided, fewer: usize, sign: i64, covered: &mut Covered| {
            let change = sign * (share(link.affinity, fewer + 1) - share(link.affinity, fewer));
            for &place in &self.places[link.shared.clone()] {
                shifts.inner[place] += change;
                shifts.touched.push(place);
            }
            let terms = overlap.dilution(fewer + 1) - overlap.dilution(fewer) + link.dilution;
            covered.affinity -= sign * link.affinity;
            covered.dilution += (sign * link.affinity) as f64 * terms;
        };
        if let Some(left) = left {
            covered.add(-1, &self.near[left]);
            for link in self.chain(left) {
                divide(link, link.shared.len() - 1, -1, &mut covered);
            }
        }
        let Some(taken) = taken else { return (covered, inner) };
        covered.add(1, &self.near[taken]);
        inner = Units::FINER * self.near[taken].affinity;
        if self.inner.len() > usize::from(left.is_some()) {
            for link in self.chain(taken) {
                let shared = &self.places[link.shared.clone()];
                let kept = shared.len() - usize::from(left.is_some_and(|p| shared.contains(&p)));
                if kept > 0 {
                    divide(link, kept, 1, &mut covered);
                    inner += share(link.affinity, kept + 1) - Units::FINER * link.affinity;
                }
            }
        }
        (covered, inner)
    }

    #[inline(always)]
    fn chain(&self, place: usize) -> impl Iterator<Item = &Divided> {
        let mut entry = self.near[place].last;
        std::iter::from_fn(move || {
            let (link, earlier) = (entry != 0).then(|| self.chains[entry as usize])?;
            entry = earlier;
            Some(&self.divided[link as usize])
        })
    }
}
