//! Escape analysis: decides what can be laid out ahead of time, and what needs the heap.
//!
//! An atom is *static* if one object can stand for all that it makes. That is so if its place in the source runs at
//! most once, or if nothing can change its objects or tell two of them apart. Its fields are then global variables, and
//! a reference to it is a small constant. `const player = { x: 0 }` at the top level becomes a variable `player.x`.
//!
//! An array of constants that is never written lies in the cart. One that is written is static if it is made once, with
//! a known length that nothing changes. A store past its end would, so the caller has to prove that there is none, and
//! otherwise lay the program out again with that array among the `growing`.
//!
//! A variable that a closure names is static if two of its lives can never be needed at once: its function runs once, or
//! it is not recursive and no closure over it outlives the call. Any other is a *cell* on the heap.
//!
//! The choices depend on each other, since a closure is static only if it holds no cell. So all start as static, and
//! each round takes back those that fail, until none does.

use foldhash::{HashMap, HashSet};

use super::kinds::{Analysis, AtomId, Class, Field, InstanceId, Kinds, Mask, Part, TOP};
use super::tree::*;
use crate::program::components;
use crate::sorting::Sorting;

/// A value that needs no storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Literal(Literal),
    Atom(AtomId),
}

/// A variable of one instance.
pub type Binding = (InstanceId, VarId);

/// Where a variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Nowhere(Constant),
    Local,
    Static,
    Cell,
}

pub struct Layout<'a> {
    analysis: &'a Analysis<'a>,
    statics: HashSet<AtomId>,
    /// For each atom that is made, whether that happens at most once.
    made: HashMap<AtomId, bool>,
    captured: HashSet<Binding>,
    /// The captured variables that can have two lives at once.
    shared: HashSet<Binding>,
    /// The variables that a function may use before their declarations have run.
    early: HashSet<Binding>,
}

/// The instances that can run, callers first, and those among them that run at most once.
fn live_instances(analysis: &Analysis) -> (Vec<InstanceId>, HashSet<InstanceId>) {
    let mut live: Vec<_> = [TOP].into_iter().chain(analysis.thunks()).collect();
    let mut once: HashSet<_> = live.iter().copied().collect();
    let mut callers = HashMap::<InstanceId, Option<InstanceId>>::default();
    let mut next = 0;
    while let Some(&id) = live.get(next) {
        next += 1;
        for &(_, repeats, callee) in &analysis.instances[id].findings.calls {
            let only = Some(id).filter(|_| !repeats && !callers.contains_key(&callee));
            live.extend(callers.insert(callee, only).is_none().then_some(callee));
        }
    }
    for id in &live {
        if callers.get(id).copied().flatten().is_some_and(|caller| once.contains(&caller)) {
            once.insert(*id);
        }
    }
    (live, once)
}

impl<'a> Layout<'a> {
    pub fn new(analysis: &'a Analysis<'a>, growing: &HashSet<AtomId>) -> Self {
        let (live, once) = live_instances(analysis);
        let mut made = HashMap::<AtomId, bool>::default();
        for id in &live {
            for &(_, repeats, atom) in &analysis.instances[*id].findings.made {
                for atom in [atom].into_iter().chain(analysis.atoms[atom].prototype) {
                    made.insert(atom, !repeats && once.contains(id) && !made.contains_key(&atom));
                }
            }
        }
        let mut layout = Self {
            analysis,
            statics: made.keys().copied().filter(|atom| !growing.contains(atom)).collect(),
            made,
            captured: HashSet::default(),
            shared: HashSet::default(),
            early: HashSet::default(),
        };
        layout.captured = layout.made.keys().flat_map(|&atom| layout.captures(atom)).collect();
        layout.find_shared(&live, &once);
        live.iter().for_each(|&id| layout.find_early(id));
        loop {
            let failed: Vec<_> =
                layout.statics.iter().copied().filter(|atom| !layout.can_be_static(*atom)).collect();
            if failed.is_empty() {
                return layout;
            }
            failed.iter().for_each(|atom| _ = layout.statics.remove(atom));
        }
    }

    fn captures(&self, atom: AtomId) -> Vec<Binding> {
        let Class::Function(function, parent) = self.analysis.atoms[atom].class else { return Vec::new() };
        let captures = &self.analysis.script.functions[function].captures;
        captures.iter().map(|&var| (self.analysis.owner(parent, var), var)).collect()
    }

