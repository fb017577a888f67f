//! Expressions whose value is needed.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::cart::Kind as HostKind;
use koyuki_core::ir::{Action, Cond, Miss, Type};
use koyuki_core::value::{Value, to_int32};

use super::code::{Callee, Kind, Line, Node};
use super::{Lowering, OnMiss, Repr, Storage, Want};
use crate::language::operators::Constant;
use crate::program::{Expr, Facts, FunctionId, ImportId, Op, VarId};
use crate::source::Span;

fn constant(constant: Constant, want: Want, span: Span) -> (Node, Repr) {
    let bits = |value: Value| Node::new(Kind::Float(value.to_boxed()), [], Type::F64, span);
    let facts = Facts::constant(constant);
    let is_small = i8::try_from(facts.low as i64).is_ok() && !facts.negative_zero;
    let is_integer =
        facts.is_whole() && !facts.may_miss() && (is_small || matches!(want, Want::Int(_) | Want::Word(_)));
    match constant {
        Constant::Bool(truth) => (Node::int(truth.into(), span), Repr::Bool),
        Constant::Undefined if matches!(want, Want::Boxed) => (bits(Value::Undefined), Repr::Boxed),
        _ if is_integer && matches!(want, Want::Word(_)) => {
            (Node::int(to_int32(facts.low).into(), span), Repr::Int)
        }
        _ if is_integer => (Node::int(facts.low as i64, span), Repr::Int),
        Constant::Number(_) | Constant::Undefined => (bits(Value::Number(constant.number())), Repr::Float),
    }
}

