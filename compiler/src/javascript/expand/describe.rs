//! Describes how the program's values are kept, for the hosts that show them: see [`crate::description`].
//!
//! This runs after the code is written, and changes none of it. It names each variable as the code does, and the
//! emitter turns those names into places.

use foldhash::{HashMap, HashSet};

use super::code::{self, Name};
use super::fields::Slot;
use super::statics::Tables;
use super::values::Repr;
use super::{Expander, Frame};
use crate::api::description::{Description, Encoding, Kind, Object, Place};
use crate::javascript::kinds::{AtomId, Class, InstanceId, Kinds, Mask, Part, TOP};
use crate::javascript::layout::{Constant, Home};
use crate::javascript::tree::{BOOL_TYPE, Key, Literal, VarId};
use crate::program::Draft;
use crate::sorting::Sorting;
use crate::source::Span;

struct Describer<'e, 'a> {
    expander: &'e mut Expander<'a>,
    draft: Draft,
    /// The atoms that have been mentioned, by their entries among the objects.
    atoms: Vec<AtomId>,
    entries: HashMap<AtomId, u32>,
}

pub(super) fn describe(
    expander: &mut Expander,
    tables: &Tables,
    roots: &[(Name, Repr)],
    has_locals: bool,
) -> Draft {
    let mut this =
        Describer { expander, draft: Draft::default(), atoms: Vec::new(), entries: HashMap::default() };
    let tagged = this.expander.statics.tagged();
    this.draft.sites =
        tagged.iter().map(|&atom| this.expander.analysis.atoms[atom].span).enumerate().collect();
    let mut description = Description {
        tags: tagged.into_iter().map(|atom| this.entry(atom)).collect(),
        globals: this.globals(),
        ids: tables.listed.iter().map(|&constant| this.constant(constant)).collect(),
        roots: roots.iter().map(|(name, repr)| Place::Scalar(this.name(name), encoding(*repr))).collect(),
        ..Description::default()
    };
    let typed = description.globals.iter().filter(|global| matches!(global.1, Place::Typed(_)));
    this.draft.typed = typed.map(|global| global.0.clone()).collect();
    if has_locals {
        let mut routines: Vec<_> = this.expander.named.iter().map(|(id, name)| (*id, name.clone())).collect();
        routines.order();
        routines.into_iter().for_each(|(instance, name)| this.add_locals(instance, &name));
        this.add_locals(TOP, "(top level)");
    }
    while let Some(&atom) = this.atoms.get(description.objects.len()) {
        description.objects.push(this.object(atom));
    }
    Draft { description, ..this.draft }
}

fn encoding(repr: Repr) -> Encoding {
    match repr {
        Repr::Plain | Repr::Raw => Encoding::Number,
        Repr::Bit => Encoding::Bit,
        Repr::Id => Encoding::Id,
        Repr::Mixed => Encoding::Mixed,
    }
}

impl Describer<'_, '_> {
    fn name(&mut self, name: &str) -> u32 {
        self.draft.names.push(name.into());
        self.draft.names.len() as u32 - 1
    }

