use std::collections::BTreeMap;
use std::sync::Arc;

use nashnet_graph::Graph;

use super::rows::Rows;
use crate::{GraphFacts, NodeFacts};

/// A [`Graph`] whose edges can be changed, each in time linear in the degrees of its ends. It has
/// neither names nor sides.
#[derive(Clone, Debug)]
pub struct EditableGraph {
    links: Rows,
    /// The edited self-loops and, if the graph is directed, the edited arcs.
    arcs: BTreeMap<[u32; 2], Option<f64>>,
    facts: GraphFacts,
}

impl EditableGraph {
    /// Shares the graph, and copies nothing of it.
    pub fn new(base: Arc<Graph>) -> Self {
        Self { facts: GraphFacts::of(&base), links: Rows::new(base), arcs: BTreeMap::new() }
    }

    /// The graph before any edit.
    #[inline]
    pub fn base(&self) -> &Arc<Graph> {
        &self.links.base
    }

    /// Whether edges have a direction.
    #[inline]
    pub fn is_directed(&self) -> bool {
        self.base().is_directed()
    }

    /// The counts and total weights as they are now.
    #[inline]
    pub fn facts(&self) -> &GraphFacts {
        &self.facts
    }

    /// Adds nodes without edges, up to this number in all.
    pub fn resize(&mut self, node_count: usize) {
        self.links.resize(node_count);
        self.facts.node_count = node_count;
    }

    /// Goes back to earlier facts once every edit since is undone, which undoes their rounding too.
    pub fn restore(&mut self, facts: GraphFacts) {
        self.links.resize(facts.node_count);
        self.facts = facts;
    }

    /// As [`Graph::neighbors`].
    #[inline]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        self.links.get(node).0
    }

    /// As [`Graph::links`].
    #[inline]
    pub fn links(&self, node: u32) -> impl ExactSizeIterator<Item = (u32, f64)> {
        let (neighbors, weights) = self.links.get(node);
        let weight = move |place: usize| weights.map_or(1.0, |weights| weights[place]);
        neighbors.iter().enumerate().map(move |(place, &other)| (other, weight(place)))
    }

    /// The weight between two different nodes, both ways added. Any numbers may be asked about.
    pub fn link(&self, from: u32, to: u32) -> Option<f64> {
        let (neighbors, weights) =
            ((from as usize) < self.links.len()).then(|| self.links.get(from))?;
        neighbors.binary_search(&to).ok().map(|place| weights.map_or(1.0, |all| all[place]))
    }

    /// As [`Graph::weight`]. Any numbers may be asked about.
    pub fn weight(&self, from: u32, to: u32) -> Option<f64> {
        if from != to && !self.is_directed() {
            return self.link(from, to);
        }
        let known = (from.max(to) as usize) < self.base().node_count();
        let unedited = || known.then(|| self.base().weight(from, to)).flatten();
        self.arcs.get(&[from, to]).copied().unwrap_or_else(unedited)
    }

    /// As [`Graph::edges`].
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        (0..self.links.len() as u32).flat_map(move |from| {
            let others =
                self.links(from).filter_map(move |(to, weight)| match self.is_directed() {
                    true => Some((from, to, self.weight(from, to)?)),
                    false => (from < to).then_some((from, to, weight)),
                });
            self.weight(from, from).map(|weight| (from, from, weight)).into_iter().chain(others)
        })
    }

    /// A node's facts. They depend only on its edges, not on the edits that led to them.
    pub fn node_facts(&self, node: u32) -> NodeFacts {
        let parts = |weight: f64| [weight.abs(), (-weight).max(0.0)];
        let add = |sum: [f64; 2], part: [f64; 2]| [sum[0] + part[0], sum[1] + part[1]];
        let self_loop = self.weight(node, node).unwrap_or(0.0);
        let own = parts(self_loop);
        if !self.is_directed() {
            let [degree, negative_degree] = match self.links.get(node) {
                (_, Some(weights)) => weights.iter().copied().map(parts).fold(add(own, own), add),
                (neighbors, None) => add(add(own, own), [neighbors.len() as f64, 0.0]),
            };
            return NodeFacts { node, degree, negative_degree, self_loop, ..NodeFacts::default() };
        }
        let sum = |arc: &dyn Fn(u32) -> Option<f64>| {
            self.neighbors(node).iter().filter_map(|&other| arc(other)).map(parts).fold(own, add)
        };
        let (out, into) = (sum(&|to| self.weight(node, to)), sum(&|from| self.weight(from, node)));
        let [degree, negative_degree] = add(out, into);
        let negative_flow = (self.facts.negative_weight > 0.0).then_some([out[1], into[1]]);
        let flow = Some([out[0], into[0]]);
        NodeFacts { node, degree, negative_degree, flow, negative_flow, self_loop, side: None }
    }

    /// Sets an edge's weight or removes the edge, and returns the weight that it had.
    pub fn set(&mut self, from: u32, to: u32, weight: Option<f64>) -> Option<f64> {
        let (before, mut link) = (self.weight(from, to), weight);
        if from == to || self.is_directed() {
            self.arcs.insert([from, to], weight);
            link = weight.into_iter().chain(self.weight(to, from)).reduce(|a, b| a + b);
        }
        if from != to {
            self.links.set(from, to, link);
            self.links.set(to, from, link);
        }
        let ([old, new], facts) = ([before, weight].map(|w| w.unwrap_or(0.0)), &mut self.facts);
        facts.edge_count += usize::from(weight.is_some());
        facts.edge_count -= usize::from(before.is_some());
        facts.total_weight = (facts.total_weight + (new.abs() - old.abs())).max(0.0);
        facts.negative_weight = (facts.negative_weight + (old.min(0.0) - new.min(0.0))).max(0.0);
        before
    }

    /// Starts to load the rows of the nodes that a loop will read next. Call it in each pass.
    #[inline]
    pub fn prefetch(&self, upcoming: &[u32]) {
        self.links.prefetch(upcoming);
    }
}
