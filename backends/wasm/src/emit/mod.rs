//! Writes a [`Body`] as a WebAssembly function.

mod anchors;
mod expr;
mod variables;

use koyuki_core::ir::{Action, Cond, Type};
use wasm_encoder::{BlockType, BranchHint, Function, InstructionSink, MemArg, ValType};

use self::variables::Variables;
use crate::{
    ir::{self, Body, Callee, Expr, Holds, Label, Op, SiteId, Stmt, Var},
    layout::element_bytes,
    lower,
    module::{Helper, Linkage},
    program::Program,
};

/// The parameter that holds the steps.
const STEPS: u32 = 0;

/// The type of a local or a parameter.
pub(crate) fn value_type(holds: Holds) -> ValType {
    match holds {
        Holds { is_float: true, .. } => ValType::F64,
        Holds { range, .. } if range.is_short() => ValType::I32,
        _ => ValType::I64,
    }
}

pub(crate) fn memory(offset: u32, bytes: u32) -> MemArg {
    MemArg { offset: offset.into(), align: bytes.ilog2(), memory_index: 0 }
}

struct Emitter<'a> {
    program: &'a Program<'a>,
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
    linkage: &mut Linkage,
) -> (Function, Vec<BranchHint>) {
    let mut emitter = Emitter {
        program,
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
            emitter.label_depths[label] = emitter.depth;
        }
        emitter.statement(at, stmt);
        emitter.variables.release_after(at);
    }
    emitter.sink().unreachable().end().local_get(STEPS).call(Linkage::FAULT);
    if let Some(result) = body.result {
        emitter.value(&if result.is_float { Expr::float(0.0) } else { Expr::int(0) }, value_type(result));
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
            first_jumps[*label] = at;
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
        while let Some(Some(label)) = open.pop_if(|top| top.is_some_and(|label| first_jumps[label] >= at)) {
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
        if let Some(address) = self.sites[id] {
            return address;
        }
        let site = &self.body.sites[id];
        let caller = site.caller.map_or(0, |caller| self.site_address(caller));
        *self.sites[id].insert(self.linkage.add_site(site, caller))
    }

    /// Opens an `if` for when an expression is other than 0, or for when it is 0.
    fn when(&mut self, test: &Expr, is_true: bool, is_rare: bool) {
        // Cranelift does not fold the opposite of a comparison of doubles into a branch, so that takes an `else`.
        let (test, is_true) = expr::unwrapped(test, is_true);
        let takes_else = !is_true && matches!(test.op, Op::Do(Action::FCompare(_)));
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
        for &(global, local) in &body.sites[site].unsaved {
            self.perhaps(|emitter| emitter.set(Var::Global(global), &Expr::get(local)));
        }
        self.sink().i32_const(address as i32).br(depth).end();
    }

    fn statement(&mut self, at: usize, stmt: &Stmt) {
        match stmt {
            Stmt::Set(var, value) => self.set(*var, value),
            Stmt::Store(ty, offset, [address, value]) => {
                self.value(address, ValType::I32);
                self.value(value, value_type(Holds::of(*ty)));
                self.store(*ty, *offset);
            }
            Stmt::Check(holds, site) => self.check(holds, *site),
            Stmt::Call(callee, args, result) => {
                self.call(*callee, args);
                self.forget_globals(self.program.writes(*callee));
                if let Some(result) = *result {
                    let is_wide = matches!(callee, Callee::Function(index, _)
                        if self.program.function(*index).frame.result == Type::WIDE);
                    self.take_result(result, is_wide);
                }
                if let Callee::Function(_, site) = *callee {
                    self.check(&Expr::get(ir::STEPS).is(Cond::Ge, 0), site);
                }
            }
            Stmt::Jump(when, label) => {
                let distance = self.depth - self.label_depths[*label];
                // As a rare branch, the moves that leaving a loop may need are out of its way.
                let leaves_loop =
                    self.loop_depths.last().is_some_and(|&depth| depth > self.label_depths[*label]);
                if when.constant().is_some() {
                    self.sink().br(distance);
                } else if leaves_loop
                    || matches!(expr::unwrapped(when, true).0.op, Op::Do(Action::FCompare(_)))
                {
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
                self.sink().local_get(STEPS).return_();
                self.variables.stop();
            }
        }
    }

    fn call(&mut self, callee: Callee, args: &[Expr]) {
        let Callee::Function(index, _) = callee else {
            args.iter().for_each(|arg| self.value(arg, ValType::I32));
            match callee {
                Callee::Fill => _ = self.sink().memory_fill(0),
                Callee::Copy => self.call_helper(Helper::Copy),
                _ => _ = self.sink().call(Linkage::HOST),
            }
            return;
        };
        for (arg, param) in args.iter().zip(lower::params(&self.program.function(index).frame)) {
            self.value(arg, value_type(param));
        }
        let function = self.linkage.function(index);
        self.sink().call(function).local_set(STEPS);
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
