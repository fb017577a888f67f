//! Arrays: references, loads and stores, with bounds-check elimination.
//!
//! `Load` and `Store` always check their index against the whole array. What can go is the check of an inner length:
//! in `foes[i].x` that of `i`, as the array `foes.x` has the same length and gives the same fault, and in
//! `grid[y][x]` those of the row, if the ranges show that `y` and `x` fit.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::{Action, Miss, Type};

use super::code::{Kind, Line, Node};
use super::{Lowering, OnMiss, Pending, Repr, Storage, Want};
use crate::program::{ArrayId, Expr, Facts, Op};
use crate::source::Span;

impl Lowering<'_> {
    /// A reference or a handle. Only a slice has operands.
    pub(super) fn reference(&mut self, kind: Kind, expr: &Expr) -> (Node, Repr) {
        let wants = [Want::Opaque, Want::Index, Want::Index];
        let operands = expr.args.iter().zip(wants).map(|(arg, want)| self.operand(arg, want)).collect();
        (
            Node::new(kind, self.in_order(operands), expr.opaque.unwrap_or(Type::HANDLE), expr.span),
            Repr::Opaque,
        )
    }

    pub(super) fn index(&mut self, expr: &Expr) -> Node {
        let is_integer = matches!(expr.op, Op::Index | Op::Bound | Op::Length | Op::Whole);
        if is_integer || expr.facts.is_whole() && !expr.facts.boolean {
            return self.value(expr, Want::Int(OnMiss::new(Miss::Low, expr.span)));
        }
        let want = if expr.facts.boolean { Want::Boxed } else { Want::Float { signed: false } };
        Node::to_int(Action::ToIndex, [self.value(expr, want)], expr.span)
    }

    /// The operands that name an element, and its array if the instruction can name that itself.
    fn element_operands(&mut self, array: &Expr, index: &Expr) -> (Option<ArrayId>, Vec<Pending>) {
        match (&array.op, &array.args[..]) {
            (&Op::Array(id), _) => (Some(id), vec![self.operand(index, Want::Index)]),
            (Op::Slice, [Expr { op: Op::Array(id), facts: lengths, .. }, start, length])
                if index.facts.is_index_in(length.facts)
                    && !length.effects
                    && start
                        .facts
                        .is_index_in(Facts { low: lengths.low - length.facts.high + 1.0, ..*lengths }) =>
            {
                let (start, offset) = (self.operand(start, Want::Index), self.operand(index, Want::Index));
                let [start, offset] = self.pair_in_order(start, offset);
                (Some(*id), vec![self.pending(Node::arithmetic(Action::Add, start, offset, index.span))])
            }
            _ => (None, vec![self.operand(array, Want::Opaque), self.operand(index, Want::Index)]),
        }
    }

    /// The index without a check that its array's own makes needless.
    fn unchecked<'e>(&self, array: &Expr, index: &'e Expr) -> Option<&'e Expr> {
        let inner = if index.op == Op::Index { &index.args[0] } else { index };
        let (&Op::Array(id), Op::Bound, [unchecked, length]) = (&array.op, &inner.op, &inner.args[..]) else {
            return None;
        };
        (length.as_constant()?.number() == f64::from(self.program.arrays[id].length)).then_some(unchecked)
    }

    pub(super) fn load(&mut self, expr: &Expr, want: Want) -> (Node, Repr) {
        let (array, index) = (&expr.args[0], &expr.args[1]);
        let storage = Storage::of_element(array.element().unwrap_or(Type::F64));
        let unchecked = self.unchecked(array, index);
        let (id, operands) = self.element_operands(array, unchecked.unwrap_or(index));
        let plain = |miss| OnMiss::new(miss, expr.span);
        let (on_miss, repr) = match (storage.repr, want) {
            _ if unchecked.is_some() => (plain(Miss::Index), storage.repr),
            (Repr::Opaque, _) => (plain(Miss::Zero), Repr::Opaque),
            _ if !expr.facts.undefined => (OnMiss::never(expr.span), storage.repr),
            (Repr::Int, Want::Int(on_miss) | Want::Word(on_miss)) => (on_miss, Repr::Int),
            (Repr::Int, _) | (_, Want::Boxed) => (plain(Miss::High), Repr::Boxed),
            _ => (plain(Miss::Zero), Repr::Float),
        };
        let miss = on_miss.miss as u8;
        let kind = id.map_or(Kind::Do(Action::LoadRef, miss), |id| Kind::On(Action::Load, id, miss));
        let node = Node::new(kind, self.in_order(operands), storage.ty.class(), on_miss.span);
        match (storage.repr, repr) {
            (Repr::Int, Repr::Boxed) => (Node::to_float(Action::ToFloatOrUndefined, [node], expr.span), repr),
            _ => (node, repr),
        }
    }

    /// The value is evaluated first, then the index is checked, and last whether the value is a number.
    pub(super) fn store(&mut self, args: &[Expr], span: Span) {
        let (array, value) = (&args[0], &args[2]);
        let storage = Storage::of_element(array.element().unwrap_or(Type::F64));
        let index = self.unchecked(array, &args[1]).filter(|_| !value.effects).unwrap_or(&args[1]);
        let checks_first =
            storage.ty.is_narrow() && value.facts.may_not_store() && !index.facts.is_index_in(array.facts);
        if checks_first && (value.effects || !matches!(array.op, Op::Array(_) | Op::Get(_))) {
            let held: Vec<_> = [array, index, value].map(|arg| self.hold(arg)).into();
            return self.store(&held, span);
        }
        let (id, mut operands) = self.element_operands(array, index);
        if checks_first && let Some((index, turn)) = operands.pop() {
            let length = match id {
                Some(id) => Node::int(self.program.arrays[id].length.into(), span),
                None => Node::to_int(Action::Length, [self.value(array, Want::Opaque)], span),
            };
            operands.push((Node::to_int(Action::Bound, [index, length], span), turn));
        }
        operands.push(self.operand(value, storage.want(span)));
        let kind = id.map_or(Kind::Do(Action::StoreRef, 0), |id| Kind::On(Action::Store, id, 0));
        let store = Node::new(kind, self.in_order(operands), Type::VOID, span);
        self.lines.push(Line::Do(store));
    }

    /// `Fill` or `Copy`.
    pub(super) fn write_all(&mut self, action: Action, expr: &Expr) {
        let element = Storage::of_element(expr.args[0].element().unwrap_or(Type::F64));
        let source = if action == Action::Fill { element.want(expr.span) } else { Want::Opaque };
        let operands = self.pair(&expr.args, [Want::Opaque, source]);
        self.lines.push(Line::Do(Node::new(Kind::Do(action, 0), operands, Type::VOID, expr.span)));
    }
}
