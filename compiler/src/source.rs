//! Source files, and places in them.

use koyuki_core::cart::Location;

/// A run of bytes in one of a compilation's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: u16,
    pub start: u32,
    pub end: u32,
}

/// A file that took part in a compilation.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    /// Its text, less a byte-order mark.
    pub text: String,
    line_starts: Vec<u32>,
    is_ascii: bool,
}

impl SourceFile {
    /// Takes a file's text. Lines end as JavaScript's do: at LF, CR, CRLF, U+2028 or U+2029.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let ends =
            text.char_indices().filter(|&(at, char)| is_line_end(char) && !text[at..].starts_with("\r\n"));
        let line_starts =
            [0].into_iter().chain(ends.map(|(at, char)| (at + char.len_utf8()) as u32)).collect();
        Self { name: name.into(), text: text.into(), line_starts, is_ascii: text.is_ascii() }
    }

    /// The line and the column of a byte, both from 1. Columns count UTF-16 units, as editors and ESTree do.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start as usize <= offset);
        let before = &self.text[self.line_starts[line - 1] as usize..offset];
        let column = if self.is_ascii { before.len() } else { before.encode_utf16().count() };
        (line as u32, column as u32 + 1)
    }

    /// A line's text without its end, counted from 1.
    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get((number as usize).checked_sub(1)?)? as usize;
        self.text[start..].split(is_line_end).next()
    }

    pub(crate) fn locate(&self, span: Span) -> Location {
        let (line, column) = self.position(span.start as usize);
        Location { file: span.file, line, column }
    }
}

pub(crate) fn is_line_end(char: char) -> bool {
    matches!(char, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
