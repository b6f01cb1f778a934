use super::candidates::{Candidates, write};
use super::community::Totals;
use super::terms::Term;
use super::units::{INNER, NODES, SUMS, Units};
use super::view::Cells;
use crate::kernel::Tally;
use crate::objective::Overlap;
use crate::{GameError, GraphFacts, NodeFacts, Objective, Pairwise, SparseObjective};

/// An [`Objective`] without its type. Each call does enough work for the objective's own code to be
/// inlined in it. For a sum, the calls are about its first term.
pub trait DynObjective: Sync {
    /// The number of sums.
    fn width(&self) -> usize;

    /// Writes a node's numbers.
    fn numbers(&self, node: &NodeFacts, out: &mut [f64]);

    /// The affinities, as a pairwise gain without masses.
    fn links(&self) -> Box<dyn Pairwise + '_>;

    /// [`Objective::parameters`].
    fn reported(&self) -> Vec<(&'static str, f64)>;

    /// [`Objective::overlap`].
    fn overlap_rule(&self) -> Overlap;

    /// The worth of `cell + sign · part`, with `links` more inner affinity. It is zero if no node
    /// is left.
    fn of(&self, units: &Units, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64;

    /// Finds the worths of some candidates, and says whether all are finite.
    fn price(&self, units: &Units, candidates: &mut Candidates) -> bool;

    /// Adds a candidate for each label in `tally`: its cell with `part` and those links.
    fn add_joins(&self, cells: Cells, part: &[i64], tally: &Tally, candidates: &mut Candidates);

    /// [`Objective::check`].
    fn accepts(&self, graph: &GraphFacts) -> Result<(), GameError>;

    /// [`Objective::worth`].
    fn real(&self, inner: f64, sums: &[f64], graph: &GraphFacts) -> f64;

    /// [`Objective::total_count`].
    fn totals_width(&self) -> usize;

    /// [`Objective::totals`].
    fn write_totals(&self, inner: f64, sums: &[f64], graph: &GraphFacts, totals: &mut [f64]);

    /// [`Objective::global_worth`].
    fn global(&self, totals: &[f64], graph: &GraphFacts) -> f64;

    /// For a partition, the worth of the totals `rest` once `cell` has gained `part` and `links`. With
    /// no cell the part is alone.
    fn global_after(
        &self,
        units: &Units,
        rest: &[f64],
        cell: Option<&[i64]>,
        part: &[i64],
        links: i64,
    ) -> f64;

    /// The keys' terms, if their sum stands in for the inner affinity.
    fn sparse(&self) -> Option<&dyn SparseObjective> {
        None
    }

    /// The first term, if this is a sum.
    fn first(&self) -> Option<&Term<'_>> {
        None
    }

    /// The other terms.
    fn later(&self) -> &[Term<'_>] {
        &[]
    }

    /// All terms, to make a longer sum of.
    fn into_terms<'a>(self: Box<Self>) -> Vec<Term<'a>>
    where
        Self: 'a;

    /// Whether the potential is just the sum of the worths of one kind of cell.
    fn is_plain(&self) -> bool {
        self.later().is_empty() && self.totals_width() == 0
    }
}

/// The inner weight and the sums of `cell + sign · part`, with `links` more inner affinity.
#[inline(always)]
fn shifted<O: Objective>(
    units: &Units,
    cell: &[i64],
    sign: i64,
    part: &[i64],
    links: i64,
) -> (f64, O::Sums) {
    let mut sums = O::Sums::default();
    let width = sums.as_ref().len();
    let (cell, part, scales) = (&cell[..SUMS + width], &part[..SUMS + width], &units.sums[..width]);
    let real = |sum: i64, unit: f64| Units::scaled(sum as f64, unit);
    for (place, sum) in sums.as_mut().iter_mut().enumerate() {
        *sum = real(cell[SUMS + place] + sign * part[SUMS + place], scales[place]);
    }
    (real(cell[INNER] + sign * part[INNER] + links, units.inner), sums)
}

#[inline(always)]
fn sums_of<O: Objective>(numbers: &[f64]) -> O::Sums {
    let mut sums = O::Sums::default();
    sums.as_mut().copy_from_slice(numbers);
    sums
}

impl<O: Objective> DynObjective for O {
    #[inline(always)]
    fn width(&self) -> usize {
        O::Sums::default().as_ref().len()
    }

