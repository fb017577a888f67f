//! Copies between a host's structs and a program's records, by the names of their fields.

use core::{fmt, ops::Range};

use super::Machine;
use crate::{
    FaultKind, Value,
    cart::{Name, Variable},
    ir::Type,
};

/// Where a field lies in its struct.
#[derive(Clone, Copy, Debug)]
pub struct Member<L> {
    pub offset: usize,
    /// The bytes of one element.
    pub size: usize,
    /// 1, unless it is an array.
    pub length: usize,
    /// A number's type: `Bool`, an integer of 8, 16 or 32 bits, [`Type::WIDE`], a float or a handle.
    /// For a nested struct, [`Type::VOID`].
    pub ty: Type,
    /// The fields of a nested struct.
    pub fields: L,
}

/// The description of a struct. A slice of [`StructField`] is one.
pub trait Layout: Copy {
    /// The field of this name.
    fn member(self, name: &[u8]) -> Option<Member<Self>>;
}

/// A field of a `#[repr(C)]` struct, or of any other run of bytes in the target's byte order.
#[derive(Clone, Copy, Debug)]
pub struct StructField<'a>(&'a str, Member<&'a [Self]>);

impl<'a> StructField<'a> {
    /// A number of one of the types that [`Member::ty`] lists.
    pub const fn number(name: &'a str, offset: usize, ty: Type) -> Self {
        Self(name, Member { offset, size: ty.bits().div_ceil(8) as usize, length: 1, ty, fields: &[] })
    }

    /// A struct of `size` bytes.
    pub const fn nested(name: &'a str, offset: usize, size: usize, fields: &'a [Self]) -> Self {
        Self(name, Member { offset, size, length: 1, ty: Type::VOID, fields })
    }

    /// Makes it an array.
    pub const fn times(mut self, length: usize) -> Self {
        self.1.length = length;
        self
    }
}

impl Layout for &[StructField<'_>] {
    fn member(self, name: &[u8]) -> Option<Member<Self>> {
        self.iter().find(|field| field.0.as_bytes() == name).map(|field| field.1)
    }
}

/// Why a record cannot be copied. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordError<'a> {
    /// The program has no such record, or its cart is stripped.
    NoRecord,
    /// The struct lacks the record's field with this path, or has it with another length.
    NoField(&'a [u8]),
    /// The index is past the end, or a value cannot be stored.
    Fault(FaultKind),
}

impl fmt::Display for RecordError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoRecord => f.write_str("the program has no such record"),
            Self::NoField(path) => write!(f, "the struct has no field for `{}`", path.escape_ascii()),
            Self::Fault(kind) => kind.fmt(f),
        }
    }
}

impl core::error::Error for RecordError<'_> {}

/// A part of a variable's path, with its length.
type Part<'a> = (&'a [u8], u32);

/// One number that a record and a struct share.
struct Pair {
    variable: Variable,
    variable_type: Type,
    element: u32,
    bytes: Range<usize>,
    ty: Type,
}

