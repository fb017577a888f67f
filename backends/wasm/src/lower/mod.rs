//! Turns a cart's instructions into a [`Body`]. Whatever can fault becomes a check ahead of a pure expression.

mod arrays;
mod calls;
mod host;
mod numbers;

use std::collections::BTreeMap;

use koyuki_core::{
    FaultKind,
    cart::{Frame, Section},
    ir::{self as cart, Action, Cond, Instruction, Operand, Type},
};

use self::arrays::Reference;
pub(crate) use self::{calls::params, host::entry};
use crate::{
    ir::{Body, Depth, Expr, Holds, Label, Op, STEPS, Site, SiteId, Stmt, Var},
    program::{Program, instructions},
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

    /// Its numbers: a reference is an address and a length.
    fn into_parts(self) -> Vec<Expr> {
        match self {
            Self::None => Vec::new(),
            Self::Number(number) => vec![number],
            Self::Reference(Reference { address, length, .. }) => vec![address, length],
        }
    }
}

/// A call whose instructions are being lowered: the function itself, or one that is inlined in it.
struct Scope<'a> {
    function: u16,
    frame: Frame<'a>,
    /// The first of the variables that hold each local.
    locals: Vec<usize>,
    stack: Vec<Value>,
    /// The labels of the addresses ahead that jumps go to.
    targets: BTreeMap<usize, Label>,
    /// What the calls between the function itself and this one hold, with this one's cost.
    depth: Depth,
    /// For an inlined call: where it was made, where it ends, and what takes its result.
    inlined: Option<(SiteId, Label, Option<Var>)>,
    address: usize,
}

struct Lowering<'a> {
    program: &'a Program<'a>,
    body: Body,
    scopes: Vec<Scope<'a>>,
    /// The site of each open loop's step.
    open_loops: Vec<SiteId>,
    /// The bytes of code that may still be inlined.
    allowance: usize,
    /// What is worked out once, at the start: see [`Lowering::floor`].
    prologue: Vec<Stmt>,
    floors: BTreeMap<Depth, Var>,
}

/// Lowers a function. `allowance` is the bytes of code that inlining may still add to the whole module.
pub(crate) fn function(program: &Program, index: u16, allowance: &mut usize) -> Body {
    let frame = program.function(index).frame;
    let granted = (*allowance).min(calls::FUNCTION_ALLOWANCE);
    let mut lowering = Lowering::new(program, granted);
    let locals = lowering.add_locals(&frame);
    lowering.body.params = params(&frame).len();
    lowering.body.result = (frame.result != Type::VOID).then(|| Holds::of(frame.result));
    lowering.lower(index, locals, Depth::default(), None);
    *allowance -= granted - lowering.allowance;
    lowering.finish()
}

