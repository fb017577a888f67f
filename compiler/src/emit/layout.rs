//! Where each variable, array, function and import goes in the cart.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use foldhash::HashMap;
use koyuki_core::Value;
use koyuki_core::cart::{self, Field, Scalar, Space, image::Image};
use koyuki_core::ir::{Action, Type, Var};

use crate::lower::{Lowered, code::Kind};
use crate::program::{Array, ArrayId, Cell, FunctionId, Program, VarId};

/// The cart's numbers for the program's parts.
#[derive(Default)]
pub struct Layout {
    pub scalars: HashMap<VarId, usize>,
    pub arrays: HashMap<ArrayId, usize>,
    pub functions: HashMap<FunctionId, usize>,
    pub imports: HashMap<usize, usize>,
    /// The bytes of the tables and constants that count in `romSize`.
    pub own_bytes: u64,
    /// The bits of memory that may still be left empty between scalars.
    slack: u64,
}

/// Elements of a machine's own sizes are aligned to them.
fn alignment(ty: Type) -> u64 {
    if ty.bits().is_power_of_two() { ty.bits().into() } else { 1 }
}

fn whole_words(bits: u64) -> u32 {
    u32::try_from(bits.div_ceil(64) * 8).unwrap_or(u32::MAX - 15)
}

fn pack(array: &Array, bytes: &mut Vec<u8>) {
    let (mut waiting, mut count) = (0u128, 0);
    for &value in &*array.values {
        let stored = Value::Number(value).to_stored(array.ty).unwrap_or(0);
        let stored =
            if array.ty == Type::F32 { (f64::from_bits(stored) as f32).to_bits().into() } else { stored };
        waiting |= u128::from(stored & u64::MAX >> (64 - array.ty.bits())) << count;
        count += array.ty.bits();
        while count >= 8 {
            bytes.push(waiting as u8);
            (waiting, count) = (waiting >> 8, count - 8);
        }
    }
    bytes.extend((count > 0).then_some(waiting as u8));
}

impl Layout {
    /// Fills in the image's variables, constants and imports. `functions` are in the cart's order.
    pub fn new(
        program: &Program,
        functions: &[Lowered],
        uses: &HashMap<Cell, usize>,
        room: u64,
        image: &mut Image,
    ) -> Self {
        let mut layout = Self {
            functions: functions.iter().map(|function| function.id).zip(0..).collect(),
            ..Self::default()
        };
        let (mut constants, mut imports) = (BTreeSet::new(), BTreeSet::new());
        for line in functions.iter().flat_map(|function| &function.lines) {
            line.walk(&mut |node| match node.kind {
                Kind::On(Action::CallHost, import, _) => _ = imports.insert(import),
                Kind::On(Action::Call, ..) => {}
                Kind::On(_, array, _) if program.arrays[array].space == Space::Constants => {
                    _ = constants.insert(array)
                }
                _ => {}
            });
        }
        image.imports = imports.iter().map(|&import| program.imports[import].image.clone()).collect();
        layout.imports = imports.into_iter().zip(0..).collect();
        layout.place_device(program, image);
        // Gaps may take what rounding to whole words leaves, and a sliver of a roomy budget.
        let bits: u64 = program.kept_globals().map(|global| program.global_bits(global)).sum();
        layout.slack = bits.next_multiple_of(64) - bits + (room / 4096).min(4) * 64;
        layout.place_memory(program, uses, image);
        let reaches_c = image.imports.iter().any(|import| !import.signature.is_empty());
        for id in constants {
            let (array, start) = (&program.arrays[id], image.constants.len());
            // C is handed pointers to the elements.
            let bytes = if reaches_c { alignment(array.ty).div_ceil(8) as usize } else { 1 };
            image.constants.resize(start.next_multiple_of(bytes), 0);
            layout.add_array(id, array, image.constants.len() as u64 * 8, image);
            pack(array, &mut image.constants);
            // Any array of bytes may be a string, which C needs to end in a NUL.
            image.constants.extend((reaches_c && array.ty == Type::int(8, false)).then_some(0));
            layout.own_bytes += if array.is_lib { 0 } else { (image.constants.len() - start) as u64 };
        }
        layout
    }

    /// Gives the bit after the array.
    fn add_array(&mut self, id: ArrayId, array: &Array, bit: u64, image: &mut Image) -> u64 {
        self.arrays.insert(id, image.arrays.len());
        self.own_bytes += if array.is_lib { 0 } else { cart::Array::BYTES as u64 };
        image.arrays.push(cart::Array {
            space: array.space,
            bit: bit as u32,
            length: array.length,
            ty: array.ty,
        });
        bit + u64::from(array.length) * u64::from(array.ty.bits())
    }

    fn place_device(&mut self, program: &Program, image: &mut Image) {
        let arrays = program.arrays.iter().enumerate().filter(|(_, array)| array.space == Space::Device);
        let end =
            arrays.fold(0u64, |end, (id, array)| self.add_array(id, array, end.next_multiple_of(64), image));
        image.set(Field::DeviceBytes, if end == 0 { 0 } else { whole_words(end) + 8 });
    }

    fn place_memory(&mut self, program: &Program, uses: &HashMap<Cell, usize>, image: &mut Image) {
        let (mut scalars, mut arrays) = (Vec::new(), Vec::new());
        for (_, cell) in program.kept_globals().flat_map(|global| &global.cells) {
            match *cell {
                Cell::Var(var) => scalars.push((var, program.cell_type(*cell).0)),
                Cell::Array(array) => arrays.push(array),
            }
        }
        // The first scalars have the short names.
        scalars.sort_by_key(|(var, _)| Reverse(uses.get(&Cell::Var(*var))));
        let (near, far) = scalars.split_at(scalars.len().min(Var::NEAR_LOCALS.into()));
        let mut end = [near, far].into_iter().fold(0, |end, scalars| self.place_scalars(scalars, end, image));
        arrays.sort_by_key(|&array| Reverse(alignment(program.arrays[array].ty)));
        for id in arrays {
            let array = &program.arrays[id];
            end = self.add_array(id, array, end.next_multiple_of(alignment(array.ty)), image);
        }
        image.set(Field::MemoryBytes, whole_words(end));
    }

    /// Tries to keep each scalar inside an aligned word, which a processor stores and reads back fastest.
    fn place_scalars(&mut self, scalars: &[(VarId, Type)], mut end: u64, image: &mut Image) -> u64 {
        /// How far ahead one that fits is looked for.
        const SEARCH: usize = 64;
        let mut waiting = VecDeque::from(scalars.to_vec());
        waiting.make_contiguous().sort_by_key(|(_, ty)| Reverse(ty.bits()));
        let fits = |end: u64, ty: Type| end % 64 + u64::from(ty.bits()) <= 64;
        if waiting.front().is_some_and(|(_, ty)| ty.bits() == 64) {
            end = end.next_multiple_of(64);
        }
        while let Some((var, ty)) =
            waiting.remove(waiting.iter().take(SEARCH).position(|(_, ty)| fits(end, *ty)).unwrap_or(0))
        {
            if let Some(slack) = self.slack.checked_sub(64 - end % 64).filter(|_| !fits(end, ty)) {
                (self.slack, end) = (slack, end.next_multiple_of(64));
            }
            let window = if fits(end, ty) { end / 64 * 8 } else { end / 8 };
            self.scalars.insert(var, image.scalars.len());
            self.own_bytes += Scalar::BYTES as u64;
            image.scalars.push(Scalar { window: window as u16, shift: (end - window * 8) as u8, ty });
            end += u64::from(ty.bits());
        }
        end
    }
}
