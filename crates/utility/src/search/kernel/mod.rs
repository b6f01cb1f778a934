//! The tuned arithmetic of [`Pairwise`](crate::Pairwise) gains. Only authors of games need it.
//!
//! A gain is turned into integers once, so every gain runs the same code, ties are exact, and the
//! potential rises by exactly each payoff. There are two layers:
//!
//! - [`Tables`] hold a gain on a graph, and [`PartitionGame`] and [`CoverGame`] are ready
//!   [`Game`](crate::Game)s on them, with one label or a set of labels for each node.
//! - [`Grid`], [`Scale`] and [`Kernel`] work on slices and closures, for a process that holds part
//!   of a graph or a graph that changes.
//!
//! ```
//! use nashnet_graph::classics;
//! use nashnet_utility::kernel::{PartitionGame, Tables};
//! use nashnet_utility::{Modularity, check};
//!
//! let karate = classics::karate();
//! let tables = Tables::new(&karate, &Modularity::default())?;
//! let game = PartitionGame::new(&tables);
//! let mut state = game.state(karate.nodes().collect());
//! check::potential(&game, &mut state)?;
//! assert!(state.to_cover().community_count() < 10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod contract;
mod cover_game;
mod grid;
mod guide;
mod hub;
mod label_sets;
mod level;
mod masses;
mod one_label;
mod partition_game;
mod prefetch;
mod prices;
mod row;
mod scale;
mod scratch;
mod step;
mod tables;
mod tally;

pub use crate::labels::LabelSets;
pub use cover_game::{CoverGame, CoverState};
pub use grid::Grid;
pub use partition_game::{PartitionGame, PartitionState};
pub use prefetch::prefetch;
pub(crate) use row::Sums;
pub use row::{Affinities, Mass, Row};
pub use scale::Scale;
pub use scratch::Kernel;
pub use step::{Step, Verdict};
pub use tables::{Links, Tables};
pub use tally::{Tally, TallyOf};