impl<'a> Machine<'a> {
    /// Fills the global record `name` from a struct; `index` picks one of an array of records. The record may leave
    /// out fields of the struct. Values convert as in [`Machine::set`].
    pub fn set_record(
        &mut self,
        name: &[u8],
        index: u32,
        layout: impl Layout,
        bytes: &[u8],
    ) -> Result<(), RecordError<'a>> {
        self.each_pair(name, index, layout, bytes.len(), &mut |machine, pair, is_trial| {
            let value = decode(bytes.get(pair.bytes).ok_or(FaultKind::Index)?, pair.ty);
            value.to_stored(pair.variable_type)?;
            if is_trial { Ok(()) } else { machine.set(pair.variable, pair.element, value) }
        })
    }

    /// The other way: writes a record's fields into a struct, and leaves its other bytes alone.
    pub fn get_record(
        &mut self,
        name: &[u8],
        index: u32,
        layout: impl Layout,
        bytes: &mut [u8],
    ) -> Result<(), RecordError<'a>> {
        self.each_pair(name, index, layout, bytes.len(), &mut |machine, pair, is_trial| {
            let bits = encode(machine.get(pair.variable, pair.element).ok_or(FaultKind::Index)?, pair.ty)?;
            let place = bytes.get_mut(pair.bytes).filter(|_| !is_trial).unwrap_or_default();
            place.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, new)| *byte = new);
            if cfg!(target_endian = "big") {
                place.reverse();
            }
            Ok(())
        })
    }

    /// Visits every number twice: in a trial that finds all errors, then in earnest.
    fn each_pair(
        &mut self,
        record: &[u8],
        index: u32,
        layout: impl Layout,
        struct_size: usize,
        visit: &mut dyn FnMut(&mut Self, Pair, bool) -> Result<(), FaultKind>,
    ) -> Result<(), RecordError<'a>> {
        let (cart, mut outcome) = (self.cart(), Err(RecordError::NoRecord));
        for is_trial in [true, false] {
            for name in cart.names() {
                let Some((variable, records, fields)) = within(&name, record) else { continue };
                let missing = RecordError::NoField(name.text);
                let (variable_type, length) = cart.shape_of(variable).ok_or(missing)?;
                let each = fields.clone().fold(1u32, |product, (_, length)| product.saturating_mul(length));
                if index >= records || u64::from(records) * u64::from(each) != length.into() {
                    return Err(RecordError::Fault(FaultKind::Index));
                }
                for number in 0..each {
                    let found = locate(layout, fields.clone(), number, each);
                    let (bytes, ty) = found.filter(|(bytes, _)| bytes.end <= struct_size).ok_or(missing)?;
                    let pair = Pair { variable, variable_type, element: index * each + number, bytes, ty };
                    visit(self, pair, is_trial).map_err(RecordError::Fault)?;
                }
                outcome = Ok(());
            }
        }
        outcome
    }
}

/// If a name is a field of this record: its variable, how many such records there are, and its path inside one.
fn within<'a>(
    name: &Name<'a>,
    record: &[u8],
) -> Option<(Variable, u32, impl Iterator<Item = Part<'a>> + Clone + use<'a>)> {
    let (mut path, mut records) = (name.path(), 1u32);
    for wanted in record.split(|&byte| byte == b'.') {
        records = records.saturating_mul(path.next().filter(|part| part.0 == wanted)?.1);
    }
    path.clone().next()?;
    Some((name.variable()?, records, path))
}

/// The bytes and the type, in the struct, of one of the `count` numbers that a path stands for.
fn locate<'a>(
    mut layout: impl Layout,
    path: impl Iterator<Item = Part<'a>>,
    number: u32,
    mut count: u32,
) -> Option<(Range<usize>, Type)> {
    let (mut offset, mut ty) = (0usize, Type::VOID);
    for (name, length) in path {
        let member = layout.member(name).filter(|member| member.length == length as usize)?;
        count = count.checked_div(length)?;
        let element = number.checked_div(count)?.checked_rem(length)? as usize;
        offset = offset.checked_add(member.offset)?.checked_add(element.checked_mul(member.size)?)?;
        (layout, ty) = (member.fields, member.ty);
    }
    (ty <= Type::WIDE).then_some((offset..offset.checked_add(ty.bits().div_ceil(8) as usize)?, ty))
}

const BOOL: Type = Type::int(1, false);

fn decode(bytes: &[u8], ty: Type) -> Value {
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if cfg!(target_endian = "big") {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rfold(0, append)
    };
    match ty {
        BOOL => Value::Bool(bits != 0),
        Type::F32 => Value::Number(f32::from_bits(bits as u32).into()),
        Type::F64 => Value::Number(f64::from_bits(bits)),
        Type::HANDLE => Value::Handle(bits as u32),
        _ => Value::Number(ty.wrap(bits as i64) as f64),
    }
}

fn encode(value: Value, ty: Type) -> Result<u64, FaultKind> {
    let bits = value.to_stored(if ty == BOOL { Type::F64 } else { ty })?;
    Ok(match ty {
        BOOL => super::number::truthy(bits).into(),
        Type::F32 => (f64::from_bits(bits) as f32).to_bits().into(),
        _ => bits,
    })
}
