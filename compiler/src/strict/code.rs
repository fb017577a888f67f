//! The statements and expressions of a strict program, in the order in which yuki-js visits them.

use super::declarations::literal_type;
use super::thrown::YukiPass;
use super::{Meaning, Rules};
use crate::diagnostic::hints::{EXACT_DIALECT, Surroundings, declared_words, length_hint};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::{Child, Declarator, Expr, ExprKind, Function, Name, Stmt, StmtKind};

/// Notes what yuki-js throws for a fault in the code.
fn throws(problem: &mut Problem, message: impl Into<String>, node: impl Into<Option<Span>>) {
    problem.yuki(YukiPass::Code, message, node);
}

impl<'a> Rules<'a> {
    pub(super) fn stmt(&mut self, stmt: &'a Stmt, is_top: bool) {
        let span = stmt.span;
        let problem = match &stmt.kind {
            StmtKind::Function(name, function) => return self.function(name, function, span),
            StmtKind::Return(Some(value)) => {
                let problem = self.needs_extended(value.span, "returning a value", "put it in a variable");
                throws(problem, "Unexpected argument", span);
                return self.value(value);
            }
            StmtKind::Declare(_, declarators) => return self.late_declaration(declarators, span, is_top),
            StmtKind::ForOf { head, body, .. } => {
                let problem = self.needs_extended(span, "`for…of`", "count up to `size(a)`");
                throws(problem, "Unexpected type ForOfStatement", span);
                if let StmtKind::Declare(_, declarators) = &head.kind {
                    self.excuse(declarators);
                }
                return self.stmt(body, false);
            }
            StmtKind::Switch(..) => Some(self.needs_extended(span, "`switch`", "use `if` and `else`")),
            StmtKind::Labelled(label, _) => {
                Some(self.needs_extended(label.span, "a label", "leave loops by a flag"))
            }
            StmtKind::Import(names, _) => {
                self.names.extend(names.iter().map(|(_, name)| (&*name.text, Meaning::Unknown)));
                Some(self.needs_extended(span, "`import`", "keep the program in one file"))
            }
            StmtKind::Export(..) => Some(self.needs_extended(span, "`export`", "leave it out")),
            StmtKind::Unsupported(unsupported) => Some(self.problems.unsupported(*unsupported, span)),
            _ => None,
        };
        if let Some(problem) = problem {
            throws(problem, format!("Unexpected type {}", stmt.node_name()), span);
        }
        stmt.each_child(&mut |child| match child {
            Child::Expr(expr) => self.value(expr),
            Child::Stmt(inner) => self.stmt(inner, false),
        });
    }

    /// Lets names that were declared in the wrong place be used without more errors.
    pub(super) fn excuse(&mut self, declarators: &'a [Declarator]) {
        for pattern in declarators.iter().filter(|declarator| declarator.name.is_none()) {
            self.excused.extend(declared_words(self.source.slice(pattern.span)));
        }
        for name in declarators.iter().filter_map(|declarator| declarator.name.as_ref()) {
            self.names.entry(&name.text).or_insert(Meaning::Unknown);
        }
    }

    fn late_declaration(&mut self, declarators: &'a [Declarator], span: Span, is_top: bool) {
        self.excuse(declarators);
        let what = if is_top { "a declaration after code" } else { "a local variable" };
        let problem = self.needs_extended(span, what, "declare it at the top of the file");
        if is_top {
            problem.yuki(YukiPass::Split, "Unexpected VariableDeclaration", span);
        } else {
            throws(problem, "Unexpected type VariableDeclaration", span);
        }
    }

    fn function(&mut self, name: &Name, function: &'a Function, span: Span) {
        let text = &*name.text;
        if let Some(problem) = self.dollar(name) {
            throws(problem, "Function names cannot start with $", span);
        } else if text == "size" || self.reserved.iter().any(|reserved| reserved == text) {
            let problem = self.problems.error(Code::ReservedName, name.span, format!("`{text}` is built in"));
            throws(
                problem.hint("give your function another name"),
                format!("Cannot redefine external function {text}"),
                span,
            );
        }
        if let (Some(first), Some(last)) = (function.params.first(), function.params.last()) {
            let params = Span { end: last.span.end, ..first.span };
            throws(
                self.needs_extended(params, "a parameter", "pass values in variables").blame(text),
                "Unexpected params",
                span,
            );
            self.excuse(&function.params);
        }
        function.body.iter().for_each(|stmt| self.stmt(stmt, false));
    }

