//! Root insertion: keeps each value that a routine still needs where the collector can see it.
//!
//! The collector starts from the globals and from a shadow stack. A routine that can come to a collection gets a frame
//! there, with a slot for each local that may hold something on the heap, written at each assignment. An operand gets a
//! slot too while a later operand, or the call that takes it, can collect. So the caller keeps a call's arguments alive.
//! The slots that only one of a routine's outermost statements needs are shared among them, and cleared after each.
//!
//! A block keeps its ID when it moves, so nothing is ever read back from a slot. In `f(g(), h())` the result of `g`
//! becomes `$keep(0, g())`. A routine that cannot collect is left as it is, and so is a program with no heap.

use foldhash::{HashMap, HashSet};

use super::code::*;
use super::values::Repr;
use crate::source::Span;

/// What a function can come to do to the heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Allocates {
    pub slots: bool,
    pub text: bool,
}

impl Allocates {
    pub fn any(self) -> bool {
        self.slots || self.text
    }

    fn or(self, other: Self) -> Self {
        Self { slots: self.slots || other.slots, text: self.text || other.text }
    }
}

/// Which functions call which, and so which allocate.
#[derive(Clone, Default)]
pub struct Reach {
    callers: HashMap<Name, Vec<Name>>,
}

impl Reach {
    pub fn add_call(&mut self, caller: &Name, callee: Name) {
        self.callers.entry(callee).or_default().push(caller.clone());
    }

    fn allocators(&self) -> HashMap<Name, Allocates> {
        let mut all = HashMap::<Name, Allocates>::default();
        let (slots, text) = (Allocates { slots: true, text: false }, Allocates { slots: false, text: true });
        let mut open: Vec<(Name, _)> = vec![("$allocate".into(), slots), ("$newInText".into(), text)];
        // What makes a block longer needs no more of either space than its block did, but it may collect.
        open.push(("$collect".into(), Allocates::default()));
        while let Some((name, more)) = open.pop() {
            let known = all.get(&name).copied();
            if known.is_none_or(|known| known.or(more) != known) {
                all.insert(name.clone(), known.unwrap_or_default().or(more));
                open.extend(
                    self.callers.get(&name).into_iter().flatten().map(|caller| (caller.clone(), more)),
                );
            }
        }
        all
    }
}

/// What a program needs of the heap.
#[derive(Debug, Default)]
pub struct HeapUse {
    pub spaces: Allocates,
    /// The slots of all frames together.
    pub roots: u64,
    /// Whether a routine can have several frames at once, as `join` has for an array of arrays.
    pub is_recursive: bool,
    /// Whether a block can be frozen.
    pub freezes: bool,
    /// The places in the program's own code that allocate.
    pub places: Vec<Span>,
}

/// The locals that a routine can assign to.
fn locals(routine: &mut Routine) -> HashSet<Name> {
    let mut names: HashSet<_> = routine.params.iter().map(|param| param.0.clone()).collect();
    Line::walk(&mut routine.body, &mut |line| {
        if let Line::Declare(name, _, Code { kind: Kind::Call(kind), .. }) = line
            && matches!(&**kind, "$local" | "$temporary")
        {
            names.insert(name.clone());
        }
    });
    names
}

