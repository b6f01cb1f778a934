//! What a game is, and what its players are paid.
//!
//! A [`Game`] says who plays, what a player's best move is and how a move changes the state. In
//! the games on nodes, a node holds a set of community labels and its utility is a [`Gain`] minus a
//! [`Loss`]. A gain has one of three forms:
//!
//! - [`Pairwise`]: an affinity for each link, minus the node's mass times its community's. This
//!   runs on the integer [`kernel`].
//! - Summed: an [`Objective`] gives each node a few numbers, and a community's worth as any function
//!   of their sums. Like a pairwise gain it has an exact potential, and so an equilibrium.
//! - Any function of the node, a label set and the [`Others`]. A closure will do.
//!
//! Gains add up with [`plus`](Gain::plus) and [`times`](Gain::times), in the fastest form that their
//! terms allow. A [`SparseObjective`] is a summed gain over many keys, such as words.
//!
//! The stock gains and losses count in edges: a payoff of 1 is worth one edge of mean weight.
//! [`check`] tests your own against their claims.
//!
//! ```
//! use nashnet_graph::classics;
//! use nashnet_utility::{Linear, Others, check};
//!
//! // A point for each friend in a group of mine, less a tenth for every other member.
//! let cosy = |node: u32, labels: &[u32], others: &Others| {
//!     let neighbors = others.graph().neighbors(node).iter();
//!     let friends = neighbors.filter(|&&friend| others.shares(friend, labels)).count();
//!     let crowd: usize = labels.iter().map(|&label| others.size(label)).sum();
//!     friends as f64 - 0.1 * crowd as f64
//! };
//! check::utility(&classics::karate(), &cosy, &Linear::default())?;
//! # Ok::<(), check::Violation>(())
//! ```

mod action;
pub mod check;
mod error;
mod facts;
mod gain;
mod game;
mod groups;
mod ln;
mod loss;
mod objective;
mod others;
mod pairwise;
mod profile;
mod search;
mod shaped;
mod shardable;
mod sparse;
mod stock;
mod sum;
mod summed_gain;

use search::labels;

pub use action::{Action, Explanation};
pub use error::GameError;
pub use facts::{GraphFacts, NodeFacts};
pub use gain::Gain;
pub use game::{Game, Potential, significant};
pub use groups::Groups;
pub use ln::ln;
pub use loss::{ByCount, Linear, Loss};
pub use objective::{Numbers, Objective, Overlap};
pub use others::Others;
pub use pairwise::Pairwise;
pub use profile::Profile;
pub use search::formation::Formation;
pub use search::{forms, kernel};
pub use shaped::Shaped;
pub use shardable::Shardable;
pub use sparse::{Sparse, SparseObjective};
pub use stock::{MapEquation, Modularity, Potts, Surprise};
pub use sum::{Plus, Times};
pub use summed_gain::Summed;
