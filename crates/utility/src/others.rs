use nashnet_graph::Graph;

use crate::Action;
use crate::kernel::TallyOf;
use crate::profile::Memberships;

/// The communities as one node sees them: without itself. A [`Gain`](crate::Gain) or a
/// [`Loss`](crate::Loss) prices any label set for that node against this view, so it never has to
/// take the node out first.
#[derive(Clone, Copy, Debug)]
pub struct Others<'a> {
    graph: &'a Graph,
    pub(crate) state: &'a Memberships,
    pub(crate) node: u32,
    /// The node's link weight to each label, if it has been tallied.
    weights: Option<&'a TallyOf<f64>>,
    shift: Option<&'a Shift<'a>>,
}

/// Nodes that are shown under another label than they hold. A group's move is priced member by
/// member, each seeing the earlier ones as moved, and the profile itself never changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift<'a> {
    /// Each node's group. Those moved are the viewing node's fellows with lower numbers.
    pub(crate) groups: &'a [u32],
    pub(crate) moved: &'a [u32],
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// The sums of their degrees, of their out-degrees, and of their links to the viewing node.
    pub(crate) volume: f64,
    pub(crate) outflow: f64,
    pub(crate) weight: f64,
}

impl Memberships {
    #[inline]
    pub(crate) fn others<'a>(&'a self, graph: &'a Graph, node: u32) -> Others<'a> {
        Others { graph, state: self, node, weights: None, shift: None }
    }
}

impl<'a> Others<'a> {
    /// The graph.
    #[inline]
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// The labels that a node holds now, in ascending order.
    #[inline]
    pub fn labels(&self, other: u32) -> &'a [u32] {
        match self.shift {
            Some(shift) if self.has_moved(shift, other) => std::slice::from_ref(&shift.to),
            _ => self.state.labels(other),
        }
    }

    /// Whether another node holds any of these labels.
    #[inline]
    pub fn shares(&self, other: u32, labels: &[u32]) -> bool {
        self.labels(other).iter().any(|label| labels.contains(label))
    }

    /// The weight of the node's links to the holders of a label. In a node's turn it takes constant
    /// time, because the links are summed by label once for all its moves.
    #[inline]
    pub fn weight_to(&self, label: u32) -> f64 {
        match self.weights {
            Some(weights) => weights.get(label) + self.shifted(label, |shift| shift.weight),
            None => self.sum_links(&[label]),
        }
    }

    /// The weight of the node's links to the holders of any of these labels, each link once. For
    /// one label it is [`weight_to`](Self::weight_to); for several it reads the links.
    #[inline]
    pub fn weight_to_any(&self, labels: &[u32]) -> f64 {
        if let &[label] = labels { self.weight_to(label) } else { self.sum_links(labels) }
    }

    /// The other nodes with a label, in ascending order.
    pub fn members(&self, label: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (view, mut held) = (*self, self.everyone(label));
        let mut came = self.shift.filter(|shift| shift.to == label).map_or(&[][..], |s| s.moved);
        let merged = std::iter::from_fn(move || {
            let next_came = came.first().is_some_and(|a| held.first().is_none_or(|b| a < b));
            if next_came { &mut came } else { &mut held }.split_off_first().copied()
        });
        let left = self.shift.filter(|shift| shift.from == label);
        merged.filter(move |&v| v != view.node && !left.is_some_and(|s| view.has_moved(s, v)))
    }

    /// How many other nodes have a label.
    #[inline]
    pub fn size(&self, label: u32) -> usize {
        let moved = self.shifted(label, |shift| shift.moved.len() as f64) as isize;
        self.everyone(label).len().wrapping_add_signed(moved) - usize::from(self.holds(label))
    }

    /// The sum of the degrees of the other nodes with a label.
    #[inline]
    pub fn volume(&self, label: u32) -> f64 {
        if self.size(label) == 0 {
            return 0.0;
        }
        let own = if self.holds(label) { self.graph().degree(self.node) } else { 0.0 };
        let volume = self.state.volumes.get(label as usize).unwrap_or(&0.0);
        volume - own + self.shifted(label, |shift| shift.volume)
    }

    /// The sums of the out-degrees and of the in-degrees of the other nodes with a label. In an
    /// undirected graph both are the [`volume`](Self::volume).
    #[inline]
    pub fn flow(&self, label: u32) -> [f64; 2] {
        let volume = self.volume(label);
        if volume == 0.0 || !self.graph().is_directed() {
            return [volume; 2];
        }
        let own = if self.holds(label) { self.graph().out_degree(self.node) } else { 0.0 };
        let outflow = self.state.outflows.get(label as usize).unwrap_or(&0.0);
        let out = outflow - own + self.shifted(label, |shift| shift.outflow);
        [out, volume - out]
    }

    /// Calls `price` on the label set that an action would leave the node with.
    #[inline]
    pub fn after<T>(&self, action: Action, price: impl FnOnce(&[u32]) -> T) -> T {
        let action = match action {
            Action::Alone(from) => Action::Switch { from, to: self.state.vacant() },
            action => action,
        };
        match (action, self.state.labels(self.node)) {
            (Action::Switch { from, to }, &[own]) if own == from => price(&[to]),
            _ => price(&self.state.labels.after(self.node, action)),
        }
    }

    /// The same view, with the node's links summed by label.
    #[inline]
    pub(crate) fn tallied(self, weights: &'a mut TallyOf<f64>) -> Self {
        let (labels, neighbors) = (self.state.labels.reader(), self.graph().neighbors(self.node));
        weights.reset(if self.state.labels.has_overlapped() {
            neighbors.iter().map(|&other| labels(other).len()).sum()
        } else {
            neighbors.len()
        });
        for (other, weight) in self.graph().links(self.node) {
            labels(other).iter().for_each(|&label| weights.add(label, weight));
        }
        Self { weights: Some(weights), ..self }
    }

    /// Every label that has members is below this.
    pub(crate) fn label_count(&self) -> u32 {
        self.state.members.len() as u32 + 1
    }

    /// The labels that were tallied, as the neighbours show them.
    pub(crate) fn near(&self) -> impl Iterator<Item = u32> {
        self.weights.into_iter().flat_map(|weights| weights.sums().map(|sum| sum.0))
    }

    #[inline]
    pub(crate) fn with_shift(self, shift: &'a Shift<'a>) -> Self {
        Self { shift: Some(shift), ..self }
    }

    fn sum_links(&self, labels: &[u32]) -> f64 {
        let shared = self.graph().links(self.node).filter(|link| self.shares(link.0, labels));
        shared.fold(0.0, |sum, link| sum + link.1)
    }

    #[inline]
    fn has_moved(&self, shift: &Shift, other: u32) -> bool {
        other < self.node && shift.groups[other as usize] == shift.groups[self.node as usize]
    }

    /// What the shift adds to one of a label's sums.
    #[inline]
    fn shifted(&self, label: u32, amount: impl Fn(&Shift) -> f64) -> f64 {
        match self.shift {
            Some(shift) if label == shift.to => amount(shift),
            Some(shift) if label == shift.from => -amount(shift),
            _ => 0.0,
        }
    }

    #[inline]
    fn everyone(&self, label: u32) -> &'a [u32] {
        self.state.members.get(label as usize).map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn holds(&self, label: u32) -> bool {
        self.state.labels(self.node).binary_search(&label).is_ok()
    }
}
