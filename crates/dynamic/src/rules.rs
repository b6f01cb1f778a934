//! The settings that can be saved, and what follows from them.

use nashnet_utility::GameError;

/// The labels that nodes hold when a snapshot's game begins. A new node starts alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Every community that the node was in during the last 32 snapshots, as in D-GT. It needs the
    /// preset, or overlap with the similarity gain or your own gain or loss.
    AllPast,
    /// Its last community, as in D-GTP.
    Previous,
    /// One of its own, as in D-GTS. With [known groups](crate::Tracker::observe_with) this is D-GTG.
    Alone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Payoff {
    /// Modularity at a resolution chosen from the graph.
    Fitted,
    Modularity(f64),
    Similarity,
    Custom,
}

/// The settings that can be saved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rules {
    pub(crate) paper: bool,
    pub(crate) payoff: Payoff,
    pub(crate) custom_loss: bool,
    pub(crate) memory: f64,
    pub(crate) start: Option<Start>,
    pub(crate) overlap: bool,
    pub(crate) threshold: f64,
}

impl Rules {
    /// Whether the user gave the gain or the loss. Nodes then keep their numbers.
    pub(crate) fn is_custom(&self) -> bool {
        self.custom_loss || self.payoff == Payoff::Custom
    }

    /// Whether the game is played on the mean of the snapshots, and not on the last one.
    pub(crate) fn remembers(&self) -> bool {
        !self.paper && self.payoff != Payoff::Similarity
    }

    /// Whether the gain sees direction and sides.
    pub(crate) fn keeps_direction(&self) -> bool {
        self.paper || self.is_custom() && self.remembers()
    }

    /// Whether nodes hold sets of labels during play.
    pub(crate) fn label_sets(&self) -> bool {
        self.paper || self.overlap && (self.is_custom() || !self.remembers())
    }

    /// Whether a community that has dispersed gets its id back when it forms again.
    pub(crate) fn recalls(&self) -> bool {
        !self.paper && self.memory > 0.0 && self.start() != Start::AllPast
    }

    pub(crate) fn start(&self) -> Start {
        self.start.unwrap_or(match (self.memory > 0.0, self.paper) {
            (false, _) => Start::Alone,
            (true, true) => Start::AllPast,
            (true, false) => Start::Previous,
        })
    }

    pub(crate) fn check(&self) -> Result<(), GameError> {
        if !(0.0..1.0).contains(&self.memory) {
            let expected = "0 or more, and less than 1";
            return Err(GameError::Parameter { name: "the memory", value: self.memory, expected });
        }
        if let Payoff::Modularity(resolution) = self.payoff {
            GameError::non_negative("the resolution", resolution)?;
        }
        GameError::non_negative("the growth threshold", self.threshold)?;
        if self.start() == Start::AllPast && !self.label_sets() {
            let problem = "starting from all past labels needs the paper's rule, or overlap with \
                           the similarity gain or your own";
            return Err(GameError::Conflict(problem.into()));
        }
        Ok(())
    }
}
