//! Reads what stands after `=` in a declaration: a shape, and the values that it starts with.

use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::Checker;
use super::item::{Item, Run, Shape};
use super::scopes::{Binding, RecordUse};
use crate::api::limits::RECORD_FIELDS;
use crate::diagnostic::Code;
use crate::diagnostic::hints::EXACT_DIALECT;
use crate::language::types::{extended_type, integer_type};
use crate::program::Expr;
use crate::program::flows::{Kinds, Origin};
use crate::source::Span;
use crate::syntax::{self, ExprKind, Name};

/// How deep records and arrays may lie inside each other.
const DEPTH: usize = 32;

pub struct Template {
    pub shape: Shape,
    /// For each part of the shape, the values of its copies. One value fills them all, and none is all zeros.
    pub values: Vec<Vec<Expr>>,
    /// Whether a type is named anywhere in it.
    pub is_typed: bool,
}

impl Template {
    pub fn zeros(shape: Shape) -> Self {
        Self { values: vec![Vec::new(); shape.part_count()], shape, is_typed: true }
    }

    pub fn number(value: Expr) -> Self {
        Self {
            shape: Shape::Number(value.opaque.unwrap_or(Type::F64)),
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
    pub(super) fn is_template(&self, expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name) => self.type_named(name).is_some(),
            ExprKind::Array(_) | ExprKind::Object(_) => true,
            ExprKind::Call(callee, _) => match &callee.kind {
                ExprKind::Field(array, method) => {
                    (&*method.text == "fill" || &*method.text == "of" && self.expansion.is_some())
                        && self.is_template(array)
                }
                _ => self.is_array_type(callee) || callee.name().is_some() && self.is_template(callee),
            },
            _ => false,
        }
    }

    /// None after an error.
    pub(super) fn template(&mut self, expr: &'t syntax::Expr) -> Option<Template> {
        let span = expr.span;
        let template = match &expr.kind {
            _ if !self.is_template(expr) => self.part(expr, RecordUse::Variable)?,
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
            _ => Template::zeros(Shape::Number(self.type_named(expr.name()?)?)),
        };
        if template.values.len() > RECORD_FIELDS || template.shape.depth() > DEPTH {
            self.error(
                Code::Limit,
                span,
                format!("a record holds at most {RECORD_FIELDS} fields, {DEPTH} deep"),
            );
            return None;
        }
        self.spend(template.values.len(), span).then_some(template)
    }

    /// `Array(length)`, `Array(type, length)`, or JavaScript's `Array(1, 2, 3)`.
    fn array(&mut self, args: &'t [syntax::Expr], span: Span) -> Option<Template> {
        let is_record = |name| {
            matches!(self.find(name).and_then(|it| it.item.as_ref()), Some(Item::Group(_) | Item::Run(_)))
        };
        match args {
            [length] if !matches!(length.kind, ExprKind::Bool(_)) => {
                let hole = Expr::number(0, span).standing_for(Origin::Kinds(Kinds::HOLE));
                self.repeat(Template::number(hole), length)
            }
            [element, length] if self.is_template(element) => {
                let element = self.template(element)?;
                self.repeat(element, length)
            }
            [element, length] if element.name().is_some_and(is_record) => {
                let element = self.part(element, RecordUse::Values)?;
                self.repeat(element, length)
            }
            [length] if !self.corrects() => self.repeat(Template::zeros(Shape::Number(Type::F64)), length),
            [element, length] if !self.corrects() => {
                let element = self.template(element)?;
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
                Some(Template { is_typed: true, ..self.list(args, span)? })
            }
        }
    }