    /// A closure can outlive the call that made it only by way of a result, a field, an element, a global, a variable
    /// that is reassigned, or another such closure.
    fn escaping_captures(&self, live: &[InstanceId]) -> HashSet<Binding> {
        let Analysis { script, atoms, instances, .. } = self.analysis;
        let lasts = |var: VarId| script.variables[var].is_global || script.variables[var].is_reassigned;
        let in_atoms = atoms
            .iter()
            .flat_map(|atom| atom.fields.iter().map(|field| field.place).chain([atom.elements, atom.keys]));
        let in_instances = live.iter().flat_map(|&id| {
            instances[id]
                .variables
                .iter()
                .filter(|it| lasts(*it.0))
                .map(|it| *it.1)
                .chain([instances[id].result])
        });
        let mut open: Vec<_> = in_atoms
            .chain(in_instances)
            .flat_map(|place| self.analysis.kinds(place).atoms())
            .copied()
            .collect();
        let (mut seen, mut captures) = (HashSet::default(), HashSet::default());
        while let Some(atom) = open.pop() {
            if seen.insert(atom) {
                for (owner, var) in
                    self.captures(atom).into_iter().filter(|&binding| captures.insert(binding))
                {
                    open.extend(self.analysis.variable_kinds(owner, var).atoms());
                }
            }
        }
        captures
    }

    fn find_shared(&mut self, live: &[InstanceId], once: &HashSet<InstanceId>) {
        let Analysis { script, instances, is_reentrant, .. } = self.analysis;
        let calls = |&id: &InstanceId| {
            instances[id].findings.calls.iter().map(move |call| (id.0 as usize, call.2.0 as usize))
        };
        let cycles = components(instances.len(), live.iter().flat_map(calls))
            .into_iter()
            .filter(|group| group.is_cycle);
        let recursive: HashSet<_> = cycles.flat_map(|group| group.members).collect();
        let escaping = self.escaping_captures(live);
        let is_shared = |&(owner, var): &Binding| {
            let has_one_life = once.contains(&owner) && !script.variables[var].repeats;
            !has_one_life
                && (*is_reentrant
                    || recursive.contains(&(owner.0 as usize))
                    || escaping.contains(&(owner, var)))
        };
        self.shared = self.captured.iter().copied().filter(is_shared).collect();
    }

    /// Finds the variables whose dead zone has a call that can lead to a function that names them.
    fn find_early(&mut self, owner: InstanceId) {
        let Analysis { script, instances, .. } = self.analysis;
        let instance = &instances[owner];
        let exists_before = |mut function: FunctionId, end: u32| {
            while let Some(parent) =
                script.functions[function].parent.filter(|&parent| parent != instance.function)
            {
                function = parent;
            }
            script.functions[function].made_at < end
        };
        let users = |var: VarId| {
            let Variable { users, dead_zone, shape, .. } = &script.variables[var];
            users.iter().filter(move |&&user| {
                shape.is_none() && !dead_zone.is_empty() && exists_before(user, dead_zone.end)
            })
        };
        let candidates: Vec<_> =
            instance.variables.keys().copied().filter(|&var| users(var).next().is_some()).collect();
        let last = candidates.iter().map(|&var| script.variables[var].dead_zone.end).max().unwrap_or(0);
        let mut calls: Vec<_> = instance.findings.calls.iter().filter(|call| call.0 < last).collect();
        calls.order();
        // The first of the owner's expressions that can lead to each function.
        let (mut first, mut seen) = (HashMap::default(), HashSet::default());
        for &(at, _, callee) in calls {
            let mut open = vec![callee];
            while let Some(id) = open.pop() {
                if seen.insert(id) {
                    first.entry(instances[id].function).or_insert(at);
                    open.extend(instances[id].findings.calls.iter().map(|call| call.2));
                }
            }
        }
        let is_early = |&var: &VarId| {
            users(var).any(|user| first.get(user).is_some_and(|&at| at < script.variables[var].dead_zone.end))
        };
        self.early.extend(candidates.into_iter().filter(is_early).map(|var| (owner, var)));
    }

