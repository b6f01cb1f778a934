//! What the game finds in graphs whose answer is known.

use std::collections::BTreeSet;

use nashnet_auto::Auto;
use nashnet_engine::{Options, Solver};
use nashnet_generate::{ErdosRenyi, Lfr, RingOfCliques};
use nashnet_graph::{Cover, Graph, GraphBuilder, Side, classics};
use nashnet_metrics::{f1, onmi_lfk};
use nashnet_utility::GameError;
use proptest::prelude::*;

use crate::graphs::{blocks, chance, nested, overlapping, pairs, random};
use crate::{detect, number, solve};

#[test]
fn planted_overlap_is_recovered_with_its_parameters() {
    let (graph, truth) = overlapping();
    let found = detect(Auto::new(), &graph, 1);
    assert!(onmi_lfk(found.cover(), &truth).unwrap() > 0.97);
    assert!((number(&found, "inside") - 0.8).abs() < 0.03);
    assert!((number(&found, "overlap") - 80.0 / 480.0).abs() < 0.02);
    assert!(number(&found, "structure") == 1.0 && found.notes().is_empty());

    let one_each = detect(Auto::new().partition(true), &graph, 1);
    assert!(one_each.cover().to_partition().is_ok());
    assert_eq!(one_each.communities().len(), truth.community_count());
}

#[test]
fn a_warm_start_from_the_result_makes_no_move() {
    let (graph, _) = overlapping();
    let found = detect(Auto::new(), &graph, 1).into_cover();
    let again = solve(Auto::new(), &graph, &Options::new().seed(2).start(found.clone()));
    assert_eq!((again.moves(), again.cover()), (0, &found));
    let refused = Auto::new().partition(true).solve_with(&graph, &Options::new().start(found));
    assert!(matches!(refused, Err(GameError::Memberships { .. })));
}

#[test]
fn the_communities_of_a_start_split_and_merge() {
    for size in [1, 16, 128] {
        let found = solve(Auto::new(), &nested(), &Options::new().start(blocks(128, size)));
        assert_eq!(found.cover(), &blocks(128, 8));
    }
}

/// Modularity joins these cliques in pairs or more.
#[test]
fn a_ring_of_cliques_is_not_merged() {
    for (cliques, size) in [(30, 4), (30, 5), (300, 5)] {
        let ring = RingOfCliques::new(cliques, size).generate().unwrap();
        assert_eq!(
            detect(Auto::new(), &ring.to_graph(), 1).cover(),
            &ring.truth().clone().sorted()
        );
    }
}

#[test]
fn random_graphs_have_no_structure() {
    for (nodes, degree) in [(60, 6.0), (60, 30.0), (300, 3.0), (300, 10.0)] {
        let plain =
            ErdosRenyi::with_mean_degree(nodes, degree).seed(1).generate().unwrap().to_graph();
        let uneven = plain.edges().map(|(a, b, _)| (a, b, -chance(a, b).ln()));
        for graph in [&plain, &Graph::from_weighted_edges(nodes, uneven).unwrap()] {
            let found = detect(Auto::new(), graph, 1);
            assert_eq!(number(&found, "structure"), 0.0, "{nodes} nodes, degree {degree}");
            assert!(found.notes()[0].starts_with("no community structure"));
            let cover = found.cover();
            assert!(graph.edges().all(|(a, b, _)| cover.memberships(a) == cover.memberships(b)));
        }
    }
}

#[test]
fn the_classics_have_structure_on_every_seed() {
    for graph in [classics::karate(), classics::southern_women(), classics::les_miserables()] {
        for seed in 0..5 {
            let found = detect(Auto::new(), &graph, seed);
            assert!(found.notes().is_empty() && found.communities().len() > 1);
            assert!(found.communities().all(|members| members.len() > 1));
        }
    }
}

#[test]
fn directed_and_bipartite_blocks_are_found() {
    let density = |a, b| if a / 20 == b / 20 { 0.6 } else { 0.02 };
    let edges = || pairs(80).filter(|&(a, b)| chance(a, b) < density(a, b));
    let mut acyclic = GraphBuilder::with_nodes(80).unwrap().directed(true);
    edges().for_each(|(a, b)| acyclic.add_edge(a, b, 1.0).unwrap());
    let mut sided = GraphBuilder::with_nodes(80).unwrap();
    (0..80).for_each(|node| {
        sided.set_side(node, [Side::Left, Side::Right][node as usize % 2]).unwrap()
    });
    edges().filter(|(a, b)| a % 2 != b % 2).for_each(|(a, b)| sided.add_edge(a, b, 1.0).unwrap());
    for builder in [acyclic, sided] {
        assert_eq!(detect(Auto::new(), &builder.build().unwrap(), 1).cover(), &blocks(80, 20));
    }
}

/// Node 0 has five links into one clique and seven into another.
#[test]
fn strengths_are_shares_of_a_nodes_links() {
    let group = |node| [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2][node as usize - 1];
    let linked = |&(a, b): &(u32, u32)| if b == 0 { a <= 12 } else { group(a) == group(b) };
    let found = detect(Auto::new(), &Graph::from_edges(19, pairs(19).filter(linked)).unwrap(), 1);
    assert_eq!(found.strengths(0).unwrap(), [7.0 / 12.0, 5.0 / 12.0]);
    assert_eq!(found.strengths(1).unwrap(), [1.0]);
}

