use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::community::{Community, Totals, global, no_totals};
use super::dyn_objective::DynObjective;
use super::entries::{Entries, Keys, Terms};
use super::tables::{SumTables, add};
use super::units::{INNER, NODES, SUMS, Units};
use super::view::{Cells, Player, View};
use crate::GameError;
use crate::kernel::Tally;
use crate::labels::LabelSets;
use crate::objective::Overlap;

/// A cell that is being worked on.
pub(super) type Cell = SmallVec<[i64; 8]>;

/// A cell, the sign and the part that are added to it, and further inner affinity.
pub(super) type Shift<'c> = (&'c [i64], i64, &'c [i64], i64);

/// An objective with its tables.
#[derive(Clone)]
pub struct SummedLevel<'a> {
    pub(super) tables: Arc<SumTables<'a>>,
    pub(super) objective: &'a dyn DynObjective,
    pub(super) overlap: Overlap,
    /// Shared with the levels above, so that a failure on any is seen on the first.
    pub(super) failure: Arc<OnceLock<GameError>>,
    /// A level for each later term of a sum.
    pub(super) later: Vec<SummedLevel<'a>>,
    /// [`DynObjective::is_plain`].
    pub(super) plain: bool,
}

/// The players' labels, and the communities' sums for each term.
#[derive(Clone, Debug)]
pub struct SummedState {
    pub(super) labels: LabelSets,
    pub(super) first: TermState,
    pub(super) later: Vec<TermState>,
}

/// One term's sums.
#[derive(Clone, Debug)]
pub(super) struct TermState {
    /// Each label's cell and worth.
    pub(super) cells: Vec<i64>,
    pub(super) stride: usize,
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

    /// Every label is below this.
    pub(crate) fn label_count(&self) -> u32 {
        self.labels.label_count()
    }

    /// The first term's view.
    #[inline(always)]
    pub(super) fn view(&self) -> TermView<'_> {
        TermView(&self.labels, &self.first)
    }

    pub(super) fn views(&self) -> impl Iterator<Item = TermView<'_>> {
        std::iter::once(&self.first).chain(&self.later).map(|term| TermView(&self.labels, term))
    }

    /// The labels, and each term's sums to change.
    #[inline]
    pub(super) fn edit(&mut self) -> (&LabelSets, impl Iterator<Item = &mut TermState>) {
        (&self.labels, std::iter::once(&mut self.first).chain(&mut self.later))
    }
}

impl<'a> SummedLevel<'a> {
    /// The objective must give the affinities, numbers, entries and keys' terms that the tables were
    /// made from. Of a sum it may leave out the last terms.
    pub fn new(tables: Arc<SumTables<'a>>, objective: &'a dyn DynObjective) -> Self {
        Self::reporting_to(&Arc::default(), tables, objective)
    }

    pub(super) fn reporting_to(
        failure: &Arc<OnceLock<GameError>>,
        tables: Arc<SumTables<'a>>,
        objective: &'a dyn DynObjective,
    ) -> Self {
        assert!(objective.later().len() <= tables.later.len(), "tables for every term");
        let overlap = objective.overlap_rule();
        let Overlap { least_neighbors, single_switches, .. } = overlap;
        let level = |(term, tables): (&'a _, &Arc<SumTables<'a>>)| {
            let level = Self::reporting_to(failure, tables.clone(), term as &super::terms::Term);
            // Every term must offer the same moves.
            Self { overlap: Overlap { least_neighbors, single_switches, ..level.overlap }, ..level }
        };
        let later = objective.later().iter().zip(&tables.later).map(level).collect();
        let (failure, plain) = (failure.clone(), objective.is_plain());
        Self { tables, objective, overlap, failure, later, plain }
    }

    /// This level, as that of the first term, and those of the later ones.
    #[inline]
    pub(super) fn terms(&self) -> impl Iterator<Item = &Self> + Clone {
        std::iter::once(self).chain(&self.later)
    }

    /// Whether no term has totals, through which any move changes everyone's payoffs.
    pub(super) fn is_local(&self) -> bool {
        self.terms().all(|term| term.objective.totals_width() == 0)
    }

    /// A sparse term's entries, and the function that gives their terms.
    #[inline]
    pub(super) fn sparse(&self) -> Option<(&Entries, impl Terms)> {
        let entries = self.tables.entries.as_ref()?;
        let fail = |error| _ = self.failure.set(error);
        Some((entries, entries.rates.terms(self.objective.sparse()?, fail)))
    }

    /// The potential, but for what sets of labels add to it.
    pub(super) fn total(&self, state: &SummedState) -> f64 {
        let of_term = |(term, view): (&Self, TermView)| {
            let worths: f64 = (0..view.0.label_count()).map(|label| view.worth(label)).sum();
            worths + term.global(&term.totals_of(view.1))
        };
        self.terms().zip(state.views()).map(of_term).sum()
    }

