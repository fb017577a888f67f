//! The registers, and how instructions reach operands and frames through them.
//!
//! A frame is `[locals][own arrays][link][operands]`, in slots of eight bytes. The top operand stays in a register,
//! and so does the link while there is none: it is the bottom of the operand stack.

use super::{
    Machine,
    bits::{self, Reference},
};
use crate::{
    FaultKind,
    cart::{Array, Frame, Function, Scalar, Section, Space},
    ir::{Source, Type, Var},
};

/// How to go back to a caller.
#[derive(Clone, Copy)]
pub(super) struct Link(pub u64);

impl Link {
    /// The size that a link gives to a call by the host.
    pub(super) const HOST: usize = 0;

    /// `next` is the address after the call, `size` the call's bytes, and `base` the caller's first slot.
    #[inline(always)]
    pub(super) fn new(next: usize, size: usize, function: u16, base: usize) -> Self {
        Self(next as u64 | (size as u64) << 24 | u64::from(function) << 28 | (base as u64) << 44)
    }

    #[inline(always)]
    pub(super) fn next(self) -> usize {
        self.0 as usize & 0xff_ffff
    }

    #[inline(always)]
    pub(super) fn size(self) -> usize {
        self.0 as usize >> 24 & 15
    }

    #[inline(always)]
    pub(super) fn function(self) -> u16 {
        (self.0 >> 28) as u16
    }

    #[inline(always)]
    pub(super) fn base(self) -> usize {
        (self.0 >> 44) as usize
    }
}

const _: () = assert!(crate::limits::CART_BYTES < 1 << 24 && crate::limits::STACK_SLOTS <= 1 << 20);

/// Reads the bytes of a number, as they lie in a cart.
///
/// # Safety
/// `at` is in a section of a cart, so the padding keeps eight bytes from it readable. `N` is at most 8.
#[inline(always)]
unsafe fn bytes<const N: usize>(at: *const u8) -> [u8; N] {
    // SAFETY: the caller's promise.
    unsafe { at.cast::<[u8; N]>().read() }
}

/// Reads a number of up to three bytes. It is as safe as [`bytes`].
#[inline(always)]
pub(super) unsafe fn short_field(at: *const u8, size: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe {
        match size {
            1 if cfg!(decoded) => at.read().into(),
            2 if cfg!(decoded) => u16::from_le_bytes(bytes(at)).into(),
            _ => u32::from_le_bytes(bytes(at)) as usize & ((1 << (8 * size)) - 1),
        }
    }
}

/// A function's entry in the section of frames, by the address of its locals' types.
#[derive(Clone, Copy)]
pub(super) struct Shape(*const u8);

impl Shape {
    #[inline(always)]
    fn head(self, at: usize, size: usize) -> usize {
        // SAFETY: a shape is only made from the table of functions, and the verifier has seen each whole frame.
        unsafe { short_field(self.0.sub(Frame::HEAD_BYTES - at), size) }
    }

    #[inline(always)]
    fn cost(self) -> u32 {
        self.head(0, 3) as u32
    }

    #[inline(always)]
    fn slots(self) -> usize {
        self.head(3, 3)
    }

    #[inline(always)]
    pub(super) fn result(self) -> Type {
        Type(self.head(6, 1) as u8)
    }

    #[inline(always)]
    pub(super) fn params(self) -> usize {
        self.head(7, 1)
    }

    #[inline(always)]
    fn locals(self) -> usize {
        self.head(8, 1)
    }

    #[inline(always)]
    fn own_arrays(self) -> usize {
        self.head(9, 1)
    }

    /// # Safety
    /// The function has this local.
    #[inline(always)]
    unsafe fn local(self, index: usize) -> Type {
        // SAFETY: the caller's promise.
        Type(unsafe { self.0.add(index).read() })
    }

    /// # Safety
    /// The function has this own array.
    #[inline(always)]
    unsafe fn own_array(self, index: usize) -> (Type, u32) {
        // SAFETY: the caller's promise.
        let entry = u32::from_le_bytes(unsafe { bytes(self.0.add(self.locals() + 4 * index)) });
        (Type(entry as u8), entry >> 8)
    }

