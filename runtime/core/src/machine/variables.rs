//! A host's way to a program's variables.

use super::{
    Machine,
    bits::{self, Reference},
};
use crate::{
    FaultKind, Value,
    cart::{Array, Field, HEADER_BYTES, Kind, Param, Section, Space, Variable},
    ir::Type,
    value::Elements,
};

impl From<Array> for Elements {
    fn from(array: Array) -> Self {
        Self { ty: array.ty, length: array.length, address: array.to_bits() as u32 }
    }
}

impl<'a> Machine<'a> {
    /// A variable that [`crate::Cart::find_variable`] has found. One that is no array has only the index 0.
    pub fn get(&self, variable: Variable, index: u32) -> Option<Value> {
        match variable {
            Variable::Scalar(scalar) => self.scalar(scalar).filter(|_| index == 0),
            Variable::Array(array) => self.element(self.array(array)?, index),
        }
    }

    /// Stores in a variable as a program would. What [`Machine::get`] would not find is the fault `index`.
    ///
    /// While a call is paused it is the fault `host`, since compiled code relies on what it has just seen.
    pub fn set(&mut self, variable: Variable, index: u32, value: Value) -> Result<(), FaultKind> {
        match variable {
            _ if self.is_paused() => Err(FaultKind::Host),
            Variable::Scalar(scalar) if index == 0 => self.set_scalar(scalar, value),
            Variable::Scalar(_) => Err(FaultKind::Index),
            Variable::Array(array) => {
                self.set_element(self.array(array).ok_or(FaultKind::Index)?, index, value)
            }
        }
    }

    /// An entry of the cart's table of scalars.
    pub fn scalar(&self, index: u16) -> Option<Value> {
        let scalar = self.cart().scalar(index.into())?;
        // SAFETY: the verifier has seen that the scalar is inside its window, and the window inside memory.
        let bits = unsafe {
            bits::read(
                self.spaces[Space::Memory as usize].add(scalar.window.into()),
                scalar.shift.into(),
                scalar.ty,
            )
        };
        Some(Self::value(Param { ty: scalar.ty, kind: Kind::Plain }, bits))
    }

    /// Stores as a program would. A scalar that is not there is the fault `index`.
    pub fn set_scalar(&mut self, index: u16, value: Value) -> Result<(), FaultKind> {
        let scalar = self.cart().scalar(index.into()).ok_or(FaultKind::Index)?;
        let bits = value.to_stored(scalar.ty)?;
        // SAFETY: as in `scalar`.
        unsafe {
            let window = self.spaces[Space::Memory as usize].add(scalar.window.into());
            bits::write(window, scalar.shift.into(), scalar.ty, bits);
        }
        Ok(())
    }

    /// An entry of the cart's table of arrays.
    pub fn array(&self, index: u16) -> Option<Elements> {
        self.cart().array(index.into()).map(Elements::from)
    }

    /// One element, if there is one at that index.
    pub fn element(&self, elements: Elements, index: u32) -> Option<Value> {
        let array = self.checked(elements).filter(|_| index < elements.length)?;
        // SAFETY: the elements are inside their space, and the index is below the length.
        let bits = unsafe { array.load(&self.spaces, index as usize) };
        Some(Self::value(Param { ty: elements.ty, kind: Kind::Plain }, bits))
    }

    /// Stores one element as a program would.
    pub fn set_element(&mut self, elements: Elements, index: u32, value: Value) -> Result<(), FaultKind> {
        let bits = value.to_stored(elements.ty)?;
        let array = self.checked(elements).filter(|array| index < elements.length && !array.is_constant());
        // SAFETY: the elements are inside a writable space, and the index is below the length.
        unsafe { array.ok_or(FaultKind::Index)?.store(&self.spaces, index as usize, bits) };
        Ok(())
    }

    /// The low byte of each integer element, as far as `out` goes.
    pub fn read_bytes(&self, elements: Elements, out: &mut [u8]) {
        let Some(array) = self.checked(elements) else { return };
        for (index, byte) in out.iter_mut().take(elements.length as usize).enumerate() {
            // SAFETY: the elements are inside their space, and the index is below the length.
            *byte = unsafe { array.load(&self.spaces, index) } as u8;
        }
    }

