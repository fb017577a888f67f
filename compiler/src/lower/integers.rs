//! Integer arithmetic in place of doubles, and strength reduction.
//!
//! Doubles hold every whole number below 2^53. So if an operator's operands and its result are all whole and below
//! that, nothing is rounded, and 64-bit integers give the same number. They lack -0, so they serve only where it
//! cannot occur or cannot be seen, and they lack NaN, which [`OnMiss`] makes up for. For `n = Uint20`, `n * n` is a
//! `Mul`, but `n * n * n` may reach 2^60, where JavaScript rounds, so it stays in doubles.
//!
//! For a dividend that is not negative, `n % 8` becomes a mask and `n / 8`, truncated, a shift.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::{Action, Cond, Miss, Type};

use super::code::{Kind, Node};
use super::ratios::Rounding;
use super::{Lowering, OnMiss, Want};
use crate::language::operators::{ArithmeticOp, BitwiseOp, Constant, Family, UnaryOp};
use crate::program::{Expr, Facts, Op};

impl OnMiss {
    /// The same for an operand that is subtracted.
    fn flipped(self) -> Self {
        let miss = match self.miss {
            Miss::High => Miss::Low,
            Miss::Low => Miss::High,
            Miss::NotANumber | Miss::Index | Miss::Zero => self.miss,
        };
        Self { miss, ..self }
    }

    /// Whether an operation can fault as soon as an operand misses: nothing would have happened after that.
    pub(super) fn suits(self, args: &[Expr]) -> bool {
        match args.iter().position(|arg| arg.facts.may_miss()) {
            Some(first) => self.faults() && args[first + 1..].iter().all(|arg| !arg.effects),
            None => true,
        }
    }
}

/// The exponent of a constant power of two up to 2^31.
fn exponent(facts: Facts) -> Option<u32> {
    let number = facts.as_constant()?.number();
    Some(number as u32).filter(|&whole| f64::from(whole) == number && whole.is_power_of_two()).map(u32::ilog2)
}

