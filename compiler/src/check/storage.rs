//! Finds room for variables and constant arrays, and sets their first values.

use std::rc::Rc;

use koyuki_core::cart::Space;
use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::Checker;
use super::initializers::Initializer;
use super::item::{Aggregate, ArrayView, Item, Leaf, Lvalue, Part, Rows};
use crate::diagnostic::Code;
use crate::language::operators::UnaryOp;
use crate::language::types::{holds, type_for};
use crate::program::flows::{Origin, Taints, Usage};
use crate::program::{Array, ArrayId, Cell, Charge, Expr, Op, VarId, Variable};
use crate::sorting::Sorting;
use crate::source::Span;

/// A variable that has been given room.
pub struct Allocated {
    pub item: Item,
    /// Each number in a global, with its path.
    pub cells: Vec<(String, Cell)>,
    pub setup: Vec<Expr>,
}

/// First values are stored part by part, so `[{ x: f(), y: g() }, …]` has each `x` before any `y`. Where one of them
/// has an effect, this puts them back as they were written, after what only makes room or stores constants.
fn in_source_order(setup: &mut [Expr]) {
    let value = |step: &Expr| {
        let value = step.args.last().filter(|_| matches!(step.op, Op::Set(_) | Op::Store | Op::Fill))?;
        (value.as_constant().is_none() && value.element().is_none())
            .then_some((value.span.start, value.effects))
    };
    // A store to a `Float32` is a sequence, whose first step takes the value.
    let place = |step: &Expr| value(if step.op == Op::Sequence { &step.args[0] } else { step });
    let places: Vec<_> = setup.iter().filter_map(place).collect();
    if places.iter().any(|place| place.1) && !places.is_sorted_by_key(|place| place.0) {
        setup.order_by(|step| place(step).map(|place| place.0));
    }
}

