//! `'use koyuki'`: ordinary JavaScript, brought down to the extended dialect.
//!
//! ```text
//! syntax → names → kinds → layout → expand → the checker, as for any program
//! ```
//!
//! What the extended dialect lacks is written in Koyuki's own languages and linked only where it is used: the heap,
//! strings and hash tables in `runtime/`, and JavaScript's built-ins in `builtins/`. So carts need nothing new.

mod expand;
mod heap;
mod kinds;
mod layout;
mod members;
mod names;
mod tree;
mod write;

use std::rc::Rc;

use foldhash::HashSet;
use koyuki_core::ir::Type;

use crate::api::description::BASE;
use crate::api::limits::INFERENCE;
use crate::api::options::Options;
use crate::api::report::HeapReport;
use crate::budgets::CallCosts;
use crate::check::{self, Expansion, Rules};
use crate::diagnostic::{Code, Problems};
use crate::language::types::type_for;
use crate::modules::Modules;
use crate::program::Program;
use crate::sorting::Sorting;
use crate::source::{SourceFile, Span};
use crate::syntax::{self, Child, ExprKind, File, StmtKind};
use crate::transform::{drop_unreached, narrowing};
use expand::statics::CHARACTERS;
use expand::{Expanded, Reach};
use heap::Heap;
use kinds::Analysis;
use layout::Layout;
use tree::Script;

/// How often a program is laid out again before every array that is stored to at an unknown index goes to the heap.
const PROOF_ROUNDS: usize = 1;
/// How often a heap is sized before the program is taken to be over its budget.
const SIZING_ROUNDS: u64 = 3;

/// Each file with the name that messages give it.
macro_rules! sources {
    ($folder:literal, $ending:literal, $($name:literal)*) => {
        &[$((concat!("<", $folder, "/", $name, ">"), include_str!(concat!(env!("OUT_DIR"), "/", $folder, "/", $name, $ending))),)*]
    };
}

const RUNTIME: &[(&str, &str)] =
    sources!("runtime", ".yuki.js", "heap" "values" "strings" "spilling" "tables" "numbers" "math");
const BUILTINS: &[(&str, &str)] = sources!(
    "builtins", ".js",
    "natives" "operators" "object" "function" "array" "typed-arrays" "string" "number" "math" "collections" "json" "errors"
);

/// Which of the runtime's functions call which.
fn runtime_calls(runtime: &[Rc<File>]) -> Reach {
    fn visit(child: Child, note: &mut dyn FnMut(&str)) {
        match child {
            Child::Stmt(stmt) => stmt.each_child(&mut |inner| visit(inner, note)),
            Child::Expr(expr) => {
                if let ExprKind::Call(callee, _) = &expr.kind {
                    callee.name().into_iter().for_each(&mut *note);
                }
                expr.each_child(&mut |inner| visit(Child::Expr(inner), note));
            }
        }
    }
    let mut reach = Reach::default();
    for stmt in runtime.iter().flat_map(|file| &file.body) {
        if let StmtKind::Function(name, function) = &stmt.kind {
            let caller = (*name.text).into();
            function.body.iter().for_each(|stmt| {
                visit(Child::Stmt(stmt), &mut |callee| reach.add_call(&caller, callee.into()))
            });
        }
    }
    reach
}

/// Checks a program. With `is_stressed`, it collects at every allocation. None after an error.
pub fn check(
    modules: &Modules,
    options: &Options,
    is_stressed: bool,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Option<Program> {
    let builtins = BUILTINS
        .iter()
        .map(|(name, text)| syntax::parse_builtins(name, text, files, problems))
        .collect::<Option<Vec<_>>>()?;
    let runtime = RUNTIME
        .iter()
        .map(|(name, text)| syntax::parse_lib(name, text, files, problems))
        .collect::<Option<Vec<_>>>()?;
    let script = names::resolve(modules, &builtins, options, problems);
    let analysis =
        Some(&script).filter(|_| !problems.has_errors()).and_then(|script| infer(script, problems));
    // One name that is reached ends the analysis there, so then any may be reached.
    let are_errors = analysis.as_ref().is_none_or(|analysis| analysis.meets_undeclared);
    for problem in script.undeclared.list.iter().cloned() {
        problems.add(if are_errors { problem } else { problem.into_warning() });
    }
    let analysis = analysis.filter(|_| !problems.has_errors())?;
    let (calls, mut growing) = (runtime_calls(&runtime), HashSet::default());
    for round in 0.. {
        let expanded =
            expand::expand(&analysis, &Layout::new(&analysis, &growing), &calls, options.debug, problems);
        if problems.has_errors() {
            break;
        }
        let mut linker = Linker {
            modules,
            options,
            expansion: expansion(&expanded, &runtime),
            expanded: &expanded,
            guesses: Vec::new(),
            is_stressed,
        };
        let least = Heap::least(&expanded.heap, &expanded.tables, options.memory_size);
        let (program, unproved) = linker.check(least, files, problems)?;
        if !expanded.unproved.iter().any(|store| unproved.contains(&store.0)) {
            return linker.with_heap(program, least, files, problems);
        }
        // Less is known of what an array on the heap holds, so one that moves there can take others along.
        let fails = |store: &&(Span, _)| round >= PROOF_ROUNDS || unproved.contains(&store.0);
        growing.extend(expanded.unproved.iter().filter(fails).map(|store| store.1));
    }
    None
}

fn infer<'s>(script: &'s Script, problems: &mut Problems) -> Option<Analysis<'s>> {
    let too_much = |span| {
        problems
            .error(Code::Limit, span, format!("working out what each value can be takes more than {INFERENCE} steps"))
            .hint("many kinds of object meet in one variable or array here: let similar objects come from one class or function");
    };
    kinds::infer(script).map_err(too_much).ok()
}

