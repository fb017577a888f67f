//! Statements.

use super::Resolver;
use super::assignments::Mode;
use crate::diagnostic::Code;
use crate::javascript::tree::*;
use crate::language::operators::BinaryOp;
use crate::source::Span;
use crate::syntax::{self, Case, Declarator, FullStmt, Keyword, Name, StmtKind};

/// Something that a `break` or a `continue` can name.
pub struct Target<'t> {
    /// None for a loop or a switch.
    name: Option<&'t str>,
    label: Label,
    /// Whether it is a loop, or a label straight before one.
    is_loop: bool,
}

fn is_loop(stmt: &syntax::Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Labelled(_, body) => is_loop(body),
        StmtKind::Full(full) => matches!(**full, FullStmt::ForIn { .. }),
        kind => matches!(kind, StmtKind::Loop(_) | StmtKind::ForOf { .. }),
    }
}

impl<'t> Resolver<'t> {
    /// Code that may be skipped, so that the `var`s it sets are not sure to be set after it.
    fn skippable<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let defined = self.frame.defined.len();
        let result = resolve(self);
        self.frame.defined.truncate(defined);
        result
    }

    pub(super) fn block(&mut self, body: &'t [syntax::Stmt]) -> Vec<Stmt> {
        let (variables, inner) = self.scoped(|this| {
            let mut inner = this.hoist(body);
            this.skippable(|this| body.iter().for_each(|stmt| this.stmt(stmt, &mut inner)));
            inner
        });
        if variables.is_empty() { inner } else { vec![Stmt::Scope(variables, inner)] }
    }

    fn nested(&mut self, stmt: &'t syntax::Stmt) -> Vec<Stmt> {
        self.block(std::slice::from_ref(stmt))
    }

    pub(super) fn stmt(&mut self, stmt: &'t syntax::Stmt, out: &mut Vec<Stmt>) {
        match &stmt.kind {
            StmtKind::Block(body) => out.extend(self.block(body)),
            StmtKind::If(test, then, otherwise) => {
                let (test, then) = (self.expr(test), self.nested(then));
                let otherwise = otherwise.as_ref().map(|otherwise| self.nested(otherwise));
                out.push(Stmt::If(test, then, otherwise.unwrap_or_default()));
            }
            _ => self.plain_stmt(stmt, out),
        }
    }

    /// The kinds that do not form long chains, kept apart so that an `else if` takes little stack.
    #[inline(never)]
    fn plain_stmt(&mut self, stmt: &'t syntax::Stmt, out: &mut Vec<Stmt>) {
        let span = stmt.span;
        match &stmt.kind {
            StmtKind::Block(_) | StmtKind::If(..) => self.stmt(stmt, out),
            StmtKind::Empty | StmtKind::Function(..) | StmtKind::Import(..) | StmtKind::Export(_, None) => {}
            StmtKind::Export(_, Some(declaration)) => self.stmt(declaration, out),
            StmtKind::Expr(expr) => out.push(Stmt::Expr(self.effect(expr))),
            StmtKind::Declare(keyword, declarators) => {
                declarators.iter().for_each(|declarator| self.declarator(*keyword, declarator, out))
            }
            StmtKind::Loop(parts) => out.push(self.repeat_while(parts, span)),
            StmtKind::ForOf { head, array, body } => {
                let source = self.list(array);
                self.for_of(head, source, body, span, out);
            }
            StmtKind::Switch(value, cases) => self.switch(value, cases, span, out),
            StmtKind::Labelled(name, body) => {
                let (label, body) = self.targeted(Some(&name.text), is_loop(body), |this| this.nested(body));
                out.push(Stmt::Block(label, body));
            }
            StmtKind::Break(name) => {
                out.extend(self.jump(name.as_ref(), false, span).map(|to| Stmt::Break(to, span)))
            }
            StmtKind::Continue(name) => {
                out.extend(self.jump(name.as_ref(), true, span).map(|to| Stmt::Continue(to, span)))
            }
            StmtKind::Return(Some(value)) => out.push(Stmt::Return(self.expr(value))),
            StmtKind::Return(None) => out.push(Stmt::Return(self.undefined(span))),
            StmtKind::Full(full) => match &**full {
                FullStmt::Class(name, class) => {
                    let value = self.class(class, Some(&name.text), span);
                    out.push(Stmt::Expr(self.initialise(&name.text, value, name.span)));
                }
                FullStmt::ForIn { head, object, body } => self.for_in(head, object, body, span, out),
                FullStmt::Throw(value) => out.push(Stmt::Expr(self.throw(value, span))),
            },
            StmtKind::Unsupported(unsupported) => {
                self.lost_names |= unsupported.node.ends_with("Declaration");
                self.problems.unsupported(*unsupported, span);
            }
        }
    }

    fn declarator(&mut self, keyword: Keyword, declarator: &'t Declarator, out: &mut Vec<Stmt>) {
        let span = declarator.span;
        if let Declarator { name: Some(name), init: Some(init), .. } = declarator
            && self.special_declaration(keyword, name, init, out).is_some()
        {
            return;
        }
        let value = match &declarator.init {
            Some(init) => self.named(init, declarator.name.as_ref().map(|name| &*name.text)),
            None if keyword == Keyword::Var => return,
            None => self.undefined(span),
        };
        out.push(Stmt::Expr(self.bind_declarator(declarator, value)));
    }

    /// Gives a declarator's name, or the names in its pattern, their values.
    pub(super) fn bind_declarator(&mut self, declarator: &'t Declarator, value: Expr) -> Expr {
        match (&declarator.name, &declarator.pattern) {
            (Some(name), _) => self.initialise(&name.text, value, declarator.span),
            (None, Some(pattern)) => self.store(pattern, value, Mode::Declare),
            (None, None) => value,
        }
    }

    fn targeted<T>(
        &mut self,
        name: Option<&'t str>,
        is_loop: bool,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> (Label, T) {
        let label = self.frame.labels;
        self.frame.labels += 1;
        self.frame.targets.push(Target { name, label, is_loop });
        let result = resolve(self);
        self.frame.targets.pop();
        (label, result)
    }

    fn jump(&mut self, name: Option<&Name>, is_continue: bool, span: Span) -> Option<Label> {
        let (targets, name) = (&self.frame.targets, name.map(|name| &*name.text));
        let found =
            targets.iter().rposition(|target| target.name == name && (target.is_loop || !is_continue));
        // A `continue` goes to the loop behind the labels.
        let target =
            found.and_then(|at| targets[at..].iter().find(|target| !is_continue || target.name.is_none()));
        let label = target.map(|target| target.label);
        if label.is_none() && !self.problems.has_errors() {
            self.error(Code::Syntax, span, "there is no loop here for this to jump to");
        }
        label
    }

    fn repeat_while(&mut self, parts: &'t syntax::Loop, span: Span) -> Stmt {
        let (variables, body) = self.scoped(|this| {
            let mut out = this.hoist(&parts.init);
            let functions = this.script.functions.len();
            parts.init.iter().for_each(|init| this.stmt(init, &mut out));
            // A closure that is made here outlives the variables' first copies, as one in a reassigned variable may.
            let holds_closure = this.script.functions.len() > functions;
            let renewed = this.scopes[this.frame.scope].variables.clone();
            for &var in &renewed {
                this.script.variables[var].repeats = true;
                this.script.variables[var].is_reassigned |= holds_closure;
            }
            this.frame.loops += 1;
            let test = match &parts.test {
                Some(test) => this.expr(test),
                None => this.literal(Literal::Bool(true), span),
            };
            let (label, body) = this.targeted(None, true, |this| this.nested(&parts.body));
            let update = parts.update.as_ref().map(|update| this.effect(update));
            this.frame.loops -= 1;
            let parts = Loop { label, test, body, update, body_first: parts.body_first, renewed };
            out.push(Stmt::Loop(parts.into(), span));
            out
        });
        Stmt::Scope(variables, body)
    }

    fn for_of(
        &mut self,
        head: &'t syntax::Stmt,
        source: Expr,
        body: &'t syntax::Stmt,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        self.each_item(source, span, out, |this, item| this.loop_body(head, item, body));
    }

    /// A key that has been deleted since the loop began is skipped.
    fn for_in(
        &mut self,
        head: &'t syntax::Stmt,
        object: &'t syntax::Expr,
        body: &'t syntax::Stmt,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let (mut steps, value) = (Vec::new(), self.expr(object));
        let held = self.hold(value, &mut steps);
        out.extend(steps.into_iter().map(Stmt::Expr));
        let value = self.again(&held, object.span);
        let keys = self.call_builtin("$forInKeys", vec![value], object.span);
        self.each_item(keys, span, out, |this, item| {
            let mut steps = Vec::new();
            let key = this.hold(item, &mut steps);
            let args = vec![this.again(&key, span), this.again(&held, span)];
            let is_there = this.call_builtin("$stillHas", args, span);
            let (is_there, item) = (this.after(steps, is_there), this.again(&key, span));
            vec![Stmt::If(is_there, this.loop_body(head, item, body), Vec::new())]
        });
    }

    /// `for (s = iterate(source), i = 0; more(s, i); i++) body(item(s, i))`
    fn each_item(
        &mut self,
        source: Expr,
        span: Span,
        out: &mut Vec<Stmt>,
        body: impl FnOnce(&mut Self, Expr) -> Vec<Stmt>,
    ) {
        let (mut steps, at) = (Vec::new(), source.span);
        let source = self.operator(Operator::Iterate, [source], at);
        let (source, count) = (self.hold(source, &mut steps), self.variable("", span));
        self.script.variables[count].is_reassigned = true;
        let zero = self.literal(Literal::number(0), span);
        steps.push(self.node(Op::Init(count), [zero], span));
        out.extend(steps.into_iter().map(Stmt::Expr));
        self.frame.loops += 1;
        let [test, item] = [Operator::More, Operator::Item].map(|step| {
            let args = [self.again(&source, at), self.get(count, at)];
            self.operator(step, args, at)
        });
        let (label, body) = self.targeted(None, true, |this| body(this, item));
        let terms = [self.get(count, span), self.literal(Literal::number(1), span)];
        let next = self.operator(Operator::Binary(BinaryOp::Add), terms, span);
        let update = Some(self.node(Op::Set(count), [next], span));
        self.frame.loops -= 1;
        out.push(Stmt::Loop(
            Loop { label, test, body, update, body_first: false, renewed: Vec::new() }.into(),
            span,
        ));
    }

    fn loop_body(&mut self, head: &'t syntax::Stmt, item: Expr, body: &'t syntax::Stmt) -> Vec<Stmt> {
        let (variables, inner) = self.scoped(|this| {
            this.skippable(|this| {
                this.hoist([head]);
                let first = match &head.kind {
                    StmtKind::Declare(_, declarators) if let [declarator] = &declarators[..] => {
                        this.bind_declarator(declarator, item)
                    }
                    StmtKind::Expr(target) => this.store(target, item, Mode::Assign),
                    _ => this.refuse(head.span, "this kind of loop variable", "write `for (const x of a)`"),
                };
                [Stmt::Expr(first)].into_iter().chain(this.nested(body)).collect()
            })
        });
        vec![Stmt::Scope(variables, inner)]
    }

    fn switch(&mut self, value: &'t syntax::Expr, cases: &'t [Case], span: Span, out: &mut Vec<Stmt>) {
        let (mut steps, value) = (Vec::new(), self.expr(value));
        let held = self.hold(value, &mut steps);
        out.extend(steps.into_iter().map(Stmt::Expr));
        let (variables, body) = self.scoped(|this| {
            let mut body = this.hoist(cases.iter().flat_map(|case| &case.body));
            let hoisted = this.scopes[this.frame.scope].variables.clone();
            let is_pending = |this: &Self, var| this.declared.get(var).is_some_and(|it| it.is_pending);
            let mut pending: Vec<_> = hoisted.iter().filter(|var| is_pending(this, *var)).collect();
            let skippable = pending.clone();
            let (label, cases) = this.targeted(None, false, |this| {
                let case = |case: &'t Case| {
                    let test = case.test.as_ref().map(|test| {
                        let sides = [this.again(&held, test.span), this.expr(test)];
                        this.node(Op::Same, sides, test.span)
                    });
                    let mut inner = Vec::new();
                    this.skippable(|this| case.body.iter().for_each(|stmt| this.stmt(stmt, &mut inner)));
                    pending.retain(|&var| {
                        let declared = this.declared.entry(*var).or_default();
                        declared.may_be_skipped = !declared.is_pending;
                        declared.is_pending
                    });
                    (test, inner)
                };
                cases.iter().map(case).collect()
            });
            // A jump may skip a declaration, so a closure in any case may find it missing.
            skippable
                .into_iter()
                .for_each(|&var| this.script.variables[var].dead_zone.end = this.function().size);
            body.push(Stmt::Switch(label, cases, span));
            body
        });
        out.push(Stmt::Scope(variables, body));
    }
}
