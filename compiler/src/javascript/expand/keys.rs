//! The intrinsics, most of which find properties by a computed key.
//!
//! A dictionary looks the key up. Any other object compares it with each of the names that it has, so that reading
//! `speeds[name]` from a static object needs no heap.

use koyuki_core::ir::Cond;

use super::Expander;
use super::arrays::Reading;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::fields::{ACCESSOR_CALL, Slot};
use super::values::{Repr, Value};
use crate::javascript::kinds::{Class, Kinds, Mask, Part, Target};
use crate::javascript::members;
use crate::javascript::tree::{Expr, FunctionKind, Intrinsic, Key, Literal, Shape, ShapeId, Visibility};
use crate::language::operators::BinaryOp;
use crate::sorting::Sorting;

/// One of the names that an object has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Named {
    /// With whether it is sure to be there.
    Field(Slot, bool),
    View(ShapeId),
    /// What JavaScript gives every function, which is not kept anywhere.
    Implicit,
    /// With where its getter is, if it has one.
    Accessor(Option<(Slot, Kinds)>),
}

/// Where an object's own properties are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Properties {
    /// Those that are not in its table under their own keys.
    named: Vec<(Key, Named)>,
    is_dictionary: bool,
    builtin: Option<String>,
    parent: Option<(Slot, Kinds)>,
}

/// What a search for a key is for.
#[derive(Clone, Copy)]
struct Search<'a> {
    intrinsic: Intrinsic,
    getters: &'a [Target],
    result: &'a Kinds,
}

/// The keys that a loop over an object gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Listing {
    Table,
    /// With where the last is kept, if it may be missing.
    Fields(Vec<Key>, Option<Slot>),
    Unknown,
}

