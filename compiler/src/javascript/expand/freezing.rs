//! `Object.freeze`.
//!
//! An object that nothing stores to needs nothing. Any other that may be frozen lies on the heap, where each block has a
//! bit for it, and each store that may reach it looks at that bit first.

use super::Expander;
use super::code::*;
use super::values::Value;
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::Part;

impl Expander<'_> {
    fn may_be_frozen(&self, object: &Value) -> bool {
        object.kinds.atoms().iter().any(|&atom| self.analysis.needs_freezing(atom))
    }

    pub(super) fn freeze(&mut self, object: Value) -> Value {
        let atoms = object.kinds.atoms();
        if atoms.iter().any(|&atom| self.analysis.is_view(Part::Atom(atom))) {
            self.error(Problem::Unsupported, "an array or a record of Koyuki's types cannot be frozen")
                .hint("leave out `Object.freeze`");
        } else if atoms.iter().any(|&atom| self.analysis.is_overridden(atom)) {
            self.error(
                Problem::Unsupported,
                "an object cannot be frozen if one that inherits from it sets the same field",
            )
            .hint("freeze a copy, or leave out `Object.freeze`");
        } else if self.may_be_frozen(&object) {
            return Value::done([call("$setFrozen", [self.mixed(object)])]);
        }
        Value::done([object.code])
    }

    /// A store to the first operand, which faults instead if that is frozen once all have been evaluated.
    pub(super) fn unless_frozen(
        &mut self,
        mut operands: Vec<Value>,
        store: impl FnOnce(&mut Self, Vec<Value>) -> Value,
    ) -> Value {
        let mut steps = Vec::new();
        if self.may_be_frozen(&operands[0]) {
            operands = self.hold_all(operands, &mut steps);
            steps.push(call("$refuseFrozen", [self.mixed(operands[0].clone())]));
        }
        store(self, operands).after(steps)
    }
}
