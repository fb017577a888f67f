//! Holds source to the nesting limit before the parser, which recurses, sees it.
//!
//! A scan that disagreed with the parser about where a comment, a regular expression or a template ends could be
//! blind to brackets. So the parser gets a copy, of the same length, that has none of them: comments are blank,
//! regular expressions and plain templates are literals, and each `/` operator is a `%`. A template with values is
//! `[(a), (b)]`, which the parser takes for an array, or for an index if a tag stands before it: both bind just as the
//! template does. The original tells them all apart again.

use std::ops::Range;

use super::escapes;
use super::nesting::{BRACKET, CHAINED, Level, NESTED};
use crate::source::is_line_end;

const ASSIGNMENT: u8 = 1;
const RELATION: u8 = 8;
const PREFIX: u8 = 13;
const POSTFIX: u8 = 14;

/// The text for the parser, and where the doc comments were.
pub struct Guarded {
    pub text: String,
    pub docs: Vec<Range<usize>>,
    /// Where the text starts with `'use koyuki'`.
    pub koyuki: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooDeep,
    Unterminated(&'static str),
    CurlyQuote,
    EmptyArrow,
    ShortFor,
    NoBody,
    NotJavaScript,
}

struct Scanner<'s> {
    source: &'s str,
    out: Vec<u8>,
    at: usize,
    docs: Vec<Range<usize>>,
    level: Level,
    around: Vec<Level>,
    /// Whether the last token ends an operand.
    after_operand: bool,
    /// Whether the last token is the `while` that ends a `do`.
    after_do: bool,
    after_newline: bool,
    last_token: &'s str,
    token_before: &'s str,
    /// Whether the last token is the `}` of a block.
    after_block: bool,
    /// Whether there has been nothing but `'use strict'`.
    is_at_start: bool,
    is_koyuki: bool,
    koyuki: Option<Range<usize>>,
}

pub fn guard(source: &str, is_koyuki: bool) -> Result<Guarded, (Refusal, usize)> {
    let mut scanner = Scanner {
        source,
        out: source.into(),
        at: 0,
        docs: Vec::new(),
        level: Level::default(),
        around: Vec::new(),
        after_operand: false,
        after_do: false,
        after_newline: true,
        last_token: "",
        token_before: "",
        after_block: false,
        is_at_start: true,
        is_koyuki,
        koyuki: None,
    };
    if source.starts_with("#!") {
        scanner.skip_line();
    }
    while let Some(char) = scanner.rest().chars().next() {
        let start = scanner.at;
        scanner.step(char).map_err(|refusal| (refusal, start))?;
    }
    if let Some(start) = scanner.around.iter().chain([&scanner.level]).find_map(|level| level.template) {
        return Err((Refusal::Unterminated("template"), start));
    }
    let text = String::from_utf8(scanner.out).expect("only whole characters are replaced");
    Ok(Guarded { text, docs: scanner.docs, koyuki: scanner.koyuki })
}

fn is_space(char: char) -> bool {
    char != '\u{85}' && (char.is_whitespace() || char == '\u{feff}')
}

fn is_curly_quote(char: char) -> bool {
    matches!(char, '\u{2018}'..='\u{201f}')
}

fn is_word_part(char: char) -> bool {
    char.is_ascii_alphanumeric()
        || matches!(char, '_' | '$' | '#' | '\\')
        || !(char.is_ascii() || is_space(char) || is_curly_quote(char))
}

impl<'s> Scanner<'s> {
    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    fn step(&mut self, char: char) -> Result<(), Refusal> {
        let rest = self.rest();
        if char == ' ' {
            self.at += rest.bytes().take_while(|&byte| byte == b' ').count();
        } else if is_space(char) {
            self.after_newline |= is_line_end(char);
            self.at += char.len_utf8();
        } else if rest.starts_with("//")
            || rest.starts_with("<!--")
            || (self.after_newline && rest.starts_with("-->"))
        {
            self.skip_line();
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let comment = &rest[..inside.find("*/").ok_or(Refusal::Unterminated("comment"))? + 4];
            if inside.starts_with('*') {
                self.docs.push(self.at..self.at + comment.len());
            }
            let start = self.at;
            self.blank(comment.len());
            if comment.contains(is_line_end) {
                self.out[start] = b'\n';
                self.after_newline = true;
            }
        } else {
            let start = self.at;
            self.token(char)?;
            self.token_before = std::mem::replace(&mut self.last_token, &self.source[start..self.at]);
            self.after_newline = false;
            if self.is_at_start {
                if matches!(self.last_token, "'use koyuki'" | "\"use koyuki\"") {
                    (self.is_koyuki, self.koyuki) = (true, Some(start..self.at));
                }
                self.is_at_start = matches!(self.last_token, "'use strict'" | "\"use strict\"" | ";");
            }
            if self.level.is_too_deep() {
                return Err(Refusal::TooDeep);
            }
        }
        Ok(())
    }

