//! Goes on with a running program after an edit.

use std::rc::Rc;

use koyuki_core::{
    cart::Import,
    engine::{Engine, Host, Value},
    ir::Type,
};

use super::Machine;
use crate::{
    Backend, HostFunctions,
    state::{
        carry,
        table::{Entry, Table},
    },
};

/// The most steps that finding the initial values may take.
const TOP_LEVEL_STEPS: u64 = 100_000_000;

impl Machine {
    /// As [`Machine::try_continue_from`], with 0 for a program that has to start again.
    pub fn continue_from(&mut self, old: &Self) -> usize {
        self.try_continue_from(old).unwrap_or(0)
    }

    /// After [`Machine::boot`], goes on from where an earlier build of the program had got to. Variables whose name and
    /// type are unchanged take their old values, and so do the screen and the other ports; but where the edit has
    /// changed what the top level gives an element, the new value stays. Gives the number of the program's variables
    /// that were kept whole.
    ///
    /// A heap and the offsets into it are of use only together. So for a program that has one, this does nothing and
    /// gives None if the heap's layout or an initial value has changed.
    pub fn try_continue_from(&mut self, old: &Self) -> Option<usize> {
        let [(before, _), (table, _)] = [old, &*self].map(|machine| Table::of_cart(&machine.cart()));
        if !before.has_same_heap(&table) {
            return None;
        }
        let has_heap = table.entries.iter().any(Entry::is_heap);
        let initial = self.initial_values(old).zip(self.initial_values(self));
        let (old_memory, mut memory, mut kept) = (old.engine.snapshot(), self.engine.snapshot(), 0);
        for (source, entry) in carry::by_name(&before, &table).into_iter().zip(&table.entries) {
            let is_same = |it: &&Entry| {
                (it.run.ty, it.run.length) == (entry.run.ty, entry.run.length)
                    && (it.name == entry.name || !entry.is_programs())
            };
            let Some(source) = source.filter(is_same).filter(|it| it.run.ty != Type::HANDLE) else {
                continue;
            };
            let (from, to, mut is_whole) = (source.run, entry.run, true);
            let initial = initial.as_ref().filter(|_| !entry.is_port());
            for index in 0..to.length {
                if initial.is_some_and(|(old, new)| from.get(old, index) != to.get(new, index)) {
                    is_whole = false;
                } else {
                    to.set(&mut memory, index, from.get(&old_memory, index));
                }
            }
            if has_heap && !is_whole {
                return None;
            }
            kept += usize::from(is_whole && entry.is_programs());
        }
        self.engine_mut().restore(&memory);
        (self.seed, self.frames) = (old.seed, old.frames);
        Some(kept)
    }

    /// A snapshot of what a build's top level leaves, from this machine's seed and persistent bytes. The run has no
    /// host, so it has no effect, and only an edit can make two builds' values differ.
    fn initial_values(&self, build: &Self) -> Option<Vec<u8>> {
        let engine = Backend::Interpreter.load(build.cart().bytes().into()).ok()?;
        let mut machine = Self::with_host(engine, Some(Rc::new(NoHost))).ok()?;
        machine.set_max_steps(Some(TOP_LEVEL_STEPS));
        machine.set_saved(&self.saved());
        machine.boot(self.seed).ok()?;
        Some(machine.engine.snapshot())
    }
}

/// Has every function, and each does nothing.
struct NoHost;

impl HostFunctions for NoHost {
    fn provides(&self, _: &Import) -> bool {
        true
    }

    fn call(
        &self,
        engine: &mut dyn Engine,
        _: &mut dyn Host,
        import: u16,
        _: &[Value],
    ) -> Result<Value, String> {
        let gives_handle = engine.cart().import(import.into()).is_some_and(|it| it.result.ty == Type::HANDLE);
        Ok(if gives_handle { Value::Handle(0) } else { Value::Number(0.0) })
    }
}
