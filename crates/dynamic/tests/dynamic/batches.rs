use std::collections::{BTreeMap, BTreeSet};

use nashnet_dynamic::{Batch, Communities, Dynamic, TrackError, Tracker};
use nashnet_engine::{Deviation, Solver, Stop};
use nashnet_generate::Evolving;
use nashnet_graph::{Graph, GraphError, classics};
use nashnet_metrics::modularity;
use nashnet_reassign::Reassign;
use proptest::prelude::*;

use crate::{BARBELL, cliques, config, graph, lines, listing, told, tracking};

fn plain() -> Dynamic {
    Dynamic::new().memory(0.0).resolution(1.0)
}

#[test]
fn deleting_the_bridge_of_the_barbell_moves_nobody() {
    for settings in [Dynamic::new(), plain()] {
        let mut tracker = tracking(&settings, &graph(BARBELL));
        let before = listing(&tracker);
        let step = tracker.update(Batch::new().remove(2, 3)).unwrap();
        assert_eq!((step.moves(), step.stop(), step.events()), (0, Stop::Equilibrium, &[][..]));
        assert_eq!(listing(&tracker), before);
        let found = tracker.communities().unwrap();
        assert_eq!(modularity(found.graph(), found.cover()).unwrap(), 0.5);
    }
}

#[test]
fn only_the_nodes_near_a_change_are_woken() {
    let series = Evolving::new(2000, 40).snapshots(1).generate().unwrap();
    let mut tracker = tracking(&plain(), &series[0].planted().to_graph());
    let step = tracker.update(Batch::new().insert(1, 2, 1.0).insert(3, 4, 1.0)).unwrap();
    assert_eq!((step.turns(), step.stop()), (4, Stop::Equilibrium));
}

#[test]
fn a_distant_node_follows_a_change_of_volume() {
    // x has one link to each of two cliques, and prefers the lighter.
    let mut tracker = tracking(&plain(), &cliques(&[(0, 12), (20, 32), (40, 70)]));
    tracker.update(Batch::new().insert("x", 0, 1.0).insert("x", 20, 1.0)).unwrap();
    for _ in 0..3 {
        let home = if tracker.community_of("x") == tracker.community_of("0") { 0 } else { 20 };
        tracker
            .update(Batch::new().insert(home + 5, home + 6, 0.001 * tracker.steps() as f64))
            .unwrap();
        assert_eq!(tracker.community_of("x"), tracker.community_of(&(20 - home).to_string()));
    }
}

#[test]
fn batches_merge_and_split_communities() {
    let mut tracker = tracking(&plain(), &cliques(&[(0, 9), (9, 17), (20, 50), (50, 79)]));
    let (mut join, mut part) = (Batch::new(), Batch::new());
    for (a, b) in
        (0..9).flat_map(|a| (9..17).map(move |b| (a, b))).filter(|(a, b)| (a + b) % 3 == 0)
    {
        join.insert(a, b, 1.0);
        part.remove(a, b);
    }
    assert_eq!(told(&tracker.update(&join).unwrap()), ["merge 3, 4 -> 3"]);
    assert_eq!(told(&tracker.update(&part).unwrap()), ["split 3 -> 3, 5"]);
}

#[test]
fn a_community_that_loses_its_only_bridge_is_split() {
    for cut in [Batch::new().remove(0, "hinge"), Batch::new().remove_node("hinge")] {
        let mut tracker =
            tracking(&Dynamic::new().resolution(0.001), &cliques(&[(0, 9), (9, 17), (20, 60)]));
        tracker.update(Batch::new().insert(0, "hinge", 9.0).insert(9, "hinge", 9.0)).unwrap();
        tracker
            .update(Batch::new().set_weight(0, "hinge", 0.1).set_weight(9, "hinge", 0.1))
            .unwrap();
        assert_eq!(tracker.community_of("0"), tracker.community_of("9"));
        tracker.update(cut).unwrap();
        assert_ne!(tracker.community_of("0"), tracker.community_of("9"));
    }
}

#[test]
fn nodes_come_and_go() {
    let mut tracker = tracking(&Dynamic::new(), &cliques(&[(0, 4), (10, 30)]));
    let step = tracker.update(Batch::new().add_node("new").remove_node(0)).unwrap();
    assert_eq!(told(&step), ["birth 3", "shrinking 2 (4 -> 3 nodes)"]);
    assert_eq!((tracker.community_of("new"), tracker.community_of("0")), (Some(3), None));
    tracker.update(Batch::new().remove(1, 2).remove(3, 1)).unwrap();
    assert!(lines(&tracker).contains(&"1".into()), "a node with no links stays, alone");
}

#[test]
fn a_tracker_can_be_built_from_batches_alone() {
    for settings in [Dynamic::new(), Dynamic::paper().resolution(1.0)] {
        let mut tracker = settings.tracker().unwrap();
        for (from, to, weight) in cliques(&[(0, 5), (5, 10)]).edges() {
            tracker.update(Batch::new().insert(from, to, weight)).unwrap();
        }
        assert_eq!(lines(&tracker), ["0 1 2 3 4", "5 6 7 8 9"], "{settings:?}");
    }
}

#[test]
fn an_invalid_batch_changes_nothing() {
    let mut tracker = tracking(&Dynamic::new(), &classics::karate());
    let before = tracker.to_bytes();
    let mut refuse = |batch: &Batch| tracker.update(batch).unwrap_err();
    let error = refuse(Batch::new().insert("new", 1, 1.0).remove(1, 2).remove(2, 1));
    assert_eq!(
        error.to_string(),
        r#"change 3 of the batch removes "2" - "1", but there is no such edge"#
    );
    assert!(matches!(
        refuse(Batch::new().remove_node("x")),
        TrackError::NoSuchNode { index: 0, .. }
    ));
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let error = refuse(Batch::new().set_weight(1, 2, weight));
        assert!(matches!(error, TrackError::Graph(GraphError::Weight { .. })), "{error}");
    }
    let error = refuse(Batch::new().insert(1, 2, 1e200));
    assert!(matches!(error, TrackError::Graph(GraphError::TotalWeight { .. })), "{error}");
    assert_eq!(tracker.to_bytes(), before);
}

