//! The verifier. The interpreter checks nothing that is checked here, so its safety rests on these rules.

mod code;
mod flow;

use super::{
    Array, Cart, CartError, Field, Function, HEADER_BYTES, Import, Kind, PADDING, Param, Place, Rule, Scalar,
    Section, Space, read,
};
use crate::{
    ir::{Type, Var},
    limits,
};

fn require(holds: bool, rule: Rule) -> Result<(), Rule> {
    if holds { Ok(()) } else { Err(rule) }
}

fn at(place: Place) -> impl FnOnce(Rule) -> CartError {
    move |rule| CartError::Invalid(place, rule)
}

/// Checks all but the magic number, the version and the checksum.
pub(super) fn verify(cart: Cart) -> Result<(), CartError> {
    header(cart).map_err(at(Place::Header))?;
    let mut ends = [0; 4];
    for (index, entry) in (0..).zip(cart.scalars()) {
        scalar(cart, entry, &mut ends[Space::Memory as usize]).map_err(at(Place::Scalar(index)))?;
    }
    for (index, entry) in (0..).zip(cart.arrays()) {
        array(cart, entry, &mut ends[entry.space as usize]).map_err(at(Place::Array(index)))?;
    }
    for index in 0..read(cart.section(Section::Imports), 0, 2) as u32 {
        cart.import(index as usize)
            .ok_or(Rule::Outside)
            .and_then(import)
            .map_err(at(Place::Import(index)))?;
    }
    for index in 0..function_count(cart) {
        let entry = function(cart, index).map_err(at(Place::Function(index)))?;
        code::verify(cart, &entry)?;
    }
    Ok(())
}

fn function_count(cart: Cart) -> u32 {
    (cart.section(Section::Functions).len() / Function::BYTES) as u32
}

fn header(cart: Cart) -> Result<(), Rule> {
    require(cart.bytes.len() <= limits::CART_BYTES, Rule::Limit)?;
    let mut end = HEADER_BYTES;
    for index in 0..=Section::Lines as usize {
        require(cart.section_end(index) >= end, Rule::Sections)?;
        end = cart.section_end(index);
    }
    require(cart.bytes.len() - PADDING == end && read(cart.bytes, end, PADDING) == 0, Rule::Sections)?;
    for (section, entry_bytes, most) in [
        (Section::Scalars, Scalar::BYTES, Var::FAR_LOCALS as usize),
        (Section::Arrays, Array::BYTES, 1 << 16),
        (Section::Functions, Function::BYTES, 1 << 16),
    ] {
        let bytes = cart.section(section).len();
        require(bytes.is_multiple_of(entry_bytes), Rule::Sections)?;
        require(bytes <= most * entry_bytes, Rule::Limit)?;
    }
    for field in [Field::MemoryBytes, Field::DeviceBytes] {
        require(cart.field(field) <= limits::MEMORY_BYTES, Rule::Limit)?;
        require(cart.field(field).is_multiple_of(8), Rule::Alignment)?;
    }
    require((1..=limits::STACK_SLOTS).contains(&cart.field(Field::StackSlots)), Rule::Limit)?;
    let functions = function_count(cart);
    require(
        cart.field(Field::Tick) < functions && cart.field(Field::OwnFunctions) <= functions,
        Rule::Missing,
    )
}

/// `end` is the bit after the variable before this one in its space.
fn scalar(cart: Cart, scalar: Scalar, end: &mut u32) -> Result<(), Rule> {
    require(is_number(scalar.ty), Rule::Type)?;
    require(u32::from(scalar.shift) + scalar.ty.bits() <= 64, Rule::Outside)?;
    require(u32::from(scalar.window) + 8 <= cart.field(Field::MemoryBytes), Rule::Outside)?;
    require(scalar.bit() >= *end, Rule::Overlap)?;
    *end = scalar.bit() + scalar.ty.bits();
    Ok(())
}

fn array(cart: Cart, array: Array, end: &mut u32) -> Result<(), Rule> {
    let constant = array.space == Space::Constants;
    require(array.ty.is_element() && !(constant && array.ty == Type::HANDLE), Rule::Type)?;
    let bits = array.ty.bits();
    if bits >= 8 && bits.is_power_of_two() {
        require(array.bit.is_multiple_of(if constant { 8 } else { bits }), Rule::Alignment)?;
    }
    require(array.bit >= *end, Rule::Overlap)?;
    // Each term is below 2^30.
    *end = array.bit + array.length * bits;
    let bytes = match array.space {
        Space::Memory => Some(cart.field(Field::MemoryBytes)),
        Space::Constants => Some(cart.section(Section::Constants).len() as u32),
        Space::Device => cart.field(Field::DeviceBytes).checked_sub(8),
        Space::Stack => None,
    };
    require(bytes.is_some_and(|bytes| *end <= bytes * 8), Rule::Outside)
}

fn import(import: Import) -> Result<(), Rule> {
    let suits = |Param { ty, kind }| match kind {
        Kind::Plain => is_class(ty) || is_reference(ty),
        Kind::Boxed => ty == Type::F64,
        Kind::Text => ty.element().is_some_and(Type::is_narrow),
        Kind::Function => ty == Type::WIDE,
    };
    let result = import.result;
    let result_suits = result.ty == Type::VOID || is_class(result.ty) && suits(result);
    require(result_suits && import.params().all(suits), Rule::Type)
}

fn function(cart: Cart<'_>, index: u32) -> Result<Function<'_>, Rule> {
    let function = cart.function(index as usize).ok_or(Rule::Outside)?;
    let frame = &function.frame;
    // Each function ends where the next starts, so they rise and leave no gap.
    require(function.start < function.end && (index > 0 || function.start == 0), Rule::Overlap)?;
    require(function.end <= cart.section(Section::Code).len(), Rule::Outside)?;
    require(usize::from(frame.params) <= frame.locals.len(), Rule::Missing)?;
    // With no reference as a result or in a global, none outlives the frame that it points into.
    require(frame.result == Type::VOID || is_class(frame.result), Rule::Type)?;
    require(frame.locals.iter().all(|&ty| is_number(Type(ty)) || is_reference(Type(ty))), Rule::Type)?;
    require(frame.own_arrays().all(|(ty, _)| ty.is_element() && ty != Type::HANDLE), Rule::Type)?;
    require(index > 0 || frame.result == Type::VOID, Rule::Entry)?;
    require(frame.params == 0 || index > 0 && index != cart.field(Field::Tick), Rule::Entry)?;
    Ok(function)
}

fn is_class(ty: Type) -> bool {
    matches!(ty, Type::WIDE | Type::F64 | Type::HANDLE)
}

fn is_number(ty: Type) -> bool {
    ty.is_narrow() || is_class(ty)
}

fn is_reference(ty: Type) -> bool {
    ty.element().is_some_and(Type::is_element)
}
