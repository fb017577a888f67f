//! Variables: locals, globals and cells.

use super::Expander;
use super::code::*;
use super::values::{Repr, Value};
use crate::api::description::CELL_TAG;
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{AtomId, Kinds, Mask, TOP};
use crate::javascript::layout::{Binding, Constant, Home};
use crate::javascript::tree::{Literal, VarId};
use crate::sorting::Sorting;

/// The closure that a routine is running as, if that holds cells.
pub const CLOSURE: &str = "#closure";

/// A name that starts with `$` is the runtime's, to a host.
fn shown(name: &str) -> String {
    if name.starts_with('$') { format!("_{name}") } else { name.into() }
}

/// Whether memory that nothing has written to already holds this.
pub fn is_zero(code: &Code, expander: &Expander) -> bool {
    matches!(code.kind, Kind::Number(number) if number.to_bits() == 0)
        || code.kind == Kind::Bool(false)
        || expander.statics.constant_of(code) == Some(Constant::Literal(Literal::Undefined))
}

impl Expander<'_> {
    /// Names each static object by the first global that leads to it, so that a host sees `player.x`.
    pub(super) fn name_statics(&mut self) {
        let mut globals: Vec<_> = self.analysis.instances[TOP].variables.keys().copied().collect();
        globals.retain(|&var| self.script.variables[var].is_global);
        globals.order();
        let named = |var| (self.analysis.variable_kinds(TOP, var), shown(&self.script.variables[var].name));
        let mut open: std::collections::VecDeque<_> = globals.into_iter().map(named).collect();
        while let Some((kinds, path)) = open.pop_front() {
            let is_new = |atom: &AtomId| {
                self.layout.is_static(*atom) && !self.paths.contains_key(atom) && path.len() < 200
            };
            let Some(atom) = kinds.only_atom().filter(is_new) else { continue };
            for field in
                self.analysis.atoms[atom].fields.iter().filter(|field| self.script.is_public(field.key))
            {
                open.push_back((
                    self.analysis.kinds(field.place).clone(),
                    format!("{path}.{}", self.script.text(field.key)),
                ));
            }
            for (index, item) in self.layout.items(atom).into_iter().flatten().enumerate() {
                if let Constant::Atom(item) = item {
                    open.push_back((item.into(), format!("{path}.{index}")));
                }
            }
            self.paths.insert(atom, path);
        }
    }

    /// Declares a global, if that has not been done, and gives how it is held.
    pub(super) fn global(&mut self, name: &Name, kinds: &Kinds, span: crate::source::Span) -> Repr {
        let repr = self.global_repr(kinds);
        if self.globals.insert(name.clone()) {
            let mut ty = match repr {
                Repr::Bit => fixed("Bool"),
                _ => call("$inferred", [Self::type_of(repr).unwrap_or(fixed("Float64"))]),
            };
            ty.locate(span);
            self.declarations.push(Line::Declare(name.clone(), false, ty));
            self.note_encoding(name, repr, kinds);
            self.global_roots.extend(self.layout.may_be_on_heap(kinds).then(|| (name.clone(), repr)));
        }
        repr
    }

    pub(super) fn note_encoding(&mut self, global: &Name, repr: Repr, kinds: &Kinds) {
        if matches!(repr, Repr::Id | Repr::Mixed) {
            self.encoded_globals.push((crate::check::shown_name(global), kinds.clone()));
        }
    }

    /// Stores in a global. With `is_first`, nothing has written to it before.
    pub(super) fn set_global(&mut self, name: &Name, repr: Repr, value: Value, is_first: bool) -> Code {
        let code = self.for_global(value, repr);
        if is_first && is_zero(&code, self) { undefined() } else { variable(name).assign(code) }
    }

    /// A value on its way to a global, whose bits depend on what is known of its range.
    pub(super) fn for_global(&mut self, value: Value, repr: Repr) -> Code {
        let outer = std::mem::replace(&mut self.frame.keeps_ranges, true);
        let code = self.convert(value, repr);
        self.frame.keeps_ranges = outer;
        code
    }

    fn binding(&self, var: VarId) -> Binding {
        (self.analysis.owner(self.frame.instance, var), var)
    }

    pub(super) fn home(&self, var: VarId) -> Home {
        self.layout.home(self.binding(var))
    }

    /// All that a variable's storage can hold.
    pub(super) fn stored_kinds(&self, var: VarId) -> Kinds {
        let binding = self.binding(var);
        let kinds = self.analysis.variable_kinds(binding.0, var);
        if self.layout.is_early(binding) { kinds.with(Mask::HOLE) } else { kinds }
    }

    pub(super) fn variable_name(&self, var: VarId) -> Name {
        let ((owner, _), variable) = (self.binding(var), &self.script.variables[var]);
        let kinds = self.stored_kinds(var);
        let (prefix, mark) = match self.home(var) {
            Home::Static if variable.is_global => ("", ""),
            Home::Static => ("$_", ""),
            _ if variable.shape.is_none()
                && kinds.is_within(Mask::PLAIN)
                && !kinds.is_within(Mask::NUMBER) =>
            {
                ("", crate::check::BOXED)
            }
            _ => ("", ""),
        };
        format!("{prefix}{}{mark}#{}_{}", shown(&variable.name), owner.0, var.0).into()
    }

    /// The ID of a variable's cell: a local in its own function, and a slot of the closure in any other.
    pub(super) fn cell(&mut self, binding @ (owner, var): Binding) -> Code {
        let closure =
            self.analysis.instances[self.frame.instance].closure.filter(|_| owner != self.frame.instance);
        let slot =
            closure.and_then(|closure| self.layout.cells(closure).iter().position(|&it| it == binding));
        match slot {
            Some(slot) => call("$idOf", [call("$field", [variable(&CLOSURE.into()), number(slot as u32)])]),
            None => variable(&format!("#cell{}", var.0).into()),
        }
    }

    /// Gives a variable a new cell, which holds a hole, or with `copies` what the last one did.
    pub(super) fn renew_cell(&mut self, var: VarId, copies: bool) -> Code {
        let cell = self.cell(self.binding(var));
        if let Kind::Variable(name) = &cell.kind
            && self.frame.declared.insert(var)
        {
            self.declare_temporary(name, Repr::Id);
        }
        let tag = number(CELL_TAG);
        let new =
            if copies { call("$copyCell", [tag, cell.clone()]) } else { call("$allocate", [tag, number(1)]) };
        cell.assign(Code { root: Some(Repr::Id), ..new })
    }

    /// Starts a life of a variable.
    pub(super) fn begin(&mut self, var: VarId, out: &mut Vec<Line>) {
        let (variable, kinds) = (&self.script.variables[var], self.stored_kinds(var));
        let mut code = match self.home(var) {
            Home::Cell => self.renew_cell(var, false),
            Home::Static if kinds.has(Mask::HOLE) => {
                let hole = self.literal(Literal::Hole);
                self.store(var, hole, false)
            }
            Home::Local if variable.shape.is_none() && !self.holds_view(var) && !variable.name.is_empty() => {
                let mut ty = call("$local", Vec::from_iter(Self::type_of(self.local_repr(&kinds))));
                ty.locate(variable.span);
                self.frame.declared.insert(var);
                return out.push(Line::Declare(self.variable_name(var), false, ty));
            }
            Home::Static | Home::Local | Home::Nowhere(_) => return,
        };
        code.locate(variable.span);
        out.push(Line::Do(code));
    }

    pub(super) fn holds_view(&self, var: VarId) -> bool {
        self.stored_kinds(var).parts().any(|part| self.analysis.is_view(part))
    }

    /// A variable as it is stored.
    fn stored(&mut self, var: VarId) -> Value {
        let (declared, kinds) = (&self.script.variables[var], self.stored_kinds(var));
        let (home, name) = (self.home(var), self.variable_name(var));
        let is_raw = declared.shape.is_some() || self.holds_view(var);
        if is_raw
            && (home == Home::Cell || home == Home::Static && self.holds_view(var) && !declared.is_global)
        {
            self.error(
                Problem::Closure,
                format!(
                    "a function inside another cannot use `{}`, which has one of Koyuki's types",
                    declared.name
                ),
            )
            .hint("pass it as an argument, declare it at the top level, or leave out the type");
            return Value::never(undefined());
        }
        match home {
            Home::Nowhere(constant) => self.constant(constant),
            _ if let Some(alias) = self.frame.aliases.get(&var) => alias.clone(),
            _ if let Some(ty) = self.script.scalar_type(var) => {
                if home == Home::Static && !declared.is_global && self.globals.insert(name.clone()) {
                    self.declarations.push(Line::Declare(name.clone(), false, fixed(ty.to_string())));
                }
                Value::typed(variable(&name), ty, kinds)
            }
            _ if is_raw && declared.is_reassigned => Value::new(variable(&name), Repr::Raw, kinds),
            _ if is_raw => Value::new(fixed(name), Repr::Raw, kinds),
            Home::Cell => {
                Value::new(call("$field", [self.cell(self.binding(var)), number(0)]), Repr::Mixed, kinds)
            }
            Home::Static => Value::new(variable(&name), self.global(&name, &kinds, declared.span), kinds),
            Home::Local => {
                let repr = self.local_repr(&kinds);
                if self.frame.declared.insert(var) {
                    self.declare_temporary(&name, repr);
                }
                Value::new(variable(&name), repr, kinds)
            }
        }
    }

    /// Faults if a variable is used in its dead zone. Its own function cannot do that.
    fn check_ready(&mut self, var: VarId) -> Option<Code> {
        let stored = Some(var).filter(|&var| {
            self.layout.is_early(self.binding(var)) && self.binding(var).0 != self.frame.instance
        });
        let (stored, name) = (self.stored(stored?), &self.script.variables[var].name);
        let message = format!("ReferenceError: Cannot access '{name}' before initialization");
        Some(self.is_one_of(stored, &Mask::HOLE.into()).choose(fault("throw", message), undefined()))
    }

    pub(super) fn load(&mut self, var: VarId) -> Value {
        let (check, value) = (self.check_ready(var), self.stored(var));
        Value { kinds: value.kinds.without(Mask::HOLE), ..value }.after(check)
    }

    pub(super) fn set(&mut self, var: VarId, value: Value) -> Code {
        let Some(check) = self.check_ready(var) else { return self.store(var, value, false) };
        let mut steps = Vec::new();
        let value = self.hold(value, &mut steps);
        steps.push(check);
        sequence(steps, self.store(var, value, false))
    }

    /// A variable's first value. One that names a typed array or record becomes the path to it.
    pub(super) fn initialise(&mut self, var: VarId, value: Value) -> Code {
        if self.holds_view(var) && self.home(var) != Home::Cell {
            let (mut steps, kinds) = (Vec::new(), self.stored_kinds(var));
            let value = self.coerce(value, &kinds);
            if self.script.variables[var].is_reassigned || self.script.variables[var].is_captured {
                return self.misplaced(value);
            }
            let path = self.hold(value, &mut steps);
            self.frame.aliases.insert(var, path);
            return sequence(steps, undefined());
        }
        let variable = &self.script.variables[var];
        let is_first =
            variable.is_global && !self.stored_kinds(var).has(Mask::HOLE) && !variable.is_reassigned;
        self.store(
            var,
            value,
            is_first
                || variable.is_global
                    && variable.dead_zone.end > 0
                    && !self.layout.is_early(self.binding(var)),
        )
    }

    pub(super) fn store(&mut self, var: VarId, value: Value, is_first: bool) -> Code {
        let stored = self.stored(var);
        match (self.home(var), &stored.code.kind) {
            (Home::Nowhere(_), _) => value.code,
            _ if stored.kinds.is_empty() => value.code,
            _ if let Some(ty) = self.script.scalar_type(var) => stored.code.assign(self.fit(value, ty)),
            (Home::Cell, _) => {
                call("$setField", [self.cell(self.binding(var)), number(0), self.mixed(value)])
            }
            (Home::Static, Kind::Variable(name)) if stored.repr != Repr::Raw => {
                self.set_global(name, stored.repr, value, is_first)
            }
            _ => {
                let value = self.coerce(value, &stored.kinds);
                stored.code.assign(value.code)
            }
        }
    }
}
