//! The likelihood: what a community is worth, and the parameters that are fitted.

pub(crate) mod gain;
pub(crate) mod payoff;
mod terms;
pub(crate) mod weights;

use libm::log;
use nashnet_graph::{Graph, Side};
use nashnet_utility::{NodeFacts, ln};

use self::payoff::Prices;
use self::weights::{Affinities, Ranks};
use crate::search::source::Source;

/// The share of the labels' description length that the potential charges. At the full price a
/// node with one or two links into a small community is cheaper to describe in the largest one,
/// which then collects unrelated nodes. The test for structure charges the full price.
pub(crate) const LABEL_PRICE: f64 = 0.5;

/// The nats that a node with links pays for being alone, during the search.
pub(crate) const ALONE_PRICE: f64 = 10.0;

/// What the likelihood needs to know of a community.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sums {
    /// The affinity of the links inside.
    pub inner: f64,
    /// The absolute affinity at its members, and the number of those that have links.
    pub volume: f64,
    pub size: f64,
    /// The volume that they send, less what they receive. In a bipartite graph the left side sends.
    pub surplus: f64,
    /// The part of the volume on negative links.
    pub negative: f64,
}

impl Sums {
    /// From an inner affinity and the first two or all four of the other fields.
    #[inline(always)]
    pub(crate) fn new(inner: f64, numbers: &[f64]) -> Self {
        let at = |place| numbers.get(place).copied().unwrap_or(0.0);
        Self { inner, volume: at(0), size: at(1), surplus: at(2), negative: at(3) }
    }

    /// 1 for a single node that has a positive link, and otherwise 0.
    #[inline(always)]
    pub(crate) fn alone(self) -> f64 {
        if (self.size == 1.0) & (self.volume > self.negative) { 1.0 } else { 0.0 }
    }
}

/// The rates of the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rates {
    /// The share of the links that communities explain.
    pub inside: f64,
    /// The rate of links between communities, relative to chance.
    pub mixing: f64,
}

impl Rates {
    /// The log-likelihood of one pseudo-observation for each rate.
    fn prior(self) -> f64 {
        [self.inside, self.mixing].map(|rate| log(rate) - rate + 1.0).iter().sum()
    }
}

/// The likelihood of one graph, with one power of the weights.
#[derive(Clone, Debug)]
pub(crate) struct Model<'g> {
    /// The graph, if it is all in this process.
    pub graph: Option<&'g Graph>,
    /// Whether its links have a direction or run between sides.
    has_flow: bool,
    pub power: f64,
    pub affinities: Affinities,
    /// The number of nodes that have links, and the absolute affinity of all links.
    pub nodes: f64,
    pub edges: f64,
    /// The number of links.
    pub links: f64,
    /// What one parameter costs under the Bayesian information criterion.
    pub price: f64,
    /// The reciprocals of the total affinity, of its positive part and of its negative part.
    per_edge: [f64; 3],
    /// `s` nodes have room for the affinity `s · (room[0] · s − room[1])`.
    room: [f64; 2],
    log_nodes: f64,
}

impl<'g> Model<'g> {
    /// With no power, weights and signs are ignored.
    pub(crate) fn new(graph: Source<'g>, ranks: &Ranks, power: Option<f64>) -> Self {
        let nodes = ranks.nodes;
        let pairs = if graph.is_bipartite() { [0.25, 0.0] } else { [0.5, 0.5] };
        let affinities = match power {
            Some(power) => Affinities::new(ranks, power, nodes * (pairs[0] * nodes - pairs[1])),
            None => Affinities::bare(ranks),
        };
        let (edges, negative) = (affinities.total(), affinities.negative());
        let reciprocal = |total: f64| if total > 0.0 { 1.0 / total } else { 0.0 };
        Self {
            graph: graph.whole(),
            has_flow: graph.is_directed() || graph.is_bipartite(),
            power: power.unwrap_or(0.0),
            nodes,
            edges,
            links: ranks.links(),
            price: 0.5 * log(ranks.links().max(1.0)),
            per_edge: [edges, edges - negative, negative].map(reciprocal),
            room: pairs.map(|factor| factor * affinities.largest),
            affinities,
            log_nodes: log(nodes.max(1.0)),
        }
    }

