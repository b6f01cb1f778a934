//! A tree of communities that is kept up to date as the graph changes.

mod account;
mod forest;
mod moves;
mod pieces;
mod replay;
mod saved;
mod settings;
mod step;
mod tracker;

pub use saved::TREE_FORMAT_VERSION;
pub use settings::Nested;
pub use tracker::{TrackedCommunity, TreeTracker};
