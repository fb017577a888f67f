//! The `const` and `let` statements at the top of a strict program.

use super::thrown::YukiPass::Declarations;
use super::{Meaning, Rules};
use crate::diagnostic::{Code, Problem};
use crate::language::operators::UnaryOp;
use crate::language::types::{extended_type, integer_type, narrowest, type_hint};
use crate::source::Span;
use crate::syntax::{Declarator, Expr, ExprKind, Keyword, Name};

/// What JavaScript's `typeof` says of a literal.
pub fn literal_type(expr: &Expr) -> Option<&'static str> {
    match expr.kind {
        ExprKind::Number(_) => Some("number"),
        ExprKind::Bool(_) => Some("boolean"),
        ExprKind::Text(_) => Some("string"),
        ExprKind::Null | ExprKind::Regex => Some("object"),
        _ => None,
    }
}

/// The value of a number or a boolean, which may have a minus before it.
pub fn literal_value(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Number(number) => Some(*number),
        ExprKind::Bool(truth) => Some(u8::from(*truth).into()),
        ExprKind::Unary(UnaryOp::Neg, inner) if literal_type(inner).is_some() => {
            literal_value(inner).map(|value| -value)
        }
        _ => None,
    }
}

impl<'a> Rules<'a> {
    pub(super) fn declaration(&mut self, keyword: Keyword, declarators: &'a [Declarator], span: Span) {
        if keyword == Keyword::Var {
            let problem = self.problems.error(Code::Declaration, span, "`var` is not part of this dialect");
            problem.hint("use `let` with a type, as in `let n = Uint8`").yuki(
                Declarations,
                "Unexpected var",
                span,
            );
        } else if declarators.len() != 1 {
            self.needs_extended(span, "declaring several names at once", "give each its own line").yuki(
                Declarations,
                "Expected a single declaration",
                span,
            );
        }
        for declarator in declarators {
            let is_sound = keyword != Keyword::Var && self.declarator(keyword, declarator);
            let array =
                matches!(declarator.init, Some(Expr { kind: ExprKind::Array(_) | ExprKind::Call(..), .. }));
            let meaning = Meaning::Variable { constant: keyword == Keyword::Const, array };
            if let Some(name) = &declarator.name {
                self.declare(name, if is_sound { meaning } else { Meaning::Unknown });
                if let Some(ExprKind::Call(callee, args)) = declarator.init.as_ref().map(|init| &init.kind)
                    && let (Some(ty), [Expr { kind: ExprKind::Number(length), .. }]) =
                        (callee.name(), &args[..])
                {
                    self.lengths.insert(&name.text, (ty, *length as u32));
                }
            } else {
                self.excuse(std::slice::from_ref(declarator));
            }
        }
    }

    fn declarator(&mut self, keyword: Keyword, declarator: &Declarator) -> bool {
        let whole = declarator.span;
        let problem = match (&declarator.name, &declarator.init) {
            (Some(name), None) => {
                Some(self.needs_type(name, None, whole).yuki(Declarations, "Expected init", whole))
            }
            (None, _) => {
                let problem =
                    self.problems.error(Code::Declaration, whole, "a declaration takes one plain name");
                Some(problem.hint("write `let n = Uint8`").yuki(Declarations, "Expected Identifier", whole))
            }
            (Some(name), _) if name.text.starts_with('$') => self
                .dollar(name)
                .map(|problem| problem.yuki(Declarations, "Identifier names cannot start with $", whole)),
            (Some(_), Some(init)) if keyword == Keyword::Const => return self.constant(init, whole),
            (Some(name), Some(init)) => self.variable(name, init, whole),
        };
        problem.is_none()
    }

