//! WebAssembly as the optimiser sees it.

use koyuki_core::{Cart, ir::Type};
use koyuki_mir::{Expr, Packing, Program, Stmt, Target};

use crate::Layout;

/// A cart, to be optimised for a module with this layout. An element's position is its address.
pub(crate) fn program<'a>(cart: Cart<'a>, layout: &Layout) -> Program<'a> {
    let target = Target {
        word_bits: 32,
        packing: Packing::Bytes,
        array_starts: layout.arrays.iter().map(|array| array.address).collect(),
        constants_start: layout.constants,
        counts_steps: true,
        checks_stack: true,
        inline_bytes: 1500,
        unroll_repeats: 8,
    };
    Program::new(cart, target)
}

/// What is at a fixed address.
pub(crate) fn peek(ty: Type, address: u32) -> Expr {
    Expr::load(ty, Expr::int(address), Expr::int(0))
}

/// A store to a fixed address.
pub(crate) fn poke(ty: Type, address: u32, value: Expr) -> Stmt {
    Stmt::store(ty, Expr::int(address), Expr::int(0), value)
}
