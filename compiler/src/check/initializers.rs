//! Reads what stands after `=` in a declaration: a type, and the values that it starts with.

use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::Checker;
use super::item::{ArrayView, DataType, Item};
use super::scopes::{Binding, RecordUse};
use crate::api::limits::RECORD_FIELDS;
use crate::diagnostic::Code;
use crate::diagnostic::hints::EXACT_DIALECT;
use crate::language::types::{extended_type, integer_type};
use crate::program::Expr;
use crate::program::flows::{Origin, Taints};
use crate::source::Span;
use crate::syntax::{self, ExprKind, Name};

/// How deep records and arrays may lie inside each other.
const DEPTH: usize = 32;

pub struct Initializer {
    pub data_type: DataType,
    /// For each part of the type, the values of its copies. One value fills them all, and none is all zeros.
    pub values: Vec<Vec<Expr>>,
    /// Whether a type is named anywhere in it.
    pub is_typed: bool,
}

impl Initializer {
    pub fn zeros(data_type: DataType) -> Self {
        Self { values: vec![Vec::new(); data_type.part_count()], data_type, is_typed: true }
    }

    pub fn number(value: Expr) -> Self {
        Self {
            data_type: DataType::Number(value.opaque.unwrap_or(Type::F64)),
            values: vec![vec![value]],
            is_typed: false,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.values.iter().flatten().all(|value| value.as_constant().is_some())
    }
}

impl<'t> Checker<'t> {
    pub(super) fn type_named(&self, name: &str) -> Option<Type> {
        integer_type(name)
            .or(extended_type(name))
            .or_else(|| self.expansion_type(name))
            .filter(|_| self.in_strict_code() || self.find(name).is_none())
    }

    fn is_array_type(&self, callee: &syntax::Expr) -> bool {
        callee.name() == Some("Array") && self.find("Array").is_none()
    }

