//! The limits on the size and number of communities.

use std::fmt;

use nashnet_utility::GameError;

use super::Constraints;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) nodes: usize,
    pub(super) min_size: usize,
    pub(super) max_size: usize,
    pub(super) count: Option<usize>,
}

impl Limits {
    pub(super) fn new(constraints: &Constraints, nodes: usize) -> Result<Self, GameError> {
        let limits = Self {
            nodes,
            min_size: constraints.min_size.unwrap_or(1).max(1),
            max_size: constraints.max_size.unwrap_or(usize::MAX),
            count: constraints.communities,
        };
        if limits.min_size > limits.max_size || limits.fewest() > limits.most() {
            return Err(GameError::Conflict(format!("{nodes} nodes cannot form {limits}")));
        }
        Ok(limits)
    }

    /// The fewest communities that a valid partition can have.
    pub(super) fn fewest(&self) -> usize {
        self.nodes.div_ceil(self.max_size).max(self.count.unwrap_or(0))
    }

    /// The most communities that a valid partition can have.
    pub(super) fn most(&self) -> usize {
        (self.nodes / self.min_size).min(self.count.unwrap_or(usize::MAX))
    }

    pub(super) fn allows_size(&self, size: usize) -> bool {
        (self.min_size..=self.max_size).contains(&size)
    }

    /// Whether nodes may leave a community in which this many remain.
    pub(super) fn may_leave(&self, rest: usize) -> bool {
        if rest == 0 { self.count.is_none() } else { rest >= self.min_size }
    }

    /// Whether a community may become two of these sizes.
    pub(super) fn may_split(&self, part: usize, rest: usize) -> bool {
        self.count.is_none() && part.min(rest) >= self.min_size
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            Some(1) => write!(out, "1 community")?,
            Some(count) => write!(out, "{count} communities")?,
            None => write!(out, "communities")?,
        }
        match (self.min_size, self.max_size) {
            (1, usize::MAX) => Ok(()),
            (1, max) => write!(out, " of maximum size {max}"),
            (min, usize::MAX) => write!(out, " of minimum size {min}"),
            (min, max) => write!(out, " of minimum size {min} and maximum size {max}"),
        }
    }
}
