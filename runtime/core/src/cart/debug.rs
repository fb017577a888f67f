//! The names and the source map, which `--strip` removes. Nothing here is trusted.

use core::ops::Range;

use core::ffi::CStr;

use super::{Cart, Section, read};

/// The kind of record that says why a function is left out. These follow the names, where older runtimes stop reading.
pub const LEFT_OUT: u8 = 5;

/// What a name belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Function,
    /// A variable of the program in the table of scalars.
    Scalar,
    /// A variable of the program in the table of arrays.
    Array,
    /// A source file.
    File,
}

/// A name. The program's variables come in the order of their declarations.
///
/// A variable's name is a path with its lengths. A record has one entry for each number in it, so
/// `foes[8].at.x` is an array of 8. A name with no length in the table of arrays is that array's only element.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub kind: NameKind,
    /// The entry in that kind's table.
    pub index: u16,
    /// UTF-8.
    pub text: &'a [u8],
    /// Whether it names a function that a host may call. Any other is compiled only for the arguments that the
    /// program gives it.
    pub is_entry: bool,
}

impl<'a> Name<'a> {
    /// The variable that it names, if it names one.
    pub fn variable(&self) -> Option<Variable> {
        match self.kind {
            NameKind::Scalar => Some(Variable::Scalar(self.index)),
            NameKind::Array => Some(Variable::Array(self.index)),
            NameKind::Function | NameKind::File => None,
        }
    }

    /// The parts of a variable's path, each with the product of its lengths: `foes` and 8, then `x` and 1.
    pub fn path(&self) -> impl Iterator<Item = (&'a [u8], u32)> + Clone + use<'a> {
        self.text.split(|&byte| byte == b'.').map(|part| {
            let mut pieces = part.split(|&byte| byte == b'[');
            let name = pieces.next().unwrap_or_default();
            let number = |piece: &[u8]| {
                let digits = piece.iter().take_while(|byte| byte.is_ascii_digit());
                digits.fold(0u32, |number, digit| {
                    number.saturating_mul(10).saturating_add((digit - b'0').into())
                })
            };
            (name, pieces.map(number).fold(1, u32::saturating_mul))
        })
    }
}

/// A global, or one number of a global record, by its entry in a cart's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Scalar(u16),
    Array(u16),
}

/// A place in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// 0 is the program's first file.
    pub file: u16,
    /// From 1.
    pub line: u32,
    /// From 1, in UTF-16 units.
    pub column: u32,
}

impl<'a> Cart<'a> {
    /// The head and the text of each record in the section of names.
    fn name_records(&self) -> impl Iterator<Item = (&'a [u8; 5], &'a [u8])> + use<'a> {
        let mut rest = self.section(Section::Names);
        core::iter::from_fn(move || {
            let (head, tail) = rest.split_first_chunk::<5>()?;
            let text;
            (text, rest) = tail.split_at_checked(read(head, 3, 2) as usize)?;
            Some((head, text))
        })
    }

    /// All names.
    pub fn names(&self) -> impl Iterator<Item = Name<'a>> + use<'a> {
        self.name_records().map_while(|(head, text)| {
            let kinds =
                [NameKind::Function, NameKind::Scalar, NameKind::Array, NameKind::File, NameKind::Function];
            Some(Name {
                kind: *kinds.get(usize::from(head[0]))?,
                index: read(head, 1, 2) as u16,
                text,
                is_entry: head[0] == NameKind::Function as u8,
            })
        })
    }

    /// The name of a function, a variable or a file.
    pub fn name(&self, kind: NameKind, index: u16) -> Option<&'a str> {
        let name = self.names().find(|name| name.kind == kind && name.index == index)?;
        core::str::from_utf8(name.text).ok()
    }

    /// The function of this name that a host may call.
    pub fn find_function(&self, text: &[u8]) -> Option<u16> {
        self.names().find(|name| name.is_entry && name.text == text).map(|name| name.index)
    }

    /// Why [`Cart::find_function`] finds no function of this name. None if it finds one.
    pub fn why_no_function(&self, name: &[u8]) -> Option<&'a CStr> {
        if self.find_function(name).is_some() {
            return None;
        }
        let reason = |(head, text): (&[u8; 5], &'a [u8])| {
            let reason = text.strip_prefix(name)?.strip_prefix(b"\0").filter(|_| head[0] == LEFT_OUT)?;
            CStr::from_bytes_until_nul(reason).ok()
        };
        let is_inner = self.names().any(|it| it.kind == NameKind::Function && it.text == name);
        Some(self.name_records().find_map(reason).unwrap_or(match self.names().next() {
            None => c"the cart is stripped of its names",
            _ if is_inner => c"it has to be exported, and take only numbers",
            _ => c"the script does not declare it, or does not export it",
        }))
    }

    /// The variable of this name, with no lengths in it: `score`, `ball.x`, or `foes.x` for `foes[8].x`.
    pub fn find_variable(&self, path: &[u8]) -> Option<Variable> {
        let mut named =
            self.names().filter(|name| name.path().map(|part| part.0).eq(path.split(|&byte| byte == b'.')));
        named.find_map(|name| name.variable())
    }

    /// The source map's entries, by rising address. [`Cart::location_ranges`] says how far each holds.
    pub fn locations(&self) -> impl Iterator<Item = (usize, Location)> + use<'a> {
        let mut bytes = self.section(Section::Lines).iter();
        let mut address = 0usize;
        core::iter::from_fn(move || {
            address = address.saturating_add(varint(&mut bytes)? as usize);
            let file = varint(&mut bytes)? as u16;
            Some((address, Location { file, line: varint(&mut bytes)?, column: varint(&mut bytes)? }))
        })
    }

    /// Each place with the addresses that it holds for: up to the next place, or to the end of its function. So a
    /// function with no entry of its own, such as an empty one, does not take the last place of the one before.
    pub fn location_ranges(&self) -> impl Iterator<Item = (Range<usize>, Location)> + use<'a> {
        let (cart, mut entries, mut function_end) = (*self, self.locations().peekable(), 0);
        core::iter::from_fn(move || {
            let (start, location) = entries.next()?;
            if start >= function_end {
                function_end = cart.function(cart.function_at(start)?.into())?.end;
            }
            let end = entries.peek().map_or(function_end, |&(next, _)| next.min(function_end));
            Some((start..end, location))
        })
    }

    /// Where the instruction at an address came from.
    pub fn location(&self, address: usize) -> Option<Location> {
        self.location_ranges().find(|(range, _)| range.contains(&address)).map(|(_, location)| location)
    }
}

fn varint(bytes: &mut core::slice::Iter<'_, u8>) -> Option<u32> {
    let mut number = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *bytes.next()?;
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}