    fn meaning(&mut self, name: &str, span: Span, is_called: bool) -> Meaning {
        self.names.get(name).copied().unwrap_or_else(|| {
            if !self.excused.contains(name) {
                throws(self.undeclared(name, span, is_called), format!("Unexpected Identifier {name}"), span);
            }
            Meaning::Unknown
        })
    }

    fn undeclared(&mut self, name: &str, span: Span, is_called: bool) -> &mut Problem {
        let is_function = |meaning: &Meaning| matches!(meaning, Meaning::Subroutine | Meaning::External);
        let names = self.names.iter().take_while(|_| self.problems.has_few_errors());
        let names = names.map(|(name, meaning)| (*name, is_function(meaning))).collect();
        Surroundings { names, is_strict: true }.undeclared(name, span, is_called, self.problems).blame(name)
    }

    /// The hint for an array's name that stands for one number.
    fn array_hint(&self, name: &str) -> Option<String> {
        self.lengths.get(name).map(|&(ty, length)| length_hint(name, ty, length))
    }

    /// Checks an expression that has to give a number, a boolean or `undefined`.
    fn value(&mut self, expr: &'a Expr) {
        let span = expr.span;
        let problem = match &expr.kind {
            ExprKind::Name(name) => return self.named_value(name, span),
            ExprKind::Index(..) | ExprKind::Field(..) => return self.member(expr),
            ExprKind::Call(callee, args) => return self.call(callee, args, span),
            ExprKind::Assign(_, target, value) => {
                self.target(target, true);
                return self.value(value);
            }
            ExprKind::Update { target, .. } => return self.target(target, false),
            ExprKind::TypeOf(_) => {
                let problem = self.problems.error(
                    Code::Unsupported,
                    span,
                    "`typeof` is not part of the strict dialect",
                );
                problem.hint("a variable's type is in its declaration");
                return;
            }
            ExprKind::Unsupported(unsupported) => self.problems.unsupported(*unsupported, span),
            ExprKind::Text(text) if text == "use extended" || text == "use koyuki" => self
                .problems
                .error(Code::Dialect, span, format!("'{text}' counts only as the file's first statement"))
                .hint("move it to the top"),
            ExprKind::Text(_) => self.needs_extended(span, "a string", "use numbers"),
            ExprKind::Null | ExprKind::Regex => self
                .problems
                .error(Code::NotANumber, span, "only numbers and booleans are values")
                .hint("use 0 for nothing"),
            ExprKind::Array(_) => {
                self.needs_extended(span, "an array in code", "declare it at the top as a const")
            }
            ExprKind::Object(_) => self.needs_extended(span, "a record", "give each field its own variable"),
            ExprKind::Function(_) => {
                self.needs_extended(span, "a function as a value", "write `function f() {}`")
            }
            _ => return expr.each_child(&mut |inner| self.value(inner)),
        };
        throws(problem, format!("Unexpected type {}", literal_type(expr).unwrap_or(expr.node_name())), span);
    }

    fn named_value(&mut self, name: &str, span: Span) {
        let (what, hint) = match self.meaning(name, span, false) {
            Meaning::Variable { array: true, .. } => (
                "an array",
                self.array_hint(name).unwrap_or(format!("take an element, `{name}[0]`, or `size({name})`")),
            ),
            Meaning::Subroutine | Meaning::External => ("a function", format!("call it: `{name}()`")),
            _ => return,
        };
        self.problems
            .error(Code::NotANumber, span, format!("`{name}` is {what}, not a number"))
            .hint(hint)
            .blame(name);
    }

    fn member(&mut self, member: &'a Expr) {
        let (ExprKind::Index(object, _) | ExprKind::Field(object, _)) = &member.kind else { return };
        let mut is_sound = false;
        match object.name().map(|name| (name, self.names.get(name))) {
            None => {
                let problem = self.needs_extended(
                    object.span,
                    "indexing anything but a name",
                    "use `a[y * width + x]`",
                );
                throws(problem, format!("Unexpected type {}", object.node_name()), member.span);
            }
            Some((_, Some(Meaning::Unknown))) => {}
            Some((name, None)) if self.excused.contains(name) => {}
            Some((_, Some(Meaning::Variable { array: true, .. }))) => is_sound = true,
            Some((name, meaning)) => {
                let is_number = matches!(meaning, Some(Meaning::Variable { .. }));
                let unexpected = format!("Unexpected {} {name}", if is_number { "number" } else { "name" });
                let problem = match meaning {
                    None => self.undeclared(name, object.span, false),
                    Some(_) => self
                        .problems
                        .error(Code::NotAnArray, object.span, format!("`{name}` is not an array"))
                        .hint(format!("an array is declared with its length: `let {name} = Uint8(10)`")),
                };
                throws(problem, unexpected, member.span);
            }
        }
        match &member.kind {
            ExprKind::Index(_, index) => self.value(index),
            ExprKind::Field(_, field) if is_sound => {
                let (array, text) = (object.name().unwrap_or_default(), &field.text);
                let instead = if &**text == "length" {
                    format!("write `size({array})`")
                } else {
                    format!("write `{array}[{text}]`")
                };
                let is_known = self.names.contains_key(&**text);
                let problem = self.needs_extended(field.span, &format!("`.{text}`"), &instead);
                if !is_known {
                    throws(problem, format!("Unexpected Identifier {text}"), field.span);
                }
            }
            _ => {}
        }
    }

