//! The interpreter as an [`Engine`], with a debugger and a profiler.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

pub use crate::machine::ActiveCall;
use crate::{
    Cart, CartError, FaultKind, Machine,
    cart::{OwnedCart, Section, Space},
    engine::{Elements, Engine, Fault, Host, Value},
    ir::{Action, Instruction, Type},
    machine::{BufferSize, Stop},
    value,
};

/// Runs a cart in place, with its variables packed by the bit.
#[derive(Debug)]
pub struct Interpreter {
    /// It borrows the next two, whose bytes do not move and are not touched while it lives.
    machine: Machine<'static>,
    _buffer: Vec<u64>,
    _cart: OwnedCart,
    profile: Option<Box<[u64]>>,
    /// The functions whose steps a profile gives to their callers, in order.
    folded: Vec<u16>,
}

/// How far [`Interpreter::resume`] came.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// The function has returned this.
    Done(Value),
    /// It is paused at the `Mark` with this address, before the statement has run.
    Paused(u32),
}

impl Interpreter {
    /// Verifies a cart and makes a machine for it.
    pub fn new(cart: Vec<u8>) -> Result<Self, CartError> {
        let cart = OwnedCart::new(cart)?;
        let mut buffer = vec![0; BufferSize::of(cart.cart()).total() / 8];
        // SAFETY: both vectors live as long as the machine does, and no `'static` borrow of them leaves this type.
        let (bytes, words) = unsafe {
            let words = core::slice::from_raw_parts_mut(buffer.as_mut_ptr(), buffer.len());
            (&*core::ptr::from_ref(cart.cart().bytes()), words)
        };
        let (machine, _) =
            Machine::beside(Cart::verified(bytes), words, None).expect("the buffer has the cart's size");
        Ok(Self { machine, _buffer: buffer, _cart: cart, profile: None, folded: Vec::new() })
    }

    /// Sets up a call for [`Interpreter::resume`], as [`Engine::call`] would make it. Both drop one that is paused.
    pub fn start(&mut self, function: u16, args: &[Value]) -> Result<(), Fault> {
        self.cancel();
        self.machine.start(function, args).map_err(|kind| Fault { kind, trace: Vec::new(), message: None })
    }

    /// Runs the call that is started or paused, up to a `Mark` for which `pause` says so. That is given the mark's
    /// address. What a host function runs by calling back does not pause.
    pub fn resume(
        &mut self,
        host: &mut dyn Host,
        pause: &mut dyn FnMut(u32) -> bool,
    ) -> Result<Progress, Fault> {
        loop {
            match self.run(host, true)? {
                Progress::Paused(address) if !pause(address) => {}
                progress => return Ok(progress),
            }
        }
    }

    /// Whether there is a call for [`Interpreter::resume`].
    pub fn is_paused(&self) -> bool {
        self.machine.is_paused()
    }

    /// Drops the call that is started or paused, if there is one.
    pub fn cancel(&mut self) {
        self.machine.cancel();
    }

    /// The active calls, innermost first.
    pub fn calls(&self) -> impl Iterator<Item = ActiveCall> {
        self.machine.calls()
    }

    /// A local of an active call, by its slot; call 0 is the innermost.
    pub fn local(&self, call: usize, slot: u8) -> Option<Value> {
        self.machine.local(call, slot)
    }

    /// Stores in a local as a program would. One that is not there, or names an array, is the fault `host`.
    pub fn set_local(&mut self, call: usize, slot: u8, value: Value) -> Result<(), FaultKind> {
        self.machine.set_local(call, slot, value)
    }

    /// Starts to count steps by function, from 0. Runs are slower from then on.
    pub fn start_profile(&mut self) {
        self.profile = Some(vec![0; self.cart().functions().count()].into());
    }

    /// Makes a profile give the steps of these functions to the innermost active call of any other.
    pub fn fold_in_profile(&mut self, functions: impl IntoIterator<Item = u16>) {
        self.folded = functions.into_iter().collect();
        self.folded.sort_unstable();
    }

    /// The steps of each of the cart's functions since [`Interpreter::start_profile`]: the calls to it, its own
    /// loops and its calls of the host. Without a profile it is empty.
    pub fn profile(&self) -> &[u64] {
        self.profile.as_deref().unwrap_or_default()
    }

    fn run(&mut self, host: &mut dyn Host, stops_at_marks: bool) -> Result<Progress, Fault> {
        if !self.is_paused() {
            let message = Some("no call is paused".into());
            return Err(Fault { kind: FaultKind::Host, trace: Vec::new(), message });
        }
        let depth = self.machine.depth();
        let mut message = None;
        let kind = loop {
            self.machine.stops_at_marks = stops_at_marks;
            let ran = if self.profile.is_some() {
                self.run_counting()
            } else {
                self.machine.run(&mut { u64::MAX })
            };
            match ran {
                Ok(result) => return Ok(Progress::Done(result)),
                Err(Stop::Fault(kind)) => break kind,
                Err(Stop::Import) => {
                    let result = self.call_import(host).map_err(|text| message = Some(text));
                    if let Err(kind) = self.machine.finish_import(depth, result.or(Err(FaultKind::Host))) {
                        break kind;
                    }
                }
                Err(_) => return Ok(Progress::Paused(self.calls().next().map_or(0, |call| call.address))),
            }
        };
        let mut trace = Vec::new();
        for call in self.calls().take(Fault::TRACE_LIMIT) {
            trace.push(call.address);
            if call.from_host {
                break;
            }
        }
        self.machine.unwind_to(depth - 1);
        Err(Fault { kind, trace, message })
    }

