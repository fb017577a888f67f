//! The operations on numbers that take more than a line.

#[cfg(not(compact))]
pub(super) use libm::{floor, sqrt, trunc};

#[cfg(compact)]
pub(super) use super::small::{floor, sqrt, trunc};
use crate::{
    FaultKind,
    ir::{Miss, Type},
    value::{self, NAN, UNDEFINED},
};

/// What an operation gives in place of a value of this type that is not there.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn miss(miss: u8, ty: Type) -> Result<u64, FaultKind> {
    match (Miss::from_byte(miss), ty.class()) {
        (Some(Miss::NotANumber) | None, _) => Err(FaultKind::NotANumber),
        (Some(Miss::Index), _) => Err(FaultKind::Index),
        (Some(Miss::High), Type::F64) => Ok(UNDEFINED),
        (_, Type::F64) => Ok(NAN),
        (Some(Miss::Low), Type::WIDE) => Ok(Miss::LOW as u64),
        (Some(Miss::High), Type::WIDE) => Ok(Miss::HIGH as u64),
        _ => Ok(0),
    }
}

/// The truncated quotient. Most operands fit 32 bits, which every processor divides faster.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn divide(left: i64, right: i64) -> Option<i64> {
    if cfg!(not(compact)) && (left | right) >> 32 == 0 {
        return (left as u32).checked_div(right as u32).map(i64::from);
    }
    let (dividend, divisor) = (left.unsigned_abs(), right.unsigned_abs());
    let magnitude = cfg_select! {
        compact => {
            if (dividend | divisor) >> 32 == 0 || divisor == 0 {
                (dividend as u32).checked_div(divisor as u32)?.into()
            } else {
                super::small::divide(dividend, divisor) as i64
            }
        }
        _ => { dividend.checked_div(divisor)? as i64 }
    };
    Some(if (left ^ right) < 0 { magnitude.wrapping_neg() } else { magnitude })
}

/// JavaScript's `%`.
pub(super) fn remainder(left: f64, right: f64) -> u64 {
    super::small::fmod::<{ !cfg!(compact) }>(left, right).to_bits()
}

/// JavaScript's `Math.min`.
pub(super) fn min(left: f64, right: f64) -> u64 {
    match left.partial_cmp(&right) {
        Some(core::cmp::Ordering::Less) => left.to_bits(),
        Some(core::cmp::Ordering::Greater) => right.to_bits(),
        // -0 is below 0.
        Some(core::cmp::Ordering::Equal) => left.to_bits() | right.to_bits(),
        None => NAN,
    }
}

/// JavaScript's `Math.max`.
pub(super) fn max(left: f64, right: f64) -> u64 {
    value::canonical(min(-left, -right) ^ 1 << 63)
}

/// The double as an index, or -1.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn to_index(number: f64) -> i64 {
    let whole = value::to_int32(number);
    if whole >= 0 && i64::from(whole) as f64 == number { whole.into() } else { -1 }
}

/// JavaScript's truth of a boxed value.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn truthy(bits: u64) -> bool {
    bits == value::TRUE || (1..=f64::INFINITY.to_bits()).contains(&(bits << 1 >> 1))
}

/// JavaScript's `===` of boxed values.
pub(super) fn strict_eq(left: u64, right: u64) -> bool {
    if value::is_boxed(left) { left == right } else { f64::from_bits(left) == f64::from_bits(right) }
}

/// JavaScript's `==` of boxed values.
pub(super) fn loose_eq(left: u64, right: u64) -> bool {
    strict_eq(left, right) || strict_eq(value::unbox(left), value::unbox(right))
}
