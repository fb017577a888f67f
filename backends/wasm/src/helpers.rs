//! The functions that are the same in every module.
//!
//! One line here is one statement, so rustfmt leaves them as they are.

use koyuki_core::{Cart, FaultKind, engine::Fault, ir::Type, value::NAN};
use wasm_encoder::{
    BlockType::{Empty, Result as Gives},
    Function, Ieee64, InstructionSink,
    ValType::{self, F64, I32, I64},
};

use crate::{
    Layout, address,
    layout::{element_bytes, memory},
    linkage::NO_ADDRESS,
    packing,
};

/// The bytes of a row of the [`snapshot_table`].
const ROW_BYTES: usize = 16;

/// A function with its name, its parameters and its results.
pub(crate) struct Typed(pub &'static str, pub &'static [ValType], pub &'static [ValType], pub Function);

/// `fault(site, steps)`: begins the site's fault, if it has one, and adds the site and its callers to the trace.
///
/// A check of steps that fails with steps left is a call with no room. That takes its step, and is the fault `call-stack`.
#[rustfmt::skip]
pub(crate) fn fault() -> Typed {
    let [site, steps, kind, length, place] = [0, 1, 2, 3, 4];
    let mut function = Function::new([(3, I32)]);
    let code = &mut function.instructions();
    code.local_get(site).i32_load8_u(memory(3, 1)).local_tee(kind).if_(Empty);
        code.local_get(kind).i32_const(FaultKind::Steps as i32).i32_eq().if_(Empty);
            code.local_get(steps).i64_const(0).i64_gt_s().if_(Gives(I64));
                code.i32_const(FaultKind::CallStack as i32).local_set(kind);
                code.local_get(steps).i64_const(1).i64_sub();
            code.else_().i64_const(0).end().local_set(steps);
        code.end();
        code.i32_const(0).local_get(steps).i64_store(memory(address::STEPS, 8));
        code.i32_const(0).local_get(kind).i32_store(memory(address::FAULT, 4));
    code.else_();
        code.i32_const(0).i32_load(memory(address::TRACE_LENGTH, 4)).local_set(length);
    code.end();
    code.loop_(Empty);
        code.local_get(site).i32_load(memory(0, 4)).i32_const(NO_ADDRESS as i32).i32_and().local_tee(place);
        code.i32_const(NO_ADDRESS as i32).i32_ne();
        code.local_get(length).i32_const(Fault::TRACE_LIMIT as i32).i32_lt_u().i32_and().if_(Empty);
            code.local_get(length).i32_const(4).i32_mul().local_get(place).i32_store(memory(address::TRACE, 4));
            code.local_get(length).i32_const(1).i32_add().local_set(length);
        code.end();
        code.local_get(site).i32_load(memory(4, 4)).local_tee(site).br_if(0);
    code.end();
    code.i32_const(0).local_get(length).i32_store(memory(address::TRACE_LENGTH, 4)).end();
    Typed("fault", &[I32, I64], &[], function)
}

/// `copy(to, from, count)`: copies bytes one by one upwards, so that an overlap repeats what lies before it.
#[rustfmt::skip]
pub(crate) fn copy() -> Typed {
    let [to, from, count, gap] = [0, 1, 2, 3];
    let mut function = Function::new([(1, I32)]);
    let code = &mut function.instructions();
    code.loop_(Empty);
        code.local_get(to).local_get(from).i32_sub().local_tee(gap).local_get(count).i32_lt_u();
        code.local_get(gap).i32_const(0).i32_ne().i32_and().if_(Empty);
            code.local_get(to).local_get(from).local_get(gap).memory_copy(0, 0);
            code.local_get(to).local_get(gap).i32_add().local_set(to);
            code.local_get(count).local_get(gap).i32_sub().local_set(count).br(1);
        code.end();
    code.end();
    code.local_get(to).local_get(from).local_get(count).memory_copy(0, 0).end();
    Typed("copy", &[I32, I32, I32], &[], function)
}

/// JavaScript's `%` of doubles.
#[rustfmt::skip]
pub(crate) fn remainder() -> Typed {
    let [left, divisor, rest, part] = [0, 1, 2, 3];
    let mut function = Function::new([(2, F64)]);
    let code = &mut function.instructions();
    code.local_get(left).f64_abs().local_tee(rest).f64_const(f64::INFINITY.into()).f64_lt();
    code.local_get(divisor).f64_abs().local_tee(divisor).f64_const(0.0.into()).f64_gt().i32_and().i32_eqz();
    code.if_(Empty).f64_const(Ieee64::new(NAN)).return_().end();
    code.local_get(rest).local_get(divisor).f64_lt().if_(Empty).local_get(left).return_().end();

    // Whole numbers below 2^53 have a rounded quotient with the right whole part, and an exact product.
    code.local_get(rest).f64_const(((1u64 << 53) as f64).into()).f64_lt();
    code.local_get(divisor).local_get(divisor).f64_trunc().f64_eq().i32_and().if_(Empty);
        code.local_get(rest).local_get(rest).f64_trunc().local_get(divisor).f64_div().f64_trunc();
        code.local_get(divisor).f64_mul().f64_sub().local_get(left).f64_copysign().return_();
    code.end();

    // Long division in base 2. Each difference is exact, as `part` is at least half of `rest`.
    code.local_get(divisor).local_set(part);
    code.loop_(Empty).local_get(part).local_get(part).f64_add().local_get(rest).f64_le().if_(Empty);
        code.local_get(part).local_get(part).f64_add().local_set(part).br(1);
    code.end().end();
    code.loop_(Empty);
        code.local_get(rest).local_get(part).f64_sub().local_get(rest);
        code.local_get(rest).local_get(part).f64_ge().select().local_set(rest);
        code.local_get(part).f64_const(0.5.into()).f64_mul().local_set(part);
        code.local_get(rest).local_get(divisor).f64_ge().br_if(0);
    code.end();
    code.local_get(rest).local_get(left).f64_copysign().end();
    Typed("remainder", &[F64, F64], &[F64], function)
}

/// How `call` finds a function's entry.
pub(crate) enum Dispatch {
    /// In the module's table, whose functions are all of this type.
    Table(u32),
    /// It is one of these two.
    Either { top_level: u32, tick: u32 },
}

/// The export `call`.
#[rustfmt::skip]
pub(crate) fn call(functions: u32, whole_room: i64, dispatch: Dispatch) -> Typed {
    let [index, count, depth, steps] = [0, 1, 2, 3];
    let one_call = 1i64 << (8 * (address::HOST_CALLS - address::DEPTH));
    let mut function = Function::new([(2, I64)]);
    let code = &mut function.instructions();
    code.local_get(index).i32_const(functions as i32).i32_ge_u().if_(Empty);
        code.i32_const(0).i32_const(0).i32_store(memory(address::TRACE_LENGTH, 4));
        code.i32_const(FaultKind::Host as i32).return_();
    code.end();
    code.i32_const(0).i32_const(0).i64_load(memory(address::DEPTH, 8)).local_tee(depth);
    code.i64_const(one_call).i64_add().i64_store(memory(address::DEPTH, 8));
    let arguments = |code: &mut InstructionSink| {
        code.i32_const(0).i64_load(memory(address::STEPS, 8));
        code.i64_const(whole_room).local_get(depth).i64_const(one_call - 1).i64_and().i64_sub().local_get(count);
    };
    match dispatch {
        Dispatch::Table(entry_type) => {
            arguments(code);
            code.local_get(index).call_indirect(0, entry_type);
        }
        Dispatch::Either { top_level, tick } => {
            arguments(code.local_get(index).if_(Gives(I64)));
            arguments(code.call(tick).else_());
            code.call(top_level).end();
        }
    }
    code.local_set(steps);
    code.i32_const(0).local_get(depth).i64_store(memory(address::DEPTH, 8));
    code.local_get(steps).i64_const(0).i64_lt_s().if_(Empty);
        code.i32_const(0).i32_load(memory(address::FAULT, 4)).return_();
    code.end();
    code.i32_const(0).local_get(steps).i64_store(memory(address::STEPS, 8)).i32_const(0).end();
    Typed("call", &[I32, I32], &[I32], function)
}

/// What [`snapshot`] moves. For each variable: its address, its length and its first bit in a snapshot, then a byte each
/// for its type, its bytes and its bits.
pub(crate) fn snapshot_table<'a>(
    cart: Cart<'a>,
    layout: &'a Layout,
) -> impl Iterator<Item = [u8; ROW_BYTES]> {
    packing::variables(cart, layout).map(|(place, bit)| {
        let sizes = u32::from(place.ty) | element_bytes(Type(place.ty)) << 8 | Type(place.ty).bits() << 16;
        let words = [place.address, place.length, bit, sizes].map(u32::to_le_bytes);
        std::array::from_fn(|byte| words.as_flattened()[byte])
    })
}

