//! A penalty method for many cannot-links and few communities.
//!
//! There, one misplaced player blocks every merge of its community, and backtracking takes too long.
//! So cannot-links may first be broken at a cost, which lets the graph's own structure form, and the
//! cost then rises.

use super::game::{Rules, renumber};
use super::merge::merge_down;
use crate::Engine;
use crate::erased::DynLevel;
use crate::multilevel::search_turns;

/// The steps of the random walk, for each player.
const STEPS: usize = 2000;
const MOST_STEPS: usize = 10_000_000;

/// Labels with about the right number of communities, which break few cannot-links or none.
pub(super) fn relax(rules: &Rules, gain: &DynLevel, engine: &mut Engine) -> Vec<u32> {
    let at = |penalty: f64| Rules { penalty: Some(penalty), ..rules.clone() };
    let mut labels = at(1.0).upper().climb(gain, rules.players.all().collect(), engine);
    merge_down(&at(1.0), gain, &mut labels, engine);
    labels = at(1.0).climb(gain, labels, engine);
    for rules in [2.0, 4.0, 8.0, 16.0, 256.0].map(at) {
        let game = rules.on(gain);
        let mut state = game.state(labels);
        engine.play_with(&game, &mut state, search_turns(gain).until_flat(0.0));
        labels = game.partition(&state);
    }
    walk(&rules.players.apart, &mut labels, engine);
    labels
}

/// Moves players that break a cannot-link to random communities: always if they break no more
/// there, and now and then if they break one more.
fn walk(apart: &[Vec<u32>], labels: &mut [u32], engine: &mut Engine) {
    let count = renumber(labels);
    let mut suspects: Vec<u32> = (0..labels.len() as u32).collect();
    let mut listed = vec![true; labels.len()];
    let mut below = |bound: usize| (engine.random() % bound as u64) as usize;
    for _ in 0..(STEPS * labels.len()).min(MOST_STEPS + labels.len()) {
        if suspects.is_empty() {
            break;
        }
        let (place, to) = (below(suspects.len()), below(count) as u32);
        let player = suspects[place] as usize;
        let met = |label| apart[player].iter().filter(|&&p| labels[p as usize] == label).count();
        let (here, there) = (met(labels[player]), met(to));
        if here == 0 {
            listed[suspects.swap_remove(place) as usize] = false;
        } else if there <= here || there == here + 1 && below(32) == 0 {
            labels[player] = to;
            let others = apart[player].iter().filter(|&&other| labels[other as usize] == to);
            suspects.extend(others.filter(|&&p| !std::mem::replace(&mut listed[p as usize], true)));
        }
    }
    renumber(labels);
}
