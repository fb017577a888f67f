//! What only programs with no types have: shadowing, defaults, the scope of a `switch`, and effects in the first
//! values of arrays and records.

use super::{Array, Generator, Number};

fn variable(text: &str) -> Number {
    Number { text: text.into(), writable: true, range: (-9, 9) }
}

impl Generator<'_> {
    /// A name to declare, which is often that of a number in sight. That one goes out of sight.
    pub(super) fn shadowing_name(&mut self, prefix: &str) -> String {
        let hidden = self.choices.pick(&self.scope.numbers).text;
        let leaves_a_variable = self.scope.numbers.iter().any(|it| it.writable && it.text != hidden);
        if !leaves_a_variable || self.choices.one_in(2) {
            return self.name(prefix);
        }
        self.scope.numbers.retain(|it| it.text != hidden);
        self.scope.narrowed.retain(|it| it.text != hidden);
        hidden
    }

    fn declare(&mut self, name: &str) {
        let value = self.stored(2);
        self.line(&format!("let {name} = {value};"));
        self.scope.narrowed.push(variable(name));
        self.scope.numbers.push(variable(name));
    }

    pub(super) fn shadowing_block(&mut self, depth: u32) {
        self.block("", "", |this| {
            let name = this.shadowing_name("n");
            this.declare(&name);
            this.statements(depth);
        });
    }

    /// A default, which has no effects but may name globals and earlier parameters.
    pub(super) fn default(&mut self) -> String {
        let (first, second) = (self.number().text, self.number().text);
        match self.choices.below(5) {
            0 => self.literal(),
            1 | 2 => first,
            3 => format!("({first} {} {second})", self.choices.pick(&["+", "*", "|"])),
            _ => format!("(({first} < {second}) ? {first} : {})", self.literal()),
        }
    }

    /// An argument for a parameter with a default.
    pub(super) fn optional_argument(&mut self, depth: u32) -> String {
        match self.choices.below(6) {
            0 | 1 => "undefined".into(),
            2 if let Some(element) = self.element(depth, false) => element,
            3 => format!("({} ? undefined : {})", self.condition(0), self.stored(depth)),
            4 => format!("(void ({}))", self.assignment(0)),
            _ => self.stored(depth),
        }
    }

    /// A `switch` whose cases have no braces. Each is entered from the one before, so all names have their values.
    pub(super) fn open_switch(&mut self, depth: u32) {
        let is_safe = self.is_exact() || self.choices.one_in(2);
        let subject = if is_safe { "0".into() } else { format!("{} & 1", self.expression(1)) };
        self.block(&format!("switch ({subject})"), "", |this| {
            let (name, function) = (this.shadowing_name("n"), this.name("inner"));
            this.line("case 0:");
            this.line(&format!("log({function}());"));
            this.declare(&name);
            this.line("case 1:");
            let result = this.literal();
            this.line(&format!("function {function}() {{ return {result}; }}"));
            this.line(&format!("log({name});"));
            this.block("", "", |this| this.statements(depth));
        });
    }

    fn first_value(&mut self) -> String {
        match self.choices.below(3) {
            0 => self.literal(),
            1 => format!("({})", self.assignment(0)),
            _ => self.stored(1),
        }
    }

    fn row(&mut self, length: i64) -> String {
        let row = if self.choices.one_in(4) {
            format!("«globalThis.»Array({length}).fill({})", self.first_value())
        } else {
            format!("[{}]", self.list(length, length, Self::first_value))
        };
        self.numbers_only(&row)
    }

    fn record_literal(&mut self) -> String {
        let (x, y, z) = (self.first_value(), self.first_value(), self.first_value());
        format!("{{ x: {x}, y: {y}, at: {{ z: {z} }}, list: {} }}", self.row(3))
    }

    /// An array, a record or an array of either, whose first values have effects.
    pub(super) fn initialised_structure(&mut self) {
        let name = self.name("r");
        let text = match self.choices.below(4) {
            0 => {
                let row = self.row(4);
                self.scope.arrays.push(Array { text: name.clone(), length: 4, writable: true });
                row
            }
            1 => {
                let record = self.record_literal();
                self.scope.records.push(name.clone());
                record
            }
            2 => {
                let records = self.list(2, 2, Self::record_literal);
                self.scope.record_arrays.push((name.clone(), 2));
                format!("[{records}]")
            }
            _ => {
                let rows = self.list(2, 2, |this| this.row(4));
                self.scope.grids.push((name.clone(), 2, 4));
                format!("[{rows}]")
            }
        };
        self.line(&format!("let {name} = {text};"));
    }

    /// A built-in method, with any arguments.
    pub(super) fn method(&mut self, depth: u32) -> String {
        match self.any_array(0, true).filter(|_| self.choices.one_in(2)) {
            Some(array) => {
                let (value, start) = (self.stored(depth), self.expression(depth));
                let end = if self.choices.one_in(3) { "undefined".into() } else { self.stored(0) };
                format!("log({}.fill({value}, {start}, {end}))", array.text)
            }
            None => format!("'yuki'.charCodeAt({})", self.expression(depth)),
        }
    }
}
