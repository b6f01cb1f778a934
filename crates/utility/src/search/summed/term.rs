//! One summed term in play: what its communities are worth, and how a move changes them.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::addends::Addend;
use super::candidates::Candidates;
use super::community::{Community, Totals};
use super::entries::{Entries, Terms, correction};
use super::state::{TermState, TermView};
use super::tables::{TermTables, add};
use super::turn::{Mover, Turn, with_turn};
use super::units::{NODES, SUMS, Units};
use super::view::Player;
use crate::objective::Overlap;
use crate::search::payoff::Payoff;
use crate::{Action, GameError};

/// A cell that is being worked on.
pub(super) type Cell = SmallVec<[i64; 8]>;

/// A change to one community: its label, the sign and the part that are added to its cell, and the
/// further inner affinity.
pub(super) type Shift<'c> = (u32, i64, &'c [i64], i64);

#[derive(Clone)]
pub(super) struct Term<'a> {
    pub(super) addend: Addend<'a>,
    pub(super) tables: Arc<TermTables<'a>>,
    pub(super) overlap: Overlap,
    /// The number of its totals.
    pub(super) totals: usize,
    /// Whether its inner affinity is that of the links that guide the search.
    pub(super) shares_links: bool,
    pub(super) failure: Arc<OnceLock<GameError>>,
}

impl Term<'_> {
    #[inline(always)]
    pub(super) fn no_totals(&self) -> Totals {
        Totals::from_elem(0.0, 2 * self.totals)
    }

    /// A sparse term's entries, and the function that gives their terms.
    #[inline]
    pub(super) fn sparse(&self) -> Option<(&Entries, impl Terms)> {
        let entries = self.tables.entries.as_ref()?;
        let fail = |error| _ = self.failure.set(error);
        Some((entries, entries.rates.terms(self.addend.sparse?, fail)))
    }

    /// What stands in a sparse term for a player's affinity to a label, given whether it holds that.
    #[inline]
    pub(super) fn sparse_links(
        &self,
        sums: &TermState,
        player: u32,
    ) -> Option<impl Fn(u32, bool) -> i64> {
        let ((entries, terms), keys) = (self.sparse()?, &sums.keys);
        Some(move |label, held| correction(entries.of(player), &keys[label as usize], held, &terms))
    }

    /// [`Addend::of`] within the bound on copies, or zero after recording that it is not finite.
    #[inline(always)]
    pub(super) fn worth(&self, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        let units = &self.tables.units;
        if !Units::is_shared(cell[NODES] + sign * part[NODES]) {
            let worth = self.addend.of(units, cell, sign, part, links);
            if worth.is_finite() {
                return worth;
            }
        }
        let Some(community) = Community::of(units, cell, sign, part, links) else { return 0.0 };
        let worth = community.worth(&self.addend, &units.graph);
        if worth.is_finite() { worth } else { self.fail(worth, community.inner, &community.sums) }
    }

    #[cold]
    fn fail(&self, worth: f64, inner: f64, sums: &[f64]) -> f64 {
        let or_totals = if self.totals > 0 { ", or of the totals with it," } else { "" };
        self.failure.get_or_init(|| {
            GameError::Conflict(format!(
                "the worth of a community with inner weight {inner} and the sums {sums:?}{or_totals} \
                 is {worth}; expected a finite number"
            ))
        });
        0.0
    }

    /// The worths of some candidates, with zero for any that is not finite, which is recorded.
    #[inline(always)]
    pub(super) fn price<'c>(&self, candidates: &'c mut Candidates) -> &'c [f64] {
        let units = &self.tables.units;
        if !candidates.price_with(&self.addend, units)
            && let Some((worth, cell)) = candidates.take_failure(units.sums.len())
        {
            let (inner, sums) = units.real(&cell);
            self.fail(worth, inner, &sums);
        }
        candidates.worths()
    }

    /// What `cell + sign · part`, with `links` more inner affinity, adds to the totals.
    #[inline]
    pub(super) fn totals_of(&self, cell: &[i64], sign: i64, part: &[i64], links: i64) -> Totals {
        let units = &self.tables.units;
        if Units::is_shared(cell[NODES] + sign * part[NODES])
            && let Some(community) = Community::of(units, cell, sign, part, links)
        {
            return community.totals(&self.addend, &units.graph);
        }
        let mut totals = self.no_totals();
        let (plain, as_one) = totals.split_at_mut(self.totals);
        self.addend.objective.count(units, cell, sign, part, links, plain);
        as_one.iter_mut().zip(plain).for_each(|(as_one, plain)| *as_one = *plain);
        totals
    }

    /// The worth of totals, or zero after recording that it is not finite.
    #[inline]
    pub(super) fn global(&self, totals: &[f64]) -> f64 {
        let worth = self.addend.global(&self.tables.units.graph, totals);
        if worth.is_finite() {
            return worth;
        }
        self.failure.get_or_init(|| {
            let totals = &totals[..self.totals];
            GameError::Conflict(format!(
                "the worth of the totals {totals:?} is {worth}; expected a finite number"
            ))
        });
        0.0
    }

    #[inline(always)]
    pub(super) fn player<'s>(&'s self, player: u32, held: &'s [u32]) -> Player<'s> {
        Player { row: self.tables.links.row(player), cell: self.tables.cell(player), held }
    }

    /// What a player with this many labels adds to each of them, apart from its links.
    #[inline]
    pub(super) fn part(&self, cell: &[i64], labels: usize) -> Cell {
        let mut cell = Cell::from_slice(cell);
        self.divide(&mut cell, labels);
        cell
    }

    /// Turns a player's cell into that part.
    #[inline(always)]
    pub(super) fn divide(&self, cell: &mut [i64], labels: usize) {
        if labels > 1 && self.overlap.bounds_copies() {
            cell[NODES] += Units::elsewhere(&self.tables.units.graph, labels);
        } else if labels > 1 {
            let sums = cell[SUMS..].iter_mut().enumerate();
            sums.filter(|sum| self.overlap.divides(sum.0)).for_each(|sum| *sum.1 /= labels as i64);
        }
    }

    /// Reads a node's links.
    pub(super) fn gather<'s>(
        &'s self,
        state: &'s TermView<'s>,
        node: u32,
        fees: [f64; 3],
        turn: &mut Turn,
    ) -> Mover<'s, TermView<'s>> {
        let mover = Mover { term: self, state, player: self.player(node, state.0.get(node)), fees };
        turn.gather(&mover);
        if let Some(links) = self.sparse_links(state.1, node) {
            turn.around.replace_links(links);
        }
        mover
    }

    /// What the node that was gathered adds to the potential before its loss, over being alone.
    pub(super) fn gain(&self, mover: &Mover<TermView>, turn: &Turn) -> f64 {
        let (Player { cell, held, .. }, &TermView(labels, sums)) = (mover.player, mover.state);
        let (part, mut trial) = (self.part(cell, held.len()), self.trial(sums, Payoff::default()));
        held.iter()
            .zip(&turn.around.inner)
            .for_each(|(&l, inner)| trial.shift((l, -1, &part, -inner)));
        trial.shift((labels.label_count(), 1, cell, 0));
        let dilution = turn.around.covered.value(&self.overlap, held.len());
        dilution * self.tables.units.inner - trial.payoff().value
    }

    /// A move's [changes in inner affinity](super::turn::Change::inner), unless the `known` ones hold.
    #[inline(always)]
    pub(super) fn inner(
        &self,
        view: TermView,
        player: u32,
        action: Action,
        known: &[i64],
    ) -> Option<SmallVec<[i64; 4]>> {
        (known.is_empty() || !self.shares_links).then(|| self.find_inner(view, player, action))
    }

    fn find_inner(&self, view: TermView, player: u32, action: Action) -> SmallVec<[i64; 4]> {
        let (held, row) = (view.0.get(player), self.tables.links.row(player));
        let (left, taken) = (action.leaves(), action.joins());
        if let Some(links) = self.sparse_links(view.1, player) {
            let lost = held.iter().map(|&l| if Some(l) == left { -links(l, true) } else { 0 });
            let all = lost.chain([taken.map_or(0, |to| links(to, false))]);
            all.map(|links| Units::FINER * links).collect()
        } else if !view.0.has_overlapped() {
            let links = |label| row.affinity_to(|v| Some(view.0.cells()[v as usize]) == label);
            SmallVec::from_slice(&[-Units::FINER * links(left), Units::FINER * links(taken)])
        } else {
            with_turn(|turn| {
                let mover = self.gather(&view, player, [0.0; 3], turn);
                turn.change(&mover, action).inner
            })
        }
    }

    /// Visits each community that a move changes. Going alone takes the label `new`.
    #[inline(always)]
    pub(super) fn shifts(
        &self,
        (player, held): (u32, &[u32]),
        (action, inner): (Action, &[i64]),
        new: u32,
        mut visit: impl FnMut(Shift),
    ) {
        let (cell, to) = (self.tables.cell(player), action.joins().unwrap_or(new));
        if let (&[from], Some(_)) = (held, action.leaves()) {
            visit((from, -1, cell, inner[0]));
            return visit((to, 1, cell, inner[1]));
        }
        let [old, new] = [held.len(), action.count_after(held.len())].map(|n| self.part(cell, n));
        let mut change = new.clone();
        add(&mut change, -1, &old);
        for (&label, &inner) in held.iter().zip(inner) {
            if Some(label) == action.leaves() {
                visit((label, -1, &old, inner));
            } else if inner != 0 || old != new {
                visit((label, 1, &change, inner));
            }
        }
        if !matches!(action, Action::Leave(_)) {
            visit((to, 1, &new, inner[held.len()]));
        }
    }

    /// Begins to price a move, which pays this much besides.
    #[inline(always)]
    pub(super) fn trial<'s>(&'s self, sums: &'s TermState, payoff: Payoff) -> Trial<'s> {
        let totals = (self.totals > 0).then(|| Totals::from_slice(&sums.totals));
        Trial { term: self, sums, payoff, totals }
    }
}

