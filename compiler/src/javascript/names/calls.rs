//! Calls, and the calls that stand for something else: `Math`, `log`, `throw` and the built-ins' intrinsics.

use koyuki_core::ir::Type;
use koyuki_core::limits::ARRAY_LENGTH;

use super::Resolver;
use super::expressions::{Property, as_full, as_spread};
use super::scopes::Binding;
use crate::api::limits::ARGUMENTS;
use crate::diagnostic::Code;
use crate::javascript::tree::*;
use crate::source::Span;
use crate::syntax::{self, ExprKind, FullExpr, Units};

/// The functions of `Math` that the extended dialect has, and how many arguments each takes, if that is fixed.
const MATH: [(&str, Option<usize>); 15] = [
    ("abs", Some(1)),
    ("min", None),
    ("max", None),
    ("floor", Some(1)),
    ("ceil", Some(1)),
    ("round", Some(1)),
    ("trunc", Some(1)),
    ("sign", Some(1)),
    ("sqrt", Some(1)),
    ("sin", Some(1)),
    ("cos", Some(1)),
    ("atan2", Some(2)),
    ("pow", Some(2)),
    ("imul", Some(2)),
    ("fround", Some(1)),
];

const TYPED_ARRAYS: [(&str, Type); 8] = [
    ("Int8Array", Type::int(8, true)),
    ("Uint8Array", Type::int(8, false)),
    ("Int16Array", Type::int(16, true)),
    ("Uint16Array", Type::int(16, false)),
    ("Int32Array", Type::int(32, true)),
    ("Uint32Array", Type::int(32, false)),
    ("Float32Array", Type::F32),
    ("Float64Array", Type::F64),
];

const ERRORS: [&str; 5] = ["Error", "TypeError", "RangeError", "SyntaxError", "ReferenceError"];

fn intrinsic(name: &str) -> Option<Op> {
    use Intrinsic::*;
    Some(Op::Intrinsic(match name {
        "$isArray" => return Some(Op::Is(Test::Array)),
        "$isTyped" => return Some(Op::Is(Test::TypedArray)),
        "$isPlain" => return Some(Op::Is(Test::PlainObject)),
        "$raise" => Raise,
        "$push" => Push,
        "$at" => At,
        "$has" => Has,
        "$set" => Set,
        "$shrink" => Shrink,
        "$array" => Array,
        "$move" => Move,
        "$unset" => Unset,
        "$like" => Like,
        "$getKey" => GetKey,
        "$setKey" => SetKey,
        "$hasOwn" => HasOwn,
        "$hasKey" => HasKey,
        "$deleteKey" => DeleteKey,
        "$nextKey" => NextKey,
        "$keyAt" => KeyAt,
        "$proto" => Parent,
        "$create" => Create,
        "$freeze" => Freeze,
        "$checkUnfrozen" => CheckUnfrozen,
        "$table" => Table,
        "$put" => Put,
        "$entryKey" => EntryKey,
        "$entryValue" => EntryValue,
        "$random" => Random,
        _ => return None,
    }))
}

pub fn text_of(expr: &syntax::Expr) -> Option<&str> {
    if let ExprKind::Text(text) = &expr.kind { Some(text) } else { None }
}

fn has_spread(args: &[syntax::Expr]) -> bool {
    args.iter().any(|arg| as_spread(arg).is_some())
}

