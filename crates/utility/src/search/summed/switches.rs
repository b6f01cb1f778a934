//! Prices the moves of a player that holds one label.

use std::hint::select_unpredictable;

use super::candidates::Candidates;
use super::level::SummedLevel;
use super::state::{SummedState, TermState};
use super::term::Term;
use super::turn::Turn;
use super::units::{NODES, Units};
use super::view::{Cells, Player};
use crate::Action;
use crate::kernel::{Kernel, Row, Sums, Tally};
use crate::search::payoff::Payoff;

/// A move of a player that holds one label.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub(crate) from: u32,
    /// The label to take, or none to go alone.
    pub to: Option<u32>,
    /// The player's affinity to its own label and to that.
    pub links: [i64; 2],
}

/// Sums a row's links to other labels than `from`, and returns the affinity to that and the largest.
#[inline(always)]
fn tally_others(
    row: Row,
    from: u32,
    label: impl Fn(u32) -> u32,
    Kernel { tally, outside: links, more, .. }: &mut Kernel,
) -> [i64; 2] {
    let (links, Sums { outside, total, largest }) = row.labelled(from, label, links);
    let mut len = 0;
    more.resize(more.len().max(links.len()), (0, 0));
    for &link in &*links {
        more[len] = link;
        len += usize::from(link.0 != from);
    }
    tally.reset(len);
    tally.add_all(&more[..len]);
    [total - outside, largest]
}

/// How many neighbours must move before a player that is `margin` short of moving looks again, if
/// a link is worth `link` to it. It is a heuristic, since worth need not be linear in the links.
#[inline]
pub(super) fn wake_threshold(margin: f64, link: f64) -> u8 {
    let moves = margin / (2.0 * link.abs());
    if moves < 1.0 / 64.0 { 0 } else { (moves as u8).clamp(1, 64) }
}

impl Term<'_> {
    /// What a player adds to the worth of its own community, and the worths of the player alone, of
    /// that community without it, and of each community in the `tally` with it. Given the term's
    /// `sums`, the first and the last include the change in the worth of its totals.
    #[inline(always)]
    fn price_switches<'c>(
        &self,
        (cells, sums): (Cells, Option<&TermState>),
        (part, from, inside): (&[i64], u32, i64),
        tally: &Tally,
        candidates: &'c mut Candidates,
    ) -> (f64, &'c [f64]) {
        // No candidate may be empty.
        let (own, has_company) = (cells.cell(from), cells.cell(from)[NODES] > part[NODES]);
        let (sign, links) = (-i64::from(has_company), -Units::FINER * inside);
        candidates.clear();
        candidates.push(part, 0, part, 0);
        candidates.push(own, sign, part, links);
        if let Some(sums) = sums.filter(|_| self.totals > 0) {
            let (all, mut rest) = (&sums.totals[..self.totals], self.no_totals());
            let (rest, kept) = rest.split_at_mut(self.totals);
            self.addend.objective.count(&self.tables.units, own, sign, part, links, kept);
            for (place, before) in (0..self.totals).zip(cells.totals(from, self.totals)) {
                rest[place] = all[place] + (f64::from(has_company) * kept[place] - before);
            }
            // The second candidate is no move, and leaves the totals as they are.
            candidates.others.extend(rest.iter().copied());
            candidates.others.extend(all.iter().zip(kept).map(|(all, kept)| all - *kept));
            candidates.global = sums.global;
            self.addend.objective.add_joins(cells, part, rest, tally, candidates);
        } else {
            self.addend.objective.add_joins(cells, part, &[], tally, candidates);
        }
        let worths = self.price(candidates);
        (cells.worth(from) - f64::from(has_company) * worths[1], worths)
    }

    /// [`SummedLevel::best_switch`] for a term that is the whole gain. It may have totals.
    #[inline(always)]
    pub(super) fn best_switch(
        &self,
        (cells, sums): (Cells, Option<&TermState>),
        Player { row, cell: part, held }: Player,
        label: impl Fn(u32) -> u32,
        Turn { kernel, candidates, .. }: &mut Turn,
    ) -> (Option<(Switch, f64)>, u8) {
        let from = held[0];
        let [inside, largest] = tally_others(row, from, label, kernel);
        cells.prefetch_all(&kernel.tally);
        let (stay, worths) =
            self.price_switches((cells, sums), (part, from, inside), &kernel.tally, candidates);
        let (alone, has_company) = (worths[0], cells.cell(from)[NODES] > part[NODES]);
        let mut rise = if has_company { alone } else { f64::NEG_INFINITY };
        let (mut to, mut links) = (from, 0);
        for ((label, sum), worth) in kernel.tally.sums().zip(&worths[2..]) {
            let more = worth - cells.worth(label);
            to = select_unpredictable(more > rise, label, to);
            links = select_unpredictable(more > rise, sum, links);
            rise = if more > rise { more } else { rise };
        }
        if !rise.is_finite() || self.failure.get().is_some() {
            return (None, 1);
        }
        let step = Switch { from, to: (to != from).then_some(to), links: [inside, links] };
        let before = cells.worth(from).abs() + sums.map_or(0.0, TermState::global_size);
        let there = step.to.map_or(0.0, |to| cells.worth(to).abs());
        let payoff = Payoff::default().plus(-stay, before).plus(rise, there).get();
        if payoff > 0.0 {
            return (Some((step, payoff)), 1);
        }
        // What the player's links inside earn it, scaled to its largest link.
        let link = (stay - alone) * largest as f64 / inside.max(largest) as f64;
        (None, wake_threshold(-payoff, link))
    }
}

