//! Expressions other than calls, assignments and classes.

use koyuki_core::ir::Cond;

use super::Resolver;
use super::scopes::Binding;
use crate::diagnostic::Code;
use crate::javascript::kinds::Mask;
use crate::javascript::tree::*;
use crate::language::operators::{BinaryOp, Constant, UnaryOp, show};
use crate::source::Span;
use crate::syntax::{self, ExprKind, FullExpr, MemberKind, Name, Units};

/// A property's key, which may have to be worked out.
pub enum Property {
    Named(Key),
    Computed(Expr),
}

pub fn as_full(expr: &syntax::Expr) -> Option<&FullExpr> {
    if let ExprKind::Full(full) = &expr.kind { Some(full) } else { None }
}

pub fn as_spread(expr: &syntax::Expr) -> Option<&syntax::Expr> {
    if let FullExpr::Spread(inner) = as_full(expr)? { Some(inner) } else { None }
}

fn type_test(name: &str) -> Test {
    Test::Primitive(match name {
        "function" => return Test::Function,
        "object" => return Test::Object,
        "undefined" => Mask::UNDEFINED,
        "boolean" => Mask::BOOL,
        "number" => Mask::NUMBER,
        "string" => Mask::STRING,
        _ => Mask::empty(),
    })
}

impl<'t> Resolver<'t> {
    pub(super) fn expr(&mut self, expr: &'t syntax::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.binary(*op, left, right, span)
            }
            ExprKind::Logical(op, left, right) => {
                let sides = [self.expr(left), self.expr(right)];
                self.node(Op::Logical(*op), sides, span)
            }
            ExprKind::Conditional(parts) => {
                let parts = self.exprs(&**parts);
                self.node(Op::Conditional, parts, span)
            }
            _ => self.rare_expr(expr),
        }
    }

    pub(super) fn exprs(&mut self, exprs: &'t [syntax::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The kinds that do not form long chains, kept apart so that a level of such a chain takes little stack.
    #[inline(never)]
    fn rare_expr(&mut self, expr: &'t syntax::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Binary(..) | ExprKind::Logical(..) | ExprKind::Conditional(_) => self.expr(expr),
            ExprKind::Number(number) => self.literal(Literal::number(*number), span),
            ExprKind::Bool(truth) => self.literal(Literal::Bool(*truth), span),
            ExprKind::Text(text) => self.text(text.encode_utf16().collect(), span),
            ExprKind::Null => self.literal(Literal::Null, span),
            ExprKind::Regex => self.refuse(span, "a regular expression", "use `indexOf`, `split` or a loop"),
            ExprKind::Name(name) => self.name(name, span),
            ExprKind::Array(elements) => self.array(elements, span),
            ExprKind::Object(fields) => {
                let field = |(name, value): &'t (Name, syntax::Expr)| {
                    (self.key(&name.text), self.named(value, Some(&name.text)))
                };
                let fields = fields.iter().map(field).collect();
                self.object(fields, span)
            }
            ExprKind::Function(_) => self.named(expr, None),
            ExprKind::Unary(op, operand) => {
                let operand = self.expr(operand);
                self.unary(*op, operand, span)
            }
            ExprKind::Void(operand) => {
                let (operand, undefined) = (self.effect(operand), self.undefined(span));
                self.after(vec![operand], undefined)
            }
            ExprKind::TypeOf(operand) => {
                let operand = match operand.name() {
                    Some(name) if self.is_absent(name) => self.undefined(span),
                    _ => self.expr(operand),
                };
                self.node(Op::TypeOf, [operand], span)
            }
            ExprKind::Update { op, prefix, target } => self.update(*op, *prefix, target, span),
            ExprKind::Assign(op, target, value) => self.assignment(*op, target, value, span),
            ExprKind::Sequence(parts) => {
                let parts = self.exprs(parts);
                self.node(Op::Sequence, parts, span)
            }
            ExprKind::Index(object, _) | ExprKind::Field(object, _) => {
                if let Some(FullExpr::Super) = as_full(object) {
                    return self.inherited(expr);
                }
                let is_listed = !matches!(&expr.kind, ExprKind::Field(_, name) if &*name.text != "length");
                let (object, property) =
                    (if is_listed { self.list(object) } else { self.expr(object) }, self.property(expr));
                self.read(object, property, span)
            }
            ExprKind::Call(callee, args) => self.call(callee, args, span),
            ExprKind::Full(full) => self.full(full, span),
            ExprKind::Unsupported(unsupported) => {
                self.problems.unsupported(*unsupported, span);
                self.undefined(span)
            }
        }
    }

    fn full(&mut self, full: &'t FullExpr, span: Span) -> Expr {
        match full {
            FullExpr::Units(units) => self.text(units.clone(), span),
            FullExpr::This => self.this(span),
            FullExpr::New(class, args) if let Some(array) = self.sized_typed_array(class, args, span) => {
                array
            }
            FullExpr::New(callee, args) => {
                let (callee, this) = (self.expr(callee), self.undefined(span));
                self.finish_call(CallMode::New, None, [callee, this], args, span)
            }
            FullExpr::Delete(target) => match &target.kind {
                ExprKind::Index(object, _) | ExprKind::Field(object, _) => {
                    let (object, property) = (self.expr(object), self.property(target));
                    let key = self.key_value(property, span);
                    self.call_builtin("$delete", vec![object, key], span)
                }
                _ => self.refuse(span, "`delete` of anything but a property", "write `delete object.name`"),
            },
            FullExpr::In(name, object) if let Some(text) = name.name().filter(|it| it.starts_with('#')) => {
                let (key, object) = (self.private_key(text, name.span), self.expr(object));
                let witness = self.witnesses.get(&key).copied().unwrap_or(key);
                self.node(Op::Intrinsic(Intrinsic::HasPrivate(witness)), [object], span)
            }
            FullExpr::In(key, object) => {
                let args = vec![self.expr(key), self.expr(object)];
                self.call_builtin("$in", args, span)
            }
            FullExpr::InstanceOf(value, class) => {
                let args = [self.expr(value), self.expr(class)];
                self.operator(Operator::InstanceOf, args, span)
            }
            FullExpr::Template(texts, values) => self.template(texts, values, span),
            FullExpr::Tagged(tag, texts, values) => self.tagged(tag, texts, values, span),
            FullExpr::Hole => self.literal(Literal::Hole, span),
            FullExpr::Members(members) => self.members(members, span),
            FullExpr::Class(class) => self.class(class, None, span),
            FullExpr::Chain(inner) => {
                let outer = std::mem::take(&mut self.frame.chain);
                let mut value = self.expr(inner);
                for is_missing in std::mem::replace(&mut self.frame.chain, outer).into_iter().rev() {
                    let undefined = self.undefined(span);
                    value = self.node(Op::Conditional, [is_missing, undefined, value], span);
                }
                value
            }
            FullExpr::Optional(inner) => {
                let value = self.expr(inner);
                self.optional(Vec::new(), value)
            }
            FullExpr::Super | FullExpr::Spread(_) => self.refuse(span, "this form", "see docs/language.md"),
        }
    }

    /// Ends the chain around a value early if it is missing, and otherwise gives it.
    pub(super) fn optional(&mut self, mut steps: Vec<Expr>, value: Expr) -> Expr {
        let span = value.span;
        let held = self.hold(value, &mut steps);
        let value = self.again(&held, span);
        let is_missing = self.node(Op::Is(Test::Primitive(Mask::NULLISH)), [value], span);
        let is_missing = self.after(steps, is_missing);
        self.frame.chain.push(is_missing);
        self.again(&held, span)
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, expr: &'t syntax::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Update { op, target, .. } => self.update(*op, true, target, expr.span),
            ExprKind::Assign(syntax::AssignOp::Plain, target, value)
                if let Some(swap) = self.parallel(target, value) =>
            {
                swap
            }
            _ => self.expr(expr),
        }
    }

    /// A value that, if it is a function or a class, takes the name that it is given to.
    pub(super) fn named(&mut self, expr: &'t syntax::Expr, name: Option<&str>) -> Expr {
        match &expr.kind {
            ExprKind::Function(function) => self.function_expression(function, name),
            ExprKind::Full(full) if let FullExpr::Class(class) = &**full => {
                self.class(class, name, expr.span)
            }
            _ => self.expr(expr),
        }
    }

    fn global_constant(name: &str) -> Option<Literal> {
        match name {
            "undefined" => Some(Literal::Undefined),
            "NaN" => Some(Literal::number(f64::NAN)),
            "Infinity" => Some(Literal::number(f64::INFINITY)),
            _ => None,
        }
    }

    /// Whether no JavaScript engine would have this name here either.
    pub(super) fn is_absent(&self, name: &str) -> bool {
        self.find(name).is_none()
            && Self::global_constant(name).is_none()
            && crate::javascript::members::left_out(name).is_none()
    }

    fn name(&mut self, name: &str, span: Span) -> Expr {
        if let Some(constant) = Self::global_constant(name).filter(|_| self.find(name).is_none()) {
            return self.literal(constant, span);
        }
        match self.find(name) {
            Some(Binding::Variable(var) | Binding::Imported(var)) => self.get(var, span),
            Some(Binding::External(external)) => self.external_value(external, span),
            Some(Binding::Private(_) | Binding::Unknown) => self.undefined(span),
            None => self.unknown_name(name, span, false),
        }
    }

    /// A number that is known now. A const counts only in its own function, where it is sure to have its value.
    fn known_number(&self, expr: &Expr) -> Option<Constant> {
        let is_sure = !matches!(expr.op, Op::Get(var) if self.script.variables[var].owner != self.frame.id);
        match self.script.literal(expr).filter(|_| is_sure)? {
            Literal::Number(bits) => Some(Constant::Number(f64::from_bits(bits))),
            _ => None,
        }
    }

    fn constant(&mut self, constant: Constant, span: Span) -> Expr {
        let literal = match constant {
            Constant::Bool(truth) => Literal::Bool(truth),
            Constant::Number(number) => Literal::number(number),
            Constant::Undefined => Literal::Undefined,
        };
        self.literal(literal, span)
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: Expr, span: Span) -> Expr {
        if let Some(known) = self.known_number(&operand) {
            return self.constant(op.apply(known), span);
        }
        if op == UnaryOp::Not {
            return self.node(Op::Not, [operand], span);
        }
        let number = self.operator(Operator::ToNumber, [operand], span);
        if op == UnaryOp::Plus { number } else { self.node(Op::Unary(op), [number], span) }
    }

    /// Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    pub(super) fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        if let Some(known) =
            self.known_number(&left).zip(self.known_number(&right)).and_then(|(a, b)| op.apply(a, b))
        {
            return self.constant(known, span);
        }
        if let (BinaryOp::Add, Op::Literal(Literal::Text(a)), Op::Literal(Literal::Text(b))) =
            (op, &left.op, &right.op)
        {
            return self.text([&self.script.keys[*a].units[..], &self.script.keys[*b].units].concat(), span);
        }
        let Some(cond @ (Cond::Eq | Cond::Ne)) = op.cond() else {
            return self.operator(Operator::Binary(op), [left, right], span);
        };
        let is_strict = matches!(op, BinaryOp::Identical(_));
        let (mut left, right) =
            if matches!(left.op, Op::Literal(_)) && is_strict { (right, left) } else { (left, right) };
        let test = match (&left.op, &right.op) {
            (Op::TypeOf, Op::Literal(Literal::Text(name))) => {
                left = left.args.remove(0);
                Some(type_test(&self.script.text(*name)))
            }
            (_, Op::Literal(Literal::Undefined | Literal::Null)) if !is_strict => {
                Some(Test::Primitive(Mask::NULLISH))
            }
            (_, Op::Literal(Literal::Undefined)) => Some(Test::Primitive(Mask::UNDEFINED)),
            (_, Op::Literal(Literal::Null)) => Some(Test::Primitive(Mask::NULL)),
            _ => None,
        };
        let equal = match test {
            Some(test) => self.node(Op::Is(test), [left], span),
            None if is_strict => self.node(Op::Same, [left, right], span),
            None => self.operator(Operator::Binary(BinaryOp::Compare(Cond::Eq)), [left, right], span),
        };
        if cond == Cond::Eq { equal } else { self.node(Op::Not, [equal], span) }
    }

    fn template(&mut self, texts: &[Units], values: &'t [syntax::Expr], span: Span) -> Expr {
        let mut parts = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            if !text.is_empty() {
                parts.push(self.text(text.clone(), span));
            }
            if let Some(value) = values.get(index) {
                let (at, value) = (value.span, self.expr(value));
                parts.push(self.operator(Operator::ToString, [value], at));
            }
        }
        self.join(parts, span)
    }

    /// Joins strings in halves, so that a long template makes no deep tree.
    fn join(&mut self, mut parts: Vec<Expr>, span: Span) -> Expr {
        if parts.len() < 2 {
            return parts.pop().unwrap_or_else(|| self.text(Vec::new(), span));
        }
        let later = parts.split_off(parts.len().div_ceil(2));
        let halves = [self.join(parts, span), self.join(later, span)];
        self.operator(Operator::Binary(BinaryOp::Add), halves, span)
    }

    /// An array literal, or the arguments of a call with a spread.
    pub(super) fn array(&mut self, elements: &'t [syntax::Expr], span: Span) -> Expr {
        let plain = elements.iter().position(|it| as_spread(it).is_some()).unwrap_or(elements.len());
        let first = self.exprs(&elements[..plain]);
        let array = self.node(Op::Array, first, span);
        if plain == elements.len() {
            return array;
        }
        let mut steps = Vec::new();
        let held = self.hold(array, &mut steps);
        for element in &elements[plain..] {
            let array = self.again(&held, span);
            let args = vec![
                array,
                if let Some(list) = as_spread(element) { self.list(list) } else { self.expr(element) },
            ];
            steps.push(match as_spread(element) {
                Some(_) => self.call_builtin("$spreadInto", args, element.span),
                None => self.node(Op::Intrinsic(Intrinsic::Push), args, element.span),
            });
        }
        let array = self.again(&held, span);
        self.after(steps, array)
    }

    /// An object with these fields. A key that comes again is set afterwards.
    fn object(&mut self, mut fields: Vec<(Key, Expr)>, span: Span) -> Expr {
        let mut seen = foldhash::HashSet::default();
        let later =
            fields.split_off(fields.iter().position(|field| !seen.insert(field.0)).unwrap_or(fields.len()));
        let (members, values): (_, Vec<_>) =
            fields.into_iter().map(|(key, value)| (Member { key, is_enumerable: true }, value)).unzip();
        let object = self.node(Op::Object(members), values, span);
        if later.is_empty() {
            return object;
        }
        let mut steps = Vec::new();
        let held = self.hold(object, &mut steps);
        for (key, value) in later {
            let object = self.again(&held, span);
            steps.push(self.add_field(object, Property::Named(key), value, span));
        }
        let object = self.again(&held, span);
        self.after(steps, object)
    }

    /// The members before the first spread or computed key are there from the start. The others are set one by one.
    fn members(&mut self, members: &'t [syntax::Member], span: Span) -> Expr {
        let first = members.iter().take_while(|member| self.constant_key(member).is_some()).count();
        let fields = members[..first].iter().filter_map(|member| self.member(member)).collect();
        let object = self.object(fields, span);
        if first == members.len() {
            return object;
        }
        let mut steps = Vec::new();
        let held = self.hold(object, &mut steps);
        for member in &members[first..] {
            let object = self.again(&held, member.span);
            let step = match (&member.kind, &member.key) {
                (MemberKind::Spread(source), _) => {
                    let source = self.expr(source);
                    self.call_builtin("$copyInto", vec![object, source], member.span)
                }
                (MemberKind::Value(_) | MemberKind::Method(_), Some(key)) => {
                    let (property, value) = (self.computed(key), self.member_value(member, None));
                    self.add_field(object, property, value, member.span)
                }
                _ => self.refuse(
                    member.span,
                    "an accessor with or after a computed key or a spread",
                    "put it first",
                ),
            };
            steps.push(step);
        }
        let object = self.again(&held, span);
        self.after(steps, object)
    }

    /// The key of a member, if it is written as a name, a string or a number.
    pub(super) fn constant_key(&mut self, member: &syntax::Member) -> Option<Key> {
        let key = member.key.as_ref()?;
        match &key.kind {
            ExprKind::Text(name)
                if name.starts_with('#') && key.span.end - key.span.start == name.len() as u32 =>
            {
                Some(self.private_key(name, key.span))
            }
            ExprKind::Text(name) => Some(self.key(name)),
            ExprKind::Number(number) => Some(self.key(&show(*number))),
            _ => None,
        }
    }

    fn private_key(&mut self, name: &str, span: Span) -> Key {
        if let Some(Binding::Private(key)) = self.find(name) {
            return key;
        }
        self.error(Code::UnknownName, span, format!("`{name}` is not declared"))
            .hint("only the class that declares a private name can use it");
        Key::EMPTY
    }

    /// The key of `a.name` or of `a[key]`.
    pub(super) fn property(&mut self, access: &'t syntax::Expr) -> Property {
        match &access.kind {
            ExprKind::Field(_, name) if name.text.starts_with('#') => {
                Property::Named(self.private_key(&name.text, name.span))
            }
            ExprKind::Field(_, name) => Property::Named(self.key(&name.text)),
            ExprKind::Index(_, key) => self.computed(key),
            _ => Property::Computed(self.undefined(access.span)),
        }
    }

    pub(super) fn computed(&mut self, key: &'t syntax::Expr) -> Property {
        let key = self.expr(key);
        if let Op::Literal(Literal::Text(name)) = key.op {
            Property::Named(name)
        } else {
            Property::Computed(key)
        }
    }

    pub(super) fn key_value(&mut self, property: Property, span: Span) -> Expr {
        match property {
            Property::Named(key) => self.literal(Literal::Text(key), span),
            Property::Computed(key) => key,
        }
    }

    /// `a['0']` is `a[0]`.
    fn canonical(&mut self, property: Property, span: Span) -> Property {
        match property {
            Property::Named(key) if let Some(index) = self.script.index_of(key) => {
                Property::Computed(self.literal(Literal::number(index), span))
            }
            other => other,
        }
    }

    pub(super) fn read(&mut self, object: Expr, property: Property, span: Span) -> Expr {
        match self.canonical(property, span) {
            Property::Named(key) => {
                let object = self.with_private(object, key, true);
                self.node(Op::Field(key), [object], span)
            }
            Property::Computed(key) => self.operator(Operator::Index, [object, key], span),
        }
    }

    /// Gives an object a field that its class or its literal declares.
    pub(super) fn add_field(&mut self, object: Expr, property: Property, value: Expr, span: Span) -> Expr {
        match self.canonical(property, span) {
            Property::Named(key) => self.node(Op::AddField(key), [object, value], span),
            computed => self.write(object, computed, value, span),
        }
    }

    pub(super) fn write(&mut self, object: Expr, property: Property, value: Expr, span: Span) -> Expr {
        match self.canonical(property, span) {
            Property::Named(key) => {
                let object = self.with_private(object, key, false);
                self.node(Op::SetField(key), [object, value], span)
            }
            Property::Computed(key) => self.operator(Operator::SetIndex, [object, key, value], span),
        }
    }
}
