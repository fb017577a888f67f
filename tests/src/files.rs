//! Programs of several files, written as one text.

use koyuki_compiler::{Compilation, Loader, Options, compile_with};

/// Files that a program may import, by path.
#[derive(Clone, Default)]
pub struct Files(pub Vec<(String, String)>);

impl Loader for Files {
    fn load(&mut self, _importer: &str, path: &str) -> Result<(String, String), String> {
        let file = self.0.iter().rfind(|(name, _)| name == path).ok_or("there is no such file")?;
        Ok((path.trim_start_matches("./").into(), file.1.clone()))
    }
}

/// A generated program as Koyuki sees it: without the text in `«»`.
pub fn for_koyuki(program: &str) -> String {
    program.split(['«', '»']).step_by(2).collect()
}

/// A generated program as Node sees it: with the text in `«»`.
pub fn for_node(program: &str) -> String {
    program.replace(['«', '»'], "")
}

/// Compiles a text in which a line such as `// ./part.yuki.js` starts a file. The last file is the program.
pub fn compile_joined(text: &str, options: &Options) -> Compilation {
    let mut files = Files::default();
    let mut parts = text.split("// ./");
    let mut program = parts.next().unwrap_or_default();
    for (name, source) in parts.filter_map(|part| part.split_once('\n')) {
        files.0.push((format!("./{name}"), source.into()));
        program = source;
    }
    compile_with(program, options, &mut files)
}
