//! A cart's tables of variables, functions and imports.

use super::{Cart, Section, Variable, read};
use crate::ir::Type;

/// A global that holds one value, inside a window of eight bytes of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar {
    /// The window's first byte.
    pub window: u16,
    /// The value's lowest bit in the window.
    pub shift: u8,
    pub ty: Type,
}

impl Scalar {
    /// The bytes of a table entry.
    pub const BYTES: usize = 4;

    /// The value's lowest bit in memory.
    pub fn bit(&self) -> u32 {
        u32::from(self.window) * 8 + u32::from(self.shift)
    }
}

/// Where an array's elements are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Space {
    /// Among the program's variables.
    Memory,
    /// In the cart's constants.
    Constants,
    /// Among the console's variables: video memory, ports and the lib's own.
    Device,
    /// In a function's frame. No entry of the table has this.
    Stack,
}

/// A run of elements, packed by the bit from the lowest bit up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Array {
    pub space: Space,
    /// The first element's lowest bit in its space.
    pub bit: u32,
    pub length: u32,
    pub ty: Type,
}

impl Array {
    /// The bytes of a table entry.
    pub const BYTES: usize = 8;

    /// Reads a table entry.
    pub const fn from_bits(entry: u64) -> Self {
        let space = match entry >> 30 & 3 {
            0 => Space::Memory,
            1 => Space::Constants,
            2 => Space::Device,
            _ => Space::Stack,
        };
        let (bit, length) = (entry as u32 & 0x3fff_ffff, (entry >> 32) as u32 & 0xff_ffff);
        Self { space, bit, length, ty: Type((entry >> 56) as u8) }
    }

    /// Writes a table entry.
    pub const fn to_bits(self) -> u64 {
        self.bit as u64 | (self.space as u64) << 30 | (self.length as u64) << 32 | (self.ty.0 as u64) << 56
    }
}

/// What a call of a function needs. Functions that need the same share one.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    /// Bytes of the call budget that the function holds while it is active.
    pub cost: u32,
    /// Slots of stack: [`Frame::fixed_slots`], and at least the most operands that it holds at a time.
    pub slots: u32,
    /// The result's class, or [`Type::VOID`].
    pub result: Type,
    /// How many of the locals, from the first, are parameters.
    pub params: u8,
    /// The locals' types.
    pub locals: &'a [u8],
    /// Its own arrays: a type and a length of three bytes each.
    pub own: &'a [u8],
}

impl Frame<'_> {
    /// The bytes of a frame before its locals' types.
    pub const HEAD_BYTES: usize = 10;

    /// The type and length of each array that lives in the frame.
    pub fn own_arrays(&self) -> impl Iterator<Item = (Type, u32)> {
        self.own.as_chunks::<4>().0.iter().map(|entry| (Type(entry[0]), u32::from_le_bytes(*entry) >> 8))
    }

    /// The slots that an own array takes.
    pub const fn array_slots(ty: Type, length: u32) -> u32 {
        (length * ty.bits()).div_ceil(64)
    }

    /// The slots below the operands: the locals, the own arrays and the link to the caller.
    pub fn fixed_slots(&self) -> u32 {
        let arrays: u32 = self.own_arrays().map(|(ty, length)| Self::array_slots(ty, length)).sum();
        self.locals.len() as u32 + arrays + 1
    }
}

/// A function. The first is the program's top level.
#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    /// Its first instruction's address in the code section.
    pub start: usize,
    /// The address after its last instruction.
    pub end: usize,
    pub frame: Frame<'a>,
}

impl Function<'_> {
    /// The bytes of a table entry.
    pub const BYTES: usize = 6;
}

/// What an argument or a result means to a host, beyond its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Just what its type says: a number, a handle, or an array of them.
    Plain,
    /// A double that may be a boxed boolean or `undefined`.
    Boxed,
    /// A reference to UTF-8 bytes.
    Text,
    /// An integer that names one of the cart's functions.
    Function,
}

/// An import's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Param {
    /// The operand's class; for no result, [`Type::VOID`].
    pub ty: Type,
    pub kind: Kind,
}

impl Param {
    fn decode([ty, kind]: [u8; 2]) -> Self {
        let kind = match kind {
            1 => Kind::Boxed,
            2 => Kind::Text,
            3 => Kind::Function,
            _ => Kind::Plain,
        };
        Self { ty: Type(ty), kind }
    }
}

