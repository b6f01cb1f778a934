//! The model of weights: a link counts as a power of its weight's rank.

use std::sync::Arc;

use nashnet_engine::internal::Shards;
use nashnet_graph::Graph;
use rayon::prelude::*;

use crate::search::source::Source;

/// Weights are ranked in at most this many bins of equal size, which stay in the first cache.
const BINS: usize = 4096;

/// Affinities are multiples of this, so their sums are exact in any order.
const GRAIN: f64 = 1.0 / (1 << 16) as f64;

/// The links whose absolute weights lie in one range.
#[derive(Clone, Copy, Debug)]
struct Bin {
    /// The share of all links that are lighter, with half of the bin's own.
    rank: f64,
    positive: f64,
    negative: f64,
}

/// The distribution of a graph's absolute weights, without self-loops and links of weight zero.
#[derive(Clone, Debug)]
pub(crate) struct Ranks {
    /// The heaviest weight of each bin.
    limits: Vec<f64>,
    bins: Vec<Bin>,
    /// The first bin of each of some equal ranges of bit patterns, which shortens the search for one.
    index: Arc<[u16]>,
    shift: u32,
    /// The [place](Self::place) of each link of a whole graph that has weights, or the place after
    /// the last for a weight of zero.
    of_links: Arc<Vec<u16>>,
    /// Whether a link counts as its weight, in place of a power of its rank.
    pub is_linear: bool,
    /// The number of nodes that have links.
    pub nodes: f64,
}

impl Ranks {
    pub(crate) fn new(graph: Source) -> Self {
        match graph {
            Source::Whole(graph, extras) => {
                Self { is_linear: extras.is_linear, ..Self::of_graph(graph) }
            }
            Source::Shards(shards) => Self::of_shards(shards),
        }
    }

    fn of_graph(graph: &Graph) -> Self {
        let (_, neighbors, weights) = graph.csr();
        let is_linked = |&node: &u32| graph.links(node).any(|link| link.1 != 0.0);
        let nodes = graph.nodes().filter(is_linked).count() as f64;
        let Some(weights) = weights else {
            return Self::of_counts(vec![1.0], [[neighbors.len() / 2, 0]], nodes);
        };
        let upper = |node| graph.links(node).filter(move |link| link.0 > node && link.1 != 0.0);
        let mut sorted: Vec<f64> = graph.nodes().flat_map(upper).map(|link| link.1).collect();
        sorted.par_sort_unstable_by_key(|weight| weight.abs().to_bits());
        let mut limits: Vec<f64> = places(sorted.len()).map(|place| sorted[place].abs()).collect();
        limits.dedup();
        let mut rest = &sorted[..];
        let count = |&limit: &f64| {
            let bin;
            (bin, rest) = rest.split_at(rest.partition_point(|weight| weight.abs() <= limit));
            let negative = bin.iter().filter(|&&weight| weight < 0.0).count();
            [bin.len() - negative, negative]
        };
        let ranks = Self::of_counts(limits.clone(), limits.iter().map(count), nodes);
        let place = |&w: &f64| if w == 0.0 { ranks.places() } else { ranks.place(w) } as u16;
        let of_links = weights.par_iter().with_min_len(1 << 14).map(place).collect();
        Self { of_links: Arc::new(of_links), ..ranks }
    }

    fn of_shards(shards: &dyn Shards) -> Self {
        let links = shards.count_links(None, 1, &|_, _| 0)[0] as usize;
        let mut limits = match links {
            0 => vec![1.0],
            _ => shards.select_weights(&places(links).collect::<Vec<_>>()),
        };
        limits.dedup();
        let bin = |weight, _| limits.partition_point(|&limit| limit < weight);
        let counts = shards.count_links(None, limits.len(), &bin).into_iter();
        Self::of_counts(
            limits,
            counts.map(|count| [count as usize, 0]),
            shards.linked_nodes() as f64,
        )
    }

    /// Takes each bin's limit, and its numbers of positive and of negative links.
    fn of_counts(
        limits: Vec<f64>,
        counts: impl IntoIterator<Item = [usize; 2]>,
        nodes: f64,
    ) -> Self {
        let counts: Vec<[usize; 2]> = counts.into_iter().collect();
        let (links, mut end) = (counts.as_flattened().iter().sum::<usize>(), 0);
        let bin = |[positive, negative]: [usize; 2]| {
            let start = end;
            end += positive + negative;
            let rank = if links == 0 { 0.5 } else { (start + end) as f64 / (2 * links) as f64 };
            Bin { rank, positive: positive as f64, negative: negative as f64 }
        };
        let [least, most] =
            [limits.first(), limits.last()].map(|end| end.map_or(0, |w| w.to_bits()));
        let range_bits = limits.len().max(1).ilog2() + 4;
        let shift = (u64::BITS - (most - least).leading_zeros()).saturating_sub(range_bits);
        let mut below = 0;
        let first = |range: u64| {
            let is_below = |limit: &&f64| limit.to_bits() < least + (range << shift);
            below += limits[below..].iter().take_while(is_below).count();
            below as u16
        };
        let index = (0..=((most - least) >> shift) + 1).map(first).collect();
        Self {
            limits,
            bins: counts.into_iter().map(bin).collect(),
            index,
            shift,
            of_links: Arc::default(),
            is_linear: false,
            nodes,
        }
    }

    /// The number of links.
    pub(crate) fn links(&self) -> f64 {
        self.total(|_| [1.0; 2])
    }

    /// Whether all links are alike, so that weights and signs can say nothing.
    pub(crate) fn is_uniform(&self) -> bool {
        self.bins.len() <= 1 && self.total(|_| [0.0, 1.0]) == 0.0
    }

