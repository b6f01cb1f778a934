use std::sync::Arc;
use std::time::Duration;

use nashnet_graph::Cover;
use nashnet_utility::GameError;

use crate::{Cancel, Progress};

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// More threads than this are a slip, and starting them would take minutes.
const MAX_THREADS: usize = 1024;

/// How to play, whatever the game.
///
/// ```
/// use std::time::Duration;
///
/// let options = nashnet_engine::Options::new()
///     .seed(7)
///     .threads(2)
///     .time_limit(Duration::from_secs(60))
///     .observer(|progress| eprintln!("round {}: {} moves", progress.rounds, progress.moves));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    pub(crate) restarts: Option<usize>,
    pub(crate) max_rounds: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) observer: Option<Observer>,
    pub(crate) start: Option<Arc<Cover>>,
    pub(crate) pins: Option<Arc<Cover>>,
    pub(crate) trace: bool,
    pub(crate) leaf_size: Option<usize>,
}

impl Options {
    /// Seed 0, all cores, one run, no limits, and the game's own start.
    pub fn new() -> Self {
        Self::default()
    }

    /// One seed gives one result, on any platform and any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of threads, from 1 to 1,024. Without it the caller's rayon pool is used.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Plays this many times, in parallel, and keeps the outcome with the highest potential. The
    /// first run is the one that the seed gives alone. Where a gain has no potential, the sum of
    /// all utilities takes its place.
    pub fn restarts(self, restarts: usize) -> Self {
        Self { restarts: Some(restarts), ..self }
    }

    /// Stops a run after this many rounds, over all its levels. A round gives a turn to each player
    /// who is awake.
    pub fn max_rounds(self, rounds: u64) -> Self {
        Self { max_rounds: Some(rounds), ..self }
    }

    /// Stops after about this long, restarts included. The result then depends on the machine.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops when this flag is set.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Calls a function after each round, after any observer given before.
    pub fn observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        let earlier = self.observer;
        let both = move |progress: &Progress| {
            earlier.iter().for_each(|earlier| earlier(progress));
            observer(progress);
        };
        Self { observer: Some(Arc::new(both)), ..self }
    }

    /// Starts from these communities. A node that they leave out starts alone.
    pub fn start(self, communities: Cover) -> Self {
        Self { start: Some(Arc::new(communities)), ..self }
    }

    /// Pins the nodes of these communities: they start there and never move, so those pinned
    /// together stay together and those pinned apart stay apart. Other nodes may join them.
    pub fn pins(self, communities: Cover) -> Self {
        Self { pins: Some(Arc::new(communities)), ..self }
    }

    /// Records the single moves that end the search, for [`Outcome::trace`](crate::Outcome::trace).
    /// There is no trace under constraints, or in a game whose players are not the nodes.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Divides the leaves of the outcome's [tree](crate::Outcome::tree) until none has more nodes
    /// than this, even where there is no structure. It changes neither the communities nor the levels.
    pub fn leaf_size(self, nodes: usize) -> Self {
        Self { leaf_size: Some(nodes), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), GameError> {
        let refuse = |name, value: usize, expected| {
            Err(GameError::Parameter { name, value: value as f64, expected })
        };
        match (self.threads, self.restarts) {
            (Some(threads), _) if !(1..=MAX_THREADS).contains(&threads) => {
                refuse("the number of threads", threads, "1 to 1024")
            }
            (_, Some(0)) => refuse("the number of restarts", 0, "1 or more"),
            _ if self.leaf_size == Some(0) => refuse("the leaf size", 0, "1 or more"),
            _ => Ok(()),
        }
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("restarts", &self.restarts)
            .field("max_rounds", &self.max_rounds)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
