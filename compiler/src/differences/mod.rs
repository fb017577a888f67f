//! Taint analysis: warns where the documented results of the extended dialect can differ from JavaScript's.
//!
//! A variable holds only numbers and starts at 0, and a string is bytes. That is harmless until something can tell:
//! `if (done)` works as in JavaScript, and `done === left()` does not. The checker records a
//! [value-flow graph](crate::program::flows) of the places that values flow between, and each use of a value. Here
//! the [`Taints`] spread along the edges until they settle, and a use gets a warning if a taint that it can
//! tell apart reaches it.
//!
//! The graph ignores the order of statements, and merges the calls of one copy of a function, so it errs towards
//! warning. The exception is an element read outside its array and then stored. Any read may be such a one, so it
//! counts only where the program tests for `undefined`, or where the index is proved to be outside.
//!
//! Nothing here changes the cart.

mod unset;
mod warnings;

use crate::diagnostic::Problems;
use crate::program::flows::{Key, Taints, Usage};
use crate::program::{CallGraph, Expr, Op, Program, Stmt};
use crate::source::SourceFile;

/// Runs after the range analysis, whose facts it reads.
pub fn warn(
    program: &mut Program,
    calls: &CallGraph,
    is_strict: bool,
    files: &[SourceFile],
    problems: &mut Problems,
) {
    let mut graph = std::mem::take(&mut program.flows);
    let mut is_kept = program.functions.filled(false);
    for id in calls.functions() {
        is_kept[id] = true;
        Stmt::walk_code(&mut program.functions[id].body, &mut |expr| {
            if is_outside(expr) {
                graph.seed_at(Key::Element(expr.span), Taints::UNDEFINED);
            }
        });
    }
    unset::seed(program, calls, &mut graph);
    graph.spread(&is_kept);
    for it in graph.uses.iter().filter(|it| is_kept[it.function]) {
        let function = &program.functions[it.function];
        let reaches_host = function.is_entry && !function.is_spare && program.tick != Some(it.function);
        if it.usage != Usage::Returned || reaches_host {
            warnings::warn(
                it,
                graph.taints(&it.subject),
                graph.taints(&it.other),
                is_strict,
                files,
                problems,
            );
        }
    }
}

/// Whether it reads an element that its array is proved not to have.
fn is_outside(expr: &Expr) -> bool {
    let (Op::Load { inside: false }, [array, index]) = (&expr.op, &expr.args[..]) else { return false };
    index.facts.has_range() && (index.facts.high < 0.0 || index.facts.low >= array.facts.high)
}
