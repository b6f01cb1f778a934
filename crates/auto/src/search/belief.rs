//! Belief propagation, for communities that are too faint for any one labelling to prove them.
//!
//! It estimates the likelihood of a degree-corrected planted partition with equal groups, summed
//! over all labellings, against that of a random graph with the same degrees. See Decelle, Krzakala,
//! Moore and Zdeborová (2011), "Inference and phase transitions in the detection of modules in
//! sparse networks". Only the links count, and not their weights.

use libm::{exp, log, sqrt};
use nashnet_engine::Engine;
use nashnet_graph::Graph;

use crate::search::source::Source;

/// The most numbers that the messages may hold, which bounds the memory at 64 MB.
const MOST_NUMBERS: usize = 1 << 24;

/// Sweeps before the contrast is first fitted, and in all. Away from the threshold of
/// detectability, the messages converge in about twenty.
const WARM_UP: usize = 10;
const MOST_SWEEPS: usize = 50;

/// The most probable group of each node, and the log-likelihood ratio less the groups' price.
pub(crate) struct Beliefs {
    pub labels: Vec<u32>,
    pub evidence: f64,
}

/// Tries two groups, three and so on, until the evidence falls. Each group costs `price` nats.
/// It leaves out a graph that has links of weight zero, which would count as any other.
pub(crate) fn infer(graph: Source, price: f64, engine: &mut Engine) -> Option<Beliefs> {
    match graph {
        Source::Whole(graph, _) if graph.csr().2.is_some_and(|all| all.contains(&0.0)) => None,
        Source::Whole(graph, _) => infer_whole(graph, price, engine),
        // A graph whose messages fit the bound on memory is small enough for every process to have.
        Source::Shards(shards) => {
            let weighty = shards.count_links(None, 1, &|_, _| 0)[0] as usize;
            let graph =
                shards.gather(MOST_NUMBERS / 2).filter(|all| all.edge_count() == weighty)?;
            let mut beliefs = infer_whole(&graph, price, engine)?;
            beliefs.labels = shards.own_nodes().map(|node| beliefs.labels[node as usize]).collect();
            Some(beliefs)
        }
    }
}

fn infer_whole(graph: &Graph, price: f64, engine: &mut Engine) -> Option<Beliefs> {
    let ends = graph.csr().1.len();
    // The model allows a pair several links, and uneven degrees make it expect about this many such
    // pairs. A graph has none, and around hubs that lack would pass for structure.
    let mean_degree = ends as f64 / graph.node_count() as f64;
    let repeats = (excess_degree(graph) - mean_degree).max(0.0).powi(2) / 4.0;
    if repeats > ends as f64 {
        return None;
    }
    let mut best: Option<Beliefs> = None;
    for groups in (2..).take_while(|groups| (1..=MOST_NUMBERS).contains(&(groups * ends))) {
        let mut messages = Messages::new(graph, groups, engine);
        let evidence = messages.converge(engine)? - price * groups as f64 - repeats;
        if evidence.is_nan() || evidence <= best.as_ref().map_or(0.0, |best| best.evidence) {
            break;
        }
        best = Some(Beliefs { labels: messages.labels(), evidence });
    }
    best
}

/// The mean number of further links at the end of a link.
fn excess_degree(graph: &Graph) -> f64 {
    let squares: f64 = graph.nodes().map(|node| (graph.neighbors(node).len() as f64).powi(2)).sum();
    squares / graph.csr().1.len() as f64 - 1.0
}

struct Messages<'g> {
    graph: &'g Graph,
    groups: usize,
    /// For each end of a link, the place of its other end.
    reverse: Vec<u32>,
    /// For each end of a link, the probabilities of the neighbour's groups without that link.
    incoming: Vec<f32>,
    marginals: Vec<f64>,
    /// Each group's expected share of the degree.
    volumes: Vec<f64>,
    /// From 0, where links ignore the groups, to 1, where all are inside them.
    contrast: f64,
}

