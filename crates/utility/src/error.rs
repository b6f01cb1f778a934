use nashnet_graph::GraphError;

/// Why a game could not be played or checked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GameError {
    /// A parameter is outside its range.
    #[error("{name} is {value}; expected {expected}")]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// The value as given.
        value: f64,
        /// The values it may take.
        expected: &'static str,
    },
    /// A gain, a loss or a part of one returned a value that cannot be played with.
    #[error("the {what} of node {node:?} is {value}; expected {expected}")]
    Value {
        /// The function that returned it.
        what: &'static str,
        /// The name of the node it was asked about.
        node: String,
        /// The value returned.
        value: f64,
        /// The values it may take.
        expected: &'static str,
    },
    /// A start, pins or communities to check are for a graph of another size.
    #[error("the {what} are for {found} nodes, but the graph has {expected}")]
    NodeCount {
        /// What has the wrong size.
        what: &'static str,
        /// The number of nodes in the graph.
        expected: usize,
        /// The number of nodes given.
        found: usize,
    },
    /// A node is in more or fewer communities than the game allows.
    #[error("node {node:?} is in {memberships} communities; this game needs {expected}")]
    Memberships {
        /// The node's name.
        node: String,
        /// How many communities hold it.
        memberships: usize,
        /// How many may.
        expected: &'static str,
    },
    /// Options or constraints cannot hold together, or on this graph. The text names them.
    #[error("{0}")]
    Conflict(String),
    /// The system refused to start the threads.
    #[error("could not start the threads: {0}")]
    Threads(String),
    /// A graph or a grouping could not be built.
    #[error(transparent)]
    Graph(#[from] GraphError),
}

pub(crate) const NON_NEGATIVE: &str = "a finite number, zero or more";

impl GameError {
    /// Refuses the factor of a [multiple](crate::Gain::times) if it is not finite.
    pub(crate) fn factor(value: f64) -> Result<(), Self> {
        let (name, expected) = ("a gain's factor", "a finite number");
        if value.is_finite() { Ok(()) } else { Err(Self::Parameter { name, value, expected }) }
    }

    /// Passes a parameter that is finite and not negative, and refuses any other, NaN included.
    pub fn non_negative(name: &'static str, value: f64) -> Result<f64, Self> {
        if value.is_finite() && value >= 0.0 {
            Ok(value)
        } else {
            Err(Self::Parameter { name, value, expected: NON_NEGATIVE })
        }
    }
}
