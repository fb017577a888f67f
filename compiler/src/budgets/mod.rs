//! Holds a program to its memory and its size.
//!
//! An extended program needs its globals and, unless it has recursion, its [deepest chain of calls](Calls). A program
//! that is over gets one error, which lists its largest parts. A strict program brings
//! [figures of its own](crate::strict::Count).
//!
//! For example, `let x = Uint9, a = Uint4(10)` takes 49 bits, or 7 bytes. If the deepest chain holds 5, the program needs 12.

mod calls;

use std::cmp::Reverse;

use crate::api::options::Options;
use crate::diagnostic::{Code, Problem, Problems};
use crate::program::Program;
use crate::sorting::Sorting;
use crate::source::Span;
pub use calls::CallCosts;

/// The bits that a budget counts for a number. The logarithms are doubles, so 2^29 - 1 takes 30.
pub fn bits(value: f64) -> u64 {
    if value == 0.0 { 1 } else { (libm::log(value + 1.0) / libm::log(2.0)).ceil() as u64 }
}

/// Something that takes a share of a budget.
pub struct Share {
    what: String,
    bits: u64,
    span: Span,
}

pub fn share(name: &str, bits: u64, span: Span) -> Share {
    Share {
        what: if name.starts_with('(') { "the top level".into() } else { format!("`{name}`") },
        bits,
        span,
    }
}

#[derive(Clone, Copy)]
pub enum Budget {
    Memory,
    Size,
}

/// The error for a budget that is exceeded, with its figures.
pub struct Excess<'p> {
    pub problem: &'p mut Problem,
    pub budget: Budget,
    pub used: u64,
    pub allowed: u64,
}

impl Budget {
    /// Refuses a program that is over, at its largest part.
    pub fn hold<'p>(
        self,
        used: u64,
        options: &Options,
        shares: &mut dyn Iterator<Item = Share>,
        problems: &'p mut Problems,
    ) -> Option<Excess<'p>> {
        let (code, allowed, unit) = match self {
            Self::Memory => (Code::Memory, options.memory_size, " bytes"),
            Self::Size => (Code::ProgramSize, options.max_program_size, ""),
        };
        if used <= allowed {
            return None;
        }
        let mut shares: Vec<_> = shares.collect();
        shares.order_by(|share| (Reverse(share.bits), share.span.file, share.span.start));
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
        let problem = problems
            .error(code, shares.first().map_or(Span::default(), |share| share.span), message)
            .hint(format!("it is {}{unit} over: {hint}", used - allowed));
        Some(Excess { problem, budget: self, used, allowed })
    }
}

pub fn hold_extended_memory<'p>(
    program: &Program,
    calls: &CallCosts,
    options: &Options,
    problems: &'p mut Problems,
) -> Option<Excess<'p>> {
    // The names that start with `$` are the compiler's own.
    let (hidden, named): (Vec<_>, Vec<_>) = program.kept_globals().partition(|it| it.name.starts_with('$'));
    let (what, span) = match &program.heap {
        Some((span, _)) => ("the smallest heap, and values with no global's name", *span),
        None => ("values with no global's name", Span::default()),
    };
    let bits = hidden.iter().map(|global| program.global_bits(global)).sum();
    let hidden = (bits > 0).then(|| Share { what: what.into(), bits, span });
    let globals = named
        .iter()
        .map(|global| share(&global.name, program.global_bits(global), global.span))
        .chain(hidden);
    let chain = calls.deepest.last().filter(|_| !calls.is_recursive).map(|&last| Share {
        what: format!("the calls and locals of {}", calls.deepest_names(program)),
        bits: calls.deepest_bytes().saturating_mul(8),
        span: program.functions[last].span,
    });
    Budget::Memory.hold(calls.extended_memory(), options, &mut globals.chain(chain), problems)
}
