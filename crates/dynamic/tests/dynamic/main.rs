//! The tracker, through its public interface.

mod batches;
mod events;
mod formation;
mod gains;
mod nested;
mod real;
mod saved;
mod similarity;
mod snapshots;
mod windows;

use std::collections::BTreeMap;

use nashnet_dynamic::{Dynamic, Tracker};
use nashnet_graph::{Graph, GraphBuilder};
use proptest::test_runner::{Config, RngSeed};

const BARBELL: &str = "0-1 0-2 1-2 3-4 3-5 4-5 2-3";

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// `a-b` is an edge, `a>b` an arc, `:w` a weight and a bare name a node.
fn graph(text: &str) -> Graph {
    let mut builder = GraphBuilder::new().directed(text.contains('>')).signed(true);
    for item in text.split_whitespace() {
        let (ends, weight) = item.split_once(':').unwrap_or((item, "1"));
        match ends.split_once(['-', '>']) {
            Some((from, to)) => builder.add_named_edge(from, to, weight.parse().unwrap()).unwrap(),
            None => drop(builder.add_node(ends).unwrap()),
        }
    }
    builder.build().unwrap()
}

/// Separate cliques, each on a range of numbers.
fn cliques(ranges: &[(u32, u32)]) -> Graph {
    let pairs = |&(start, end): &(u32, u32)| {
        (start..end).flat_map(move |a| (a + 1..end).map(move |b| format!("{a}-{b} ")))
    };
    graph(&ranges.iter().flat_map(pairs).collect::<String>())
}

fn tracking(settings: &Dynamic, first: &Graph) -> Tracker {
    let mut tracker = settings.tracker().unwrap();
    tracker.observe(first).unwrap();
    tracker
}

/// Each id's members, sorted and joined by spaces.
fn listing(tracker: &Tracker) -> BTreeMap<u64, String> {
    let found = tracker.communities().unwrap();
    let line = |(id, mut members): (u64, Vec<_>)| {
        members.sort();
        (id, members.join(" "))
    };
    found.iter().map(line).collect()
}

fn lines(tracker: &Tracker) -> Vec<String> {
    let mut lines: Vec<String> = listing(tracker).into_values().collect();
    lines.sort();
    lines
}

fn told(step: &nashnet_dynamic::Step) -> Vec<String> {
    step.events().iter().map(ToString::to_string).collect()
}
