//! The values of strings and templates. The parser sees no template, and refuses some pairs of surrogates.

use super::Units;
use crate::source::is_line_end;

/// A template's text as its tag's `raw` has it.
pub fn raw(text: &str) -> Units {
    text.replace("\r\n", "\n").replace('\r', "\n").encode_utf16().collect()
}

/// The value of what stands between the quotes. None if strict mode does not allow one of its escapes.
pub fn cooked(text: &str) -> Option<Units> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (mut units, mut rest) = (Units::new(), &*text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let letter = escape.chars().next()?;
        rest = &escape[letter.len_utf8()..];
        let code = match letter {
            _ if is_line_end(letter) => continue,
            '0' if !rest.starts_with(|char: char| char.is_ascii_digit()) => 0,
            '0'..='9' => return None,
            'b' => 8,
            't' => 9,
            'n' => 10,
            'v' => 11,
            'f' => 12,
            'r' => 13,
            'u' | 'x' => {
                let digits;
                (digits, rest) = match (letter, rest.strip_prefix('{')) {
                    ('u', Some(inside)) => inside.split_once('}')?,
                    ('u', None) => rest.split_at_checked(4)?,
                    _ => rest.split_at_checked(2)?,
                };
                u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?
            }
            _ => letter.into(),
        };
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
        }
    }
    units.extend(rest.encode_utf16());
    Some(units)
}

/// The value of a string, given with its quotes, if it may spell a surrogate. The parser does not see inside those.
pub fn with_surrogates(string: &str) -> Option<Units> {
    let is_high = |digits: &str| digits.trim_start_matches(['{', '0']).starts_with(['d', 'D']);
    let inside = string.get(1..string.len().checked_sub(1)?)?;
    inside.split("\\u").skip(1).any(is_high).then(|| cooked(inside))?
}
