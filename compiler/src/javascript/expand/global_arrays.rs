//! Static arrays that are written to, which are global arrays of the cart.

use koyuki_core::ir::{Cond, Type};

use super::Expander;
use super::arrays::Reading;
use super::code::*;
use super::values::{Repr, Value};
use super::variables::is_zero;
use crate::javascript::kinds::{AtomId, Class, Mask};
use crate::javascript::layout::Constant;
use crate::language::operators::BinaryOp;
use crate::syntax::LogicalOp;

/// More constants than this are smaller as a table to copy from than as one store each.
pub const FEW: usize = 4;

impl Expander<'_> {
    /// The name of a static array, and how its elements are held.
    pub(super) fn static_array(&mut self, id: AtomId) -> (Code, Repr) {
        if let Some(items) = self.layout.items(id).filter(|_| self.layout.is_table(id)) {
            return self.table(id, &items);
        }
        let atom = &self.analysis.atoms[id];
        let kinds = self.analysis.kinds(atom.elements).without(Mask::HOLE);
        let (repr, length) = (self.global_repr(&kinds), [number(atom.length.unwrap_or(0))]);
        let path = self.paths.get(&id).filter(|path| !path.contains('#'));
        let name: Name = format!("{}#{}a", path.map_or("$array", String::as_str), id.0).into();
        if self.globals.insert(name.clone()) {
            let mut ty = match (atom.class, repr) {
                (Class::Array(Some(typed)), _) => call(typed.element.to_string(), length),
                (_, Repr::Bit) => call("Bool", length),
                (_, Repr::Raw) => call("Handle", length),
                _ => call("$inferred", [call(if repr == Repr::Id { "$Id" } else { "Float64" }, length)]),
            };
            ty.locate(atom.span);
            self.declarations.push(Line::Declare(name.clone(), false, ty));
            self.note_encoding(&name, repr, &kinds);
        }
        (fixed(name), repr)
    }

    /// Gives a static array the values of its literal.
    pub(super) fn start_global_array(&mut self, atom: AtomId, elements: Vec<Value>) -> Value {
        let ((array, repr), mut steps) = (self.static_array(atom), Vec::new());
        if let Some(items) = self.layout.items(atom).filter(|items| items.len() > FEW) {
            let kinds = self.analysis.kinds(self.analysis.atoms[atom].elements);
            let kinds = items
                .iter()
                .fold(Default::default(), |all, &item| self.constant(item).within(kinds).kinds.union(&all));
            let (name, (table, from)) = (self.fresh("$start"), self.table(atom, &items));
            self.helper_routine(&name, false, |this, routine| {
                let index = variable(&this.temporary(Repr::Plain));
                let value = this.for_global(Value::new(table.index(index.clone()), from, kinds), repr);
                routine.body = counted_loop(
                    index.clone(),
                    0,
                    number(items.len() as u32),
                    array.index(index).assign(value),
                    routine.span,
                );
            });
            steps.extend(elements.into_iter().map(|element| element.code).chain([call(name, [])]));
        } else {
            for (index, element) in (0u32..).zip(elements) {
                let value = self.for_global(element, repr);
                steps.extend(
                    (!is_zero(&value, self)).then(|| array.clone().index(number(index)).assign(value)),
                );
            }
        }
        self.constant(Constant::Atom(atom)).after(steps)
    }

    pub(super) fn set_global_element(
        &mut self,
        atom: AtomId,
        [array, index, value]: [Value; 3],
        reading: Reading,
    ) -> Code {
        let ((name, repr), mut steps) = (self.static_array(atom), vec![array.code]);
        let Class::Array(Some(typed)) = self.analysis.atoms[atom].class else {
            let mut store = name.index(self.numeric(index)).assign(self.for_global(value, repr));
            if reading == Reading::Anywhere {
                store.locate(self.frame.span);
                self.unproved.push((self.frame.span, atom));
            }
            return sequence(steps, store);
        };
        // A typed array ignores a store outside it, and takes NaN as 0.
        let is_calm = !value.code.has_effects;
        let index = if is_calm { self.share(index, &mut steps) } else { self.hold(index, &mut steps) };
        let value = if is_calm { value } else { self.hold(value, &mut steps) };
        let (index, value) = (self.numeric(index), self.numeric(value));
        let value = match typed.element {
            Type::F32 | Type::F64 => value,
            _ => value.with(BinaryOp::Or, number(0)),
        };
        let length = number(self.analysis.atoms[atom].length.unwrap_or(0));
        let is_inside = index
            .clone()
            .compare(Cond::Ge, number(0))
            .logical(LogicalOp::And, index.clone().compare(Cond::Lt, length));
        sequence(steps, is_inside.logical(LogicalOp::And, name.index(index).assign(value)))
    }
}
