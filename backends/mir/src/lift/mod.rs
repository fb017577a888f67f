//! Lifting: turns a function's instructions into a [`Body`], by running them on a stack of expressions.
//!
//! Whatever can fault becomes a check ahead of an expression that cannot. The checks stay in the order of the
//! instructions, so the first fault is the interpreter's. An expression may wait on the stack while statements are added;
//! before one that can change what it reads, it is put in a local.
//!
//! ```text
//! Load a, i (else Index)        check below(i, 10) else index
//! Add pop, 1 -> x          =>   x = wrap(add(a[i], 1), Uint8)
//! ```

mod arrays;
mod calls;
mod numbers;

use std::collections::BTreeMap;

use koyuki_core::{
    FaultKind,
    cart::Frame,
    ir::{self as cart, Action, Instruction, Operand, Type},
};

use self::{arrays::Reference, numbers::miss};
use crate::{
    ArrayId, Body, Builder, Depth, Expr, FunctionId, GlobalId, Holds, ImportId, Label, LocalId, Op, Program,
    SiteId, Stmt, Var, instructions, program::parts,
};

/// Deeper expressions are cut up, which bounds the recursion of every later pass.
const EXPRESSION_HEIGHT: usize = 24;

/// An operand.
#[derive(Clone, Debug)]
enum Value {
    None,
    Number(Expr),
    Reference(Reference),
}

impl Value {
    fn number(self) -> Expr {
        let Self::Number(number) = self else { unreachable!("the verifier has seen a number here") };
        number
    }

    fn reference(self) -> Reference {
        let Self::Reference(reference) = self else { unreachable!("the verifier has seen a reference here") };
        reference
    }

    /// Its numbers: a reference is a position and a length.
    fn into_parts(self) -> Vec<Expr> {
        match self {
            Self::None => Vec::new(),
            Self::Number(number) => vec![number],
            Self::Reference(Reference { start, length, .. }) => vec![start, length],
        }
    }
}

/// How an inlined call joins its caller.
#[derive(Clone, Copy)]
struct Inlined {
    site: SiteId,
    /// Where its returns go.
    end: Label,
    result: Option<LocalId>,
}

/// A call whose instructions are being lifted: the function itself, or one that is inlined in it.
struct Activation<'a> {
    function: FunctionId,
    frame: Frame<'a>,
    /// For each of the frame's locals, the first of the body's that hold it.
    locals: Vec<LocalId>,
    stack: Vec<Value>,
    /// The labels of the addresses ahead that jumps go to.
    targets: BTreeMap<usize, Label>,
    /// What the calls between the function itself and this one hold, with this one's cost.
    depth: Depth,
    inlined: Option<Inlined>,
}

struct Lifter<'a> {
    program: &'a Program<'a>,
    out: Builder,
    activations: Vec<Activation<'a>>,
    /// The site of each open loop's step, if steps are counted.
    open_loops: Vec<Option<SiteId>>,
    /// The bytes of code that may still be inlined.
    inline_budget: usize,
}

/// Lifts a function. What is inlined in it comes out of the whole program's budget.
pub(crate) fn function(program: &Program, function: FunctionId, inline_budget: &mut usize) -> Body {
    let frame = program.function(function).function.frame;
    let granted = (*inline_budget).min(program.target.inline_bytes);
    let (out, activations, open_loops) = Default::default();
    let mut lifter = Lifter { program, out, activations, open_loops, inline_budget: granted };
    let locals = lifter.add_locals(&frame);
    lifter.out.body.params = program.params(function).len();
    lifter.out.body.result = (frame.result != Type::VOID).then(|| Holds::of(frame.result));
    lifter.lift(function, locals, Depth::default(), None);
    *inline_budget -= granted - lifter.inline_budget;
    lifter.out.body
}

