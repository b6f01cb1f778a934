use crate::search::summed::{DynObjective, by_formula};
use crate::{Gain, GraphFacts, Objective, Others};

/// An [`Objective`] as a [`Gain`].
///
/// Games play it from running sums. Its [`gain`](Gain::gain), which the checker calls, reads the
/// node's whole communities, and all others too if the objective has totals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summed<O>(pub O);

impl<O: Objective> Gain for Summed<O> {
    fn gain(&self, node: u32, labels: &[u32], others: &Others) -> f64 {
        by_formula(&self.0, node, labels, others)
    }

    fn summed(&self, _: &GraphFacts) -> Option<Box<dyn DynObjective + '_>> {
        Some(Box::new(&self.0))
    }
}
