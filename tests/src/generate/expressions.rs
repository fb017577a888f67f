//! Expressions.

use super::{Array, Generator, Number, Range};

const COMPARISONS: [&str; 8] = ["<", "<=", ">", ">=", "===", "!==", "==", "!="];
const ARITHMETIC: [&str; 8] = ["+", "-", "*", "/", "%", "+", "-", "*"];
const BITWISE: [&str; 6] = ["&", "|", "^", "<<", ">>", ">>>"];
#[rustfmt::skip]
const AWKWARD_NUMBERS: [&str; 16] = [
    "0.5", "(-0.5)", "(-0)", "1.5", "(-2.5)", "0.1", "0.999", "255.5", "1e21", "1e300", "1e-7", "9007199254740991",
    "9007199254740992", "(-9007199254740991)", "4294967295.5", "2654435761",
];

/// One read of an element in this many has a bad index.
const READ_RISK: usize = 2;

fn integer(value: i64) -> String {
    if value < 0 { format!("({value})") } else { value.to_string() }
}

impl Generator<'_> {
    pub(super) fn literal(&mut self) -> String {
        let value = match self.choices.below(12) {
            0..=3 => self.choices.between(0, 4),
            4 => self.choices.between(-4, -1),
            5 => self.choices.between(-100, 150),
            6 | 7 => {
                let power = 1i64 << self.choices.pick(&[3, 4, 5, 7, 8, 15, 16, 24, 30, 31, 32, 33, 52]);
                self.choices.pick(&[power, power, -power]) + self.choices.between(-1, 1)
            }
            8 => return self.choices.pick(&AWKWARD_NUMBERS).into(),
            _ => {
                self.choices.pick_any(self.favourites.clone()).unwrap_or(7)
                    + self.choices.pick(&[0, 0, 1, -1])
            }
        };
        self.favourites.push(value);
        integer(value)
    }

    /// A literal that is often at an end of the range.
    pub(super) fn value_in(&mut self, (least, most): Range) -> String {
        if self.choices.one_in(3) {
            integer(self.choices.pick(&[least, most, most - 1, least + 1, most / 2 + 1, most / 3]))
        } else {
            self.literal()
        }
    }

    pub(super) fn number(&mut self) -> Number {
        let recent = self.scope.narrowed.iter().rev().take(3).cloned();
        let narrowed = if self.choices.one_in(2) { self.choices.pick_any(recent) } else { None };
        narrowed.unwrap_or_else(|| self.choices.pick(&self.scope.numbers))
    }

    fn leaf(&mut self) -> String {
        match self.choices.below(20) {
            0..=11 => self.number().text,
            12 => self.choices.pick(&["true", "false"]).into(),
            13 if self.is_extended() && self.choices.one_in(3) => {
                self.choices.pick(&["Infinity", "NaN", "Math.PI", "(-Infinity)", "undefined"]).into()
            }
            _ => self.literal(),
        }
    }

    pub(super) fn expression(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.choices.below(32) {
            0..=3 => self.leaf(),
            4..=9 => self.binary(&ARITHMETIC, depth),
            10..=12 => self.binary(&BITWISE, depth),
            13 | 14 => self.condition(depth),
            15 => self.binary(self.logical_operators(), depth),
            16 | 17 => {
                format!("({}{})", self.choices.pick(&["- ", "~", "!", "+ ", "- "]), self.expression(depth))
            }
            18 | 19 => {
                let known = self.scope.narrowed.len();
                let text = format!(
                    "({} ? {} : {})",
                    self.condition(depth),
                    self.expression(depth),
                    self.expression(depth)
                );
                self.scope.narrowed.truncate(known);
                text
            }
            20..=22 => self.element(depth, false).unwrap_or_else(|| self.leaf()),
            23 | 24 => format!("({})", self.assignment(depth)),
            25 => self.call(depth),
            26 => format!("({}, {})", self.assignment(depth), self.expression(depth)),
            29 if !self.is_typed() => self.method(depth),
            30 | 31 if !self.is_exact() => self.loose_test(),
            27 | 28 if self.is_extended() => self.math(depth),
            _ => self.idiom(depth),
        }
    }

    /// A value for a variable. Node's would keep a boolean or `undefined`, so only a loose program stores them.
    pub(super) fn stored(&mut self, depth: u32) -> String {
        if !self.is_exact() && self.choices.one_in(5) {
            return self.loose_value(depth);
        }
        let value = self.expression(depth);
        if self.is_typed() { value } else { format!("(+ {value})") }
    }

    fn logical_operators(&self) -> &'static [&'static str] {
        if self.is_extended() { &["&&", "||", "??"] } else { &["&&", "||"] }
    }

    fn binary(&mut self, operators: &[&str], depth: u32) -> String {
        format!("({} {} {})", self.expression(depth), self.choices.pick(operators), self.expression(depth))
    }

    /// The shapes that the compiler tries hardest to keep in integers.
    fn idiom(&mut self, depth: u32) -> String {
        let (a, b) = (self.expression(depth), self.leaf());
        let divisor = match self.choices.below(3) {
            0 => self.number().text,
            _ => integer(self.choices.pick(&[2, 3, 4, 7, 8, 10, 256, -1, -2, -3, 1, 65536])),
        };
        let comparison = self.choices.pick(&COMPARISONS);
        match self.choices.below(14) {
            0 => format!("({a} / {divisor})"),
            1 => format!("(({a} / {divisor}) {} {b})", self.choices.pick(&["+", "-", "*", "/", "%"])),
            2 => format!("({b} {} ({a} / {divisor}))", self.choices.pick(&["+", "-"])),
            3 => format!("(({a} / {divisor}) {} 0)", self.choices.pick(&["|", ">>", ">>>"])),
            4 => format!("({a} % {divisor})"),
            5 => format!("(({a} % {divisor}) {comparison} {})", self.choices.pick(&["0", "1", &b])),
            6 => format!("(({a} / {divisor}) {comparison} {b})"),
            7 => format!(
                "((({a} * {b}) + {}) {})",
                self.leaf(),
                self.choices.pick(&[">>> 0", "% 1000", "& 255"])
            ),
            8 => format!(
                "(({a} * {}) | 0)",
                self.choices.pick(&["2654435761", "16777619", "4194303", "2097153"])
            ),
            // Only this shows a negative zero.
            9 => format!("(1 / {a})"),
            10 => format!("(1 / ({a} {} {b}))", self.choices.pick(&["*", "%", "/"])),
            11 if self.approximate => {
                let exponent = self.choices.pick(&["2", "3", "0", "0.5", "(-1)", &b]);
                // yuki-js prints a unary base without its parentheses.
                let base = self.number().text;
                format!("({} ** {exponent})", self.choices.pick(&[&base[..], "2", &format!("({a} + 0)")]))
            }
            12 => format!("(({a} & {}) {} {b})", self.literal(), self.choices.pick(&ARITHMETIC)),
            _ => match self.any_array(0, false) {
                Some(array) => self.length(&array),
                None => a,
            },
        }
    }

    fn math(&mut self, depth: u32) -> String {
        let (name, least, most) = match self.choices.below(10) {
            0..=5 => (
                self.choices
                    .pick(&["abs", "floor", "ceil", "round", "trunc", "sign", "sqrt", "floor", "fround"]),
                1,
                1,
            ),
            6 => ("imul", 2, 2),
            7 if self.approximate => self.choices.pick(&[("sin", 1, 1), ("cos", 1, 1), ("atan2", 2, 2)]),
            _ => (self.choices.pick(&["min", "max"]), 2, 3),
        };
        let arguments = self.list(least, most, |this| {
            if this.choices.one_in(3) { this.idiom(depth) } else { this.expression(depth) }
        });
        format!("Math.{name}({arguments})")
    }

    /// A test, which often narrows a variable.
    pub(super) fn condition(&mut self, depth: u32) -> String {
        let number = self.number();
        let comparison = self.choices.pick(&COMPARISONS);
        let name = &number.text;
        let inner = depth.saturating_sub(1);
        let text = match self.choices.below(if depth == 0 { 5 } else { 12 }) {
            0 | 1 => format!("({name} {comparison} {})", self.value_in(number.range)),
            2 => format!("({} {comparison} {name})", self.leaf()),
            3 => format!(
                "(({name} >= {}) && ({name} < {}))",
                self.choices.between(0, 1),
                self.choices.between(2, 9)
            ),
            4 => format!("({}{name})", self.choices.pick(&["", "!"])),
            5 | 6 => {
                let operator = self.choices.pick(&["&&", "||"]);
                format!("({} {operator} {})", self.condition(inner), self.condition(inner))
            }
            7 => format!("(!{})", self.condition(inner)),
            8 => format!("({name} {comparison} {})", self.expression(depth)),
            9 => self.expression(depth),
            _ => self.binary(&COMPARISONS, depth),
        };
        self.scope.narrowed.push(number);
        text
    }

    pub(super) fn length(&mut self, array: &Array) -> String {
        if self.is_extended() { format!("{}.length", array.text) } else { format!("size({})", array.text) }
    }

    /// An index that is bad once in `risk` times, or so.
    fn index(&mut self, length: i64, depth: u32, risk: usize) -> String {
        if !self.is_exact() {
            // An element that is stored gets a warning only where it is sure to be missing. All arrays have 3 or more.
            let is_bad = risk == READ_RISK && self.choices.one_in(8);
            return if is_bad { integer(-1) } else { self.choices.between(0, length.min(3) - 1).to_string() };
        }
        if self.choices.one_in(risk) {
            return match self.choices.below(6) {
                0 => integer(self.choices.pick(&[-1, length, length + 1, 1 << 32])),
                1 => format!("({} / 2)", self.number().text),
                2 => format!("({} {} 1)", self.number().text, self.choices.pick(&["+", "-"])),
                3 => self.number().text,
                4 => format!("({} % {length})", self.expression(depth)),
                _ => self.expression(depth),
            };
        }
        match self.choices.below(3) {
            0 => self.choices.between(0, length - 1).to_string(),
            1 => format!("({} & {})", self.expression(depth), (1 << length.ilog2()) - 1),
            _ => format!("(({} >>> 0) % {length})", self.expression(depth)),
        }
    }

    /// The index of a record or a row. With no types, Node's error for a bad one is not a fault.
    fn row_index(&mut self, length: i64, depth: u32) -> String {
        if self.is_typed() {
            self.index(length, depth, 12)
        } else {
            format!("({} & 1)", self.expression(depth))
        }
    }

    pub(super) fn any_record(&mut self, depth: u32) -> Option<String> {
        if self.choices.one_in(2)
            && let Some((name, length)) = self.choices.pick_any(self.scope.record_arrays.clone())
        {
            return Some(format!("{name}[{}]", self.row_index(length, depth)));
        }
        self.choices.pick_any(self.scope.records.clone())
    }

    pub(super) fn any_array(&mut self, depth: u32, writable: bool) -> Option<Array> {
        match self.choices.below(6) {
            4 if let Some(record) = self.any_record(depth) => {
                Some(Array { text: format!("{record}.list"), length: 3, writable: true })
            }
            5 if let Some((name, rows, length)) = self.choices.pick_any(self.scope.grids.clone()) => {
                Some(Array {
                    text: format!("{name}[{}]", self.row_index(rows, depth)),
                    length,
                    writable: true,
                })
            }
            _ => self
                .choices
                .pick_any(self.scope.arrays.iter().filter(|array| array.writable || !writable).cloned()),
        }
    }

    /// An array's element or a record's field.
    pub(super) fn element(&mut self, depth: u32, writable: bool) -> Option<String> {
        if self.choices.one_in(3)
            && let Some(record) = self.any_record(depth)
        {
            return Some(format!("{record}.{}", self.choices.pick(&["x", "y", "at.z"])));
        }
        let array = self.any_array(depth, writable)?;
        Some(format!(
            "{}[{}]",
            array.text,
            self.index(array.length, depth, if writable { 10 } else { READ_RISK })
        ))
    }

    fn target(&mut self, depth: u32) -> String {
        if self.choices.one_in(4)
            && let Some(element) = self.element(depth, true)
        {
            return element;
        }
        let number = self.number();
        let writable = self.scope.numbers.iter().filter(|number| number.writable).cloned();
        let number = if number.writable { Some(number) } else { self.choices.pick_any(writable) };
        let number = number.expect("every file declares a variable");
        self.scope.narrowed.push(number.clone());
        number.text
    }

    /// An assignment or an update, with no parentheses around it.
    pub(super) fn assignment(&mut self, depth: u32) -> String {
        let target = self.target(depth.min(1));
        let operator = match self.choices.below(10) {
            4 if self.is_extended() => self.choices.pick(self.logical_operators()),
            0..=4 => "",
            5 | 6 => self.choices.pick(&ARITHMETIC),
            7 => self.choices.pick(&BITWISE),
            8 => return format!("{target}{}", self.choices.pick(&["++", "--"])),
            _ => return format!("{}{target}", self.choices.pick(&["++", "--"])),
        };
        format!("{target} {operator}= {}", self.stored(depth))
    }
}
