//! What is known about nodes beside their links.

mod edges;
mod identifiers;
mod matrices;
mod table;
mod text;

use std::sync::Arc;

use crate::GraphError;
pub use edges::EdgeTable;
pub use matrices::{DenseMatrix, SparseMatrix};
pub use text::{Categories, Tags};

/// One value, or one row of values, for each node of a graph.
///
/// An attribute that is merely attached changes no community: it is described, drawn and written.
/// One that is [`played`](Self::played) is evidence for the game. Cloning takes constant time.
///
/// ```
/// use nashnet_graph::{Attribute, Graph};
///
/// let graph = Graph::from_edges(3, [(0, 1), (1, 2)])?
///     .with_attribute(Attribute::categories("office", [Some("Oslo"), Some("Lima"), None]))?
///     .with_attribute(Attribute::numbers("age", [31.0, f64::NAN, 58.0])?.played(true))?;
/// assert_eq!(graph.attribute("office")?.text(1).as_deref(), Some("Lima"));
/// assert_eq!(graph.played_attributes().count(), 1);
/// # Ok::<(), nashnet_graph::GraphError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    name: Arc<str>,
    values: Arc<Values>,
    played: bool,
    weight: Option<f64>,
}

/// The values of an [`Attribute`], by node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// At most one category for each node.
    Categories(Categories),
    /// A finite number for each node, or NaN where it is missing.
    Numbers(Vec<f64>),
    /// Any number of tags or words for each node, with counts.
    Tags(Tags),
    /// A row of features for each node.
    Dense(DenseMatrix),
    /// A row of features for each node, most of them zero.
    Sparse(SparseMatrix),
}

impl Attribute {
    fn new(name: &str, values: Values) -> Self {
        Self { name: name.into(), values: values.into(), played: false, weight: None }
    }

    /// Each node's category, or `None` where it is missing.
    pub fn categories<S: AsRef<str>>(
        name: &str,
        values: impl IntoIterator<Item = Option<S>>,
    ) -> Self {
        Self::new(name, Values::Categories(Categories::new(values)))
    }

    /// Each node's number, or NaN where it is missing. An infinite one is refused.
    pub fn numbers(name: &str, values: impl IntoIterator<Item = f64>) -> Result<Self, GraphError> {
        let values: Vec<f64> = values.into_iter().collect();
        match values.iter().position(|value| value.is_infinite()) {
            Some(node) => Err(bad_value(name, node, values[node], "a finite number")),
            None => Ok(Self::new(name, Values::Numbers(values))),
        }
    }

    /// Entries of a node, a tag and its count, in any order. Repeats add up, and a count must be
    /// finite and not negative.
    pub fn tags<S: AsRef<str>>(
        name: &str,
        node_count: usize,
        entries: impl IntoIterator<Item = (u32, S, f32)>,
    ) -> Result<Self, GraphError> {
        Ok(Self::new(name, Values::Tags(Tags::new(name, node_count, entries)?)))
    }

    /// A row of `width` features for each node, one row after another. NaN is a missing value.
    pub fn features(name: &str, width: usize, values: Vec<f32>) -> Result<Self, GraphError> {
        Ok(Self::new(name, Values::Dense(DenseMatrix::new(name, width, values)?)))
    }

    /// Entries of a node, a column below `width` and a finite value, in any order. Repeats add up,
    /// and all other features are zero.
    pub fn sparse_features(
        name: &str,
        node_count: usize,
        width: usize,
        entries: impl IntoIterator<Item = (u32, u32, f32)>,
    ) -> Result<Self, GraphError> {
        let matrix = SparseMatrix::new(name, node_count, width, entries.into_iter().collect())?;
        Ok(Self::new(name, Values::Sparse(matrix)))
    }

    /// Whether games take the attribute as evidence. Those that cannot do so refuse the graph.
    #[must_use]
    pub fn played(self, played: bool) -> Self {
        Self { played, ..self }
    }

    /// The name, which no layer or other attribute of the graph has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Whether games take it as evidence.
    pub fn is_played(&self) -> bool {
        self.played
    }

    /// How much it counts, if [`Graph::with_fixed_weight`](crate::Graph::with_fixed_weight) has
    /// fixed that. Otherwise the game decides.
    pub fn weight(&self) -> Option<f64> {
        self.weight
    }

    /// The number of nodes, with a value or without.
    pub fn node_count(&self) -> usize {
        match &*self.values {
            Values::Categories(categories) => categories.node_count(),
            Values::Numbers(numbers) => numbers.len(),
            Values::Tags(tags) => tags.counts().row_count(),
            Values::Dense(matrix) => matrix.row_count(),
            Values::Sparse(matrix) => matrix.row_count(),
        }
    }

    /// A node's category, its number, or its tags joined by `|`. Features and missing values have
    /// no text. Panics if there is no such node.
    pub fn text(&self, node: u32) -> Option<String> {
        match &*self.values {
            Values::Categories(categories) => categories.name(node).map(String::from),
            Values::Numbers(numbers) => {
                Some(numbers[node as usize]).filter(|number| !number.is_nan()).map(spelled)
            }
            Values::Tags(tags) => {
                let names: Vec<_> = tags.of(node).map(|tag| tag.0).collect();
                (!names.is_empty()).then(|| names.join("|"))
            }
            Values::Dense(_) | Values::Sparse(_) => None,
        }
    }

    /// The attribute in which node `i` has the value of node `rows[i]`, or a missing value.
    ///
    /// Not covered by the compatibility promise.
    #[doc(hidden)]
    #[must_use]
    pub fn gathered(&self, rows: impl Iterator<Item = Option<u32>>) -> Self {
        let values = match &*self.values {
            Values::Categories(categories) => Values::Categories(categories.gathered(rows)),
            Values::Numbers(numbers) => Values::Numbers(
                rows.map(|row| row.map_or(f64::NAN, |row| numbers[row as usize])).collect(),
            ),
            Values::Tags(tags) => Values::Tags(tags.gathered(rows)),
            Values::Dense(matrix) => Values::Dense(matrix.gathered(rows)),
            Values::Sparse(matrix) => Values::Sparse(matrix.gathered(rows)),
        };
        Self { values: values.into(), ..self.clone() }
    }
}

/// The shortest text that reads back as the same number.
fn spelled(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

fn bad_value(name: &str, node: usize, value: f64, expected: &'static str) -> GraphError {
    GraphError::AttributeValue { attribute: name.into(), node, value, expected }
}
