//! The intrinsics, most of which find properties by a computed key.
//!
//! A dictionary looks the key up. Any other object compares it with each of the names that it has, so that reading
//! `speeds[name]` from a static object needs no heap.

use koyuki_core::ir::Cond;

use super::Expander;
use super::arrays::Reading;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::fields::Slot;
use super::values::{Repr, Value};
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{Class, Kinds, Mask, Part};
use crate::javascript::members;
use crate::javascript::tree::{Expr, Intrinsic, Key, Literal, Shape, ShapeId, Visibility};
use crate::operators::BinaryOp;

/// One of the names that an object has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Named {
    /// With whether it is sure to be there.
    Field(Slot, bool),
    View(ShapeId),
    Accessor,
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

const ACCESSOR: &str = "a getter or a setter cannot be reached through a computed key or a loop over keys";

impl Expander<'_> {
    pub(super) fn intrinsic(&mut self, expr: &Expr, intrinsic: Intrinsic, mut operands: Vec<Value>) -> Value {
        let (mut next, result) = (|| operands.remove(0), self.kinds(expr));
        match intrinsic {
            Intrinsic::Raise => Value::never(call("$raise", [self.id(next())])),
            Intrinsic::Random => self.random(),
            Intrinsic::At => self.element(next(), next(), Reading::Inside, result),
            Intrinsic::Set => self.set_element(operands, Reading::Inside),
            Intrinsic::Push | Intrinsic::Has | Intrinsic::Shrink | Intrinsic::Move | Intrinsic::Unset => {
                self.reshape(intrinsic, operands)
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
                self.find_key(intrinsic, operands, result)
            }
            Intrinsic::SetKey | Intrinsic::DeleteKey => self.change_key(intrinsic, operands),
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
            Intrinsic::Freeze => {
                let object = next();
                if object.kinds.atoms().iter().any(|&atom| {
                    self.analysis.atoms[atom].is_written || self.analysis.is_view(Part::Atom(atom))
                }) {
                    self.error(
                        Problem::Unsupported,
                        "only an object that the program never changes can be frozen",
                    )
                    .hint("give it all its values in one literal, or leave out `Object.freeze`");
                }
                Value::done([object.code])
            }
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
                Visibility::Accessor => found.named.extend(
                    self.script.find_key(&self.script.text(field.key)).map(|key| (key, Named::Accessor)),
                ),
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

    /// `object, key`
    fn find_key(&mut self, intrinsic: Intrinsic, operands: Vec<Value>, result: &Kinds) -> Value {
        let cases = self
            .cases(&operands[0].kinds, |this, part| this.properties(part, intrinsic != Intrinsic::HasOwn));
        self.switch(Operation::new(Purpose::Intrinsic(intrinsic), operands, result.clone()), &cases, |this, properties, operands| {
            let (object, key, mut lines) = (&operands[0], &operands[1], Vec::new());
            let found = |this: &mut Self, value: Value| {
                let mut steps = Vec::new();
                let value = this.share(value, &mut steps);
                let is_there = sequence(steps, this.is_one_of(value.clone(), &Mask::HOLE.into()).not());
                let value = if intrinsic == Intrinsic::GetKey { value } else { this.literal(Literal::Bool(true)) };
                Line::If(is_there, vec![this.give(value, result)], Vec::new())
            };
            let any_value = if intrinsic == Intrinsic::GetKey { result.with(Mask::HOLE) } else { (Mask::NUMBER | Mask::HOLE).into() };
            for (name, named) in &properties.named {
                let line = match named {
                    Named::Field(slot, is_there) => {
                        let kinds = if *is_there { any_value.without(Mask::HOLE) } else { any_value.clone() };
                        let value = this.read_slot(slot, object.clone(), kinds);
                        found(this, value)
                    }
                    Named::View(shape) => found(this, this.view(object.code.clone().field(&this.script.text(*name)), *shape)),
                    Named::Accessor if intrinsic == Intrinsic::GetKey => Line::Do(fault("throw", ACCESSOR)),
                    Named::Accessor => Line::Return(boolean(true)),
                };
                lines.push(Line::If(this.is_key(key, *name), vec![line], Vec::new()));
            }
            if properties.is_dictionary {
                let entry = call("$lookup", [this.id(object.clone()), this.mixed(key.clone())]);
                lines.push(found(this, Value::new(entry, Repr::Mixed, any_value)));
            }
            if let Some(owner) = properties.builtin.as_ref().filter(|_| key.kinds.has(Mask::STRING)) {
                let refusal = fault("throw", format!("a member of {owner} cannot be read through a computed key: use a Map for keys such as 'constructor'"));
                lines.push(Line::return_if(this.is_member(owner, key), if intrinsic == Intrinsic::GetKey { refusal } else { boolean(true) }));
            }
            let otherwise = match &properties.parent {
                Some((slot, parents)) if !parents.atoms().is_empty() => {
                    let parent = this.read_slot(slot, object.clone(), parents.clone());
                    this.find_key(intrinsic, vec![parent, key.clone()], result)
                }
                _ => this.literal(if intrinsic == Intrinsic::GetKey { Literal::Undefined } else { Literal::Bool(false) }),
            };
            lines.push(this.give(otherwise, result));
            lines
        })
    }

    /// The names of the accessors that an object has or can inherit.
    fn accessor_names(&mut self, start: Part) -> Vec<Key> {
        let (mut seen, mut names, mut next) = (vec![start], Vec::new(), 0);
        while let Some(&part @ Part::Atom(atom)) = seen.get(next) {
            next += 1;
            let accessors = self.analysis.atoms[atom]
                .fields
                .iter()
                .filter(|it| self.script.keys[it.key].visibility == Visibility::Accessor);
            names.extend(accessors.filter_map(|field| self.script.find_key(&self.script.text(field.key))));
            let parents = self.analysis.parent_kinds(part);
            let new: Vec<_> = parents
                .atoms()
                .iter()
                .map(|&atom| Part::Atom(atom))
                .filter(|it| !seen.contains(it))
                .collect();
            seen.extend(new);
            names.extend(
                (self.analysis.atoms[atom].builtin.as_deref() == Some("Object.prototype"))
                    .then(|| self.script.key("__proto__")),
            );
        }
        names.sort();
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
        let case = |this: &mut Self, part| {
            let mut properties = this.properties(part, false);
            let Part::Atom(atom) = part else { return Some(properties) };
            let is_listed = |key| this.analysis.field(atom, key).is_none_or(|field| field.is_enumerable);
            properties.named.retain(|(key, named)| is_listed(*key) && *named != Named::Accessor);
            // Only the last may be missing, and where a field is kept matters only for that one.
            let optional =
                properties.named.iter().filter(|named| matches!(named.1, Named::Field(_, false))).count();
            let is_sure = |named: &&mut (Key, Named)| !matches!(named.1, Named::Field(_, false));
            properties.named.iter_mut().filter(is_sure).for_each(|named| named.1 = Named::Accessor);
            properties.named.sort_by_key(|named| named.1 != Named::Accessor);
            Some(properties).filter(|_| optional < 2 && !this.analysis.atoms[atom].lists_accessors)
        };
        let cases = self.cases(&operands[0].kinds, case);
        self.switch(
            Operation::new(Purpose::Intrinsic(intrinsic), operands, result.clone()),
            &cases,
            |this, properties, operands| {
                let Some(Properties { named, is_dictionary, .. }) = properties else {
                    return vec![Line::Return(fault(
                        "throw",
                        "the keys of a function, or of an object with a getter or a setter, cannot be listed",
                    ))];
                };
                let (object, cursor) = (operands[0].clone(), this.numeric(operands[1].clone()));
                if *is_dictionary {
                    let args = [this.id(object), cursor];
                    let value = match intrinsic {
                        Intrinsic::NextKey => Value::number(call("$nextSerial", args)),
                        _ => Value::new(call("$keyWithSerial", args), Repr::Mixed, result.clone()),
                    };
                    return vec![this.give(value, result)];
                }
                if intrinsic == Intrinsic::KeyAt {
                    let at = |(index, (key, _)): (u32, &(Key, Named))| {
                        let key = this.literal(this.entry_key(*key, true));
                        Line::If(cursor.clone().is(number(index)), vec![this.give(key, result)], Vec::new())
                    };
                    let mut lines: Vec<_> = (1..).zip(named).map(at).collect();
                    lines.push(Line::Do(fault("index", "there is no such key")));
                    return lines;
                }
                let mut count = number(named.len() as u32);
                if let Some((_, Named::Field(slot, _))) = named.last() {
                    let last = this.read_slot(slot, object, (Mask::NUMBER | Mask::HOLE).into());
                    count = count.with(BinaryOp::Sub, this.is_one_of(last, &Mask::HOLE.into()));
                }
                vec![Line::Return(
                    cursor
                        .clone()
                        .compare(Cond::Lt, count)
                        .choose(cursor.with(BinaryOp::Add, number(1)), number(0)),
                )]
            },
        )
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