impl<'t> Resolver<'t> {
    /// Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    pub(super) fn call(&mut self, callee: &'t syntax::Expr, args: &'t [syntax::Expr], span: Span) -> Expr {
        if let Some(FullExpr::Super) = as_full(callee) {
            return self.super_call(Some(args), span);
        }
        if let Some(call) = self
            .direct_call(callee, args, span)
            .or_else(|| self.filled_array(callee, args, span))
            .or_else(|| self.with_arguments(callee, args, span))
        {
            return call;
        }
        let mut steps = Vec::new();
        let (method, head) = self.callee(callee, &mut steps);
        let call = self.finish_call(CallMode::Plain, method, head, args, span);
        self.after(steps, call)
    }

    /// The idioms that hand `arguments` to a built-in, which cannot tell it from an array.
    fn with_arguments(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Option<Expr> {
        fn field<'e>(expr: &'e syntax::Expr, wanted: &str) -> Option<&'e syntax::Expr> {
            if let ExprKind::Field(object, name) = &expr.kind
                && &*name.text == wanted
            {
                Some(object)
            } else {
                None
            }
        }
        let at = args.iter().position(|arg| arg.name() == Some("arguments"))?;
        self.find("arguments").is_none().then_some(())?;
        if let (Some(function), [this, list], 1) = (field(callee, "apply"), args, at) {
            as_spread(this).is_none().then_some(())?;
            let operands = vec![self.expr(function), self.expr(this), self.list(list)];
            return Some(self.call_builtin("$applyArguments", operands, span));
        }
        let is_array = |expr: &syntax::Expr| expr.name() == Some("Array") && self.is_builtin("Array");
        let has_slice = |expr: &syntax::Expr| {
            field(expr, "prototype").is_some_and(is_array)
                || matches!(&expr.kind, ExprKind::Array(it) if it.is_empty())
        };
        let is_slice = field(callee, "call").and_then(|it| field(it, "slice")).is_some_and(has_slice)
            || args.len() == 1 && field(callee, "from").is_some_and(is_array);
        (is_slice && at == 0).then_some(())?;
        let (key, lists) = (self.key("slice"), [self.list(&args[0]), self.list(&args[0])]);
        let [holder, this] = lists;
        let function = self.node(Op::Field(key), [holder], span);
        Some(self.finish_call(CallMode::Plain, Some(key), [function, this], &args[1..], span))
    }

    /// The key of the method, if it is one, and the function with its `this`.
    fn callee(&mut self, callee: &'t syntax::Expr, steps: &mut Vec<Expr>) -> (Option<Key>, [Expr; 2]) {
        let span = callee.span;
        match &callee.kind {
            ExprKind::Field(object, _) | ExprKind::Index(object, _) => {
                if let Some(FullExpr::Super) = as_full(object) {
                    return (None, [self.inherited(callee), self.this(span)]);
                }
                let (at, object, property) = (object.span, self.expr(object), self.property(callee));
                let (method, held) = match property {
                    Property::Named(key) => (Some(key), self.share(object, steps)),
                    Property::Computed(_) => (None, self.hold(object, steps)),
                };
                let object = self.again(&held, at);
                let function = self.read(object, property, span);
                (method.filter(|_| matches!(function.op, Op::Field(_))), [function, self.again(&held, at)])
            }
            ExprKind::Full(full) if let FullExpr::Optional(inner) = &**full => {
                let mut first = Vec::new();
                let (method, [function, this]) = self.callee(inner, &mut first);
                (method, [self.optional(first, function), this])
            }
            ExprKind::Full(full) if matches!(&**full, FullExpr::Chain(inner) if !matches!(inner.kind, ExprKind::Call(..))) =>
            {
                let refused =
                    self.refuse(span, "calling a `?.` chain in parentheses", "leave out the parentheses");
                (None, [refused, self.undefined(span)])
            }
            ExprKind::Name(name) if self.is_absent(name) => {
                (None, [self.unknown_name(name, span, true), self.undefined(span)])
            }
            _ => (None, [self.expr(callee), self.undefined(span)]),
        }
    }

    pub(super) fn finish_call(
        &mut self,
        mode: CallMode,
        method: Option<Key>,
        head: [Expr; 2],
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Expr {
        // A long list goes as an array too, since a cart's functions have few parameters.
        let is_spread = has_spread(args) || args.len() > ARGUMENTS;
        let is_array_from = matches!(head[1].op, Op::Get(var) if var == self.script.builtins["Array"])
            && method.is_some_and(|key| self.script.text(key) == "from");
        let args = match args {
            _ if is_spread => vec![self.array(args, span)],
            [list] if is_array_from => vec![self.list(list)],
            _ => self.exprs(args),
        };
        self.node(
            Op::Call(Call { mode, method, is_spread }),
            Vec::from_iter(head.into_iter().chain(args)),
            span,
        )
    }

    pub(super) fn call_value(&mut self, function: Expr, this: Expr, mut args: Vec<Expr>, span: Span) -> Expr {
        args.splice(0..0, [function, this]);
        self.node(Op::Call(Call { mode: CallMode::Plain, method: None, is_spread: false }), args, span)
    }

    pub(super) fn builtin(&mut self, name: &str, span: Span) -> Expr {
        let var = self.script.builtins[name];
        self.get(var, span)
    }

    pub(super) fn call_builtin(&mut self, name: &str, args: Vec<Expr>, span: Span) -> Expr {
        let (function, this) = (self.builtin(name, span), self.undefined(span));
        self.call_value(function, this, args, span)
    }

    /// A call that needs no function value.
    fn direct_call(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Option<Expr> {
        if has_spread(args) {
            return None;
        }
        let external = match &callee.kind {
            ExprKind::Name(name) => match self.find(name) {
                Some(Binding::External(external)) => external,
                None if self.frame.is_builtin => return self.intrinsic(name, args, span),
                None if &**name == "size" && args.len() == 1 => {
                    let array = self.expr(&args[0]);
                    return Some(self.read(array, Property::Named(Key::LENGTH), span));
                }
                _ => return None,
            },
            ExprKind::Field(object, name) => {
                match (object.name().filter(|it| self.is_builtin(it))?, &*name.text) {
                    ("console", "log") => self.log?,
                    ("Math", _) if let Some(known) = self.known_call(callee, args, true) => {
                        return Some(self.literal(Literal::number(known.number()), span));
                    }
                    ("Math", name) => {
                        let &(name, _) = MATH
                            .iter()
                            .find(|it| it.0 == name && it.1.is_none_or(|count| count == args.len()))?;
                        return Some(self.converting(Op::Math(name), args, Operator::ToNumber, span));
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        let args = match self.script.externals[external].kind {
            ExternalKind::Constant(_) => return None,
            ExternalKind::Passive => {
                return Some(self.converting(Op::External(external), args, Operator::Show, span));
            }
            _ => self.exprs(args),
        };
        Some(self.node(Op::External(external), args, span))
    }

    /// The length in `new Class(16)`, if the class is a built-in and the length is known now.
    fn known_length(&mut self, class: &syntax::Expr, args: &[syntax::Expr]) -> Option<Expr> {
        let ([length], true) = (args, self.is_builtin(class.name()?)) else { return None };
        let known = self.known(length, true)?.number();
        let is_valid = known.fract() == 0.0 && (0.0..=f64::from(ARRAY_LENGTH)).contains(&known);
        is_valid.then(|| self.literal(Literal::number(known), length.span))
    }

    /// `new Array(16).fill(value)`, which has no holes, and can be laid out ahead.
    fn filled_array(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        span: Span,
    ) -> Option<Expr> {
        let (ExprKind::Field(array, method), [value], false) = (&callee.kind, args, has_spread(args)) else {
            return None;
        };
        let (class, lengths) = match (&array.kind, as_full(array)) {
            (ExprKind::Call(class, lengths), _) => (&**class, lengths),
            (_, Some(FullExpr::New(class, lengths))) => (class, lengths),
            _ => return None,
        };
        (class.name()? == "Array" && &*method.text == "fill").then_some(())?;
        let args = [self.known_length(class, lengths)?, self.expr(value)];
        Some(self.node(Op::Intrinsic(Intrinsic::Array), args, span))
    }

    /// `new Uint8Array(16)`, which can be laid out ahead.
    pub(super) fn sized_typed_array(
        &mut self,
        class: &syntax::Expr,
        args: &[syntax::Expr],
        span: Span,
    ) -> Option<Expr> {
        let &(name, element) = TYPED_ARRAYS.iter().find(|it| Some(it.0) == class.name())?;
        let length = self.known_length(class, args)?;
        Some(self.node(
            Op::Intrinsic(Intrinsic::TypedArray(TypedArray { class: name, element })),
            [length],
            span,
        ))
    }

    /// A call that converts its arguments, which it does only once all have been evaluated.
    fn converting(&mut self, call: Op, args: &'t [syntax::Expr], conversion: Operator, span: Span) -> Expr {
        fn is_inert(expr: &Expr) -> bool {
            let acts = matches!(
                expr.op,
                Op::Call(_)
                    | Op::Set(_)
                    | Op::SetField(_)
                    | Op::External(_)
                    | Op::Operator(Operator::SetIndex)
            );
            !acts && expr.args.iter().all(is_inert)
        }
        let (mut steps, values) = (Vec::new(), self.exprs(args));
        let waiting = values
            .iter()
            .rposition(|value| !is_inert(value))
            .filter(|&last| last > 0)
            .map_or(0, |last| last + 1);
        let mut converted = Vec::new();
        for (index, mut value) in values.into_iter().enumerate() {
            let at = value.span;
            if index < waiting {
                let held = self.hold(value, &mut steps);
                value = self.again(&held, at);
            }
            converted.push(self.operator(conversion, [value], at));
        }
        let call = self.node(call, converted, span);
        self.after(steps, call)
    }

    /// Hands the value of `koyuki eval`'s last expression to `log`, unless it is a call of such a function.
    pub(super) fn print(&mut self, expr: &'t syntax::Expr) -> Expr {
        let value = self.expr(expr);
        let last = if let Op::Sequence = value.op { &value.args[value.args.len() - 1] } else { &value };
        let is_log = matches!(last.op, Op::External(it) if matches!(self.script.externals[it].kind, ExternalKind::Passive));
        let Some(log) = self.log.filter(|_| !is_log) else { return value };
        let shown = self.operator(Operator::Show, [value], expr.span);
        self.node(Op::External(log), [shown], expr.span)
    }

    fn intrinsic(&mut self, name: &str, args: &'t [syntax::Expr], span: Span) -> Option<Expr> {
        let call = |is_spread| Op::Call(Call { mode: CallMode::Plain, method: None, is_spread });
        let (op, args) = match (name, args) {
            ("$fault", [kind, message]) => {
                (Op::Fault(text_of(kind)?.into(), text_of(message)?.into()), &[][..])
            }
            ("$callWith", _) => (call(false), args),
            ("$apply", _) => (call(true), args),
            ("$print", _) => (self.log.map_or(Op::Sequence, Op::External), args),
            ("$typedArray", [class, ..]) => {
                let &(class, element) = TYPED_ARRAYS.iter().find(|it| Some(it.0) == text_of(class))?;
                (Op::Intrinsic(Intrinsic::TypedArray(TypedArray { class, element })), &args[1..])
            }
            _ => (intrinsic(name)?, args),
        };
        let args = self.exprs(args);
        Some(self.node(op, args, span))
    }

    /// A constant message needs no heap.
    pub(super) fn throw(&mut self, value: &'t syntax::Expr, span: Span) -> Expr {
        let message = match (as_full(value), &value.kind) {
            (Some(FullExpr::New(class, args)), _) if let [message] = &args[..] => {
                let class = class.name().filter(|name| ERRORS.contains(name) && self.is_builtin(name));
                class
                    .zip(text_of(message).filter(|text| !text.is_empty()))
                    .map(|(class, text)| format!("{class}: {text}"))
            }
            _ => text_of(value).map(String::from),
        };
        match message.filter(|message| message.len() < 1000) {
            Some(message) => self.node(Op::Fault("throw".into(), message.into()), [], span),
            None => {
                let value = self.expr(value);
                let call = self.call_builtin("$throw", vec![value], span);
                // Never reached: it tells the later passes that control ends here.
                let end = self.node(Op::Fault("throw".into(), "".into()), [], span);
                self.after(vec![call], end)
            }
        }
    }

    pub(super) fn tagged(
        &mut self,
        tag: &'t syntax::Expr,
        texts: &[(Option<Units>, Units)],
        values: &'t [syntax::Expr],
        span: Span,
    ) -> Expr {
        if values.len() >= ARGUMENTS {
            self.error(Code::Limit, span, format!("a call has at most {ARGUMENTS} arguments"));
        }
        let mut steps = Vec::new();
        let (_, [function, this]) = self.callee(tag, &mut steps);
        let strings = self.template_strings(texts, span);
        let args = [strings].into_iter().chain(self.exprs(values)).collect();
        let call = self.call_value(function, this, args, span);
        self.after(steps, call)
    }

    /// Each place has one array of strings, however often it runs. So a function that only the analysis runs makes it.
    fn template_strings(&mut self, texts: &[(Option<Units>, Units)], span: Span) -> Expr {
        let var = self.variable("", span);
        self.thunk(var, |this| {
            let mut list = |texts: Vec<Option<&Units>>| {
                let text = |text: Option<&Units>| match text {
                    Some(text) => this.text(text.clone(), span),
                    None => this.undefined(span),
                };
                let elements: Vec<_> = texts.into_iter().map(text).collect();
                this.node(Op::Array, elements, span)
            };
            let cooked = list(texts.iter().map(|text| text.0.as_ref()).collect());
            let raw = list(texts.iter().map(|text| Some(&text.1)).collect());
            let mut steps = Vec::new();
            let (held, key) = (this.hold(cooked, &mut steps), this.key("raw"));
            let cooked = this.again(&held, span);
            steps.push(this.node(Op::Define(key), [cooked, raw], span));
            let cooked = this.again(&held, span);
            this.after(steps, cooked)
        });
        self.get(var, span)
    }
}
