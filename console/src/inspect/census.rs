//! Counts what is alive on the heap. It marks as the collector does, from the globals and the shadow stack, but in
//! memory of its own: so garbage is not counted, and the program cannot tell.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use koyuki_compiler::description::{Encoding, Kind, Place};
use serde::Serialize;

use super::Reader;
use super::reader::{CELL_TAG, WIDE_TAG, id_of};

const SLOT_BYTES: u64 = 8;

/// What is alive on a heap. It is full when it has no room for objects, or for one more block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HeapUse {
    /// The bytes of objects, arrays, closures, the shadow stack and the strings that have spilled among them, and the room for them.
    pub object_bytes: u64,
    pub object_room: u64,
    pub string_bytes: u64,
    pub string_room: u64,
    /// How many objects and strings there are, and how many there can be.
    pub blocks: u64,
    pub block_room: u64,
    /// The largest first.
    pub sites: Vec<HeapSite>,
}

/// The blocks of one sort that one line has made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HeapSite {
    /// Such as `arrays` or `Foe objects`.
    pub what: String,
    /// The number of the file, and the line. Strings, captured variables and the shadow stack have none.
    #[serde(skip)]
    pub place: Option<(u16, u32)>,
    pub blocks: u64,
    pub bytes: u64,
}

impl HeapUse {
    /// The bytes of objects and strings together.
    pub fn bytes(&self) -> u64 {
        self.object_bytes + self.string_bytes
    }
}

impl Reader<'_> {
    /// None if the program has no heap.
    pub fn census(self) -> Option<HeapUse> {
        let (memory, heap) = (self.memory, self.script.heap);
        let slots = memory.length(heap.slots);
        let ids_in = |start: u32, length: u32| {
            (start..start + length)
                .filter_map(move |at| id_of(memory.element(heap.slots?, at)?, Encoding::Mixed))
        };
        let root = |place: &Place| {
            let Place::Scalar(index, encoding) = *place else { return None };
            id_of(memory.scalar(index.try_into().ok()?)?, encoding)
        };
        let stack = heap.stack.and_then(|index| memory.scalar(index)).map_or(0, |it| slots.min(it as u32));
        let mut census = HeapUse {
            object_bytes: u64::from(stack) * SLOT_BYTES,
            object_room: u64::from(slots) * SLOT_BYTES,
            string_room: memory.length(heap.text).into(),
            block_room: Some(memory.length(heap.tags)).filter(|&handles| handles > 0)?.into(),
            ..HeapUse::default()
        };
        let mut sites = BTreeMap::new();
        if stack > 0 {
            sites.insert((None, "values of running functions".into()), (0, census.object_bytes));
        }

        let mut open: Vec<_> = self
            .script
            .description
            .roots
            .iter()
            .filter_map(root)
            .chain(ids_in(slots - stack, stack))
            .collect();
        let (mut seen, mut by_tag) = (BTreeSet::new(), BTreeMap::<u32, (u64, u64)>::new());
        while let Some(id) = open.pop() {
            let Some(block) = self.block(id).filter(|block| seen.insert(block.handle)) else { continue };
            let is_text = block.tag <= WIDE_TAG && !block.is_spilled;
            let bytes = u64::from(block.length) * if is_text { 1 } else { SLOT_BYTES };
            *if is_text { &mut census.string_bytes } else { &mut census.object_bytes } += bytes;
            let (count, total) = by_tag.entry(block.tag).or_default();
            (*count, *total) = (*count + 1, *total + bytes);
            // Only a damaged heap has blocks that overlap, and scanning those could take quadratic time.
            if block.tag >= CELL_TAG && census.object_bytes <= census.object_room {
                open.extend(ids_in(block.start, block.length));
            }
        }
        census.blocks = seen.len() as u64;

        for (tag, (count, bytes)) in by_tag {
            let site =
                sites.entry((self.object_of(tag).and_then(|it| it.site), self.sort_of(tag))).or_default();
            *site = (site.0 + count, site.1 + bytes);
        }
        census.sites = sites
            .into_iter()
            .map(|((place, what), (blocks, bytes))| HeapSite { what, place, blocks, bytes })
            .collect();
        census.sites.sort_by_key(|site| Reverse(site.bytes));
        Some(census)
    }

    fn sort_of(self, tag: u32) -> String {
        let sort = match self.object_of(tag).map(|object| (object.kind, &*object.name)) {
            None if tag <= WIDE_TAG => "strings",
            None if tag == CELL_TAG => "variables that closures share",
            None => "working space",
            Some((Kind::Object | Kind::Dictionary, "")) => "objects",
            Some((Kind::Object | Kind::Dictionary, class)) => return format!("{class:.64} objects"),
            Some((Kind::Array, _)) => "arrays",
            Some((Kind::Function, _)) => "closures",
            Some((Kind::Map | Kind::Set | Kind::Table, _)) => "maps and sets",
        };
        sort.into()
    }
}
