//! Where release 0.1.0 put each variable of a program, and the records that tell a console so.
//!
//! A save state of version 1 is only packed bytes, and one of a stripped cart has no names. Either can be read only by
//! working out, from the same source, where its variables lay. So this placement is frozen, and so is what it starts
//! from: the globals as that release declared them, and how often its trees named each. A better layout belongs in
//! `layout.rs`; where that differs from this one, the cart lists both. `docs/save-states.md` gives the records, and the
//! test `base_layouts` holds this to the release.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::HashMap;
use koyuki_core::cart::{Field, Space, crc32, image::Image};
use koyuki_core::ir::Type;

use super::layout::{Layout, whole_words};
use super::variable_names;
use crate::program::{Cell, Program};
use crate::sorting::Sorting;

/// The kinds of record.
const LIB_NAME: u8 = 16;
const SUMMARY: u8 = 17;
const MOVED: u8 = 18;

/// The most used scalars, which come first.
const NEAR_SCALARS: usize = 192;
/// How far ahead a scalar that fits in the current word is looked for.
const SEARCH: usize = 64;

#[derive(Clone, Copy)]
pub struct Placed {
    pub cell: Cell,
    pub ty: Type,
    pub length: u32,
    /// In its space.
    pub bit: u64,
}

/// A variable of the base layout, as a cart lists it.
#[derive(Clone, Copy)]
struct Listed {
    /// None if the program has it no more.
    cell: Option<Cell>,
    ty: Type,
    length: u32,
    /// In a snapshot, where the console's memory follows the program's.
    bit: u64,
}

pub struct BaseLayout {
    /// Today's variables, each by rising bit.
    pub memory: Vec<Placed>,
    pub device: Vec<Placed>,
    pub memory_bytes: u32,
    pub device_bytes: u32,
    /// The same, unless a correction has changed which variables there are.
    listed: Vec<Listed>,
    /// The size of a snapshot of 0.1.0.
    listed_bytes: u32,
    /// A checksum of which name is where. Two programs that share it can swap their memory.
    roster: u32,
}

fn names(program: &Program) -> impl Iterator<Item = (Cell, String)> {
    variable_names(program).into_iter().chain(program.lib_names.clone())
}

fn roster(program: &Program, places: impl Iterator<Item = (Cell, Type, u64)>) -> u32 {
    let names: HashMap<_, _> = names(program).collect();
    let line = |(cell, ty, bit): (Cell, Type, u64)| Some(format!("{} {} {bit}\n", names.get(&cell)?, ty.0));
    // 0 stands for none.
    crc32(places.filter_map(line).collect::<String>().as_bytes()).max(1)
}

/// Today's cell for each of the first release's that is still there: the one with its name, whatever its lengths.
fn counterparts(first: &Program, program: &Program) -> HashMap<Cell, Cell> {
    let key =
        |name: &str| name.split('[').map(|it| it.trim_start_matches(char::is_numeric)).collect::<String>();
    let mut waiting: HashMap<String, VecDeque<Cell>> = HashMap::default();
    names(program).for_each(|(cell, name)| waiting.entry(key(&name)).or_default().push_back(cell));
    // The ports have no names, and are declared before all else.
    let is_named = |cell| first.lib_names.iter().any(|it| it.0 == cell);
    let ports = first.arrays.entries().filter(|(_, array)| array.space == Space::Device);
    let ports = ports.map(|(id, _)| Cell::Array(id)).filter(|&cell| !is_named(cell)).map(|it| (it, it));
    let named =
        names(first).filter_map(|(cell, name)| Some((cell, waiting.get_mut(&key(&name))?.pop_front()?)));
    named.chain(ports).collect()
}

/// Elements of a machine's own sizes are aligned to them.
pub fn alignment(ty: Type) -> u64 {
    if ty.bits().is_power_of_two() { ty.bits().into() } else { 1 }
}

/// Whether a scalar lies inside one aligned word, which a processor stores and reads back fastest.
pub fn is_in_one_word(bit: u64, ty: Type) -> bool {
    bit % 64 + u64::from(ty.bits()) <= 64
}

