//! Variables by number: a scalar's entry in its table, or an array's plus [`ARRAYS`].

use core::{
    ffi::{c_char, c_int},
    mem::MaybeUninit,
    ptr,
};

use koyuki_core::{FaultKind, Value, cart::Variable, ir::Type};

use crate::{
    Koyuki, bytes_of, give,
    status::{self, Status},
};

const ARRAYS: c_int = 0x10000;

fn find(koyuki: &Koyuki, number: c_int) -> Option<(Variable, Type, u32)> {
    let variable = match number {
        ..ARRAYS => Variable::Scalar(number.try_into().ok()?),
        _ => Variable::Array((number - ARRAYS).try_into().ok()?),
    };
    koyuki.machine.cart().shape_of(variable).map(|(ty, length)| (variable, ty, length))
}

/// An index that is too large for 32 bits is outside every array.
pub fn narrow(index: usize) -> u32 {
    index.try_into().unwrap_or(u32::MAX)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_find_variable(koyuki: &Koyuki, name: *const c_char) -> c_int {
    // SAFETY: the name is a C string.
    match koyuki.machine.cart().find_variable(unsafe { bytes_of(name) }) {
        Some(Variable::Scalar(index)) => index.into(),
        Some(Variable::Array(index)) => ARRAYS + c_int::from(index),
        None => -1,
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_length(koyuki: &Koyuki, variable: c_int) -> usize {
    find(koyuki, variable).map_or(0, |(_, _, length)| length as usize)
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_get(
    koyuki: &Koyuki,
    variable: c_int,
    index: usize,
    out: Option<&mut MaybeUninit<f64>>,
) -> Status {
    let Some((variable, ..)) = find(koyuki, variable) else { return status::NOT_FOUND };
    let value = koyuki.machine.get(variable, narrow(index));
    status::of(value.map(|value| give(out, value.to_plain())).ok_or(FaultKind::Index))
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_set(koyuki: &mut Koyuki, variable: c_int, index: usize, value: f64) -> Status {
    let Some((variable, ty, _)) = find(koyuki, variable) else { return status::NOT_FOUND };
    if koyuki.machine.is_paused() {
        return status::BUSY;
    }
    status::of(koyuki.machine.set(variable, narrow(index), Value::from_plain(value, ty)))
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_bytes(
    koyuki: &Koyuki,
    variable: c_int,
    size: Option<&mut MaybeUninit<usize>>,
) -> *const u8 {
    let bytes = match find(koyuki, variable) {
        Some((Variable::Array(array), ..)) => {
            koyuki.machine.array(array).and_then(|it| koyuki.machine.bytes(it))
        }
        _ => None,
    };
    give(size, bytes.map_or(0, <[u8]>::len));
    bytes.map_or(ptr::null(), <[u8]>::as_ptr)
}
