//! The share of a game's work that only one thread does.

use std::time::Instant;

use nashnet::{Graph, Options, Solver};

use crate::Result;
use crate::process::own_usage;

/// On two threads, one waits whenever the other works alone. It then sleeps or yields, and neither
/// counts as user time. The system time that is real work, such as page faults, is taken from a run
/// on one thread. The machine must be idle. Only Unix tells the times; elsewhere this is NaN.
pub(crate) fn share(game: &dyn Solver, graph: &Graph, seed: u64) -> Result<f64> {
    let run = |threads| -> Result<[f64; 3]> {
        let (before, start) = (own_usage(), Instant::now());
        game.solve_with(graph, &Options::new().seed(seed).threads(threads))?;
        let (wall, after) = (start.elapsed().as_secs_f64(), own_usage());
        let seconds = before.seconds.zip(after.seconds);
        Ok(seconds.map_or([f64::NAN; 3], |(old, new)| [wall, new[0] - old[0], new[1] - old[1]]))
    };
    let ([_, _, system], [wall, user, _]) = (run(1)?, run(2)?);
    Ok((2.0 * wall / (user + system) - 1.0).clamp(0.0, 1.0))
}

/// The speed-up that a serial share allows, by Amdahl's law.
pub(crate) fn speedup(share: f64, threads: f64) -> f64 {
    1.0 / (share + (1.0 - share) / threads)
}
