//! Routines and statements.

use super::code::{self, *};
use super::values::{Repr, Value};
use super::variables::CLOSURE;
use super::{Expander, Frame};
use crate::javascript::kinds::{InstanceId, Kinds, Mask, TOP};
use crate::javascript::layout::Home;
use crate::javascript::tree::{self, Expr, Literal, Op, Piece, Stmt, VarId};
use crate::source::Span;

impl Expander<'_> {
    /// The routine for an instance, which is written later.
    pub(super) fn routine_name(&mut self, instance: InstanceId) -> Name {
        if !self.named.contains_key(&instance) {
            let name = self.fresh(&self.script.functions[self.analysis.instances[instance].function].label);
            self.named.insert(instance, name);
            self.waiting.push_back(instance);
        }
        self.named[&instance].clone()
    }

    /// Whether an instance is handed its closure.
    pub(super) fn takes_closure(&self, instance: InstanceId) -> bool {
        self.analysis.instances[instance]
            .closure
            .is_some_and(|closure| !self.layout.cells(closure).is_empty())
    }

    /// Whether a parameter is passed. One with a single value is not.
    pub(super) fn is_passed(&self, instance: InstanceId, var: VarId) -> bool {
        !matches!(self.layout.home((instance, var)), Home::Nowhere(_))
    }

    pub(super) fn routine(&mut self, id: InstanceId) -> Routine {
        let instance = &self.analysis.instances[id];
        let function = &self.script.functions[instance.function];
        let is_own = !function.is_builtin;
        self.frame = Frame::new(id, is_own, if is_own { function.span } else { instance.origin });
        let name = self.named.get(&id).cloned().unwrap_or_default();
        let mut routine = Routine { name, span: function.span, is_own, ..Routine::default() };
        if self.takes_closure(id) {
            routine.params.push((CLOSURE.into(), Self::type_of(Repr::Id)));
        }
        let mut body = Vec::new();
        for &var in function.this.iter().chain(&function.params).chain(&function.rest) {
            if self.is_passed(id, var) {
                self.receive(var, &mut routine, &mut body);
            }
        }
        self.block(&function.body, &mut body);
        let result = self.analysis.kinds(instance.result);
        if instance.findings.falls_through && id != TOP && self.layout.constant(result).is_none() {
            let undefined = self.literal(Literal::Undefined);
            body.push(self.give(undefined, result));
        }
        (routine.calls_host, routine.returns_handle) = (self.frame.calls_host, result.has(Mask::HANDLE));
        routine.body = std::mem::take(&mut self.frame.temporaries);
        routine.body.append(&mut body);
        routine
    }

    /// Declares a parameter. One that a closure names is moved to its home.
    fn receive(&mut self, var: VarId, routine: &mut Routine, out: &mut Vec<Line>) {
        let (kinds, ty) = (self.stored_kinds(var), self.script.scalar_type(var));
        let mut given = self.parameter(&self.script.variables[var].name, &kinds, routine);
        let Some((name, declared)) = routine.params.last_mut() else { return };
        if let Some(ty) = ty {
            *name = name.replace(crate::check::BOXED, "").into();
            (*declared, given) = (Some(fixed(ty.to_string())), Value::typed(variable(name), ty, kinds));
        }
        if self.home(var) == Home::Local {
            *name = self.variable_name(var);
            self.frame.declared.insert(var);
        } else {
            self.begin(var, out);
            out.push(Line::Do(self.store(var, given, false)));
        }
    }

    fn block(&mut self, body: &[Stmt], out: &mut Vec<Line>) {
        body.iter().for_each(|stmt| self.stmt(stmt, out));
    }

    fn nested(&mut self, body: &[Stmt]) -> Vec<Line> {
        let mut out = Vec::new();
        self.block(body, &mut out);
        out
    }

    /// Whether the analysis came to an expression.
    fn is_reached(&self, expr: &Expr) -> bool {
        !self.kinds(expr).is_empty() || self.findings().reached.contains(&expr.id)
    }

    fn stmt(&mut self, stmt: &Stmt, out: &mut Vec<Line>) {
        match stmt {
            Stmt::If(test, then, otherwise) if self.is_reached(test) => {
                let (truth, code) = (self.kinds(test).truth(), self.condition(test));
                match truth {
                    None => out.push(Line::If(code, self.nested(then), self.nested(otherwise))),
                    Some(truth) => {
                        out.extend(code.effects().into_iter().map(Line::Do));
                        self.block(if truth { then } else { otherwise }, out);
                    }
                }
            }
            _ => self.plain_stmt(stmt, out),
        }
    }

    /// The kinds that do not form long chains, kept apart so that an `else if` takes little stack.
    #[inline(never)]
    fn plain_stmt(&mut self, stmt: &Stmt, out: &mut Vec<Line>) {
        match stmt {
            Stmt::Expr(expr) | Stmt::Typed(_, expr) | Stmt::Return(expr) | Stmt::If(expr, ..)
                if !self.is_reached(expr) => {}
            Stmt::If(..) => self.stmt(stmt, out),
            Stmt::Expr(expr @ Expr { op: Op::Init(var), .. })
                if self.holds_view(*var) && !self.script.variables[*var].name.is_empty() =>
            {
                let (value, kinds) = (self.expr(&expr.args[0]), self.stored_kinds(*var));
                let mut path = self.coerce(value, &kinds).code;
                path.locate(expr.span);
                while let Some(last) = path.args.pop_if(|_| path.kind == Kind::Sequence) {
                    out.extend(std::mem::replace(&mut path, last).args.into_iter().map(Line::Do));
                }
                out.push(Line::Declare(
                    self.variable_name(*var),
                    !self.script.variables[*var].is_reassigned,
                    path,
                ));
            }
            Stmt::Expr(expr) => {
                let mut code = sequence([self.effect(expr)], undefined());
                code.locate(expr.span);
                out.extend(code.has_effects.then_some(Line::Do(code)));
            }
            Stmt::Typed(var, template) => self.typed(*var, template, out),
            Stmt::Scope(variables, body) => {
                let mut inner = Vec::new();
                variables.iter().for_each(|&var| self.begin(var, &mut inner));
                self.block(body, &mut inner);
                // A file's typed variables have to be declared outside any block, to be global.
                if variables.iter().all(|&var| self.script.variables[var].is_global) {
                    out.append(&mut inner);
                } else {
                    out.push(Line::Block(None, inner));
                }
            }
            Stmt::Block(label, body) => out.push(Line::Block(Some(*label), self.nested(body))),
            Stmt::Loop(parts, span) => self.repeat(parts, *span, out),
            Stmt::Switch(label, cases, span) => {
                let case = |(test, body): &(Option<Expr>, Vec<Stmt>)| {
                    let test = test
                        .as_ref()
                        .map(|test| if self.is_reached(test) { self.boolean(test) } else { boolean(false) });
                    (test, self.nested(body))
                };
                out.push(Line::Switch(*label, cases.iter().map(case).collect(), *span));
            }
            Stmt::Break(label, span) => out.push(Line::Break(*label, *span)),
            Stmt::Continue(label, span) => out.push(Line::Continue(*label, *span)),
            Stmt::Return(value) => {
                let result = self.analysis.kinds(self.analysis.instances[self.frame.instance].result);
                let value = self.expr(value);
                let mut line = [self.give(value, result)];
                Line::each_code(&mut line, &mut |code| code.locate(self.frame.span));
                out.extend(line);
            }
        }
    }

    fn repeat(&mut self, parts: &tree::Loop, span: Span, out: &mut Vec<Line>) {
        if !parts.body_first && !self.is_reached(&parts.test) {
            return;
        }
        let test = if self.is_reached(&parts.test) { self.condition(&parts.test) } else { boolean(false) };
        let body = self.nested(&parts.body);
        // Closures from before the loop, and from each round, keep the cells that they have.
        let renewed: Vec<_> = parts.renewed.iter().filter(|&&var| self.home(var) == Home::Cell).collect();
        let renewals: Vec<_> = renewed.into_iter().map(|&var| self.renew_cell(var, true)).collect();
        out.extend(renewals.iter().cloned().map(Line::Do));
        let update =
            parts.update.as_ref().filter(|update| self.is_reached(update)).map(|update| self.effect(update));
        let update =
            Some(sequence(renewals.into_iter().chain(update), undefined())).filter(|it| it.has_effects);
        out.push(Line::Loop(
            code::Loop { label: parts.label, test, body, update, body_first: parts.body_first }.into(),
            span,
        ));
    }

    fn typed(&mut self, var: VarId, template: &Expr, out: &mut Vec<Line>) {
        let variable = &self.script.variables[var];
        if self.home(var) == Home::Local || variable.is_global {
            let mut code = self.template(template);
            code.span = Some(variable.span);
            return out.push(Line::Declare(self.variable_name(var), variable.is_const, code));
        }
        let first = match template.args.first().filter(|_| self.script.scalar_type(var).is_some()) {
            Some(value) => self.expr(value),
            None if self.stored_kinds(var).has(Mask::HANDLE) => self.literal(Literal::Null),
            None => self.literal(Literal::number(0)),
        };
        out.push(Line::Do(self.store(var, first, false)));
    }

    fn template(&mut self, expr: &Expr) -> Code {
        let Op::Type(piece) = &expr.op else { return self.effect(expr) };
        let mut fitted = |ty, values: &[Expr]| {
            let fit = |value| {
                let value = self.expr(value);
                self.fit(value, ty)
            };
            values.iter().map(fit).collect::<Vec<_>>()
        };
        let mut code = match piece {
            Piece::Number(ty) if expr.args.is_empty() => fixed(ty.to_string()),
            Piece::Number(ty) => {
                Code::new(Kind::Method("of"), [vec![fixed(ty.to_string())], fitted(*ty, &expr.args)].concat())
            }
            Piece::Sized(ty, length) => call(ty.to_string(), [number(*length)]),
            Piece::Values(ty) => call(ty.to_string(), [Code::new(Kind::List, fitted(*ty, &expr.args))]),
            Piece::Fill(ty) => {
                let value = fitted(*ty, &expr.args[1..]);
                Code::new(Kind::Method("fill"), [vec![self.template(&expr.args[0])], value].concat())
            }
            Piece::Repeat(length) => call("Array", [self.template(&expr.args[0]), number(*length)]),
            Piece::Record(keys) => {
                let names = keys.iter().map(|&key| self.script.text(key).into()).collect();
                Code::new(
                    Kind::Record(names),
                    expr.args.iter().map(|it| self.template(it)).collect::<Vec<_>>(),
                )
            }
            Piece::List => {
                Code::new(Kind::List, expr.args.iter().map(|it| self.template(it)).collect::<Vec<_>>())
            }
            Piece::Like(var) => fixed(self.variable_name(*var)),
        };
        code.locate(expr.span);
        code
    }

    /// The kinds of an instance's result.
    pub(super) fn result_of(&self, instance: InstanceId) -> &Kinds {
        self.analysis.kinds(self.analysis.instances[instance].result)
    }
}