    /// The totals, counted afresh.
    fn totals_of(&self, state: &TermState) -> Totals {
        let mut totals = no_totals(self.objective);
        if !totals.is_empty() {
            for cell in state.cells.chunks(state.stride) {
                self.count(&mut totals, 1.0, (cell, 0, cell, 0));
            }
        }
        totals
    }

    /// Adds `cell + sign · part`, with `links` more inner affinity, to totals or takes it out.
    #[inline]
    fn count(&self, totals: &mut [f64], weight: f64, (cell, sign, part, links): Shift) {
        let units = &self.tables.units;
        if let Some(community) = Community::of(units, cell, sign, part, links) {
            community.count(self.objective, &units.graph, weight, totals);
        }
    }

    /// Changes totals as a cell changes. With a sign of zero, the cell is a new one.
    #[inline]
    pub(super) fn recount(&self, totals: &mut [f64], shift @ (cell, sign, ..): Shift) {
        if sign != 0 {
            self.count(totals, -1.0, (cell, 0, cell, 0));
        }
        self.count(totals, 1.0, shift);
    }

    /// The worth of totals, or zero after recording that it is not finite.
    #[inline]
    pub(super) fn global(&self, totals: &[f64]) -> f64 {
        let worth = global(self.objective, &self.tables.units.graph, totals);
        if worth.is_finite() {
            return worth;
        }
        self.failure.get_or_init(|| {
            let totals = &totals[..totals.len() / 2];
            GameError::Conflict(format!(
                "the worth of the totals {totals:?} is {worth}; expected a finite number"
            ))
        });
        0.0
    }

