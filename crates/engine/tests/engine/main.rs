//! The engine on small games whose play is known, and on the modularity game.

mod games;
mod groups;
mod moves;
mod play;
#[cfg(feature = "serde")]
mod serialize;
mod tree;
mod update;
