//! Where release 0.1.0 put each variable of a program, and the records that tell a console so.
//!
//! A save state of version 1 is only packed bytes, and one of a stripped cart has no names. Either can be read only by
//! working out, from the same source, where its variables lay. So this placement is frozen, and so is what it starts
//! from: the globals as the checker declares them, and how often its trees name each. A better layout belongs in
//! `layout.rs`; where that differs from this one, the cart lists both. `docs/save-states.md` gives the records, and the
//! test `base_layouts` holds this to the release.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::HashMap;
use koyuki_core::cart::{Field, Space, crc32, image::Image};
use koyuki_core::ir::Type;

use super::layout::{Layout, whole_words};
use super::variable_names;
use crate::program::{CallGraph, Cell, Program};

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

pub struct BaseLayout {
    /// Each by rising bit.
    pub memory: Vec<Placed>,
    pub device: Vec<Placed>,
    pub memory_bytes: u32,
    pub device_bytes: u32,
    /// A checksum of which name is where. Two programs that share it can swap their memory.
    roster: u32,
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
        waiting.make_contiguous().sort_by_key(|(_, ty)| Reverse(ty.bits()));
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
    pub fn new(program: &Program, graph: &CallGraph, uses: &HashMap<Cell, usize>, memory_size: u64) -> Self {
        let mut uses: HashMap<_, _> = uses.iter().map(|(&cell, &count)| (cell, count as isize)).collect();
        for &(var, more) in graph.functions().flat_map(|id| &program.functions[id].recounts) {
            *uses.entry(Cell::Var(var)).or_default() += more;
        }
        let cells = program.kept_globals().flat_map(|global| &global.cells);
        let (mut scalars, mut arrays): (Vec<_>, Vec<_>) = cells
            .map(|&(_, cell)| (cell, program.cell_type(cell).0))
            .partition(|(cell, _)| matches!(cell, Cell::Var(_)));
        let bits: u64 = program.kept_globals().map(|global| program.global_bits(global)).sum();
        // Gaps may take what rounding to whole words leaves, and a sliver of a roomy budget.
        let room = memory_size.saturating_sub(bits.div_ceil(8));
        let slack = bits.next_multiple_of(64) - bits + (room / 4096).min(4) * 64;
        let mut memory = Placer { program, placed: Vec::new(), end: 0, slack };
        scalars.sort_by_key(|(cell, _)| Reverse(uses.get(cell).copied().unwrap_or(0)));
        let (near, far) = scalars.split_at(scalars.len().min(NEAR_SCALARS));
        memory.add_scalars(near);
        memory.add_scalars(far);
        arrays.sort_by_key(|&(_, ty)| Reverse(alignment(ty)));
        arrays.into_iter().for_each(|(cell, ty)| memory.add(cell, alignment(ty)));

        let mut device = Placer { program, placed: Vec::new(), end: 0, slack: 0 };
        for (id, _) in program.arrays.iter().enumerate().filter(|(_, array)| array.space == Space::Device) {
            device.add(Cell::Array(id), 64);
        }

        let names: HashMap<_, _> =
            variable_names(program).into_iter().chain(program.lib_names.clone()).collect();
        let line = |it: &Placed| Some(format!("{} {} {}\n", names.get(&it.cell)?, it.ty.0, it.bit));
        let roster: String = memory.placed.iter().chain(&device.placed).filter_map(line).collect();
        Self {
            memory_bytes: whole_words(memory.end),
            device_bytes: if device.end == 0 { 0 } else { whole_words(device.end) + 8 },
            memory: memory.placed,
            device: device.placed,
            // 0 stands for none.
            roster: crc32(roster.as_bytes()).max(1),
        }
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
        add(
            SUMMARY,
            0,
            [self.roster, self.memory_bytes.saturating_add(self.device_bytes)]
                .map(u32::to_le_bytes)
                .as_flattened(),
        );

        let has_stayed = |it: &Placed, space| match entry(it.cell) {
            Some((1, index)) => {
                (image.scalars[index].ty, image.scalars[index].bit().into()) == (it.ty, it.bit)
            }
            Some((_, index)) => {
                let now = image.arrays[index];
                (now.space, now.ty, now.length, now.bit.into()) == (space, it.ty, it.length, it.bit)
            }
            None => false,
        };
        let in_memory = self.memory.iter().map(|it| (it, Space::Memory, 0));
        let in_device = self.device.iter().map(|it| (it, Space::Device, u64::from(self.memory_bytes) * 8));
        let all: Vec<_> = in_memory.chain(in_device).collect();
        let variables =
            image.scalars.len() + image.arrays.iter().filter(|it| it.space != Space::Constants).count();
        let is_same = image.fields[Field::MemoryBytes as usize] == self.memory_bytes
            && variables == all.len()
            && all.iter().all(|&(it, space, _)| has_stayed(it, space));
        for (it, _, start) in all.into_iter().filter(|_| !is_same) {
            let (table, index) = entry(it.cell).unwrap_or((0, 0));
            let place = [it.length, (start + it.bit) as u32].map(u32::to_le_bytes);
            add(MOVED, index, &[&[table, it.ty.0], place.as_flattened()].concat());
        }
        bytes
    }
}
