//! The tracker of a tree.

use std::collections::{BTreeMap, BTreeSet};

use nashnet_dynamic::{
    Batch, Dynamic, Nested, SavedError, Step, TREE_FORMAT_VERSION, Tracker, TreeTracker,
};
use nashnet_engine::{Options, Solver, Stop};
use nashnet_graph::{Graph, classics};
use nashnet_reassign::Reassign;
use nashnet_utility::{Gain, GraphFacts, Modularity, NodeFacts, Objective, Summed};
use proptest::prelude::*;

use crate::batches::{Model, changes, is_connected, loose_graph};
use crate::{cliques, config, graph, told};

/// Written by the release that introduced version 1. It must never be regenerated.
const VERSION_1: &[u8] = include_bytes!("tree-version-1.tracker");

fn following(first: &Graph, leaf_size: usize) -> TreeTracker {
    let options = Options::new().leaf_size(leaf_size);
    let mut tracker = Nested::local(Reassign::new()).tracker_with(&options).unwrap();
    tracker.observe(first).unwrap();
    tracker
}

type Members = BTreeMap<u64, BTreeSet<String>>;

/// Each community's members, once the tree is seen to be one, with a cut and small enough leaves.
fn checked(tracker: &TreeTracker) -> Members {
    let (tree, found) = (tracker.tree(), tracker.communities().unwrap());
    let members: Members =
        tree.iter().map(|own| (own.id, own.nodes.iter().cloned().collect())).collect();
    assert_eq!(members.len(), tree.len());
    let sorted = |wanted: &dyn Fn(&nashnet_dynamic::TrackedCommunity) -> bool| {
        let mut nodes: Vec<&str> = tree
            .iter()
            .filter(|own| wanted(own))
            .flat_map(|own| &own.nodes)
            .map(|v| &**v)
            .collect();
        nodes.sort_unstable();
        nodes
    };
    let all: BTreeSet<_> = found.graph().nodes().map(|node| found.graph().name(node)).collect();
    assert!(all.iter().eq(&sorted(&|own| own.parent.is_none())));
    assert!(all.iter().eq(&sorted(&|own| own.chosen)));
    for own in &tree {
        let below = sorted(&|child| child.parent == Some(own.id));
        if below.is_empty() {
            assert!((1..=tracker.leaf_size().unwrap_or(usize::MAX)).contains(&own.nodes.len()));
            assert!(own.nodes.iter().all(|node| tracker.leaf_of(node) == Some(own.id)));
        } else {
            assert!(members[&own.id].iter().eq(below));
            assert!(tree.iter().filter(|child| child.parent == Some(own.id)).count() > 1);
        }
        assert_eq!(own.chosen, tracker.community_of(&own.nodes[0]) == Some(own.id));
    }
    assert!(found.iter().all(|(id, nodes)| members[&id].len() == nodes.len()));
    members
}

fn differing(before: &Members, after: &Members) -> Vec<u64> {
    let ids: BTreeSet<u64> = before.keys().chain(after.keys()).copied().collect();
    ids.into_iter().filter(|id| before.get(id) != after.get(id)).collect()
}

#[test]
fn the_first_tree_is_the_games_own_and_a_repeat_changes_nothing() {
    let graph = classics::les_miserables();
    let mut tracker = following(&graph, 5);
    let fresh = Reassign::new().solve_with(&graph, &Options::new().leaf_size(5)).unwrap().tree();
    let names = |nodes: &[u32]| nodes.iter().map(|&node| graph.name(node).into()).collect();
    let fresh: BTreeSet<BTreeSet<String>> =
        fresh.communities().map(|own| names(own.nodes())).collect();
    let before = checked(&tracker);
    assert_eq!(BTreeSet::from_iter(before.values().cloned()), fresh);

    let step = tracker.observe(&graph.renumbered(&Vec::from_iter(graph.nodes().rev()))).unwrap();
    assert_eq!((step.events(), step.changed(), step.turns()), (&[][..], &[][..], 0));
    assert_eq!(checked(&tracker), before);
}

#[test]
fn a_newcomer_changes_only_the_communities_that_hold_it() {
    let mut tracker = following(&cliques(&[(0, 18), (20, 50), (50, 80)]), 10);
    let tree = tracker.tree();
    let host = &tree.iter().find(|own| own.depth > 0 && own.nodes.len() < 10).unwrap().nodes[0];
    let step = tracker.update(Batch::new().insert("new", host, 1.0)).unwrap();
    let holding = checked(&tracker).into_iter().filter(|own| own.1.contains("new"));
    assert_eq!(step.changed(), Vec::from_iter(holding.map(|own| own.0)));
    assert_eq!(tracker.leaf_of("new"), tracker.leaf_of(host));
    assert_eq!((step.events(), step.stop()), (&[][..], Stop::Unchecked));
}

