//! The search for best moves, in each form of gain. Nothing here says what a node is paid.
//!
//! It is in this crate, and not in the engine, because released programs find it under the paths
//! `kernel`, `forms` and `Formation`.

mod called;
pub(crate) mod editable;
pub(crate) mod form;
pub(crate) mod formation;
pub mod forms;
pub mod kernel;
pub(crate) mod labels;
pub(crate) mod level;
mod payoff;
pub(crate) mod summed;
