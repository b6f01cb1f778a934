use std::ops::{Add, Mul, Sub};

use super::Mass;

/// The integer in which a node's moves are priced. Both give the same result where both fit, and
/// the narrow one needs a third of the instructions.
pub(super) trait Int:
    Copy + Ord + From<i64> + Into<i128> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const MIN: Self;

    /// A value that is too large becomes one that still outweighs any gain.
    fn narrow(wide: i128) -> Self;

    fn leading_zeros(self) -> u32;
}

impl Int for i64 {
    const MIN: Self = Self::MIN;

    #[inline(always)]
    fn narrow(wide: i128) -> Self {
        wide.clamp(-(1 << 62), 1 << 62) as Self
    }

    #[inline(always)]
    fn leading_zeros(self) -> u32 {
        self.leading_zeros()
    }
}

impl Int for i128 {
    const MIN: Self = Self::MIN;

    #[inline(always)]
    fn narrow(wide: i128) -> Self {
        wide
    }

    #[inline(always)]
    fn leading_zeros(self) -> u32 {
        self.leading_zeros()
    }
}

/// The exchange rates as one node sees it.
#[derive(Clone, Copy)]
pub(super) struct Prices<I> {
    reward: I,
    pressure: [I; 2],
    mass: Mass,
}

impl<I: Int> Prices<I> {
    #[inline(always)]
    pub(super) fn new(reward: I, penalty: I, mass: Mass, separate: bool) -> Self {
        let own = if separate { [mass[1], mass[0]] } else { mass };
        Self { reward, pressure: [penalty * own[0].into(), penalty * own[1].into()], mass }
    }

    #[inline(always)]
    pub(super) fn reward(&self, links: i64) -> I {
        self.reward * links.into()
    }

    /// What the node pays to be with others of this total mass.
    #[inline(always)]
    pub(super) fn crowding(&self, others: Mass) -> I {
        self.pressure[0] * others[1].into() + self.pressure[1] * others[0].into()
    }

    /// What it pays in a community whose volume includes its own mass.
    #[inline(always)]
    pub(super) fn crowding_within(&self, volume: Mass) -> I {
        self.crowding([volume[0] - self.mass[0], volume[1] - self.mass[1]])
    }

    /// How many neighbours must move before a node that is `margin` short of moving may want to.
    /// Each shifts its payoffs by twice the `largest` affinity at most. It is rounded to a power of
    /// two, to avoid dividing, and is zero if a small part of one link would tip the node.
    #[inline(always)]
    pub(super) fn wake_threshold(&self, margin: I, largest: i64) -> u8 {
        let shift = self.reward(2 * largest);
        let doublings = shift.leading_zeros() as i32 - margin.leading_zeros() as i32;
        u8::from(doublings > -6) << doublings.clamp(0, 6)
    }
}
