//! The active calls, as debuggers, traces and faults see them.

use super::{Machine, cpu::Link};
use crate::{
    FaultKind, Value,
    cart::{Frame, Kind, Param},
    ir::Type,
};

/// A function that has started and not yet returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ActiveCall {
    pub function: u16,
    /// The instruction at which it has stopped, or the call that it is waiting for.
    pub address: u32,
    /// Whether the host made this call.
    pub from_host: bool,
    /// Its frame's first slot.
    pub(super) base: u32,
}

impl<'a> Machine<'a> {
    pub(super) fn frame(&self, function: u16) -> Option<Frame<'a>> {
        self.cart().function(function.into()).map(|function| function.frame)
    }

    fn link(&self, frame: &Frame, base: u32) -> Link {
        Link(self.slot((base + frame.fixed_slots() - 1) as usize))
    }

    /// The active calls, innermost first.
    pub fn calls(&self) -> impl Iterator<Item = ActiveCall> {
        let (mut function, mut address, mut base, mut depth) = (self.function, self.at, self.fp, self.depth);
        core::iter::from_fn(move || {
            let link = self.link(&self.frame(function).filter(|_| depth > 0)?, base);
            let call = ActiveCall { function, address, from_host: link.size() == Link::HOST, base };
            (function, address, base) =
                (link.function(), (link.next() - link.size()) as u32, link.base() as u32);
            depth -= u8::from(call.from_host);
            Some(call)
        })
    }

    /// How many calls by the host are active.
    pub fn depth(&self) -> u8 {
        self.depth
    }

    /// Drops frames until only this many of the host's calls are active.
    pub(crate) fn unwind_to(&mut self, depth: u8) {
        while self.depth > depth
            && let Some(frame) = self.frame(self.function)
        {
            let link = self.link(&frame, self.fp);
            self.budget += frame.cost;
            (self.sp, self.fp) = (self.fp, link.base() as u32);
            (self.function, self.ip) = (link.function(), link.next() as u32);
            if link.size() == Link::HOST {
                self.left_call();
            }
        }
    }

    /// Gives each handle that an active call may hold. Operands have no types at run time, so all that could be
    /// handles count.
    pub(super) fn each_held_handle(&self, visit: &mut dyn FnMut(u32)) {
        let mut end = self.sp + 1;
        for call in self.calls() {
            let Some(frame) = self.frame(call.function) else { return };
            let locals = (call.base..).zip(frame.locals).filter(|&(_, &ty)| Type(ty) == Type::HANDLE);
            for slot in locals.map(|(slot, _)| slot).chain(call.base + frame.fixed_slots()..end) {
                visit(self.slot(slot as usize).try_into().unwrap_or(0));
            }
            end = call.base;
        }
    }

    /// The slot and the type of a local of the call that [`Machine::calls`] gives at this position.
    fn find_local(&self, call: usize, local: u8) -> Option<(usize, Type)> {
        let call = self.calls().nth(call)?;
        let ty = *self.frame(call.function)?.locals.get(usize::from(local))?;
        Some((call.base as usize + usize::from(local), Type(ty)))
    }

    /// A local of an active call; call 0 is the innermost.
    pub fn local(&self, call: usize, local: u8) -> Option<Value> {
        let (slot, ty) = self.find_local(call, local)?;
        Some(Self::value(Param { ty, kind: Kind::Boxed }, self.slot(slot)))
    }

    /// Stores in a local as a program would. One that is not there, or names an array, is the fault `host`.
    pub fn set_local(&mut self, call: usize, local: u8, value: Value) -> Result<(), FaultKind> {
        let (slot, ty) = self.find_local(call, local).ok_or(FaultKind::Host)?;
        self.set_slot(slot, value.to_stored(ty)?);
        Ok(())
    }
}
