//! Source files, and places in them.

use koyuki_core::cart::Location;

/// A run of bytes in one of a compilation's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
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
    /// After each character that is not ASCII: its end, and by how much bytes outnumber UTF-16 units up to there.
    surplus: Vec<(u32, u32)>,
}

impl SourceFile {
    /// Takes a file's text. Lines end as JavaScript's do: at LF, CR, CRLF, U+2028 or U+2029.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        // Nearly every byte is neither a line's end nor the start of a wide character.
        let unusual = || {
            let starts = text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'\n' | b'\r' | 0xc0..));
            starts.filter_map(|(at, _)| Some((at, text[at..].chars().next()?)))
        };
        let ends = unusual().filter(|&(at, char)| is_line_end(char) && !text[at..].starts_with("\r\n"));
        let line_starts =
            [0].into_iter().chain(ends.map(|(at, char)| (at + char.len_utf8()) as u32)).collect();
        let mut total = 0;
        let surplus = unusual().filter(|(_, char)| !char.is_ascii()).map(|(at, char)| {
            total += char.len_utf8() - char.len_utf16();
            ((at + char.len_utf8()) as u32, total as u32)
        });
        Self { name: name.into(), text: text.into(), line_starts, surplus: surplus.collect() }
    }

    /// The line and the column of a byte, both from 1. Columns count UTF-16 units, as editors and ESTree do.
    pub fn position(&self, offset: usize) -> (u32, u32) {
        let offset = self.text.floor_char_boundary(offset) as u32;
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let units = |offset: u32| {
            let before = &self.surplus[..self.surplus.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, surplus)| surplus)
        };
        (line as u32, units(offset) - units(self.line_starts[line - 1]) + 1)
    }

    /// A line's text without its end, counted from 1.
    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get((number as usize).checked_sub(1)?)? as usize;
        self.text[start..].split(is_line_end).next()
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// Some source in backticks, or "this" if it is too long to quote.
    pub(crate) fn quote(&self, span: Span) -> String {
        let text = self.slice(span);
        if text.len() > 40 || text.contains(char::is_control) { "this".into() } else { format!("`{text}`") }
    }

    pub(crate) fn locate(&self, span: Span) -> Location {
        let (line, column) = self.position(span.start as usize);
        Location { file: span.file, line, column }
    }
}

pub(crate) fn is_line_end(char: char) -> bool {
    matches!(char, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
