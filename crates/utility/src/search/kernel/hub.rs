//! The turn of a node with many labels, which may want to take or give up thousands.

use super::{Row, Step};
use crate::Action;

/// A switch is tried from at most this many of the labels whose links it would keep.
const SOURCES: usize = 4;

/// One of the node's links: its affinity, how many labels the two ends share, and the exclusive or
/// of those labels, which is the label itself if there is one.
#[derive(Clone, Copy, Default)]
struct Link {
    affinity: i64,
    shared: u32,
    only: u32,
}

/// The node's links, and (label, link) for each label of each neighbour, in ascending order.
struct Around {
    links: Vec<Link>,
    holders: Vec<(u32, u32)>,
}

impl Around {
    fn holders(&self, label: u32) -> &[(u32, u32)] {
        let onward = &self.holders[self.holders.partition_point(|holder| holder.0 < label)..];
        &onward[..onward.partition_point(|holder| holder.0 == label)]
    }

    fn links(&self, label: u32) -> impl Iterator<Item = Link> + Clone {
        self.holders(label).iter().map(|holder| self.links[holder.1 as usize])
    }

    /// The affinity to a label's holders with whom the node shares this many labels.
    fn affinity(&self, label: u32, shared: u32) -> i64 {
        self.links(label).filter(|link| link.shared == shared).map(|link| link.affinity).sum()
    }

    /// Records that the node has taken a label, or with a negative sign given it up.
    fn count(&mut self, label: u32, sign: i32) {
        let start = self.holders.partition_point(|holder| holder.0 < label);
        for holder in self.holders[start..].iter().take_while(|holder| holder.0 == label) {
            let link = &mut self.links[holder.1 as usize];
            (link.shared, link.only) = (link.shared.wrapping_add_signed(sign), link.only ^ label);
        }
    }

    /// The moves that take a label: joining, and switches that keep some links.
    fn takers(&self, to: u32) -> impl Iterator<Item = Step> {
        let (won, kept) = (self.affinity(to, 0), self.links(to).filter(|link| link.shared == 1));
        let switches = kept.clone().take(SOURCES).map(move |Link { only: from, .. }| {
            let kept: i64 = kept.clone().filter(|l| l.only == from).map(|l| l.affinity).sum();
            Step::new(Action::Switch { from, to }, won + kept - self.affinity(from, 1))
        });
        std::iter::once(Step::new(Action::Join(to), won)).chain(switches)
    }
}

/// One pass through the labels that a node or its neighbours hold, in which it makes each move that
/// pays. That takes about as long as finding the one best move.
pub(super) struct Sweep {
    around: Around,
    labels: std::vec::IntoIter<u32>,
}

impl Sweep {
    #[inline(never)]
    pub(super) fn new<'l>(row: Row, own: &[u32], labels: impl Fn(u32) -> &'l [u32]) -> Self {
        let mut around = Around { links: Vec::new(), holders: Vec::new() };
        row.for_each(|other, affinity| {
            let link = around.links.len() as u32;
            around.holders.extend(labels(other).iter().map(|&label| (label, link)));
            around.links.push(Link { affinity, ..Link::default() });
        });
        around.holders.sort_unstable();
        own.iter().for_each(|&label| around.count(label, 1));
        let mut labels: Vec<u32> = around.holders.iter().map(|holder| holder.0).collect();
        labels.extend(own);
        labels.sort();
        labels.dedup();
        Self { around, labels: labels.into_iter() }
    }

    /// The next move that `price` says pays. It must be made.
    #[inline(never)]
    pub(super) fn next(
        &mut self,
        own: &[u32],
        price: impl Fn(Step) -> Option<(Step, f64)>,
    ) -> Option<(Step, f64)> {
        let around = &mut self.around;
        let best = self.labels.find_map(|label| {
            if own.binary_search(&label).is_err() {
                return around
                    .takers(label)
                    .filter_map(&price)
                    .reduce(|a, b| if b.1 > a.1 { b } else { a });
            }
            let leave = Step::new(Action::Leave(label), -around.affinity(label, 1));
            Some(leave).filter(|_| own.len() > 1).and_then(&price)
        })?;
        best.0.action().leaves().into_iter().for_each(|label| around.count(label, -1));
        best.0.action().joins().into_iter().for_each(|label| around.count(label, 1));
        Some(best)
    }
}
