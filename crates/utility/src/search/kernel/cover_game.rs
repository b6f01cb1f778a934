use nashnet_graph::Cover;

use super::hub::Sweep;
use super::label_sets::{Fees, MANY_LABELS};
use super::masses::Masses;
use super::{Kernel, Mass, Step, Tables, prefetch};
use crate::labels::LabelSets;
use crate::loss::CountLoss;
use crate::{Action, Explanation, Game, GameError, Loss, Potential};

/// The game in which each node holds a set of labels, and may join, leave or switch among its
/// neighbours' labels. It pays a loss that depends on how many it holds.
#[derive(Clone)]
pub struct CoverGame<'t> {
    pub(crate) tables: &'t Tables<'t>,
    loss: CountLoss<'t>,
    losses: Vec<i128>,
    alone: bool,
}

/// The state of a [`CoverGame`].
#[derive(Clone, Debug)]
pub struct CoverState {
    labels: LabelSets,
    volumes: Masses,
    sizes: Vec<u32>,
}

impl CoverState {
    /// A node's labels, in ascending order.
    #[inline]
    pub fn labels(&self, node: u32) -> &[u32] {
        self.labels.get(node)
    }

    /// The total mass of the nodes with a label.
    #[inline]
    pub fn volume(&self, label: u32) -> Mass {
        self.volumes.get(label)
    }

    /// The communities that have members, in the order of their labels.
    pub fn to_cover(&self) -> Cover {
        self.labels.to_cover()
    }
}

impl<'t> CoverGame<'t> {
    /// The game of a gain on a graph, with a loss that answers [`Loss::by_count`].
    pub fn new(tables: &'t Tables<'t>, loss: &'t dyn Loss) -> Result<Self, GameError> {
        let loss = CountLoss::new(loss)?;
        let losses = (1..=CountLoss::TABULATED).map(|count| tables.scale().loss(loss.of(count)));
        Ok(Self { tables, losses: losses.collect(), loss, alone: false })
    }

    /// Lets a node with one label leave it to be alone, as the shipped games do.
    #[must_use]
    pub fn may_go_alone(self) -> Self {
        Self { alone: true, ..self }
    }

    /// Starts from a cover, whose communities keep their numbers as labels. Any node that it leaves
    /// out is alone, and with no cover every node is. Panics if it is for another number of nodes.
    pub fn state(&self, start: Option<&Cover>) -> CoverState {
        let node_count = self.tables.node_count();
        assert!(start.is_none_or(|cover| cover.node_count() == node_count), "the graph's nodes");
        let labels = LabelSets::new(node_count, start);
        let mut volumes = self.tables.masses.zeros(labels.label_count() as usize);
        let mut sizes = vec![0; volumes.len()];
        for node in 0..node_count as u32 {
            for &label in labels.get(node) {
                volumes.add(label, self.tables.mass(node));
                sizes[label as usize] += 1;
            }
        }
        CoverState { labels, volumes, sizes }
    }

    /// A node's gain and loss, and all its moves with their payoffs.
    pub fn explain(&self, state: &CoverState, node: u32, kernel: &mut Kernel) -> Explanation {
        let moves = self.offers(state, node, kernel).into_iter();
        let moves = moves.map(|(step, payoff)| (step.action(), payoff)).collect();
        Explanation::new(
            node,
            self.gain(state, node),
            self.loss.of(state.labels(node).len()),
            moves,
        )
    }

    fn offers(&self, state: &CoverState, node: u32, kernel: &mut Kernel) -> Vec<(Step, f64)> {
        let (row, scale, own) = (self.tables.row(node), self.tables.scale(), state.labels(node));
        let (labels, volume) = (|other| state.labels(other), |label| state.volume(label));
        let mut moves = kernel.all_of_set(scale, row, own, labels, volume, self.fees(state, own));
        if self.loss.of(own.len() + 1) == f64::INFINITY || !self.may_join(state, own) {
            moves.retain(|(step, _)| step.action().leaves().is_some());
        }
        moves.into_iter().map(|(step, payoff)| (step, scale.real(payoff))).collect()
    }

    /// The node's loss as the kernel rounds it.
    fn paid(&self, state: &CoverState, node: u32) -> f64 {
        self.tables.scale().real(self.loss(state.labels(node).len()))
    }

    /// A step with its payoff, if it pays.
    #[inline]
    fn price(&self, state: &CoverState, node: u32, step: Step) -> Option<(Step, f64)> {
        let (scale, own) = (self.tables.scale(), state.labels(node));
        let fee = match step.action() {
            Action::Join(_) if !self.may_join(state, own) => return None,
            Action::Join(_) => self.loss(own.len() + 1) - self.loss(own.len()),
            Action::Leave(_) => self.loss(own.len() - 1) - self.loss(own.len()),
            Action::Switch { .. } | Action::Alone(_) => 0,
        };
        let payoff = scale.payoff(step, self.tables.mass(node), |label| state.volume(label)) - fee;
        (payoff > 0).then(|| (step, scale.real(payoff)))
    }

    #[inline(always)]
    fn may_join(&self, state: &CoverState, own: &[u32]) -> bool {
        !self.alone || state.labels.has_room(own.len())
    }

    #[inline(always)]
    fn fees(&self, state: &CoverState, own: &[u32]) -> Fees {
        let alone = self.alone && state.sizes[own[0] as usize] > 1;
        let most = own.len() + usize::from(self.may_join(state, own));
        let forbidden = || self.tables.scale().loss(f64::INFINITY);
        Fees::new(
            own.len(),
            |count| if count > most { forbidden() } else { self.loss(count) },
            alone,
        )
    }

