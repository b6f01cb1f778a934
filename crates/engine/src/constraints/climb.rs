//! Raises the potential of a valid partition, by moves that keep it valid.

use std::cmp::Reverse;
use std::convert::Infallible;

use nashnet_utility::forms::{Labelled, significant};
use nashnet_utility::kernel::Tally;

use super::game::{Bounded, Constrained, State, rank, renumber};
use crate::multilevel::{Backend, cycle, project, search_turns};
use crate::{Engine, Turns};

/// Levels shrink fast, so only a contrived graph has this many.
const MOST_LEVELS: usize = 64;
/// Climbing ends with the first cycle that adds less than this share to the potential.
const WORTHWHILE: f64 = 1e-4;
/// Cycles after the first cover at most this many players and links in all.
const EFFORT: usize = 1 << 21;
/// Swapping ends after this many sweeps, or one without a swap.
const SWEEPS: usize = 8;
/// How many partners a player tries to swap with.
const PARTNERS: usize = 8;

/// Alternates moves of players and groups with swaps while that pays. Returns the value reached.
pub(super) fn climb(game: Bounded, labels: &mut Vec<u32>, engine: &mut Engine) -> f64 {
    let mut reached = f64::NEG_INFINITY;
    if engine.is_called_off() {
        return reached;
    }
    let size = game.level.gain.tables().link_count() + labels.len() + 1;
    for _ in 0..(EFFORT / size).max(1) {
        let Ok(moved) = cycle(&mut Climb { game, engine }, game.level, std::mem::take(labels), 0);
        let mut state = game.state(moved);
        for _ in 0..SWEEPS {
            if engine.interrupted().is_some() || !swap(game, &mut state) {
                break;
            }
        }
        let before = std::mem::replace(&mut reached, game.value(&state));
        *labels = state.into_labels();
        if engine.interrupted().is_some() || reached <= before + WORTHWHILE * reached.abs() {
            break;
        }
    }
    reached
}

pub(super) fn play(game: Bounded, labels: Vec<u32>, turns: Turns, engine: &mut Engine) -> Vec<u32> {
    let mut state = game.state(labels);
    engine.play_with(&Bounded { exact: false, ..game }, &mut state, turns);
    let mut labels = state.into_labels();
    renumber(&mut labels);
    labels
}

/// The small groups that players form in one round from being alone, inside their communities.
pub(super) fn groups(game: Bounded, labels: &[u32], engine: &mut Engine) -> Vec<u32> {
    let inside = Bounded { limits: game.limits.upper(), within: Some(labels), ..game };
    play(inside, game.level.all().collect(), Turns::new().until(1, 0), engine)
}

/// The multilevel search under constraints.
struct Climb<'a, 'g> {
    game: Bounded<'a, 'g>,
    engine: &'a mut Engine,
}

impl<'g> Backend for Climb<'_, 'g> {
    type Level = Constrained<'g>;
    type Labels = Vec<u32>;
    /// Each player's group, and each group's label.
    type Groups = (Vec<u32>, Vec<u32>);
    type Error = Infallible;

    fn play(
        &mut self,
        level: &Self::Level,
        labels: Vec<u32>,
        _: usize,
    ) -> Result<Vec<u32>, Infallible> {
        let game = Bounded { level, ..self.game };
        Ok(play(game, labels, search_turns(&game), self.engine))
    }

    fn group(
        &mut self,
        level: &Self::Level,
        labels: &Vec<u32>,
        depth: usize,
    ) -> Result<Option<Self::Groups>, Infallible> {
        if !self.game.multilevel || depth == MOST_LEVELS || self.engine.interrupted().is_some() {
            return Ok(None);
        }
        let mut parts = groups(Bounded { level, ..self.game }, labels, self.engine);
        if renumber(&mut parts) == labels.len() {
            parts.clone_from(labels);
        }
        let mut coarse = vec![0; renumber(&mut parts)];
        parts.iter().zip(labels).for_each(|(&part, &label)| coarse[part as usize] = label);
        Ok((coarse.len() < labels.len()).then_some((parts, coarse)))
    }

    fn contract(
        &mut self,
        level: &Self::Level,
        (parts, coarse): &mut Self::Groups,
    ) -> Result<(Self::Level, Vec<u32>), Infallible> {
        Ok((level.contract(parts, coarse.len()), std::mem::take(coarse)))
    }

    fn project(
        &mut self,
        _: &Self::Level,
        groups: Self::Groups,
        above: Vec<u32>,
    ) -> Result<Vec<u32>, Infallible> {
        Ok(project(&groups.0, &above))
    }

    fn replays(&self, _: usize) -> bool {
        true
    }
}

/// Lets pairs of players trade places where that pays, which is the only change that a full
/// community can make. Returns whether any did.
fn swap(game: Bounded, state: &mut State) -> bool {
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
    let mut wishes: Vec<_> = game.level.all().filter_map(wish).collect();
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
            any |= unmoved && try_swap(game, state, player, partner);
        }
    }
    any
}

fn try_swap(game: Bounded, state: &mut State, first: u32, second: u32) -> bool {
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
    kept
}
