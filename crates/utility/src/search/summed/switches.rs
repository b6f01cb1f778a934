//! Prices the moves of a player that holds one label, and the merges of whole communities.

use std::hint::select_unpredictable;

use super::community::Totals;
use super::entries::correction;
use super::state::{SummedLevel, SummedState, TermState, TermView, common};
use super::turn::Turn;
use super::units::{NODES, Units};
use super::view::{Cells, Player};
use crate::game::significant;
use crate::kernel::{Kernel, Row, Sums, Tally};

/// A label to take, or none to go alone, with the player's affinity to its own label and to that.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub(super) from: u32,
    /// The label.
    pub to: Option<u32>,
    /// The affinities in the first term.
    pub links: [i64; 2],
}

/// A payoff, and the magnitude that its rounding error follows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Payoff {
    value: f64,
    size: f64,
}

impl Payoff {
    /// Adds `rise − stay`, two differences of worths whose magnitudes add up to `worths`.
    #[inline(always)]
    pub(super) fn plus(self, stay: f64, rise: f64, worths: f64) -> Self {
        // Large communities have large worths, so only a few of their last digits count as error.
        let size = stay.abs() + rise.abs() + worths * 1e-4;
        Self { value: self.value + (rise - stay), size: self.size + size }
    }

    /// The payoff, or zero if it may be rounding error.
    #[inline(always)]
    pub(super) fn get(self) -> f64 {
        significant(self.value, self.size)
    }
}