    fn numbers(&self, node: &NodeFacts, out: &mut [f64]) {
        out.copy_from_slice(self.node(node).as_ref());
    }

    fn links(&self) -> Box<dyn Pairwise + '_> {
        Box::new(Links(self))
    }

    fn reported(&self) -> Vec<(&'static str, f64)> {
        self.parameters()
    }

    fn overlap_rule(&self) -> Overlap {
        self.overlap()
    }

    #[inline(always)]
    fn of(&self, units: &Units, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        if cell[NODES] + sign * part[NODES] == 0 {
            return 0.0;
        }
        let (inner, sums) = shifted::<O>(units, cell, sign, part, links);
        self.worth(inner, sums, &units.graph)
    }

    fn price(&self, units: &Units, candidates: &mut Candidates) -> bool {
        candidates.price(self, units)
    }

    fn add_joins(&self, cells: Cells, part: &[i64], tally: &Tally, candidates: &mut Candidates) {
        let (width, sums) = (self.width(), tally.sums());
        let cells = Cells { stride: SUMS + width + 1, ..cells };
        let rows = candidates.extend(sums.len(), width).chunks_exact_mut(width + 1);
        for (numbers, (label, links)) in rows.zip(sums) {
            write(numbers, cells.cell(label), 1, part, Units::FINER * links);
        }
    }

    fn accepts(&self, graph: &GraphFacts) -> Result<(), GameError> {
        self.check(graph)
    }

    fn real(&self, inner: f64, sums: &[f64], graph: &GraphFacts) -> f64 {
        self.worth(inner, sums_of::<O>(sums), graph)
    }

    fn totals_width(&self) -> usize {
        self.total_count()
    }

    fn write_totals(&self, inner: f64, sums: &[f64], graph: &GraphFacts, totals: &mut [f64]) {
        self.totals(inner, sums_of::<O>(sums), graph, totals);
    }

    fn global(&self, totals: &[f64], graph: &GraphFacts) -> f64 {
        self.global_worth(totals, graph)
    }

    fn global_after(
        &self,
        units: &Units,
        rest: &[f64],
        cell: Option<&[i64]>,
        part: &[i64],
        links: i64,
    ) -> f64 {
        let count = self.total_count();
        let [mut totals, mut own] = [(); 2].map(|()| Totals::from_slice(&rest[..count]));
        let mut add = |weight: f64, cell: &[i64], sign: i64, links: i64| {
            let (inner, sums) = shifted::<O>(units, cell, sign, part, links);
            own.fill(0.0);
            self.totals(inner, sums, &units.graph, &mut own);
            totals.iter_mut().zip(&own).for_each(|(total, own)| *total += weight * own);
        };
        if let Some(cell) = cell {
            add(-1.0, cell, 0, 0);
        }
        add(1.0, cell.unwrap_or(part), cell.is_some().into(), links);
        self.global_worth(&totals, &units.graph)
    }

    fn into_terms<'a>(self: Box<Self>) -> Vec<Term<'a>>
    where
        Self: 'a,
    {
        vec![Term::new(self)]
    }
}

struct Links<'a, O>(&'a O);

impl<O: Objective> Pairwise for Links<'_, O> {
    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.0.affinity(first, second, weight)
    }

    fn mass(&self, _: &NodeFacts) -> f64 {
        0.0
    }

    fn penalty(&self, _: &GraphFacts) -> f64 {
        0.0
    }
}
