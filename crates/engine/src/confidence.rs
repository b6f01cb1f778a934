use nashnet_graph::{Cover, Graph};
use nashnet_utility::GameError;

use crate::{Options, Solver, Stop, require_cover, require_node_count};

/// How often other runs put each node where some communities put it.
///
/// In another run, a community's *counterpart* is the community most like it by the Jaccard index,
/// the first among equals. A node's confidence is the share of runs in which it is in its
/// community's counterpart, averaged over its communities. A node that is alone must be alone again.
///
/// ```
/// use nashnet_engine::Confidence;
/// use nashnet_graph::Cover;
///
/// let found = Cover::new(6, [[0, 1, 2], [3, 4, 5]])?;
/// let other = Cover::new(6, [vec![0, 1], vec![2, 3, 4, 5]])?;
/// let confidence = Confidence::among(&found, [&found, &other])?;
/// assert_eq!((confidence.of(0), confidence.of(2)), (Some(1.0), Some(0.5)));
/// # Ok::<(), nashnet_utility::GameError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Confidence {
    /// For each node, the sum of its shares over the runs; NaN if it is in no community.
    agreed: Vec<f64>,
    runs: usize,
}

impl Confidence {
    /// Plays `runs` more times, with the seeds that follow the one in `options`, and compares each
    /// outcome with `cover`. Cancelling ends it early, and the unfinished run does not count.
    pub fn across_seeds(
        game: &dyn Solver,
        graph: &Graph,
        cover: &Cover,
        runs: usize,
        options: &Options,
    ) -> Result<Self, GameError> {
        require_cover(graph, cover)?;
        if runs == 0 {
            let (name, expected) = ("the number of seeds", "1 or more");
            return Err(GameError::Parameter { name, value: 0.0, expected });
        }
        let mut confidence = Self::new(cover);
        for run in 1..=runs as u64 {
            let outcome =
                game.solve_with(graph, &options.clone().seed(options.seed.wrapping_add(run)))?;
            if outcome.stop() == Stop::Cancelled {
                break;
            }
            confidence.add(cover, outcome.cover())?;
        }
        Ok(confidence)
    }

    /// Compares `cover` with results that you already have, from any method.
    pub fn among<'a>(
        cover: &Cover,
        others: impl IntoIterator<Item = &'a Cover>,
    ) -> Result<Self, GameError> {
        let mut confidence = Self::new(cover);
        others.into_iter().try_for_each(|other| confidence.add(cover, other))?;
        Ok(confidence)
    }

    /// The number of runs compared.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// A node's confidence, from 0 to 1. There is none without a run, or for a node that is in no
    /// community or does not exist.
    pub fn of(&self, node: u32) -> Option<f64> {
        Some(self.agreed.get(node as usize)? / self.runs as f64).filter(|share| share.is_finite())
    }

    fn new(cover: &Cover) -> Self {
        Self { agreed: vec![0.0; cover.node_count()], runs: 0 }
    }

    fn add(&mut self, cover: &Cover, other: &Cover) -> Result<(), GameError> {
        require_node_count("other communities", cover.node_count(), other.node_count())?;
        let counterparts: Vec<_> = cover.communities().map(|c| counterpart(c, other)).collect();
        for (node, agreed) in (0..).zip(&mut self.agreed) {
            let (here, there) = (cover.memberships(node), other.memberships(node));
            let matched = here.iter().filter_map(|&community| counterparts[community as usize]);
            let kept = matched.filter(|community| there.binary_search(community).is_ok()).count();
            *agreed += kept as f64 / here.len() as f64;
        }
        self.runs += 1;
        Ok(())
    }
}

fn counterpart(members: &[u32], other: &Cover) -> Option<u32> {
    let mut met: Vec<u32> = members.iter().flat_map(|&n| other.memberships(n)).copied().collect();
    met.sort_unstable();
    let candidates = met.chunk_by(|a, b| a == b).map(|run| {
        let union = members.len() + other.members(run[0]).len() - run.len();
        (run[0], run.len() as u64, union as u64)
    });
    // Fractions are compared across, so that ties are exact.
    let (best, _, union) = candidates.reduce(|a, b| if b.1 * a.2 > a.1 * b.2 { b } else { a })?;
    (members.len() > 1 || union == 1).then_some(best)
}