struct Placer<'a> {
    program: &'a Program,
    placed: Vec<Placed>,
    end: u64,
    /// The bits that may still be left empty between scalars.
    slack: u64,
}

impl Placer<'_> {
    fn add(&mut self, cell: Cell, alignment: u64) {
        let ((ty, length), bit) = (self.program.cell_type(cell), self.end.next_multiple_of(alignment));
        self.placed.push(Placed { cell, ty, length, bit });
        self.end = bit + self.program.cell_bits(cell);
    }

    /// Widest first, and each inside a word as far as the slack allows.
    fn add_scalars(&mut self, scalars: &[(Cell, Type)]) {
        let mut waiting = VecDeque::from(scalars.to_vec());
        waiting.make_contiguous().order_by(|(_, ty)| Reverse(ty.bits()));
        if waiting.front().is_some_and(|(_, ty)| ty.bits() == 64) {
            self.end = self.end.next_multiple_of(64);
        }
        while let Some((cell, ty)) = waiting.remove(
            waiting.iter().take(SEARCH).position(|(_, ty)| is_in_one_word(self.end, *ty)).unwrap_or(0),
        ) {
            let slack = self.slack.checked_sub(64 - self.end % 64).filter(|_| !is_in_one_word(self.end, ty));
            self.slack = slack.unwrap_or(self.slack);
            self.add(cell, if slack.is_some() { 64 } else { 1 });
        }
    }
}

impl BaseLayout {
    /// This has to see the program before any pass drops or narrows a variable that 0.1.0 kept.
    pub fn new(program: &Program, uses: &HashMap<Cell, usize>, memory_size: u64) -> Self {
        let cells = program.kept_globals().flat_map(|global| &global.cells);
        let (mut scalars, mut arrays): (Vec<_>, Vec<_>) = cells
            .map(|&(_, cell)| (cell, program.cell_type(cell).0))
            .partition(|(cell, _)| matches!(cell, Cell::Var(_)));
        let bits: u64 = program.kept_globals().map(|global| program.global_bits(global)).sum();
        // Gaps may take what rounding to whole words leaves, and a sliver of a roomy budget.
        let room = memory_size.saturating_sub(bits.div_ceil(8));
        let slack = bits.next_multiple_of(64) - bits + (room / 4096).min(4) * 64;
        let mut memory = Placer { program, placed: Vec::new(), end: 0, slack };
        scalars.order_by(|(cell, _)| Reverse(uses.get(cell).copied().unwrap_or(0)));
        let (near, far) = scalars.split_at(scalars.len().min(NEAR_SCALARS));
        memory.add_scalars(near);
        memory.add_scalars(far);
        arrays.order_by(|&(_, ty)| Reverse(alignment(ty)));
        arrays.into_iter().for_each(|(cell, ty)| memory.add(cell, alignment(ty)));

        let mut device = Placer { program, placed: Vec::new(), end: 0, slack: 0 };
        for (id, array) in program.arrays.entries() {
            if array.space == Space::Device && program.named_ports.iter().all(|port| port.0 != id) {
                device.add(Cell::Array(id), 64);
            }
        }

        let memory_bytes = whole_words(memory.end);
        let device_bytes = if device.end == 0 { 0 } else { whole_words(device.end) + 8 };
        let (memory, device) = (memory.placed, device.placed);
        let list = |it: &Placed, start| Listed {
            cell: Some(it.cell),
            ty: it.ty,
            length: it.length,
            bit: start + it.bit,
        };
        let in_device = device.iter().map(|it| list(it, u64::from(memory_bytes) * 8));
        Self {
            listed: memory.iter().map(|it| list(it, 0)).chain(in_device).collect(),
            listed_bytes: memory_bytes.saturating_add(device_bytes),
            roster: roster(program, memory.iter().chain(&device).map(|it| (it.cell, it.ty, it.bit))),
            memory,
            device,
            memory_bytes,
            device_bytes,
        }
    }

