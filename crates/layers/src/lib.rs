//! Layers of edges and attributes of nodes, as evidence for communities.
//!
//! In the default game each layer and attribute is a term, which counts as much as the links
//! bear it out. [`LayeredModularity`] is a gain for the other games.

mod combine;
mod contrast;
mod embedding;
mod features;
mod modularity;
mod neighbors;

#[doc(hidden)]
pub use combine::Combined;
pub use modularity::LayeredModularity;

/// SplitMix64's finaliser, for choices that are arbitrary but the same in every run.
fn mix(one: u64, other: u64) -> u64 {
    let mut bits = one.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(other).wrapping_add(1);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