impl<'g> Messages<'g> {
    fn new(graph: &'g Graph, groups: usize, engine: &mut Engine) -> Self {
        let (offsets, neighbors, _) = graph.csr();
        // Rows are sorted, so a node's neighbours meet it in the order of its own row.
        let mut next = offsets.to_vec();
        let advance = |&other: &u32| {
            next[other as usize] += 1;
            next[other as usize] as u32 - 1
        };
        let reverse = neighbors.iter().map(advance).collect();
        let random = |_| (512 + engine.random() % 1024) as f32;
        let mut incoming: Vec<f32> = (0..neighbors.len() * groups).map(random).collect();
        for message in incoming.chunks_mut(groups) {
            let sum: f32 = message.iter().sum();
            message.iter_mut().for_each(|share| *share /= sum);
        }
        // Groups can be detected above a contrast of 1 / √(mean excess degree). It starts just there.

        let contrast = (1.2 / sqrt(excess_degree(graph))).min(0.95);
        let even = 1.0 / groups as f64;
        let (marginals, volumes) = (vec![even; graph.node_count() * groups], vec![even; groups]);
        Self { graph, groups, reverse, incoming, marginals, volumes, contrast }
    }

    /// The Bethe estimate of the log-likelihood ratio, or nothing if the run is interrupted.
    fn converge(&mut self, engine: &Engine) -> Option<f64> {
        let (groups, mut ratio) = (self.groups as f64, 0.0);
        for sweep in 0..MOST_SWEEPS {
            if engine.interrupted().is_some() {
                return None;
            }
            let (inside, change);
            (ratio, inside, change) = self.sweep();
            if sweep >= WARM_UP {
                self.contrast = ((groups * inside - 1.0) / (groups - 1.0)).clamp(0.0, 0.99);
                if change < 1e-3 {
                    break;
                }
            }
        }
        Some(ratio)
    }

    /// Updates each node's messages. Returns the log-likelihood ratio, the expected share of links
    /// inside groups, and the mean change of a node's marginals.
    fn sweep(&mut self) -> (f64, f64, f64) {
        let Self { graph, groups, contrast, .. } = *self;
        let (offsets, count, ends) = (graph.csr().0, groups as f64, self.reverse.len() as f64);
        let rate = |together: f64| 1.0 + contrast * (count * together - 1.0);
        let (mut belief, mut cavity) = (vec![0.0; groups], vec![0.0; groups]);
        let (mut ratio, mut inside, mut change) = (0.0, 0.0, 0.0);
        for (row, marginal) in offsets.windows(2).zip(self.marginals.chunks_mut(groups)) {
            let degree = (row[1] - row[0]) as f64;
            let least = self.volumes.iter().copied().fold(1.0, f64::min);
            for (belief, &volume) in belief.iter_mut().zip(&self.volumes) {
                *belief = exp(degree * (rate(least) - rate(volume))) / count;
            }
            ratio += degree * (1.0 - rate(least));
            let mut product = normalize(&mut belief);
            for message in self.incoming[row[0] * groups..row[1] * groups].chunks(groups) {
                belief.iter_mut().zip(message).for_each(|(b, &share)| *b *= rate(share.into()));
                product = carry(product * normalize(&mut belief), &mut ratio);
            }
            for ((old, &new), volume) in marginal.iter_mut().zip(&belief).zip(&mut self.volumes) {
                *volume += degree / ends * (new - *old);
                change += (new - std::mem::replace(old, new)).abs();
            }
            for end in row[0]..row[1] {
                let message = &self.incoming[end * groups..][..groups];
                for ((cavity, belief), &share) in cavity.iter_mut().zip(&belief).zip(message) {
                    *cavity = belief / rate(share.into());
                }
                normalize(&mut cavity);
                let together: f64 =
                    cavity.iter().zip(message).map(|(a, &b)| a * f64::from(b)).sum();
                inside += rate(1.0) * together / rate(together);
                product = carry(product / sqrt(rate(together)), &mut ratio);
                let outgoing = &mut self.incoming[self.reverse[end] as usize * groups..];
                outgoing.iter_mut().zip(&cavity).for_each(|(share, &new)| *share = new as f32);
            }
            ratio += log(product);
        }
        ratio += ends / 2.0 * (rate(self.volumes.iter().map(|volume| volume * volume).sum()) - 1.0);
        (ratio, inside / ends, change / graph.node_count() as f64)
    }

    fn labels(&self) -> Vec<u32> {
        let likeliest = |shares: &[f64]| {
            (0..).zip(shares).max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |best| best.0)
        };
        self.marginals.chunks(self.groups).map(likeliest).collect()
    }
}

/// Scales the shares to a sum of one, and returns the sum that they had.
fn normalize(shares: &mut [f64]) -> f64 {
    let sum: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= sum);
    sum
}

/// Moves a product into a sum of logarithms before it can overflow.
fn carry(product: f64, logarithm: &mut f64) -> f64 {
    if (1e-100..1e100).contains(&product) {
        return product;
    }
    *logarithm += log(product);
    1.0
}
