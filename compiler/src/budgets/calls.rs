//! What calls take of the memory budget: the longest path through the call graph, weighted by each function's bytes.
//!
//! Callees are visited before their callers, so each chain is final when it is used, and no run without recursion can
//! hold more. If `tick` holds 4 bytes and calls `a` with 3 and `b` with 6, the deepest chain is `tick → b`, with 10.

use std::cmp::Reverse;

use super::bits;
use crate::api::options::Options;
use crate::diagnostic::{Code, Problems};
use crate::program::{CallGraph, Function, FunctionId, IdVec, Program, TOP_LEVEL};

/// The bytes that each active call holds for its return address.
fn address_bytes(max_program_size: u64) -> u64 {
    bits(max_program_size as f64).div_ceil(8)
}

/// What calls take of the memory budget.
pub struct CallCosts {
    /// The bytes that each function holds while it is active.
    pub costs: IdVec<FunctionId, u64>,
    /// The bytes that the globals take.
    pub globals: u64,
    /// The bytes that they leave.
    pub room: u64,
    /// The chain that holds the most, with no function twice, outermost first.
    pub deepest: Vec<FunctionId>,
    pub is_recursive: bool,
}

impl CallCosts {
    pub fn new(program: &Program, graph: &CallGraph, options: &Options) -> Self {
        let cost = |(id, function): (FunctionId, &Function)| match id {
            _ if function.is_lib => 0,
            TOP_LEVEL => function.local_bits.div_ceil(8),
            _ => function.local_bits.div_ceil(8) + address_bytes(options.max_program_size),
        };
        let costs: IdVec<_, _> = program.functions.entries().map(cost).collect();
        // For each function, the bytes of the deepest chain from it, and the next in that chain.
        let mut chains = costs.filled(None::<(u64, Option<FunctionId>)>);
        let is_own = |id: &FunctionId| !program.functions[*id].is_lib;
        for component in &graph.components {
            for &id in &component.members {
                let callees = program.functions[id]
                    .callees
                    .iter()
                    .filter_map(|&(callee, _)| Some((chains[callee]?.0, callee)));
                let next = callees.filter(|next| next.0 > 0).max_by_key(|next| next.0);
                chains[id] = Some((costs[id] + next.map_or(0, |next| next.0), next.map(|next| next.1)));
            }
            // A lib's cycle is free to go round, so each of its functions reaches all that any does.
            let longest = component.members.iter().filter_map(|&id| Some((chains[id]?.0, id))).max();
            if let Some((bytes, start)) = longest.filter(|_| !component.members.iter().any(is_own)) {
                for &id in &component.members {
                    chains[id] = chains[id].filter(|chain| chain.0 == bytes).or(Some((bytes, Some(start))));
                }
            }
        }
        let first = graph.functions().max_by_key(|&id| (chains[id].map(|chain| chain.0), Reverse(id)));
        let globals =
            program.kept_globals().map(|global| program.global_bits(global)).sum::<u64>().div_ceil(8);
        Self {
            deepest: std::iter::successors(first, |&id| chains[id]?.1).filter(|&id| costs[id] > 0).collect(),
            is_recursive: graph
                .components
                .iter()
                .any(|component| component.is_cycle && component.members.iter().any(is_own)),
            room: options.memory_size.saturating_sub(globals),
            costs,
            globals,
        }
    }

    pub fn deepest_bytes(&self) -> u64 {
        self.deepest.iter().map(|&id| self.costs[id]).sum()
    }

    pub(super) fn deepest_names(&self, program: &Program) -> String {
        let names: Vec<_> = self.deepest.iter().map(|&id| &*program.functions[id].name).collect();
        match &names[..] {
            [first @ .., last] if names.len() > 8 => format!("{} → … → {last}", first[..6].join(" → ")),
            _ => names.join(" → "),
        }
    }

    /// The memory that an extended program is known to need.
    pub fn extended_memory(&self) -> u64 {
        self.globals + if self.is_recursive { 0 } else { self.deepest_bytes() }
    }

    /// Warns of a chain of calls that would fault.
    pub fn warn_of_depth(&self, program: &Program, problems: &mut Problems) {
        let mut held = 0;
        let mut chain = self.deepest.iter().enumerate().skip_while(|&(_, &id)| {
            held += self.costs[id];
            held <= self.room
        });
        let Some((depth, &id)) = chain.next() else { return };
        let caller = depth.checked_sub(1).map(|above| &program.functions[self.deepest[above]]);
        let call = caller.and_then(|caller| caller.callees.iter().find(|call| call.0 == id));
        let (names, bytes, room) = (self.deepest_names(program), self.deepest_bytes(), self.room);
        let unit = if bytes == 1 { "byte" } else { "bytes" };
        let message =
            format!("calling {names} needs {bytes} {unit} of memory, and the variables leave {room}");
        problems
            .warning(Code::CallDepth, call.map_or(program.functions[id].span, |call| call.1), message)
            .hint("that is the fault `call-stack` when it runs: use fewer or narrower variables, or call less deeply");
    }
}
