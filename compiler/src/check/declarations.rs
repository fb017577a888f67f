//! `let` and `const`.

use std::rc::Rc;

use super::Checker;
use super::initializers::Initializer;
use super::item::{ArrayView, Builtin, Callable, DataType, Item, Leaf, Lvalue};
use super::scopes::{Binding, RecordUse};
use crate::diagnostic::Code;
use crate::modules::PORTS_FILE;
use crate::program::flows::{Origin, Taints};
use crate::program::{Expr, Global, NamedConstant, Op, Stmt};
use crate::source::Span;
use crate::syntax::{self, Child, Declarator, ExprKind, Keyword, Name};

/// What a reference or an index that a local holds counts for in the memory budget.
pub const REFERENCE_BITS: u64 = 16;

impl<'t> Checker<'t> {
    pub(super) fn declaration(
        &mut self,
        keyword: Keyword,
        declarators: &'t [Declarator],
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        if keyword == Keyword::Var {
            self.error(Code::Declaration, span, "`var` is not part of this dialect").hint("use `let`");
        }
        for declarator in declarators {
            let Some(name) = &declarator.name else {
                self.error(Code::Declaration, declarator.span, "a declaration takes a plain name")
                    .hint("declare each on its own");
                continue;
            };
            let binding = match &declarator.init {
                Some(syntax::Expr { kind: ExprKind::Function(_), .. }) => continue,
                Some(init) => self.initialised(name, keyword == Keyword::Const, init, out),
                None => self.unset(name, out),
            };
            self.bind(name, binding.unwrap_or(Item::Unknown.into()));
            self.declared_at(name, declarator.span);
        }
    }

    /// `let name`, which starts at 0.
    fn unset(&mut self, name: &Name, out: &mut Vec<Stmt>) -> Option<Binding> {
        let zero = Expr::number(0, name.span).standing_for(Origin::Taints(Taints::NONE));
        let binding = self.variable(name, Initializer::number(zero), false, out)?;
        if let (&Some(Item::Lvalue { lvalue: Lvalue::Var(var), .. }), false) =
            (&binding.item, self.frame.is_lib)
        {
            self.program.flows.unset.insert(var, name.span);
        }
        Some(binding)
    }

    fn initialised(
        &mut self,
        name: &'t Name,
        is_const: bool,
        init: &'t syntax::Expr,
        out: &mut Vec<Stmt>,
    ) -> Option<Binding> {
        if let Some(binding) = self.expansion_variable(name, init, out) {
            return Some(binding);
        }
        if let ExprKind::Call(callee, args) = &init.kind
            && let Some(Item::Function(Callable::Builtin(Builtin::Ffi))) =
                callee.name().and_then(|it| self.find(it)?.item.as_ref())
        {
            return Some(Item::Function(self.declare_foreign(args, init.span)?).into());
        }
        if let Some(rows) = self.constant_rows(init, is_const) {
            return Some(self.constant(name, rows));
        }
        if !self.is_initializer(init) {
            let mut item = self.item_or_array(init);
            // Once a `fill` has run, its array is named as it would be without it.
            if let Item::Array(ArrayView { reference, .. }) = &mut item
                && reference.op == Op::Sequence
                && let Some(array) = reference.args.pop_if(|last| matches!(last.op, Op::Array(_)))
            {
                out.extend(std::mem::replace(reference, array).args.into_iter().map(Stmt::Expr));
            }
            return self.name_item(name, is_const, item, init.span, out);
        }
        let initializer = self.initializer(init)?;
        if is_const && matches!(initializer.data_type, DataType::Number(_)) {
            self.error(Code::Declaration, init.span, "a const takes a value, not a type")
                .hint("use `let` for a variable");
            return None;
        }
        if is_const && !initializer.is_typed && initializer.is_constant() {
            let item = self.read_only(initializer, init.span);
            return Some(self.constant(name, item));
        }
        // A const record may be there only to lend its shape to others.
        let optional = is_const && matches!(initializer.data_type, DataType::Record(_));
        let record = match initializer.values.iter().all(Vec::is_empty) {
            true if is_const => RecordUse::Type,
            true => RecordUse::Variable,
            false => RecordUse::Values,
        };
        let binding = Binding { record, ..self.variable(name, initializer, optional, out)? };
        binding.global.into_iter().for_each(|global| self.program.globals[global].is_const = is_const);
        Some(binding)
    }

