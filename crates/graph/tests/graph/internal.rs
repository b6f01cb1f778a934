use std::collections::BTreeMap;

use nashnet_graph::internal::{Tally, UnionFind, canonical_order, components};
use nashnet_graph::{GraphBuilder, Partition, classics};
use proptest::prelude::*;

use crate::signed::{build, config};

fn assert_renumbers(edges: &[(u32, u32, f64)], order: &[u32], directed: bool) {
    let graph = build(order.len(), edges, directed);
    let mut new = order.to_vec();
    (0..).zip(order).for_each(|(number, &old)| new[old as usize] = number);
    let moved: Vec<_> =
        edges.iter().map(|&(u, v, w)| (new[u as usize], new[v as usize], w)).collect();
    let (found, expected) = (graph.renumbered(order), build(order.len(), &moved, directed));
    assert_eq!(found.csr(), expected.csr());
    assert!(found.edges().eq(expected.edges()));
    assert_eq!(found.total_weight(), expected.total_weight());
    for v in found.nodes() {
        assert_eq!(found.in_degree(v), expected.in_degree(v));
        assert_eq!(found.negative_flow(v), expected.negative_flow(v));
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn renumbering_is_building_under_the_new_numbers(
        edges in prop::collection::vec((0..8_u32, 0..8_u32, -1.0..3.0), 0..25),
        order in Just((0..8).collect::<Vec<u32>>()).prop_shuffle(),
        directed: bool,
    ) {
        assert_renumbers(&edges, &order, directed);
    }

    #[test]
    fn union_find_agrees_with_relabelling(pairs in prop::collection::vec((0..12_u32, 0..12_u32), 0..14)) {
        let (mut sets, mut smallest) = (UnionFind::new(12), (0..12).collect::<Vec<u32>>());
        for (a, b) in pairs {
            let (x, y) = (smallest[a as usize], smallest[b as usize]);
            prop_assert_eq!(sets.union(a, b), x != y);
            smallest.iter_mut().filter(|s| **s == x.max(y)).for_each(|s| *s = x.min(y));
            prop_assert_eq!(sets.find(a), x.min(y));
        }
        let expected = Partition::new(smallest);
        prop_assert_eq!(sets.into_labels(), (expected.labels().to_vec(), expected.community_count()));
    }

    #[test]
    fn a_tally_agrees_with_a_map(rounds in prop::collection::vec(prop::collection::vec((0..9_u32, -2..3_i32), 0..12), 3)) {
        let mut tally = Tally::new(4);
        for round in rounds {
            let mut map = BTreeMap::new();
            tally.clear();
            for (label, value) in round {
                tally.add(label, value);
                *map.entry(label).or_insert(0) += value;
            }
            prop_assert!((0..12).all(|label| tally.get(label) == *map.get(&label).unwrap_or(&0)));
            prop_assert_eq!(tally.entries().iter().copied().collect::<BTreeMap<_, _>>(), map);
        }
    }
}

#[test]
fn renumbering_spans_blocks_and_keeps_sides() {
    let order: Vec<u32> = (0..3001).map(|i| i * 1234 % 3001).collect();
    let edges: Vec<_> =
        (0..3001).flat_map(|u| (1..15).map(move |d| (u, (u + d) % 3001, 1.0))).collect();
    assert_renumbers(&edges, &order, false);
    assert_renumbers(&[], &[], false);
    let women = classics::southern_women();
    let reversed = women.renumbered(&women.nodes().rev().collect::<Vec<_>>());
    assert!(women.nodes().all(|v| reversed.side(v) == women.side(31 - v)));
    assert!(women.nodes().all(|v| reversed.name(v) == women.name(31 - v)));
    assert!(women.nodes().all(|v| reversed.node(&women.name(v)) == Some(31 - v)));
}

#[test]
fn canonical_order_puts_numbers_by_value_before_text() {
    let long = ["9000000000000000000", "10000000000000000000"];
    let sorted = ["0", "9", "10", "5000", "70000", long[0], long[1], "", "007", "B", "a"];
    for step in 1..11 {
        let mut builder = GraphBuilder::new();
        (0..11).for_each(|i| _ = builder.add_node(sorted[i * step % 11]).unwrap());
        let graph = builder.build().unwrap();
        let expected = sorted.map(|name| graph.node(name).unwrap()).to_vec();
        assert_eq!(canonical_order(&graph), (step > 1).then_some(expected));
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn components_are_those_of_all_positive_links(edges in prop::collection::vec((0..40u32, 0..40u32, -1..4i32), 0..90)) {
        let edges = Vec::from_iter(edges.into_iter().map(|(a, b, weight)| (a, b, f64::from(weight))));
        let (graph, mut sets) = (build(40, &edges, false), UnionFind::new(40));
        graph.edges().filter(|edge| edge.2 > 0.0).for_each(|(a, b, _)| _ = sets.union(a, b));
        prop_assert_eq!(components(&graph), sets.into_labels());
    }
}
