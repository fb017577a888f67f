//! Exact rational arithmetic: a fraction that is rounded or compared is worked as an integer over a constant
//! denominator.
//!
//! Stored to an integer, `n / 3 + 7` becomes `(n + 21) / 3`, and `s < n / 2` becomes `s * 2 < n`.
//!
//! That gives the true quotient, where JavaScript gives a rounded one, so a tree is taken only if the two cannot be
//! told apart:
//!
//! - Halves, quarters and so on are exact in doubles, in any sum or product that stays small enough.
//! - Any other quotient is rounded, so it may only be divided further or have whole numbers added. If the true result
//!   is whole, then so was each step, and nothing was rounded. If not, it is at least 1 / denominator from a whole
//!   number, and with a numerator below 2^44 the roundings add up to far less than that.
//!
//! So `a / 3 + b / 3` and `n / 49 * 49` stay in doubles, where they can fall just short of a whole number.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::{Action, Miss};

use super::code::Node;
use super::{Lowering, OnMiss, Pending, Want};
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::{EXACT, Expr, Facts, Op};

/// How deep a fraction's tree is followed.
const DEPTH: usize = 6;
/// Below this, the few roundings in a fraction's tree are far smaller than the step to the next fraction.
const SAFE_NUMERATOR: f64 = (1u64 << 44) as f64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    Floor,
    Ceil,
    Trunc,
}

impl Rounding {
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other operator is left to doubles")]
    pub(super) fn of(op: &Op) -> Option<Self> {
        match op {
            Op::Unary(UnaryOp::Floor) => Some(Self::Floor),
            Op::Unary(UnaryOp::Ceil) => Some(Self::Ceil),
            Op::Unary(UnaryOp::Trunc) => Some(Self::Trunc),
            _ => None,
        }
    }
}

/// A node of a fraction's tree.
#[derive(Clone, Copy)]
enum Term {
    Whole,
    Literal(f64),
    /// `+x` or `-x`, with the sign as 1 or -1.
    Signed(i64),
    /// With its divisor, a constant whole number other than 0.
    Quotient(i64),
    Product,
    /// `Add` or `Sub`.
    Sum(Action),
}

impl Term {
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other operator is left to doubles")]
    fn of(expr: &Expr) -> Option<Self> {
        Some(match expr.op {
            _ if expr.facts.is_whole() => Self::Whole,
            Op::Constant(constant) => Self::Literal(constant.number()),
            Op::Unary(UnaryOp::Plus) => Self::Signed(1),
            Op::Unary(UnaryOp::Neg) => Self::Signed(-1),
            Op::Binary(BinaryOp::Div) => Self::Quotient(divisor(expr)?),
            Op::Binary(BinaryOp::Mul) => Self::Product,
            Op::Binary(BinaryOp::Add) => Self::Sum(Action::Add),
            Op::Binary(BinaryOp::Sub) => Self::Sum(Action::Sub),
            _ => return None,
        })
    }
}

/// An expression that is a whole number over `denominator`.
#[derive(Clone, Copy)]
struct Ratio {
    denominator: i64,
    /// Whether doubles hold it exactly. If not, they still do whenever it is whole.
    is_exact: bool,
}

impl Ratio {
    const WHOLE: Self = Self { denominator: 1, is_exact: true };

    fn of(expr: &Expr, depth: usize) -> Option<Self> {
        let operand = |index: usize| Self::of(&expr.args[index], depth.checked_sub(1)?);
        let ratio = match Term::of(expr)? {
            Term::Whole => return Some(Self::WHOLE),
            Term::Literal(number) => {
                let denominator =
                    (1..=20).map(|shift| 1 << shift).find(|&power| (number * power as f64).fract() == 0.0)?;
                Self { denominator, is_exact: true }
            }
            Term::Signed(_) => operand(0)?,
            Term::Quotient(divisor) => {
                let (dividend, divisor) = (operand(0)?, divisor.abs());
                Self {
                    denominator: dividend.denominator.checked_mul(divisor)?,
                    is_exact: dividend.is_exact && divisor.count_ones() == 1,
                }
            }
            Term::Product => {
                let (left, right) =
                    operand(0).zip(operand(1)).filter(|(left, right)| left.is_exact && right.is_exact)?;
                Self { denominator: left.denominator.checked_mul(right.denominator)?, is_exact: true }
            }
            Term::Sum(_) => operand(0)?.beside(operand(1)?)?,
        };
        ratio.holds(expr.facts).then_some(ratio)
    }

    /// The denominator of a sum or a comparison. Two rounded terms could miss a whole total: 1/3 + 2/3.
    fn beside(self, other: Self) -> Option<Self> {
        let is_exact = self.is_exact && other.is_exact;
        let has_whole = self.denominator.min(other.denominator) == 1;
        (is_exact || has_whole)
            .then_some(Self { denominator: self.denominator.max(other.denominator), is_exact })
    }

