//! The default game, which reads from the graph how large its communities are, how much they
//! overlap and how much its weights say.
//!
//! A node is paid what it adds to the log-likelihood of a degree-corrected planted partition, less
//! a price for its labels. That sum is an exact potential. [`Auto`] plays the game, and
//! [`FittedGain`] is its utility for use in other games.
//!
//! ```
//! use nashnet_auto::{Auto, Solver};
//!
//! let graph = nashnet_graph::classics::les_miserables();
//! let found = Auto::new().solve(&graph)?;
//! assert_eq!(Auto::new().verify(&graph, found.cover())?, None);
//! # Ok::<(), nashnet_utility::GameError>(())
//! ```

mod component;
mod game;
mod model;
mod report;
mod run;
mod scale;
mod search;
mod solver;

pub use game::{Auto, AutoPlus, ConstrainedAuto};
pub use model::gain::FittedGain;
pub use nashnet_engine::Solver;
