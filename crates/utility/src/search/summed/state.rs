//! The players' labels and the communities' sums: counted afresh, and kept up to date.

use nashnet_graph::Cover;
use rayon::prelude::*;

use super::community::Totals;
use super::entries::{self, Keys};
use super::level::SummedLevel;
use super::tables::add;
use super::term::{Cell, Shift, Term};
use super::units::{INNER, NODES, Units, common, share};
use super::view::{Cells, View};
use crate::Action;
use crate::kernel::Row;
use crate::labels::LabelSets;
use crate::profile::Memberships;

/// The players' labels, and the communities' sums for each term.
#[derive(Clone, Debug)]
pub struct SummedState {
    pub(super) labels: LabelSets,
    pub(super) terms: Vec<TermState>,
    /// What a gain that is called sees.
    pub(super) nodes: Option<Box<Memberships>>,
}

/// One term's sums. They include the next new label, which has no members.
#[derive(Clone, Debug)]
pub(super) struct TermState {
    cells: Vec<i64>,
    stride: usize,
    /// The totals over all communities, and their worth.
    pub(super) totals: Totals,
    pub(super) global: f64,
    /// Each label's entries, if the term is sparse.
    pub(super) keys: Vec<Keys>,
}

impl TermState {
    #[inline(always)]
    pub(super) fn cells(&self) -> Cells<'_> {
        Cells { all: &self.cells, stride: self.stride }
    }

    /// The magnitude that the rounding error in a change of the totals' worth follows.
    #[inline(always)]
    pub(super) fn global_size(&self) -> f64 {
        4.0 * self.global.abs()
    }

    /// The totals, without the rounding errors of the moves so far.
    fn fresh_totals(&self) -> Totals {
        let (mut totals, count) =
            (Totals::from_elem(0.0, self.totals.len()), self.totals.len() / 2);
        for label in (0..(self.cells.len() / self.stride) as u32).take_while(|_| count > 0) {
            totals
                .iter_mut()
                .zip(self.cells().totals(label, count))
                .for_each(|(sum, own)| *sum += own);
        }
        totals
    }
}

/// The labels with one term's sums.
#[derive(Clone, Copy)]
pub(super) struct TermView<'s>(pub(super) &'s LabelSets, pub(super) &'s TermState);

impl View for TermView<'_> {
    #[inline(always)]
    fn labels(&self) -> &LabelSets {
        self.0
    }

    #[inline(always)]
    fn cells(&self) -> Cells<'_> {
        self.1.cells()
    }
}

impl SummedState {
    /// The players who hold several labels.
    pub fn overlapping(&self) -> impl Iterator<Item = u32> {
        (0..self.labels.cells().len() as u32).filter(|&player| self.labels.get(player).len() > 1)
    }

    #[inline(always)]
    pub(super) fn views(&self) -> impl Iterator<Item = TermView<'_>> {
        self.terms.iter().map(|term| TermView(&self.labels, term))
    }
}

impl SummedLevel<'_> {
    /// The state in which the players hold these labels. One that the cover leaves out is alone.
    pub fn state_of_cover(&self, cover: &Cover) -> SummedState {
        self.state_of(LabelSets::new(self.tables.links.node_count(), Some(cover)))
    }

    pub(super) fn state_of(&self, labels: LabelSets) -> SummedState {
        let nodes = self.called.as_ref().map(|(graph, called)| {
            let spread = || {
                LabelSets::single(called.of_nodes(labels.cells()), labels.label_count() as usize)
            };
            Memberships::new(graph, if called.groups.is_some() { spread() } else { labels.clone() })
                .into()
        });
        let mut state = SummedState { labels, terms: Vec::new(), nodes };
        self.revalue(&mut state);
        state
    }

    /// Prices a state's communities again, after it was played for another objective on the same
    /// tables.
    pub fn revalue(&self, state: &mut SummedState) {
        state.terms.truncate(self.terms.len());
        let missing = &self.terms[state.terms.len()..];
        state.terms.extend(missing.iter().map(|term| term.sums_of(&state.labels)));
        for (term, sums) in self.terms.iter().zip(&mut state.terms) {
            let cells = sums.cells.par_chunks_mut(sums.stride).with_min_len(4096);
            cells.for_each(|cell| term.revalue(cell, &mut []));
            sums.totals = sums.fresh_totals();
            sums.global = term.global(&sums.totals);
        }
    }

    /// The summed terms' potential, but for what sets of labels add to it.
    pub(super) fn total(&self, state: &SummedState) -> f64 {
        let of_term = |(term, view): (&Term, TermView)| {
            let worths: f64 = (0..view.0.label_count()).map(|label| view.worth(label)).sum();
            worths + term.global(&view.1.fresh_totals())
        };
        self.terms.iter().zip(state.views()).map(of_term).sum()
    }

    /// Makes a move with these [changes](super::turn::Change::inner).
    #[inline]
    pub(super) fn apply(
        &self,
        state: &mut SummedState,
        player: u32,
        action: Action,
        inner: &[i64],
    ) {
        let SummedState { labels, terms, nodes } = state;
        let action = nodes.as_ref().map_or(action, |nodes| nodes.reusing_labels(action));
        let (held, taken) = (labels.get(player), labels.taken(action));
        for (term, sums) in self.terms.iter().zip(terms) {
            let own = term.inner(TermView(labels, sums), player, action, inner);
            let change = (action, own.as_deref().unwrap_or(inner));
            term.shifts((player, held), change, labels.label_count(), |one| term.shift(sums, one));
            sums.global = term.global(&sums.totals);
            if let Some((entries, terms)) = term.sparse() {
                sums.keys.resize_with(sums.cells.len() / sums.stride, Keys::default);
                for (label, sign) in
                    [action.leaves().zip(Some(-1)), taken.zip(Some(1))].into_iter().flatten()
                {
                    entries.shift(player, sign, &mut sums.keys[label as usize], &terms);
                }
            }
        }
        let only = taken.filter(|_| held.len() == 1 && action.leaves().is_some());
        match only {
            Some(to) => labels.put(player, to),
            None => labels.apply(player, action),
        }
        if let Some(((graph, called), nodes)) = self.called.as_ref().zip(nodes.as_mut()) {
            match only {
                Some(to) => nodes.shift(graph, called.members(&player), to),
                None => nodes.apply(graph, player, action),
            }
        }
    }
}

