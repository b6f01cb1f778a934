/// Leaves the top of the `u32` range free for sentinels and for labels made during play.
pub(crate) const MAX_NODES: usize = 1 << 31;

/// Why a graph or a grouping could not be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// An edge's weight is infinite, not a number, or negative in a graph not declared signed.
    #[error(
        "edge {from:?} - {to:?} has weight {weight}; expected a finite number{}",
        if weight.is_finite() { ", zero or more" } else { "" }
    )]
    Weight {
        /// The name of the edge's first node.
        from: String,
        /// The name of its second node.
        to: String,
        /// The weight as given.
        weight: f64,
    },
    /// The weights are each valid, but their sum is too large or too small to compute with.
    #[error("the weights add up to {total:e}; rescale them to a total between 1e-150 and 1e150")]
    TotalWeight {
        /// The sum of the weights.
        total: f64,
    },
    /// A node number is not below the number of nodes.
    #[error("node {node} does not exist: there are {node_count} nodes, numbered from 0")]
    NoSuchNode {
        /// The number as given.
        node: u32,
        /// The number of nodes.
        node_count: usize,
    },
    /// There are more nodes than `u32` can number.
    #[error("a graph holds at most {} nodes", MAX_NODES)]
    TooManyNodes,
    /// Two nodes were given one name.
    #[error("two nodes are named {name:?}; names must differ")]
    DuplicateName {
        /// The name.
        name: String,
    },
    /// A node of a bipartite graph was put on both sides.
    #[error("node {node:?} is on both sides of a bipartite graph")]
    BothSides {
        /// The node's name.
        node: String,
    },
    /// A node of a bipartite graph was put on neither side.
    #[error("node {node:?} has no side, but other nodes of the graph have one")]
    NoSide {
        /// The node's name.
        node: String,
    },
    /// An edge of a bipartite graph stays on one side.
    #[error("edge {from:?} - {to:?} joins two nodes on the same side of a bipartite graph")]
    SameSide {
        /// The name of the edge's first node.
        from: String,
        /// The name of its second node.
        to: String,
    },
    /// A cover was used as a partition, but a node is in no community or in several.
    #[error("node {node} is in {memberships} communities; a partition needs exactly one")]
    NotAPartition {
        /// The first such node.
        node: u32,
        /// How many communities hold it.
        memberships: usize,
    },
    /// Two things that must describe the same nodes have different sizes.
    #[error("expected {expected} nodes, found {found}")]
    NodeCount {
        /// The number of nodes needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An attribute has more or fewer values than there are nodes, or rows of edges.
    #[error("the attribute {attribute:?} has {found} rows; expected {expected}")]
    AttributeLength {
        /// The attribute's name.
        attribute: String,
        /// The number of rows needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An attribute has a value that cannot be computed with.
    #[error("the attribute {attribute:?} is {value} in row {node}; expected {expected}")]
    AttributeValue {
        /// The attribute's name.
        attribute: String,
        /// The node's number.
        node: usize,
        /// The value as given.
        value: f64,
        /// The values it may take.
        expected: &'static str,
    },
    /// Features do not fit the number of columns that was stated for them.
    #[error("the features {attribute:?} do not make rows of {width} columns, at least one")]
    Width {
        /// The attribute's name.
        attribute: String,
        /// The number of columns as given.
        width: usize,
    },
    /// A layer or an attribute was asked for that the graph lacks.
    #[error("there is no {what} {name:?}; {}", listed(known))]
    UnknownName {
        /// What was looked for.
        what: &'static str,
        /// The name as given.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// A layer has the name of another layer, or of an attribute.
    #[error("the layer {name:?} has the name of another layer or of an attribute")]
    SharedName {
        /// The name.
        name: String,
    },
    /// An attribute that only tells nodes apart was to be played with.
    #[error("{name:?} is an id, and not an attribute: no two nodes have the same")]
    Identifier {
        /// The attribute's name.
        name: String,
    },
    /// There are more layers than a graph holds.
    #[error("a graph holds at most {} layers", crate::Graph::MAX_LAYERS)]
    TooManyLayers,
    /// The weight of a layer or an attribute is negative or not finite.
    #[error("the weight of {name:?} is {weight}; expected a finite number, zero or more")]
    FixedWeight {
        /// The name of the layer or attribute.
        name: String,
        /// The weight as given.
        weight: f64,
    },
}

fn listed(names: &[String]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("{name:?}")).collect();
    match names.len() {
        0 => "there are none".into(),
        1..=SHOWN => format!("there are {}", shown.join(", ")),
        count => format!("there are {} and {} more", shown.join(", "), count - SHOWN),
    }
}

impl GraphError {
    /// Whether this refuses a weight that a [signed](crate::GraphBuilder::signed) graph accepts.
    pub fn is_negative_weight(&self) -> bool {
        matches!(self, Self::Weight { weight, .. } if weight.is_finite() && *weight < 0.0)
    }
}
