//! What the command line and the Python package share. Nothing here is covered by the compatibility
//! promise: programs use the `nashnet` crate.

#[doc(hidden)]
pub mod any_tracker;
#[doc(hidden)]
pub mod games;
#[doc(hidden)]
pub mod moves;
#[doc(hidden)]
pub mod pictures;
mod refusal;
#[doc(hidden)]
pub mod scores;
#[doc(hidden)]
pub mod tracking;
#[doc(hidden)]
pub mod windows;

#[doc(hidden)]
pub use refusal::Refusal;
