//! Graphs and groupings against plain maps and known counts.

mod build;
mod data;
mod groupings;
mod internal;
mod interop;
mod matrix;
#[cfg(feature = "serde")]
mod serialize;
mod signed;
mod subgraph;
