use nashnet_graph::{Graph, Side};

/// What a pairwise or summed gain may know about a node. A process that holds only part of the graph
/// knows this much.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeFacts {
    /// The node's number, by which to look up your own data.
    pub node: u32,
    /// The weight at the node, in and out together.
    pub degree: f64,
    /// The weight leaving it and the weight entering it, if the graph is directed.
    pub flow: Option<[f64; 2]>,
    /// Its side, if the graph is bipartite.
    pub side: Option<Side>,
    /// The part of the degree that is on negative edges. Degrees count absolute weights.
    pub negative_degree: f64,
    /// The same part of the flow, if the graph is directed and signed.
    pub negative_flow: Option<[f64; 2]>,
    /// The weight of its self-loop, which counts twice in the degree.
    pub self_loop: f64,
}

impl NodeFacts {
    /// The facts of one node.
    #[inline]
    pub fn of(graph: &Graph, node: u32) -> Self {
        let flow = graph.is_directed().then(|| [graph.out_degree(node), graph.in_degree(node)]);
        Self {
            node,
            degree: graph.degree(node),
            flow,
            side: graph.side(node),
            negative_degree: graph.negative_degree(node),
            negative_flow: flow.filter(|_| graph.is_signed()).map(|_| graph.negative_flow(node)),
            self_loop: graph.self_loop(node),
        }
    }
}

/// What a pairwise or summed gain may know about the whole graph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GraphFacts {
    /// The number of nodes.
    pub node_count: usize,
    /// The number of distinct edges or arcs.
    pub edge_count: usize,
    /// The sum of their absolute weights, *m*.
    pub total_weight: f64,
    /// The part of that on negative edges.
    pub negative_weight: f64,
}

impl GraphFacts {
    /// The facts of a graph.
    #[inline]
    pub fn of(graph: &Graph) -> Self {
        let (node_count, edge_count) = (graph.node_count(), graph.edge_count());
        let (total_weight, negative_weight) = (graph.total_weight(), graph.negative_weight());
        Self { node_count, edge_count, total_weight, negative_weight }
    }

    /// The mean weight of an edge, or 1 if the graph has no weight.
    #[inline]
    pub fn mean_weight(&self) -> f64 {
        if self.total_weight == 0.0 { 1.0 } else { self.total_weight / self.edge_count as f64 }
    }
}
