//! Calls from the host into a program, and from the program to its host.

use core::fmt;

use super::{
    Machine, State, Stop,
    cpu::{Cpu, Link, Run},
};
use crate::{
    FaultKind, Value,
    bytes::read,
    cart::{Array, Import, Kind, Param, Section},
    ir::Type,
    limits,
    value::Elements,
};

/// The functions that a machine's cart imports.
pub trait Host {
    /// Whether the host has this function. A machine asks when it is made.
    fn provides(&self, import: &Import) -> bool;

    /// Runs an import, whose arguments [`Machine::argument`] gives. It may use the machine, and call back into it.
    fn call(&mut self, machine: &mut Machine, import: &Import) -> Result<Value, FaultKind>;
}

/// A host with no functions.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoHost;

impl Host for NoHost {
    fn provides(&self, _: &Import) -> bool {
        false
    }

    fn call(&mut self, _: &mut Machine, _: &Import) -> Result<Value, FaultKind> {
        Err(FaultKind::Host)
    }
}

/// A call that stopped early. Variables stay as they were at that moment, and the machine can run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// The instruction that faulted, for [`crate::Cart::location`]. A call that could not start has none.
    pub address: Option<u32>,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)
    }
}

impl core::error::Error for Fault {}

impl From<FaultKind> for Fault {
    fn from(kind: FaultKind) -> Self {
        Self { kind, address: None }
    }
}

/// How far [`Machine::resume`] came.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// The function has returned this.
    Done(Value),
    /// It has taken the steps that it was given, and can be resumed.
    Paused,
}

/// How far [`Machine::poll`] came.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// The call has returned or paused.
    Stopped(Outcome),
    /// It waits for [`Machine::answer`] to give the result of [`Machine::import`].
    Import,
}

/// The bytes of a `CallHost`: the opcode and the import's number.
const CALL_HOST_BYTES: u32 = 3;

impl<'a> Machine<'a> {
    /// Runs a function to its end; 0 is the top level. See [`Machine::start`].
    pub fn call(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault> {
        self.start(function, args)?;
        loop {
            if let Outcome::Done(result) = self.resume(u64::MAX, host)? {
                return Ok(result);
            }
        }
    }

    /// Sets up a call for [`Machine::resume`]. Arguments convert as stores do, and missing ones are 0.
    ///
    /// It is the fault `host` if the function is not there or takes an array, or if another call is paused.
    pub fn start(&mut self, function: u16, args: &[Value]) -> Result<(), FaultKind> {
        self.start_with(function, &mut |index, ty| args.get(index).map_or(Ok(0), |arg| arg.to_stored(ty)))
    }

    /// As [`Machine::start`], with the bits of each argument from a function of its position and its type.
    pub fn start_with(
        &mut self,
        function: u16,
        argument: &mut dyn FnMut(usize, Type) -> Result<u64, FaultKind>,
    ) -> Result<(), FaultKind> {
        let frame = self.cart().function(function.into()).ok_or(FaultKind::Host)?.frame;
        let base = match self.state {
            State::Idle => 0,
            State::InImport => self.sp as usize + 1,
            State::Ready | State::Faulted => return Err(FaultKind::Host),
        };
        for (index, &ty) in frame.locals.iter().take(frame.params.into()).enumerate() {
            if Type(ty).element().is_some() {
                return Err(FaultKind::Host);
            }
            self.set_slot(base + index, argument(index, Type(ty))?);
        }
        if self.depth == limits::HOST_DEPTH {
            return Err(FaultKind::CallStack);
        }
        let base = self.stack().wrapping_add(base);
        let mut run = Run::new(self);
        let mut cpu = Cpu::new(&mut run);
        // SAFETY: the function exists, and no parameter is a reference, so any bits will do as its argument.
        unsafe { cpu.enter(function, base, cpu.ip, Link::HOST) }?;
        cpu.save();
        self.at = self.ip;
        self.depth += 1;
        self.state = State::Ready;
        Ok(())
    }

    /// Runs the call that is started or paused for at most `steps` more steps. With none, it is the fault `host`.
    ///
    /// What a host function runs by calling back is not paused, and counts only against [`Machine::steps_left`].
    pub fn resume(&mut self, mut steps: u64, host: &mut dyn Host) -> Result<Outcome, Fault> {
        let depth = self.depth;
        loop {
            if let Event::Stopped(outcome) = self.poll(&mut steps)? {
                return Ok(outcome);
            }
            let result = self.import().ok_or(FaultKind::Host).and_then(|import| host.call(self, &import));
            self.answer(depth, result)?;
        }
    }

    /// As [`Machine::resume`], but it comes back for each import, so the host need not be at hand and may answer
    /// later. The steps used are taken from `steps`.
    pub fn poll(&mut self, steps: &mut u64) -> Result<Event, Fault> {
        if !self.is_paused() {
            return Err(FaultKind::Host.into());
        }
        match self.run(steps) {
            Ok(result) => Ok(Event::Stopped(Outcome::Done(result))),
            Err(Stop::Fault(kind)) => Err(self.abandon(self.depth, kind)),
            Err(Stop::Import) => Ok(Event::Import),
            Err(_) => Ok(Event::Stopped(Outcome::Paused)),
        }
    }

    /// Ends the import that [`Machine::poll`] stopped for when [`Machine::depth`] was `depth`.
    pub fn answer(&mut self, depth: u8, result: Result<Value, FaultKind>) -> Result<(), Fault> {
        self.finish_import(depth, result).map_err(|kind| self.abandon(depth, kind))
    }

    fn abandon(&mut self, depth: u8, kind: FaultKind) -> Fault {
        let address = Some(self.at);
        self.unwind_to(depth.saturating_sub(1));
        Fault { kind, address }
    }

    /// The address of the instruction at which the program last stopped: to pause, for an import or with a fault.
    pub fn stopped_at(&self) -> u32 {
        self.at
    }

    /// Whether there is a call for [`Machine::resume`].
    pub fn is_paused(&self) -> bool {
        self.state == State::Ready
    }

    /// Drops the call that is started or paused, if there is one.
    pub fn cancel(&mut self) {
        if self.is_paused() {
            self.unwind_to(self.depth - 1);
        }
    }

    /// Runs until the function returns or something else stops it, and takes the steps used from `slice`.
    pub(crate) fn run(&mut self, slice: &mut u64) -> Result<Value, Stop> {
        if !self.is_paused() {
            return Err(FaultKind::Host.into());
        }
        let (left, given) = (self.steps, (self.steps as u64).min(*slice) as i64);
        (self.steps, self.has_run) = (given, true);
        // SAFETY: a machine is ready only after `enter`, `finish_import`, a mark or a lack of steps.
        let mut stop = unsafe { self.execute() };
        let used = given - self.steps;
        *slice = slice.saturating_sub(used as u64);
        self.steps = (left - used).max(0);
        if stop == Stop::NoStep && self.steps == 0 {
            stop = FaultKind::Steps.into();
        }
        match stop {
            Stop::Returned => {
                let bits = self.slot(self.sp as usize);
                let ty = self.result_type;
                self.left_call();
                return Ok(Self::value(Param { ty, kind: Kind::Boxed }, bits));
            }
            Stop::Import => self.state = State::InImport,
            Stop::Fault(_) => self.state = State::Faulted,
            Stop::NoStep | Stop::Mark | Stop::Retry => {}
        }
        Err(stop)
    }

    /// Goes back to the import that made a call, or to rest. `sp` is the slot that was that call's first.
    pub(super) fn left_call(&mut self) {
        self.depth -= 1;
        self.sp = self.sp.saturating_sub(1);
        self.state = State::Idle;
        if self.depth > 0 {
            (self.state, self.at) = (State::InImport, self.ip);
        }
    }

    /// The number of the import that the host is running.
    pub fn import_index(&self) -> Option<u16> {
        let index = read(self.cart().section(Section::Code), self.ip as usize + 1, 2);
        (self.state == State::InImport).then_some(index as u16)
    }

    /// The import that the host is running.
    pub fn import(&self) -> Option<Import<'a>> {
        self.cart().import(self.import_index()?.into())
    }

