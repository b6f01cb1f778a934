use std::collections::BTreeSet;

use nashnet::dynamic::Batch;
use nashnet::metrics::modularity;
use nashnet::{
    Dynamic, Gain, Graph, GraphFacts, Modularity, NodeFacts, Objective, Potts, Reassign, Solver,
    Summed,
};

use crate::Result;
use crate::clock::timed;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Payoff {
    /// Plain modularity, built in
    Modularity,
    /// The tracker's default: modularity at a resolution chosen from the graph
    Default,
    /// The constant Potts gain at a density of 0.005, as a user's pairwise gain
    Pairwise,
    /// Modularity as a user's summed gain
    Summed,
}

struct SummedModularity;

impl Objective for SummedModularity {
    type Sums = [f64; 1];

    fn node(&self, node: &NodeFacts) -> [f64; 1] {
        [node.degree]
    }

    fn worth(&self, inner: f64, [volume]: [f64; 1], graph: &GraphFacts) -> f64 {
        inner - volume * volume / (4.0 * graph.total_weight)
    }
}

impl Payoff {
    fn gain(self, resolution: Option<f64>) -> Result<Box<dyn Gain + Send>> {
        Ok(match self {
            Self::Pairwise => Box::new(Potts::new(0.005)?),
            Self::Summed => Box::new(Summed(SummedModularity)),
            _ => Box::new(Modularity::new(resolution.unwrap_or(1.0))?),
        })
    }
}

pub(crate) fn run(graph: &Graph, count: usize, payoff: Payoff) -> Result {
    let settings = match payoff {
        Payoff::Modularity => Dynamic::new().resolution(1.0),
        Payoff::Default => Dynamic::new(),
        _ => Dynamic::new().gain(payoff.gain(None)?),
    };
    let mut tracker = settings.tracker()?;
    let (step, seconds) = timed(|| tracker.observe(graph));
    let mut resolution = step?.resolution();
    println!("first snapshot: {seconds:.2} s");

    let (mut changes, mut times, mut turns) = (Changes::default(), Vec::new(), 0);
    let size = (graph.edge_count() / 10_000).max(1);
    for _ in 0..count.max(1) {
        let batch = changes.batch(graph, size);
        let (step, seconds) = timed(|| tracker.update(&batch));
        let step = step?;
        times.push(seconds);
        (turns, resolution) = (turns + step.turns(), step.resolution());
    }
    times.sort_by(f64::total_cmp);
    let (mean, median) = (times.iter().sum::<f64>() / times.len() as f64, times[times.len() / 2]);
    let [mean_ms, median_ms, longest_ms] = [mean, median, times[times.len() - 1]].map(|t| 1e3 * t);
    println!(
        "a batch of {size}: mean {mean_ms:.2} ms, median {median_ms:.2}, longest {longest_ms:.2}; {} turns",
        turns / times.len() as u64
    );

    // The fresh solve is given the changed graph ready built.
    let found = tracker.communities()?;
    let game = Reassign::new().gain(payoff.gain(resolution)?);
    let (fresh, seconds) = timed(|| game.solve(found.graph()));
    let fresh = fresh?;
    println!("solving afresh: {seconds:.2} s, which is {:.0} times the mean", seconds / mean);
    let [ours, theirs] =
        [found.cover(), fresh.cover()].map(|cover| modularity(found.graph(), cover));
    println!("modularity: {:.5} after the batches, {:.5} afresh", ours?, theirs?);
    println!("best remaining move: {:?}", game.verify(found.graph(), found.cover())?);
    Ok(())
}

#[derive(Default)]
pub(crate) struct Changes {
    state: u64,
    removed: BTreeSet<(u32, u32)>,
}

impl Changes {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((u128::from(self.state) * bound as u128) >> 64) as usize
    }

    /// Half remove a random edge, and half insert one between two random nodes.
    pub(crate) fn batch(&mut self, graph: &Graph, size: usize) -> Batch {
        let ((offsets, neighbors, _), mut batch) = (graph.csr(), Batch::new());
        while batch.len() < size {
            let entry = self.below(neighbors.len());
            let (from, to) =
                (offsets.partition_point(|&start| start <= entry) as u32 - 1, neighbors[entry]);
            if batch.len() % 2 == 0 && self.removed.insert((from.min(to), from.max(to))) {
                batch.remove(graph.name(from), graph.name(to));
            } else {
                let [from, to] =
                    [(); 2].map(|()| graph.name(self.below(graph.node_count()) as u32));
                batch.insert(from, to, 1.0);
            }
        }
        batch
    }
}
