//! Several kinds of edge over the same nodes.

use std::sync::Arc;

use crate::csr::Csr;
use crate::data::Data;
use crate::{Graph, GraphBuilder, GraphError};

/// One kind of edge in a [`Graph`]. Cloning takes constant time.
#[derive(Clone, Debug)]
pub struct Layer {
    pub(crate) name: Arc<str>,
    graph: Arc<Graph>,
    pub(crate) weight: Option<f64>,
}

impl Layer {
    /// The name, which no attribute or other layer of the graph has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The layer's edges. The nodes, their numbers and sides, and whether edges have a direction
    /// are as in the whole graph. It has no layers or attributes of its own.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// How much it counts, if [`Graph::with_fixed_weight`] has fixed that. Otherwise the game
    /// decides.
    pub fn weight(&self) -> Option<f64> {
        self.weight
    }

    /// A term of a [weighted sum](Graph::weighted_sum).
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn weighted(name: &str, graph: Arc<Graph>, weight: f64) -> Self {
        Self { name: name.into(), graph, weight: Some(weight) }
    }

    /// The layer's edges, without a copy.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn shared(&self) -> Arc<Graph> {
        self.graph.clone()
    }

    pub(crate) fn with_graph(&self, graph: Graph) -> Self {
        Self { graph: graph.into(), ..self.clone() }
    }
}

impl Graph {
    /// The most layers that a graph holds. Each stores every node, so a column of ids that is taken
    /// for layers must not get through.
    pub const MAX_LAYERS: usize = 1000;

    /// A graph of named layers, whose own links are the layers' edges added up.
    ///
    /// Nodes are matched by name, and numbered in the order in which the layers first have them.
    /// If any layer is directed, an undirected edge becomes an arc each way. A graph that has layers
    /// itself brings those in place of its own name. Attributes are kept, and where two graphs have
    /// one of the same name, the first.
    ///
    /// ```
    /// use nashnet_graph::Graph;
    ///
    /// let work = Graph::from_edges(3, [(0, 1), (1, 2)])?;
    /// let lunch = Graph::from_edges(4, [(0, 1), (2, 3)])?;
    /// let graph = Graph::from_layers([("work", work), ("lunch", lunch)])?;
    /// assert_eq!((graph.node_count(), graph.weight(0, 1)), (4, Some(2.0)));
    /// assert_eq!(graph.layers()[0].graph().degree(3), 0.0);
    /// # Ok::<(), nashnet_graph::GraphError>(())
    /// ```
    pub fn from_layers(
        graphs: impl IntoIterator<Item = (impl AsRef<str>, Self)>,
    ) -> Result<Self, GraphError> {
        let graphs: Vec<_> = graphs.into_iter().collect();
        let directed = graphs.iter().any(|graph| graph.1.is_directed());
        let mut nodes = GraphBuilder::new().directed(directed).signed(true);
        let numbers: Vec<Vec<u32>> =
            graphs.iter().map(|graph| join(&mut nodes, &graph.1)).collect::<Result<_, _>>()?;

        let (mut layers, mut weights) = (Vec::new(), Vec::new());
        for ((name, graph), numbers) in graphs.iter().zip(&numbers) {
            let parts = graph.layers().iter().map(|l| (l.name(), l.graph(), l.weight));
            let whole = graph.layers().is_empty().then_some((name.as_ref(), graph, None));
            for (name, part, weight) in parts.chain(whole) {
                layers.push((name, translated(part, numbers, directed)));
                weights.extend(weight.map(|weight| (name, weight)));
            }
        }
        let mut pooled = Self::from_layer_edges(nodes, layers)?;
        for (name, weight) in weights {
            pooled = pooled.with_fixed_weight(name, weight)?;
        }
        for ((_, graph), numbers) in graphs.iter().zip(&numbers) {
            let mut own = vec![None; pooled.node_count()];
            (0..).zip(numbers).for_each(|(node, &number)| own[number as usize] = Some(node));
            for attribute in graph.attributes() {
                if pooled.attributes().iter().all(|kept| kept.name() != attribute.name()) {
                    pooled = pooled.with_attribute(attribute.gathered(own.iter().copied()))?;
                }
            }
        }
        Ok(pooled)
    }

