//! How well communities predict links that they were found without.
//!
//! Modularity finds communities in noise too, so the links that it has seen would all seem to count.

use nashnet_engine::Engine;
use nashnet_engine::internal::{Grouping, Multilevel};
use nashnet_graph::Graph;
use nashnet_utility::kernel::Tables;
use nashnet_utility::{GameError, GraphFacts, NodeFacts, Pairwise};

use crate::mix;

/// The pairs of nodes are dealt into this many folds.
const FOLDS: usize = 8;

/// As many folds are held out in turn as fit in this many links, and at least one.
const BUDGET: usize = 1 << 16;

/// A contrast is significant from this many standard errors.
const SIGNIFICANT: f64 = 3.0;

/// For some folds, a partition of high modularity on the links of all other folds.
pub(crate) struct CrossValidation(Vec<Vec<u32>>);

/// The logarithm of the rate of links inside communities over that between them, each against
/// chance. It is a layer's weight in a planted partition (Pamfil, Howison, Lambiotte and Porter 2019).
#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    pub value: f64,
    pub variance: f64,
}

impl Contrast {
    pub(crate) fn is_significant(self) -> bool {
        self.value > SIGNIFICANT * self.variance.sqrt()
    }
}

impl CrossValidation {
    pub(crate) fn new(graph: &Graph, engine: &Engine) -> Result<Self, GameError> {
        let (large, mut engine) = (graph.edge_count() > BUDGET, engine.fork());
        let partition = |fold| {
            let tables = Tables::new(graph, &Without { fold })?;
            let mut search = Multilevel::new(&mut engine, Grouping::Refined, &[]).opening(large);
            Ok(search.once(&tables, graph.nodes().collect()))
        };
        let folds = (BUDGET / graph.edge_count().max(1)).clamp(1, FOLDS);
        (0..folds).map(partition).collect::<Result<_, _>>().map(Self)
    }

    /// That of any links between the same nodes, on the pairs that were held out.
    pub(crate) fn contrast(&self, graph: &Graph) -> Contrast {
        self.contrast_on(graph, true)
    }

    /// The same on the other pairs, which overstates it.
    pub(crate) fn contrast_in_sample(&self, graph: &Graph) -> Contrast {
        self.contrast_on(graph, false)
    }

    /// Negative links count the other way round.
    fn contrast_on(&self, graph: &Graph, held_out: bool) -> Contrast {
        let mut contrast = Contrast { value: 0.0, variance: 0.0 };
        let negative = graph.negative_weight() / graph.total_weight().max(f64::MIN_POSITIVE);
        for (sign, share) in [(1.0, 1.0 - negative), (-1.0, negative)] {
            if share > 0.0 {
                let [inner, outer, chance, rest] =
                    self.counts(graph, sign, held_out).map(|sum| sum + 1.0);
                contrast.value += sign * share * libm::log(inner / chance * rest / outer);
                contrast.variance += share * share * (1.0 / inner + 1.0 / outer);
            }
        }
        contrast
    }

    /// The links of one sign that were held out or not, in units of the mean weight: those inside communities
    /// and those between, and what chance would put there.
    fn counts(&self, graph: &Graph, sign: f64, held_out: bool) -> [f64; 4] {
        let mut sums = [0.0; 4];
        for (fold, labels) in self.0.iter().enumerate() {
            let size = labels.iter().max().map_or(0, |&last| last as usize + 1);
            let (mut volumes, mut inner, mut held) = (vec![0.0; size], 0.0, 0.0);
            for (node, &own) in graph.nodes().zip(labels) {
                for (other, weight) in graph.links(node).filter(|link| sign * link.1 > 0.0) {
                    volumes[own as usize] += weight.abs();
                    if node < other && (fold_of(node, other) == fold) == held_out {
                        held += weight.abs();
                        inner += weight.abs() * f64::from(labels[other as usize] == own);
                    }
                }
            }
            let total = volumes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            let chance =
                held * volumes.iter().map(|own| (own / total) * (own / total)).sum::<f64>();
            let own = [inner, held - inner, chance, held - chance];
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own.max(0.0));
        }
        sums.map(|sum| sum / GraphFacts::of(graph).mean_weight())
    }
}

/// A pair is in the same fold in all layers, so that none gives away another's link.
fn fold_of(smaller: u32, larger: u32) -> usize {
    (mix(smaller.into(), larger.into()) % FOLDS as u64) as usize
}

/// Modularity without the links of one fold. Only positive links are expected by chance.
struct Without {
    fold: usize,
}

impl Pairwise for Without {
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        if fold_of(first, second) == self.fold { 0.0 } else { weight }
    }

    fn mass(&self, node: &NodeFacts) -> f64 {
        (node.degree - node.negative_degree).max(0.0)
    }

    fn penalty(&self, graph: &GraphFacts) -> f64 {
        let positive = graph.total_weight - graph.negative_weight;
        if positive > 0.0 { (1.0 - 1.0 / FOLDS as f64) / (2.0 * positive) } else { 0.0 }
    }
}
