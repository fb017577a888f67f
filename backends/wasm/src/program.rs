//! What is known of a cart as a whole: who calls whom, and which globals a call may change.

use koyuki_core::{
    Cart,
    cart::{Field, Function, Section},
    ir::{Action, Instruction, Type, Var},
};

use crate::{
    Layout,
    ir::{Callee, Depth, Holds},
};

/// Some globals, and perhaps others with them: those 256 apart share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Globals([u64; 4]);

impl Globals {
    pub const ALL: Self = Self([u64::MAX; 4]);

    pub fn contains(self, global: u16) -> bool {
        self.0[usize::from(global) / 64 % 4] >> (global % 64) & 1 != 0
    }

    fn insert(&mut self, global: u16) {
        self.0[usize::from(global) / 64 % 4] |= 1 << (global % 64);
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

pub(crate) struct Summary<'a> {
    pub function: Function<'a>,
    callees: Vec<u16>,
    /// A function for each call of this one.
    pub callers: Vec<u16>,
    /// Whether a loop may call it again and again, itself or through others.
    pub is_repeated: bool,
    /// Whether it is on a cycle of calls, or between two.
    pub may_recurse: bool,
    pub has_loops: bool,
    /// The callees that it calls from its loops.
    looped_callees: Vec<u16>,
    /// The globals that it or anything that it calls may set.
    writes: Globals,
}

pub(crate) struct Program<'a> {
    pub cart: Cart<'a>,
    pub layout: &'a Layout,
    pub functions: Vec<Summary<'a>>,
}

impl<'a> Program<'a> {
    pub fn new(cart: Cart<'a>, layout: &'a Layout) -> Self {
        let mut functions: Vec<_> = cart.functions().map(|function| summarize(cart, function)).collect();
        for caller in 0..functions.len() {
            for callee in functions[caller].callees.clone() {
                functions[usize::from(callee)].callers.push(caller as u16);
            }
        }
        let mut changed: Vec<_> = (0..functions.len()).collect();
        while let Some(callee) = changed.pop() {
            for call in 0..functions[callee].callers.len() {
                let caller = usize::from(functions[callee].callers[call]);
                let writes = functions[caller].writes.union(functions[callee].writes);
                if std::mem::replace(&mut functions[caller].writes, writes) != writes {
                    changed.push(caller);
                }
            }
        }
        let mut repeated: Vec<_> =
            functions.iter().flat_map(|summary| summary.looped_callees.clone()).collect();
        while let Some(index) = repeated.pop() {
            let summary = &mut functions[usize::from(index)];
            if !std::mem::replace(&mut summary.is_repeated, true) {
                repeated.extend(&summary.callees);
            }
        }
        rule_out_recursion(&mut functions, |it| &it.callers, |it| &it.callees);
        rule_out_recursion(&mut functions, |it| &it.callees, |it| &it.callers);
        Self { cart, layout, functions }
    }

    pub fn function(&self, index: u16) -> Function<'a> {
        self.functions[usize::from(index)].function
    }

    pub fn global_type(&self, global: u16) -> Type {
        Type(self.layout.scalars[usize::from(global)].ty)
    }

    pub fn global(&self, global: u16) -> Holds {
        Holds::of(self.global_type(global))
    }

    /// The globals that a call may set.
    pub fn writes(&self, callee: Callee) -> Globals {
        match callee {
            Callee::Function(index, _) => self.functions[usize::from(index)].writes,
            Callee::Host => Globals::ALL,
            Callee::Fill | Callee::Copy => Globals::default(),
        }
    }

    /// The room that there is with no call active.
    pub fn whole_room(&self) -> i64 {
        Depth { cost: self.cart.field(Field::CallBudget), slots: self.cart.field(Field::StackSlots) }.packed()
    }

    /// The functions that these can come to, with callees before their callers but for recursion.
    pub fn callees_first(&self, entries: &[u16]) -> Vec<u16> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.functions.len()]);
        let mut path = vec![(None, entries.iter())];
        while let Some((function, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                order.extend(*function);
                path.pop();
                continue;
            };
            if !std::mem::replace(&mut seen[usize::from(next)], true) {
                path.push((Some(next), self.functions[usize::from(next)].callees.iter()));
            }
        }
        order
    }
}

type Edges = for<'s> fn(&'s Summary) -> &'s [u16];

/// Sorts the call graph topologically, as far as that goes. No function that it gets to is on a cycle.
fn rule_out_recursion(functions: &mut [Summary], before: Edges, after: Edges) {
    let mut waiting: Vec<_> = functions.iter().map(|summary| before(summary).len()).collect();
    let mut ready: Vec<_> = (0..functions.len()).filter(|&index| waiting[index] == 0).collect();
    while let Some(index) = ready.pop() {
        functions[index].may_recurse = false;
        for next in after(&functions[index]).iter().copied().map(usize::from) {
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
}

/// A function's instructions, each with its address.
pub(crate) fn instructions<'a>(
    cart: Cart<'a>,
    function: &Function,
) -> impl Iterator<Item = (usize, Instruction)> + use<'a> {
    let (code, mut address) = (&cart.section(Section::Code)[..function.end], function.start);
    std::iter::from_fn(move || {
        let instruction = Instruction::decode(code, address)?;
        Some((std::mem::replace(&mut address, instruction.next), instruction))
    })
}

fn summarize<'a>(cart: Cart<'a>, function: Function<'a>) -> Summary<'a> {
    let (mut callees, mut writes) = (Vec::new(), Globals::default());
    let (mut looped_callees, mut open_loops, mut has_loops) = (Vec::new(), 0, false);
    for (_, instruction) in instructions(cart, &function) {
        match instruction.action {
            Action::Loop => (open_loops, has_loops) = (open_loops + 1, true),
            Action::Repeat | Action::RepeatIf(_) | Action::Count(_) => open_loops -= 1,
            Action::Call if open_loops > 0 => looped_callees.push(instruction.extra as u16),
            _ => {}
        }
        match (instruction.action, instruction.operands[0], instruction.dest) {
            (Action::Call, ..) => callees.push(instruction.extra as u16),
            // The host may set any variable.
            (Action::CallHost, ..) => writes = Globals::ALL,
            (Action::Count(_), koyuki_core::ir::Operand::Var(Var::Global(global)), _)
            | (.., Some(Var::Global(global))) => writes.insert(global),
            _ => {}
        }
    }
    Summary {
        function,
        callees,
        callers: Vec::new(),
        is_repeated: false,
        may_recurse: true,
        has_loops,
        looped_callees,
        writes,
    }
}
