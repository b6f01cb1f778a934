//! Prices all moves of a node that may hold several labels, from one pass over its links.

use smallvec::SmallVec;

use super::around::{Around, Near, Shifts};
use super::candidates::{Candidates, write};
use super::switches::Switch;
use super::tables::add;
use super::term::Term;
use super::units::{INNER, NODES, SUMS, Units};
use super::view::{Player, View};
use crate::Action;
use crate::game::significant;
use crate::kernel::Kernel;
use crate::search::called::Calls;
use crate::search::payoff::Payoff;

/// Moves are priced as soon as they have this many candidates, which then stay in the first cache.
const AT_ONCE: usize = 256;

/// A move whose candidates wait to be priced.
#[derive(Clone, Copy, Debug)]
struct Offer {
    action: Action,
    /// The part of its payoff that is known already.
    known: f64,
    /// Where its candidates end.
    end: usize,
}

/// A move, with all that follows from the neighbours' labels.
#[derive(Clone, Debug)]
pub struct Change {
    pub(super) action: Action,
    /// The change in the inner affinity of each community that the node holds, and then in that of
    /// the one that it takes. If it is empty, it is found when the move is made.
    pub(super) inner: SmallVec<[i64; 4]>,
    /// The part of the payoff that comes from dilution and the loss.
    pub(super) terms: f64,
}

impl From<Switch> for Change {
    #[inline(always)]
    fn from(Switch { from, to, links }: Switch) -> Self {
        let inner = [-Units::FINER * links[0], Units::FINER * links[1], 0, 0];
        Self {
            action: Action::toward(from, to),
            inner: SmallVec::from_buf_and_len(inner, 2),
            terms: 0.0,
        }
    }
}

impl From<Action> for Change {
    fn from(action: Action) -> Self {
        Self { action, inner: SmallVec::new(), terms: 0.0 }
    }
}

/// Lends a thread's memory to work outside a turn.
pub(super) fn with_turn<T>(work: impl FnOnce(&mut Turn) -> T) -> T {
    thread_local!(static TURN: std::cell::Cell<Option<Box<Turn>>> = Default::default());
    let mut turn = TURN.take().unwrap_or_default();
    let result = work(&mut turn);
    TURN.set(Some(turn));
    result
}

/// One thread's memory for a turn.
#[derive(Debug, Default)]
pub struct Turn {
    pub(super) kernel: Kernel,
    /// A player's affinity to its one label, which the kernel's tally leaves out.
    pub(super) inside: i64,
    /// For the links of a term that has its own.
    pub(super) term_kernel: Kernel,
    /// Each move, with its payoff over the terms so far.
    pub(crate) moves: Vec<(Action, Payoff)>,
    pub(crate) calls: Calls,
    pub(super) candidates: Candidates,
    pub(super) around: Around,
    shifts: Shifts,
    /// The cells of the node's communities without it, and what it adds to the worth of each.
    rest: Vec<i64>,
    added: Vec<f64>,
    /// What the node brings to each community, if it holds as many as the move at hand leaves it.
    part: Vec<i64>,
    offers: Vec<Offer>,
    /// The worth that each candidate would replace.
    replaced: Vec<f64>,
}

/// A node in one term.
pub(super) struct Mover<'a, V> {
    pub(super) term: &'a Term<'a>,
    pub(super) state: &'a V,
    pub(super) player: Player<'a>,
    /// What it costs to hold one label fewer, as many, and one more.
    pub(super) fees: [f64; 3],
}

impl Turn {
    /// Reads the node's links.
    pub(super) fn gather(&mut self, Mover { term, state, player, .. }: &Mover<impl View>) {
        self.around.gather(*state, *player, &term.overlap);
        self.shifts.inner.resize(player.held.len(), 0);
    }

