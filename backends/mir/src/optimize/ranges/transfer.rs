//! Transfer functions: the range of each operation's result, from the ranges of its operands.

use koyuki_core::ir::{Cond, Type};

use crate::{Expr, Op, Range};

const I32: Type = Type::int(32, true);
const U32: Type = Type::int(32, false);

/// The range of an expression, given those of its operands. A variable and an array keep the range that they have.
pub(in crate::optimize) fn range_of(expr: &Expr) -> Range {
    use Op::*;
    if expr.is_float {
        return Range::ANY;
    }
    let arg = |index: usize| expr.args.get(index).map_or(Range::ANY, |arg| arg.range);
    let (left, right) = (arg(0), arg(1));
    let count = || right.wrapped(Type::int(5, false));
    match expr.op {
        Int(value) => Range::exactly(value),
        Get(_) | Array(_) => expr.range,
        OwnArray(_) => Range::POSITION,
        Load(ty) => Range::of(ty),
        Select | Guard if !left.contains(0) => arg(1),
        Select | Guard if left.constant().is_some() => arg(2),
        Select | Guard => arg(1).join(arg(2)),
        Add => left.corners(right, |left, right| left + right),
        Sub => left.corners(right, |left, right| left - right),
        // A square is never negative.
        Mul if expr.args[0].is_leaf() && expr.args[0] == expr.args[1] => {
            product(absolute(left), absolute(left))
        }
        Mul => product(left, right),
        Div => left.quotient(right),
        Rem => left.remainder(right),
        Min => left.corners(right, Ord::min),
        Max => left.corners(right, Ord::max),
        Abs => absolute(left),
        And => and(left.wrapped(I32), right.wrapped(I32)),
        Or => or(left.wrapped(I32), right.wrapped(I32)),
        Xor => xor(left.wrapped(I32), right.wrapped(I32)),
        Shl => left.wrapped(I32).corners(count(), |value, count| value << count).wrapped(I32),
        Shr => left.wrapped(I32).corners(count(), |value, count| value >> count),
        Ushr => left.wrapped(U32).corners(count(), |value, count| value >> count),
        Imul => product(left.wrapped(I32), right.wrapped(I32)).wrapped(I32),
        Wrap(ty) => left.wrapped(ty),
        Compare(cond) => left.compared(cond, right),
        Below => {
            let (natural, less) =
                (left.compared(Cond::Ge, Range::exactly(0)), left.compared(Cond::Lt, right));
            Range::new(natural.low & less.low, natural.high & less.high & i64::from(right.high > 0))
        }
        HasSteps(_) | HasRoom(_) | FCompare(_) => Range::TRUTH,
        And64 | Bits | ToWide => Range::ANY,
        Float(_) | FAdd | FSub | FMul | FDiv | FRem | FMin | FMax => Range::ANY,
        FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToFloat | FromBits => Range::ANY,
    }
}

fn product(left: Range, right: Range) -> Range {
    left.corners(right, |left, right| left * right)
}

fn absolute(values: Range) -> Range {
    // -2^63 is its own absolute value.
    if values.low == i64::MIN {
        return Range::ANY;
    }
    Range::new(values.low.max(-values.high).max(0), values.magnitude())
}

fn and(left: Range, right: Range) -> Range {
    // An operand that is not negative has every bit of the result.
    let most = |side: Range| if side.low >= 0 { side.high } else { i64::MAX };
    match left.constant().zip(right.constant()) {
        Some((left, right)) => Range::exactly(left & right),
        None if left.low >= 0 || right.low >= 0 => Range::new(0, most(left).min(most(right))),
        None => left.join(right).same_bits(),
    }
}

fn or(left: Range, right: Range) -> Range {
    let both = left.join(right);
    match left.constant().zip(right.constant()) {
        Some((left, right)) => Range::exactly(left | right),
        None if both.low >= 0 => Range::new(left.low.max(right.low), both.same_bits().high),
        None => both.same_bits(),
    }
}

fn xor(left: Range, right: Range) -> Range {
    match left.constant().zip(right.constant()) {
        Some((left, right)) => Range::exactly(left ^ right),
        None => left.join(right).same_bits(),
    }
}
