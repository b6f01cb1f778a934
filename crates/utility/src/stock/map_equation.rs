use crate::{GameError, GraphFacts, NodeFacts, Objective, ln};

/// The two-level map equation of Rosvall and Bergstrom (2008), which Infomap minimises: the bits
/// that a step of a random walk takes to describe, with a codebook for each community.
///
/// The potential is minus the code length times the number of edges. The walk ignores direction, and
/// takes a self-loop as one step. Negative weights are refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MapEquation;

/// `x log x`, which is 0 at 0 and where rounding has left a little less.
#[inline(always)]
fn plogp(x: f64) -> f64 {
    if x > 0.0 { x * ln(x) } else { 0.0 }
}

/// From nats times weight to bits times edges.
#[inline]
fn rate(graph: &GraphFacts) -> f64 {
    0.5 * std::f64::consts::LOG2_E / graph.mean_weight()
}

impl Objective for MapEquation {
    /// The weight of the links at the nodes, their flow, and the sum of `plogp` of each one's flow.
    type Sums = [f64; 3];

    fn node(&self, node: &NodeFacts) -> [f64; 3] {
        let flow = node.degree - node.self_loop;
        [flow - node.self_loop, flow, plogp(flow)]
    }

    #[inline(always)]
    fn worth(&self, inner: f64, [links, flow, visits]: [f64; 3], graph: &GraphFacts) -> f64 {
        let exit = links - 2.0 * inner;
        (2.0 * plogp(exit) - plogp(exit + flow) + visits) * rate(graph)
    }

    fn total_count(&self) -> usize {
        1
    }

    #[inline]
    fn totals(&self, inner: f64, [links, ..]: [f64; 3], _: &GraphFacts, totals: &mut [f64]) {
        totals[0] = links - 2.0 * inner;
    }

    #[inline(always)]
    fn global_worth(&self, exits: &[f64], graph: &GraphFacts) -> f64 {
        -plogp(exits[0]) * rate(graph)
    }

    fn check(&self, graph: &GraphFacts) -> Result<(), GameError> {
        if graph.negative_weight > 0.0 {
            let conflict = "the map equation needs a graph without negative weights";
            return Err(GameError::Conflict(conflict.into()));
        }
        Ok(())
    }
}
