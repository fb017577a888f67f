//! Elements, fields and lengths.

use koyuki_core::cart::Space;
use koyuki_core::ir::Type;

use super::Checker;
use super::item::{Aggregate, ArrayView, DataType, Item, Leaf, Lvalue, Rows};
use crate::diagnostic::Code;
use crate::diagnostic::hints::EXACT_DIALECT;
use crate::language::operators::{BinaryOp, Constant};
use crate::program::flows::{Origin, Taints, Usage};
use crate::program::{ArrayId, Expr, Op};
use crate::source::Span;
use crate::syntax::Name;

/// The whole number that a constant is, if an array could have it as an index.
pub(super) fn constant_index(index: &Expr) -> Option<u32> {
    match index.as_constant()? {
        Constant::Number(number) if f64::from(number as u32) == number => Some(number as u32),
        _ => None,
    }
}

fn as_index(value: Expr) -> Expr {
    let span = value.span;
    if constant_index(&value).is_some() { value } else { Expr::new(Op::Index, [value], span) }
}

/// The index, or the fault `index`: JavaScript too throws on a field or an element of `undefined`.
fn bound(index: Expr, length: u32, span: Span) -> Expr {
    match constant_index(&index) {
        Some(constant) if constant < length => index,
        _ => Expr::new(Op::Bound, [as_index(index), Expr::number(length, span)], span),
    }
}

/// Whether it is a row of a constant table, which is sure to be there.
fn is_fixed_row(array: &Expr) -> bool {
    array.op == Op::Slice && array.args.iter().all(|arg| matches!(arg.op, Op::Array(_) | Op::Constant(_)))
}

