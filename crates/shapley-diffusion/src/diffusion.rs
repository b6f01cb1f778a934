//! The trait of diffusion models, and the running of their trials.

use nashnet_graph::Graph;
use nashnet_utility::GameError;
use nashnet_utility::kernel::prefetch;
use rayon::prelude::*;

use crate::random::Random;

/// Each trial in progress takes 8 bytes an edge, so this bounds the memory.
const MAX_PARALLEL: usize = 16;

/// The links are shuffled once. A trial then shuffles about this many runs of them, which is as
/// good as a fresh order, since a run seldom has two links of one node, and reads memory in order.
const RUNS: usize = 4096;

/// How many meetings ahead the nodes' states are fetched.
const LOOKAHEAD: usize = 12;

/// A model of how information spreads. Any `Fn(&mut Trial)` is one.
///
/// ```
/// use nashnet_shapley_diffusion::{Information, Trial};
///
/// // A rumour starts at one node, and each meeting passes it on.
/// let rumour = |trial: &mut Trial| {
///     let source = (trial.seed() % trial.graph().node_count() as u64) as u32;
///     let mut knows: Vec<bool> = trial.graph().nodes().map(|node| node == source).collect();
///     trial.meet(&mut knows, |_, [a, b]| {
///         let news = [*b && !*a, *a && !*b];
///         (*a, *b) = (*a || *b, *a || *b);
///         news.map(f32::from)
///     });
/// };
/// let information = Information::simulate(&nashnet_graph::classics::karate(), &rumour, 100, 1)?;
/// assert!(information.received(11, 0) > 0.0);
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
pub trait Diffusion: Send + Sync {
    /// Runs one trial. All its randomness must come from [`Trial::seed`].
    fn run(&self, trial: &mut Trial<'_>);

    /// Refuses parameters that are out of range. It is called before any trial.
    fn check(&self) -> Result<(), GameError> {
        Ok(())
    }

    /// Values for an outcome to report, by name.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

impl<F: Fn(&mut Trial<'_>) + Send + Sync> Diffusion for F {
    fn run(&self, trial: &mut Trial<'_>) {
        self(trial);
    }
}

/// One run of a [`Diffusion`], with the record of what passed along each link.
pub struct Trial<'a> {
    graph: &'a Graph,
    pairs: &'a [[u32; 2]],
    received: &'a mut [[f32; 2]],
    seed: u64,
    random: Random,
}

impl<'a> Trial<'a> {
    /// The graph.
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// A random number that is this trial's alone.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Lets the two ends of every link meet once, in a new random order. `meeting` gets the two
    /// nodes and their states, and returns what each received from the other: finite amounts, zero
    /// or more. The amounts of several calls add up.
    ///
    /// # Panics
    ///
    /// If there are fewer states than nodes.
    #[inline]
    pub fn meet<S>(
        &mut self,
        states: &mut [S],
        mut meeting: impl FnMut([u32; 2], [&mut S; 2]) -> [f32; 2],
    ) {
        let length = self.pairs.len().div_ceil(RUNS).max(1);
        let mut runs: Vec<_> =
            self.pairs.chunks(length).zip(self.received.chunks_mut(length)).collect();
        self.random.shuffle(&mut runs);
        for (pairs, received) in runs {
            for (place, (&[first, second], sums)) in pairs.iter().zip(received).enumerate() {
                if let Some(ahead) = pairs.get(place + LOOKAHEAD) {
                    ahead.iter().for_each(|&node| prefetch(states, node as usize));
                }
                let (low, high) = states.split_at_mut(second as usize);
                let amounts = meeting([first, second], [&mut low[first as usize], &mut high[0]]);
                *sums = [sums[0] + amounts[0], sums[1] + amounts[1]];
            }
        }
    }

    /// The factor that brings the greatest amount to 1.
    fn scale(&self) -> Result<f64, GameError> {
        let amounts = self.received.as_flattened();
        // As bits, every amount that is negative or not finite is above all the others.
        let most = amounts.iter().fold(0, |most, amount| most.max(amount.to_bits()));
        let value = f64::from(f32::from_bits(most));
        if value.is_finite() && value >= 0.0 {
            return Ok(if value > 0.0 { 1.0 / value } else { 0.0 });
        }
        let place = amounts.iter().position(|amount| amount.to_bits() == most).unwrap_or(0);
        Err(bad_amount(self.graph, self.pairs.as_flattened()[place], value))
    }
}

pub(crate) fn bad_amount(graph: &Graph, receiver: u32, value: f64) -> GameError {
    let (what, expected) = ("received information", "a finite number, zero or more");
    GameError::Value { what, node: graph.name(receiver).into(), value, expected }
}

/// The mean normalised amounts of `trials` trials, for pairs given smaller node first. Trials are
/// added in their order, so the threads do not matter. Once `cancelled` says so, no more begin.
pub(crate) fn average(
    graph: &Graph,
    pairs: &[[u32; 2]],
    model: &dyn Diffusion,
    trials: usize,
    random: &mut Random,
    cancelled: &dyn Fn() -> bool,
) -> Result<Vec<[f32; 2]>, GameError> {
    let parallel = rayon::current_num_threads().min(trials).clamp(1, MAX_PARALLEL);
    let mut records = vec![vec![[0.0; 2]; pairs.len()]; parallel];
    let mut means = vec![[0.0_f32; 2]; pairs.len()];
    for first in (0..trials).step_by(parallel) {
        if cancelled() {
            break;
        }
        let records = &mut records[..parallel.min(trials - first)];
        let seeds: Vec<_> = records.iter().map(|_| (random.bits(), random.bits())).collect();
        let run = |(received, (seed, order)): (&mut Vec<_>, _)| {
            received.fill([0.0; 2]);
            let mut trial = Trial { graph, pairs, received, seed, random: Random::new(order) };
            model.run(&mut trial);
            trial.scale()
        };
        let scales: Vec<_> = records.par_iter_mut().zip(seeds).map(run).collect();
        let scales: Vec<f64> = scales.into_iter().collect::<Result<_, _>>()?;
        const CHUNK: usize = 1 << 14;
        means.as_flattened_mut().par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, means)| {
            for (record, scale) in records.iter().zip(&scales) {
                let (amounts, scale) =
                    (&record.as_flattened()[chunk * CHUNK..], scale / trials as f64);
                for (mean, &amount) in means.iter_mut().zip(amounts) {
                    *mean += (f64::from(amount) * scale) as f32;
                }
            }
        });
    }
    Ok(means)
}
