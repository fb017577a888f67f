//! Writes an expanded and narrowed [`Body`] as a WebAssembly function.
//!
//! A label is the end of a `block`, which a jump leaves. The whole body is in one more block, which a failed check leaves
//! with its site's address. The code after that block records the fault and returns -1 for the steps.

mod anchors;
mod expr;
mod variables;

use koyuki_core::ir::{Cond, Type};
use koyuki_mir::{Body, Call, Callee, Expr, Holds, Label, Op, Program, SiteId, Stmt, Var, narrow_expr};
use wasm_encoder::{BlockType, BranchHint, Function, InstructionSink, ValType};

use self::variables::Variables;
use crate::{
    Layout,
    convention::{HIDDEN_PARAMS, STEPS, steps},
    layout::{element_address, element_bytes, memory},
    linkage::{Helper, Linkage},
};

/// The type of a local or a parameter.
pub(crate) fn value_type(holds: Holds) -> ValType {
    match holds {
        Holds { is_float: true, .. } => ValType::F64,
        Holds { range, .. } if range.bits() <= 32 => ValType::I32,
        _ => ValType::I64,
    }
}

/// An element's address in two parts: what has to be computed, and a constant offset, which costs nothing.
pub(crate) fn split_address(ty: Type, operands: &[Expr], program: &Program) -> (Expr, u32) {
    let mut address = element_address(ty, operands[0].clone(), operands[1].clone()).simplified(program);
    narrow_expr(&mut address, 32, 32);
    let offset = |part: &Expr| u32::try_from(part.constant()?).ok();
    if let Some(offset) = offset(&address) {
        (Expr::int(0), offset)
    } else if let (Op::Add, Some(offset)) = (address.op, address.args.last().and_then(offset)) {
        // Adding the offset does not wrap. But an access that runs is inside its array, so the rest is not negative.
        (address.args.swap_remove(0), offset)
    } else {
        (address, 0)
    }
}

struct Emitter<'a> {
    program: &'a Program<'a>,
    layout: &'a Layout,
    body: &'a Body,
    linkage: &'a mut Linkage,
    code: Vec<u8>,
    hints: Vec<BranchHint>,
    variables: Variables,
    /// How many blocks and loops are open. The first is the one that faults leave.
    depth: u32,
    /// The depth of each label's block.
    label_depths: Vec<u32>,
    /// The depth of each open loop.
    loop_depths: Vec<u32>,
    /// The address of each site's entry, once it has one.
    sites: Vec<Option<u32>>,
}

/// A function's code, and which way its branches are likely to go.
pub(crate) fn function(
    body: &Body,
    may_recurse: bool,
    program: &Program,
    layout: &Layout,
    linkage: &mut Linkage,
) -> (Function, Vec<BranchHint>) {
    let mut emitter = Emitter {
        program,
        layout,
        body,
        linkage,
        code: Vec::new(),
        hints: Vec::new(),
        variables: Variables::new(body, may_recurse),
        depth: 1,
        label_depths: vec![0; body.labels],
        loop_depths: Vec::new(),
        sites: vec![None; body.sites.len()],
    };
    if emitter.linkage.is_for_cranelift {
        emitter.anchor_constants();
    }
    emitter.sink().block(BlockType::Result(ValType::I32));
    let mut blocks = blocks(body);
    for (at, stmt) in body.stmts.iter().enumerate() {
        while let Some((_, label)) = blocks.pop_if(|&mut (start, _)| start == at) {
            emitter.sink().block(BlockType::Empty);
            emitter.depth += 1;
            emitter.label_depths[label.index()] = emitter.depth;
        }
        emitter.statement(at, stmt);
        emitter.variables.release_after(at);
    }
    emitter.sink().unreachable().end().local_get(STEPS.0).call(Linkage::FAULT);
    if let Some(result) = body.result {
        emitter.value(&Expr::zero(result), value_type(result));
    }
    emitter.sink().i64_const(-1).end();

    let mut function = Function::new_with_locals_types(emitter.variables.declared().iter().copied());
    for hint in &mut emitter.hints {
        hint.branch_func_offset += function.byte_len() as u32;
    }
    function.raw(emitter.code);
    (function, emitter.hints)
}

