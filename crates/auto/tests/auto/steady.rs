//! What a user may take for granted, over many shapes of graph.

use nashnet_auto::Auto;
use nashnet_engine::{Cancel, Constraints, Explain, Options, Outcome, Solver, Stop, Value};
use nashnet_generate::Lfr;
use nashnet_graph::{Cover, Graph, classics};
use nashnet_metrics::{f1, restrict};
use proptest::prelude::*;

use crate::graphs::{blocks, chance, pairs};
use crate::{detect, is_connected, number, solve};

type Edges = Vec<(u32, u32)>;

fn graph(edges: impl IntoIterator<Item = (u32, u32)>) -> Graph {
    let mut edges: Edges = edges.into_iter().map(|(a, b)| (a.min(b), a.max(b))).collect();
    edges.sort_unstable();
    edges.dedup();
    Graph::from_edges(edges.iter().map(|edge| edge.1 as usize + 1).max().unwrap(), edges).unwrap()
}

fn planted(count: u32, size: u32, draw: u32) -> Edges {
    let density = |a, b| if a / size == b / size { 0.55 } else { 0.02 };
    pairs(count * size).filter(|&(a, b)| chance(a + 1000 * draw, b) < density(a, b)).collect()
}

/// Links each of some bell-shaped points to its 15 nearest.
fn cloud(points: u32, dimensions: u32, draw: u32) -> Edges {
    let bell = |v: u32, at: u32| (0..4).map(|k| chance(v + 5000 * draw, 4 * at + k)).sum::<f64>();
    let all: Vec<Vec<f64>> =
        (0..points).map(|v| (0..dimensions).map(|at| bell(v, at)).collect()).collect();
    let nearest = |own: u32| {
        let far = |other: &Vec<f64>| {
            all[own as usize].iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let mut others: Vec<(f64, u32)> = all.iter().map(far).zip(0..).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        Vec::from_iter(others[1..16].iter().map(|other| (own, other.1)))
    };
    (0..points).flat_map(nearest).collect()
}

fn ring(count: u32, size: u32) -> Edges {
    let bridges = (0..count).map(|k| (k * size, (k + 1) % count * size + 1));
    pairs(count * size).filter(|(a, b)| a / size == b / size).chain(bridges).collect()
}

/// Planted groups, a cloud, unions of cliques, a benchmark with overlap, or a star beside pairs.
fn shapes() -> impl Strategy<Value = Edges> {
    let cliques =
        prop::collection::vec(prop::collection::vec(0..80u32, 2..8), 4..40).prop_map(|all| {
            let of = |c: &Vec<u32>| {
                Vec::from_iter(pairs(c.len() as u32).map(|(a, b)| (c[a as usize], c[b as usize])))
            };
            all.iter().flat_map(of).collect()
        });
    let lfr = |seed| {
        let lfr =
            Lfr::new(200).mean_degree(10.0).community_sizes(15..=40).overlap(30, 2).seed(seed);
        lfr.generate().unwrap().to_graph().edges().map(|edge| (edge.0, edge.1)).collect()
    };
    prop_oneof![
        (3..7u32, 10..20u32, 0..99u32).prop_map(|(count, size, draw)| planted(count, size, draw)),
        (2..6u32, 0..99u32).prop_map(|(dimensions, draw)| cloud(120, dimensions, draw)),
        cliques,
        (0..99u64).prop_map(lfr),
        (2..200u32)
            .prop_map(|n| (1..n).flat_map(|v| [(0, v), (n + 2 * v, n + 2 * v + 1)]).collect()),
    ]
}

fn shifted(edges: &Edges, by: u32) -> impl Iterator<Item = (u32, u32)> {
    edges.iter().map(move |&(a, b)| (a + by, b + by))
}

/// The communities among the first nodes.
fn among(found: &Outcome, nodes: usize) -> Cover {
    Cover::from_memberships((0..nodes as u32).map(|node| found.cover().memberships(node))).sorted()
}

proptest! {
    #![proptest_config(crate::config(12))]

    #[test]
    fn levels_nest_and_each_is_given_as_listed(edges in shapes(), seed: u64) {
        let (graph, options) = (graph(edges), Options::new().seed(seed));
        let found = detect(Auto::new().partition(true), &graph, seed);
        let levels = found.hierarchy().levels();
        for pair in levels.windows(2) {
            let parent = |node: &u32| pair[1].memberships(*node);
            prop_assert!(pair[0].communities().all(|c| c.iter().all(|v| parent(v) == parent(&c[0]))));
        }
        for (number, level) in (1..).zip(levels) {
            let given = Auto::new().partition(true).level(number).solve_with(&graph, &options).unwrap();
            prop_assert_eq!(given.cover(), level);
        }
    }

    #[test]
    fn a_higher_resolution_never_gives_fewer_communities(edges in shapes(), seed: u64) {
        let graph = graph(edges);
        let count = |resolution| {
            let game = Auto::new().resolution(resolution);
            let found = game.solve_with(&graph, &Options::new().seed(seed)).unwrap();
            assert!(found.stop() != Stop::Equilibrium || game.verify(&graph, found.cover()) == Ok(None));
            found.communities().len()
        };
        let counts = [0.2, 0.6, 0.95, 1.0, 1.05, 1.5, 3.0, 8.0].map(count);
        prop_assert!(counts.is_sorted(), "{counts:?}");
    }

    #[test]
    fn a_count_leaves_communities_connected(draw in 0..99u32, count in 1..14usize) {
        let graph = graph(planted(5, 16, draw));
        let found = solve(Auto::new().constraints(Constraints::new().communities(count)), &graph, &Options::new());
        prop_assert!((0..count as u32).all(|community| is_connected(&graph, found.cover(), community)));
    }

    #[test]
    fn a_result_given_as_the_start_comes_back(edges in shapes(), seed: u64) {
        let graph = graph(edges);
        let found = detect(Auto::new(), &graph, seed).into_cover();
        let again = solve(Auto::new(), &graph, &Options::new().seed(seed).start(found.clone()));
        prop_assert_eq!(again.cover(), &found);
    }

    #[test]
    fn other_components_change_nothing(edges in shapes(), others in shapes(), seed: u64) {
        let alone = graph(edges.clone());
        let nodes = alone.node_count();
        let both = graph(edges.into_iter().chain(shifted(&others, nodes as u32)));
        let found = detect(Auto::new(), &both, seed);
        prop_assert_eq!(among(&found, nodes), detect(Auto::new(), &alone, seed).into_cover());
        let told = Auto::new().explain(&both, found.cover(), &[nodes as u32, 0], &Options::new()).unwrap();
        prop_assert!(told[0].node() == nodes as u32 && told.iter().all(|why| why.margin().is_none_or(|m| m >= 0.0)));
    }

    #[test]
    fn links_of_weight_zero_change_nothing(edges in shapes(), zeros in prop::collection::vec(any::<(u32, u32)>(), 1..9)) {
        let plain = graph(edges);
        let nodes = plain.node_count();
        let zeros = zeros.into_iter().map(|(a, b)| (a % nodes as u32, b % nodes as u32, 0.0));
        let with = Graph::from_weighted_edges(nodes, plain.edges().chain(zeros)).unwrap();
        prop_assert_eq!(detect(Auto::new(), &with, 1).into_cover(), detect(Auto::new(), &plain, 1).into_cover());
    }

    #[test]
    fn seeds_agree_on_planted_groups_beside_a_hub(size in 16..24u32, leaves in 300..3000u32, draw in 0..99u32) {
        let nodes = 5 * size;
        let graph = graph(planted(5, size, draw).into_iter().chain((0..leaves).map(|leaf| (0, nodes + leaf))));
        let truth = Cover::new(graph.node_count(), blocks(nodes, size).communities().skip(1)).unwrap();
        for seed in 0..3 {
            let found = restrict(detect(Auto::new(), &graph, seed).cover(), &truth).unwrap();
            prop_assert!(f1(&found, &truth).unwrap() > 0.95);
        }
    }

    #[test]
    fn a_leaf_joins_its_clique_and_an_enemy_does_not(count in 3..8u32, size in 5..30u32) {
        let nodes = count * size;
        let leaves = (0..count).map(|k| (k * size + 2, nodes + k, if k == 0 { -1.0 } else { 1.0 }));
        let edges = ring(count, size).into_iter().map(|(a, b)| (a, b, 1.0)).chain(leaves);
        let found = detect(Auto::new(), &Graph::from_signed_edges((nodes + count) as usize, edges).unwrap(), 1);
        prop_assert!(found.communities().filter(|members| members.len() == 1).eq([[nodes]]));
    }

    #[test]
    fn a_small_cloud_behind_a_thin_cut_is_kept_whole(points in 100..200u32, bridges in 0..5u32, draw in 0..99u32) {
        let (large, small) = (cloud(300, 8, draw), cloud(points, 8, draw + 100));
        let bridges = (0..bridges).map(|k| (k, 300 + k));
        let found = detect(Auto::new(), &graph(large.into_iter().chain(shifted(&small, 300)).chain(bridges)), 1);
        prop_assert!(found.communities().map(<[u32]>::len).eq([300, points as usize]));
    }

    #[test]
    fn trees_and_complete_bipartite_graphs_are_one_community(nodes in 2..3000u32, side in 3..25u32) {
        let tree = (1..nodes).map(|node| (node, (chance(node, nodes).powi(3) * f64::from(node)) as u32));
        let complete = pairs(2 * side).filter(|(a, b)| a % 2 != b % 2);
        for graph in [graph(tree), graph(complete)] {
            let found = detect(Auto::new(), &graph, 1);
            prop_assert_eq!((found.communities().len(), number(&found, "structure")), (1, 0.0));
        }
    }

    #[test]
    fn a_run_that_is_cut_short_does_not_deny_structure(draw in 0..99u32, rounds in 0..4u64) {
        let (graph, cancel) = (graph(planted(5, 16, draw)), Cancel::new());
        cancel.cancel();
        for options in [Options::new().max_rounds(rounds), Options::new().cancel(cancel)] {
            let found = Auto::new().solve_with(&graph, &options).unwrap();
            let structure = found.parameters().find(|own| own.0 == "structure").unwrap().1;
            prop_assert!(found.stop().is_early() && *structure != Value::Flag(false));
        }
    }
}

#[test]
fn a_large_cloud_is_cut_no_finer_than_by_modularity() {
    let found = detect(Auto::new(), &graph(cloud(1200, 10, 1)), 1);
    assert!((2..=15).contains(&found.communities().len()) && number(&found, "continuum") == 1.0);
}

#[test]
fn the_classics_never_lose_communities_to_a_higher_resolution() {
    for graph in [classics::karate(), classics::southern_women(), classics::les_miserables()] {
        let count = |step| {
            let game = Auto::new().resolution(1.25_f64.powi(step));
            game.solve(&graph).unwrap().communities().len()
        };
        let counts = Vec::from_iter((-8..12).step_by(2).map(count));
        assert!(counts.is_sorted(), "{counts:?}");
    }
}
