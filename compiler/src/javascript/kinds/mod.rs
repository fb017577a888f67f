//! Kind inference: a whole-program flow analysis (0-CFA) of what each variable, field and expression can hold.
//!
//! All the objects that one place in the source makes are one *atom*. A set of [`Kinds`] is some primitives and some
//! atoms. A *place* (a variable, a field, an array's elements, a result) has one set for the whole run, which only
//! grows. Each function is walked with these sets in place of values, and walked again whenever a place that it has read
//! grows, until none does. Then each set covers every value that a run can put there, which is all that later passes
//! rely on. After `let a = [1]; a.push('x')`, the one array's elements are numbers or strings.
//!
//! Two things sharpen it. A test narrows a variable that is never reassigned, and code that no kind can reach is not
//! walked. And a built-in is copied for each call in the program, so that `map` on one array says nothing of another.
//! A copy of a function is an *instance*.

mod arrays;
mod calls;
mod intrinsics;
mod narrowing;
mod objects;
mod operators;
mod set;
mod walk;

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use koyuki_core::ir::Type;

use super::tree::*;
use crate::api::limits::INFERENCE;
use crate::source::Span;
pub use objects::Own;
pub use set::{Kinds, Mask, Part};

index!(AtomId, Atom);
index!(FlowNodeId, FlowNode);
index!(InstanceId, Instance);

pub const TOP: InstanceId = InstanceId(0);

/// How many callees may be walked inside their callers. That saves rounds, but takes stack.
const EAGER_DEPTH: usize = 8;

/// An expression of a function.
pub type Site = (FunctionId, u32);

/// A place, as the flow graph has it.
#[derive(Debug, Default)]
pub struct FlowNode {
    kinds: Kinds,
    readers: Vec<InstanceId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Object,
    Array(Option<TypedArray>),
    /// With the instance whose variables it closes over.
    Function(FunctionId, InstanceId),
    /// The hash table inside a `Map` or a `Set`.
    Table,
    /// An array or a record of Koyuki's types, which is no value: the checker follows it by itself.
    View(ShapeId),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub key: Key,
    pub place: FlowNodeId,
    /// Whether it has a value before anything can read it.
    pub is_definite: bool,
    pub is_enumerable: bool,
    /// Whether anything but its object's literal sets it.
    pub is_assigned: bool,
    /// Whether a class or a literal gives the object this field, as one has to if it is private.
    pub is_declared: bool,
    /// What that literal gives it, if that is a constant.
    pub first: Option<Literal>,
}

#[derive(Debug)]
pub struct Atom {
    pub class: Class,
    pub span: Span,
    /// The built-in that it is, such as `Math` or `Array.prototype`.
    pub builtin: Option<String>,
    /// Whether its place in the source is one that plainly runs once.
    pub is_single: bool,
    /// Whether `Object.freeze` may be given it.
    pub is_freezable: bool,
    pub fields: Vec<Field>,
    /// An array's elements, a table's values, or what is stored in an object under a computed key.
    pub elements: FlowNodeId,
    /// An array's length, if that is known, it starts with no holes, and only a store past its end could change it.
    pub length: Option<u32>,
    pub is_resized: bool,
    /// Whether it is a template's strings, which nothing can change.
    is_frozen: bool,
    /// For an array literal: each element's constant, or else its kinds.
    pub items: Option<Vec<Result<Literal, Kinds>>>,
    /// For a short array literal, which may be a pair or the like: each element's first kinds, and all that come later.
    tuple: Option<(Vec<FlowNodeId>, FlowNodeId)>,
    /// The keys that a loop over it can give.
    pub keys: FlowNodeId,
    /// The values of all its public fields.
    values: FlowNodeId,
    /// For a function: the `prototype` that JavaScript gives it, once something has asked for that.
    pub prototype: Option<AtomId>,
    pub is_written: bool,
    pub is_enumerated: bool,
    pub is_compared: bool,
    /// Whether a loop over it would meet a getter or a setter.
    pub lists_accessors: bool,
}