    #[inline]
    fn loss(&self, count: usize) -> i128 {
        let beyond = || self.tables.scale().loss(self.loss.of(count));
        self.losses.get(count - 1).copied().unwrap_or_else(beyond)
    }

    fn gain(&self, state: &CoverState, node: u32) -> f64 {
        let (row, scale, own) = (self.tables.row(node), self.tables.scale(), state.labels(node));
        let shared = row.affinity_to(|other| {
            state.labels(other).iter().any(|label| own.binary_search(label).is_ok())
        });
        let crowding = |&label| scale.real(scale.crowding_within(row.mass(), state.volume(label)));
        scale.real(scale.reward(shared)) - own.iter().map(crowding).sum::<f64>()
    }
}

impl std::fmt::Debug for CoverGame<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CoverGame").field("tables", self.tables).finish_non_exhaustive()
    }
}

impl Game for CoverGame<'_> {
    type State = CoverState;
    type Move = Step;
    type Scratch = Kernel;

    const AFFECTS_NEIGHBORS: bool = true;

    fn players(&self, _: &CoverState) -> usize {
        self.tables.node_count()
    }

    fn utility(&self, state: &CoverState, node: u32) -> f64 {
        self.gain(state, node) - self.paid(state, node)
    }

    fn best_move(&self, state: &CoverState, node: u32, kernel: &mut Kernel) -> Option<(Step, f64)> {
        self.respond(state, node, &[], kernel).0
    }

    #[inline]
    fn apply(&self, state: &mut CoverState, node: u32, step: &Step) {
        let (from, to) = (step.action().leaves(), state.labels.taken(step.action()));
        state.volumes.transfer(from, to, self.tables.mass(node));
        state.sizes.resize(state.volumes.len(), 0);
        from.into_iter().for_each(|label| state.sizes[label as usize] -= 1);
        to.into_iter().for_each(|label| state.sizes[label as usize] += 1);
        state.labels.apply(node, step.action());
    }

    #[inline]
    fn affected(&self, state: &CoverState, node: u32, step: &Step, mut wake: impl FnMut(u32)) {
        // With several labels, one move may not be all that the node wants.
        if state.labels(node).len() > 1 || step.action().leaves().is_none() {
            wake(node);
        }
        self.tables.neighbors(node).iter().copied().for_each(wake);
    }

    fn is_hub(&self, player: u32) -> bool {
        self.tables.is_hub(player)
    }

    fn moves(
        &self,
        state: &CoverState,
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
        state: &CoverState,
        node: u32,
        upcoming: &[u32],
        kernel: &mut Kernel,
    ) -> (Option<(Step, f64)>, u8) {
        self.tables.prefetch(upcoming, state.labels.cells());
        if let Some(&next) = upcoming.get(1) {
            state.labels.prefetch(next);
            prefetch(&state.sizes, state.labels.cells()[next as usize] as usize);
            self.tables.peek(next, |other| state.labels.prefetch(other));
        }
        let (row, scale, own) = (self.tables.row(node), self.tables.scale(), state.labels(node));
        // Only the start of a long row has been prefetched, and the turn branches on every link.
        row.neighbors.iter().skip(64).for_each(|&other| state.labels.prefetch(other));
        let (sets, fees) = (state.labels.reader(), self.fees(state, own));
        let mass = |other| self.tables.mass(other);
        let (best, threshold) = if let Masses::Narrow(volumes) = &state.volumes {
            let volumes = &volumes[..];
            let labels = |other| {
                let labels = sets(other);
                prefetch(volumes, labels[0] as usize);
                prefetch(volumes, labels[labels.len() - 1] as usize);
                labels
            };
            let volume = |label| [volumes[label as usize].into(); 2];
            kernel.best_of_set(scale, row, own, (labels, mass), volume, fees)
        } else {
            kernel.best_of_set(scale, row, own, (sets, mass), |label| state.volume(label), fees)
        };
        (best.map(|(step, payoff)| (step, scale.real(payoff))), threshold)
    }

    #[inline]
    fn recheck(
        &self,
        state: &CoverState,
        node: u32,
        step: Step,
        _: &mut Kernel,
    ) -> Option<(Step, f64)> {
        self.price(state, node, step)
    }

    #[inline]
    fn anticipate(&self, state: &CoverState, node: u32, step: &Step) {
        prefetch(state.labels.cells(), node as usize);
        self.tables.masses.prefetch(node);
        for label in step.action().leaves().into_iter().chain(step.action().joins()) {
            state.volumes.prefetch(label);
            prefetch(&state.sizes, label as usize);
        }
    }

    #[inline]
    fn follow_up(
        &self,
        state: &mut CoverState,
        node: u32,
        mut made: impl FnMut(&CoverState, &Step, f64),
    ) {
        let held = state.labels(node).len();
        if held > MANY_LABELS || held > 1 && self.tables.is_hub(node) {
            let mut sweep =
                Sweep::new(self.tables.row(node), state.labels(node), state.labels.reader());
            while let Some((step, payoff)) =
                sweep.next(state.labels(node), |step| self.price(state, node, step))
            {
                self.apply(state, node, &step);
                made(state, &step, payoff);
            }
        }
    }
}

impl Potential for CoverGame<'_> {
    fn potential(&self, state: &CoverState) -> f64 {
        let share = |node| self.gain(state, node) / 2.0 - self.paid(state, node);
        (0..self.tables.node_count() as u32).map(share).sum()
    }
}
