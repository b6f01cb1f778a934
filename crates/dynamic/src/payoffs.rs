//! The gain, the loss and the stages of search that some settings come to.

use std::sync::Arc;

use nashnet_engine::stages::{Grouping, Plan, Preset};
use nashnet_utility::{Gain, GameError, Linear, Loss, Modularity};

use crate::rules::{Payoff, Rules, Start};
use crate::similarity::Similarity;

/// A user's own gain and loss, which a file cannot hold.
#[derive(Clone, Default)]
pub(crate) struct Custom {
    pub(crate) gain: Option<Arc<dyn Gain + Send>>,
    pub(crate) loss: Option<Arc<dyn Loss + Send>>,
}

pub(crate) struct Payoffs {
    gain: Arc<dyn Gain + Send>,
    loss: Arc<dyn Loss + Send>,
    pub(crate) plan: Plan,
}

impl Payoffs {
    /// `fitted` is the resolution that was chosen from the graph, if one was.
    pub(crate) fn new(rules: &Rules, own: &Custom, fitted: Option<f64>) -> Result<Self, GameError> {
        let missing = |what| {
            let problem =
                format!("this tracker was saved with a {what} of yours; call restore_{what}");
            GameError::Conflict(problem)
        };
        let gain: Arc<dyn Gain + Send> = match rules.payoff {
            Payoff::Fitted => Arc::new(Modularity::new(fitted.unwrap_or(1.0))?),
            Payoff::Modularity(resolution) => Arc::new(Modularity::new(resolution)?),
            Payoff::Similarity if rules.paper => Arc::new(Similarity::paper()),
            Payoff::Similarity => Arc::new(Similarity::new()),
            Payoff::Custom => own.gain.clone().ok_or_else(|| missing("gain"))?,
        };
        let loss: Arc<dyn Loss + Send> = match (&own.loss, rules.payoff) {
            (Some(loss), _) => Arc::clone(loss),
            (None, _) if rules.custom_loss => return Err(missing("loss")),
            // The paper's loss of 1/m is 1 in similarity, which it divides by m, and otherwise 2.
            (None, Payoff::Similarity) => Arc::new(Linear::new(1.0)?),
            (None, _) => Arc::new(Linear::new(2.0)?),
        };
        // A multilevel search would begin by taking all past labels but one away.
        let multilevel = rules.remembers() && rules.start() != Start::AllPast;
        let (grouping, overlap) = (multilevel.then_some(Grouping::Refined), rules.label_sets());
        let plan = Plan { grouping, overlap, connected: multilevel && !overlap, ..Plan::default() };
        Ok(Self { gain, loss, plan })
    }

    /// The same game with one label for each node.
    pub(crate) fn partition(self) -> Self {
        Self { plan: Plan { overlap: false, ..self.plan }, ..self }
    }

    pub(crate) fn solver(&self) -> Preset<'_> {
        Preset { gain: &*self.gain, loss: &*self.loss, plan: &self.plan }
    }
}
