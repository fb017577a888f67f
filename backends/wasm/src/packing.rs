//! Moves elements between a cart's packed form and a module's memory.

use koyuki_core::{
    Cart,
    cart::{Field, Section, Space},
    ir::Type,
};

use crate::{Layout, Place, layout::element_bytes};

/// Each variable that has elements, with its first bit in a snapshot.
pub(crate) fn variables<'a>(cart: Cart<'a>, layout: &'a Layout) -> impl Iterator<Item = (Place, u32)> {
    let device = 8 * cart.field(Field::MemoryBytes);
    let scalars = cart.scalars().zip(&layout.scalars).map(|(scalar, &place)| (place, scalar.bit()));
    scalars.chain(cart.arrays().zip(&layout.arrays).filter_map(move |(array, &place)| match array.space {
        _ if array.length == 0 => None,
        Space::Memory => Some((place, array.bit)),
        Space::Device => Some((place, device + array.bit)),
        Space::Constants | Space::Stack => None,
    }))
}

/// The bytes of a module's memory from [`Layout::constants`] to the last constant.
pub(crate) fn constants(cart: Cart, layout: &Layout) -> Vec<u8> {
    let mut bytes = vec![0; (layout.end - layout.constants) as usize];
    for (array, place) in
        cart.arrays().zip(&layout.arrays).filter(|(array, _)| array.space == Space::Constants)
    {
        let place = Place { address: place.address - layout.constants, ..*place };
        unpack(cart.section(Section::Constants), array.bit, &mut bytes[place.bytes()], array.ty);
    }
    bytes
}

/// The little-endian number in the first eight bytes, or in as many as there are.
pub(crate) fn word(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Fills `elements` from the bits of `packed` that start at `first`.
pub(crate) fn unpack(packed: &[u8], first: u32, elements: &mut [u8], ty: Type) {
    let size = element_bytes(ty) as usize;
    for (bit, element) in (first as usize..).step_by(ty.bits() as usize).zip(elements.chunks_exact_mut(size))
    {
        let value = ty.wrap((word(&packed[bit / 8..]) >> (bit % 8)) as i64);
        element.copy_from_slice(&value.to_le_bytes()[..size]);
    }
}

/// Adds `elements` to the bits of `packed` that start at `first`, which are 0. Eight more bytes follow the last.
#[cfg(feature = "wasmtime")]
pub(crate) fn pack(packed: &mut [u8], first: u32, elements: &[u8], ty: Type) {
    let (mut at, mut pending) = (first as usize / 8, first % 8);
    let (mut bits, mask) = (u128::from(packed[at]), u64::MAX >> (64 - ty.bits()));
    for start in (0..elements.len()).step_by(element_bytes(ty) as usize) {
        bits |= u128::from(word(&elements[start..]) & mask) << pending;
        pending += ty.bits();
        if pending >= 64 {
            packed[at..at + 8].copy_from_slice(&(bits as u64).to_le_bytes());
            (at, pending, bits) = (at + 8, pending - 64, bits >> 64);
        }
    }
    // What follows may have been packed already.
    let last = word(&packed[at..]) | bits as u64;
    packed[at..at + 8].copy_from_slice(&last.to_le_bytes());
}

/// Makes each NaN among packed elements canonical. Floats always start at a byte.
#[cfg(feature = "wasmtime")]
pub(crate) fn tidy(elements: &mut [u8], ty: Type) {
    if ty == Type::F64 {
        for double in elements.as_chunks_mut().0 {
            *double = koyuki_core::value::canonical(u64::from_le_bytes(*double)).to_le_bytes();
        }
    } else if ty == Type::F32 {
        let nans =
            elements.as_chunks_mut().0.iter_mut().filter(|single| f32::from_le_bytes(**single).is_nan());
        nans.for_each(|single| *single = 0x7fc0_0000u32.to_le_bytes());
    }
}
