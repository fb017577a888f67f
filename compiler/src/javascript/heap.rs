//! Divides the memory that a program leaves among the heap's parts.
//!
//! Objects and strings are in separate arrays, so that a host can be handed a string's bytes in place. Each block also
//! needs a handle. The shares are fixed here, since a cart's arrays cannot grow.

use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::expand::HeapUse;
use super::expand::statics::{CHARACTERS, Tables};
use crate::diagnostic::{Code, Problems};
use crate::sorting::Sorting;
use crate::source::{SourceFile, Span};

/// The most bytes that a heap takes, however large the budget. Its IDs and its addresses then fit 24 bits.
const LARGEST: u64 = 48 << 20;
/// There is a handle for this many bytes of objects, and for this many of strings.
const SLOT_BYTES_PER_HANDLE: u64 = 20;
const TEXT_BYTES_PER_HANDLE: u64 = 12;
/// With both objects and strings, strings get one byte in this many. With recursion, so do the calls.
pub const SHARE: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub struct Heap {
    pub id: Type,
    pub address: Type,
    pub tag: Type,
    pub handles: u64,
    pub slots: u64,
    pub text: u64,
    /// Whether strings can spill among the objects: see `runtime/spilling.yuki.js`.
    pub spills: bool,
    pub freezes: bool,
}

fn unsigned(most: u64) -> Type {
    Type::int((most.ilog2() + 1).max(2), false)
}

/// Gives an error at each line that needs the heap.
pub fn refuse(needs: &HeapUse, files: &[SourceFile], problems: &mut Problems) {
    let mut places = if needs.places.is_empty() { vec![Span::default()] } else { needs.places.clone() };
    places.order_by(|span| (span.file, span.start));
    places.dedup_by_key(|span| (span.file, files[usize::from(span.file)].locate(*span).line));
    for span in places {
        problems.error(Code::Heap, span, "this needs the heap, which is forbidden here").hint(
            "make each object once, at the top level; use an array of a fixed size, such as `Uint8(16)`; and use constant strings",
        );
    }
}

impl Heap {
    /// The least heap with each part that the program needs. Its types are wide enough for any that the budget allows.
    pub fn least(needs: &HeapUse, tables: &Tables, budget: u64) -> Self {
        let bytes = if needs.spaces.any() { budget.min(LARGEST) } else { 0 };
        Self {
            id: unsigned(u64::from(tables.first_char + CHARACTERS) + bytes / TEXT_BYTES_PER_HANDLE + 4),
            address: unsigned(bytes.min(ARRAY_LENGTH.into()).max(1)),
            tag: unsigned(tables.tags.into()),
            handles: needs.spaces.any().into(),
            slots: (needs.spaces.slots || needs.roots > 0).into(),
            text: needs.spaces.text.into(),
            spills: needs.spaces.slots && needs.spaces.text,
            freezes: needs.freezes,
        }
    }

    fn handle_bits(&self) -> u64 {
        (2 * self.address.bits()
            + 2 * self.id.bits()
            + self.tag.bits()
            + 1
            + 2 * u32::from(self.spills)
            + u32::from(self.freezes))
        .into()
    }

    /// The bytes of its arrays, each rounded up.
    pub fn bytes(&self) -> u64 {
        self.slots * 8 + self.text + (self.handles * self.handle_bits()).div_ceil(8)
    }

    /// The largest heap that fits in this many bytes.
    pub fn grown(self, needs: &HeapUse, bytes: u64) -> Self {
        let bytes = bytes.min(LARGEST);
        // With only strings, the slots are there for the shadow stack alone.
        let slot_bytes = match (needs.spaces.slots, needs.spaces.text) {
            (true, false) => bytes,
            (true, true) => bytes - bytes / SHARE,
            (false, _) if needs.is_recursive => (bytes / SHARE).max(needs.roots * 8).min(bytes / 2),
            (false, _) => (needs.roots * 8).min(bytes / 2),
        };
        let handles_in = |bytes: u64, each: u64| bytes * 8 / (each * 8 + self.handle_bits());
        let slot_handles = if needs.spaces.slots { handles_in(slot_bytes, SLOT_BYTES_PER_HANDLE) } else { 0 };
        let text_handles = handles_in(bytes - slot_bytes, TEXT_BYTES_PER_HANDLE);
        // Joining two strings takes three at once.
        let handles = (slot_handles + text_handles).max(3);
        let slots = (slot_bytes.saturating_sub(slot_handles * self.handle_bits() / 8 + 1).div_ceil(8))
            .saturating_sub(needs.spaces.slots.into());
        let taken = Self { handles, slots: slots.max(self.slots), text: 0, ..self };
        let text = if needs.spaces.text {
            bytes.saturating_sub(taken.bytes()).clamp(1, ARRAY_LENGTH.into())
        } else {
            0
        };
        Self { text, ..taken }
    }
}
