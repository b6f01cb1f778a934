//! The terms of a sum of gains, each in the summed form.

use smallvec::{SmallVec, smallvec};

use super::erased::Erased;
use super::units::Units;
use crate::objective::Overlap;
use crate::{Gain, GameError, GraphFacts, NodeFacts, Numbers, Objective, Pairwise};
use crate::{SparseObjective, pairwise, sum};

/// An [`Objective`] without its type, or a sum of multiples of them.
pub trait DynObjective: Sync {
    /// The terms.
    fn addends(&self) -> SmallVec<[Addend<'_>; 1]>;
}

/// A multiple of one objective.
#[derive(Clone, Copy)]
pub struct Addend<'a> {
    pub(crate) factor: f64,
    pub(crate) objective: &'a dyn Erased,
    /// What the objective was made from, if it was either of these.
    pub(super) pairwise: Option<&'a dyn Pairwise>,
    pub(super) sparse: Option<&'a dyn SparseObjective>,
}

impl Addend<'_> {
    pub(super) fn overlap(&self) -> Overlap {
        let mut rule = self.objective.overlap_rule();
        rule.dilution.iter_mut().for_each(|dilution| *dilution *= self.factor);
        rule
    }

    pub(super) fn accepts(&self, graph: &GraphFacts) -> Result<(), GameError> {
        GameError::factor(self.factor).and_then(|()| self.objective.accepts(graph))
    }

    /// The worth of `cell + sign · part` with `links` more inner affinity, or zero if no node is left.
    #[inline(always)]
    pub(crate) fn of(
        &self,
        units: &Units,
        cell: &[i64],
        sign: i64,
        part: &[i64],
        links: i64,
    ) -> f64 {
        self.factor * self.objective.of(units, cell, sign, part, links)
    }
}

impl<O: Objective> DynObjective for O {
    fn addends(&self) -> SmallVec<[Addend<'_>; 1]> {
        smallvec![Addend { factor: 1.0, objective: self, pairwise: None, sparse: None }]
    }
}

impl dyn DynObjective + '_ {
    /// Whether the potential is just the sum of the worths of one kind of cell.
    pub fn is_plain(&self) -> bool {
        matches!(self.addends()[..], [one] if one.sparse.is_none() && one.objective.totals_width() == 0)
    }

    /// [`Objective::parameters`] of all terms.
    pub fn reported(&self) -> Vec<(&'static str, f64)> {
        self.addends().iter().flat_map(|addend| addend.objective.reported()).collect()
    }

    /// [`Objective::check`] of all terms.
    pub fn accepts(&self, graph: &GraphFacts) -> Result<(), GameError> {
        self.addends().iter().try_for_each(|addend| addend.accepts(graph))
    }

    /// The number of sums. This and the methods below are about the first term.
    pub fn width(&self) -> usize {
        self.addends().first().map_or(0, |first| first.objective.width())
    }

    /// Writes a node's numbers.
    pub fn numbers(&self, node: &NodeFacts, out: &mut [f64]) {
        self.addends()[0].objective.numbers(node, out);
    }

    /// The affinities, as a pairwise gain without masses.
    pub fn links(&self) -> Box<dyn Pairwise + '_> {
        self.addends()[0].objective.links()
    }

    /// The worth of `cell + sign · part` with `links` more inner affinity, or zero if no node is left.
    pub fn of(&self, units: &Units, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        self.addends()[0].of(units, cell, sign, part, links)
    }
}

/// One gain of a sum.
struct Part<'a> {
    factor: f64,
    summed: Box<dyn DynObjective + 'a>,
    pairwise: Option<&'a dyn Pairwise>,
    sparse: Option<&'a dyn SparseObjective>,
}

impl<'a> Part<'a> {
    fn new(factor: f64, summed: Box<dyn DynObjective + 'a>) -> Self {
        Self { factor, summed, pairwise: None, sparse: None }
    }
}

struct Sum<'a>(Vec<Part<'a>>);

