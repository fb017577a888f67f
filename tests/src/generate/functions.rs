//! Functions and calls.

use super::{Array, Function, Generator, Number, Param};

impl Generator<'_> {
    pub(super) fn function(&mut self, prefix: &str) {
        let (name, outer) = (self.name("f"), self.scope.clone());
        let (mut params, mut written, mut cells) = (Vec::new(), Vec::new(), String::new());
        // The names come first, since a default must not use a global that a later parameter hides.
        let count = if self.is_extended() { self.choices.between(0, 4) } else { 0 };
        let name_of =
            |this: &mut Self| if this.is_typed() { this.name("p") } else { this.shadowing_name("p") };
        for name in (0..count).map(|_| name_of(self)).collect::<Vec<_>>() {
            let (param, text) = self.param(name);
            let name = text.split(' ').next().unwrap_or_default();
            match &param {
                Param::Typed(ty) => cells += &format!("{name} = cell({ty}, {name}); "),
                Param::Untyped | Param::Optional if self.is_typed() => {
                    cells += &format!("{name} = cell(Float64, +{name}); ");
                }
                _ => {}
            }
            params.push(param);
            written.push(text);
        }
        let written = written.join(", ");
        let head = match self.choices.below(6) {
            4 if self.is_extended() => format!("{prefix}const {name} = ({written}) =>"),
            5 if self.is_extended() => format!("{prefix}let {name} = function ({written})"),
            _ => format!("{prefix}function {name}({written})"),
        };
        let tail = if head.ends_with(&format!("{name}({written})")) { "" } else { ";" };
        // A subroutine leaves the counters alone, so that a call cannot keep its caller's loop going.
        let counters = std::mem::take(&mut self.counters);
        self.current = Some(Function { name, params });
        self.block(&head, tail, |this| {
            if !cells.is_empty() {
                this.line(&format!("«{cells}»"));
            }
            let depth = this.choices.between(0, 2) as u32;
            this.statements(depth);
            if this.is_extended() && !this.choices.one_in(6) {
                let value = this.expression(2);
                this.line(&format!("return {value};"));
            }
        });
        self.functions.extend(self.current.take());
        (self.counters, self.scope) = (counters, outer);
    }

    /// A function that only the host calls, so that the compiler knows nothing of the globals at its start.
    pub(super) fn entry_point(&mut self, index: i64) {
        self.current = Some(Function { name: format!("main{index}"), params: Vec::new() });
        self.block(&format!("function main{index}()"), "", |this| {
            this.line(&format!("{} = 0;", this.fuel));
            this.statements(2);
            this.log_numbers();
        });
        self.current = None;
    }

    /// A parameter and its text. It goes into the scope.
    fn param(&mut self, name: String) -> (Param, String) {
        let number = |text, range| Number { text, writable: true, range };
        let untyped = number(self.untyped(&name, "").1, (-9, 9));
        let (param, text, number) = match self.choices.below(8) {
            0..=2 if self.is_typed() => {
                let (ty, range) = self.any_type();
                (Param::Typed(ty.clone()), format!("{name} = {ty}"), number(format!("{name}«.$»"), range))
            }
            1..=3 if !self.is_typed() => (Param::Optional, format!("{name} = {}", self.default()), untyped),
            3 => (Param::Optional, format!("{name} = {}", self.literal()), untyped),
            4 | 5 if let Some(array) = self.choices.pick_any(self.scope.arrays.clone()) => {
                let param = Param::Array { writable: array.writable };
                self.scope.arrays.push(Array { text: name.clone(), ..array });
                return (param, name);
            }
            6 if !self.scope.records.is_empty() => {
                self.scope.records.push(name.clone());
                return (Param::Record, name);
            }
            _ => (Param::Untyped, name, untyped),
        };
        self.scope.narrowed.push(number.clone());
        self.scope.numbers.push(number);
        (param, text)
    }

    pub(super) fn call(&mut self, depth: u32) -> String {
        match self.choices.below(8) {
            0..=4 if let Some(function) = self.choices.pick_any(self.functions.clone()) => {
                self.call_of(&function, depth)
            }
            5 | 6 if let Some(function) = self.current.clone().filter(|it| !it.name.starts_with("main")) => {
                // A strict subroutine's cost is fixed, so even the call that does not fit is the same in each build.
                let limit = if !self.is_extended() && self.choices.one_in(4) { 400 } else { 4 };
                format!("(({}++ < {limit}) && {})", self.fuel.clone(), self.call_of(&function, depth))
            }
            _ if self.has_host => "meddle()".into(),
            _ => format!("log({})", self.expression(depth)),
        }
    }

    fn call_of(&mut self, function: &Function, depth: u32) -> String {
        let mut arguments = Vec::new();
        for (index, param) in function.params.iter().enumerate() {
            arguments.push(match param {
                Param::Typed(_) | Param::Untyped => self.stored(depth),
                Param::Optional if index + 1 == function.params.len() && self.choices.one_in(2) => break,
                Param::Optional if !self.is_typed() => self.optional_argument(depth),
                Param::Optional => format!("(+ {})", self.expression(depth)),
                Param::Array { writable } => {
                    self.any_array(0, *writable).expect("its model is in sight").text
                }
                Param::Record => self.any_record(0).expect("its model is in sight"),
            });
        }
        format!("{}({})", function.name, arguments.join(", "))
    }
}
