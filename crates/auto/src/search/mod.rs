//! The search for a partition of high potential, and the play that ends in an equilibrium.

pub(crate) mod base;
mod belief;
pub(crate) mod equilibrium;
mod layered;
pub(crate) mod local;
pub(crate) mod network;
pub(crate) mod sharded;
pub(crate) mod source;