/// Large enough that turns are taken in batches, and merges proposed in parallel.
#[test]
fn threads_do_not_change_overlapping_communities() {
    let lfr = Lfr::new(2500).mean_degree(10.0).mixing(0.2).overlap(500, 2);
    let graph = lfr.seed(1).generate().unwrap().to_graph();
    let [one, three] =
        [1, 3].map(|threads| solve(Auto::new(), &graph, &Options::new().threads(threads)));
    assert!(one == three && one.cover().overlapping_nodes().count() > 300);
}

proptest! {
    #![proptest_config(crate::config(48))]

    /// Unions of small cliques have overlap, bridges and pieces.
    #[test]
    fn any_union_of_cliques_ends_in_an_equilibrium(
        cliques in prop::collection::vec(prop::collection::vec(0..40u32, 2..8), 1..14),
        pins in prop::collection::vec(0..40u32, 3),
        resolution in prop::sample::select(&[0.4, 1.0, 1.0, 3.0][..]),
        seed: u64,
    ) {
        let edges = cliques.iter().flat_map(|c| pairs(c.len() as u32).map(|(a, b)| (c[a as usize], c[b as usize])));
        let (graph, game) = (Graph::from_edges(40, edges).unwrap(), Auto::new().resolution(resolution));
        detect(game, &graph, seed);

        prop_assume!(!pins[..2].contains(&pins[2]));
        let options = Options::new().seed(seed).pins(Cover::new(40, [&pins[..2], &pins[2..]]).unwrap());
        let found = solve(game, &graph, &options);
        for level in found.hierarchy().levels() {
            let [a, b, c] = [0, 1, 2].map(|pin| level.memberships(pins[pin]));
            prop_assert!(a == b && a != c);
        }
    }
}

#[test]
fn communities_around_large_hubs_stay_connected() {
    // Two hubs with 1,200 neighbours each, on a ring of 5-cliques. `detect` checks the connection.
    let ring = RingOfCliques::new(300, 5).generate().unwrap().to_graph();
    let spokes = (0..1200).flat_map(|node| [(1500, node), (1501, node + 100)]);
    let edges = ring.edges().map(|(from, to, _)| (from, to)).chain(spokes);
    let found = detect(Auto::new(), &Graph::from_edges(1502, edges).unwrap(), 1);
    assert!(found.communities().len() > 100);
}

/// No single labelling saves nats here: the mean degree is 8, and the threshold is at 4.
#[test]
fn faint_blocks_are_detected() {
    let graph = random(600, |a, b| if a / 300 == b / 300 { 0.02 } else { 0.02 / 3.0 });
    let found = detect(Auto::new(), &graph, 1);
    assert_eq!(number(&found, "structure"), 1.0);
    assert!(f1(found.cover(), &blocks(600, 300)).unwrap() > 0.7);
}

#[test]
fn les_miserables_has_no_catch_all() {
    let graph = classics::les_miserables();
    assert!((0..5).all(|seed| detect(Auto::new(), &graph, seed).cover().members(0).len() < 30));
}

#[test]
fn the_order_of_rows_does_not_matter() {
    let graph = classics::les_miserables();
    let communities = |reversed: bool| {
        let (mut edges, mut builder) = (Vec::from_iter(graph.edges()), GraphBuilder::new());
        if reversed {
            edges = edges.into_iter().rev().map(|(a, b, weight)| (b, a, weight)).collect();
        }
        for (a, b, weight) in edges {
            builder.add_named_edge(&graph.name(a), &graph.name(b), weight).unwrap();
        }
        let read = builder.build().unwrap();
        let names = |nodes: &[u32]| nodes.iter().map(|&node| read.name(node).into()).collect();
        detect(Auto::new(), &read, 3)
            .communities()
            .map(names)
            .collect::<BTreeSet<BTreeSet<String>>>()
    };
    assert_eq!(communities(false), communities(true));
}

#[test]
fn a_trace_leads_to_the_result() {
    let graph = Lfr::new(400).mixing(0.4).overlap(150, 3).seed(1).generate().unwrap().to_graph();
    let found = solve(Auto::new(), &graph, &Options::new().trace(true));
    let trace = found.trace().unwrap();
    let mut labels: Vec<_> = graph.nodes().map(|v| trace.start().memberships(v).to_vec()).collect();
    for step in trace.moves() {
        labels[step.node as usize].retain(|&label| Some(label) != step.from);
        labels[step.node as usize].extend(step.to);
    }
    assert!(!trace.moves().is_empty());
    assert_eq!(&Cover::from_memberships(labels).sorted(), found.cover());
}

#[test]
fn graphs_without_links_leave_every_node_alone() {
    let weightless = Graph::from_weighted_edges(3, [(0, 1, 0.0), (2, 2, 1.0)]).unwrap();
    for graph in [Graph::from_edges(0, []).unwrap(), Graph::from_edges(3, []).unwrap(), weightless]
    {
        let found = solve(Auto::new(), &graph, &Options::new());
        assert_eq!(found.communities().len(), graph.node_count());
    }
}

/// Ends are drawn independently from a power law, so the hubs lack the repeated links of that draw.
#[test]
fn hubs_are_no_structure() {
    let end = |link, side| (1500.0 * chance(link, side).powi(6)) as u32;
    let edges = (0..6000).map(|link| (end(link, 0), end(link, 1))).filter(|(a, b)| a != b);
    let distinct: BTreeSet<_> = edges.map(|(a, b)| (a.min(b), a.max(b))).collect();
    let found = detect(Auto::new(), &Graph::from_edges(1500, distinct).unwrap(), 1);
    assert_eq!(number(&found, "structure"), 0.0);
}
