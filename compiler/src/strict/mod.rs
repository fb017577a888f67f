//! Validation of the strict dialect, which is yuki-js's language, and all that copies yuki-js's messages and measures.
//!
//! It reads the syntax tree and changes nothing. A program that passes is also an extended one, so the checker then
//! takes it as it takes any. `function f(x) {}` is refused here, with Koyuki's own message and the one that yuki-js
//! [throws](thrown).

mod code;
mod declarations;
mod estree;
mod size;
mod thrown;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::hints::declared_words;
use crate::diagnostic::{Code, Problem, Problems};
use crate::source::{SourceFile, Span};
use crate::syntax::{Child, File, Name, Stmt, StmtKind};
pub use size::Count;
use thrown::YukiPass;
pub use thrown::{YukiError, note_excess, note_missing};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Meaning {
    Variable {
        constant: bool,
        array: bool,
    },
    Subroutine,
    External,
    /// Its declaration has an error, so its uses get none.
    Unknown,
}

/// The functions around a program.
pub struct Externals<'a> {
    pub names: Vec<&'a str>,
    pub reserved: &'a [String],
}

struct Rules<'a> {
    source: &'a SourceFile,
    names: HashMap<&'a str, Meaning>,
    /// The functions of the lib and the host.
    externals: &'a [&'a str],
    /// The type and the length of each array that is declared with them.
    lengths: HashMap<&'a str, (&'a str, u32)>,
    /// The words of declarations that have had an error, which are not reported as undeclared.
    excused: HashSet<&'a str>,
    reserved: &'a [String],
    problems: &'a mut Problems,
}

/// The declarations at the top of a program, and the code after them.
fn split(file: &File) -> (&[Stmt], &[Stmt]) {
    let head = file
        .body
        .iter()
        .take_while(|stmt| matches!(stmt.kind, StmtKind::Declare(..) | StmtKind::Empty))
        .count();
    let declares = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Declare(..));
    file.body.split_at(file.body[..head].iter().rposition(declares).map_or(0, |last| last + 1))
}

pub fn check(file: &File, source: &SourceFile, externals: Externals, problems: &mut Problems) {
    let names =
        externals.names.iter().copied().chain(["size"]).map(|name| (name, Meaning::External)).collect();
    let mut rules = Rules {
        source,
        names,
        externals: &externals.names,
        lengths: HashMap::default(),
        excused: HashSet::default(),
        reserved: externals.reserved,
        problems,
    };
    let (head, code) = split(file);
    for stmt in head {
        if let StmtKind::Declare(keyword, declarators) = &stmt.kind {
            rules.declaration(*keyword, declarators, stmt.span);
        }
    }
    code.iter().for_each(|stmt| rules.hoist(stmt, None));
    code.iter().for_each(|stmt| rules.stmt(stmt, true));
}

impl<'a> Rules<'a> {
    fn declare(&mut self, name: &'a Name, meaning: Meaning) -> Option<&mut Problem> {
        let earlier = self.names.insert(&name.text, meaning);
        earlier.filter(|earlier| !matches!(earlier, Meaning::External | Meaning::Unknown))?;
        let problem =
            self.problems.error(Code::Duplicate, name.span, format!("`{}` is declared twice", name.text));
        Some(problem.hint("rename one of them"))
    }

    /// Finds the subroutines, which may be called before their declarations.
    fn hoist(&mut self, stmt: &'a Stmt, parent: Option<&'static str>) {
        match &stmt.kind {
            StmtKind::Unsupported(it) if it.node.ends_with("Declaration") => {
                self.excused.extend(declared_words(self.source.slice(stmt.span)));
            }
            // A function above a late declaration may use its name.
            StmtKind::Declare(_, declarators) if parent.is_none() => {
                self.excused.extend(declarators.iter().filter_map(|it| Some(&*it.name.as_ref()?.text)));
            }
            _ => {}
        }
        let StmtKind::Function(name, function) = &stmt.kind else {
            return stmt.each_child(&mut |child| {
                if let Child::Stmt(inner) = child {
                    self.hoist(inner, Some(stmt.node_name()));
                }
            });
        };
        if let Some(parent) = parent {
            self.names.entry(&name.text).or_insert(Meaning::Unknown);
            self.needs_extended(name.span, "a function inside a block", "move it to the top level").yuki(
                YukiPass::FunctionNames,
                format!("Functions cannot be nested in {parent}"),
                stmt.span,
            );
        } else {
            let repeats = self.names.get(&*name.text) == Some(&Meaning::Subroutine);
            if let Some(problem) = self.declare(name, Meaning::Subroutine).filter(|_| repeats) {
                problem.yuki(
                    YukiPass::FunctionNames,
                    format!("Duplicate function name {}", name.text),
                    stmt.span,
                );
            }
        }
        function.body.iter().for_each(|inner| self.hoist(inner, Some("BlockStatement")));
    }

    fn needs_extended(&mut self, span: Span, what: &str, instead: &str) -> &mut Problem {
        let message = format!("{what} is not part of the strict dialect");
        self.problems
            .error(Code::NeedsExtended, span, message)
            .hint(format!("{instead}, or start the file with 'use koyuki'"))
    }

    /// Refuses a name that starts with `$`.
    fn dollar(&mut self, name: &Name) -> Option<&mut Problem> {
        let plain = name.text.strip_prefix('$')?;
        let problem = self.problems.error(Code::ReservedName, name.span, "a name cannot start with `$`");
        Some(problem.hint(format!("those are kept for consoles' libs: call it `{plain}`")))
    }
}
