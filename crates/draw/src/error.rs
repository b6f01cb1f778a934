use nashnet_graph::{Branch, Cover, Graph, GraphError};

/// Why a picture cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The communities were found on another graph.
    #[error("the graph has {graph} nodes, but the communities are over {cover}")]
    NodeCount {
        /// The number of nodes in the graph.
        graph: usize,
        /// The number of nodes that the communities are over.
        cover: usize,
    },
    /// A page was not given one payoff for each node.
    #[error("the graph has {nodes} nodes, but there are {payoffs} payoffs")]
    PayoffCount {
        /// The number of nodes in the graph.
        nodes: usize,
        /// The number of payoffs.
        payoffs: usize,
    },
    /// A number has no place in the picture: it is not finite, or not positive on a log axis.
    #[error("cannot draw {value} as {place}")]
    Value {
        /// What the number was given as.
        place: String,
        /// The number.
        value: f64,
    },
    /// There is not one position for each node, or one description for each community.
    #[error("expected {expected} {what}, found {found}")]
    Count {
        /// What was counted.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An attribute is of a kind that cannot be shown in this way.
    #[error("the attribute {name:?} does not hold {expected}")]
    Attribute {
        /// The attribute's name.
        name: String,
        /// The kinds that can.
        expected: &'static str,
    },
    /// The graph lacks an attribute, or a node of a tree.
    #[error(transparent)]
    Graph(#[from] GraphError),
}

/// Checks that the cover is over the graph's nodes.
pub(crate) fn same_nodes(graph: &Graph, cover: &Cover) -> Result<(), DrawError> {
    let (graph, cover) = (graph.node_count(), cover.node_count());
    if graph == cover { Ok(()) } else { Err(DrawError::NodeCount { graph, cover }) }
}

/// Some communities of a tree as one cover, in which they overlap.
pub(crate) fn cover_of_branches<'t>(
    graph: &Graph,
    branches: impl Iterator<Item = Branch<'t>>,
) -> Result<Cover, DrawError> {
    Ok(Cover::new(graph.node_count(), branches.map(Branch::nodes))?)
}

pub(crate) fn same_count(
    what: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), DrawError> {
    if expected == found { Ok(()) } else { Err(DrawError::Count { what, expected, found }) }
}

/// Checks that a number is finite.
pub(crate) fn finite(value: f64, place: impl FnOnce() -> String) -> Result<f64, DrawError> {
    if value.is_finite() { Ok(value) } else { Err(DrawError::Value { place: place(), value }) }
}
