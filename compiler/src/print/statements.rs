//! Statements as lines of text.

use super::{Printer, values};
use crate::language::operators::Constant;
use crate::program::{Expr, Facts, Label, Loop, Op, Stmt};

/// The range of a value, unless it is plain to see or nothing is known.
fn range(value: &Expr) -> Option<String> {
    let is_news = value.as_constant().is_none() && value.opaque.is_none() && value.facts != Facts::ANY;
    is_news.then(|| values::facts(value.facts))
}

/// The outcome of a test, if the ranges settle it.
fn outcome(test: &Expr) -> Option<String> {
    let truth = test.facts.truth().filter(|_| test.as_constant().is_none() && !test.facts.is_none())?;
    Some(format!("always {truth}"))
}

fn is_bare_return(stmt: &Stmt) -> bool {
    matches!(stmt, Stmt::Return(value) if value.as_constant() == Some(Constant::Undefined))
}

impl Printer<'_> {
    /// A function's statements, without the `return` that the checker ends each with.
    pub(super) fn body(&mut self, body: &[Stmt]) {
        self.block(&body[..body.len() - usize::from(body.last().is_some_and(is_bare_return))], 1);
    }

    fn block(&mut self, body: &[Stmt], depth: usize) {
        body.iter().for_each(|stmt| self.stmt(stmt, depth));
    }

    fn stmt(&mut self, stmt: &Stmt, depth: usize) {
        match stmt {
            Stmt::Expr(expr) => self.effect(expr, depth),
            Stmt::Init(global, setup) if self.program.globals[*global].kept => {
                setup.iter().for_each(|expr| self.effect(expr, depth))
            }
            Stmt::If(test, then, otherwise) => self.branch("if", test, then, otherwise, depth),
            Stmt::Block(label, body) => {
                let start = self.lines.len();
                self.line(depth, "{", None);
                self.block(body, depth + 1);
                self.line(depth, "}", None);
                self.put_label(*label, start, depth);
            }
            Stmt::Loop(parts) => self.repeat(parts, depth),
            Stmt::Break(label) => self.jump("break", *label, depth),
            Stmt::Continue(label) => self.jump("continue", *label, depth),
            Stmt::Return(_) if is_bare_return(stmt) => self.line(depth, "return", None),
            Stmt::Return(value) => {
                let code = format!("return {}", self.expr(value));
                self.line(depth, &code, range(value));
            }
            Stmt::Init(..) | Stmt::Mark(_) => {}
        }
    }

    /// An expression whose value is not used. A store is noted with the range of what it is given.
    fn effect(&mut self, expr: &Expr, depth: usize) {
        if expr.op == Op::Sequence {
            return expr.args.iter().filter(|part| part.effects).for_each(|part| self.effect(part, depth));
        }
        let stored = expr.args.last().filter(|_| matches!(expr.op, Op::Set(_) | Op::Store | Op::Fill));
        let code = self.expr(expr);
        self.line(depth, &code, stored.and_then(range));
    }

    fn branch(&mut self, keyword: &str, test: &Expr, then: &[Stmt], otherwise: &[Stmt], depth: usize) {
        let code = format!("{keyword} ({}) {{", self.expr(test));
        self.line(depth, &code, outcome(test));
        self.block(then, depth + 1);
        match otherwise {
            [] => {}
            [Stmt::If(test, then, otherwise)] | [Stmt::Mark(_), Stmt::If(test, then, otherwise)] => {
                return self.branch("} else if", test, then, otherwise, depth);
            }
            _ => {
                self.line(depth, "} else {", None);
                self.block(otherwise, depth + 1);
            }
        }
        self.line(depth, "}", None);
    }

    fn repeat(&mut self, parts: &Loop, depth: usize) {
        let (start, test) = (self.lines.len(), self.expr(&parts.test));
        let (head, end) = match &parts.update {
            Some(update) => (format!("for (; {test}; {}) {{", self.expr(update)), "}".into()),
            None if parts.body_first => ("do {".into(), format!("}} while ({test})")),
            None => (format!("while ({test}) {{"), "}".into()),
        };
        self.line(depth, &head, (parts.always_enters && !parts.body_first).then(|| "always entered".into()));
        self.block(&parts.body, depth + 1);
        self.line(depth, &end, None);
        self.put_label(parts.label, start, depth);
    }

    fn jump(&mut self, keyword: &str, label: Label, depth: usize) {
        self.labels.insert(label);
        self.line(depth, &format!("{keyword} L{}", label.0), None);
    }

    /// Labels the statement that starts at a line, if a jump has named it.
    fn put_label(&mut self, label: Label, line: usize, depth: usize) {
        if self.labels.contains(&label) {
            self.lines[line].insert_str(2 * depth, &format!("L{}: ", label.0));
        }
    }
}
