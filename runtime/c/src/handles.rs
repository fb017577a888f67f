//! Objects that C keeps in a machine's buffer. An object's kind is the address of its hooks.

use core::{mem::MaybeUninit, ptr};

use koyuki_core::machine::Objects;

use crate::{
    Koyuki, give,
    status::{self, Status},
};

/// `koyuki_marker`
struct Marker<'r>(&'r mut dyn FnMut(u32));

/// `koyuki_kind`
#[repr(C)]
struct Kind {
    mark: Option<unsafe extern "C" fn(*const u8, usize, *mut Marker)>,
    release: Option<unsafe extern "C" fn(*mut u8, usize)>,
}

struct Hooks;

fn hooks_of(kind: usize) -> Option<&'static Kind> {
    // SAFETY: every kind is NULL or an address that the host gave `koyuki_allocate`, and no script can change it.
    unsafe { ptr::with_exposed_provenance::<Kind>(kind).as_ref() }
}

impl Objects for Hooks {
    fn mark(&mut self, kind: usize, bytes: &[u8], reach: &mut dyn FnMut(u32)) {
        if let Some(mark) = hooks_of(kind).and_then(|hooks| hooks.mark) {
            // SAFETY: this is the host's hook for such bytes, and the header forbids it to use the machine.
            unsafe { mark(bytes.as_ptr(), bytes.len(), &mut Marker(reach)) }
        }
    }

    fn release(&mut self, kind: usize, bytes: &mut [u8]) {
        if let Some(release) = hooks_of(kind).and_then(|hooks| hooks.release) {
            // SAFETY: as in `mark`.
            unsafe { release(bytes.as_mut_ptr(), bytes.len()) }
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_allocate(koyuki: &mut Koyuki, kind: *const Kind, size: usize) -> u32 {
    koyuki.machine.allocate(kind.expose_provenance(), size, &mut Hooks).unwrap_or(0)
}

/// Makes a stale handle the fault of the host function that is running, if one is.
fn checked(koyuki: &mut Koyuki, status: Status) -> Status {
    if koyuki.machine.import().is_some() {
        koyuki.fail(status);
    }
    status
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_object(
    koyuki: &mut Koyuki,
    handle: u32,
    kind: *const Kind,
    size: Option<&mut MaybeUninit<usize>>,
) -> *mut u8 {
    let found = koyuki.machine.object(handle, kind.addr()).map(|bytes| (bytes.as_mut_ptr(), bytes.len()));
    let (start, length) = found.unwrap_or_else(|kind| {
        checked(koyuki, kind as Status);
        (ptr::null_mut(), 0)
    });
    give(size, length);
    start
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_mark(marker: &mut Marker, handle: u32) {
    marker.0(handle);
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_pin(koyuki: &mut Koyuki, handle: u32, pinned: bool) -> Status {
    let status = status::of(koyuki.machine.pin(handle, pinned));
    checked(koyuki, status)
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_free(koyuki: &mut Koyuki, handle: u32) -> Status {
    let status = status::of(koyuki.machine.free(handle, &mut Hooks));
    checked(koyuki, status)
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_free_all(koyuki: &mut Koyuki) {
    koyuki.machine.free_all(&mut Hooks);
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_collect(koyuki: &mut Koyuki) -> usize {
    koyuki.machine.collect(&mut Hooks)
}