    /// Gives a name to a value, or a second name to an array, a record or a function.
    pub(super) fn name_item(
        &mut self,
        name: &Name,
        is_const: bool,
        item: Item,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Option<Binding> {
        let is_global = self.scopes[self.frame.scope].is_file;
        let mut setup = Vec::new();
        let mut binding = Binding::default();
        let item = match item {
            Item::Value(_) | Item::Lvalue { .. } => {
                let value = self.read(item, span);
                if let Some(constant) = value.as_constant().filter(|_| is_const) {
                    let number = Expr::number(constant.number(), span);
                    let origin =
                        if self.frame.is_lib { Origin::Operation } else { self.stored_origin([&value]) };
                    return Some(self.constant(name, Item::Value(number.standing_for(origin))));
                }
                binding = self.variable(name, Initializer::number(value), false, out)?;
                if let Some(Item::Lvalue { read_only, .. }) = &mut binding.item {
                    *read_only = is_const;
                }
                return Some(binding);
            }
            Item::Array(view) if (is_const || is_global) && matches!(view.reference.op, Op::Array(_)) => {
                return Some(self.constant(name, Item::Array(view)));
            }
            Item::Array(mut view) => {
                let var = self.add_local(String::new(), view.reference.opaque);
                setup.push(self.set(var, view.reference, span));
                view.reference = self.get(var, span);
                binding.rebindable = !is_const;
                view.length.take_if(|_| !is_const);
                Item::Array(view)
            }
            Item::Aggregate(mut aggregate) => {
                aggregate.index = aggregate.index.map(|index| self.hold(index, &mut setup));
                binding.owner = self.needs_locals(&aggregate).then_some(self.frame.id);
                Item::Aggregate(aggregate)
            }
            other => other,
        };
        if !setup.is_empty() {
            binding.owner = Some(self.frame.id);
            self.charge(REFERENCE_BITS);
        }
        out.extend(setup.into_iter().map(Stmt::Expr));
        Some(Binding { item: Some(item), ..binding })
    }

    /// Binds something that takes no memory, and lists it if it is a top-level const of the program's own.
    fn constant(&mut self, name: &Name, item: Item) -> Binding {
        let mut parts = Vec::new();
        let listed = match &item {
            _ if self.frame.is_lib || !self.scopes[self.frame.scope].is_file => None,
            Item::Value(value) => value.as_constant().map(|constant| (Rc::from([constant.number()]), None)),
            Item::Array(view) => match view.reference.op {
                Op::Array(array) => self.constant_values(view).map(|values| (values, Some(array))),
                _ => None,
            },
            Item::Rows(rows) => {
                parts = vec![rows.pool, rows.starts, rows.lengths];
                Some(Default::default())
            }
            Item::Aggregate(aggregate) => {
                parts.extend(aggregate.leaves.iter().filter_map(|leaf| match leaf {
                    &Leaf::Array(Expr { op: Op::Array(array), .. }) => Some(array),
                    _ => None,
                }));
                (!parts.is_empty()).then(Default::default)
            }
            _ => None,
        };
        let constant = listed.map(|(values, array)| {
            let constant = NamedConstant {
                name: name.text.to_string(),
                span: name.span,
                values,
                array,
                parts,
                used: false,
            };
            self.program.constants.push(constant);
            self.program.constants.len() - 1
        });
        Binding { constant, ..item.into() }
    }

    pub(super) fn variable(
        &mut self,
        name: &Name,
        initializer: Initializer,
        optional: bool,
        out: &mut Vec<Stmt>,
    ) -> Option<Binding> {
        let is_constant = initializer.is_constant();
        let whole = self.frame.whole_names.contains(&*name.text);
        let allocated = self.allocate(&name.text, initializer, whole, name.span)?;
        let mut binding = Binding::from(allocated.item);
        if !self.scopes[self.frame.scope].is_file {
            binding.owner = Some(self.frame.id);
        } else if !self.frame.is_lib {
            let global = self.program.globals.next_id();
            let (name, span, cells) = (name.text.to_string(), name.span, allocated.cells);
            self.program.globals.push(Global { name, span, cells, is_const: false, optional, kept: true });
            binding.global = Some(global);
            if is_constant {
                out.push(Stmt::Init(global, allocated.setup));
                return Some(binding);
            }
        } else if self.files[usize::from(name.span.file)].name != PORTS_FILE {
            let names =
                allocated.cells.into_iter().map(|(path, cell)| (cell, format!("{}{path}", name.text)));
            self.program.lib_names.extend(names);
        }
        out.extend(allocated.setup.into_iter().map(Stmt::Expr));
        Some(binding)
    }

    /// A literal list of strings, or of constant arrays that a plain table cannot hold.
    pub(super) fn constant_rows(&mut self, list: &'t syntax::Expr, is_const: bool) -> Option<Item> {
        let ExprKind::Array(elements) = &list.kind else { return None };
        let length = |element: &syntax::Expr| match &element.kind {
            ExprKind::Array(row) if row.iter().all(|number| !self.is_initializer(number)) => Some(row.len()),
            _ => None,
        };
        let is_array = |element: &syntax::Expr| match &element.kind {
            ExprKind::Name(name) => {
                matches!(self.find(name).and_then(|it| it.item.as_ref()), Some(Item::Array(view)) if view.read_only && (is_const || view.is_text))
            }
            kind => matches!(kind, ExprKind::Text(_)),
        };
        let first = elements.first().and_then(length);
        let is_ragged = is_const
            && elements.iter().all(|it| length(it).is_some())
            && elements.iter().any(|it| length(it) != first);
        if !is_ragged && !elements.iter().any(is_array) {
            return None;
        }
        let (mut rows, mut is_text) = (Vec::new(), true);
        let mut references = Vec::new();
        for element in elements {
            match self.item(element) {
                Item::Array(view) if let Some(values) = self.constant_values(&view) => {
                    is_text &= view.is_text;
                    if !self.spend(values.len(), element.span) {
                        return Some(Item::Unknown);
                    }
                    rows.push(values);
                    references.push(view.reference);
                }
                Item::Unknown => return Some(Item::Unknown),
                _ => {
                    self.error(
                        Code::Type,
                        element.span,
                        "this is not a string or a constant array, as the other elements are",
                    )
                    .hint("an array's elements are all of one kind");
                    return Some(Item::Unknown);
                }
            }
        }
        let (rows, origin) = (self.rows(&rows, is_text), self.stored_origin(&references));
        self.pools.insert(rows.pool, origin);
        Some(Item::Rows(rows))
    }

    /// Notes the names that some code uses for more than one of their fields.
    pub(super) fn note_whole_names(&mut self, body: &'t [syntax::Stmt]) {
        fn visit<'t>(child: Child<'t>, note: &mut dyn FnMut(&'t str)) {
            match child {
                Child::Stmt(stmt) => stmt.each_child(&mut |inner| visit(inner, note)),
                Child::Expr(expr) => match &expr.kind {
                    ExprKind::Name(name) => note(name),
                    ExprKind::Field(record, _) if record.name().is_some() => {}
                    _ => expr.each_child(&mut |inner| visit(Child::Expr(inner), note)),
                },
            }
        }
        if !self.in_strict_code() {
            body.iter().for_each(|stmt| {
                visit(Child::Stmt(stmt), &mut |name| _ = self.frame.whole_names.insert(name))
            });
        }
    }
}
