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
    /// Bounds on the sum of all affinities and on that of all masses.
    totals: [f64; 2],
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
        let (separate, signed) = (gain.has_separate_masses(), affinities.signed);
        let (affinity_unit, totals) = (affinities.unit, [affinities.total, masses.total]);
        let worth = affinities.unit / unit;
        let free = Self {
            reward: 1,
            penalty: 0,
            narrow: true,
            worth,
            signed,
            separate,
            affinity_unit,
            totals,
        };
        Ok(free.with_rate(rate))
    }

    /// The same with the penalty times a factor.
    pub(super) fn times_penalty(self, factor: f64) -> Self {
        self.with_rate(factor * self.penalty as f64 / self.reward as f64)
    }

    /// Takes the ratio of the penalty to the reward, and finds integers for the two.
    fn with_rate(self, rate: f64) -> Self {
        let ([affinities, masses], per_link) = (self.totals, self.worth * self.reward as f64);
        let most = (LIMIT / (masses * masses), LIMIT / affinities);
        let (mut penalty, mut reward) = fraction(rate, most.0, most.1);
        while reward < FINE * per_link && 2.0 * penalty <= most.0 && 2.0 * reward <= most.1 {
            (penalty, reward) = (2.0 * penalty, 2.0 * reward);
        }
        let narrow = (reward * affinities).max(penalty * masses * masses) <= NARROW;
        let worth = per_link / reward;
        Self { reward: reward as i128, penalty: penalty as i128, narrow, worth, ..self }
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
