//! Where each variable lies in a snapshot: as a cart lays them out, and as release 0.1.0 laid out the same source.

use std::collections::BTreeMap;

use koyuki_core::{
    Cart,
    cart::{Field, NameKind, Section, Space},
    ir::Type,
};

use crate::ports::Port;

/// The kinds of record that follow a cart's names.
pub(crate) const LIB_NAME: u8 = 16;
pub(crate) const SUMMARY: u8 = 17;
pub(crate) const MOVED: u8 = 18;

/// Starts the name of a port or of a lib's variable.
const CONSOLE: char = '@';
/// Starts the name of a port that its cart names.
pub(crate) const NAMED_PORT: &str = "@@";
/// Starts the name of an array that other variables point into.
const HEAP: &str = "$heap";
/// In a file, the base bit of a variable that has none.
pub(crate) const NO_BIT: u32 = u32::MAX;
/// The most lengths in a path that are told apart. Names are not trusted.
pub(crate) const MOST_LENGTHS: usize = 100;

/// A run of packed elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub ty: Type,
    pub length: u32,
    pub bit: u32,
}

impl Run {
    /// Reads a type, a length and a bit.
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let ty = Some(Type(*bytes.split_off_first()?)).filter(|ty| ty.is_element())?;
        Some(Self { ty, length: word(bytes)?, bit: word(bytes)? })
    }

    pub fn bits(self) -> std::ops::Range<u64> {
        self.bit.into()..u64::from(self.bit) + u64::from(self.length) * u64::from(self.ty.bits())
    }
}

fn word(bytes: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?))
}

/// A number, or one field of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// A path with its lengths, such as `foes[8].x`; empty if the cart is stripped.
    pub name: String,
    pub run: Run,
    /// Its first bit in the base layout, if it is in that.
    pub base_bit: Option<u32>,
}

impl Entry {
    pub fn is_programs(&self) -> bool {
        !self.name.starts_with(CONSOLE)
    }

    pub fn is_port(&self) -> bool {
        let is_position = |rest: &str| rest.trim_end_matches("[]").parse::<u16>().is_ok();
        self.is_named_port() || self.key().strip_prefix(CONSOLE).is_some_and(is_position)
    }

    pub fn is_named_port(&self) -> bool {
        self.name.starts_with(NAMED_PORT)
    }

    pub fn is_heap(&self) -> bool {
        self.name.starts_with(HEAP) && (self.run.length != 1 || self.name.contains('['))
    }

    /// What an edit of its lengths leaves the same: `foes[].x`.
    pub fn key(&self) -> String {
        let mut pieces = self.name.split('[');
        let first = pieces.next().unwrap_or_default();
        let rest = pieces.flat_map(|piece| ["[", piece.trim_start_matches(|it: char| it.is_ascii_digit())]);
        [first].into_iter().chain(rest).collect()
    }

    /// The variable that it is part of: `foes`.
    pub fn root(&self) -> &str {
        self.name.split(['.', '[']).next().unwrap_or_default()
    }

    /// The lengths in its path, if they multiply to its own.
    pub fn lengths(&self) -> Option<Vec<u32>> {
        let lengths = self.name.split('[').skip(1).map(|piece| piece.split_once(']')?.0.parse().ok());
        let lengths: Vec<u32> = lengths.collect::<Option<_>>()?;
        let product = lengths.iter().try_fold(1u32, |product, &next| product.checked_mul(next));
        (product == Some(self.run.length) && lengths.len() <= MOST_LENGTHS).then_some(lengths)
    }
}

/// The variables of a cart or of a save state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Table {
    pub entries: Vec<Entry>,
    /// A checksum of the names in the base layout; 0 for what 0.1.0 made.
    pub roster: u32,
}

/// The base layout of a cart.
#[derive(Default)]
pub(crate) struct Base {
    pub bytes: usize,
    pub runs: Vec<Run>,
}

