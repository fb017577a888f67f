//! Operators. Each is done in line if its operands are simple, and otherwise becomes a call of a built-in.

use koyuki_core::ir::Cond;

use super::{Analysis, Class, Kinds, Mask, Part};
use crate::javascript::tree::*;
use crate::language::operators::BinaryOp;

/// The built-in that does an operator for any operands.
fn fallback(operator: Operator) -> &'static str {
    match operator {
        Operator::Binary(op) => match op {
            BinaryOp::Add => "$add",
            BinaryOp::Sub => "$subtract",
            BinaryOp::Mul => "$multiply",
            BinaryOp::Div => "$divide",
            BinaryOp::Rem => "$remainder",
            BinaryOp::Pow => "$power",
            BinaryOp::And => "$and",
            BinaryOp::Or => "$or",
            BinaryOp::Xor => "$xor",
            BinaryOp::Shl => "$shiftLeft",
            BinaryOp::Shr => "$shiftRight",
            BinaryOp::Ushr => "$shiftUnsigned",
            BinaryOp::Compare(Cond::Lt) => "$less",
            BinaryOp::Compare(Cond::Le) => "$lessOrEqual",
            BinaryOp::Compare(Cond::Gt) => "$greater",
            BinaryOp::Compare(Cond::Ge) => "$greaterOrEqual",
            BinaryOp::Compare(Cond::Eq) => "$looseEquals",
            BinaryOp::Compare(Cond::Ne)
            | BinaryOp::Identical(_)
            | BinaryOp::Min
            | BinaryOp::Max
            | BinaryOp::Imul => {
                unreachable!("the core tree has other nodes for {op:?}")
            }
        },
        Operator::ToNumber => "$toNumber",
        Operator::ToString => "$toString",
        Operator::Show => "$show",
        Operator::Index => "$get",
        Operator::SetIndex => "$assignKey",
        Operator::InstanceOf => "$instanceOf",
        Operator::Iterate => "$iterate",
        Operator::More => "$more",
        Operator::Item => "$item",
        Operator::Listed => "$listed",
    }
}

impl Analysis<'_> {
    pub(super) fn operator(&mut self, expr: &Expr, operator: Operator, args: &[Kinds]) -> Kinds {
        self.in_line(expr, operator, args).unwrap_or_else(|| {
            let function = self.builtin(fallback(operator));
            let result = self.call_plainly(expr, &function, &Mask::UNDEFINED.into(), args);
            if operator == Operator::SetIndex && !result.is_empty() { args[2].clone() } else { result }
        })
    }

    /// Whether every kind is an array, or one of these primitives.
    fn are_arrays(&self, kinds: &Kinds, or: Mask) -> bool {
        or.contains(kinds.mask) && kinds.atoms().iter().all(|&atom| self.is_array(Part::Atom(atom)))
    }

    /// The result, if the operands are simple enough.
    fn in_line(&mut self, expr: &Expr, operator: Operator, args: &[Kinds]) -> Option<Kinds> {
        let all = |mask| args.iter().all(|arg| arg.is_within(mask));
        // With a missing key, an array has no such element, as with NaN.
        let has_index = || args[1].is_within(Mask::NUMBER | Mask::UNDEFINED);
        let first = &args[0];
        Some(match operator {
            Operator::Binary(BinaryOp::Compare(Cond::Eq)) if all(Mask::PLAIN) || all(Mask::STRING) => {
                Mask::BOOL.into()
            }
            Operator::Binary(BinaryOp::Compare(Cond::Eq)) => return None,
            Operator::Binary(BinaryOp::Compare(_)) if all(Mask::NUMERIC) || all(Mask::STRING) => {
                Mask::BOOL.into()
            }
            Operator::Binary(BinaryOp::Add) if all(Mask::STRING) => Mask::STRING.into(),
            Operator::Binary(_) | Operator::ToNumber if all(Mask::NUMERIC) => Mask::NUMBER.into(),
            Operator::ToString if all(Mask::STRING) => first.clone(),
            Operator::Show if all(Mask::STRING) || all(Mask::PLAIN) || first.has(Mask::HANDLE) => {
                first.clone()
            }
            Operator::Index if self.are_arrays(first, Mask::NULLISH | Mask::STRING) && has_index() => {
                self.element(first, &expr.args[1])
            }
            Operator::SetIndex if self.are_arrays(first, Mask::NULLISH) && has_index() => {
                self.set_elements(first, &args[2].with(Mask::HOLE));
                args[2].clone()
            }
            Operator::Iterate | Operator::Listed if self.are_arrays(first, Mask::TEXT) => first.clone(),
            Operator::More if self.are_arrays(first, Mask::TEXT) => Mask::BOOL.into(),
            Operator::Item if self.are_arrays(first, Mask::TEXT) => self.elements(first).filled(),
            Operator::InstanceOf => {
                let matching = self.instances_of(first, &args[1])?;
                self.note_match(expr, first, matching)
            }
            _ => return None,
        })
    }

    /// The values that are instances of a class, if their kinds alone decide that.
    fn instances_of(&mut self, values: &Kinds, class: &Kinds) -> Option<Kinds> {
        let class = class.only_atom().filter(|&it| matches!(self.atoms[it].class, Class::Function(..)))?;
        let field = self.field(class, Key::PROTOTYPE)?.place;
        let prototype = self.read(field).only_atom().filter(|&it| self.atoms[it].is_single)?;
        let mut matching = Vec::new();
        for start in values.atoms().iter().map(|&atom| Part::Atom(atom)) {
            let mut can_match = false;
            let can_miss = self.chain(start, |_, part| {
                let is_match = part == Part::Atom(prototype) && part != start;
                can_match |= is_match;
                !is_match
            });
            if can_match && can_miss {
                return None;
            }
            matching.extend(can_match.then_some(start));
        }
        Some(matching.into_iter().collect())
    }

    pub(super) fn same(&mut self, left: &Kinds, right: &Kinds) -> Kinds {
        let shared = left.filter(|part| right.contains(part));
        self.compare(&shared);
        let is_one = left == right && left.parts().count() == 1 && left.is_within(Mask::NULLISH | Mask::BOOL);
        Kinds::truths(!shared.is_empty(), !is_one)
    }
}
