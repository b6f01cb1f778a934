use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// The natural logarithm of a positive, normal number, to a few units of 10⁻¹⁶.
///
/// It is the same on every platform, and has no table or branch. An
/// [`Objective`](crate::Objective) that uses it in place of [`f64::ln`] prices several moves at once.
#[inline(always)]
pub fn ln(number: f64) -> f64 {
    // The number is 2^exponent times a mantissa between √½ and √2.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let bits = number.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(WHOLE.to_bits() | bits >> 52) - (WHOLE + 1023.0);
    let mantissa = f64::from_bits((bits & (u64::MAX >> 12)) + FRAC_1_SQRT_2.to_bits());
    // Its logarithm is 2 artanh s, whose series is summed in pairs to keep the chain short.
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let square = s * s;
    let (fourth, pair) = (square * square, |odd: f64| 2.0 / odd + square * (2.0 / (odd + 2.0)));
    let [low, high] = [pair(3.0) + fourth * pair(7.0), pair(11.0) + fourth * pair(15.0)];
    (exponent * LN_2 + 2.0 * s) + (s * square) * (low + (fourth * fourth) * high)
}

#[cfg(test)]
#[test]
fn agrees_with_libm() {
    for step in -4000..2000 {
        let number = libm::exp(f64::from(step) / 97.0);
        let exact = libm::log(number);
        assert!((ln(number) - exact).abs() <= 5e-16 * (1.0 + exact.abs()), "{number}");
    }
}