impl Table {
    /// The scalars and then the arrays that are not constant, in the cart's order.
    pub fn of_cart(cart: &Cart) -> (Self, Base) {
        // By the table, from 1, and the entry in it.
        let (mut names, mut moved) = (BTreeMap::new(), BTreeMap::new());
        let (mut roster, mut base) = (0, Base::default());
        for (kind, index, mut text) in records(cart) {
            let name = || String::from_utf8_lossy(text).into_owned();
            let is_device = || cart.array(index).is_some_and(|array| array.space == Space::Device);
            match kind {
                _ if kind == NameKind::Array as u8 && is_device() => {
                    names.insert((kind, index), format!("{NAMED_PORT}{}", name()));
                }
                _ if kind == NameKind::Scalar as u8 || kind == NameKind::Array as u8 => {
                    names.insert((kind, index), name());
                }
                LIB_NAME => _ = names.insert((NameKind::Array as u8, index), format!("{CONSOLE}{}", name())),
                SUMMARY => {
                    (roster, base.bytes) =
                        (word(&mut text).unwrap_or(0), word(&mut text).unwrap_or(0) as usize)
                }
                MOVED => {
                    if let (Some(&table), Some(run)) = (text.split_off_first(), Run::read(&mut text)) {
                        moved.insert((table, index), run.bit);
                        base.runs.push(run);
                    }
                }
                _ => {}
            }
        }

        let scalars = cart.scalars().enumerate().map(|(index, it)| {
            ((NameKind::Scalar as u8, index), Run { ty: it.ty, length: 1, bit: it.bit() }, String::new())
        });
        let arrays = cart.arrays().enumerate().filter_map(|(index, it)| {
            let (start, name) = match it.space {
                Space::Memory => (0, String::new()),
                // Only the persistent bytes mean the same when there are more of them.
                Space::Device if index == Port::Saved as usize => {
                    (cart.field(Field::MemoryBytes), format!("{CONSOLE}{index}[{}]", it.length))
                }
                Space::Device => (cart.field(Field::MemoryBytes), format!("{CONSOLE}{index}")),
                Space::Constants | Space::Stack => return None,
            };
            Some((
                (NameKind::Array as u8, index),
                Run { ty: it.ty, length: it.length, bit: 8 * start + it.bit },
                name,
            ))
        });
        let entries = scalars.chain(arrays).map(|(id, run, unnamed)| Entry {
            name: names.remove(&id).unwrap_or(unnamed),
            base_bit: if moved.is_empty() { Some(run.bit) } else { moved.get(&id).copied() },
            run,
        });
        let entries: Vec<_> = entries.collect();
        if moved.is_empty() {
            base.runs = entries.iter().map(|entry| entry.run).collect();
        }
        (Self { entries, roster }, base)
    }

    /// Whether every variable has a name.
    pub fn is_named(&self) -> bool {
        self.entries.iter().all(|entry| !entry.name.is_empty())
    }

    /// Whether offsets into one's heap mean the same in the other's. The heap's name has a checksum of its layout.
    pub fn has_same_heap(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|table| {
            let heaps = table.entries.iter().filter(|entry| entry.is_heap());
            heaps.map(|entry| (&entry.name, entry.run.length)).collect::<BTreeMap<_, _>>()
        });
        ours == theirs
    }

    pub fn entry_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for Entry { name, run, base_bit } in &self.entries {
            bytes.push(run.ty.0);
            let words = [run.length, run.bit, base_bit.unwrap_or(NO_BIT), name.len() as u32];
            bytes.extend(words.map(u32::to_le_bytes).as_flattened());
            bytes.extend(name.bytes());
        }
        bytes
    }

    /// None unless the entries are whole, and inside a memory of this size.
    pub fn from_bytes(roster: &[u8], mut bytes: &[u8], memory_bytes: usize) -> Option<Self> {
        let mut entries = Vec::new();
        while !bytes.is_empty() {
            let run = Run::read(&mut bytes).filter(|run| run.bits().end <= 8 * memory_bytes as u64)?;
            let base_bit = Some(word(&mut bytes)?).filter(|&bit| bit != NO_BIT);
            let length = word(&mut bytes)? as usize;
            entries.push(Entry {
                name: String::from_utf8_lossy(bytes.split_off(..length)?).into(),
                run,
                base_bit,
            });
        }
        Some(Self { entries, roster: u32::from_le_bytes(roster.try_into().ok()?) })
    }
}

impl Base {
    /// Whether these bytes could be a snapshot in this layout: they are as many, and all between the variables is 0.
    pub fn fits(&self, memory: &[u8]) -> bool {
        let (mut end, bits) = (0, 8 * memory.len() as u64);
        // What starts past the end is a variable that 0.1.0 did not have.
        let mut spans: Vec<_> =
            self.runs.iter().map(|run| run.bits()).filter(|it| it.start <= bits).collect();
        spans.sort_by_key(|span| (span.start, span.end));
        let is_clear = |bit: u64| memory[bit as usize / 8] >> (bit % 8) & 1 == 0;
        memory.len() == self.bytes
            && spans.iter().all(|span| span.end <= bits)
            && spans.into_iter().chain(std::iter::once(bits..bits)).all(|span| {
                let gap = end..span.start;
                end = end.max(span.end);
                gap.into_iter().all(is_clear)
            })
    }
}

/// The kind, the index and the text of each record in the section of names.
pub(crate) fn records<'a>(cart: &Cart<'a>) -> impl Iterator<Item = (u8, usize, &'a [u8])> {
    let mut rest = cart.section(Section::Names);
    std::iter::from_fn(move || {
        let head = rest.split_off(..5)?;
        let [index, length] = [1, 3].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        Some((head[0], index, rest.split_off(..length)?))
    })
}
