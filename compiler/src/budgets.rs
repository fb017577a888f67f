//! Holds a program to its memory and its size.

use std::cmp::Reverse;

use crate::diagnostic::{Code, Problems, YukiPass};
use crate::graph::CallGraph;
use crate::options::Options;
use crate::program::{Function, FunctionId, Program, TOP_LEVEL};
use crate::source::Span;
use crate::strict::size::{Count, address_bytes};

/// What calls take of the memory budget.
pub struct Calls {
    /// The bytes that each function holds while it is active.
    pub costs: Vec<u64>,
    /// The bytes that the globals take.
    pub globals: u64,
    /// The bytes that they leave.
    pub room: u64,
    /// The chain that holds the most, with no function twice, outermost first.
    pub deepest: Vec<FunctionId>,
    pub is_recursive: bool,
}

impl Calls {
    pub fn new(program: &Program, graph: &CallGraph, options: &Options) -> Self {
        let cost = |(id, function): (usize, &Function)| match id {
            _ if function.is_lib => 0,
            TOP_LEVEL => function.local_bits.div_ceil(8),
            _ => function.local_bits.div_ceil(8) + address_bytes(options.max_program_size),
        };
        let costs: Vec<_> = program.functions.iter().enumerate().map(cost).collect();
        // For each function, the bytes of the deepest chain from it, and the next in that chain.
        let mut chains: Vec<Option<(u64, Option<FunctionId>)>> = vec![None; costs.len()];
        for id in graph.functions() {
            let callees = program.functions[id]
                .callees
                .iter()
                .filter_map(|&(callee, _)| Some((chains[callee]?.0, callee)));
            let next = callees.filter(|next| next.0 > 0).max_by_key(|next| next.0);
            chains[id] = Some((costs[id] + next.map_or(0, |next| next.0), next.map(|next| next.1)));
        }
        let first = graph.functions().max_by_key(|&id| (chains[id].map(|chain| chain.0), Reverse(id)));
        let globals =
            program.kept_globals().map(|global| program.global_bits(global)).sum::<u64>().div_ceil(8);
        let is_own = |id: &FunctionId| !program.functions[*id].is_lib;
        Self {
            deepest: std::iter::successors(first, |&id| chains[id]?.1).filter(|&id| costs[id] > 0).collect(),
            is_recursive: graph.groups.iter().any(|group| group.is_cycle && group.members.iter().any(is_own)),
            room: options.memory_size.saturating_sub(globals),
            costs,
            globals,
        }
    }

    pub fn deepest_bytes(&self) -> u64 {
        self.deepest.iter().map(|&id| self.costs[id]).sum()
    }

    fn deepest_names(&self, program: &Program) -> String {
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

/// Something that takes a share of a budget.
struct Share {
    what: String,
    bits: u64,
    span: Span,
}

fn share(name: &str, bits: u64, span: Span) -> Share {
    Share {
        what: if name.starts_with('(') { "the top level".into() } else { format!("`{name}`") },
        bits,
        span,
    }
}

#[derive(Clone, Copy)]
enum Budget {
    Memory,
    Size,
}

impl Budget {
    /// Refuses a program that is over, at its largest part.
    fn hold(
        self,
        used: u64,
        options: &Options,
        shares: impl Iterator<Item = Share>,
        problems: &mut Problems,
    ) {
        let (code, allowed, yuki, unit) = match self {
            Self::Memory => (Code::Memory, options.memory_size, "Memory allocation", " bytes"),
            Self::Size => (Code::ProgramSize, options.max_program_size, "Program size", ""),
        };
        if used <= allowed {
            return;
        }
        let mut shares: Vec<_> = shares.collect();
        shares.sort_by_key(|share| (Reverse(share.bits), share.span.file, share.span.start));
        let show = |share: &Share| match share.bits {
            bits if bits < 64 && bits % 8 != 0 => format!("{} ({bits} bits)", share.what),
            bits => format!("{} ({}{unit})", share.what, bits.div_ceil(8)),
        };
        let largest = shares.iter().take(4).map(show).collect::<Vec<_>>().join(", ");
        let (message, hint) = match self {
            Self::Memory => {
                (format!("the program needs {used} bytes of memory"), "use narrower types or shorter arrays")
            }
            Self::Size => (format!("the program's size is {used}"), "move repeated code into a function"),
        };
        let message = format!("{message}, and {allowed} is allowed; the most goes to {largest}");
        problems
            .error(code, shares.first().map_or(Span::default(), |share| share.span), message)
            .hint(format!("it is {}{unit} over: {hint}", used - allowed))
            .yuki(YukiPass::Budgets, format!("{yuki} exceeded: {used}/{allowed}"), None);
    }
}

pub fn hold_strict(count: &Count, options: &Options, problems: &mut Problems) {
    let variables = count.variables.iter().map(|(name, bits)| share(&name.text, *bits, name.span));
    Budget::Memory.hold(count.memory_used(), options, variables, problems);
    let functions =
        count.functions.values().map(|(name, size)| share(&name.text, size.saturating_mul(8), name.span));
    let constants = count.constants.values().map(|(name, bits)| share(&name.text, *bits, name.span));
    let top_level = share("(top level)", count.top_level.saturating_mul(8), Span::default());
    Budget::Size.hold(count.program_size(), options, functions.chain(constants).chain([top_level]), problems);
}

pub fn hold_extended_memory(program: &Program, calls: &Calls, options: &Options, problems: &mut Problems) {
    let globals =
        program.kept_globals().map(|global| share(&global.name, program.global_bits(global), global.span));
    let chain = calls.deepest.last().filter(|_| !calls.is_recursive).map(|&last| Share {
        what: format!("the calls and locals of {}", calls.deepest_names(program)),
        bits: calls.deepest_bytes().saturating_mul(8),
        span: program.functions[last].span,
    });
    Budget::Memory.hold(calls.extended_memory(), options, globals.chain(chain), problems);
}

/// `parts` are the names, bits and places of the functions and consts.
pub fn hold_extended_size<'a>(
    used: u64,
    parts: impl Iterator<Item = (&'a str, u64, Span)>,
    options: &Options,
    problems: &mut Problems,
) {
    Budget::Size.hold(used, options, parts.map(|(name, bits, span)| share(name, bits, span)), problems);
}
