//! The levels of the hierarchy, and the ways to ask for one.

use nashnet_auto::Auto;
use nashnet_engine::{Constraints, Options, Outcome, Solver};
use nashnet_graph::{Graph, classics};
use nashnet_metrics::f1;
use nashnet_utility::GameError;

use crate::graphs::{blocks, chance, nested, pairs, random};
use crate::{detect, number, solve};

#[test]
fn coarser_levels_come_back_and_the_resolution_reaches_them() {
    let (graph, count) = (nested(), |found: Outcome| found.communities().len());
    let found = detect(Auto::new(), &graph, 1);
    assert_eq!(found.cover(), &blocks(128, 8));
    assert!(found.hierarchy().levels().contains(&blocks(128, 32)));
    let coarse = detect(Auto::new().resolution(0.3), &graph, 1);
    assert_eq!(coarse.cover(), &blocks(128, 32));
    assert_eq!(coarse.hierarchy().levels()[0], blocks(128, 8));
    assert!(count(detect(Auto::new().resolution(100.0), &graph, 1)) > 16);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            Auto::new().resolution(bad).solve(&graph),
            Err(GameError::Parameter { .. })
        ));
    }
}

/// Most links that leave a block stay in its group, so a flat model would prefer the groups.
#[test]
fn both_levels_of_a_planted_hierarchy_can_be_had() {
    let density = |a, b| {
        if a / 30 == b / 30 {
            0.35
        } else if a / 120 == b / 120 {
            0.05
        } else {
            0.004
        }
    };
    let (graph, auto) = (random(480, density), Auto::new());
    let is_near = |found: &Outcome, size| f1(found.cover(), &blocks(480, size)).unwrap() > 0.95;
    let found = detect(auto, &graph, 1);
    assert!(is_near(&found, 30) && number(&found, "overlap") == 0.0);
    assert_eq!(found.hierarchy().levels().len(), 2);
    assert!(is_near(&detect(auto.resolution(2.0), &graph, 1), 30));
    assert!(is_near(&detect(auto.resolution(0.5), &graph, 1), 120));
    assert!(is_near(&detect(auto.level(2), &graph, 1), 120));
    for count in [4, 16] {
        let game = auto.constraints(Constraints::new().communities(count));
        assert!(is_near(&solve(game, &graph, &Options::new()), 480 / count as u32));
    }
    for refused in [auto.level(0), auto.level(3), auto.level(1).resolution(2.0)] {
        assert!(matches!(refused.solve(&graph), Err(GameError::Conflict(_))));
    }
}

/// The likelihood alone would cut each square into tiles.
#[test]
fn a_geometric_graph_is_not_cut_into_tiles() {
    let place = |node: u32| [chance(node, 1000) + 1.1 * f64::from(node / 200), chance(node, 2000)];
    let near =
        |&(a, b): &(u32, u32)| (place(a)[0] - place(b)[0]).hypot(place(a)[1] - place(b)[1]) < 0.16;
    let found = detect(Auto::new(), &Graph::from_edges(800, pairs(800).filter(near)).unwrap(), 1);
    let finest = found.hierarchy().levels()[0].community_count();
    assert!(number(&found, "dispersion") > 1.5 && 2 * found.communities().len() < finest);
}

#[test]
fn constraints_hold() {
    let graph = classics::les_miserables();
    for partition in [false, true] {
        let under = |constraints| {
            solve(
                Auto::new().partition(partition).constraints(constraints),
                &graph,
                &Options::new(),
            )
        };
        for count in [1, 3, 30, 77] {
            assert_eq!(under(Constraints::new().communities(count)).communities().len(), count);
        }
        let found =
            under(Constraints::new().min_size(5).max_size(15).must_link(0, 70).cannot_link(0, 1));
        let held = |node| found.cover().memberships(node);
        let share = |a, b| held(a).iter().any(|label| held(b).contains(label));
        assert!(found.communities().all(|members| (5..=15).contains(&members.len())));
        assert!(share(0, 70) && !share(0, 1));
    }
}

#[test]
fn a_maximum_size_takes_few_turns_around_hubs() {
    let game = Auto::new().constraints(Constraints::new().max_size(10));
    // One star, and a ring of hubs whose leaves each have a second link to the next hub.
    let star = Graph::from_edges(3001, (1..=3000).map(|leaf| (0, leaf))).unwrap();
    let spokes = (20..600).flat_map(|leaf| [(leaf % 20, leaf), ((leaf + 1) % 20, leaf)]);
    for graph in [star, Graph::from_edges(600, spokes).unwrap()] {
        let found = solve(game.clone(), &graph, &Options::new().max_rounds(2000));
        assert!(found.communities().all(|members| members.len() <= 10));
        assert!(found.turns() < 300 * graph.node_count() as u64, "{} turns", found.turns());
    }
}
