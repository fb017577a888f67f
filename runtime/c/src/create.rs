//! Makes a machine, and links its imports to the host's functions.

use core::{
    ffi::{c_char, c_int, c_void},
    mem::MaybeUninit,
    ptr, slice,
};

use koyuki_core::{
    Cart, Machine,
    cart::Import,
    machine::{Binding, CALLBACKS, LoadError, MACHINE_BYTES, Statistics},
};

use crate::{
    Koyuki, callbacks, give,
    status::{self, Status},
};

type HostFunction = unsafe extern "C" fn(*mut Koyuki) -> f64;

/// `koyuki_function`
#[repr(C)]
pub struct Function {
    name: *const c_char,
    call: Option<HostFunction>,
    declaration: *const c_char,
}

/// The host's table. The lowest bit is set if it has to be searched, since it is not in the order of the imports.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Functions(*const Function);

/// Whether a C string has exactly these bytes.
unsafe fn is(text: *const c_char, bytes: &[u8]) -> bool {
    // SAFETY: the caller gives a C string, and nothing is read after its NUL.
    let at = |index: usize| unsafe { text.cast::<u8>().add(index).read() };
    (0..).zip(bytes).all(|(index, &byte)| byte != 0 && at(index) == byte) && at(bytes.len()) == 0
}

impl Functions {
    /// The first entry that provides an import.
    unsafe fn search(self, import: &Import) -> Option<*const Function> {
        let mut place = self.0.map_addr(|address| address & !1);
        loop {
            // SAFETY: the host's table is NULL or ends with an entry that has no name, and its texts are C strings.
            unsafe {
                let Function { name, call, declaration } = *place.as_ref().filter(|it| !it.name.is_null())?;
                let is_declared = declaration.is_null() || is(declaration, import.signature);
                if call.is_some() && is_declared && is(name, import.name) {
                    return Some(place);
                }
                place = place.add(1);
            }
        }
    }

    /// The function for the import that a machine has stopped at.
    pub unsafe fn find(self, machine: &Machine) -> Option<HostFunction> {
        // SAFETY: `create` has found each import, and has left the bit clear only if each is at its own number.
        unsafe {
            if self.0.addr() & 1 == 0 {
                (*self.0.add(machine.import_index()?.into())).call
            } else {
                (*self.search(&machine.import()?)?).call
            }
        }
    }
}

/// `koyuki_config`
#[repr(C)]
struct Config {
    cart: *const u8,
    cart_size: usize,
    functions: Functions,
    buffer: *mut u64,
    buffer_size: usize,
    device: *mut u64,
    device_size: usize,
    user: *mut c_void,
    more_callbacks: usize,
}

/// `koyuki_error`
#[repr(C)]
struct Error {
    status: Status,
    needed: usize,
    name: *const c_char,
    name_length: c_int,
}

/// The words of a buffer, unless it is NULL.
unsafe fn words(start: *mut u64, size: usize) -> Option<&'static mut [u64]> {
    // SAFETY: the host gives this many bytes to the machine, for as long as it is used.
    (!start.is_null()).then(|| unsafe { slice::from_raw_parts_mut(start, size / 8) })
}

unsafe fn create(config: &Config, error: &mut Error) -> Result<*mut Koyuki, Status> {
    // SAFETY: the header's terms for a config. The machine is written over words that it has set aside for that:
    // the further callbacks' and the head, which are next to each other.
    unsafe {
        let bytes =
            if config.cart.is_null() { &[] } else { slice::from_raw_parts(config.cart, config.cart_size) };
        let cart = Cart::load(bytes).map_err(status::of_cart)?;
        let mut functions = config.functions;
        for (index, import) in cart.imports().enumerate() {
            let Some(found) = functions.search(&import) else {
                (error.name, error.name_length) = (import.name.as_ptr().cast(), import.name.len() as c_int);
                return Err(status::MISSING_FUNCTION);
            };
            if found != config.functions.0.wrapping_add(index) {
                functions.0 = functions.0.map_addr(|address| address | 1);
            }
        }
        let more = config.more_callbacks.min(callbacks::MOST - CALLBACKS);
        let buffer = words(config.buffer, config.buffer_size).and_then(|words| words.get_mut(more..));
        let device = words(config.device, config.device_size);
        let (machine, head) = Machine::beside(cart, buffer.unwrap_or_default(), device).map_err(|cause| {
            let status;
            (status, error.needed) = match cause {
                LoadError::BufferTooSmall(needed) => (status::BUFFER_TOO_SMALL, needed + 8 * more),
                LoadError::DeviceTooSmall(needed) => (status::DEVICE_TOO_SMALL, needed),
                LoadError::MissingImport(_) => (status::MISSING_FUNCTION, 0),
            };
            status
        })?;
        let (koyuki, count) = (config.buffer.cast::<Koyuki>(), head.len() - MACHINE_BYTES / 8 + more);
        koyuki.write(Koyuki { machine, functions, user: config.user });
        (*koyuki).machine.binding = Binding { fault: 0, callbacks: count as u8, more_callbacks: more as u8 };
        config.buffer.add(MACHINE_BYTES / 8).write_bytes(0, count);
        Ok(koyuki)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_create(config: &Config, out: Option<&mut MaybeUninit<Error>>) -> *mut Koyuki {
    let mut error = Error { status: status::OK, needed: 0, name: c"".as_ptr(), name_length: 0 };
    // SAFETY: the header's terms for a config.
    let created = unsafe { create(config, &mut error) }.map_err(|status| error.status = status);
    give(out, error);
    created.unwrap_or(ptr::null_mut())
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_user(koyuki: &Koyuki) -> *mut c_void {
    koyuki.user
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_get_statistics(koyuki: &Koyuki, out: Option<&mut MaybeUninit<Statistics>>) {
    let mut statistics = koyuki.machine.statistics();
    statistics.buffer += 8 * usize::from(koyuki.machine.binding.more_callbacks);
    give(out, statistics);
}
