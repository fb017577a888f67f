//! A script's functions in the hands of C. They run only while the script is waiting for a C function, on its thread.

use std::cell::{Cell, RefCell};

use koyuki_compiler::ffi::Signature;
use koyuki_core::engine::{Engine, Host, Value};

use super::{
    abi::{self, Registers},
    stdio, values,
};

/// The functions that one machine has handed over. Each one's place is the number of its thunk.
pub type Callbacks = RefCell<Vec<(u16, Signature)>>;

/// A script that is waiting for C.
struct Waiting<'a> {
    engine: &'a mut dyn Engine,
    host: &'a mut dyn Host,
    callbacks: &'a Callbacks,
    failure: Option<String>,
}

thread_local! {
    static WAITING: Cell<*mut Waiting<'static>> = const { Cell::new(std::ptr::null_mut()) };
}

/// The function pointer that C gets for a script's function.
pub fn address(callbacks: &Callbacks, function: u16, signature: &Signature) -> Result<u64, String> {
    let (mut callbacks, entry) = (callbacks.borrow_mut(), (function, signature.clone()));
    let number = callbacks.iter().position(|known| *known == entry).unwrap_or(callbacks.len());
    let address = abi::thunk_address(number, &signature.result);
    let address = address.ok_or(format!("C can hold at most {} different callbacks", abi::THUNKS))?;
    if number == callbacks.len() {
        callbacks.push(entry);
    }
    Ok(address)
}

/// Lets C call back during `call`. A callback's fault is the error.
pub fn allow<T>(
    engine: &mut dyn Engine,
    host: &mut dyn Host,
    callbacks: &Callbacks,
    call: impl FnOnce() -> T,
) -> Result<T, String> {
    let mut waiting = Waiting { engine, host, callbacks, failure: None };
    let outer = WAITING.replace((&raw mut waiting).cast());
    let result = call();
    WAITING.set(outer);
    stdio::flush();
    waiting.failure.map_or(Ok(result), Err)
}

/// Runs a callback, and gives the register of its result. One that cannot run gives 0.
pub fn run(number: usize, mut registers: Registers) -> u64 {
    // SAFETY: `allow` has put the pointer there and is waiting in C, and any inner call has a `Waiting` of its own.
    let Some(waiting) = (unsafe { WAITING.get().as_mut() }) else { return 0 };
    let known = waiting.callbacks.borrow().get(number).cloned();
    // C may go on calling after a fault, as `qsort` does, but the script has stopped.
    let Some((function, signature)) = known.filter(|_| waiting.failure.is_none()) else { return 0 };
    stdio::flush();
    let args: Vec<_> = signature.params.iter().map(|ty| values::from_c(ty, registers.take(ty))).collect();
    let result = waiting.engine.call(function, &args, waiting.host).unwrap_or_else(|fault| {
        let fault = fault.explained(waiting.engine);
        let line = fault.trace.iter().find_map(|&address| waiting.engine.cart().location(address as usize));
        let place = line.map(|location| format!(" at line {}", location.line)).unwrap_or_default();
        let message = format!("a callback had the fault `{}`{place}", fault.kind.name());
        waiting.failure = Some(fault.message.unwrap_or(message));
        Value::Number(0.0)
    });
    values::to_c(&signature.result, result)
}
