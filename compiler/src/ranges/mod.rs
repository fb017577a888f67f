//! Value range analysis, by abstract interpretation: finds what each expression can be, so that the lowering can use
//! integers for doubles and leave out checks.
//!
//! It runs each function on [`Facts`] in place of values. A test narrows its variables on each side, and the sides are
//! joined where they meet. A loop is run again until the state at its top stops growing; widening makes that quick, by
//! sending a range that grows straight to its type's limit. Results flow up the call graph, and arguments down.
//!
//! ```js
//! for (let i = 0; i < 10; i++) a[i] = i * 2   // in the body, `i` is 0 to 9 and `i * 2` is 0 to 18
//! ```
//!
//! The invariant is that whenever an expression is evaluated and gives a value, that value is among its `facts`. It
//! holds because each operator's result is [over-approximated](arithmetic), a loop is left only at a fixed point, and
//! wherever something is not known the analysis falls back to what the types say:
//!
//! - A host may change any global between calls, so a function starts with nothing known of them.
//! - A host may call an entry or a callback with any numbers.
//! - A call forgets the globals that its callee can write, and a host's function that is not passive forgets all.
//! - In a debug build, each statement forgets the variables that a debugger can edit.
//!
//! Facts hold only where the expression stands, so code must not be moved out of a branch on the strength of them. And
//! the value in `a[i] = value` may take `i` to be a good index, since the store faults if it is not.
//!
//! The back ends have a range analysis of their own, as they may trust nothing that a cart's compiler found.

mod arithmetic;
mod expressions;
#[cfg(test)]
mod soundness;
mod state;
mod statements;

use std::hash::Hash;

use foldhash::HashMap;
use koyuki_core::cart::Space;

use crate::language::operators::Constant;
use crate::program::{
    Array, ArrayId, CallGraph, Cell, Facts, Function, FunctionId, IdVec, Label, Op, Program, Stmt, VarId,
    Variable,
};
use state::State;

/// How often the functions of a cycle are walked before their results are given up on.
const RECURSION_ROUNDS: usize = 6;

/// What holds throughout a program. The rest is on its expressions.
pub struct Ranges {
    /// All that each variable can hold. A host may set a global to anything of its type.
    pub bounds: IdVec<VarId, Facts>,
    pub results: IdVec<FunctionId, Facts>,
    /// All that the program itself stores in each global.
    pub stored: HashMap<Cell, Facts>,
}

impl Ranges {
    /// What the types alone say.
    fn declared(program: &mut Program) -> Self {
        let bound = |variable: &Variable| variable.ty.map_or(Facts::ANY, Facts::of_type);
        let result = |function: &mut Function| {
            let mut result = Facts::UNDEFINED;
            Stmt::walk_mut(&mut function.body, &mut |stmt| match stmt {
                Stmt::Return(value) if value.as_constant() != Some(Constant::Undefined) => {
                    result = Facts::ANY
                }
                _ => {}
            });
            result
        };
        Self {
            bounds: program.variables.iter().map(bound).collect(),
            results: program.functions.iter_mut().map(result).collect(),
            stored: HashMap::default(),
        }
    }
}

/// Takes back what an analysis found.
pub fn forget(program: &mut Program) -> Ranges {
    for function in &mut program.functions {
        Stmt::walk_mut(&mut function.body, &mut |stmt| {
            if let Stmt::Loop(parts) = stmt {
                parts.always_enters = false;
            }
            for expr in stmt.exprs_mut() {
                expr.walk_mut(&mut |it| {
                    it.facts =
                        if let Op::Constant(value) = it.op { Facts::constant(value) } else { Facts::ANY }
                });
            }
        });
    }
    Ranges::declared(program)
}

/// The globals that a call may change. Several share a bit, which only loses precision.
#[derive(Clone, Copy, Default)]
struct Writes([u64; 8]);

impl Writes {
    const ALL: Self = Self([u64::MAX; _]);

