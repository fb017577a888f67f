//! Operators in integers, wherever that gives what doubles would.

use koyuki_core::ir::{Action, Cond, Miss, Type};

use super::code::{Kind, Node};
use super::{Lowering, OnMiss, Want};
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::program::{Expr, Facts, Op};

impl OnMiss {
    /// The same for an operand that is subtracted.
    fn flipped(self) -> Self {
        let miss = match self.miss {
            Miss::High => Miss::Low,
            Miss::Low => Miss::High,
            other => other,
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
        let word = Want::Word(OnMiss::new(Miss::Zero, span));
        match expr.op {
            Op::Binary(op) if op.is_bitwise() => return Some(self.bitwise(op, expr, want)),
            Op::Unary(UnaryOp::BitNot) => {
                return Some(self.value(&args[0], word).with_constant(Action::Xor, -1));
            }
            Op::Unary(UnaryOp::HighWord) => {
                return Some(Node::to_int(
                    Action::HighWord,
                    [self.value(&args[0], Want::Float { signed: true })],
                    span,
                ));
            }
            _ => {}
        }
        let on_miss = match want {
            Want::Int(on_miss) | Want::Word(on_miss) => on_miss,
            Want::Boxed | Want::Float { signed: true } if facts.negative_zero => return None,
            _ if facts.may_miss() || !facts.is_whole() => return None,
            _ => OnMiss::never(span),
        };
        if facts.is_whole() && args.iter().all(|arg| arg.facts.is_whole()) {
            return self.whole_operator(expr, on_miss);
        }
        match expr.op {
            Op::Unary(rounding @ (UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Trunc)) => {
                self.rounded(&args[0], rounding, on_miss)
            }
            _ if matches!(want, Want::Word(_)) => self.rounded(expr, UnaryOp::Trunc, on_miss),
            _ => None,
        }
    }

    fn bitwise(&mut self, op: BinaryOp, expr: &Expr, want: Want) -> Node {
        let word = Want::Word(OnMiss::new(Miss::Zero, expr.span));
        let [left, right] = [&expr.args[0], &expr.args[1]];
        if right.as_constant() == Some(Constant::Number(0.0)) && !matches!(op, BinaryOp::And | BinaryOp::Imul)
        {
            if matches!(want, Want::Word(_)) {
                return self.value(left, word);
            }
            // These kinds of operand may give a word that is right only in its low bits.
            if left.facts.is_within(if op == BinaryOp::Ushr {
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
            BinaryOp::And => Action::And,
            BinaryOp::Or => Action::Or,
            BinaryOp::Xor => Action::Xor,
            BinaryOp::Shl => Action::Shl,
            BinaryOp::Shr => Action::Shr,
            BinaryOp::Ushr => Action::Ushr,
            _ => Action::Imul,
        };
        Node::to_int(action, self.pair(&expr.args, [word; 2]), expr.span)
    }

    /// An operator whose operands and result are all whole.
    fn whole_operator(&mut self, expr: &Expr, on_miss: OnMiss) -> Option<Node> {
        let (span, args) = (expr.span, &expr.args[..]);
        let missing = args.iter().filter(|arg| arg.facts.may_miss()).count() as u8;
        let stands_in = matches!(on_miss.miss, Miss::High | Miss::Low) && on_miss.room >= missing;
        let shared = OnMiss { room: on_miss.room / missing.max(1), ..on_miss };
        let (action, right) = match expr.op {
            Op::Unary(UnaryOp::Plus | UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Trunc) => {
                return Some(self.value(&args[0], Want::Int(on_miss)));
            }
            Op::Unary(UnaryOp::Neg) => {
                let operand = self.value(&args[0], Want::Int(on_miss.flipped()));
                return Some(Node::arithmetic(Action::Sub, Node::int(0, span), operand, span));
            }
            Op::Binary(BinaryOp::Add) if stands_in || on_miss.suits(args) => (Action::Add, shared),
            Op::Binary(BinaryOp::Sub) if stands_in || on_miss.suits(args) => (Action::Sub, shared.flipped()),

            Op::Unary(UnaryOp::Abs) if on_miss.miss == Miss::High || on_miss.suits(args) => {
                return Some(Node::to_int(Action::Abs, [self.value(&args[0], Want::Int(on_miss))], span));
            }
            _ if !on_miss.suits(args) => return None,
            Op::Binary(BinaryOp::Mul) => (Action::Mul, shared),
            Op::Binary(BinaryOp::Min) => (Action::Min, shared),
            Op::Binary(BinaryOp::Max) => (Action::Max, shared),
            Op::Binary(BinaryOp::Rem) => return Some(self.division(Action::Rem, args, on_miss)),
            _ => return None,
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
                let miss = match right.kind {
                    Kind::Int(divisor) if divisor != 0 => Miss::NotANumber,
                    _ if args[1].facts.contains(0.0) => on_miss.miss,
                    _ => Miss::Index,
                };
                Node::new(Kind::Do(action, miss as u8), [left, right], Type::WIDE, on_miss.span)
            }
        }
    }
}