impl Expander<'_> {
    pub(super) fn intrinsic(&mut self, expr: &Expr, intrinsic: Intrinsic, mut operands: Vec<Value>) -> Value {
        let (mut next, result) = (|| operands.remove(0), self.kinds(expr));
        match intrinsic {
            Intrinsic::Raise => Value::never(call("$raise", [self.id(next())])),
            Intrinsic::Random => self.random(),
            Intrinsic::At => self.element(next(), next(), Reading::Inside, result),
            Intrinsic::Set => self.set_element(operands, Reading::Inside),
            Intrinsic::Has => self.reshape(intrinsic, operands),
            Intrinsic::Push | Intrinsic::Shrink | Intrinsic::Move | Intrinsic::Unset => {
                self.unless_frozen(operands, |this, operands| this.reshape(intrinsic, operands))
            }
            Intrinsic::Array | Intrinsic::TypedArray(_) => {
                self.sized_array(result.atoms()[0], next(), operands.pop())
            }
            Intrinsic::Like => {
                let like = |this: &mut Self, part| {
                    result
                        .atoms()
                        .iter()
                        .copied()
                        .find(|&it| this.analysis.class(part) == Some(this.analysis.atoms[it].class))
                };
                self.dispatch(
                    Operation::new(Purpose::Intrinsic(intrinsic), operands, result.clone()),
                    like,
                    |this, atom, mut operands| match atom {
                        Some(atom) => {
                            this.sized_array(*atom, operands.remove(1), None).after([operands.remove(0).code])
                        }
                        None => Self::fail(operands, "throw", "TypeError: this is not a typed array"),
                    },
                )
            }
            Intrinsic::GetKey | Intrinsic::HasOwn | Intrinsic::HasKey => {
                self.find_key(intrinsic, operands, &self.targets(expr), result)
            }
            Intrinsic::SetKey | Intrinsic::DeleteKey => {
                self.unless_frozen(operands, |this, operands| this.change_key(intrinsic, operands))
            }
            Intrinsic::NextKey | Intrinsic::KeyAt => self.enumerate(intrinsic, operands, result),
            Intrinsic::Parent => {
                let slot = |this: &mut Self, part| this.parent_slot(part).0;
                self.dispatch(
                    Operation::new(Purpose::Intrinsic(intrinsic), operands, result.clone()),
                    slot,
                    |this, slot, mut operands| this.read_slot(slot, operands.remove(0), result.clone()),
                )
            }
            Intrinsic::Create => {
                let mut steps = Vec::new();
                let object = self.allocate(result.atoms()[0], &mut steps);
                steps.push(self.define(&object, Key::PARENT, next()));
                object.after(steps)
            }
            Intrinsic::Freeze => self.freeze(next()),
            Intrinsic::CheckUnfrozen => self
                .unless_frozen(operands, |_, operands| Value::done(operands.into_iter().map(|it| it.code))),
            Intrinsic::HasPrivate(key) => self.has_private(next(), key),
            Intrinsic::Table => Value::new(
                call("$newTable", [self.statics.tag(result.atoms()[0]), number(1)]),
                Repr::Id,
                result.clone(),
            ),
            Intrinsic::Put => {
                Value::done([call("$put", [self.id(next()), self.mixed(next()), self.mixed(next())])])
            }
            Intrinsic::EntryKey | Intrinsic::EntryValue => {
                let name = if intrinsic == Intrinsic::EntryKey { "$entryKey" } else { "$entryValue" };
                Value::new(call(name, [self.id(next()), self.numeric(next())]), Repr::Mixed, result.clone())
            }
        }
    }

    fn has_private(&mut self, object: Value, key: Key) -> Value {
        // None for what is no object.
        let slot = |this: &mut Self, part| {
            let Part::Atom(atom) = part else { return None };
            Some(
                match this.analysis.field(atom, key).filter(|field| field.is_declared || field.is_definite) {
                    Some(field) if !field.is_definite => Err(this.slot(atom, field)),
                    field => Ok(field.is_some() || this.accessor(atom, key, 0).is_some()),
                },
            )
        };
        let operation = Operation::new(Purpose::Intrinsic(Intrinsic::HasPrivate(key)), [object], Mask::BOOL);
        self.dispatch(operation, slot, |this, slot, mut operands| match slot {
            None => Self::fail(
                operands,
                "throw",
                "TypeError: Cannot use 'in' to search a value that is not an object",
            ),
            Some(Ok(has)) => Value::boolean(boolean(*has)).after([operands.remove(0).code]),
            Some(Err(slot)) => {
                let value = this.read_slot(slot, operands.remove(0), (Mask::NUMBER | Mask::HOLE).into());
                Value::boolean(this.is_one_of(value, &Mask::HOLE.into()).not())
            }
        })
    }

    fn properties(&mut self, part: Part, inherits: bool) -> Properties {
        let is_missing = matches!(part, Part::Primitive(Mask::NULL | Mask::UNDEFINED));
        let mut found = Properties {
            parent: (inherits && !is_missing).then(|| self.parent_slot(part)),
            ..Properties::default()
        };
        let Part::Atom(id) = part else { return found };
        let atom = &self.analysis.atoms[id];
        (found.builtin, found.is_dictionary) = (atom.builtin.clone(), self.layout.is_dictionary(id));
        if let Class::View(shape) = atom.class
            && let Shape::Record(fields) = &self.script.shapes[shape]
        {
            found.named = fields.iter().map(|&(key, shape)| (key, Named::View(shape))).collect();
        }
        if let Class::Function(function, _) = atom.class {
            let prototype =
                (self.script.functions[function].kind == FunctionKind::Ordinary).then_some(Key::PROTOTYPE);
            let implicit = [Key::LENGTH, Key::NAME]
                .into_iter()
                .chain(prototype)
                .filter(|&key| self.analysis.field(id, key).is_none());
            found.named = implicit.map(|key| (key, Named::Implicit)).collect();
        }
        for field in atom
            .fields
            .iter()
            .filter(|field| atom.builtin.is_none() && !(found.is_dictionary && field.is_enumerable))
        {
            match self.script.keys[field.key].visibility {
                Visibility::Public => found.named.push((
                    field.key,
                    Named::Field(self.slot(id, field), field.is_definite && !found.is_dictionary),
                )),
                Visibility::Getter | Visibility::Setter => {
                    let key = self.script.find_key(&self.script.text(field.key));
                    let key = key.filter(|key| found.named.iter().all(|named| named.0 != *key));
                    found
                        .named
                        .extend(key.and_then(|key| Some((key, Named::Accessor(self.accessor(id, key, 0)?)))));
                }
                Visibility::Hidden | Visibility::Private => {}
            }
        }
        found
    }

    fn is_key(&mut self, key: &Value, name: Key) -> Code {
        let name = self.literal(self.entry_key(name, true));
        if key.kinds.parts().any(|part| name.kinds.contains(part)) {
            self.same(key.clone(), name)
        } else {
            boolean(false)
        }
    }

    /// Whether a key is the name of something that a built-in has in JavaScript.
    fn is_member(&mut self, owner: &str, key: &Value) -> Code {
        let operation = Operation::new(Purpose::IsMember(owner.into()), [key.clone()], Mask::BOOL);
        let is_member = self.helper(operation, |this, key| {
            let names = members::of(owner).map(|name| this.is_key(&key[0], this.script.key(name))).collect();
            vec![Line::Return(any(names))]
        });
        is_member.code
    }

    /// `object, key`, and what getters are called on if that may not be the object.
    fn find_key(
        &mut self,
        intrinsic: Intrinsic,
        operands: Vec<Value>,
        getters: &[Target],
        result: &Kinds,
    ) -> Value {
        let cases = self
            .cases(&operands[0].kinds, |this, part| this.properties(part, intrinsic != Intrinsic::HasOwn));
        let search = Search { intrinsic, getters, result };
        let operation = Operation::new(Purpose::FindKey(intrinsic, getters.into()), operands, result.clone());
        self.switch(operation, &cases, |this, properties, operands| {
            this.search(search, properties, &operands)
        })
    }

    fn search(&mut self, search: Search, properties: &Properties, operands: &[Value]) -> Vec<Line> {
        let (object, key, is_read) = (&operands[0], &operands[1], search.intrinsic == Intrinsic::GetKey);
        let receiver = operands.get(2).unwrap_or(object);
        let any_value = if is_read { search.result.clone() } else { Mask::NUMBER.into() };
        let mut lines = Vec::new();
        for (name, named) in &properties.named {
            let value = match named {
                Named::Field(slot, true) => self.read_slot(slot, object.clone(), any_value.clone()),
                Named::Field(slot, false) => self.read_slot(slot, object.clone(), any_value.with(Mask::HOLE)),
                Named::View(shape) => self.view(object.code.clone().field(&self.script.text(*name)), *shape),
                Named::Accessor(Some((slot, functions))) if is_read => {
                    let operands =
                        vec![self.read_slot(slot, object.clone(), functions.clone()), receiver.clone()];
                    self.invoke(ACCESSOR_CALL, operands, search.getters, search.result, "the getter")
                }
                Named::Implicit if is_read => Value::never(fault(
                    "throw",
                    "a function's own properties cannot be read through a computed key",
                )),
                Named::Accessor(_) | Named::Implicit => self.literal(Literal::Undefined),
            };
            lines.push(Line::If(
                self.is_key(key, *name),
                vec![self.give_if_there(search, value)],
                Vec::new(),
            ));
        }
        if properties.is_dictionary {
            let entry = call("$lookup", [self.id(object.clone()), self.mixed(key.clone())]);
            lines
                .push(self.give_if_there(search, Value::new(entry, Repr::Mixed, any_value.with(Mask::HOLE))));
        }
        if let Some(owner) = properties.builtin.as_ref().filter(|_| key.kinds.has(Mask::STRING)) {
            let refusal =
                format!("a member of {owner} cannot be read through a computed key: use a Map for such keys");
            lines.push(Line::return_if(
                self.is_member(owner, key),
                if is_read { fault("throw", refusal) } else { boolean(true) },
            ));
        }
        let otherwise = match &properties.parent {
            Some((slot, parents)) if !parents.atoms().is_empty() => {
                let mut operands = vec![self.read_slot(slot, object.clone(), parents.clone()), key.clone()];
                operands.extend((!search.getters.is_empty()).then(|| receiver.clone()));
                self.find_key(search.intrinsic, operands, search.getters, search.result)
            }
            _ => self.literal(if is_read { Literal::Undefined } else { Literal::Bool(false) }),
        };
        lines.push(self.give(otherwise, search.result));
        lines
    }

    /// Ends a search, unless the value is a hole.
    fn give_if_there(&mut self, search: Search, value: Value) -> Line {
        if value.kinds.is_empty() {
            return Line::Return(value.code);
        }
        let mut steps = Vec::new();
        let value = self.share(value, &mut steps);
        let is_there = sequence(steps, self.is_one_of(value.clone(), &Mask::HOLE.into()).not());
        let value =
            if search.intrinsic == Intrinsic::GetKey { value } else { self.literal(Literal::Bool(true)) };
        Line::If(is_there, vec![self.give(value, search.result)], Vec::new())
    }

    /// The names of the accessors that an object has or can inherit.
    fn accessor_names(&mut self, start: Part) -> Vec<Key> {
        let (Part::Atom(start), mut names) = (start, Vec::new()) else { return Vec::new() };
        for atom in self.analysis.lineage(start) {
            let accessors =
                self.analysis.atoms[atom].fields.iter().filter(|it| self.script.is_accessor(it.key));
            names.extend(accessors.filter_map(|field| self.script.find_key(&self.script.text(field.key))));
            names.extend(
                (self.analysis.atoms[atom].builtin.as_deref() == Some("Object.prototype"))
                    .then(|| self.script.key("__proto__")),
            );
        }
        names.order();
        names.dedup();
        names
    }

    /// `object, key`, and for `SetKey` a value.
    fn change_key(&mut self, intrinsic: Intrinsic, operands: Vec<Value>) -> Value {
        let case = |this: &mut Self, part| (this.properties(part, false), this.accessor_names(part));
        let cases = self.cases(&operands[0].kinds, case);
        let operation = Operation::new(Purpose::Intrinsic(intrinsic), operands, Mask::UNDEFINED);
        self.switch(operation, &cases, |this, (properties, accessors), operands| {
            if !properties.is_dictionary {
                return vec![Line::Return(fault(
                    "throw",
                    "only a plain object or an instance can have a property with a computed key",
                ))];
            }
            let (object, key) = (&operands[0], &operands[1]);
            let special = accessors.iter().chain(properties.named.iter().map(|named| &named.0));
            let is_special = any(special.map(|&name| this.is_key(key, name)).collect());
            let refusal = fault(
                "throw",
                "an accessor, a method or a prototype cannot be changed through a computed key",
            );
            let mut args = vec![this.id(object.clone()), this.mixed(key.clone())];
            args.extend(operands.get(2).map(|value| this.mixed(value.clone())));
            vec![
                Line::If(is_special, vec![Line::Do(refusal)], Vec::new()),
                Line::Return(sequence(
                    [call(if args.len() == 3 { "$put" } else { "$remove" }, args)],
                    undefined(),
                )),
            ]
        })
    }

    /// `object, cursor`. A dictionary's cursor is an entry's serial number, and any other's counts its fields from 1.
    fn enumerate(&mut self, intrinsic: Intrinsic, operands: Vec<Value>, result: &Kinds) -> Value {
        let cases = self.cases(&operands[0].kinds, Self::listing);
        let operation = Operation::new(Purpose::Intrinsic(intrinsic), operands, result.clone());
        self.switch(operation, &cases, |this, listing, operands| {
            let (object, cursor) = (operands[0].clone(), this.numeric(operands[1].clone()));
            let value = match (listing, intrinsic) {
                (Listing::Unknown, _) => Value::never(fault(
                    "throw",
                    "the order of the keys of this function, or of this object with a getter, is not known",
                )),
                (Listing::Table, Intrinsic::NextKey) => {
                    Value::number(call("$nextSerial", [this.id(object), cursor]))
                }
                (Listing::Table, _) => {
                    Value::new(call("$keyWithSerial", [this.id(object), cursor]), Repr::Mixed, result.clone())
                }
                (Listing::Fields(keys, last), Intrinsic::NextKey) => {
                    let mut count = number(keys.len() as u32);
                    if let Some(slot) = last {
                        let last = this.read_slot(slot, object, (Mask::NUMBER | Mask::HOLE).into());
                        count = count.with(BinaryOp::Sub, this.is_one_of(last, &Mask::HOLE.into()));
                    }
                    Value::number(
                        cursor
                            .clone()
                            .compare(Cond::Lt, count)
                            .choose(cursor.with(BinaryOp::Add, number(1)), number(0)),
                    )
                }
                (Listing::Fields(keys, _), _) => {
                    let at = |(index, &key): (u32, &Key)| {
                        let key = this.literal(this.entry_key(key, true));
                        Line::If(cursor.clone().is(number(index)), vec![this.give(key, result)], Vec::new())
                    };
                    return (1..)
                        .zip(keys)
                        .map(at)
                        .chain([Line::Return(fault("index", "there is no such key"))])
                        .collect();
                }
            };
            vec![this.give(value, result)]
        })
    }

    fn listing(&mut self, part: Part) -> Listing {
        let Part::Atom(id) = part else { return Listing::Fields(Vec::new(), None) };
        let (Properties { named, is_dictionary, .. }, atom) =
            (self.properties(part, false), &self.analysis.atoms[id]);
        if is_dictionary {
            return if atom.lists_accessors { Listing::Unknown } else { Listing::Table };
        }
        let is_listed = |(key, named): &(Key, Named)| match named {
            Named::Accessor(_) => atom.lists_accessors,
            Named::Implicit => false,
            _ => self.analysis.field(id, *key).is_none_or(|field| field.is_enumerable),
        };
        let (added, first): (Vec<_>, Vec<_>) =
            named.into_iter().filter(is_listed).partition(|it| matches!(it.1, Named::Field(_, false)));
        let keys = first.iter().chain(&added).map(|named| named.0).collect();
        match &added[..] {
            [] => Listing::Fields(keys, None),
            [(_, Named::Field(slot, _))] => Listing::Fields(keys, Some(slot.clone())),
            _ => Listing::Unknown,
        }
    }

    /// The console's generator, or one of the program's own on a console that has none.
    fn random(&mut self) -> Value {
        const RANGE: f64 = 4_294_967_296.0;
        Value::number(match self.script.random {
            Some(rnd) => {
                call(&*self.script.externals[rnd].name, [number(RANGE)]).with(BinaryOp::Div, number(RANGE))
            }
            None => call("$ownRandom", []),
        })
    }
}
