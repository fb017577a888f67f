//! Module loading: reads and parses a program, the files that it imports and its console's lib.
//!
//! The imports are walked depth first, and a cycle is an error. So each file is listed once, after all that it
//! imports, which is the order in which JavaScript runs them: if `main` imports `a` and `b`, and `a` imports `b`, it
//! is `b`, `a`, `main`.

pub mod library;

use std::rc::Rc;

use foldhash::HashMap;

use crate::api::limits::{IMPORTS, SOURCE_BYTES};
use crate::api::options::{Loader, Options};
use crate::diagnostic::{Code, Problems};
use crate::source::{SourceFile, Span};
use crate::syntax::{self, File, Name, Role, StmtKind};

pub struct Module {
    pub tree: File,
    /// For each `import` statement, the earlier module that it names.
    pub imports: Vec<usize>,
}

/// The name of the file that declares a console's ports.
pub const PORTS_FILE: &str = "<ports>";

pub struct Modules {
    /// The program's files, each after those that it imports. The entry file is last.
    pub own: Vec<Module>,
    /// The ports, then the lib.
    pub lib: Vec<Rc<File>>,
    /// True under `'use koyuki'` too.
    pub is_extended: bool,
    pub is_koyuki: bool,
}

struct Reader<'a> {
    files: &'a mut Vec<SourceFile>,
    problems: &'a mut Problems,
    loader: Option<&'a mut dyn Loader>,
    modules: Vec<Module>,
    done: HashMap<String, Option<usize>>,
    /// The names of the files whose imports are being read.
    open: Vec<String>,
    bytes: usize,
    /// The role of the next file to be parsed.
    role: Role,
}

/// None if some file is missing or has no tree.
pub fn read<'a>(
    source: &str,
    options: &Options,
    loader: Option<&'a mut dyn Loader>,
    files: &'a mut Vec<SourceFile>,
    problems: &'a mut Problems,
) -> Option<Modules> {
    let mut reader = Reader {
        files,
        problems,
        loader,
        modules: Vec::new(),
        done: HashMap::default(),
        open: Vec::new(),
        bytes: 0,
        role: if options.eval { Role::Eval } else { Role::First },
    };
    let tree = reader.parse(&options.file_name, source)?;
    let is_koyuki = tree.koyuki.is_some();
    let is_extended = is_koyuki || options.eval || tree.extended.is_some();
    reader.role = if is_koyuki { Role::Koyuki } else { Role::Extended };
    if is_extended {
        reader.add(options.file_name.clone(), tree)?;
    } else {
        reader.modules.push(Module { tree, imports: Vec::new() });
    }
    let mut lib = Vec::new();
    if let Some(given) = &options.lib {
        reader.bytes = 0;
        for (name, text) in [(PORTS_FILE, &given.ports), (&given.file_name, &given.source)] {
            reader.admit(name, text)?;
            lib.push(syntax::parse_lib(name, text, reader.files, reader.problems)?);
        }
    }
    for stmt in
        lib.iter().flat_map(|file| &file.body).filter(|stmt| matches!(stmt.kind, StmtKind::Import(..)))
    {
        reader
            .problems
            .error(Code::Import, stmt.span, "a console's lib cannot import")
            .hint("keep it in one file");
    }
    Some(Modules { own: reader.modules, lib, is_extended, is_koyuki })
}

impl Reader<'_> {
    /// Counts a file's bytes. None if that is too many.
    fn admit(&mut self, name: &str, text: &str) -> Option<()> {
        self.bytes += text.len();
        if self.bytes <= SOURCE_BYTES {
            return Some(());
        }
        let message = format!("the source is larger than the limit of {} MiB", SOURCE_BYTES >> 20);
        self.problems.error(Code::Limit, Span { file: self.files.len() as u16, ..Span::default() }, message);
        self.files.push(SourceFile::new(name, ""));
        None
    }

    fn parse(&mut self, name: &str, text: &str) -> Option<File> {
        self.admit(name, text)?;
        let file = self.files.len() as u16;
        let source = self.files.push_mut(SourceFile::new(name, text));
        syntax::parse(file, &source.text, self.role, self.problems)
    }

    fn add(&mut self, name: String, tree: File) -> Option<usize> {
        self.open.push(name);
        let import = |stmt: &syntax::Stmt| match &stmt.kind {
            StmtKind::Import(_, path) => Some(self.import(path)),
            _ => None,
        };
        let imports: Vec<_> = tree.body.iter().filter_map(import).collect();
        self.open.pop();
        self.modules.push(Module { tree, imports: imports.into_iter().collect::<Option<_>>()? });
        Some(self.modules.len() - 1)
    }

    fn import(&mut self, path: &Name) -> Option<usize> {
        let loaded = match &mut self.loader {
            _ if self.problems.is_full() => return None,
            _ if !path.text.starts_with("./") && !path.text.starts_with("../") => {
                Err("a path starts with ./ or ../".into())
            }
            Some(loader) => loader.load(self.open.last()?, &path.text),
            None => Err("this program was given with no other files".into()),
        };
        let (code, message, hint) = match loaded {
            Err(reason) => (
                Code::Import,
                format!("cannot import '{}': {reason}", path.text),
                "paths start from this file's folder",
            ),
            Ok((name, _)) if let Some(&module) = self.done.get(&name) => return module,
            Ok((name, _)) if let Some(first) = self.open.iter().position(|open| *open == name) => {
                let message =
                    format!("these imports form a cycle: {} → {name}", self.open[first..].join(" → "));
                (Code::Import, message, "move what they share into a file of its own")
            }
            Ok(_) if self.files.len() > IMPORTS => {
                (Code::Limit, format!("a program imports at most {IMPORTS} files"), "join some")
            }
            Ok((name, text)) => {
                let module = self.parse(&name, &text).and_then(|tree| self.add(name.clone(), tree));
                self.done.insert(name, module);
                return module;
            }
        };
        self.problems.error(code, path.span, message).hint(hint);
        None
    }
}
