//! How values are held, and the conversions between those ways.
//!
//! Every value that is not a number has an ID, a small whole number. Where a number and such a value can meet, the
//! value is [`BASE`] plus its ID: a range of numbers that a check keeps every real number out of.

use koyuki_core::ir::{Cond, Type};

use super::Expander;
use super::code::*;
use crate::api::description::BASE;
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{Kinds, Mask, Part};
use crate::javascript::layout::Constant;
use crate::javascript::tree::{BOOL_TYPE, Literal};
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::syntax::LogicalOp;

/// The values whose IDs are their places here. Those up to the empty string are the false ones.
pub const FIRST_IDS: [Literal; 6] = [
    Literal::Undefined,
    Literal::Null,
    Literal::Bool(false),
    Literal::Text(crate::javascript::tree::Key::EMPTY),
    Literal::Bool(true),
    Literal::Hole,
];
const LAST_FALSE_ID: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// As the extended dialect has it: a number, a boolean or `undefined`.
    Plain,
    /// A boolean as 0 or 1, or `undefined`.
    Bit,
    Id,
    Mixed,
    /// A handle, or an array or a record of Koyuki's types.
    Raw,
}

#[derive(Clone, Debug)]
pub struct Value {
    pub code: Code,
    pub repr: Repr,
    pub kinds: Kinds,
}

impl Value {
    pub fn new(code: Code, repr: Repr, kinds: impl Into<Kinds>) -> Self {
        Self { code, repr, kinds: kinds.into() }
    }

    pub fn number(code: Code) -> Self {
        Self::new(code, Repr::Plain, Mask::NUMBER)
    }

    pub fn boolean(code: Code) -> Self {
        Self::new(code, Repr::Plain, Mask::BOOL)
    }

    /// `undefined`, after some effects.
    pub fn done(steps: impl IntoIterator<Item = Code>) -> Self {
        Self::new(sequence(steps, undefined()), Repr::Plain, Mask::UNDEFINED)
    }

    /// Code that never finishes.
    pub fn never(code: Code) -> Self {
        Self::new(code, Repr::Plain, Kinds::default())
    }

    pub fn after(self, steps: impl IntoIterator<Item = Code>) -> Self {
        Self { code: sequence(steps, self.code), ..self }
    }

    /// The same value, where it is known to be one of these kinds.
    pub fn within(&self, kinds: &Kinds) -> Self {
        Self { kinds: self.kinds.filter(|part| kinds.contains(part)), ..self.clone() }
    }

    /// A variable or an element of this type.
    pub fn typed(code: Code, ty: Type, kinds: Kinds) -> Self {
        let repr = match ty {
            BOOL_TYPE => Repr::Bit,
            Type::HANDLE => Repr::Raw,
            _ => Repr::Plain,
        };
        Self { code, repr, kinds }
    }
}

/// The value of a kind that has only one.
fn only_literal(part: Part) -> Option<Literal> {
    Some(match part {
        Part::Primitive(Mask::UNDEFINED) => Literal::Undefined,
        Part::Primitive(Mask::NULL) => Literal::Null,
        Part::Primitive(Mask::FALSE) => Literal::Bool(false),
        Part::Primitive(Mask::TRUE) => Literal::Bool(true),
        Part::Primitive(Mask::HOLE) => Literal::Hole,
        _ => return None,
    })
}

