use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::csr::Csr;
use crate::names::Names;
use crate::{Graph, GraphError, Side};

/// The fewest edges among which repeats are merged before the graph is built.
const MERGE_FROM: usize = 1 << 20;

/// Collects nodes and edges, then builds a [`Graph`].
///
/// Nodes are numbered in the order in which they are first named. Repeated edges add their
/// weights. The graph is bipartite if its nodes are given sides.
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder {
    names: Names,
    directed: bool,
    signed: bool,
    /// Whether a negative weight has been added.
    negative: bool,
    edges: Vec<[u32; 2]>,
    /// Empty while every weight is 1.
    weights: Vec<f64>,
    loops: Vec<(u32, f64)>,
    /// How many repeats were merged into `edges`, and into `loops`.
    merged: [usize; 2],
    sides: Vec<Option<Side>>,
}

impl GraphBuilder {
    /// An undirected graph with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// An undirected graph with `node_count` nodes, each named by its number.
    pub fn with_nodes(node_count: usize) -> Result<Self, GraphError> {
        if node_count > crate::error::MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        let mut builder = Self::new();
        for number in 0..node_count as u64 {
            builder.add_numbered_node(number)?;
        }
        Ok(builder)
    }

    /// The nodes, sides and direction of a graph, with no edges. Negative weights are allowed.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn like(graph: &Graph) -> Self {
        let sided = if graph.is_bipartite() { graph.nodes() } else { 0..0 };
        let (names, sides) = (graph.names().clone(), sided.map(|node| graph.side(node)).collect());
        Self { names, sides, directed: graph.is_directed(), signed: true, ..Self::default() }
    }

    /// Whether edges, those already added included, run from their first node to their second.
    #[must_use]
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }

    /// Whether edges added from now on may have negative weights, as between enemies or
    /// anticorrelated variables.
    ///
    /// ```
    /// let mut builder = nashnet_graph::GraphBuilder::new().signed(true);
    /// builder.add_named_edge("Athens", "Sparta", -2.0)?;
    /// builder.add_named_edge("Athens", "Plataea", 1.0)?;
    /// let graph = builder.build()?;
    /// assert_eq!((graph.degree(0), graph.negative_degree(0)), (3.0, 2.0));
    /// # Ok::<(), nashnet_graph::GraphError>(())
    /// ```
    #[must_use]
    pub fn signed(mut self, signed: bool) -> Self {
        self.signed = signed;
        self
    }

    /// The node with this name, which is added if it is new. Any string is a name.
    pub fn add_node(&mut self, name: &str) -> Result<u32, GraphError> {
        self.names.intern(name)
    }

    /// The same as [`add_node`](Self::add_node) with the number's decimal digits, but faster.
    #[inline]
    pub fn add_numbered_node(&mut self, name: u64) -> Result<u32, GraphError> {
        self.names.intern_number(name)
    }

    /// [`add_numbered_node`](Self::add_numbered_node) for each name in turn. On a large graph it is
    /// faster, since the lookups wait for memory together.
    pub fn add_numbered_nodes(&mut self, names: &[u64]) -> Result<Vec<u32>, GraphError> {
        let mut nodes: Vec<u32> = names.iter().map(|&name| self.names.direct(name)).collect();
        for (node, &name) in nodes.iter_mut().zip(names) {
            *node = node.checked_sub(1).map_or_else(|| self.names.intern_rare(name), Ok)?;
        }
        Ok(nodes)
    }

    /// The node with this name, if it has been added.
    pub fn node(&self, name: &str) -> Option<u32> {
        self.names.find(name)
    }

    /// Puts a node on one side of a bipartite graph. Every node then needs a side.
    pub fn set_side(&mut self, node: u32, side: Side) -> Result<(), GraphError> {
        self.check_node(node)?;
        self.sides.resize(self.names.len(), None);
        if *self.sides[node as usize].get_or_insert(side) != side {
            return Err(GraphError::BothSides { node: self.name(node) });
        }
        Ok(())
    }

    /// Adds an edge between two existing nodes. The weight must be finite, and not negative unless
    /// the graph is [`signed`](Self::signed).
    #[inline]
    pub fn add_edge(&mut self, from: u32, to: u32, weight: f64) -> Result<(), GraphError> {
        self.check_node(from.max(to))?;
        if !(0.0..f64::INFINITY).contains(&weight) {
            if !(self.signed && weight.is_finite()) {
                return Err(GraphError::Weight {
                    from: self.name(from),
                    to: self.name(to),
                    weight,
                });
            }
            self.negative = true;
        }
        if from == to {
            if self.loops.len() == self.loops.capacity() {
                self.merge_loops();
            }
            self.loops.push((from, weight));
            return Ok(());
        }
        if self.edges.len() == self.edges.capacity() {
            self.merge_edges();
        }
        if weight != 1.0 || !self.weights.is_empty() {
            self.weights.resize(self.edges.len(), 1.0);
            self.weights.push(weight);
        }
        self.edges.push([from, to]);
        Ok(())
    }

    /// Keeps memory in proportion to the different edges, where a sample shows many repeats.
    #[cold]
    fn merge_edges(&mut self) {
        let count = self.edges.len();
        if count < MERGE_FROM {
            return;
        }
        // One edge from each stretch. If each comes r times, about 32 (r - 1) of these are repeats.
        let stretch = count.isqrt() / 8;
        let pick = |(part, edges): (usize, &[[u32; 2]])| {
            edges[((part as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
                % edges.len()]
        };
        let different: BTreeSet<_> = self.edges.chunks(stretch).enumerate().map(pick).collect();
        if different.len() + 64 > count / stretch {
            return;
        }
        let arcs = self.arcs();
        (self.edges, self.weights) = (Vec::with_capacity(2 * arcs.targets.len()), Vec::new());
        for from in 0..self.names.len() as u32 {
            for (to, weight) in arcs.row(from) {
                self.edges.push([from, to]);
                self.weights.push(weight);
            }
        }
        self.merged[0] += count - self.edges.len();
    }

    #[cold]
    fn merge_loops(&mut self) {
        let count = self.loops.len();
        if count >= MERGE_FROM.max(2 * self.names.len()) {
            self.loops = self.summed_loops();
            self.merged[1] += count - self.loops.len();
        }
    }

    fn summed_loops(&self) -> Vec<(u32, f64)> {
        let mut loops = BTreeMap::new();
        for &(node, weight) in &self.loops {
            *loops.entry(node).or_insert(0.0) += weight;
        }
        loops.into_iter().collect()
    }

    /// Adds an edge, and its nodes if they are new.
    pub fn add_named_edge(&mut self, from: &str, to: &str, weight: f64) -> Result<(), GraphError> {
        let (from, to) = (self.add_node(from)?, self.add_node(to)?);
        self.add_edge(from, to, weight)
    }

    /// The number of nodes so far.
    pub fn node_count(&self) -> usize {
        self.names.len()
    }

    /// The number of edges so far, counting every repeat.
    pub fn edge_count(&self) -> usize {
        self.edges.len() + self.loops.len() + self.merged[0] + self.merged[1]
    }

    /// If the graph is undirected and every pair was added in both directions with equal weight,
    /// keeps one direction of each and returns true. Many published edge lists are written so.
    pub fn fold_mirrored(&mut self) -> bool {
        let Some(&[first, _]) = self.edges.first().filter(|_| !self.directed) else { return false };
        // One quick pass rules most lists out: a mirrored one has the same arcs into a node as out.
        let (mut leaving, mut entering) = (BTreeSet::new(), BTreeSet::new());
        for &[from, to] in &self.edges {
            if from == first {
                leaving.insert(to);
            } else if to == first {
                entering.insert(from);
            }
        }
        if leaving != entering {
            return false;
        }
        let forward = self.edges.iter().filter(|edge| edge[0] < edge[1]).count();
        if forward == 0 || forward == self.edges.len() {
            return false;
        }
        let arcs = self.arcs();
        let mirrored = (0..self.names.len() as u32)
            .all(|from| arcs.row(from).all(|(to, weight)| arcs.weight(to, from) == Some(weight)));
        if mirrored {
            let mut edges = self.edges.iter();
            self.weights.retain(|_| edges.next().is_some_and(|edge| edge[0] < edge[1]));
            self.edges.retain(|edge| edge[0] < edge[1]);
            self.merged[0] /= 2;
        }
        mirrored
    }

    /// Numbers the nodes in the order of their names, which spares a game that plays in that order
    /// a copy of the graph. Returns each node's new number, unless none changes.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn sort_nodes(&mut self) -> Option<Vec<u32>> {
        let order = self.names.sorted_order()?;
        let new = self.names.renumber(&order);
        let ends = self.edges.as_flattened_mut().par_iter_mut().with_min_len(1 << 16);
        ends.for_each(|node| *node = new[*node as usize]);
        self.loops.iter_mut().for_each(|own| own.0 = new[own.0 as usize]);
        if !self.sides.is_empty() {
            self.sides = order.iter().map(|&old| *self.sides.get(old as usize)?).collect();
        }
        Some(new)
    }

    /// Builds the graph in O(n + m) time, on all threads of the current rayon pool.
    pub fn build(self) -> Result<Graph, GraphError> {
        let sides = self.checked_sides()?;
        let (arcs, loops) = (self.directed.then(|| self.arcs()), self.summed_loops().into());
        let links = Csr::new(self.names.len(), self.edges.into(), self.weights.into(), true);
        Graph::assemble(self.names, links, arcs, loops, sides, self.negative).checked()
    }

    pub(crate) fn build_with(
        mut self,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Graph, GraphError> {
        for (from, to, weight) in edges {
            self.add_edge(from, to, weight)?;
        }
        self.build()
    }

    fn arcs(&self) -> Csr {
        Csr::new(self.names.len(), (&self.edges).into(), (&self.weights).into(), false)
    }

    fn checked_sides(&self) -> Result<Option<Box<[Side]>>, GraphError> {
        if self.sides.is_empty() {
            return Ok(None);
        }
        let sides = (0..self.names.len())
            .map(|node| {
                let side = self.sides.get(node).copied().flatten();
                side.ok_or_else(|| GraphError::NoSide { node: self.name(node as u32) })
            })
            .collect::<Result<Box<[Side]>, _>>()?;
        let mut edges = self.edges.iter().copied().chain(self.loops.iter().map(|l| [l.0, l.0]));
        match edges.find(|&[from, to]| sides[from as usize] == sides[to as usize]) {
            Some([from, to]) => {
                Err(GraphError::SameSide { from: self.name(from), to: self.name(to) })
            }
            None => Ok(Some(sides)),
        }
    }

    #[inline]
    fn check_node(&self, node: u32) -> Result<(), GraphError> {
        let node_count = self.names.len();
        if (node as usize) < node_count {
            Ok(())
        } else {
            Err(GraphError::NoSuchNode { node, node_count })
        }
    }

    fn name(&self, node: u32) -> String {
        self.names.name(node).into_owned()
    }
}

impl Graph {
    /// An undirected, unweighted graph on the nodes `0..node_count`.
    ///
    /// ```
    /// let path = nashnet_graph::Graph::from_edges(3, [(0, 1), (1, 2)])?;
    /// assert_eq!(path.neighbors(1), [0, 2]);
    /// # Ok::<(), nashnet_graph::GraphError>(())
    /// ```
    pub fn from_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, GraphError> {
        Self::from_weighted_edges(node_count, edges.into_iter().map(|(from, to)| (from, to, 1.0)))
    }

    /// An undirected, weighted graph on the nodes `0..node_count`.
    pub fn from_weighted_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, GraphError> {
        GraphBuilder::with_nodes(node_count)?.build_with(edges)
    }

    /// As [`from_weighted_edges`](Self::from_weighted_edges), but weights may be negative.
    pub fn from_signed_edges(
        node_count: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, GraphError> {
        GraphBuilder::with_nodes(node_count)?.signed(true).build_with(edges)
    }
}
