use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;

use crate::csr::Csr;
use crate::data::{Data, NO_DATA};
use crate::degrees::Degrees;
use crate::error::GraphError;
use crate::names::Names;

/// One of the two sides of a bipartite graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The side that an edge list gives first.
    Left,
    /// The other side.
    Right,
}

/// An immutable graph in compressed sparse rows: weighted or not, directed or not, and
/// optionally bipartite.
///
/// Games see every graph through its *links*: the edges with direction ignored, where two opposite
/// arcs add up, and without self-loops. An unweighted, undirected graph takes 8 bytes an edge.
///
/// In a [signed](crate::GraphBuilder::signed) graph, edges and links keep their signs, while
/// degrees and the total weight count absolute values. The positive part of each is what remains
/// after subtracting the negative part, such as [`negative_degree`](Self::negative_degree).
///
/// A graph may also hold [`layers`](Self::layers), of which its own edges are the sum, and
/// [`attributes`](Self::attributes) of its nodes.
///
/// Methods that take a node panic if it is not below [`node_count`](Self::node_count), as slice
/// indexing does.
#[derive(Clone, Debug)]
pub struct Graph {
    names: Names,
    links: Csr,
    arcs: Option<Csr>,
    loops: Box<[(u32, f64)]>,
    sides: Option<Box<[Side]>>,
    /// Of absolute weights.
    degrees: Degrees,
    /// Of the negative weights alone, if there are any.
    negative: Option<Box<Degrees>>,
    data: Option<Box<Data>>,
}

impl Graph {
    pub(crate) fn assemble(
        names: Names,
        links: Csr,
        arcs: Option<Csr>,
        loops: Box<[(u32, f64)]>,
        sides: Option<Box<[Side]>>,
        maybe_signed: bool,
    ) -> Self {
        let stored = arcs.as_ref().unwrap_or(&links).weights.iter().flatten();
        let signed = maybe_signed && stored.chain(loops.iter().map(|l| &l.1)).any(|&w| w < 0.0);
        let (degrees, negative) = if signed {
            let negative = Degrees::signed(&links, arcs.as_ref(), &loops, |w| (-w).max(0.0));
            (Degrees::signed(&links, arcs.as_ref(), &loops, f64::abs), Some(Box::new(negative)))
        } else {
            (Degrees::unsigned(&links, arcs.as_ref(), &loops), None)
        };
        Self { names, links, arcs, loops, sides, degrees, negative, data: None }
    }

    pub(crate) fn data(&self) -> &Data {
        self.data.as_deref().unwrap_or(&NO_DATA)
    }

    pub(crate) fn data_mut(&mut self) -> &mut Data {
        self.data.get_or_insert_default()
    }

    pub(crate) fn with_data(self, data: Data) -> Self {
        let empty = data.layers.is_empty() && data.attributes.is_empty() && data.edges.is_none();
        Self { data: (!empty).then(|| data.into()), ..self }
    }

    /// Payoffs hold products of two volumes, which must neither overflow nor vanish.
    pub(crate) fn checked(self) -> Result<Self, GraphError> {
        match self.total_weight() {
            0.0 | 1e-150..=1e150 => Ok(self),
            total if total.is_nan() => Err(GraphError::TotalWeight { total: f64::INFINITY }),
            total => Err(GraphError::TotalWeight { total }),
        }
    }

    /// A copy in which node `i` is this graph's node `order[i]`. It is bit for bit
    /// the graph that the same edges give when built under the new numbers.
    ///
    /// Not covered by the compatibility promise. Panics unless `order` lists every node once.
    #[doc(hidden)]
    #[must_use]
    pub fn renumbered(&self, order: &[u32]) -> Self {
        let mut names = self.names.clone();
        let new = names.renumber(order);
        let mut loops: Box<[_]> = self.loops.iter().map(|&(v, w)| (new[v as usize], w)).collect();
        loops.sort_unstable_by_key(|own| own.0);
        let renumber = |layer: &Self| Ok::<_, Infallible>(layer.renumbered(order));
        let Ok(mut data) = self.data().gathered(order.iter().copied().map(Some), renumber);
        data.edges = self.edge_table().map(|table| table.renumbered(&new));
        Self::assemble(
            names,
            self.links.renumbered(order, &new),
            self.arcs.as_ref().map(|arcs| arcs.renumbered(order, &new)),
            loops,
            self.sides.as_ref().map(|sides| order.iter().map(|&old| sides[old as usize]).collect()),
            self.is_signed(),
        )
        .with_data(data)
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.names.len()
    }

    /// The nodes, `0..node_count`.
    #[inline]
    pub fn nodes(&self) -> Range<u32> {
        0..self.node_count() as u32
    }

    /// The number of distinct edges or arcs, self-loops included.
    pub fn edge_count(&self) -> usize {
        let proper =
            self.arcs.as_ref().map_or(self.links.targets.len() / 2, |arcs| arcs.targets.len());
        proper + self.loops.len()
    }

    /// The sum of all edges' absolute weights, written *m* in formulas. Degrees add up to 2*m*.
    #[inline]
    pub fn total_weight(&self) -> f64 {
        self.degrees.total
    }

