//! A fault with its source line and its chain of calls.

use koyuki_console::{Call, Fault};
use koyuki_core::{cart::Location, engine};

use super::SourceLines;
use crate::terminal::{self, BLUE, BOLD, RED, harmless};

/// The characters of a long line that are shown on either side of the fault.
const CONTEXT: usize = 70;

/// `tick` is the one that was running, if one was.
pub fn show_fault(fault: &Fault, tick: Option<u64>, lines: &SourceLines) {
    let mut text =
        format!("{RED}fault[{}]{RED:#}{BOLD}: {}{BOLD:#}\n", fault.name(), harmless(&fault.message));
    if let Some(call @ Call { location: Some(location), .. }) = fault.origin() {
        text += &snippet(call, *location, lines);
    }
    // A lib's hidden functions mean nothing to a program's author.
    let shown: Vec<_> =
        fault.calls.iter().filter(|call| call.is_own || !call.function.starts_with('$')).collect();
    for calls in shown.chunk_by(|one, next| one == next) {
        let call = calls[0];
        let place = if call.is_own { place(call).map(|place| format!(", at {place}")) } else { None };
        let console = if call.is_own { "" } else { ", a function of the console" };
        let times = if calls.len() > 1 { format!(" ({} times)", calls.len()) } else { String::new() };
        text += &format!("  in {}{console}{}{times}\n", harmless(&call.function), place.unwrap_or_default());
    }
    if fault.calls.len() == engine::Fault::TRACE_LIMIT {
        text += "  … and perhaps more calls\n";
    }
    text.extend(tick.map(|tick| format!("  during tick {tick}\n")));
    terminal::tell(&text);
}

fn place(call: &Call) -> Option<String> {
    let Location { line, column, .. } = call.location?;
    Some(format!("{}:{line}:{column}", harmless(call.file.as_deref().unwrap_or("?"))))
}

fn snippet(call: &Call, location: Location, lines: &SourceLines) -> String {
    let number = location.line.to_string();
    let margin = " ".repeat(number.len());
    let arrow = format!("{margin}{BLUE}-->{BLUE:#} {}\n", place(call).unwrap_or_default());
    let Some(line) = lines.line(location) else { return arrow };
    let mut units = 0;
    let is_before = |letter: &char| {
        units += letter.len_utf16();
        units < location.column as usize
    };
    let before = line.chars().take_while(is_before).count();
    let shown = || line.chars().skip(before.saturating_sub(CONTEXT));
    let indent: String =
        shown().take(before.min(CONTEXT)).map(|it| if it == '\t' { it } else { ' ' }).collect();
    let line: String = shown().take(2 * CONTEXT).collect();
    format!(
        "{arrow}{margin} {BLUE}|{BLUE:#}\n{BLUE}{number} |{BLUE:#} {}\n{margin} {BLUE}|{BLUE:#} {indent}{RED}^{RED:#}\n",
        harmless(&line)
    )
}