impl Term<'_> {
    #[inline]
    fn shift(&self, sums: &mut TermState, (label, sign, part, links): Shift) {
        let end = (label as usize + 1) * sums.stride;
        if end == sums.cells.len() {
            sums.cells.resize(end + sums.stride, 0);
        }
        let cell = &mut sums.cells[end - sums.stride..end];
        add(cell, sign, part);
        cell[INNER] += links;
        self.revalue(cell, &mut sums.totals);
    }

    /// Sets a community's worth and its part in the totals from its sums. Any `totals` follow.
    #[inline(always)]
    fn revalue(&self, cell: &mut [i64], totals: &mut [f64]) {
        let (cell, values) = cell.split_at_mut(self.tables.stride());
        values[2 * self.totals] = self.worth(cell, 0, cell, 0).to_bits() as i64;
        if self.totals > 0 {
            for (place, own) in self.totals_of(cell, 0, cell, 0).iter().enumerate() {
                let before = std::mem::replace(&mut values[place], own.to_bits() as i64);
                if let Some(total) = totals.get_mut(place) {
                    *total += own - f64::from_bits(before as u64);
                }
            }
        }
    }

    /// This term's sums, without their worths.
    fn sums_of(&self, labels: &LabelSets) -> TermState {
        let (stride, links) = (self.tables.stride() + 2 * self.totals + 1, &*self.tables.links);
        let (players, count) = (0..links.node_count() as u32, labels.label_count() as usize + 1);
        let (mut cells, mut shared, mut keys) = (vec![0; count * stride], Vec::new(), Vec::new());
        for player in players.clone() {
            match *labels.get(player) {
                [label] => add(&mut cells[label as usize * stride..], 1, self.tables.cell(player)),
                _ => shared.push(player),
            }
        }
        // A link between two players with one label counts at its higher end. A player that has no
        // such fellow has none of those.
        let (single, cell) = (labels.cells(), |label: u32| &cells[label as usize * stride..]);
        let inside = |(player, &label): (usize, &u32)| {
            let player = player as u32;
            if labels.get(player).len() > 1 || cell(label)[NODES] == self.tables.cell(player)[NODES]
            {
                return 0;
            }
            links.prefetch_in_order(player, single);
            links
                .row(player)
                .affinity_to(|other| (other < player) & (single[other as usize] == label))
        };
        let inside: Vec<i64> =
            single.par_iter().enumerate().with_min_len(4096).map(inside).collect();
        for (&label, inside) in single.iter().zip(inside).filter(|own| own.1 != 0) {
            cells[label as usize * stride + INNER] += Units::FINER * inside;
        }
        // Any other link counts at its end with several labels, or at the higher of two such.
        let brought = |&player: &u32| {
            let counted =
                |other| Some(labels.get(other)).filter(|l| l.len() == 1 || other < player);
            inner_affinities(links.row(player), labels.get(player), |v| {
                counted(v).unwrap_or_default()
            })
        };
        for players in shared.chunks(1 << 16) {
            let all: Vec<Cell> = players.par_iter().with_min_len(256).map(brought).collect();
            for (&player, inner) in players.iter().zip(all) {
                let own = labels.get(player);
                let mut part = self.part(self.tables.cell(player), own.len());
                for (&label, inner) in own.iter().zip(inner) {
                    part[INNER] = inner;
                    add(&mut cells[label as usize * stride..], 1, &part);
                }
            }
        }
        if let Some((entries, terms)) = self.sparse() {
            keys.resize_with(count, Keys::default);
            for player in players {
                labels
                    .get(player)
                    .iter()
                    .for_each(|&l| entries.count(player, &mut keys[l as usize]));
            }
            for (cell, keys) in cells.chunks_mut(stride).zip(&mut keys) {
                cell[INNER] = Units::FINER * entries::price(keys, &terms);
            }
        }
        TermState { cells, stride, totals: self.no_totals(), global: 0.0, keys }
    }
}

/// What a player's links add to the inner affinity of each label that it holds.
#[inline]
pub(super) fn inner_affinities<'l>(
    row: Row,
    held: &[u32],
    labels: impl Fn(u32) -> &'l [u32],
) -> Cell {
    let mut inner = Cell::from_elem(0, held.len());
    row.for_each(|other, affinity| match (held, labels(other)) {
        (&[own], &[theirs]) => inner[0] += Units::FINER * affinity * i64::from(own == theirs),
        (_, theirs) => {
            let each = share(affinity, common(held, theirs).count());
            common(held, theirs).for_each(|place| inner[place] += each);
        }
    });
    inner
}