/// The first routine is the top level. The `outermost` ones start with an empty stack when a host calls them.
pub fn protect(routines: &mut [Routine], outermost: &[Name], runtime: &Reach) -> HeapUse {
    let mut reach = runtime.clone();
    for routine in &mut *routines {
        let caller = routine.name.clone();
        routine.each_callee(&mut |callee, _| reach.add_call(&caller, callee.clone()));
    }
    let mut collectors = reach.allocators();
    let spaces = routines
        .iter()
        .filter_map(|routine| collectors.get(&routine.name))
        .fold(Allocates::default(), |all, it| all.or(*it));
    let mut heap =
        HeapUse { spaces, freezes: reach.callers.contains_key("$setFrozen"), ..HeapUse::default() };
    if !spaces.any() {
        return heap;
    }
    // A host may call back into the program, and so collect.
    if routines.iter().any(|routine| routine.calls_host) {
        routines
            .iter()
            .filter(|routine| routine.calls_host)
            .for_each(|routine| reach.add_call(&routine.name, "$collect".into()));
        collectors = reach.allocators();
    }
    let cycles = call_groups(routines).into_iter().filter(|group| group.is_cycle);
    heap.is_recursive =
        cycles.flat_map(|group| group.members).any(|member| collectors.contains_key(&routines[member].name));
    let own: HashSet<_> =
        routines.iter().filter(|routine| routine.is_own).map(|routine| routine.name.clone()).collect();
    for routine in routines.iter_mut().filter(|routine| collectors.contains_key(&routine.name)) {
        if routine.is_own {
            routine.each_callee(&mut |callee, span| {
                let allocates = !own.contains(callee) && collectors.contains_key(callee);
                heap.places.extend(span.filter(|_| allocates));
            });
        }
        let calls_host = routine.calls_host;
        let mut frame = Frame {
            collectors: &collectors,
            calls_host,
            locals: locals(routine),
            slots: HashMap::default(),
            size: 0,
        };
        frame.protect(routine);
        heap.roots += u64::from(frame.size);
        if outermost.contains(&routine.name) && !reach.callers.contains_key(&routine.name) {
            routine.body.insert(0, Line::Do(call("$resetRoots", [])));
        }
    }
    heap
}

/// A local that may hold something on the heap.
type Root = (Name, Repr);

struct Frame<'a> {
    collectors: &'a HashMap<Name, Allocates>,
    /// Whether any call may be one that lets a host in.
    calls_host: bool,
    locals: HashSet<Name>,
    slots: HashMap<Name, (u32, Repr)>,
    size: u32,
}

/// What evaluating some code can do.
#[derive(Clone, Copy, Default)]
struct Effects {
    collects: bool,
    assigns: bool,
}

fn keep(code: &mut Code, slot: u32, repr: Repr) {
    let value = std::mem::replace(code, undefined());
    *code = Code {
        span: value.span,
        ..call(if repr == Repr::Id { "$keep" } else { "$keepMixed" }, [number(slot), value])
    };
}

