//! Steers Cranelift away from a rewrite that slows tight loops.
//!
//! It repeats an operation with a constant, such as `i + 1`, in each block that uses the result. After a loop, that keeps
//! the old `i` alive beside the new, and every round gains a move and a jump. It does not do so if the constant was first
//! used in the function's first block. So that block stores each such constant where nothing reads it.

use std::collections::{BTreeMap, BTreeSet};

use koyuki_core::ir::Action::{Add, And, Or, Sub, Xor};
use wasm_encoder::ValType;

use super::{Emitter, memory, value_type};
use crate::{
    address,
    ir::{Op, Stmt},
};

const MOST: usize = 12;

impl Emitter<'_> {
    pub(super) fn anchor_constants(&mut self) {
        let (mut constants, mut innermost) = (BTreeSet::new(), None);
        for stmt in &self.body.stmts {
            match (stmt, &mut innermost) {
                (Stmt::Loop, _) => innermost = Some(BTreeMap::new()),
                (Stmt::Repeat(_), _) => {
                    constants.extend(innermost.take().into_iter().flat_map(BTreeMap::into_values))
                }
                (Stmt::Set(var, value), Some(found)) => {
                    let mut is_carried = false;
                    value.walk(&mut |part| is_carried |= part.op == Op::Get(*var));
                    // Cranelift adds up what a round adds to a variable bit by bit.
                    let before = found.get(var).map_or(0, |&(constant, _)| constant);
                    let constant = match value.op {
                        Op::Do(Add | Sub) => value.args[1].constant().map(|added| added.wrapping_add(before)),
                        Op::Do(And | Or | Xor) => value.args[1].constant(),
                        Op::Wrap(ty) if !ty.is_signed() && ty.bits() < 32 => Some(ty.range().1),
                        _ => None,
                    };
                    if let Some(constant) = constant.filter(|_| is_carried) {
                        found.insert(*var, (constant, value_type(self.holds(*var))));
                    }
                }
                _ => {}
            }
        }
        // A trace is read before any more code runs.
        let unused = address::TRACE;
        for (constant, ty) in constants.into_iter().take(MOST) {
            let mut sink = self.sink();
            match ty {
                ValType::I32 => sink.i32_const(0).i32_const(constant as i32).i32_store(memory(unused, 4)),
                _ => sink.i32_const(0).i64_const(constant).i64_store(memory(unused, 8)),
            };
        }
    }
}
