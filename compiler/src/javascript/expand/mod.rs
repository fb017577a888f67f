//! Expansion: writes each instance that can run in the extended dialect, for the checker to take from there.
//!
//! The kinds say what each operation can meet, and the [`Layout`] where each thing is kept. Where the kinds leave one
//! case, its code stands in line: `p.x` on a static object is a variable, and `a + b` on numbers is an addition. Where
//! they leave several, a small function tells them apart by ID or by tag. So a call through a value is a switch over the
//! functions that can be there, and a cart still has no indirect calls.

mod arrays;
mod calls;
pub mod code;
mod composing;
pub mod describe;
mod dispatch;
mod expressions;
mod externals;
mod fields;
mod folding;
mod freezing;
mod global_arrays;
mod keys;
mod roots;
mod statements;
pub mod statics;
pub mod values;
mod variables;

use std::collections::VecDeque;
use std::mem::take;

use foldhash::{HashMap, HashSet};

use super::kinds::{Analysis, AtomId, Findings, InstanceId, Kinds, TOP};
use super::layout::Layout;
use super::tree::{Expr, Script, VarId};
use crate::diagnostic::{self, Problem, Problems};
use crate::program::Draft;
use crate::source::Span;
use code::{Code, Line, Name, Routine, call, fixed, variable};
pub use roots::{HeapUse, Reach};
use statics::{Statics, Tables};
use values::{Repr, Value};

/// A whole program in the extended dialect, but for the size of its heap.
pub struct Expanded {
    /// The top level, and then the functions.
    pub routines: Vec<Routine>,
    /// Each name that a host can call, with its routine's.
    pub entries: Vec<(Box<str>, Name)>,
    pub tables: Tables,
    pub heap: HeapUse,
    /// The stores that have to be proved to lie inside these static arrays.
    pub unproved: Vec<(Span, AtomId)>,
    /// Stands for what the IDs and the heap's blocks mean, if memory can hold any.
    pub fingerprint: Option<u32>,
    pub draft: Draft,
}

/// What is known of the routine that is being written.
struct Frame {
    instance: InstanceId,
    is_own: bool,
    /// Where errors go: in a built-in, the call that led to it.
    span: Span,
    temporaries: Vec<Line>,
    /// The variables that stand for a path to a typed array or record.
    aliases: HashMap<VarId, Value>,
    /// The hidden variables that have been declared.
    declared: HashSet<VarId>,
    /// Whether a value is on its way to a global, whose bits depend on what is known of its range.
    keeps_ranges: bool,
    /// Whether a raw value has to be a typed array or record, and not a handle.
    wants_view: bool,
    calls_host: bool,
}

impl Frame {
    fn new(instance: InstanceId, is_own: bool, span: Span) -> Self {
        Self {
            instance,
            is_own,
            span,
            temporaries: Vec::new(),
            aliases: HashMap::default(),
            declared: HashSet::default(),
            keeps_ranges: false,
            wants_view: false,
            calls_host: false,
        }
    }
}

struct Expander<'a> {
    script: &'a Script,
    analysis: &'a Analysis<'a>,
    layout: &'a Layout<'a>,
    problems: &'a mut Problems,
    frame: Frame,
    statics: Statics,
    routines: Vec<Routine>,
    waiting: VecDeque<InstanceId>,
    named: HashMap<InstanceId, Name>,
    helpers: HashMap<dispatch::HelperKey, Name>,
    /// The declarations of the globals and the constant tables, and their names.
    declarations: Vec<Line>,
    globals: HashSet<Name>,
    /// The globals that the collector starts from.
    global_roots: Vec<(Name, Repr)>,
    /// The globals that hold IDs, by the names that a host knows, with their kinds.
    encoded_globals: Vec<(String, Kinds)>,
    unproved: Vec<(Span, AtomId)>,
    /// What a program calls each static object, such as `player.position`.
    paths: HashMap<AtomId, String>,
    /// The length of the longest constant string.
    longest_text: usize,
    /// How many names have been made.
    names: usize,
}