#[test]
fn a_hubs_new_leaves_are_kept_in_groups() {
    let mut tracker = following(&cliques(&[(0, 8), (20, 60)]), 10);
    for round in 0..8 {
        let mut batch = Batch::new();
        (0..7).for_each(|leaf| _ = batch.insert(0, format!("{round}-{leaf}"), 1.0));
        tracker.update(&batch).unwrap();
    }
    checked(&tracker);
    let leaves = (0..56).map(|leaf| tracker.leaf_of(&format!("{}-{}", leaf / 7, leaf % 7)));
    assert!(leaves.collect::<BTreeSet<_>>().len() <= 14);
}

#[test]
fn batches_found_merge_and_split_communities_without_a_new_solve() {
    let mut tracker = following(&cliques(&[(0, 9), (9, 17), (20, 70), (70, 119)]), 6);
    let far = tracker.leaf_of("20");
    let (mut join, mut part, mut found) = (Batch::new(), Batch::new(), Batch::new());
    for (a, b) in (0..9).flat_map(|a| (9..17).map(move |b| (a, b))) {
        join.insert(a, b, 1.0);
        part.remove(a, b);
    }
    cliques(&[(200, 207)]).edges().for_each(|(a, b, _)| _ = found.insert(200 + a, 200 + b, 1.0));
    let mut kinds = |batch: &Batch| -> Vec<String> {
        let step = tracker.update(batch).unwrap();
        assert_eq!(step.stop(), Stop::Unchecked);
        step.events().iter().map(|event| event.kind().to_string()).collect()
    };
    assert_eq!(kinds(&join), ["merge"]);
    assert_eq!(kinds(&part), ["split"]);
    assert_eq!(kinds(found.insert(200, 20, 1.0)), ["birth"]);
    checked(&tracker);
    assert_eq!(tracker.leaf_of("20"), far);
}

#[test]
fn a_dispersed_community_returns_under_its_id() {
    let (both, one) = (cliques(&[(0, 6), (6, 11)]), cliques(&[(0, 6)]));
    let mut tracker = following(&both, 3);
    assert_eq!(told(&tracker.observe(&one).unwrap()), ["death 2"]);
    assert_eq!(told(&tracker.observe(&both).unwrap()), ["return 2"]);
}

#[test]
fn a_step_that_is_cut_short_is_made_good_by_the_next() {
    let (karate, options) = (classics::karate(), Options::new().leaf_size(5));
    let cut_short = options.clone().max_rounds(0);
    let mut tracker = Nested::local(Reassign::new()).tracker_with(&cut_short).unwrap();
    assert_eq!(tracker.observe(&karate).unwrap().stop(), Stop::RoundLimit);
    checked(&tracker);
    tracker.set_options(&Options::new()).unwrap();
    assert_eq!(tracker.observe(&karate).unwrap().stop(), Stop::Equilibrium);
    assert_eq!(tracker.communities().unwrap().ids().len(), 4);
    checked(&tracker);
    assert!(tracker.set_options(&Options::new().leaf_size(6)).is_err());
    assert!(Dynamic::new().tracker_with(&options).unwrap_err().to_string().contains("leaf size"));
}

/// Each pair of an even and an odd node in one community costs this much.
struct Parity(f64);

impl Objective for Parity {
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        [f64::from(node.node % 2), f64::from(1 - node.node % 2)]
    }

    fn worth(&self, _: f64, [odd, even]: [f64; 2], _: &GraphFacts) -> f64 {
        -self.0 * odd * even
    }
}

fn with_a_term(cost: f64) -> impl Solver + Send + 'static {
    Reassign::new().gain(Modularity::default().plus(Summed(Parity(cost))))
}

