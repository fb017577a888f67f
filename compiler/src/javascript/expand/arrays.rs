//! Arrays, and strings as they are indexed. A static array is a table in the cart or a global, and any other a block that grows.

use koyuki_core::ir::{Cond, Type};

use super::Expander;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::global_arrays::FEW;
use super::values::{Repr, Value};
use crate::javascript::kinds::{AtomId, Class, Kinds, Mask, Part};
use crate::javascript::layout::Constant;
use crate::javascript::tree::{Expr, Intrinsic, Literal, ShapeId};
use crate::language::operators::BinaryOp;
use crate::syntax::LogicalOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    NoArray,
    Table(AtomId),
    Global(AtomId),
    /// With the type that a typed array's stores wrap to.
    Heap(Option<Type>),
    View(ShapeId),
    /// With whether it is known to be ASCII.
    Text(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Anywhere,
    /// The index is known to be one that the array has.
    Inside,
}

const NO_ARRAY: &str = "TypeError: Cannot use an element of undefined or null";

/// A number as a typed array holds it.
fn wrapped(code: Code, ty: Type) -> Code {
    let spare = || number(32 - ty.bits());
    match ty {
        Type::F64 => call("$mix", [code]),
        Type::F32 => Code::new(Kind::Method("fround"), [fixed("Math"), code]),
        _ => code
            .with(BinaryOp::Shl, spare())
            .with(if ty.range().0 < 0 { BinaryOp::Shr } else { BinaryOp::Ushr }, spare()),
    }
}

