use crate::search::form::Form;
use crate::search::summed::DynObjective;
use crate::{Gain, GraphFacts, Loss, NodeFacts, Objective, Pairwise, pairwise};

/// A gain that prices a move from the node's links and two communities' sums.
pub struct LocalGain<'a> {
    pub(super) worth: Box<dyn DynObjective + 'a>,
    penalty: Option<f64>,
}

impl<'a> LocalGain<'a> {
    /// The gain on a graph with these facts, if it is pairwise or [plain](DynObjective::is_plain), and
    /// valid there.
    pub fn of(gain: &'a dyn Gain, loss: &'a dyn Loss, graph: &GraphFacts) -> Option<Self> {
        match Form::of(gain, loss, graph) {
            Form::Pairwise(gain) => {
                let penalty = pairwise::penalty(gain, graph);
                let signs_fit = gain.takes_signs() || graph.negative_weight == 0.0;
                let worth = Box::new(PairwiseSums { gain, penalty });
                (signs_fit && (0.0..f64::INFINITY).contains(&penalty))
                    .then_some(Self { worth, penalty: Some(penalty) })
            }
            Form::Summed(worth) => (worth.is_plain() && worth.accepts(graph).is_ok())
                .then_some(Self { worth, penalty: None }),
            Form::General(..) => None,
        }
    }

    /// The penalty of a pairwise gain. Its two sums are the masses, and its payoffs count in
    /// affinity.
    pub fn penalty(&self) -> Option<f64> {
        self.penalty
    }
}

/// A pairwise gain in the summed form.
struct PairwiseSums<'a> {
    gain: &'a dyn Pairwise,
    penalty: f64,
}

impl Objective for PairwiseSums<'_> {
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        let masses = [self.gain.mass(node), self.gain.in_mass(node)];
        masses.map(|mass| if mass < 0.0 { f64::NAN } else { mass })
    }

    #[inline]
    fn worth(&self, inner: f64, [mass, in_mass]: [f64; 2], _: &GraphFacts) -> f64 {
        inner - 0.5 * self.penalty * mass * in_mass
    }

    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.gain.affinity(first, second, weight)
    }
}
