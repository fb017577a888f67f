//! The native stack that a cart's code runs on.
//!
//! Only the cart's own limits may stop a call, or the engines would disagree. So the stack holds the deepest calls that
//! those allow, with the largest frames that Cranelift could make. It is address space, mapped once: a run touches only
//! the pages that it needs.

use corosensei::stack::DefaultStack;
use koyuki_core::{
    cart::{Field, Section},
    limits,
};
use koyuki_mir::{Body, Expr, Op, Program, Stmt, Var};

use super::AotError;
use crate::{
    Layout,
    emit::split_address,
    module::{self, Extent},
};

/// A frame's return address, saved registers and padding.
const FRAME_BYTES: u64 = 256;
/// A spill slot, which for a double is as wide as a vector register.
const VALUE_BYTES: u64 = 16;
/// What the host and Wasmtime may take between two of the host's calls.
const HOST_BYTES: u64 = 32 << 10;
/// What a host function has below the deepest call: as much as a main thread.
const SPARE_BYTES: usize = 8 << 20;
/// A cart that might need more is left to the interpreter, whose stack is at most 8 MiB.
const MOST_BYTES: u64 = 4 << 30;

/// Gives a stack, and the bytes of it that the cart's code may take.
pub(super) fn reserve(program: &Program, layout: &Layout) -> Result<(DefaultStack, usize), AotError> {
    let needed = chain_bytes(program) + recursion_bytes(program, layout);
    let bytes = usize::try_from(needed).ok().filter(|_| needed <= MOST_BYTES);
    let stack = bytes.and_then(|bytes| DefaultStack::new(bytes.checked_add(SPARE_BYTES)?).ok());
    stack.zip(bytes).ok_or(AotError::Stack(needed.div_ceil(1 << 20)))
}

/// For one frame of each function, as many times over as a host can call back in.
fn chain_bytes(program: &Program) -> u64 {
    let cart = program.cart;
    // No more values than bytes of code can be waiting for calls to return.
    let code = cart.section(Section::Code).len() + program.inline_budget();
    let locals: usize = cart.functions().map(|function| 2 * function.frame.locals.len()).sum();
    let chain = (code + locals) as u64 * VALUE_BYTES + program.functions.len() as u64 * FRAME_BYTES;
    let has_host = cart.imports().next().is_some();
    let entries =
        if has_host { cart.field(Field::StackSlots).clamp(1, limits::HOST_DEPTH.into()) } else { 1 };
    (chain + HOST_BYTES) * u64::from(entries)
}

/// For the cart's whole stack, filled with the recursive function that takes the most bytes for each slot.
fn recursion_bytes(program: &Program, layout: &Layout) -> u64 {
    if !program.functions.iter().any(|summary| summary.may_recurse) {
        return 0;
    }
    let slots = program.cart.field(Field::StackSlots);
    // The two modules need not inline the same calls.
    let bodies =
        [Extent::Main, Extent::Rest(0)].map(|it| module::bodies(program, layout, &it.entries(program)));
    let filled = bodies.iter().flatten().filter_map(|(&function, body)| {
        let summary = program.function(function);
        let calls = slots / summary.function.frame.fixed_slots();
        summary.may_recurse.then(|| u64::from(calls) * frame_bytes(body, program))
    });
    filled.max().unwrap_or(0)
}

/// Cranelift moves pure operations across calls, so any value that a function computes may need a spill slot.
fn frame_bytes(body: &Body, program: &Program) -> u64 {
    let in_statement = |stmt: &Stmt| match stmt {
        Stmt::Store(ty, parts) => {
            values(&split_address(*ty, &parts[..], program).0, program) + values(&parts[2], program)
        }
        _ => stmt.exprs().iter().map(|expr| values(expr, program)).sum(),
    };
    FRAME_BYTES + (body.locals.len() as u64 + body.stmts.iter().map(in_statement).sum::<u64>()) * VALUE_BYTES
}

/// How many values an expression computes.
fn values(expr: &Expr, program: &Program) -> u64 {
    match expr.op {
        Op::Get(Var::Local(_)) => 0,
        _ if !expr.is_float && expr.constant().is_some() => 0,
        Op::Load(ty) => 1 + values(&split_address(ty, &expr.args, program).0, program),
        _ => 1 + expr.args.iter().map(|arg| values(arg, program)).sum::<u64>(),
    }
}
