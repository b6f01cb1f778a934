//! The potential as a summed objective and a loss.

use libm::log;
use nashnet_utility::forms::{DynObjective, Overlap};
use nashnet_utility::{GraphFacts, Loss, NodeFacts, Objective, Others};

use crate::model::{ALONE_PRICE, LABEL_PRICE, Model, Rates, Sums};

/// A turn takes time for each label of each neighbour, so hubs need a limit.
pub(crate) const MOST_LABELS: usize = 8;

/// The nats that each further membership costs besides its prior. They make up for part of the
/// description length that the potential does not charge.
const MEMBERSHIP_PRICE: f64 = 1.5;

/// The prices in a community's worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Prices {
    /// What each link inside earns, besides the logarithm of the community's share.
    pub link: f64,
    pub mixing: f64,
    /// The share of the labels' description length that is charged.
    pub labels: f64,
    /// The nats for each community. It is zero in the game.
    pub community: f64,
    /// The nats for being alone.
    pub alone: f64,
    /// With this, the likelihood's place is taken by so many times the entropy of the volumes.
    pub entropy: Option<f64>,
}

impl Prices {
    /// For reading sums, where worth does not matter.
    pub(crate) const NONE: Self =
        Self { link: 0.0, mixing: 0.0, labels: 0.0, community: 0.0, alone: 0.0, entropy: None };

    /// A resolution above 1 lowers the rate of links inside communities by that factor.
    pub(crate) fn new(Rates { inside, mixing }: Rates, resolution: f64) -> Self {
        let link = log(inside / mixing) - log(resolution.max(1.0));
        Self { link, mixing, labels: LABEL_PRICE, alone: ALONE_PRICE, ..Self::NONE }
    }

    /// The same in the game itself, where a node with a link does not stay alone.
    pub(crate) fn of_game(rates: Rates, resolution: f64, model: &Model) -> Self {
        Self { alone: model.alone_price(), ..Self::new(rates, resolution) }
    }

    /// Modularity, plus a multiple of the entropy of the communities' volumes. That term keeps a cut
    /// of low conductance however small its sides are.
    pub(crate) fn modularity(resolution: f64, entropy: f64) -> Self {
        Self { link: 1.0, mixing: -resolution, entropy: Some(entropy), ..Self::NONE }
    }

    /// The resolution, to eight significant bits, if these are the prices of modularity alone.
    pub(crate) fn resolution(self) -> Option<f64> {
        (self.entropy == Some(0.0)).then(|| f64::from_bits((-self.mixing).to_bits() >> 45 << 45))
    }

    /// Nodes that are alone leave nothing to fit, so the search begins with these prices. The rate
    /// inside is low, so that the first communities err on the small side.
    pub(crate) fn initial() -> Self {
        Self { alone: 0.0, ..Self::new(Rates { inside: 0.25, mixing: 0.75 }, 1.0) }
    }

    /// A community's log-likelihood, less the prices of its labels.
    #[inline(always)]
    pub(crate) fn after_labels(&self, likelihood: f64, model: &Model, sums: Sums) -> f64 {
        likelihood
            - self.labels * model.description(sums.size)
            - self.community * if sums.size < 1.0 { sums.size } else { 1.0 }
            - self.alone * sums.alone()
    }

    /// The objective, with as few numbers for each node as the graph needs.
    pub(crate) fn objective<'m>(self, model: &'m Model) -> Box<dyn DynObjective + 'm> {
        match (model.is_plain(), self.entropy.is_none()) {
            (true, true) => Box::new(Payoff::<2, true> { model, prices: self }),
            (true, false) => Box::new(Payoff::<2, false> { model, prices: self }),
            (false, true) => Box::new(Payoff::<4, true> { model, prices: self }),
            (false, false) => Box::new(Payoff::<4, false> { model, prices: self }),
        }
    }
}

/// A community's worth from `N` sums: by the likelihood less the labels' description length, or else
/// by modularity.
pub(crate) struct Payoff<'m, const N: usize, const LIKELIHOOD: bool> {
    pub model: &'m Model<'m>,
    pub prices: Prices,
}

impl<const N: usize, const LIKELIHOOD: bool> Objective for Payoff<'_, N, LIKELIHOOD>
where
    [f64; N]: Default,
{
    type Sums = [f64; N];

    fn node(&self, node: &NodeFacts) -> [f64; N] {
        let numbers = self.model.numbers(node);
        std::array::from_fn(|place| numbers[place])
    }

    #[inline(always)]
    fn worth(&self, inner: f64, numbers: [f64; N], _: &GraphFacts) -> f64 {
        let (Self { model, prices }, sums) = (self, Sums::new(inner, &numbers));
        // Two numbers mean that there are no signs, which the compiler can then see.
        let support = if N == 2 { inner } else { model.support(sums) };
        let linear = prices.link * support + prices.mixing * model.expected(sums);
        if !LIKELIHOOD {
            return linear
                - prices.entropy.unwrap_or(0.0) * 0.5 * sums.volume * model.log_share(sums);
        }
        prices.after_labels(model.shape(sums, support) + linear, model, sums)
    }

    #[inline]
    fn affinity(&self, _: u32, _: u32, weight: f64) -> f64 {
        self.model.affinities.of(weight)
    }

    /// A node divides all but its count evenly among its communities, and so thins its links in each.
    fn overlap(&self) -> Overlap {
        let dilution = (1..=2 * MOST_LABELS).map(|count| log(count as f64)).collect();
        Overlap { divided: 0b1101, dilution, least_neighbors: 2, single_switches: true }
    }
}

/// The prior on a node's number of labels, which is geometric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MembershipPrior {
    /// The share of memberships that are not a node's first. Zero forbids them.
    pub overlap: f64,
}

impl MembershipPrior {
    /// The terms of the potential that depend on the share alone.
    pub(crate) fn constant(self, nodes: f64) -> f64 {
        nodes * log(1.0 - self.overlap)
    }

    fn of(self, labels: usize) -> f64 {
        // A node with more than the limit, which only a start can give it, gains by each that it drops.
        let further = |count| {
            if count > MOST_LABELS {
                1e6
            } else {
                MEMBERSHIP_PRICE - log(self.overlap) - LABEL_PRICE * log(count as f64)
            }
        };
        (2..=labels).map(further).fold(0.0, |sum, price| sum + price)
    }
}

impl Loss for MembershipPrior {
    fn loss(&self, _: u32, labels: &[u32], _: &Others) -> f64 {
        self.of(labels.len())
    }

    fn by_count(&self, labels: usize) -> Option<f64> {
        Some(self.of(labels))
    }
}
