//! The communities that a turn's moves would lead to, priced together.
//!
//! One worth is a long chain of dependent operations. In a loop without branches several overlap,
//! and the compiler can give each a lane of a vector.

use super::addends::Addend;
use super::community::lower;
use super::units::{INNER, NODES, SUMS, Units};
use crate::Objective;

/// Candidates are priced in multiples of this many, so that none is left to a scalar loop.
const LANES: usize = 4;

/// Cells whose worth is wanted. None may be empty.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    /// For each, the inner affinity and the sums, as numbers of a cell's integers.
    numbers: Vec<f64>,
    worths: Vec<f64>,
    len: usize,
    /// The place and the count of nodes of each that shares members with other communities.
    shared: Vec<(usize, i64)>,
    /// For each, what all other communities add to the totals, if that is given. Its worth then
    /// includes by how much the worth of the totals would exceed `global`.
    pub(super) others: Vec<f64>,
    pub(super) global: f64,
}

impl Candidates {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.shared.clear();
        self.others.clear();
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
    pub(super) fn price_with(&mut self, addend: &Addend, units: &Units) -> bool {
        if self.shared.is_empty() {
            addend.objective.price(units, addend.factor, self)
        } else {
            self.price_shared(addend, units)
        }
    }

    fn price_shared(&mut self, addend: &Addend, units: &Units) -> bool {
        let (len, row) = (self.len, units.sums.len() + 1);
        self.extend(self.shared.len(), row - 1);
        for (bound, &(place, nodes)) in (len..).zip(&self.shared) {
            self.numbers.copy_within(place * row..(place + 1) * row, bound * row);
            let inner = &mut self.numbers[bound * row];
            *inner = addend.undivided(*inner, Units::own_share(&units.graph, nodes));
        }
        addend.objective.price(units, addend.factor, self);
        for (bound, &(place, nodes)) in (len..).zip(&self.shared) {
            let bound = Units::own_share(&units.graph, nodes) * self.worths[bound];
            self.worths[place] = lower(self.worths[place], bound);
        }
        self.len = len;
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

    /// Finds the worths times a factor, and says whether all are finite.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn price<O: Objective>(
        &mut self,
        objective: &O,
        units: &Units,
        factor: f64,
    ) -> bool {
        let (row, len) = (O::Sums::default().as_ref().len() + 1, self.len);
        if len == 0 {
            return true;
        }
        for spare in len..len + LANES - 1 {
            self.numbers.copy_within(..row, spare * row);
            if objective.total_count() > 0 && !self.others.is_empty() {
                self.others.extend_from_within(..objective.total_count());
            }
        }
        let padded = len.next_multiple_of(LANES);
        let (numbers, worths) = (&self.numbers[..padded * row], &mut self.worths[..padded]);
        let scale = [factor, self.global];
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just been found to have AVX2.
            return unsafe {
                price_with_avx2(objective, units, scale, numbers, &self.others, worths)
            };
        }
        price(objective, units, scale, numbers, &self.others, worths)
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
    scale: [f64; 2],
    numbers: &[f64],
    others: &[f64],
    worths: &mut [f64],
) -> bool {
    price(objective, units, scale, numbers, others, worths)
}

#[inline(always)]
fn price<O: Objective>(
    objective: &O,
    units: &Units,
    [factor, global]: [f64; 2],
    numbers: &[f64],
    others: &[f64],
    worths: &mut [f64],
) -> bool {
    let (width, count) = (O::Sums::default().as_ref().len(), objective.total_count());
    let (mut scales, graph, mut finite) = (O::Sums::default(), &units.graph, true);
    scales.as_mut().copy_from_slice(&units.sums[..width]);
    let rows = numbers.chunks_exact(width + 1).map(|numbers| {
        let mut sums = scales;
        for (sum, &number) in sums.as_mut().iter_mut().zip(&numbers[1..]) {
            *sum = Units::scaled(number, *sum);
        }
        (Units::scaled(numbers[0], units.inner), sums)
    });
    for (worth, (inner, sums)) in worths.iter_mut().zip(rows.clone()) {
        *worth = factor * objective.worth(inner, sums, graph);
        finite &= worth.is_finite();
    }
    if count > 0 {
        // A few totals stay in registers.
        let (mut few, mut many) = ([0.0; 8], vec![0.0; if count > 8 { count } else { 0 }]);
        let totals = few.get_mut(..count).unwrap_or(&mut many);
        for ((worth, (inner, sums)), others) in
            worths.iter_mut().zip(rows).zip(others.chunks_exact(count))
        {
            totals.fill(0.0);
            objective.totals(inner, sums, graph, totals);
            totals.iter_mut().zip(others).for_each(|(total, others)| *total += others);
            *worth += factor * objective.global_worth(totals, graph) - global;
            finite &= worth.is_finite();
        }
    }
    finite
}