impl<'a> Lifter<'a> {
    fn current(&mut self) -> &mut Activation<'a> {
        self.activations.last_mut().expect("a function is being lifted")
    }

    fn add_locals(&mut self, frame: &Frame) -> Vec<LocalId> {
        let locals = &mut self.out.body.locals;
        let add = |&ty: &u8| {
            let first = LocalId::at(locals.len());
            locals.extend(parts(Type(ty)));
            first
        };
        frame.locals.iter().map(add).collect()
    }

    /// Lifts a function's instructions, once its parameters are set.
    fn lift(&mut self, function: FunctionId, locals: Vec<LocalId>, depth: Depth, inlined: Option<Inlined>) {
        let code = self.program.function(function).function;
        for (first, &ty) in locals.iter().zip(code.frame.locals).skip(code.frame.params.into()) {
            for (local, holds) in (first.0..).zip(parts(Type(ty))) {
                self.out.add(Stmt::Set(Var::Local(LocalId(local)), Expr::zero(holds)));
            }
        }
        let (stack, targets) = Default::default();
        self.activations.push(Activation {
            function,
            frame: code.frame,
            locals,
            stack,
            targets,
            depth,
            inlined,
        });
        for (address, instruction) in instructions(self.program.cart, &code) {
            (self.out.address, self.out.caller) = (Some(address as u32), inlined.map(|call| call.site));
            if let Some(label) = self.current().targets.remove(&address) {
                self.out.add(Stmt::Label(label));
            }
            let third = self.operand(instruction.operands[2]);
            let second = self.operand(instruction.operands[1]);
            let first = self.operand(instruction.operands[0]);
            match (self.action(&instruction, first, second, third), instruction.dest) {
                (Value::None, _) => {}
                (value, Some(var)) => self.assign(var, value),
                (value, None) => self.current().stack.push(value),
            }
        }
        self.activations.pop();
    }

    /// Adds an instruction's statements, and gives its result.
    fn action(&mut self, instruction: &Instruction, first: Value, second: Value, third: Value) -> Value {
        use Action::*;
        let extra = instruction.extra;
        let compare =
            |cond, left: Value, right: Value| left.number().binary(Op::Compare(cond), right.number());
        match instruction.action {
            Move | HandleId => return first,
            Drop | Mark => {}
            Select if matches!(second, Value::Reference(_)) => {
                return self.select_reference(first.number(), second.reference(), third.reference());
            }

            Ref => return Value::Reference(self.array(ArrayId(extra as u16))),
            Own => return Value::Reference(self.own_array(extra as usize)),
            Length => return Value::Number(first.reference().length),
            Slice => return self.slice(first.reference(), second.number(), third.number()),
            Load => {
                return self.load(self.array(ArrayId(extra as u16 & 0xff)), first.number(), miss(extra >> 8));
            }
            LoadRef => return self.load(first.reference(), second.number(), miss(extra)),
            Store => self.store(self.array(ArrayId(extra as u16)), first.number(), second.number()),
            StoreRef => self.store(first.reference(), second.number(), third.number()),
            Fill => self.fill(first.reference(), second.number()),
            Copy => self.copy(first.reference(), second.reference()),

            Call => return self.call(FunctionId(extra as u16)),
            CallHost => return self.call_host(ImportId(extra as u16)),
            Return | ReturnValue => self.leave(first.into_parts().pop()),
            Jump => self.jump(Expr::int(1), instruction),
            JumpIf(cond) => self.jump(compare(cond, first, second), instruction),
            Loop => {
                // The cart takes a step here and at each repeat. Here each round pays at its head instead, so that the
                // branch back is the loop's last statement. Its fault has the repeat's address, so the first round's
                // is checked apart.
                self.check_steps();
                self.out.add(Stmt::Loop);
                let site = self.take_step();
                self.open_loops.push(site);
            }
            Repeat => self.repeat(Expr::int(1)),
            RepeatIf(cond) => self.repeat(compare(cond, first, second)),
            Count(cond) => {
                let Operand::Var(counter) = instruction.operands[0] else { unreachable!("no form has that") };
                self.assign(counter, Value::Number(first.clone().number().by(Op::Add, 1)));
                self.repeat(compare(cond, first, second));
            }

            action => {
                let args = [first, second, third].into_iter().flat_map(Value::into_parts).collect();
                let number = self.out.number_action(action, extra, args);
                return Value::Number(if number.height() > EXPRESSION_HEIGHT {
                    self.out.kept(number)
                } else {
                    number
                });
            }
        }
        Value::None
    }

    fn jump(&mut self, when: Expr, instruction: &Instruction) {
        let (target, fresh) = (instruction.target().expect("a jump has a target"), self.out.body.add_label());
        let label = *self.current().targets.entry(target).or_insert(fresh);
        self.out.add(Stmt::Jump(when, label));
    }

    fn repeat(&mut self, when: Expr) {
        if let Some(site) = self.open_loops.pop().expect("the verifier has seen that loops nest") {
            self.out.body.sites[site.index()].address = self.out.address;
        }
        self.out.add(Stmt::Repeat(when));
    }

    /// Checks that a step is left, if the target counts them, and gives the check's site.
    fn check_steps(&mut self) -> Option<SiteId> {
        let site = self.program.target.counts_steps.then(|| self.out.site(Some(FaultKind::Steps)))?;
        self.out.add(Stmt::CheckSteps(site));
        Some(site)
    }

    fn take_step(&mut self) -> Option<SiteId> {
        let site = self.check_steps()?;
        self.out.add(Stmt::TakeSteps { count: Expr::int(1), may_run_out: false });
        Some(site)
    }

    /// Works out the operands that wait on the stack, before globals or elements change under them.
    fn spill_stack(&mut self) {
        let mut stack = std::mem::take(&mut self.current().stack);
        for value in &mut stack {
            // A reference is made of locals alone, and nothing sets one of those inside a statement.
            if let Value::Number(number) = value
                && !matches!(number.op, Op::Int(_) | Op::Float(_) | Op::Get(Var::Local(_)))
            {
                *number = self.out.kept(std::mem::replace(number, Expr::int(0)));
            }
        }
        self.current().stack = stack;
    }

    /// A variable of the cart: its type, and the first of the variables that hold it.
    fn resolve(&mut self, var: cart::Var) -> (Type, Var) {
        match var {
            cart::Var::Global(global) => {
                (self.program.global_type(GlobalId(global)), Var::Global(GlobalId(global)))
            }
            cart::Var::Local(slot) => {
                let Activation { frame, locals, .. } = self.current();
                (Type(frame.locals[usize::from(slot)]), Var::Local(locals[usize::from(slot)]))
            }
        }
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::None => Value::None,
            Operand::Stack => self.current().stack.pop().expect("the verifier has seen an operand here"),
            Operand::Int(value) => Value::Number(Expr::int(value)),
            Operand::Float(value) => Value::Number(Expr::float(value)),
            Operand::Var(var) => match self.resolve(var) {
                (ty, Var::Local(first)) if let Some(ty) = ty.element() => {
                    let [start, length] = [first, LocalId(first.0 + 1)].map(|local| self.out.body.get(local));
                    Value::Reference(Reference { ty, start, length })
                }
                (ty, var) => Value::Number(Expr::get(var, Holds::of(ty))),
            },
        }
    }

    fn assign(&mut self, var: cart::Var, value: Value) {
        match (self.resolve(var), value) {
            ((_, Var::Local(first)), Value::Reference(Reference { start, length, .. })) => {
                self.out.add(Stmt::Set(Var::Local(first), start));
                self.out.add(Stmt::Set(Var::Local(LocalId(first.0 + 1)), length));
            }
            ((ty, var), value) => self.out.add(Stmt::Set(var, value.number().wrapped(ty))),
        }
    }
}