    /// Wraps the arguments, and clears the other locals.
    ///
    /// # Safety
    /// The slots from `base` up are the frame's.
    #[inline(always)]
    unsafe fn start_locals(self, base: *mut u64) {
        let params = self.params();
        for index in 0..self.locals() {
            // SAFETY: the caller's promise.
            unsafe {
                let (slot, ty) = (base.add(index), self.local(index));
                if index < params {
                    slot.write(bits::wrap(ty, slot.read()));
                } else {
                    // An empty reference still has its type, which decides what reading it gives.
                    slot.write(ty.element().map_or(0, |element| u64::from(element.0) << 56));
                }
            }
        }
    }

    /// The slots of the first `count` own arrays.
    ///
    /// # Safety
    /// The function has that many.
    // Few functions have own arrays, so this loop is kept out of the interpreter's common paths.
    #[inline(never)]
    unsafe fn own_slots(self, count: usize) -> usize {
        // SAFETY: the caller's promise.
        let arrays = (0..count).map(|index| unsafe { self.own_array(index) });
        arrays.map(|(ty, length)| Frame::array_slots(ty, length) as usize).sum()
    }
}

/// A machine while it runs, apart from what is best kept in registers.
pub(super) struct Run<'m, 'a> {
    pub shape: Shape,
    pub steps: i64,
    scalars: *const u8,
    arrays: *const u8,
    code: *const u8,
    functions: *const u8,
    frames: *const u8,
    pub machine: &'m mut Machine<'a>,
    #[cfg(decoded)]
    near_scalars: super::decoded::Scalars,
    #[cfg(decoded)]
    pub near_arrays: super::decoded::Arrays,
}

impl<'m, 'a> Run<'m, 'a> {
    #[cfg_attr(not(compact), inline(always))]
    pub(super) fn new(machine: &'m mut Machine<'a>) -> Self {
        let cart = machine.cart();
        let section = |section| cart.section_pointer(section);
        Self {
            shape: Shape(core::ptr::null()),
            steps: machine.steps,
            scalars: section(Section::Scalars),
            arrays: section(Section::Arrays),
            code: section(Section::Code),
            functions: section(Section::Functions),
            frames: section(Section::Frames),
            machine,
            #[cfg(decoded)]
            near_scalars: super::decoded::Scalars::empty(),
            #[cfg(decoded)]
            near_arrays: super::decoded::Arrays::empty(),
        }
    }

    /// This has to come before any instruction runs.
    #[cfg(decoded)]
    pub(super) fn decode(&mut self) {
        self.near_scalars.fill(self.machine.cart(), &self.machine.spaces);
        self.near_arrays.fill(self.machine.cart(), &self.machine.spaces);
    }
}

/// The registers.
///
/// Its methods are unsafe since they trust the cart: each may be called only for an instruction that the verifier
/// has passed, with the registers as they are at that instruction.
pub(super) struct Cpu<'r, 'm, 'a> {
    pub ip: *const u8,
    /// The slot where `top` belongs.
    pub sp: *mut u64,
    pub top: u64,
    /// The frame's first slot.
    pub fp: *mut u64,
    pub run: &'r mut Run<'m, 'a>,
}

