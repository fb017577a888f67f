//! The transfer functions: what is known of an operator's result, from what is known of its operands.
//!
//! This is interval arithmetic. Rounding to the nearest double never reverses the order of two numbers, so an
//! operator that is monotonic in each operand has its extremes at the ends of their ranges, even as doubles compute
//! them: 1..3 times -2..5 lies between the least and the greatest of four products, -6..15. NaN, -0 and fractions
//! have rules of their own.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::Cond;

use crate::language::operators::{ArithmeticOp, BinaryOp, BitwiseOp, Family, UnaryOp};
use crate::program::Facts;

const INFINITY: f64 = f64::INFINITY;

pub fn unary(op: UnaryOp, operand: Facts) -> Facts {
    if let Some(constant) = operand.as_constant() {
        return Facts::constant(op.apply(constant));
    }
    let x = operand.as_number();
    let map = |function: fn(f64) -> f64| Facts { low: function(x.low), high: function(x.high), ..x };
    let may_round_to_zero = x.negative_zero || x.fraction && x.low < 0.0;
    match op {
        UnaryOp::Not => Facts::truths(!operand.when(false).is_none(), !operand.when(true).is_none()),
        UnaryOp::BitNot => Facts::whole(-word(x).high - 1.0, -word(x).low - 1.0),
        UnaryOp::HighWord => Facts::INT32,
        UnaryOp::FromHighWord => Facts::NUMBER,
        _ if !x.has_range() => x,
        UnaryOp::Plus => x,
        UnaryOp::Neg => negated(x),
        UnaryOp::Abs => {
            Facts { low: x.low.max(-x.high).max(0.0), high: x.magnitude(), negative_zero: false, ..x }
        }
        UnaryOp::Floor => Facts { fraction: false, ..map(f64::floor) },
        UnaryOp::Ceil => Facts { fraction: false, negative_zero: may_round_to_zero, ..map(f64::ceil) },
        UnaryOp::Trunc => Facts { fraction: false, negative_zero: may_round_to_zero, ..map(f64::trunc) },
        UnaryOp::Sqrt => {
            Facts { fraction: true, nan: x.nan || x.low < 0.0, ..map(|end| end.max(0.0).sqrt()) }
        }
        UnaryOp::Single => Facts { negative_zero: may_round_to_zero, ..map(|end| (end as f32).into()) },
    }
    .tidied()
}

pub fn binary(op: BinaryOp, left: Facts, right: Facts) -> Facts {
    if left.is_none() || right.is_none() {
        return Facts::NONE;
    }
    if let Some(constant) =
        left.as_constant().zip(right.as_constant()).and_then(|(left, right)| op.apply(left, right))
    {
        return Facts::constant(constant);
    }
    let (a, b) = (left.as_number(), right.as_number());
    match op.family() {
        Family::Comparison { cond, is_strict } => comparison(cond, left, right, is_strict),
        Family::Bitwise(op) => bitwise(op, a, b),
        Family::Arithmetic(op) => arithmetic(op, a, b),
        Family::Power => Facts::NUMBER,
    }
    .tidied()
}

fn arithmetic(op: ArithmeticOp, a: Facts, b: Facts) -> Facts {
    if !a.has_range() || !b.has_range() {
        return Facts { number: true, nan: true, ..Facts::NONE };
    }
    let both = Facts { fraction: a.fraction || b.fraction, nan: a.nan || b.nan, ..Facts::NUMBER };
    let negative_zero = a.negative_zero || b.negative_zero;
    match op {
        ArithmeticOp::Add => Facts { negative_zero: a.negative_zero && b.negative_zero, ..sum(a, b, both) },
        ArithmeticOp::Sub => {
            Facts { negative_zero: a.negative_zero && b.contains(0.0), ..sum(a, negated(b), both) }
        }
        ArithmeticOp::Mul => product(a, b, both),
        ArithmeticOp::Div => quotient(a, b, both),
        ArithmeticOp::Rem => remainder(a, b, both),
        ArithmeticOp::Min => Facts { low: a.low.min(b.low), high: a.high.min(b.high), negative_zero, ..both },
        ArithmeticOp::Max => Facts { low: a.low.max(b.low), high: a.high.max(b.high), negative_zero, ..both },
    }
}

fn negated(x: Facts) -> Facts {
    Facts { low: -x.high, high: -x.low, negative_zero: x.contains(0.0), ..x }
}

fn is_infinite(x: Facts) -> bool {
    x.magnitude() == INFINITY
}

fn has_minus(x: Facts) -> bool {
    x.low < 0.0 || x.negative_zero
}

/// Whether a 0 in `zero` can meet the other sign.
fn zero_turns_negative(zero: Facts, other: Facts) -> bool {
    zero.contains(0.0) && has_minus(other) || zero.negative_zero && other.high >= 0.0
}

