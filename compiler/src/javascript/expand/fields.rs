//! Objects and their named fields.
//!
//! A static object's field is a global. A heap object's is a slot, after a closure's cells. A dictionary's is an entry
//! of its hash table, whose one slot holds its parent. A field that may not be there yet holds a hole.

use super::Expander;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::values::{Repr, Value};
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{AtomId, Class, Field, Kinds, Mask, Own, Part, Target};
use crate::javascript::layout::Constant;
use crate::javascript::tree::{
    Call, CallMode, Expr, FunctionKind, Key, Literal, Member, Op, Shape, ShapeId, Visibility,
};

/// Where a field is kept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Nowhere(Constant),
    Global(Name, Repr, Kinds),
    /// With whether it holds only numbers.
    Heap(u32, bool),
    /// With its key in the table.
    Entry(Literal),
}

/// How to read a property of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Fault(String),
    /// A member of a built-in that Koyuki lacks.
    LeftOut(String),
    Length,
    View(ShapeId),
    /// With what to do if it holds a hole.
    Field(Slot, Option<Box<Access>>),
    Getter(Slot, Kinds),
    /// From the parent, which is known only when the program runs.
    Inherited(Slot, Kinds),
}

/// How to write a property of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Store {
    Fault(String),
    Refused(&'static str),
    Length,
    View(ShapeId),
    Field(Slot),
    Setter(Slot, Kinds),
    OnlyGetter,
}

pub const ACCESSOR_CALL: Call = Call { mode: CallMode::Plain, method: None, is_spread: false };

fn absent() -> Access {
    Access::Field(Slot::Nowhere(Constant::Literal(Literal::Undefined)), None)
}

fn is_missing(part: Part) -> bool {
    matches!(part, Part::Primitive(Mask::UNDEFINED | Mask::NULL))
}

