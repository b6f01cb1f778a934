//! Runs the built program as a user does.

mod auto;
mod cases;
mod clashes;
#[cfg(feature = "cluster")]
mod cluster;
mod cooperative;
mod data;
mod describe;
mod detect;
mod draw;
mod explain;
mod games;
mod generate;
mod info;
mod input;
mod reassign;
mod resume;
mod sandbox;
mod score;
#[cfg(unix)]
mod streams;
mod track;
mod tree;
mod usage;
mod verify;
