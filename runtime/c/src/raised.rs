//! `koyuki_raised`. It is apart from the calls, so that a host that does not ask links none of it.

use core::{ffi::c_char, mem::MaybeUninit, ptr};

use koyuki_core::{Value, cart::RaisedKind, machine::Machine};

use crate::{Koyuki, give};

#[unsafe(no_mangle)]
extern "C" fn koyuki_raised(
    koyuki: &Koyuki,
    message: Option<&mut MaybeUninit<*const u8>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    let machine = &koyuki.machine;
    let Some(raised) = machine.cart().raised_at(machine.stopped_at() as usize) else { return ptr::null() };
    let text = raised.message.or_else(|| computed(machine)).unwrap_or(c"".to_bytes());
    give(message, text.as_ptr());
    give(length, text.len());
    match raised.kind {
        RaisedKind::Memory => c"memory".as_ptr(),
        RaisedKind::Throw => c"throw".as_ptr(),
        RaisedKind::Index => c"index".as_ptr(),
    }
}

fn computed<'m>(machine: &'m Machine) -> Option<&'m [u8]> {
    let (array, range) = machine.cart().raised_text(&|index| machine.scalar(index).map(Value::to_plain))?;
    machine.bytes(machine.array(array)?)?.get(range.start as usize..range.end as usize)
}