    fn of_each(program: &Program, graph: &CallGraph) -> IdVec<FunctionId, Self> {
        let mut all = program.functions.filled(Self::default());
        for component in &graph.components {
            let mut writes = Self::default();
            for function in component.members.iter().map(|&id| &program.functions[id]) {
                function.writes.iter().for_each(|VarId(var)| writes.0[var / 64 % 8] |= 1 << (var % 64));
                let others = function.callees.iter().map(|&(callee, _)| all[callee]);
                for other in others.chain(function.calls_host.then_some(Self::ALL)) {
                    writes.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine |= theirs);
                }
            }
            component.members.iter().for_each(|&id| all[id] = writes);
        }
        all
    }

    fn has(&self, VarId(var): VarId) -> bool {
        self.0[var / 64 % 8] >> (var % 64) & 1 != 0
    }
}

/// What is gathered while one function is walked.
#[derive(Default)]
struct Walk {
    function: FunctionId,
    state: State,
    /// The state at the top of each loop, and how often it has grown.
    heads: HashMap<Label, (State, usize)>,
    breaks: HashMap<Label, State>,
    continues: HashMap<Label, State>,
    result: Option<Facts>,
    locals: HashMap<VarId, Facts>,
    findings: Findings,
}

/// What the last walk of a function found that concerns others.
#[derive(Default)]
struct Findings {
    /// What it gives to each parameter of its callees.
    arguments: HashMap<VarId, Facts>,
    stored: HashMap<Cell, Facts>,
    /// The results that it took its callees to have. None if it has locals, whose bounds may shrink with each walk.
    rests_on: Option<Vec<Facts>>,
}

fn note<K: Hash + Eq>(all: &mut HashMap<K, Facts>, key: K, facts: Facts) {
    let known = all.entry(key).or_insert(facts);
    *known = known.join(facts);
}

fn gather<K: Hash + Eq + Copy>(all: &mut HashMap<K, Facts>, more: &HashMap<K, Facts>) {
    more.iter().for_each(|(&key, &facts)| note(all, key, facts));
}

/// The functions' bodies, which are taken out of the program while their facts are written.
type Bodies = IdVec<FunctionId, Vec<Stmt>>;

struct Analysis<'p> {
    program: &'p Program,
    ranges: Ranges,
    /// Whether a debugger may change variables at each `Mark`.
    is_editable: bool,
    writes: IdVec<FunctionId, Writes>,
    elements: IdVec<ArrayId, Facts>,
    findings: IdVec<FunctionId, Findings>,
    /// What a parameter is known to start with, once all calls have been seen.
    params: HashMap<VarId, Facts>,
    walk: Walk,
}

fn elements(array: &Array) -> Facts {
    match array.space {
        Space::Constants => {
            array.values.iter().fold(Facts::NONE, |all, &it| all.join(Facts::constant(Constant::Number(it))))
        }
        _ => Facts::of_type(array.ty),
    }
}

/// Results flow up the call graph, then arguments down, then results up again. Each pass is sound by itself, and
/// starts from the bounds that the last one found.
pub fn analyse(program: &mut Program, graph: &CallGraph, is_editable: bool) -> Ranges {
    analyse_assuming(program, graph, is_editable, &HashMap::default(), 1)
}