    fn call_import(&mut self, host: &mut dyn Host) -> Result<Value, String> {
        let count = self.machine.import().map_or(0, |import| import.params().len());
        let args: Vec<_> = (0..count).map(|index| self.machine.argument(index)).collect();
        let index = self.machine.import_index().unwrap_or_default();
        host.call(self, index, &args)
    }

    /// Runs one step at a time, so that the instructions need know nothing of profiles.
    fn run_counting(&mut self) -> Result<Value, Stop> {
        let mut ran = self.machine.run(&mut 0);
        while ran == Err(Stop::NoStep) {
            let callee = self.calls().next().and_then(|call| {
                let next = Instruction::decode(self.cart().section(Section::Code), call.address as usize)?;
                (next.action == Action::Call).then_some(next.extra as u16)
            });
            let mut owners = callee.into_iter().chain(self.calls().map(|call| call.function));
            let owner = owners.find(|it| self.folded.binary_search(it).is_err()).map_or(0, usize::from);
            drop(owners);
            let before = self.steps_left();
            ran = self.machine.run(&mut 1);
            let used = before - self.steps_left();
            if let Some(steps) = self.profile.as_mut().and_then(|profile| profile.get_mut(owner)) {
                *steps += used;
            }
        }
        ran
    }

    /// Each run of variables, as its first bit in a snapshot, its length and its type.
    fn variables(&self) -> impl Iterator<Item = (usize, usize, Type)> {
        let device = self.machine.memory()[0].len() * 8;
        let scalars = self.cart().scalars().map(|scalar| (scalar.bit() as usize, 1, scalar.ty));
        scalars.chain(self.cart().arrays().filter(|array| array.space != Space::Constants).map(
            move |array| {
                let start = if array.space == Space::Device { device } else { 0 };
                (start + array.bit as usize, array.length as usize, array.ty)
            },
        ))
    }

    /// The bits of `bytes` that variables hold, with each NaN canonical.
    fn tidied(&self, bytes: &[u8]) -> Vec<u8> {
        let mut tidy = vec![0; bytes.len()];
        for (first, length, ty) in self.variables().filter(|&(_, length, _)| length > 0) {
            let end = first + length * ty.bits() as usize;
            let (low, high) = (first / 8, (end - 1) / 8);
            let kept = [tidy[low] & !(0xff << (first % 8)), bytes[low] & (0xff << (first % 8))];
            tidy[low..=high].copy_from_slice(&bytes[low..=high]);
            tidy[low] = kept[0] | kept[1];
            tidy[high] &= 0xff >> (7 - (end - 1) % 8);
            // Floats always start at a byte.
            let floats = &mut tidy[low..=high];
            match ty {
                Type::F64 => floats.as_chunks_mut().0.iter_mut().for_each(|double| {
                    *double = value::canonical(u64::from_le_bytes(*double)).to_le_bytes();
                }),
                Type::F32 => floats.as_chunks_mut().0.iter_mut().for_each(|single| {
                    if f32::from_le_bytes(*single).is_nan() {
                        *single = 0x7fc0_0000u32.to_le_bytes();
                    }
                }),
                _ => {}
            }
        }
        tidy
    }
}

/// An [`Engine`] shows a handle as its number.
fn to_number(value: Value) -> f64 {
    if let Value::Handle(handle) = value { handle.into() } else { value.to_number() }
}

fn from_number(number: f64, ty: Type) -> Result<Value, FaultKind> {
    let value = Value::Number(number);
    Ok(if ty == Type::HANDLE { Value::Handle(value.to_stored(Type::int(32, false))? as u32) } else { value })
}

impl Engine for Interpreter {
    fn cart(&self) -> Cart<'_> {
        self.machine.cart()
    }

    fn call(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault> {
        self.start(function, args)?;
        loop {
            if let Progress::Done(result) = self.run(host, false)? {
                return Ok(result);
            }
        }
    }

    fn steps_left(&self) -> u64 {
        self.machine.steps_left()
    }

    fn set_steps_left(&mut self, steps: u64) {
        self.machine.set_steps_left(steps);
    }

    fn profile(&self) -> &[u64] {
        Self::profile(self)
    }

    fn scalar(&self, index: u16) -> Option<f64> {
        self.machine.scalar(index).map(to_number)
    }

    fn set_scalar(&mut self, index: u16, value: f64) -> Result<(), FaultKind> {
        let ty = self.cart().scalar(index.into()).ok_or(FaultKind::Index)?.ty;
        self.machine.set_scalar(index, from_number(value, ty)?)
    }

    fn array(&self, index: u16) -> Option<Elements> {
        self.machine.array(index)
    }

    fn element(&self, elements: Elements, index: u32) -> Option<f64> {
        self.machine.element(elements, index).map(to_number)
    }

    fn set_element(&mut self, elements: Elements, index: u32, value: f64) -> Result<(), FaultKind> {
        self.machine.set_element(elements, index, from_number(value, elements.ty)?)
    }

    fn read_bytes(&self, elements: Elements, out: &mut [u8]) {
        self.machine.read_bytes(elements, out);
    }

    fn address(&mut self, elements: Elements) -> Option<*mut u8> {
        let bytes =
            self.machine.bytes_mut(elements).filter(|_| matches!(elements.ty.bits(), 8 | 16 | 32 | 64));
        bytes.map(<[u8]>::as_mut_ptr)
    }

    fn snapshot(&self) -> Vec<u8> {
        self.tidied(&self.machine.memory().concat())
    }

    fn restore(&mut self, snapshot: &[u8]) -> bool {
        let [memory, device] = self.machine.memory().map(<[u8]>::len);
        if snapshot.len() != memory + device {
            return false;
        }
        let tidy = self.tidied(snapshot);
        let [memory, device] = self.machine.memory_mut();
        memory.copy_from_slice(&tidy[..memory.len()]);
        device.copy_from_slice(&tidy[memory.len()..]);
        true
    }
}
