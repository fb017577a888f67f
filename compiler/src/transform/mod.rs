//! The passes that change the checked program in place, between checking and lowering. Each file says why its own is
//! sound, with an example.

pub mod narrowing;
mod tables;
mod unused_globals;
pub mod wide_arguments;

use foldhash::HashMap;

use crate::program::{CallGraph, Cell, Program};

/// Leaves in memory only what the cart's functions need there. Gives those functions, and how often they name each global.
pub fn drop_unreached(program: &mut Program, keeps_spare: bool) -> (CallGraph, HashMap<Cell, usize>) {
    tables::move_to_rom(program);
    let graph = CallGraph::new(program, keeps_spare);
    let uses = unused_globals::drop_unused_globals(program, &graph);
    (graph, uses)
}