/// A host function, as one call shape uses it: `log(1)` and `log('a', 2)` are two imports of one name.
#[derive(Clone, Copy, Debug)]
pub struct Import<'a> {
    /// UTF-8.
    pub name: &'a [u8],
    /// The C declaration, if the program gave one with `ffi`.
    pub signature: &'a [u8],
    pub result: Param,
    params: &'a [u8],
}

impl Import<'_> {
    /// The parameters, in order.
    pub fn params(&self) -> impl DoubleEndedIterator<Item = Param> + ExactSizeIterator {
        self.params.as_chunks::<2>().0.iter().map(|&param| Param::decode(param))
    }
}

impl<'a> Cart<'a> {
    /// An entry of the table of scalars.
    #[cfg_attr(decoded, inline)]
    pub fn scalar(&self, index: usize) -> Option<Scalar> {
        let &[low, high, shift, ty] = self.section(Section::Scalars).as_chunks().0.get(index)?;
        Some(Scalar { window: u16::from_le_bytes([low, high]), shift, ty: Type(ty) })
    }

    /// An entry of the table of arrays. A console's variables come first, in the order of their declarations.
    #[cfg_attr(decoded, inline)]
    pub fn array(&self, index: usize) -> Option<Array> {
        let entry = self.section(Section::Arrays).as_chunks().0.get(index)?;
        Some(Array::from_bits(u64::from_le_bytes(*entry)))
    }

    /// A variable's type and its number of elements.
    pub fn shape_of(&self, variable: Variable) -> Option<(Type, u32)> {
        match variable {
            Variable::Scalar(index) => self.scalar(index.into()).map(|scalar| (scalar.ty, 1)),
            Variable::Array(index) => self.array(index.into()).map(|array| (array.ty, array.length)),
        }
    }

    /// An entry of the table of functions.
    pub fn function(&self, index: usize) -> Option<Function<'a>> {
        let table = self.section(Section::Functions).as_chunks::<{ Function::BYTES }>().0;
        let entry = table.get(index)?;
        let end =
            table.get(index + 1).map_or(self.section(Section::Code).len(), |next| read(next, 0, 3) as usize);
        let frame = self.section(Section::Frames).get(read(entry, 3, 3) as usize..)?;
        let (head, rest) = frame.split_first_chunk::<{ Frame::HEAD_BYTES }>()?;
        let [.., result, params, locals, own] = *head;
        let (locals, rest) = rest.split_at_checked(locals.into())?;
        let (cost, slots) = (read(head, 0, 3) as u32, read(head, 3, 3) as u32);
        let frame =
            Frame { cost, slots, result: Type(result), params, locals, own: rest.get(..4 * own as usize)? };
        Some(Function { start: read(entry, 0, 3) as usize, end, frame })
    }

    /// An entry of the table of imports.
    pub fn import(&self, index: usize) -> Option<Import<'a>> {
        let section = self.section(Section::Imports);
        if index >= read(section, 0, 2) as usize {
            return None;
        }
        let entry = section.get(read(section, 2 + 3 * index, 3) as usize..)?;
        let (head, rest) = entry.split_first_chunk::<6>()?;
        let (params, rest) = rest.split_at_checked(2 * usize::from(head[2]))?;
        let (name, rest) = rest.split_at_checked(head[3].into())?;
        let signature = rest.get(..read(head, 4, 2) as usize)?;
        Some(Import { name, signature, result: Param::decode([head[0], head[1]]), params })
    }

    /// All scalars, in order.
    pub fn scalars(self) -> impl Iterator<Item = Scalar> {
        (0..).map_while(move |index| self.scalar(index))
    }

    /// All arrays, in order.
    pub fn arrays(self) -> impl Iterator<Item = Array> {
        (0..).map_while(move |index| self.array(index))
    }

    /// All functions, in order.
    pub fn functions(self) -> impl Iterator<Item = Function<'a>> {
        (0..).map_while(move |index| self.function(index))
    }

    /// All imports, in order.
    pub fn imports(self) -> impl Iterator<Item = Import<'a>> {
        (0..).map_while(move |index| self.import(index))
    }

    /// The function whose code holds an address.
    pub fn function_at(&self, address: usize) -> Option<u16> {
        let table = self.section(Section::Functions).as_chunks::<{ Function::BYTES }>().0;
        table
            .partition_point(|entry| read(entry, 0, 3) as usize <= address)
            .checked_sub(1)
            .map(|index| index as u16)
    }
}