    /// The tables.
    pub fn sum_tables(&self) -> &Arc<SumTables<'a>> {
        &self.tables
    }

    /// Each community's label, and the first term's inner affinity and sums.
    pub fn communities<'s>(
        &'s self,
        state: &'s SummedState,
    ) -> impl Iterator<Item = (u32, f64, SmallVec<[f64; 8]>)> + Clone {
        let cells = state.first.cells();
        let labels = (0..state.labels.label_count()).filter(move |&l| cells.cell(l)[NODES] > 0);
        labels.map(move |label| {
            let (inner, sums) = self.tables.units.real(cells.cell(label));
            (label, inner, sums)
        })
    }

    /// The nodes of a partition that have enough neighbours in another community to join it too.
    pub fn on_borders(&self, state: &SummedState) -> Vec<u32> {
        const RUN: u32 = 4096;
        let (links, labels) = (&self.tables.links, state.labels.cells());
        let nodes = labels.len() as u32;
        let run = |(tally, met): &mut (Tally, Vec<(u32, i64)>), run: u32| {
            let is_on_border = |&node: &u32| {
                links.prefetch_in_order(node, labels);
                let (neighbors, own, mut len) = (links.neighbors(node), labels[node as usize], 0);
                met.resize(met.len().max(neighbors.len()), (0, 1));
                for &other in neighbors {
                    met[len].0 = labels[other as usize];
                    len += usize::from(labels[other as usize] != own);
                }
                tally.reset(len);
                tally.add_all(&met[..len]);
                tally.sums().any(|sum| sum.1 >= self.overlap.least_neighbors.into())
            };
            (run * RUN..nodes.min((run * RUN).saturating_add(RUN))).filter(is_on_border).collect()
        };
        let runs = (0..nodes.div_ceil(RUN)).into_par_iter().map_init(Default::default, run);
        runs.collect::<Vec<Vec<u32>>>().concat()
    }

    /// Prices a state's communities again, after it was played for another objective on the same
    /// tables.
    pub fn revalue(&self, state: &mut SummedState) {
        state.later.truncate(self.later.len());
        for term in &self.later[state.later.len()..] {
            state.later.push(term.sums_of(&state.labels));
        }
        self.terms().zip(state.edit().1).for_each(|(term, state)| term.revalue_term(state));
    }

    fn revalue_term(&self, state: &mut TermState) {
        state.totals = self.totals_of(state);
        state.global = self.global(&state.totals);
        state.cells.par_chunks_mut(state.stride).with_min_len(4096).for_each(|cell| {
            cell[cell.len() - 1] = self.worth(cell, 0, cell, 0).to_bits() as i64;
        });
    }

    /// [`DynObjective::of`] within the bound on copies, or zero after recording that it is not finite.
    #[inline(always)]
    pub fn worth(&self, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        let units = &self.tables.units;
        let worth = if Units::is_shared(cell[NODES] + sign * part[NODES]) {
            let community = Community::of(units, cell, sign, part, links);
            community.map_or(0.0, |community| community.worth(self.objective, &units.graph))
        } else {
            self.objective.of(units, cell, sign, part, links)
        };
        if worth.is_finite() { worth } else { self.fail(worth, cell, sign, part, links) }
    }

    #[cold]
    fn fail(&self, worth: f64, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        let mut cell = Cell::from_slice(cell);
        add(&mut cell, sign, part);
        cell[INNER] += links;
        self.record(worth, &cell);
        0.0
    }

    fn record(&self, worth: f64, cell: &[i64]) {
        let (inner, sums) = self.tables.units.real(cell);
        self.failure.get_or_init(|| {
            GameError::Conflict(format!(
                "the worth of a community with inner weight {inner} and the sums {sums:?} is \
                 {worth}; expected a finite number"
            ))
        });
    }

    /// The worths of some candidates, with zero for any that is not finite, which is recorded.
    #[inline(always)]
    pub(super) fn price<'c>(&self, candidates: &'c mut Candidates) -> &'c [f64] {
        let units = &self.tables.units;
        if !candidates.price_with(self.objective, units)
            && let Some((worth, cell)) = candidates.take_failure(units.sums.len())
        {
            self.record(worth, &cell);
        }
        candidates.worths()
    }

    /// Fails if any worth was not finite.
    pub fn status(&self) -> Result<(), GameError> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    #[inline(always)]
    pub(super) fn player<'s>(&'s self, player: u32, held: &'s [u32]) -> Player<'s> {
        Player { row: self.tables.links.row(player), cell: self.tables.cell(player), held }
    }

    /// What a player adds to the cell of each label that it holds, with its links to the neighbours
    /// that `labels` gives a label in common.
    #[inline]
    pub fn parts<'l>(
        &self,
        Player { row, cell, held }: Player,
        labels: impl Fn(u32) -> &'l [u32],
        mut visit: impl FnMut(u32, &[i64]),
    ) {
        let (mut part, mut inner) = (self.part(cell, held.len()), Cell::from_elem(0, held.len()));
        row.for_each(|other, affinity| match (held, labels(other)) {
            (&[own], &[theirs]) => inner[0] += Units::FINER * affinity * i64::from(own == theirs),
            (_, theirs) => {
                let each = share(affinity, common(held, theirs).count());
                common(held, theirs).for_each(|place| inner[place] += each);
            }
        });
        for (&label, inner) in held.iter().zip(inner) {
            part[INNER] = cell[INNER] + inner;
            visit(label, &part);
        }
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

    /// Adds `sign · part` and `links` to a label's cell, which is made if it is the next new one.
    #[inline]
    pub(super) fn shift(
        &self,
        state: &mut TermState,
        label: u32,
        sign: i64,
        part: &[i64],
        links: i64,
    ) {
        let start = label as usize * state.stride;
        if start == state.cells.len() {
            state.cells.resize(start + state.stride, 0);
        }
        let (worth, cell) =
            state.cells[start..start + state.stride].split_last_mut().expect("a cell");
        *worth = self.worth(cell, sign, part, links).to_bits() as i64;
        if !state.totals.is_empty() {
            self.recount(&mut state.totals, (cell, sign, part, links));
        }
        add(cell, sign, part);
        cell[INNER] += links;
    }

    /// Ends a player's move out of one label and into another, after their cells have been shifted.
    #[inline]
    pub(super) fn finish(&self, state: &mut TermState, player: u32, [from, to]: [Option<u32>; 2]) {
        state.global = self.global(&state.totals);
        if let Some((entries, terms)) = self.sparse() {
            state.keys.resize_with(state.cells.len() / state.stride, Keys::default);
            for (label, sign) in from.map(|from| (from, -1)).into_iter().chain(to.map(|to| (to, 1)))
            {
                entries.shift(player, sign, &mut state.keys[label as usize], &terms);
            }
        }
    }
}

/// What a link adds to the inner affinity of each of the `count` communities that it lies in.
#[inline(always)]
pub(super) fn share(affinity: i64, count: usize) -> i64 {
    match count {
        0 => 0,
        1..=12 => affinity * SHARES[count],
        _ => affinity * Units::FINER / count as i64,
    }
}

const SHARES: [i64; 13] = {
    let (mut shares, mut count) = ([0; 13], 1);
    while count < shares.len() {
        shares[count] = Units::FINER / count as i64;
        count += 1;
    }
    shares
};

/// The places in `own` of the labels that `theirs` has too. Both are in ascending order.
#[inline]
pub(super) fn common<'a>(own: &'a [u32], theirs: &'a [u32]) -> impl Iterator<Item = usize> {
    let by_own = own.len() <= theirs.len();
    let (few, many) = if by_own { (own, theirs) } else { (theirs, own) };
    few.iter().enumerate().filter_map(move |(place, label)| {
        many.binary_search(label).ok().map(|found| if by_own { place } else { found })
    })
}
