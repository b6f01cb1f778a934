//! Multilevel search: play, contract groups of players into single players, and play again.

mod driver;
mod hierarchy;
mod local;
mod perturb;
mod refine;

pub(crate) use driver::cycle_above;
pub use driver::{Backend, cycle};
pub use hierarchy::Levels;
pub use local::{Grouping, Multilevel};
pub(crate) use local::{project, refined, search_turns};
pub(crate) use perturb::perturb;