    fn holds(self, facts: Facts) -> bool {
        facts.magnitude().max(1.0) * self.denominator as f64
            <= if self.is_exact { EXACT / 2.0 } else { SAFE_NUMERATOR }
    }
}

/// A quotient's divisor, if it is a constant whole number other than 0.
fn divisor(quotient: &Expr) -> Option<i64> {
    let divisor = &quotient.args[1];
    divisor
        .facts
        .as_constant()
        .filter(|it| divisor.facts.is_whole() && !divisor.effects && it.truth())
        .map(|it| it.number() as i64)
}

impl Lowering<'_> {
    /// A fraction after `Floor`, `Ceil` or `Trunc`. None if that takes doubles.
    pub(super) fn rounded(&mut self, expr: &Expr, rounding: Rounding, on_miss: OnMiss) -> Option<Node> {
        let facts = expr.facts;
        let truncates = match rounding {
            Rounding::Floor => facts.low >= 0.0,
            Rounding::Ceil => facts.high <= 0.0,
            Rounding::Trunc => true,
        };
        let is_small = |arg: &Expr| arg.facts.is_whole() && arg.facts.magnitude() <= EXACT / 2.0;
        // A divisor of 0 gives an infinity, which only a store or a word treats as it does NaN.
        let zero_misses =
            facts.magnitude().is_finite() || matches!(on_miss.miss, Miss::NotANumber | Miss::Zero);
        if expr.op == Op::Binary(BinaryOp::Div) && truncates && zero_misses && expr.args.iter().all(is_small)
        {
            return on_miss.suits(&expr.args).then(|| self.division(Action::Div, &expr.args, on_miss));
        }
        if facts.may_miss() && (expr.effects || !on_miss.faults()) {
            return None;
        }
        let denominator = Ratio::of(expr, DEPTH)?.denominator;
        let (numerator, _) = self.numerator(expr, denominator, on_miss);
        let numerators =
            Facts::whole((facts.low - 1.0) * denominator as f64, (facts.high + 1.0) * denominator as f64);
        let shift =
            Some(i64::from(denominator.ilog2())).filter(|&shift| 1 << shift == denominator && shift < 32);
        let numerator = if rounding == Rounding::Ceil {
            numerator.with_constant(Action::Add, denominator - 1)
        } else {
            numerator
        };
        let floors = rounding != Rounding::Trunc || facts.low >= 0.0;
        Some(match shift {
            Some(shift) if floors && numerators.is_within(Facts::INT32) => {
                numerator.with_constant(Action::Shr, shift)
            }
            _ if !floors => numerator.with_constant(Action::Div, denominator),
            _ => {
                let lift = (-facts.low).ceil().max(0.0) as i64;
                let lifted = numerator.with_constant(Action::Add, lift * denominator);
                lifted.with_constant(Action::Div, denominator).with_constant(Action::Sub, lift)
            }
        })
    }

    /// Two sides of a comparison, as integers in the same order. None if that takes doubles.
    pub(super) fn cross_multiplied(&mut self, sides: &[Expr]) -> Option<[Node; 2]> {
        let ratio = Ratio::of(&sides[0], DEPTH)?.beside(Ratio::of(&sides[1], DEPTH)?)?;
        if sides.iter().any(|side| side.facts.may_miss() || !ratio.holds(side.facts)) {
            return None;
        }
        let [left, right] = [0, 1]
            .map(|side| self.numerator(&sides[side], ratio.denominator, OnMiss::never(sides[side].span)));
        Some(self.pair_in_order(left, right))
    }

    /// A ratio times `scale`, which its denominator divides.
    fn numerator(&mut self, expr: &Expr, scale: i64, on_miss: OnMiss) -> Pending {
        let (span, args) = (expr.span, &expr.args[..]);
        let node = match Term::of(expr) {
            Some(Term::Whole) => self.value(expr, Want::Int(on_miss)).with_constant(Action::Mul, scale),
            Some(Term::Literal(number)) => Node::int((number * scale as f64) as i64, span),
            Some(Term::Signed(sign)) => self.numerator(&args[0], sign * scale, on_miss).0,
            Some(Term::Quotient(divisor)) => self.numerator(&args[0], scale / divisor, on_miss).0,
            Some(Term::Product) if let Some(Ratio { denominator, .. }) = Ratio::of(&args[0], DEPTH) => {
                self.combine(Action::Mul, expr, [denominator, scale / denominator], on_miss)
            }
            Some(Term::Sum(action)) => self.combine(action, expr, [scale; 2], on_miss),
            Some(Term::Product) | None => unreachable!("`Ratio::of` has accepted this tree"),
        };
        self.pending(node)
    }

    /// An action on the numerators of an expression's two operands.
    fn combine(&mut self, action: Action, expr: &Expr, scales: [i64; 2], on_miss: OnMiss) -> Node {
        let [left, right] = [0, 1].map(|side| self.numerator(&expr.args[side], scales[side], on_miss));
        let [left, right] = self.pair_in_order(left, right);
        Node::arithmetic(action, left, right, expr.span)
    }
}