    fn skip_line(&mut self) {
        self.blank(self.rest().find(is_line_end).unwrap_or(self.rest().len()));
    }

    fn blank(&mut self, length: usize) {
        self.out[self.at..self.at + length].fill(b' ');
        self.at += length;
    }

    fn token(&mut self, char: char) -> Result<(), Refusal> {
        let rest = self.rest();
        let word = &rest[..word_length(rest)];
        let is_step = rest.starts_with("++") || rest.starts_with("--");
        let starts_anew = match word {
            "" => is_step || matches!(char, '\'' | '"' | '!' | '~') && !rest.starts_with("!="),
            _ => !matches!(word, "in" | "instanceof" | "of" | "extends") && !word.contains('\\'),
        };
        let may_end = self.last_token == "}" || self.after_newline && self.after_operand;
        let ends_statement = self.last_token == ";" || (may_end && starts_anew);
        let after_do =
            std::mem::replace(&mut self.after_do, ends_statement && self.level.end_statement(word));
        let after_operand = std::mem::take(&mut self.after_operand) && !ends_statement;
        let after_block = std::mem::take(&mut self.after_block);
        let in_template = self.level.template.is_some();
        match char {
            _ if !word.is_empty() => self.word(word, after_operand || ends_statement),
            _ if is_curly_quote(char) => return Err(Refusal::CurlyQuote),
            // The parser would let these pass: `(1 =>)`, `for (a; b c)` and `function f(); {}`.
            ')' | ',' if self.last_token == "=>" => return Err(Refusal::EmptyArrow),
            '}' if in_template && self.last_token == "=>" => return Err(Refusal::EmptyArrow),
            ')' | ']' if in_template => return Err(Refusal::NotJavaScript),
            '}' if in_template => self.continue_template(),
            ')' if self.level.semicolons == Some(1) => return Err(Refusal::ShortFor),
            ';' if self.level.awaits_body => return Err(Refusal::NoBody),
            '\'' | '"' => {
                let length = string_length(rest).ok_or(Refusal::Unterminated("string"))?;
                if escapes::with_surrogates(&rest[..length]).is_some() {
                    self.out[self.at + 1..self.at + length - 1].fill(b' ');
                }
                self.at += length;
                self.after_operand = true;
            }
            '`' => self.start_template(after_operand && !after_block)?,
            '/' if (!after_operand || after_block)
                && let Some(length) = regex_length(rest) =>
            {
                self.hide(length)
            }
            '(' | '[' | '{' => {
                let is_head = char == '('
                    && !after_operand
                    && matches!(self.last_token, "if" | "for" | "while" | "with");
                let is_block = char == '{'
                    && !std::mem::take(&mut self.level.awaits_value)
                    && self.may_start_statement(after_operand);
                self.level.awaits_body &= char != '{';
                self.open(after_operand && char != '{', is_head && !after_do);
                self.level.is_block = is_block || is_head;
                self.level.semicolons = (is_head && self.last_token == "for").then_some(0);
                self.at += 1;
            }
            ')' | ']' | '}' => {
                self.after_block = self.level.is_block;
                self.close();
                self.at += 1;
            }
            ',' | ';' => {
                self.level.end_expression();
                self.level.semicolons = self.level.semicolons.map(|count| count + u32::from(char == ';'));
                self.at += 1;
            }
            _ if is_step => {
                self.level.operator(PREFIX, NESTED);
                self.after_operand = after_operand;
                self.at += 2;
            }
            _ => self.operator(rest, after_operand),
        }
        Ok(())
    }

    /// A guess, which only decides whether a `/` or a template after a `}` starts a statement.
    fn may_start_statement(&self, after_operand: bool) -> bool {
        match self.last_token {
            "" | ";" | "{" | "}" | ")" | "=>" | "else" | "do" => true,
            ":" => self.around.is_empty() || self.level.is_block,
            _ => after_operand || self.after_newline && self.last_token.ends_with(is_word_part),
        }
    }

