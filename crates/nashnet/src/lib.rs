//! Community detection as a game. Nodes choose the groups that pay them best, and the communities
//! are an equilibrium that anyone can check.
//!
//! ```
//! let graph = nashnet::classics::karate();
//! let found = nashnet::detect(&graph)?;
//! for community in found.communities() {
//!     let names: Vec<_> = community.iter().map(|&node| graph.name(node)).collect();
//!     println!("{}", names.join(" "));
//! }
//! # Ok::<(), nashnet::GameError>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! |---|---|
//! | Get a graph | [`Graph::from_edges`], [`PetgraphBuilder`], [`GraphBuilder`], `io::read_graph` |
//! | Find communities | [`detect`], or a game and the [`Solver`] trait |
//! | Set the seed, threads, limits, start or pins | [`Options`] |
//! | Check or understand a result | [`Solver::verify`], [`Explain`], [`least_settled`], [`Confidence`], [`metrics`] |
//! | Say what each community is, and how sure | [`metrics::describe`], [`Stability`] |
//! | Pay nodes your own way | [`Pairwise`], [`Objective`], [`SparseObjective`], [`Gain`], [`Gain::plus`], [`Loss`], [`check`] |
//! | Make a method of that, with levels and constraints | [`Method`], [`Constraints`] |
//! | Write a whole game | [`Game`], [`engine`], [`kernel`] |
//!
//! Every game is a builder: `new()` is its default, `paper()` is the rule as published, and
//! [`solve`](Solver::solve) plays it.
//!
//! ```
//! use nashnet::{CfgNoncoop, Options, Others, Solver};
//!
//! // A point for each friend in a group of mine, less a fifth for every other member.
//! let cosy = |node: u32, labels: &[u32], others: &Others| {
//!     let neighbors = others.graph().neighbors(node).iter();
//!     let friends = neighbors.filter(|&&friend| others.shares(friend, labels)).count();
//!     let crowd: usize = labels.iter().map(|&label| others.size(label)).sum();
//!     friends as f64 - 0.2 * crowd as f64
//! };
//! let (graph, game) = (nashnet::classics::karate(), CfgNoncoop::new().gain(cosy));
//! let found = game.solve_with(&graph, &Options::new().seed(7))?;
//! assert_eq!(game.verify(&graph, found.cover())?, None);
//! # Ok::<(), nashnet::GameError>(())
//! ```
//!
//! # Features
//!
//! `io`, `generate` and `draw` add the modules of those names, and are on by default.
//! `distributed`, which plays across processes, and `serde`, which saves and loads an [`Outcome`], [`Cover`],
//! [`Partition`] or [`Hierarchy`], are off by default.

mod stability;

pub use nashnet_auto::{Auto, AutoPlus, ConstrainedAuto, FittedGain};
pub use nashnet_cfg_noncoop::{self as cfg_noncoop, CfgNoncoop};
pub use nashnet_coalition::{self as coalition, Coalition};
#[cfg(feature = "distributed")]
pub use nashnet_distributed as distributed;
#[cfg(feature = "draw")]
pub use nashnet_draw as draw;
pub use nashnet_dynamic::{self as dynamic, Dynamic, Nested, Similarity, Tracker, TreeTracker};
pub use nashnet_engine::{
    self as engine, Cancel, Confidence, Constraints, Deviation, Explain, Method, Options, Outcome,
    Progress, Solver, Stop, Value, Verdict, Within, least_settled,
};
#[cfg(feature = "generate")]
pub use nashnet_generate as generate;
pub use nashnet_graph::*;
#[cfg(feature = "io")]
pub use nashnet_io as io;
pub use nashnet_layers::LayeredModularity;
pub use nashnet_metrics as metrics;
pub use nashnet_reassign::{self as reassign, Reassign};
pub use nashnet_shapley_diffusion::{self as shapley_diffusion, ShapleyDiffusion};
pub use nashnet_utility::*;
pub use stability::Stability;

/// Finds the communities of a graph with the default game, [`Auto`], and the default [`Options`].
///
/// ```
/// let barbell = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)];
/// let found = nashnet::detect(&nashnet::Graph::from_edges(6, barbell)?)?;
/// assert!(found.communities().eq([[0, 1, 2], [3, 4, 5]]));
/// # Ok::<(), nashnet::GameError>(())
/// ```
pub fn detect(graph: &Graph) -> Result<Outcome, GameError> {
    Auto::new().solve(graph)
}