/// The range of the results at the ends of two ranges. If one of them is NaN, any.
fn corners(a: Facts, b: Facts, operate: fn(f64, f64) -> f64, flags: Facts) -> Facts {
    let ends =
        [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)].map(|(a, b)| operate(a, b));
    if ends.iter().any(|end| end.is_nan()) {
        return Facts { low: -INFINITY, high: INFINITY, nan: true, ..flags };
    }
    Facts {
        low: ends.into_iter().fold(INFINITY, f64::min),
        high: ends.into_iter().fold(-INFINITY, f64::max),
        ..flags
    }
}

fn sum(a: Facts, b: Facts, flags: Facts) -> Facts {
    corners(a, b, |a, b| a + b, flags)
}

fn product(a: Facts, b: Facts, flags: Facts) -> Facts {
    let underflows = a.fraction && b.fraction && (has_minus(a) || has_minus(b));
    let negative_zero = underflows || zero_turns_negative(a, b) || zero_turns_negative(b, a);
    let nan = flags.nan || a.contains(0.0) && is_infinite(b) || b.contains(0.0) && is_infinite(a);
    corners(
        a,
        b,
        |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b },
        Facts { nan, negative_zero, ..flags },
    )
}

fn quotient(a: Facts, b: Facts, flags: Facts) -> Facts {
    let is_signed = has_minus(a) || has_minus(b);
    let negative_zero = zero_turns_negative(a, b) || is_signed && (a.fraction || !b.is_whole());
    let nan = flags.nan || a.contains(0.0) && b.contains(0.0) || is_infinite(a) && is_infinite(b);
    let flags = Facts { fraction: true, nan, negative_zero, ..flags };
    if b.contains(0.0) {
        return Facts { low: if is_signed { -INFINITY } else { 0.0 }, ..flags };
    }
    corners(a, b, |a, b| a / b, flags)
}

fn remainder(a: Facts, b: Facts, flags: Facts) -> Facts {
    let most = b.magnitude().next_down().max(0.0);
    let nan = flags.nan || b.contains(0.0) || is_infinite(a);
    Facts {
        low: a.low.max(-most).min(0.0),
        high: a.high.min(most).max(0.0),
        nan,
        negative_zero: has_minus(a),
        ..flags
    }
}

fn comparison(cond: Cond, left: Facts, right: Facts, is_strict: bool) -> Facts {
    let can_be = |outcome| !left.as_number().compared(cond, right.as_number(), outcome).is_none();
    if !matches!(cond, Cond::Eq | Cond::Ne) {
        return Facts::truths(can_be(true), can_be(false));
    }
    let is_eq = cond == Cond::Eq;
    let kinds_meet = left.number && right.number || left.boolean && right.boolean;
    let kinds_differ = left.number && right.boolean || left.boolean && right.number;
    let equal = can_be(is_eq) && (kinds_meet || !is_strict) || left.undefined && right.undefined;
    let unequal = can_be(!is_eq) || is_strict && kinds_differ;
    if is_eq { Facts::truths(equal, unequal) } else { Facts::truths(unequal, equal) }
}

/// The values after ToInt32, or after ToUint32 for `Facts::UINT32`.
fn wrapped(x: Facts, all: Facts) -> Facts {
    let whole = if x.nan { x.truncated().join(Facts::whole(0.0, 0.0)) } else { x.truncated() };
    if whole.has_range() && whole.is_within(all) { whole } else { all }
}

fn word(x: Facts) -> Facts {
    wrapped(x, Facts::INT32)
}

fn bitwise(op: BitwiseOp, left: Facts, right: Facts) -> Facts {
    let (a, b) = (word(left), word(right));
    let count = wrapped(right, Facts::whole(0.0, 31.0));
    let scale = Facts::whole(f64::from(1u32 << count.low as u32), f64::from(1u32 << count.high as u32));
    let shifted_right = |x| corners(x, scale, |x, scale| (x / scale).floor(), Facts::INT32);
    let times = |other| word(corners(a, other, |a, b| a * b, Facts::INT32));
    let widest = a.high.max(b.high).max(-a.low.min(b.low) - 1.0).max(0.0);
    let power = (widest as u64 + 1).next_power_of_two() as f64;
    match op {
        BitwiseOp::Shl => times(scale),
        BitwiseOp::Imul => times(b),
        BitwiseOp::Shr => shifted_right(a),
        BitwiseOp::Ushr => shifted_right(wrapped(left, Facts::UINT32)),
        BitwiseOp::And if a.low >= 0.0 || b.low >= 0.0 => {
            let masks = [a, b].into_iter().filter(|x| x.low >= 0.0);
            Facts::whole(0.0, masks.fold(INFINITY, |high, x| high.min(x.high)))
        }
        BitwiseOp::Or | BitwiseOp::Xor if (b.low, b.high) == (0.0, 0.0) => a,
        BitwiseOp::Or if a.low >= 0.0 && b.low >= 0.0 => Facts::whole(a.low.max(b.low), power - 1.0),
        BitwiseOp::And | BitwiseOp::Or | BitwiseOp::Xor => {
            Facts::whole(if a.low >= 0.0 && b.low >= 0.0 { 0.0 } else { -power }, power - 1.0)
        }
    }
}
