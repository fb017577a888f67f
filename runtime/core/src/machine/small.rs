//! Exact arithmetic, a bit at a time. In a build for size these take the place of 4,000 bytes of library code.
//! Every build has this `fmod`, since the library's can panic.
#![cfg_attr(not(compact), allow(dead_code, reason = "the tests use the rest"))]

use crate::value::NAN;

const SIGN: u64 = 1 << 63;
/// The mantissa's leading bit, which a double leaves out.
const LEADING: u64 = 1 << 52;
const INFINITY: u64 = f64::INFINITY.to_bits();

/// The quotient of two numbers of at most 2^63, of which the second is not 0.
pub(super) fn divide(mut dividend: u64, divisor: u64) -> u64 {
    let mut rest = 0;
    // The quotient's bits enter as the dividend's leave.
    for _ in 0..64 {
        (rest, dividend) = (rest << 1 | dividend >> 63, dividend << 1);
        if rest >= divisor {
            (rest, dividend) = (rest - divisor, dividend | 1);
        }
    }
    dividend
}

/// A finite magnitude that is not 0, as a mantissa that has its leading bit and a biased exponent.
fn split(magnitude: u64) -> (u64, i32) {
    let (mut mantissa, mut exponent) = ((magnitude % LEADING) | LEADING, (magnitude >> 52) as i32);
    if exponent == 0 {
        (mantissa, exponent) = (magnitude, 1);
        while mantissa < LEADING {
            (mantissa, exponent) = (mantissa << 1, exponent - 1);
        }
    }
    (mantissa, exponent)
}

/// `BY_WORDS` is faster, but needs a division of 64 bits.
pub(super) fn fmod<const BY_WORDS: bool>(dividend: f64, divisor: f64) -> f64 {
    let (left, right) = (dividend.to_bits() & !SIGN, divisor.to_bits() & !SIGN);
    if left >= INFINITY || right > INFINITY || right == 0 {
        return f64::from_bits(NAN);
    } else if left < right {
        return dividend;
    }
    let ((mut rest, mut high), (modulus, mut exponent)) = (split(left), split(right));
    while BY_WORDS && high > exponent {
        let bits = (high - exponent).min(11);
        (rest, high) = ((rest << bits) % (modulus | LEADING), high - bits);
    }
    for _ in exponent..=high {
        rest = rest.checked_sub(modulus).unwrap_or(rest) << 1;
    }
    exponent -= 1;
    while rest != 0 && rest < LEADING {
        let bits = if BY_WORDS { rest.leading_zeros() as i32 - 11 } else { 1 };
        (rest, exponent) = (rest << bits, exponent - bits);
    }
    while rest >= 2 * LEADING || exponent < 1 {
        (rest, exponent) = (rest >> 1, exponent + 1);
    }
    let magnitude = if rest == 0 { 0 } else { rest + ((exponent as u64 - 1) << 52) };
    f64::from_bits(dividend.to_bits() & SIGN | magnitude)
}

pub(super) fn sqrt(number: f64) -> f64 {
    let bits = number.to_bits();
    if bits << 1 == 0 || bits == INFINITY {
        return number;
    } else if bits > INFINITY {
        return f64::from_bits(NAN);
    }
    let (mantissa, exponent) = split(bits);
    let (mut rest, mut root, mut bit) = (mantissa << 1, 0, 2 * LEADING);
    if exponent % 2 == 0 {
        rest <<= 1;
    }
    while bit != 0 {
        if let Some(left) = rest.checked_sub(2 * root + bit) {
            (rest, root) = (left, root + bit);
        }
        (rest, bit) = (rest << 1, bit >> 1);
    }
    // The root has one bit too many, and is never exactly halfway.
    f64::from_bits(((root + 1) >> 1) + (((exponent + 1021) as u64 >> 1) << 52))
}

pub(super) fn trunc(number: f64) -> f64 {
    let bits = number.to_bits();
    f64::from_bits(match (bits >> 52) as u32 & 0x7ff {
        ..1023 => bits & SIGN,
        exponent @ ..1075 => bits & !((LEADING - 1) >> (exponent - 1023)),
        _ => bits,
    })
}

pub(super) fn floor(number: f64) -> f64 {
    let whole = trunc(number);
    if whole > number { whole - 1.0 } else { whole }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::canonical;

    /// Doubles of every size, with many edges among them.
    fn samples() -> impl Iterator<Item = u64> + Clone {
        let exponents = [0, 1, 2, 53, 500, 1021, 1022, 1023, 1024, 1025, 1054, 1074, 1075, 1076, 2046, 2047];
        exponents.into_iter().flat_map(|exponent: u64| {
            let mixed =
                (1..12).map(move |turn: u64| (exponent + turn).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 12);
            let mantissas = [0, 1, 3, LEADING / 8, LEADING / 2, LEADING - 1].into_iter().chain(mixed);
            mantissas.flat_map(move |mantissa| [0, SIGN].map(|sign| sign | exponent << 52 | mantissa))
        })
    }

    #[test]
    fn each_gives_the_bits_that_the_library_does() {
        let bits = |number: f64| canonical(number.to_bits());
        for left in samples().map(f64::from_bits) {
            assert_eq!(bits(sqrt(left)), bits(libm::sqrt(left)), "{left:e}");
            assert_eq!(bits(trunc(left)), bits(libm::trunc(left)), "{left:e}");
            assert_eq!(bits(floor(left)), bits(libm::floor(left)), "{left:e}");
            for right in samples().map(f64::from_bits) {
                let remainders = [fmod::<false>(left, right), fmod::<true>(left, right)].map(bits);
                assert_eq!(remainders, [bits(libm::fmod(left, right)); 2], "{left:e} % {right:e}");
                let (dividend, divisor) = (left.to_bits().min(SIGN), right.to_bits().clamp(1, SIGN));
                for divisor in [divisor, (divisor >> 40) + 1] {
                    assert_eq!(divide(dividend, divisor), dividend / divisor);
                }
            }
        }
    }
}