/// The export `save` or `restore`. `rows` are the addresses of the [`snapshot_table`].
#[rustfmt::skip]
pub(crate) fn snapshot(is_saving: bool, rows: std::ops::Range<u32>, snapshot: u32, bytes: u32) -> Typed {
    let [row, at, left, bit, ty, size, value, unused, mask] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
    let mut function = Function::new([(6, I32), (3, I64)]);
    let code = &mut function.instructions();
    if is_saving {
        code.i32_const(snapshot as i32).i32_const(0).i32_const(bytes as i32).memory_fill(0);
    }
    code.i32_const(rows.start as i32).local_set(row);
    code.loop_(Empty).local_get(row).i32_const(rows.end as i32).i32_lt_u().if_(Empty);
        for (local, offset) in [(at, 0), (left, 4), (bit, 8)] {
            code.local_get(row).i32_load(memory(offset, 4)).local_set(local);
        }
        code.local_get(row).i32_load8_u(memory(12, 1)).local_set(ty);
        code.local_get(row).i32_load8_u(memory(13, 1)).local_set(size);
        code.i64_const(64).local_get(row).i64_load8_u(memory(14, 1)).i64_sub().local_set(unused);
        code.i64_const(-1).i64_const(64).local_get(size).i64_extend_i32_u().i64_const(8).i64_mul().i64_sub();
        code.i64_shr_u().local_set(mask);
        code.loop_(Empty);
            let packed = memory(snapshot, 1);
            if is_saving {
                code.local_get(at).i64_load(memory(0, 1));
            } else {
                code.local_get(bit).i32_const(3).i32_shr_u().i64_load(packed);
                code.local_get(bit).i32_const(7).i32_and().i64_extend_i32_u().i64_shr_u();
            }
            code.local_get(unused).i64_shl().local_tee(value).local_get(unused).i64_shr_u();
            if !is_saving {
                code.local_get(value).local_get(unused).i64_shr_s();
                code.local_get(ty).i32_const(5).i32_shr_u().i32_const(1).i32_ne().select();
            }
            code.local_set(value);
            code.local_get(ty).i32_const(Type::F64.0.into()).i32_eq();
            code.local_get(value).f64_reinterpret_i64().local_get(value).f64_reinterpret_i64().f64_ne().i32_and();
            code.if_(Empty).i64_const(NAN as i64).local_set(value).end();
            code.local_get(ty).i32_const(Type::F32.0.into()).i32_eq();
            code.local_get(value).i64_const(0x7fff_ffff).i64_and().i64_const(0x7f80_0000).i64_gt_u().i32_and();
            code.if_(Empty).i64_const(0x7fc0_0000).local_set(value).end();
            if is_saving {
                code.local_get(bit).i32_const(3).i32_shr_u();
                code.local_get(bit).i32_const(3).i32_shr_u().i64_load(packed);
                code.local_get(value).local_get(bit).i32_const(7).i32_and().i64_extend_i32_u().i64_shl();
                code.i64_or().i64_store(packed);
            } else {
                // All but the element's own bytes are written back as they were.
                code.local_get(at).local_get(at).i64_load(memory(0, 1)).local_get(mask).i64_const(-1).i64_xor();
                code.i64_and().local_get(value).local_get(mask).i64_and().i64_or().i64_store(memory(0, 1));
            }
            code.local_get(at).local_get(size).i32_add().local_set(at);
            code.local_get(bit).i32_const(64).i32_add().local_get(unused).i32_wrap_i64().i32_sub().local_set(bit);
            code.local_get(left).i32_const(1).i32_sub().local_tee(left).br_if(0);
        code.end();
        code.local_get(row).i32_const(ROW_BYTES as i32).i32_add().local_set(row).br(1);
    code.end().end().end();
    Typed(if is_saving { "save" } else { "restore" }, &[], &[], function)
}
