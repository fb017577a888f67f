//! Finds the `{` that lacks its `}`.
//!
//! A parser pairs each `}` with the nearest `{`, so the one left over is the outermost. The author's indentation says
//! better: the culprit is the first `{` whose `}` stands further left than the line that it opens on.

use super::guard::string_length;

/// Where that `{` is, in a text that has no comments, templates or regular expressions. None if all are closed.
pub fn unclosed(text: &str) -> Option<usize> {
    let (mut open, mut suspect, mut line_start) = (Vec::new(), None, 0);
    let mut indent = text.len() - text.trim_start_matches([' ', '\t']).len();
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'\'' | b'"' => at += string_length(&text[at..])? - 1,
            b'\n' => {
                line_start = at + 1;
                indent = text[line_start..].bytes().take_while(|it| matches!(it, b' ' | b'\t')).count();
            }
            b'{' => open.push((at, indent)),
            b'}' => {
                let (opener, opener_indent) = open.pop()?;
                if at == line_start + indent && indent < opener_indent {
                    suspect = suspect.or(Some(opener));
                }
            }
            _ => {}
        }
        at += 1;
    }
    open.last().map(|&(innermost, _)| suspect.unwrap_or(innermost))
}