    /// Takes the node that was gathered out of its communities. If it has one label, its switches are
    /// priced in the same go. Returns what it adds to the potential before its loss, and its worth alone.
    fn standing(&mut self, mover: &Mover<impl View>) -> (f64, f64) {
        let (&Mover { term, state, player, .. }, stride) = (mover, mover.player.cell.len());
        self.divide(mover, player.held.len());
        let Self { candidates, around, rest, added, part, .. } = self;
        candidates.clear();
        candidates.push(player.cell, 0, player.cell, 0);
        rest.resize(player.held.len() * stride, 0);
        for ((rest, &label), inner) in rest.chunks_mut(stride).zip(player.held).zip(&around.inner) {
            rest.fill(0);
            add(rest, 1, state.cell(label));
            add(rest, -1, part);
            rest[INNER] -= inner;
            candidates.push(if rest[NODES] > 0 { rest } else { player.cell }, 0, part, 0);
        }
        if player.held.len() == 1 && term.overlap.bounds_copies() && state.labels().has_overlapped()
        {
            for near in &around.near[1..] {
                candidates.push(state.cell(near.label), 1, part, Units::FINER * near.affinity);
            }
        } else if player.held.len() == 1 {
            let rows = candidates.extend(around.near.len() - 1, stride - SUMS);
            for (numbers, near) in rows.chunks_exact_mut(stride - SUMS + 1).zip(&around.near[1..]) {
                write(numbers, state.cell(near.label), 1, part, Units::FINER * near.affinity);
            }
        }
        let worths = term.price(candidates);
        let own = player.held.iter().zip(&worths[1..]).zip(rest.chunks(stride));
        added.clear();
        added.extend(own.map(|((&label, &without), rest)| {
            state.worth(label) - if rest[NODES] > 0 { without } else { 0.0 }
        }));
        let terms = around.covered.value(&term.overlap, player.held.len());
        let now = added.iter().sum::<f64>() + terms * term.tables.units.inner;
        (now, worths[0])
    }

    /// About what a neighbour's move is worth to the node that was gathered, if it has this gain.
    pub(super) fn link_worth(&self, Player { row, .. }: Player, gain: f64) -> f64 {
        // The number of its links that lie inside a community, if all were of mean affinity.
        let total = row.affinity_to(|_| true).max(1) as f64;
        let covered = self.around.covered.affinity as f64 / total * row.neighbors().len() as f64;
        // A neighbour that takes or drops one of several labels changes only a part of its link.
        gain / covered.max(1.0) / 4.0
    }

    /// Offers each move with its payoff: going alone, switches, leaves and joins. Returns what the
    /// node gains where it is. Totals are left out.
    pub(super) fn offer(
        &mut self,
        mover: &Mover<impl View>,
        mut offer: impl FnMut(Action, f64),
    ) -> f64 {
        let (now, alone) = self.standing(mover);
        let &Mover { term, state, player: Player { held, .. }, .. } = mover;
        let (count, targets) = (held.len(), held.len()..self.around.near.len());
        // Large communities have large worths, so only a few of their last digits count as error.
        let size = 2.0 * now.abs() + 1e-4 * held.iter().map(|&l| state.worth(l).abs()).sum::<f64>();
        let offer = &mut |action, payoff: f64, replaced: f64| {
            offer(action, significant(payoff, size + payoff.abs() + 1e-4 * replaced));
        };
        if count == 1 && self.rest[NODES] > 0 {
            offer(Action::Alone(held[0]), alone - now, 0.0);
        }
        if count == 1 {
            for (near, worth) in self.around.near[1..].iter().zip(&self.candidates.worths()[2..]) {
                let (before, dilution) = (state.worth(near.label), near.dilution);
                let payoff = (worth - before) - dilution * term.tables.units.inner - now;
                offer(Action::Switch { from: held[0], to: near.label }, payoff, before.abs());
            }
        }
        self.candidates.clear();
        if count > 1 && !term.overlap.single_switches {
            for (left, &from) in held.iter().enumerate() {
                for taken in targets.clone() {
                    let action = Action::Switch { from, to: self.around.near[taken].label };
                    self.propose(mover, action, [Some(left), Some(taken)], offer);
                }
            }
        }
        if count > 1 {
            self.divide(mover, count - 1);
            for (left, &from) in held.iter().enumerate() {
                self.propose(mover, Action::Leave(from), [Some(left), None], offer);
            }
        }
        // The bound of `LabelSets::has_room`.
        let has_room = count < term.tables.units.graph.node_count;
        let is_open = |near: &Near| near.count >= term.overlap.least_neighbors;
        let may_join = has_room && self.around.near[count..].iter().any(is_open);
        if may_join && mover.fees[2] < f64::INFINITY {
            self.divide(mover, count + 1);
            for taken in targets {
                let near = self.around.near[taken];
                if is_open(&near) {
                    self.propose(mover, Action::Join(near.label), [None, Some(taken)], offer);
                }
            }
        }
        if !self.offers.is_empty() {
            self.price(term, offer);
        }
        now - alone
    }