    /// The bytes that hold some elements, packed from the lowest bit up, if the first starts a byte. Text always does.
    pub fn bytes(&self, elements: Elements) -> Option<&[u8]> {
        let (start, length) = self.byte_range(self.checked(elements)?)?;
        // SAFETY: the bytes are inside their space, which `self` borrows.
        Some(unsafe { core::slice::from_raw_parts(start, length) })
    }

    /// As [`Machine::bytes`], for elements that are not constants.
    pub fn bytes_mut(&mut self, elements: Elements) -> Option<&mut [u8]> {
        let (start, length) =
            self.byte_range(self.checked(elements).filter(|array| !array.is_constant())?)?;
        // SAFETY: the bytes are inside a writable space, which `self` borrows, and any bits are valid there.
        Some(unsafe { core::slice::from_raw_parts_mut(start, length) })
    }

    /// An argument of the running import that is a constant string with a NUL after it, as the compiler's all are.
    /// The NUL is not among the bytes.
    pub fn text_argument(&self, index: usize) -> Option<&'a [u8]> {
        let (param, bits) = self.argument_bits(index)?;
        let (text, cart) = (Array::from_bits(bits), self.cart());
        let bytes = cart.bytes().get(HEADER_BYTES + text.bit as usize / 8..)?;
        let is_text = param.kind == Kind::Text && text.space == Space::Constants && text.ty.bits() == 8;
        let (text, after) = bytes.split_at_checked(text.length as usize).filter(|_| is_text)?;
        after.starts_with(&[0]).then_some(text)
    }

    fn byte_range(&self, array: Reference) -> Option<(*mut u8, usize)> {
        let (base, first) = array.start(&self.spaces);
        let bytes = (array.length() * array.ty().bits()).div_ceil(8) as usize;
        first.is_multiple_of(8).then(|| (base.wrapping_add(first / 8), bytes))
    }

    /// The bytes of the program's variables, and those of the console's.
    pub fn memory(&self) -> [&[u8]; 2] {
        // SAFETY: the machine borrows these bytes.
        self.memory_ranges().map(|(start, length)| unsafe { core::slice::from_raw_parts(start, length) })
    }

    /// As [`Machine::memory`], to restore what was saved.
    pub fn memory_mut(&mut self) -> [&mut [u8]; 2] {
        // SAFETY: the machine borrows these bytes, the two runs are apart, and any bits are valid in them.
        self.memory_ranges().map(|(start, length)| unsafe { core::slice::from_raw_parts_mut(start, length) })
    }

    fn memory_ranges(&self) -> [(*mut u8, usize); 2] {
        [(Space::Memory, Field::MemoryBytes), (Space::Device, Field::DeviceBytes)]
            .map(|(space, bytes)| (self.spaces[space as usize], self.cart().field(bytes) as usize))
    }

    /// Takes elements from a host, which may have made them up or kept them too long, if they are safe to use: in
    /// memory, among the constants or in the own arrays of an active call.
    fn checked(&self, elements: Elements) -> Option<Reference> {
        if !elements.ty.is_element() || elements.length > crate::limits::ARRAY_LENGTH {
            return None;
        }
        let array =
            Array { ty: elements.ty, length: elements.length, ..Array::from_bits(elements.address.into()) };
        let cart = self.cart();
        let bytes = match array.space {
            Space::Memory => cart.field(Field::MemoryBytes),
            Space::Constants => cart.section(Section::Constants).len() as u32,
            Space::Device => cart.field(Field::DeviceBytes).checked_sub(8)?,
            Space::Stack => {
                let call = self.calls().find(|call| call.base * 64 <= array.bit)?;
                let frame = self.frame(call.function)?;
                let first = call.base + frame.locals.len() as u32;
                (first * 64 <= array.bit).then(|| (call.base + frame.fixed_slots() - 1) * 8)?
            }
        };
        (array.bit + array.length * Type::bits(array.ty) <= bytes * 8).then(|| array.into())
    }
}
