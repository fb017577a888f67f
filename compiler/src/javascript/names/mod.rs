//! Name resolution and desugaring: syntax trees to the [core tree](super::tree).
//!
//! Each use of a name becomes the variable that JavaScript's scopes give it, and each shorthand becomes the steps
//! that the specification gives it, in the same order. `const { x } = p` becomes `t = p, x = t.x`. Nothing here
//! depends on what a value can be.
//!
//! A function's body waits until the code around it is done, so that it sees the types and constants declared below it.

mod assignments;
mod calls;
mod classes;
mod entries;
mod expressions;
mod externals;
mod functions;
mod scopes;
mod statements;
mod typed;

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::HashMap;

use super::tree::*;
use crate::api::options::Options;
use crate::diagnostic::{Code, Problem, Problems};
use crate::modules::{Module, Modules};
use crate::source::Span;
use crate::syntax::{self, StmtKind, Units};
use functions::Waiting;
use scopes::{Binding, Scope, ScopeId};
use statements::Target;

/// What is known of the function that is being resolved.
struct Frame<'t> {
    id: FunctionId,
    scope: ScopeId,
    is_builtin: bool,
    targets: Vec<Target<'t>>,
    labels: Label,
    loops: usize,
    /// The `var`s that are sure to have been given a value at this place.
    defined: Vec<VarId>,
    /// Whether this is a derived class's constructor, before its `super(…)`.
    awaits_super: bool,
    /// The tests that end the innermost chain with a `?.` early.
    chain: Vec<Expr>,
}

impl Frame<'_> {
    fn new(id: FunctionId, scope: ScopeId, is_builtin: bool) -> Self {
        Self {
            id,
            scope,
            is_builtin,
            targets: Vec::new(),
            labels: 0,
            loops: 0,
            defined: Vec::new(),
            awaits_super: false,
            chain: Vec::new(),
        }
    }
}

struct Resolver<'t> {
    /// For each private field, itself, and for each private method of an instance, its class's brand: the field that an
    /// object has exactly if it has that name.
    witnesses: HashMap<Key, Key>,
    options: &'t Options,
    problems: &'t mut Problems,
    script: Script,
    scopes: Vec<Scope<'t>>,
    frame: Frame<'t>,
    waiting: VecDeque<Waiting<'t>>,
    shapes: HashMap<Shape, ShapeId>,
    declared: HashMap<VarId, scopes::Declared<'t>>,
    log: Option<ExternalId>,
    /// Whether a declaration has been refused, so that a name that seems undeclared may be one of its.
    lost_names: bool,
}

/// Resolves a program. If that adds an error, the result is not fit to use.
pub fn resolve(
    modules: &Modules,
    builtins: &[Rc<syntax::File>],
    options: &Options,
    problems: &mut Problems,
) -> Script {
    let mut resolver = Resolver {
        options,
        problems,
        script: Script::default(),
        scopes: Vec::new(),
        frame: Frame::new(TOP_LEVEL, 0, true),
        waiting: VecDeque::new(),
        shapes: HashMap::default(),
        declared: HashMap::default(),
        witnesses: HashMap::default(),
        log: None,
        lost_names: false,
    };
    // In the order of `Key`'s constants.
    for text in ["", "length", "prototype", "constructor", "name", "$parent"]
        .into_iter()
        .chain(super::members::words())
    {
        resolver.key(text);
    }
    resolver.script.functions.push(Function { label: "(top level)".into(), ..Function::default() });
    resolver.builtins(builtins);
    resolver.frame.is_builtin = false;
    let outside = resolver.console(&modules.lib);
    let (mut exports, mut body) = (Vec::new(), Vec::new());
    for (index, module) in modules.own.iter().enumerate() {
        let is_entry = index + 1 == modules.own.len();
        exports.push(resolver.module(module, outside, is_entry, &exports, &mut body));
    }
    let scope = resolver.frame.scope;
    resolver.finish_functions();
    resolver.start_vars(TOP_LEVEL, &mut body);
    resolver.script.functions[TOP_LEVEL].body = body;
    resolver.entries(scope, exports.pop().unwrap_or_default());
    if resolver.lost_names {
        resolver.script.undeclared = Problems::default();
    }
    resolver.script
}

type Exports<'t> = Vec<(&'t str, Binding)>;

impl<'t> Resolver<'t> {
    fn module(
        &mut self,
        module: &'t Module,
        outside: ScopeId,
        is_entry: bool,
        earlier: &[Exports<'t>],
        out: &mut Vec<Stmt>,
    ) -> Exports<'t> {
        let body = &module.tree.body;
        self.frame.scope = self.add_scope(Some(outside));
        self.scopes[self.frame.scope].is_file = true;
        let imports = body.iter().filter_map(|stmt| match &stmt.kind {
            StmtKind::Import(names, path) => Some((names, path)),
            _ => None,
        });
        for ((names, path), &source) in imports.zip(&module.imports) {
            for (outer, local) in names {
                let found = earlier[source].iter().find(|export| *export.0 == *outer.text);
                if found.is_none() {
                    self.error(
                        Code::Import,
                        outer.span,
                        format!("'{}' does not export `{}`", path.text, outer.text),
                    )
                    .hint("put `export` before its declaration there")
                    .suggest(&outer.text, earlier[source].iter().map(|export| export.0));
                }
                let binding = match found.map_or(Binding::Unknown, |export| export.1) {
                    Binding::Variable(var) => Binding::Imported(var),
                    other => other,
                };
                self.bind(&local.text, local.span, binding);
            }
        }
        self.hoist_vars(body);
        let mut inner = self.hoist(body);
        for (index, stmt) in body.iter().enumerate() {
            match &stmt.kind {
                StmtKind::Expr(last) if self.options.eval && is_entry && index + 1 == body.len() => {
                    inner.push(Stmt::Expr(self.print(last)));
                }
                _ => self.stmt(stmt, &mut inner),
            }
        }
        out.push(Stmt::Scope(self.scopes[self.frame.scope].variables.clone(), inner));
        self.exports(body)
    }