    /// The part of [`total_weight`](Self::total_weight) on negative edges: zero or more.
    #[inline]
    pub fn negative_weight(&self) -> f64 {
        self.negative.as_ref().map_or(0.0, |negative| negative.total)
    }

    /// Whether any edge's weight, after repeats are added up, is negative.
    #[inline]
    pub fn is_signed(&self) -> bool {
        self.negative.is_some()
    }

    /// Whether edges have a direction.
    pub fn is_directed(&self) -> bool {
        self.arcs.is_some()
    }

    /// Whether the nodes have sides.
    pub fn is_bipartite(&self) -> bool {
        self.sides.is_some()
    }

    /// Whether any edge's weight, after repeats are added up, differs from 1.
    pub fn is_weighted(&self) -> bool {
        self.arcs.as_ref().unwrap_or(&self.links).weights.is_some()
            || self.loops.iter().any(|&(_, weight)| weight != 1.0)
    }

    /// A node's name.
    pub fn name(&self, node: u32) -> Cow<'_, str> {
        self.names.name(node)
    }

    /// The node with this name.
    pub fn node(&self, name: &str) -> Option<u32> {
        self.names.find(name)
    }

    /// A node's side, if the graph is bipartite.
    #[inline]
    pub fn side(&self, node: u32) -> Option<Side> {
        self.sides.as_ref().map(|sides| sides[node as usize])
    }

    /// The other nodes linked to this one in either direction, in ascending order.
    #[inline]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        &self.links.targets[self.links.range(node)]
    }

    /// Each of [`neighbors`](Self::neighbors) with the weight between the two, both ways added.
    #[inline]
    pub fn links(&self, node: u32) -> impl ExactSizeIterator<Item = (u32, f64)> + Clone {
        self.links.row(node)
    }

    /// The arcs from a node to other nodes. In an undirected graph these are its links.
    #[inline]
    pub fn arcs(&self, node: u32) -> impl ExactSizeIterator<Item = (u32, f64)> + Clone {
        self.arcs.as_ref().unwrap_or(&self.links).row(node)
    }

    /// All links at once as `(offsets, neighbors, weights)`: node `v` owns the entries
    /// `offsets[v]..offsets[v + 1]`. There are no weights if every link weighs 1.
    #[inline]
    pub fn csr(&self) -> (&[usize], &[u32], Option<&[f64]>) {
        (&self.links.offsets, &self.links.targets, self.links.weights.as_deref())
    }

    /// Every edge once, self-loops included, ordered by its first node. An undirected edge gives
    /// its smaller node first.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, f64)> {
        self.nodes().flat_map(move |from| {
            let own = self.weight(from, from).map(|weight| (from, weight));
            let others = self.arcs(from).filter(move |&(to, _)| self.is_directed() || from < to);
            own.into_iter().chain(others).map(move |(to, weight)| (from, to, weight))
        })
    }

    /// The weight of the edge, or the arc, from one node to another, in O(log degree).
    pub fn weight(&self, from: u32, to: u32) -> Option<f64> {
        if from == to {
            let position = self.loops.binary_search_by_key(&from, |own| own.0).ok()?;
            return Some(self.loops[position].1);
        }
        self.arcs.as_ref().unwrap_or(&self.links).weight(from, to)
    }

    /// The weight of a node's self-loop, or zero.
    pub fn self_loop(&self, node: u32) -> f64 {
        self.weight(node, node).unwrap_or(0.0)
    }

    /// The absolute weight at a node, in and out together. A self-loop counts twice.
    #[inline]
    pub fn degree(&self, node: u32) -> f64 {
        self.degrees.degree(&self.links, node)
    }

    /// The absolute weight leaving a node. In an undirected graph this is its degree.
    #[inline]
    pub fn out_degree(&self, node: u32) -> f64 {
        self.degrees.flow(&self.links, node)[0]
    }

    /// The absolute weight entering a node. In an undirected graph this is its degree.
    #[inline]
    pub fn in_degree(&self, node: u32) -> f64 {
        self.degrees.flow(&self.links, node)[1]
    }

    /// The part of [`degree`](Self::degree) on negative edges: zero or more.
    #[inline]
    pub fn negative_degree(&self, node: u32) -> f64 {
        self.negative.as_ref().map_or(0.0, |negative| negative.degree(&self.links, node))
    }

    /// The parts of [`out_degree`](Self::out_degree) and [`in_degree`](Self::in_degree), in that
    /// order, on negative edges. In an undirected graph both are the negative degree.
    #[inline]
    pub fn negative_flow(&self, node: u32) -> [f64; 2] {
        self.negative.as_ref().map_or([0.0; 2], |negative| negative.flow(&self.links, node))
    }

    /// The same nodes and links, without direction or sides. Opposite arcs of opposite signs
    /// cancel.
    #[must_use]
    pub fn into_plain(mut self) -> Self {
        for layer in self.data.iter_mut().flat_map(|data| &mut data.layers) {
            *layer = layer.with_graph(layer.graph().clone().into_plain());
        }
        if self.is_signed() && self.is_directed() {
            let plain = Self::assemble(self.names, self.links, None, self.loops, None, true);
            return Self { data: self.data, ..plain };
        }
        Self { arcs: None, sides: None, degrees: self.degrees.undirected(), ..self }
    }
}
