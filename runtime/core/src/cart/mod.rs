//! The cart format, read in place. `docs/cart-format.md` gives the bytes and the rules.

mod debug;
mod error;
#[cfg(feature = "alloc")]
pub mod image;
mod raised;
mod tables;
mod verify;

use crate::bytes::read;
pub use debug::{LEFT_OUT, Location, Name, NameKind, Variable};
pub use error::{CartError, Place, Rule};
pub use raised::{Raised, RaisedKind};
pub use tables::{Array, Frame, Function, Import, Kind, Param, Scalar, Space};

/// The first bytes of every cart.
pub const MAGIC: [u8; 4] = *b"KYKI";
/// The format version that this release writes.
pub const VERSION: u32 = 1;
/// The zero bytes that end a cart, so that eight bytes can be read at any address in a section.
pub const PADDING: usize = 8;

/// Where the header has the checksum.
pub const CHECKSUM_AT: usize = 8;
/// Where it has the first [`Field`].
pub const FIELDS_AT: usize = 12;
/// Where it has the end of the first [`Section`].
pub const SECTIONS_AT: usize = FIELDS_AT + 4 * (Field::RomSize as usize + 1);
/// Its size, and so the start of that section.
pub const HEADER_BYTES: usize = SECTIONS_AT + 4 * (Section::Lines as usize + 1);

/// The header's numbers, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// Bytes that the program's globals take, a multiple of 8.
    MemoryBytes,
    /// Bytes that the console's variables take, a multiple of 8, with 8 spare at the end.
    DeviceBytes,
    /// Bytes of the memory budget that are left for calls.
    CallBudget,
    /// Eight-byte slots that all active frames may take together.
    StackSlots,
    /// The function `tick`, or 0 if there is none.
    Tick,
    /// How many functions, from the first, are the program's own and not its console's.
    OwnFunctions,
    /// `memoryUsed`, as the compiler reported it.
    MemoryUsed,
    /// `programSize`, as the compiler reported it.
    ProgramSize,
    /// `romSize`, as the compiler reported it.
    RomSize,
}

/// The sections, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Constants,
    Scalars,
    Arrays,
    Functions,
    Frames,
    Imports,
    Code,
    /// Says which console the cart is for. The runtime does not read it.
    Console,
    Names,
    Lines,
}

/// A cart that has passed the verifier.
#[derive(Clone, Copy, Debug)]
pub struct Cart<'a> {
    bytes: &'a [u8],
}

impl<'a> Cart<'a> {
    /// Checks a cart, which stays where it is.
    pub fn load(bytes: &'a [u8]) -> Result<Self, CartError> {
        if !bytes.starts_with(&MAGIC) {
            return Err(CartError::NotACart);
        }
        if bytes.len() < HEADER_BYTES {
            return Err(CartError::Truncated);
        }
        let cart = Self { bytes };
        let version = cart.word(MAGIC.len());
        if version != VERSION {
            return Err(CartError::Version(version));
        }
        if cart.section_end(Section::Lines as usize) > bytes.len() - PADDING {
            return Err(CartError::Truncated);
        }
        if cart.checksum() != crc32(bytes.get(FIELDS_AT..).unwrap_or_default()) {
            return Err(CartError::Checksum);
        }
        verify::verify(cart)?;
        Ok(cart)
    }

    /// Takes bytes that [`Cart::load`] has accepted.
    pub(crate) fn verified(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    /// The whole cart.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The CRC-32 of all that follows it in the cart.
    pub fn checksum(&self) -> u32 {
        self.word(CHECKSUM_AT)
    }

    /// One of the header's numbers.
    pub fn field(&self, field: Field) -> u32 {
        self.word(FIELDS_AT + 4 * field as usize)
    }

    /// The function that a console calls each frame.
    pub fn tick(&self) -> Option<u16> {
        Some(self.field(Field::Tick) as u16).filter(|&function| function != 0)
    }

    /// One section's bytes.
    #[cfg_attr(decoded, inline)]
    pub fn section(&self, section: Section) -> &'a [u8] {
        self.bytes.get(self.section_start(section)..self.section_end(section as usize)).unwrap_or_default()
    }

    /// A section's first byte, as a pointer that may read on into the padding.
    #[inline]
    pub(crate) fn section_pointer(&self, section: Section) -> *const u8 {
        self.bytes.as_ptr().wrapping_add(self.section_start(section))
    }

    #[inline]
    fn section_start(&self, section: Section) -> usize {
        (section as usize).checked_sub(1).map_or(HEADER_BYTES, |before| self.section_end(before))
    }

    fn section_end(&self, index: usize) -> usize {
        self.word(SECTIONS_AT + 4 * index) as usize
    }

    // Every read of the header comes here, so one copy saves flash.
    #[cfg_attr(compact, inline(never))]
    fn word(&self, at: usize) -> u32 {
        self.bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u32::from_le_bytes(word))
    }
}

/// A verified cart that owns its bytes.
#[cfg(feature = "alloc")]
#[derive(Clone, Debug)]
pub struct OwnedCart(alloc::vec::Vec<u8>);

#[cfg(feature = "alloc")]
impl OwnedCart {
    /// Checks a cart, once.
    pub fn new(bytes: alloc::vec::Vec<u8>) -> Result<Self, CartError> {
        Cart::load(&bytes)?;
        Ok(Self(bytes))
    }

    /// The cart, with no further check.
    pub fn cart(&self) -> Cart<'_> {
        Cart::verified(&self.0)
    }
}

// The constants follow the header, and a C host may read them as aligned arrays.
const _: () = assert!(HEADER_BYTES.is_multiple_of(8));

/// The CRC-32 of zip and PNG. It has no table, to spare a microcontroller's flash.
pub fn crc32(bytes: &[u8]) -> u32 {
    !bytes.iter().fold(!0, |crc: u32, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ (0xedb8_8320 & (crc & 1).wrapping_neg()))
    })
}
