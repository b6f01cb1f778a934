//! Merges communities that are too small or too many, at the least cost first.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use nashnet_utility::kernel::Tally;

use super::game::{Bounded, Constrained, State, rank, renumber};
use crate::Engine;

/// How many of the lightest communities are tried beside a community's neighbours.
const UNLINKED: usize = 16;

/// Takes labels that meet the upper limits, and keeps them so. It stops where no merge is allowed,
/// or when the run is called off, so some communities may still be too small or too many.
pub(super) fn merge_down(game: Bounded, labels: &mut [u32], engine: &Engine) {
    if engine.is_called_off() {
        return;
    }
    let count = renumber(labels);
    let mut coarse = game.level.contract(labels, count);
    let step = |level: &Constrained| {
        [true, false]
            .into_iter()
            .find_map(|small_only| round(Bounded { level, ..game }, small_only))
    };
    while let Some(mut merged) = step(&coarse) {
        let count = renumber(&mut merged);
        labels.iter_mut().for_each(|label| *label = merged[*label as usize]);
        if engine.is_called_off() {
            return;
        }
        coarse = coarse.contract(&merged, count);
    }
}

/// Makes some of the best merges among communities that are one player each: of those that are too
/// small, or else of any. Returns the labels if there was one.
fn round(game: Bounded, small_only: bool) -> Option<Vec<u32>> {
    let Bounded { level, limits, .. } = game;
    let count = level.players.len();
    let spare = count.saturating_sub(if small_only { limits.fewest() } else { limits.most() });
    if spare == 0 {
        return None;
    }
    // A part of what is needed at a time, since each merge changes what the others are worth.
    let mut quota = (spare / 2).min(count / 4).max(1);
    let game = Bounded { limits: limits.upper(), ..game };
    let mut state = game.state(level.all().collect());
    let mass = |player| level.gain.tables().mass(player).iter().sum::<i64>();
    let mut keys: Vec<_> = level.all().map(|p| (mass(p), game.size(p), p)).collect();
    let has_room = |key: &(i64, usize, u32)| key.1 < limits.max_size;
    let mut lightest: BTreeSet<_> = keys.iter().copied().filter(has_room).collect();
    let mut tally = Tally::default();
    let mut best = |state: &State, lightest: &BTreeSet<(i64, usize, u32)>, player| {
        game.best_join(state, player, &mut tally, lightest.iter().take(UNLINKED).map(|key| key.2))
    };

    let movers = level.all().filter(|&p| !small_only || game.size(p) < limits.min_size);
    let ranked = |player| Some((Reverse(rank(best(&state, &lightest, player)?.1)), player));
    let mut movers: Vec<_> = movers.filter_map(ranked).collect();
    movers.sort_unstable();
    for &(_, player) in movers.iter().take(2 * quota) {
        let untouched = state.communities[player as usize].size == game.size(player);
        let Some((to, _)) = best(&state, &lightest, player).filter(|_| untouched && quota > 0)
        else {
            continue;
        };
        let [guest, host] = [player, to].map(|label| keys[label as usize]);
        lightest.remove(&guest);
        lightest.remove(&host);
        game.put(&mut state, player, to);
        keys[to as usize] = (host.0 + guest.0, host.1 + guest.1, to);
        lightest.extend(Some(keys[to as usize]).filter(has_room));
        quota -= 1;
    }
    (!movers.is_empty()).then(|| state.into_labels())
}
