//! Constants and variables.

use super::{Array, Dialect, Generator, Number, Range};

impl Generator<'_> {
    pub(super) fn integer_type(&mut self) -> (String, Range) {
        let bits = match self.choices.below(3) {
            0 => self.choices.pick(&[8, 16, 32, 32, 31]),
            1 => self.choices.between(1, 8),
            _ => self.choices.between(1, 32),
        };
        if bits == 1 {
            ("Bool".into(), (0, 1))
        } else if self.choices.one_in(2) {
            (format!("Int{bits}"), (-(1 << (bits - 1)), (1 << (bits - 1)) - 1))
        } else {
            (format!("Uint{bits}"), (0, (1 << bits) - 1))
        }
    }

    pub(super) fn any_type(&mut self) -> (String, Range) {
        if self.is_extended() && self.choices.one_in(7) {
            (self.choices.pick(&["Float32", "Float64"]).into(), (-1 << 24, 1 << 24))
        } else {
            self.integer_type()
        }
    }

    /// Declares a typed number, which the caller may put in scope.
    fn typed(&mut self, name: &str, (ty, range): (String, Range)) -> Number {
        self.line(&format!("let {name} = «cell(»{ty}«)»;"));
        Number { text: format!("{name}«.$»"), writable: true, range }
    }

    /// The declarator of a variable with no type, which is a `Float64`, and the text that mentions it.
    pub(super) fn untyped(&self, name: &str, value: &str) -> (String, String) {
        if self.is_typed() {
            (format!("{name} = «cell(Float64, +(»{value}«))»"), format!("{name}«.$»"))
        } else {
            (format!("{name} = {value}"), name.into())
        }
    }

    pub(super) fn fuel(&mut self, name: &str) {
        self.fuel = if self.is_typed() {
            self.typed(name, ("Uint32".into(), (0, 0))).text
        } else {
            self.line(&format!("let {name} = 0"));
            name.into()
        };
    }

    pub(super) fn globals(&mut self) {
        for _ in 0..self.choices.between(0, 2) {
            self.constant();
        }
        self.constant_array();
        self.fuel("fuel");
        if self.is_typed() {
            for name in ["hosts", "callbacks"] {
                let ty = self.integer_type();
                let number = self.typed(name, ty);
                self.scope.numbers.push(number);
            }
        }
        for _ in 0..self.choices.between(1, 2) {
            self.array();
        }
        for _ in 0..self.choices.between(1, 5) {
            self.variable();
        }
        match self.dialect {
            Dialect::Strict => {
                for _ in 0..3 {
                    let (name, ty) = (self.name("i"), self.counter_type());
                    let counter = self.typed(&name, ty);
                    self.counters.push(counter);
                }
            }
            Dialect::Extended => (0..self.choices.between(0, 3)).for_each(|_| self.structure()),
            Dialect::Untyped | Dialect::Loose => {}
        }
        self.has_host = self.is_typed() && self.choices.one_in(3);
        if self.has_host {
            self.line("function callback() { callbacks«.$»++ }");
            self.line("«function meddle() { hosts.$ += 3; callback(); return nextAnswer() }»");
        }
        for number in self.scope.numbers.clone().iter().filter(|number| number.writable) {
            let value = self.value_in(number.range);
            self.line(&format!("{} = {value};", number.text));
        }
        for array in self.scope.arrays.clone().iter().filter(|array| array.writable) {
            for index in 0..array.length.min(4) {
                let value = self.literal();
                self.line(&format!("{}[{index}] = {value};", array.text));
            }
        }
    }

    /// A type that can count to 7.
    pub(super) fn counter_type(&mut self) -> (String, Range) {
        let (ty, range) = self.integer_type();
        if range.1 >= 7 { (ty, range) } else { ("Uint3".into(), (0, 7)) }
    }

    fn constant(&mut self) {
        let name = self.name("K");
        let value = if self.is_extended() && self.choices.one_in(2) {
            let operator = self.choices.pick(&["+", "*", "/", "%", "<<", "|", "-"]);
            format!("({} {operator} {})", self.literal(), self.literal())
        } else if !self.is_extended() && self.choices.one_in(6) {
            self.choices.pick(&["«+»true", "«+»false"]).into()
        } else {
            self.literal().replace(['(', ')'], "")
        };
        self.line(&format!("const {name} = {value};"));
        self.scope.numbers.push(Number { text: name, writable: false, range: (-9, 9) });
    }

    fn constant_array(&mut self) {
        let (name, length) = (self.name("T"), if self.is_exact() { self.choices.between(1, 6) } else { 4 });
        let style = self.choices.below(5);
        let elements: Vec<String> = (0..length)
            .map(|index| match style {
                0 | 1 => self.choices.between(0, 9).to_string(),
                2 if !self.is_extended() => self.choices.pick(&["«+»true", "«+»false"]).into(),
                // yuki-js refuses a negative first element by accident.
                _ if index == 0 => self.literal().replace(['(', '-', ')'], ""),
                _ => self.literal().replace(['(', ')'], ""),
            })
            .collect();
        self.line(&format!("const {name} = [{}];", elements.join(", ")));
        self.scope.arrays.push(Array { text: name, length, writable: false });
    }

    /// A number that starts as a literal or as 0.
    pub(super) fn variable(&mut self) {
        let name = self.name("v");
        let number = if !self.is_typed() || self.is_extended() && self.choices.one_in(4) {
            let value = self.literal();
            let (declarator, text) = self.untyped(&name, &value);
            self.line(&format!("let {declarator};"));
            Number { text, writable: true, range: (-1 << 31, 1 << 31) }
        } else {
            let ty = self.any_type();
            self.typed(&name, ty)
        };
        self.scope.numbers.push(number);
    }

    /// An array that faults in Node too, on a write outside it. A loose program makes none.
    pub(super) fn numbers_only(&self, array: &str) -> String {
        if self.is_exact() { format!("«Float64(»{array}«)»") } else { array.into() }
    }

    fn array(&mut self) {
        let (name, (ty, _)) = (self.name("a"), self.any_type());
        let length = if self.is_exact() { self.choices.pick(&[4, 1, 2, 3, 5, 8, 9, 16]) } else { 4 };
        let array = match self.choices.below(5) {
            form if form == 4 && self.is_extended() || !self.is_typed() => {
                let values = self.list(length, length, Self::literal);
                self.numbers_only(&format!("[{values}]"))
            }
            1 if self.is_extended() => format!("{ty}([{}])", self.list(length, length, Self::literal)),
            2 if self.is_extended() => format!("{ty}({} - 1)", length + 1),
            _ => format!("{ty}({length})"),
        };
        self.line(&format!("let {name} = {array};"));
        self.scope.arrays.push(Array { text: name, length, writable: true });
    }

    /// A record, an array of records or of arrays, or a string.
    fn structure(&mut self) {
        let [x, y, z, element] = [(); 4].map(|()| self.any_type().0);
        let shape = format!("{{ x: {x}, y: {y}, at: {{ z: {z} }}, list: {element}(3) }}");
        let (name, length) = (self.name("r"), self.choices.between(1, 4));
        match self.choices.below(4) {
            0 => {
                self.line(&format!("let {name} = «record(»{shape}«)»;"));
                self.scope.records.push(name);
            }
            1 => {
                self.line(&format!("let {name} = Array({shape}, {length});"));
                self.scope.record_arrays.push((name, length));
            }
            2 => {
                let columns = self.choices.between(1, 5);
                self.line(&format!("let {name} = Array({element}({columns}), {length});"));
                self.scope.grids.push((name, length, columns));
            }
            _ => {
                let text = self.choices.pick(&["yuki", "é雪!", "x", "two words"]);
                self.line(&format!("const {name} = «text(»'{text}'«)»;"));
                self.scope.arrays.push(Array { text: name, length: text.len() as i64, writable: false });
            }
        }
    }

    /// A declaration among statements.
    pub(super) fn local(&mut self) {
        match self.choices.below(11) {
            0 | 1 => self.variable(),
            2 => self.array(),
            9 if let Some(record) = self.any_record(1) => {
                let name = self.name("alias");
                self.line(&format!("const {name} = {record};"));
                self.scope.records.push(name);
            }
            10 if let Some(array) = self.any_array(1, false) => {
                let (keyword, name) = (self.choices.pick(&["const", "let"]), self.name("alias"));
                self.line(&format!("{keyword} {name} = {};", array.text));
                self.scope.arrays.push(Array { text: name, ..array });
            }
            3 if self.is_typed() => self.structure(),
            3 | 5 if !self.is_typed() => self.initialised_structure(),
            6..=8 if !self.is_exact() => self.loose_declaration(),
            4 => self.constant_array(),
            _ => {
                let writable = !self.choices.one_in(4);
                let mut declarators = Vec::new();
                for _ in 0..self.choices.between(1, 2) {
                    let (name, value) = (self.name("n"), self.stored(2));
                    let (declarator, text) = self.untyped(&name, &value);
                    declarators.push(declarator);
                    let number = Number { text, writable, range: (-9, 300) };
                    self.scope.narrowed.push(number.clone());
                    self.scope.numbers.push(number);
                }
                self.line(&format!("{} {};", if writable { "let" } else { "const" }, declarators.join(", ")));
            }
        }
    }
}
