//! Moves values from one snapshot to another that is laid out otherwise.

use std::collections::BTreeMap;

use koyuki_core::{ir::Type, value};

use super::table::{Entry, Run, Table};

impl Run {
    /// The bytes that hold an element, and its first bit in them.
    fn place(self, index: u32) -> (std::ops::Range<usize>, u32) {
        let bit = u64::from(self.bit) + u64::from(index) * u64::from(self.ty.bits());
        ((bit / 8) as usize..(bit + u64::from(self.ty.bits())).div_ceil(8) as usize, (bit % 8) as u32)
    }

    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.ty.bits())
    }

    /// An element's bits.
    pub fn get(self, memory: &[u8], index: u32) -> u64 {
        let (bytes, shift) = self.place(index);
        let window = memory[bytes].iter().rev().fold(0, |window, &byte| window << 8 | u128::from(byte));
        (window >> shift) as u64 & self.mask()
    }

    pub fn set(self, memory: &mut [u8], index: u32, bits: u64) {
        let (bytes, shift) = self.place(index);
        let [mask, bits] =
            [self.mask(), bits & self.mask()].map(|it| (u128::from(it) << shift).to_le_bytes());
        for (at, byte) in memory[bytes].iter_mut().enumerate() {
            *byte = *byte & !mask[at] | bits[at];
        }
    }
}

/// The same value in another type, if that holds it exactly.
fn convert(bits: u64, from: Type, to: Type) -> Option<u64> {
    let number = match from {
        _ if from == to => return Some(bits),
        Type::HANDLE => return None,
        Type::F64 => f64::from_bits(value::unbox(bits)),
        Type::F32 => f32::from_bits(bits as u32).into(),
        _ => from.wrap(bits as i64) as f64,
    };
    match to {
        Type::HANDLE => None,
        Type::F64 => Some(value::canonical(number.to_bits())),
        Type::F32 => {
            (number.is_nan() || f64::from(number as f32) == number).then(|| (number as f32).to_bits().into())
        }
        _ => (to.wrap(number as i64) as f64 == number).then_some(number as i64 as u64),
    }
}

/// A variable as it was and as it is, and the elements that both have.
pub(crate) struct Pair {
    pub from: Run,
    pub to: Run,
    /// The old and the new length of each dimension, outermost first.
    lengths: Vec<(u32, u32)>,
}

impl Pair {
    /// None if there is no telling which elements correspond.
    pub fn new(from: &Entry, to: &Entry) -> Option<Self> {
        let lengths = match (from.lengths(), to.lengths()) {
            (Some(old), Some(new)) if old != new && old.len() == new.len() => {
                old.into_iter().zip(new).collect()
            }
            _ if from.run.length == to.run.length => vec![(from.run.length, to.run.length)],
            _ => return None,
        };
        Some(Self { from: from.run, to: to.run, lengths })
    }

    pub fn is_resized(&self) -> bool {
        self.lengths.iter().any(|(old, new)| old != new)
    }

    /// Each element's old and new index.
    fn elements(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..if self.from.length == 0 { 0 } else { self.to.length }).filter_map(|index| {
            let (mut rest, mut old_index, mut stride) = (index, 0, 1);
            for &(old, new) in self.lengths.iter().rev() {
                old_index += Some(rest % new).filter(|&part| part < old)? * stride;
                (rest, stride) = (rest / new, stride * old);
            }
            Some((old_index, index))
        })
    }

    /// Whether the new type holds every value.
    pub fn fits(&self, old: &[u8]) -> bool {
        self.from.ty == self.to.ty || self.elements().all(|(index, _)| self.value(old, index).is_some())
    }

    pub fn copy(&self, old: &[u8], new: &mut [u8]) {
        for (from, to) in self.elements() {
            self.value(old, from).into_iter().for_each(|bits| self.to.set(new, to, bits));
        }
    }

    fn value(&self, old: &[u8], index: u32) -> Option<u64> {
        convert(self.from.get(old, index), self.from.ty, self.to.ty)
    }
}

/// For each of `new`'s entries, the one of `old` that has its name, whatever its lengths.
pub(crate) fn by_name<'a>(old: &'a Table, new: &Table) -> Vec<Option<&'a Entry>> {
    let named = old.entries.iter().filter(|entry| !entry.name.is_empty());
    let keys: BTreeMap<_, _> = named.map(|entry| (entry.key(), entry)).collect();
    let mut position = 0;
    let find = |entry: &Entry| {
        let found = keys.get(&entry.key()).copied();
        if entry.is_programs() || entry.is_named_port() {
            return found;
        }
        // A cart of 0.1.0 knows its lib's variables only by their positions, as all carts know their fixed ports.
        position += 1;
        found.or_else(|| keys.get(&format!("@{}", position - 1)).copied())
    };
    new.entries.iter().map(find).collect()
}

/// For each of `new`'s entries, the one of `old` that has its place in the base layout.
pub(crate) fn by_place<'a>(old: &'a Table, new: &Table) -> Vec<Option<&'a Entry>> {
    // An empty array shares its place with what follows it.
    let place = |entry: &Entry| Some((entry.base_bit?, entry.run.length == 0));
    let places: BTreeMap<_, _> =
        old.entries.iter().filter_map(|entry| Some((place(entry)?, entry))).collect();
    let find = |entry: &Entry| match entry.is_named_port() {
        // It is in no base layout, and even a stripped cart has its name.
        true => old.entries.iter().find(|it| it.name == entry.name),
        false => places.get(&place(entry)?).copied(),
    };
    new.entries.iter().map(find).collect()
}