pub fn expand(
    analysis: &Analysis,
    layout: &Layout,
    runtime: &Reach,
    is_debug: bool,
    problems: &mut Problems,
) -> Expanded {
    let mut expander = Expander {
        script: analysis.script,
        analysis,
        layout,
        problems,
        frame: Frame::new(TOP, true, Span::default()),
        statics: Statics::default(),
        routines: Vec::new(),
        waiting: VecDeque::new(),
        named: HashMap::default(),
        helpers: HashMap::default(),
        declarations: Vec::new(),
        globals: HashSet::default(),
        global_roots: Vec::new(),
        encoded_globals: Vec::new(),
        unproved: Vec::new(),
        paths: HashMap::default(),
        longest_text: analysis.script.keys.iter().map(|key| key.units.len()).max().unwrap_or(0),
        names: 0,
    };
    expander.name_statics();
    let mut top_level = expander.routine(TOP);
    let entries = expander.entries();
    while let Some(instance) = expander.waiting.pop_front() {
        let routine = expander.routine(instance);
        expander.routines.push(routine);
    }
    let (mut routines, declarations) = (take(&mut expander.routines), take(&mut expander.declarations));
    let (global_roots, encoded_globals) =
        (take(&mut expander.global_roots), take(&mut expander.encoded_globals));
    let (unproved, statics) = (take(&mut expander.unproved), &expander.statics);
    top_level.body.splice(0..0, declarations);
    routines.insert(0, top_level);
    folding::fold(&mut routines);
    let mark = |(name, repr): &(Name, Repr)| {
        Line::Do(call(if *repr == Repr::Id { "$mark" } else { "$markMixed" }, [variable(name)]))
    };
    routines.push(Routine {
        name: "$markGlobals".into(),
        body: global_roots.iter().map(mark).collect(),
        ..Routine::default()
    });
    // A host that can call back in may find a frame that is still in use.
    let outermost: Vec<_> =
        entries.iter().map(|entry| entry.1.clone()).filter(|_| !analysis.is_reentrant).collect();
    let heap = roots::protect(&mut routines, &outermost, runtime);
    let tables = statics.finish(analysis.script, &mut routines);
    let has_ids = heap.spaces.any() || !encoded_globals.is_empty();
    let fingerprint = has_ids.then(|| statics.fingerprint(analysis, &tables, encoded_globals));
    let draft = describe::describe(&mut expander, &tables, &global_roots, is_debug);
    Expanded { routines, entries, tables, heap, unproved, fingerprint, draft }
}

impl<'a> Expander<'a> {
    fn findings(&self) -> &'a Findings {
        &self.analysis.instances[self.frame.instance].findings
    }

    fn kinds(&self, expr: &Expr) -> &'a Kinds {
        &self.findings().kinds[expr.id as usize]
    }

    fn error(&mut self, code: diagnostic::Code, message: impl Into<String>) -> &mut Problem {
        self.problems.error(code, self.frame.span, message)
    }

    /// A name that no other has. The checker shows only what comes before the `#`.
    fn fresh(&mut self, shown: &str) -> Name {
        self.names += 1;
        format!("{shown}#{}", self.names).into()
    }

    /// The type that declares a parameter or a local. One with none holds any number.
    fn type_of(repr: Repr) -> Option<Code> {
        match repr {
            Repr::Id => Some(fixed("$Id")),
            Repr::Raw => Some(fixed("Handle")),
            Repr::Plain | Repr::Bit | Repr::Mixed => None,
        }
    }

    /// A local that has no first value, and that the budget does not count.
    fn temporary(&mut self, repr: Repr) -> Name {
        let name = self.fresh("");
        self.declare_temporary(&name, repr);
        name
    }

    fn declare_temporary(&mut self, name: &Name, repr: Repr) {
        self.frame.temporaries.push(Line::Declare(
            name.clone(),
            false,
            call("$temporary", Vec::from_iter(Self::type_of(repr))),
        ));
    }

    /// Writes a routine that is no instance's.
    fn helper_routine(&mut self, name: &Name, is_own: bool, write: impl FnOnce(&mut Self, &mut Routine)) {
        let span = self.frame.span;
        let inner = Frame::new(self.frame.instance, false, span);
        let outer = std::mem::replace(&mut self.frame, inner);
        let mut routine = Routine { name: name.clone(), span, is_own, ..Routine::default() };
        write(self, &mut routine);
        routine.calls_host = self.frame.calls_host;
        routine.body.splice(0..0, std::mem::replace(&mut self.frame, outer).temporaries);
        self.routines.push(routine);
    }
}