impl Lowering<'_> {
    /// None if it takes doubles. No line has been added then.
    pub(super) fn integer(&mut self, expr: &Expr, want: Want) -> Option<Node> {
        let (span, facts, args) = (expr.span, expr.facts, &expr.args[..]);
        let on_miss = match want {
            Want::Int(on_miss) | Want::Word(on_miss) => on_miss,
            Want::Boxed | Want::Float { signed: true } if facts.negative_zero => return None,
            _ if facts.may_miss() || !facts.is_whole() => return None,
            Want::Index | Want::Float { .. } | Want::Boxed | Want::Opaque => OnMiss::never(span),
        };
        if facts.is_whole() && args.iter().all(|arg| arg.facts.is_whole()) {
            if let Op::Unary(op) = expr.op {
                return self.whole_unary(op, expr, on_miss);
            }
            let Op::Binary(op) = expr.op else { return None };
            let Family::Arithmetic(op) = op.family() else { return None };
            return self.whole_arithmetic(op, expr, on_miss);
        }
        match Rounding::of(&expr.op) {
            Some(rounding) => self.rounded(&args[0], rounding, on_miss),
            None if matches!(want, Want::Word(_)) => self.rounded(expr, Rounding::Trunc, on_miss),
            None => None,
        }
    }

    pub(super) fn bitwise(&mut self, op: BitwiseOp, expr: &Expr, want: Want) -> Node {
        let word = Want::Word(OnMiss::new(Miss::Zero, expr.span));
        let [left, right] = [&expr.args[0], &expr.args[1]];
        if right.as_constant() == Some(Constant::Number(0.0))
            && !matches!(op, BitwiseOp::And | BitwiseOp::Imul)
        {
            if matches!(want, Want::Word(_)) {
                return self.value(left, word);
            }
            // These kinds of operand may give a word that is right only in its low bits.
            if left.facts.is_within(if op == BitwiseOp::Ushr {
                Facts::whole(0.0, i32::MAX.into())
            } else {
                Facts::INT32
            }) && !matches!(
                left.op,
                Op::Conditional | Op::Logical { .. } | Op::Sequence | Op::Set(_) | Op::Store
            ) && !matches!(left.op, Op::Binary(inner) if inner.is_bitwise())
            {
                return self.value(left, word);
            }
        }
        let action = match op {
            BitwiseOp::And => Action::And,
            BitwiseOp::Or => Action::Or,
            BitwiseOp::Xor => Action::Xor,
            BitwiseOp::Shl => Action::Shl,
            BitwiseOp::Shr => Action::Shr,
            BitwiseOp::Ushr => Action::Ushr,
            BitwiseOp::Imul => Action::Imul,
        };
        Node::to_int(action, self.pair(&expr.args, [word; 2]), expr.span)
    }

    /// A unary operator whose operand and result are whole.
    fn whole_unary(&mut self, op: UnaryOp, expr: &Expr, on_miss: OnMiss) -> Option<Node> {
        let (span, operand) = (expr.span, &expr.args[0]);
        match op {
            UnaryOp::Plus | UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Trunc => {
                Some(self.value(operand, Want::Int(on_miss)))
            }
            UnaryOp::Neg => {
                let operand = self.value(operand, Want::Int(on_miss.flipped()));
                Some(Node::arithmetic(Action::Sub, Node::int(0, span), operand, span))
            }
            UnaryOp::Abs if on_miss.miss == Miss::High || on_miss.suits(&expr.args) => {
                Some(Node::to_int(Action::Abs, [self.value(operand, Want::Int(on_miss))], span))
            }
            UnaryOp::Abs
            | UnaryOp::Sqrt
            | UnaryOp::Single
            | UnaryOp::FromHighWord
            | UnaryOp::Not
            | UnaryOp::BitNot
            | UnaryOp::HighWord => None,
        }
    }

    /// Arithmetic whose operands and result are all whole.
    fn whole_arithmetic(&mut self, op: ArithmeticOp, expr: &Expr, on_miss: OnMiss) -> Option<Node> {
        let (span, args) = (expr.span, &expr.args[..]);
        let missing = args.iter().filter(|arg| arg.facts.may_miss()).count() as u8;
        let stands_in = matches!(on_miss.miss, Miss::High | Miss::Low) && on_miss.room >= missing;
        let is_sum = matches!(op, ArithmeticOp::Add | ArithmeticOp::Sub);
        if !(is_sum && stands_in || on_miss.suits(args)) {
            return None;
        }
        let shared = OnMiss { room: on_miss.room / missing.max(1), ..on_miss };
        let (action, right) = match op {
            ArithmeticOp::Add => (Action::Add, shared),
            ArithmeticOp::Sub => (Action::Sub, shared.flipped()),
            ArithmeticOp::Mul => (Action::Mul, shared),
            ArithmeticOp::Min => (Action::Min, shared),
            ArithmeticOp::Max => (Action::Max, shared),
            ArithmeticOp::Rem => return Some(self.division(Action::Rem, args, on_miss)),
            ArithmeticOp::Div => return None,
        };
        let [left, right] = self.pair(args, [Want::Int(shared), Want::Int(right)]);
        Some(Node::arithmetic(action, left, right, span))
    }

    /// A remainder of whole numbers as a double, for where its NaN or its -0 may be seen.
    pub(super) fn float_remainder(&mut self, expr: &Expr) -> Option<Node> {
        let (span, [a, b]) = (expr.span, [0, 1].map(|side| expr.args[side].facts));
        if a.negative_zero || [a, b].iter().any(|side| !side.is_whole() || side.may_miss()) {
            return None;
        }
        let float = |action, operand| Node::to_float(action, [operand], span);
        let size = |remainder| match b.contains(0.0) {
            true => float(Action::Unbox, float(Action::ToFloatOrUndefined, remainder)),
            false => float(Action::ToFloat, remainder),
        };
        if a.low >= 0.0 {
            return Some(size(self.division(Action::Rem, &expr.args, OnMiss::new(Miss::High, span))));
        }
        let [dividend, divisor] = self.pair(&expr.args, [Want::Int(OnMiss::never(span)); 2]);
        let dividend = self.keep(dividend);
        let operands = [Node::to_int(Action::Abs, [dividend.clone()], span), divisor];
        let size =
            self.keep(size(Node::new(Kind::Do(Action::Rem, Miss::High as u8), operands, Type::WIDE, span)));
        let is_negative = Node::to_int(Action::Compare(Cond::Lt), [dividend, Node::int(0, span)], span);
        Some(Node::to_float(Action::Select, [is_negative, float(Action::FNeg, size.clone()), size], span))
    }

    /// `Div` or `Rem` of whole numbers.
    pub(super) fn division(&mut self, action: Action, args: &[Expr], on_miss: OnMiss) -> Node {
        let [left, right] = self.pair(args, [Want::Int(on_miss); 2]);
        let is_free = matches!(right.kind, Kind::Int(_)) && args[0].facts.low >= 0.0;
        match exponent(args[1].facts).filter(|_| is_free) {
            Some(exponent) if action == Action::Rem => left.with_constant(Action::And, (1 << exponent) - 1),
            Some(exponent) if args[0].facts.is_within(Facts::UINT32) => {
                left.with_constant(Action::Ushr, exponent.into())
            }
            _ => {
                // A form with a constant divisor has no byte for a miss, and reads it as `NotANumber`.
                let miss = match args[1].facts.contains(0.0) {
                    _ if matches!(right.kind, Kind::Int(divisor) if divisor != 0) => Miss::NotANumber,
                    true => on_miss.miss,
                    false => Miss::Index,
                };
                Node::new(Kind::Do(action, miss as u8), [left, right], Type::WIDE, on_miss.span)
            }
        }
    }
}
