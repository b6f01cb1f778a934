//! Payoffs in floating point, in which rounding error must not count as a gain.

use crate::Action;
use crate::game::{ROUNDING, significant};

/// A payoff, and the magnitude that its rounding error follows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Payoff {
    pub(crate) value: f64,
    size: f64,
}

impl Payoff {
    /// Adds a change in worths whose magnitudes add up to `worths`.
    #[inline(always)]
    pub(crate) fn plus(self, change: f64, worths: f64) -> Self {
        // Large communities have large worths, so only a few of their last digits count as error.
        Self { value: self.value + change, size: self.size + change.abs() + 1e-4 * worths }
    }

    /// Adds the change in utility between two pairs of a gain and a loss.
    #[inline(always)]
    pub(crate) fn plus_utility(self, before: (f64, f64), after: (f64, f64)) -> Self {
        let size = after.0.abs() + after.1.abs() + before.0.abs() + before.1.abs();
        let change = (after.0 - after.1) - (before.0 - before.1);
        Self { value: self.value + change, size: self.size + size }
    }

    /// The payoff, or zero if it may be rounding error. Leaving one forbidden set of labels does not
    /// make up for entering another.
    #[inline(always)]
    pub(crate) fn get(self) -> f64 {
        if self.value.is_nan() { f64::NEG_INFINITY } else { significant(self.value, self.size) }
    }
}

/// The moves that are not forbidden, with their payoffs.
pub(crate) fn allowed(moves: &[(Action, Payoff)]) -> impl Iterator<Item = (Action, f64)> {
    let priced = moves.iter().map(|&(action, payoff)| (action, payoff.get()));
    priced.filter(|offer| offer.1 > f64::NEG_INFINITY)
}

/// The second move only if it pays more than the first, beyond rounding.
#[inline]
pub(crate) fn better<M>(first: (M, f64), second: (M, f64)) -> (M, f64) {
    if second.1 > first.1 + ROUNDING * first.1.abs() { second } else { first }
}
