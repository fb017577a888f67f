//! What only loose programs have: all that the extended dialect is documented to treat otherwise than JavaScript.
//!
//! They are short, so that many have no warning, and have to match Node.

use super::{Array, Generator, Number};

impl Generator<'_> {
    pub(super) fn loose_program(&mut self) {
        self.line("'use extended'");
        self.fuel("fuel");
        self.variable();
        let is_late = self.choices.one_in(12);
        if !is_late {
            self.loose_declaration();
        }
        for _ in 0..self.choices.between(0, 2) {
            if is_late {
                self.scope.numbers.push(Number { text: "late".into(), writable: true, range: (-9, 9) });
            }
            self.function("");
            self.scope.numbers.retain(|it| it.text != "late");
            self.scope.narrowed.clear();
        }
        if is_late {
            self.statements(0);
            self.line("let late = 3;");
        }
        self.statements(1);
    }

    /// A value that is not a number in JavaScript, or not always.
    pub(super) fn loose_value(&mut self, depth: u32) -> String {
        match self.choices.below(8) {
            0 | 1 => self.choices.pick(&["true", "false"]).into(),
            2 => "undefined".into(),
            3 => self.condition(0),
            4 => format!("'{}'[{}]", self.choices.pick(&["a7", "a7", "é7"]), self.choices.between(0, 1)),
            5 => self.call(depth.saturating_sub(1)),
            _ => self.expression(depth),
        }
    }

    pub(super) fn loose_declaration(&mut self) {
        let name = self.name("n");
        let writable = !self.choices.one_in(4);
        let keyword = if writable { "let" } else { "const" };
        match self.choices.below(4) {
            0 if writable => self.line(&format!("let {name};")),
            1 => {
                let values = self.list(4, 4, |this| {
                    if this.choices.one_in(3) { this.loose_value(0) } else { this.literal() }
                });
                self.line(&format!("{keyword} {name} = [{values}];"));
                return self.scope.arrays.push(Array { text: name, length: 4, writable });
            }
            _ => {
                let value = self.loose_value(1);
                self.line(&format!("{keyword} {name} = {value};"));
            }
        }
        let number = Number { text: name, writable, range: (0, 1) };
        self.scope.narrowed.push(number.clone());
        self.scope.numbers.push(number);
    }

    /// A test that can tell a number from what it stands for.
    pub(super) fn loose_test(&mut self) -> String {
        let name = self.number().text;
        match self.choices.below(3) {
            0 => format!(
                "(typeof {name} === '{}')",
                self.choices.pick(&["number", "boolean", "undefined", "string"])
            ),
            1 => format!("({name} {} undefined)", self.choices.pick(&["===", "!="])),
            _ => format!("({name} ?? {})", self.literal()),
        }
    }
}