impl DynObjective for Sum<'_> {
    fn addends(&self) -> SmallVec<[Addend<'_>; 1]> {
        let mut all = SmallVec::new();
        for part in &self.0 {
            all.extend(part.summed.addends().into_iter().map(|addend| Addend {
                factor: part.factor * addend.factor,
                pairwise: part.pairwise.or(addend.pairwise),
                sparse: part.sparse.or(addend.sparse),
                ..addend
            }));
        }
        all
    }
}

/// The sum of an objective and a gain, unless the gain has a term that is called for each move. The
/// objective's links guide the search, and its rule of overlap says which moves there are.
pub fn with_terms<'a>(
    first: Box<dyn DynObjective + 'a>,
    more: &'a dyn Gain,
    graph: &GraphFacts,
) -> Option<Box<dyn DynObjective + 'a>> {
    let more = of_sum(&sum::terms_of(more), graph)?;
    Some(Box::new(Sum(vec![Part::new(1.0, first), Part::new(1.0, more)])))
}

/// The sum of single gains with their factors, unless one is called for each move.
pub(crate) fn of_sum<'a>(
    gains: &[(f64, &'a dyn Gain)],
    graph: &GraphFacts,
) -> Option<Box<dyn DynObjective + 'a>> {
    let part = |&(factor, gain): &(f64, &'a dyn Gain)| {
        gain.summed(graph).map(|summed| Part::new(factor, summed)).or_else(|| {
            let gain = gain.pairwise()?;
            let (penalty, unit) = (pairwise::penalty(gain, graph), gain.unit(graph));
            let sums = Box::new(PairwiseSums::<3> { gain, penalty, per_unit: unit.recip() });
            Some(Part { pairwise: Some(gain), ..Part::new(factor, sums) })
        })
    };
    Some(Box::new(Sum(gains.iter().map(part).collect::<Option<_>>()?)))
}

pub(crate) fn of_sparse(sparse: &dyn SparseObjective) -> Box<dyn DynObjective + '_> {
    Box::new(Sum(vec![Part {
        sparse: Some(sparse),
        ..Part::new(1.0, Box::new(SparseSums(sparse)))
    }]))
}

/// A sparse objective's cell, in which the sum of the keys' terms stands in for the inner affinity.
struct SparseSums<'a>(&'a dyn SparseObjective);

impl Objective for SparseSums<'_> {
    type Sums = [f64; 2];

    fn node(&self, node: &NodeFacts) -> [f64; 2] {
        let mut entries = Vec::new();
        self.0.entries(node, &mut entries);
        [entries.iter().fold(0.0, |total, entry| total + entry.1), 1.0]
    }

    fn worth(&self, terms: f64, [total, size]: [f64; 2], graph: &GraphFacts) -> f64 {
        self.0.worth(terms, total, size, graph)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.0.parameters()
    }
}

/// A pairwise gain in the summed form. Its sums are the two masses and, if `N` is 3, their product.
/// That leaves out a node's pair with itself, which changes no payoff in a partition.
pub(crate) struct PairwiseSums<'a, const N: usize> {
    pub(crate) gain: &'a dyn Pairwise,
    pub(crate) penalty: f64,
    pub(crate) per_unit: f64,
}

impl<const N: usize> Objective for PairwiseSums<'_, N> {
    type Sums = Numbers<N>;

    fn node(&self, node: &NodeFacts) -> Numbers<N> {
        let masses = [self.gain.mass(node), self.gain.in_mass(node)];
        let [mass, in_mass] = masses.map(|mass| if mass < 0.0 { f64::NAN } else { mass });
        Numbers(std::array::from_fn(|place| [mass, in_mass, mass * in_mass][place]))
    }

    #[inline]
    fn worth(&self, inner: f64, Numbers(sums): Numbers<N>, _: &GraphFacts) -> f64 {
        let pairs = sums[0] * sums[1] - sums.get(2).unwrap_or(&0.0);
        (inner - 0.5 * self.penalty * pairs) * self.per_unit
    }

    #[inline]
    fn affinity(&self, first: u32, second: u32, weight: f64) -> f64 {
        self.gain.affinity(first, second, weight)
    }

    fn check(&self, graph: &GraphFacts) -> Result<(), GameError> {
        pairwise::rates(self.gain, graph).map(drop)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.gain.parameters()
    }
}
