//! The tree of communities: its levels made to nest, cuts between them, and further division.

mod cuts;
mod divide;
mod levels;
mod nest;
mod parts;
mod within;

pub use cuts::Cuts;
pub use nest::nested;
pub use parts::{Part, Parts};
pub use within::Within;
