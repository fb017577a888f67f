//! Bit-width inference: gives each untyped variable of a `'use koyuki'` program only the bits that its values need.
//!
//! A global needs an invariant: a range that holds at the start, and after every store if it held before. The range
//! analysis is run with a guess, which grows by what it finds stored until it covers that. A guess that keeps growing
//! jumps to 8, 16 and 32 bits, and past those the global stays a double. `if (lives > 0) lives--` after `let lives = 3` gives 2 bits.
//!
//! A local keeps its slot. Only what the memory budget counts for it changes.

use foldhash::{HashMap, HashSet};
use koyuki_core::ir::Type;

use crate::language::types::narrowest;
use crate::program::{CallGraph, Cell, Facts, Op, Program, Stmt};
use crate::ranges::{self, Ranges};
use crate::source::Span;

/// The fewest bits to which a guess that has to grow does, in each round. In the first it grows no further than it must.
const LEAST_BITS: [Option<u32>; 4] = [None, Some(1), Some(8), Some(16)];
/// After this many, all that has not settled stays as it is declared.
const ROUNDS: usize = 12;

const ZERO: Facts = Facts::whole(0.0, 0.0);

/// For each inferred global in turn, the range that was found for it, if one was.
pub type Guesses = Vec<Option<Facts>>;

fn type_for(facts: Facts) -> Option<Type> {
    let is_integer = facts.is_whole() && !facts.may_miss() && !facts.negative_zero;
    narrowest(facts.low.min(0.0), facts.high.max(0.0)).filter(|_| is_integer)
}

/// The guesses that hold.
fn invariants(program: &mut Program, graph: &CallGraph, first: &Guesses) -> HashMap<Cell, Facts> {
    let first =
        |(index, &cell): (usize, &Cell)| Some((cell, first.get(index).copied().unwrap_or(Some(ZERO))?));
    let mut guesses: HashMap<_, _> = program.inferred.iter().enumerate().filter_map(first).collect();
    for round in 0.. {
        if guesses.is_empty() {
            break;
        }
        ranges::forget(program);
        let ranges = ranges::analyse_assuming(program, graph, false, &guesses, 1);
        let stored = |cell: Cell| ranges.stored.get(&cell).map_or(ZERO, |stored| stored.join(ZERO));
        if guesses.iter().all(|(&cell, &guess)| guess.join(stored(cell)) == guess) {
            // What is stored under a guess that holds is all that can be stored.
            return guesses.into_keys().map(|cell| (cell, stored(cell))).collect();
        }
        guesses.retain(|&cell, guess| {
            let wider = guess.join(stored(cell));
            let Some(ty) = type_for(wider).filter(|_| round < ROUNDS) else { return wider == *guess };
            if wider != *guess {
                let bits =
                    LEAST_BITS.get(round).map_or(Some(32), |least| least.map(|least| least.max(ty.bits())));
                *guess = bits.map_or(wider, |bits| Facts::of_type(Type::int(bits, wider.low < 0.0)));
            }
            true
        });
    }
    guesses
}

/// Also gives the stores to global arrays that it cannot show to lie inside them. It starts from the `guesses` that
/// it left for another build of the same program.
pub fn narrow(program: &mut Program, guesses: &mut Guesses) -> HashSet<Span> {
    let graph = CallGraph::new(program, true);
    let invariants = invariants(program, &graph, guesses);
    *guesses = program.inferred.iter().map(|cell| invariants.get(cell).copied()).collect();
    ranges::forget(program);
    // The second sweep bounds the index that a built-in gives to a callback.
    let ranges = ranges::analyse_assuming(program, &graph, false, &invariants, 2);
    for (cell, ty) in invariants.into_iter().filter_map(|(cell, facts)| Some((cell, type_for(facts)?))) {
        match cell {
            Cell::Var(var) => program.variables[var].ty = Some(ty),
            // An array that is passed anywhere can hold anything, so only its own loads and stores know this type.
            Cell::Array(array) => program.arrays[array].ty = ty,
        }
    }
    let mut unproved = HashSet::default();
    for function in &mut program.functions {
        Stmt::walk_code(&mut function.body, &mut |expr| match (&expr.op, &expr.args[..]) {
            (&Op::Array(array), _) => expr.opaque = Some(program.arrays[array].ty.reference()),
            (Op::Store, [array, index, _]) if !index.facts.is_index_in(array.facts) => {
                _ = unproved.insert(expr.span)
            }
            _ => {}
        });
    }
    ranges::forget(program);
    recount_locals(program, &ranges);
    unproved
}

fn recount_locals(program: &mut Program, ranges: &Ranges) {
    let Program { functions, variables, counted_as, .. } = program;
    for function in functions.iter_mut().filter(|function| !function.is_lib) {
        // The locals in scope, innermost last: the bits up to each as they were counted, and as they are now.
        let mut live: Vec<(u64, u64)> = Vec::new();
        function.local_bits = 0;
        for charge in &function.charges {
            live.truncate(live.partition_point(|it| it.0 <= charge.before));
            let is_number =
                variables.get(charge.var).is_some_and(|it| it.ty.is_none_or(|ty| ty == Type::F64));
            let facts = ranges.bounds.get(charge.var).filter(|_| is_number && charge.bits == 64);
            // `undefined`, and a boolean among numbers, take a bit each to tell apart.
            let needed = facts.and_then(|facts| {
                let marks = u32::from(facts.undefined) + u32::from(facts.boolean && facts.number);
                let ty = type_for(Facts { undefined: false, ..*facts })?;
                Some(ty.bits() + marks)
                    .filter(|&bits| bits <= 32)
                    .map(|bits| Type::int(bits, ty.range().0 < 0))
            });
            counted_as.extend(needed.map(|ty| (charge.var, ty)));
            let total = live.last().map_or(0, |it| it.1) + needed.map_or(charge.bits, |ty| ty.bits().into());
            live.push((charge.before + charge.bits, total));
            function.local_bits = function.local_bits.max(total);
        }
    }
}
