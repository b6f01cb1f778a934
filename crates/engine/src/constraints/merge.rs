//! Merges communities that are too small or too many, at the least cost first.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use nashnet_utility::kernel::Tally;

use super::game::{Rules, State, rank, renumber};
use crate::Engine;
use crate::erased::DynLevel;

/// How many of the lightest communities are tried beside a community's neighbours.
const UNLINKED: usize = 16;

/// Takes labels that meet the upper limits, and keeps them so. It stops where no merge is allowed,
/// or when the run is called off, so some communities may still be too small or too many.
pub(super) fn merge_down(rules: &Rules, gain: &DynLevel, labels: &mut [u32], engine: &Engine) {
    let (mut merged, mut level) = (labels.to_vec(), None::<(Rules, Box<DynLevel>)>);
    (0..).zip(&mut *labels).for_each(|(player, label)| *label = player);
    loop {
        let count = renumber(&mut merged);
        labels.iter_mut().for_each(|label| *label = merged[*label as usize]);
        if engine.is_called_off() {
            return;
        }
        let (rules, gain) = level.as_ref().map_or((rules, gain), |own| (&own.0, &*own.1));
        let (rules, gain) =
            level.insert((rules.contract(&merged, count), gain.contract(&merged, count)));
        let next = round(rules, &**gain, true).or_else(|| round(rules, &**gain, false));
        let Some(next) = next else { return };
        merged = next;
    }
}

/// Makes some of the best merges among communities that are one player each: of those that are too
/// small, or else of any. Returns the labels if there was one.
fn round(rules: &Rules, gain: &DynLevel, small_only: bool) -> Option<Vec<u32>> {
    let (Rules { players, limits, .. }, upper) = (rules, rules.upper());
    let count = players.len();
    let spare = count.saturating_sub(if small_only { limits.fewest() } else { limits.most() });
    if spare == 0 {
        return None;
    }
    // A part of what is needed at a time, since each merge changes what the others are worth.
    let mut quota = (spare / 2).min(count / 4).max(1);
    let game = upper.on(gain);
    let mut state = game.state(players.all().collect());
    let mass = |player| gain.tables().mass(player).iter().sum::<i64>();
    let mut keys: Vec<_> = players.all().map(|p| (mass(p), game.size(p), p)).collect();
    let has_room = |key: &(i64, usize, u32)| key.1 < limits.max_size;
    let mut lightest: BTreeSet<_> = keys.iter().copied().filter(has_room).collect();
    let mut tally = Tally::default();
    let mut best = |state: &State<'_>, lightest: &BTreeSet<(i64, usize, u32)>, player| {
        game.best_join(state, player, &mut tally, lightest.iter().take(UNLINKED).map(|key| key.2))
    };

    let movers = players.all().filter(|&p| !small_only || game.size(p) < limits.min_size);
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
    (!movers.is_empty()).then(|| game.partition(&state))
}
