use crate::{GameError, GraphFacts, NodeFacts, Objective, ln};

/// Asymptotic Surprise (Traag, Aldecoa and Delvenne 2015): how unlikely it is that so much of the
/// weight falls inside communities by chance. It favours many small, dense communities.
///
/// The potential is the number of edges times the Kullback-Leibler divergence, in nats, between the
/// share of the weight and the share of the pairs of nodes that lie inside communities. It is
/// negative if the first is the smaller. Direction and self-loops do not count in the shares, and
/// negative weights are refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Surprise;

impl Objective for Surprise {
    /// The number of nodes, and the weight of their links.
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        [1.0, node.degree - 2.0 * node.self_loop]
    }

    #[inline]
    fn worth(&self, _: f64, _: [f64; 2], _: &GraphFacts) -> f64 {
        0.0
    }

    fn total_count(&self) -> usize {
        3
    }

    #[inline]
    fn totals(&self, inner: f64, [size, links]: [f64; 2], _: &GraphFacts, totals: &mut [f64]) {
        totals.copy_from_slice(&[inner, links / 2.0, size * (size - 1.0)]);
    }

    #[inline(always)]
    fn global_worth(&self, totals: &[f64], graph: &GraphFacts) -> f64 {
        let (inner, weight, pairs) = (totals[0], totals[1], totals[2]);
        if weight <= 0.0 {
            return 0.0;
        }
        // Kept off 0 and 1, which overlap and rounding could otherwise reach or pass.
        let share = |part: f64, whole: f64| (part / whole).clamp(1e-30, 1.0 - f64::EPSILON);
        let nodes = graph.node_count as f64;
        let (q, p) = (share(inner, weight), share(pairs, nodes * (nodes - 1.0)));
        let divergence = q * ln(q / p) + (1.0 - q) * ln((1.0 - q) / (1.0 - p));
        graph.edge_count as f64 * divergence.copysign(q - p)
    }

    fn check(&self, graph: &GraphFacts) -> Result<(), GameError> {
        if graph.negative_weight > 0.0 {
            let conflict = "Surprise needs a graph without negative weights";
            return Err(GameError::Conflict(conflict.into()));
        }
        Ok(())
    }
}
