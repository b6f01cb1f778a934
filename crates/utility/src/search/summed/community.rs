//! A community in real numbers: its part in the totals, and the bound that keeps copies from paying.
//!
//! `k` copies of a community each have a `k`th of its inner weight, and an own share `s` of `1 / k`.
//! Counted as `s` times a community with `inner / s`, they add up to the one community. Worth is the
//! lower of that and the plain count, and so is the term in the totals.

use smallvec::SmallVec;

use super::addends::Addend;
use super::units::{INNER, NODES, SUMS, Units};
use crate::GraphFacts;

/// An objective's totals by the plain count, and then with copies counted as one.
pub(super) type Totals = SmallVec<[f64; 8]>;

#[derive(Clone, Debug)]
pub(super) struct Community {
    pub(super) inner: f64,
    pub(super) sums: SmallVec<[f64; 8]>,
    /// The mean, over the members, of one over their number of labels.
    pub(super) share: f64,
}

impl Community {
    /// `cell + sign · part` with `links` more inner affinity, unless no node is left.
    #[inline]
    pub(super) fn of(
        units: &Units,
        cell: &[i64],
        sign: i64,
        part: &[i64],
        links: i64,
    ) -> Option<Self> {
        let at = |place: usize| cell[place] + sign * part[place];
        let sum = |(place, &unit): (usize, &f64)| Units::scaled(at(SUMS + place) as f64, unit);
        (at(NODES) != 0).then(|| Self {
            inner: Units::scaled((at(INNER) + links) as f64, units.inner),
            sums: units.sums.iter().enumerate().map(sum).collect(),
            share: Units::own_share(&units.graph, at(NODES)),
        })
    }

    pub(super) fn worth(&self, addend: &Addend, graph: &GraphFacts) -> f64 {
        let of = |inner| addend.factor * addend.objective.real(inner, &self.sums, graph);
        if self.share == 1.0 {
            return of(self.inner);
        }
        lower(of(self.inner), self.share * of(addend.undivided(self.inner, self.share)))
    }

    /// What the community adds to the totals.
    pub(super) fn totals(&self, addend: &Addend, graph: &GraphFacts) -> Totals {
        let mut totals = addend.no_totals();
        let (plain, as_one) = totals.split_at_mut(addend.objective.totals_width());
        if !plain.is_empty() {
            addend.objective.write_totals(self.inner, &self.sums, graph, plain);
            addend.objective.write_totals(self.inner / self.share, &self.sums, graph, as_one);
        }
        for (own, &plain) in as_one.iter_mut().zip(&*plain) {
            *own = if own.is_finite() { *own * self.share } else { plain };
        }
        totals
    }
}

impl Addend<'_> {
    /// The totals of no community.
    pub(super) fn no_totals(&self) -> Totals {
        Totals::from_elem(0.0, 2 * self.objective.totals_width())
    }

    /// The term in the totals.
    #[inline]
    pub(super) fn global(&self, graph: &GraphFacts, totals: &[f64]) -> f64 {
        let (plain, as_one) = totals.split_at(totals.len() / 2);
        if totals.is_empty() {
            return 0.0;
        }
        let of = |totals| self.factor * self.objective.global(totals, graph);
        if plain == as_one { of(plain) } else { lower(of(plain), of(as_one)) }
    }

    /// The inner weight that copies would have as one community. Sparse terms are not divided.
    pub(super) fn undivided(&self, inner: f64, share: f64) -> f64 {
        if self.sparse.is_some() { inner } else { inner / share }
    }
}

/// A bound that is not finite comes from sums that no community can have, and is ignored.
#[inline]
pub(super) fn lower(plain: f64, bound: f64) -> f64 {
    if bound.is_finite() && bound < plain && plain.is_finite() { bound } else { plain }
}