    /// A value inside a template. A record's name lends its shape, and a constant array its elements. That gets a
    /// warning if the record has values, or is declared as `suspect` says.
    fn part(&mut self, expr: &'t syntax::Expr, suspect: RecordUse) -> Option<Template> {
        if let Some(&Binding { item: Some(Item::Group(ref group)), record, .. }) =
            expr.name().and_then(|name| self.find(name))
            && !group.read_only
        {
            let template = Template::zeros(group.shape.clone());
            if record == suspect || record == RecordUse::Values {
                let message = format!(
                    "only the shape of {} is taken here: this is a new one, all 0",
                    self.quote(expr.span)
                );
                let hint =
                    format!("declare a shape as a `const` of types; to share a record, {EXACT_DIALECT}");
                self.warn(Code::NotShared, expr.span, message, hint);
            }
            return Some(template);
        }
        match self.item(expr) {
            Item::Unknown => None,
            Item::Run(run)
                if !run.is_text
                    && let Some(values) = self.constant_values(&run) =>
            {
                let shape = Shape::Array(Shape::Number(Type::F64).into(), values.len() as u32);
                let copy = Expr::undefined(expr.span).standing_for(Origin::Kinds(Kinds::COPY));
                let origin = self.stored_origin([&run.reference, &copy]);
                let number = |&value| Expr::number(value, expr.span).standing_for(origin);
                let values = vec![values.iter().map(number).collect::<Vec<_>>()];
                self.spend(values[0].len(), expr.span).then_some(Template { shape, values, is_typed: false })
            }
            item @ (Item::Value(_) | Item::Slot { .. }) => Some(Template::number(self.read(item, expr.span))),
            other => {
                let hint = match other {
                    Item::Run(Run { is_text: true, .. }) => {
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

    fn record(&mut self, fields: &'t [(Name, syntax::Expr)], span: Span) -> Option<Template> {
        let parts: Vec<_> =
            fields.iter().take(RECORD_FIELDS + 1).map(|(_, value)| self.template(value)).collect();
        let (mut shapes, mut values, mut is_typed) = (Vec::<(Box<str>, Shape)>::new(), Vec::new(), false);
        for ((name, _), part) in fields.iter().zip(parts) {
            let part = part?;
            if shapes.iter().any(|(other, _)| *other == name.text) {
                self.error(
                    Code::Duplicate,
                    name.span,
                    format!("the field `{}` is declared twice", name.text),
                );
            }
            shapes.push((name.text.clone(), part.shape));
            values.extend(part.values);
            is_typed |= part.is_typed;
        }
        if fields.is_empty() {
            self.error(Code::Type, span, "a record needs a field")
                .hint("fields are fixed: write `{ x: Int9, y: Int9 }`");
            return None;
        }
        Some(Template { shape: Shape::Record(shapes.into()), values, is_typed })
    }

    fn list(&mut self, elements: &'t [syntax::Expr], span: Span) -> Option<Template> {
        let templates: Vec<_> = elements.iter().map(|element| self.template(element)).collect();
        let mut templates = templates.into_iter().collect::<Option<Vec<_>>>()?;
        let Some(shape) = templates.first().map(|first| first.shape.clone()) else {
            self.error(Code::Length, span, "an array cannot grow, so it cannot start empty")
                .hint(format!("give it its length, as in `Uint8(10)`, or {EXACT_DIALECT}"));
            return None;
        };
        if let Some(odd) = templates.iter().position(|template| template.shape != shape) {
            self.error(Code::Type, elements[odd].span, "an array's elements all have one shape")
                .hint(format!("the first is {shape}"));
            return None;
        }
        let is_typed = templates.iter().any(|template| template.is_typed);
        let mut values = Vec::new();
        for (index, part) in shape.parts().iter().enumerate() {
            let copies = part.length.unwrap_or(1) as usize;
            let mut all = Vec::new();
            if templates.iter().any(|template| !template.values[index].is_empty()) {
                self.spend(copies.saturating_mul(templates.len()), span).then_some(())?;
                for template in &mut templates {
                    let given = &mut template.values[index];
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
        Some(Template { shape: Shape::Array(shape.into(), elements.len() as u32), values, is_typed })
    }

    /// `Uint8(10)`, `Uint8([1, 2, 3])` or `Uint8('abc')`.
    fn typed_array(&mut self, ty: Type, argument: &'t syntax::Expr) -> Option<Template> {
        let values: Vec<_> = match &argument.kind {
            ExprKind::Array(elements) => {
                elements.iter().map(|element| self.stored_value(element, ty)).collect()
            }
            _ => match self.item(argument) {
                Item::Run(run)
                    if ty != Type::HANDLE
                        && let Some(values) = self.constant_values(&run) =>
                {
                    self.spend(values.len(), argument.span).then_some(())?;
                    values.iter().map(|&value| Expr::number(value, argument.span)).collect()
                }
                item => {
                    let length = self.length_of(item, argument.span)?;
                    return Some(Template::zeros(Shape::Array(Shape::Number(ty).into(), length)));
                }
            },
        };
        let shape = Shape::Array(Shape::Number(ty).into(), values.len() as u32);
        Some(Template { shape, values: vec![values], is_typed: true })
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

    fn repeat(&mut self, element: Template, length: &'t syntax::Expr) -> Option<Template> {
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
        Some(Template { shape: Shape::Array(element.shape.into(), length), values, is_typed: true })
    }

    /// `Uint8(10).fill(1)`
    fn filled(&mut self, array: &'t syntax::Expr, value: &'t syntax::Expr) -> Option<Template> {
        let template = self.template(array)?;
        let Shape::Array(element, _) = &template.shape else {
            self.error(Code::NotAnArray, array.span, "only an array can be filled");
            return None;
        };
        let Shape::Number(ty) = **element else {
            self.error(Code::NotAnArray, array.span, "only an array of numbers can be filled");
            return None;
        };
        let mut value = self.stored_value(value, ty);
        if template.values.iter().flatten().any(|overwritten| overwritten.effects) && self.corrects() {
            value = value.after(template.values.into_iter().flatten());
        }
        Some(Template { shape: template.shape, values: vec![vec![value]], is_typed: true })
    }
}