/// As [`analyse`], taking some globals to be within these ranges wherever nothing better is known of them. That is
/// sound if [`Ranges::stored`] turns out to be within them too. Each further sweep lets a result be an argument.
pub fn analyse_assuming(
    program: &mut Program,
    graph: &CallGraph,
    is_editable: bool,
    guesses: &HashMap<Cell, Facts>,
    sweeps: usize,
) -> Ranges {
    let mut ranges = Ranges::declared(program);
    let mut elements: IdVec<_, _> = program.arrays.iter().map(elements).collect();
    for (&cell, &guess) in guesses {
        match cell {
            Cell::Var(var) => ranges.bounds[var] = guess,
            Cell::Array(array) => elements[array] = guess,
        }
    }
    let mut bodies: Bodies =
        program.functions.iter_mut().map(|function| std::mem::take(&mut function.body)).collect();
    let mut analysis = Analysis {
        program,
        ranges,
        is_editable,
        writes: Writes::of_each(program, graph),
        elements,
        findings: program.functions.iter().map(|_| Findings::default()).collect(),
        params: HashMap::default(),
        walk: Walk::default(),
    };
    for component in &graph.components {
        if component.is_cycle {
            analysis.settle_results(&component.members, &mut bodies);
        }
        component.members.iter().for_each(|&id| analysis.refine(id, &mut bodies[id]));
    }
    (0..sweeps).for_each(|_| analysis.sweep(graph, &mut bodies));
    let ranges = analysis.ranges;
    program
        .functions
        .iter_mut()
        .zip(&mut bodies)
        .for_each(|(function, body)| std::mem::swap(&mut function.body, body));
    ranges
}

impl Analysis<'_> {
    /// Passes arguments down the call graph, and then results up.
    fn sweep(&mut self, graph: &CallGraph, bodies: &mut Bodies) {
        self.ranges.stored.clear();
        let mut arguments = HashMap::<VarId, Facts>::default();
        for component in graph.components.iter().rev() {
            for &id in &component.members {
                let function = &self.program.functions[id];
                if !component.is_cycle && !function.is_entry && !function.is_callback {
                    for (&var, &given) in
                        function.params.iter().filter_map(|var| arguments.get_key_value(var))
                    {
                        self.params.insert(var, given);
                    }
                }
                self.refine(id, &mut bodies[id]);
                gather(&mut arguments, &self.findings[id].arguments);
            }
        }
        for id in graph.functions() {
            self.refine(id, &mut bodies[id]);
            gather(&mut self.ranges.stored, &self.findings[id].stored);
        }
    }

    /// Walks a function, and gives its result.
    fn function(&mut self, id: FunctionId, body: &mut [Stmt]) -> Facts {
        self.walk = Walk { function: id, state: State::UNKNOWN, ..Walk::default() };
        for &var in &self.program.functions[id].params {
            self.assign(var, self.params.get(&var).copied().unwrap_or(self.ranges.bounds[var]));
        }
        self.block(body);
        self.walk.result.unwrap_or(Facts::NONE)
    }

    fn refine(&mut self, id: FunctionId, body: &mut [Stmt]) {
        let results =
            Some(self.program.functions[id].callees.iter().map(|call| self.ranges.results[call.0]).collect());
        if self.findings[id].rests_on == results {
            return;
        }
        self.ranges.results[id] = self.function(id, body).meet(self.ranges.results[id]);
        let rests_on = results.filter(|_| self.walk.locals.is_empty());
        self.findings[id] = Findings { rests_on, ..std::mem::take(&mut self.walk.findings) };
        let is_editable = self.is_editable && !self.program.functions[id].is_lib;
        for (&var, &facts) in &self.walk.locals {
            if !is_editable || self.program.variables[var].name.is_empty() {
                self.ranges.bounds[var] = facts;
            }
        }
    }

    /// Supposes that the functions of a cycle never return, and widens their results until that holds.
    fn settle_results(&mut self, members: &[FunctionId], bodies: &mut Bodies) {
        let declared: Vec<_> =
            members.iter().map(|&id| std::mem::replace(&mut self.ranges.results[id], Facts::NONE)).collect();
        for _ in 0..RECURSION_ROUNDS {
            let mut is_settled = true;
            for &id in members {
                let old = self.ranges.results[id];
                self.ranges.results[id] = old.widen(self.function(id, &mut bodies[id]), Facts::ANY);
                is_settled &= self.ranges.results[id] == old;
            }
            if is_settled {
                return;
            }
        }
        members.iter().zip(declared).for_each(|(&id, result)| self.ranges.results[id] = result);
    }
}
