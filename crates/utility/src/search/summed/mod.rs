//! The game of every gain that is not pairwise.
//!
//! A *cell* is a row of integers: inner affinity, number of nodes, and an objective's sums. A player
//! has one. A community has the sum of its members', followed by the bits of what it adds to the
//! objective's totals and of its worth.
//!
//! A gain has tables and cells for each summed *term*, and one set of labels. What cannot be summed
//! is [called](super::called) for each move. A term that is the whole gain and has no totals is
//! *plain*, and takes the shortest path.

mod addends;
mod around;
mod candidates;
mod community;
mod entries;
mod erased;
mod formula;
mod game;
mod level;
mod merges;
mod pairwise_sum;
mod state;
mod switches;
mod tables;
mod term;
mod turn;
mod units;
mod view;

pub(crate) use addends::{Addend, PairwiseSums, of_sparse, of_sum};
pub use addends::{DynObjective, with_terms};
pub(crate) use formula::by_formula;
pub use game::SummedGame;
pub use level::{GeneralLevel, SummedLevel};
pub(crate) use pairwise_sum::PairwiseSum;
pub use state::SummedState;
pub use switches::Switch;
pub use tables::SumTables;
pub(crate) use tables::add;
pub use turn::Turn;
pub use units::Units;
pub(crate) use units::{INNER, NODES, SUMS};
pub use view::{Cells, Player, View};
