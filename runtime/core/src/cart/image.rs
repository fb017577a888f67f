//! Writes a cart from its parts. Nothing is checked here: that is the verifier's job.

use alloc::{collections::BTreeMap, string::String, vec::Vec};

use super::debug::LEFT_OUT;
use super::{
    Array, CHECKSUM_AT, Cart, FIELDS_AT, Field, HEADER_BYTES, Location, MAGIC, NameKind, PADDING, Param,
    SECTIONS_AT, Scalar, Section, VERSION, crc32,
};
use crate::ir::Type;

/// The kind of name that a function has if a host may not call it.
const INNER_FUNCTION: u8 = 4;

/// A function to write. The fields are those of [`super::Frame`].
#[derive(Clone, Debug)]
pub struct FunctionImage {
    pub code: Vec<u8>,
    pub cost: u32,
    pub slots: u32,
    pub result: Type,
    pub params: u8,
    pub locals: Vec<Type>,
    pub own: Vec<(Type, u32)>,
}

impl FunctionImage {
    /// The function's entry in the section of frames.
    pub fn frame(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        push(&mut bytes, self.cost as usize, 3);
        push(&mut bytes, self.slots as usize, 3);
        bytes.extend([self.result.0, self.params, self.locals.len() as u8, self.own.len() as u8]);
        bytes.extend(self.locals.iter().map(|ty| ty.0));
        bytes.extend(self.own.iter().flat_map(|&(ty, length)| (length << 8 | u32::from(ty.0)).to_le_bytes()));
        bytes
    }
}

/// An import to write. The fields are those of [`super::Import`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ImportImage {
    pub name: String,
    pub signature: String,
    pub result: Param,
    pub params: Vec<Param>,
}

/// The record, for [`Image::to_bytes_with`], of a function that an error has kept out of the cart. It is empty if the
/// text is too long for one.
pub fn left_out_record(name: &str, reason: &str) -> Vec<u8> {
    let text = [name, "\0", reason, "\0"].concat();
    let Ok(length) = u16::try_from(text.len()) else { return Vec::new() };
    [LEFT_OUT, 0, 0].into_iter().chain(length.to_le_bytes()).chain(text.bytes()).collect()
}

/// A cart to write.
#[derive(Clone, Debug, Default)]
pub struct Image {
    /// By [`Field`].
    pub fields: [u32; Field::RomSize as usize + 1],
    pub constants: Vec<u8>,
    pub scalars: Vec<Scalar>,
    pub arrays: Vec<Array>,
    pub functions: Vec<FunctionImage>,
    pub imports: Vec<ImportImage>,
    pub console: Vec<u8>,
    pub names: Vec<(NameKind, u16, String)>,
    /// From this one on, the functions are not for a host to call.
    pub first_inner_function: Option<u16>,
    /// By rising address.
    pub locations: Vec<(usize, Location)>,
}

impl Image {
    /// Sets one of the header's numbers.
    pub fn set(&mut self, field: Field, value: u32) {
        self.fields[field as usize] = value;
    }

