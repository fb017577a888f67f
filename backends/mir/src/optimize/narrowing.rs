//! Narrowing: finds the fewest bits in which each integer operation can be done.
//!
//! MIR's integers have 64 bits, but few need them all. An expression's [`width`](Expr::width) is the lesser of the bits
//! that its range needs and the bits that its user reads (its *demanded bits*), rounded up to the target's word, or to
//! that doubled as often as it takes.
//!
//! The invariant: if a back end computes only the low `width` bits of each expression, and extends them where more are
//! wanted (with the sign if the range has negative values), every statement does the same. Where the range set the
//! width, extending gives the value back. Where the demand did, nothing reads the other bits. Demand passes down only
//! through operations whose low bits depend on nothing but their operands' low bits: a sum, but not a quotient.
//!
//! ```text
//! seed = wrap(add(mul(seed, seed), 1), Uint16)   =>   seed = wrap.32(add.32(mul.32(seed, seed), 1), Uint16)
//! ```
//!
//! It runs last, after whatever the back end adds, since any rewrite can change what is demanded.

use koyuki_core::ir::Type;

use crate::{Body, Callee, Expr, Op, Program, Range, Stmt, Waivers, debug_verify};

const ALL: u8 = 64;
/// Positions, indexes and counts of elements are below 2^31.
const POSITION: u8 = 32;

/// Sets the width of every integer expression in a body. A variable needs [`Range::bits`] of its range.
pub fn narrow(body: &mut Body, program: &Program, waivers: Waivers) {
    let mut stmts = std::mem::take(&mut body.stmts);
    let element = |ty: Type| Range::of(ty).bits();
    for stmt in &mut stmts {
        // What is demanded of the statement's last operands, and of those before them.
        let (params, one);
        let (last, others): (&[u8], u8) = match stmt {
            Stmt::Set(var, _) => (&[], program.holds(body, *var).range.bits()),
            Stmt::Store(ty, _) | Stmt::Fill(ty, _) => {
                one = [element(*ty)];
                (&one, POSITION)
            }
            Stmt::Copy(..) => (&[], POSITION),
            Stmt::Call(call) if let Callee::Function(function) = call.callee => {
                params = program.params(function).iter().map(|param| param.range.bits()).collect::<Vec<_>>();
                (&params, ALL)
            }
            Stmt::Return(_) => (&[], body.result.map_or(ALL, |result| result.range.bits())),
            _ => (&[], ALL),
        };
        let mut last = last.iter().rev();
        for expr in stmt.exprs_mut().iter_mut().rev() {
            narrow_expr(expr, *last.next().unwrap_or(&others), program.target.word_bits);
        }
    }
    body.stmts = stmts;
    debug_verify(body, program, waivers, &"narrowing");
}

/// Sets the widths in an expression of which only so many low bits are read.
pub fn narrow_expr(expr: &mut Expr, demanded: u8, word_bits: u8) {
    use Op::*;
    let round = |bits: u8| bits.max(word_bits).next_power_of_two();
    expr.width = if expr.is_float { ALL } else { round(demanded.min(expr.range.bits())) };
    let (width, low_word) = (expr.width, expr.width.min(32));
    let demands = match expr.op {
        Add | Sub | Mul | And64 => [width; 3],
        Select | Guard => [ALL, width, width],
        And | Or | Xor | Imul => [low_word; 3],
        Shl => [low_word, 5, 0],
        Shr | Ushr => [32, 5, 0],
        Wrap(ty) => [width.min(ty.bits() as u8); 3],
        Load(_) => [POSITION; 3],
        // The limit is below 2^31, so it needs more bits only to be compared with an index that has more.
        Below => [ALL, expr.args[0].range.bits().max(32), 0],
        Div | Rem | Min | Max | Abs | Compare(_) | ToFloat | FromBits => [ALL; 3],
        // These have no operands that are integers.
        Int(_) | Float(_) | Get(_) | Array(_) | OwnArray(_) | HasSteps(_) | HasRoom(_) => [ALL; 3],
        FAdd | FSub | FMul | FDiv | FRem | FMin | FMax | FCompare(_) => [ALL; 3],
        FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToWide | Bits => [ALL; 3],
    };
    for (arg, demanded) in expr.args.iter_mut().zip(demands) {
        narrow_expr(arg, demanded, word_bits);
    }
}
