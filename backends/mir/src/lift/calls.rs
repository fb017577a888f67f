//! Calls, and inlining: a small callee's instructions are lifted in place of its call.
//!
//! An inlined call still takes its step and checks the stack, and its sites name the call's site as their caller. So
//! steps, faults and traces are the same whether or not a call is inlined.
//!
//! ```text
//! %1 = call twice(x)   =>   %2 = x;  %1 = mul(%2, 2)
//! ```

use koyuki_core::{FaultKind, ir::Type};

use super::{Inlined, Lifter, Value};
use crate::{Call, Callee, Depth, Expr, FunctionId, Holds, ImportId, LocalId, Stmt, Var};

/// The bytes of a function that is smaller than its call.
const TINY: usize = 24;
/// The bytes of a function that is worth inlining where it is called again and again.
const SMALL: usize = 256;
const INLINE_DEPTH: usize = 8;

impl Lifter<'_> {
    /// The depth at which a frame would start on top of the operands.
    fn depth_here(&mut self) -> Depth {
        let current = self.current();
        current.depth.plus(0, current.frame.fixed_slots() + current.stack.len() as u32)
    }

    fn pop_arguments(&mut self, count: usize) -> Vec<Value> {
        let stack = &mut self.current().stack;
        let args = stack.split_off(stack.len() - count);
        self.spill_stack();
        args
    }

    fn add_result(&mut self, ty: Type) -> Option<LocalId> {
        (ty != Type::VOID).then(|| self.out.body.add_local(Holds::of(ty)))
    }

    fn read_result(&self, result: Option<LocalId>) -> Value {
        result.map_or(Value::None, |result| Value::Number(self.out.body.get(result)))
    }

    pub(super) fn call(&mut self, function: FunctionId) -> Value {
        let frame = self.program.function(function).function.frame;
        let args = self.pop_arguments(frame.params.into()).into_iter().zip(frame.locals);
        let args: Vec<_> = args
            .flat_map(|(arg, &ty)| arg.into_parts().into_iter().map(move |part| part.wrapped(Type(ty))))
            .collect();
        let depth = self.depth_here().plus(frame.cost, 0);
        self.take_step();
        if self.program.target.checks_stack {
            let site = self.out.site(Some(FaultKind::CallStack));
            self.out.add(Stmt::CheckStack(depth.plus(0, frame.slots), site));
        }
        let (site, result) = (self.out.site(None), self.add_result(frame.result));
        if self.inlines(function) {
            let (end, first) = (self.out.body.add_label(), self.out.body.locals.len());
            let locals = self.add_locals(&frame);
            for (param, arg) in (first..).zip(args) {
                self.out.add(Stmt::Set(Var::Local(LocalId::at(param)), arg));
            }
            self.lift(function, locals, depth, Some(Inlined { site, end, result }));
            self.out.add(Stmt::Label(end));
        } else {
            self.out.add(Stmt::Call(Call { callee: Callee::Function(function), depth, args, result, site }));
        }
        self.read_result(result)
    }

    pub(super) fn call_host(&mut self, id: ImportId) -> Value {
        let import = self.program.cart.import(id.index()).expect("the verifier has seen the import");
        // A call back starts above the arguments.
        let depth = self.depth_here();
        let args =
            self.pop_arguments(import.params().len()).into_iter().flat_map(Value::into_parts).collect();
        self.take_step();
        let (site, result) = (self.out.site(None), self.add_result(import.result.ty));
        self.out.add(Stmt::Call(Call { callee: Callee::Host(id), depth, args, result, site }));
        self.read_result(result)
    }

    pub(super) fn leave(&mut self, value: Option<Expr>) {
        let Some(Inlined { end, result, .. }) = self.current().inlined else {
            return self.out.add(Stmt::Return(value));
        };
        if let Some((result, value)) = result.zip(value) {
            self.out.add(Stmt::Set(Var::Local(result), value));
        }
        self.out.add(Stmt::goto(end));
    }

    /// Decides whether to inline a call, and pays for it.
    fn inlines(&mut self, function: FunctionId) -> bool {
        let summary = self.program.function(function);
        let size = summary.function.end - summary.function.start + summary.function.frame.locals.len();
        let copies = self.activations.iter().filter(|active| active.function == function).count();
        let is_recursion = function == self.activations[0].function;
        // Beside a loop of its own a call costs little, so only its one caller gains from such a function's code.
        let is_shared_loop = summary.has_loops && summary.callers.len() > 1;
        let is_repeated = is_recursion || !self.open_loops.is_empty();
        let worth_it = !is_shared_loop && size <= if is_repeated { SMALL } else { TINY };
        // A function goes into itself once, or twice if it is little more than its calls.
        let most_copies = if is_recursion { 1 + usize::from(size <= 2 * TINY) } else { 0 };
        let fits =
            size <= self.inline_budget && self.activations.len() <= INLINE_DEPTH && copies <= most_copies;
        if worth_it && fits {
            self.inline_budget -= size;
        }
        worth_it && fits
    }
}