impl Frame<'_> {
    fn protect(&mut self, routine: &mut Routine) {
        let (lasting, brief) = self.roots_by_statement(routine);
        self.assign_slots(lasting, 0);
        let first = self.slots.len() as u32;
        self.size = first;
        let mut uses = Vec::new();
        for (line, roots) in routine.body.iter_mut().zip(brief) {
            let size = std::mem::replace(&mut self.size, first + roots.len() as u32);
            self.assign_slots(roots, first);
            let (free, mut collects) = (self.size, false);
            Line::each_code(std::slice::from_mut(line), &mut |code| {
                collects |= self.visit(code, free).collects
            });
            uses.push((self.size, collects));
            self.size = self.size.max(size);
        }
        // A built-in's frame is soon gone, but the author's may last, and would keep garbage alive.
        let last = uses.iter().rposition(|&(_, collects)| collects && routine.is_own).unwrap_or(0);
        let lines = std::mem::take(&mut routine.body).into_iter().zip(uses).enumerate();
        for (index, (line, (end, _))) in lines {
            routine.body.push(line);
            routine.body.extend(
                (end > first && index < last)
                    .then(|| Line::Do(call("$release", [number(first), number(end)]))),
            );
        }
        if self.size == 0 {
            return;
        }
        let (leave, result) = (
            call("$leave", [number(self.size)]),
            variable(&format!("{}#result", crate::check::BOXED).into()),
        );
        Line::walk(&mut routine.body, &mut |line| {
            let Line::Return(value) = line else { return };
            let (span, code) = (value.span, std::mem::replace(value, undefined()));
            *value = Code { span, ..sequence([result.clone().assign(code), leave.clone()], result.clone()) };
        });
        let Kind::Variable(name) = result.kind else { return };
        let ty = Vec::from_iter(routine.returns_handle.then(|| fixed("Handle")));
        routine.body.splice(
            0..0,
            [
                Line::Declare(name, false, call("$temporary", ty)),
                Line::Do(call("$enter", [number(self.size)])),
            ],
        );
        routine.body.push(Line::Do(leave));
    }

    /// The locals that may hold a block: those that several of the routine's outermost statements name, and for each
    /// statement those that only it names.
    fn roots_by_statement(&self, routine: &mut Routine) -> (Vec<Root>, Vec<Vec<Root>>) {
        // None stands for several.
        let mut users: HashMap<_, _> = routine.params.iter().map(|param| (param.0.clone(), None)).collect();
        let (mut roots, mut seen) = (Vec::new(), HashSet::default());
        for (index, line) in routine.body.iter_mut().enumerate() {
            // A debugger shows such a variable for as long as the call lasts.
            if let Line::Declare(name, ..) = line
                && !name.starts_with('#')
            {
                users.insert(name.clone(), None);
            }
            Line::each_code(std::slice::from_mut(line), &mut |code| {
                code.walk(&mut |part| match (&part.kind, &part.args[..]) {
                    (Kind::Variable(name) | Kind::Fixed(name), _) => {
                        users.entry(name.clone()).or_insert(Some(index)).take_if(|user| *user != index);
                    }
                    (
                        Kind::Assign,
                        [Code { kind: Kind::Variable(name), .. }, Code { root: Some(repr), .. }],
                    ) if self.locals.contains(name) && seen.insert(name.clone()) => {
                        roots.push((name.clone(), *repr))
                    }
                    _ => {}
                })
            });
        }
        let (mut lasting, mut brief) = (Vec::new(), vec![Vec::new(); routine.body.len()]);
        for root in roots {
            users[&root.0].map_or(&mut lasting, |index| &mut brief[index]).push(root);
        }
        (lasting, brief)
    }

    fn assign_slots(&mut self, roots: Vec<Root>, first: u32) {
        self.slots.extend(roots.into_iter().zip(first..).map(|((name, repr), slot)| (name, (slot, repr))));
    }

    /// Protects the parts of some code, with the slots from `free` on.
    fn visit(&mut self, code: &mut Code, free: u32) -> Effects {
        let collects = matches!(&code.kind, Kind::Call(callee) if self.calls_host || self.collectors.contains_key(callee));
        // These use each operand before the next one is evaluated.
        let is_stepwise = matches!(code.kind, Kind::Sequence | Kind::Conditional | Kind::Logical(_));
        let mut slot = free;
        let mut slots = Vec::new();
        let mut each = Vec::new();
        for arg in &mut code.args {
            each.push(self.visit(arg, slot));
            slots.push(slot);
            slot += u32::from(!is_stepwise && arg.root.is_some());
        }
        let mut later = Effects { collects, assigns: false };
        for ((arg, slot), effects) in code.args.iter_mut().zip(slots).zip(each).rev() {
            let is_safe =
                matches!(&arg.kind, Kind::Variable(name) if self.locals.contains(name)) && !later.assigns;
            if let Some(repr) = arg.root.filter(|_| later.collects && !is_stepwise && !is_safe) {
                keep(arg, slot, repr);
                self.size = self.size.max(slot + 1);
            }
            later = Effects {
                collects: later.collects || effects.collects,
                assigns: later.assigns || effects.assigns,
            };
        }
        if let (Kind::Assign, [Code { kind: Kind::Variable(name), .. }, value]) =
            (&code.kind, &mut code.args[..])
            && let Some(&(slot, repr)) = self.slots.get(name)
        {
            keep(value, slot, repr);
            later.assigns |= !name.starts_with('#');
        }
        later
    }
}
