//! Checks a `'use koyuki'` program, which has been [expanded](crate::javascript) into the extended dialect.
//!
//! The expansion and its runtime share one scope. They have a few forms that no author can write: `$local`,
//! `$temporary` and `$inferred` declare a variable, `Type.of(value)` gives a typed one a first value, `$slice` and
//! `$copy` work on parts of arrays, and `$fault` stops the program.

use std::rc::Rc;

use foldhash::HashSet;
use koyuki_core::cart::Space;
use koyuki_core::ir::Type;

use super::Checker;
use super::initializers::Initializer;
use super::item::{ArrayView, Callable, DataType, Item, Lvalue};
use super::scopes::{Binding, ScopeId};
use crate::diagnostic::Code;
use crate::language::operators::Constant;
use crate::program::{Array, Cell, Expr, Function, Global, Op, Program, Stmt};
use crate::source::Span;
use crate::syntax::{self, ExprKind, File, Keyword, Name, StmtKind};

/// Before the `#` in a local's name, says that it holds booleans and `undefined` as they are.
pub const BOXED: &str = "?";

#[derive(Default)]
pub struct Expansion {
    pub runtime: Vec<Rc<File>>,
    /// What the runtime expects to find declared.
    pub types: Vec<(&'static str, Type)>,
    pub constants: Vec<(&'static str, f64)>,
    pub tables: Vec<(&'static str, Type, Rc<[f64]>)>,
    pub own_functions: Vec<syntax::Stmt>,
    /// The built-ins that are used, and the functions that tell kinds apart. They are outside the budgets.
    pub lib_functions: Vec<syntax::Stmt>,
    pub top_level: Vec<syntax::Stmt>,
    /// Each name that a host can call, with its function's.
    pub entries: Vec<(Box<str>, Box<str>)>,
    /// It goes in the heap's name, so that memory is not carried over to a build in which it would mean something else.
    pub fingerprint: Option<u32>,
    pub draft: crate::program::Draft,
}

/// A name without what makes it unique: `ball#0_3.x` is shown as `ball.x`.
pub fn shown_name(name: &str) -> String {
    let Some((shown, rest)) = name.rsplit_once('#') else { return name.into() };
    shown.trim_end_matches(BOXED).to_owned()
        + rest.trim_start_matches(|char: char| char.is_ascii_alphanumeric() || char == '_')
}

/// Whether a warning says something true of the program as its author wrote it.
pub fn concerns_author(code: Code) -> bool {
    matches!(code, Code::LiteralOverflow)
}

/// Drops the branches that the runtime's constants rule out, so that what only they use is not linked.
fn prune(function: &mut Function) {
    Stmt::walk_mut(&mut function.body, &mut |stmt| {
        if let Stmt::If(test, then, otherwise) = stmt
            && let Some(constant) = test.as_constant()
        {
            if constant.truth() { otherwise } else { then }.clear();
        }
    });
    let mut callees = Vec::new();
    Stmt::walk_code(&mut function.body, &mut |expr| {
        if let Op::Call(callee) | Op::Function(callee) = expr.op {
            callees.push((callee, expr.span));
        }
    });
    function.callees = callees;
}

/// Gives everything the name that its author knows it by.
fn restore_names(program: &mut Program) {
    for variable in &mut program.variables {
        variable.ty.take_if(|_| variable.name.contains(&format!("{BOXED}#")));
        variable.name = shown_name(&variable.name);
    }
    program.functions.iter_mut().for_each(|function| {
        function.name = if function.name.starts_with("$fault") {
            function.name.clone()
        } else {
            shown_name(&function.name)
        }
    });
    program.constants.iter_mut().for_each(|constant| constant.name = shown_name(&constant.name));
    let mut taken = HashSet::default();
    for global in &mut program.globals {
        let shown = shown_name(&global.name);
        let is_unique = |name: &String| !shown.starts_with('$') || taken.insert(name.clone());
        global.name = [shown.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{shown}{number}")))
            .find(is_unique)
            .unwrap_or_default();
    }
}

impl<'t> Checker<'t> {
    pub(super) fn check_expansion(
        &mut self,
        expansion: &'t Expansion,
        outside: ScopeId,
        mut body: Vec<Stmt>,
    ) {
        self.enter_file(&expansion.top_level, outside);
        self.hoist(&expansion.own_functions);
        self.frame.is_lib = true;
        self.hoist(&expansion.lib_functions);
        self.declare_runtime(expansion);
        self.frame.is_lib = false;
        expansion.top_level.iter().for_each(|stmt| self.stmt(stmt, &mut body));
        self.end_function(body, Span::default());
        for (name, function) in &expansion.entries {
            if let Some(&Item::Function(Callable::Function(definition))) =
                self.find(function).and_then(|it| it.item.as_ref())
            {
                let id = self.entry(definition, Some(name));
                self.program.tick = id.filter(|_| &**name == "tick").or(self.program.tick);
            }
        }
        self.check_waiting(false);
        self.program.functions.iter_mut().for_each(prune);
        self.program.draft = Some(expansion.draft.bound_to(&self.program, &expansion.entries));
        restore_names(&mut self.program);
        if let Some(fingerprint) = expansion.fingerprint {
            self.mark_heap(fingerprint);
        }
    }

    /// The runtime's variables are the program's, inside its budget, but only those that are used are kept.
    fn declare_runtime(&mut self, expansion: &'t Expansion) {
        let span = Span::default();
        for &(name, value) in &expansion.constants {
            self.scopes[self.frame.scope].names.insert(name, Item::Value(Expr::number(value, span)).into());
        }
        for (name, ty, values) in &expansion.tables {
            let view = self.constant_view(*ty, values.clone(), false, span);
            if let (Op::Array(array), "$pool") = (&view.reference.op, *name) {
                self.program.pool = Some(*array);
            }
            self.scopes[self.frame.scope].names.insert(name, Item::Array(view).into());
        }
        expansion.runtime.iter().for_each(|file| self.hoist(&file.body));
        let first = self.program.globals.next_id();
        for stmt in expansion.runtime.iter().flat_map(|file| &file.body) {
            self.frame.is_lib = !matches!(stmt.kind, StmtKind::Declare(Keyword::Let, _));
            self.stmt(stmt, &mut Vec::new());
        }
        for global in self.program.globals.since(first) {
            (global.optional, global.span) = (true, span);
        }
    }

    /// An empty array whose name carries the fingerprint.
    fn mark_heap(&mut self, fingerprint: u32) {
        let marker = Array {
            space: Space::Memory,
            ty: Type::int(8, false),
            length: 0,
            values: [].into(),
            is_lib: true,
        };
        let cells = vec![("[0]".into(), Cell::Array(self.program.arrays.next_id()))];
        self.program.arrays.push(marker);
        let name = format!("$heapLayout{fingerprint:08x}");
        self.program.globals.push(Global {
            name,
            span: Span::default(),
            cells,
            is_const: false,
            optional: false,
            kept: true,
        });
    }

    pub(super) fn expansion_type(&self, name: &str) -> Option<Type> {
        self.expansion?.types.iter().find(|known| known.0 == name).map(|known| known.1)
    }

    /// `let name = $local(Type)` and its kin. Such a variable has no first value: the expansion sets it before any read.
    pub(super) fn expansion_variable(
        &mut self,
        name: &'t Name,
        init: &'t syntax::Expr,
        out: &mut Vec<Stmt>,
    ) -> Option<Binding> {
        let ExprKind::Call(callee, args) = &init.kind else { return None };
        let form = callee.name().filter(|form| {
            self.expansion.is_some() && matches!(*form, "$local" | "$temporary" | "$inferred")
        })?;
        let ty = args.first().and_then(|ty| self.type_named(ty.name()?));
        if form == "$inferred" {
            let initializer = self.initializer(args.first()?)?;
            let binding = self.variable(name, initializer, false, out)?;
            self.program
                .inferred
                .extend(self.program.globals[binding.global?].cells.iter().map(|cell| cell.1));
            return Some(binding);
        }
        if form == "$local" {
            self.charge(ty.unwrap_or(Type::F64).bits().into());
        }
        let var = self.add_local(
            name.text.to_string(),
            ty.or(Some(Type::F64)).filter(|_| form == "$local" || ty.is_some()),
        );
        Some(Binding {
            owner: Some(self.frame.id),
            ..Item::Lvalue { lvalue: Lvalue::Var(var), read_only: false }.into()
        })
    }

    /// `Type.of(value)`
    pub(super) fn with_first_value(
        &mut self,
        ty: &'t syntax::Expr,
        value: &'t syntax::Expr,
    ) -> Option<Initializer> {
        let ty = self.type_named(ty.name()?)?;
        Some(Initializer {
            values: vec![vec![self.stored_value(value, ty)]],
            ..Initializer::zeros(DataType::Number(ty))
        })
    }

    /// A call of one of the expansion's own forms.
    pub(super) fn expansion_call(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Option<Item> {
        let text =
            |arg: &'t syntax::Expr| if let ExprKind::Text(text) = &arg.kind { Some(&**text) } else { None };
        Some(match (callee.name().filter(|_| self.expansion.is_some())?, args) {
            ("$fault", [kind]) => self.fault(format!("$fault {}", text(kind)?), span),
            ("$fault", [kind, message]) => {
                self.fault(format!("$fault {}: {}", text(kind)?, text(message)?), span)
            }
            ("$slice", [array, start, length]) => {
                let Item::Array(view) = self.item(array) else { return None };
                let reference =
                    Expr::new(Op::Slice, [view.reference, self.number(start), self.number(length)], span);
                Item::Array(ArrayView {
                    reference,
                    length: None,
                    is_text: view.element == Type::int(8, false),
                    ..view
                })
            }
            ("$copy", [to, from]) => {
                let (Item::Array(to), Item::Array(from)) = (self.item(to), self.item(from)) else {
                    return None;
                };
                Item::Value(Expr::new(Op::Copy, [to.reference, from.reference], span))
            }
            _ => return None,
        })
    }

    /// A cart has no instruction for these faults. It makes the fault `index` in a function whose name says what is meant.
    fn fault(&mut self, name: String, span: Span) -> Item {
        let functions = &mut self.program.functions;
        let id = *self.faults.entry(name).or_insert_with_key(|name| {
            let stop = Expr::new(Op::Bound, [Expr::number(0, span), Expr::number(0, span)], span);
            let body = vec![Stmt::Expr(stop), Stmt::Return(Expr::constant(Constant::Undefined, span))];
            functions.push(Function { name: name.clone(), span, body, is_lib: true, ..Function::default() })
        });
        Item::Value(Expr::new(Op::Call(id), [], span))
    }
}