/// A function that an expression can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub closure: AtomId,
    pub instance: InstanceId,
    /// What a `new` makes for it.
    pub object: Option<AtomId>,
}

#[derive(Debug)]
pub struct Instance {
    pub function: FunctionId,
    pub closure: Option<AtomId>,
    /// For a copy of a built-in: the call that it is a copy for.
    site: Option<Site>,
    /// The place in the program's own code that first led to it.
    pub origin: Span,
    pub result: FlowNodeId,
    pub variables: HashMap<VarId, FlowNodeId>,
    /// The array that its rest parameter holds.
    pub rest: Option<AtomId>,
    pub findings: Findings,
    is_stale: bool,
    is_open: bool,
}

/// What the last walk of an instance found. Expressions are known by their numbers.
#[derive(Debug, Default)]
pub struct Findings {
    pub kinds: Vec<Kinds>,
    /// The expressions that were walked, and that have no kinds.
    pub reached: HashSet<u32>,
    pub targets: HashMap<u32, Vec<Target>>,
    /// The kinds of its operand for which a test holds.
    pub matches: HashMap<u32, Kinds>,
    /// The expressions that call or make something, and whether each lies in a loop.
    pub calls: Vec<(u32, bool, InstanceId)>,
    pub made: Vec<(u32, bool, AtomId)>,
    pub falls_through: bool,
}

/// What is known of the instance that is being walked.
struct Walk {
    instance: InstanceId,
    findings: Findings,
    /// The variables that tests have narrowed, latest last.
    narrowed: Vec<(VarId, Kinds)>,
    broken: HashSet<Label>,
    continued: HashSet<Label>,
}

impl Walk {
    fn new(instance: InstanceId, size: u32) -> Self {
        let findings = Findings { kinds: vec![Kinds::default(); size as usize], ..Findings::default() };
        Self {
            instance,
            findings,
            narrowed: Vec::new(),
            broken: HashSet::default(),
            continued: HashSet::default(),
        }
    }
}

pub struct Analysis<'s> {
    pub script: &'s Script,
    pub atoms: Vec<Atom>,
    pub instances: Vec<Instance>,
    places: Vec<FlowNode>,
    /// For each of the script's entries, what a host would call.
    pub entries: Vec<Option<Target>>,
    /// Whether a host function may call back into the program.
    pub is_reentrant: bool,
    pub meets_undeclared: bool,
    subscribed: HashSet<(FlowNodeId, InstanceId)>,
    fields: HashMap<(AtomId, Key), FlowNodeId>,
    atom_sites: HashMap<(Site, Option<Site>, Class, Option<AtomId>), AtomId>,
    instance_keys: HashMap<(FunctionId, AtomId, Option<Site>, Vec<Kinds>), InstanceId>,
    views: HashMap<ShapeId, AtomId>,
    thunks: HashMap<VarId, InstanceId>,
    stale: VecDeque<InstanceId>,
    walk: Walk,
    depth: usize,
    work: usize,
}

/// Fails, with the function that it was at, if the analysis goes past [`INFERENCE`].
pub fn infer(script: &Script) -> Result<Analysis<'_>, Span> {
    let mut analysis = Analysis {
        script,
        atoms: Vec::new(),
        instances: Vec::new(),
        places: Vec::new(),
        entries: Vec::new(),
        is_reentrant: false,
        meets_undeclared: false,
        subscribed: HashSet::default(),
        fields: HashMap::default(),
        atom_sites: HashMap::default(),
        instance_keys: HashMap::default(),
        views: HashMap::default(),
        thunks: HashMap::default(),
        stale: VecDeque::new(),
        walk: Walk::new(TOP, 0),
        depth: 0,
        work: 0,
    };
    analysis.add_instance(TOP_LEVEL, None, None, Span::default());
    // The top level is the longest walk and reads the most, so it waits until the rest has settled.
    while let Some(id) = analysis.stale.pop_front().or(analysis.instances[TOP].is_stale.then_some(TOP)) {
        analysis.refresh(id);
        if analysis.work > INFERENCE {
            return Err(analysis.instances[id].origin);
        }
    }
    Ok(analysis)
}

