//! The game under constraints.
//!
//! Nodes that must stay together become one player (`players`). Players first merge under the
//! constraints that merging can keep. Communities are then merged further (`merge`) and players
//! assigned (`penalty`, `backtrack`, `repair`) until all constraints hold, and from there only
//! allowed moves are made (`game`, `climb`). If nodes may overlap, they then take further labels
//! under the same constraints.

mod backtrack;
mod check;
mod climb;
mod game;
mod limits;
mod merge;
mod penalty;
mod players;
mod problem;
mod repair;
mod spec;

pub(crate) use game::Rules;
pub(crate) use problem::Problem;
pub use spec::Constraints;
