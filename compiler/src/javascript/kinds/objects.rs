//! Atoms, their fields, and inheritance.

use super::{Analysis, Atom, AtomId, Class, Field, FlowNode, FlowNodeId, Kinds, Mask, Part, TOP};
use crate::javascript::members;
use crate::javascript::tree::*;
use crate::source::Span;

/// A property that JavaScript itself gives a value, and that is not kept as a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Own {
    Length,
    Constant(Literal),
    /// A field of a record of Koyuki's types.
    View(ShapeId),
    /// JavaScript has it, and Koyuki does not.
    LeftOut,
}

/// What reading a property can come to.
#[derive(Default)]
struct Found {
    values: Kinds,
    accessors: Kinds,
}

impl Analysis<'_> {
    pub(super) fn add_atom(&mut self, class: Class, span: Span, is_single: bool) -> AtomId {
        let atom = Atom {
            class,
            span,
            builtin: None,
            is_single,
            is_freezable: false,
            fields: Vec::new(),
            elements: self.add_place(),
            keys: self.add_place(),
            values: self.add_place(),
            prototype: None,
            is_written: false,
            is_enumerated: false,
            is_compared: false,
            lists_accessors: false,
            items: None,
            tuple: None,
            length: None,
            is_resized: false,
            is_frozen: false,
        };
        AtomId::add(&mut self.atoms, atom)
    }

    /// The atom for what an expression makes. A `new` has one for each constructor.
    pub(super) fn make(&mut self, expr: &Expr, class: Class, constructor: Option<AtomId>) -> AtomId {
        let (id, instance) = (self.walk.instance, &self.instances[self.walk.instance]);
        let key = ((instance.function, expr.id), instance.site, class, constructor);
        let atom = self.atom_sites.get(&key).copied().unwrap_or_else(|| {
            let instance = &self.instances[id];
            let span =
                if self.script.functions[instance.function].is_builtin { instance.origin } else { expr.span };
            let atom = self.add_atom(class, span, instance.closure.is_none() && (id != TOP || !expr.repeats));
            *self.atom_sites.entry(key).or_insert(atom)
        });
        self.walk.findings.made.push((expr.id, expr.repeats, atom));
        atom
    }

    fn field_place(&mut self, atom: AtomId, key: Key) -> FlowNodeId {
        *self
            .fields
            .entry((atom, key))
            .or_insert_with(|| FlowNodeId::add(&mut self.places, FlowNode::default()))
    }

    pub fn field(&self, atom: AtomId, key: Key) -> Option<&Field> {
        self.atoms[atom].fields.iter().find(|field| field.key == key)
    }

    /// A field's kinds, for when the analysis is done.
    pub fn field_kinds(&self, atom: AtomId, key: Key) -> Kinds {
        self.fields.get(&(atom, key)).map(|&place| self.kinds(place).clone()).unwrap_or_default()
    }

    /// Finds or adds a field, and gives its place in the list.
    fn add_field(&mut self, atom: AtomId, member: Member, is_definite: bool) -> usize {
        self.work += self.atoms[atom].fields.len() / 8;
        self.atoms[atom].fields.iter().position(|field| field.key == member.key).unwrap_or_else(|| {
            let (key, place) = (member.key, self.field_place(atom, member.key));
            let is_enumerable = member.is_enumerable && self.script.is_public(key);
            self.atoms[atom].fields.push(Field {
                key,
                place,
                is_definite,
                is_enumerable,
                is_assigned: false,
                is_declared: is_definite,
                first: None,
            });
            if is_enumerable {
                let name = self.script.index_of(key).map_or(Literal::Text(key), Literal::number);
                self.write(self.atoms[atom].keys, &self.literal_kinds(name));
            }
            self.atoms[atom].fields.len() - 1
        })
    }

    fn store(&mut self, atom: AtomId, at: usize, kinds: &Kinds) {
        let Field { key, place, .. } = self.atoms[atom].fields[at];
        self.write(place, kinds);
        if self.script.is_public(key) {
            self.write(self.atoms[atom].values, kinds);
        }
    }

    /// Gives an object a field that it has from the start.
    pub(super) fn define(&mut self, atom: AtomId, member: Member, kinds: &Kinds, first: Option<Literal>) {
        let at = self.add_field(atom, member, true);
        self.atoms[atom].fields[at].first = first;
        if member.is_enumerable && self.script.is_accessor(member.key) {
            self.atoms[atom].lists_accessors = true;
            self.write(self.atoms[atom].keys, &(Mask::NUMBER | Mask::TEXT | Mask::WIDE_TEXT).into());
        }
        self.store(atom, at, kinds);
    }

    /// Notes the fields that a constructor is sure to set. A setter could see the object before the rest are.
    pub(super) fn promise_fields(&mut self, atom: AtomId, keys: &[Key]) {
        for &key in keys.iter().take_while(|key| !self.script.accessors.contains_key(key)) {
            self.add_field(atom, Member { key, is_enumerable: true }, true);
        }
    }

    /// The built-in that a value inherits from, unless it has been given a parent.
    fn builtin_parent(&self, part: Part) -> &'static str {
        match (part, self.class(part)) {
            (Part::Primitive(Mask::NUMBER), _) => "Number",
            (Part::Primitive(Mask::FALSE | Mask::TRUE), _) => "Boolean",
            (Part::Primitive(mask), _) if mask.intersects(Mask::STRING) => "String",
            (_, Some(Class::Array(Some(typed)))) => typed.class,
            (_, Some(Class::Function(..))) => "Function",
            _ if self.is_array(part) => "Array",
            _ => "Object",
        }
    }

    /// What a value inherits from, for when the analysis is done.
    pub fn parent_kinds(&self, part: Part) -> Kinds {
        match part {
            Part::Atom(atom) if self.field(atom, Key::PARENT).is_some() => {
                self.field_kinds(atom, Key::PARENT)
            }
            _ => {
                let class = self.variable_kinds(TOP, self.script.builtins[self.builtin_parent(part)]);
                class.only_atom().map(|class| self.field_kinds(class, Key::PROTOTYPE)).unwrap_or_default()
            }
        }
    }

    /// An atom and all that it can inherit from, for when the analysis is done.
    pub fn lineage(&self, start: AtomId) -> Vec<AtomId> {
        let (mut seen, mut next) = (vec![start], 0);
        while let Some(&atom) = seen.get(next) {
            next += 1;
            for &parent in self.parent_kinds(Part::Atom(atom)).atoms() {
                if !seen.contains(&parent) {
                    seen.push(parent);
                }
            }
        }
        seen
    }

    /// Whether an object that inherits from this atom may be given a field of the same name. Freezing forbids that.
    pub fn is_overridden(&self, id: AtomId) -> bool {
        let overrides = |heir: &Atom| match heir.class {
            Class::Object | Class::Function(..) => {
                !self.kinds(heir.elements).is_empty()
                    || heir.fields.iter().any(|it| it.is_assigned && self.field(id, it.key).is_some())
            }
            Class::Array(_) | Class::Table | Class::View(_) => false,
        };
        let mut heirs = (0..).map(AtomId).zip(&self.atoms).filter(|(_, it)| overrides(it));
        heirs.any(|(heir, _)| {
            let parents = self.parent_kinds(Part::Atom(heir));
            parents.atoms().iter().any(|&parent| self.lineage(parent).contains(&id))
        })
    }

    /// Whether a store to it has to look whether it is frozen by then.
    pub fn needs_freezing(&self, id: AtomId) -> bool {
        self.atoms[id].is_freezable && self.atoms[id].is_written && !self.is_view(Part::Atom(id))
    }

    pub(super) fn parents(&mut self, part: Part) -> Kinds {
        if let Part::Atom(atom) = part
            && let Some(field) = self.field(atom, Key::PARENT)
        {
            return self.read(field.place);
        }
        self.builtin(self.builtin_parent(part));
        self.parent_kinds(part)
    }

    /// Visits a value and all that it can inherit from, going on from each for which `visit` says so.
    /// Gives whether the end of the chain can be reached.
    pub(super) fn chain(&mut self, start: Part, mut visit: impl FnMut(&mut Self, Part) -> bool) -> bool {
        let (mut seen, mut next, mut reaches_end) = (vec![start], 0, false);
        while let Some(&part) = seen.get(next) {
            next += 1;
            self.work += 1 + seen.len() / 8;
            if visit(self, part) {
                let parents = self.parents(part);
                reaches_end |= !parents.mask.is_empty();
                let new: Vec<_> = parents
                    .atoms()
                    .iter()
                    .map(|&atom| Part::Atom(atom))
                    .filter(|it| !seen.contains(it))
                    .collect();
                seen.extend(new);
            }
        }
        reaches_end
    }

    /// Whether a built-in gets a member from a class that it extends.
    fn is_inherited(&self, builtin: AtomId, key: Key) -> bool {
        let hidden = self.script.accessors.get(&key).map(|hidden| hidden[0]);
        let mut parents =
            std::iter::successors(Some(builtin), |&atom| self.field_kinds(atom, Key::PARENT).only_atom());
        parents.any(|atom| [key].into_iter().chain(hidden).any(|key| self.field(atom, key).is_some()))
    }

    pub fn own(&self, part: Part, key: Key) -> Option<Own> {
        let is_string = matches!(part, Part::Primitive(mask) if mask.intersects(Mask::STRING));
        if key == Key::LENGTH && (is_string || self.is_array(part)) {
            return Some(Own::Length);
        }
        let Part::Atom(id) = part else { return None };
        let atom = &self.atoms[id];
        let is_accessor =
            self.script.accessors.get(&key).is_some_and(|hidden| self.field(id, hidden[0]).is_some());
        match (atom.class, key) {
            _ if is_accessor || self.field(id, key).is_some() => None,
            (Class::View(shape), _) if let Shape::Record(fields) = &self.script.shapes[shape] => {
                fields.iter().find(|field| field.0 == key).map(|field| Own::View(field.1))
            }
            (Class::Function(function, _), Key::NAME) => Some(
                self.script.functions[function]
                    .name
                    .map_or(Own::LeftOut, |name| Own::Constant(Literal::Text(name))),
            ),
            (Class::Function(function, _), Key::LENGTH) => Some(
                self.script.functions[function]
                    .length
                    .map_or(Own::LeftOut, |length| Own::Constant(Literal::number(length))),
            ),
            _ => {
                let is_listed = |owner: &&String| {
                    self.script.is_public(key) && members::of(owner).any(|it| it == self.script.text(key))
                };
                atom.builtin
                    .as_ref()
                    .filter(is_listed)
                    .filter(|_| !self.is_inherited(id, key))
                    .map(|_| Own::LeftOut)
            }
        }
    }

    /// An ordinary function has a `prototype`, which is made only if something asks for it.
    fn provide_prototype(&mut self, function: AtomId) {
        let Atom { class: Class::Function(id, _), span, is_single, prototype: None, .. } =
            self.atoms[function]
        else {
            return;
        };
        if self.script.functions[id].kind == FunctionKind::Ordinary {
            let prototype = self.add_atom(Class::Object, span, is_single);
            self.atoms[function].prototype = Some(prototype);
            self.define(
                prototype,
                Member { key: Key::CONSTRUCTOR, is_enumerable: false },
                &function.into(),
                None,
            );
            self.define(
                function,
                Member { key: Key::PROTOTYPE, is_enumerable: false },
                &prototype.into(),
                None,
            );
        }
    }

    /// `side` is 0 for a getter and 1 for a setter.
    fn find(&mut self, start: Part, key: Key, side: usize) -> Found {
        let mut found = Found::default();
        let accessors = self.script.accessors.get(&key).copied();
        let is_absent = self.chain(start, |this, part| {
            if let (Part::Atom(atom), Key::PROTOTYPE) = (part, key) {
                this.provide_prototype(atom);
            }
            if let Some(own) = this.own(part, key) {
                found.values.add(&match own {
                    Own::Length => Mask::NUMBER.into(),
                    Own::Constant(literal) => this.literal_kinds(literal),
                    Own::View(shape) => this.of_shape(shape),
                    Own::LeftOut => Kinds::default(),
                });
                // A function's `name` may yet turn out to be a field.
                if let Part::Atom(atom) = part {
                    let place = this.field_place(atom, key);
                    this.read(place);
                }
                return false;
            }
            let Part::Atom(atom) = part else { return true };
            if let Some(hidden) =
                accessors.filter(|hidden| hidden.iter().any(|&key| this.field(atom, key).is_some()))
            {
                let place = this.field_place(atom, hidden[side]);
                found.accessors.add(&this.read(place));
                found.values.mask.set(
                    Mask::UNDEFINED,
                    found.values.has(Mask::UNDEFINED) || this.field(atom, hidden[0]).is_none(),
                );
                return false;
            }
            let place = this.field_place(atom, key);
            found.values.add(&this.read(place));
            let is_keyed = this.atoms[atom].class == Class::Object && this.script.is_public(key);
            let keyed = if is_keyed { this.read(this.atoms[atom].elements) } else { Kinds::default() };
            found.values.add(&keyed);
            !keyed.is_empty() || !this.field(atom, key).is_some_and(|field| field.is_definite)
        });
        if is_absent && self.script.keys[key].visibility != Visibility::Private {
            found.values.mask |= Mask::UNDEFINED;
        }
        found
    }

    /// Whether reading a property of a value can give this function.
    pub(super) fn can_give(&mut self, part: Part, key: Key) -> impl Fn(AtomId) -> bool + use<> {
        let is_missing = matches!(part, Part::Primitive(Mask::NULL | Mask::UNDEFINED));
        let found = if is_missing { Found::default() } else { self.find(part, key, 0) };
        move |function| !found.accessors.is_empty() || found.values.contains(Part::Atom(function))
    }

    pub(super) fn get_field(&mut self, expr: &Expr, objects: &Kinds, key: Key) -> Kinds {
        let mut values = Kinds::default();
        for part in objects.without(Mask::NULLISH).parts() {
            let found = self.find(part, key, 0);
            values.add(&found.values);
            values.add(&self.call_plainly(expr, &found.accessors, &[part].into_iter().collect(), &[]));
        }
        values
    }

    pub(super) fn set_field(&mut self, expr: &Expr, objects: &Kinds, key: Key, value: &Kinds) {
        for &atom in objects.atoms() {
            if self.script.accessors.contains_key(&key) || key == Key::PROTOTYPE {
                let setters = self.find(Part::Atom(atom), key, 1).accessors;
                self.call_plainly(expr, &setters, &atom.into(), std::slice::from_ref(value));
                if !setters.is_empty() {
                    continue;
                }
            }
            match self.atoms[atom].class {
                _ if self.atoms[atom].builtin.is_some() || self.atoms[atom].is_frozen => continue,
                Class::Array(None) if key == Key::LENGTH => self.resize(&atom.into(), &Mask::HOLE.into()),
                Class::Object | Class::Function(..) => {
                    let at = self.add_field(atom, Member { key, is_enumerable: true }, false);
                    self.atoms[atom].fields[at].is_assigned = true;
                    self.atoms[atom].fields[at].is_declared |= matches!(expr.op, Op::AddField(_));
                    self.store(atom, at, value);
                }
                Class::Array(_) | Class::Table | Class::View(_) => continue,
            }
            self.atoms[atom].is_written = true;
        }
    }

    /// All that a computed key can find on a value. What it would find on a built-in is a fault.
    pub(super) fn any_field(&mut self, expr: Option<&Expr>, start: Part) -> Kinds {
        let (mut values, mut getters) = (Kinds::from(Mask::UNDEFINED), Kinds::default());
        self.chain(start, |this, part| {
            let Part::Atom(atom) = part else { return true };
            match this.atoms[atom].class {
                Class::View(shape) if let Shape::Record(fields) = &this.script.shapes[shape] => {
                    fields.iter().for_each(|field| _ = values.add(&this.of_shape(field.1)));
                }
                _ if this.atoms[atom].builtin.is_some() => {}
                _ => {
                    values.add(&this.read(this.atoms[atom].values));
                    let is_getter =
                        |field: &&Field| this.script.keys[field.key].visibility == Visibility::Getter;
                    let places: Vec<_> =
                        this.atoms[atom].fields.iter().filter(is_getter).map(|field| field.place).collect();
                    places.into_iter().for_each(|place| _ = getters.add(&this.read(place)));
                }
            }
            true
        });
        if let Some(expr) = expr {
            values.add(&self.call_plainly(expr, &getters, &[start].into_iter().collect(), &[]));
        }
        values
    }

    /// Stores under a computed key, which makes the object a dictionary.
    pub(super) fn set_any_field(&mut self, objects: &Kinds, key: &Kinds, value: &Kinds) {
        for &id in objects.atoms() {
            self.chain(Part::Atom(id), |_, _| true);
            if let Atom { class: Class::Object, builtin: None, elements, keys, values, .. } = self.atoms[id] {
                self.atoms[id].is_written = true;
                [(elements, value), (values, value), (keys, key)]
                    .into_iter()
                    .for_each(|(place, kinds)| self.write(place, kinds));
            }
        }
    }
}