    /// For a source of which 0.1.0 made the program `first`. The variables that are new are listed past the end of that
    /// release's snapshot, so that a stripped cart's states can hold them.
    pub fn corrected(
        program: &Program,
        first: &Program,
        first_uses: &HashMap<Cell, usize>,
        memory_size: u64,
    ) -> Self {
        let counterparts = counterparts(first, program);
        let uses =
            first_uses.iter().filter_map(|(cell, &count)| Some((*counterparts.get(cell)?, count))).collect();
        let (mut today, base) =
            (Self::new(program, &uses, memory_size), Self::new(first, first_uses, memory_size));
        let mut fresh: HashMap<_, _> = today.listed.iter().map(|it| (it.cell, *it)).collect();
        let mut listed = Vec::new();
        for old in base.listed {
            let cell = old.cell.and_then(|cell| counterparts.get(&cell).copied());
            let fits = |new: &Listed| new.ty == old.ty && new.length <= old.length;
            let kept = fresh.get(&cell).is_some_and(fits).then(|| fresh.remove(&cell)).flatten();
            listed.extend(kept.map(|new| Listed { bit: old.bit, ..new }));
            let length = kept.map_or(0, |new| new.length);
            let bit = old.bit + u64::from(length) * u64::from(old.ty.bits());
            listed.extend((length < old.length).then_some(Listed {
                cell: None,
                length: old.length - length,
                bit,
                ..old
            }));
        }
        let end = u64::from(base.listed_bytes) * 8;
        let added = today.listed.iter().filter(|it| fresh.contains_key(&it.cell));
        listed.extend(added.map(|it| Listed { bit: end + 1 + it.bit, ..*it }));
        today.roster = roster(program, listed.iter().filter_map(|it| Some((it.cell?, it.ty, it.bit))));
        Self { listed, listed_bytes: base.listed_bytes, ..today }
    }

    /// The records that end the section of names. `lib_names` is empty for a stripped cart.
    pub(super) fn records(&self, layout: &Layout, image: &Image, lib_names: &[(Cell, String)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut add = |kind: u8, index: usize, text: &[u8]| {
            let text = &text[..text.len().min(u16::MAX.into())];
            bytes.push(kind);
            bytes.extend([index as u16, text.len() as u16].map(u16::to_le_bytes).as_flattened());
            bytes.extend(text);
        };
        // The table, from 1, and the entry in it.
        let entry = |cell| match cell {
            Cell::Var(var) => layout.scalars.get(&var).map(|&index| (1, index)),
            Cell::Array(array) => layout.arrays.get(&array).map(|&index| (2, index)),
        };
        for (cell, name) in lib_names {
            entry(*cell).into_iter().for_each(|(_, index)| add(LIB_NAME, index, name.as_bytes()));
        }
        add(SUMMARY, 0, [self.roster, self.listed_bytes].map(u32::to_le_bytes).as_flattened());

        let [memory_bytes, device_bytes] =
            [Field::MemoryBytes, Field::DeviceBytes].map(|it| image.fields[it as usize]);
        let has_stayed = |it: &Listed| match it.cell.and_then(entry) {
            Some((1, index)) => {
                (image.scalars[index].ty, image.scalars[index].bit().into()) == (it.ty, it.bit)
            }
            Some((_, index)) => {
                let now = image.arrays[index];
                let start = if now.space == Space::Device { u64::from(memory_bytes) * 8 } else { 0 };
                now.space != Space::Constants
                    && (now.ty, now.length, start + u64::from(now.bit)) == (it.ty, it.length, it.bit)
            }
            None => false,
        };
        let variables =
            image.scalars.len() + image.arrays.iter().filter(|it| it.space != Space::Constants).count();
        let is_same = memory_bytes.saturating_add(device_bytes) == self.listed_bytes
            && variables == self.listed.len()
            && self.listed.iter().all(has_stayed);
        for it in self.listed.iter().filter(|_| !is_same) {
            let (table, index) = it.cell.and_then(entry).unwrap_or((0, 0));
            let place = [it.length, it.bit as u32].map(u32::to_le_bytes);
            add(MOVED, index, &[&[table, it.ty.0], place.as_flattened()].concat());
        }
        bytes
    }
}
