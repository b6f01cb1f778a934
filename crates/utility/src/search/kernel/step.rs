use crate::Action;

/// An action with the affinity that it wins or loses. That part of its payoff holds until a
/// neighbour moves, so [`Scale::payoff`](super::Scale::payoff) can price it again without reading the links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub(super) action: Action,
    pub(super) links: i64,
}

impl Step {
    /// Takes an action and the change that it makes to the node's shared affinity.
    #[inline]
    pub fn new(action: Action, links: i64) -> Self {
        Self { action, links }
    }

    /// The action.
    #[inline]
    pub fn action(&self) -> Action {
        self.action
    }

    /// The change in the node's shared affinity.
    #[inline]
    pub fn links(&self) -> i64 {
        self.links
    }
}

/// A node's best step with its integer payoff, if any pays, and the node's
/// [wake threshold](crate::Game::respond).
pub type Verdict = (Option<(Step, i128)>, u8);
