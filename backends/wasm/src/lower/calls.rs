//! Calls between a cart's functions, and which of them are inlined.

use koyuki_core::{
    FaultKind,
    cart::Frame,
    ir::{Action, Cond, Type},
    limits,
};

use super::{Lowering, Value};
use crate::{
    ir::{Callee, Depth, Expr, Holds, Op, ROOM, STEPS, Stmt, Var},
    range::Range,
};

/// The bytes of code that may be inlined in one function.
pub(super) const FUNCTION_ALLOWANCE: usize = 1500;
/// The bytes of a function that is smaller than its call.
const TINY: usize = 24;
/// The bytes of a function that is worth inlining where it is called again and again.
const SMALL: usize = 256;
const INLINE_DEPTH: usize = 8;
/// The most call depths for which a function works out a floor at its start.
const FLOORS: usize = 64;

/// [`STEPS`] and [`ROOM`].
pub(super) const COMMON_PARAMS: [Holds; 2] = [Holds::int(Range::NATURAL); 2];

/// The variables that hold a local of this type.
pub(super) fn parts(ty: Type) -> Vec<Holds> {
    match ty.element() {
        Some(_) => {
            [i32::MAX as u32, limits::ARRAY_LENGTH].map(|most| Holds::int(Range::new(0, most.into()))).into()
        }
        None => vec![Holds::of(ty)],
    }
}

/// The parameters of a function's [`crate::ir::Body`].
pub(crate) fn params(frame: &Frame) -> Vec<Holds> {
    let own = frame.locals.iter().take(frame.params.into()).flat_map(|&ty| parts(Type(ty)));
    COMMON_PARAMS.into_iter().chain(own).collect()
}

/// The room that is left below a depth.
pub(super) fn room_after(depth: Depth) -> Expr {
    Expr::get(ROOM).by(Action::Sub, depth.packed())
}

pub(super) fn has_room_for(depth: Depth) -> Expr {
    Expr::new(Op::Mask, [room_after(depth), Expr::int(Depth::OVERDRAWN)]).is(Cond::Eq, 0)
}

impl Lowering<'_> {
    /// The depth at which a frame would start on top of the operands.
    pub(super) fn depth_here(&mut self) -> Depth {
        let scope = self.scope();
        scope.depth.plus(0, scope.frame.fixed_slots() + scope.stack.len() as u32)
    }

    pub(super) fn pop_arguments(&mut self, count: usize) -> Vec<Value> {
        let stack = &mut self.scope().stack;
        let args = stack.split_off(stack.len() - count);
        self.settle_stack();
        args
    }

    pub(super) fn call(&mut self, function: u16) -> Value {
        let frame = self.program.function(function).frame;
        let args = self.pop_arguments(frame.params.into()).into_iter().zip(frame.locals);
        let args =
            args.flat_map(|(arg, &ty)| arg.into_parts().into_iter().map(move |part| part.wrapped(Type(ty))));
        let depth = self.depth_here().plus(frame.cost, 0);
        let need = depth.plus(0, frame.slots);
        // Two checks are the quickest where a floor serves only once, but one is the quickest to compile.
        let is_hot = self.program.functions[usize::from(self.scopes[0].function)].is_repeated
            || self.scopes[0].function == function;
        let floor = if self.open_loops.is_empty() && is_hot {
            self.check(has_room_for(need), FaultKind::Steps);
            Expr::int(0)
        } else {
            self.floor(need)
        };
        self.take_step(floor);
        if !self.inlines(function) {
            return self.really_call(function, depth, args.collect());
        }
        let (site, end, result) = (self.site(None), self.body.add_label(), self.add_result(&frame));
        let first = self.body.locals.len();
        let locals = self.add_locals(&frame);
        self.body.stmts.extend((first..).zip(args).map(|(local, arg)| Stmt::Set(Var::Local(local), arg)));
        self.lower(function, locals, depth, Some((site, end, result)));
        self.add(Stmt::Label(end));
        result.map_or(Value::None, |result| Value::Number(self.read(result)))
    }

    /// Calls a function whose frame is known to fit at this depth.
    pub(super) fn really_call(&mut self, function: u16, depth: Depth, args: Vec<Expr>) -> Value {
        let (site, result) = (self.site(None), self.add_result(&self.program.function(function).frame));
        let args = [Expr::get(STEPS), room_after(depth)].into_iter().chain(args).collect();
        self.add(Stmt::Call(Callee::Function(function, site), args, result));
        result.map_or(Value::None, |result| Value::Number(self.read(result)))
    }

    fn add_result(&mut self, frame: &Frame) -> Option<Var> {
        (frame.result != Type::VOID).then(|| self.body.add_local(Holds::of(frame.result)))
    }

    pub(super) fn leave(&mut self, value: Option<Expr>) {
        let Some((_, end, result)) = self.scope().inlined else { return self.add(Stmt::Return(value)) };
        self.body.stmts.extend(result.zip(value).map(|(result, value)| Stmt::Set(result, value)));
        self.add(Stmt::Jump(Expr::int(1), end));
    }

    /// What the steps must exceed for a call that needs this much room: 0 if there is room, else more than can be.
    /// The room does not change in a function, so in a loop one comparison checks both.
    fn floor(&mut self, need: Depth) -> Expr {
        let floor = has_room_for(need).select(Expr::int(0), Expr::int(i64::MAX));
        if let Some(&known) = self.floors.get(&need) {
            return Expr::get(known);
        }
        if self.open_loops.is_empty() || self.floors.len() == FLOORS {
            return floor;
        }
        let var = self.body.add_local(Holds::int(Range::NATURAL));
        self.prologue.push(Stmt::Set(var, floor));
        self.floors.insert(need, var);
        Expr::get(var)
    }

    /// Decides whether to inline a call, and pays for it.
    fn inlines(&mut self, function: u16) -> bool {
        let code = self.program.function(function);
        let size = code.end - code.start + code.frame.locals.len();
        let copies = self.scopes.iter().filter(|scope| scope.function == function).count();
        let is_recursion = function == self.scopes[0].function;
        let summary = &self.program.functions[usize::from(function)];
        // Beside a loop of its own a call costs little, so only its one caller gains from such a function's code.
        let is_shared_loop = summary.has_loops && summary.callers.len() > 1;
        let is_repeated = is_recursion || !self.open_loops.is_empty();
        let worth_it = !is_shared_loop && size <= if is_repeated { SMALL } else { TINY };
        // A function goes into itself once, or twice if it is little more than its calls.
        let most_copies = if is_recursion { 1 + usize::from(size <= 2 * TINY) } else { 0 };
        let fits = size <= self.allowance && self.scopes.len() <= INLINE_DEPTH && copies <= most_copies;
        if worth_it && fits {
            self.allowance -= size;
        }
        worth_it && fits
    }
}