    /// A graph of layers that are given as lists of edges. `nodes` has the nodes, their sides and the
    /// direction, and no edges.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn from_layer_edges(
        nodes: GraphBuilder,
        layers: impl IntoIterator<Item = (impl AsRef<str>, impl IntoIterator<Item = (u32, u32, f64)>)>,
    ) -> Result<Self, GraphError> {
        let layers: Vec<_> = layers.into_iter().take(Self::MAX_LAYERS + 1).collect();
        if layers.len() > Self::MAX_LAYERS {
            return Err(GraphError::TooManyLayers);
        }
        let mut data = Data::default();
        for (name, edges) in layers {
            let name = name.as_ref();
            if data.layers.iter().any(|layer| layer.name() == name) {
                return Err(GraphError::SharedName { name: name.into() });
            }
            let graph = nodes.clone().build_with(edges)?.into();
            data.layers.push(Layer { name: name.into(), graph, weight: None });
        }
        let edges = data.layers.iter().flat_map(|layer| layer.graph.edges());
        Ok(nodes.build_with(edges)?.with_data(data))
    }

    /// These nodes with the sum of some layers at their weights, without self-loops. Here a layer may
    /// lack the graph's direction, and then gives half of a link each way. It may lack the sides, and
    /// then so does the sum.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    pub fn weighted_sum(&self, layers: Vec<Layer>) -> Result<Self, GraphError> {
        let graphs = || layers.iter().map(|layer| (layer.graph(), layer.weight.unwrap_or(1.0)));
        let links = merged_rows(self, |node, row| {
            graphs().for_each(|(own, factor)| row.extend(own.links(node).map(times(factor))));
        });
        let arcs = self.is_directed().then(|| {
            merged_rows(self, |node, row| {
                for (own, factor) in graphs() {
                    let share = if own.is_directed() { 1.0 } else { 0.5 };
                    row.extend(own.arcs(node).map(times(share * factor)));
                }
            })
        });
        let has_sides = self.is_bipartite() && graphs().all(|own| own.0.is_bipartite());
        let sides = has_sides.then(|| self.nodes().filter_map(|node| self.side(node)).collect());
        let sum = Self::assemble(self.names().clone(), links, arcs, Box::default(), sides, true);
        sum.with_data(Data { layers, ..Data::default() }).checked()
    }

    /// The layers. A graph with one kind of edge has none.
    pub fn layers(&self) -> &[Layer] {
        &self.data().layers
    }
}

/// Adds a graph's nodes with their sides, and returns their numbers in the builder.
fn join(nodes: &mut GraphBuilder, graph: &Graph) -> Result<Vec<u32>, GraphError> {
    let add = |node| {
        let number = nodes.add_node(&graph.name(node))?;
        graph.side(node).map_or(Ok(()), |side| nodes.set_side(number, side))?;
        Ok(number)
    };
    graph.nodes().map(add).collect()
}

/// A graph's edges under other numbers. Among arcs, an undirected edge goes both ways.
fn translated(
    graph: &Graph,
    numbers: &[u32],
    directed: bool,
) -> impl Iterator<Item = (u32, u32, f64)> {
    let mirrored = directed && !graph.is_directed();
    graph.edges().flat_map(move |(from, to, weight)| {
        let (from, to) = (numbers[from as usize], numbers[to as usize]);
        [(from, to, weight)]
            .into_iter()
            .chain((mirrored && from != to).then_some((to, from, weight)))
    })
}

fn times(factor: f64) -> impl Fn((u32, f64)) -> (u32, f64) {
    move |(other, weight)| (other, factor * weight)
}

/// A row for each node, from entries in any order. Repeats add up in the order given.
fn merged_rows(graph: &Graph, fill: impl Fn(u32, &mut Vec<(u32, f64)>)) -> Csr {
    let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
    let mut row = Vec::new();
    for node in graph.nodes() {
        row.clear();
        fill(node, &mut row);
        row.sort_by_key(|entry| entry.0);
        for run in row.chunk_by(|a, b| a.0 == b.0) {
            targets.push(run[0].0);
            weights.push(run.iter().map(|entry| entry.1).sum());
        }
        offsets.push(targets.len());
    }
    Csr::from_sorted(offsets, targets, weights, false)
}