impl<'r, 'm, 'a> Cpu<'r, 'm, 'a> {
    /// Takes the registers out of a machine.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) fn new(run: &'r mut Run<'m, 'a>) -> Self {
        let (machine, stack) = (&*run.machine, run.machine.stack());
        let cpu = Self {
            ip: run.code.wrapping_add(machine.ip as usize),
            sp: stack.wrapping_add(machine.sp as usize),
            top: machine.slot(machine.sp as usize),
            fp: stack.wrapping_add(machine.fp as usize),
            run,
        };
        // SAFETY: a machine's function is always one of the cart's; at first it is the top level.
        cpu.run.shape = unsafe { cpu.function(cpu.run.machine.function) }.1;
        cpu
    }

    /// Puts the registers back.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) fn save(self) {
        // SAFETY: `sp` is a slot of the stack, as the verifier has held each frame's operands to its slots.
        unsafe { self.sp.write(self.top) };
        self.run.machine.ip = self.address(self.ip) as u32;
        self.run.machine.sp = self.slot_number(self.sp) as u32;
        self.run.machine.fp = self.slot_number(self.fp) as u32;
        self.run.machine.steps = self.run.steps;
    }

    #[inline(always)]
    pub(super) fn address(&self, at: *const u8) -> usize {
        at.addr() - self.run.code.addr()
    }

    #[inline(always)]
    fn slot_number(&self, slot: *mut u64) -> usize {
        (slot.addr() - self.run.machine.stack().addr()) / 8
    }

    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn push(&mut self, value: u64) {
        // SAFETY: the verifier has held the function's operands to its frame's slots.
        unsafe {
            self.sp.write(self.top);
            self.sp = self.sp.add(1);
        }
        self.top = value;
    }

    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn pop(&mut self) -> u64 {
        // SAFETY: the verifier has seen an operand here, so the link or another operand is below it.
        unsafe {
            self.sp = self.sp.sub(1);
            core::mem::replace(&mut self.top, self.sp.read())
        }
    }

    /// The number by which the operand at `at` names a variable, and the first such number that is a local's.
    #[inline(always)]
    unsafe fn variable(source: Source, at: *const u8) -> (usize, usize) {
        let first_local = if source == Source::Var { Var::NEAR_LOCALS } else { Var::FAR_LOCALS };
        // SAFETY: `at` is inside the instruction.
        (unsafe { short_field(at, if source == Source::Var { 1 } else { 2 }) }, first_local.into())
    }

    /// A scalar's window, its shift and its type.
    #[inline(always)]
    unsafe fn scalar(&self, index: usize) -> (*mut u8, u32, Type) {
        // SAFETY: the verifier has seen that the scalar exists, and that its window is inside memory.
        unsafe {
            let entry = self.run.scalars.add(index * Scalar::BYTES);
            let memory = self.run.machine.spaces[Space::Memory as usize];
            (memory.add(short_field(entry, 2)), entry.add(2).read().into(), Type(entry.add(3).read()))
        }
    }

    /// Reads an operand that stands at `at` in the instruction. One on the stack reads as 0.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn operand(&self, source: Source, at: *const u8) -> u64 {
        // SAFETY: `at` is inside the instruction, and the verifier has seen that its variables exist.
        unsafe {
            match source {
                Source::None | Source::Stack | Source::Zero => 0,
                Source::One => 1,
                Source::I8 => at.read() as i8 as u64,
                Source::I16 => i16::from_le_bytes(bytes(at)) as u64,
                Source::I32 => i32::from_le_bytes(bytes(at)) as u64,
                Source::I64 | Source::F64 => u64::from_le_bytes(bytes(at)),
                Source::Var | Source::FarVar => {
                    let (number, first_local) = Self::variable(source, at);
                    if number >= first_local {
                        return self.fp.add(number - first_local).read();
                    }
                    #[cfg(decoded)]
                    if source == Source::Var {
                        return self.run.near_scalars.read(number);
                    }
                    let (window, shift, ty) = self.scalar(number);
                    bits::read(window, shift, ty)
                }
            }
        }
    }

    /// Wraps a value into the variable that stands at `at` in the instruction, and gives what it then holds.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn assign(&mut self, source: Source, at: *const u8, value: u64) -> u64 {
        // SAFETY: the verifier has seen that the variable exists and has the value's class.
        unsafe {
            let (number, first_local) = Self::variable(source, at);
            if number >= first_local {
                let wrapped = bits::wrap(self.run.shape.local(number - first_local), value);
                self.fp.add(number - first_local).write(wrapped);
                return wrapped;
            }
            #[cfg(decoded)]
            if source == Source::Var {
                return self.run.near_scalars.write(number, value);
            }
            let (window, shift, ty) = self.scalar(number);
            bits::write(window, shift, ty, value);
            bits::wrap(ty, value)
        }
    }

    /// As [`Cpu::assign`], with the integer variable's own value plus an amount.
    #[inline(always)]
    pub(super) unsafe fn add_to(&mut self, source: Source, at: *const u8, amount: u64) -> u64 {
        // SAFETY: as in `assign`.
        unsafe {
            #[cfg(decoded)]
            if source == Source::Var && u16::from(at.read()) < Var::NEAR_LOCALS {
                return self.run.near_scalars.add(at.read().into(), amount);
            }
            self.assign(source, at, self.operand(source, at).wrapping_add(amount))
        }
    }

    #[inline(always)]
    pub(super) unsafe fn array(&self, index: usize) -> Reference {
        // SAFETY: the verifier has seen that the array exists.
        Reference(u64::from_le_bytes(unsafe { bytes(self.run.arrays.add(index * Array::BYTES)) }))
    }

    #[inline(always)]
    pub(super) unsafe fn own_array(&self, index: usize) -> Reference {
        // SAFETY: the verifier has seen that the frame has this array.
        let ((ty, length), before) =
            unsafe { (self.run.shape.own_array(index), self.run.shape.own_slots(index)) };
        let slot = self.slot_number(self.fp) + self.run.shape.locals() + before;
        Array { space: Space::Stack, bit: slot as u32 * 64, length, ty }.into()
    }

    /// A function's first instruction and its frame.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn function(&self, index: u16) -> (*const u8, Shape) {
        // SAFETY: the function exists, and the verifier has seen that its code and its frame are in their sections.
        unsafe {
            let entry = self.run.functions.add(usize::from(index) * Function::BYTES);
            let frame = self.run.frames.add(short_field(entry.add(3), 3) + Frame::HEAD_BYTES);
            (self.run.code.add(short_field(entry, 3)), Shape(frame))
        }
    }

    /// Starts a function whose arguments are in the slots from `base` up. On a fault nothing has changed.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn enter(
        &mut self,
        function: u16,
        base: *mut u64,
        next: *const u8,
        size: usize,
    ) -> Result<(), FaultKind> {
        // SAFETY: the function exists. Its slots, which cover its locals and its link, are written only once they
        // are known to be inside the stack.
        unsafe {
            let (start, shape) = self.function(function);
            let budget = self.run.machine.budget.checked_sub(shape.cost()).ok_or(FaultKind::CallStack)?;
            let end = self.slot_number(base) + shape.slots();
            if end > self.run.machine.deepest as usize {
                self.run.machine.deepen(end)?;
            }
            self.run.machine.budget = budget;
            shape.start_locals(base);
            let own = if shape.own_arrays() == 0 { 0 } else { shape.own_slots(shape.own_arrays()) };
            self.top =
                Link::new(self.address(next), size, self.run.machine.function, self.slot_number(self.fp)).0;
            self.run.machine.function = function;
            (self.ip, self.fp, self.run.shape) = (start, base, shape);
            self.sp = base.add(shape.locals() + own);
        }
        Ok(())
    }

    /// Does all of a `Call`, unless it has to stop, needs more stack than any before, or has own arrays.
    #[cfg(decoded)]
    #[inline(always)]
    pub(super) unsafe fn call_quickly(&mut self, function: u16, next: *const u8) -> Option<()> {
        // SAFETY: as in `enter`.
        unsafe {
            let (start, shape) = self.function(function);
            let base = self.sp.add(1).sub(shape.params());
            let fits = self.slot_number(base) + shape.slots() <= self.run.machine.deepest as usize;
            if !fits || self.run.steps <= 0 || shape.own_arrays() != 0 {
                return None;
            }
            self.run.machine.budget = self.run.machine.budget.checked_sub(shape.cost())?;
            self.run.steps -= 1;
            self.sp.write(self.top);
            let caller = core::mem::replace(&mut self.run.machine.function, function);
            let size = next.offset_from_unsigned(self.ip);
            self.top = Link::new(self.address(next), size, caller, self.slot_number(self.fp)).0;
            (self.ip, self.sp, self.fp, self.run.shape) = (start, base.add(shape.locals()), base, shape);
            shape.start_locals(base);
        }
        Some(())
    }

    /// Leaves a function by its link. `sp` is then the slot that was its first.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn leave(&mut self, link: Link) {
        self.run.machine.budget += self.run.shape.cost();
        self.run.machine.function = link.function();
        self.sp = self.fp;
        // SAFETY: `enter` made the link from the caller's registers, and no verified instruction can change it.
        unsafe {
            self.ip = self.run.code.add(link.next());
            self.fp = self.run.machine.stack().add(link.base());
            self.run.shape = self.function(link.function()).1;
        }
    }
}