impl Lowering<'_> {
    /// Whether it costs less to evaluate than to jump over. Its facts may hold only where it is chosen, so it
    /// must not need a conversion that can fault.
    pub(super) fn is_plain(&self, expr: &Expr) -> bool {
        if let Op::Get(var) = expr.op {
            return matches!(self.variables[var].repr, Repr::Int | Repr::Bool);
        }
        expr.as_constant().is_some() && expr.facts.is_whole() && !expr.facts.may_miss()
    }

    pub(super) fn value(&mut self, expr: &Expr, want: Want) -> Node {
        let span = expr.span;
        if let Want::Index = want {
            return self.index(expr);
        }
        let known = expr.as_constant().or(expr.facts.as_constant().filter(|_| expr.opaque.is_none()));
        let (node, repr) = match (&expr.op, &expr.args[..]) {
            _ if let Some(known) = known => {
                self.effect(expr);
                constant(known, want, span)
            }
            (Op::Sequence, [before @ .., last]) => {
                before.iter().for_each(|part| self.effect(part));
                return self.value(last, want);
            }
            (Op::Conditional, [test, then, otherwise]) => return self.choice(test, [then, otherwise], want),
            (&Op::Logical { go_on }, [left, right]) => return self.logical(go_on, left, right, want),
            (Op::Set(_) | Op::Store, _) => return self.assignment(expr, want),
            (&Op::Unary(op), _) => self.unary(op, expr, want),
            (&Op::Binary(op), _) => self.binary(op, expr, want),
            _ => self.operation(expr, want),
        };
        self.convert(node, repr, expr.facts, want)
    }

    /// An operation that is no operator, assignment or choice.
    #[inline(never)] // Keeps the frame of `value`, which recurses, small.
    pub(super) fn operation(&mut self, expr: &Expr, want: Want) -> (Node, Repr) {
        let (span, args) = (expr.span, &expr.args[..]);
        let node = match expr.op {
            Op::Get(var) => return (self.read(var, span), self.variables[var].repr),
            Op::Load { .. } => return self.load(expr, want),
            Op::Call(callee) => {
                return self.call(callee, args, span).unwrap_or(constant(Constant::Undefined, want, span));
            }
            Op::Host(import) => {
                return self.host(import, args, span).unwrap_or(constant(Constant::Undefined, want, span));
            }
            Op::Array(array) => return self.reference(Kind::On(Action::Ref, array, 0), expr),
            Op::Own(index) => return self.reference(Kind::Do(Action::Own, index), expr),
            Op::Slice => return self.reference(Kind::Do(Action::Slice, 0), expr),
            Op::NoHandle => return self.reference(Kind::Do(Action::NoHandle, 0), expr),
            Op::Length => Node::to_int(Action::Length, [self.value(&args[0], Want::Opaque)], span),
            Op::HandleId => Node::to_int(Action::HandleId, [self.value(&args[0], Want::Opaque)], span),
            Op::Index => self.index(&args[0]),
            Op::Bound if args[0].facts.is_index_in(args[1].facts) => self.index(&args[0]),
            Op::Bound => Node::to_int(Action::Bound, self.pair(args, [Want::Index; 2]), span),
            Op::Function(id) => Node::new(Kind::Function(id), [], Type::WIDE, span),
            Op::Wrap(ty) => {
                let word = self.value(&args[0], Storage::of_element(ty).want(span));
                Node::new(Kind::Do(Action::Wrap, ty.0), [word], Type::WIDE, span)
            }
            Op::Whole if args[0].facts.is_whole() => {
                self.value(&args[0], Want::Int(OnMiss::new(Miss::Zero, span)))
            }
            Op::Whole => {
                Node::to_int(Action::ToWide, [self.value(&args[0], Want::Float { signed: false })], span)
            }
            Op::Fill | Op::Copy => {
                self.effect(expr);
                return constant(Constant::Undefined, want, span);
            }
            Op::Constant(_)
            | Op::Sequence
            | Op::Conditional
            | Op::Logical { .. }
            | Op::Set(_)
            | Op::Store
            | Op::Unary(_)
            | Op::Binary(_) => unreachable!("`value` takes these itself"),
        };
        (node, Repr::Int)
    }

    #[inline(never)] // Keeps the frame of `value`, which recurses, small.
    fn convert(&mut self, node: Node, repr: Repr, facts: Facts, want: Want) -> Node {
        let span = node.span;
        match (repr, want) {
            (Repr::Bool, Want::Boxed) => Node::to_float(Action::BoxBool, [node], span),
            (Repr::Int | Repr::Bool, Want::Float { .. } | Want::Boxed) => {
                Node::to_float(Action::ToFloat, [node], span)
            }
            (Repr::Boxed, Want::Float { .. }) => Node::to_float(Action::Unbox, [node], span),
            (Repr::Boxed, Want::Int(_) | Want::Word(_)) if facts.boolean => {
                self.convert(Node::to_float(Action::Unbox, [node], span), Repr::Float, facts, want)
            }
            (Repr::Float | Repr::Boxed, Want::Word(on_miss)) => {
                let on_miss = if facts.may_not_store() { on_miss } else { OnMiss::never(span) };
                Node::new(Kind::Do(Action::ToInt, on_miss.miss as u8), [node], Type::WIDE, on_miss.span)
            }
            (Repr::Float | Repr::Boxed, Want::Int(on_miss)) => self.whole(node, facts, on_miss),
            _ => node,
        }
    }

    /// A double that is whole or NaN, as an integer.
    fn whole(&mut self, node: Node, facts: Facts, on_miss: OnMiss) -> Node {
        let span = node.span;
        if !facts.may_miss() || on_miss.miss == Miss::Zero {
            return Node::to_int(Action::ToWide, [node], span);
        }
        if facts.is_within(Facts::INT32) {
            return self.convert(node, Repr::Float, facts, Want::Word(on_miss));
        }
        let kept = self.keep(node);
        let wide = Node::to_int(Action::ToWide, [kept.clone()], span);
        if on_miss.faults() {
            let check = self.convert(kept, Repr::Float, facts, Want::Word(on_miss));
            self.discard(check);
            return wide;
        }
        let is_number = Node::to_int(Action::FCompare(Cond::Eq), [kept.clone(), kept], span);
        let stand_in = if on_miss.miss == Miss::High { Miss::HIGH } else { Miss::LOW };
        Node::to_int(Action::Select, [is_number, wide, Node::int(stand_in, span)], span)
    }

    fn choice(&mut self, test: &Expr, arms: [&Expr; 2], want: Want) -> Node {
        let span = test.span;
        if let Some(truth) = test.facts.truth() {
            self.effect(test);
            return self.value(arms[usize::from(!truth)], want);
        }
        if arms.into_iter().all(|arm| self.is_plain(arm)) && !matches!(test.op, Op::Logical { .. }) {
            let operands = [self.condition(test), self.value(arms[0], want), self.value(arms[1], want)];
            let class = operands[1].class;
            return Node::new(Kind::Do(Action::Select, 0), operands, class, span);
        }
        let var = self.scratch(match want {
            Want::Float { .. } | Want::Boxed => Type::F64,
            Want::Int(_) | Want::Word(_) | Want::Index | Want::Opaque => arms[0].opaque.unwrap_or(Type::WIDE),
        });
        self.branches(test, arms, |this, arm| {
            let node = this.value(arm, want);
            this.lines.push(Line::Set(var, node));
        });
        self.read(var, span)
    }

    fn logical(&mut self, go_on: bool, left: &Expr, right: &Expr, want: Want) -> Node {
        let facts = left.facts.when(!go_on);
        let held;
        let (test, stop) = match facts.as_constant() {
            Some(constant) => (left, Expr::constant(constant, left.span)),
            None => {
                held = self.hold(left);
                (&held, Expr { facts, ..held.clone() })
            }
        };
        self.choice(test, if go_on { [right, &stop] } else { [&stop, right] }, want)
    }

    /// A store whose value, from before the wrap, is used.
    #[inline(never)] // Keeps the frame of `value`, which recurses, small.
    fn assignment(&mut self, expr: &Expr, want: Want) -> Node {
        if let (&Op::Set(var), [value]) = (&expr.op, &expr.args[..])
            && value.facts.stored(self.program.variables[var].ty) == value.facts
            && self.program.variables[var].ty.is_some_and(Type::is_narrow)
        {
            self.assign(var, value, expr.span);
            return self.convert(self.read(var, expr.span), Repr::Int, value.facts, want);
        }
        let held: Vec<_> = expr.args.iter().map(|arg| self.hold(arg)).collect();
        let store = Expr::new(expr.op.clone(), held, expr.span);
        self.effect(&store);
        self.value(&store.args[store.args.len() - 1], want)
    }

    /// A call with no result becomes a line.
    fn finish_call(
        &mut self,
        kind: Kind,
        args: Vec<Node>,
        result: Option<Storage>,
        span: Span,
    ) -> Option<(Node, Repr)> {
        let node = Node::new(kind, args, result.map_or(Type::VOID, |result| result.ty), span);
        match result {
            Some(result) => return Some((node, result.repr)),
            None => self.lines.push(Line::Do(node)),
        }
        None
    }

    /// All arguments are evaluated before any is stored, which can fault.
    pub(super) fn call(&mut self, callee: FunctionId, args: &[Expr], span: Span) -> Option<(Node, Repr)> {
        let params = &self.program.functions[callee].params;
        let may_fault = |(&param, arg): (&VarId, &Expr)| {
            self.variables[param].ty.is_narrow() && arg.facts.may_not_store()
        };
        let last_effect = args.iter().rposition(|arg| arg.effects).unwrap_or(0);
        let waiting =
            if params.iter().zip(&args[..last_effect]).any(may_fault) { last_effect + 1 } else { 0 };
        let held: Vec<_> = args[..waiting].iter().map(|arg| self.hold(arg)).collect();
        let args = held.iter().chain(&args[waiting..]);
        let operands = args
            .zip(params)
            .map(|(arg, &param)| self.operand(arg, self.variables[param].want(span)))
            .collect();
        let operands = self.in_order(operands);
        self.finish_call(Kind::Call(Callee::Function(callee)), operands, self.results[callee], span)
    }

    pub(super) fn host(&mut self, import: ImportId, args: &[Expr], span: Span) -> Option<(Node, Repr)> {
        let image = &self.program.imports[import].image;
        let storage = |param: &koyuki_core::cart::Param| match param.ty {
            Type::WIDE => Storage { ty: Type::WIDE, repr: Repr::Int },
            _ if param.kind == HostKind::Boxed => Storage::new(None, Facts::ANY),
            ty => Storage::of_element(ty),
        };
        let operands = args
            .iter()
            .zip(&image.params)
            .map(|(arg, param)| {
                if arg.op != Op::Whole || param.ty != Type::F64 {
                    return self.operand(arg, storage(param).want(span));
                }
                // The host makes an integer of it: see `wide_arguments`.
                let double = self.value(&arg.args[0], Want::Float { signed: false });
                self.pending(Node::to_float(Action::FTrunc, [double], arg.span))
            })
            .collect();
        let operands = self.in_order(operands);
        let result = Some(&image.result).filter(|result| result.ty != Type::VOID).map(storage);
        self.finish_call(Kind::Call(Callee::Host(import)), operands, result, span)
    }
}
