use crate::shaped::evaluate;
use crate::{Gain, GameError, GraphFacts, NodeFacts, Others, Pairwise};

/// The constant Potts gain: a node's links to those who share a label with it, minus a fixed price
/// for every fellow member. What it finds in one part of a graph does not depend on the size of
/// the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Potts {
    density: f64,
}

impl Potts {
    /// Takes the density, zero or more, that a community must pass: its weight per pair of members,
    /// in mean edge weights.
    pub fn new(density: f64) -> Result<Self, GameError> {
        Ok(Self { density: GameError::non_negative("the density", density)? })
    }
}

impl Pairwise for Potts {
    fn mass(&self, _: &NodeFacts) -> f64 {
        1.0
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        self.density * graph.mean_weight()
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("density", self.density)]
    }
}

impl Gain for Potts {
    fn gain(&self, _: u32, labels: &[u32], others: &Others) -> f64 {
        let earned = others.weight_to_any(labels);
        evaluate(self, earned, labels, others, |label| others.size(label) as f64)
    }

    fn pairwise(&self) -> Option<&dyn Pairwise> {
        Some(self)
    }
}
