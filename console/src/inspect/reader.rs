//! From stored numbers to values, one step at a time. The heap's form is that of the compiler's `runtime/heap.yuki.js`,
//! `spilling.yuki.js` and `tables.yuki.js`.

use std::borrow::Cow;

use koyuki_compiler::description::{BASE, Encoding, FIRST_TAG, Kind, Object, Place};
use koyuki_core::cart::Variable;

use super::{Memory, ValueLayout};

/// How many numbers from [`BASE`] on stand for IDs.
const WINDOW: f64 = (1 << 25) as f64;
/// The IDs of the one-character strings come between the constants' and the handles.
const CHARACTERS: u32 = 128;
pub(super) const ASCII_TAG: u32 = 1;
pub(super) const WIDE_TAG: u32 = 2;
pub(super) const CELL_TAG: u32 = 4;
const SPILLED: u32 = 2;
const BYTES_PER_SLOT: u32 = 6;
/// A hash table has a header, and then entries that start with a key and a value.
const HEADER_SLOTS: u32 = 3;
const ENTRY_SLOTS: u32 = 4;

/// A block that lies inside its space.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub handle: u32,
    pub tag: u32,
    pub start: u32,
    pub length: u32,
    /// Whether it is a string that lies in slots: one for its size in bytes, and then those.
    pub is_spilled: bool,
}

