//! Declarations with Koyuki's types. They keep their form, and the checker lays them out as in the extended dialect.

use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::Resolver;
use super::scopes::Binding;
use crate::diagnostic::Code;
use crate::javascript::tree::*;
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::language::types::{extended_type, integer_type};
use crate::source::Span;
use crate::syntax::{self, ExprKind, Keyword, Name};

/// The value of an exact function of `Math` on constants.
fn known_math(name: &str, args: &[Constant]) -> Option<Constant> {
    let unary = [
        ("abs", UnaryOp::Abs),
        ("floor", UnaryOp::Floor),
        ("ceil", UnaryOp::Ceil),
        ("trunc", UnaryOp::Trunc),
        ("sqrt", UnaryOp::Sqrt),
    ];
    let binary =
        [("min", BinaryOp::Min), ("max", BinaryOp::Max), ("pow", BinaryOp::Pow), ("imul", BinaryOp::Imul)];
    match *args {
        [operand] => Some(unary.iter().find(|it| it.0 == name)?.1.apply(operand)),
        [left, right] => binary.iter().find(|it| it.0 == name)?.1.apply(left, right),
        _ => None,
    }
}

impl<'t> Resolver<'t> {
    pub(super) fn type_named(&self, name: &str) -> Option<Type> {
        integer_type(name).or(extended_type(name)).filter(|_| self.find(name).is_none())
    }

    pub(super) fn shape(&mut self, shape: Shape) -> ShapeId {
        let shapes = &mut self.script.shapes;
        *self.shapes.entry(shape).or_insert_with_key(|shape| ShapeId::add(shapes, shape.clone()))
    }

    fn variable_named(&self, name: &str) -> Option<VarId> {
        if let Binding::Variable(var) | Binding::Imported(var) = self.find(name)? { Some(var) } else { None }
    }

    /// The record, or the array of records, whose shape a name stands for.
    fn lender(&self, name: &str) -> Option<VarId> {
        let var = self.variable_named(name)?;
        match &self.script.shapes[self.script.variables[var].shape?] {
            Shape::Record(_) => Some(var),
            Shape::Array(element) => {
                Some(var).filter(|_| !matches!(self.script.shapes[*element], Shape::Number(_)))
            }
            Shape::Number(_) => None,
        }
    }

    /// Whether an expression names one of Koyuki's types, so that it is a declaration's shape and not a value.
    pub(super) fn is_typed(&self, expr: &syntax::Expr, is_inner: bool) -> bool {
        match &expr.kind {
            ExprKind::Name(name) => {
                self.type_named(name).is_some() || is_inner && self.lender(name).is_some()
            }
            ExprKind::Array(elements) => elements.iter().any(|element| self.is_typed(element, true)),
            ExprKind::Object(fields) => fields.iter().any(|field| self.is_typed(&field.1, true)),
            ExprKind::Call(callee, args) => match &callee.kind {
                ExprKind::Field(inner, method) => {
                    matches!(&*method.text, "fill" | "of") && self.is_typed(inner, false)
                }
                ExprKind::Name(name) if &**name == "Array" => {
                    self.is_builtin(name) && args.len() == 2 && self.is_typed(&args[0], true)
                }
                ExprKind::Name(name) => self.type_named(name).is_some(),
                _ => false,
            },
            _ => false,
        }
    }

    /// Declares a typed variable or a C function. None if it is neither.
    pub(super) fn special_declaration(
        &mut self,
        keyword: Keyword,
        name: &'t Name,
        init: &'t syntax::Expr,
        out: &mut Vec<Stmt>,
    ) -> Option<()> {
        let var = self.own_variable(&name.text).or_else(|| self.variable_named(&name.text))?;
        if keyword == Keyword::Const {
            self.declared.entry(var).or_default().value = Some(init);
        }
        if let Some(external) = self.foreign(init) {
            self.scopes[self.frame.scope].names.insert(&name.text, external);
            return Some(());
        }
        self.is_typed(init, false).then_some(())?;
        if keyword == Keyword::Var {
            self.error(Code::Declaration, name.span, "a `var` cannot have a type").hint("use `let`");
        }
        if let Some((shape, template)) = self.template_piece(init) {
            self.script.variables[var].shape = Some(shape);
            out.push(Stmt::Typed(var, template));
        }
        self.ready(var);
        Some(())
    }

