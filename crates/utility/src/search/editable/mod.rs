//! A graph that changes, and the one-label game of a pairwise or summed gain on it.

mod cells;
mod excerpt;
mod gain;
mod game;
mod graph;
mod rows;

pub use cells::EditableState;
pub use excerpt::Excerpt;
pub use gain::LocalGain;
pub use game::EditableGame;
pub use graph::EditableGraph;
