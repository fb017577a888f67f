//! Statements.

use koyuki_core::ir::{Cond, Type};

use super::Checker;
use super::initializers::Initializer;
use super::item::{DataType, Item, Lvalue};
use super::scopes::Binding;
use crate::diagnostic::Code;
use crate::language::operators::{BinaryOp, Constant};
use crate::program::flows::{Key, Origin, Taints, Usage};
use crate::program::{Expr, Label, Loop, Stmt};
use crate::source::Span;
use crate::syntax::{self, ExprKind, Keyword, Name, StmtKind};

/// Something that a `break` or a `continue` can name.
pub struct JumpTarget<'t> {
    /// None for a loop or a switch.
    name: Option<&'t str>,
    label: Label,
    /// Whether it is a loop, or a label straight before one.
    is_loop: bool,
}

fn is_loop(stmt: &syntax::Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Labelled(_, body) => is_loop(body),
        kind => matches!(kind, StmtKind::Loop(_) | StmtKind::ForOf { .. }),
    }
}

impl<'t> Checker<'t> {
    pub(super) fn block(&mut self, body: &'t [syntax::Stmt], out: &mut Vec<Stmt>) {
        self.scoped(|this| {
            this.hoist(body);
            body.iter().for_each(|stmt| this.stmt(stmt, out));
        });
    }

    fn nested(&mut self, stmt: &'t syntax::Stmt) -> Vec<Stmt> {
        let mut out = Vec::new();
        match stmt.kind {
            StmtKind::Declare(..) | StmtKind::Function(..) => {
                self.block(std::slice::from_ref(stmt), &mut out)
            }
            _ => self.stmt(stmt, &mut out),
        }
        out
    }

    pub(super) fn stmt(&mut self, stmt: &'t syntax::Stmt, out: &mut Vec<Stmt>) {
        let (span, first) = (stmt.span, out.len());
        match &stmt.kind {
            StmtKind::Empty | StmtKind::Function(..) | StmtKind::Import(..) | StmtKind::Export(_, None) => {}
            StmtKind::Export(_, Some(declaration)) => return self.stmt(declaration, out),
            StmtKind::Block(body) => return self.block(body, out),
            StmtKind::If(test, then, otherwise) => self.branch(test, then, otherwise.as_deref(), out),
            _ => self.plain_stmt(stmt, out),
        }
        let does_work =
            out[first..].iter().any(|stmt| !matches!(stmt, Stmt::Init(_, setup) if setup.is_empty()));
        if self.options.debug && !self.frame.is_lib && does_work {
            out.insert(first, Stmt::Mark(span));
        }
    }

    /// The kinds that do not form long chains, kept apart so that an `else if` takes little stack.
    #[inline(never)]
    #[deny(clippy::wildcard_enum_match_arm)]
    fn plain_stmt(&mut self, stmt: &'t syntax::Stmt, out: &mut Vec<Stmt>) {
        let span = stmt.span;
        match &stmt.kind {
            StmtKind::Expr(expr) => out.push(Stmt::Expr(self.effect(expr))),
            StmtKind::Declare(keyword, declarators) => self.declaration(*keyword, declarators, span, out),
            StmtKind::Loop(parts) => self.scoped(|this| this.repeat_while(parts, span, out)),
            StmtKind::ForOf { head, array, body } => {
                self.scoped(|this| this.for_of(head, array, body, span, out))
            }
            StmtKind::Switch(value, cases) => self.switch(value, cases, out),
            StmtKind::Labelled(name, body) => {
                let (label, body) = self.targeted(Some(&name.text), is_loop(body), |this| this.nested(body));
                out.push(Stmt::Block(label, body));
            }
            StmtKind::Break(name) => out.extend(self.jump(name.as_ref(), false, span).map(Stmt::Break)),
            StmtKind::Continue(name) => out.extend(self.jump(name.as_ref(), true, span).map(Stmt::Continue)),
            StmtKind::Return(value) => {
                let value = match value {
                    Some(value) => self.value(value),
                    None => self.no_result(span),
                };
                self.note_use(Usage::Returned, &value);
                out.push(self.give(value));
            }
            StmtKind::Unsupported(unsupported) => _ = self.problems.unsupported(*unsupported, span),
            // `stmt` takes these itself, and the expansion has spelt out the last.
            StmtKind::Empty
            | StmtKind::Function(..)
            | StmtKind::Import(..)
            | StmtKind::Export(..)
            | StmtKind::Block(_)
            | StmtKind::If(..)
            | StmtKind::Full(_) => {}
        }
    }

