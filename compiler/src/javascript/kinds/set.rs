//! Sets of kinds.

use std::rc::Rc;

use super::AtomId;

bitflags::bitflags! {
    /// The kinds that are not objects.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Mask: u16 {
        const UNDEFINED = 1;
        const NULL = 1 << 1;
        const FALSE = 1 << 2;
        const TRUE = 1 << 3;
        const NUMBER = 1 << 4;
        /// A string in the cart that is all ASCII.
        const TEXT = 1 << 5;
        /// Any other string in the cart.
        const WIDE_TEXT = 1 << 6;
        /// Any string at all, in the cart or on the heap.
        const ANY_TEXT = 1 << 7;
        /// A gap in an array, or a field that is not there. No expression has it.
        const HOLE = 1 << 8;
        const HANDLE = 1 << 9;
    }
}

impl Mask {
    pub const BOOL: Self = Self::FALSE.union(Self::TRUE);
    pub const NULLISH: Self = Self::UNDEFINED.union(Self::NULL);
    pub const STRING: Self = Self::TEXT.union(Self::WIDE_TEXT).union(Self::ANY_TEXT);
    /// What the extended dialect's expressions can be.
    pub const PLAIN: Self = Self::NUMBER.union(Self::BOOL).union(Self::UNDEFINED);
    pub const NUMERIC: Self = Self::PLAIN.union(Self::NULL);
}

/// One member of a set. All strings are one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Primitive(Mask),
    Atom(AtomId),
}

/// All that a variable, a field or an expression can hold. An empty set is never evaluated, or never finishes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds {
    pub mask: Mask,
    /// In order, and never an empty list.
    atoms: Option<Rc<[AtomId]>>,
}

impl From<Mask> for Kinds {
    fn from(mask: Mask) -> Self {
        Self { mask, atoms: None }
    }
}

impl From<AtomId> for Kinds {
    fn from(atom: AtomId) -> Self {
        Self { mask: Mask::empty(), atoms: Some([atom].into()) }
    }
}

impl FromIterator<Part> for Kinds {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        let (mut mask, mut atoms) = (Mask::empty(), Vec::new());
        for part in parts {
            match part {
                Part::Primitive(more) => mask |= more,
                Part::Atom(atom) => atoms.push(atom),
            }
        }
        atoms.sort();
        atoms.dedup();
        Self { mask, atoms: (!atoms.is_empty()).then(|| atoms.into()) }
    }
}

impl Kinds {
    pub fn truths(can_be_true: bool, can_be_false: bool) -> Self {
        let when = |holds, mask| if holds { mask } else { Mask::empty() };
        (when(can_be_true, Mask::TRUE) | when(can_be_false, Mask::FALSE)).into()
    }

    pub fn atoms(&self) -> &[AtomId] {
        self.atoms.as_deref().unwrap_or_default()
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> + '_ {
        let strings = Some(self.mask & Mask::STRING).filter(|mask| !mask.is_empty());
        let primitives = (self.mask - Mask::STRING).iter().chain(strings).map(Part::Primitive);
        primitives.chain(self.atoms().iter().copied().map(Part::Atom))
    }

    pub fn is_empty(&self) -> bool {
        self.mask.is_empty() && self.atoms.is_none()
    }

    pub fn has(&self, mask: Mask) -> bool {
        self.mask.intersects(mask)
    }

    pub fn is_within(&self, mask: Mask) -> bool {
        self.atoms.is_none() && mask.contains(self.mask)
    }

    pub fn contains(&self, part: Part) -> bool {
        match part {
            Part::Primitive(mask) => {
                self.has(if mask.intersects(Mask::STRING) { Mask::STRING } else { mask })
            }
            Part::Atom(atom) => self.atoms().binary_search(&atom).is_ok(),
        }
    }

    /// The atom, if it is all there is.
    pub fn only_atom(&self) -> Option<AtomId> {
        if let [atom] = self.atoms() { Some(*atom).filter(|_| self.mask.is_empty()) } else { None }
    }

    /// Adds the other's kinds, and says whether any was new.
    pub fn add(&mut self, other: &Self) -> bool {
        let mask = self.mask | other.mask;
        let is_shared = self.atoms.as_ref().zip(other.atoms.as_ref()).is_some_and(|(a, b)| Rc::ptr_eq(a, b));
        let grows = !is_shared && other.atoms().iter().any(|&atom| !self.contains(Part::Atom(atom)));
        if grows && self.atoms.is_none() {
            self.atoms.clone_from(&other.atoms);
        } else if grows {
            *self = self.parts().chain(other.parts()).collect();
        }
        std::mem::replace(&mut self.mask, mask) != mask || grows
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.add(other);
        self
    }

    pub fn with(&self, mask: Mask) -> Self {
        Self { mask: self.mask | mask, atoms: self.atoms.clone() }
    }

    pub fn without(&self, mask: Mask) -> Self {
        Self { mask: self.mask - mask, atoms: self.atoms.clone() }
    }

    pub fn filter(&self, mut keep: impl FnMut(Part) -> bool) -> Self {
        self.parts().filter(|&part| keep(part)).collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.filter(|part| !other.contains(part))
    }

    /// The kinds that can have this truth.
    pub fn when(&self, truth: bool) -> Self {
        match truth {
            true => self.without(Mask::NULLISH | Mask::FALSE),
            false => (self.mask - Mask::TRUE - Mask::WIDE_TEXT).into(),
        }
    }

    /// Its truth, if it has only one.
    pub fn truth(&self) -> Option<bool> {
        [true, false].into_iter().find(|&truth| self.when(!truth).is_empty())
    }

    /// What reading a place gives, where a hole reads as `undefined`.
    pub fn filled(&self) -> Self {
        if self.has(Mask::HOLE) { self.without(Mask::HOLE).with(Mask::UNDEFINED) } else { self.clone() }
    }
}
