//! Benchmark graphs whose communities are known.
//!
//! Each generator is a builder whose `generate` checks the parameters and returns a [`Planted`]: a
//! simple, undirected graph with its truth. One seed gives one result on every platform.
//!
//! | Generator | Plants |
//! |---|---|
//! | [`Lfr`] | Communities and degrees that follow power laws, with optional overlap and hubs |
//! | [`GirvanNewman`] | Equal groups with independent edges |
//! | [`ErdosRenyi`] | Nothing |
//! | [`RingOfCliques`] | Cliques that modularity merges when there are many |
//! | [`Layered`] | Equal groups in several layers and in attributes; it returns the graph and its truth |
//! | [`Evolving`] | A series of snapshots with births, deaths, merges and splits |
//!
//! ```
//! use nashnet_generate::Lfr;
//!
//! let planted = Lfr::new(1000).mixing(0.3).overlap(100, 2).seed(7).generate()?;
//! assert!((planted.mixing() - 0.3).abs() < 0.02);
//! let (graph, truth) = (planted.to_graph(), planted.truth());
//! assert_eq!(graph.node_count(), 1000);
//! assert_eq!(truth.overlapping_nodes().count(), 100);
//! # Ok::<(), nashnet_generate::GenerateError>(())
//! ```

mod erdos_renyi;
mod error;
mod evolving;
mod girvan_newman;
mod layered;
mod lfr;
mod planted;
mod random;
mod ring;
mod wiring;

pub use erdos_renyi::ErdosRenyi;
pub use error::GenerateError;
pub use evolving::{Event, Evolving, Snapshot};
pub use girvan_newman::GirvanNewman;
pub use layered::Layered;
pub use lfr::Lfr;
pub use planted::Planted;
pub use ring::RingOfCliques;