/// A value whose parts have not been read.
#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Absent,
    Invalid,
    Undefined,
    Null,
    Bool(bool),
    /// With its variable and element, if those hold only numbers.
    Number(f64, Option<(Variable, u32)>),
    Text(&'a str),
    Character(u8),
    HeapText(Block),
    /// A static one has no block.
    Object(&'a Object, Option<Block>),
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub memory: Memory<'a>,
    pub script: &'a ValueLayout,
}

fn whole(number: f64) -> Option<u32> {
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}

/// The ID that a stored number stands for.
pub(super) fn id_of(number: f64, encoding: Encoding) -> Option<u32> {
    match encoding {
        Encoding::Id => whole(number),
        Encoding::Mixed if (BASE..BASE + WINDOW).contains(&number) => whole(number - BASE),
        Encoding::Mixed | Encoding::Number | Encoding::Bit => None,
    }
}

impl<'a> Reader<'a> {
    pub(super) fn block(self, id: u32) -> Option<Block> {
        let ValueLayout { description, heap } = self.script;
        let handle = id.checked_sub(description.ids.len() as u32)?.checked_sub(CHARACTERS)?;
        let read = |array: Option<u16>| whole(self.memory.element(array?, handle)?);
        let (tag, start, length) = (read(heap.tags)?, read(heap.starts)?, read(heap.lengths)?);
        let is_spilled = tag <= WIDE_TAG && read(heap.homes) == Some(SPILLED);
        let room = self.memory.length(if tag <= WIDE_TAG && !is_spilled { heap.text } else { heap.slots });
        (tag != 0 && start.checked_add(length)? <= room).then_some(Block {
            handle,
            tag,
            start,
            length,
            is_spilled,
        })
    }

    pub(super) fn object_of(self, tag: u32) -> Option<&'a Object> {
        let description = &self.script.description;
        description.objects.get(*description.tags.get(tag.checked_sub(FIRST_TAG)? as usize)? as usize)
    }

    fn by_id(self, id: u32) -> Option<Node<'a>> {
        let ids = &self.script.description.ids;
        match ids.get(id as usize) {
            // One that named a scalar could lead back to itself.
            Some(Place::Scalar(..)) => None,
            Some(constant) => Some(self.place(constant, None)),
            None if id - (ids.len() as u32) < CHARACTERS => {
                Some(Node::Character((id - ids.len() as u32) as u8))
            }
            None => self.block(id).and_then(|block| match block.tag {
                ASCII_TAG | WIDE_TAG => Some(Node::HeapText(block)),
                tag => Some(Node::Object(self.object_of(tag)?, Some(block))),
            }),
        }
    }

    pub fn decode(self, number: f64, encoding: Encoding) -> Node<'a> {
        match (encoding, id_of(number, encoding)) {
            (_, Some(id)) => self.by_id(id).unwrap_or(Node::Invalid),
            (Encoding::Id, None) => Node::Invalid,
            (Encoding::Bit, None) => Node::Bool(number != 0.0),
            (Encoding::Number | Encoding::Mixed, None) => Node::Number(number, None),
        }
    }

    fn slot(self, block: Block, index: u32, encoding: Encoding) -> Node<'a> {
        let slots = self.script.heap.slots.filter(|_| index < block.length);
        let number = slots.and_then(|slots| self.memory.element(slots, block.start + index));
        number.map_or(Node::Invalid, |number| self.decode(number, encoding))
    }

    /// The value in the cell with this ID. A variable has no cell before its declaration.
    pub fn cell(self, id: f64) -> Node<'a> {
        let block = whole(id).and_then(|id| self.block(id)).filter(|block| block.tag == CELL_TAG);
        block.map_or(Node::Absent, |block| self.slot(block, 0, Encoding::Mixed))
    }

    /// The value at a place. `holder` is the block of the object that it belongs to.
    pub fn place(self, place: &'a Place, holder: Option<Block>) -> Node<'a> {
        let scalar = |index: u32, encoding| {
            let index = u16::try_from(index).ok()?;
            Some(match (self.memory.scalar(index)?, encoding) {
                (number, Encoding::Number) => Node::Number(number, Some((Variable::Scalar(index), 0))),
                (number, _) => self.decode(number, encoding),
            })
        };
        let object = |index: u32| self.script.description.objects.get(index as usize);
        match *place {
            Place::Absent => Node::Absent,
            Place::Undefined => Node::Undefined,
            Place::Null => Node::Null,
            Place::Bool(truth) => Node::Bool(truth),
            Place::Number(number) => Node::Number(number, None),
            Place::Bits(bits) => Node::Number(f64::from_bits(bits), None),
            Place::Text(ref text) => Node::Text(text),
            Place::Object(index) => object(index).map_or(Node::Invalid, |it| Node::Object(it, None)),
            Place::Scalar(index, encoding) => scalar(index, encoding).unwrap_or(Node::Invalid),
            Place::Slot(index, encoding) => holder.map_or(Node::Invalid, |it| self.slot(it, index, encoding)),
            Place::Array(..) | Place::Typed(_) | Place::Local(..) | Place::Cell(_) => Node::Invalid,
        }
    }

    /// A string, as far as `most` characters go, and whether it goes further. A lone surrogate becomes U+FFFD.
    pub fn text(self, node: Node<'a>, most: usize) -> Option<(Cow<'a, str>, bool)> {
        Some(match node {
            Node::Text(text) => {
                let end = text.char_indices().nth(most).map_or(text.len(), |(at, _)| at);
                (text[..end].into(), end < text.len())
            }
            Node::Character(code) => (char::from(code).to_string().into(), false),
            Node::HeapText(Block { tag: width, start, length, is_spilled, .. }) => {
                let heap = self.script.heap;
                let read = |array: Option<u16>, at| {
                    array.and_then(|it| self.memory.element(it, start + at)).unwrap_or(0.0) as u64
                };
                let byte = |at: u32| match is_spilled {
                    true => read(heap.slots, 1 + at / BYTES_PER_SLOT) >> (at % BYTES_PER_SLOT * 8),
                    false => read(heap.text, at),
                };
                let length = match is_spilled {
                    true => {
                        read(heap.slots, 0).min((length.saturating_sub(1) * BYTES_PER_SLOT).into()) as u32
                    }
                    false => length,
                };
                let unit = |index: u32| {
                    let bytes = (0..width).rev().map(|at| byte(index * width + at) as u8);
                    bytes.fold(0, |unit, byte| unit << 8 | u16::from(byte))
                };
                let units: Vec<_> = (0..length / width).take(most).map(unit).collect();
                (String::from_utf16_lossy(&units).into(), units.len() < (length / width) as usize)
            }
            _ => return None,
        })
    }

    /// An array's length.
    pub fn length(self, node: Node<'a>) -> Option<u32> {
        let Node::Object(Object { kind: Kind::Array, items, .. }, block) = node else { return None };
        Some(match (block, &items[..]) {
            (Some(block), _) => block.length,
            (None, &[Place::Array(array, _)]) => self.memory.length(array.try_into().ok()),
            (None, constants) => constants.len() as u32,
        })
    }

    pub fn item(self, node: Node<'a>, index: u32) -> Option<Node<'a>> {
        match (node, index < self.length(node)?) {
            (Node::Object(_, Some(block)), true) => Some(self.slot(block, index, Encoding::Mixed)),
            (Node::Object(array, None), true) => Some(match array.items[..] {
                [Place::Array(array, encoding)] => {
                    match (self.memory.element(array as u16, index)?, encoding) {
                        (number, Encoding::Number) => {
                            Node::Number(number, Some((Variable::Array(array as u16), index)))
                        }
                        (number, _) => self.decode(number, encoding),
                    }
                }
                ref constants => self.place(&constants[index as usize], None),
            }),
            _ => None,
        }
    }

    /// The keys and values of an object, a map or a set. Those that are absent come too, so that a walk can count them.
    pub fn entries(self, node: Node<'a>) -> Option<impl Iterator<Item = (Node<'a>, Node<'a>)> + use<'a>> {
        let Node::Object(object, block) = node else { return None };
        let table = match object.kind {
            Kind::Array | Kind::Function | Kind::Table => return None,
            Kind::Object => None,
            Kind::Dictionary => block,
            Kind::Map | Kind::Set => match object.items.first().map(|table| self.place(table, block)) {
                Some(Node::Object(Object { kind: Kind::Table, .. }, table)) => table,
                _ => None,
            },
        };
        let fields = if object.kind == Kind::Object { &object.fields[..] } else { &[] };
        let fields = fields.iter().map(move |(name, place)| (Node::Text(name), self.place(place, block)));
        let entry = move |table, index: u32| {
            let [key, value] =
                [0, 1].map(|at| self.slot(table, HEADER_SLOTS + index * ENTRY_SLOTS + at, Encoding::Mixed));
            match key {
                Node::Absent => (key, Node::Absent),
                // A dictionary keeps its hidden fields under negative numbers.
                Node::Number(number, _) if number < 0.0 && object.kind == Kind::Dictionary => {
                    (key, Node::Absent)
                }
                _ => (key, value),
            }
        };
        let entries = table.into_iter().flat_map(move |table| {
            (0..table.length.saturating_sub(HEADER_SLOTS) / ENTRY_SLOTS).map(move |index| entry(table, index))
        });
        Some(fields.chain(entries))
    }

    /// The name of an object's field, as far as `most` characters go.
    pub fn key(self, key: Node<'a>, most: usize) -> Cow<'a, str> {
        match key {
            Node::Number(number, _) => ryu_js::Buffer::new().format(number).to_owned().into(),
            _ => self.text(key, most).unwrap_or_default().0,
        }
    }

    /// Whether the cart lists all the fields that an object can have.
    pub fn has_fixed_fields(self, node: Node<'a>) -> bool {
        matches!(node, Node::Object(Object { kind: Kind::Object, .. }, _))
    }

    /// The fields of an object that is no map or set.
    pub fn fields(self, node: Node<'a>) -> Option<impl Iterator<Item = (Node<'a>, Node<'a>)> + use<'a>> {
        let Node::Object(Object { kind: Kind::Object | Kind::Dictionary, .. }, _) = node else { return None };
        Some(self.entries(node)?.filter(|entry| !matches!(entry.1, Node::Absent)))
    }
}