/// Changes to different communities that are priced, and not made.
pub(super) struct Trial<'s> {
    term: &'s Term<'s>,
    sums: &'s TermState,
    payoff: Payoff,
    totals: Option<Totals>,
}

impl Trial<'_> {
    #[inline(always)]
    pub(super) fn shift(&mut self, shift @ (label, sign, part, links): Shift) {
        let cells = self.sums.cells();
        let after = self.term.worth(cells.cell(label), sign, part, links);
        self.payoff = self.payoff.plus(after - cells.worth(label), cells.worth(label).abs());
        self.shift_totals(shift);
    }

    /// Leaves out the community's own worth.
    #[inline(always)]
    pub(super) fn shift_totals(&mut self, (label, sign, part, links): Shift) {
        let (Some(totals), cells) = (&mut self.totals, self.sums.cells()) else { return };
        let after = self.term.totals_of(cells.cell(label), sign, part, links);
        let changes = after.iter().zip(cells.totals(label, self.term.totals));
        totals.iter_mut().zip(changes).for_each(|(total, (new, old))| *total += new - old);
    }

    #[inline(always)]
    pub(super) fn payoff(self) -> Payoff {
        let Some(totals) = &self.totals else { return self.payoff };
        self.payoff.plus(self.term.global(totals) - self.sums.global, self.sums.global_size())
    }
}
