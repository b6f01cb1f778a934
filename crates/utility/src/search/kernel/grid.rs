use rayon::prelude::*;

/// The integers of one grid add up to about this at most, so that the product of two totals leaves
/// room for a factor in an `i128`.
const TOTAL: f64 = (1u64 << 46) as f64;

/// Two numbers this close, relatively, differ only by rounding.
const ROUNDING: f64 = 1.0 / (1u64 << 47) as f64;

/// A fraction with a larger denominator is not simple.
const MOST_PARTS: f64 = (1 << 20) as f64;

/// A unit in which a set of numbers become integers.
///
/// If they are all multiples of one number, as counts and short decimals are, that is the unit and
/// nothing is lost. Otherwise it is 2⁻⁴⁶ of their total. Either way, multiplying all of them by a
/// constant gives the same integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub(crate) unit: f64,
    /// At least the sum of the integers' magnitudes.
    pub(super) total: f64,
    pub(super) signed: bool,
}

impl Grid {
    /// The grid for finite numbers.
    pub fn new(values: impl Iterator<Item = f64> + Clone) -> Self {
        Self::shared(values, |own| vec![own])
    }

    /// The same grid, found on all threads.
    pub(crate) fn of_slice(values: &[f64]) -> Self {
        let parts = || values.par_chunks(1 << 16).map(|part| part.iter().copied());
        let range = parts().map(range).reduce(|| NO_RANGE, widen);
        Self::from_summaries(range, &parts().map(|part| survey(part, range)).collect::<Vec<_>>())
    }

    /// The grid for finite numbers spread over several processes, however they are spread. Each
    /// passes its own. `gather` is called twice with a summary, and returns everyone's.
    pub fn shared(
        values: impl Iterator<Item = f64> + Clone,
        mut gather: impl FnMut([u64; 3]) -> Vec<[u64; 3]>,
    ) -> Self {
        let range = gather(range(values.clone())).into_iter().fold(NO_RANGE, widen);
        Self::from_summaries(range, &gather(survey(values, range)))
    }

    fn from_summaries([least, most, signed]: [u64; 3], all: &[[u64; 3]]) -> Self {
        let (least, most, signed) = (f64::from_bits(least), f64::from_bits(most), signed != 0);
        let shares: u128 =
            all.iter().map(|one| u128::from(one[0]) << 64 | u128::from(one[1])).sum();
        let parts = all.iter().fold(1, |parts, one| multiple(parts, one[2]));
        if shares == 0 {
            return Self { unit: 1.0, total: 1.0, signed };
        }
        let in_largest = shares as f64 / f64::from(u32::MAX);
        let exact = least / parts as f64;
        let fits = parts != 0 && in_largest * (most / exact) <= TOTAL;
        let unit = if fits { exact } else { most * (in_largest / TOTAL) }.max(f64::MIN_POSITIVE);
        Self { unit, total: 2.0 * in_largest * (most / unit) + 1.0, signed }
    }

    /// The number that the integer 1 stands for.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// The integer for a number.
    #[inline]
    pub fn round(&self, value: f64) -> i64 {
        (value / self.unit + 0.5f64.copysign(value)) as i64
    }
}

const NO_RANGE: [u64; 3] = [u64::MAX, 0, 0];

/// The least and the greatest magnitude other than zero, as bits, which are in the order of their
/// values; and whether any number is negative.
fn range(values: impl Iterator<Item = f64>) -> [u64; 3] {
    let one = |value: f64| [value.abs().to_bits(), value.abs().to_bits(), (value < 0.0).into()];
    values.filter(|&value| value != 0.0).map(one).fold(NO_RANGE, widen)
}

fn widen(a: [u64; 3], b: [u64; 3]) -> [u64; 3] {
    [a[0].min(b[0]), a[1].max(b[1]), a[2] | b[2]]
}

/// The total as a 128-bit count of small shares, which does not depend on the order of adding; and
/// into how many parts the least number must be cut for all to be whole, or 0 if there is no way.
fn survey(values: impl Iterator<Item = f64>, range: [u64; 3]) -> [u64; 3] {
    let (least, share) = (f64::from_bits(range[0]), f64::from_bits(range[1]) / f64::from(u32::MAX));
    let (mut shares, mut parts) = (0u128, 1);
    for value in values.map(f64::abs).filter(|&value| value != 0.0) {
        shares += u128::from(((value / share + 0.5) as u32).max(1));
        if parts != 0 && !has_denominator(value / least, parts) {
            parts = multiple(parts, denominator(value / least));
        }
    }
    [(shares >> 64) as u64, shares as u64, parts]
}

/// A quick test that is true only if a number's [`denominator`] divides `parts`. Within its bounds no
/// other fraction as simple is that near.
#[inline]
fn has_denominator(value: f64, parts: u64) -> bool {
    let (above, below) = (value * parts as f64, parts as f64);
    let is_whole = (above - (above + 0.5) as i64 as f64).abs() <= above * (ROUNDING / 8.0);
    is_whole && below <= MOST_PARTS && above * below <= TOTAL / 4.0
}

/// The denominator of a number that is a simple fraction, or 0.
fn denominator(value: f64) -> u64 {
    let (above, below) = fraction(value, TOTAL, MOST_PARTS);
    if (above / below - value).abs() <= value * ROUNDING { below as u64 } else { 0 }
}

/// The least common multiple, or 0 if either is 0 or it would be of no use as a grid.
fn multiple(a: u64, b: u64) -> u64 {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    a.checked_div(divisor)
        .and_then(|a| a.checked_mul(b))
        .filter(|&m| m as f64 <= TOTAL)
        .unwrap_or(0)
}

/// The simplest fraction that is `value` up to rounding, or else the last convergent of its
/// continued fraction within the limits. Both parts are whole numbers.
pub(super) fn fraction(value: f64, most_above: f64, most_below: f64) -> (f64, f64) {
    let (mut previous, mut current) = ((1.0, 0.0), (value.min(most_above).floor(), 1.0));
    let mut rest = value - value.floor();
    while rest > 0.0 && (current.0 / current.1 - value).abs() > value * ROUNDING {
        let whole = (1.0 / rest).floor();
        let next = (whole * current.0 + previous.0, whole * current.1 + previous.1);
        if !(next.0 <= most_above && next.1 <= most_below) {
            break;
        }
        (previous, current, rest) = (current, next, 1.0 / rest - whole);
    }
    current
}