    fn can_be_static(&self, id: AtomId) -> bool {
        let (atom, is_once) = (&self.analysis.atoms[id], self.is_made_once(id));
        let is_fixed = match atom.class {
            Class::Object => !self.is_dictionary(id),
            Class::Function(..) => self.cells(id).is_empty(),
            Class::Array(_) if self.is_table(id) => true,
            Class::Array(_) => {
                // The collector does not look into static arrays.
                let holds_no_block = !self.may_be_on_heap(self.analysis.kinds(atom.elements));
                is_once && atom.length.is_some_and(|length| length > 0) && !atom.is_resized && holds_no_block
            }
            Class::Table | Class::View(_) => false,
        };
        let is_immutable =
            || !atom.is_written && atom.fields.iter().all(|field| self.field_constant(id, field).is_some());
        // Only a block has a bit that says whether it is frozen.
        is_fixed && !self.analysis.needs_freezing(id) && (is_once || !atom.is_compared && is_immutable())
    }

    pub fn is_made_once(&self, atom: AtomId) -> bool {
        self.made.get(&atom) != Some(&false)
    }

    pub fn is_static(&self, atom: AtomId) -> bool {
        self.statics.contains(&atom)
    }

    /// Whether an array is all constants, and stays so.
    pub fn is_table(&self, atom: AtomId) -> bool {
        !self.analysis.atoms[atom].is_written && self.items(atom).is_some()
    }

    pub fn may_be_on_heap(&self, kinds: &Kinds) -> bool {
        let is_on_heap = |&atom| !self.is_static(atom) && !self.analysis.is_view(Part::Atom(atom));
        kinds.has(Mask::ANY_TEXT) || kinds.atoms().iter().any(is_on_heap)
    }

    /// Whether an object is a hash table: it has computed keys, or the order in which it gets its fields can be seen.
    pub fn is_dictionary(&self, id: AtomId) -> bool {
        let atom = &self.analysis.atoms[id];
        let added = || atom.fields.iter().filter(|field| field.is_enumerable && !field.is_definite).count();
        atom.class == Class::Object
            && (!self.analysis.kinds(atom.elements).is_empty() || atom.is_enumerated && added() > 1)
    }

    /// The one value that these kinds leave. Where they leave none, any will do.
    pub fn constant(&self, kinds: &Kinds) -> Option<Constant> {
        if !kinds.atoms().is_empty() {
            return kinds.only_atom().filter(|&atom| self.is_static(atom)).map(Constant::Atom);
        }
        Some(Constant::Literal(match kinds.mask {
            Mask::NULL => Literal::Null,
            Mask::FALSE => Literal::Bool(false),
            Mask::TRUE => Literal::Bool(true),
            mask if Mask::UNDEFINED.contains(mask) => Literal::Undefined,
            _ => return None,
        }))
    }

    /// The elements of an array literal, if all are constants.
    pub fn items(&self, atom: AtomId) -> Option<Vec<Constant>> {
        let item = |item: &Result<Literal, Kinds>| match item {
            Ok(Literal::Hole) => None,
            Ok(literal) => Some(Constant::Literal(*literal)),
            Err(kinds) => self.constant(kinds),
        };
        self.analysis.atoms[atom].items.as_ref()?.iter().map(item).collect()
    }

    pub fn field_constant(&self, atom: AtomId, field: &Field) -> Option<Constant> {
        if !field.is_definite || field.key != Key::PARENT && self.is_dictionary(atom) {
            return None;
        }
        field
            .first
            .filter(|_| !field.is_assigned)
            .map(Constant::Literal)
            .or_else(|| self.constant(self.analysis.kinds(field.place)))
    }

    /// The cells that a closure holds, in the order of its first slots.
    pub fn cells(&self, closure: AtomId) -> Vec<Binding> {
        self.captures(closure).into_iter().filter(|&binding| self.home(binding) == Home::Cell).collect()
    }

    /// Whether a variable starts as a hole, so that a use in its dead zone can fault.
    pub fn is_early(&self, binding: Binding) -> bool {
        self.early.contains(&binding)
    }

    pub fn home(&self, binding @ (owner, var): Binding) -> Home {
        let variable = &self.analysis.script.variables[var];
        let constant = variable
            .constant
            .map(Constant::Literal)
            .or_else(|| self.constant(&self.analysis.variable_kinds(owner, var)));
        match constant.filter(|_| variable.shape.is_none()) {
            Some(constant) if !self.is_early(binding) => Home::Nowhere(constant),
            _ if self.shared.contains(&binding) => Home::Cell,
            _ if variable.is_global || self.captured.contains(&binding) => Home::Static,
            _ => Home::Local,
        }
    }
}
