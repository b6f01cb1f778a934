//! Communities in a network that changes, with the dynamic game D-GT (Alvari, Hajibagheri,
//! Sukthankar and Lakkaraju 2016).
//!
//! A [`Tracker`] takes whole snapshots, or a [`Batch`] of changes to the last one. It matches nodes
//! by name, gives each community an id for life and reports [`Event`]s. [`Dynamic`] holds its
//! settings, and [`Windows`] cuts timestamped edges into snapshots. A [`TreeTracker`], which [`Nested`]
//! makes, does the same for the whole tree of communities of any game.
//!
//! ```
//! use nashnet_dynamic::{Batch, Dynamic, EventKind};
//! use nashnet_graph::Graph;
//!
//! let barbell = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)])?;
//! let mut tracker = Dynamic::new().tracker()?;
//! tracker.observe(&barbell)?;
//! let left = tracker.community_of("0");
//!
//! let step = tracker.update(Batch::new().insert("Ada", 0, 1.0).insert("Ada", 1, 1.0))?;
//! assert_eq!(tracker.community_of("Ada"), left);
//! assert_eq!(step.events()[0].kind(), EventKind::Growth);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrival;
mod batch;
mod calendar;
mod change;
mod communities;
mod difference;
mod error;
mod event;
mod formation;
mod groups;
mod history;
mod identity;
mod memory;
mod nested;
mod network;
mod payoffs;
mod resolution;
mod rules;
mod saved;
mod session;
mod settings;
mod similarity;
mod solve;
mod state;
mod successor;
mod tracker;
mod windows;

pub use batch::Batch;
pub use calendar::iso_date;
pub use communities::Communities;
pub use error::{SavedError, TrackError};
pub use event::{Event, EventKind};
pub use nested::{Nested, TREE_FORMAT_VERSION, TrackedCommunity, TreeTracker};
pub use rules::Start;
pub use saved::FORMAT_VERSION;
pub use session::Step;
pub use settings::Dynamic;
pub use similarity::Similarity;
pub use tracker::Tracker;
pub use windows::{Span, Windows};