    /// An argument of the import that the host is running; `undefined` if there is no such argument.
    pub fn argument(&self, index: usize) -> Value {
        self.argument_bits(index).map_or(Value::Undefined, |(param, bits)| Self::value(param, bits))
    }

    /// An argument as the program holds it: a 64-bit integer, a double, a handle or an [`Array`].
    pub fn argument_bits(&self, index: usize) -> Option<(Param, u64)> {
        let import = self.import()?;
        let first = self.sp as usize + 1 - import.params().len();
        Some((import.params().nth(index)?, self.slot(first + index)))
    }

    /// What a slot means to a host.
    pub(super) fn value(param: Param, bits: u64) -> Value {
        match (param.ty.class(), param.kind) {
            (Type::VOID, _) => Value::Undefined,
            (Type::F64, Kind::Boxed) => Value::from_boxed(bits),
            (Type::F64, _) => Value::Number(f64::from_bits(crate::value::canonical(bits))),
            (Type::HANDLE, _) => Value::Handle(bits as u32),
            (Type::WIDE, Kind::Function) => Value::Function(bits as u16),
            (Type::WIDE, _) => Value::Number(bits as i64 as f64),
            (_, Kind::Text) => Value::Text(Elements::from(Array::from_bits(bits))),
            _ => Value::Array(Elements::from(Array::from_bits(bits))),
        }
    }

    /// Replaces the arguments of the import that the call at this depth has made with its result.
    pub(crate) fn finish_import(
        &mut self,
        depth: u8,
        result: Result<Value, FaultKind>,
    ) -> Result<(), FaultKind> {
        // The host may have left a call of its own paused.
        self.unwind_to(depth);
        let import = self.import().ok_or(FaultKind::Host)?;
        let result = result?;
        let mut sp = self.sp - import.params().len() as u32;
        if import.result.ty != Type::VOID {
            let boxed = import.result.kind == Kind::Boxed;
            let bits = if boxed { result.to_boxed() } else { result.to_stored(import.result.ty)? };
            sp += 1;
            self.set_slot(sp as usize, bits);
        }
        self.sp = sp;
        self.ip += CALL_HOST_BYTES;
        self.state = State::Ready;
        Ok(())
    }
}
