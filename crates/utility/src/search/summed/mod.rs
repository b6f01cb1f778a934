//! The arithmetic of [`Objective`](crate::Objective)s.
//!
//! A *cell* is a row of integers: inner affinity, number of nodes, and the objective's sums. A
//! player has one, and a community has the sum of its members' followed by its worth.
//!
//! A sum of gains has a level, tables and cells for each *term*, and one set of labels. A term that
//! stands alone and has no totals is *plain*, and takes the shortest path through each game.

mod around;
mod candidates;
mod community;
mod dyn_objective;
mod entries;
mod formula;
mod label_sets;
mod level;
mod one_label;
mod pairwise_sum;
mod recount;
mod state;
mod switches;
mod tables;
mod terms;
mod turn;
mod units;
mod view;

pub use dyn_objective::DynObjective;
pub(crate) use formula::by_formula;
pub use label_sets::SummedSets;
pub(crate) use one_label::OneLabel;
pub(crate) use pairwise_sum::PairwiseSum;
pub use state::{SummedLevel, SummedState};
pub use tables::SumTables;
pub(crate) use tables::add;
pub use terms::with_terms;
pub(crate) use terms::{of_sparse, of_sum};
pub use turn::Turn;
pub use units::Units;
pub(crate) use units::{INNER, NODES, SUMS};
pub use view::{Cells, Player, View};