impl Expander<'_> {
    /// What a table knows a field by. One that is not enumerated has a negative number, which no key is.
    pub(super) fn entry_key(&self, key: Key, is_enumerable: bool) -> Literal {
        match self.script.index_of(key) {
            _ if !is_enumerable => Literal::number(-1.0 - f64::from(key.0)),
            Some(index) => Literal::number(index),
            None => Literal::Text(key),
        }
    }

    fn slots(&self, atom: AtomId) -> impl Iterator<Item = &Field> {
        self.analysis.atoms[atom]
            .fields
            .iter()
            .filter(move |field| self.layout.field_constant(atom, field).is_none())
    }

    pub(super) fn slot(&mut self, atom: AtomId, field: &Field) -> Slot {
        let kinds = self.analysis.kinds(field.place);
        if let Some(constant) = self.layout.field_constant(atom, field) {
            Slot::Nowhere(constant)
        } else if self.layout.is_static(atom) {
            let kinds = if field.is_definite { kinds.clone() } else { kinds.with(Mask::HOLE) };
            let (path, text) = (
                self.paths.get(&atom).filter(|_| self.script.is_public(field.key)),
                self.script.text(field.key),
            );
            let is_word = !text.is_empty() && text.chars().all(|char| char.is_alphanumeric() || char == '_');
            let shown = path
                .filter(|path| is_word && !path.contains(['#', '[', ']']))
                .map_or("$field".into(), |path| format!("{path}.{text}"));
            let name = format!("{shown}#{}_{}f", atom.0, field.key.0).into();
            let repr = self.global(&name, &kinds, self.analysis.atoms[atom].span);
            Slot::Global(name, repr, kinds)
        } else if !self.layout.is_dictionary(atom) {
            let index =
                self.layout.cells(atom).len() + self.slots(atom).take_while(|it| it.key != field.key).count();
            Slot::Heap(index as u32, field.is_definite && kinds.is_within(Mask::NUMBER))
        } else if field.key == Key::PARENT {
            Slot::Heap(0, false)
        } else {
            Slot::Entry(self.entry_key(field.key, field.is_enumerable))
        }
    }

    /// Reads a slot of an object. On the heap, it is taken to hold one of `kinds`.
    pub(super) fn read_slot(&mut self, slot: &Slot, holder: Value, kinds: Kinds) -> Value {
        match slot {
            Slot::Nowhere(constant) => self.constant(*constant).after([holder.code]),
            Slot::Global(name, repr, kinds) => {
                Value::new(variable(name), *repr, kinds.clone()).after([holder.code])
            }
            Slot::Heap(index, _) => {
                Value::new(call("$field", [self.id(holder), number(*index)]), Repr::Mixed, kinds)
            }
            Slot::Entry(key) => Value::new(
                call("$lookup", [self.id(holder), self.encode_literal(*key, Repr::Mixed)]),
                Repr::Mixed,
                kinds,
            ),
        }
    }

    pub(super) fn write_slot(&mut self, slot: &Slot, holder: Value, value: Value, is_first: bool) -> Code {
        match slot {
            Slot::Nowhere(_) => sequence([holder.code, value.code], undefined()),
            Slot::Global(name, repr, _) => {
                sequence([holder.code], self.set_global(name, *repr, value, is_first))
            }
            // A slot that holds only numbers is never taken for anything else, so they need no check.
            Slot::Heap(index, true) => {
                call("$setField", [self.id(holder), number(*index), self.numeric(value)])
            }
            Slot::Heap(index, false) => {
                call("$setField", [self.id(holder), number(*index), self.mixed(value)])
            }
            Slot::Entry(key) => {
                call("$put", [self.id(holder), self.encode_literal(*key, Repr::Mixed), self.mixed(value)])
            }
        }
    }

    /// A new object with no fields yet.
    pub(super) fn allocate(&mut self, atom: AtomId, steps: &mut Vec<Code>) -> Value {
        if self.layout.is_static(atom) {
            let object = self.constant(Constant::Atom(atom));
            for field in self.analysis.atoms[atom].fields.iter().filter(|field| !field.is_definite) {
                let (slot, hole) = (self.slot(atom, field), self.literal(Literal::Hole));
                steps.push(self.write_slot(&slot, object.clone(), hole, true));
            }
            return object;
        }
        let (tag, cells) = (self.statics.tag(atom), self.layout.cells(atom));
        let code = match self.layout.is_dictionary(atom) {
            true => call("$newTable", [tag, number(1)]),
            false => call("$allocate", [tag, number((cells.len() + self.slots(atom).count()) as u32)]),
        };
        let object = self.hold(Value::new(code, Repr::Id, atom), steps);
        for (index, binding) in (0u32..).zip(cells) {
            let cell = fixed("$base").with(crate::language::operators::BinaryOp::Add, self.cell(binding));
            steps.push(call("$setField", [object.code.clone(), number(index), cell]));
        }
        object
    }

    /// Sets a field of an object that has just been made.
    pub(super) fn define(&mut self, object: &Value, key: Key, value: Value) -> Code {
        let found = object.kinds.only_atom().and_then(|atom| Some((atom, self.analysis.field(atom, key)?)));
        let Some((atom, field)) = found else { return value.code };
        let slot = self.slot(atom, field);
        self.write_slot(&slot, object.clone(), value, true)
    }

    /// An object literal, or a function.
    pub(super) fn object(&mut self, expr: &Expr, members: &[Member], values: Vec<Value>) -> Value {
        let Some(atom) = self.kinds(expr).only_atom() else { return Value::never(undefined()) };
        // Each evaluation of a class has `#names` of its own, and here a name is one key.
        if let Op::Closure(function, _) = expr.op
            && self.script.functions[function].has_private_names
            && !self.layout.is_made_once(atom)
        {
            self.error(
                Problem::Unsupported,
                "a class with `#names` has to be made only once, and this one may be made again",
            )
            .hint("declare it at the top level, or give its members plain names");
        }
        let mut steps = Vec::new();
        let object = self.allocate(atom, &mut steps);
        for (member, value) in members.iter().zip(values) {
            steps.push(self.define(&object, member.key, value));
        }
        if let Some(prototype) = self.analysis.atoms[atom].prototype {
            let prototype = self.allocate(prototype, &mut steps);
            steps.extend([
                self.define(&prototype, Key::CONSTRUCTOR, object.clone()),
                self.define(&object, Key::PROTOTYPE, prototype),
            ]);
        }
        object.after(steps)
    }

    /// Where the getter (`side` 0) or the setter of a key is. The outer option says whether the atom has either.
    pub(super) fn accessor(&mut self, atom: AtomId, key: Key, side: usize) -> Option<Option<(Slot, Kinds)>> {
        let fields = self.script.accessors.get(&key)?.map(|hidden| self.analysis.field(atom, hidden));
        fields[0].or(fields[1])?;
        Some(fields[side].map(|field| (self.slot(atom, field), self.analysis.kinds(field.place).clone())))
    }

    /// Where a value's parent is.
    pub(super) fn parent_slot(&mut self, part: Part) -> (Slot, Kinds) {
        let parents = self.analysis.parent_kinds(part);
        let field = if let Part::Atom(atom) = part {
            self.analysis.field(atom, Key::PARENT).map(|it| (atom, it))
        } else {
            None
        };
        let builtin =
            Slot::Nowhere(self.layout.constant(&parents).unwrap_or(Constant::Literal(Literal::Null)));
        (field.map_or(builtin, |(atom, field)| self.slot(atom, field)), parents)
    }

    fn access(&mut self, part: Part, key: Key, is_parent: bool) -> Access {
        let name = || self.script.text(key);
        // Of what is private, only an instance's methods and accessors are found on another object: its prototype.
        let is_inherited = |atom: AtomId| {
            let is_method = self.analysis.atoms[atom].class == Class::Object
                && !self.analysis.field(atom, key).is_some_and(|it| it.is_assigned);
            is_method || self.script.keys[key].visibility != Visibility::Private
        };
        if is_parent && !matches!(part, Part::Atom(atom) if is_inherited(atom)) {
            return match self.script.keys[key].visibility {
                Visibility::Private => Access::Fault(format!("TypeError: this object has no {}", name())),
                _ => absent(),
            };
        }
        if is_missing(part) {
            return Access::Fault(format!("TypeError: Cannot read '{}' of undefined or null", name()));
        }
        match (self.analysis.own(part, key), part) {
            (Some(Own::Length), _) => return Access::Length,
            (Some(Own::Constant(literal)), _) => {
                return Access::Field(Slot::Nowhere(Constant::Literal(literal)), None);
            }
            (Some(Own::View(shape)), _) => return Access::View(shape),
            (Some(Own::LeftOut), Part::Atom(atom)) => {
                let owner = self.analysis.atoms[atom].builtin.as_deref().unwrap_or("Function.prototype");
                return Access::LeftOut(format!("{owner}.{}", name()));
            }
            _ => {}
        }
        let Part::Atom(atom) = part else { return self.inherited(part, key) };
        if let Some(getter) = self.accessor(atom, key, 0) {
            return getter.map_or(absent(), |(slot, kinds)| Access::Getter(slot, kinds));
        }
        let (field, is_dictionary) = (self.analysis.field(atom, key), self.layout.is_dictionary(atom));
        let slot = match field {
            Some(field) => self.slot(atom, field),
            None if is_dictionary && self.script.is_public(key) => Slot::Entry(self.entry_key(key, true)),
            None => return self.inherited(part, key),
        };
        // A computed key may have deleted it.
        let is_keyed =
            self.script.is_public(key) && !self.analysis.kinds(self.analysis.atoms[atom].elements).is_empty();
        let is_there = field.is_some_and(|field| field.is_definite) && !(is_dictionary && is_keyed);
        Access::Field(slot, (!is_there).then(|| self.inherited(part, key).into()))
    }

    fn inherited(&mut self, part: Part, key: Key) -> Access {
        match self.parent_slot(part) {
            (Slot::Nowhere(Constant::Atom(parent)), _) => self.access(Part::Atom(parent), key, true),
            (Slot::Nowhere(Constant::Literal(_)), _) => self.access(Part::Primitive(Mask::NULL), key, true),
            (slot, parents) => Access::Inherited(slot, parents),
        }
    }

    pub(super) fn targets(&self, expr: &Expr) -> Vec<Target> {
        self.findings().targets.get(&expr.id).cloned().unwrap_or_default()
    }

    pub(super) fn get_field(&mut self, expr: &Expr, object: Value, key: Key) -> Value {
        let (targets, result) = (self.targets(expr), self.kinds(expr));
        if matches!(expr.op, Op::Inherited(_)) && !targets.is_empty() {
            self.error(Problem::Unsupported, "a getter cannot be reached through `super`")
                .hint("move its code into a method");
        }
        let accesses: Vec<_> =
            object.kinds.without(Mask::NULLISH).parts().map(|part| self.access(part, key, false)).collect();
        if let Some(Access::LeftOut(name)) =
            accesses.first().filter(|_| self.frame.is_own && result.is_empty() && key != Key::LENGTH)
        {
            self.error(Problem::Unsupported, format!("`{name}` is not part of Koyuki's language"))
                .hint("docs/language.md lists the built-ins that there are");
        }
        self.property(object, key, &targets, result)
    }

    pub(super) fn property(&mut self, object: Value, key: Key, targets: &[Target], result: &Kinds) -> Value {
        let operation = Operation::new(Purpose::Read(key, targets.to_vec()), [object], result.clone());
        self.dispatch(
            operation,
            |this, part| this.access(part, key, false),
            |this, access, mut operands| this.follow(access, key, operands.remove(0), None, targets, result),
        )
    }

    /// Reads a property. The `receiver` is what a getter is called on, if that is not the `holder`.
    fn follow(
        &mut self,
        access: &Access,
        key: Key,
        holder: Value,
        receiver: Option<Value>,
        targets: &[Target],
        result: &Kinds,
    ) -> Value {
        let mut steps = Vec::new();
        match access {
            Access::Fault(message) => Self::fail(vec![holder], "throw", message),
            Access::LeftOut(name) => {
                Self::fail(vec![holder], "throw", &format!("{name} is not part of Koyuki's language"))
            }
            Access::Length => Value::number(self.length(holder)),
            Access::View(shape) => self.view(holder.code.field(&self.script.text(key)), *shape),
            Access::Field(slot, None) => self.read_slot(slot, holder, result.clone()),
            Access::Field(slot @ (Slot::Heap(..) | Slot::Entry(_)), Some(otherwise))
                if **otherwise == absent() =>
            {
                let value = self.read_slot(slot, holder, result.clone());
                Value { code: call("$present", [value.code]), ..value }
            }
            Access::Field(slot, Some(otherwise)) => {
                let holder = self.share(holder, &mut steps);
                let value = self.read_slot(slot, holder.clone(), result.with(Mask::HOLE));
                let value = self.share(value, &mut steps);
                let is_absent = self.is_one_of(value.clone(), &Mask::HOLE.into());
                let inherited = self.follow(otherwise, key, holder, receiver, targets, result);
                let [inherited, own] = [inherited, value].map(|arm| self.coerce(arm.within(result), result));
                Value { code: is_absent.choose(inherited.code, own.code), ..own }.after(steps)
            }
            Access::Getter(slot, getters) => {
                let holder = self.share(holder, &mut steps);
                let operands =
                    vec![self.read_slot(slot, holder.clone(), getters.clone()), receiver.unwrap_or(holder)];
                self.invoke(ACCESSOR_CALL, operands, targets, result, "the getter").after(steps)
            }
            Access::Inherited(slot, parents) => {
                let holder = self.share(holder, &mut steps);
                let parent = self.read_slot(slot, holder.clone(), parents.clone());
                // The receiver's kinds matter only to a getter, and would keep this from being one function.
                let receiver = if targets.is_empty() {
                    self.literal(Literal::Undefined)
                } else {
                    receiver.unwrap_or(holder)
                };
                let cases = self.cases(parents, |this, part| this.access(part, key, true));
                let operation =
                    Operation::new(Purpose::Read(key, targets.to_vec()), [parent, receiver], result.clone());
                let read = self.switch(operation, &cases, |this, access, mut operands| {
                    let value = this.follow(access, key, operands.remove(0), operands.pop(), targets, result);
                    vec![this.give(value, result)]
                });
                read.after(steps)
            }
        }
    }

    /// A part of a typed array or record.
    pub(super) fn view(&self, path: Code, shape: ShapeId) -> Value {
        match self.script.shapes[shape] {
            Shape::Number(ty) => Value::typed(path, ty, self.analysis.shape_kinds(shape)),
            _ => Value::new(path, Repr::Raw, self.analysis.shape_kinds(shape)),
        }
    }

    /// The setter that a write would call, if there is one to be found ahead of time.
    fn setter(&mut self, start: AtomId, key: Key) -> Option<Store> {
        let (mut seen, mut next) = (vec![start], 0);
        let mut is_sure = true;
        while let Some(&atom) = seen.get(next) {
            next += 1;
            match self.accessor(atom, key, 1) {
                Some(_) if !is_sure => {
                    return Some(Store::Refused(
                        "a setter on a prototype that is chosen as the program runs",
                    ));
                }
                Some(Some((Slot::Heap(..) | Slot::Entry(_), _))) if atom != start => {
                    return Some(Store::Refused("an inherited setter that uses the locals of a function"));
                }
                Some(Some((slot, kinds))) => return Some(Store::Setter(slot, kinds)),
                Some(None) => return Some(Store::OnlyGetter),
                None if self.analysis.field(atom, key).is_some_and(|field| field.is_definite) => continue,
                None => {}
            }
            let parents = self.analysis.parent_kinds(Part::Atom(atom));
            is_sure &= parents.parts().count() < 2;
            let new: Vec<_> = parents.atoms().iter().filter(|parent| !seen.contains(parent)).collect();
            seen.extend(new);
        }
        None
    }

    fn store_plan(&mut self, part: Part, key: Key) -> Store {
        let name = self.script.text(key);
        let Part::Atom(id) = part else {
            return Store::Fault(format!("TypeError: Cannot set '{name}' of a value that is not an object"));
        };
        let atom = &self.analysis.atoms[id];
        if let Some(setter) = self.script.accessors.contains_key(&key).then(|| self.setter(id, key)).flatten()
        {
            return setter;
        }
        match (atom.class, self.analysis.own(part, key), self.analysis.field(id, key)) {
            _ if name == "__proto__" => Store::Refused("changing a prototype"),
            (Class::Function(..), ..) if matches!(&*name, "caller" | "arguments") => {
                Store::Fault(format!("TypeError: a function's '{name}' cannot be set"))
            }
            _ if atom.builtin.is_some() => Store::Refused("changing a built-in"),
            (Class::Array(None), Some(Own::Length), _) if !self.layout.is_static(id) => Store::Length,
            (Class::Array(_), ..) if self.layout.is_static(id) && matches!(&*name, "length" | "raw") => {
                Store::Fault(format!("TypeError: this array's '{name}' is read-only"))
            }
            (Class::Function(function, _), ..)
                if key == Key::PROTOTYPE
                    && self.script.functions[function].kind == FunctionKind::Constructor =>
            {
                Store::Refused("changing a class's prototype")
            }
            (_, _, Some(field))
                if self.script.keys[key].visibility == Visibility::Private && !field.is_declared =>
            {
                Store::Fault(format!("TypeError: this object has no field {name}"))
            }
            (_, Some(Own::View(shape)), _) => Store::View(shape),
            (Class::Function(..), _, Some(field))
                if matches!(key, Key::NAME | Key::LENGTH) && !field.is_definite =>
            {
                Store::Refused("setting a function's name or length")
            }
            (_, _, Some(field)) => Store::Field(self.slot(id, field)),
            (Class::View(_), ..) => Store::Refused("adding a field to something of Koyuki's types"),
            _ => Store::Refused("a named field on an array"),
        }
    }

    pub(super) fn set_field(&mut self, expr: &Expr, key: Key, operands: Vec<Value>) -> Value {
        if let (Op::Define(_), [object, value]) = (&expr.op, &operands[..]) {
            return Value::done([self.define(object, key, value.clone())]);
        }
        let (targets, objects) = (self.targets(expr), operands[0].kinds.without(Mask::NULLISH));
        let plans: Vec<_> = objects.parts().map(|part| self.store_plan(part, key)).collect();
        if let Some(Store::Refused(what)) =
            plans.first().filter(|first| self.frame.is_own && plans.iter().all(|it| it == *first))
        {
            self.error(Problem::Unsupported, format!("{what} is not part of Koyuki's language"))
                .hint("keep the value in an object or a variable of your own");
        }
        // An error's `name` is an accessor only here, and stands for a field.
        let is_builtin = |target: &Target| {
            self.script.functions[self.analysis.instances[target.instance].function].is_builtin
        };
        if matches!(expr.op, Op::AddField(_))
            && !(key == Key::NAME && !targets.is_empty() && targets.iter().all(is_builtin))
            && plans.iter().any(|plan| matches!(plan, Store::Setter(..) | Store::OnlyGetter))
        {
            self.error(
                Problem::Unsupported,
                format!("`{}` is both a field and an accessor of this object", self.script.text(key)),
            )
            .hint("rename one of them");
        }
        let operation = Operation::new(Purpose::Write(key, targets.clone()), operands, Mask::UNDEFINED);
        self.dispatch(
            operation,
            |this, part| this.store_plan(part, key),
            |this, plan, operands| match plan {
                Store::Field(_) | Store::Length if this.script.is_public(key) => {
                    this.unless_frozen(operands, |this, operands| this.write(plan, key, operands, &targets))
                }
                _ => this.write(plan, key, operands, &targets),
            },
        )
    }

    fn write(&mut self, plan: &Store, key: Key, mut operands: Vec<Value>, targets: &[Target]) -> Value {
        let mut next = || operands.remove(0);
        Value::done([match plan {
            Store::Fault(message) => return Self::fail(operands, "throw", message),
            Store::Refused(what) => {
                return Self::fail(operands, "throw", &format!("{what} is not part of Koyuki's language"));
            }
            Store::OnlyGetter => {
                return Self::fail(
                    operands,
                    "throw",
                    &format!("TypeError: '{}' has only a getter", self.script.text(key)),
                );
            }
            Store::Length => call("$resize", [self.id(next()), self.numeric(next())]),
            Store::View(shape) => self.set_view(next().code.field(&self.script.text(key)), *shape, next()),
            Store::Field(slot) => self.write_slot(slot, next(), next(), false),
            Store::Setter(slot, setters) => {
                let mut steps = Vec::new();
                let holder = self.hold(next(), &mut steps);
                let operands = vec![self.read_slot(slot, holder.clone(), setters.clone()), holder, next()];
                self.invoke(ACCESSOR_CALL, operands, targets, &Mask::UNDEFINED.into(), "the setter")
                    .after(steps)
                    .code
            }
        }])
    }

    pub(super) fn set_view(&mut self, path: Code, shape: ShapeId, value: Value) -> Code {
        match self.script.shapes[shape] {
            Shape::Number(ty) => path.assign(self.fit(value, ty)),
            _ => {
                self.error(
                    Problem::ReadOnly,
                    "an array or a record of Koyuki's types cannot be assigned as a whole",
                )
                .hint("assign to its elements or fields one by one");
                undefined()
            }
        }
    }
}
