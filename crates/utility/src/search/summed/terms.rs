//! The terms of a sum of gains, each in the summed form.

use super::candidates::Candidates;
use super::dyn_objective::DynObjective;
use super::units::Units;
use super::view::Cells;
use crate::kernel::Tally;
use crate::objective::Overlap;
use crate::{Gain, GameError, GraphFacts, NodeFacts, Objective, Pairwise, SparseObjective};
use crate::{pairwise, sum};

/// A multiple of an objective. The first term of a sum stands for the sum, and holds the later ones.
pub struct Term<'a> {
    pub(super) factor: f64,
    objective: Box<dyn DynObjective + 'a>,
    /// What the objective was made from, if it was either of these.
    pub(super) pairwise: Option<&'a dyn Pairwise>,
    sparse: Option<&'a dyn SparseObjective>,
    later: Vec<Term<'a>>,
}

impl<'a> Term<'a> {
    pub(super) fn new(objective: Box<dyn DynObjective + 'a>) -> Self {
        Self { factor: 1.0, objective, pairwise: None, sparse: None, later: Vec::new() }
    }

    /// The first term's links guide the search, so one that is worth nothing goes before a sparse one.
    fn sum(mut terms: Vec<Self>) -> Self {
        let first = match terms.first() {
            Some(first) if first.sparse.is_none() => terms.remove(0),
            _ => Self { factor: 0.0, ..Self::new(Box::new(Nothing)) },
        };
        Self { later: terms, ..first }
    }
}

/// The sum of an objective and a gain, unless the gain has a term that is called for each move. The
/// objective's links guide the search, and its rule of overlap says which moves there are.
pub fn with_terms<'a>(
    first: Box<dyn DynObjective + 'a>,
    more: &'a dyn Gain,
    graph: &GraphFacts,
) -> Option<Box<dyn DynObjective + 'a>> {
    let mut terms = first.into_terms();
    terms.extend(summed_terms(&sum::terms_of(more), graph)?);
    Some(Box::new(Term::sum(terms)))
}

/// The sum of single gains with their factors, unless one is called for each move.
pub(crate) fn of_sum<'a>(
    gains: &[(f64, &'a dyn Gain)],
    graph: &GraphFacts,
) -> Option<Box<dyn DynObjective + 'a>> {
    Some(Box::new(Term::sum(summed_terms(gains, graph)?)))
}

pub(crate) fn of_sparse(sparse: &dyn SparseObjective) -> Term<'_> {
    Term::sum(vec![Term { sparse: Some(sparse), ..Term::new(Box::new(SparseSums(sparse))) }])
}

fn summed_terms<'a>(gains: &[(f64, &'a dyn Gain)], graph: &GraphFacts) -> Option<Vec<Term<'a>>> {
    let mut all = Vec::new();
    for &(factor, gain) in gains {
        let terms = match gain.summed(graph) {
            Some(summed) => summed.into_terms(),
            None => {
                let gain = gain.pairwise()?;
                let (penalty, unit) = (pairwise::penalty(gain, graph), gain.unit(graph));
                let sums = Box::new(PairwiseSums { gain, penalty, unit });
                vec![Term { pairwise: Some(gain), ..Term::new(sums) }]
            }
        };
        all.extend(terms.into_iter().map(|term| Term { factor: factor * term.factor, ..term }));
    }
    Some(all)
}

impl DynObjective for Term<'_> {
    fn width(&self) -> usize {
        self.objective.width()
    }

    fn numbers(&self, node: &NodeFacts, out: &mut [f64]) {
        self.objective.numbers(node, out);
    }

    fn links(&self) -> Box<dyn Pairwise + '_> {
        self.objective.links()
    }

    fn reported(&self) -> Vec<(&'static str, f64)> {
        let later = self.later.iter().flat_map(DynObjective::reported);
        self.objective.reported().into_iter().chain(later).collect()
    }

    fn overlap_rule(&self) -> Overlap {
        let mut rule = self.objective.overlap_rule();
        rule.dilution.iter_mut().for_each(|dilution| *dilution *= self.factor);
        rule
    }

    fn accepts(&self, graph: &GraphFacts) -> Result<(), GameError> {
        GameError::factor(self.factor)?;
        self.objective.accepts(graph)
    }

    fn of(&self, units: &Units, cell: &[i64], sign: i64, part: &[i64], links: i64) -> f64 {
        self.factor * self.objective.of(units, cell, sign, part, links)
    }

    fn real(&self, inner: f64, sums: &[f64], graph: &GraphFacts) -> f64 {
        self.factor * self.objective.real(inner, sums, graph)
    }

    fn price(&self, units: &Units, candidates: &mut Candidates) -> bool {
        self.objective.price(units, candidates)
            & (self.factor == 1.0 || candidates.scale(self.factor))
    }

    fn add_joins(&self, cells: Cells, part: &[i64], tally: &Tally, candidates: &mut Candidates) {
        self.objective.add_joins(cells, part, tally, candidates);
    }

    fn totals_width(&self) -> usize {
        self.objective.totals_width()
    }

    fn write_totals(&self, inner: f64, sums: &[f64], graph: &GraphFacts, totals: &mut [f64]) {
        self.objective.write_totals(inner, sums, graph, totals);
    }

    fn global(&self, totals: &[f64], graph: &GraphFacts) -> f64 {
        self.factor * self.objective.global(totals, graph)
    }

    fn global_after(
        &self,
        units: &Units,
        rest: &[f64],
        cell: Option<&[i64]>,
        part: &[i64],
        links: i64,
    ) -> f64 {
        self.factor * self.objective.global_after(units, rest, cell, part, links)
    }

    fn sparse(&self) -> Option<&dyn SparseObjective> {
        self.sparse
    }

    fn first(&self) -> Option<&Term<'_>> {
        Some(self)
    }

    fn later(&self) -> &[Term<'_>] {
        &self.later
    }

    fn into_terms<'s>(mut self: Box<Self>) -> Vec<Term<'s>>
    where
        Self: 's,
    {
        let later = std::mem::take(&mut self.later);
        (self.factor != 0.0).then_some(*self).into_iter().chain(later).collect()
    }
}

struct Nothing;

impl Objective for Nothing {
    type Sums = [f64; 0];

    fn node(&self, _: &NodeFacts) -> [f64; 0] {
        []
    }

    fn worth(&self, _: f64, _: [f64; 0], _: &GraphFacts) -> f64 {
        0.0
    }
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

/// A pairwise gain in the summed form.
struct PairwiseSums<'a> {
    gain: &'a dyn Pairwise,
    penalty: f64,
    unit: f64,
}

impl Objective for PairwiseSums<'_> {
    /// The two masses, and their product, which leaves out a node's pair with itself.
    type Sums = [f64; 3];

    fn node(&self, node: &NodeFacts) -> [f64; 3] {
        let masses = [self.gain.mass(node), self.gain.in_mass(node)];
        let [mass, in_mass] = masses.map(|mass| if mass < 0.0 { f64::NAN } else { mass });
        [mass, in_mass, mass * in_mass]
    }

    #[inline]
    fn worth(&self, inner: f64, [mass, in_mass, own]: [f64; 3], _: &GraphFacts) -> f64 {
        (inner - 0.5 * self.penalty * (mass * in_mass - own)) / self.unit
    }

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
