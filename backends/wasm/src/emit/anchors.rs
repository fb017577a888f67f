//! Stops Cranelift from rematerialising an operation with a constant, which slows tight loops.
//!
//! Cranelift repeats an operation such as `i + 1` in each block that uses the result. After a loop, that keeps the old `i`
//! alive beside the new, and every round gains a move and a jump. It does not do so if the constant was first used in the
//! function's first block. So that block *anchors* each such constant, by storing it where nothing reads it.

use std::collections::{BTreeMap, BTreeSet};

use koyuki_mir::{Op, Stmt};
use wasm_encoder::ValType;

use super::{Emitter, value_type};
use crate::{address, layout::memory};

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
                    // Cranelift adds up what a round adds to a variable bit by bit.
                    let before = found.get(var).map_or(0, |&(constant, _)| constant);
                    let constant = match value.op {
                        Op::Add | Op::Sub => value.args[1].constant().map(|added| added.wrapping_add(before)),
                        Op::And | Op::Or | Op::Xor => value.args[1].constant(),
                        Op::Wrap(ty) if !ty.is_signed() && ty.bits() < 32 => Some(ty.range().1),
                        _ => None,
                    };
                    if let Some(constant) = constant.filter(|_| value.reads(*var)) {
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
