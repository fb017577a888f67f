//! Cuts a failing program down to what makes it fail.

use std::ops::Range;

/// Removes lines and blocks and simplifies expressions, for as long as `fails` holds of the result.
pub fn shrink(program: &str, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut best = program.to_owned();
    loop {
        let before = best.len();
        for edits in [statement_edits, expression_edits] {
            let mut tried = 0;
            while let Some((range, replacement)) = edits(&best).into_iter().nth(tried) {
                let mut candidate = best.clone();
                candidate.replace_range(range, &replacement);
                if candidate.len() < best.len() && fails(&candidate) {
                    best = candidate;
                } else {
                    tried += 1;
                }
            }
        }
        if best.len() == before {
            return best;
        }
    }
}

type Edit = (Range<usize>, String);

/// Each line or block removed, and each block replaced by what is inside it. The last come first, so that uses go
/// before declarations.
fn statement_edits(text: &str) -> Vec<Edit> {
    let (mut edits, mut open, mut start) = (Vec::new(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let end = start + line.len();
        if line.ends_with("{\n") {
            open.push(start..end);
        } else if line.trim_start().starts_with('}') {
            if let Some(head) = open.pop() {
                edits.push((head.start..end, text[head.end..start].to_owned()));
                edits.push((head.start..end, String::new()));
            }
        } else if !line.starts_with("// ./") && !line.starts_with('\'') && !line.trim_start().starts_with('«')
        {
            edits.push((start..end, String::new()));
        }
        start = end;
    }
    edits.reverse();
    edits
}

/// The inside of each pair of brackets replaced by a small number or by one of its own parts, outermost first.
fn expression_edits(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    // For each open bracket: where its inside starts, and where its parts do.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut is_for_node = false;
    for (at, character) in text.char_indices() {
        match character {
            '«' | '»' => is_for_node = character == '«',
            _ if is_for_node => {}
            '(' | '[' => open.push(vec![at + 1]),
            ' ' => open.last_mut().into_iter().for_each(|starts| starts.push(at + 1)),
            ')' | ']' => {
                let Some(mut starts) = open.pop() else { continue };
                // Another shape for an array, or other parameters, would make another failure.
                let head = text[..starts[0]].rsplit('\n').next().unwrap_or_default();
                if head.ends_with("Array(") || text[starts[0]..].starts_with('p') && head.contains("function")
                {
                    continue;
                }
                starts.push(at + 1);
                let inside = starts[0]..at;
                let parts = starts.windows(2).map(|pair| text[pair[0]..pair[1] - 1].trim_end_matches(','));
                let parts = parts.filter(|part| part.contains(char::is_alphanumeric));
                let is_group =
                    character == ')' && text[..inside.start - 1].ends_with([' ', '(', '[', '!', '~']);
                for part in parts.chain(["1", "0"]) {
                    edits.push((inside.clone(), part.to_owned()));
                    if is_group && !part.starts_with(['-', '+']) {
                        edits.push((inside.start - 1..at + 1, part.to_owned()));
                    }
                }
            }
            _ => {}
        }
    }
    edits.reverse();
    edits
}
