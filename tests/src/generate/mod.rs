//! Makes valid programs that are hard on a range-analysing compiler.
//!
//! The top level comes first, then the host calls `main0`, `main1` and so on, going on after a fault. One
//! statement stands on a line and every operation is in parentheses, which [`crate::shrink`] relies on. Text in
//! `«»` is for Node alone: with it, and `reference.mjs`, a typed program is JavaScript that does the same.

mod choices;
mod declarations;
mod expressions;
mod functions;
mod loose;
mod scoping;
mod statements;

pub use choices::Choices;

/// The kind of program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Strict,
    Extended,
    /// The extended dialect with no types: plain JavaScript.
    Untyped,
    /// The same, but it also stores booleans, `undefined` and characters, so it may differ from JavaScript.
    Loose,
}

/// A program, from a seed or from a fuzzer's bytes.
///
/// With `approximate`, it may use `**`, `sin`, `cos` and `atan2`, whose last bit JavaScript leaves open.
pub fn program(dialect: Dialect, approximate: bool, choices: Choices) -> String {
    let mut generator = Generator {
        dialect,
        approximate,
        choices,
        text: String::new(),
        indent: 0,
        names: 0,
        scope: Scope::default(),
        favourites: Vec::new(),
        functions: Vec::new(),
        current: None,
        loops: Vec::new(),
        counters: Vec::new(),
        fuel: String::new(),
        has_host: false,
    };
    generator.program();
    generator.text
}

/// The values of an integer type.
type Range = (i64, i64);

/// A variable or a constant that holds one number.
#[derive(Clone)]
struct Number {
    text: String,
    writable: bool,
    range: Range,
}

/// An array of numbers, or a string.
#[derive(Clone)]
struct Array {
    text: String,
    /// For a parameter, a guess.
    length: i64,
    writable: bool,
}

/// The names in sight.
#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<Number>,
    /// Variables that a condition or a loop has just narrowed, which the code under it then favours.
    narrowed: Vec<Number>,
    arrays: Vec<Array>,
    /// Arrays of arrays, with their rows and columns.
    grids: Vec<(String, i64, i64)>,
    /// Every record has the fields `x`, `y`, `at.z` and `list`, of any types.
    records: Vec<String>,
    record_arrays: Vec<(String, i64)>,
}

#[derive(Clone)]
enum Param {
    Typed(String),
    Untyped,
    /// It has a default, and may be left out if it is the last.
    Optional,
    Array {
        writable: bool,
    },
    Record,
}

#[derive(Clone)]
struct Function {
    name: String,
    params: Vec<Param>,
}

struct Generator<'a> {
    dialect: Dialect,
    approximate: bool,
    choices: Choices<'a>,
    text: String,
    indent: usize,
    names: usize,
    scope: Scope,
    /// Literals that the program has used, so that its comparisons meet their limits exactly.
    favourites: Vec<i64>,
    /// The functions that are complete, which can be called with no risk of recursion.
    functions: Vec<Function>,
    current: Option<Function>,
    /// The loops around this place, with their labels.
    loops: Vec<Option<String>>,
    /// The strict dialect's loop counters that are free here.
    counters: Vec<Number>,
    /// The counter that ends this file's recursion and its open-ended loops.
    fuel: String,
    /// Whether this file declares what the host function `meddle` changes.
    has_host: bool,
}

impl Generator<'_> {
    fn program(&mut self) {
        if !self.is_exact() {
            return self.loose_program();
        }
        if self.is_extended() {
            if self.choices.one_in(4) {
                self.imported_file();
            } else {
                self.line("'use extended'");
            }
        }
        self.globals();
        for _ in 0..self.choices.between(0, 3) {
            self.function("");
        }
        for index in 0..self.choices.between(1, 4) {
            self.entry_point(index);
        }
        self.statements(2);
        self.log_numbers();
    }

    /// Writes a file of constants and functions, then starts the main file with their import.
    fn imported_file(&mut self) {
        self.line("// ./part.yuki.js");
        self.line("'use extended'");
        self.fuel("partFuel");
        self.variable();
        let (constant, value) = (self.name("K"), self.literal());
        self.line(&format!("export const {constant} = {value}"));
        for _ in 0..self.choices.between(1, 2) {
            self.function("export ");
        }
        let names: Vec<_> = self.functions.iter().map(|function| function.name.clone()).collect();
        self.line("// ./main.yuki.js");
        self.line("'use extended'");
        self.line(&format!("import {{ {constant}, {} }} from './part.yuki.js'", names.join(", ")));
        self.scope = Scope::default();
        self.scope.numbers.push(Number { text: constant, writable: false, range: (-9, 9) });
    }

    fn is_extended(&self) -> bool {
        self.dialect != Dialect::Strict
    }

    fn is_typed(&self) -> bool {
        matches!(self.dialect, Dialect::Strict | Dialect::Extended)
    }

    fn is_exact(&self) -> bool {
        self.dialect != Dialect::Loose
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(self.indent));
    }

    /// Writes `head {`, what `body` writes, and `}tail`. The names that it declares end there.
    fn block(&mut self, head: &str, tail: &str, body: impl FnOnce(&mut Self)) {
        self.line(format!("{head} {{").trim_start());
        let outer = self.scope.clone();
        self.indent += 1;
        body(self);
        self.indent -= 1;
        self.scope = outer;
        self.line(&format!("}}{tail}"));
    }

    /// From `least` to `most` things, with commas between.
    fn list(&mut self, least: i64, most: i64, mut item: impl FnMut(&mut Self) -> String) -> String {
        (0..self.choices.between(least, most)).map(|_| item(self)).collect::<Vec<_>>().join(", ")
    }
}
