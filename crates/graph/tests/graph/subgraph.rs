use nashnet_graph::{Graph, GraphBuilder, GraphError, classics};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_subgraph_has_the_names_and_weights_of_its_nodes(
        edges in prop::collection::vec((0..8u32, 0..8u32, -3..4i32), 0..40),
        nodes in prop::sample::subsequence(Vec::from_iter(0..8u32), 0..=8).prop_shuffle(),
        directed: bool,
    ) {
        let mut builder = GraphBuilder::with_nodes(8).unwrap().directed(directed).signed(true);
        for (from, to, weight) in edges {
            builder.add_edge(from, to, weight.into()).unwrap();
        }
        let graph = builder.build().unwrap();
        let part = graph.subgraph(&nodes).unwrap();
        prop_assert_eq!((part.node_count(), part.is_directed()), (nodes.len(), directed));
        for (a, &first) in (0..).zip(&nodes) {
            prop_assert_eq!(part.name(a), graph.name(first));
            for (b, &second) in (0..).zip(&nodes) {
                prop_assert_eq!(part.weight(a, b), graph.weight(first, second));
            }
        }
    }
}

#[test]
fn a_subgraph_keeps_sides_and_refuses_bad_nodes() {
    let women: Graph = classics::southern_women();
    let part = women.subgraph(&[31, 0]).unwrap();
    assert_eq!([part.side(0), part.side(1)], [women.side(31), women.side(0)]);
    assert!(matches!(women.subgraph(&[3, 3]), Err(GraphError::DuplicateName { .. })));
    assert!(matches!(women.subgraph(&[32]), Err(GraphError::NoSuchNode { node: 32, .. })));
}
