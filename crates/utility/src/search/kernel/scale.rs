use super::grid::{Grid, fraction};
use super::prices::{Int, Prices};
use super::{Mass, Step};
use crate::{GameError, GraphFacts, Pairwise, pairwise};

/// No sum of affinities or of penalties passes this, so a few of them add up within an `i128`.
const LIMIT: f64 = (1u128 << 120) as f64;

/// The same for an `i64`.
const NARROW: f64 = (1u64 << 60) as f64;

/// A gain of 1 is at least this many integers where there is room, so that a loss rounds finely.
const FINE: f64 = (1u64 << 26) as f64;

/// The exchange rates between integer affinities, integer masses and payoffs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub(super) reward: i128,
    pub(super) penalty: i128,
    /// Whether prices fit an `i64`.
    pub(super) narrow: bool,
    /// The payoff, in the gain's unit, that the integer 1 stands for.
    worth: f64,
    pub(super) signed: bool,
    /// [`Pairwise::has_separate_masses`].
    separate: bool,
    /// The affinity that the integer 1 stands for.
    pub(crate) affinity_unit: f64,
}

impl Scale {
    /// Takes the grid of the affinities, each link counted from both ends, and the grid of the
    /// masses, both of each node's.
    pub fn new(
        gain: &dyn Pairwise,
        graph: &GraphFacts,
        affinities: Grid,
        masses: Grid,
    ) -> Result<Self, GameError> {
        let (penalty, unit) = pairwise::rates(gain, graph)?;
        // Halved, because `crowding` adds two products where the gain takes their mean.
        let rate = penalty * masses.unit * (masses.unit / affinities.unit) / 2.0;
        let most = (LIMIT / (masses.total * masses.total), LIMIT / affinities.total);
        let (mut penalty, mut reward) = fraction(rate, most.0, most.1);
        let per_unit = unit / affinities.unit;
        while reward * per_unit < FINE && 2.0 * penalty <= most.0 && 2.0 * reward <= most.1 {
            (penalty, reward) = (2.0 * penalty, 2.0 * reward);
        }
        let (worth, signed) = (1.0 / (reward * per_unit), affinities.signed);
        let narrow =
            (reward * affinities.total).max(penalty * masses.total * masses.total) <= NARROW;
        let (reward, penalty) = (reward as i128, penalty as i128);
        let (separate, affinity_unit) = (gain.has_separate_masses(), affinities.unit);
        Ok(Self { reward, penalty, narrow, worth, signed, separate, affinity_unit })
    }

    pub(super) fn halve_penalty(&mut self) {
        // No sum of affinities passes 2⁶³, so a reward below 2⁵⁶ may double within the limit.
        if self.penalty % 2 == 0 || self.penalty > 1000 || self.reward >= 1 << 56 {
            self.penalty /= 2;
        } else {
            (self.reward, self.worth, self.narrow) = (2 * self.reward, self.worth / 2.0, false);
        }
    }

    /// What this much shared affinity pays.
    #[inline(always)]
    pub fn reward(&self, links: i64) -> i128 {
        self.reward * i128::from(links)
    }

    /// What a node pays to be with others of this total mass.
    #[inline(always)]
    pub fn crowding(&self, mass: Mass, others: Mass) -> i128 {
        Prices::wide(self, mass).crowding(others)
    }

    /// What a node pays in a community whose volume includes its own mass.
    #[inline(always)]
    pub fn crowding_within(&self, mass: Mass, volume: Mass) -> i128 {
        self.crowding(mass, [volume[0] - mass[0], volume[1] - mass[1]])
    }

    /// A step's change in gain, at the given volumes of the communities.
    #[inline(always)]
    pub fn payoff(&self, step: Step, mass: Mass, volume: impl Fn(u32) -> Mass) -> i128 {
        #[inline(always)]
        fn at<I: Int>(prices: Prices<I>, step: Step, from: Option<Mass>, to: Mass) -> i128 {
            let saved = from.map_or(0.into(), |volume| prices.crowding_within(volume));
            (prices.reward(step.links) + saved - prices.crowding(to)).into()
        }
        let from = step.action.leaves().map(&volume);
        let to = step.action.joins().map_or([0; 2], &volume);
        match Prices::narrow(self, mass) {
            Some(prices) => at(prices, step, from, to),
            None => at(Prices::wide(self, mass), step, from, to),
        }
    }

    /// A loss as an integer. An infinite one outweighs any gain.
    pub fn loss(&self, loss: f64) -> i128 {
        (loss / self.worth).round().clamp(-8.0 * LIMIT, 8.0 * LIMIT) as i128
    }

    /// An integer payoff in the gain's unit.
    #[inline]
    pub fn real(&self, payoff: i128) -> f64 {
        // Converting from 64 bits is one instruction, from 128 a call.
        #[cold]
        #[inline(never)]
        fn wide(payoff: i128) -> f64 {
            payoff as f64
        }
        i64::try_from(payoff).map_or_else(|_| wide(payoff), |narrow| narrow as f64) * self.worth
    }
}

impl Prices<i64> {
    /// The narrow prices, if the scale allows them.
    #[inline(always)]
    pub(super) fn narrow(scale: &Scale, mass: Mass) -> Option<Self> {
        scale
            .narrow
            .then(|| Self::new(scale.reward as i64, scale.penalty as i64, mass, scale.separate))
    }
}

impl Prices<i128> {
    #[inline(always)]
    pub(super) fn wide(scale: &Scale, mass: Mass) -> Self {
        Self::new(scale.reward, scale.penalty, mass, scale.separate)
    }
}
