use super::candidates::{Candidates, write};
use super::units::{INNER, NODES, SUMS, Units};
use super::view::Cells;
use crate::kernel::Tally;
use crate::objective::Overlap;
use crate::{GameError, GraphFacts, NodeFacts, Objective, Pairwise};

/// An [`Objective`] without its type. Each call does enough work for the objective's own code to be
/// inlined in it. Nothing else is compiled anew for each objective.
pub(crate) trait Erased: Sync {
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

    /// Writes what that community adds to the totals, if any node is left.
    fn count(
        &self,
        units: &Units,
        cell: &[i64],
        sign: i64,
        part: &[i64],
        links: i64,
        out: &mut [f64],
    );

    /// Finds the worths of some candidates times a factor, and says whether all are finite.
    fn price(&self, units: &Units, factor: f64, candidates: &mut Candidates) -> bool;

    /// Adds a candidate for each label in `tally`: its cell with `part` and those links. `rest` are
    /// the totals without the part.
    fn add_joins(
        &self,
        cells: Cells,
        part: &[i64],
        rest: &[f64],
        tally: &Tally,
        candidates: &mut Candidates,
    );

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

impl<O: Objective> Erased for O {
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

    fn count(
        &self,
        units: &Units,
        cell: &[i64],
        sign: i64,
        part: &[i64],
        links: i64,
        out: &mut [f64],
    ) {
        if cell[NODES] + sign * part[NODES] != 0 {
            let (inner, sums) = shifted::<O>(units, cell, sign, part, links);
            self.totals(inner, sums, &units.graph, out);
        }
    }

    fn price(&self, units: &Units, factor: f64, candidates: &mut Candidates) -> bool {
        candidates.price(self, units, factor)
    }

    fn add_joins(
        &self,
        cells: Cells,
        part: &[i64],
        rest: &[f64],
        tally: &Tally,
        out: &mut Candidates,
    ) {
        let (width, count, sums) = (Erased::width(self), self.total_count(), tally.sums());
        let cells = Cells { stride: SUMS + width + 2 * count + 1, ..cells };
        let rows = out.extend(sums.len(), width).chunks_exact_mut(width + 1);
        for (numbers, (label, links)) in rows.zip(sums.clone()) {
            write(numbers, cells.cell(label), 1, part, Units::FINER * links);
        }
        for (label, _) in sums.filter(|_| count > 0) {
            let own = cells.totals(label, count).zip(&rest[..count]);
            out.others.extend(own.map(|(own, rest)| rest - own));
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
