//! The edges as their source listed them.

use std::sync::Arc;

use super::Attribute;
use crate::{Graph, GraphError};

/// Rows of edges with their attributes, kept so that they can be written out again. No game reads
/// them, and repeated edges stay apart.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeTable {
    edges: Arc<[(u32, u32, f64)]>,
    attributes: Vec<Attribute>,
}

impl EdgeTable {
    /// Takes each row's two nodes and weight, and attributes with one value for each row.
    pub fn new(
        edges: Vec<(u32, u32, f64)>,
        attributes: Vec<Attribute>,
    ) -> Result<Self, GraphError> {
        attributes.iter().try_for_each(|attribute| attribute.check_length(edges.len()))?;
        Ok(Self { edges: edges.into(), attributes })
    }

    /// Each row's two nodes and weight.
    pub fn edges(&self) -> &[(u32, u32, f64)] {
        &self.edges
    }

    /// The attributes, in which a row's number stands for a node's.
    pub fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    pub(crate) fn renumbered(&self, new: &[u32]) -> Self {
        let edges = self.edges.iter().map(|&(a, b, w)| (new[a as usize], new[b as usize], w));
        Self { edges: edges.collect(), attributes: self.attributes.clone() }
    }
}

impl Graph {
    /// The edges with their attributes, if they were kept. A graph that is made from this one with
    /// other edges, such as a subgraph, has none.
    pub fn edge_table(&self) -> Option<&EdgeTable> {
        self.data().edges.as_ref()
    }

    /// Keeps the rows from which this graph was built.
    pub fn with_edge_table(mut self, table: EdgeTable) -> Result<Self, GraphError> {
        let node_count = self.node_count();
        let last = table.edges.iter().map(|edge| edge.0.max(edge.1)).max();
        if let Some(node) = last.filter(|&node| node as usize >= node_count) {
            return Err(GraphError::NoSuchNode { node, node_count });
        }
        self.data_mut().edges = Some(table);
        Ok(self)
    }
}
