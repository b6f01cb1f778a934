//! Raises the potential of a valid partition, by moves that keep it valid.

use std::cmp::Reverse;

use nashnet_utility::forms::significant;
use nashnet_utility::kernel::Tally;

use super::game::{Restricted, Rules, State, rank, renumber};
use crate::Engine;
use crate::erased::DynLevel;
use crate::multilevel::{Grouping, Multilevel, search_turns};

/// Swapping ends after this many sweeps, or one without a swap.
const SWEEPS: usize = 8;
/// How many partners a player tries to swap with.
const PARTNERS: usize = 8;

impl Rules {
    /// The multilevel search from labels that meet these constraints.
    pub(super) fn climb(&self, gain: &DynLevel, labels: Vec<u32>, engine: &mut Engine) -> Vec<u32> {
        if engine.is_called_off() {
            return labels;
        }
        let mut search = Multilevel::new(engine, Grouping::Refined, &[]).under(self.clone());
        let labels = search.improve(gain, labels);
        self.play(gain, labels, 0, engine)
    }

    /// Lets the players of a level of that search move, and those of the first level also swap.
    pub(crate) fn play(
        &self,
        gain: &DynLevel,
        labels: Vec<u32>,
        depth: usize,
        engine: &mut Engine,
    ) -> Vec<u32> {
        let game = self.on(gain);
        let mut state = game.state(labels);
        engine.play_with(&game, &mut state, search_turns(gain));
        for _ in 0..if depth == 0 { SWEEPS } else { 0 } {
            if engine.interrupted().is_some() || !swap(game, &mut state, engine) {
                break;
            }
        }
        let mut labels = game.partition(&state);
        renumber(&mut labels);
        labels
    }
}

/// Lets pairs of players trade places where that pays, which is the only change that a full
/// community can make. Returns whether any did.
fn swap<'a>(game: Restricted<'a, '_>, state: &mut State<'a>, engine: &mut Engine) -> bool {
    let mut tally = Tally::default();
    let wish = |player: u32| {
        game.tally(state, player, &mut tally);
        let own = state.label(player);
        let price =
            |(to, links)| (to, game.payoff(state, player, Some(to), [tally.get(own), links]));
        let offers = tally.sums().filter(|sum| sum.0 != own).map(price);
        let (to, payoff) = offers.max_by_key(|&(to, payoff)| (rank(payoff), to))?;
        Some((([own, to], Reverse(rank(payoff)), player), payoff))
    };
    let mut wishes: Vec<_> = game.players.all().filter_map(wish).collect();
    wishes.sort_unstable_by_key(|wish| wish.0);

    let mut any = false;
    for (place, &(([from, to], _, player), gain)) in
        wishes.iter().enumerate().filter(|w| w.1.1 > 0.0)
    {
        // Partners are tried in the order of their gains, from this player's rank onward.
        let first = |pair| wishes.partition_point(|wish| wish.0.0 < pair);
        let back = &wishes[first([to, from])..first([to, from + 1])];
        let near = (place - first([from, to])).saturating_sub(PARTNERS / 2);
        let partners = back.iter().skip(near).take(PARTNERS);
        for &((_, _, partner), _) in partners.take_while(|wish| gain + wish.1 > 0.0) {
            let unmoved = [player, partner].map(|p| state.label(p)) == [from, to];
            if unmoved && let Some(payoff) = try_swap(game, state, player, partner) {
                engine.credit(if payoff.is_finite() { payoff } else { 0.0 });
                any = true;
            }
        }
    }
    any
}

fn try_swap<'a>(
    game: Restricted<'a, '_>,
    state: &mut State<'a>,
    first: u32,
    second: u32,
) -> Option<f64> {
    let [a, b] = [first, second].map(|player| state.label(player));
    let [one, other] = [(first, b), (second, a)].map(|(player, to)| {
        let payoff = game.price(state, player, Some(to));
        game.put(state, player, to);
        payoff
    });
    let pays = significant(one + other, one.abs()) > 0.0;
    let kept = pays && game.is_valid_at(state, first) && game.is_valid_at(state, second);
    if !kept {
        game.put(state, first, a);
        game.put(state, second, b);
    }
    kept.then_some(one + other)
}
