//! A script's functions in the hands of C. Each is a word after its machine, so its address leads to both.

use core::{mem::MaybeUninit, ptr};

use koyuki_core::{FaultKind, Value, machine::MACHINE_BYTES};

use crate::{
    Koyuki,
    calls::koyuki_call,
    status::{self, Status},
};

/// The most callbacks of one machine.
pub const MOST: usize = u8::MAX as usize;

/// `koyuki_callback`
#[derive(Clone, Copy, PartialEq)]
#[repr(C, align(8))]
struct Callback {
    data: i32,
    /// 0, the top level, in one that is not in use.
    function: u16,
    position: u8,
}

unsafe fn place(koyuki: *mut Koyuki, function: u16, data: i32) -> Option<*mut Callback> {
    // SAFETY: `create` has cleared this many words after the machine, and only callbacks are kept there.
    unsafe {
        let at = |position: u8| koyuki.byte_add(MACHINE_BYTES).cast::<Callback>().add(position.into());
        let positions = || 0..(*koyuki).machine.binding.callbacks;
        let same = positions().find(|&position| *at(position) == Callback { data, function, position });
        let position = same.or_else(|| positions().find(|&position| (*at(position)).function == 0))?;
        at(position).write(Callback { data, function, position });
        Some(at(position))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_arg_callback(koyuki: *mut Koyuki, index: usize, data: i32) -> *mut Callback {
    // SAFETY: `koyuki` is a machine.
    unsafe {
        if let Value::Function(function @ 1..) = (*koyuki).machine.argument(index)
            && let Some(callback) = place(koyuki, function, data)
        {
            return callback;
        }
        (*koyuki).fail(FaultKind::Host as Status);
    }
    ptr::null_mut()
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_callback_data(callback: &Callback) -> i32 {
    callback.data
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_release_callback(callback: &mut Callback) {
    callback.function = 0;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_call_back(callback: *mut Callback, args: *const f64, count: usize) -> f64 {
    let mut result = MaybeUninit::new(0.0);
    // SAFETY: `place` has put the callback this far after its machine. The result starts out initialised.
    unsafe {
        let Callback { function, position, .. } = *callback;
        let koyuki = callback.sub(position.into()).byte_sub(MACHINE_BYTES).cast::<Koyuki>();
        // C may go on calling after a fault, as `qsort` does, but the script has stopped.
        if (*koyuki).machine.binding.fault == 0 || (*koyuki).machine.import().is_none() {
            let status = match function {
                0 => status::NOT_FOUND,
                _ => koyuki_call(koyuki, function.into(), args, count, &raw mut result),
            };
            (*koyuki).fail(status);
        }
        result.assume_init()
    }
}