    fn entry(&mut self, atom: AtomId) -> u32 {
        *self.entries.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() as u32 - 1
        })
    }

    fn constant(&mut self, constant: Constant) -> Place {
        match constant {
            Constant::Atom(atom) => Place::Object(self.entry(atom)),
            Constant::Literal(Literal::Undefined) => Place::Undefined,
            Constant::Literal(Literal::Null) => Place::Null,
            Constant::Literal(Literal::Hole) => Place::Absent,
            Constant::Literal(Literal::Bool(truth)) => Place::Bool(truth),
            Constant::Literal(Literal::Text(key)) => Place::Text(self.expander.script.text(key)),
            Constant::Literal(Literal::Number(bits)) => match f64::from_bits(bits) {
                number if number.is_finite() && bits != (-0f64).to_bits() => Place::Number(number),
                _ => Place::Bits(bits),
            },
        }
    }

    /// The name of the one function that these kinds hold.
    fn function_name(&self, kinds: &Kinds) -> Option<String> {
        let Expander { analysis, script, .. } = *self.expander;
        let Class::Function(function, _) = analysis.atoms[kinds.only_atom()?].class else { return None };
        Some(script.functions[function].name.map(|key| script.text(key)).unwrap_or_default())
    }

    /// Whether a variable is only a name for a function, or a `const` that is one number or string.
    fn is_only_a_name(&self, var: VarId) -> bool {
        let variable = &self.expander.script.variables[var];
        match self.expander.home(var) {
            _ if variable.name.is_empty() || variable.thunk.is_some() => true,
            Home::Nowhere(Constant::Atom(atom)) => self
                .function_name(&atom.into())
                .is_some_and(|name| variable.is_const || *name == *variable.name),
            Home::Nowhere(_) => variable.is_const && variable.is_global || &*variable.name == "this",
            Home::Local | Home::Static | Home::Cell => false,
        }
    }

    /// None for a variable that the cart's other tables say all about.
    fn variable(&mut self, var: VarId) -> Option<Place> {
        let expander = &*self.expander;
        let (variable, kinds) = (&expander.script.variables[var], expander.stored_kinds(var));
        let (name, ty) = (expander.variable_name(var), expander.script.scalar_type(var));
        let typed = ty.map(|ty| if ty == BOOL_TYPE { Repr::Bit } else { Repr::Plain });
        Some(match expander.home(var) {
            _ if self.is_only_a_name(var) => return None,
            _ if variable.is_global && variable.shape.is_some() => Place::Typed(self.name(&name)),
            _ if expander.holds_view(var) => return None,
            Home::Nowhere(constant) => self.constant(constant),
            Home::Cell => Place::Cell(self.name(&format!("#cell{}", var.0))),
            Home::Static => {
                let repr = typed.unwrap_or(expander.global_repr(&kinds));
                Place::Scalar(self.name(&name), encoding(repr))
            }
            Home::Local if kinds.is_within(Mask::NUMBER) => return None,
            Home::Local => match typed.unwrap_or(expander.local_repr(&kinds)) {
                Repr::Raw => return None,
                repr => Place::Local(self.name(&name), encoding(repr)),
            },
        })
    }

    /// The first file's globals keep their names. One of another file whose name is taken becomes `name$2`.
    fn globals(&mut self) -> Vec<(String, Place)> {
        self.expander.frame = Frame::new(TOP, true, Span::default());
        let declared = (0..).map(VarId).zip(&self.expander.script.variables).filter(|it| it.1.is_global);
        let listed: Vec<_> = declared.filter_map(|(var, it)| Some((it, self.variable(var)?))).collect();
        let mut taken: HashSet<_> =
            listed.iter().filter(|it| it.0.span.file == 0).map(|it| it.0.name.to_string()).collect();
        let mut globals = Vec::new();
        for (variable, place) in listed {
            let numbered = (2..).map(|number| format!("{}${number}", variable.name));
            let mut candidates = [variable.name.to_string()].into_iter().chain(numbered);
            let name = candidates.find(|name| variable.span.file == 0 || taken.insert(name.clone()));
            globals.extend(name.map(|name| (name, place)));
        }
        globals
    }

    fn add_locals(&mut self, id: InstanceId, routine: &str) {
        let Expander { analysis, script, .. } = *self.expander;
        let instance = &analysis.instances[id];
        if script.functions[instance.function].is_builtin {
            return;
        }
        self.expander.frame = Frame::new(id, true, Span::default());
        let mut own: Vec<_> =
            instance.variables.keys().copied().filter(|&var| !script.variables[var].is_global).collect();
        own.order();
        let local = |var: VarId| Some((script.variables[var].name.to_string(), self.variable(var)?));
        let locals = own.into_iter().filter_map(local).collect();
        self.draft.locals.insert(routine.into(), locals);
    }

    fn class_name(&self, atom: AtomId) -> Option<String> {
        let analysis = self.expander.analysis;
        analysis.field(atom, Key::PARENT)?;
        let prototype = analysis.parent_kinds(Part::Atom(atom)).only_atom()?;
        self.function_name(analysis.kinds(analysis.field(prototype, Key::CONSTRUCTOR)?.place))
    }

    fn object(&mut self, id: AtomId) -> Object {
        let Expander { analysis, script, layout, .. } = *self.expander;
        let atom = &analysis.atoms[id];
        let kind = match atom.class {
            Class::Function(..) => Kind::Function,
            Class::Array(_) => Kind::Array,
            Class::Table => Kind::Table,
            Class::Object if layout.is_dictionary(id) => Kind::Dictionary,
            Class::Object | Class::View(_) => Kind::Object,
        };
        let name = self.function_name(&id.into()).or(atom.builtin.clone()).or_else(|| self.class_name(id));
        let mut object = Object { kind, name: name.unwrap_or_default(), ..Object::default() };
        if kind == Kind::Array && layout.is_static(id) && !layout.is_table(id) {
            if let (code::Code { kind: code::Kind::Fixed(name), .. }, repr) = self.expander.static_array(id) {
                object.items = vec![Place::Array(self.name(&name), encoding(repr))];
            }
        } else if kind == Kind::Array && layout.is_static(id) {
            object.items = layout.items(id).into_iter().flatten().map(|item| self.constant(item)).collect();
        }
        for field in atom.fields.iter().filter(|_| kind == Kind::Object && atom.builtin.is_none()) {
            let (text, is_public) = (script.text(field.key), script.is_public(field.key));
            let collection = match &*text {
                "$entries" | "$weakEntries" if !is_public => Some(Kind::Map),
                "$members" | "$weakMembers" if !is_public => Some(Kind::Set),
                _ => None,
            };
            let shown = match &*text {
                "$message" if !is_public => Some("message"),
                _ if is_public => Some(&*text).filter(|_| field.is_enumerable),
                private => Some(private).filter(|it| it.starts_with('#')),
            };
            if collection.is_none() && shown.is_none() {
                continue;
            }
            let place = match self.expander.slot(id, field) {
                Slot::Nowhere(constant) => self.constant(constant),
                Slot::Global(name, repr, _) => Place::Scalar(self.name(&name), encoding(repr)),
                Slot::Heap(index, true) => Place::Slot(index, Encoding::Number),
                Slot::Heap(index, false) => Place::Slot(index, Encoding::Mixed),
                Slot::Entry(_) => Place::Absent,
            };
            match collection {
                Some(kind) => (object.kind, object.items) = (kind, vec![place]),
                None => object.fields.extend(shown.map(|shown| (shown.into(), place))),
            }
        }
        object
    }
}
