//! Chooses between integers and doubles for each operator, and lowers those that need doubles.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::{Action, Miss};

use super::code::Node;
use super::{Lowering, OnMiss, Repr, Want};
use crate::language::operators::{ArithmeticOp, BinaryOp, Family, UnaryOp};
use crate::program::Expr;

impl Want {
    /// Whether -0 has to be told from 0.
    fn is_signed(self) -> bool {
        matches!(self, Self::Boxed | Self::Float { signed: true })
    }
}

impl Lowering<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, expr: &Expr, want: Want) -> (Node, Repr) {
        let (span, operand) = (expr.span, &expr.args[0]);
        let (word, float) =
            (Want::Word(OnMiss::new(Miss::Zero, span)), Want::Float { signed: want.is_signed() });
        // What the operand is needed as, and the actions that follow it, if the operator takes doubles.
        let (given, actions): (_, &[Action]) = match op {
            UnaryOp::Not => return (self.truth(expr), Repr::Bool),
            UnaryOp::BitNot => return (self.value(operand, word).with_constant(Action::Xor, -1), Repr::Int),
            UnaryOp::HighWord => {
                let double = self.value(operand, Want::Float { signed: true });
                return (Node::to_int(Action::HighWord, [double], span), Repr::Int);
            }
            UnaryOp::FromHighWord => (word, &[Action::FromHighWord]),
            UnaryOp::Plus => (float, &[]),
            UnaryOp::Neg => (float, &[Action::FNeg]),
            UnaryOp::Abs => (float, &[Action::FAbs]),
            UnaryOp::Floor => (float, &[Action::FFloor]),
            UnaryOp::Ceil => (float, &[Action::FNeg, Action::FFloor, Action::FNeg]),
            UnaryOp::Trunc => (float, &[Action::FTrunc]),
            UnaryOp::Sqrt => (float, &[Action::FSqrt]),
            UnaryOp::Single => (float, &[Action::FSingle]),
        };
        if let Some(node) = self.integer(expr, want) {
            return (node, Repr::Int);
        }
        let operand = self.value(operand, given);
        (actions.iter().fold(operand, |node, &action| Node::to_float(action, [node], span)), Repr::Float)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, expr: &Expr, want: Want) -> (Node, Repr) {
        match op.family() {
            Family::Comparison { .. } => (self.truth(expr), Repr::Bool),
            Family::Bitwise(op) => (self.bitwise(op, expr, want), Repr::Int),
            Family::Arithmetic(_) if let Some(node) = self.integer(expr, want) => (node, Repr::Int),
            Family::Arithmetic(ArithmeticOp::Rem) if let Some(node) = self.float_remainder(expr) => {
                (node, Repr::Float)
            }
            Family::Arithmetic(op) => (self.float_arithmetic(op, expr, want.is_signed()), Repr::Float),
            Family::Power => unreachable!("the checker makes `**` a call"),
        }
    }

    #[inline(never)] // Keeps the frame of `value`, which recurses, small.
    fn float_arithmetic(&mut self, op: ArithmeticOp, expr: &Expr, signed: bool) -> Node {
        let action = match op {
            ArithmeticOp::Add => Action::FAdd,
            ArithmeticOp::Sub => Action::FSub,
            ArithmeticOp::Mul => Action::FMul,
            ArithmeticOp::Div => Action::FDiv,
            ArithmeticOp::Rem => Action::FRem,
            ArithmeticOp::Min => Action::FMin,
            ArithmeticOp::Max => Action::FMax,
        };
        // The sign of a divisor's 0 decides that of an infinity.
        let wants = [Want::Float { signed }, Want::Float { signed: signed || op == ArithmeticOp::Div }];
        Node::to_float(action, self.pair(&expr.args, wants), expr.span)
    }
}