fn expansion(expanded: &Expanded, runtime: &[Rc<File>]) -> Expansion {
    let [own_functions, lib_functions] = [true, false].map(|is_own| {
        expanded.routines[1..]
            .iter()
            .filter(|routine| routine.is_own == is_own)
            .map(write::function)
            .collect()
    });
    Expansion {
        runtime: runtime.into(),
        own_functions,
        lib_functions,
        top_level: write::lines(&expanded.routines[0].body, Span::default()),
        entries: expanded.entries.iter().map(|(name, routine)| (name.clone(), (**routine).into())).collect(),
        fingerprint: expanded.fingerprint,
        draft: expanded.draft.clone(),
        ..Expansion::default()
    }
}

/// Checks an expanded program with the runtime, and gives it a heap.
struct Linker<'a> {
    modules: &'a Modules,
    options: &'a Options,
    expanded: &'a Expanded,
    expansion: Expansion,
    guesses: narrowing::Guesses,
    is_stressed: bool,
}

impl Linker<'_> {
    /// The heap gets what the rest leaves. So a program that has one is first checked with the least, to measure the rest.
    fn with_heap(
        mut self,
        mut program: Program,
        least: Heap,
        files: &mut Vec<SourceFile>,
        problems: &mut Problems,
    ) -> Option<Program> {
        let (needs, budget) = (&self.expanded.heap, self.options.memory_size);
        if !needs.spaces.any() {
            return Some(program);
        }
        if !self.options.allows_heap() {
            heap::refuse(needs, files, problems);
            return None;
        }
        let mut heap = least;
        // The runtime's own variables and a program's ranges depend a little on the heap's size, so it may overshoot.
        for round in 0..SIZING_ROUNDS {
            let (graph, _) = drop_unreached(&mut program, true);
            let calls = CallCosts::new(&program, &graph, self.options);
            let used = calls.globals + calls.deepest_bytes();
            if round > 0 && used <= budget {
                break;
            }
            // A byte is left for the rounding of the heap's bits.
            let free = budget.saturating_add(heap.bytes()).saturating_sub(used + 1 + 8 * round);
            heap = least.grown(needs, if calls.is_recursive { free - free / heap::SHARE } else { free });
            program = self.check(heap, files, problems)?.0;
        }
        let mut places = needs.places.clone();
        places.order_by(|span| (span.file, span.start));
        let mut lines: Vec<_> =
            places.iter().map(|&span| files[usize::from(span.file)].locate(span)).collect();
        lines.dedup_by_key(|place| (place.file, place.line));
        program.heap = Some((
            places.first().copied().unwrap_or_default(),
            HeapReport {
                bytes: heap.bytes(),
                object_bytes: heap.slots * 8,
                string_bytes: heap.text,
                blocks: heap.handles,
                lines,
            },
        ));
        Some(program)
    }

    /// Also gives the stores that may lie outside their arrays.
    fn check(
        &mut self,
        heap: Heap,
        files: &mut Vec<SourceFile>,
        problems: &mut Problems,
    ) -> Option<(Program, HashSet<Span>)> {
        let tables = &self.expanded.tables;
        let table = |name, values: &[u32]| {
            let values: Rc<[f64]> = values.iter().map(|&value| value.into()).collect();
            (name, type_for(&values), values)
        };
        self.expansion.types = vec![("$Id", heap.id), ("$Address", heap.address), ("$Tag", heap.tag)];
        self.expansion.tables = vec![
            ("$pool", Type::int(8, false), tables.pool.iter().map(|&byte| byte.into()).collect()),
            table("$starts", &tables.starts),
            table("$sizes", &tables.sizes),
            table("$staticTags", &tables.static_tags),
        ];
        self.expansion.constants = vec![
            ("$base", BASE),
            ("$firstChar", tables.first_char.into()),
            ("$firstHandle", (tables.first_char + CHARACTERS).into()),
            ("$handleCount", heap.handles as f64),
            ("$slotCount", heap.slots as f64),
            ("$spillCount", if heap.spills { heap.handles as f64 } else { 0.0 }),
            ("$frozenCount", if heap.freezes { heap.handles as f64 } else { 0.0 }),
            ("$textSize", heap.text as f64),
            ("$stress", u8::from(self.is_stressed).into()),
        ];
        let mut program =
            check::check(self.modules, Some(&self.expansion), Rules::Current, self.options, files, problems);
        if problems.has_errors() {
            return None;
        }
        program.pooled_bytes = tables.own_bytes;
        let unproved = narrowing::narrow(&mut program, &mut self.guesses);
        Some((program, unproved))
    }
}
