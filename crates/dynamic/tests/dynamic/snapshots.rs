use nashnet_dynamic::{Batch, Dynamic, Start, Tracker};
use nashnet_engine::{Cancel, Options, Stop};
use nashnet_generate::Evolving;
use nashnet_graph::{Cover, Graph, classics};
use nashnet_metrics::{modularity, nmi};
use nashnet_utility::Others;

use crate::batches::loose_graph;
use crate::{BARBELL, cliques, graph, lines, listing, tracking};

fn every_kind() -> [Dynamic; 5] {
    let (new, paper) = (Dynamic::new, Dynamic::paper);
    [new(), new().memory(0.0), new().similarity(), paper(), paper().resolution(1.0)]
}

#[test]
fn a_result_lists_only_its_own_nodes() {
    for settings in every_kind() {
        let mut tracker = tracking(&settings, &graph("a-b b-c a-c"));
        tracker.observe(&graph("b-c c-d b-d")).unwrap();
        let mut names: Vec<_> = lines(&tracker).join(" ").split(' ').map(String::from).collect();
        names.sort();
        assert_eq!(names, ["b", "c", "d"], "{settings:?}");
        assert_eq!(tracker.community_of("a"), None);
    }
}

#[test]
fn nodes_are_matched_by_name_and_not_by_number() {
    let mut tracker = tracking(&Dynamic::new(), &graph(BARBELL));
    let before = listing(&tracker);
    let step = tracker.observe(&graph("5-4 5-3 4-3 3-2 2-1 2-0 1-0")).unwrap();
    assert_eq!((listing(&tracker), step.events()), (before, &[][..]));
    assert_eq!(lines(&tracker), ["0 1 2", "3 4 5"]);
}

#[test]
fn a_repeated_snapshot_has_no_event() {
    let overlapping = [Dynamic::new().similarity().overlap(true), Dynamic::paper().overlap(true)];
    for (seed, settings) in (0..).zip(every_kind().into_iter().chain(overlapping)) {
        let mut tracker = tracking(&settings, &loose_graph(seed, seed % 2 == 0));
        tracker.observe(&loose_graph(seed + 9, seed % 2 == 0)).unwrap();
        tracker.update(Batch::new().insert("new", 3, 2.0).remove_node(5)).unwrap();
        let (before, same) = (listing(&tracker), tracker.communities().unwrap().graph().clone());
        let reversed = same.renumbered(&Vec::from_iter(same.nodes().rev()));
        for snapshot in [&same, &reversed, &same] {
            assert_eq!(tracker.observe(snapshot).unwrap().events(), [], "{settings:?}");
            assert_eq!(listing(&tracker), before);
            assert_eq!(tracker.communities().unwrap().graph().name(0), snapshot.name(0));
            tracker = Tracker::from_bytes(&tracker.to_bytes()).unwrap();
        }
    }
}

#[test]
fn a_repeated_snapshot_counts_if_the_last_was_cut_short_or_the_known_groups_are_new() {
    let karate = classics::karate();
    let mut tracker = Dynamic::new().tracker_with(&Options::new().max_rounds(1)).unwrap();
    assert_eq!(tracker.observe(&karate).unwrap().stop(), Stop::RoundLimit);
    tracker.set_options(&Options::new()).unwrap();
    assert_eq!(tracker.observe(&karate).unwrap().stop(), Stop::Equilibrium);

    // This gain pays nothing, so nodes stay where the known groups start them.
    let idle = Dynamic::paper().gain(|_: u32, _: &[u32], _: &Others| 0.0).start(Start::Alone);
    let mut tracker = tracking(&idle, &karate);
    tracker.observe_with(&karate, &Cover::new(34, [[0, 33]]).unwrap()).unwrap();
    assert_eq!(tracker.community_of("1"), tracker.community_of("34"));
}

#[test]
fn empty_and_edgeless_snapshots_leave_nodes_alone() {
    for settings in every_kind() {
        let mut tracker = tracking(&settings, &graph(""));
        assert!(lines(&tracker).is_empty());
        tracker.observe(&graph("x y z")).unwrap();
        assert_eq!(lines(&tracker), ["x", "y", "z"]);
        tracker.observe(&graph("a-b b-c a-c x")).unwrap();
        assert!(lines(&tracker).contains(&"x".into()));
        tracker.observe(&graph("")).unwrap();
        assert!(lines(&tracker).is_empty());
    }
}

#[test]
fn a_node_that_lost_its_links_is_alone_without_memory_of_them() {
    for settings in [Dynamic::new().memory(0.0).start(Start::Previous), Dynamic::paper()] {
        let mut tracker = tracking(&settings, &cliques(&[(0, 4), (4, 8)]));
        tracker.observe(&graph("0 1 2-3 4-5 5-6 4-6")).unwrap();
        assert_eq!(lines(&tracker)[..2], ["0", "1"], "{settings:?}");
    }
}

fn noisy_series() -> Vec<nashnet_generate::Snapshot> {
    let series = Evolving::new(240, 8).snapshots(6).mean_degree(4.0).mixing(0.4);
    series.births(0).deaths(0).merges(0).splits(0).generate().unwrap()
}

