//! Statements, and expressions whose value is not needed.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::{Action, Type};

use super::code::{Kind, Line, Node};

use super::{Lowering, Want};
use crate::program::{Expr, Loop, Op, Stmt, VarId};
use crate::source::Span;

impl Lowering<'_> {
    pub(super) fn block(&mut self, body: &[Stmt]) {
        body.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Expr(expr) => self.effect(expr),
            Stmt::Init(global, setup) if self.program.globals[*global].kept => {
                setup.iter().for_each(|expr| self.effect(expr))
            }
            Stmt::If(test, then, otherwise) => {
                self.branches(test, [then, otherwise], |this, arm| this.block(arm))
            }
            Stmt::Block(label, body) => {
                let end = self.target();
                self.exits.insert(*label, [end; 2]);
                self.block(body);
                self.lines.push(Line::Label(end));
            }
            Stmt::Loop(parts) => self.repeat(parts),
            Stmt::Break(label) => self.lines.push(Line::Jump(None, self.exits[label][0])),
            Stmt::Continue(label) => self.lines.push(Line::Jump(None, self.exits[label][1])),
            Stmt::Return(value) => self.leave(value),
            Stmt::Mark(span) if self.is_debug => {
                self.lines.push(Line::Do(Node::new(Kind::Do(Action::Mark, 0), [], Type::VOID, *span)))
            }
            Stmt::Init(..) | Stmt::Mark(_) => {}
        }
    }

    /// The test stands before the loop and at its end, so that each round is one step and one jump.
    fn repeat(&mut self, parts: &Loop) {
        let (end, next) = (self.target(), self.target());
        self.exits.insert(parts.label, [end, next]);
        if !parts.body_first && !parts.always_enters {
            self.jump(&parts.test, false, end);
        }
        self.lines.push(Line::Loop(parts.span));
        self.block(&parts.body);
        self.lines.push(Line::Label(next));
        parts.update.iter().for_each(|update| self.effect(update));
        self.jump(&parts.test, false, end);
        self.lines.extend([Line::Repeat(None, parts.span), Line::Label(end)]);
    }

    /// Hands each arm of a conditional to `finish`, or else the expression itself.
    fn each_arm(&mut self, expr: &Expr, finish: &impl Fn(&mut Self, &Expr)) {
        match (&expr.op, &expr.args[..]) {
            (Op::Conditional, [test, then, otherwise])
                if !self.is_plain(then) || !self.is_plain(otherwise) =>
            {
                self.branches(test, [then, otherwise], |this, arm| this.each_arm(arm, finish));
            }
            _ => finish(self, expr),
        }
    }

    fn leave(&mut self, value: &Expr) {
        let Some(result) = self.result else {
            self.effect(value);
            return self.lines.push(Line::Return(None, value.span));
        };
        self.each_arm(value, &|this, arm| {
            let node = this.value(arm, result.want(value.span));
            this.lines.push(Line::Return(Some(node), value.span));
        });
    }

    pub(super) fn assign(&mut self, var: VarId, value: &Expr, span: Span) {
        let want = self.variables[var].want(span);
        self.each_arm(value, &|this, arm| {
            let node = this.value(arm, want);
            this.lines.push(Line::Set(var, node));
        });
    }

    pub(super) fn discard(&mut self, node: Node) {
        if !node.is_leaf() {
            let span = node.span;
            self.lines.push(Line::Do(Node::new(Kind::Do(Action::Drop, 0), [node], Type::VOID, span)));
        }
    }

    pub(super) fn effect(&mut self, expr: &Expr) {
        let (span, args) = (expr.span, &expr.args[..]);
        let result = match expr.op {
            _ if !expr.effects => return,
            Op::Set(var) => return self.assign(var, &args[0], span),
            Op::Store => return self.store(args, span),
            Op::Fill => return self.write_all(Action::Fill, expr),
            Op::Copy => return self.write_all(Action::Copy, expr),
            Op::Conditional => return self.branches(&args[0], [&args[1], &args[2]], Self::effect),
            Op::Logical { go_on } => {
                let end = self.target();
                self.jump(&args[0], !go_on, end);
                self.effect(&args[1]);
                return self.lines.push(Line::Label(end));
            }
            Op::Call(callee) => self.call(callee, args, span),
            Op::Host(import) => self.host(import, args, span),
            Op::Own(_) | Op::Slice | Op::Bound | Op::Wrap(_) => Some(self.operation(expr, Want::Opaque)),
            Op::Constant(_)
            | Op::Get(_)
            | Op::Array(_)
            | Op::Length
            | Op::Index
            | Op::Load { .. }
            | Op::Unary(_)
            | Op::Binary(_)
            | Op::Sequence
            | Op::Function(_)
            | Op::Whole
            | Op::NoHandle
            | Op::HandleId => return args.iter().for_each(|arg| self.effect(arg)),
        };
        result.into_iter().for_each(|(node, _)| self.discard(node));
    }
}
