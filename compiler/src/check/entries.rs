//! The functions that nothing in the program calls: which a host may call, and which are left out of the cart.
//!
//! An untyped parameter of such a function is guessed to be a number. An error that may come of that guess does not
//! stop the build: the function is left out, with all that call it. That is as it should be for a helper that takes
//! arrays. To tell it from a broken function, it is checked once more with nothing known of those parameters, and
//! an error that remains is a warning.

use foldhash::{HashMap, HashSet};

use super::Checker;
use super::functions::{ArgKind, Declared, Definition};
use super::item::{Callable, DefinitionId, Item};
use super::scopes::{Binding, ScopeId};
use crate::diagnostic::Code;
use crate::program::FunctionId;
use crate::sorting::Sorting;

/// A copy of a function that is checked with no call to go by.
struct Root {
    definition: DefinitionId,
    id: FunctionId,
    is_offered: bool,
}

impl Checker<'_> {
    /// Checks what the top level calls, what a host may call, and last what nothing calls.
    pub(super) fn check_functions(&mut self, entry: ScopeId, exports: &[Binding]) {
        let function_in = |binding: &Binding| match binding.item {
            Some(Item::Function(Callable::Function(definition))) => Some(definition),
            _ => None,
        };
        let named = |this: &Self, name: &str| this.scopes[entry].names.get(name).and_then(function_in);
        for name in self.options.required.iter().map(String::as_str).chain(["tick"]) {
            let Some(definition) = named(self, name) else { continue };
            let Definition { syntax, span, .. } = self.definitions[definition];
            if name == "tick" && !syntax.params.is_empty() {
                self.error(Code::Argument, span, "`tick` cannot have parameters")
                    .hint("the console calls it with none");
            }
            let id = self.entry(definition, Some(name));
            self.program.tick = id.filter(|_| name == "tick").or(self.program.tick);
        }
        self.check_waiting(false);

        let offered: HashSet<_> = match exports {
            [] => self.scopes[entry]
                .names
                .values()
                .filter_map(function_in)
                .filter(|&it| self.definitions[it].span.file == 0)
                .collect(),
            _ => exports.iter().filter_map(function_in).collect(),
        };
        let (mut definition, mut roots) = (DefinitionId(0), Vec::new());
        while let Some(&Definition { is_lib, has_instance, span, .. }) = self.definitions.get(definition) {
            let kinds = if is_lib { Vec::new() } else { self.own_kinds(definition) };
            let takes_numbers = kinds.iter().all(|kind| matches!(kind, ArgKind::Number(_)));
            let is_ready = !has_instance || self.instances.contains_key(&(definition, kinds.clone()));
            let is_offered = offered.contains(&definition);
            let id = if is_offered && takes_numbers && is_ready {
                let was_entry = self
                    .instances
                    .get(&(definition, kinds))
                    .is_some_and(|&id| self.program.functions[id].is_entry);
                let id = self.entry(definition, None);
                if let Some(id) = id.filter(|_| !was_entry && exports.is_empty()) {
                    self.program.functions[id].is_spare = true;
                }
                id
            } else if !is_lib && !has_instance {
                self.instance(definition, kinds, span)
            } else {
                None
            };
            roots.extend(id.map(|id| Root { definition, id, is_offered }));
            self.check_waiting(true);
            definition.0 += 1;
        }
        self.drop_unusable();
        roots.retain(|root| self.unusable.contains_key(&root.id));
        self.explain(&roots, !exports.is_empty());
    }

    pub(super) fn entry(&mut self, definition: DefinitionId, name: Option<&str>) -> Option<FunctionId> {
        let (kinds, span) = (self.own_kinds(definition), self.definitions[definition].span);
        let id = self.instance(definition, kinds, span)?;
        let function = &mut self.program.functions[id];
        function.is_entry = true;
        if let Some(name) = name {
            function.name = name.into();
        }
        Some(id)
    }

    /// A function that was only guessed to take numbers, or that calls such a one, is not offered to hosts.
    fn drop_unusable(&mut self) {
        let mut callers = self.program.functions.filled(Vec::new());
        for (id, function) in self.program.functions.entries() {
            function.callees.iter().for_each(|&(callee, _)| callers[callee].push(id));
        }
        let mut open: Vec<_> = self.unusable.keys().copied().collect();
        open.order();
        while let Some(id) = open.pop() {
            self.program.functions[id].is_entry = false;
            for &caller in &callers[id] {
                if !self.unusable.contains_key(&caller) {
                    self.unusable.insert(caller, self.unusable[&id].clone());
                    open.push(caller);
                }
            }
        }
    }

    /// Warns of the functions that are left out for an error, and keeps the reason for a host that asks for one.
    fn explain(&mut self, dropped: &[Root], are_exported: bool) {
        let probes = self.probe(dropped);
        let mut marked = HashSet::default();
        for root in dropped {
            let certain = probes.get(&root.id).and_then(|probe| self.unusable.get(probe));
            let (is_certain, error) =
                (certain.is_some(), certain.unwrap_or(&self.unusable[&root.id]).clone());
            let Definition { name, span, .. } = self.definitions[root.definition];
            let guess = if is_certain { "" } else { "with numbers for its arguments, " };
            let reason = format!("{guess}{}", error.message());
            if is_certain || root.is_offered && are_exported {
                // Several functions may be left out for one error, in a function that they all call.
                let at = if marked.insert(error.span()) { error.span() } else { span };
                let message = format!("`{name}` is left out of the cart: {reason}");
                self.problems.warning(Code::FunctionLeftOut, at, message).hint(match error.advice() {
                    _ if !is_certain => {
                        "a host gives only numbers: if it is not for a host, leave out the `export`"
                    }
                    advice => advice.unwrap_or("mend that, or remove the function"),
                });
            }
            if root.is_offered {
                let file = &self.files[usize::from(error.span().file)];
                let reason = format!("{reason} ({}:{})", file.name, file.locate(error.span()).line);
                self.program.left_out.push((name.into(), reason));
            }
        }
    }

    /// Checks each function with nothing known of its untyped parameters, and gives those copies. No cart has them,
    /// so all that they change of the rest is put back.
    fn probe(&mut self, dropped: &[Root]) -> HashMap<FunctionId, FunctionId> {
        if dropped.is_empty() {
            return HashMap::default();
        }
        let problems = std::mem::take(&mut self.problems);
        let handle_functions = self.handle_functions.clone();
        let lib_arrays: Vec<_> = self.program.arrays.iter().map(|array| array.is_lib).collect();
        let callbacks: Vec<_> = self.program.functions.iter().map(|it| it.is_callback).collect();
        self.is_probing = true;
        let mut probes = HashMap::default();
        for &Root { definition, id, .. } in dropped {
            let mut kinds = self.own_kinds(definition);
            for (kind, declared) in kinds.iter_mut().zip(&*self.declared_params(definition)) {
                if matches!(declared, Declared::Untyped(_) | Declared::Dependent) {
                    *kind = ArgKind::Unknown;
                }
            }
            probes.extend(
                self.instance(definition, kinds, self.definitions[definition].span).map(|it| (id, it)),
            );
            self.check_waiting(true);
        }
        self.drop_unusable();
        (self.problems, self.handle_functions, self.is_probing) = (problems, handle_functions, false);
        self.program.arrays.iter_mut().zip(lib_arrays).for_each(|(array, was)| array.is_lib = was);
        self.program.functions.iter_mut().zip(callbacks).for_each(|(it, was)| it.is_callback = was);
        probes
    }
}
