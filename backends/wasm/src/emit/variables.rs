//! Keeps variables in WebAssembly's locals, which engines keep in registers.
//!
//! A body's locals share those by linear scan: each gives its own back at the end of its live interval.
//!
//! Globals get a write-through cache. A store goes both to memory and to the global's *mirror*, a local, so memory is right
//! at every fault and call with no code for that. The invariant is that a *fresh* mirror equals its global. It stops being
//! fresh at a call that may set the global, and is fresh at a label only if it is on every path there. So in
//! `x = x + 1; y = x`, only the first `x` is loaded.

use std::collections::BTreeMap;

use koyuki_mir::{Body, Expr, GlobalId, Globals, Holds, Label, LocalId, Stmt, Var};
use wasm_encoder::ValType;

use super::{Emitter, value_type};

/// The most globals that one function mirrors.
const MIRRORS: usize = 128;
/// The most in a recursive one. Each takes room in every frame, and a JavaScript engine's stack is small.
const RECURSIVE_MIRRORS: usize = 12;
/// The most globals that are read ahead of a loop.
const READ_AHEAD: usize = 16;

/// A set of mirrors, a bit for each.
type Mirrors = u128;

pub(super) struct Variables {
    params: usize,
    /// The type of each of WebAssembly's locals.
    types: Vec<ValType>,
    /// Those that hold nothing now.
    free: Vec<u32>,
    /// The one that holds each of the body's locals.
    homes: Vec<Option<u32>>,
    /// The body's locals, each after the position of its last use. The next to go is last.
    departures: Vec<(usize, usize)>,
    loop_ends: Vec<usize>,
    /// Each mirrored global, with its local.
    mirrors: Vec<(GlobalId, u32)>,
    most_mirrors: usize,
    /// The mirrors that are up to date: here, and at each label ahead.
    fresh: Mirrors,
    fresh_ahead: BTreeMap<Label, Mirrors>,
}

impl Variables {
    pub fn new(body: &Body, may_recurse: bool) -> Self {
        let mut departures: Vec<_> =
            body.live_intervals().into_iter().map(|(_, last)| last).zip(0..).skip(body.params).collect();
        departures.sort_unstable_by(|left, right| right.cmp(left));
        Self {
            params: body.params,
            types: body.locals[..body.params].iter().copied().map(value_type).collect(),
            free: Vec::new(),
            homes: (0..body.locals.len())
                .map(|local| (local < body.params).then_some(local as u32))
                .collect(),
            departures,
            loop_ends: body.loop_ends(),
            mirrors: Vec::new(),
            most_mirrors: if may_recurse { RECURSIVE_MIRRORS } else { MIRRORS },
            fresh: 0,
            fresh_ahead: BTreeMap::new(),
        }
    }

    /// The locals that the function declares.
    pub fn declared(&self) -> &[ValType] {
        &self.types[self.params..]
    }

    fn add(&mut self, ty: ValType) -> u32 {
        self.types.push(ty);
        self.types.len() as u32 - 1
    }

    /// A local that is free until it is given back.
    pub fn borrow(&mut self, ty: ValType) -> u32 {
        match self.free.iter().rposition(|&local| self.types[local as usize] == ty) {
            Some(position) => self.free.remove(position),
            None => self.add(ty),
        }
    }

    pub fn give_back(&mut self, local: u32) {
        self.free.push(local);
    }

    pub fn release_after(&mut self, at: usize) {
        while let Some((_, local)) = self.departures.pop_if(|&mut (last_use, _)| last_use <= at) {
            self.free.extend(self.homes[local]);
        }
    }

    fn home(&mut self, local: LocalId, holds: Holds) -> u32 {
        let home = self.homes[local.index()].unwrap_or_else(|| self.borrow(value_type(holds)));
        *self.homes[local.index()].insert(home)
    }

    /// A global's mirror, as a set and as a local.
    fn mirror(&mut self, global: GlobalId, holds: Holds) -> Option<(Mirrors, u32)> {
        if self.mirrors.len() < self.most_mirrors && self.mirrors.iter().all(|mirror| mirror.0 != global) {
            let local = self.add(value_type(holds));
            self.mirrors.push((global, local));
        }
        let position = self.mirrors.iter().position(|mirror| mirror.0 == global)?;
        Some((1 << position, self.mirrors[position].1))
    }

