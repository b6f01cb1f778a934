use nashnet_graph::Cover;

use super::masses::Masses;
use super::{Kernel, Mass, Step, Tables, prefetch};
use crate::{Action, Explanation, Game, Potential};

/// With more labels than this their volumes leave the cache, and are fetched some turns ahead.
const UNCACHED: usize = 1 << 22;

/// The game in which each node holds one label, and may switch to a neighbour's or go alone.
#[derive(Clone, Copy, Debug)]
pub struct PartitionGame<'t> {
    pub(crate) tables: &'t Tables<'t>,
}

/// The state of a [`PartitionGame`].
#[derive(Clone, Debug)]
pub struct PartitionState {
    labels: Vec<u32>,
    volumes: Masses,
}

impl PartitionState {
    /// Each node's label.
    #[inline]
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// Each node's label.
    pub fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// Every label is below this. It is also the label that the next node to go alone takes.
    pub fn label_count(&self) -> usize {
        self.volumes.len()
    }

    /// The total mass of the nodes with a label.
    #[inline]
    pub fn volume(&self, label: u32) -> Mass {
        self.volumes.get(label)
    }

    /// The communities that have members, in the order of their labels.
    pub fn to_cover(&self) -> Cover {
        Cover::from_memberships(self.labels.iter().map(std::slice::from_ref))
    }
}

impl<'t> PartitionGame<'t> {
    /// The game of a gain on a graph.
    pub fn new(tables: &'t Tables<'t>) -> Self {
        Self { tables }
    }

    /// The state in which the nodes have these labels. It takes memory for every number up to the
    /// largest label. Panics unless there is one label for each node.
    pub fn state(&self, labels: Vec<u32>) -> PartitionState {
        let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
        self.state_below(labels, count)
    }

    pub(crate) fn state_below(&self, labels: Vec<u32>, count: usize) -> PartitionState {
        assert_eq!(labels.len(), self.tables.node_count(), "one label for each node");
        let mut volumes = self.tables.masses.zeros(count);
        (0..).zip(&labels).for_each(|(node, &label)| volumes.add(label, self.tables.mass(node)));
        PartitionState { labels, volumes }
    }

    /// A node's gain, and all its moves with their payoffs. A node without neighbours in its
    /// community or any mass beside it is alone already, and is not offered that move.
    pub fn explain(&self, state: &PartitionState, node: u32, kernel: &mut Kernel) -> Explanation {
        let moves = self.offers(state, node, kernel).into_iter();
        let moves = moves.map(|(step, payoff)| (step.action(), payoff)).collect();
        Explanation::new(node, self.utility(state, node), 0.0, moves)
    }

    fn offers(&self, state: &PartitionState, node: u32, kernel: &mut Kernel) -> Vec<(Step, f64)> {
        let (row, scale) = (self.tables.row(node), self.tables.scale());
        let own = state.labels[node as usize];
        let alone = state.volume(own) == row.mass()
            && row.neighbors().iter().all(|&other| state.labels[other as usize] != own);
        let steps = kernel.switches(row, own, |other| state.labels[other as usize]);
        let price = |step| scale.real(scale.payoff(step, row.mass(), |label| state.volume(label)));
        steps.skip(alone.into()).map(|step| (step, price(step))).collect()
    }

    fn gain(&self, state: &PartitionState, node: u32) -> i128 {
        let (row, scale) = (self.tables.row(node), self.tables.scale());
        let own = state.labels[node as usize];
        let inside = row.affinity_to(|other| state.labels[other as usize] == own);
        scale.reward(inside) - scale.crowding_within(row.mass(), state.volume(own))
    }
}

impl Game for PartitionGame<'_> {
    type State = PartitionState;
    type Move = Step;
    type Scratch = Kernel;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, state: &PartitionState) -> usize {
        state.labels.len()
    }

    fn utility(&self, state: &PartitionState, node: u32) -> f64 {
        self.tables.scale().real(self.gain(state, node))
    }

    fn best_move(&self, state: &PartitionState, node: u32, k: &mut Kernel) -> Option<(Step, f64)> {
        self.respond(state, node, &[], k).0
    }

    #[inline]
    fn apply(&self, state: &mut PartitionState, node: u32, step: &Step) {
        let to = match step.action() {
            Action::Alone(_) => state.label_count() as u32,
            action => action.joins().expect("a node keeps its one label"),
        };
        state.labels[node as usize] = to;
        state.volumes.transfer(step.action().leaves(), Some(to), self.tables.mass(node));
    }

    #[inline]
    fn affected(&self, _: &PartitionState, node: u32, _: &Step, wake: impl FnMut(u32)) {
        self.tables.neighbors(node).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.tables.is_hub(player)
    }

    fn moves(
        &self,
        state: &PartitionState,
        node: u32,
        kernel: &mut Kernel,
    ) -> Option<Vec<(Step, f64)>> {
        Some(self.offers(state, node, kernel))
    }

    fn always_ends(&self) -> bool {
        true
    }

    fn respond(
        &self,
        state: &PartitionState,
        node: u32,
        upcoming: &[u32],
        kernel: &mut Kernel,
    ) -> (Option<(Step, f64)>, u8) {
        let (labels, scale) = (&state.labels[..], self.tables.scale());
        self.tables.prefetch(upcoming, labels);
        if let Some(&next) = upcoming.get(1) {
            state.volumes.prefetch(labels[next as usize]);
            if state.volumes.len() > UNCACHED {
                self.tables.peek(next, |other| state.volumes.prefetch(labels[other as usize]));
            }
        }
        let (row, own) = (self.tables.row(node), labels[node as usize]);
        let (best, threshold) = if let Masses::Narrow(volumes) = &state.volumes {
            let volumes = &volumes[..];
            let label = |other| {
                let label = labels[other as usize];
                prefetch(volumes, label as usize);
                label
            };
            kernel.best_switch(scale, row, own, label, |label| [volumes[label as usize].into(); 2])
        } else {
            let label = |other| {
                let label = labels[other as usize];
                state.volumes.prefetch(label);
                label
            };
            kernel.best_switch(scale, row, own, label, |label| state.volume(label))
        };
        (best.map(|(step, payoff)| (step, scale.real(payoff))), threshold)
    }

    #[inline]
    fn anticipate(&self, state: &PartitionState, node: u32, step: &Step) {
        prefetch(&state.labels, node as usize);
        self.tables.masses.prefetch(node);
        if let Action::Switch { from, to } = step.action() {
            state.volumes.prefetch(from);
            state.volumes.prefetch(to);
        }
    }

    #[inline]
    fn recheck(
        &self,
        state: &PartitionState,
        node: u32,
        step: Step,
        _: &mut Kernel,
    ) -> Option<(Step, f64)> {
        let scale = self.tables.scale();
        let payoff = scale.payoff(step, self.tables.mass(node), |label| state.volume(label));
        (payoff > 0).then(|| (step, scale.real(payoff)))
    }
}

impl Potential for PartitionGame<'_> {
    fn potential(&self, state: &PartitionState) -> f64 {
        let gains = (0..state.labels.len() as u32).map(|node| self.gain(state, node));
        self.tables.scale().real(gains.sum()) / 2.0
    }
}