    /// The cart's bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_bytes_with(&[])
    }

    /// The cart's bytes, with more records after the names.
    pub fn to_bytes_with(&self, records: &[u8]) -> Vec<u8> {
        let [functions, frames, code] = self.function_sections();
        let scalar =
            |scalar: &Scalar| [scalar.window as u8, (scalar.window >> 8) as u8, scalar.shift, scalar.ty.0];
        let sections: [&[u8]; _] = [
            &self.constants,
            &self.scalars.iter().flat_map(scalar).collect::<Vec<_>>(),
            &self.arrays.iter().flat_map(|array| array.to_bits().to_le_bytes()).collect::<Vec<_>>(),
            &functions,
            &frames,
            &self.import_section(),
            &code,
            &self.console,
            &[&self.name_section(), records].concat(),
            &self.line_section(),
        ];
        let mut bytes = Vec::from(MAGIC);
        bytes.extend([VERSION, 0].iter().chain(&self.fields).flat_map(|word| word.to_le_bytes()));
        let mut end = HEADER_BYTES;
        for section in sections {
            end += section.len();
            push(&mut bytes, end, 4);
        }
        for section in sections {
            bytes.extend_from_slice(section);
        }
        bytes.extend([0; PADDING]);
        seal(&mut bytes);
        bytes
    }

    fn function_sections(&self) -> [Vec<u8>; 3] {
        let (mut table, mut frames, mut code) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = BTreeMap::new();
        for function in &self.functions {
            let frame = *known.entry(function.frame()).or_insert_with_key(|frame| {
                frames.extend_from_slice(frame);
                frames.len() - frame.len()
            });
            push(&mut table, code.len(), 3);
            push(&mut table, frame, 3);
            code.extend_from_slice(&function.code);
        }
        [table, frames, code]
    }

    fn import_section(&self) -> Vec<u8> {
        let (mut table, mut entries) = (Vec::new(), Vec::new());
        let param = |param: &Param| [param.ty.0, param.kind as u8];
        push(&mut table, self.imports.len(), 2);
        for import in &self.imports {
            push(&mut table, 2 + 3 * self.imports.len() + entries.len(), 3);
            entries.extend(param(&import.result));
            entries.extend([import.params.len() as u8, import.name.len() as u8]);
            push(&mut entries, import.signature.len(), 2);
            entries.extend(import.params.iter().flat_map(param));
            entries.extend(import.name.bytes().chain(import.signature.bytes()));
        }
        table.extend(entries);
        table
    }

    fn name_section(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (kind, index, text) in &self.names {
            let text = &text[..text.floor_char_boundary(u16::MAX.into())];
            let is_inner =
                *kind == NameKind::Function && self.first_inner_function.is_some_and(|first| *index >= first);
            bytes.push(if is_inner { INNER_FUNCTION } else { *kind as u8 });
            bytes.extend(index.to_le_bytes());
            push(&mut bytes, text.len(), 2);
            bytes.extend(text.bytes());
        }
        bytes
    }

    fn line_section(&self) -> Vec<u8> {
        let (mut bytes, mut previous) = (Vec::new(), 0);
        for &(address, location) in &self.locations {
            for mut number in
                [(address - previous) as u32, location.file.into(), location.line, location.column]
            {
                while number >= 0x80 {
                    bytes.push(number as u8 | 0x80);
                    number >>= 7;
                }
                bytes.push(number as u8);
            }
            previous = address;
        }
        bytes
    }
}

/// The same cart with no source map, and no names but its runtime's.
pub fn strip(cart: Cart) -> Vec<u8> {
    let mut bytes = cart.bytes()[..cart.section_end(Section::Console as usize)].to_vec();
    for name in cart.names().filter(|name| name.kind.is_of_runtime(name.text)) {
        let is_inner = name.kind == NameKind::Function && !name.is_entry;
        bytes.push(if is_inner { INNER_FUNCTION } else { name.kind as u8 });
        push(&mut bytes, name.index.into(), 2);
        push(&mut bytes, name.text.len(), 2);
        bytes.extend(name.text);
    }
    let end = bytes.len();
    bytes.extend([0; PADDING]);
    for section in [Section::Names, Section::Lines] {
        bytes[SECTIONS_AT + 4 * section as usize..][..4].copy_from_slice(&(end as u32).to_le_bytes());
    }
    seal(&mut bytes);
    bytes
}

/// Sets the checksum to match the rest of the bytes.
pub fn seal(bytes: &mut [u8]) {
    if let Some((head, rest)) = bytes.split_at_mut_checked(FIELDS_AT) {
        head[CHECKSUM_AT..].copy_from_slice(&crc32(rest).to_le_bytes());
    }
}

fn push(bytes: &mut Vec<u8>, number: usize, size: usize) {
    bytes.extend_from_slice(&(number as u32).to_le_bytes()[..size]);
}
