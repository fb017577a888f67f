//! Hands C's 64-bit integer parameters their arguments as doubles, where an argument may be too large for an integer.
//!
//! A cart's conversion to 64 bits saturates, but an argument has to wrap: `2 ** 63` is a fine `uint64_t`. So such a
//! call gets an import of its own that takes a double, and the host wraps it. The code is no longer for that, since
//! a truncation takes the conversion's place, and imports do not count in a program's size.

use koyuki_core::ir::Type;

use crate::program::{Import, Op, Program, Stmt};

const TWO_TO_63: f64 = (1u64 << 63) as f64;

/// Needs the ranges on the tree.
pub fn pass_as_doubles(program: &mut Program) {
    let imports = &mut program.imports;
    if imports.iter().all(|import| import.image.signature.is_empty()) {
        return;
    }
    for function in &mut program.functions {
        Stmt::walk_code(&mut function.body, &mut |expr| {
            let Op::Host(import) = &mut expr.op else { return };
            let Import { mut image, passive } = imports[*import].clone();
            for (param, arg) in image.params.iter_mut().zip(&expr.args) {
                if param.ty == Type::WIDE && arg.op == Op::Whole && arg.args[0].facts.magnitude() >= TWO_TO_63
                {
                    param.ty = Type::F64;
                }
            }
            let known = imports.ids().find(|&known| imports[known].image == image);
            *import = known.unwrap_or_else(|| imports.push(Import { image, passive }));
        });
    }
}
