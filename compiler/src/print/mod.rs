//! Prints the checked program for people to read, with each variable's type and the ranges that were found.
//!
//! ```text
//! let n: Uint8  // is given 0..127
//!
//! export function tick() {
//!   n = n / 2  // 0..127.5 with fractions
//! }
//! ```
//!
//! The text looks like source, but nothing parses it. `$1` is a variable that the compiler added, `f$2` is the second
//! thing named `f`, and a call such as `$bound(i, 10)` is an [`Op`](crate::program::Op) that JavaScript has no syntax
//! for. Only [`checked_form`](crate::checked_form) reaches this module, so a build that never calls it does not link
//! it.

mod expressions;
mod names;
mod statements;
mod values;

use foldhash::HashSet;
use koyuki_core::ir::Type;

use crate::program::{CallGraph, Cell, Facts, FunctionId, Label, Program, TOP_LEVEL, VarId};
use crate::ranges::Ranges;
use names::Names;

/// The line after which only what comes from libs follows: the console's, `Math`'s and JavaScript's built-ins.
pub const LIB_HEADING: &str = "// Linked from libs";

struct Printer<'p> {
    program: &'p Program,
    ranges: &'p Ranges,
    names: Names,
    lines: Vec<String>,
    /// The function that is being printed, and the labels that its jumps have named.
    function: FunctionId,
    labels: HashSet<Label>,
}

/// The functions that go into the cart, with the globals: first the program's own, then the libs'.
pub fn print(program: &Program, graph: &CallGraph, ranges: &Ranges) -> String {
    let mut functions: Vec<_> = graph.functions().collect();
    functions.sort_by_key(|&id| (program.functions[id].is_lib, id));
    let (own, lib) = functions.split_at(functions.partition_point(|&id| !program.functions[id].is_lib));
    let mut printer = Printer {
        program,
        ranges,
        names: Names::new(program, &functions),
        lines: Vec::new(),
        function: TOP_LEVEL,
        labels: HashSet::default(),
    };
    printer.constants();
    program.kept_globals().flat_map(|global| &global.cells).for_each(|&(_, cell)| printer.global(cell));
    own.iter().for_each(|&id| printer.function(id));
    if !lib.is_empty() {
        printer.lines.extend([String::new(), LIB_HEADING.into()]);
        program.lib_names.iter().for_each(|&(cell, _)| printer.global(cell));
        lib.iter().for_each(|&id| printer.function(id));
    }
    printer.lines.join("\n").trim_start().to_owned() + "\n"
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, code: &str, note: Option<String>) {
        let note = note.map_or(String::new(), |note| format!("  // {note}"));
        self.lines.push(format!("{}{code}{note}", "  ".repeat(depth)));
    }

    /// A const that is one number has been folded into its uses.
    fn constants(&mut self) {
        for id in self.names.constant_arrays.clone() {
            let (name, array) = (self.names.array(self.program, id), &self.program.arrays[id]);
            let code = format!("const {name}: {}({}) = {}", array.ty, array.length, values::elements(array));
            self.line(0, &code, None);
        }
    }

    fn global(&mut self, cell: Cell) {
        let (ty, length) = self.program.cell_type(cell);
        let code = match cell {
            Cell::Var(var) => format!("let {}: {ty}", self.names.variable(self.program, var)),
            Cell::Array(array) => format!("let {}: {ty}({length})", self.names.array(self.program, array)),
        };
        let stored = self.ranges.stored.get(&cell).and_then(|&stored| narrower(stored, Some(ty)));
        self.line(0, &code, stored.map(|stored| format!("is given {stored}")));
    }

    /// A local's name and type, and its range if that says more.
    fn local(&mut self, var: VarId) -> (String, Option<String>) {
        let (name, ty) = (self.names.variable(self.program, var), self.program.variables[var].ty);
        let code = ty.map_or(name.clone(), |ty| format!("{name}: {ty}"));
        (code, narrower(self.ranges.bounds[var], ty))
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        (self.function, self.labels) = (id, HashSet::default());
        self.names.enter_function();
        let (mut params, mut notes) = (Vec::new(), Vec::new());
        for &var in &function.params {
            let (code, range) = self.local(var);
            params.push(code);
            notes.extend(range.map(|range| format!("{} is {range}", self.names.variable(self.program, var))));
        }
        let result = self.ranges.results[id];
        if result != Facts::UNDEFINED && !function.returns_handle {
            notes.push(format!("gives {}", values::facts(result)));
        }
        let name = self.names.function(id);
        let head = match id {
            TOP_LEVEL => format!("{name} {{"),
            _ if function.is_entry => format!("export function {name}({}) {{", params.join(", ")),
            _ => format!("function {name}({}) {{", params.join(", ")),
        };
        self.lines.push(String::new());
        self.line(0, &head, (!notes.is_empty()).then(|| notes.join("; ")));

        // The locals are known only once the body has named them.
        let start = self.lines.len();
        self.body(&function.body);
        let body = self.lines.split_off(start);
        for var in self.names.locals.split_off(function.params.len()) {
            let (code, range) = self.local(var);
            self.line(1, &format!("let {code}"), range);
        }
        self.lines.extend(body);
        self.line(0, "}", None);
    }
}

/// These values in words, unless the type says as much.
fn narrower(facts: Facts, ty: Option<Type>) -> Option<String> {
    let all = ty.map_or(Facts::ANY, Facts::of_type);
    let measure = if ty.and_then(Type::element).is_some() { "of length " } else { "" };
    (facts.join(all) != facts).then(|| format!("{measure}{}", values::facts(facts)))
}
