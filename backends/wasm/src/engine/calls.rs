//! Calls from the host into a program, and from the program to its host.

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    ptr::NonNull,
};

use koyuki_core::{
    FaultKind,
    cart::Kind,
    engine::{Elements, Fault, Host, Value},
    ir::Type,
};
use wasmtime::{AsContextMut, Caller, Trap};

use super::{Call, Running, State};
use crate::{Argument, ArgumentKind, address, layout::value_address, module::Extent};

const KINDS: [FaultKind; 6] = {
    use FaultKind::*;
    [NotANumber, Index, CallStack, Steps, Host, Handle]
};

fn untraced(kind: FaultKind, message: Option<String>) -> Fault {
    Fault { kind, trace: Vec::new(), message }
}

/// A value as the module takes it for a variable of this type. The module cannot tell a handle from a number.
fn encode(value: Value, ty: Type) -> Result<u64, FaultKind> {
    let stored = value.to_stored(ty)?;
    Ok(if ty == Type::HANDLE { (stored as f64).to_bits() } else { value.to_boxed() })
}

fn decode(bits: u64, Argument { kind, ty }: Argument) -> Value {
    let elements = Elements { ty: Type(ty), length: (bits >> 32) as u32, address: bits as u32 };
    match kind {
        ArgumentKind::Value => Value::from_boxed(bits),
        ArgumentKind::Handle => Value::Handle(f64::from_bits(bits) as u32),
        ArgumentKind::Function => Value::Function(f64::from_bits(bits) as u16),
        ArgumentKind::Array => Value::Array(elements),
        ArgumentKind::Text => Value::Text(elements),
    }
}

/// The import `koyuki.host`.
pub(super) fn import(caller: Caller<State>, index: u32) -> u32 {
    let mut running = Running(caller);
    let params = running.state().layout.imports[index as usize].params.iter().enumerate();
    let args: Vec<_> =
        params.map(|(position, &param)| decode(running.word(value_address(position)), param)).collect();
    let result = running.state().cart.cart().import(index as usize).expect("the layout has it").result;
    let mut host = running.state().host.expect("code runs only inside `run`");
    // SAFETY: `run` has set the pointer from a borrow that it holds, and does not use, until the module returns.
    let encoded = match unsafe { host.as_mut() }.call(&mut running, index as u16, &args) {
        Ok(value) if result.ty == Type::VOID || result.kind == Kind::Boxed => Ok(value.to_boxed()),
        Ok(value) => encode(value, result.ty),
        Err(message) => {
            running.parts().1.message = Some(message);
            Err(FaultKind::Host)
        }
    };
    encoded.map(|bits| running.set_word(address::VALUES, bits)).map_or_else(|kind| kind as u32, |()| 0)
}

impl<S: AsContextMut<Data = State>> Running<S> {
    /// The `call` that can run a function.
    fn entry(&mut self, function: u16) -> Result<Call, Fault> {
        let state = self.state();
        let known = if function == 0 || function == state.layout.tick { &state.main } else { &state.rest };
        if let Some(call) = known {
            return Ok(call.clone());
        }
        let call = self.compile(Extent::Rest(self.memory().len() as u32));
        let call = call.map_err(|error| untraced(FaultKind::Host, Some(error.to_string())))?;
        Ok(self.parts().1.rest.insert(call).clone())
    }

    pub(super) fn run(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault> {
        let found = self.state().cart.cart().function(function.into());
        let frame = found.ok_or(untraced(FaultKind::Host, None))?.frame;
        let params = frame.locals.iter().take(frame.params.into()).map(|&ty| Type(ty)).enumerate();
        let values = params.map(|(position, ty)| match args.get(position) {
            _ if ty.element().is_some() => Err(FaultKind::Host),
            Some(&value) => encode(value, ty),
            None => Ok(0),
        });
        let values = values.collect::<Result<Vec<_>, _>>().map_err(|kind| untraced(kind, None))?;
        let gives_handle = frame.result == Type::HANDLE;
        let call = self.entry(function)?;
        for (position, &value) in values.iter().enumerate() {
            self.set_word(value_address(position), value);
        }

        let (depth, mut stack) = (self.word(address::DEPTH), self.parts().1.stack.take());
        // SAFETY: only the lifetime changes, and the pointer is taken out again below, while the borrow lasts.
        let host = unsafe { std::mem::transmute::<NonNull<dyn Host + '_>, NonNull<dyn Host>>(host.into()) };
        let outer_host = self.parts().1.host.replace(host);
        let mut enter = || call.call(&mut self.0, (function.into(), values.len() as u32));
        // A call from inside a host function is on that stack already. Wasmtime measures it from the outermost call.
        let enter = AssertUnwindSafe(|| match &mut stack {
            Some(stack) => corosensei::on_stack(stack, enter),
            None => enter(),
        });
        let ran = catch_unwind(enter);
        let state = self.parts().1;
        (state.host, state.stack) = (outer_host, stack);
        let ran = ran.unwrap_or_else(|host_panic| resume_unwind(host_panic));

        match ran {
            Ok(0) if gives_handle => Ok(Value::Handle(f64::from_bits(self.word(address::VALUES)) as u32)),
            Ok(0) => Ok(Value::from_boxed(self.word(address::VALUES))),
            Ok(kind) => {
                let length = self.word(address::TRACE_LENGTH) as u32;
                let trace = (0..length).map(|call| self.word(address::TRACE + 4 * call) as u32).collect();
                Err(Fault { kind: KINDS[kind as usize - 1], trace, message: self.parts().1.message.take() })
            }
            Err(error) => {
                self.set_word(address::DEPTH, depth);
                Err(match error.downcast_ref() {
                    Some(Trap::StackOverflow) => untraced(FaultKind::CallStack, None),
                    _ => untraced(FaultKind::Host, Some(error.to_string())),
                })
            }
        }
    }
}
