//! The kernel against the formula, the stock gains against their definitions, and the checker
//! against games that lie.

mod checker;
mod grid;
mod kernel;
mod stock;
mod summed;
mod sums;

use nashnet_graph::{Cover, Graph, GraphBuilder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

const NODES: u32 = 9;

/// Directed or not, with loops, repeats, and weights that are ones, counts, decimals or any reals.
fn graphs() -> impl Strategy<Value = Graph> {
    let edge = (0..NODES, 0..NODES, 0..5u32, 0.01..50.0f64);
    (prop::collection::vec(edge, 0..30), 0..4, any::<bool>()).prop_map(|(edges, kind, directed)| {
        let mut builder = GraphBuilder::with_nodes(NODES as usize).unwrap().directed(directed);
        for (from, to, count, real) in edges {
            let weight = [1.0, count.into(), f64::from(count) * 0.1, real][kind as usize];
            builder.add_edge(from, to, weight).unwrap();
        }
        builder.build().unwrap()
    })
}

/// Covers in which each node has from one to `most` labels.
fn covers(most: usize) -> impl Strategy<Value = Cover> {
    let labels = prop::collection::vec(0..5u32, 1..=most);
    prop::collection::vec(labels, NODES as usize).prop_map(Cover::from_memberships)
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * (1.0 + a.abs())
}
