//! Resampling tells planted groups from cuts through a graph that has none.

use nashnet::{Cancel, Cover, Graph, Options, Reassign, Solver, Stability};

/// Cliques of eight in a ring.
fn cliques(count: u32) -> Graph {
    let inner = (0..8 * count).flat_map(|a| (a + 1..a / 8 * 8 + 8).map(move |b| (a, b)));
    let ring = (0..count).map(|clique| (8 * clique, (8 * clique + 9) % (8 * count)));
    Graph::from_edges(8 * count as usize, inner.chain(ring)).unwrap()
}

fn resampled(graph: &Graph, options: &Options) -> (Cover, Stability) {
    let cover = Reassign::new().solve(graph).unwrap().cover().clone();
    let stability = Stability::new(&Reassign::new(), graph, &cover, 8, options).unwrap();
    (cover, stability)
}

#[test]
fn cliques_are_stable_and_parts_of_a_hypercube_are_not() {
    let (cover, stable) = resampled(&cliques(6), &Options::new());
    assert_eq!((stable.mean(), stable.of_node(3)), (Some(1.0), Some(1.0)));
    assert_eq!(stable.consensus(), cover);

    let edges = (0..256).flat_map(|a| (0..8).map(move |bit| (a, a | 1 << bit)));
    let cube = Graph::from_edges(256, edges.filter(|edge| edge.0 != edge.1)).unwrap();
    let (_, sliced) = resampled(&cube, &Options::new().threads(1));
    assert!(sliced.verdict().contains("slices of a continuum"), "{:?}", sliced.mean());
    assert_eq!(sliced.runs(), resampled(&cube, &Options::new().threads(3)).1.runs());
}

#[test]
fn indices_and_votes_follow_their_definitions() {
    let cover = |first: &[u32], second: &[u32]| Cover::new(6, [first, second]).unwrap();
    let (halves, shifted) = (cover(&[0, 1, 2], &[3, 4, 5]), cover(&[2, 3, 4, 5], &[0, 1]));
    let stability = Stability::among(&halves, vec![halves.clone(), shifted.clone()]).unwrap();
    assert_eq!(stability.communities(), [(1.0 + 2.0 / 3.0) / 2.0, 0.875]);
    assert_eq!((stability.of_node(0), stability.of_node(2)), (Some(1.0), Some(0.5)));
    // Each run misplaces another node, so the consensus is none of them.
    let runs = vec![shifted, cover(&[0, 1, 2, 3], &[4, 5]), cover(&[0, 1, 2, 5], &[3, 4])];
    assert_eq!(Stability::among(&halves, runs).unwrap().consensus(), halves);
}

#[test]
fn groups_that_vanish_are_told_from_groups_that_shift() {
    let pairs = Cover::new(6, [[0, 1], [2, 3], [4, 5]]).unwrap();
    let whole = Cover::new(6, [[0, 1, 2, 3, 4, 5]]).unwrap();
    assert!(Stability::among(&pairs, vec![whole]).unwrap().verdict().contains("far fewer"));
}

#[test]
fn no_run_is_an_error() {
    let (graph, cancel) = (cliques(3), Cancel::new());
    let cover = Cover::new(24, [[0, 1]]).unwrap();
    assert!(Stability::new(&Reassign::new(), &graph, &cover, 0, &Options::new()).is_err());
    cancel.cancel();
    let cancelled = Options::new().cancel(cancel);
    assert!(Stability::new(&Reassign::new(), &graph, &cover, 5, &cancelled).is_err());
}