    /// Whether an expression is a type or a literal array or record, and not some other value.
    pub(super) fn is_initializer(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name) => self.type_named(name).is_some(),
            ExprKind::Array(_) | ExprKind::Object(_) => true,
            ExprKind::Call(callee, _) => match &callee.kind {
                ExprKind::Field(array, method) => {
                    (&*method.text == "fill" || &*method.text == "of" && self.expansion.is_some())
                        && self.is_initializer(array)
                }
                _ => self.is_array_type(callee) || callee.name().is_some() && self.is_initializer(callee),
            },
            _ => false,
        }
    }

    /// None after an error.
    pub(super) fn initializer(&mut self, expr: &'t syntax::Expr) -> Option<Initializer> {
        let span = expr.span;
        let initializer = match &expr.kind {
            _ if !self.is_initializer(expr) => self.part(expr, RecordUse::Variable)?,
            ExprKind::Object(fields) => self.record(fields, span)?,
            ExprKind::Array(elements) => self.list(elements, span)?,
            ExprKind::Call(callee, args) => match (&callee.kind, &args[..]) {
                (ExprKind::Field(ty, method), [value]) if &*method.text == "of" => {
                    self.with_first_value(ty, value)?
                }
                (ExprKind::Field(array, _), [value]) => self.filled(array, value)?,
                (ExprKind::Field(..), _) => {
                    self.error(Code::Argument, span, "in a declaration, `fill` takes only a value")
                        .hint("fill a part of the array in the next statement");
                    return None;
                }
                (_, [_, ..]) if self.is_array_type(callee) => self.array(args, span)?,
                (ExprKind::Name(name), [argument]) => self.typed_array(self.type_named(name)?, argument)?,
                _ => {
                    self.error(Code::Length, span, "these are not the arguments of an array's type")
                        .hint("write `Uint8(10)`, `Uint8([1, 2, 3])` or `Array({ x: Uint8 }, 10)`");
                    return None;
                }
            },
            _ => Initializer::zeros(DataType::Number(self.type_named(expr.name()?)?)),
        };
        if initializer.values.len() > RECORD_FIELDS || initializer.data_type.depth() > DEPTH {
            self.error(
                Code::Limit,
                span,
                format!("a record holds at most {RECORD_FIELDS} fields, {DEPTH} deep"),
            );
            return None;
        }
        self.spend(initializer.values.len(), span).then_some(initializer)
    }

    /// `Array(length)`, `Array(type, length)`, or JavaScript's `Array(1, 2, 3)`.
    fn array(&mut self, args: &'t [syntax::Expr], span: Span) -> Option<Initializer> {
        let is_record = |name| {
            matches!(
                self.find(name).and_then(|it| it.item.as_ref()),
                Some(Item::Aggregate(_) | Item::Array(_))
            )
        };
        match args {
            [length] if !matches!(length.kind, ExprKind::Bool(_)) => {
                let hole = Expr::number(0, span).standing_for(Origin::Taints(Taints::HOLE));
                self.repeat(Initializer::number(hole), length)
            }
            [element, length] if self.is_initializer(element) => {
                let element = self.initializer(element)?;
                self.repeat(element, length)
            }
            [element, length] if element.name().is_some_and(is_record) => {
                let element = self.part(element, RecordUse::Values)?;
                self.repeat(element, length)
            }
            [length] if !self.corrects() => {
                self.repeat(Initializer::zeros(DataType::Number(Type::F64)), length)
            }
            [element, length] if !self.corrects() => {
                let element = self.initializer(element)?;
                self.repeat(element, length)
            }
            _ if !self.corrects() => {
                self.error(Code::Length, span, "these are not the arguments of an array's type");
                None
            }
            _ => {
                if let [element, length] = args {
                    let [element, length] =
                        [element, length].map(|it| self.files[usize::from(span.file)].slice(it.span));
                    let hint = format!(
                        "write `[{element}, {length}]`, or `Array({length}).fill({element})` for copies"
                    );
                    self.warn(
                        Code::Argument,
                        span,
                        "this is an array of these two numbers, as in JavaScript".into(),
                        hint,
                    );
                }
                Some(Initializer { is_typed: true, ..self.list(args, span)? })
            }
        }
    }

    /// A value inside an initializer. A record's name lends its shape, and a constant array its elements. That gets a
    /// warning if the record has values, or is declared as `suspect` says.
    fn part(&mut self, expr: &'t syntax::Expr, suspect: RecordUse) -> Option<Initializer> {
        if let Some(&Binding { item: Some(Item::Aggregate(ref aggregate)), record, .. }) =
            expr.name().and_then(|name| self.find(name))
            && !aggregate.read_only
        {
            let initializer = Initializer::zeros(aggregate.data_type.clone());
            if record == suspect || record == RecordUse::Values {
                let message = format!(
                    "only the shape of {} is taken here: this is a new one, all 0",
                    self.quote(expr.span)
                );
                let hint =
                    format!("declare a shape as a `const` of types; to share a record, {EXACT_DIALECT}");
                self.warn(Code::NotShared, expr.span, message, hint);
            }
            return Some(initializer);
        }
        match self.item(expr) {
            Item::Unknown => None,
            Item::Array(view)
                if !view.is_text
                    && let Some(values) = self.constant_values(&view) =>
            {
                let data_type = DataType::Array(DataType::Number(Type::F64).into(), values.len() as u32);
                let copy = Expr::undefined(expr.span).standing_for(Origin::Taints(Taints::COPY));
                let origin = self.stored_origin([&view.reference, &copy]);
                let number = |&value| Expr::number(value, expr.span).standing_for(origin);
                let values = vec![values.iter().map(number).collect::<Vec<_>>()];
                self.spend(values[0].len(), expr.span).then_some(Initializer {
                    data_type,
                    values,
                    is_typed: false,
                })
            }
            item @ (Item::Value(_) | Item::Lvalue { .. }) => {
                Some(Initializer::number(self.read(item, expr.span)))
            }
            other => {
                let hint = match other {
                    Item::Array(ArrayView { is_text: true, .. }) => {
                        "keep strings in a const array, and store an index"
                    }
                    Item::Function(_) => "store a number, and choose the function with `switch`",
                    _ => "write its contents out here",
                };
                let message = format!(
                    "{} is {}, which cannot be put in an array or a record",
                    self.quote(expr.span),
                    other.noun()
                );
                self.error(Code::Type, expr.span, message).hint(format!("{hint}, or {EXACT_DIALECT}"));
                None
            }
        }
    }

    fn record(&mut self, fields: &'t [(Name, syntax::Expr)], span: Span) -> Option<Initializer> {
        let parts: Vec<_> =
            fields.iter().take(RECORD_FIELDS + 1).map(|(_, value)| self.initializer(value)).collect();
        let (mut data_types, mut values, mut is_typed) =
            (Vec::<(Box<str>, DataType)>::new(), Vec::new(), false);
        for ((name, _), part) in fields.iter().zip(parts) {
            let part = part?;
            if data_types.iter().any(|(other, _)| *other == name.text) {
                self.error(
                    Code::Duplicate,
                    name.span,
                    format!("the field `{}` is declared twice", name.text),
                );
            }
            data_types.push((name.text.clone(), part.data_type));
            values.extend(part.values);
            is_typed |= part.is_typed;
        }
        if fields.is_empty() {
            self.error(Code::Type, span, "a record needs a field")
                .hint("fields are fixed: write `{ x: Int9, y: Int9 }`");
            return None;
        }
        Some(Initializer { data_type: DataType::Record(data_types.into()), values, is_typed })
    }

    fn list(&mut self, elements: &'t [syntax::Expr], span: Span) -> Option<Initializer> {
        let initializers: Vec<_> = elements.iter().map(|element| self.initializer(element)).collect();
        let mut initializers = initializers.into_iter().collect::<Option<Vec<_>>>()?;
        let Some(data_type) = initializers.first().map(|first| first.data_type.clone()) else {
            self.error(Code::Length, span, "an array cannot grow, so it cannot start empty")
                .hint(format!("give it its length, as in `Uint8(10)`, or {EXACT_DIALECT}"));
            return None;
        };
        if let Some(odd) = initializers.iter().position(|initializer| initializer.data_type != data_type) {
            self.error(Code::Type, elements[odd].span, "an array's elements all have one shape")
                .hint(format!("the first is {data_type}"));
            return None;
        }
        let is_typed = initializers.iter().any(|initializer| initializer.is_typed);
        let mut values = Vec::new();
        for (index, part) in data_type.parts().iter().enumerate() {
            let copies = part.length.unwrap_or(1) as usize;
            let mut all = Vec::new();
            if initializers.iter().any(|initializer| !initializer.values[index].is_empty()) {
                self.spend(copies.saturating_mul(initializers.len()), span).then_some(())?;
                for initializer in &mut initializers {
                    let given = &mut initializer.values[index];
                    let copy = match &mut given[..] {
                        // What fills a row is evaluated once, for its first element.
                        [first] if first.effects && copies > 1 && self.corrects() => {
                            let mut setup = Vec::new();
                            let held = self.hold(first.clone(), &mut setup);
                            *first = held.clone().after(setup);
                            held
                        }
                        given => given.first().cloned().unwrap_or(Expr::number(0, span)),
                    };
                    given.resize(copies, copy);
                    all.append(given);
                }
            }
            values.push(all);
        }
        Some(Initializer {
            data_type: DataType::Array(data_type.into(), elements.len() as u32),
            values,
            is_typed,
        })
    }

    /// `Uint8(10)`, `Uint8([1, 2, 3])` or `Uint8('abc')`.
    fn typed_array(&mut self, ty: Type, argument: &'t syntax::Expr) -> Option<Initializer> {
        let values: Vec<_> = match &argument.kind {
            ExprKind::Array(elements) => {
                elements.iter().map(|element| self.stored_value(element, ty)).collect()
            }
            _ => match self.item(argument) {
                Item::Array(view)
                    if ty != Type::HANDLE
                        && let Some(values) = self.constant_values(&view) =>
                {
                    self.spend(values.len(), argument.span).then_some(())?;
                    values.iter().map(|&value| Expr::number(value, argument.span)).collect()
                }
                item => {
                    let length = self.length_of(item, argument.span)?;
                    return Some(Initializer::zeros(DataType::Array(DataType::Number(ty).into(), length)));
                }
            },
        };
        let data_type = DataType::Array(DataType::Number(ty).into(), values.len() as u32);
        Some(Initializer { data_type, values: vec![values], is_typed: true })
    }

    fn length_of(&mut self, item: Item, span: Span) -> Option<u32> {
        let length = match item {
            Item::Unknown => return None,
            Item::Value(value) => value.as_constant().map(|constant| constant.number()),
            _ => None,
        };
        match length {
            Some(length) if length > ARRAY_LENGTH.into() => {
                self.error(Code::Limit, span, format!("an array holds at most {ARRAY_LENGTH} elements"))
            }
            Some(length) if length >= 0.0 && length.fract() == 0.0 => return Some(length as u32),
            Some(_) => self.error(Code::Length, span, "a length is a whole number, 0 or more"),
            None => self
                .error(Code::Length, span, "an array's length has to be known before the program runs")
                .hint("make it of numbers and consts"),
        };
        None
    }

    fn repeat(&mut self, element: Initializer, length: &'t syntax::Expr) -> Option<Initializer> {
        let (item, span) = (self.item(length), length.span);
        let length = self.length_of(item, span)?;
        if !element.is_constant() {
            self.error(Code::Type, span, "the element that `Array` repeats has to be constant")
                .hint("set the rest in a loop");
            return None;
        }
        let mut values = element.values;
        for copies in values.iter_mut().filter(|copies| copies.len() > 1) {
            self.spend(copies.len().saturating_mul(length as usize), span).then_some(())?;
            *copies = copies.iter().cycle().take(copies.len() * length as usize).cloned().collect();
        }
        Some(Initializer {
            data_type: DataType::Array(element.data_type.into(), length),
            values,
            is_typed: true,
        })
    }

    /// `Uint8(10).fill(1)`
    fn filled(&mut self, array: &'t syntax::Expr, value: &'t syntax::Expr) -> Option<Initializer> {
        let initializer = self.initializer(array)?;
        let DataType::Array(element, _) = &initializer.data_type else {
            self.error(Code::NotAnArray, array.span, "only an array can be filled");
            return None;
        };
        let DataType::Number(ty) = **element else {
            self.error(Code::NotAnArray, array.span, "only an array of numbers can be filled");
            return None;
        };
        let mut value = self.stored_value(value, ty);
        if initializer.values.iter().flatten().any(|overwritten| overwritten.effects) && self.corrects() {
            value = value.after(initializer.values.into_iter().flatten());
        }
        Some(Initializer { data_type: initializer.data_type, values: vec![vec![value]], is_typed: true })
    }
}
