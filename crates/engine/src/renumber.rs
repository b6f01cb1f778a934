//! Plays with the nodes in the order of their names, so that the order of a file's rows cannot
//! matter.

use nashnet_graph::internal::canonical_order;
use nashnet_graph::{Cover, Graph, Hierarchy};
use nashnet_utility::GameError;

use crate::{Constraints, Engine, Outcome, require_nodes};

impl Engine {
    /// Calls `play` with the graph, the constraints and an engine whose start and pins are all in the
    /// order of the nodes' names, and gives its outcome under the graph's own numbers. Unless the
    /// nodes are in that order already, it takes the memory of a copy of the graph.
    pub fn in_name_order(
        &mut self,
        graph: &Graph,
        constraints: &Constraints,
        play: impl FnOnce(&Graph, &Constraints, &mut Self) -> Result<Outcome, GameError>,
    ) -> Result<Outcome, GameError> {
        let Some(old) = canonical_order(graph) else { return play(graph, constraints, self) };
        let mut new = vec![0; old.len()];
        (0..).zip(&old).for_each(|(number, &node)| new[node as usize] = number);
        self.start(graph)?;
        constraints.nodes().try_for_each(|nodes| require_nodes(graph, nodes))?;
        let given = self.options.clone();
        for cover in [&mut self.options.start, &mut self.options.pins].into_iter().flatten() {
            *cover = gather(cover, &old).sorted().into();
        }
        let played = play(&graph.renumbered(&old), &constraints.renumbered(&new), self);
        self.options = given;
        Ok(restore(played?, &old, new))
    }
}

/// The cover in which node `i` has the communities of this one's node `from[i]`.
fn gather(cover: &Cover, from: &[u32]) -> Cover {
    Cover::from_memberships(from.iter().map(|&node| cover.memberships(node)))
}

fn restore(mut outcome: Outcome, old: &[u32], new: Vec<u32>) -> Outcome {
    let (unsorted, trace) = (gather(outcome.cover(), &new), outcome.trace.take());
    let (played, order) = (outcome.clone(), unsorted.sorted_order());
    outcome.cover = unsorted.sorted().into();
    if played.strengths.is_some() {
        outcome = outcome.with_strengths(|cover, node, strengths| {
            let was = new[node as usize];
            for (strength, &community) in strengths.iter_mut().zip(cover.memberships(node)) {
                let place =
                    played.cover().memberships(was).binary_search(&order[community as usize]);
                *strength = place.ok().zip(played.strengths(was)).map_or(0.0, |(p, all)| all[p]);
            }
        });
    }
    outcome.trace = trace.map(|mut trace| {
        trace.start = gather(&trace.start, &new);
        trace.moves.iter_mut().for_each(|step| step.node = old[step.node as usize]);
        trace
    });
    let levels = played.hierarchy;
    outcome.with_hierarchy(move || {
        let levels = levels.get().levels().iter().map(|level| gather(level, &new).sorted());
        Hierarchy::new(levels.collect()).expect("every level has all the nodes")
    })
}
