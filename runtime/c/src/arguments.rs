//! The arguments of the host function that is running. A cart may pass anything, so each is checked.

use core::{
    ffi::{c_char, c_int, c_void},
    mem::MaybeUninit,
    ptr,
};

use koyuki_core::{FaultKind, Machine, Value, ir::Type, value::to_int64};

use crate::{Koyuki, give, status::Status};

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_count(koyuki: &Koyuki) -> usize {
    koyuki.machine.import().map_or(0, |import| import.params().len())
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg(koyuki: &Koyuki, index: usize) -> f64 {
    koyuki.machine.argument(index).to_plain()
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_truncate(number: f64) -> i64 {
    number as i64
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_wrap(number: f64) -> i64 {
    to_int64(number)
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_int(koyuki: &Koyuki, index: usize) -> i64 {
    match koyuki.machine.argument_bits(index) {
        Some((param, bits)) if param.ty == Type::WIDE => bits as i64,
        _ => koyuki_arg(koyuki, index) as i64,
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_handle(koyuki: &Koyuki, index: usize) -> u32 {
    if let Value::Handle(handle) = koyuki.machine.argument(index) { handle } else { 0 }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_is_text(koyuki: &Koyuki, index: usize) -> bool {
    matches!(koyuki.machine.argument(index), Value::Text(_))
}

fn text(machine: &Machine, index: usize) -> Option<(*mut c_void, u32)> {
    machine.text_argument(index).map(|text| (text.as_ptr().cast_mut().cast(), text.len() as u32))
}

fn array(machine: &mut Machine, index: usize, ty: c_int, to_write: bool) -> Option<(*mut c_void, u32)> {
    let (Value::Array(array) | Value::Text(array)) = machine.argument(index) else { return None };
    let start = if to_write {
        machine.bytes_mut(array)?.as_mut_ptr()
    } else {
        machine.bytes(array)?.as_ptr().cast_mut()
    };
    let size = array.ty.bits() as usize / 8;
    // A cart packs `Bool` by the bit, and its numbers are little-endian.
    let is_as_in_c = array.ty.bits().is_multiple_of(8) && (size == 1 || cfg!(target_endian = "little"));
    let fits = c_int::from(array.ty.0) == ty && is_as_in_c && start.addr() & size.wrapping_sub(1) == 0;
    fits.then_some((start.cast(), array.length))
}

fn or_fail(
    koyuki: &mut Koyuki,
    found: Option<(*mut c_void, u32)>,
    out: Option<&mut MaybeUninit<usize>>,
) -> *mut c_void {
    if found.is_none() {
        koyuki.fail(FaultKind::Host as Status);
    }
    let (start, length) = found.unwrap_or((ptr::null_mut(), 0));
    give(out, length as usize);
    start
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_text(
    koyuki: &mut Koyuki,
    index: usize,
    length: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    or_fail(koyuki, text(&koyuki.machine, index), length).cast()
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_arg_array(
    koyuki: &mut Koyuki,
    index: usize,
    ty: c_int,
    to_write: bool,
    length: Option<&mut MaybeUninit<usize>>,
) -> *mut c_void {
    let found = array(&mut koyuki.machine, index, ty, to_write);
    or_fail(koyuki, found, length)
}
