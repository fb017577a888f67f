//! Records where values flow and how they are used, for the warnings of [`crate::differences`].

use koyuki_core::cart::Space;
use koyuki_core::ir::{Cond, Type};

use super::Checker;
use crate::language::operators::{BinaryOp, Constant, Family, UnaryOp};
use crate::program::flows::{Key, Origin, Sources, Taints, Usage, Use};
use crate::program::{Expr, FunctionId, Op, VarId};
use crate::source::Span;

/// What a variable of one of Koyuki's own types reads as.
fn of_type(ty: Type) -> Taints {
    if ty == Type::int(1, false) { Taints::FLAG } else { Taints::NUMBER }
}

impl Checker<'_> {
    /// Whether a variable can stand for more than its number. A lib's are taken as they are.
    fn is_followed(&self, var: VarId) -> bool {
        let ty = self.program.variables[var].ty;
        let is_plain = |ty: Type| ty == Type::F64 || ty.element().is_some() || self.inferred.contains(&var);
        ty.is_none_or(|ty| !self.frame.is_lib && is_plain(ty))
    }

    pub(super) fn sources<'e>(&mut self, values: impl IntoIterator<Item = &'e Expr>) -> Sources {
        let mut sources = Sources::default();
        values.into_iter().for_each(|value| self.gather(value, Taints::ALL, &mut sources));
        sources
    }

    fn gather(&mut self, value: &Expr, passes: Taints, into: &mut Sources) {
        let found = match (value.origin, &value.op, &value.args[..]) {
            (Origin::Taints(taints), ..) => Ok(taints),
            (Origin::Node(node), ..) => return into.nodes.push((node, passes)),
            (_, &Op::Constant(constant), _) => Ok(Taints::of(constant)),
            (_, &Op::Get(var), _) if self.is_followed(var) => Err(Key::Var(var)),
            (_, &Op::Get(var), _) => Ok(self.program.variables[var].ty.map_or(Taints::NUMBER, of_type)),
            (_, &Op::Array(id), _) => match &self.program.arrays[id] {
                array if array.space != Space::Memory => Ok(Taints::NUMBER),
                array if array.ty == Type::F64 => Err(Key::Array(id)),
                array => Ok(of_type(array.ty)),
            },
            (_, Op::Own(_), _) => {
                Ok(value.element().filter(|&ty| ty != Type::F64).map_or(Taints::NONE, of_type))
            }
            (_, Op::Set(_) | Op::Store | Op::Sequence, [.., inner]) | (_, Op::Slice, [inner, ..]) => {
                return self.gather(inner, passes, into);
            }
            (_, &Op::Load { inside }, [array, _]) => {
                self.gather(array, passes & !Taints::COPY, into);
                if inside { Ok(Taints::NONE) } else { Err(Key::Element(value.span)) }
            }
            (_, &Op::Logical { go_on }, [left, right]) => {
                self.gather(left, if go_on { passes } else { passes & !Taints::NULLISH }, into);
                return self.gather(right, passes, into);
            }
            (_, Op::Conditional, [_, then, otherwise]) => {
                self.gather(then, passes, into);
                return self.gather(otherwise, passes, into);
            }
            (_, &Op::Call(id), _) => Err(Key::Result(id)),
            (_, &Op::Host(import), _) => Ok(match self.program.imports[import].image.result {
                result if result.ty == Type::VOID => Taints::UNDEFINED,
                result if result.kind == koyuki_core::cart::Kind::Boxed => Taints::UNKNOWN,
                _ => Taints::NUMBER,
            }),
            (_, Op::Unary(UnaryOp::Not) | Op::Binary(BinaryOp::Compare(_) | BinaryOp::Identical(_)), _) => {
                Ok(Taints::BOOLEAN)
            }
            _ => Ok(Taints::NUMBER),
        };
        match found {
            Ok(taints) => into.fixed |= taints & passes,
            Err(key) => into.nodes.push((self.program.flows.node(key), passes)),
        }
    }

    /// The origin of a value that is one of these, as a variable with no type would hold it.
    pub(super) fn stored_origin<'e>(&mut self, values: impl IntoIterator<Item = &'e Expr>) -> Origin {
        let sources = self.sources(values);
        if sources.nodes.is_empty() {
            return Origin::Taints(sources.fixed.stored());
        }
        let node = self.program.flows.add_node();
        self.program.flows.flow(&sources, node, true, self.frame.id);
        Origin::Node(node)
    }

    /// Gives a link of a chain such as `a || b || c` or `a = b = c` a node, so that each use does not walk it all again.
    pub(super) fn summarised(&mut self, value: Expr) -> Expr {
        let is_link = |it: &Expr| {
            matches!(it.op, Op::Logical { .. } | Op::Set(_) | Op::Store | Op::Conditional | Op::Sequence)
        };
        if !(is_link(&value) && value.opaque.is_none() && value.args.iter().any(is_link)) {
            return value;
        }
        let (sources, node) = (self.sources([&value]), self.program.flows.add_node());
        self.program.flows.flow(&sources, node, false, self.frame.id);
        value.standing_for(Origin::Node(node))
    }

    /// The origin of `left ?? right`.
    pub(super) fn nullish_origin(&mut self, left: &Expr, right: &Expr) -> Origin {
        let mut sources = self.sources([right]);
        self.gather(left, !Taints::NULLISH, &mut sources);
        let node = self.program.flows.add_node();
        self.program.flows.flow(&sources, node, false, self.frame.id);
        Origin::Node(node)
    }

    /// A variable's value. Each read of one that starts unset has a node of its own.
    pub(super) fn read_variable(&mut self, var: VarId, span: Span) -> Expr {
        let mut value = self.get(var, span);
        let flows = &mut self.program.flows;
        if flows.unset.contains_key(&var) {
            let (variable, read) = (flows.node(Key::Var(var)), flows.add_node());
            flows.link(variable, read, self.frame.id);
            value.origin = Origin::Node(read);
        }
        value
    }

    pub(super) fn flow_to_variable(&mut self, value: &Expr, var: VarId) {
        if self.is_followed(var) {
            self.flow_to(value, Key::Var(var), self.program.variables[var].ty.is_some());
        }
    }

    /// With `stores`, the place holds only numbers.
    pub(super) fn flow_to(&mut self, value: &Expr, place: Key, stores: bool) {
        let (sources, node, function) =
            (self.sources([value]), self.program.flows.node(place), self.frame.id);
        let flows = &mut self.program.flows;
        flows.flow(&sources, node, stores, function);
        if value.element() == Some(Type::F64) {
            for &(array, _) in &sources.nodes {
                let [from, to] = [node, array].map(|reference| flows.node(Key::Writes(reference)));
                flows.link(from, to, function);
            }
        }
    }

    /// Notes a write of some values to an array's elements.
    pub(super) fn flow_to_elements<'e>(&mut self, values: impl IntoIterator<Item = &'e Expr>, array: &Expr) {
        if array.element() != Some(Type::F64) || self.frame.is_lib {
            return;
        }
        let values = self.sources(values);
        for (array, _) in self.sources([array]).nodes {
            let writes = self.program.flows.node(Key::Writes(array));
            self.program.flows.flow(&values, writes, true, self.frame.id);
        }
    }

    /// Notes the operands of a call, whose callee has no variables yet.
    pub(super) fn flow_to_parameters(&mut self, passed: &[Expr], callee: FunctionId) {
        for (index, value) in passed.iter().enumerate() {
            self.flow_to(value, Key::Parameter(callee, index), false);
        }
    }

    /// Joins a parameter's variable to the operands that calls give it.
    pub(super) fn flow_from_arguments(&mut self, var: VarId, index: usize, span: Span) {
        let node = self.program.flows.node(Key::Parameter(self.frame.id, index));
        self.flow_to_variable(&Expr { origin: Origin::Node(node), ..self.get(var, span) }, var);
    }

    pub(super) fn note_use(&mut self, usage: Usage, value: &Expr) {
        self.note_partial_use(usage, value, Taints::ALL);
    }

    /// A use that only the taints in `passes` reach.
    pub(super) fn note_partial_use(&mut self, usage: Usage, value: &Expr, passes: Taints) {
        self.add_use(usage, value, passes, None, value.span);
    }

    fn add_use(&mut self, usage: Usage, value: &Expr, passes: Taints, against: Option<&Expr>, span: Span) {
        if self.frame.is_lib || self.is_strict && usage != Usage::Identical {
            return;
        }
        let mut subject = Sources::default();
        self.gather(value, passes, &mut subject);
        let is_harmless = usage != Usage::Identical && !subject.fixed.meets(usage.tells(Taints::ALL));
        if !(subject.nodes.is_empty() && is_harmless) {
            let (function, other) = (self.frame.id, self.sources(against));
            self.program.flows.uses.push(Use {
                function,
                usage,
                subject,
                other,
                subject_span: value.span,
                span,
            });
        }
    }

    /// Notes a comparison of a number's `typeof` with this string.
    pub(super) fn note_type_test(&mut self, value: &Expr, wanted: &str) {
        let taints = match wanted {
            "number" => Taints::STORED_BOOLEAN | Taints::STORED_UNDEFINED | Taints::UNSET | Taints::BYTE,
            "boolean" => Taints::STORED_BOOLEAN,
            "undefined" => Taints::NULLISH,
            "string" => Taints::BYTE,
            _ => Taints::NONE,
        };
        // No code reads the variable here, so nothing finds out whether it has been assigned by now.
        let is_unset = matches!(value.op, Op::Get(var) if self.program.flows.unset.contains_key(&var));
        let unset =
            value.clone().standing_for(Origin::Taints(if is_unset { Taints::UNSET } else { Taints::NONE }));
        [value, &unset].into_iter().for_each(|value| self.note_use(Usage::TypeOf(taints), value));
    }

    /// Notes the uses that an operator makes of its operands.
    pub(super) fn note_operands(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) {
        let usage = match op.family() {
            Family::Comparison { is_strict: true, .. } => Usage::Identical,
            Family::Comparison { cond: Cond::Eq | Cond::Ne, .. } => Usage::Equal,
            Family::Comparison { .. } => Usage::Ordered,
            Family::Arithmetic(_) | Family::Bitwise(_) | Family::Power => {
                let usage = if op.is_bitwise() { Usage::Bitwise } else { Usage::Arithmetic };
                return [left, right].into_iter().for_each(|operand| self.note_use(usage, operand));
            }
        };
        for (is_left, value, other) in [(true, left, right), (false, right, left)] {
            let mut passes = Taints::ALL;
            // Against a literal, a stand-in may give the same outcome: `x > 5` is false for 0 and for `undefined`.
            if let (Some(literal), Origin::Operation) = (other.as_constant(), other.origin) {
                let outcome = |it| if is_left { op.apply(it, literal) } else { op.apply(literal, it) };
                let agree = |ours: f64, theirs| outcome(Constant::Number(ours)) == outcome(theirs);
                if agree(0.0, Constant::Undefined) {
                    passes = passes & !(Taints::UNSET | Taints::HOLE);
                }
                if agree(0.0, Constant::Bool(false)) && agree(1.0, Constant::Bool(true)) {
                    passes = passes & !Taints::STORED_BOOLEAN;
                }
            }
            self.add_use(usage, value, passes, Some(other), span);
        }
    }
}