    fn exports(&mut self, body: &'t [syntax::Stmt]) -> Exports<'t> {
        let mut names = Vec::new();
        for stmt in body {
            let StmtKind::Export(pairs, declaration) = &stmt.kind else { continue };
            names.extend(pairs.iter().map(|(local, outer)| (&*local.text, local.span, &*outer.text)));
            if let Some(declaration) = declaration.as_ref().filter(|_| pairs.is_empty()) {
                scopes::declared_names(declaration, &mut |name, span| names.push((name, span, name)));
            }
        }
        names.into_iter().map(|(local, span, outer)| (outer, self.lookup(local, span))).collect()
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Problem {
        self.problems.error(code, span, message)
    }

    /// Refuses something that the dialect leaves out, and gives a value to go on with.
    fn refuse(&mut self, span: Span, what: &str, hint: &str) -> Expr {
        self.error(Code::Unsupported, span, format!("{what} is not part of Koyuki's language")).hint(hint);
        self.undefined(span)
    }

    fn function(&mut self) -> &mut Function {
        &mut self.script.functions[self.frame.id]
    }

    fn intern(&mut self, units: Units, visibility: Visibility) -> Key {
        let keys = &mut self.script.keys;
        let add = |(units, _): &(Units, _)| Key::add(keys, KeyText { units: units.clone(), visibility });
        *self.script.key_ids.entry((units, visibility)).or_insert_with_key(add)
    }

    /// The key of a property with this name. The built-ins hide theirs behind a `$`.
    fn key(&mut self, name: &str) -> Key {
        let is_hidden = self.frame.is_builtin && name.starts_with('$');
        self.intern(
            name.encode_utf16().collect(),
            if is_hidden { Visibility::Hidden } else { Visibility::Public },
        )
    }

    /// Refuses a name that is both a value and an accessor of one object, of which JavaScript keeps the later.
    fn check_members(&mut self, members: &[Member], span: Span) {
        for member in members {
            let hidden = self.script.accessors.get(&member.key);
            if hidden.is_some_and(|hidden| members.iter().any(|other| hidden.contains(&other.key))) {
                let name = self.script.text(member.key);
                self.error(
                    Code::Duplicate,
                    span,
                    format!("`{name}` is both a field and an accessor of this object"),
                )
                .hint("rename one of them");
            }
        }
    }

    fn node(&mut self, op: Op, args: impl Into<Vec<Expr>>, span: Span) -> Expr {
        if let Op::Object(members) | Op::Closure(_, members) = &op {
            self.check_members(members, span);
        }
        let (repeats, function) = (self.frame.loops > 0, self.function());
        function.allocates |= match &op {
            Op::Object(_) | Op::Array | Op::Closure(..) => true,
            Op::Call(call) => call.mode == CallMode::New,
            Op::Intrinsic(intrinsic) => {
                use Intrinsic::*;
                matches!(intrinsic, Array | TypedArray(_) | Like | Create | Table)
            }
            _ => false,
        };
        function.size += 1;
        Expr { op, args: args.into(), span, id: function.size - 1, repeats }
    }

    fn literal(&mut self, literal: Literal, span: Span) -> Expr {
        self.node(Op::Literal(literal), [], span)
    }

    fn undefined(&mut self, span: Span) -> Expr {
        self.literal(Literal::Undefined, span)
    }

    fn text(&mut self, units: Units, span: Span) -> Expr {
        let key = self.intern(units, Visibility::Public);
        if !self.frame.is_builtin {
            self.script.own_texts.insert(key);
        }
        self.literal(Literal::Text(key), span)
    }

    fn operator(&mut self, operator: Operator, args: impl Into<Vec<Expr>>, span: Span) -> Expr {
        self.node(Op::Operator(operator), args, span)
    }

    /// `last`, after some steps.
    fn after(&mut self, mut steps: Vec<Expr>, last: Expr) -> Expr {
        if steps.is_empty() {
            return last;
        }
        let span = last.span;
        steps.push(last);
        self.node(Op::Sequence, steps, span)
    }

    /// Evaluates something once, in `steps`, and gives what [`Self::again`] repeats.
    fn hold(&mut self, value: Expr, steps: &mut Vec<Expr>) -> Op {
        if let Op::Literal(_) = value.op {
            return value.op;
        }
        let (span, var) = (value.span, self.variable("", value.span));
        steps.push(self.node(Op::Init(var), [value], span));
        Op::Get(var)
    }

    /// As [`Self::hold`], for where no variable changes between the repeats.
    fn share(&mut self, value: Expr, steps: &mut Vec<Expr>) -> Op {
        if let Op::Get(_) = value.op { value.op } else { self.hold(value, steps) }
    }

    fn again(&mut self, held: &Op, span: Span) -> Expr {
        self.node(held.clone(), [], span)
    }
}
