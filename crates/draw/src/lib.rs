//! Pictures of communities, drawn from plain data: a graph, a cover, a hierarchy or numbers.
//!
//! | Type | Picture |
//! |---|---|
//! | [`Network`] | the graph, or for a large one its graph of communities |
//! | [`Adjacency`] | the weights as a heat map, ordered by community |
//! | [`Matrix`] | a measure for each node and community |
//! | [`Levels`] | a hierarchy |
//! | [`Dendrogram`] | a tree of communities, with their descriptions |
//! | [`Flow`] | tracked communities through time |
//! | [`Chart`] | lines, such as a potential round by round |
//! | [`Page`] | an HTML page to zoom, search and click |
//!
//! Each returns a whole document as a string, the same for the same input on every platform. Names
//! stay text, whatever they hold. Communities and levels keep their numbers, from 0.
//!
//! ```
//! use nashnet_graph::{Cover, classics};
//!
//! let graph = classics::karate();
//! let halves = Cover::from_memberships(graph.nodes().map(|node| [node / 17]));
//! let svg = nashnet_draw::Network::new(&graph, &halves).to_svg()?;
//! assert!(svg.contains("34 nodes, 78 edges and 2 communities."));
//! # Ok::<(), nashnet_draw::DrawError>(())
//! ```

mod adjacency;
mod assignment;
mod axis;
mod chart;
mod coloring;
mod dendrogram;
mod error;
mod flow;
mod geometry;
#[doc(hidden)]
pub mod internal;
mod labels;
mod layout;
mod legend;
mod levels;
mod links;
mod matrix;
mod network;
mod page;
mod palette;
mod select;
mod svg;
mod text;
mod timeline;

pub use adjacency::Adjacency;
pub use chart::Chart;
pub use dendrogram::Dendrogram;
pub use error::DrawError;
pub use flow::Flow;
pub use levels::Levels;
pub use matrix::Matrix;
pub use network::Network;
pub use page::{Page, Payoff};
