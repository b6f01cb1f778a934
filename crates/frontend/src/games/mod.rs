//! A game by its name. Not covered by the compatibility promise.
//!
//! A front end finds an [`Entry`], fills in [`Settings`], and gets a [`Game`] or a refusal.

mod catalog;
mod game;
mod settings;

pub use catalog::{Entry, GAMES};
pub use game::Game;
pub use settings::{GainChoice, GainMaker, Settings};