impl Checker<'_> {
    /// An aggregate as the simplest item that it can be.
    pub(super) fn settle(&mut self, mut aggregate: Aggregate, span: Span) -> Item {
        let read_only = aggregate.read_only;
        let length = match &aggregate.data_type {
            DataType::Number(_) => None,
            DataType::Array(element, length) if matches!(**element, DataType::Number(_)) => Some(*length),
            _ => return Item::Aggregate(aggregate),
        };
        let mut array = match aggregate.leaves.swap_remove(0) {
            Leaf::Var(var) => return Item::Lvalue { lvalue: Lvalue::Var(var), read_only },
            Leaf::Array(array) => array,
        };
        array.relocate(span);
        let Some(length) = length else {
            let index = aggregate.index.unwrap_or(Expr::number(0, span));
            return Item::Lvalue {
                lvalue: Lvalue::Element { array: array.into(), index: index.into(), inside: true },
                read_only,
            };
        };
        let element = array.element().unwrap_or(Type::F64);
        if let Some(index) = aggregate.index {
            let start = Expr::binary(BinaryOp::Mul, index, Expr::number(length, span), span);
            array = Expr::new(Op::Slice, [array, start, Expr::number(length, span)], span);
        }
        Item::Array(ArrayView { reference: array, element, length: Some(length), is_text: false, read_only })
    }

    pub(super) fn needs_locals(&self, aggregate: &Aggregate) -> bool {
        aggregate.index.as_ref().is_some_and(|index| index.as_constant().is_none())
            || aggregate.leaves.iter().any(|leaf| match leaf {
                Leaf::Var(var) => self.program.variables[*var].owner.is_some(),
                Leaf::Array(array) => !matches!(array.op, Op::Array(_)),
            })
    }

    /// `array[index]`. With `inside`, the index is known to be one that the array has.
    pub(super) fn element(
        &mut self,
        array: Item,
        array_span: Span,
        index: Expr,
        inside: bool,
        span: Span,
    ) -> Item {
        let checked = |index, length| if inside { index } else { bound(index, length, span) };
        if let Some(length) = self.known_length(&array) {
            self.warn_of_index(&index, length, constant_index(&index));
        }
        match array {
            Item::Array(ArrayView { reference, read_only, .. }) => {
                let lvalue =
                    Lvalue::Element { array: reference.into(), index: as_index(index).into(), inside };
                Item::Lvalue { lvalue, read_only }
            }
            Item::Aggregate(Aggregate {
                data_type: DataType::Array(element, length),
                leaves,
                index: outer,
                read_only,
            }) => {
                let mut index = checked(index, length);
                if let Some(outer) = outer {
                    let start = Expr::binary(BinaryOp::Mul, outer, Expr::number(length, span), span);
                    index = Expr::binary(BinaryOp::Add, start, index, span);
                }
                self.settle(
                    Aggregate { data_type: (*element).clone(), leaves, index: Some(index), read_only },
                    span,
                )
            }
            Item::Rows(rows) => {
                Item::Array(self.row(rows, checked(index, self.program.arrays[rows.starts].length), span))
            }
            other => self.not_an_array(&other, array_span),
        }
    }

    pub(super) fn not_an_array(&mut self, item: &Item, span: Span) -> Item {
        if !matches!(item, Item::Unknown) {
            let message = format!("{} is {}, not an array", self.quote(span), item.noun());
            self.error(Code::NotAnArray, span, message).hint(match item {
                Item::Aggregate(_) | Item::Math => format!("name its field after a dot, or {EXACT_DIALECT}"),
                _ => "an array is declared with its length, as in `Uint8(10)`".into(),
            });
        }
        Item::Unknown
    }

    fn row(&mut self, rows: Rows, index: Expr, span: Span) -> ArrayView {
        let mut setup = Vec::new();
        let index = self.share(index, &mut setup);
        let pool = self.array_reference(rows.pool, span).standing_for(self.row_origin(rows, &index));
        let entry = |table| self.load(self.array_reference(table, span), index.clone(), true, span);
        let slice = Expr::new(Op::Slice, [pool, entry(rows.starts), entry(rows.lengths)], span);
        let element = self.program.arrays[rows.pool].ty;
        let lengths = &self.program.arrays[rows.lengths].values;
        let length =
            constant_index(&index).and_then(|index| lengths.get(index as usize)).map(|&length| length as u32);
        ArrayView { reference: slice.after(setup), element, length, is_text: rows.is_text, read_only: true }
    }

    /// One string is not taken to be outside ASCII because another in its array is.
    fn row_origin(&self, rows: Rows, index: &Expr) -> Origin {
        let values = |array: ArrayId| &self.program.arrays[array].values;
        let at = |table| Some(*values(table).get(constant_index(index)? as usize)? as usize);
        match at(rows.starts).zip(at(rows.lengths)).filter(|&(_, length)| rows.is_text && length < 256) {
            Some((start, length)) => Origin::Taints(Taints::of_text(&values(rows.pool)[start..][..length])),
            None => self.pools.get(&rows.pool).copied().unwrap_or_default(),
        }
    }

    pub(super) fn load(&self, array: Expr, index: Expr, inside: bool, span: Span) -> Expr {
        if let (Op::Array(id), Some(index)) = (&array.op, constant_index(&index))
            && self.program.arrays[*id].space == Space::Constants
        {
            let value = self.program.arrays[*id].values.get(index as usize);
            return value.map_or(Expr::undefined(span), |&value| {
                Expr::number(value, span).standing_for(array.origin)
            });
        }
        Expr::new(Op::Load { inside }, [array, index], span)
    }

    fn known_length(&self, array: &Item) -> Option<u32> {
        match array {
            Item::Array(view) => view.length,
            Item::Aggregate(Aggregate { data_type: DataType::Array(_, length), .. }) => Some(*length),
            Item::Rows(rows) => Some(self.program.arrays[rows.starts].length),
            _ => None,
        }
    }

    /// The length, if it is an array.
    pub(super) fn length(&self, array: &Item, span: Span) -> Option<Expr> {
        let evaluated = match array {
            Item::Array(view) => Some(view.reference.clone()),
            Item::Aggregate(aggregate) => aggregate.index.clone(),
            _ => None,
        };
        match (self.known_length(array), array) {
            (Some(length), _) => {
                Some(Expr::number(length, span).after(evaluated.filter(|it| !is_fixed_row(it))))
            }
            (None, Item::Array(view)) => Some(Expr::new(Op::Length, [view.reference.clone()], span)),
            _ => None,
        }
    }

    /// Notes that an item's length or one of its elements is taken.
    pub(super) fn note_measure(&mut self, item: &Item) {
        if let Item::Array(view @ ArrayView { is_text: true, .. }) = item {
            self.note_use(Usage::Measured, &view.reference);
        }
    }

    /// `record.name`
    pub(super) fn field(&mut self, record: Item, record_span: Span, name: &Name, span: Span) -> Item {
        let text = &*name.text;
        if let Some(length) = self.length(&record, span).filter(|_| text == "length") {
            self.note_measure(&record);
            return Item::Value(length);
        }
        let message = format!("{} is {}, and has no field `{text}`", self.quote(record_span), record.noun());
        match record {
            Item::Unknown => {}
            Item::Math => return self.math_constant(name, span),
            Item::Aggregate(Aggregate { data_type: DataType::Record(fields), leaves, index, read_only }) => {
                let mut first = 0;
                for (field, data_type) in &*fields {
                    let end = first + data_type.part_count();
                    if **field == *text {
                        let leaves = leaves[first..end].to_vec();
                        return self.settle(
                            Aggregate { data_type: data_type.clone(), leaves, index, read_only },
                            span,
                        );
                    }
                    first = end;
                }
                let names = || fields.iter().map(|(field, _)| &**field);
                self.error(Code::UnknownField, name.span, message)
                    .hint(format!("its fields are {}", names().take(20).collect::<Vec<_>>().join(", ")))
                    .suggest(text, names());
            }
            other => {
                let (kind, has) = match other {
                    Item::Array(ArrayView { is_text: true, .. }) => {
                        ("a string", "`length` and `charCodeAt(i)`")
                    }
                    Item::Array(_) => ("an array", "a fixed `length` and `fill(value)`"),
                    Item::Aggregate(_) | Item::Rows(_) => ("such an array", "a fixed `length`"),
                    _ => (other.noun(), "no fields or methods"),
                };
                self.error(Code::UnknownField, name.span, message)
                    .hint(format!("in this dialect {kind} has {has}; for JavaScript's, {EXACT_DIALECT}"));
            }
        }
        Item::Unknown
    }
}
