//! Calls that leave the dialect: to the runtime, a console's lib, a host and C.
//!
//! The last three take what the extended dialect has. A string goes as its UTF-8 bytes and an array as its elements,
//! both in place. Since the heap's blocks move, their addresses are taken only after every argument has been evaluated.

use koyuki_core::ir::{Cond, Type};

use super::Expander;
use super::arrays::Storage;
use super::code::*;
use super::values::{Repr, Value};
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{AtomId, Mask, Part, Target};
use crate::javascript::tree::{BOOL_TYPE, Expr, ExternalId, ExternalKind, Passed};
use crate::language::operators::BinaryOp;

/// How many calls one may become, to tell apart the ways in which its arguments are passed.
const VARIANTS: usize = 256;

/// How one kind of argument is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Plain,
    /// `undefined` or `null`, where there could have been a string or an array.
    Missing,
    Raw,
    /// With whether a NUL has been put after it.
    Text(bool),
    Table(AtomId),
    Heap,
    Callback(Target),
    Unfit,
}

impl Expander<'_> {
    pub(super) fn external(&mut self, expr: &Expr, id: ExternalId, mut operands: Vec<Value>) -> Value {
        let (external, result) = (&self.script.externals[id], self.kinds(expr));
        if let ExternalKind::Lib(params) = &external.kind {
            // The kinds may be wider than what is ever given, so a string for a number is a fault and not an error.
            for (operand, (name, ty)) in operands
                .iter_mut()
                .zip(params)
                .filter(|it| it.0.repr != Repr::Raw && !it.0.kinds.is_within(Mask::PLAIN))
            {
                if let Some(ty) = ty.filter(|&ty| ty != Type::HANDLE) {
                    if ty != BOOL_TYPE && self.is_never_numeric(operand) {
                        let names: Vec<_> = params.iter().map(|param| &*param.0).collect();
                        let given =
                            if operand.kinds.is_within(Mask::STRING) { "a string" } else { "no number" };
                        self.problems.misplaced_argument(
                            &external.name,
                            &names,
                            name,
                            given,
                            self.frame.span,
                        );
                        return Value::never(undefined());
                    }
                    *operand = Value::new(self.fit(operand.clone(), ty), Repr::Plain, Mask::PLAIN);
                }
            }
        }
        let repr = self.local_repr(&external.result.into());
        let name: Name = match &external.kind {
            ExternalKind::Constant(Some(_)) => {
                return Value::new(fixed(&*external.name), Repr::Raw, result.clone());
            }
            ExternalKind::Constant(None) => return Value::number(variable(&(*external.name).into())),
            ExternalKind::Runtime(params) => {
                let pass = |(value, passed): (Value, &Passed)| match passed {
                    Passed::Id => self.id(value.within(&value.kinds.without(Mask::NUMBER))),
                    Passed::Number => self.numeric(value),
                    Passed::Mixed => self.mixed(value),
                };
                let args: Vec<_> = operands.into_iter().zip(params).map(pass).collect();
                return Value::new(call(&*external.name, args), repr, result.clone());
            }
            ExternalKind::Foreign(declaration, _) => {
                let name: Name = format!("{}#{}c", external.name, id.0).into();
                if self.globals.insert(name.clone()) {
                    self.declarations.push(Line::Declare(
                        name.clone(),
                        true,
                        call("ffi", [text(declaration)]),
                    ));
                }
                name
            }
            ExternalKind::Lib(_) | ExternalKind::Passive | ExternalKind::Host => (*external.name).into(),
        };
        self.frame.calls_host |= matches!(external.kind, ExternalKind::Host | ExternalKind::Foreign(..));
        let (targets, is_for_c) = (self.targets(expr), matches!(external.kind, ExternalKind::Foreign(..)));
        let forms: Vec<_> = operands
            .iter()
            .map(|it| self.cases(&it.kinds, |this, part| this.form(part, it, &targets, is_for_c)))
            .collect();
        let is_literal = |value: &Value| self.statics.text_of(&value.code).is_some();
        let is_direct = |(value, forms): (&Value, &Vec<(Form, _)>)| {
            is_literal(value) || matches!(forms[..], [(Form::Plain | Form::Raw, _)])
        };
        let waiting = operands.iter().zip(&forms).rposition(|it| !is_direct(it)).map_or(0, |last| last + 1);
        if forms.iter().any(|forms| forms.iter().all(|form| form.0 == Form::Unfit)) {
            self.error(Problem::Argument, format!("`{}` cannot take one of these arguments", external.name))
                .hint("it takes numbers, strings, arrays of numbers and functions that use no locals from around them");
            return Value::never(undefined());
        } else if forms.iter().map(Vec::len).fold(1, usize::saturating_mul) > VARIANTS {
            self.error(
                Problem::Limit,
                format!("these arguments can come in more than {VARIANTS} combinations of arrays and kinds"),
            )
            .hint("keep the arrays in one typed array, as in `Array(Uint2(16), 300)`");
            return Value::never(undefined());
        }
        let waiting = waiting.max(
            operands.iter().rposition(|it| it.code.has_effects && waiting > 0).map_or(0, |last| last + 1),
        );
        let (mut steps, mut args) = (Vec::new(), Vec::new());
        let is_calm = operands.iter().all(|operand| !operand.code.has_effects);
        for (index, value) in operands.into_iter().enumerate() {
            args.push(
                match index < waiting && !matches!(&value.code.kind, Kind::Call(name) if &**name == "$slice")
                {
                    true if is_calm => self.share(value, &mut steps),
                    true => self.hold(value, &mut steps),
                    false => value,
                },
            );
        }
        let encodes = if is_for_c { Mask::STRING } else { Mask::STRING - Mask::TEXT };
        for arg in args.iter_mut().filter(|arg| arg.kinds.has(encodes)) {
            if self.statics.text_of(&arg.code).is_none() {
                *arg = self.encoded(arg.clone(), is_for_c, &mut steps);
            }
        }
        let code = self.variants(&name, &args, &forms, Vec::new());
        Value::new(sequence(steps, code), repr, result.clone())
    }

    fn form(&mut self, part: Part, value: &Value, targets: &[Target], is_for_c: bool) -> Form {
        match (part, self.storage(part)) {
            _ if value.repr == Repr::Raw => Form::Raw,
            _ if value.kinds.is_within(Mask::NUMERIC) => Form::Plain,
            (Part::Primitive(Mask::UNDEFINED | Mask::NULL), _) => Form::Missing,
            (Part::Primitive(_), Storage::Text(_)) => Form::Text(is_for_c),
            (Part::Primitive(_), _) => Form::Plain,
            (Part::Atom(atom), Storage::Table(_) | Storage::Global(_) | Storage::Heap(_))
                if !self.element_kinds(&atom.into()).is_within(Mask::NUMBER | Mask::UNDEFINED) =>
            {
                Form::Unfit
            }
            (_, Storage::Table(atom) | Storage::Global(atom)) => Form::Table(atom),
            (_, Storage::Heap(_)) => Form::Heap,
            (Part::Atom(atom), _) => {
                let target = targets
                    .iter()
                    .find(|target| target.closure == atom && !self.takes_closure(target.instance));
                target.map_or(Form::Unfit, |target| Form::Callback(*target))
            }
        }
    }

    /// A value that, if it is a string, has the bytes of its UTF-8. For C, a NUL follows them.
    fn encoded(&mut self, value: Value, is_for_c: bool, steps: &mut Vec<Code>) -> Value {
        let (strings, kinds) = (value.within(&Mask::STRING.into()), value.kinds.with(Mask::ANY_TEXT));
        let mut encoded = Value::new(call("$utf8", [self.id(strings)]), Repr::Id, Mask::ANY_TEXT);
        if is_for_c {
            encoded.code = call("$terminated", [self.id(encoded.clone())]);
        }
        let encoded = self.coerce(encoded, &kinds);
        if value.kinds.is_within(Mask::STRING) {
            return self.hold(encoded, steps);
        }
        let (is_text, other) =
            (self.is_one_of(value.clone(), &Mask::STRING.into()), self.coerce(value, &kinds));
        self.hold(Value { code: is_text.choose(encoded.code, other.code), ..encoded }, steps)
    }

    /// The call, once for each way in which the arguments from `passed` on can go.
    fn variants(
        &mut self,
        name: &Name,
        args: &[Value],
        forms: &[Vec<(Form, crate::javascript::kinds::Kinds)>],
        passed: Vec<Code>,
    ) -> Code {
        let Some((arg, own)) = args.get(passed.len()).zip(forms.get(passed.len())) else {
            return call(name.clone(), passed);
        };
        let mut code: Option<Code> = None;
        for (form, kinds) in own.iter().rev() {
            let variant = match self.pass(
                *form,
                arg.within(&if matches!(form, Form::Text(_)) { Mask::STRING.into() } else { kinds.clone() }),
            ) {
                Some(next) => self.variants(name, args, forms, [passed.clone(), vec![next]].concat()),
                None => fault(
                    "throw",
                    format!(
                        "TypeError: `{}` cannot take this argument",
                        name.split('#').next().unwrap_or(name)
                    ),
                ),
            };
            code = Some(match code {
                Some(otherwise) => self.is_one_of(arg.clone(), kinds).choose(variant, otherwise),
                None => variant,
            });
        }
        code.unwrap_or(undefined())
    }

    fn pass(&mut self, form: Form, value: Value) -> Option<Code> {
        Some(match form {
            Form::Missing | Form::Unfit => return None,
            Form::Plain if value.kinds.is_within(Mask::NULL) => self.convert(value, Repr::Raw),
            Form::Plain if value.kinds.has(Mask::NULL) => self.numeric(value),
            Form::Plain => self.convert(value, Repr::Plain),
            Form::Raw => value.code,
            Form::Text(_) if let Some(key) = self.statics.text_of(&value.code) => text(self.script.text(key)),
            Form::Text(is_terminated) => {
                let (may_be_on_heap, id) = (value.kinds.has(Mask::ANY_TEXT), self.id(value));
                let size = call("$sizeOf", [id.clone()]);
                let size = if is_terminated { size.with(BinaryOp::Sub, number(1)) } else { size };
                let bytes =
                    |space| call("$slice", [fixed(space), call("$handOver", [id.clone()]), size.clone()]);
                match may_be_on_heap {
                    true => id
                        .clone()
                        .compare(Cond::Lt, fixed("$firstHandle"))
                        .choose(bytes("$pool"), bytes("$text")),
                    false => bytes("$pool"),
                }
            }
            Form::Table(atom) => self.static_array(atom).0,
            Form::Heap => {
                let id = self.id(value);
                call("$slice", [fixed("$heap"), call("$whereIs", [id.clone()]), call("$lengthOf", [id])])
            }
            Form::Callback(target) => {
                let label = &self.script.functions[self.analysis.instances[target.instance].function].label;
                fixed(self.host_routine(target, label, |_| Value::done([])))
            }
        })
    }
}
