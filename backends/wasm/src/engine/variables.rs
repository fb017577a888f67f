//! A host's way to a program's variables.

use std::ops::Range;

use koyuki_core::{
    FaultKind,
    engine::{Elements, Value},
    ir::Type,
    value::canonical,
};
use wasmtime::AsContextMut;

use super::{Running, State};
use crate::{Place, address, layout::element_bytes, packing};

fn elements(&Place { address, length, ty }: &Place) -> Elements {
    Elements { ty: Type(ty), length, address }
}

impl<S: AsContextMut<Data = State>> Running<S> {
    pub(super) fn scalar_elements(&self, index: u16) -> Option<Elements> {
        self.state().layout.scalars.get(usize::from(index)).map(elements)
    }

    pub(super) fn array_elements(&self, index: u16) -> Option<Elements> {
        self.state().layout.arrays.get(usize::from(index)).map(elements)
    }

    /// The bytes of elements that a host has given, unless it has made them up outside the variables and constants.
    fn locate(&self, Elements { ty, length, address }: Elements) -> Option<Range<usize>> {
        let end = address.checked_add(length.checked_mul(element_bytes(ty))?)?;
        let is_inside = address >= address::VARIABLES && end <= self.state().layout.end;
        (ty.is_element() && is_inside).then_some(address as usize..end as usize)
    }

    fn locate_one(&self, elements: Elements, index: u32) -> Option<Range<usize>> {
        let (all, size) = (self.locate(elements)?, element_bytes(elements.ty) as usize);
        let start = (index < elements.length).then(|| all.start + index as usize * size)?;
        Some(start..start + size)
    }

    pub(super) fn read(&self, elements: Elements, index: u32) -> Option<f64> {
        let bits = packing::word(&self.memory()[self.locate_one(elements, index)?]);
        let double = match elements.ty {
            Type::F64 => bits,
            Type::F32 => f64::from(f32::from_bits(bits as u32)).to_bits(),
            ty => return Some(ty.wrap(bits as i64) as f64),
        };
        Some(f64::from_bits(canonical(double)))
    }

    pub(super) fn write(&mut self, elements: Elements, index: u32, value: f64) -> Result<(), FaultKind> {
        let bits = match elements.ty {
            Type::HANDLE => Value::Number(value).to_stored(Type::int(32, false))?,
            Type::F32 => (f64::from_bits(canonical(value.to_bits())) as f32).to_bits().into(),
            ty => Value::Number(value).to_stored(ty)?,
        };
        let constants = self.state().layout.constants as usize;
        let bytes = self.locate_one(elements, index).filter(|bytes| bytes.end <= constants);
        let element = &mut self.parts().0[bytes.ok_or(FaultKind::Index)?];
        element.copy_from_slice(&bits.to_le_bytes()[..element.len()]);
        Ok(())
    }

    /// Only elements that fill their bytes, so that whatever is written there is in their type's range.
    pub(super) fn writable_bytes(&mut self, elements: Elements) -> Option<&mut [u8]> {
        let (constants, ty) = (self.state().layout.constants as usize, elements.ty);
        let bytes =
            self.locate(elements).filter(|it| it.end <= constants && ty.bits() == 8 * element_bytes(ty))?;
        Some(&mut self.parts().0[bytes])
    }

    pub(super) fn read_low_bytes(&self, elements: Elements, out: &mut [u8]) {
        let Some(bytes) = self.locate(elements).map(|bytes| &self.memory()[bytes]) else { return };
        let count = out.len().min(elements.length as usize);
        match element_bytes(elements.ty) as usize {
            1 => out[..count].copy_from_slice(&bytes[..count]),
            size => out.iter_mut().zip(bytes.iter().step_by(size)).for_each(|(low, &byte)| *low = byte),
        }
    }

    pub(super) fn pack(&self) -> Vec<u8> {
        let State { cart, layout, .. } = self.state();
        let mut packed = vec![0; layout.snapshot_bytes as usize + 8];
        for (place, bit) in packing::variables(cart.cart(), layout) {
            let (elements, ty) = (&self.memory()[place.bytes()], Type(place.ty));
            packing::pack(&mut packed, bit, elements, ty);
            if ty.class() == Type::F64 {
                packing::tidy(&mut packed[bit as usize / 8..][..elements.len()], ty);
            }
        }
        packed.truncate(layout.snapshot_bytes as usize);
        packed
    }

    pub(super) fn unpack(&mut self, snapshot: &[u8]) -> bool {
        let (memory, State { cart, layout, .. }) = self.parts();
        if snapshot.len() != layout.snapshot_bytes as usize {
            return false;
        }
        for (place, bit) in packing::variables(cart.cart(), layout) {
            packing::unpack(snapshot, bit, &mut memory[place.bytes()], Type(place.ty));
            packing::tidy(&mut memory[place.bytes()], Type(place.ty));
        }
        true
    }
}