    fn needs_type(&mut self, name: &Name, init: Option<&Expr>, span: Span) -> &mut Problem {
        let name = &name.text;
        let value = init.and_then(literal_value).unwrap_or(0.0);
        let ty = match narrowest(value.min(0.0), value.max(0.0)) {
            _ if matches!(init, Some(Expr { kind: ExprKind::Bool(_), .. })) => "Bool".into(),
            Some(ty) => format!(
                "{}{}",
                if ty.is_signed() { "Int" } else { "Uint" },
                ty.bits().next_power_of_two().max(8)
            ),
            None => "Int32".into(),
        };
        let text = init
            .map(|init| self.source.slice(init.span))
            .filter(|text| text.len() < 40 && !text.contains('\n'));
        let (written, then) = text.map_or_else(Default::default, |text| {
            (format!(" = {text}"), format!(", then `{name} = {text}`"))
        });
        self.problems.error(Code::Type, span, format!("`let {name}{written}` needs a type")).hint(format!(
            "write `let {name} = {ty}`{then}; or start the file with 'use koyuki', where types are optional"
        ))
    }

    fn unknown_type(&mut self, name: &str, span: Span) -> &mut Problem {
        if extended_type(name).is_some() || name == "Array" {
            return self.needs_extended(span, &format!("`{name}`"), "use an integer type");
        }
        let hint = type_hint(name).or_else(|| type_hint("int")).unwrap_or_default();
        self.problems.error(Code::Type, span, format!("`{name}` is not a type")).hint(hint)
    }

    fn variable(&mut self, name: &Name, init: &Expr, whole: Span) -> Option<&mut Problem> {
        let unexpected = format!("Unexpected init type {}", init.node_name());
        let problem = match &init.kind {
            ExprKind::Name(ty) if integer_type(ty).is_some() => return None,
            ExprKind::Name(other) => {
                let is_value = self.names.contains_key(&**other);
                let problem = if is_value {
                    self.needs_type(name, Some(init), init.span)
                } else {
                    self.unknown_type(other, init.span)
                };
                return Some(problem.yuki(Declarations, format!("Unexpected init name {other}"), whole));
            }
            ExprKind::Call(callee, args) => return self.array(callee, args, whole),
            ExprKind::Object(_) => {
                self.needs_extended(init.span, "a record", "give each field its own variable")
            }
            ExprKind::Array(_) => {
                self.needs_extended(init.span, "a variable's initial contents", "make it a `const`")
            }
            ExprKind::Text(_) => self.needs_extended(init.span, "a string", "use a const array of numbers"),
            ExprKind::Function(_) => {
                self.needs_extended(init.span, "a function as a value", "write `function f() {}`")
            }
            ExprKind::Unsupported(unsupported) => self.problems.unsupported(*unsupported, init.span),
            _ => self.needs_type(name, Some(init), init.span),
        };
        Some(problem.yuki(Declarations, unexpected, init.span))
    }

    fn array(&mut self, callee: &Expr, args: &[Expr], whole: Span) -> Option<&mut Problem> {
        let Some(ty) = callee.name() else {
            let problem = self.problems.error(Code::Type, callee.span, "this is not a type");
            let unexpected = format!("Unexpected callee type {}", callee.node_name());
            return Some(problem.hint("write `let a = Uint8(10)`").yuki(
                Declarations,
                unexpected,
                callee.span,
            ));
        };
        if integer_type(ty).is_none() {
            let unexpected = format!("Unexpected callee name {ty}");
            return Some(self.unknown_type(ty, callee.span).yuki(Declarations, unexpected, callee.span));
        }
        let hint = format!("write `{ty}(10)` for ten elements, or `{ty}` for one number");
        let [length] = args else {
            let problem =
                self.problems.error(Code::Length, whole, "an array's type takes one argument, its length");
            return Some(problem.hint(hint).yuki(Declarations, "Expected single argument", whole));
        };
        let unexpected = match (&length.kind, literal_type(length)) {
            (ExprKind::Number(number), _) if number.fract() == 0.0 => return None,
            (ExprKind::Number(_), _) => None,
            (_, Some(literal)) => Some(format!("Unexpected argument {literal}")),
            _ => Some(format!("Unexpected argument type {}", length.node_name())),
        };
        let problem = match length.kind {
            ExprKind::Array(_) => {
                self.needs_extended(length.span, "giving initial contents", "assign them in code")
            }
            ExprKind::Name(_) | ExprKind::Binary(..) => {
                self.needs_extended(length.span, "a length that is not a literal", "write the number")
            }
            _ => self
                .problems
                .error(Code::Length, length.span, "a length is a whole number, 0 or more")
                .hint(hint),
        };
        if let Some(unexpected) = unexpected {
            problem.yuki(Declarations, unexpected, length.span);
        }
        Some(problem)
    }

