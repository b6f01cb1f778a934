//! The multilevel search on a few communities, so that they can split and merge.

use std::cmp::Reverse;

use hashbrown::HashSet;
use nashnet_graph::Partition;
use nashnet_utility::GameError;
use nashnet_utility::forms::{EditableGame, EditableState, Excerpt, Labelled, Level};

use crate::engine::Engine;
use crate::erased::DynLevel;
use crate::multilevel::{Grouping, Multilevel, cycle_above};
use crate::options::Options;

/// A label, or none for a new one, and the nodes that should take it together.
pub(super) type GroupMove = (Option<u32>, Vec<u32>);

/// Better communities for the holders of the `due` labels, or none if the search finds none.
pub(super) fn review(
    game: &EditableGame,
    state: &EditableState,
    due: &[u32],
    seed: u64,
) -> Result<Vec<GroupMove>, GameError> {
    let Excerpt { level, members, labels } = Excerpt::new(game, state, due)?;
    let pinned: Vec<bool> = (0..labels.len()).map(|player| player >= members.len()).collect();
    // On an engine of its own, since only the moves that are taken over count.
    let mut engine = Engine::new(&Options::new().seed(seed))?;
    let mut search = Multilevel::new(&mut engine, Grouping::Refined, &pinned).refine_all(true);
    // Single nodes are in equilibrium already.
    let start = Partition::new(&labels).labels().to_vec();
    let Ok(found) = cycle_above(&mut search, &level as &DynLevel, start, 0);
    level.game().status()?;
    if engine.progress().moves == 0 {
        return Ok(Vec::new());
    }

    let (mut taken, mut moves) = (HashSet::new(), Vec::new());
    for players in Partition::new(found).to_cover().sorted().communities() {
        let (inner, outer) = players.split_at(players.partition_point(|&p| !pinned[p as usize]));
        // A group joins the community outside that it is with, or keeps most of its members' label.
        let mut held: Vec<u32> = inner.iter().map(|&player| labels[player as usize]).collect();
        held.sort_unstable();
        let free = held.chunk_by(|a, b| a == b).filter(|run| !taken.contains(&run[0]));
        let commonest = free.min_by_key(|run| Reverse(run.len())).map(|run| run[0]);
        let label = outer.first().map(|&player| labels[player as usize]).or(commonest);
        taken.extend(label);
        moves.push((label, inner.iter().map(|&player| members[player as usize]).collect()));
    }
    Ok(moves)
}
