//! Graphs and the groupings found in them.
//!
//! A [`Graph`] is immutable and numbers its nodes `0..n` as `u32`. Build one from pairs, with a
//! [`GraphBuilder`], or from petgraph with a [`PetgraphBuilder`]. A [`Partition`] gives each node
//! one community, a [`Cover`] any number, and a [`Hierarchy`] stacks covers from fine to coarse.
//! With the feature `serde`, these three can be saved, and are validated when read. A graph may
//! also hold [`Layer`]s of edges and [`Attribute`]s of its nodes.
//!
//! ```
//! use nashnet_graph::GraphBuilder;
//!
//! let mut builder = GraphBuilder::new();
//! builder.add_named_edge("Ada", "Grace", 2.0)?;
//! builder.add_named_edge("Grace", "Alan", 1.0)?;
//! let graph = builder.build()?;
//! let grace = graph.node("Grace").unwrap();
//! assert_eq!(graph.degree(grace), 3.0);
//! # Ok::<(), nashnet_graph::GraphError>(())
//! ```

mod attributes;
mod builder;
pub mod classics;
mod cover;
mod csr;
mod data;
mod degrees;
mod error;
mod graph;
mod hierarchy;
#[doc(hidden)]
pub mod internal;
mod interop;
mod layers;
mod names;
mod partition;
#[cfg(feature = "serde")]
mod serialize;
mod subgraph;
mod traits;
mod tree;

pub use attributes::{Attribute, Categories, DenseMatrix, EdgeTable, SparseMatrix, Tags, Values};
pub use builder::GraphBuilder;
pub use cover::{Cover, CoverIter};
pub use error::GraphError;
pub use graph::{Graph, Side};
pub use hierarchy::Hierarchy;
pub use interop::{CoverById, EdgeWeight, GraphWithIds, PetgraphBuilder, PetgraphSource};
pub use layers::Layer;
pub use partition::Partition;
pub use petgraph;
pub use tree::{Branch, Tree};
