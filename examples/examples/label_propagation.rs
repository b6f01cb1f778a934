//! A whole method of your own, as a `Game` and a `Solver`. This is label propagation: each node has
//! one label, and is paid for each neighbour that has it too.

use std::collections::BTreeMap;

use nashnet::engine::{Engine, best_deviation, require_partition};
use nashnet::{Action, Cover, Deviation, Game, GameError, Graph, Options, Outcome, Partition};
use nashnet::{Potential, Solver, check};

struct Conformity<'a>(&'a Graph);

impl Game for Conformity<'_> {
    type State = Vec<u32>; // Each node's label.
    type Move = u32; // The label to take.
    type Scratch = BTreeMap<u32, f64>; // Working memory, one for each thread.

    fn players(&self, labels: &Vec<u32>) -> usize {
        labels.len()
    }

    fn utility(&self, labels: &Vec<u32>, node: u32) -> f64 {
        let agrees = |&&other: &&u32| labels[other as usize] == labels[node as usize];
        self.0.neighbors(node).iter().filter(agrees).count() as f64
    }

    fn best_move(
        &self,
        labels: &Vec<u32>,
        node: u32,
        votes: &mut Self::Scratch,
    ) -> Option<(u32, f64)> {
        votes.clear();
        for &other in self.0.neighbors(node) {
            *votes.entry(labels[other as usize]).or_default() += 1.0;
        }
        let (&label, &most) = votes.iter().max_by(|a, b| a.1.total_cmp(b.1))?;
        let payoff = most - self.utility(labels, node);
        (payoff > 0.0).then_some((label, payoff))
    }

    fn apply(&self, labels: &mut Vec<u32>, node: u32, &label: &u32) {
        labels[node as usize] = label;
    }

    // The rest is optional. With this list, the checks find any move that `best_move` overlooks.
    fn moves(
        &self,
        labels: &Vec<u32>,
        node: u32,
        _: &mut Self::Scratch,
    ) -> Option<Vec<(u32, f64)>> {
        let near = || self.0.neighbors(node).iter().map(|&other| labels[other as usize]);
        let votes = |label| near().filter(|&other| other == label).count() as f64;
        Some(near().map(|label| (label, votes(label) - self.utility(labels, node))).collect())
    }

    // After a move, only the neighbours need look again.
    fn affected(&self, _: &Vec<u32>, node: u32, _: &u32, wake: impl FnMut(u32)) {
        self.0.neighbors(node).iter().copied().for_each(wake);
    }

    // The potential below proves this, and so lifts the engine's cap on rounds.
    fn always_ends(&self) -> bool {
        true
    }
}

impl Potential for Conformity<'_> {
    // The number of links whose ends agree.
    fn potential(&self, labels: &Vec<u32>) -> f64 {
        self.0.nodes().map(|node| self.utility(labels, node)).sum::<f64>() / 2.0
    }
}

struct LabelPropagation;

impl Solver for LabelPropagation {
    fn play(&self, graph: &Graph, engine: &mut Engine) -> Result<Outcome, GameError> {
        let (game, mut labels) = (Conformity(graph), engine.start(graph)?.labels(graph)?);
        let stop = engine.play(&game, &mut labels)?;
        let outcome = engine.outcome(Partition::new(&labels).to_cover(), stop);
        Ok(outcome.with_potential(game.potential(&labels)))
    }

    fn audit(
        &self,
        graph: &Graph,
        cover: &Cover,
        engine: &mut Engine,
    ) -> Result<Option<Deviation>, GameError> {
        let labels = require_partition(graph, cover)?;
        let best = best_deviation(&Conformity(graph), &labels, engine.start(graph)?.pinned());
        Ok(best.map(|(node, to, payoff)| {
            let action = Action::Switch { from: labels[node as usize], to };
            Deviation::Node { node, action, payoff }
        }))
    }

    fn lists_moves(&self) -> bool {
        true
    }
}

fn main() -> nashnet_examples::Result {
    let graph = nashnet::classics::les_miserables();
    check::potential(&Conformity(&graph), &mut graph.nodes().collect())?;

    let found = LabelPropagation.solve_with(&graph, &Options::new().seed(3).threads(2))?;
    assert_eq!(LabelPropagation.verify(&graph, found.cover())?, None);
    println!("{} communities after {} rounds", found.communities().len(), found.rounds());
    Ok(())
}