/// How many bytes of code inlining may add to a cart's module.
pub(crate) fn allowance(program: &Program) -> usize {
    2 * program.cart.section(Section::Code).len() + 2 * calls::FUNCTION_ALLOWANCE
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Program<'a>, allowance: usize) -> Self {
        let body = Body { locals: calls::COMMON_PARAMS.into(), ..Body::default() };
        let (scopes, prologue, floors) = Default::default();
        Self { program, body, scopes, open_loops: Vec::new(), allowance, prologue, floors }
    }

    fn finish(mut self) -> Body {
        self.body.stmts.splice(0..0, self.prologue);
        self.body
    }

    fn scope(&mut self) -> &mut Scope<'a> {
        self.scopes.last_mut().expect("a function is being lowered")
    }

    fn add(&mut self, stmt: Stmt) {
        self.body.stmts.push(stmt);
    }

    fn add_locals(&mut self, frame: &Frame) -> Vec<usize> {
        let add = |&ty: &u8| {
            let first = self.body.locals.len();
            self.body.locals.extend(calls::parts(Type(ty)));
            first
        };
        frame.locals.iter().map(add).collect()
    }

    /// Lowers a function's instructions, once its parameters are set.
    fn lower(
        &mut self,
        function: u16,
        locals: Vec<usize>,
        depth: Depth,
        inlined: Option<(SiteId, Label, Option<Var>)>,
    ) {
        let code = self.program.function(function);
        for (&first, &ty) in locals.iter().zip(code.frame.locals).skip(code.frame.params.into()) {
            for (local, holds) in (first..).zip(calls::parts(Type(ty))) {
                let zero = if holds.is_float { Expr::float(0.0) } else { Expr::int(0) };
                self.add(Stmt::Set(Var::Local(local), zero));
            }
        }
        let (stack, targets) = Default::default();
        self.scopes.push(Scope {
            function,
            frame: code.frame,
            locals,
            stack,
            targets,
            depth,
            inlined,
            address: 0,
        });
        for (address, instruction) in instructions(self.program.cart, &code) {
            self.scope().address = address;
            if let Some(label) = self.scope().targets.remove(&address) {
                self.add(Stmt::Label(label));
            }
            self.instruction(&instruction);
        }
        self.scopes.pop();
    }

    fn instruction(&mut self, instruction: &Instruction) {
        use Action::*;
        let Instruction { action, operands, extra, .. } = *instruction;
        let third = self.operand(operands[2]);
        let second = self.operand(operands[1]);
        let first = self.operand(operands[0]);
        let result = match action {
            Move | HandleId => first,
            Drop | Mark => Value::None,
            Load | Store | LoadRef | StoreRef | Ref | Own | Length | Slice | Fill | Copy => {
                self.array_action(action, extra, [first, second, third])
            }
            Select if matches!(second, Value::Reference(_)) => {
                Value::Reference(self.select_reference(first.number(), second.reference(), third.reference()))
            }
            Call => self.call(extra as u16),
            CallHost => self.call_host(extra as u16),
            Jump | JumpIf(_) | Loop | Repeat | RepeatIf(_) | Count(_) | Return | ReturnValue => {
                self.control(instruction, first, second);
                Value::None
            }
            _ => {
                let args = [first, second, third].into_iter().flat_map(Value::into_parts).collect();
                let number = self.number_action(action, extra, args);
                Value::Number(if number.height() > EXPRESSION_HEIGHT { self.kept(number) } else { number })
            }
        };
        match (instruction.dest, result) {
            (_, Value::None) => {}
            (Some(var), value) => self.assign(var, value),
            (None, value) => self.scope().stack.push(value),
        }
    }

    fn control(&mut self, instruction: &Instruction, first: Value, second: Value) {
        let compare =
            |cond, left: Value, right: Value| left.number().binary(Action::Compare(cond), right.number());
        match instruction.action {
            Action::Jump => self.jump(Expr::int(1), instruction),
            Action::JumpIf(cond) => self.jump(compare(cond, first, second), instruction),
            Action::Loop => {
                // Each round pays at its head, so that the branch back is the loop's last. Only the first can fault here.
                self.check(Expr::get(STEPS).is(Cond::Gt, 0), FaultKind::Steps);
                self.add(Stmt::Loop);
                self.open_loops.push(self.body.sites.len());
                self.take_step(Expr::int(0));
            }
            Action::Repeat => self.repeat(Expr::int(1)),
            Action::RepeatIf(cond) => self.repeat(compare(cond, first, second)),
            Action::Count(cond) => {
                let Operand::Var(counter) = instruction.operands[0] else { unreachable!("no form has that") };
                self.assign(counter, Value::Number(first.clone().number().by(Action::Add, 1)));
                self.repeat(compare(cond, first, second));
            }
            _ => self.leave(first.into_parts().pop()),
        }
    }

    fn jump(&mut self, when: Expr, instruction: &Instruction) {
        let (target, fresh) = (instruction.target().expect("a jump has a target"), self.body.add_label());
        let label = *self.scope().targets.entry(target).or_insert(fresh);
        self.add(Stmt::Jump(when, label));
    }

    fn repeat(&mut self, when: Expr) {
        let site = self.open_loops.pop().expect("the verifier has seen that loops nest");
        self.body.sites[site].address = Some(self.scope().address as u32);
        self.add(Stmt::Repeat(when));
    }

    /// Takes a step, unless no more than `floor` are left.
    fn take_step(&mut self, floor: Expr) {
        self.check(Expr::get(STEPS).binary(Action::Compare(Cond::Gt), floor), FaultKind::Steps);
        self.add(Stmt::Set(STEPS, Expr::get(STEPS).by(Action::Sub, 1)));
    }

    fn site(&mut self, kind: Option<FaultKind>) -> SiteId {
        let scope = self.scopes.last();
        let caller = scope.and_then(|scope| scope.inlined).map(|(site, ..)| site);
        self.body.sites.push(Site {
            kind,
            address: scope.map(|scope| scope.address as u32),
            caller,
            unsaved: Vec::new(),
        });
        self.body.sites.len() - 1
    }

    fn check(&mut self, holds: Expr, kind: FaultKind) {
        let site = self.site(Some(kind));
        self.add(Stmt::Check(holds, site));
    }

    fn read(&self, var: Var) -> Expr {
        let holds = match var {
            Var::Global(global) => self.program.global(global),
            Var::Local(local) => self.body.locals[local],
        };
        Expr { is_float: holds.is_float, ..Expr::get(var) }
    }

    /// The value as it is now, in a variable of its own.
    fn kept(&mut self, value: Expr) -> Expr {
        let var = self.body.add_local(Holds { is_float: value.is_float, range: crate::range::Range::ANY });
        self.add(Stmt::Set(var, value));
        self.read(var)
    }

    /// The value in a form that costs nothing to use twice.
    fn shared(&mut self, value: Expr) -> Expr {
        if value.args.is_empty() { value } else { self.kept(value) }
    }

    /// Works out the operands that wait on the stack, before globals or elements change under them.
    fn settle_stack(&mut self) {
        let mut stack = std::mem::take(&mut self.scope().stack);
        for value in &mut stack {
            // A reference is made of locals alone, and nothing sets one of those inside a statement.
            if let Value::Number(number) = value
                && !matches!(number.op, Op::Int(_) | Op::Float(_) | Op::Get(Var::Local(_)))
            {
                *number = self.kept(std::mem::replace(number, Expr::int(0)));
            }
        }
        self.scope().stack = stack;
    }

    /// A variable of the cart: its type, and the first of the variables that hold it.
    fn resolve(&mut self, var: cart::Var) -> (Type, Var) {
        match var {
            cart::Var::Global(global) => (self.program.global_type(global), Var::Global(global)),
            cart::Var::Local(local) => {
                let scope = self.scope();
                (Type(scope.frame.locals[usize::from(local)]), Var::Local(scope.locals[usize::from(local)]))
            }
        }
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::None => Value::None,
            Operand::Stack => self.scope().stack.pop().expect("the verifier has seen an operand here"),
            Operand::Int(value) => Value::Number(Expr::int(value)),
            Operand::Float(value) => Value::Number(Expr::float(value)),
            Operand::Var(var) => match self.resolve(var) {
                (ty, Var::Local(first)) if let Some(ty) = ty.element() => {
                    let [address, length] = [first, first + 1].map(|local| Expr::get(Var::Local(local)));
                    Value::Reference(Reference { ty, address, length })
                }
                (_, var) => Value::Number(self.read(var)),
            },
        }
    }

    fn assign(&mut self, var: cart::Var, value: Value) {
        match (self.resolve(var), value) {
            ((_, Var::Local(first)), Value::Reference(Reference { address, length, .. })) => {
                self.add(Stmt::Set(Var::Local(first), address));
                self.add(Stmt::Set(Var::Local(first + 1), length));
            }
            ((ty, var), value) => self.add(Stmt::Set(var, value.number().wrapped(ty))),
        }
    }
}