    fn constant(&mut self, init: &Expr, whole: Span) -> bool {
        let ExprKind::Array(elements) = &init.kind else {
            return self.constant_number(init, whole, format!("Unexpected type {}", init.node_name()));
        };
        let Some(first) = elements.first() else {
            let problem = self.problems.error(Code::Length, init.span, "a const array cannot be empty");
            problem.hint("list its numbers, or use `let a = Uint8(10)`").yuki(
                Declarations,
                "Unexpected empty ArrayExpression",
                whole,
            );
            return false;
        };
        let kind = literal_type(first).unwrap_or("number");
        let mut is_sound = true;
        for (index, element) in elements
            .iter()
            .enumerate()
            .filter(|(_, element)| literal_type(element) != Some("number") || kind != "number")
        {
            let place = format!("ArrayExpression[{index}]");
            is_sound &= match literal_type(element) {
                Some(other) if other != kind => {
                    let problem = self.problems.error(
                        Code::Type,
                        element.span,
                        format!("this array's elements are {kind}s"),
                    );
                    let expected = format!("Expected {place} to be {kind}");
                    problem.hint("use only numbers, or only booleans").yuki(
                        Declarations,
                        expected,
                        element.span,
                    );
                    false
                }
                Some(other @ ("string" | "object")) => {
                    self.bad_constant(element).yuki(
                        Declarations,
                        format!("Unexpected {other} in {place}"),
                        element.span,
                    );
                    false
                }
                _ => self.constant_number(
                    element,
                    element.span,
                    format!("Expected {place} to be Literal or UnaryExpression"),
                ),
            };
        }
        is_sound
    }

    /// Checks a const's number. `otherwise` is yuki-js's message for what is neither literal nor unary.
    fn constant_number(&mut self, value: &Expr, parent: Span, otherwise: String) -> bool {
        let (message, node) = match &value.kind {
            _ if literal_value(value).is_some() => return true,
            _ if literal_type(value).is_some() => ("Expected boolean or number", parent),
            ExprKind::Unary(UnaryOp::Neg, inner) if literal_type(inner).is_some() => {
                ("Expected boolean or number", parent)
            }
            ExprKind::Unary(UnaryOp::Neg, _) => {
                ("Expected UnaryExpression argument to be Literal", value.span)
            }
            _ if value.node_name() == "UnaryExpression" => {
                ("Expected UnaryExpression operator to be -", value.span)
            }
            _ => (otherwise.as_str(), parent),
        };
        self.bad_constant(value).yuki(Declarations, message, node);
        false
    }

    fn bad_constant(&mut self, value: &Expr) -> &mut Problem {
        let (what, instead) = match &value.kind {
            ExprKind::Unsupported(unsupported) => return self.problems.unsupported(*unsupported, value.span),
            ExprKind::Null | ExprKind::Regex => {
                let problem = self.problems.error(
                    Code::Type,
                    value.span,
                    "a const is a number, a boolean or an array of them",
                );
                return problem.hint("use 0 for nothing");
            }
            ExprKind::Name(name) if integer_type(name).is_some() => {
                let problem =
                    self.problems.error(Code::Declaration, value.span, "a const takes a value, not a type");
                return problem.hint("use `let` for a variable");
            }
            ExprKind::Text(_) => ("a string", "use an array of numbers"),
            ExprKind::Object(_) => ("a record", "give each field its own const"),
            ExprKind::Array(_) => ("an array inside an array", "write the rows one after another"),
            ExprKind::Function(_) => ("a function as a value", "write `function f() {}`"),
            _ => ("a const that is not a literal", "write the number"),
        };
        self.needs_extended(value.span, what, instead)
    }
}
