//! The one place where people's files become text, however their editors saved them.

use crate::signatures::is_input_file;
pub use crate::signatures::kind_of;

/// The most bytes in a text file.
pub const SIZE_LIMIT: usize = 32 << 20;

/// What a file is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Source,
    Profile,
    Input,
    /// JSON that remaps keys.
    Keys,
}

impl Kind {
    const fn name(self) -> &'static str {
        match self {
            Self::Source => "a program's source",
            Self::Profile => "a console profile",
            Self::Input => "an input file",
            Self::Keys => "a keys file",
        }
    }
}

/// Why a file cannot be read as text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", place.map(|(line, column)| format!("line {line}, column {column}: ")).unwrap_or_default())]
pub struct TextError {
    pub message: String,
    /// The line and the column, from 1, unless it is about the whole file.
    pub place: Option<(u32, u32)>,
}

impl TextError {
    fn whole(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None }
    }

    fn after(before: &str, message: impl Into<String>) -> Self {
        let before = unify_line_ends(before);
        let column = before.rsplit('\n').next().unwrap_or("").encode_utf16().count() + 1;
        Self { message: message.into(), place: Some((before.split('\n').count() as u32, column as u32)) }
    }
}

/// A file's text, with no byte-order mark and with LF line ends.
///
/// It reads UTF-8, UTF-16 and UTF-32. A legacy code page is accepted where it cannot change the meaning.
pub fn decode(bytes: &[u8], kind: Kind) -> Result<String, TextError> {
    let wrong_kind = |found: &str| TextError::whole(format!("this is {found}, not {}", kind.name()));
    if let Some(found) = kind_of(bytes) {
        return Err(wrong_kind(found));
    }
    if bytes.len() > SIZE_LIMIT {
        return Err(TextError::whole(format!("the file is over the limit of {} MiB", SIZE_LIMIT >> 20)));
    }
    let text = match *bytes {
        [0xff, 0xfe, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => from_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ if bytes.contains(&0) => str::from_utf8(bytes).ok().map(String::from),
        _ => Some(from_bytes(bytes, kind)?),
    };
    let text = text.ok_or_else(|| wrong_kind("binary data or damaged text"))?;
    // DOS tools end a file with Ctrl-Z.
    let text = unify_line_ends(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}'));
    if let Some(found) = other_text(&text, kind) {
        return Err(wrong_kind(found));
    }
    check_debris(&text, kind).map(|()| text)
}

/// Names what damage, or copying from a terminal or a document, leaves in a text.
fn check_debris(text: &str, kind: Kind) -> Result<(), TextError> {
    let mut context = Context::Code;
    for (at, next) in text.char_indices() {
        let is_code = context == Context::Code;
        let cause = match next {
            '\0' => "there is a NUL character here, so the file is binary data or damaged",
            '\x1b' if is_code => {
                "there is a terminal's colour code here; copy the text again without colours"
            }
            '`' if is_code && text[at..].starts_with("```") => "``` is Markdown's fence; remove this line",
            _ => {
                context = context.after(next, kind);
                continue;
            }
        };
        return Err(TextError::after(&text[..at], cause));
    }
    Ok(())
}

/// What a text is, if it is clearly not of the kind that is wanted.
fn other_text(text: &str, wanted: Kind) -> Option<&'static str> {
    let start = text.trim_start();
    let is_html = |tag: &&str| start.get(..tag.len()).is_some_and(|it| it.eq_ignore_ascii_case(tag));
    let first_key =
        start.strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'));
    if ["<!doctype", "<html"].iter().any(is_html) {
        Some("a web page")
    } else if matches!(wanted, Kind::Source | Kind::Input)
        && first_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
    {
        Some("JSON, such as a console profile")
    } else if wanted != Kind::Input && is_input_file(text) {
        Some(Kind::Input.name())
    } else {
        None
    }
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(Result::ok).collect()
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (words, []) = bytes.as_chunks() else { return None };
    words.iter().map(|&word| char::from_u32(unit(word))).collect()
}

