//! How well communities survive the loss of some edges.

use std::sync::atomic::{AtomicUsize, Ordering};

use nashnet_engine::{Confidence, Engine, Options, Solver, Stop, require_cover};
use nashnet_graph::internal::Tally;
use nashnet_graph::{Cover, Graph};
use nashnet_metrics::{best_matches, f1};
use nashnet_utility::GameError;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

/// Each copy lacks an edge with a chance of one in this many.
const ONE_IN: u64 = 10;

/// The most runs that each run is compared with, to find the most typical one.
const WITNESSES: usize = 20;

/// What remains of some communities when the game is played again on copies of the graph, each
/// without a random tenth of its edges (the cluster-wise stability of Hennig, 2007).
///
/// ```
/// use nashnet::{Auto, Options, Stability};
///
/// let graph = nashnet::classics::karate();
/// let found = nashnet::detect(&graph)?;
/// let stability = Stability::new(&Auto::new(), &graph, found.cover(), 20, &Options::new())?;
/// for (community, index) in stability.communities().iter().enumerate() {
///     println!("{community}: {index:.2}");
/// }
/// assert_eq!(stability.consensus().node_count(), 34);
/// # Ok::<(), nashnet::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stability {
    communities: Vec<f64>,
    mean: Option<f64>,
    nodes: Confidence,
    runs: Vec<Cover>,
}

impl Stability {
    /// Plays `runs` times, in parallel, each time with a seed drawn from that of `options`, and
    /// compares the outcomes with `cover`. Two nodes lose all their edges or none, in every layer.
    ///
    /// A run that is cancelled or out of time does not count, and if none counts that is an error.
    pub fn new(
        game: &dyn Solver,
        graph: &Graph,
        cover: &Cover,
        runs: usize,
        options: &Options,
    ) -> Result<Self, GameError> {
        Self::with_progress(game, graph, cover, runs, options, |_| {})
    }

    /// As [`new`](Self::new), and tells `progress` how many runs have ended each time one does.
    pub fn with_progress(
        game: &dyn Solver,
        graph: &Graph,
        cover: &Cover,
        runs: usize,
        options: &Options,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Self, GameError> {
        require_cover(graph, cover)?;
        if !(1..=100_000).contains(&runs) {
            let (name, expected) = ("the number of resampled runs", "1 to 100000");
            return Err(GameError::Parameter { name, value: runs as f64, expected });
        }
        let (keys, ended) = (name_keys(graph), AtomicUsize::new(0));
        let is_cut = |stop| matches!(stop, Stop::Cancelled | Stop::TimeLimit);
        let runs = Engine::new(options)?.install(|engine| {
            let seeds: Vec<u64> = (0..runs).map(|_| engine.random()).collect();
            let engine = &*engine;
            let run = |seed: u64| {
                let keep = |a: u32, b: u32| {
                    let pair = keys[a as usize].wrapping_add(keys[b as usize]);
                    !mixed(seed ^ pair).is_multiple_of(ONE_IN)
                };
                let found =
                    game.solve_with(&graph.filter_edges(keep)?, &options.clone().seed(seed))?;
                progress(ended.fetch_add(1, Ordering::Relaxed) + 1);
                Ok((!is_cut(found.stop())).then(|| found.cover().clone()))
            };
            // A thread that waits inside one play starts another, so batches bound the memory.
            let mut covers = Vec::new();
            for batch in seeds.chunks(rayon::current_num_threads()) {
                if engine.interrupted().is_some_and(is_cut) {
                    break;
                }
                let found: Vec<Result<_, GameError>> = batch.par_iter().map(|&s| run(s)).collect();
                found.into_iter().try_for_each(|found| found.map(|cover| covers.extend(cover)))?;
            }
            Ok::<_, GameError>(covers)
        })?;
        Self::among(cover, runs)
    }

    /// Compares `cover` with results that you already have, from any method. There must be one.
    pub fn among(cover: &Cover, runs: Vec<Cover>) -> Result<Self, GameError> {
        if runs.is_empty() {
            return Err(GameError::Conflict("no resampled run was played to its end".into()));
        }
        let nodes = Confidence::among(cover, &runs)?;
        let mut communities = vec![0.0; cover.community_count()];
        for run in &runs {
            let matches = communities.iter_mut().zip(counterparts(cover, run));
            matches.for_each(|(sum, best)| *sum += best.map_or(0.0, |best| best.1));
        }
        communities.iter_mut().for_each(|sum| *sum /= runs.len() as f64);
        let groups = cover.communities().zip(&communities).filter(|pair| pair.0.len() > 1);
        let (count, sum) = groups.fold((0.0, 0.0), |all, pair| (all.0 + 1.0, all.1 + pair.1));
        Ok(Self { communities, mean: (count > 0.0).then(|| sum / count), nodes, runs })
    }

    /// Each community's Jaccard index with the community most like it in a run, averaged over the
    /// runs: 1 if it always comes back whole.
    pub fn communities(&self) -> &[f64] {
        &self.communities
    }

    /// The mean over the communities of two nodes or more, if there are any.
    pub fn mean(&self) -> Option<f64> {
        self.mean
    }

    /// The share of the runs in which a node stayed with its community, as [`Confidence::of`] has it.
    pub fn of_node(&self, node: u32) -> Option<f64> {
        self.nodes.of(node)
    }

    /// The communities of each run that counted.
    pub fn runs(&self) -> &[Cover] {
        &self.runs
    }

    /// One sentence that says what the mean stability means.
    pub fn verdict(&self) -> &'static str {
        match self.mean {
            None => "there is no group of nodes to judge",
            Some(_) if self.communities.len() == 1 && self.mean == Some(1.0) => {
                "the runs agree, but on one group: no division was found"
            }
            Some(..0.5) if self.is_mostly_lost() => {
                "most runs found far fewer groups: these are too faint to come back, of another \
                 scale, or slices of a continuum"
            }
            Some(..0.5) => {
                "these groups are slices of a continuum: other cuts would do as well, so do not \
                 take them for separate kinds"
            }
            Some(..0.75) => "these groups are only partly real: rely on those above 0.75",
            Some(_) => "these groups are stable, though any below 0.75 is in doubt",
        }
    }

