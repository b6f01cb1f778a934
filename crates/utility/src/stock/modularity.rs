use nashnet_graph::Side;

use crate::search::summed::DynObjective;
use crate::shaped::{by_members, evaluate};
use crate::{Gain, GameError, GraphFacts, NodeFacts, Objective, Others, Pairwise, Summed};

/// Personalized modularity: a node's links to those who share a label with it, minus the links
/// that their degrees would give by chance.
///
/// ```text
/// gain(i) = weight to neighbours sharing a label − resolution · d(i) · Σ (vol(C) − d(i)) / 2m
/// ```
///
/// On a directed graph chance follows Leicht and Newman (2008). With one label a node, a move's
/// payoff over the number of edges is its change in modularity.
///
/// On a signed graph it is the signed modularity of Gómez, Jensen and Arenas (2009), in which
/// positive and negative edges each have a null model of their own. That is a summed gain, so code
/// that takes only a [`Pairwise`] one refuses it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modularity {
    resolution: f64,
    barber: bool,
}

impl Modularity {
    /// Takes the resolution, zero or more. The default is 1, and a higher one gives smaller
    /// communities.
    pub fn new(resolution: f64) -> Result<Self, GameError> {
        Ok(Self {
            resolution: GameError::non_negative("the resolution", resolution)?,
            barber: false,
        })
    }

    /// Expects links only between the two sides of a bipartite graph, as Barber (2007) does,
    /// whatever their direction. On a graph without sides it changes nothing.
    #[must_use]
    pub fn barber(self, barber: bool) -> Self {
        Self { barber, ..self }
    }

    /// A node's weight as a sender and as a receiver. An undirected edge goes half each way.
    #[inline]
    fn split(&self, side: Option<Side>, degree: f64, flow: Option<[f64; 2]>) -> [f64; 2] {
        match side.filter(|_| self.barber) {
            Some(Side::Left) => [degree, 0.0],
            Some(Side::Right) => [0.0, degree],
            None => flow.unwrap_or([degree / 2.0; 2]),
        }
    }

    #[inline]
    fn flow(&self, node: &NodeFacts) -> [f64; 2] {
        self.split(node.side, node.degree, node.flow)
    }
}

impl Default for Modularity {
    fn default() -> Self {
        Self { resolution: 1.0, barber: false }
    }
}

impl Pairwise for Modularity {
    fn mass(&self, node: &NodeFacts) -> f64 {
        self.flow(node)[0]
    }

    fn in_mass(&self, node: &NodeFacts) -> f64 {
        self.flow(node)[1]
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        2.0 * self.resolution / graph.total_weight
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("resolution", self.resolution)]
    }

    fn takes_signs(&self) -> bool {
        false
    }
}

impl Gain for Modularity {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        let graph = others.graph();
        if graph.is_signed() {
            return Summed(Signed(*self)).gain(node, labels, others);
        } else if self.barber && graph.is_bipartite() {
            return by_members(self, node, labels, others);
        }
        // Undirected, each of the four flows is a whole degree, and each mass half of one.
        let factor = if graph.is_directed() { 0.5 } else { 0.125 };
        evaluate(self, others.weight_to_any(labels), labels, others, |label| {
            let [sent, received] = others.flow(label);
            factor * (graph.out_degree(node) * received + graph.in_degree(node) * sent)
        })
    }

    fn pairwise(&self) -> Option<&dyn Pairwise> {
        Some(self)
    }

    fn summed(&self, graph: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        (graph.negative_weight > 0.0).then(|| Box::new(Signed(*self)) as _)
    }
}

/// Modularity on a signed graph.
struct Signed(Modularity);

impl Objective for Signed {
    /// For positive and then for negative edges: the weight sent, the weight received, and their
    /// product, which leaves a node's pair with itself out of the null model.
    type Sums = [f64; 6];

    fn node(&self, node: &NodeFacts) -> [f64; 6] {
        let all = self.0.flow(node);
        let minus = self.0.split(node.side, node.negative_degree, node.negative_flow);
        let plus = [all[0] - minus[0], all[1] - minus[1]];
        [plus[0], plus[1], plus[0] * plus[1], minus[0], minus[1], minus[0] * minus[1]]
    }

    #[inline]
    fn worth(&self, inner: f64, sums: [f64; 6], graph: &GraphFacts) -> f64 {
        let expected = |sums: &[f64], total: f64| {
            if total > 0.0 { (sums[0] * sums[1] - sums[2]) / total } else { 0.0 }
        };
        let chance = expected(&sums[..3], graph.total_weight - graph.negative_weight)
            - expected(&sums[3..], graph.negative_weight);
        (inner - self.0.resolution * chance) / graph.mean_weight()
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.0.parameters()
    }
}
