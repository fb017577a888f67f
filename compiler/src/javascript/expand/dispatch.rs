//! Dispatch: one operation on a value whose kinds need different code.

use std::hash::Hash;

use foldhash::HashMap;

use super::Expander;
use super::code::*;
use super::values::{Repr, Value};
use crate::javascript::kinds::{Kinds, Mask, Part, Target};
use crate::javascript::tree::{Call, ExternalId, Intrinsic, Key};
use crate::sorting::Sorting;

/// An operation, with all that its code depends on beyond its operands' kinds and its result's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    Read(Key, Vec<Target>),
    Write(Key, Vec<Target>),
    Call(Call, Vec<Target>, String),
    Intrinsic(Intrinsic),
    FindKey(Intrinsic, Vec<Target>),
    Length,
    Element,
    SetElement,
    TypeOf,
    /// Whether a key names a member of this built-in.
    IsMember(String),
    /// A call of an external, with how many pieces each argument is joined from and those that are constant.
    Compose(ExternalId, Vec<Vec<Option<Key>>>),
    /// A new array of this kind, with the elements of another from this index on.
    Rest(usize),
}

pub type HelperKey = (Purpose, Vec<Kinds>, Kinds);

/// An operation that is about to be written.
#[derive(Clone)]
pub struct Operation {
    pub purpose: Purpose,
    /// The first decides the case.
    pub operands: Vec<Value>,
    pub result: Kinds,
}

impl Operation {
    pub fn new(purpose: Purpose, operands: impl Into<Vec<Value>>, result: impl Into<Kinds>) -> Self {
        Self { purpose, operands: operands.into(), result: result.into() }
    }
}

