//! A fault in a game author's terms.

use std::fmt;

use koyuki_core::{
    Cart, FaultKind,
    cart::{Field, Location, NameKind, Raised, RaisedKind},
    engine,
};

/// What a `throw` says if its own message cannot be read.
pub(crate) const THROWN: &str = "the program threw an error";

/// Why and where a program stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// `Index` for the faults `memory` and `throw` too: see [`Fault::raised`].
    pub kind: FaultKind,
    pub message: String,
    /// The active functions, innermost first, up to [`engine::Fault::TRACE_LIMIT`].
    pub calls: Vec<Call>,
}

/// A function that was active at a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// Its name; `the top level`; or `function 3` in a stripped cart.
    pub function: String,
    /// Whether it is the program's, and not the console's.
    pub is_own: bool,
    /// The name of the file of `location`.
    pub file: Option<String>,
    /// Where it had got to. A stripped cart does not know.
    pub location: Option<Location>,
}

impl Fault {
    /// Describes an engine's fault, in a run that had at most `max_steps`.
    pub fn new(cart: &Cart, fault: engine::Fault, max_steps: Option<u64>) -> Self {
        let calls = fault.trace.iter().filter_map(|&address| Call::at(cart, address as usize)).collect();
        let described = Self { kind: fault.kind, message: String::new(), calls };
        let message = fault.message.unwrap_or_else(|| match (fault.kind, max_steps) {
            _ if described.raised() == Some(RaisedKind::Throw) => THROWN.into(),
            (FaultKind::Steps, Some(steps)) => format!("the limit of {steps} steps was reached"),
            (kind, _) => usual_message(kind).into(),
        });
        Self { message, ..described }
    }

    /// What it is, if a `'use koyuki'` cart has raised it. The innermost call is then the runtime's that did so.
    pub fn raised(&self) -> Option<RaisedKind> {
        let call = self.calls.first().filter(|_| self.kind == FaultKind::Index)?;
        Some(Raised::by(call.function.as_bytes())?.kind)
    }

    /// Its kind as messages and JSON output name it, such as `steps` or `memory`.
    pub fn name(&self) -> &'static str {
        self.raised().map_or(self.kind.name(), RaisedKind::name)
    }

    /// The calls, without one that only raised the fault.
    pub fn trace(&self) -> &[Call] {
        &self.calls[self.raised().is_some().into()..]
    }

    /// The innermost call that is the program's own and has a place.
    pub fn origin(&self) -> Option<&Call> {
        self.trace().iter().find(|call| call.is_own && call.location.is_some())
    }

    /// The line of [`Fault::origin`], from 1.
    pub fn line(&self) -> Option<u32> {
        Some(self.origin()?.location?.line)
    }
}

impl Call {
    fn at(cart: &Cart, address: usize) -> Option<Self> {
        let index = cart.function_at(address)?;
        let location = cart.location(address);
        Some(Self {
            function: function_name(cart, index),
            is_own: u32::from(index) < cart.field(Field::OwnFunctions),
            file: location.and_then(|location| cart.name(NameKind::File, location.file)).map(String::from),
            location,
        })
    }
}

/// What a fault says if neither the cart nor a host function has a message for it.
pub(crate) fn usual_message(kind: FaultKind) -> &'static str {
    match kind {
        FaultKind::NotANumber => "NaN, an infinity or undefined cannot be stored in an integer",
        FaultKind::Index => {
            "the index is outside the array or is not a whole number, or the array is constant"
        }
        FaultKind::CallStack => "calls are nested too deeply for the memory that is left",
        FaultKind::Steps => "the step limit was reached",
        FaultKind::Host => "a host function failed",
        FaultKind::Handle => "the handle's object is gone",
    }
}

/// What messages and listings call one of a cart's functions.
pub fn function_name(cart: &Cart, index: u16) -> String {
    match cart.name(NameKind::Function, index) {
        _ if index == 0 => "the top level".into(),
        Some(name) => name.into(),
        None => format!("function {index}"),
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name(), self.message)?;
        self.line().map_or(Ok(()), |line| write!(f, " (line {line})"))
    }
}

impl std::error::Error for Fault {}