#[inline(always)]
fn magnitude(cells: Cells, own: u32, to: Option<u32>) -> f64 {
    cells.worth(own).abs() + to.map_or(0.0, |to| cells.worth(to).abs())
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

impl SummedLevel<'_> {
    /// What a player adds to the worth of its own community, and the worths of the player alone, of
    /// that community without it, and of each community in the `tally` with it.
    #[inline(always)]
    fn price_switches<'c>(
        &self,
        (cells, part): (Cells, &[i64]),
        (from, inside): (u32, i64),
        tally: &Tally,
        candidates: &'c mut super::candidates::Candidates,
    ) -> (f64, &'c [f64]) {
        // No candidate may be empty.
        let (own, has_company) = (cells.cell(from), cells.cell(from)[NODES] > part[NODES]);
        candidates.clear();
        candidates.push(part, 0, part, 0);
        candidates.push(own, -i64::from(has_company), part, -Units::FINER * inside);
        self.objective.add_joins(cells, part, tally, candidates);
        let worths = self.price(candidates);
        (cells.worth(from) - f64::from(has_company) * worths[1], worths)
    }

    /// For a plain objective, the best move of a player with one label if any pays, and its
    /// [wake threshold](crate::Game::respond). Labels are places among the `cells`, and `label` gives
    /// a neighbour's.
    ///
    /// Among equal payoffs going alone comes first, then the label of the earliest neighbour.
    #[inline(always)]
    pub fn best_switch(
        &self,
        cells: Cells,
        Player { row, cell: part, held }: Player,
        label: impl Fn(u32) -> u32,
        Turn { kernel, candidates, .. }: &mut Turn,
    ) -> (Option<(Switch, f64)>, u8) {
        let from = held[0];
        let label = |other| {
            let label = label(other);
            cells.prefetch(label);
            label
        };
        let [inside, largest] = tally_others(row, from, label, kernel);
        let (stay, worths) =
            self.price_switches((cells, part), (from, inside), &kernel.tally, candidates);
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
        let payoff = Payoff::default().plus(stay, rise, magnitude(cells, from, step.to)).get();
        if payoff > 0.0 {
            return (Some((step, payoff)), 1);
        }
        // What the player's links inside earn it, scaled to its largest link.
        let link = (stay - alone) * largest as f64 / inside.max(largest) as f64;
        (None, wake_threshold(-payoff, link))
    }

    /// For any objective, offers each move of a player with its payoff, in that same order. Returns
    /// about what its largest link is worth to it.
    #[inline]
    pub(super) fn offer_switches(
        &self,
        state: &SummedState,
        player: u32,
        Turn { kernel, later_kernel, candidates, payoffs, .. }: &mut Turn,
        mut offer: impl FnMut(Switch, f64),
    ) -> f64 {
        let labels = state.labels.cells();
        let (from, first) = (labels[player as usize], state.first.cells());
        let label = |other: u32| {
            first.prefetch(labels[other as usize]);
            labels[other as usize]
        };
        let [inside, largest] = tally_others(self.tables.links.row(player), from, label, kernel);
        let has_company = first.cell(from)[NODES] > self.tables.cell(player)[NODES];
        payoffs.clear();
        payoffs.resize(1 + kernel.tally.sums().len(), Payoff::default());
        for (term, TermView(_, sums)) in self.terms().zip(state.views()) {
            // Every term's tally has the labels in the order of the first's.
            let (inside, tally) = if let Some((entries, terms)) = term.sparse() {
                let to = |l: u32| {
                    correction(entries.of(player), &sums.keys[l as usize], l == from, &terms)
                };
                later_kernel.tally.reset(payoffs.len());
                kernel.tally.sums().for_each(|sum| later_kernel.tally.add(sum.0, to(sum.0)));
                (if has_company { to(from) } else { 0 }, &later_kernel.tally)
            } else if self.shares_links(term) {
                (inside, &kernel.tally)
            } else {
                let row = term.tables.links.row(player);
                (tally_others(row, from, label, later_kernel)[0], &later_kernel.tally)
            };
            let (cells, part) = (sums.cells(), term.tables.cell(player));
            let (stay, worths) =
                term.price_switches((cells, part), (from, inside), tally, candidates);
            payoffs[0] = payoffs[0].plus(stay, worths[0], magnitude(cells, from, None));
            for (((to, _), worth), payoff) in tally.sums().zip(&worths[2..]).zip(&mut payoffs[1..])
            {
                *payoff =
                    payoff.plus(stay, worth - cells.worth(to), magnitude(cells, from, Some(to)));
            }
            if let Some(rest) = term.totals_without(sums, part, (from, inside)) {
                let targets = tally.sums().map(|(to, links)| (Some(to), links));
                for (to, payoff) in [(None, 0)].into_iter().chain(targets).zip(&mut *payoffs) {
                    *payoff = term.plus_global(*payoff, sums, &rest, part, to);
                }
            }
        }
        if has_company {
            offer(Switch { from, to: None, links: [inside, 0] }, payoffs[0].get());
        }
        for ((to, links), payoff) in kernel.tally.sums().zip(&payoffs[1..]) {
            offer(Switch { from, to: Some(to), links: [inside, links] }, payoff.get());
        }
        payoffs[0].value * largest as f64 / inside.max(largest) as f64
    }

    /// Whether a term's affinities are the same integers as the first's.
    #[inline]
    pub(super) fn shares_links(&self, term: &Self) -> bool {
        std::sync::Arc::ptr_eq(&self.tables.links, &term.tables.links)
            && term.tables.entries.is_none()
    }

    /// If this term has totals, what they are once a part has left its community.
    #[inline]
    fn totals_without(
        &self,
        sums: &TermState,
        part: &[i64],
        (from, inside): (u32, i64),
    ) -> Option<Totals> {
        (!sums.totals.is_empty()).then(|| {
            let mut rest = sums.totals.clone();
            self.recount(&mut rest, (sums.cells().cell(from), -1, part, -Units::FINER * inside));
            rest
        })
    }

    /// Adds the change in the worth of the totals, if that part then joins a community or is alone.
    #[inline]
    fn plus_global(
        &self,
        payoff: Payoff,
        sums: &TermState,
        rest: &Totals,
        part: &[i64],
        (to, links): (Option<u32>, i64),
    ) -> Payoff {
        let (cell, links) = (to.map(|to| sums.cells().cell(to)), Units::FINER * links);
        let mut after = f64::NAN;
        if cell.is_none_or(|cell| cell[NODES] > 0)
            && rest[..rest.len() / 2] == rest[rest.len() / 2..]
        {
            after = self.objective.global_after(&self.tables.units, rest, cell, part, links);
        }
        // The long way also serves overlap and an empty label, and records a worth that is not finite.
        if !after.is_finite() {
            let mut totals = rest.clone();
            self.recount(&mut totals, (cell.unwrap_or(part), cell.is_some().into(), part, links));
            after = self.global(&totals);
        }
        payoff.plus(0.0, after - sums.global, 4.0 * sums.global.abs())
    }

    /// Adds what this term pays for the move of a part, which has these affinities to the two labels.
    #[inline(always)]
    fn plus_switch(&self, payoff: Payoff, sums: &TermState, part: &[i64], step: Switch) -> Payoff {
        let (cells, Switch { from, to, links }) = (sums.cells(), step);
        let stay =
            cells.worth(from) - self.worth(cells.cell(from), -1, part, -Units::FINER * links[0]);
        let rise = match to {
            Some(to) => {
                self.worth(cells.cell(to), 1, part, Units::FINER * links[1]) - cells.worth(to)
            }
            None => self.worth(part, 0, part, 0),
        };
        let payoff = payoff.plus(stay, rise, magnitude(cells, from, to));
        match self.totals_without(sums, part, (from, links[0])) {
            Some(rest) => self.plus_global(payoff, sums, &rest, part, (to, links[1])),
            None => payoff,
        }
    }

    /// A player's move, with its affinities in one of the terms.
    #[inline]
    pub(super) fn in_term(&self, term: &Self, view: TermView, player: u32, step: Switch) -> Switch {
        if self.shares_links(term) {
            return step;
        }
        let affinity = |label: u32| match term.sparse() {
            Some((entries, terms)) => {
                view.1.keys.get(label as usize).map_or(0, |keys| {
                    correction(entries.of(player), keys, label == step.from, &terms)
                })
            }
            None => {
                term.tables.links.row(player).affinity_to(|v| view.0.cells()[v as usize] == label)
            }
        };
        Switch { links: [affinity(step.from), step.to.map_or(0, affinity)], ..step }
    }

    /// What a move pays, with rounding error as zero.
    #[inline]
    pub(super) fn switch_payoff(&self, state: &SummedState, player: u32, step: Switch) -> f64 {
        self.exact_payoff(state, player, step).get()
    }

    /// What a player is paid over being alone.
    pub(super) fn paid(&self, state: &SummedState, player: u32, alone: Switch) -> f64 {
        0.0 - self.exact_payoff(state, player, alone).value
    }

    #[inline]
    fn exact_payoff(&self, state: &SummedState, player: u32, step: Switch) -> Payoff {
        let mut payoff =
            self.plus_switch(Payoff::default(), &state.first, self.tables.cell(player), step);
        for (term, sums) in self.later.iter().zip(&state.later) {
            let step = self.in_term(term, TermView(&state.labels, sums), player, step);
            payoff = term.plus_switch(payoff, sums, term.tables.cell(player), step);
        }
        payoff
    }

    /// The communities that one gains by merging into, best first, with the payoff for each member.
    /// It is priced from the sums and the links between the two, which is exact in a partition. With
    /// overlap it is an estimate, and a community that holds most of the members is tried in any case.
    pub(super) fn partners(
        &self,
        state: &SummedState,
        from: u32,
        members: &[u32],
        Turn { kernel, later_kernel, .. }: &mut Turn,
    ) -> Vec<(u32, f64)> {
        self.tally_community(state, members, &mut kernel.tally);
        let mut payoffs = vec![Payoff::default(); kernel.tally.sums().len()];
        for (term, TermView(_, sums)) in self.terms().zip(state.views()) {
            let sparse = term.sparse();
            if sparse.is_none() && !self.shares_links(term) {
                term.tally_community(state, members, &mut later_kernel.tally);
            }
            for ((into, links), payoff) in kernel.tally.sums().zip(&mut payoffs) {
                let links = match &sparse {
                    Some((_, terms)) => {
                        let mut both = [from, into].map(|label| &sums.keys[label as usize]);
                        both.sort_by_key(|keys| keys.len());
                        let fewer = both[0].iter().map(|(&key, &entry)| (key, entry));
                        correction(fewer, both[1], false, terms)
                    }
                    None if self.shares_links(term) => links,
                    None => later_kernel.tally.get(into),
                };
                let step = Switch { from, to: Some(into), links: [0, links] };
                *payoff = term.plus_switch(*payoff, sums, sums.cells().cell(from), step);
            }
        }
        let size = members.len() as f64;
        let offers =
            kernel.tally.sums().zip(payoffs).map(|(sum, payoff)| (sum.0, payoff.get() / size));
        let mut partners: Vec<_> = offers.filter(|offer| offer.1 > 0.0).collect();
        partners.sort_by(|a, b| b.1.total_cmp(&a.1));
        let held = members.iter().flat_map(|&member| state.labels.get(member));
        let mut shared: Vec<u32> = held.copied().filter(|&other| other != from).collect();
        shared.sort_unstable();
        let holders = shared.chunk_by(|a, b| a == b).filter(|run| 2 * run.len() > members.len());
        partners.extend(holders.map(|run| (run[0], f64::MIN_POSITIVE)));
        partners
    }

    /// Sums by label the links of a community's members that lie in no community yet.
    fn tally_community(&self, state: &SummedState, members: &[u32], tally: &mut Tally) {
        let (links, labels, mut outer) = (&self.tables.links, state.labels.reader(), Vec::new());
        for (place, &member) in members.iter().enumerate() {
            links.prefetch(&members[place + 1..], state.labels.cells());
            let own = labels(member);
            links.row(member).for_each(|other, affinity| match labels(other) {
                &[theirs] if !own.contains(&theirs) => outer.push((theirs, affinity)),
                theirs if theirs.len() > 1 && common(own, theirs).next().is_none() => {
                    outer.extend(theirs.iter().map(|&theirs| (theirs, affinity)));
                }
                _ => {}
            });
        }
        tally.reset(outer.len().min(state.labels.label_count() as usize));
        tally.add_all(&outer);
    }
}
