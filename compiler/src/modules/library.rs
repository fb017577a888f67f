//! What a console's lib offers, as its source says.

use crate::api::report::LibFunction;
use crate::diagnostic::Problems;
use crate::source::{SourceFile, Span};
use crate::syntax::{self, ExprKind, File, Function, Name, StmtKind};

/// The top-level functions, each with its statement's place.
pub fn functions(file: &File) -> Vec<(&Name, &Function, Span)> {
    let mut found = Vec::new();
    for stmt in &file.body {
        match &stmt.declaration().kind {
            StmtKind::Function(name, function) => found.push((name, &**function, stmt.span)),
            StmtKind::Declare(_, declarators) => {
                found.extend(declarators.iter().filter_map(|it| match &it.init.as_ref()?.kind {
                    ExprKind::Function(function) => Some((it.name.as_ref()?, &**function, stmt.span)),
                    _ => None,
                }))
            }
            _ => {}
        }
    }
    found
}

/// Those whose names a program can see.
pub fn public_functions(file: &File) -> Vec<(&Name, &Function, Span)> {
    let mut found = functions(file);
    found.retain(|(name, ..)| !name.text.starts_with('$'));
    found
}

pub fn describe(source: &str) -> Vec<LibFunction> {
    let source = SourceFile::new("", source);
    let file =
        syntax::parse(0, &source.text, syntax::Role::Extended, &mut Problems::default()).unwrap_or_default();
    let describe = |(name, function, span): (&Name, &Function, Span)| {
        let param = |it: &syntax::Declarator| {
            Some((
                it.name.as_ref()?.text.to_string(),
                it.init.as_ref().map(|init| source.slice(init.span).into()),
            ))
        };
        let doc = file.docs[..file.docs.partition_point(|doc| doc.end <= span.start)].last();
        let doc = doc
            .filter(|doc| source.slice(Span { start: doc.end, end: span.start, ..span }).trim().is_empty());
        let text = doc.map_or("", |&doc| source.slice(doc)).trim_start_matches("/**").trim_end_matches("*/");
        let lines: Vec<_> = text.lines().map(|line| line.trim().trim_start_matches('*').trim()).collect();
        LibFunction {
            name: name.text.to_string(),
            params: function.params.iter().filter_map(param).collect(),
            doc: lines.join("\n").trim().into(),
        }
    };
    public_functions(&file).into_iter().map(describe).collect()
}
