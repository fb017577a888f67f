//! Calls of the program's functions and of the built-ins.

use super::Expander;
use super::arrays::Reading;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::values::{Repr, Value};
use crate::diagnostic::Code as Problem;
use crate::javascript::kinds::{AtomId, Class, Kinds, Mask, Part, Target};
use crate::javascript::tree::{Call, CallMode, Expr, FORWARDED, Key, Literal, Op, VarId};

impl Expander<'_> {
    /// `callee, this, arguments…`
    pub(super) fn call(&mut self, expr: &Expr, call: Call, operands: Vec<Value>) -> Value {
        let name = match expr.args[0].op {
            Op::Field(key) | Op::Inherited(key) => self.script.text(key),
            Op::Get(var) if self.frame.is_own => self.script.variables[var].name.to_string(),
            _ => String::new(),
        };
        let name = if name.is_empty() { "this value".into() } else { format!("`{name}`") };
        let targets = self.targets(expr);
        let builtin =
            operands[0].kinds.only_atom().and_then(|atom| self.analysis.atoms[atom].builtin.as_ref());
        if let Some(class) =
            builtin.filter(|_| targets.is_empty() && call.mode != CallMode::Plain && self.frame.is_own)
        {
            let (what, hint) = match call.mode {
                CallMode::New => (format!("`new {class}`"), "call it without `new`"),
                _ => (format!("extending `{class}`"), "keep such a value in a field of your class"),
            };
            self.error(Problem::Unsupported, format!("{what} is not part of Koyuki's language")).hint(hint);
        } else if targets.is_empty() && self.frame.is_own {
            let message = format!("{name} is never {}, so this is a fault if it runs", Self::wanted(call));
            self.problems
                .warning(Problem::NotAFunction, expr.args[0].span, message)
                .hint("check its spelling, and what it is given");
        }
        self.invoke(call, operands, &targets, self.kinds(expr), &name)
    }

    fn wanted(call: Call) -> &'static str {
        if call.mode == CallMode::Plain {
            "a function that can be called without `new`"
        } else {
            "a constructor"
        }
    }

    /// The built-in that does an operator whose operands are not simple.
    pub(super) fn call_fallback(&mut self, expr: &Expr, mut operands: Vec<Value>) -> Value {
        let target = self.findings().targets[&expr.id][0];
        let nothing = self.literal(Literal::Undefined);
        operands.splice(0..0, [nothing.clone(), nothing]);
        self.enter(target, false, operands)
    }

    pub(super) fn invoke(
        &mut self,
        call: Call,
        operands: Vec<Value>,
        targets: &[Target],
        result: &Kinds,
        name: &str,
    ) -> Value {
        let operation =
            Operation::new(Purpose::Call(call, targets.to_vec(), name.into()), operands, result.clone());
        let target =
            |_: &mut Self, part| targets.iter().copied().find(|target| Part::Atom(target.closure) == part);
        self.dispatch(operation, target, |this, target, operands| match target {
            Some(target @ Target { object: Some(object), .. }) => {
                this.construct(*target, *object, call.is_spread, operands)
            }
            Some(target) => this.enter(*target, call.is_spread, operands),
            None => {
                Self::fail(operands, "throw", &format!("TypeError: {name} is not {}", Self::wanted(call)))
            }
        })
    }

    /// Making the object can be seen by nothing, so it may come before the arguments.
    fn construct(
        &mut self,
        target: Target,
        atom: AtomId,
        is_spread: bool,
        mut operands: Vec<Value>,
    ) -> Value {
        if !self.result_of(target.instance).atoms().iter().all(|&returned| returned == atom) {
            self.error(
                Problem::Unsupported,
                "a constructor that returns another object is not part of Koyuki's language",
            )
            .hint("make it a function, and call it without `new`");
        }
        let mut steps = Vec::new();
        operands[0] = self.hold(operands[0].clone(), &mut steps);
        let object = self.allocate(atom, &mut steps);
        let prototype = self.property(
            operands[0].clone(),
            Key::PROTOTYPE,
            &[],
            &self.analysis.field_kinds(atom, Key::PARENT),
        );
        steps.push(self.define(&object, Key::PARENT, prototype));
        operands[1] = object.clone();
        let call = self.enter(target, is_spread, operands);
        if call.kinds.is_empty() {
            call.after(steps)
        } else {
            object.after(steps.into_iter().chain([call.code]))
        }
    }

    /// A call of one instance.
    pub(super) fn enter(&mut self, target: Target, is_spread: bool, mut operands: Vec<Value>) -> Value {
        let instance = &self.analysis.instances[target.instance];
        let (function, result) =
            (&self.script.functions[instance.function], self.analysis.kinds(instance.result));
        if function.forwards && operands.len() > 2 + FORWARDED {
            self.error(
                Problem::Limit,
                format!("a class with no constructor passes on at most {FORWARDED} arguments"),
            )
            .hint("write its constructor");
        }
        // A built-in such as `fill` gives back the typed array that it was given.
        let echoed =
            operands.iter().position(|it| function.is_builtin && it.kinds == *result && self.is_view(it));
        let mut steps = Vec::new();
        if is_spread || echoed.is_some() || function.has_arguments {
            operands = self.hold_all(operands, &mut steps);
        }
        let echoed = echoed.map(|at| operands[at].clone());
        let mut args = operands.split_off(2);
        let mut extra = Vec::new();
        if is_spread {
            let list = args.remove(0);
            let kinds = self.element_kinds(&list.kinds).with(Mask::UNDEFINED);
            let element = |index| {
                self.element(list.clone(), Value::number(number(index as u32)), Reading::Anywhere, &kinds)
            };
            args = (0..function.params.len()).map(element).collect();
            extra.extend(instance.rest.map(|rest| self.rest_of(list, rest, function.rest_start())));
        } else {
            extra = args.get(function.rest_start()..).unwrap_or_default().to_vec();
            args.truncate(function.params.len());
            if let Some(rest) = instance.rest {
                extra = vec![self.new_array(rest, extra)];
            }
        }
        args.resize(function.params.len(), self.literal(Literal::Undefined));

        let (this, callee) = (operands.remove(1), operands.remove(0));
        let closure = self.takes_closure(target.instance);
        let callee = if closure { Value::new(self.id(callee), Repr::Id, target.closure) } else { callee };
        let vars =
            function.params.iter().copied().map(Some).chain([function.rest]).chain(std::iter::repeat(None));
        let mut passed = vec![(callee, closure), self.argument(target, function.this, this)];
        passed.extend(
            args.into_iter()
                .chain(extra)
                .zip(vars)
                .map(|(arg, var)| self.argument(target, var, arg))
                .collect::<Vec<_>>(),
        );
        let name = self.routine_name(target.instance);
        let call = self.call_with(&name, passed);
        match echoed {
            Some(array) => array.after([call]),
            None => self.returned(call, result),
        }
        .after(steps)
    }

    /// An argument as its parameter takes it, and whether there is one that does.
    fn argument(&mut self, target: Target, var: Option<VarId>, value: Value) -> (Value, bool) {
        let Some(var) = var.filter(|&var| self.is_passed(target.instance, var)) else {
            return (value, false);
        };
        let kinds = self.analysis.variable_kinds(target.instance, var);
        let value = match self.script.scalar_type(var) {
            // A typed parameter's default is 0.
            Some(ty) if value.kinds.is_within(Mask::UNDEFINED) && !kinds.has(Mask::HANDLE) => {
                Value::typed(sequence([value.code], number(0)), ty, Mask::NUMBER.into())
            }
            Some(_) if kinds.has(Mask::HANDLE) => self.coerce(value, &kinds),
            Some(ty) => Value::new(self.fit(value, ty), Repr::Plain, Mask::PLAIN),
            // The analysis has left out of `this` the objects that do not have the method.
            None => self.coerce(value.within(&kinds), &kinds),
        };
        (value, true)
    }

    /// A new array with the elements of a list of arguments from `start` on.
    fn rest_of(&mut self, list: Value, rest: AtomId, start: usize) -> Value {
        self.helper(Operation::new(Purpose::Rest(start), [list], rest), |this, list| {
            let (mut steps, list, index) =
                (Vec::new(), list[0].clone(), variable(&this.temporary(Repr::Plain)));
            let array = this.new_array(rest, Vec::new());
            let array = this.hold(array, &mut steps);
            let element = this.element(
                list.clone(),
                Value::number(index.clone()),
                Reading::Inside,
                &this.element_kinds(&list.kinds),
            );
            let push = call("$push", [array.code.clone(), this.mixed(element)]);
            let copy = counted_loop(index, start as u32, this.length(list), push, this.frame.span);
            steps.into_iter().map(Line::Do).chain(copy).chain([Line::Return(array.code)]).collect()
        })
    }

    /// The routine through which a host calls a function: its own, if that takes and gives plain values.
    pub(super) fn host_routine(
        &mut self,
        target: Target,
        name: &str,
        callee: impl FnOnce(&mut Self) -> Value,
    ) -> Name {
        let function = &self.script.functions[self.analysis.instances[target.instance].function];
        let is_plain = |&var: &VarId| {
            self.script.scalar_type(var).is_some()
                || self.analysis.variable_kinds(target.instance, var).is_within(Mask::NUMBER)
        };
        let result = self.result_of(target.instance);
        let is_direct = function.params.iter().all(is_plain)
            && function.this.is_none()
            && function.rest.is_none()
            && !function.is_builtin
            && function.label == name
            && !self.takes_closure(target.instance)
            && (result.is_within(Mask::UNDEFINED)
                || self.layout.constant(result).is_none() && result.is_within(Mask::PLAIN)
                || result.has(Mask::HANDLE));
        if is_direct {
            return self.routine_name(target.instance);
        }
        let routine = self.fresh(name);
        self.frame.span = function.span;
        self.helper_routine(&routine, true, |this, routine| {
            let mut operands = vec![callee(this), this.literal(Literal::Undefined)];
            for &var in &function.params {
                let is_handle = this.analysis.variable_kinds(target.instance, var).has(Mask::HANDLE);
                let kinds = if is_handle { Mask::HANDLE | Mask::NULL } else { Mask::NUMBER };
                operands.push(this.parameter(&this.script.variables[var].name, &kinds.into(), routine));
            }
            // A host is given `undefined` for a string or an object.
            let result = this.enter(target, false, operands);
            let plain = result
                .kinds
                .filter(|part| matches!(part, Part::Primitive(mask) if Mask::PLAIN.contains(mask)));
            routine.body = vec![Line::Return(match result.repr {
                Repr::Raw => result.code,
                _ if plain.is_empty() => sequence([result.code], undefined()),
                _ => this.shared(result, |this, result| {
                    this.is_one_of(result.clone(), &plain)
                        .choose(this.convert(result.within(&plain), Repr::Plain), undefined())
                }),
            })];
        });
        routine
    }

    pub(super) fn entries(&mut self) -> Vec<(Box<str>, Name)> {
        let mut entries = Vec::new();
        for (entry, target) in self.script.entries.iter().zip(&self.analysis.entries) {
            let variable = &self.script.variables[entry.var];
            self.frame.span = variable.span;
            let Some(target) = *target else {
                let kinds = self.stored_kinds(entry.var);
                let is_function = |part| matches!(self.analysis.class(part), Some(Class::Function(..)));
                if kinds.parts().filter(|&part| is_function(part)).count() > 1 {
                    self.error(
                        Problem::Type,
                        format!("a host calls `{}`, so it has to be one function", entry.name),
                    )
                    .hint("declare it as a function that calls the one of the moment");
                }
                continue;
            };
            let takes_any =
                !self.script.functions[self.analysis.instances[target.instance].function].params.is_empty();
            if &*entry.name == "tick" && takes_any {
                self.error(Problem::Argument, "`tick` cannot have parameters")
                    .hint("the console calls it with none");
            }
            let routine = self.host_routine(target, &entry.name, |this| {
                this.load(entry.var).within(&target.closure.into())
            });
            entries.push((entry.name.clone(), routine));
        }
        entries
    }
}