    /// Whether volume and size are all that a community needs.
    pub(crate) fn is_plain(&self) -> bool {
        !self.has_flow && self.per_edge[2] == 0.0
    }

    /// The price of being alone in the game itself. A node with one link into a clique of `s` nodes
    /// costs it up to `s ln s` nats, and would stay outside at a lower price. With signs, a node may
    /// have good reason to.
    pub(crate) fn alone_price(&self) -> f64 {
        let clique = (0.5 * self.nodes).min(libm::sqrt(2.0 * self.links));
        if self.per_edge[2] == 0.0 { ALONE_PRICE.max(clique * log(clique)) } else { ALONE_PRICE }
    }

    /// What a node of a whole graph adds to the fields of [`Sums`] after the first.
    pub(crate) fn numbers(&self, node: &NodeFacts) -> [f64; 4] {
        let graph = self.graph.expect("shards are given the numbers of their nodes");
        if graph.csr().2.is_none() {
            return Self::numbers_with(node, [graph.neighbors(node.node).len() as f64]);
        }
        Self::numbers_with(node, self.affinities.of_row(graph, node.node))
    }

    /// The same for a node whose links have these affinities.
    #[inline(always)]
    pub(crate) fn numbers_with(node: &NodeFacts, links: impl IntoIterator<Item = f64>) -> [f64; 4] {
        let add = |(volume, net): (f64, f64), link: f64| (volume + link.abs(), net + link);
        let (volume, net) = links.into_iter().fold((0.0, 0.0), add);
        let surplus = match (node.side, node.flow) {
            (Some(Side::Left), _) => volume,
            (Some(Side::Right), _) => -volume,
            (None, Some([sent, received])) if volume > 0.0 => {
                volume * (sent - received) / (sent + received)
            }
            (None, _) => 0.0,
        };
        [volume, f64::from(u8::from(volume > 0.0)), surplus, 0.5 * (volume - net)]
    }

    /// The affinity that chance would put inside a community.
    #[inline(always)]
    pub(crate) fn expected(&self, sums: Sums) -> f64 {
        0.25 * (sums.volume * sums.volume - sums.surplus * sums.surplus) * self.per_edge[0]
    }

    /// The links that speak for a community. With signs, that is what chance would put there, plus
    /// the positive links beyond chance, plus the negative links short of it.
    #[inline(always)]
    pub(crate) fn support(&self, sums: Sums) -> f64 {
        if self.per_edge[2] == 0.0 {
            return sums.inner;
        }
        let (positive, [all, per_positive, per_negative]) =
            (sums.volume - sums.negative, self.per_edge);
        let balance =
            positive * positive * per_positive - sums.negative * sums.negative * per_negative;
        let direction =
            self.expected(sums) / (0.25 * sums.volume * sums.volume * all).max(f64::MIN_POSITIVE);
        sums.inner + self.expected(sums) - 0.25 * balance * direction
    }

    /// The part of a community's log-likelihood that no fitted rate touches.
    #[inline(always)]
    pub(crate) fn shape(&self, sums: Sums, support: f64) -> f64 {
        let expected = self.expected(sums);
        let room = sums.size * (self.room[0] * sums.size - self.room[1]);
        self.saturation(support - expected, room - expected) - support * self.log_share(sums)
    }

    /// The logarithm of a community's share of the volume.
    #[inline(always)]
    pub(crate) fn log_share(&self, sums: Sums) -> f64 {
        ln(0.5 * sums.volume * self.per_edge[0] + f64::MIN_POSITIVE)
    }

    /// What a Bernoulli likelihood adds to a Poisson one, when `excess` links beyond chance fill
    /// the `room` that chance left. It matters only in nearly complete communities.
    #[inline(always)]
    fn saturation(&self, excess: f64, room: f64) -> f64 {
        // No branch, since which case holds cannot be predicted.
        let free = room - excess;
        let partly = excess + free * ln(free / room);
        let filled = if free > 0.0 { partly } else { room };
        if (excess > 0.0) & (room > 0.0) { filled } else { 0.0 }
    }

