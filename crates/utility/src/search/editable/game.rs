use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::{SmallVec, smallvec};

use super::cells::EditableState;
use super::gain::LocalGain;
use super::graph::EditableGraph;
use crate::game::significant;
use crate::kernel::{Tally, prefetch};
use crate::search::summed::{Addend, DynObjective, NODES, SUMS, Switch};
use crate::{Game, Pairwise, Potential, pairwise};

/// The game in which each node of an [`EditableGraph`] holds one label, and may switch to a
/// neighbour's or go alone. Nothing in a turn depends on the size of the graph, and a move
/// wakes nobody.
pub struct EditableGame<'a> {
    pub(super) graph: &'a EditableGraph,
    pub(super) worth: &'a dyn DynObjective,
    term: Addend<'a>,
    links: Box<dyn Pairwise + 'a>,
    /// The players, unless they are all nodes.
    nodes: Option<&'a [u32]>,
    failed: &'a AtomicBool,
}

/// A change in worth, with the magnitude that its rounding error follows.
#[derive(Clone, Copy)]
struct Marginal {
    value: f64,
    size: f64,
}

impl Marginal {
    #[inline]
    fn minus(self, other: Self) -> f64 {
        significant(self.value - other.value, self.size + other.size)
    }
}

impl<'a> EditableGame<'a> {
    /// The game of a gain that was made for the graph as it is now.
    pub fn new(graph: &'a EditableGraph, gain: &'a LocalGain) -> Self {
        let (worth, term) = (&*gain.worth, gain.worth.addends()[0]);
        Self { graph, worth, term, links: worth.links(), nodes: None, failed: &gain.failed }
    }

    /// The game of these nodes alone, numbered as they are listed.
    pub fn among<'s>(&'s self, nodes: &'s [u32]) -> EditableGame<'s> {
        EditableGame { links: self.worth.links(), nodes: Some(nodes), ..*self }
    }

    #[inline]
    fn node(&self, player: u32) -> u32 {
        self.nodes.map_or(player, |nodes| nodes[player as usize])
    }