impl Expander<'_> {
    /// Sorts some kinds by their cases. The largest group comes last, where it needs no test.
    pub(super) fn cases<C: Clone + Eq + Hash>(
        &mut self,
        kinds: &Kinds,
        mut case: impl FnMut(&mut Self, Part) -> C,
    ) -> Vec<(C, Kinds)> {
        let (mut groups, mut places) = (Vec::<(C, Vec<Part>)>::new(), HashMap::default());
        for part in kinds.parts() {
            let case = case(self, part);
            let place = *places.entry(case.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push((case, Vec::new()));
            }
            groups[place].1.push(part);
        }
        let is_cheap = |parts: &[Part]| {
            parts.iter().all(|part| matches!(part, Part::Primitive(mask) if Mask::NULLISH.contains(*mask)))
        };
        groups.order_by(|group| (!is_cheap(&group.1), group.1.len()));
        groups.into_iter().map(|(case, parts)| (case, parts.into_iter().collect())).collect()
    }

    /// One case is written in line. `write` has to evaluate its operands once each, in their order.
    pub(super) fn dispatch<C: Clone + Eq + Hash>(
        &mut self,
        operation: Operation,
        case: impl FnMut(&mut Self, Part) -> C,
        write: impl Fn(&mut Self, &C, Vec<Value>) -> Value,
    ) -> Value {
        let cases = self.cases(&operation.operands[0].kinds, case);
        match &cases[..] {
            [] => Value::never(sequence(operation.operands.into_iter().map(|it| it.code), undefined())),
            [(case, _)] => write(self, case, operation.operands),
            _ => {
                let result = operation.result.clone();
                self.switch(operation, &cases, |this, case, operands| {
                    let value = write(this, case, operands);
                    vec![this.give(value, &result)]
                })
            }
        }
    }

    /// A function that tells the cases apart. `write` gives the lines for one, which end in a `return`.
    pub(super) fn switch<C>(
        &mut self,
        operation: Operation,
        cases: &[(C, Kinds)],
        write: impl Fn(&mut Self, &C, Vec<Value>) -> Vec<Line>,
    ) -> Value {
        self.helper(operation, |this, mut params| {
            let (mut lines, mut rest) = (Vec::new(), params[0].clone());
            for (index, (case, kinds)) in cases.iter().enumerate() {
                params[0].kinds = kinds.clone();
                let body = write(this, case, params.clone());
                if index + 1 == cases.len() {
                    lines.extend(body);
                } else {
                    lines.push(Line::If(this.is_one_of(rest.clone(), kinds), body, Vec::new()));
                    rest.kinds = rest.kinds.minus(kinds);
                }
            }
            lines
        })
    }

    /// Returns a value from a routine whose result has these kinds.
    pub(super) fn give(&mut self, value: Value, result: &Kinds) -> Line {
        if self.layout.constant(result).is_some() || result.parts().any(|part| self.analysis.is_view(part)) {
            return Line::Return(sequence([value.code], undefined()));
        }
        let value = value.within(result);
        Line::Return(self.coerce(value, result).code)
    }

    /// What a call of a routine whose result has these kinds comes to.
    pub(super) fn returned(&mut self, call: Code, result: &Kinds) -> Value {
        match self.layout.constant(result) {
            _ if result.is_empty() => Value::never(call),
            Some(constant) => self.constant(constant).after([call]),
            None if result.parts().any(|part| self.analysis.is_view(part)) => {
                Value::never(self.misplaced(Value::new(call, Repr::Raw, result.clone())))
            }
            None => Value::new(call, self.local_repr(result), result.clone()),
        }
    }

    /// Declares a parameter. Its name says whether it has to hold booleans and `undefined` as they are.
    pub(super) fn parameter(&mut self, shown: &str, kinds: &Kinds, routine: &mut Routine) -> Value {
        let name = self.local_name(shown, kinds);
        let value = Value::new(variable(&name), self.local_repr(kinds), kinds.clone());
        routine.params.push((name, Self::type_of(value.repr).filter(|_| !self.is_view(&value))));
        value
    }

    pub(super) fn local_name(&mut self, shown: &str, kinds: &Kinds) -> Name {
        let is_boxed = kinds.is_within(Mask::PLAIN) && !kinds.is_within(Mask::NUMBER);
        self.fresh(&format!("{shown}{}", if is_boxed { crate::check::BOXED } else { "" }))
    }

    /// Calls the function for an operation, which is written when it is first needed.
    pub(super) fn helper(
        &mut self,
        operation: Operation,
        write: impl FnOnce(&mut Self, Vec<Value>) -> Vec<Line>,
    ) -> Value {
        let Operation { purpose, operands, result } = operation;
        let kinds: Vec<_> = operands.iter().map(|operand| operand.kinds.clone()).collect();
        let key = (purpose, kinds.clone(), result.clone());
        let name = self.helpers.get(&key).cloned().unwrap_or_else(|| {
            let name = self.fresh("$dispatch");
            self.helpers.insert(key, name.clone());
            self.helper_routine(&name, false, |this, routine| {
                let param = |kinds| match this.layout.constant(kinds) {
                    Some(constant) => Value { kinds: kinds.clone(), ..this.constant(constant) },
                    None => this.parameter("", kinds, routine),
                };
                let params = kinds.iter().map(param).collect();
                routine.body = write(this, params);
            });
            name
        });
        let passed = |(operand, kinds): (Value, &Kinds)| {
            let is_passed = self.layout.constant(kinds).is_none();
            (if is_passed { self.coerce(operand, kinds) } else { operand }, is_passed)
        };
        let operands = operands.into_iter().zip(&kinds).map(passed).collect();
        let call = self.call_with(&name, operands);
        self.returned(call, &result)
    }

    /// A call of those operands that are marked. The others are still evaluated, each in its turn.
    pub(super) fn call_with(&mut self, name: &Name, operands: Vec<(Value, bool)>) -> Code {
        let has_steps = |value: &Value| self.is_view(value) && value.code.kind == Kind::Sequence;
        let last_step = operands
            .iter()
            .rposition(|(value, is_passed)| !is_passed && value.code.has_effects || has_steps(value));
        let (mut steps, mut args) = (Vec::new(), Vec::new());
        for (index, (value, is_passed)) in operands.into_iter().enumerate() {
            if !is_passed {
                steps.push(value.code);
                continue;
            }
            let value = if last_step.is_some_and(|last| index <= last) {
                self.hold(value, &mut steps)
            } else {
                value
            };
            let repr = value.repr;
            args.push(if repr == Repr::Raw { value.code } else { self.convert(value, repr) });
        }
        sequence(steps, call(name.clone(), args))
    }

    /// A fault, after some operands have been evaluated.
    pub(super) fn fail(operands: Vec<Value>, kind: &str, message: &str) -> Value {
        Value::never(sequence(operands.into_iter().map(|operand| operand.code), fault(kind, message)))
    }
}
