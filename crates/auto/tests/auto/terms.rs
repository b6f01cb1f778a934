//! The default game with a term of the user's.

use nashnet_auto::Auto;
use nashnet_engine::{Constraints, Explain, Options, Solver};
use nashnet_graph::classics;
use nashnet_utility::{
    Gain, GameError, GraphFacts, NodeFacts, Objective, Others, Sparse, SparseObjective, Summed,
};

use crate::graphs::{blocks, nested};
use crate::solve;

/// A nat off for each pair of members of which one is odd and one even.
struct Parity;

impl Objective for Parity {
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        [f64::from(node.node % 2), f64::from(1 - node.node % 2)]
    }

    fn worth(&self, _: f64, [odd, even]: [f64; 2], _: &GraphFacts) -> f64 {
        -odd * even
    }
}

impl SparseObjective for Parity {
    fn entries(&self, node: &NodeFacts, entries: &mut Vec<(u32, f64)>) {
        entries.push((node.node % 2, 1.0));
    }

    fn term(&self, _: u32, count: f64) -> f64 {
        count * count
    }

    fn worth(&self, squares: f64, total: f64, _: f64, _: &GraphFacts) -> f64 {
        0.5 * (squares - total * total)
    }
}

#[test]
fn a_weak_term_keeps_the_scale_and_a_strong_one_is_obeyed() {
    let (graph, game, options) = (nested(), Auto::new().partition(true), Options::new());
    assert_eq!(
        solve(game.plus(Summed(Parity).times(0.01)), &graph, &options).cover(),
        &blocks(128, 8)
    );
    let dense = solve(game.plus(Summed(Parity).times(100.0)), &graph, &options);
    let sparse = solve(
        game.plus(Sparse(Parity).times(50.0)).plus(Summed(Parity).times(50.0)),
        &graph,
        &options,
    );
    for found in [dense, sparse] {
        assert!(found.communities().all(|members| members.iter().all(|v| v % 2 == members[0] % 2)));
    }
    let five = game.plus(Summed(Parity)).constraints(Constraints::new().communities(5));
    assert_eq!(solve(five, &graph, &options).communities().len(), 5);
}

#[test]
fn an_explanation_has_what_the_term_pays() {
    let (graph, cover) = (nested(), blocks(128, 8));
    let told =
        Auto::new().plus(Summed(Parity)).explain(&graph, &cover, &[0], &Options::new()).unwrap();
    // Node 0 is with four odd nodes.
    assert!((told[0].terms()[1].gain() + 4.0).abs() < 1e-6);
}

#[test]
fn closures_and_terms_that_are_no_number_are_refused() {
    let (karate, closure) = (classics::karate(), |_: u32, _: &[u32], _: &Others| 0.0);
    assert!(matches!(Auto::new().plus(closure).solve(&karate), Err(GameError::Conflict(_))));
    assert!(Auto::new().plus(Summed(Parity).times(f64::NAN)).solve(&karate).is_err());
}