impl Analysis<'_> {
    fn add_place(&mut self) -> FlowNodeId {
        FlowNodeId::add(&mut self.places, FlowNode::default())
    }

    /// A place's kinds, for when the analysis is done.
    pub fn kinds(&self, place: FlowNodeId) -> &Kinds {
        &self.places[place].kinds
    }

    /// A place's kinds so far. The current instance is walked again if they grow.
    fn read(&mut self, place: FlowNodeId) -> Kinds {
        if self.subscribed.insert((place, self.walk.instance)) {
            self.places[place].readers.push(self.walk.instance);
        }
        self.work += 1 + self.kinds(place).atoms().len();
        self.kinds(place).clone()
    }

    fn write(&mut self, place: FlowNodeId, kinds: &Kinds) {
        self.work += 1 + kinds.atoms().len();
        if self.places[place].kinds.add(kinds) {
            self.wake(place);
        }
    }

    fn wake(&mut self, place: FlowNodeId) {
        self.work += self.places[place].readers.len() + self.kinds(place).atoms().len();
        for &reader in &self.places[place].readers {
            if !std::mem::replace(&mut self.instances[reader].is_stale, true) && reader != TOP {
                self.stale.push_back(reader);
            }
        }
    }

    fn add_instance(
        &mut self,
        function: FunctionId,
        closure: Option<AtomId>,
        site: Option<Site>,
        origin: Span,
    ) -> InstanceId {
        let instance = Instance {
            function,
            closure,
            site,
            origin,
            result: self.add_place(),
            variables: HashMap::default(),
            rest: None,
            findings: Findings::default(),
            is_stale: true,
            is_open: false,
        };
        let id = InstanceId::add(&mut self.instances, instance);
        self.stale.extend(Some(id).filter(|&id| id != TOP));
        id
    }

    /// Walks an instance, if something that it has read has grown since its last walk.
    fn refresh(&mut self, id: InstanceId) {
        let instance = &mut self.instances[id];
        if !instance.is_stale || instance.is_open || self.work > INFERENCE {
            return;
        }
        (instance.is_stale, instance.is_open) = (false, true);
        let function = &self.script.functions[instance.function];
        let outer = std::mem::replace(&mut self.walk, Walk::new(id, function.size));
        self.depth += 1;
        self.work += function.size as usize;
        self.walk.findings.falls_through = self.block(&function.body);
        if self.walk.findings.falls_through {
            self.write(self.instances[id].result, &Mask::UNDEFINED.into());
        }
        if id == TOP {
            self.open_entries();
        }
        self.depth -= 1;
        self.instances[id].findings = std::mem::replace(&mut self.walk, outer).findings;
        self.instances[id].is_open = false;
    }

    /// The instance that has a variable, as seen from inside another.
    pub fn owner(&self, mut instance: InstanceId, var: VarId) -> InstanceId {
        let owner = self.script.variables[var].owner;
        while owner != TOP_LEVEL && self.instances[instance].function != owner {
            match self.instances[instance].closure.map(|closure| self.atoms[closure].class) {
                Some(Class::Function(_, parent)) => instance = parent,
                _ => break,
            }
        }
        if owner == TOP_LEVEL { TOP } else { instance }
    }

    fn variable_place(&mut self, owner: InstanceId, var: VarId) -> FlowNodeId {
        let places = &mut self.places;
        *self.instances[owner]
            .variables
            .entry(var)
            .or_insert_with(|| FlowNodeId::add(places, FlowNode::default()))
    }

    /// A variable's kinds in the instance that has it, for when the analysis is done.
    pub fn variable_kinds(&self, owner: InstanceId, var: VarId) -> Kinds {
        let place = match self.thunks.get(&var) {
            Some(&thunk) => Some(&self.instances[thunk].result),
            None => self.instances[owner].variables.get(&var),
        };
        place.map(|&place| self.kinds(place).clone()).unwrap_or_default()
    }

    fn variable(&mut self, var: VarId) -> Kinds {
        if let Some((_, kinds)) = self.walk.narrowed.iter().rfind(|known| known.0 == var) {
            return kinds.clone();
        }
        if let Some(function) = self.script.variables[var].thunk {
            return self.constant(var, function);
        }
        let place = self.variable_place(self.owner(self.walk.instance, var), var);
        self.read(place)
    }

    /// A variable of Koyuki's types holds what its type does, whatever it is given.
    fn assign(&mut self, owner: InstanceId, var: VarId, kinds: &Kinds) {
        let (place, typed) =
            (self.variable_place(owner, var), self.script.scalar_type(var).map(Self::of_type));
        self.write(place, typed.as_ref().unwrap_or(kinds));
    }

    /// The value of a built-in, which is worked out when it is first named.
    fn constant(&mut self, var: VarId, function: FunctionId) -> Kinds {
        if !self.thunks.contains_key(&var) {
            let id = self.add_instance(function, None, None, Span::default());
            self.thunks.insert(var, id);
            self.refresh(id);
            let name = &self.script.variables[var].name;
            if let Some(atom) = self.variable_kinds(TOP, var).only_atom().filter(|_| !name.is_empty()) {
                self.atoms[atom].builtin = Some(name.to_string());
                if let Some(prototype) = self.field_kinds(atom, Key::PROTOTYPE).only_atom() {
                    self.atoms[prototype].builtin = Some(format!("{name}.prototype"));
                }
            }
        }
        self.variable_kinds(TOP, var)
    }

    fn builtin(&mut self, name: &str) -> Kinds {
        self.variable(self.script.builtins[name])
    }

    /// The instances that work out the built-ins' values.
    pub fn thunks(&self) -> impl Iterator<Item = InstanceId> {
        self.thunks.values().copied()
    }

    pub fn of_type(ty: Type) -> Kinds {
        match ty {
            BOOL_TYPE => Mask::BOOL,
            Type::HANDLE => Mask::HANDLE | Mask::NULL,
            _ => Mask::NUMBER,
        }
        .into()
    }

    fn of_shape(&mut self, shape: ShapeId) -> Kinds {
        if !self.views.contains_key(&shape) && !matches!(self.script.shapes[shape], Shape::Number(_)) {
            let atom = self.add_atom(Class::View(shape), Span::default(), false);
            self.views.insert(shape, atom);
        }
        self.shape_kinds(shape)
    }

    /// As [`Self::of_shape`], for when the analysis is done.
    pub fn shape_kinds(&self, shape: ShapeId) -> Kinds {
        match self.script.shapes[shape] {
            Shape::Number(ty) => Self::of_type(ty),
            _ => self.views.get(&shape).map(|&atom| atom.into()).unwrap_or_default(),
        }
    }

    pub fn literal_kinds(&self, literal: Literal) -> Kinds {
        match literal {
            Literal::Undefined => Mask::UNDEFINED,
            Literal::Null => Mask::NULL,
            Literal::Bool(false) => Mask::FALSE,
            Literal::Bool(true) => Mask::TRUE,
            Literal::Number(_) => Mask::NUMBER,
            Literal::Text(key) if self.script.keys[key].units.iter().all(|&unit| unit < 0x80) => Mask::TEXT,
            Literal::Text(_) => Mask::WIDE_TEXT,
            Literal::Hole => Mask::HOLE,
        }
        .into()
    }

    pub fn class(&self, part: Part) -> Option<Class> {
        if let Part::Atom(atom) = part { Some(self.atoms[atom].class) } else { None }
    }

    pub fn is_view(&self, part: Part) -> bool {
        matches!(self.class(part), Some(Class::View(_)))
    }

    /// The shape of its elements, if it is an array of Koyuki's types.
    pub fn view_element(&self, part: Part) -> Option<ShapeId> {
        let Class::View(shape) = self.class(part)? else { return None };
        if let Shape::Array(element) = self.script.shapes[shape] { Some(element) } else { None }
    }

    pub fn is_array(&self, part: Part) -> bool {
        matches!(self.class(part), Some(Class::Array(_))) || self.view_element(part).is_some()
    }
}