/// Reads UTF-8, and other bytes as Windows-1252 where any code page would do as well.
fn from_bytes(bytes: &[u8], kind: Kind) -> Result<String, TextError> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(text.into());
    }
    let (mut text, mut context) = (String::new(), Context::Code);
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        context = chunk.valid().chars().fold(context, |context, next| context.after(next, kind));
        for &byte in chunk.invalid() {
            let letter = match byte {
                0x91..=0x94 => ['‘', '’', '“', '”'][usize::from(byte - 0x91)],
                0xa0.. => char::from(byte),
                _ => '\u{fffd}',
            };
            context = context.after(letter, kind);
            // Curly quotes get a message of their own later.
            let is_plain = context == Context::Code && matches!(byte, 0x91..=0x94 | 0xa0);
            if !is_plain && !context.is_comment() {
                let message = format!(
                    "the byte 0x{byte:02X} is not UTF-8, and its meaning depends on the code page; \
                     save the file as UTF-8"
                );
                return Err(TextError::after(&text, message));
            }
            text.push(letter);
        }
    }
    Ok(text)
}

/// JSON with its comments, shebang, unusual spaces, trailing commas and the `.0` of whole numbers turned to spaces,
/// so that places stay the same.
pub fn plain_json(text: &str) -> Result<String, TextError> {
    let (mut json, mut context) = (String::new(), Context::Code);
    for next in unify_line_ends(text.trim_start_matches('\u{feff}')).chars() {
        let before = context;
        context = context.after(next, Kind::Profile);
        if before == Context::Slash && context.is_comment() {
            json.pop();
            json.push(' ');
        }
        if context == Context::Code && matches!(next, '‘' | '’' | '“' | '”' | '„') {
            return Err(TextError::after(&json, format!("{next} is a curly quote; use a straight one: \"")));
        }
        if before == Context::Code {
            blank_excess(&mut json, next);
        }
        let is_space =
            context.is_comment() || before.is_comment() || (context == Context::Code && next.is_whitespace());
        json.push(if is_space && next != '\n' { ' ' } else { next });
    }
    Ok(json)
}

/// Blanks the end of `json` if `next` shows it to be a trailing comma or a whole number's `.0`.
fn blank_excess(json: &mut String, next: char) {
    if !matches!(next, ',' | ']' | '}') {
        return;
    }
    let value = json.trim_end();
    let rest = value.strip_suffix(',').filter(|_| next != ',').or(value.strip_suffix(".0"));
    if let Some(excess) = rest.map(|rest| rest.len()..value.len()) {
        json.replace_range(excess.clone(), &" ".repeat(excess.len()));
    }
}

/// Where a reader is: just enough of the syntax to tell comments and strings from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Context {
    Code,
    Slash,
    LineComment,
    BlockComment,
    BlockCommentStar,
    Quoted(char),
    Escape(char),
}

impl Context {
    fn after(self, next: char, kind: Kind) -> Self {
        match (self, next) {
            (Self::BlockCommentStar, '/') => Self::Code,
            (Self::BlockComment | Self::BlockCommentStar, '*') => Self::BlockCommentStar,
            (Self::BlockComment | Self::BlockCommentStar, _) => Self::BlockComment,
            (Self::Escape(quote), _) => Self::Quoted(quote),
            (Self::Quoted('`'), '\n' | '\r') => self,
            (_, '\n' | '\r') => Self::Code,
            (Self::LineComment, _) | (Self::Slash, '/') => Self::LineComment,
            (Self::Slash, '*') => Self::BlockComment,
            (Self::Quoted(quote), '\\') => Self::Escape(quote),
            (Self::Quoted(quote), _) if next == quote => Self::Code,
            (Self::Quoted(_), _) => self,
            // In JavaScript and JSON, only a shebang starts so.
            (_, '#') => Self::LineComment,
            _ if kind == Kind::Input => Self::Code,
            (_, '/') => Self::Slash,
            (_, '"' | '\'' | '`') => Self::Quoted(next),
            _ => Self::Code,
        }
    }

    fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::BlockCommentStar)
    }
}
