//! Seeded damage to sources and to binary files.

use crate::generate::Choices;

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "(", ")", "{", "}", "[", "]", ",", ";", "=", "=>", ".", "...", "?", ":", "++", "-", "!", "**", "&&", "\n", "`", "'",
    "let ", "const ", "var ", "function ", "return ", "break ", "continue ", "if ", "else ", "new ", "this", "null",
    "undefined", "NaN", "true", "'text'", "/a/", "[1]", "{ x: 1 }", "()", "[0]", ".x", ".length", "size", "log", "tick",
    "$", "$a", "0", "-1", "1.5", "1e999", "0x10", "Uint8", "Uint8(2)", "Uint33", "Bool", "Float32", "Array", "Math",
    "typeof ", "void ", "export ", "é", "雪", "😀", "\u{feff}", "\r", "\0",
];

/// Deletes, repeats, replaces or inserts a few tokens or lines.
pub fn mutate_source(source: &str, choices: &mut Choices) -> String {
    let mut text = source.to_owned();
    for _ in 0..choices.pick(&[1, 1, 1, 2, 3]) {
        let by_line = choices.one_in(4);
        let mut pieces: Vec<&str> =
            if by_line { text.split_inclusive('\n').collect() } else { tokens(&text) };
        pieces.push("");
        let (at, other) = (place(pieces.len(), choices), pieces[place(pieces.len(), choices)]);
        let is_name = |piece: &str| piece.starts_with(char::is_alphabetic);
        match choices.below(6) {
            0 => pieces[at] = "",
            1 => pieces.insert(at, other),
            2 => pieces[at] = choices.pick(TOKENS),
            3 => pieces.insert(at, choices.pick(TOKENS)),
            // One name for another keeps the syntax, and so gets past the parser.
            _ => {
                let names: Vec<usize> =
                    (0..pieces.len()).filter(|&at| is_name(pieces[at])).chain([at]).collect();
                pieces[names[place(names.len(), choices)]] = pieces[names[place(names.len(), choices)]];
            }
        }
        text = pieces.concat();
    }
    text
}

fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|it: char| !it.is_alphanumeric()).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
    }
    tokens
}

/// Changes a few bytes, and now and then cuts the end off.
pub fn mutate_bytes(bytes: &[u8], choices: &mut Choices) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..choices.between(1, 3) {
        // Headers and tables come first.
        let reach = if choices.one_in(3) { bytes.len().min(160) } else { bytes.len() };
        let at = place(reach, choices);
        let (old, any) = (bytes[at], choices.below(256) as u8);
        bytes[at] =
            choices.pick(&[any, old ^ 1 << (any & 7), old.wrapping_add(1), old.wrapping_sub(1), 0, 255]);
    }
    if choices.one_in(20) {
        bytes.truncate(place(bytes.len(), choices));
    }
    bytes
}

fn place(length: usize, choices: &mut Choices) -> usize {
    (choices.below(256) << 8 | choices.below(256)) % length
}