/// Where the block that ends at each label starts, last first: at its first jump, or earlier so that blocks nest.
fn blocks(body: &Body) -> Vec<(usize, Label)> {
    let mut first_jumps = vec![usize::MAX; body.labels];
    for (at, stmt) in body.stmts.iter().enumerate().rev() {
        if let Stmt::Jump(_, label) = stmt {
            first_jumps[label.index()] = at;
        }
    }
    let (mut blocks, mut open) = (Vec::new(), Vec::new());
    for (at, stmt) in body.stmts.iter().enumerate().rev() {
        match stmt {
            Stmt::Label(label) => open.push(Some(*label)),
            Stmt::Repeat(_) => open.push(None),
            Stmt::Loop => _ = open.pop(),
            _ => {}
        }
        while let Some(Some(label)) =
            open.pop_if(|top| top.is_some_and(|label| first_jumps[label.index()] >= at))
        {
            blocks.push((at, label));
        }
    }
    blocks
}

impl Emitter<'_> {
    fn sink(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }

    /// Says which way the next instruction is likely to branch.
    fn hint(&mut self, is_taken: bool) -> InstructionSink<'_> {
        self.hints.push(BranchHint {
            branch_func_offset: self.code.len() as u32,
            branch_hint_value: is_taken.into(),
        });
        self.sink()
    }

    fn site_address(&mut self, id: SiteId) -> u32 {
        if let Some(address) = self.sites[id.index()] {
            return address;
        }
        let site = &self.body.sites[id.index()];
        let caller = site.caller.map_or(0, |caller| self.site_address(caller));
        *self.sites[id.index()].insert(self.linkage.add_site(site, caller))
    }

    /// Opens an `if` for when an expression is other than 0, or for when it is 0.
    fn when(&mut self, test: &Expr, is_true: bool, is_rare: bool) {
        // Cranelift does not fold the opposite of a comparison of doubles into a branch, so that takes an `else`.
        let (test, is_true) = expr::unwrapped(test, is_true);
        let takes_else = !is_true && matches!(test.op, Op::FCompare(_));
        self.test(test, is_true || takes_else);
        if is_rare {
            self.hint(takes_else);
        }
        self.sink().if_(BlockType::Empty);
        if takes_else {
            self.sink().else_();
        }
    }

    /// Leaves through a site unless an expression holds.
    fn check(&mut self, holds: &Expr, site: SiteId) {
        let (address, depth, body) = (self.site_address(site), self.depth, self.body);
        self.when(holds, false, true);
        for &(global, local) in &body.sites[site.index()].unsaved {
            self.perhaps(|emitter| emitter.set(Var::Global(global), &body.get(local)));
        }
        self.sink().i32_const(address as i32).br(depth).end();
    }

    fn statement(&mut self, at: usize, stmt: &Stmt) {
        match stmt {
            Stmt::Set(var, value) => self.set(*var, value),
            Stmt::Store(ty, parts) => {
                let offset = self.address(*ty, &parts[..]);
                self.value(&parts[2], value_type(Holds::of(*ty)));
                self.store(*ty, offset);
            }
            Stmt::Fill(_, parts) => {
                let [start, _, bytes, value] = &**parts;
                [start, value, bytes].into_iter().for_each(|arg| self.value(arg, ValType::I32));
                self.sink().memory_fill(0);
            }
            Stmt::Copy(_, parts) => {
                let [to, _, from, _, bytes] = &**parts;
                [to, from, bytes].into_iter().for_each(|arg| self.value(arg, ValType::I32));
                self.call_helper(Helper::Copy);
            }
            Stmt::Check(holds, site) => self.check(holds, *site),
            Stmt::CheckSteps(_) | Stmt::TakeSteps { .. } | Stmt::CheckStack(..) => {
                unreachable!("it has been expanded")
            }
            Stmt::Call(call) => self.call(call),
            Stmt::Jump(when, label) => {
                let distance = self.depth - self.label_depths[label.index()];
                // As a rare branch, the moves that leaving a loop may need are out of its way.
                let leaves_loop =
                    self.loop_depths.last().is_some_and(|&depth| depth > self.label_depths[label.index()]);
                if when.constant().is_some() {
                    self.sink().br(distance);
                } else if leaves_loop || matches!(expr::unwrapped(when, true).0.op, Op::FCompare(_)) {
                    self.when(when, true, leaves_loop);
                    self.sink().br(distance + 1).end();
                } else {
                    self.test(when, true);
                    self.sink().br_if(distance);
                }
                self.variables.jump(*label, when.constant().is_some());
            }
            Stmt::Label(label) => {
                self.sink().end();
                self.depth -= 1;
                self.variables.land(*label);
            }
            Stmt::Loop => {
                self.enter_loop(at);
                self.sink().loop_(BlockType::Empty);
                self.depth += 1;
                self.loop_depths.push(self.depth);
            }
            Stmt::Repeat(when) => {
                self.loop_depths.pop();
                if when.constant().is_some() {
                    self.sink().br(0).end();
                    self.variables.stop();
                } else {
                    self.test(when, true);
                    self.sink().br_if(0).end();
                }
                self.depth -= 1;
            }
            Stmt::Return(value) => {
                if let Some((value, result)) = value.as_ref().zip(self.body.result) {
                    self.value(value, value_type(result));
                }
                self.sink().local_get(STEPS.0).return_();
                self.variables.stop();
            }
        }
    }

    fn call(&mut self, call: &Call) {
        let mut is_wide = false;
        match call.callee {
            Callee::Host(import) => _ = self.sink().i32_const(import.0.into()).call(Linkage::HOST),
            Callee::Function(function) => {
                for (arg, param) in
                    call.args.iter().zip(HIDDEN_PARAMS.into_iter().chain(self.program.params(function)))
                {
                    self.value(arg, value_type(param));
                }
                let index = self.linkage.function(function);
                self.sink().call(index).local_set(STEPS.0);
                is_wide = self.program.function(function).function.frame.result == Type::WIDE;
            }
        }
        self.forget_globals(self.program.writes(call.callee));
        if let Some(result) = call.result {
            self.take_result(result, is_wide);
        }
        if let Callee::Function(_) = call.callee {
            self.check(&steps().is(Cond::Ge, 0), call.site);
        }
    }

    /// Pushes the address of the element that the first two operands name, all but the offset that this gives.
    fn address(&mut self, ty: Type, operands: &[Expr]) -> u32 {
        let (address, offset) = split_address(ty, operands, self.program);
        self.value(&address, ValType::I32);
        offset
    }

    fn call_helper(&mut self, helper: Helper) {
        let function = self.linkage.helper(helper);
        self.sink().call(function);
    }

    fn store(&mut self, ty: Type, offset: u32) {
        let place = memory(offset, element_bytes(ty));
        let mut sink = self.sink();
        match (ty, element_bytes(ty)) {
            (Type::F32, _) => sink.f32_demote_f64().f32_store(place),
            (Type::F64, _) => sink.f64_store(place),
            (_, 1) => sink.i32_store8(place),
            (_, 2) => sink.i32_store16(place),
            (_, 4) => sink.i32_store(place),
            _ => sink.i64_store(place),
        };
    }

    fn load(&mut self, ty: Type, offset: u32) {
        let place = memory(offset, element_bytes(ty));
        let mut sink = self.sink();
        match (ty, element_bytes(ty), ty.is_signed()) {
            (Type::F32, ..) => sink.f32_load(place).f64_promote_f32(),
            (Type::F64, ..) => sink.f64_load(place),
            (_, 1, true) => sink.i32_load8_s(place),
            (_, 1, false) => sink.i32_load8_u(place),
            (_, 2, true) => sink.i32_load16_s(place),
            (_, 2, false) => sink.i32_load16_u(place),
            (_, 4, _) => sink.i32_load(place),
            _ => sink.i64_load(place),
        };
    }
}