    /// Whether most runs have under half as many communities. A game that tests for structure finds
    /// none in the copies of a graph whose own structure is only just detectable.
    fn is_mostly_lost(&self) -> bool {
        let is_lost = |run: &&Cover| 2 * run.community_count() < self.communities.len();
        2 * self.runs.iter().filter(is_lost).count() > self.runs.len()
    }

    /// The consensus of the runs, by voting. It is a heuristic, and need not be an equilibrium.
    ///
    /// The run most like the others supplies the labels. Each community of each run votes, for all
    /// its members, for the label most like it. A node takes every label that more than half the
    /// runs give it, or else the one with the most votes.
    pub fn consensus(&self) -> Cover {
        let witnesses = &self.runs[..self.runs.len().min(WITNESSES)];
        let typicality = |run| witnesses.iter().filter_map(|other| f1(run, other).ok()).sum();
        let scores: Vec<f64> = witnesses.par_iter().map(typicality).collect();
        let typical = (0..scores.len()).fold(0, |a, b| if scores[b] > scores[a] { b } else { a });
        let reference = &self.runs[typical];
        let labels: Vec<_> = self.runs.par_iter().map(|run| counterparts(run, reference)).collect();
        let mut votes = Tally::<usize>::default();
        let elect = |node| {
            votes.clear();
            for (run, labels) in self.runs.iter().zip(&labels) {
                let own = run.memberships(node).iter().filter_map(|&c| labels[c as usize]);
                own.for_each(|(label, _)| votes.add(label, 1));
            }
            let all = votes.entries().iter();
            let most = all.clone().max_by_key(|vote| (vote.1, std::cmp::Reverse(vote.0)));
            let majorities = all.filter(|vote| 2 * vote.1 > self.runs.len());
            majorities.chain(most).map(|vote| vote.0).collect::<Vec<_>>()
        };
        Cover::from_memberships((0..reference.node_count() as u32).map(elect)).sorted()
    }
}

fn counterparts(cover: &Cover, other: &Cover) -> Vec<Option<(u32, f64)>> {
    best_matches(cover, other).expect("all runs were checked to have the same nodes")
}

/// A random number for each node that follows from its name, so that the order of a file's rows
/// does not decide which edges are left out.
fn name_keys(graph: &Graph) -> Vec<u64> {
    let key = |node| graph.name(node).bytes().fold(0, |key, byte| mixed(key ^ u64::from(byte)));
    graph.nodes().map(key).collect()
}

fn mixed(value: u64) -> u64 {
    Pcg64Mcg::seed_from_u64(value).next_u64()
}
