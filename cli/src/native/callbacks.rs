//! A script's functions in the hands of C. They run only while the script is waiting for a C function, on its thread.

use std::cell::{Cell, RefCell};

use koyuki_compiler::ffi::{CType, Signature};
use koyuki_core::engine::{Engine, Host, Value};

use super::{
    abi::{Registers, Thunk, is_float},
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
    let address = thunk_address(number, &signature.result);
    let address = address.ok_or(format!("C can hold at most {THUNKS} different callbacks"))?;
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
fn run(number: usize, mut registers: Registers) -> u64 {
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

/// How many different callbacks C can be given.
const THUNKS: usize = 32;

trait Register {
    fn with(bits: u64) -> Self;
}

impl Register for u64 {
    fn with(bits: u64) -> Self {
        bits
    }
}

impl Register for f64 {
    fn with(bits: u64) -> Self {
        Self::from_bits(bits)
    }
}

/// If C passes fewer than eight integers on x86-64, the last two are words of its frame, which are only read.
#[rustfmt::skip]
extern "C" fn thunk<const NUMBER: usize, R: Register>(
    a: u64, b: u64, c: u64, d: u64, e: u64, f: u64, g: u64, h: u64,
    s: f64, t: f64, u: f64, v: f64, w: f64, x: f64, y: f64, z: f64,
) -> R {
    let (integers, floats) = ([a, b, c, d, e, f, g, h], [s, t, u, v, w, x, y, z]);
    R::with(run(NUMBER, Registers::received(integers, floats)))
}

/// The address of a C function with this result that runs the callback of this number.
fn thunk_address(number: usize, result: &CType) -> Option<u64> {
    fn address<R: Register>(number: usize) -> Option<u64> {
        macro_rules! thunks {
            ($($number:literal)*) => { [$(thunk::<$number, R>),*] };
        }
        let thunks: [Thunk<R>; THUNKS] =
            thunks!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
        thunks.get(number).map(|&thunk| thunk as usize as u64)
    }
    if is_float(result) { address::<f64>(number) } else { address::<u64>(number) }
}
