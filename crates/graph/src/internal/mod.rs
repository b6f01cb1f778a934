//! Tools for nashnet's own crates. They are not covered by the compatibility promise.

mod matrix;
mod restrict;
mod tally;
mod union_find;

pub use matrix::{Matrix, MatrixError};
pub use restrict::{components, positive_links, restricted};
pub use tally::Tally;
pub use union_find::UnionFind;

use crate::Graph;
pub use crate::tree::grouped;

/// The nodes sorted by name, for [`Graph::renumbered`]: first the whole numbers by value, then the
/// other names by their bytes. `None` if the nodes are in that order already or have no names.
pub fn canonical_order(graph: &Graph) -> Option<Vec<u32>> {
    graph.names().sorted_order()
}