    /// The graph.
    pub fn graph(&self) -> &'a EditableGraph {
        self.graph
    }

    /// The state in which the nodes have these labels, all below `count`. It reads every link.
    pub fn state(&self, labels: Vec<u32>, count: usize) -> EditableState {
        let nodes = 0..labels.len() as u32;
        let upper = |node: u32| {
            let links = self.graph.links(node).filter(move |link| link.0 > node);
            links.map(move |(other, weight)| (other, self.affinity(node, other, weight)))
        };
        let mut totals = vec![0.0; SUMS + self.term.objective.width() + 1];
        for node in nodes.clone() {
            totals.iter_mut().zip(self.numbers(node)).for_each(|(sum, x)| *sum += x.abs());
            totals[0] += upper(node).map(|link| link.1.abs()).sum::<f64>();
        }
        let mut state = EditableState::new(labels, count, &totals, *self.graph.facts());
        for node in nodes {
            state.set_part(node, &self.numbers(node));
            upper(node).for_each(|(other, value)| state.set_affinity([node, other], 0.0, value));
        }
        state
    }

    /// Whether a state has the sums that this game needs.
    pub fn fits(&self, state: &EditableState) -> bool {
        state.units.sums.len() == self.term.objective.width()
    }

    /// Whether the gain has given a worth that is not finite. From then on no node moves.
    pub fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }

    /// Takes over the graph's facts after an edit.
    pub fn refresh_facts(&self, state: &mut EditableState) {
        state.units.graph = *self.graph.facts();
    }

    /// Brings a node's numbers up to date after its edges have changed.
    pub fn refresh_node(&self, state: &mut EditableState, node: u32) {
        state.set_part(node, &self.numbers(node));
    }

    /// Records that a link's weight has changed between these two values.
    pub fn refresh_link(&self, state: &mut EditableState, [a, b]: [u32; 2], w: [Option<f64>; 2]) {
        let [before, after] = w.map(|weight| weight.map_or(0.0, |w| self.affinity(a, b, w)));
        state.set_affinity([a, b], before, after);
    }

    fn numbers(&self, node: u32) -> SmallVec<[f64; 12]> {
        let (facts, width) = (self.graph.node_facts(node), self.term.objective.width());
        let mut cell = smallvec![0.0; SUMS + width + 1];
        (cell[NODES], cell[SUMS + width]) = (1.0, facts.degree);
        self.term.objective.numbers(&facts, &mut cell[SUMS..SUMS + width]);
        cell
    }

    #[inline]
    pub(super) fn affinity(&self, a: u32, b: u32, weight: f64) -> f64 {
        pairwise::affinity(&*self.links, a, b, weight)
    }

    /// Starts to load what the turns of the `upcoming` nodes will read.
    #[inline]
    pub fn prefetch(&self, state: &EditableState, upcoming: &[u32]) {
        self.graph.prefetch(upcoming);
        if let Some(&node) = upcoming.get(2) {
            state.prefetch(node);
            let neighbors = self.graph.neighbors(node).iter().take(64);
            neighbors.for_each(|&other| prefetch(&state.labels, other as usize));
        }
    }

    /// What a node adds to its community, and its moves with what it would add after each. Going alone
    /// comes first, then the labels of the earliest neighbours.
    #[inline]
    fn switches(
        &self,
        s: &EditableState,
        node: u32,
        tally: &mut Tally,
    ) -> (Marginal, impl Iterator<Item = (Switch, Marginal)>) {
        let (links, from, mut inside) = (self.graph.links(node), s.labels[node as usize], 0);
        tally.reset(links.len());
        for (other, weight) in links {
            let affinity = s.round(self.affinity(node, other, weight));
            match s.labels[other as usize] {
                label if label == from => inside += affinity,
                label => tally.add(label, affinity),
            }
        }
        let alone = (s.size(from) > 1).then_some((None, 0));
        let targets = alone.into_iter().chain(tally.sums().map(|sum| (Some(sum.0), sum.1)));
        let offer = move |(to, links)| {
            (Switch { from, to, links: [inside, links] }, self.marginal(s, node, to, [1, links]))
        };
        (self.marginal(s, node, Some(from), [-1, inside]), targets.map(offer))
    }

    /// What a node adds to a community's worth by joining it or, if `sign` is −1, by staying in it.
    /// With no label it is the node's worth alone.
    #[inline]
    fn marginal(&self, s: &EditableState, node: u32, label: Option<u32>, by: [i64; 2]) -> Marginal {
        let (part, [sign, links]) = (s.part(node), by);
        let (with, without) = match label.map(|label| s.cell(label)) {
            Some(cell) => (
                self.term.of(&s.units, cell, sign, part, sign * links),
                self.term.of(&s.units, cell, 0, part, 0),
            ),
            None => (self.term.of(&s.units, part, 0, part, 0), 0.0),
        };
        let value = sign as f64 * (with - without);
        // Large communities have large worths, so only a few of their last digits count as error.
        Marginal { value, size: value.abs() + 1e-4 * without.abs() }
    }

    /// A node's best move and its payoff, of any sign, unless it has no move. Among equal payoffs
    /// going alone comes first, then the label of the earliest neighbour.
    pub fn best(&self, s: &EditableState, node: u32, tally: &mut Tally) -> Option<(Switch, f64)> {
        let (stay, switches) = self.switches(s, node, tally);
        let mut check = stay.value;
        let switches = switches.inspect(|offer| check += offer.1.value);
        let best =
            switches.reduce(|best, next| if next.1.minus(best.1) > 0.0 { next } else { best });
        if !check.is_finite() {
            self.failed.store(true, Ordering::Relaxed);
        }
        best.filter(|_| !self.has_failed()).map(|(step, rise)| (step, rise.minus(stay)))
    }

    /// What a move found earlier would pay now if the node's links and its neighbours' labels were
    /// as then. There is no answer once the node has moved.
    pub fn reprice(&self, state: &EditableState, node: u32, step: Switch) -> Option<f64> {
        let is_open = |label: u32| label != step.from && state.size(label) > 0;
        (state.labels[node as usize] == step.from && step.to.is_none_or(is_open)).then(|| {
            let stay = self.marginal(state, node, Some(step.from), [-1, step.links[0]]);
            self.marginal(state, node, step.to, [1, step.links[1]]).value - stay.value
        })
    }

    /// Each other label among a node's neighbours, with what the node would be paid in it.
    pub fn offers(&self, state: &EditableState, node: u32, tally: &mut Tally) -> Vec<(u32, f64)> {
        let alone = self.marginal(state, node, None, [1, 0]);
        let paid = |(step, rise): (Switch, Marginal)| Some((step.to?, rise.minus(alone)));
        self.switches(state, node, tally).1.filter_map(paid).collect()
    }

    /// Moves a node to a label, or to a new one, whatever that pays. Returns the label.
    pub fn put(&self, state: &mut EditableState, node: u32, to: Option<u32>) -> u32 {
        let from = state.labels[node as usize];
        if to == Some(from) {
            return from;
        }
        let links = [Some(from), to].map(|label| self.affinity_to(state, node, label));
        state.shift(node, to, links)
    }

    fn affinity_to(&self, state: &EditableState, node: u32, label: Option<u32>) -> i64 {
        let links = self.graph.links(node).filter(|l| Some(state.labels[l.0 as usize]) == label);
        links.map(|(other, weight)| state.round(self.affinity(node, other, weight))).sum()
    }
}

impl Game for EditableGame<'_> {
    type State = EditableState;
    type Move = Switch;
    type Scratch = Tally;

    fn players(&self, state: &EditableState) -> usize {
        self.nodes.map_or(state.labels.len(), <[u32]>::len)
    }

    fn utility(&self, state: &EditableState, player: u32) -> f64 {
        let stay = self.switches(state, self.node(player), &mut Tally::default()).0;
        stay.value - self.marginal(state, self.node(player), None, [1, 0]).value
    }

    fn best_move(&self, s: &EditableState, player: u32, t: &mut Tally) -> Option<(Switch, f64)> {
        self.best(s, self.node(player), t).filter(|best| best.1 > 0.0)
    }

    fn apply(&self, state: &mut EditableState, player: u32, step: &Switch) {
        state.shift(self.node(player), step.to, step.links);
    }

    fn moves(&self, s: &EditableState, player: u32, t: &mut Tally) -> Option<Vec<(Switch, f64)>> {
        let (stay, switches) = self.switches(s, self.node(player), t);
        Some(switches.map(|(step, rise)| (step, rise.minus(stay))).collect())
    }

    fn always_ends(&self) -> bool {
        true
    }
}

impl Potential for EditableGame<'_> {
    fn potential(&self, state: &EditableState) -> f64 {
        let cells = (0..state.label_count() as u32).map(|label| state.cell(label));
        cells.map(|cell| self.term.of(&state.units, cell, 0, cell, 0)).sum()
    }
}