    /// The powers among which the fit chooses: 0, ½, 1, 2, 4, … A power *p* leaves about one link
    /// in *p*, so they end where that is one link for each node.
    pub(crate) fn powers(&self) -> Vec<f64> {
        if self.is_linear && self.bins.len() > 1 {
            return vec![1.0];
        }
        let last = if self.bins.len() > 1 { (self.links() / self.nodes).max(2.0) } else { 0.0 };
        let doubled = std::iter::successors(Some(0.5), |power| Some(2.0 * power));
        std::iter::once(0.0).chain(doubled.take_while(|&power| power <= last)).collect()
    }

    /// The number of places: one for each bin and sign.
    pub(crate) fn places(&self) -> usize {
        2 * self.bins.len()
    }

    /// A weight's place, in ascending order from the most negative.
    pub(crate) fn place(&self, weight: f64) -> usize {
        if weight < 0.0 {
            self.bins.len() - 1 - self.bin(weight)
        } else {
            self.bins.len() + self.bin(weight)
        }
    }

    #[inline]
    fn bin(&self, weight: f64) -> usize {
        let weight = weight.abs().max(self.limits[0]).min(self.limits[self.limits.len() - 1]);
        let range = ((weight.to_bits() - self.limits[0].to_bits()) >> self.shift) as usize;
        // Few ranges hold more than one limit, and which hold one cannot be predicted.
        let first = usize::from(self.index[range]);
        let next = first + usize::from(self.limits[first] < weight);
        if self.limits[next] >= weight {
            return next;
        }
        let end = usize::from(self.index[range + 1]);
        next + self.limits[next..end].partition_point(|&limit| limit < weight)
    }

    /// Sums a value for each bin's positive links and one for its negative links.
    fn total(&self, values: impl Fn(usize) -> [f64; 2]) -> f64 {
        let term = |(place, bin): (usize, &Bin)| {
            let [positive, negative] = values(place);
            bin.positive * positive + bin.negative * negative
        };
        self.bins.iter().enumerate().map(term).sum()
    }
}

/// The place of each bin's heaviest link in the ascending order of all. They may repeat.
fn places(links: usize) -> impl Iterator<Item = usize> {
    (1..=BINS).filter_map(move |bin| (bin * links).div_ceil(BINS).checked_sub(1))
}

/// What each link counts for in the likelihood.
#[derive(Clone, Debug)]
pub(crate) struct Affinities {
    ranks: Ranks,
    /// For each bin, and with the signs for each place.
    values: Vec<f64>,
    by_place: Vec<f64>,
    /// The most that one pair of nodes can hold.
    pub largest: f64,
    /// Whether a negative link counts against its ends being together.
    signed: bool,
}

impl Affinities {
    /// Each link's rank to this power, over the dispersion of those values among all `pairs` of
    /// nodes. They then vary as counts of links would, which is what the likelihood assumes.
    pub(crate) fn new(ranks: &Ranks, power: f64, pairs: f64) -> Self {
        let ranked = ranks.bins.iter().map(|bin| bin.rank).collect();
        let sizes: &Vec<f64> = if ranks.is_linear { &ranks.limits } else { &ranked };
        let top = sizes.last().copied().unwrap_or(1.0);
        let raw: Vec<f64> = sizes.iter().map(|size| libm::pow(size / top, power)).collect();
        let sum = ranks.total(|bin| [raw[bin]; 2]);
        let mean = ranks.total(|bin| [raw[bin], -raw[bin]]).powi(2) / (sum * pairs);
        let typical = ranks.total(|bin| [raw[bin] * raw[bin]; 2]) / sum;
        // The floor keeps a complete graph with nearly equal weights from seeming free of noise.
        let spread = ((typical - mean) / (1.0 - mean)).max(typical / 4.0);
        let dispersion = if power == 0.0 { 1.0 } else { spread };
        let round = |raw: &f64| (raw / dispersion / GRAIN).round().max(1.0) * GRAIN;
        Self::of_bins(ranks, raw.iter().map(round).collect(), true)
    }

    /// One for each link, whatever its weight and sign.
    pub(crate) fn bare(ranks: &Ranks) -> Self {
        Self::of_bins(ranks, vec![1.0; ranks.bins.len()], false)
    }

    fn of_bins(ranks: &Ranks, values: Vec<f64>, signed: bool) -> Self {
        let negative = values.iter().rev().map(|&value| if signed { -value } else { value });
        let by_place = negative.chain(values.iter().copied()).chain([0.0]).collect();
        let largest = values.last().copied().unwrap_or(1.0);
        Self { ranks: ranks.clone(), values, by_place, largest, signed }
    }

    /// Those of a node's links in the graph that was ranked, which must have weights.
    #[inline]
    pub(crate) fn of_row(&self, graph: &Graph, node: u32) -> impl Iterator<Item = f64> {
        let ends = &graph.csr().0[node as usize..];
        self.ranks.of_links[ends[0]..ends[1]].iter().map(|&place| self.by_place[usize::from(place)])
    }

    #[inline(always)]
    pub(crate) fn of(&self, weight: f64) -> f64 {
        if weight == 0.0 {
            return 0.0;
        }
        // Without weights, a loop over the links then has nothing to look up.
        let value = if self.values.len() == 1 { self.largest } else { self.ranked(weight) };
        if self.signed { value.copysign(weight) } else { value }
    }

    fn ranked(&self, weight: f64) -> f64 {
        self.values[self.ranks.bin(weight)]
    }

    /// The absolute affinity of all links.
    pub(crate) fn total(&self) -> f64 {
        self.ranks.total(|bin| [self.values[bin]; 2])
    }

    /// The part of that on links that count against their ends.
    pub(crate) fn negative(&self) -> f64 {
        if self.signed { self.ranks.total(|bin| [0.0, self.values[bin]]) } else { 0.0 }
    }
}