    fn branch(
        &mut self,
        test: &'t syntax::Expr,
        then: &'t syntax::Stmt,
        otherwise: Option<&'t syntax::Stmt>,
        out: &mut Vec<Stmt>,
    ) {
        if let ExprKind::Binary(op, left, right) = &test.kind
            && let Some(truth) = self.type_test(*op, left, right)
        {
            return out.extend(
                if truth { Some(then) } else { otherwise }.into_iter().flat_map(|arm| self.nested(arm)),
            );
        }
        let (test, then) = (self.truth(test), self.nested(then));
        let otherwise = otherwise.map(|otherwise| self.nested(otherwise));
        out.push(Stmt::If(test, then, otherwise.unwrap_or_default()));
    }

    pub(super) fn targeted<T>(
        &mut self,
        name: Option<&'t str>,
        is_loop: bool,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (Label, T) {
        let label = Label(self.frame.labels);
        self.frame.labels += 1;
        self.frame.targets.push(JumpTarget { name, label, is_loop });
        let result = check(self);
        self.frame.targets.pop();
        (label, result)
    }

    fn jump(&mut self, name: Option<&Name>, is_continue: bool, span: Span) -> Option<Label> {
        let target = self.jump_target(name, is_continue);
        // The parser has reported most such jumps, but not those in a labelled block.
        if target.is_none() && !self.problems.has_errors() {
            self.problems.error(Code::Syntax, span, "there is no loop here for this to jump to");
        }
        target
    }

    fn jump_target(&self, name: Option<&Name>, is_continue: bool) -> Option<Label> {
        let targets = &self.frame.targets;
        let name = name.map(|name| &*name.text);
        let found =
            targets.iter().rposition(|target| target.name == name && (target.is_loop || !is_continue))?;
        // A `continue` goes to the loop behind the labels.
        targets[found..]
            .iter()
            .find(|target| !is_continue || target.name.is_none())
            .map(|target| target.label)
    }

    /// Every function ends in a `return`.
    pub(super) fn end_function(&mut self, mut body: Vec<Stmt>, span: Span) {
        body.push(Stmt::Return(self.no_result(span)));
        self.function().body = body;
    }

    fn no_result(&mut self, span: Span) -> Expr {
        if !self.function().returns_handle {
            return Expr::undefined(span);
        }
        Self::zero(Type::HANDLE, span).standing_for(Origin::Taints(Taints::NULL))
    }

    /// A `return` of this value.
    pub(super) fn give(&mut self, value: Expr) -> Stmt {
        if value.opaque.is_some() {
            self.handle_functions.insert(self.frame.span);
        }
        self.flow_to(&value, Key::Result(self.frame.id), false);
        let ty = if self.function().returns_handle { Type::HANDLE } else { Type::F64 };
        Stmt::Return(self.fit(value, ty))
    }

    fn loop_body(&mut self, body: &'t syntax::Stmt) -> (Label, Vec<Stmt>) {
        let start = (self.program.variables.next_id(), self.function().own_arrays.len());
        let outer = self.frame.innermost_loop.replace(start);
        let checked = self.targeted(None, true, |this| this.nested(body));
        self.frame.innermost_loop = outer;
        checked
    }

    fn repeat_while(&mut self, parts: &'t syntax::Loop, span: Span, out: &mut Vec<Stmt>) {
        if let Some(init) = &parts.init {
            self.hoist(std::slice::from_ref(init));
            self.plain_stmt(init, out);
        }
        let test =
            parts.test.as_ref().map_or(Expr::constant(Constant::Bool(true), span), |test| self.truth(test));
        let update = parts.update.as_ref().map(|update| self.effect(update));
        let (label, body) = self.loop_body(&parts.body);
        out.push(Stmt::Loop(
            Loop { label, test, body, update, body_first: parts.body_first, always_enters: false, span }
                .into(),
        ));
    }

    fn for_of(
        &mut self,
        head: &'t syntax::Stmt,
        array: &'t syntax::Expr,
        body: &'t syntax::Stmt,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let mut setup = Vec::new();
        let mut item = self.scoped(|this| {
            if let StmtKind::Declare(_, declarators) = &head.kind {
                this.hide(declarators.iter().filter_map(|it| it.name.as_ref()));
            }
            this.item_or_array(array)
        });
        self.note_measure(&item);
        match &mut item {
            Item::Array(view) => view.reference = self.hold(view.reference.clone(), &mut setup),
            Item::Aggregate(aggregate) => {
                aggregate.index = aggregate.index.take().map(|index| self.hold(index, &mut setup))
            }
            _ => {}
        }
        let length = self.length(&item, span).unwrap_or_else(|| Self::unknown_value(span));
        let counter = self.add_local(String::new(), None);
        setup.push(self.set(counter, Expr::number(0, span), span));
        out.extend(setup.into_iter().map(Stmt::Expr));
        let element = self.element(item, array.span, self.get(counter, span), true, span);
        let mut each = Vec::new();
        self.loop_variable(head, element, &mut each);
        let (label, mut body) = self.loop_body(body);
        body.splice(0..0, each);
        let test = Expr::binary(BinaryOp::Compare(Cond::Lt), self.get(counter, span), length, span);
        let next = Expr::binary(BinaryOp::Add, self.get(counter, span), Expr::number(1, span), span);
        let update = Some(self.set(counter, next, span));
        out.push(Stmt::Loop(
            Loop { label, test, body, update, body_first: false, always_enters: false, span }.into(),
        ));
    }

    fn loop_variable(&mut self, head: &'t syntax::Stmt, element: Item, out: &mut Vec<Stmt>) {
        let span = head.span;
        match &head.kind {
            StmtKind::Expr(target) => {
                let value = self.read(element, span);
                if let Some(lvalue) = self.target(target) {
                    let value = self.fit(value, self.lvalue_type(&lvalue));
                    out.push(Stmt::Expr(self.write(lvalue, value, span)));
                }
            }
            StmtKind::Declare(keyword @ (Keyword::Let | Keyword::Const), declarators)
                if let [syntax::Declarator { name: Some(name), init: None, .. }] = &declarators[..] =>
            {
                let binding = match &element {
                    Item::Lvalue { lvalue, .. } if *keyword == Keyword::Const => {
                        self.element_copy(name, lvalue.clone(), out)
                    }
                    _ => self.name_item(name, *keyword == Keyword::Const, element, span, out),
                };
                self.declare(name, binding.unwrap_or(Item::Unknown.into()));
            }
            _ => {
                self.excuse(span);
                self.error(Code::Declaration, span, "`for…of` takes one plain name, after `const` or `let`")
                    .hint("write `for (const x of a)`");
            }
        }
    }

    /// A const that holds an element needs no more bits than the element has.
    fn element_copy(&mut self, name: &Name, lvalue: Lvalue, out: &mut Vec<Stmt>) -> Option<Binding> {
        let data_type = DataType::Number(self.lvalue_type(&lvalue));
        let value = self.read(Item::Lvalue { lvalue, read_only: true }, name.span);
        let element = value.clone();
        let mut binding =
            self.variable(name, Initializer { data_type, ..Initializer::number(value) }, false, out)?;
        if let Some(Item::Lvalue { lvalue: Lvalue::Var(var), read_only }) = &mut binding.item {
            self.inferred.insert(*var);
            self.flow_to_variable(&element, *var);
            *read_only = true;
        }
        Some(binding)
    }
}