    pub fn jump(&mut self, label: Label, is_certain: bool) {
        *self.fresh_ahead.entry(label).or_insert(Mirrors::MAX) &= self.fresh;
        if is_certain {
            self.stop();
        }
    }

    /// Notes that no run goes on from here, so that this path takes nothing away at the next label.
    pub fn stop(&mut self) {
        self.fresh = Mirrors::MAX;
    }

    pub fn land(&mut self, label: Label) {
        self.fresh &= self.fresh_ahead.remove(&label).unwrap_or(Mirrors::MAX);
    }
}

impl Emitter<'_> {
    pub(super) fn holds(&self, var: Var) -> Holds {
        self.program.holds(self.body, var)
    }

    fn global_address(&self, global: GlobalId) -> u32 {
        self.layout.scalars[global.index()].address
    }

    /// Pushes a variable, as the [`value_type`] of what it holds.
    pub(super) fn get(&mut self, var: Var) {
        let holds = self.holds(var);
        let local = match var {
            Var::Local(local) => self.variables.home(local, holds),
            Var::Global(global) => match self.variables.mirror(global, holds) {
                Some((mirror, local)) if self.variables.fresh & mirror != 0 => local,
                mirror => {
                    self.sink().i32_const(0);
                    self.load(self.program.global_type(global), self.global_address(global));
                    return self.reflect(mirror);
                }
            },
        };
        self.sink().local_get(local);
    }

    /// Copies the value on top to a global's mirror.
    fn reflect(&mut self, mirror: Option<(Mirrors, u32)>) {
        if let Some((mirror, local)) = mirror {
            self.sink().local_tee(local);
            self.variables.fresh |= mirror;
        }
    }

    pub(super) fn set(&mut self, var: Var, value: &Expr) {
        let holds = self.holds(var);
        let global = match var {
            Var::Global(global) => global,
            Var::Local(local) => {
                self.value(value, value_type(holds));
                return self.take_result(local, false);
            }
        };
        self.sink().i32_const(0);
        self.value(value, value_type(holds));
        let mirror = self.variables.mirror(global, holds);
        self.reflect(mirror);
        self.store(self.program.global_type(global), self.global_address(global));
    }

    /// Pops a value into a local. A wide one is an `i64` whatever the local holds.
    pub(super) fn take_result(&mut self, local: LocalId, is_wide: bool) {
        let holds = self.holds(Var::Local(local));
        if is_wide && value_type(holds) == ValType::I32 {
            self.sink().i32_wrap_i64();
        }
        let home = self.variables.home(local, holds);
        self.sink().local_set(home);
    }

    /// Emits code that may not run, and so brings no mirror up to date.
    pub(super) fn perhaps(&mut self, emit: impl FnOnce(&mut Self)) {
        let fresh = self.variables.fresh;
        emit(self);
        self.variables.fresh = fresh;
    }

    pub(super) fn forget_globals(&mut self, globals: Globals) {
        for (position, &(global, _)) in self.variables.mirrors.iter().enumerate() {
            self.variables.fresh &= !(Mirrors::from(globals.contains(global)) << position);
        }
    }

    fn refresh(&mut self, global: GlobalId) {
        let mirror = self.variables.mirror(global, self.holds(Var::Global(global)));
        if mirror.is_some_and(|(mirror, _)| self.variables.fresh & mirror == 0) {
            self.get(Var::Global(global));
            self.sink().drop();
        }
    }

    /// Keeps the mirrors that no call in the loop at this position can make stale, and adds those that it will read.
    pub(super) fn enter_loop(&mut self, at: usize) {
        let (mut changed, mut read, mut is_innermost) = (Globals::default(), Vec::new(), true);
        for stmt in &self.body.stmts[at + 1..self.variables.loop_ends[at]] {
            match stmt {
                Stmt::Call(call) => changed = changed.union(self.program.writes(call.callee)),
                Stmt::Loop => is_innermost = false,
                _ => {}
            }
            stmt.each_read(&mut |var| match var {
                Var::Global(global) if read.len() < READ_AHEAD && !read.contains(&global) => {
                    read.push(global)
                }
                _ => {}
            });
        }
        self.forget_globals(changed);
        if is_innermost {
            read.into_iter()
                .filter(|&global| !changed.contains(global))
                .for_each(|global| self.refresh(global));
        }
    }
}