    /// None after an error.
    fn template_piece(&mut self, expr: &'t syntax::Expr) -> Option<(ShapeId, Expr)> {
        let (shape, piece, args) = match &expr.kind {
            ExprKind::Name(name) if let Some(ty) = self.type_named(name) => {
                (Shape::Number(ty), Piece::Number(ty), Vec::new())
            }
            ExprKind::Name(name) if let Some(var) = self.lender(name) => {
                self.touch(var, expr.span);
                (self.script.shapes[self.script.variables[var].shape?].clone(), Piece::Like(var), Vec::new())
            }
            ExprKind::Object(fields) => {
                let parts: Vec<_> = fields.iter().map(|field| self.template_piece(&field.1)).collect();
                let (shapes, args): (Vec<_>, _) = parts.into_iter().collect::<Option<_>>()?;
                let keys: Vec<_> = fields.iter().map(|field| self.key(&field.0.text)).collect();
                (Shape::Record(keys.iter().copied().zip(shapes).collect()), Piece::Record(keys), args)
            }
            ExprKind::Array(elements) => {
                let parts: Vec<_> = elements.iter().map(|element| self.template_piece(element)).collect();
                let (shapes, args): (Vec<_>, _) = parts.into_iter().collect::<Option<_>>()?;
                let element = shapes.first().copied().unwrap_or_else(|| self.shape(Shape::Number(Type::F64)));
                (Shape::Array(element), Piece::List, args)
            }
            ExprKind::Call(callee, args) if self.is_typed(expr, true) => {
                self.template_call(callee, args, expr.span)?
            }
            kind => {
                let ty = if matches!(kind, ExprKind::Bool(_)) { BOOL_TYPE } else { Type::F64 };
                (Shape::Number(ty), Piece::Number(ty), vec![self.expr(expr)])
            }
        };
        Some((self.shape(shape), self.node(Op::Type(piece), args, expr.span)))
    }

    fn template_call(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Option<(Shape, Piece, Vec<Expr>)> {
        match (&callee.kind, args) {
            (ExprKind::Field(inner, method), [value]) => {
                let (shape, template) = self.template_piece(inner)?;
                match (&*method.text, self.script.shapes[shape].clone()) {
                    ("of", Shape::Number(ty)) => {
                        return Some((Shape::Number(ty), Piece::Number(ty), vec![self.expr(value)]));
                    }
                    ("fill", Shape::Array(element))
                        if let Shape::Number(ty) = self.script.shapes[element] =>
                    {
                        return Some((
                            Shape::Array(element),
                            Piece::Fill(ty),
                            vec![template, self.expr(value)],
                        ));
                    }
                    _ => {}
                }
            }
            (ExprKind::Name(name), [element, length]) if &**name == "Array" => {
                let (shape, template) = self.template_piece(element)?;
                return Some((Shape::Array(shape), Piece::Repeat(self.length(length)?), vec![template]));
            }
            (ExprKind::Name(name), [argument]) if let Some(ty) = self.type_named(name) => {
                let shape = Shape::Array(self.shape(Shape::Number(ty)));
                let declared =
                    argument.name().and_then(|name| self.declared.get(&self.variable_named(name)?)?.value);
                return Some(match &declared.unwrap_or(argument).kind {
                    ExprKind::Array(elements) => (shape, Piece::Values(ty), self.exprs(elements)),
                    ExprKind::Text(text) => (
                        shape,
                        Piece::Values(ty),
                        text.bytes().map(|byte| self.literal(Literal::number(byte), span)).collect(),
                    ),
                    _ => (shape, Piece::Sized(ty, self.length(argument)?), Vec::new()),
                });
            }
            _ => {}
        }
        self.error(Code::Type, span, "these are not the arguments of a type")
            .hint("write `Uint8.of(3)`, `Uint8(10)`, `Uint8([1, 2, 3])` or `Array({ x: Uint8 }, 10)`");
        None
    }

    /// A number that is made of literals and consts. With `is_own`, only of this function's, which are sure to have values.
    pub(super) fn known(&self, expr: &syntax::Expr, is_own: bool) -> Option<Constant> {
        match &expr.kind {
            ExprKind::Number(number) => Some(Constant::Number(*number)),
            ExprKind::Unary(op, operand) => Some(op.apply(self.known(operand, is_own)?)),
            ExprKind::Binary(op, left, right) => {
                op.apply(self.known(left, is_own)?, self.known(right, is_own)?)
            }
            ExprKind::Call(callee, args) => self.known_call(callee, args, is_own),
            ExprKind::Name(name) => {
                let variable = &self.script.variables[self.variable_named(name)?];
                match variable.constant.filter(|_| !is_own || variable.owner == self.frame.id)? {
                    Literal::Number(bits) => Some(Constant::Number(f64::from_bits(bits))),
                    _ => None,
                }
            }
            _ => None,
        }
        .filter(|known| matches!(known, Constant::Number(_)))
    }

    pub(super) fn known_call(
        &self,
        callee: &syntax::Expr,
        args: &[syntax::Expr],
        is_own: bool,
    ) -> Option<Constant> {
        let ExprKind::Field(math, name) = &callee.kind else { return None };
        math.name().filter(|&it| it == "Math" && self.is_builtin(it))?;
        known_math(&name.text, &args.iter().map(|arg| self.known(arg, is_own)).collect::<Option<Vec<_>>>()?)
    }

    fn length(&mut self, expr: &syntax::Expr) -> Option<u32> {
        match self.known(expr, false).map(Constant::number) {
            Some(length) if length > ARRAY_LENGTH.into() => {
                self.error(Code::Limit, expr.span, format!("an array holds at most {ARRAY_LENGTH} elements"))
            }
            Some(length) if length >= 0.0 && length.fract() == 0.0 => return Some(length as u32),
            Some(_) => self.error(Code::Length, expr.span, "a length is a whole number, 0 or more"),
            None => self
                .error(
                    Code::Length,
                    expr.span,
                    "the length of a typed array has to be known before the program runs",
                )
                .hint("make it of numbers and consts, or use `new Array(n)`"),
        };
        None
    }
}
