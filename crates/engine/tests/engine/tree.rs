//! The tree of an outcome, its leaf size, and play within communities.

use nashnet_engine::{Explain, Method, Options, Outcome, Solver, Within, least_settled};
use nashnet_graph::{Cover, Graph, classics};
use nashnet_utility::{GameError, Modularity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn method() -> Method<Modularity> {
    Method::new(Modularity::default()).multilevel().connected()
}

#[track_caller]
fn check_tree(found: &Outcome, leaf_size: usize) {
    let tree = found.tree();
    for branch in tree.communities() {
        let mut below: Vec<u32> = branch.children().flat_map(|c| c.nodes()).copied().collect();
        below.sort_unstable();
        match branch.children().len() {
            0 => assert!(branch.nodes().len() <= leaf_size),
            count => assert!(count > 1 && below == branch.nodes()),
        }
        assert!(branch.children().all(|child| child.parent().unwrap().id() == branch.id()));
        assert_eq!(branch.depth(), branch.parent().map_or(0, |parent| parent.depth() + 1));
    }
    let chosen = Cover::new(found.cover().node_count(), tree.chosen().map(|c| c.nodes())).unwrap();
    assert_eq!(&chosen.sorted(), found.cover());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn children_divide_their_parent_down_to_the_leaf_size(
        edges in prop::collection::vec((0..50u32, 0..50u32), 0..200),
        leaf_size in 1..12usize,
    ) {
        let graph = Graph::from_edges(50, edges).unwrap();
        let found = method().solve_with(&graph, &Options::new().leaf_size(leaf_size)).unwrap();
        check_tree(&found, leaf_size);
        prop_assert_eq!(found.into_cover(), method().solve(&graph).unwrap().into_cover());
    }

    #[test]
    fn within_plays_each_community_as_its_own_graph(
        edges in prop::collection::vec((0..45u32, 0..45u32), 40..250),
    ) {
        let graph = Graph::from_edges(45, edges).unwrap();
        let thirds = [0, 1].map(|rest| Vec::from_iter((rest..45).step_by(3)));
        let game = Within::new(method(), Cover::new(45, &thirds).unwrap());
        let found = game.solve_with(&graph, &Options::new().leaf_size(4)).unwrap();
        check_tree(&found, 4);
        prop_assert!(found.tree().roots().map(|root| root.nodes()).eq(&thirds));
        prop_assert_eq!(game.verify(&graph, found.cover()), Ok(None));

        let apart = thirds.iter().flat_map(|nodes| {
            let own = method().solve(&graph.subgraph(nodes).unwrap()).unwrap();
            Vec::from_iter(own.communities().map(|c| Vec::from_iter(c.iter().map(|&v| nodes[v as usize]))))
        });
        prop_assert_eq!(&Cover::new(45, apart).unwrap().sorted(), found.cover());
        let told = least_settled(&game, &graph, found.cover(), 45, &Options::new()).unwrap();
        prop_assert_eq!(told.len(), 30);
        for why in told {
            let own = found.cover().memberships(why.node())[0];
            prop_assert!(why.alternatives().iter().all(|offer| offer.0.leaves() == Some(own)));
        }
    }
}

#[test]
fn the_leaves_of_a_hub_stay_in_groups() {
    let star = Graph::from_edges(1000, (1..1000).map(|leaf| (0, leaf))).unwrap();
    let tree = method().solve_with(&star, &Options::new().leaf_size(10)).unwrap().tree();
    assert!(tree.leaves().all(|leaf| leaf.nodes().len() == 10));
}

#[test]
fn what_cannot_be_divided_is_refused() {
    let karate = classics::karate();
    let zero = method().solve_with(&karate, &Options::new().leaf_size(0));
    assert!(matches!(zero, Err(GameError::Parameter { .. })));
    let within = |nodes, all: [[u32; 2]; 2]| Within::new(method(), Cover::new(nodes, all).unwrap());
    let overlapping = within(34, [[0, 1], [1, 2]]).solve(&karate);
    assert!(matches!(overlapping, Err(GameError::Memberships { .. })));
    assert!(matches!(within(4, [[0, 1], [2, 3]]).solve(&karate), Err(GameError::NodeCount { .. })));
    let game = within(34, [[0, 1], [2, 3]]);
    let found = game.solve(&karate).unwrap();
    let outside = game.explain(&karate, found.cover(), &[9], &Options::new());
    assert!(matches!(outside, Err(GameError::Memberships { .. })));
}
