//! Calls that leave the cart: to a host's functions, and to C's.

use koyuki_core::cart::{Kind, Param, image::ImportImage};
use koyuki_core::ir::{Cond, Type};

use super::Checker;
use super::calls::{Arg, count};
use super::functions::ArgKind;
use super::item::{ArrayView, Callable, DefinitionId, Foreign, Item};
use crate::api::ffi::{CType, Declaration, Signature};
use crate::diagnostic::Code;
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::flows::Usage;
use crate::program::{Expr, Import, Op};
use crate::source::Span;
use crate::syntax::{self, ExprKind};

const NO_RESULT: Param = plain(Type::VOID);

const fn plain(ty: Type) -> Param {
    Param { ty, kind: Kind::Plain }
}

fn reference(view: ArrayView) -> (Param, Expr) {
    (
        Param { ty: view.element.reference(), kind: if view.is_text { Kind::Text } else { Kind::Plain } },
        view.reference,
    )
}

impl<'t> Checker<'t> {
    fn import(&mut self, image: ImportImage, passive: bool, args: Vec<Expr>, span: Span) -> Option<Expr> {
        if image.name.len() > u8::MAX.into() || self.imports.len() >= u16::MAX.into() {
            self.error(
                Code::Limit,
                span,
                "a cart has at most 65,535 imports, with names of at most 255 bytes",
            );
            return None;
        }
        let result = image.result.ty;
        let imports = &mut self.program.imports;
        let import = *self
            .imports
            .entry(image)
            .or_insert_with_key(|image| imports.push(Import { image: image.clone(), passive }));
        self.function().calls_host |= !passive;

        Some(Expr::new(Op::Host(import), args, span).typed(result))
    }

    pub(super) fn call_host(&mut self, host: usize, args: Vec<Arg>, span: Span) -> Option<Expr> {
        self.warn_of_print(host, &args, span);
        let args: Vec<_> = args.into_iter().map(|arg| self.host_argument(arg)).collect();
        let (params, args) = args.into_iter().collect::<Option<(Vec<_>, Vec<_>)>>()?;
        let host = &self.options.host[host];
        let result = if host.passive { NO_RESULT } else { Param { ty: Type::F64, kind: Kind::Boxed } };
        self.import(
            ImportImage { name: host.name.clone(), signature: String::new(), result, params },
            host.passive,
            args,
            span,
        )
    }

    fn host_argument(&mut self, (item, span): Arg) -> Option<(Param, Expr)> {
        match item {
            Item::Array(view) => {
                if !view.is_text {
                    self.note_use(Usage::Shown, &view.reference);
                }
                Some(reference(view))
            }
            Item::Function(Callable::Function(definition)) => self.callback(definition, None, span),
            Item::Aggregate(_) | Item::Rows(_) | Item::Function(_) | Item::Math => {
                let message = format!("{} cannot be handed to a host function", self.quote(span));
                self.error(Code::Argument, span, message)
                    .hint("a host takes numbers, strings, arrays of numbers and your own functions");
                None
            }
            number => {
                let value = self.read(number, span);
                self.note_use(Usage::Shown, &value);
                Some((value.opaque.map_or(Param { ty: Type::F64, kind: Kind::Boxed }, plain), value))
            }
        }
    }

    /// Hands a function to the host. `signature` is how C will call it.
    fn callback(
        &mut self,
        definition: DefinitionId,
        signature: Option<&Signature>,
        span: Span,
    ) -> Option<(Param, Expr)> {
        let kinds = self.own_kinds(definition);
        let is_handle = |kind: &ArgKind| *kind == ArgKind::Number(Type::HANDLE);
        let agrees = signature.is_none_or(|signature| {
            kinds.len() <= signature.params.len()
                && kinds
                    .iter()
                    .zip(&signature.params)
                    .all(|(kind, param)| is_handle(kind) == (*param == CType::Handle))
        });
        if !agrees || !kinds.iter().all(|kind| matches!(kind, ArgKind::Number(_))) {
            let wanted = signature
                .map_or("numbers".into(), |signature| CType::Callback(signature.clone().into()).to_string());
            let message = format!("{} has parameters that its caller cannot give", self.quote(span));
            self.error(Code::Argument, span, message).hint(format!("the host calls it with {wanted}"));
            return None;
        }
        let id = self.instance(definition, kinds, span)?;
        self.program.functions[id].is_callback = true;
        self.function().callees.push((id, span));
        Some((Param { ty: Type::WIDE, kind: Kind::Function }, Expr::new(Op::Function(id), [], span)))
    }

    /// Hands the value of `koyuki eval`'s last expression to `log`, unless it is a call of such a function.
    pub(super) fn print(&mut self, expr: &'t syntax::Expr) -> Expr {
        let item = self.item_or_array(expr);
        let log = self.options.host.iter().position(|host| host.name == "log");
        match (item, log) {
            (Item::Value(call @ Expr { op: Op::Host(import), .. }), _)
                if self.program.imports[import].image.result == NO_RESULT =>
            {
                Some(call)
            }
            (item, Some(log)) => self.call_host(log, vec![(item, expr.span)], expr.span),
            (item, None) => self.evaluate((item, expr.span)),
        }
        .unwrap_or(Expr::undefined(expr.span))
    }