    /// Any action of the node that was gathered, as a move.
    pub(super) fn change(&mut self, mover: &Mover<impl View>, action: Action) -> Change {
        let place = |label: Option<u32>| self.around.place(label?);
        let (left, count) = (place(action.leaves()), action.count_after(mover.player.held.len()));
        let (terms, taken) = self.terms(mover, [left, place(action.joins())], count);
        let mut inner: SmallVec<_> = self.shifts.inner.iter_mut().map(std::mem::take).collect();
        left.into_iter().for_each(|left| inner[left] = -self.around.inner[left]);
        inner.push(taken);
        Change { action, inner, terms }
    }

    fn divide(&mut self, Mover { term, player, .. }: &Mover<impl View>, count: usize) {
        self.part.resize(player.cell.len(), 0);
        self.part.iter_mut().zip(player.cell).for_each(|(part, &whole)| *part = whole);
        term.divide(&mut self.part, count);
    }

    /// What dilution and the loss pay for a move that leaves the node `count` labels, and the inner
    /// affinity that it brings to the community that it takes. Also sets the shifts.
    #[inline(always)]
    fn terms(
        &mut self,
        mover: &Mover<impl View>,
        places: [Option<usize>; 2],
        count: usize,
    ) -> (f64, i64) {
        let (overlap, unit) = (&mover.term.overlap, mover.term.tables.units.inner);
        self.shifts.touched.clear();
        let (covered, inner) = self.around.after(places, overlap, &mut self.shifts);
        let before = self.around.covered.value(overlap, mover.player.held.len());
        (
            (covered.value(overlap, count) - before) * unit
                - mover.fees[count + 1 - mover.player.held.len()],
            inner,
        )
    }

    /// Lists the candidates of the move that leaves the label at one place and takes that at another.
    #[inline(always)]
    fn propose(
        &mut self,
        mover: &Mover<impl View>,
        action: Action,
        places @ [left, _]: [Option<usize>; 2],
        offer: &mut impl FnMut(Action, f64, f64),
    ) {
        let &Mover { term, state, player: Player { held, .. }, .. } = mover;
        let count = action.count_after(held.len());
        let (terms, inner) = self.terms(mover, places, count);
        let Self { candidates, around, shifts, rest, part, replaced, .. } = self;
        let divides =
            count != held.len() && (term.overlap.divided != 0 || term.overlap.bounds_copies());
        let mut keep = |place: usize| {
            let shift = std::mem::take(&mut shifts.inner[place]);
            if Some(place) != left && (divides || shift != 0) {
                candidates.push(&rest[place * part.len()..], 1, part, around.inner[place] + shift);
                replaced.push(state.worth(held[place]));
            }
        };
        if divides {
            (0..held.len()).for_each(keep);
        } else {
            shifts.touched.iter().for_each(|&place| keep(place));
        }
        if let Some(to) = action.joins() {
            candidates.push(state.cell(to), 1, part, inner);
            replaced.push(state.worth(to));
        }
        let known = terms - left.map_or(0.0, |left| self.added[left]);
        self.offers.push(Offer { action, known, end: candidates.len() });
        if candidates.len() >= AT_ONCE {
            self.price(term, offer);
        }
    }

    /// Offers the moves that wait, each with its payoff and the size of the worths that it changes.
    fn price(&mut self, term: &Term, offer: &mut impl FnMut(Action, f64, f64)) {
        let (worths, mut start) = (term.price(&mut self.candidates), 0);
        for Offer { action, known, end } in self.offers.drain(..) {
            let (mut payoff, mut size) = (known, 0.0);
            for (worth, replaced) in worths[start..end].iter().zip(&self.replaced[start..end]) {
                (payoff, size) = (payoff + (worth - replaced), size + replaced.abs());
            }
            offer(action, payoff, size);
            start = end;
        }
        self.candidates.clear();
        self.replaced.clear();
    }
}