#[test]
fn a_users_term_places_newcomers_by_their_lasting_numbers() {
    let clique = |first: u32| {
        (0..8)
            .flat_map(move |a| (0..a).map(move |b| format!("{}-{} ", first + 2 * a, first + 2 * b)))
    };
    let first = graph(&[1, 0, 100].into_iter().flat_map(clique).collect::<String>());
    let homes = [0.0, 5.0].map(|cost| {
        let mut tracker = Nested::new(with_a_term(cost)).nodes(0..120).tracker().unwrap();
        tracker.observe(&first).unwrap();
        let links = [1, 3, 5, 0, 2];
        let mut batch = Batch::new();
        links.iter().for_each(|other| _ = batch.insert(20, other, 1.0));
        let step = tracker.update(&batch).unwrap();
        assert_eq!((step.changed().len(), checked(&tracker).len()), (1, 3));
        ["0", "1"].map(|other| tracker.community_of(other) == tracker.community_of("20"))
    });
    assert_eq!(homes, [[false, true], [true, false]]);
}

#[test]
fn version_1_still_opens() {
    let mut tracker = TreeTracker::from_bytes(VERSION_1, Reassign::new()).unwrap();
    assert_eq!((tracker.steps(), tracker.seed(), tracker.leaf_size()), (3, 7, Some(3)));
    assert_eq!((tracker.attachment(), tracker.growth_threshold()), (&b"sample"[..], 0.25));
    let members = checked(&tracker);
    assert!(members[&1].iter().eq(["0", "1", "2", "3", "4", "5", "Zoë"]));
    assert_eq!((members.len(), tracker.communities().unwrap().graph().total_weight()), (4, 15.5));
    assert_eq!(told(&tracker.observe(&cliques(&[(0, 6), (6, 11)])).unwrap()), ["return 2"]);
}

#[test]
fn damaged_newer_and_flat_files_are_refused_and_never_panic() {
    let open = |bytes: &[u8]| TreeTracker::from_bytes(bytes, Reassign::new());
    let mut newer = VERSION_1.to_vec();
    newer[8] += 1;
    let expected = SavedError::Newer { version: 2, supported: TREE_FORMAT_VERSION };
    assert_eq!(open(&newer).unwrap_err(), expected);
    assert!(matches!(open(&VERSION_1[..40]), Err(SavedError::Truncated { .. })));
    let flat = Dynamic::new().tracker().unwrap().to_bytes();
    assert_eq!(open(&flat).unwrap_err(), SavedError::OtherKind);
    assert_eq!(Tracker::from_bytes(VERSION_1).unwrap_err(), SavedError::OtherKind);

    for bytes in crate::saved::with_wrong_bodies(VERSION_1) {
        if let Ok(mut tracker) = open(&bytes) {
            checked(&tracker);
            _ = tracker.update(Batch::new().insert(0, 20, 0.25).remove(1, 2));
            _ = tracker.observe(&cliques(&[(0, 4)]));
            assert!(open(&tracker.to_bytes()).is_ok());
        }
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn every_step_leaves_a_tree_and_lists_just_what_changed(
        seed: u64,
        directed: bool,
        leaf_size in prop::option::of(1..9_usize),
        is_local in prop::bool::weighted(0.8),
        batches in changes(),
    ) {
        let game = if is_local { Nested::local(Reassign::new()) } else { Nested::new(Reassign::new()) };
        let options = leaf_size.into_iter().fold(Options::new().seed(seed), Options::leaf_size);
        let mut tracker = game.tracker_with(&options).unwrap();
        let (mut model, mut before) = (Model::of(&graph("")), Members::new());
        let mut ended = BTreeSet::new();
        for (time, changes) in (0..).zip(&batches) {
            let mut resumed = TreeTracker::from_bytes(&tracker.to_bytes(), Reassign::new()).unwrap();
            let [step, again]: [Step; 2] = if time % 12 == 0 {
                let snapshot = loose_graph(seed.wrapping_add(time / 24), directed);
                model = Model::of(&snapshot);
                [&mut tracker, &mut resumed].map(|tracker| tracker.observe(&snapshot).unwrap())
            } else {
                let batch = model.batch(changes);
                [&mut tracker, &mut resumed].map(|tracker| tracker.update(&batch).unwrap())
            };
            prop_assert_eq!(&step, &again);
            prop_assert!(tracker.to_bytes() == resumed.to_bytes());

            let (after, found) = (checked(&tracker), tracker.communities().unwrap());
            prop_assert_eq!(&Model::of(found.graph()), &model);
            prop_assert_eq!(step.changed(), differing(&before, &after));
            prop_assert!(!is_local || is_connected(&found));
            // Only a chosen community has an id again that has once ended.
            ended.extend(before.keys().filter(|id| !after.contains_key(id)).copied());
            found.ids().iter().for_each(|id| _ = ended.remove(id));
            prop_assert!(after.keys().all(|id| !ended.contains(id)));
            before = after;
        }
    }
}
