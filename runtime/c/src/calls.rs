//! Calls from C into a script, and from the script to C.

use core::{
    ffi::{CStr, c_char, c_int},
    mem::{self, MaybeUninit},
    ptr,
};

use koyuki_core::{
    FaultKind, Value,
    machine::{Event, Outcome},
};

use crate::{
    Koyuki, bytes_of,
    status::{self, Status},
};

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_find_function(koyuki: &Koyuki, name: *const c_char) -> c_int {
    // SAFETY: the name is a C string.
    koyuki.machine.cart().find_function(unsafe { bytes_of(name) }).map_or(-1, c_int::from)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_why_no_function(koyuki: &Koyuki, name: *const c_char) -> *const c_char {
    // SAFETY: the name is a C string.
    koyuki.machine.cart().why_no_function(unsafe { bytes_of(name) }).map_or(ptr::null(), CStr::as_ptr)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_start(
    koyuki: &mut Koyuki,
    function: c_int,
    args: *const f64,
    count: usize,
) -> Status {
    let machine = &mut koyuki.machine;
    if machine.is_paused() {
        return status::BUSY;
    }
    if machine.cart().function(function as usize).is_none() {
        return status::NOT_FOUND;
    }
    status::of(machine.start_with(function as u16, &mut |index, ty| {
        // SAFETY: the caller gives `count` arguments.
        let number = if index < count { unsafe { args.add(index).read() } } else { 0.0 };
        Value::from_plain(number, ty).to_stored(ty)
    }))
}

/// Goes on with the call that is started or paused.
unsafe fn run(koyuki: *mut Koyuki, mut steps: u64, result: *mut MaybeUninit<f64>) -> Status {
    // SAFETY: `koyuki` is a machine, which is borrowed anew after each host function.
    unsafe {
        let depth = (*koyuki).machine.depth();
        loop {
            let answered = match (*koyuki).machine.poll(&mut steps) {
                Ok(Event::Import) => {
                    let answer = call_host(koyuki);
                    (*koyuki).machine.answer(depth, answer)
                }
                Ok(Event::Stopped(Outcome::Paused)) => return status::PAUSED,
                Ok(Event::Stopped(Outcome::Done(value))) => {
                    crate::give(result.as_mut(), value.to_plain());
                    return status::OK;
                }
                Err(fault) => Err(fault),
            };
            if let Err(fault) = answered {
                return fault.kind as Status;
            }
        }
    }
}

unsafe fn call_host(koyuki: *mut Koyuki) -> Result<Value, FaultKind> {
    // SAFETY: as in `run`. The function is the host's own.
    unsafe {
        let machine = &mut (*koyuki).machine;
        let function = (*koyuki).functions.find(machine).ok_or(FaultKind::Host)?;
        let ty = machine.import().ok_or(FaultKind::Host)?.result.ty;
        let earlier = mem::take(&mut machine.binding.fault);
        let number = function(koyuki);
        match mem::replace(&mut (*koyuki).machine.binding.fault, earlier) {
            0 => Ok(Value::from_plain(number, ty)),
            status => Err(status::fault(status.into())),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_resume(koyuki: *mut Koyuki, steps: u32, result: *mut MaybeUninit<f64>) -> Status {
    // SAFETY: `koyuki` is a machine, and `result` is NULL or a double.
    unsafe {
        if (*koyuki).machine.is_paused() { run(koyuki, steps.into(), result) } else { status::NOT_FOUND }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn koyuki_call(
    koyuki: *mut Koyuki,
    function: c_int,
    args: *const f64,
    count: usize,
    result: *mut MaybeUninit<f64>,
) -> Status {
    // SAFETY: as in `koyuki_start` and `koyuki_resume`.
    unsafe {
        match koyuki_start(&mut *koyuki, function, args, count) {
            status::OK => run(koyuki, u64::MAX, result),
            refusal => refusal,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_cancel(koyuki: &mut Koyuki) {
    koyuki.machine.cancel();
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_set_steps_left(koyuki: &mut Koyuki, steps: u64) {
    koyuki.machine.set_steps_left(steps);
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_steps_left(koyuki: &Koyuki) -> u64 {
    koyuki.machine.steps_left()
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_line(koyuki: &Koyuki) -> u32 {
    let machine = &koyuki.machine;
    machine.cart().location(machine.stopped_at() as usize).map_or(0, |location| location.line)
}

impl Koyuki {
    /// Keeps a failure for the end of the host function, or for `koyuki_take_fault`. The first one counts.
    pub(crate) fn fail(&mut self, status: Status) {
        let fault = &mut self.machine.binding.fault;
        if *fault == 0 {
            *fault = status as u8;
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_fail(koyuki: &mut Koyuki) {
    koyuki.fail(FaultKind::Host as Status);
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_take_fault(koyuki: &mut Koyuki) -> Status {
    mem::take(&mut koyuki.machine.binding.fault).into()
}