    /// The nats that it takes to name a community for each of its members.
    #[inline(always)]
    pub(crate) fn description(&self, size: f64) -> f64 {
        size * (self.log_nodes - ln(size + f64::MIN_POSITIVE))
    }

    /// The terms of the log-likelihood that depend on the rates alone, with their priors.
    pub(crate) fn constant(&self, rates: Rates) -> f64 {
        self.edges * (log(rates.mixing) - rates.mixing - rates.inside + 1.0) + rates.prior()
    }
}

/// A grouping's sums over its communities, from which all its scores follow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    /// The number of communities that have links, and of their memberships.
    pub count: f64,
    pub memberships: f64,
    support: f64,
    expected: f64,
    shape: f64,
    description: f64,
    alone: f64,
}

impl Totals {
    pub(crate) fn new(model: &Model, communities: impl IntoIterator<Item = Sums>) -> Self {
        let linked = communities.into_iter().filter(|sums| sums.size > 0.0);
        linked.fold(Self::default(), |totals, sums| Self {
            count: totals.count + 1.0,
            memberships: totals.memberships + sums.size,
            support: totals.support + model.support(sums),
            expected: totals.expected + model.expected(sums),
            shape: totals.shape + model.shape(sums, model.support(sums)),
            description: totals.description + model.description(sums.size),
            alone: totals.alone + sums.alone(),
        })
    }

    /// The same communities, whose links are those of some layers, each times a factor.
    pub(crate) fn with_links_of(mut self, layers: impl Iterator<Item = (f64, Self)>) -> Self {
        (self.support, self.expected, self.shape) = (0.0, 0.0, 0.0);
        for (factor, layer) in layers {
            self.support += factor * layer.support;
            self.expected += factor * layer.expected;
            self.shape += factor * layer.shape;
        }
        self
    }

    /// The most probable rates, with one pseudo-observation each so that neither is zero.
    pub(crate) fn rates(&self, model: &Model) -> Rates {
        let (edges, support) = (model.edges, self.support.max(0.0));
        Rates {
            inside: (support + 1.0) / (edges + 1.0),
            mixing: ((edges - support).max(0.0) + 1.0) / ((edges - self.expected).max(0.0) + 1.0),
        }
    }

    /// The log-likelihood of a partition at those rates, against a random graph with these degrees.
    pub(crate) fn likelihood(&self, model: &Model) -> f64 {
        let rates = self.rates(model);
        let fitted = self.support * log(rates.inside / rates.mixing) + rates.mixing * self.expected;
        self.shape + fitted + model.constant(rates) - rates.prior()
    }

    /// The nats that a partition saves in describing the graph.
    pub(crate) fn evidence(&self, model: &Model) -> f64 {
        self.likelihood(model) - self.description
    }

    /// A partition's potential.
    pub(crate) fn potential(&self, model: &Model) -> f64 {
        self.likelihood(model) - LABEL_PRICE * self.description - ALONE_PRICE * self.alone
    }

    /// The sum of a partition's worths at these prices.
    pub(crate) fn value(&self, prices: Prices) -> f64 {
        self.shape + prices.link * self.support + prices.mixing * self.expected
            - prices.labels * self.description
            - prices.alone * self.alone
    }

    pub(crate) fn modularity(&self, model: &Model) -> f64 {
        (self.support - self.expected) * model.per_edge[0]
    }

    /// The resolution at which modularity ranks partitions as a planted partition with these
    /// communities does (Newman 2016).
    pub(crate) fn resolution(&self, model: &Model) -> f64 {
        let (inside, between) =
            ((self.support.max(0.0) + 1.0) / (self.expected + 1.0), self.rates(model).mixing);
        if inside > between { (inside - between) / log(inside / between) } else { 1.0 }
    }

    /// The description length of the labels.
    pub(crate) fn description(&self) -> f64 {
        self.description
    }
}
