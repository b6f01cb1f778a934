//! The communities that a turn's moves would lead to, priced together.
//!
//! One worth is a long chain of dependent operations. In a loop without branches several overlap,
//! and the compiler can give each a lane of a vector.

use super::community::{lower, undivided};
use super::dyn_objective::DynObjective;
use super::units::{INNER, NODES, SUMS, Units};
use crate::Objective;

/// Candidates are priced in multiples of this many, so that none is left to a scalar loop.
const LANES: usize = 4;

/// Cells whose worth is wanted. None may be empty.
#[derive(Debug, Default)]
pub struct Candidates {
    /// For each, the inner affinity and the sums, as numbers of a cell's integers.
    numbers: Vec<f64>,
    worths: Vec<f64>,
    len: usize,
    /// The place and the count of nodes of each that shares members with other communities.
    shared: Vec<(usize, i64)>,
}

impl Candidates {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.shared.clear();
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Room for `more` candidates with `width` sums, which must then be [written](write()).
    #[inline(always)]
    pub(super) fn extend(&mut self, more: usize, width: usize) -> &mut [f64] {
        let start = self.len * (width + 1);
        self.len += more;
        if self.worths.len() < self.len + LANES {
            self.worths.resize(2 * self.len + LANES, 0.0);
        }
        if self.numbers.len() < self.worths.len() * (width + 1) {
            self.numbers.resize(self.worths.len() * (width + 1), 0.0);
        }
        &mut self.numbers[start..self.len * (width + 1)]
    }

    /// Adds `cell + sign · part`, with `links` more inner affinity.
    #[inline(always)]
    pub(super) fn push(&mut self, cell: &[i64], sign: i64, part: &[i64], links: i64) {
        let nodes = cell[NODES] + sign * part[NODES];
        if Units::is_shared(nodes) {
            self.shared.push((self.len, nodes));
        }
        write(self.extend(1, part.len() - SUMS), cell, sign, part, links);
    }

    /// Finds the worths, within the bound on copies, and says whether all are finite.
    #[inline(always)]
    pub(super) fn price_with(&mut self, objective: &dyn DynObjective, units: &Units) -> bool {
        if self.shared.is_empty() {
            objective.price(units, self)
        } else {
            self.price_shared(objective, units)
        }
    }

    fn price_shared(&mut self, objective: &dyn DynObjective, units: &Units) -> bool {
        let (len, row) = (self.len, units.sums.len() + 1);
        self.extend(self.shared.len(), row - 1);
        for (bound, &(place, nodes)) in (len..).zip(&self.shared) {
            self.numbers.copy_within(place * row..(place + 1) * row, bound * row);
            let inner = &mut self.numbers[bound * row];
            *inner = undivided(objective, *inner, Units::own_share(&units.graph, nodes));
        }
        objective.price(units, self);
        for (bound, &(place, nodes)) in (len..).zip(&self.shared) {
            let bound = Units::own_share(&units.graph, nodes) * self.worths[bound];
            self.worths[place] = lower(self.worths[place], bound);
        }
        self.len = len;
        self.worths().iter().all(|worth| worth.is_finite())
    }

    /// Multiplies the worths, and says whether all are finite.
    pub(super) fn scale(&mut self, factor: f64) -> bool {
        self.worths[..self.len].iter_mut().for_each(|worth| *worth *= factor);
        self.worths().iter().all(|worth| worth.is_finite())
    }

    /// The worths, once they are priced.
    #[inline(always)]
    pub(super) fn worths(&self) -> &[f64] {
        &self.worths[..self.len]
    }

    /// Sets each worth that is not finite to zero, and returns the first with its cell.
    #[cold]
    pub(super) fn take_failure(&mut self, width: usize) -> Option<(f64, Vec<i64>)> {
        let place = self.worths().iter().position(|worth| !worth.is_finite())?;
        let (worth, numbers) = (self.worths[place], &self.numbers[place * (width + 1)..]);
        let sums = numbers[1..=width].iter().map(|&sum| sum as i64);
        self.worths.iter_mut().filter(|worth| !worth.is_finite()).for_each(|worth| *worth = 0.0);
        Some((worth, [numbers[0] as i64, 1].into_iter().chain(sums).collect()))
    }

    /// Finds the worths, and says whether all are finite.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn price<O: Objective>(&mut self, objective: &O, units: &Units) -> bool {
        let (row, len) = (O::Sums::default().as_ref().len() + 1, self.len);
        if len == 0 {
            return true;
        }
        for spare in len..len + LANES - 1 {
            self.numbers.copy_within(..row, spare * row);
        }
        let padded = len.next_multiple_of(LANES);
        let (numbers, worths) = (&self.numbers[..padded * row], &mut self.worths[..padded]);
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just been found to have AVX2.
            return unsafe { price_with_avx2(objective, units, numbers, worths) };
        }
        price(objective, units, numbers, worths)
    }
}

/// Writes one candidate: `cell + sign · part`, with `links` more inner affinity.
#[inline(always)]
pub(super) fn write(numbers: &mut [f64], cell: &[i64], sign: i64, part: &[i64], links: i64) {
    let end = SUMS + numbers.len() - 1;
    let (cell, part) = (&cell[..end], &part[..end]);
    numbers[0] = (cell[INNER] + sign * part[INNER] + links) as f64;
    for place in SUMS..end {
        numbers[place + 1 - SUMS] = (cell[place] + sign * part[place]) as f64;
    }
}

/// Wider vectors change no result, since the same operations are done on each number.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn price_with_avx2<O: Objective>(
    objective: &O,
    units: &Units,
    numbers: &[f64],
    worths: &mut [f64],
) -> bool {
    price(objective, units, numbers, worths)
}

#[inline(always)]
fn price<O: Objective>(objective: &O, units: &Units, numbers: &[f64], worths: &mut [f64]) -> bool {
    let (width, mut finite) = (O::Sums::default().as_ref().len(), true);
    let mut scales = O::Sums::default();
    scales.as_mut().copy_from_slice(&units.sums[..width]);
    for (worth, numbers) in worths.iter_mut().zip(numbers.chunks_exact(width + 1)) {
        let mut sums = scales;
        for (sum, &number) in sums.as_mut().iter_mut().zip(&numbers[1..]) {
            *sum = Units::scaled(number, *sum);
        }
        *worth = objective.worth(Units::scaled(numbers[0], units.inner), sums, &units.graph);
        finite &= worth.is_finite();
    }
    finite
}
