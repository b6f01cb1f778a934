//! Each generator's promises, recounted from its edges and truth.

mod evolving;
mod layered;
mod lfr;
mod simple;

use nashnet_generate::Planted;
use proptest::test_runner::{Config, RngSeed};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The graph is simple, the truth covers it, and the reported figures are the graph's.
#[track_caller]
fn assert_sound(planted: &Planted) {
    let (graph, truth) = (planted.to_graph(), planted.truth());
    assert!(planted.edges().all(|(a, b)| a < b));
    assert!(planted.edges().is_sorted_by(|a, b| a < b));
    assert!(graph.nodes().all(|node| !truth.memberships(node).is_empty()));

    let mut shares = Vec::new();
    for node in graph.nodes().filter(|&node| graph.degree(node) > 0.0) {
        let own = truth.memberships(node);
        let apart = |&&other: &&u32| !truth.memberships(other).iter().any(|c| own.contains(c));
        shares.push(graph.neighbors(node).iter().filter(apart).count() as f64 / graph.degree(node));
    }
    let mixing = shares.iter().sum::<f64>() / shares.len().max(1) as f64;
    assert!((planted.mixing() - mixing).abs() < 1e-12);
    assert_eq!(Some(planted.max_degree()), graph.nodes().map(|v| graph.neighbors(v).len()).max());
}

/// Changes if any edge does. Pinned values catch a new release of rand that draws differently.
fn fingerprint(planted: &Planted) -> u64 {
    let mix = |hash: u64, node: u32| (hash ^ u64::from(node)).wrapping_mul(0x100_0000_01b3);
    planted.edges().flat_map(|(a, b)| [a, b]).fold(0, mix)
}
