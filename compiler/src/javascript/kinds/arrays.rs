//! Arrays and their elements.

use super::{Analysis, Class, Kinds, Mask, Part, TOP};
use crate::javascript::tree::*;

/// The most elements of a literal that are followed one by one.
const TUPLE: usize = 8;

impl Analysis<'_> {
    pub(super) fn array_literal(&mut self, expr: &Expr, elements: &[Kinds]) -> Kinds {
        let atom = self.make(expr, Class::Array(None), None);
        self.atoms[atom].is_frozen =
            self.walk.instance != TOP && self.instances[self.walk.instance].closure.is_none();
        if self.atoms[atom].tuple.is_none() && (1..=TUPLE).contains(&elements.len()) {
            self.atoms[atom].tuple =
                Some((elements.iter().map(|_| self.add_place()).collect(), self.add_place()));
        }
        let places = self.atoms[atom].tuple.clone().map(|tuple| tuple.0).unwrap_or_default();
        places.into_iter().zip(elements).for_each(|(place, kinds)| self.write(place, kinds));
        elements.iter().for_each(|kinds| self.write(self.atoms[atom].elements, kinds));
        self.atoms[atom].length =
            Some(elements.len() as u32).filter(|_| !elements.iter().any(|it| it.has(Mask::HOLE)));
        let item = |element| self.script.literal(element).ok_or_else(Kinds::default);
        let items = self.atoms[atom].items.get_or_insert_with(|| expr.args.iter().map(item).collect());
        items
            .iter_mut()
            .zip(elements)
            .for_each(|(item, kinds)| _ = item.as_mut().map_err(|known| known.add(kinds)));
        atom.into()
    }

    pub(super) fn make_array(&mut self, expr: &Expr, typed: Option<TypedArray>, first: &Kinds) -> Kinds {
        let atom = self.make(expr, Class::Array(typed), None);
        self.atoms[atom].is_written = true;
        if let (Op::Literal(Literal::Number(bits)), false) = (&expr.args[0].op, first.has(Mask::HOLE)) {
            self.atoms[atom].length = Some(f64::from_bits(*bits) as u32);
        }
        self.write(self.atoms[atom].elements, first);
        atom.into()
    }

    /// What the elements of some arrays and strings can be, holes included.
    pub(super) fn elements(&mut self, arrays: &Kinds) -> Kinds {
        let mut all = Kinds::default();
        for part in arrays.parts() {
            all.add(&match (part, self.view_element(part)) {
                (_, Some(element)) => self.of_shape(element),
                (Part::Primitive(Mask::TEXT), _) => Mask::TEXT.into(),
                (Part::Primitive(mask), _) if mask.intersects(Mask::STRING) => Mask::STRING.into(),
                (Part::Atom(atom), _) if self.is_array(part) => self.read(self.atoms[atom].elements),
                _ => continue,
            });
        }
        all
    }

    /// What `array[index]` can be.
    pub(super) fn element(&mut self, arrays: &Kinds, index: &Expr) -> Kinds {
        let index = match index.op {
            Op::Literal(Literal::Number(bits)) => (0..TUPLE).find(|&it| (it as f64).to_bits() == bits),
            _ => None,
        };
        let mut all = Kinds::default();
        for part in arrays.without(Mask::NULLISH).parts() {
            let tuple = if let Part::Atom(atom) = part { self.atoms[atom].tuple.as_ref() } else { None };
            if let Some((first, later)) = tuple.and_then(|(first, later)| Some((*first.get(index?)?, *later)))
            {
                all.add(&self.read(first).union(&self.read(later)).filled());
                continue;
            }
            // A missing element of an array of records is the fault `index`, as in the extended dialect.
            let elements = self.elements(&[part].into_iter().collect()).without(Mask::HOLE);
            let may_miss = !elements.has(Mask::HANDLE) && !elements.parts().any(|part| self.is_view(part));
            all.add(&if may_miss { elements.with(Mask::UNDEFINED) } else { elements });
        }
        all
    }

    /// Elements may change places.
    pub(super) fn shuffle(&mut self, arrays: &Kinds) {
        for &atom in arrays.atoms() {
            let elements = self.read(self.atoms[atom].elements);
            self.set_elements(&atom.into(), &elements);
        }
    }

    /// Elements may go.
    pub(super) fn shrink(&mut self, arrays: &Kinds) {
        self.resize(arrays, &Kinds::default());
        for later in arrays
            .atoms()
            .iter()
            .filter_map(|&atom| Some(self.atoms[atom].tuple.as_ref()?.1))
            .collect::<Vec<_>>()
        {
            self.write(later, &Mask::UNDEFINED.into());
        }
    }

    pub(super) fn set_elements(&mut self, arrays: &Kinds, value: &Kinds) {
        for &atom in arrays.atoms() {
            self.atoms[atom].is_written |= !self.atoms[atom].is_frozen;
            if self.atoms[atom].class == Class::Array(None) {
                self.write(self.atoms[atom].elements, value);
                if let Some((_, later)) = self.atoms[atom].tuple {
                    self.write(later, value);
                }
            }
        }
    }

    pub(super) fn resize(&mut self, arrays: &Kinds, added: &Kinds) {
        arrays.atoms().iter().for_each(|&atom| self.atoms[atom].is_resized = true);
        self.set_elements(arrays, added);
    }
}
