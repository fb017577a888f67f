//! Dead global elimination.
//!
//! Only an optional global can go: one of an imported file or the runtime, or a const record that may be there just
//! to lend its shape, as `const point = { x: Int9 }` does. It goes if no function in the cart names it. A constant
//! first value does not count, and goes with it. Any other global stays, since a host may read it by name.

use foldhash::HashMap;

use crate::program::{CallGraph, Cell, Expr, Op, Program, Stmt};

/// Drops the optional globals that no code needs, and counts how often the code names each of the others.
pub fn drop_unused_globals(program: &mut Program, graph: &CallGraph) -> HashMap<Cell, usize> {
    let mut uses = HashMap::default();
    let mut count = |expr: &mut Expr| match expr.op {
        Op::Get(var) | Op::Set(var) => *uses.entry(Cell::Var(var)).or_default() += 1,
        Op::Array(array) => *uses.entry(Cell::Array(array)).or_default() += 1,
        _ => {}
    };
    for id in graph.functions() {
        Stmt::walk_code(&mut program.functions[id].body, &mut count);
    }
    for global in &mut program.globals {
        global.kept = !global.optional || global.cells.iter().any(|(_, cell)| uses.contains_key(cell));
    }
    uses
}
