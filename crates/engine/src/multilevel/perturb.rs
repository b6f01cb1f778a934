//! Iterated local search, a heuristic for small graphs: sets some players alone, groups them again,
//! and keeps the result unless it is worse.

use nashnet_graph::Partition;
use nashnet_utility::GameError;

use super::local::{Grouping, Multilevel, effort_divisor, search_turns};
use crate::erased::DynLevel;
use crate::{Engine, Options};

/// All tries together cover at most this many players and links, which takes some milliseconds. A
/// larger graph gets none.
const EFFORT: usize = 1 << 18;
const MOST_TRIES: usize = 48;

/// Labels that are at least as good as these.
pub(crate) fn perturb(
    level: &DynLevel,
    mut best: Vec<u32>,
    pinned: &[bool],
    engine: &mut Engine,
) -> Result<Vec<u32>, GameError> {
    let (value, nodes) = (|labels: &[u32]| level.partition(labels.into(), 0).value(), best.len());
    let effort = EFFORT / effort_divisor(level);
    let tries = (effort / (nodes + level.tables().link_count() + 1)).min(nodes / 4).min(MOST_TRIES);
    if tries == 0 {
        return Ok(best);
    }
    let mut reached = value(&best);
    for attempt in 0..tries {
        if engine.interrupted().is_some() {
            break;
        }
        // By turns, half of the communities and a quarter of the players. Each mends what the other
        // cannot.
        let kept = Partition::new(&best);
        let dissolved: Vec<bool> =
            (0..kept.community_count()).map(|_| engine.random().is_multiple_of(2)).collect();
        let start = Partition::new(kept.labels().iter().enumerate().map(|(node, &label)| {
            let free = match attempt % 2 {
                0 => dissolved[label as usize],
                _ => engine.random().is_multiple_of(4),
            };
            if free && pinned.get(node) != Some(&true) { nodes + node } else { label as usize }
        }));

        // On an engine of its own, so that the run's counts and its potential only ever rise.
        let mut aside = Engine::new(&Options::new().seed(engine.random()))?;
        let mut search = Multilevel::new(&mut aside, Grouping::Refined, pinned);
        let found = search.once(level, start.labels().to_vec());
        let found =
            level.play(found, search_turns(level).until_flat(0.0).pinned(pinned), &mut aside);
        let value = value(&found);
        if value >= reached {
            engine.credit(Some(value - reached).filter(|rise| rise.is_finite()).unwrap_or(0.0));
            (best, reached) = (found, value);
        }
    }
    Ok(best)
}
