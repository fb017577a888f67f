//! What is known of a cart as a whole: who calls whom, and which globals a call may change.

use koyuki_core::{
    Cart,
    cart::{Function, Section},
    ir::{self as cart, Action, Instruction, Operand, Type},
    limits,
};

use crate::{ArrayId, Body, Callee, Expr, FunctionId, GlobalId, Holds, Op, Range, Target, Var};

/// Some globals, and perhaps others with them: those 256 apart share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Globals([u64; 4]);

impl Globals {
    const ALL: Self = Self([u64::MAX; 4]);

    pub fn contains(self, GlobalId(global): GlobalId) -> bool {
        self.0[usize::from(global) / 64 % 4] >> (global % 64) & 1 != 0
    }

    fn insert(&mut self, GlobalId(global): GlobalId) {
        self.0[usize::from(global) / 64 % 4] |= 1 << (global % 64);
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

/// What is known of one function.
pub struct Summary<'a> {
    pub function: Function<'a>,
    callees: Vec<FunctionId>,
    /// A function for each call of this one.
    pub(crate) callers: Vec<FunctionId>,
    /// Whether a loop may call it again and again, itself or through others.
    pub is_repeated: bool,
    /// Whether it is on a cycle of calls, or between two.
    pub may_recurse: bool,
    pub(crate) has_loops: bool,
    /// The callees that it calls from its loops.
    looped_callees: Vec<FunctionId>,
    /// The globals that it or anything that it calls may set.
    writes: Globals,
}

/// A verified cart, and the target that it is compiled for.
pub struct Program<'a> {
    pub cart: Cart<'a>,
    pub target: Target,
    /// By the cart's table of functions.
    pub functions: Vec<Summary<'a>>,
    global_types: Vec<Type>,
    /// The arrays that have elements, in the order of their positions.
    arrays_in_order: Vec<ArrayId>,
}

impl<'a> Program<'a> {
    pub fn new(cart: Cart<'a>, target: Target) -> Self {
        let mut functions: Vec<_> = cart.functions().map(|function| summarize(cart, function)).collect();
        for caller in 0..functions.len() {
            for callee in functions[caller].callees.clone() {
                functions[callee.index()].callers.push(FunctionId::at(caller));
            }
        }
        let mut changed: Vec<_> = (0..functions.len()).collect();
        while let Some(callee) = changed.pop() {
            for call in 0..functions[callee].callers.len() {
                let caller = functions[callee].callers[call].index();
                let writes = functions[caller].writes.union(functions[callee].writes);
                if std::mem::replace(&mut functions[caller].writes, writes) != writes {
                    changed.push(caller);
                }
            }
        }
        let mut repeated: Vec<_> =
            functions.iter().flat_map(|summary| summary.looped_callees.clone()).collect();
        while let Some(function) = repeated.pop() {
            let summary = &mut functions[function.index()];
            if !std::mem::replace(&mut summary.is_repeated, true) {
                repeated.extend(&summary.callees);
            }
        }
        rule_out_recursion(&mut functions, |it| &it.callers, |it| &it.callees);
        rule_out_recursion(&mut functions, |it| &it.callees, |it| &it.callers);

        let global_types = cart.scalars().map(|scalar| scalar.ty).collect();
        let mut arrays_in_order = Vec::new();
        for (index, _) in cart.arrays().enumerate().filter(|(_, array)| array.length > 0) {
            let starts = &target.array_starts;
            let at = arrays_in_order.partition_point(|other: &ArrayId| starts[other.index()] < starts[index]);
            arrays_in_order.insert(at, ArrayId::at(index));
        }
        Self { cart, target, functions, global_types, arrays_in_order }
    }

    pub fn function(&self, function: FunctionId) -> &Summary<'a> {
        &self.functions[function.index()]
    }

    /// What the parameters of a function's [`Body`] hold.
    pub fn params(&self, function: FunctionId) -> Vec<Holds> {
        let frame = self.function(function).function.frame;
        frame.locals.iter().take(frame.params.into()).flat_map(|&ty| parts(Type(ty))).collect()
    }

    pub fn global_type(&self, global: GlobalId) -> Type {
        self.global_types[global.index()]
    }

    /// What a global, or one of this body's locals, holds.
    pub fn holds(&self, body: &Body, var: Var) -> Holds {
        match var {
            Var::Global(global) => Holds::of(self.global_type(global)),
            Var::Local(local) => body.locals[local.index()],
        }
    }

    /// The position of one of the cart's arrays.
    pub(crate) fn array(&self, array: ArrayId) -> Expr {
        let start = self.target.array_starts[array.index()];
        Expr { op: Op::Array(array), ..Expr::int(start) }
    }

    /// The array that starts at a position.
    pub(crate) fn array_at(&self, position: i64) -> Option<ArrayId> {
        let start = |array: &ArrayId| i64::from(self.target.array_starts[array.index()]);
        self.arrays_in_order.binary_search_by_key(&position, start).ok().map(|at| self.arrays_in_order[at])
    }

    /// The globals that a call may set.
    pub fn writes(&self, callee: Callee) -> Globals {
        match callee {
            Callee::Function(function) => self.function(function).writes,
            Callee::Host(_) => Globals::ALL,
        }
    }

    /// The most bytes of code that inlining adds to all bodies together. It keeps the work in step with the cart.
    pub fn inline_budget(&self) -> usize {
        2 * self.cart.section(Section::Code).len() + 2 * self.target.inline_bytes
    }

    /// The functions that these can come to, with callees before their callers but for recursion.
    pub(crate) fn callees_first(&self, entries: &[FunctionId]) -> Vec<FunctionId> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.functions.len()]);
        let mut path = vec![(None, entries.iter())];
        while let Some((function, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                order.extend(*function);
                path.pop();
                continue;
            };
            if !std::mem::replace(&mut seen[next.index()], true) {
                path.push((Some(next), self.functions[next.index()].callees.iter()));
            }
        }
        order
    }
}

/// The variables that hold a cart's local of this type. A reference takes two: its position and its length.
pub(crate) fn parts(ty: Type) -> Vec<Holds> {
    match ty.element() {
        Some(_) => vec![Holds::int(Range::POSITION), Holds::int(Range::new(0, limits::ARRAY_LENGTH.into()))],
        None => vec![Holds::of(ty)],
    }
}

type Edges = for<'s> fn(&'s Summary) -> &'s [FunctionId];

/// Sorts the call graph topologically, as far as that goes. No function that it gets to is on a cycle.
fn rule_out_recursion(functions: &mut [Summary], before: Edges, after: Edges) {
    let mut waiting: Vec<_> = functions.iter().map(|summary| before(summary).len()).collect();
    let mut ready: Vec<_> = (0..functions.len()).filter(|&index| waiting[index] == 0).collect();
    while let Some(index) = ready.pop() {
        functions[index].may_recurse = false;
        for next in after(&functions[index]).iter().copied().map(FunctionId::index) {
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
}

/// A function's instructions, each with its address.
pub fn instructions<'a>(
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
            Action::Call if open_loops > 0 => looped_callees.push(FunctionId(instruction.extra as u16)),
            _ => {}
        }
        match (instruction.action, instruction.operands[0], instruction.dest) {
            (Action::Call, ..) => callees.push(FunctionId(instruction.extra as u16)),
            // The host may set any variable.
            (Action::CallHost, ..) => writes = Globals::ALL,
            (Action::Count(_), Operand::Var(cart::Var::Global(global)), _)
            | (.., Some(cart::Var::Global(global))) => writes.insert(GlobalId(global)),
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
