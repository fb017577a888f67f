//! A `'use koyuki'` program's [description](crate::description), on its way from the expansion to the emitter.

use foldhash::{HashMap, HashSet};

use super::{FunctionId, GlobalId, IdVec, Program, VarId};
use crate::api::description::{Description, Place};
use crate::source::Span;

/// A description in which a variable's place is still the index of its name.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub description: Description,
    pub names: Vec<String>,
    pub typed: HashSet<String>,
    /// Where each object that has a tag is made.
    pub sites: Vec<(usize, Span)>,
    /// By the name of their routine.
    pub locals: HashMap<String, Vec<(String, Place)>>,
    /// The checked program's globals, variables and functions, as the expansion names them.
    pub globals: HashMap<String, GlobalId>,
    pub variables: IdVec<VarId, String>,
    pub functions: IdVec<FunctionId, String>,
}

impl Draft {
    /// Whether a path such as `foes[8].x` starts at a global of Koyuki's types.
    pub fn is_typed(&self, path: &str) -> bool {
        path.split(['.', '[']).next().is_some_and(|root| self.typed.contains(root))
    }

    /// Notes the program's names, while each is still unique. `entries` gives the routine of each function that has
    /// already taken the name that a host calls it by.
    pub fn bound_to(&self, program: &Program, entries: &[(Box<str>, Box<str>)]) -> Self {
        let routines: HashMap<_, _> = entries.iter().map(|(name, routine)| (&**name, &**routine)).collect();
        let routine = |name: &str| routines.get(name).copied().unwrap_or(name).to_owned();
        Self {
            globals: program
                .globals
                .iter()
                .map(|global| global.name.clone())
                .zip(program.globals.ids())
                .collect(),
            variables: program.variables.iter().map(|variable| variable.name.clone()).collect(),
            functions: program.functions.iter().map(|function| routine(&function.name)).collect(),
            ..self.clone()
        }
    }
}
