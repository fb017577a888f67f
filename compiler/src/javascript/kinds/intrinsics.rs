//! The kinds of the intrinsics, which the built-ins are made of.

use super::{Analysis, Class, Kinds, Mask, Part};
use crate::javascript::tree::*;

impl Analysis<'_> {
    pub(super) fn intrinsic(&mut self, expr: &Expr, intrinsic: Intrinsic, args: &[Kinds]) -> Kinds {
        let nothing = Kinds::default();
        let [first, second, third] = [0, 1, 2].map(|index| args.get(index).unwrap_or(&nothing));
        match intrinsic {
            Intrinsic::Raise => return Kinds::default(),
            Intrinsic::Random => return Mask::NUMBER.into(),
            Intrinsic::Has | Intrinsic::HasOwn | Intrinsic::HasPrivate(_) => return Mask::BOOL.into(),
            Intrinsic::At => return self.elements(first).filled(),
            Intrinsic::Push => self.resize(first, second),
            Intrinsic::Set => self.set_elements(first, third),
            Intrinsic::Shrink => self.shrink(first),
            Intrinsic::Move => self.shuffle(first),
            Intrinsic::Unset => self.resize(first, &Mask::HOLE.into()),
            Intrinsic::Array => {
                return self.make_array(expr, None, args.get(1).unwrap_or(&Mask::HOLE.into()));
            }
            Intrinsic::TypedArray(typed) => return self.make_array(expr, Some(typed), &Mask::NUMBER.into()),
            Intrinsic::Like => {
                let mut made = Kinds::default();
                for part in first.parts() {
                    if let Some(Class::Array(typed @ Some(_))) = self.class(part) {
                        made.add(&self.make_array(expr, typed, &Mask::NUMBER.into()));
                    }
                }
                return made;
            }
            Intrinsic::GetKey | Intrinsic::HasKey => {
                let values = first.without(Mask::NULLISH).parts().fold(Kinds::default(), |all, part| {
                    all.union(&self.any_field(Some(expr).filter(|_| intrinsic == Intrinsic::GetKey), part))
                });
                return if intrinsic == Intrinsic::GetKey { values } else { Mask::BOOL.into() };
            }
            Intrinsic::SetKey => self.set_any_field(first, second, third),
            Intrinsic::DeleteKey => self.set_any_field(first, &nothing, &Mask::UNDEFINED.into()),
            Intrinsic::NextKey => {
                first.atoms().iter().for_each(|&atom| self.atoms[atom].is_enumerated = true);
                return Mask::NUMBER.into();
            }
            Intrinsic::KeyAt | Intrinsic::EntryKey => {
                let keys = |all: Kinds, part| match part {
                    Part::Atom(_) if self.is_view(part) => all.with(Mask::TEXT),
                    Part::Atom(atom) => all.union(&self.read(self.atoms[atom].keys)),
                    Part::Primitive(_) => all,
                };
                return first.parts().fold(Kinds::default(), keys);
            }
            Intrinsic::EntryValue => {
                return first
                    .atoms()
                    .iter()
                    .fold(Kinds::default(), |all, &atom| all.union(&self.read(self.atoms[atom].elements)));
            }
            Intrinsic::Parent => {
                return first
                    .without(Mask::NULLISH)
                    .parts()
                    .fold(Kinds::default(), |all, part| all.union(&self.parents(part)));
            }
            Intrinsic::Create => {
                let atom = self.make(expr, Class::Object, None);
                self.define(atom, Member { key: Key::PARENT, is_enumerable: false }, first, None);
                return atom.into();
            }
            Intrinsic::Freeze => first.atoms().iter().for_each(|&atom| self.atoms[atom].is_freezable = true),
            Intrinsic::CheckUnfrozen => self.set_elements(first, &nothing),
            Intrinsic::Table => return self.make(expr, Class::Table, None).into(),
            Intrinsic::Put => {
                self.compare(second);
                for &atom in first.atoms() {
                    self.write(self.atoms[atom].keys, second);
                    self.write(self.atoms[atom].elements, third);
                }
            }
        }
        Mask::UNDEFINED.into()
    }
}