#[test]
fn memory_finds_groups_that_no_single_snapshot_shows() {
    let series = noisy_series();
    let score = |settings: Dynamic| {
        let mut tracker = settings.tracker().unwrap();
        series
            .iter()
            .for_each(|snapshot| drop(tracker.observe(&snapshot.planted().to_graph()).unwrap()));
        nmi(tracker.communities().unwrap().cover(), series[5].planted().truth()).unwrap()
    };
    assert!(score(Dynamic::new()) > 0.9);
    assert!(score(Dynamic::new().memory(0.0)) < 0.6);
}

#[test]
fn without_memory_the_past_changes_nothing() {
    let (series, settings) = (noisy_series(), Dynamic::new().memory(0.0));
    let mut tracker = tracking(&settings, &series[0].planted().to_graph());
    tracker.observe(&series[1].planted().to_graph()).unwrap();
    assert_eq!(lines(&tracker), lines(&tracking(&settings, &series[1].planted().to_graph())));
}

#[test]
fn plain_modularity_reaches_the_optimum_of_karate() {
    let karate = classics::karate();
    let found = tracking(&Dynamic::new().resolution(1.0), &karate).communities().unwrap();
    assert!((modularity(&karate, found.cover()).unwrap() - 0.419_789_6).abs() < 1e-6);
}

#[test]
fn the_chosen_resolution_separates_a_ring_of_cliques() {
    let pairs = (0..150).flat_map(|a| (a + 1..a / 5 * 5 + 5).map(move |b| (a, b)));
    let ring = Graph::from_edges(150, pairs.chain((0..30).map(|k| (5 * k, (5 * k + 6) % 150))));
    let count = |settings| lines(&tracking(&settings, ring.as_ref().unwrap())).len();
    assert_eq!(count(Dynamic::new()), 30);
    assert!(count(Dynamic::new().resolution(1.0)) < 30);
}

#[test]
fn neither_the_scale_of_the_weights_nor_the_threads_matter() {
    let series = [1, 1, 2].map(|seed| loose_graph(seed, false));
    for settings in every_kind() {
        let run = |scale: f64, threads| {
            let mut tracker =
                settings.tracker_with(&Options::new().seed(3).threads(threads)).unwrap();
            for snapshot in &series {
                let edges = snapshot.edges().map(|(a, b, _)| (a, b, scale));
                tracker.observe(&Graph::from_weighted_edges(80, edges).unwrap()).unwrap();
            }
            listing(&tracker)
        };
        assert_eq!(run(1.0, 1), run(1.0 / 1024.0, 3), "{settings:?}");
    }
}

#[test]
fn what_is_kept_does_not_grow_with_the_series() {
    for settings in [Dynamic::new(), Dynamic::paper()] {
        let mut tracker = settings.tracker().unwrap();
        let mut sizes = Vec::new();
        for time in 0..70 {
            let first = 1000 + 2 * time;
            tracker.observe(&cliques(&[(first, first + 3), (0, 3)])).unwrap();
            sizes.push(tracker.to_bytes().len());
        }
        assert!(sizes[69] < sizes[39] + sizes[39] / 10, "{sizes:?}");
    }
}

#[test]
fn overlap_is_given_on_request() {
    let bowtie = cliques(&[(0, 7), (6, 13), (20, 27), (30, 37)]);
    for settings in [Dynamic::new(), Dynamic::new().similarity()] {
        let overlapping = |settings: &Dynamic| -> Vec<u32> {
            let found = tracking(settings, &bowtie).communities().unwrap();
            found.cover().overlapping_nodes().collect()
        };
        assert_eq!(overlapping(&settings), [0; 0]);
        assert_eq!(overlapping(&settings.overlap(true)), [bowtie.node("6").unwrap()]);
    }
}

#[test]
fn a_cancelled_step_says_so_and_leaves_a_partition() {
    for settings in every_kind() {
        let cancel = Cancel::new();
        let options = Options::new().cancel(cancel.clone()).observer(move |_| cancel.cancel());
        let mut tracker = settings.tracker_with(&options).unwrap();
        assert_eq!(tracker.observe(&classics::karate()).unwrap().stop(), Stop::Cancelled);
        assert!(tracker.communities().unwrap().cover().to_partition().is_ok());
    }
}

#[test]
fn bad_settings_are_named() {
    let refusal = |settings: Dynamic| settings.tracker().unwrap_err().to_string();
    for memory in [-0.1, 1.0, f64::NAN] {
        assert!(refusal(Dynamic::new().memory(memory)).contains("the memory"));
    }
    assert!(refusal(Dynamic::new().resolution(f64::INFINITY)).contains("the resolution"));
    assert!(refusal(Dynamic::new().growth_threshold(-1.0)).contains("the growth threshold"));
    assert!(refusal(Dynamic::new().start(Start::AllPast)).contains("all past labels"));

    let pair = Cover::new(2, [[0, 1]]).unwrap();
    let error = Dynamic::new().tracker_with(&Options::new().pins(pair.clone())).unwrap_err();
    assert!(error.to_string().contains("no start or pins"));
    let error = Dynamic::new().tracker().unwrap().observe_with(&graph(BARBELL), &pair).unwrap_err();
    assert_eq!(error.to_string(), "the known groups are for 2 nodes, but the graph has 6");
}
