//! The default game: its payoffs against the formula, what it finds, and its scores on real data.

mod data;
mod finds;
mod formula;
mod graphs;
mod large;
mod layers;
mod scales;
mod steady;
mod terms;
mod weights;

use nashnet_auto::Auto;
use nashnet_engine::{Options, Outcome, Solver, Stop, Value};
use nashnet_graph::{Cover, Graph};
use proptest::test_runner::{Config, RngSeed};

/// The same cases in every run.
fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Solves, and checks what the game promises of every outcome.
#[track_caller]
fn solve(game: impl Solver, graph: &Graph, options: &Options) -> Outcome {
    let found = game.solve_with(graph, options).unwrap();
    assert_eq!(found.stop(), Stop::Equilibrium);
    assert_eq!(game.verify_with(graph, found.cover(), options), Ok(None));
    for node in graph.nodes() {
        let strengths = found.strengths(node).unwrap();
        assert!(strengths.iter().all(|strength| (0.0..=1.0).contains(strength)), "{strengths:?}");
    }
    assert_eq!(&found.hierarchy().levels()[number(&found, "level") as usize], found.cover());
    found
}

/// The same with a seed and no pins, so that communities must be connected on every level.
#[track_caller]
fn detect(game: Auto, graph: &Graph, seed: u64) -> Outcome {
    let found = solve(game, graph, &Options::new().seed(seed));
    for level in found.hierarchy().levels() {
        assert!((0..level.community_count() as u32).all(|c| is_connected(graph, level, c)));
    }
    found
}

fn is_connected(graph: &Graph, cover: &Cover, community: u32) -> bool {
    let members = cover.members(community);
    let (mut seen, mut stack) = (vec![false; members.len()], vec![0]);
    while let Some(place) = stack.pop() {
        if !std::mem::replace(&mut seen[place], true) {
            let near = graph.neighbors(members[place]).iter();
            stack.extend(near.filter_map(|other| members.binary_search(other).ok()));
        }
    }
    !seen.contains(&false)
}

fn number(found: &Outcome, name: &str) -> f64 {
    match *found.parameters().find(|parameter| parameter.0 == name).unwrap().1 {
        Value::Number(number) => number,
        Value::Count(count) => count as f64,
        Value::Flag(flag) => f64::from(u8::from(flag)),
        ref other => panic!("{name} is {other:?}"),
    }
}
