//! Prices all moves of a node that may hold several labels, from one pass over its links.

use smallvec::SmallVec;

use super::around::{Around, Near, Shifts};
use super::candidates::{Candidates, write};
use super::state::SummedLevel;
use super::switches::Payoff;
use super::tables::add;
use super::units::{INNER, NODES, SUMS, Units};
use super::view::{Player, View};
use crate::Action;
use crate::game::significant;
use crate::kernel::Kernel;
use crate::loss::CountLoss;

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
    /// the one that it takes.
    pub(super) inner: SmallVec<[i64; 4]>,
    /// The part of the payoff that comes from dilution and the loss.
    pub(super) terms: f64,
}

/// One thread's memory for a turn.
#[derive(Debug, Default)]
pub struct Turn {
    pub(super) kernel: Kernel,
    /// For a later term's links, and for each move's payoff over the terms so far.
    pub(super) later_kernel: Kernel,
    pub(super) payoffs: Vec<Payoff>,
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

/// What a node adds to the potential before its loss, and what it would be worth alone.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) now: f64,
    pub(super) alone: f64,
}

/// A node in its game.
pub(super) struct Mover<'a, V> {
    pub(super) level: &'a SummedLevel<'a>,
    pub(super) loss: &'a CountLoss<'a>,
    /// Whether the loss is paid here. In a sum, that is in the first term only.
    pub(super) pays: bool,
    pub(super) state: &'a V,
    pub(super) player: Player<'a>,
}

impl<V> Mover<'_, V> {
    /// What it costs to hold `count` labels in place of the node's.
    fn fee(&self, count: usize) -> f64 {
        let held = self.player.held.len();
        if count == held || !self.pays { 0.0 } else { self.loss.of(count) - self.loss.of(held) }
    }
}

impl Turn {
    /// Reads the node's links.
    pub(super) fn gather(&mut self, Mover { level, state, player, .. }: &Mover<impl View>) {
        self.around.gather(*state, *player, &level.overlap);
        self.shifts.inner.resize(player.held.len(), 0);
    }

    /// Takes the node that was gathered out of its communities. If it has one label, its switches are
    /// priced in the same go.
    pub(super) fn standing(&mut self, mover: &Mover<impl View>) -> Standing {
        let (&Mover { level, state, player, .. }, stride) = (mover, mover.player.cell.len());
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
        if player.held.len() == 1
            && level.overlap.bounds_copies()
            && state.labels().has_overlapped()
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
        let worths = level.price(candidates);
        let own = player.held.iter().zip(&worths[1..]).zip(rest.chunks(stride));
        added.clear();
        added.extend(own.map(|((&label, &without), rest)| {
            state.worth(label) - if rest[NODES] > 0 { without } else { 0.0 }
        }));
        let terms = around.covered.value(&level.overlap, player.held.len());
        let now = added.iter().sum::<f64>() + terms * level.tables.units.inner;
        Standing { now, alone: worths[0] }
    }

    /// The number of the node's links that lie inside a community, if all were of mean affinity.
    pub(super) fn covered_links(&self, Player { row, .. }: Player) -> f64 {
        let total = row.affinity_to(|_| true).max(1) as f64;
        self.around.covered.affinity as f64 / total * row.neighbors().len() as f64
    }

    /// Offers each move with its payoff: going alone, switches, leaves and joins.
    pub(super) fn offer(
        &mut self,
        mover: &Mover<impl View>,
        Standing { now, alone }: Standing,
        mut offer: impl FnMut(Action, f64),
    ) {
        let &Mover { level, loss, state, player: Player { held, .. }, .. } = mover;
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
                let payoff = (worth - before) - dilution * level.tables.units.inner - now;
                offer(Action::Switch { from: held[0], to: near.label }, payoff, before.abs());
            }
        }
        self.candidates.clear();
        if count > 1 && !level.overlap.single_switches {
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
        let has_room = count < level.tables.units.graph.node_count;
        let is_open = |near: &Near| near.count >= level.overlap.least_neighbors;
        let may_join = has_room && self.around.near[count..].iter().any(is_open);
        if may_join && loss.of(count + 1) < f64::INFINITY {
            self.divide(mover, count + 1);
            for taken in targets {
                let near = self.around.near[taken];
                if is_open(&near) {
                    self.propose(mover, Action::Join(near.label), [None, Some(taken)], offer);
                }
            }
        }
        if !self.offers.is_empty() {
            self.price(level, offer);
        }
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

    fn divide(&mut self, Mover { level, player, .. }: &Mover<impl View>, count: usize) {
        self.part.resize(player.cell.len(), 0);
        self.part.iter_mut().zip(player.cell).for_each(|(part, &whole)| *part = whole);
        level.divide(&mut self.part, count);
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
        let (overlap, unit) = (&mover.level.overlap, mover.level.tables.units.inner);
        self.shifts.touched.clear();
        let (covered, inner) = self.around.after(places, overlap, &mut self.shifts);
        let before = self.around.covered.value(overlap, mover.player.held.len());
        ((covered.value(overlap, count) - before) * unit - mover.fee(count), inner)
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
        let &Mover { level, state, player: Player { held, .. }, .. } = mover;
        let count = action.count_after(held.len());
        let (terms, inner) = self.terms(mover, places, count);
        let Self { candidates, around, shifts, rest, part, replaced, .. } = self;
        let divides =
            count != held.len() && (level.overlap.divided != 0 || level.overlap.bounds_copies());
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
            self.price(level, offer);
        }
    }

    /// Offers the moves that wait, each with its payoff and the size of the worths that it changes.
    fn price(&mut self, level: &SummedLevel, offer: &mut impl FnMut(Action, f64, f64)) {
        let (worths, mut start) = (level.price(&mut self.candidates), 0);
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
