//! Expansion (legalisation): rewrites what MIR leaves to a target in terms of plain arithmetic, checks and memory.
//!
//! Afterwards a body has the [hidden parameters](crate::convention), and nothing about steps, the stack or own arrays.
//! A `Fill` or `Copy` is of bytes from index 0, and a call of the host has no arguments and gives a fault's number.
//!
//! It also fuses a call's two checks where that pays. The *floor* of a call is 0 if there is room for it, and otherwise
//! more steps than there can be. So `steps > floor` fails if either check would. The room never changes within a function,
//! so a loop's floors are worked out once, at the function's start. The fault is still the right one: if a check of
//! steps fails with steps left, [`helpers::fault`](crate::helpers::fault) takes the step and reports `call-stack`.
//!
//! ```text
//! check steps                           check gt(steps, floor)
//! take steps 1                     =>   steps = sub(steps, 1)
//! check stack for 4 bytes, 9 slots
//! ```

mod host;

use koyuki_core::{
    cart::Field,
    ir::{Cond, Type},
};
use koyuki_mir::{
    Body, Builder, Call, Callee, Depth, Expr, Holds, LocalId, Op, Program, Range, SiteId, Stmt, Var, Waivers,
    debug_verify, eliminate_dead_code,
};

pub(crate) use self::host::entry;
use crate::{
    Layout,
    convention::{HIDDEN_PARAMS, SLOT_BITS, STEPS, has_room_for, room_after, steps},
    layout::{BYTES_PER_SLOT, element_address, element_bytes},
};

/// The most floors that a function works out at its start.
const MOST_FLOORS: usize = 64;
const U8: Type = Type::int(8, false);

struct Expander<'a> {
    program: &'a Program<'a>,
    layout: &'a Layout,
    out: Builder,
    /// Whether the function may run many times for one call by the host.
    is_hot: bool,
    open_loops: usize,
    /// The floors that are in locals.
    floors: Vec<(Depth, LocalId)>,
}

/// Expands a body. A hot one may run many times for one call by the host.
pub(crate) fn expand(mut body: Body, is_hot: bool, program: &Program, layout: &Layout) -> Body {
    let has_host_result =
        |stmt: &Stmt| matches!(stmt, Stmt::Call(Call { callee: Callee::Host(_), result: Some(_), .. }));
    let converts_results = body.stmts.iter().any(has_host_result);
    add_hidden_params(&mut body);
    let mut rest = std::mem::take(&mut body.stmts).into_iter();
    let out = Builder { body, ..Builder::default() };
    let mut expander = Expander { program, layout, out, is_hot, open_loops: 0, floors: Vec::new() };
    while let Some(stmt) = rest.next() {
        if let (Stmt::CheckSteps(site), [Stmt::TakeSteps { count, .. }, Stmt::CheckStack(need, _), ..]) =
            (&stmt, rest.as_slice())
            && count.constant() == Some(1)
        {
            expander.check_call(*need, *site);
            rest.nth(1);
        } else {
            expander.statement(stmt);
        }
    }
    let Expander { out: Builder { mut body, .. }, floors, .. } = expander;
    let set = |(need, local)| Stmt::Set(Var::Local(local), floor_of(need).simplified(program));
    let rest = std::mem::replace(&mut body.stmts, floors.into_iter().map(set).collect());
    body.stmts.extend(rest);
    // A result that nothing reads needs no converting.
    if converts_results {
        eliminate_dead_code(&mut body);
    }
    debug_verify(&body, program, Waivers { own_convention: true, ..Waivers::NONE }, &"expansion");
    body
}

fn add_hidden_params(body: &mut Body) {
    let moved = |local: LocalId| LocalId::at(local.index() + HIDDEN_PARAMS.len());
    for stmt in &mut body.stmts {
        stmt.rename(&mut |var| if let Var::Local(local) = var { Var::Local(moved(local)) } else { var });
    }
    for (_, local) in body.sites.iter_mut().flat_map(|site| &mut site.unsaved) {
        *local = moved(*local);
    }
    body.locals = [&HIDDEN_PARAMS[..], &body.locals].concat();
    body.params += HIDDEN_PARAMS.len();
}

fn floor_of(need: Depth) -> Expr {
    has_room_for(need).select(Expr::int(0), Expr::int(i64::MAX))
}