    /// Checks what is assigned to. yuki-js makes no such check of `++` and `--`.
    fn target(&mut self, target: &'a Expr, is_assignment: bool) {
        let span = target.span;
        let (name, is_element) = match &target.kind {
            ExprKind::Name(name) => (&**name, false),
            ExprKind::Index(object, _) | ExprKind::Field(object, _) => {
                (object.name().unwrap_or_default(), true)
            }
            _ => {
                let problem = self.problems.error(
                    Code::ReadOnly,
                    span,
                    "only a variable or an element can be assigned to",
                );
                return throws(
                    problem.hint("assign to each on its own"),
                    "Expected Identifier or MemberExpression",
                    span,
                );
            }
        };
        let meaning =
            if is_element { self.names.get(name).copied() } else { Some(self.meaning(name, span, false)) };
        let refusal = match meaning {
            Some(Meaning::Variable { array: true, .. }) if !is_element => {
                let hint =
                    self.array_hint(name).unwrap_or(format!("assign to its elements: `{name}[0] = 1`"));
                Some(("an array", hint, "array", None))
            }
            Some(Meaning::Variable { constant: true, array }) if array == is_element => Some((
                "a const",
                "declare it with `let` and a type if it has to change".into(),
                "const",
                None,
            )),
            Some(Meaning::Subroutine | Meaning::External) if !is_element => {
                Some(("a function", "declare a variable of another name".into(), name, Some(span)))
            }
            _ => None,
        };
        if let Some((what, hint, to, node)) = refusal {
            let problem = self.problems.error(
                Code::ReadOnly,
                span,
                format!("cannot assign to `{name}`, which is {what}"),
            );
            if is_assignment {
                throws(problem, format!("Unexpected assignment to {to}"), node);
            }
            problem.hint(hint).blame(name);
        }
        self.member(target);
    }

    fn call(&mut self, callee: &'a Expr, args: &'a [Expr], span: Span) {
        match callee.name().map(|name| (name, self.meaning(name, callee.span, true))) {
            None => {
                let problem = match &callee.kind {
                    ExprKind::Field(object, _) if object.name() == Some("Math") => {
                        self.needs_extended(callee.span, "`Math`", "use operators")
                    }
                    ExprKind::Field(object, _)
                        if let Some(name) = object.name().filter(|it| !self.names.contains_key(it)) =>
                    {
                        self.undeclared(name, object.span, false)
                    }
                    ExprKind::Field(_, method) if !matches!(&*method.text, "fill" | "charCodeAt") => self
                        .problems
                        .error(Code::NotAFunction, method.span, "the strict dialect has no methods")
                        .hint(format!("write a loop or a function, or {EXACT_DIALECT}")),
                    ExprKind::Field(_, method) => {
                        self.needs_extended(method.span, &format!("`{}`", method.text), "write a loop")
                    }
                    _ => self.problems.error(
                        Code::NotAFunction,
                        callee.span,
                        "only a function's name can be called",
                    ),
                };
                throws(problem, "Expected Identifier", callee.span);
            }
            Some((name, Meaning::Variable { .. })) => {
                let hides = self.externals.contains(&name);
                let problem = self.problems.error(
                    Code::NotAFunction,
                    callee.span,
                    format!("`{name}` is a variable, not a function"),
                );
                problem.hint(if hides {
                    "it hides a function of the same name: rename it"
                } else {
                    "leave out the `()`"
                });
                throws(problem, format!("Unexpected Identifier {name}"), callee.span);
            }
            Some((name, Meaning::Subroutine)) if !args.is_empty() => {
                let problem = self.needs_extended(
                    args[0].span,
                    "an argument to your own function",
                    "pass values in variables",
                );
                throws(problem.blame(name), "Unexpected arguments", span);
            }
            _ => {}
        }
        for arg in args {
            match arg.name() {
                Some(name) => _ = self.meaning(name, arg.span, false),
                None => self.value(arg),
            }
        }
    }
}