    fn open(&mut self, after_operand: bool, is_head: bool) {
        self.level.operator(POSTFIX, if after_operand { CHAINED } else { 0 });
        let inner = self.level.open(is_head);
        self.around.push(std::mem::replace(&mut self.level, inner));
    }

    fn close(&mut self) {
        self.after_operand = !self.level.is_head;
        if let Some(around) = self.around.pop() {
            let inner = std::mem::replace(&mut self.level, around);
            self.level.close(inner);
        }
    }

    fn start_template(&mut self, after_operand: bool) -> Result<(), Refusal> {
        let start = self.at;
        let length = 1 + template_text(&self.rest()[1..]).ok_or(Refusal::Unterminated("template"))?.len();
        let has_values = self.rest()[length..].starts_with('$');
        // The other dialects have always let a line that starts with a plain template be a new statement.
        let may_be_tagged = after_operand && (self.is_koyuki || !self.after_newline);
        if has_values {
            self.open(after_operand, false);
            self.open_value(start, length);
            self.out[start] = b'[';
        } else if may_be_tagged && (length > 1 || !matches!(self.last_token, "of" | "default")) {
            self.level.operator(POSTFIX, CHAINED);
            self.blank(length + 1);
            if length > 1 {
                (self.out[start], self.out[start + 1], self.out[self.at - 1]) = (b'[', b'0', b']');
            } else {
                (self.out[start], self.out[start + 1]) = (b'.', b'_');
            }
            self.after_operand = true;
        } else {
            self.hide(length + 1);
        }
        Ok(())
    }

    /// Passes `length` bytes and a `${`.
    fn open_value(&mut self, template: usize, length: usize) {
        self.blank(length + 2);
        self.out[self.at - 1] = b'(';
        self.open(false, false);
        (self.level.template, self.after_operand) = (Some(template), false);
    }

    fn continue_template(&mut self) {
        let (start, template) = (self.at, self.level.template.unwrap_or_default());
        let Some(text) = template_text(&self.rest()[1..]) else {
            // The template is still open at the end of the file, where it is reported.
            self.at = self.source.len();
            return;
        };
        self.close();
        if self.rest()[1 + text.len()..].starts_with('$') {
            self.level.end_expression();
            self.open_value(template, 1 + text.len());
            self.out[start + 1] = b',';
        } else {
            self.blank(text.len() + 2);
            self.out[self.at - 1] = b']';
            self.close();
        }
        self.out[start] = b')';
    }

    fn word(&mut self, word: &str, after_operand: bool) {
        self.at += word.len();
        if matches!(word, "function" | "class") && self.last_token != "." {
            self.level.awaits_value = self.last_token == "=>" || !self.may_start_statement(after_operand);
        }
        match word {
            _ if self.last_token == "." => self.after_operand = true,
            "if" if self.last_token == "else" => self.level.statement(word, CHAINED),
            "if" | "for" | "while" | "with" | "do" => self.level.statement(word, NESTED),
            "case" => {
                self.level.end_expression();
                self.level.colons = 1;
            }
            "typeof" | "void" | "delete" | "new" => self.level.operator(PREFIX, NESTED),
            "in" | "instanceof" => self.level.operator(RELATION, CHAINED),
            "extends" | "function" => {
                // A class's field may have this name too.
                let is_field = self.rest().trim_start().starts_with([';', '=']);
                self.level.awaits_body = word == "function" && !is_field;
                self.level.operator(POSTFIX, BRACKET);
            }
            "else" | "return" | "throw" | "let" | "const" | "var" => {}
            // These may be names or operators, and any keyword may be spelt with escapes.
            _ if matches!(word, "await" | "yield") || word.contains('\\') => {
                self.level.statement(word, NESTED);
                // Under 'use koyuki', `yield` is never a name, and `await /a/` is taken as it is spaced.
                let next = self.rest().trim_start_matches([' ', '\t']);
                let is_spaced = next.len() < self.rest().len() && !next.starts_with("/ ");
                let is_operator = self.is_koyuki && (word == "yield" || word == "await" && is_spaced);
                self.after_operand = next.starts_with('/') && !is_operator;
            }
            _ => self.after_operand = true,
        }
    }

