//! Koyuki's C API. `include/koyuki.h` documents each function, and says what its caller promises.
//!
//! A host function may use its machine again, so no reference to a machine is held while C code runs.
#![cfg_attr(panic = "abort", no_std)]

mod arguments;
mod callbacks;
mod calls;
mod create;
mod handles;
mod raised;
mod records;
mod status;
mod variables;

use core::ffi::{c_char, c_void};

use koyuki_core::{Machine, machine::MACHINE_BYTES};

/// `koyuki`: the first bytes of the caller's buffer. The callbacks follow at [`MACHINE_BYTES`].
#[repr(C)]
struct Koyuki {
    machine: Machine<'static>,
    functions: create::Functions,
    user: *mut c_void,
}

const _: () = assert!(size_of::<Koyuki>() <= MACHINE_BYTES);

/// A C string's bytes; none for NULL.
///
/// # Safety
/// `text` is NULL or ends with a NUL, and lasts as long as the result is used.
unsafe fn bytes_of<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: the caller's promise.
    if text.is_null() { &[] } else { unsafe { core::ffi::CStr::from_ptr(text) }.to_bytes() }
}

/// Fills an output that the caller may have left out.
fn give<T>(out: Option<&mut core::mem::MaybeUninit<T>>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

/// Nothing calls this: `cargo xtask test embed` sees that the library holds no code for panics.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