impl Expander<'_> {
    /// Adds a new statement, whose ranges are yet to be found.
    fn add(&mut self, stmt: Stmt) {
        self.out.body.stmts.extend(stmt.simplified(self.program));
    }

    fn statement(&mut self, mut stmt: Stmt) {
        for expr in stmt.exprs_mut() {
            expr.rewrite(&mut |part| self.expression(part));
        }
        match stmt {
            Stmt::CheckSteps(site) => self.add(Stmt::Check(steps().is(Cond::Gt, 0), site)),
            Stmt::TakeSteps { count, may_run_out } => {
                let left = steps().binary(Op::Sub, count);
                self.add(Stmt::Set(Var::Local(STEPS), if may_run_out { left.by(Op::Max, 0) } else { left }));
            }
            Stmt::CheckStack(need, site) => self.add(Stmt::Check(has_room_for(need), site)),
            Stmt::Fill(ty, parts) => self.fill(ty, *parts),
            Stmt::Copy(ty, parts) => {
                let [to, to_index, from, from_index, count] = *parts;
                self.copy(
                    ty,
                    element_address(ty, to, to_index),
                    element_address(ty, from, from_index),
                    count,
                );
            }
            Stmt::Call(mut call) => match call.callee {
                Callee::Host(import) => self.call_host(import, call),
                Callee::Function(_) => {
                    call.args.insert(0, steps());
                    call.args.insert(1, room_after(call.depth).simplified(self.program));
                    self.out.add(Stmt::Call(call));
                }
            },
            Stmt::Loop => {
                self.open_loops += 1;
                self.out.add(stmt);
            }
            Stmt::Repeat(_) => {
                self.open_loops -= 1;
                self.out.add(stmt);
            }
            Stmt::Set(..) | Stmt::Store(..) | Stmt::Check(..) => self.out.add(stmt),
            Stmt::Jump(..) | Stmt::Label(_) | Stmt::Return(_) => self.out.add(stmt),
        }
    }

    fn expression(&mut self, expr: &mut Expr) {
        let expanded = match expr.op {
            Op::HasSteps(count) => steps().is(Cond::Gt, count),
            // This is asked ahead of a loop that will need the floor too.
            Op::HasRoom(need) => self.floor(need, true).is(Cond::Eq, 0),
            Op::OwnArray(slots) => {
                let free = room_after(Depth { cost: 0, slots }).wrapped(Type::int(SLOT_BITS, false));
                let slot = Expr::int(self.program.cart.field(Field::StackSlots)).binary(Op::Sub, free);
                slot.by(Op::Mul, BYTES_PER_SLOT).by(Op::Add, self.layout.stack).wrapped(Type::int(31, false))
            }
            _ => return,
        };
        *expr = expanded.simplified(self.program);
    }

    /// A call's floor: from a local if it has one, or if it is for a loop and can be given one.
    fn floor(&mut self, need: Depth, is_for_loop: bool) -> Expr {
        if let Some(&(_, local)) = self.floors.iter().find(|floor| floor.0 == need) {
            return self.out.body.get(local);
        }
        if !is_for_loop || self.floors.len() == MOST_FLOORS {
            return floor_of(need);
        }
        let local = self.out.body.add_local(Holds::int(Range::NATURAL));
        self.floors.push((need, local));
        self.out.body.get(local)
    }

    /// Takes a call's step and checks the stack, both through the site of the step.
    fn check_call(&mut self, need: Depth, site: SiteId) {
        // Where a floor would serve only once, two checks are quicker to run, and one is quicker to compile.
        if self.is_hot && self.open_loops == 0 {
            let same_site = self.out.body.add_site(self.out.body.sites[site.index()].clone());
            self.add(Stmt::Check(has_room_for(need), same_site));
            self.statement(Stmt::CheckSteps(site));
        } else {
            let floor = self.floor(need, self.open_loops > 0);
            self.add(Stmt::Check(steps().binary(Op::Compare(Cond::Gt), floor), site));
        }
        self.statement(Stmt::TakeSteps { count: Expr::int(1), may_run_out: false });
    }

    fn fill(&mut self, ty: Type, [array, index, count, value]: [Expr; 4]) {
        let is_zero = matches!(value.op, Op::Int(0) | Op::Float(0));
        if is_zero || element_bytes(ty) == 1 {
            let (start, byte) =
                (element_address(ty, array, index), if is_zero { Expr::int(0) } else { value });
            let bytes = count.by(Op::Mul, element_bytes(ty));
            return self.add(Stmt::Fill(U8, Box::new([start, Expr::int(0), bytes, byte])));
        }
        // Copying upwards by one element repeats the first.
        let (count, done) = (self.out.shared(count), self.out.body.add_label());
        let may_be_empty = count.range.low <= 0;
        self.add(Stmt::Jump(count.clone().is(Cond::Eq, 0), done));
        self.add(Stmt::store(ty, array.clone(), index.clone(), value));
        let first = element_address(ty, array, index);
        self.copy(ty, first.clone().by(Op::Add, element_bytes(ty)), first, count.by(Op::Sub, 1));
        self.out.body.stmts.extend(may_be_empty.then_some(Stmt::Label(done)));
    }

    fn copy(&mut self, ty: Type, to: Expr, from: Expr, count: Expr) {
        let bytes = count.by(Op::Mul, element_bytes(ty));
        self.add(Stmt::Copy(U8, Box::new([to, Expr::int(0), from, Expr::int(0), bytes])));
    }
}
