//! Diagnostics as a terminal shows them.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::source::SourceFile;

/// A line longer than this is not quoted: it is no use to read, and slow to lay out.
const LONGEST_LINE: usize = 2000;

pub fn render(diagnostic: &Diagnostic, file: &SourceFile, color: bool) -> String {
    let Diagnostic { start, end, .. } = *diagnostic;
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code));
    group = match file.line(start.line).filter(|line| line.len() <= LONGEST_LINE) {
        Some(line) => {
            let last = if end.line == start.line { byte_of(line, end.column) } else { line.trim_end().len() };
            let first = byte_of(line, start.column);
            let snippet = Snippet::source(line).path(&file.name).line_start(start.line as usize);
            group.element(snippet.annotation(AnnotationKind::Primary.span(first..last.max(first))))
        }
        None => group
            .element(Origin::path(&file.name).line(start.line as usize).char_column(start.column as usize)),
    };
    group = group.elements(diagnostic.hint.iter().map(|hint| Level::HELP.message(printable(hint))));
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n\n"
}

/// A hint may quote the program, which must not reach the terminal as control codes.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn byte_of(line: &str, column: u32) -> usize {
    let mut units = 0;
    let mut after = line.char_indices().skip_while(|(_, char)| {
        units += char.len_utf16() as u32;
        units < column
    });
    after.next().map_or(line.len(), |(at, _)| at)
}