    /// `ffi('double sin(double)')`
    pub(super) fn declare_foreign(&mut self, args: &[syntax::Expr], span: Span) -> Option<Callable> {
        let parsed = match args {
            [syntax::Expr { kind: ExprKind::Text(text), .. }] => {
                Signature::parse(text).map(|signature| (text.clone(), signature))
            }
            _ => Err("`ffi` takes one string, a C declaration".into()),
        };
        let hint = "write it as C does: `ffi('int sum(const uint8_t *, size_t)')`";
        let (text, signature) =
            parsed.map_err(|message| _ = self.error(Code::Ffi, span, message).hint(hint)).ok()?;
        self.foreign.push(Foreign { text, signature });
        Some(Callable::Foreign(self.foreign.len() - 1))
    }

    pub(super) fn call_foreign(&mut self, foreign: usize, args: Vec<Arg>, span: Span) -> Option<Expr> {
        let (text, signature) = (self.foreign[foreign].text.clone(), self.foreign[foreign].signature.clone());
        let written = || {
            signature
                .params
                .iter()
                .enumerate()
                .filter(|(_, param)| !matches!(param, CType::Length | CType::Machine))
        };
        if written().count() != args.len() {
            let message = format!(
                "`{}` takes {}, and this call gives {}",
                signature.name,
                count(written().count(), "argument"),
                args.len()
            );
            let is_variadic = Declaration::parse(&text).is_ok_and(|it| it.fixed.is_some());
            let advice = match is_variadic {
                true => {
                    "list the types of the further arguments after `...`, as in `(const char *, ..., double)`"
                }
                false => "an array's length is passed for you",
            };
            self.error(Code::Argument, span, message).hint(format!("it is `{text}`; {advice}"));
            return None;
        }
        let mut passed = Vec::new();
        for ((index, param), arg) in written().zip(args) {
            let (param, mut value) = self.c_argument(param, arg, &text)?;
            let mut length = None;
            if signature.params.get(index + 1) == Some(&CType::Length) {
                let mut setup = Vec::new();
                let held = self.hold(value, &mut setup);
                length = Some((plain(Type::WIDE), Expr::new(Op::Length, [held.clone()], span)));
                value = held.after(setup);
            }
            passed.extend([(param, value)].into_iter().chain(length));
        }
        let (params, args) = passed.into_iter().unzip();
        let ty = signature.result.variable_type();
        let result = if signature.result == CType::Void {
            NO_RESULT
        } else {
            plain(ty.map_or(Type::F64, Type::class))
        };
        let call = self.import(
            ImportImage { name: signature.name, signature: text, result, params },
            false,
            args,
            span,
        )?;
        Some(match ty {
            _ if signature.result == CType::Bool => {
                Expr::binary(BinaryOp::Compare(Cond::Ne), call, Expr::number(0, span), span)
            }
            Some(ty) if ty.is_narrow() => Expr::new(Op::Wrap(ty), [call], span),
            _ => call,
        })
    }

    fn c_argument(&mut self, param: &CType, (item, span): Arg, declaration: &str) -> Option<(Param, Expr)> {
        let noun = item.noun();
        let passed = match (param, item) {
            (_, Item::Unknown) => return None,
            (CType::Text, Item::Array(view)) if view.is_text => Some(reference(view)),
            (CType::Array { element, constant }, Item::Array(view)) if *constant || !view.read_only => self
                .retype(view, element.variable_type()?)
                .map(|view| reference(ArrayView { is_text: false, ..view })),
            (CType::Callback(signature), Item::Function(Callable::Function(definition))) => {
                return self.callback(definition, Some(signature), span);
            }
            (CType::Text | CType::Array { .. } | CType::Callback(_), _) => None,
            (_, item @ (Item::Value(_) | Item::Lvalue { .. })) => {
                let (ty, value) = (param.variable_type().unwrap_or(Type::WIDE), self.read(item, span));
                let value = match self.fit(value, ty) {
                    value if *param == CType::Bool => {
                        Expr::unary(UnaryOp::Not, Expr::unary(UnaryOp::Not, value, span), span)
                    }
                    value if ty.is_narrow() => Expr::new(Op::Wrap(ty), [value], span),
                    value if ty == Type::WIDE => Expr::new(Op::Whole, [value], span),
                    value => value,
                };
                Some((plain(ty.class()), value))
            }
            _ => None,
        };
        if passed.is_none() {
            let hint = format!(
                "it is `{declaration}`; an array needs exactly C's type, and a const one a `const` pointer"
            );
            self.error(
                Code::Argument,
                span,
                format!("this parameter is `{param}`, and is given {noun} that does not fit it"),
            )
            .hint(hint);
        }
        passed
    }
}
