//! Plays any [`Game`](nashnet_utility::Game) until no player can gain.
//!
//! - [`Solver`] is what users call: a method with its parameters, from a graph to an [`Outcome`].
//! - [`Method`] makes one from any gain and loss, with multilevel search, connected communities and
//!   [`Constraints`] as you choose.
//! - [`Options`] hold what all methods share: seed, threads, limits, start and pins.
//! - [`Engine`] is what authors of games call, and [`best_deviation`] checks any state.
//! - [`stages`] has the parts of the search, for a game that is more than a `Method`.
//!
//! # How a game is played
//!
//! Players take turns in a seeded order, in batches whose size depends only on their number. The
//! threads find a batch's best moves against the same frozen state. One thread then makes the moves
//! in order, and reconsiders each in the state as it is by then. So every move pays when it is
//! made, and the number of threads never changes the result.
//!
//! A player who has had a turn sleeps until moves nearby wake it. When all sleep, a sweep over
//! everyone either finds a move or proves the equilibrium.
//!
//! ```
//! use nashnet_engine::{Engine, Options, Stop, best_deviation};
//! use nashnet_utility::Modularity;
//! use nashnet_utility::kernel::{PartitionGame, Tables};
//!
//! let karate = nashnet_graph::classics::karate();
//! let tables = Tables::new(&karate, &Modularity::default())?;
//! let game = PartitionGame::new(&tables);
//! let mut state = game.state(karate.nodes().collect());
//!
//! let options = Options::new().seed(7);
//! let stop = Engine::new(&options)?.play(&game, &mut state)?;
//! assert_eq!(stop, Stop::Equilibrium);
//! assert!(best_deviation(&game, &state, &[]).is_none());
//! # Ok::<(), nashnet_utility::GameError>(())
//! ```

mod batch;
mod confidence;
mod connect;
mod constraints;
mod deviation;
mod dirty_set;
mod engine;
mod erased;
mod groups;
mod method;
mod multilevel;
mod options;
mod outcome;
mod parallel;
mod preset;
mod progress;
mod renumber;
mod schedule;
mod search;
mod settle;
mod shards;
mod solver;
mod sorted;
mod start;
mod team;
mod trace;
mod tree;
mod turns;
mod unsettled;
mod update;

pub use confidence::Confidence;
pub use constraints::Constraints;
pub use deviation::{Deviation, Verdict, best_deviation};
pub use engine::Engine;
pub use method::Method;
pub use options::Options;
pub use outcome::{Outcome, Stop, Value};
pub use progress::{Cancel, Progress};
pub use solver::{Explain, Solver, require_links_only};
pub use start::{Start, require_cover, require_node_count, require_nodes, require_partition};
pub use trace::{Trace, TracedMove};
pub use tree::Within;
pub use turns::Turns;
pub use unsettled::least_settled;

/// The parts of the search that the shipped games are made of, for a game that a [`Method`] cannot
/// express: one that fits its payoffs as it plays, has other players than the nodes, or follows a
/// graph that changes.
///
/// | To | Use |
/// |---|---|
/// | Run the stages of a method from a start of your own | [`Plan`](stages::Plan), with [`Preset`](stages::Preset) or [`Search`](stages::Search) |
/// | Run only the multilevel search | [`Multilevel`](stages::Multilevel) |
/// | Keep communities connected | [`split_into_pieces`](stages::split_into_pieces) |
/// | Play components apart | [`Parts`](stages::Parts) |
/// | Nest levels, and cut between them | [`nested`](stages::nested), [`Cuts`](stages::Cuts) |
/// | Restore an equilibrium after edits | [`Updater`](stages::Updater) |
pub mod stages {
    pub use crate::connect::{broken_off, split_into_pieces};
    pub use crate::erased::DynLevel;
    pub use crate::multilevel::{Grouping, Levels, Multilevel};
    pub use crate::preset::Preset;
    pub use crate::search::{Merges, Plan, Played, Search};
    pub use crate::settle::Settled;
    pub use crate::tree::{Cuts, Part, Parts, nested};
    pub use crate::update::{Edit, Update, Updated, Updater};
}

/// What a cluster needs of the engine and of a game. It is not covered by the compatibility promise.
#[doc(hidden)]
pub mod internal {
    pub use crate::multilevel::{Backend, cycle};
    pub use crate::settle::LOSING_SPLITS;
    pub use crate::shards::{Finished, Numbers, Players, Shards, Spread, Staged, Terms};
    // Released programs find the stages here.
    pub use crate::stages::*;

    /// What the macros name.
    pub mod reexports {
        pub use nashnet_graph::{Cover, Graph};
        pub use nashnet_utility::{Explanation, GameError};
    }
}
