//! The IDs of constant strings and static objects, the tags of the heap's blocks, and the tables that describe them.

use foldhash::HashMap;

use super::code::*;
use super::values::FIRST_IDS;
use crate::api::description::CELL_TAG;
use crate::javascript::kinds::{Analysis, AtomId, Class, Kinds};
use crate::javascript::layout::Constant;
use crate::javascript::tree::{Key, Literal, Script};
use crate::sorting::Sorting;

// The tags that the runtime knows. Those of atoms follow.
const ASCII_TAG: u32 = 1;
const WIDE_TAG: u32 = 2;

/// One-character ASCII strings have IDs of their own, so that indexing a string need not allocate.
pub const CHARACTERS: u32 = 128;

const PREFIX: &str = "$constant";

/// While code is written, a constant has only a name. It gets an ID if that name is still in the finished code.
#[derive(Default)]
pub struct Statics {
    mentioned: Vec<Constant>,
    numbers: HashMap<Constant, usize>,
    tags: HashMap<AtomId, u32>,
}

/// The constants that have IDs, and their strings.
pub struct Tables {
    pub first_char: u32,
    pub tags: u32,
    pub pool: Vec<u8>,
    /// By ID.
    pub starts: Vec<u32>,
    pub sizes: Vec<u32>,
    pub static_tags: Vec<u32>,
    /// The bytes that the program's own strings take.
    pub own_bytes: u64,
    pub(super) listed: Vec<Constant>,
}

fn character(script: &Script, constant: Constant) -> Option<u32> {
    let Constant::Literal(Literal::Text(key)) = constant else { return None };
    if let [unit] = script.keys[key].units[..] {
        Some(unit.into()).filter(|&unit| unit < CHARACTERS)
    } else {
        None
    }
}

impl Statics {
    pub fn mention(&mut self, constant: Constant) -> Name {
        let add = || {
            self.mentioned.push(constant);
            self.mentioned.len() - 1
        };
        format!("{PREFIX}{}", self.numbers.entry(constant).or_insert_with(add)).into()
    }

    pub fn constant_of(&self, code: &Code) -> Option<Constant> {
        let Kind::Fixed(name) = &code.kind else { return None };
        self.mentioned.get(name.strip_prefix(PREFIX)?.parse::<usize>().ok()?).copied()
    }

    pub fn text_of(&self, code: &Code) -> Option<Key> {
        if let Constant::Literal(Literal::Text(key)) = self.constant_of(code)? { Some(key) } else { None }
    }

    /// Whether some code is a string that is never on the heap, whatever makes it.
    pub fn is_short_text(&self, code: &Code, script: &Script) -> bool {
        self.text_of(code) == Some(Key::EMPTY)
            || self.constant_of(code).and_then(|it| character(script, it)).is_some()
    }

    pub fn tag(&mut self, atom: AtomId) -> Code {
        let next = CELL_TAG + 1 + self.tags.len() as u32;
        number(*self.tags.entry(atom).or_insert(next))
    }

    /// The atoms that have tags, in the order of those.
    pub fn tagged(&self) -> Vec<AtomId> {
        let mut atoms: Vec<_> = self.tags.keys().copied().collect();
        atoms.order_by(|atom| self.tags[atom]);
        atoms
    }

    /// Numbers the constants in the order of the code, so that a program's own come first and take the fewest bits.
    pub fn finish(&self, script: &Script, routines: &mut [Routine]) -> Tables {
        let mut listed = Vec::from(FIRST_IDS.map(Constant::Literal));
        let mut ids: HashMap<_, _> = listed.iter().copied().zip(0u32..).collect();
        let mut replace = |code: &mut Code| {
            let Some(constant) = self.constant_of(code) else { return };
            let add = || {
                listed.push(constant);
                listed.len() as u32 - 1
            };
            let id = match character(script, constant) {
                Some(unit) => {
                    fixed("$firstChar").with(crate::language::operators::BinaryOp::Add, number(unit))
                }
                None => number(*ids.entry(constant).or_insert_with(add)),
            };
            *code = Code { span: code.span, ..id };
        };
        for is_own in [true, false] {
            for routine in routines.iter_mut().filter(|routine| routine.is_own == is_own) {
                Line::each_code(&mut routine.body, &mut |code| code.walk(&mut replace));
            }
        }
        let mut tables = Tables {
            first_char: listed.len() as u32,
            tags: CELL_TAG + 1 + self.tags.len() as u32,
            pool: (0..CHARACTERS as u8).collect(),
            starts: Vec::new(),
            sizes: Vec::new(),
            static_tags: Vec::new(),
            own_bytes: 0,
            listed: listed.clone(),
        };
        listed.into_iter().for_each(|constant| tables.add(script, constant));
        tables
    }

    /// A hash of all that gives memory's IDs and blocks their meaning. Memory fits another build only if this is the same.
    pub fn fingerprint(
        &self,
        analysis: &Analysis,
        tables: &Tables,
        mut globals: Vec<(String, Kinds)>,
    ) -> u32 {
        let script = analysis.script;
        let ids: HashMap<_, _> = tables.listed.iter().zip(0u32..).collect();
        let number = |atom: &AtomId| (self.tags.get(atom), ids.get(&Constant::Atom(*atom)));
        let kinds = |kinds: &Kinds| {
            format!("{}{:?}", kinds.mask.bits(), kinds.atoms().iter().map(number).collect::<Vec<_>>())
        };
        let atom = |id: &AtomId| {
            let atom = &analysis.atoms[*id];
            let label = if let Class::Function(function, _) = atom.class {
                &*script.functions[function].label
            } else {
                ""
            };
            let fields =
                atom.fields.iter().map(|field| script.text(field.key) + &kinds(analysis.kinds(field.place)));
            format!(
                "{:?}{label}{}{}",
                number(id),
                fields.collect::<String>(),
                kinds(analysis.kinds(atom.elements))
            )
        };
        let statics = tables
            .listed
            .iter()
            .filter_map(|constant| if let Constant::Atom(atom) = constant { Some(atom) } else { None });
        let mut parts: Vec<_> = self.tags.keys().chain(statics).map(atom).collect();
        parts.extend(globals.drain(..).map(|(name, held)| name + &kinds(&held)));
        parts.order();
        let bytes = parts.iter().flat_map(|part| part.bytes()).chain(tables.pool.iter().copied());
        // FNV-1a.
        bytes
            .chain(tables.starts.iter().flat_map(|start| start.to_le_bytes()))
            .fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    }
}

impl Tables {
    fn add(&mut self, script: &Script, constant: Constant) {
        let start = self.pool.len();
        let mut tag = 0;
        if let Constant::Literal(Literal::Text(key)) = constant {
            let units = &script.keys[key].units;
            tag = if units.iter().all(|&unit| u32::from(unit) < CHARACTERS) { ASCII_TAG } else { WIDE_TAG };
            self.pool.extend(units.iter().flat_map(|unit| unit.to_le_bytes().into_iter().take(tag as usize)));
            self.own_bytes +=
                if script.own_texts.contains(&key) { (self.pool.len() - start) as u64 } else { 0 };
        }
        self.starts.push(start as u32);
        self.sizes.push((self.pool.len() - start) as u32);
        self.static_tags.push(tag);
    }
}