impl Expander<'_> {
    pub(super) fn storage(&mut self, part: Part) -> Storage {
        match (part, self.analysis.class(part)) {
            _ if let Some(element) = self.analysis.view_element(part) => Storage::View(element),
            (Part::Atom(atom), Some(Class::Array(_))) if self.layout.is_static(atom) => {
                if self.layout.is_table(atom) { Storage::Table(atom) } else { Storage::Global(atom) }
            }
            (_, Some(Class::Array(typed))) => Storage::Heap(typed.map(|typed| typed.element)),
            (Part::Primitive(mask), _) if mask.intersects(Mask::STRING) => Storage::Text(mask == Mask::TEXT),
            _ => Storage::NoArray,
        }
    }

    /// Where a typed array is read like any other.
    fn reading_storage(&mut self, part: Part) -> Storage {
        match self.storage(part) {
            Storage::Heap(_) => Storage::Heap(None),
            other => other,
        }
    }

    pub(super) fn array(&mut self, expr: &Expr, elements: Vec<Value>) -> Value {
        match self.kinds(expr).only_atom() {
            Some(atom) => self.new_array(atom, elements),
            None => Value::never(undefined()),
        }
    }

    pub(super) fn new_array(&mut self, atom: AtomId, elements: Vec<Value>) -> Value {
        if let Storage::Global(atom) = self.storage(Part::Atom(atom)) {
            return self.start_global_array(atom, elements);
        }
        if self.layout.is_static(atom) {
            return self
                .constant(Constant::Atom(atom))
                .after(elements.into_iter().map(|element| element.code));
        }
        let (mut steps, tag) = (Vec::new(), self.statics.tag(atom));
        let array = Value::new(call("$allocate", [tag, number(elements.len() as u32)]), Repr::Id, atom);
        if elements.is_empty() {
            return array;
        }
        let array = self.hold(array, &mut steps);
        if let Some(items) = self.layout.items(atom).filter(|items| items.len() > FEW) {
            let (table, repr) = self.table(atom, &items);
            steps.extend(elements.into_iter().map(|element| element.code));
            steps.push(call(
                "$copyTable",
                [array.code.clone(), table, if repr == Repr::Id { fixed("$base") } else { number(0) }],
            ));
            return array.after(steps);
        }
        for (index, element) in
            (0u32..).zip(elements).filter(|(_, element)| !element.kinds.is_within(Mask::HOLE))
        {
            steps.push(call("$setField", [array.code.clone(), number(index), self.mixed(element)]));
        }
        array.after(steps)
    }

    /// The table of an array literal's constants, and how they are held.
    pub(super) fn table(&mut self, atom: AtomId, items: &[Constant]) -> (Code, Repr) {
        let is_number = |item: &Constant| matches!(item, Constant::Literal(Literal::Number(_)));
        let repr = match items.iter().filter(|item| is_number(item)).count() {
            count if count == items.len() => Repr::Plain,
            0 => Repr::Id,
            _ => Repr::Mixed,
        };
        let path = self.paths.get(&atom).filter(|path| !path.contains('#'));
        let name: Name = format!("{}#{}t", path.map_or("$table", String::as_str), atom.0).into();
        if self.globals.insert(name.clone()) {
            let mut values: Vec<_> = items.iter().map(|&item| self.encode(item, repr)).collect();
            // The extended dialect has no empty literal.
            let mut list = if values.is_empty() {
                call("Uint8", [number(0)])
            } else {
                Code::new(Kind::List, std::mem::take(&mut values))
            };
            list.locate(self.analysis.atoms[atom].span);
            self.declarations.push(Line::Declare(name.clone(), true, list));
        }
        (fixed(name), repr)
    }

    pub(super) fn length(&mut self, array: Value) -> Code {
        if let Some(key) = self.statics.text_of(&array.code) {
            return number(self.script.keys[key].units.len() as u32);
        }
        let operation = Operation::new(Purpose::Length, [array], Mask::NUMBER);
        let length = self.dispatch(operation, Self::reading_storage, |this, storage, mut operands| {
            let array = operands.remove(0);
            Value::number(match storage {
                Storage::NoArray => return Self::fail(vec![array], "throw", NO_ARRAY),
                Storage::Table(atom) | Storage::Global(atom) => {
                    sequence([array.code], number(this.analysis.atoms[*atom].length.unwrap_or(0)))
                }
                Storage::Heap(_) => call("$lengthOf", [this.id(array)]),
                Storage::View(_) => array.code.field("length"),
                Storage::Text(_) => call("$stringLength", [this.id(array)]),
            })
        });
        length.code
    }

    pub(super) fn element(&mut self, array: Value, index: Value, reading: Reading, result: &Kinds) -> Value {
        let purpose =
            if reading == Reading::Inside { Purpose::Intrinsic(Intrinsic::At) } else { Purpose::Element };
        self.dispatch(
            Operation::new(purpose, [array, index], result.clone()),
            Self::reading_storage,
            |this, storage, mut operands| {
                let (array, index) = (operands.remove(0), operands.remove(0));
                let missing = if reading == Reading::Inside { Mask::empty() } else { Mask::UNDEFINED };
                match *storage {
                    Storage::NoArray => Self::fail(vec![array, index], "throw", NO_ARRAY),
                    Storage::Table(atom) | Storage::Global(atom) => {
                        let (table, repr) = this.static_array(atom);
                        let code = table.index(this.numeric(index));
                        let code = match repr {
                            Repr::Id => code.with(BinaryOp::Or, number(0)),
                            Repr::Mixed => code.logical(LogicalOp::Nullish, fixed("$base")),
                            _ => code,
                        };
                        let kinds = this
                            .analysis
                            .kinds(this.analysis.atoms[atom].elements)
                            .without(Mask::HOLE)
                            .with(missing);
                        Value::new(code, repr, kinds).after([array.code])
                    }
                    Storage::Heap(_) => Value::new(
                        call("$element", [this.id(array), this.numeric(index)]),
                        Repr::Mixed,
                        result.clone(),
                    ),
                    Storage::View(shape) => {
                        let path = array.code.index(this.numeric(index));
                        let element = this.view(path, shape);
                        let missing = if element.repr == Repr::Raw { Mask::empty() } else { missing };
                        Value { kinds: element.kinds.with(missing), ..element }
                    }
                    Storage::Text(is_ascii) => {
                        let (name, kinds) =
                            if is_ascii { ("$asciiAt", Mask::TEXT) } else { ("$charAt", Mask::STRING) };
                        Value::new(
                            call(name, [this.id(array), this.numeric(index)]),
                            Repr::Id,
                            kinds | missing,
                        )
                    }
                }
            },
        )
    }

    /// `array, index, value`
    pub(super) fn set_element(&mut self, operands: Vec<Value>, reading: Reading) -> Value {
        self.unless_frozen(operands, |this, operands| this.store_element(operands, reading))
    }

    fn store_element(&mut self, operands: Vec<Value>, reading: Reading) -> Value {
        let purpose =
            if reading == Reading::Inside { Purpose::Intrinsic(Intrinsic::Set) } else { Purpose::SetElement };
        self.dispatch(
            Operation::new(purpose, operands, Mask::UNDEFINED),
            Self::storage,
            |this, storage, mut operands| {
                let mut next = || operands.remove(0);
                Value::done([match *storage {
                    Storage::NoArray => return Self::fail(operands, "throw", NO_ARRAY),
                    Storage::Table(_) | Storage::Text(_) => {
                        return Self::fail(operands, "throw", "TypeError: these elements are read-only");
                    }
                    Storage::Global(atom) => this.set_global_element(atom, [next(), next(), next()], reading),
                    Storage::Heap(None) => {
                        call("$setElement", [this.id(next()), this.numeric(next()), this.mixed(next())])
                    }
                    Storage::Heap(Some(ty)) => call(
                        "$setInside",
                        [this.id(next()), this.numeric(next()), wrapped(this.numeric(next()), ty)],
                    ),
                    Storage::View(shape) => {
                        let path = next().code.index(this.numeric(next()));
                        this.set_view(path, shape, next())
                    }
                }])
            },
        )
    }

    /// The intrinsics that ask about or change an array's shape.
    pub(super) fn reshape(&mut self, intrinsic: Intrinsic, operands: Vec<Value>) -> Value {
        let result = if intrinsic == Intrinsic::Has { Mask::BOOL } else { Mask::UNDEFINED };
        let operation = Operation::new(Purpose::Intrinsic(intrinsic), operands, result);
        self.dispatch(operation, Self::reading_storage, |this, storage, mut operands| {
            let array = operands.remove(0);
            match (intrinsic, *storage) {
                (Intrinsic::Has, Storage::Heap(_)) => {
                    Value::boolean(call("$hasElement", [this.id(array), this.numeric(operands.remove(0))]))
                }
                (Intrinsic::Has, _) => {
                    let mut steps = Vec::new();
                    let (array, index) =
                        (this.hold(array, &mut steps), this.hold(operands.remove(0), &mut steps));
                    Value::boolean(this.numeric(index).compare(Cond::Lt, this.length(array))).after(steps)
                }
                (Intrinsic::Push, Storage::Heap(_)) => {
                    Value::done([call("$push", [this.id(array), this.mixed(operands.remove(0))])])
                }
                (Intrinsic::Unset, Storage::Heap(_)) => {
                    let args = [
                        this.id(array),
                        this.numeric(operands.remove(0)),
                        this.encode_literal(Literal::Hole, Repr::Mixed),
                    ];
                    Value::done([call("$setInside", args)])
                }
                (Intrinsic::Shrink | Intrinsic::Move, Storage::Heap(_)) => {
                    let name = if intrinsic == Intrinsic::Move { "$moveElements" } else { "$resize" };
                    let args = Vec::from_iter(
                        [this.id(array)].into_iter().chain(operands.into_iter().map(|it| this.numeric(it))),
                    );
                    Value::done([call(name, args)])
                }
                (Intrinsic::Move, storage @ (Storage::View(_) | Storage::Global(_))) => {
                    let cells = if let Storage::Global(atom) = storage {
                        sequence([array.code], this.static_array(atom).0)
                    } else {
                        array.code
                    };
                    let args = Vec::from_iter(
                        [cells].into_iter().chain(operands.into_iter().map(|it| this.numeric(it))),
                    );
                    Value::done([call("$moveCells", args)])
                }
                _ => Self::fail(
                    [vec![array], operands].concat(),
                    "throw",
                    "TypeError: this cannot change its length",
                ),
            }
        })
    }

    /// A new array of one value. With none, it has holes, or zeros if it is typed.
    pub(super) fn sized_array(&mut self, atom: AtomId, length: Value, first: Option<Value>) -> Value {
        if self.layout.is_static(atom) {
            let (array, repr) = self.static_array(atom);
            let fill =
                first.map(|first| Code::new(Kind::Method("fill"), [array, self.for_global(first, repr)]));
            return self.constant(Constant::Atom(atom)).after(fill);
        }
        let mut args = vec![self.statics.tag(atom), self.numeric(length)];
        let is_typed = self.analysis.atoms[atom].class != Class::Array(None);
        args.extend(first.map(|first| self.mixed(first)).or(is_typed.then(|| number(0))));
        Value::new(call(if args.len() == 3 { "$newFilled" } else { "$newArray" }, args), Repr::Id, atom)
    }

    /// All that the elements of some arrays can be.
    pub(super) fn element_kinds(&self, arrays: &Kinds) -> Kinds {
        let add = |all: Kinds, part| match (part, self.analysis.view_element(part)) {
            (_, Some(element)) => all.union(&self.analysis.shape_kinds(element)),
            (Part::Atom(atom), _) => {
                all.union(&self.analysis.kinds(self.analysis.atoms[atom].elements).filled())
            }
            _ => all,
        };
        arrays.parts().fold(Kinds::default(), add)
    }
}