#[test]
fn a_long_stream_of_batches_is_not_hoarded() {
    let mut tracker = tracking(&plain(), &classics::karate());
    let size = tracker.to_bytes().len();
    for guest in 0..400 {
        tracker.update(Batch::new().insert(format!("g{guest}"), 1, 1.0)).unwrap();
        tracker.update(Batch::new().remove_node(format!("g{guest}"))).unwrap();
    }
    assert!(tracker.to_bytes().len() < 2 * size);
}

/// The network as a plain map, to check the tracker's against.
#[derive(Debug, PartialEq)]
pub(crate) struct Model {
    directed: bool,
    nodes: BTreeSet<u32>,
    edges: BTreeMap<(u32, u32), f64>,
}

pub(crate) type Change = (u8, u32, u32, u8);

pub(crate) fn changes() -> impl Strategy<Value = Vec<Vec<Change>>> {
    let change = (0..8_u8, 0..90_u32, 0..90_u32, 0..12_u8);
    prop::collection::vec(prop::collection::vec(change, 0..5), 1..25)
}

/// Loose communities, in which many nodes are near a tie.
pub(crate) fn loose_graph(seed: u64, directed: bool) -> Graph {
    let series = Evolving::new(80, 4).snapshots(1).mean_degree(5.0).mixing(0.4).seed(seed);
    let mut builder = nashnet_graph::GraphBuilder::with_nodes(80).unwrap().directed(directed);
    for (from, to) in series.generate().unwrap()[0].planted().edges() {
        builder.add_edge(from, to, 1.0).unwrap();
    }
    builder.build().unwrap()
}

impl Model {
    pub(crate) fn of(graph: &Graph) -> Self {
        let number = |node| graph.name(node).parse().unwrap();
        let nodes = graph.nodes().map(number).collect();
        let mut model = Self { directed: graph.is_directed(), nodes, edges: BTreeMap::new() };
        for (from, to, weight) in graph.edges() {
            model.edges.insert(model.key(number(from), number(to)), weight);
        }
        model
    }

    fn key(&self, from: u32, to: u32) -> (u32, u32) {
        if self.directed { (from, to) } else { (from.min(to), from.max(to)) }
    }

    pub(crate) fn batch(&mut self, changes: &[Change]) -> Batch {
        let mut batch = Batch::new();
        for &(kind, from, to, quarters) in changes {
            let (key, weight) = (self.key(from, to), f64::from(quarters) / 4.0);
            match (kind, self.edges.range(key..).next().map(|edge| *edge.0)) {
                (0..3, Some(edge)) => {
                    self.edges.remove(&edge);
                    batch.remove(edge.0, edge.1);
                }
                (3, _) if self.nodes.remove(&from) => {
                    self.edges.retain(|edge, _| edge.0 != from && edge.1 != from);
                    batch.remove_node(from);
                }
                (4, Some(edge)) => {
                    self.edges.insert(edge, weight);
                    batch.set_weight(edge.0, edge.1, weight);
                }
                _ => {
                    self.nodes.extend([from, to]);
                    *self.edges.entry(key).or_insert(0.0) += weight;
                    batch.insert(from, to, weight);
                }
            }
        }
        batch
    }
}

fn best_payoff(tracker: &Tracker) -> f64 {
    let found = tracker.communities().unwrap();
    match Reassign::new().verify(&found.graph().clone().into_plain(), found.cover()).unwrap() {
        Some(Deviation::Node { payoff, .. }) => payoff,
        other => other.map_or(0.0, |_| f64::INFINITY),
    }
}

pub(crate) fn is_connected(found: &Communities) -> bool {
    found.cover().communities().all(|members| {
        let (mut reached, mut stack) = (BTreeSet::from([members[0]]), vec![members[0]]);
        while let Some(node) = stack.pop() {
            let next = found.graph().neighbors(node).iter().filter(|next| members.contains(next));
            stack.extend(next.filter(|&&next| reached.insert(next)));
        }
        reached.len() == members.len()
    })
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn every_batch_ends_in_an_equilibrium_of_the_changed_graph(
        seed: u64,
        directed: bool,
        batches in changes(),
    ) {
        let graph = loose_graph(seed, directed);
        let (mut model, mut tracker) = (Model::of(&graph), tracking(&plain(), &graph));
        let mut living: BTreeSet<u64> = listing(&tracker).into_keys().collect();
        for changes in batches {
            let step = tracker.update(&model.batch(&changes)).unwrap();
            prop_assert_eq!(&Model::of(tracker.communities().unwrap().graph()), &model);
            prop_assert_eq!(step.stop(), Stop::Equilibrium);
            prop_assert!(best_payoff(&tracker) < 1e-6);
            prop_assert!(is_connected(&tracker.communities().unwrap()));

            // An id appears or disappears only with an event that names it.
            let now: BTreeSet<u64> = listing(&tracker).into_keys().collect();
            for id in now.symmetric_difference(&living) {
                let names = |event: &nashnet_dynamic::Event| {
                    if now.contains(id) { event.after() } else { event.before() }.contains(id)
                };
                prop_assert!(step.events().iter().any(names), "{id} in {:?}", told(&step));
            }
            living = now;
        }
    }
}
