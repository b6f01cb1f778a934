//! Rounds, contraction and splitting across processes, for any [`Payoff`](crate::payoff::Payoff).

mod backend;
mod batch;
mod communities;
mod contract;
mod pieces;
mod round;
mod stages;
mod state;

pub(crate) use backend::is_small;
pub(crate) use contract::{contract, gather, renumber};
pub(crate) use pieces::split;
pub(crate) use stages::{Plan, Play, from_version_1, saved_partition};
pub(crate) use state::{Game, State};