impl Expander<'_> {
    /// How a local, a parameter or a result with these kinds is held.
    pub(super) fn local_repr(&self, kinds: &Kinds) -> Repr {
        match kinds.is_within(Mask::PLAIN) {
            true => Repr::Plain,
            _ if kinds.has(Mask::HANDLE) || kinds.parts().any(|part| self.analysis.is_view(part)) => {
                Repr::Raw
            }
            _ if kinds.has(Mask::NUMBER) => Repr::Mixed,
            _ => Repr::Id,
        }
    }

    /// How a global is held. Memory has only numbers, so that a save state means the same everywhere.
    pub(super) fn global_repr(&self, kinds: &Kinds) -> Repr {
        match self.local_repr(kinds) {
            Repr::Plain if kinds.is_within(Mask::NUMBER) => Repr::Plain,
            Repr::Plain if kinds.is_within(Mask::BOOL) => Repr::Bit,
            Repr::Plain if kinds.has(Mask::NUMBER) => Repr::Mixed,
            Repr::Plain => Repr::Id,
            other => other,
        }
    }

    pub(super) fn is_view(&self, value: &Value) -> bool {
        value.repr == Repr::Raw && !value.kinds.atoms().is_empty()
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        let kinds = match constant {
            Constant::Literal(literal) => self.analysis.literal_kinds(literal),
            Constant::Atom(atom) => atom.into(),
        };
        let code = match constant {
            Constant::Literal(Literal::Number(bits)) => number(f64::from_bits(bits)),
            Constant::Literal(Literal::Bool(truth)) => boolean(truth),
            Constant::Literal(Literal::Undefined) => undefined(),
            // It gets an ID only if that is needed: see `convert`.
            _ => fixed(self.statics.mention(constant)),
        };
        Value::new(code, self.local_repr(&kinds), kinds)
    }

    pub(super) fn literal(&mut self, literal: Literal) -> Value {
        self.constant(Constant::Literal(literal))
    }

    /// A constant, held in a given way.
    pub(super) fn encode(&mut self, constant: Constant, repr: Repr) -> Code {
        match (constant, repr) {
            (Constant::Literal(Literal::Number(_)), Repr::Mixed) => {
                let value = self.constant(constant);
                self.mix(value.code)
            }
            (Constant::Literal(Literal::Number(_)), _) | (_, Repr::Plain | Repr::Bit) => {
                self.constant(constant).code
            }
            (_, Repr::Id) => fixed(self.statics.mention(constant)),
            (_, Repr::Mixed) => fixed("$base").with(BinaryOp::Add, fixed(self.statics.mention(constant))),
            (_, Repr::Raw) => Code::new(Kind::NoHandle, []),
        }
    }

    pub(super) fn encode_literal(&mut self, literal: Literal, repr: Repr) -> Code {
        self.encode(Constant::Literal(literal), repr)
    }

    /// A number as a mixed value. Where its range may be known, the check is in line, so that it can fold away.
    fn mix(&mut self, code: Code) -> Code {
        const SAFE: f64 = -4e15;
        match code.kind {
            Kind::Number(known) if !(BASE..BASE + 1e8).contains(&known) => code,
            _ if self.frame.keeps_ranges => self.shared(Value::number(code), |_, value| {
                value
                    .code
                    .clone()
                    .compare(Cond::Gt, number(SAFE))
                    .choose(value.code.clone(), call("$mix", [value.code]))
            }),
            _ => call("$mix", [code]),
        }
    }

    /// A chain of tests for each kind that has one value. `other` gives the code for a number.
    fn by_cases(&mut self, value: Value, to: Repr, other: impl FnOnce(&mut Self, Code) -> Code) -> Code {
        let mut literals: Vec<_> = value.kinds.parts().filter_map(only_literal).collect();
        self.shared(value, |this, value| {
            let last = if value.kinds.has(Mask::NUMBER) { None } else { literals.pop() };
            let mut code = match last {
                Some(last) => this.encode_literal(last, to),
                None => other(this, value.code.clone()),
            };
            for literal in literals {
                let held = match (literal, value.repr) {
                    (Literal::Bool(truth), Repr::Bit) => number(u8::from(truth)),
                    _ => this.encode_literal(literal, value.repr),
                };
                code = value.code.clone().is(held).choose(this.encode_literal(literal, to), code);
            }
            code
        })
    }

    /// The code for a value, held in a way that can hold all its kinds.
    pub(super) fn convert(&mut self, value: Value, to: Repr) -> Code {
        let is_on_heap = self.layout.may_be_on_heap(&value.kinds);
        let is_boolean = value.kinds.is_within(Mask::BOOL);
        let constant = self.layout.constant(&value.kinds);
        let mut code = match (value.repr, to) {
            _ if value.kinds.is_empty() && to != Repr::Raw => value.code,
            (_, Repr::Raw) if value.kinds.is_within(Mask::NULLISH) && !self.frame.wants_view => {
                sequence([value.code], Code::new(Kind::NoHandle, []))
            }
            (Repr::Raw, Repr::Raw) => value.code,
            (Repr::Raw, _) | (_, Repr::Raw) if constant.is_none() || to == Repr::Raw => self.misplaced(value),
            _ if let Some(constant) = constant => sequence([value.code], self.encode(constant, to)),
            (from, to) if from == to => value.code,
            (Repr::Id, Repr::Mixed) => fixed("$base").with(BinaryOp::Add, value.code),
            (Repr::Mixed, Repr::Id) => call("$idOf", [value.code]),
            (Repr::Plain, Repr::Bit) => value.code,
            (Repr::Bit, Repr::Plain) if is_boolean => value.code.not().not(),
            (Repr::Id | Repr::Mixed, Repr::Plain | Repr::Bit) if is_boolean => {
                value.code.is(self.encode_literal(Literal::Bool(true), value.repr))
            }
            (Repr::Plain | Repr::Bit, _) if is_boolean => value.code.choose(
                self.encode_literal(Literal::Bool(true), to),
                self.encode_literal(Literal::Bool(false), to),
            ),
            (Repr::Plain, _) if value.kinds.is_within(Mask::NUMBER) => self.mix(value.code),
            (Repr::Mixed, _) if value.kinds.is_within(Mask::NUMBER) => value.code,
            (Repr::Plain, _) => self.by_cases(value, to, Self::mix),
            // A variable's range may be known, and then tests in line fold away.
            (Repr::Mixed, _) if !matches!(value.code.kind, Kind::Variable(_)) => {
                call("$plainOf", [value.code])
            }
            _ => self.by_cases(value, to, |_, number| number),
        };
        code.root = Some(to).filter(|_| is_on_heap && matches!(to, Repr::Id | Repr::Mixed));
        code
    }

    pub(super) fn id(&mut self, value: Value) -> Code {
        self.convert(value, Repr::Id)
    }

    pub(super) fn mixed(&mut self, value: Value) -> Code {
        self.convert(value, Repr::Mixed)
    }

    /// A value as a local would hold it.
    pub(super) fn coerce(&mut self, value: Value, kinds: &Kinds) -> Value {
        let (repr, is_never) = (self.local_repr(kinds), value.kinds.is_empty());
        let outer = std::mem::replace(&mut self.frame.wants_view, !kinds.has(Mask::HANDLE));
        let code = if is_never && repr == Repr::Raw && kinds.has(Mask::HANDLE) {
            sequence([value.code], Code::new(Kind::NoHandle, []))
        } else {
            self.convert(value, repr)
        };
        self.frame.wants_view = outer;
        Value::new(code, repr, kinds.clone())
    }

    /// Refuses one of Koyuki's own kinds where it would meet JavaScript's.
    pub(super) fn misplaced(&mut self, value: Value) -> Code {
        let (message, hint) = match value.kinds.has(Mask::HANDLE) {
            true => (
                "a handle can only be kept with other handles",
                "keep it in a variable or an array of the type `Handle`",
            ),
            false => (
                "an array or a record of Koyuki's types cannot be stored, returned, printed whole or mixed with other values",
                "pass it to a function, or keep its index as `findIndex` gives it; or declare it with no types, which makes it an ordinary object",
            ),
        };
        self.error(Problem::Type, message).hint(hint);
        undefined()
    }

    /// An operand of arithmetic, whose kinds are numbers, booleans and the missing values. Any other faults.
    pub(super) fn numeric(&mut self, value: Value) -> Code {
        match value.repr {
            _ if value.kinds.is_empty() || value.kinds.is_within(Mask::NUMBER) => value.code,
            Repr::Plain | Repr::Bit => value.code,
            Repr::Raw => self.misplaced(value),
            _ if value.kinds.is_within(Mask::PLAIN) && matches!(value.code.kind, Kind::Variable(_)) => {
                self.convert(value, Repr::Plain)
            }
            _ => call("$numberOf", [self.mixed(value)]),
        }
    }

    /// As [`Self::numeric`], but never a boolean or `undefined`.
    pub(super) fn as_number(&mut self, value: Value) -> Code {
        let is_number = value.kinds.is_within(Mask::NUMBER);
        let code = self.numeric(value);
        if is_number { code } else { code.unary(UnaryOp::Plus) }
    }

    /// A value for a variable, an element or a parameter of one of Koyuki's types.
    pub(super) fn fit(&mut self, value: Value, ty: Type) -> Code {
        match ty {
            BOOL_TYPE if value.kinds.is_within(Mask::BOOL) => self.truth(value),
            BOOL_TYPE => self.truth(value).not().not(),
            Type::HANDLE => self.coerce(value, &Mask::HANDLE.into()).code,
            _ if self.is_never_numeric(&value) => {
                self.error(
                    Problem::NotANumber,
                    format!("only a number can go here, since the type is `{ty}`"),
                )
                .hint("convert the value with `Number(…)`; a variable with no type can hold anything");
                number(0)
            }
            _ => self.numeric(value),
        }
    }

    /// Whether the author has put a value where a number goes that can never be one.
    pub(super) fn is_never_numeric(&self, value: &Value) -> bool {
        !value.kinds.has(Mask::NUMERIC) && !value.kinds.is_empty() && self.frame.is_own
    }

    /// Code that the extended dialect takes as true exactly where JavaScript takes the value so.
    pub(super) fn truth(&mut self, value: Value) -> Code {
        match value.repr {
            _ if value.kinds.is_empty() => value.code,
            _ if let Some(truth) = value.kinds.truth() => sequence([value.code], boolean(truth)),
            Repr::Plain | Repr::Bit => value.code,
            Repr::Raw => value.code.not().not(),
            Repr::Mixed if value.kinds.is_within(Mask::NUMBER) => value.code,
            Repr::Mixed => call("$truthy", [value.code]),
            Repr::Id => value.code.compare(Cond::Gt, number(LAST_FALSE_ID)),
        }
    }

    /// Whether a value is one of some of its kinds.
    pub(super) fn is_one_of(&mut self, value: Value, wanted: &Kinds) -> Code {
        let (wanted, others) = (value.within(wanted).kinds, value.kinds.minus(wanted));
        if wanted.is_empty() || others.is_empty() {
            return sequence([value.code], boolean(!wanted.is_empty()));
        }
        if value.repr == Repr::Raw {
            return match wanted.has(Mask::HANDLE) {
                _ if self.is_view(&value) => self.misplaced(value),
                true => value.code.not().not(),
                false => value.code.not(),
            };
        }
        // Only a mixed value has a test for a number, and a string has to be told from every object.
        let cost = |kinds: &Kinds| {
            let number = if value.repr == Repr::Mixed { 2 } else { 100 };
            let part = |part| match part {
                Part::Primitive(Mask::NUMBER) => number,
                Part::Atom(atom) if self.layout.is_static(atom) => 1,
                _ if only_literal(part).is_some() => 1,
                _ => 3,
            };
            kinds.parts().map(part).sum::<usize>()
        };
        let is_inverted = cost(&others) < cost(&wanted);
        let listed = if is_inverted { others } else { wanted };
        let test = if listed.parts().count() == 1 && !(value.kinds.has(Mask::NUMBER) && cost(&listed) == 3) {
            self.is_listed(value, &listed)
        } else {
            self.shared(value, |this, value| this.is_listed(value, &listed))
        };
        if is_inverted { test.not() } else { test }
    }

    fn is_listed(&mut self, value: Value, listed: &Kinds) -> Code {
        let (mut tests, mut by_id) = (Vec::new(), Vec::new());
        let id =
            if value.repr == Repr::Mixed { call("$idOf", [value.code.clone()]) } else { value.code.clone() };
        for part in listed.parts() {
            let code = value.code.clone();
            match (part, only_literal(part)) {
                (_, Some(Literal::Bool(truth))) if value.repr == Repr::Bit => {
                    tests.push(code.is(number(u8::from(truth))))
                }
                (_, Some(literal)) => tests.push(code.is(self.encode_literal(literal, value.repr))),
                (Part::Primitive(Mask::NUMBER), _) => tests.push(call("$isNumber", [code])),
                (Part::Primitive(_), _) => by_id.push(call("$isString", [id.clone()])),
                (Part::Atom(atom), _) if self.layout.is_static(atom) => {
                    tests.push(code.is(self.encode(Constant::Atom(atom), value.repr)))
                }
                (Part::Atom(atom), _) => by_id.push(call("$tagOf", [id.clone()]).is(self.statics.tag(atom))),
            }
        }
        if value.kinds.has(Mask::NUMBER) && !by_id.is_empty() {
            by_id = vec![call("$isNumber", [value.code]).not().logical(LogicalOp::And, any(by_id))];
        }
        tests.extend(by_id);
        any(tests)
    }

    /// `===`
    pub(super) fn same(&mut self, left: Value, right: Value) -> Code {
        let both = left.kinds.clone().union(&right.kinds);
        let repr = match self.local_repr(&both) {
            Repr::Raw if !both.has(Mask::HANDLE) => {
                self.error(Problem::Type, "arrays and records of Koyuki's types cannot be compared")
                    .hint("compare their indexes or their fields");
                return boolean(false);
            }
            Repr::Plain if left.repr == Repr::Bit && right.repr == Repr::Bit => Repr::Bit,
            repr => repr,
        };
        // Equal constant strings have one ID, and so have the empty one and those of one ASCII character.
        let is_unique = |value: &Value| self.statics.is_short_text(&value.code, self.script);
        let by_content = left.kinds.has(Mask::STRING)
            && right.kinds.has(Mask::STRING)
            && both.has(Mask::ANY_TEXT)
            && !is_unique(&left)
            && !is_unique(&right);
        let sides = [self.convert(left, repr), self.convert(right, repr)];
        match repr {
            Repr::Id if by_content => call("$sameId", sides),
            Repr::Mixed if by_content => call("$sameMixed", sides),
            _ => Code::new(Kind::Binary(BinaryOp::Identical(Cond::Eq)), sides),
        }
    }

    /// Evaluates a value now, in `steps`, and gives one that can be repeated.
    pub(super) fn hold(&mut self, value: Value, steps: &mut Vec<Code>) -> Value {
        if value.code.is_constant() {
            return value;
        }
        if self.is_view(&value) {
            return Value { code: self.hold_path(value.code, steps), ..value };
        }
        if let Some(constant) = self.layout.constant(&value.kinds).filter(|_| value.repr != Repr::Raw) {
            steps.push(value.code);
            return Value { kinds: value.kinds, ..self.constant(constant) };
        }
        let (kinds, repr) = (value.kinds.clone(), value.repr);
        let name = self.temporary(repr);
        let code = self.convert(value, repr);
        steps.push(variable(&name).assign(code));
        Value::new(variable(&name), repr, kinds)
    }

    /// A typed array or record is a path such as `foes[i].at`, of which only the indexes can change.
    fn hold_path(&mut self, mut path: Code, steps: &mut Vec<Code>) -> Code {
        match path.kind {
            Kind::Sequence => {
                let last = path.args.pop().unwrap_or(undefined());
                steps.append(&mut path.args);
                self.hold_path(last, steps)
            }
            Kind::Field(_) | Kind::Index => {
                let mut args = path.args.into_iter();
                let object = args.next().map(|object| self.hold_path(object, steps));
                let index = args
                    .next()
                    .map(|index| self.hold(Value::new(index, Repr::Plain, Mask::PLAIN), steps).code);
                Code::new(path.kind, Vec::from_iter(object.into_iter().chain(index)))
            }
            Kind::Conditional if !path.args[1..].iter().any(|arm| arm.has_effects) => {
                let test = std::mem::replace(&mut path.args[0], undefined());
                path.args[0] = self.hold(Value::new(test, Repr::Plain, Mask::PLAIN), steps).code;
                Code::new(path.kind, path.args)
            }
            _ => path,
        }
    }

    pub(super) fn hold_all(&mut self, values: Vec<Value>, steps: &mut Vec<Code>) -> Vec<Value> {
        values.into_iter().map(|value| self.hold(value, steps)).collect()
    }

    /// As [`Self::hold`], for where no variable changes between the repeats.
    pub(super) fn share(&mut self, value: Value, steps: &mut Vec<Code>) -> Value {
        if matches!(value.code.kind, Kind::Variable(_)) { value } else { self.hold(value, steps) }
    }

    /// Code that names a value more than once, straight after it is evaluated.
    pub(super) fn shared(&mut self, value: Value, write: impl FnOnce(&mut Self, Value) -> Code) -> Code {
        let mut steps = Vec::new();
        let value = self.share(value, &mut steps);
        let code = write(self, value);
        sequence(steps, code)
    }
}