impl Checker<'_> {
    pub(super) fn add_local(&mut self, name: String, ty: Option<Type>) -> VarId {
        self.program.variables.push(Variable { name, ty, owner: Some(self.frame.id) })
    }

    /// Counts a local against the memory budget until its scope ends.
    pub(super) fn charge(&mut self, bits: u64) {
        let charge = Charge { before: self.frame.live_bits, bits, var: self.program.variables.next_id() };
        self.function().charges.push(charge);
        let live = self.frame.live_bits.saturating_add(bits);
        self.frame.live_bits = live;
        self.function().local_bits = self.function().local_bits.max(live);
    }

    pub(super) fn get(&self, var: VarId, span: Span) -> Expr {
        Expr::new(Op::Get(var), [], span).typed(self.program.variables[var].ty.unwrap_or(Type::F64))
    }

    pub(super) fn set(&mut self, var: VarId, value: Expr, span: Span) -> Expr {
        if self.program.variables[var].owner.is_none() {
            self.function().writes.push(var);
        }
        self.flow_to_variable(&value, var);
        Expr::new(Op::Set(var), [value], span)
    }

    /// Evaluates something once, in `setup`, and gives an expression that can be repeated.
    pub(super) fn hold(&mut self, value: Expr, setup: &mut Vec<Expr>) -> Expr {
        if matches!(value.op, Op::Constant(_) | Op::Array(_)) {
            return value;
        }
        let (var, span) = (self.add_local(String::new(), value.opaque), value.span);
        setup.push(self.set(var, value, span));
        self.get(var, span)
    }

    /// As [`Self::hold`], for where no variable changes between the repeats.
    pub(super) fn share(&mut self, value: Expr, setup: &mut Vec<Expr>) -> Expr {
        match (&value.op, &value.args[..]) {
            (Op::Get(_), _) | (Op::Index, [Expr { op: Op::Get(_), .. }]) => value,
            _ => self.hold(value, setup),
        }
    }

    pub(super) fn array_reference(&self, array: ArrayId, span: Span) -> Expr {
        Expr::new(Op::Array(array), [], span).typed(self.program.arrays[array].ty.reference())
    }

    pub(super) fn constant_array(&mut self, ty: Type, values: Rc<[f64]>) -> ArrayId {
        let key = (ty, values.iter().map(|value| value.to_bits()).collect());
        let arrays = &mut self.program.arrays;
        let array = *self.constant_arrays.entry(key).or_insert_with(|| {
            arrays.push(Array {
                space: Space::Constants,
                ty,
                length: values.len() as u32,
                values,
                is_lib: true,
            })
        });
        arrays[array].is_lib &= self.frame.is_lib;
        array
    }

    pub(super) fn constant_view(
        &mut self,
        ty: Type,
        values: Rc<[f64]>,
        is_text: bool,
        span: Span,
    ) -> ArrayView {
        let length = Some(values.len() as u32);
        let array = self.constant_array(ty, values);
        ArrayView {
            reference: self.array_reference(array, span),
            element: ty,
            length,
            is_text,
            read_only: true,
        }
    }

    pub(super) fn text(&mut self, text: &str, span: Span) -> ArrayView {
        let bytes: Rc<[f64]> = text.bytes().map(f64::from).collect();
        let origin = Origin::Taints(Taints::of_text(&bytes));
        let mut view = self.constant_view(Type::int(8, false), bytes, true, span);
        view.reference.origin = origin;
        view
    }

    /// The elements of a whole constant array.
    pub(super) fn constant_values(&self, view: &ArrayView) -> Option<Rc<[f64]>> {
        let Op::Array(array) = view.reference.op else { return None };
        Some(&self.program.arrays[array])
            .filter(|array| array.space == Space::Constants)
            .map(|array| array.values.clone())
    }

    /// The same array with elements of another type, which only a constant one can be stored again as.
    pub(super) fn retype(&mut self, view: ArrayView, ty: Type) -> Option<ArrayView> {
        if view.element == ty {
            return Some(view);
        }
        let values = self.constant_values(&view).filter(|_| ty != Type::HANDLE)?;
        let fits =
            values.iter().all(|&value| holds(ty, value)) && self.spend(values.len(), view.reference.span);
        let mut retyped = fits.then(|| self.constant_view(ty, values, false, view.reference.span))?;
        retyped.reference.origin = view.reference.origin;
        Some(retyped)
    }

    /// A constant array of strings or of arrays. A NUL follows each string, for C.
    pub(super) fn rows(&mut self, rows: &[Rc<[f64]>], is_text: bool) -> Rows {
        let (mut pool, mut starts) = (Vec::new(), Vec::new());
        for row in rows {
            starts.push(pool.len() as f64);
            pool.extend(row.iter().chain(is_text.then_some(&0.0)));
        }
        let lengths: Vec<_> = rows.iter().map(|row| row.len() as f64).collect();
        Rows {
            pool: self
                .constant_array(if is_text { Type::int(8, false) } else { type_for(&pool) }, pool.into()),
            starts: self.constant_array(type_for(&starts), starts.into()),
            lengths: self.constant_array(type_for(&lengths), lengths.into()),
            is_text,
        }
    }

    /// Puts an untyped initializer of constants in the cart.
    pub(super) fn read_only(&mut self, initializer: Initializer, span: Span) -> Item {
        let mut leaves = Vec::new();
        for values in &initializer.values {
            let origin = self.stored_origin(values);
            let values: Rc<[f64]> =
                values.iter().filter_map(Expr::as_constant).map(|it| it.number()).collect();
            leaves.push(Leaf::Array(
                self.constant_view(type_for(&values), values, false, span).reference.standing_for(origin),
            ));
        }
        self.settle(
            Aggregate { data_type: initializer.data_type, leaves, index: None, read_only: true },
            span,
        )
    }

    /// Makes a variable. A local record that is used `whole` has to be where a reference can reach it.
    pub(super) fn allocate(
        &mut self,
        name: &str,
        initializer: Initializer,
        whole: bool,
        span: Span,
    ) -> Option<Allocated> {
        let is_global = self.scopes[self.frame.scope].is_file;
        let in_arrays =
            if is_global { self.frame.is_lib } else { initializer.data_type.depth() > usize::from(!whole) };
        let (mut leaves, mut cells, mut setup) = (Vec::new(), Vec::new(), Vec::new());
        for (part, mut values) in initializer.data_type.parts().into_iter().zip(initializer.values) {
            let Part { path, ty, length } = part;
            if length.is_some_and(|length| length > ARRAY_LENGTH.into()) {
                self.error(
                    Code::Limit,
                    span,
                    format!("an array holds at most {ARRAY_LENGTH} numbers of each field"),
                );
                return None;
            }
            if !is_global {
                self.charge(length.unwrap_or(1) * u64::from(ty.bits()));
            }
            let is_zero = |value: &Expr| value.as_constant().is_some_and(|it| it.number().to_bits() == 0);
            let origin = if values.is_empty() { Origin::Operation } else { self.stored_origin(&values) };
            let zero = Self::zero(ty, span).standing_for(origin);
            if values.iter().all(is_zero) {
                values.clear();
            }
            if length.is_none() && !in_arrays && !(is_global && ty == Type::F32) {
                let var = self.add_local(format!("{name}{path}"), Some(ty));
                self.program.variables[var].owner.take_if(|_| is_global);
                self.flow_to_variable(&zero, var);
                if let Some(value) = values.pop().or((!is_global).then_some(zero)) {
                    setup.push(self.write(Lvalue::Var(var), value, span));
                }
                cells.push((path, Cell::Var(var)));
                leaves.push(Leaf::Var(var));
                continue;
            }
            let length = length.unwrap_or(1) as u32;
            let reference = if is_global {
                let space = if self.frame.is_lib { Space::Device } else { Space::Memory };
                let array = self.program.arrays.push(Array {
                    space,
                    ty,
                    length,
                    values: [].into(),
                    is_lib: self.frame.is_lib,
                });
                cells.push((path, Cell::Array(array)));
                self.array_reference(array, span)
            } else {
                let own = self.own_array(ty, length, span)?;
                self.hold(own, &mut setup)
            };
            self.flow_to_elements([&zero], &reference);
            self.first_contents(&reference, ty, values, &mut setup);
            leaves.push(Leaf::Array(reference));
        }
        in_source_order(&mut setup);
        let item = self.settle(
            Aggregate { data_type: initializer.data_type, leaves, index: None, read_only: false },
            span,
        );
        Some(Allocated { item, cells, setup })
    }

    pub(super) fn zero(ty: Type, span: Span) -> Expr {
        if ty == Type::HANDLE { Expr::new(Op::NoHandle, [], span) } else { Expr::number(0, span) }
    }

    fn own_array(&mut self, ty: Type, length: u32, span: Span) -> Option<Expr> {
        let count = self.function().own_arrays.len();
        if ty == Type::HANDLE {
            self.error(Code::Type, span, "a local array or record cannot hold handles")
                .hint("declare it at the top level");
        } else if count >= u8::MAX.into() {
            self.error(Code::Limit, span, "a function has at most 255 local arrays")
                .hint("split it into smaller ones");
        } else {
            self.function().own_arrays.push((ty, length));
            return Some(Expr::new(Op::Own(count as u8), [], span).typed(ty.reference()));
        }
        None
    }

    fn first_contents(&mut self, array: &Expr, ty: Type, mut values: Vec<Expr>, setup: &mut Vec<Expr>) {
        let span = array.span;
        let storable =
            |value: &Expr| Some(value.as_constant()?.number()).filter(|it| it.is_finite() || !ty.is_narrow());
        if values.len() <= 1 {
            setup.extend(values.pop().map(|value| Expr::new(Op::Fill, [array.clone(), value], span)));
        } else if let Some(numbers) = values.iter().map(storable).collect() {
            let from = self.constant_view(ty, numbers, false, span).reference;
            setup.push(Expr::new(Op::Copy, [array.clone(), from], span));
        } else {
            let store = |(index, value): (u32, Expr)| {
                Expr::new(Op::Store, [array.clone(), Expr::number(index, span), value], span)
            };
            setup.extend((0..).zip(values).map(store));
        }
    }

    /// Stores a value. The result is the value from before the wrap.
    pub(super) fn write(&mut self, lvalue: Lvalue, value: Expr, span: Span) -> Expr {
        match lvalue {
            Lvalue::Element { array, index, .. } => {
                self.note_use(Usage::Written, &array);
                self.flow_to_elements([&value], &array);
                Expr::new(Op::Store, [*array, *index, value], span)
            }
            // A cart has no local singles, so the rounding is spelt out.
            Lvalue::Var(var) if self.program.variables[var].ty == Some(Type::F32) => {
                let mut setup = Vec::new();
                let value = self.hold(value, &mut setup);
                setup.push(self.set(var, Expr::unary(UnaryOp::Single, value.clone(), span), span));
                value.after(setup)
            }
            Lvalue::Var(var) => self.set(var, value, span),
        }
    }
}