impl SummedLevel<'_> {
    /// For a plain objective, the best move of a player with one label if any pays, and its
    /// [wake threshold](crate::Game::respond). Labels are places among the `cells`, and `label` gives
    /// a neighbour's.
    ///
    /// Among equal payoffs going alone comes first, then the label of the earliest neighbour.
    #[inline(always)]
    pub fn best_switch(
        &self,
        cells: Cells,
        player: Player,
        label: impl Fn(u32) -> u32,
        turn: &mut Turn,
    ) -> (Option<(Switch, f64)>, u8) {
        self.terms[0].best_switch((cells, None), player, label, turn)
    }

    /// For any gain, lists a player's moves in that same order, with what the summed terms pay.
    /// Returns about what its largest link is worth to it, and leaves its links in the turn.
    pub(super) fn list_switches(&self, state: &SummedState, player: u32, turn: &mut Turn) -> f64 {
        let (Turn { kernel, term_kernel, candidates, moves, inside: kept, .. }, labels) =
            (turn, state.labels.cells());
        let (from, label) = (labels[player as usize], |other: u32| labels[other as usize]);
        let [inside, largest] = tally_others(self.tables.links.row(player), from, label, kernel);
        let targets = std::iter::once(None).chain(kernel.tally.sums().map(|sum| Some(sum.0)));
        *kept = inside;
        moves.clear();
        moves.extend(targets.map(|to| (Action::toward(from, to), Payoff::default())));
        for (term, sums) in self.terms.iter().zip(&state.terms) {
            sums.cells().prefetch_all(&kernel.tally);
            // Every term's tally has the labels in the same order.
            let (inside, tally) = if term.shares_links {
                (inside, &kernel.tally)
            } else if let Some(links) = term.sparse_links(sums, player) {
                term_kernel.tally.reset(moves.len());
                kernel.tally.sums().for_each(|(to, _)| term_kernel.tally.add(to, links(to, false)));
                (links(from, true), &term_kernel.tally)
            } else {
                let row = term.tables.links.row(player);
                (tally_others(row, from, label, term_kernel)[0], &term_kernel.tally)
            };
            let (cells, mover) = (sums.cells(), (term.tables.cell(player), from, inside));
            let (stay, worths) = term.price_switches((cells, Some(sums)), mover, tally, candidates);
            let before = cells.worth(from).abs() + sums.global_size();
            for ((action, payoff), worth) in
                moves.iter_mut().zip(worths[..1].iter().chain(&worths[2..]))
            {
                let there = action.joins().map_or(0.0, |to| cells.worth(to));
                *payoff = payoff.plus(-stay, before).plus(worth - there, there.abs());
            }
        }
        let link = moves[0].1.value * largest as f64 / inside.max(largest) as f64;
        if !self.has_company(state, player) {
            moves.remove(0);
        }
        link
    }
}
