//! What a console or a tool sees of either engine.

use alloc::{string::String, vec::Vec};

pub use crate::value::{Elements, Value};
use crate::{Cart, FaultKind};

/// A run that stopped early. Variables stay as they were at that moment, and the engine can run again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// The address of the instruction that faulted, then that of each active call, innermost first.
    /// At most [`Fault::TRACE_LIMIT`] are kept.
    pub trace: Vec<u32>,
    /// What a host function said.
    pub message: Option<String>,
}

impl Fault {
    /// The most addresses in a trace.
    pub const TRACE_LIMIT: usize = 64;
    /// The most bytes of a message that the program has computed.
    pub const MESSAGE_LIMIT: usize = 4096;

    /// If the cart raised this fault itself, gives it the cart's message. Call it before the engine runs again.
    pub fn explained(self, engine: &dyn Engine) -> Self {
        let cart = engine.cart();
        let address = self.trace.first().filter(|_| self.kind == FaultKind::Index);
        let Some(raised) = address.and_then(|&address| cart.raised_at(address as usize)) else { return self };
        let computed = || {
            let (array, range) = cart.raised_text(&|index| engine.scalar(index))?;
            let array = engine.array(array)?;
            range.take(Self::MESSAGE_LIMIT).map(|at| Some(engine.element(array, at)? as u8)).collect()
        };
        let bytes = raised.message.map(Vec::from).or_else(computed);
        Self { message: bytes.map(|bytes| String::from_utf8_lossy(&bytes).into()), ..self }
    }
}

/// The functions that a cart imports.
pub trait Host {
    /// Runs the cart's import `import`. It may use `engine`, and call back into it. An error is the fault `host`.
    fn call(&mut self, engine: &mut dyn Engine, import: u16, args: &[Value]) -> Result<Value, String>;
}

/// A loaded cart with its variables, all 0 at first.
pub trait Engine {
    /// The cart that it runs.
    fn cart(&self) -> Cart<'_>;

    /// Runs a function; 0 is the top level. The call takes no step but holds its frame, as any other does.
    ///
    /// Arguments convert as stores do, and missing ones are 0. A function that takes an array, or one that is not
    /// there, is the fault `host`.
    fn call(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault>;

    /// The steps that calls may still take. `i64::MAX as u64`, the first value, is the most.
    fn steps_left(&self) -> u64;

    /// Sets the steps that calls may still take, together.
    fn set_steps_left(&mut self, steps: u64);

    /// The steps that each function has taken, if the engine is counting them.
    fn profile(&self) -> &[u64] {
        &[]
    }

    /// An entry of the cart's table of scalars.
    fn scalar(&self, index: u16) -> Option<f64>;

    /// Stores as a program would: the value wraps, and one that is not finite is refused by an integer.
    fn set_scalar(&mut self, index: u16, value: f64) -> Result<(), FaultKind>;

    /// An entry of the cart's table of arrays.
    fn array(&self, index: u16) -> Option<Elements>;

    /// One element, if there is one at that index.
    fn element(&self, elements: Elements, index: u32) -> Option<f64>;

    /// Stores one element as a program would.
    fn set_element(&mut self, elements: Elements, index: u32, value: f64) -> Result<(), FaultKind>;

    /// The low byte of each integer element, as far as `out` goes: for text and video memory.
    fn read_bytes(&self, elements: Elements, out: &mut [u8]);

    /// Where writable elements of 8, 16, 32 or 64 bits lie, one after another and little-endian, for C to work on in
    /// place. They stay there while the call that is running lasts. Nothing, if the engine keeps them another way.
    fn address(&mut self, _elements: Elements) -> Option<*mut u8> {
        None
    }

    /// The program's memory and then the console's, packed as the cart lays them out, with each NaN canonical
    /// and unused bits 0. Both engines give the same bytes.
    fn snapshot(&self) -> Vec<u8>;

    /// Takes what [`Engine::snapshot`] gave. Bytes of another length are refused, and nothing changes.
    fn restore(&mut self, snapshot: &[u8]) -> bool;
}
