//! Finds what each expression can be, and what it does to the variables.

#![deny(clippy::wildcard_enum_match_arm)]

use std::mem::replace;

use koyuki_core::cart::Kind;
use koyuki_core::ir::Type;

use super::{Analysis, State, Writes, arithmetic, note};
use crate::program::{ArrayId, Cell, Expr, Facts, FunctionId, ImportId, Op, VarId};

const ZERO: Facts = Facts::whole(0.0, 0.0);

fn indices(lengths: Facts) -> Facts {
    Facts { negative_zero: true, ..Facts::whole(0.0, lengths.high - 1.0) }.tidied()
}

impl Analysis<'_> {
    pub(super) fn variable(&self, var: VarId) -> Facts {
        self.walk.state.get(var).unwrap_or(self.ranges.bounds[var])
    }

    pub(super) fn assign(&mut self, var: VarId, value: Facts) {
        let (variable, bound) = (&self.program.variables[var], self.ranges.bounds[var]);
        // A global's bound may be only a guess, which what is stored has to be free to refute.
        let facts = value.stored(variable.ty);
        let facts = if variable.owner.is_some() { facts.meet(bound) } else { facts };
        match variable.owner {
            Some(_) => note(&mut self.walk.locals, var, facts),
            None => note(&mut self.walk.findings.stored, Cell::Var(var), facts),
        }
        self.walk.state.set(var, facts, bound);
    }

    pub(super) fn expr(&mut self, expr: &mut Expr) -> Facts {
        if !self.walk.state.is_reached() {
            return Facts::NONE;
        }
        expr.facts = match (&expr.op, &mut expr.args[..]) {
            (Op::Logical { .. }, _) => {
                let other = self.branch(expr, true);
                self.walk.state.join(other);
                expr.facts
            }
            (Op::Conditional, [test, then, otherwise]) => {
                let skipped = self.branch(test, true);
                let first = self.expr(then);
                let after = replace(&mut self.walk.state, skipped);
                let second = self.expr(otherwise);
                self.walk.state.join(after);
                first.join(second)
            }
            (&Op::Load { inside }, [array, index]) => self.load(array, index, inside),
            (Op::Store, [array, index, value]) => self.store(array, Some(index), value),
            (Op::Fill, [array, value]) => {
                self.store(array, None, value);
                Facts::UNDEFINED
            }
            (_, args) => {
                args.iter_mut().for_each(|arg| _ = self.expr(arg));
                if self.walk.state.is_reached() { self.operation(expr) } else { Facts::NONE }
            }
        };
        // What never gives a value has faulted, or never returns.
        if expr.facts.is_none() {
            self.walk.state = State::UNREACHED;
        }
        expr.facts
    }

    /// An operation whose operands have all been evaluated.
    #[inline(never)] // Keeps the frame of `expr`, which recurses, small.
    fn operation(&mut self, expr: &Expr) -> Facts {
        let arg = |index: usize| expr.args[index].facts;
        match expr.op {
            Op::Constant(constant) => Facts::constant(constant),
            Op::Get(var) => self.variable(var),
            Op::Set(var) => {
                self.assign(var, arg(0));
                arg(0)
            }
            Op::Array(array) => {
                note(&mut self.walk.findings.stored, Cell::Array(array), Facts::ANY);
                self.length_of(array)
            }
            Op::Own(index) => self.own_length(index),
            Op::Slice => arg(2).truncated().meet(Facts::whole(0.0, arg(0).high)),
            Op::Length => arg(0),
            Op::Index if arg(0).is_whole() && !arg(0).may_miss() && !arg(0).boolean => arg(0).truncated(),
            Op::Index => {
                // `Whole` forgets a range that is too wide to be exact, though that may still lie outside any array.
                let index = match (&expr.args[0].op, &expr.args[0].args[..]) {
                    (Op::Whole, [number]) if !number.facts.may_miss() => number.facts,
                    _ => arg(0),
                };
                index.truncated().meet(Facts::INT32).join(Facts::whole(-1.0, -1.0))
            }
            Op::Bound => {
                self.assume_index(&expr.args[0], arg(1));
                arg(0).meet(indices(arg(1))).truncated()
            }
            Op::Unary(op) => arithmetic::unary(op, arg(0)),
            Op::Binary(op) => arithmetic::binary(op, arg(0), arg(1)),
            Op::Sequence => arg(expr.args.len() - 1),
            Op::Call(callee) => self.call(callee, &expr.args),
            Op::Host(import) => self.host(import),
            Op::Wrap(ty) => arg(0).stored(Some(ty)),
            Op::Whole if arg(0).is_whole() || arg(0).is_within(Facts::INT32) => {
                arg(0).truncated().join(if arg(0).may_miss() { ZERO } else { Facts::NONE })
            }
            Op::Whole => Facts::of_type(Type::WIDE),
            Op::Function(_) | Op::HandleId => Facts::UINT32,
            Op::Copy => Facts::UNDEFINED,
            Op::NoHandle => Facts::NUMBER,
            Op::Logical { .. } | Op::Conditional | Op::Load { .. } | Op::Store | Op::Fill => {
                unreachable!("`expr` walks their operands itself")
            }
        }
    }

    fn length_of(&self, array: ArrayId) -> Facts {
        let length = self.program.arrays[array].length.into();
        Facts::whole(length, length)
    }

    fn own_length(&self, index: u8) -> Facts {
        let length = self.program.functions[self.walk.function].own_arrays[usize::from(index)].1.into();
        Facts::whole(length, length)
    }

    /// Evaluates a reference that is not passed on, and gives its lengths.
    fn reference(&mut self, array: &mut Expr) -> Facts {
        let Op::Array(id) = array.op else { return self.expr(array) };
        array.facts = self.length_of(id);
        array.facts
    }

    fn assume_index(&mut self, index: &Expr, lengths: Facts) {
        self.narrow(if index.op == Op::Index { &index.args[0] } else { index }, indices(lengths));
    }

    fn load(&mut self, array: &mut Expr, index: &mut Expr, inside: bool) -> Facts {
        let (lengths, index) = (self.reference(array), self.expr(index));
        let whole = if array.op == Op::Slice { &array.args[0] } else { &*array };
        let elements = match (&whole.op, array.element()) {
            (_, Some(Type::HANDLE) | None) => return Facts::NUMBER,
            (&Op::Array(id), _) => self.elements[id],
            (_, Some(element)) => Facts::of_type(element),
        };
        if inside || index.is_index_in(lengths) { elements } else { elements.join(Facts::UNDEFINED) }
    }

    /// A bad index faults whatever the value is, so a value with no effects may take the index to be good.
    fn store(&mut self, array: &mut Expr, index: Option<&mut Expr>, value: &mut Expr) -> Facts {
        let lengths = self.reference(array);
        if let Some(index) = index {
            self.expr(index);
            if !value.effects && !index.facts.meet(indices(lengths)).is_none() {
                self.assume_index(index, lengths);
            }
        }
        let facts = self.expr(value);
        if let Op::Array(id) = array.op {
            note(&mut self.walk.findings.stored, Cell::Array(id), facts.stored(array.element()));
        }
        facts
    }

    fn call(&mut self, callee: FunctionId, args: &[Expr]) -> Facts {
        for (&var, arg) in self.program.functions[callee].params.iter().zip(args) {
            note(&mut self.walk.findings.arguments, var, arg.facts.stored(self.program.variables[var].ty));
        }
        self.forget_globals(self.writes[callee]);
        if self.program.functions[callee].returns_handle {
            Facts::NUMBER
        } else {
            self.ranges.results[callee]
        }
    }

    fn host(&mut self, import: ImportId) -> Facts {
        let import = &self.program.imports[import];
        if !import.passive {
            self.forget_globals(Writes::ALL);
        }
        match import.image.result {
            result if result.ty == Type::VOID => Facts::UNDEFINED,
            result if result.kind == Kind::Boxed => Facts::ANY,
            result => Facts::of_type(result.ty),
        }
    }

    fn forget_globals(&mut self, writes: Writes) {
        self.walk.state.retain(|var| self.program.variables[var].owner.is_some() || !writes.has(var));
    }
}