    fn hide(&mut self, length: usize) {
        let start = self.at;
        self.blank(length);
        // A `0` would join the word or the dot before it. A string, elsewhere, could pass for a path or a directive.
        if self.source[..start].ends_with(|char| is_word_part(char) || char == '.') {
            (self.out[start], self.out[self.at - 1]) = (b'"', b'"');
        } else {
            self.out[start] = b'0';
        }
        self.after_operand = true;
    }

    fn operator(&mut self, rest: &str, after_operand: bool) {
        let (length, precedence) = match rest.as_bytes() {
            [b'>', b'>', b'>', b'=', ..] => (4, ASSIGNMENT),
            [b'=' | b'!', b'=', b'=', ..] => (3, 7),
            [b'=' | b'!', b'=', ..] => (2, 7),
            [b'<' | b'>', b'=', ..] => (2, RELATION),
            [first @ (b'<' | b'>' | b'*' | b'&' | b'|' | b'?'), second, b'=', ..] if first == second => {
                (3, ASSIGNMENT)
            }
            [b'>', b'>', b'>', ..] => (3, 9),
            [b'<', b'<', ..] | [b'>', b'>', ..] => (2, 9),
            [b'|', b'|', ..] | [b'?', b'?', ..] => (2, 2),
            [b'&', b'&', ..] => (2, 3),
            [b'*', b'*', ..] => (2, 12),
            [b'=', b'>', ..] | [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => {
                (2, ASSIGNMENT)
            }
            [b'|', ..] => (1, 4),
            [b'^', ..] => (1, 5),
            [b'&', ..] => (1, 6),
            [b'<' | b'>', ..] => (1, RELATION),
            [b'+' | b'-', ..] if after_operand => (1, 10),
            [b'*' | b'/' | b'%', ..] => (1, 11),
            [b'.', ..] => (1, POSTFIX),
            [b'=' | b'?' | b':', ..] => (1, ASSIGNMENT),
            _ => (1, PREFIX),
        };
        match &rest[..length] {
            ":" if self.level.colons > 0 => {
                self.level.colons -= 1;
                self.level.operator(ASSIGNMENT, 0);
            }
            ":" if self.token_before == "," => {}
            // A label lies above all of its statement.
            ":" => self.level.statement(":", NESTED),
            operator => {
                self.level.colons += u32::from(operator == "?");
                let nests = matches!(precedence, ASSIGNMENT | 12 | PREFIX);
                self.level.operator(precedence, if nests { NESTED } else { CHAINED });
            }
        }
        if rest.starts_with('/') {
            self.out[self.at] = b'%';
        }
        self.at += length;
    }
}

/// The length of the name, keyword or number at the start of `text`. The `.` of `5.` is part of it.
fn word_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].find(|char| !is_word_part(char)).unwrap_or(text.len() - length);
        let (word, rest) = text.split_at(length);
        match rest.strip_prefix('{').filter(|_| word.ends_with("\\u")) {
            Some(code) => {
                let digits = code.bytes().take_while(u8::is_ascii_hexdigit).count();
                if !code[digits..].starts_with('}') {
                    return length;
                }
                length += digits + 2;
            }
            None => {
                let is_whole = length > 0 && word.bytes().all(|byte| byte.is_ascii_digit());
                let ends_in_dot = rest.strip_prefix('.').is_some_and(|rest| !rest.starts_with(is_word_part));
                return length + usize::from(is_whole && ends_in_dot);
            }
        }
    }
}

/// The length of the string at the start of `text`.
pub fn string_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\\' => at += if bytes[at..].starts_with(b"\\\r\n") { 3 } else { 2 },
            b'\n' | b'\r' => return None,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// What comes before the first `${` or backtick that is not escaped.
pub fn template_text(text: &str) -> Option<&str> {
    let mut at = 0;
    loop {
        match text.as_bytes().get(at..)? {
            [b'`', ..] | [b'$', b'{', ..] => return Some(&text[..at]),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// The length of the regular expression at the start of `text`, with its flags.
fn regex_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1).take_while(|&(_, char)| !is_line_end(char));
    let mut in_class = false;
    loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next()?,
            (_, '[') => in_class = true,
            (_, ']') => in_class = false,
            (end, '/') if !in_class => {
                return Some(end + 1 + text[end + 1..].bytes().take_while(u8::is_ascii_alphabetic).count());
            }
            _ => {}
        }
    }
}
