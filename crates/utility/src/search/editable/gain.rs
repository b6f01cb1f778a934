use std::sync::atomic::AtomicBool;

use crate::search::form::Form;
use crate::search::summed::{DynObjective, PairwiseSums};
use crate::{Gain, GraphFacts, Loss, pairwise};

/// A gain that prices a move from the node's links and two communities' sums.
pub struct LocalGain<'a> {
    pub(super) worth: Box<dyn DynObjective + 'a>,
    penalty: Option<f64>,
    pub(super) failed: AtomicBool,
}

impl<'a> LocalGain<'a> {
    /// The gain on a graph with these facts, if it is pairwise or a plain objective, and
    /// valid there.
    pub fn of(gain: &'a dyn Gain, loss: &'a dyn Loss, graph: &GraphFacts) -> Option<Self> {
        match Form::of(gain, loss, graph) {
            Form::Pairwise(gain) => {
                let penalty = pairwise::penalty(gain, graph);
                let signs_fit = gain.takes_signs() || graph.negative_weight == 0.0;
                let worth = Box::new(PairwiseSums::<2> { gain, penalty, per_unit: 1.0 });
                (signs_fit && (0.0..f64::INFINITY).contains(&penalty)).then_some(Self {
                    worth,
                    penalty: Some(penalty),
                    failed: false.into(),
                })
            }
            Form::Summed(worth) => (worth.is_plain() && worth.accepts(graph).is_ok())
                .then_some(Self { worth, penalty: None, failed: false.into() }),
            Form::General(..) => None,
        }
    }

    /// The penalty of a pairwise gain. Its two sums are the masses, and its payoffs count in
    /// affinity.
    pub fn penalty(&self) -> Option<f64> {
        self.penalty
    }
}
