//! A name for each variable, array and function, that nothing else in sight has.

use foldhash::{HashMap, HashSet};
use koyuki_core::cart::Space;

use super::values;
use crate::program::{ArrayId, Cell, FunctionId, Program, VarId};

#[derive(Default)]
pub struct Names {
    cells: HashMap<Cell, String>,
    functions: HashMap<FunctionId, String>,
    /// The constant arrays that have names. The others are written out where they are used.
    pub constant_arrays: Vec<ArrayId>,
    /// The present function's locals, in the order of their first mention.
    pub locals: Vec<VarId>,
    /// How many things have each name, at the top level and in the present function.
    outer: HashMap<String, usize>,
    inner: HashMap<String, usize>,
}

/// The name for the next thing that is called `name`, of which there are `count` so far.
fn numbered(name: &str, count: &mut usize) -> String {
    *count += 1;
    // A fault's function has a message in its name, which must not reach a terminal as control codes.
    let name = name.replace(char::is_control, "\u{fffd}");
    if *count == 1 && !name.is_empty() { name } else { format!("{name}${count}") }
}

impl Names {
    pub fn new(program: &Program, functions: &[FunctionId]) -> Self {
        let mut names = Self::default();
        for global in program.kept_globals() {
            let name = names.claim(&global.name);
            names.cells.extend(global.cells.iter().map(|(path, cell)| (*cell, name.clone() + &fields(path))));
        }
        // Equal constant arrays are one, which takes the first name.
        let mut seen = HashSet::default();
        for constant in &program.constants {
            for &array in constant.array.iter().chain(&constant.parts).filter(|&&array| seen.insert(array)) {
                names.constant_arrays.push(array);
                names.name_cell(Cell::Array(array), &constant.name);
            }
        }
        for &id in functions {
            let name = names.claim(&program.functions[id].name);
            names.functions.insert(id, name);
        }
        program.lib_names.iter().for_each(|(cell, path)| names.name_cell(*cell, &fields(path)));
        program.named_ports.iter().for_each(|(array, name)| names.name_cell(Cell::Array(*array), name));
        names
    }

    fn claim(&mut self, name: &str) -> String {
        numbered(name, self.outer.entry(name.into()).or_default())
    }

    fn name_cell(&mut self, cell: Cell, name: &str) {
        let name = self.claim(name);
        self.cells.insert(cell, name);
    }

    pub fn enter_function(&mut self) {
        self.locals.clear();
        self.inner.clear();
    }

    pub fn function(&self, id: FunctionId) -> String {
        self.functions.get(&id).cloned().unwrap_or_else(|| "(left out)".into())
    }

    pub fn variable(&mut self, program: &Program, var: VarId) -> String {
        let Self { cells, locals, outer, inner, .. } = self;
        let name = &program.variables[var].name;
        let first_mention = || {
            locals.push(var);
            numbered(name, inner.entry(name.clone()).or_insert(outer.get(name).copied().unwrap_or(0)))
        };
        cells.entry(Cell::Var(var)).or_insert_with(first_mention).clone()
    }

    pub fn array(&self, program: &Program, id: ArrayId) -> String {
        let is_port = |other: &ArrayId| program.arrays[*other].space == Space::Device;
        match self.cells.get(&Cell::Array(id)) {
            Some(name) => name.clone(),
            None if program.pool == Some(id) => "$pool".into(),
            None if is_port(&id) => {
                format!("$port{}", program.arrays.ids().take(id.0).filter(is_port).count())
            }
            None => values::elements(&program.arrays[id]),
        }
    }
}

/// A path without its lengths. `foes[8].x` is one array, so its elements are printed as `foes.x[i]`.
fn fields(path: &str) -> String {
    path.split(['[', ']']).step_by(2).collect()
}
