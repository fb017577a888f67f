//! Standard output and standard error. Colour follows the terminal and `NO_COLOR`, and a closed pipe is no panic.

use std::{
    borrow::Cow,
    io::{self, BufWriter, ErrorKind, IsTerminal, Write},
};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;

use crate::failure::{Failure, Result};

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::BrightRed.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const BLUE: Style = AnsiColor::BrightBlue.on_default().bold();

/// Writes text, which may have styles, to standard output.
pub fn print(text: &str) -> Result {
    let mut out = anstream::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(write_failure)
}

/// Writes a line of a program's log. A pipe gets it exactly, but a program may not steer a terminal.
pub fn print_log(line: &str) -> Result {
    let mut out = io::stdout().lock();
    let line = if line.contains(is_unsafe) && out.is_terminal() { harmless(line) } else { line.into() };
    writeln!(out, "{line}").map_err(write_failure)
}

/// Writes one line of JSON to standard output.
pub fn print_json(value: &impl Serialize) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer(&mut out, value).map_err(io::Error::from);
    written.and_then(|()| writeln!(out)).and_then(|()| out.flush()).map_err(write_failure)
}

/// Writes text, which may have styles, to standard error. If that fails there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub fn error(message: &str) {
    tell(&format!("{RED}error{RED:#}{BOLD}: {}{BOLD:#}\n", harmless(message)));
}

/// Tells the user of a failure, unless it has been shown already.
pub fn report(failure: &Failure) {
    if let Some(message) = failure.message() {
        error(&message);
    }
}

pub fn warning(message: &str) {
    tell(&format!("{YELLOW}warning{YELLOW:#}{BOLD}: {}{BOLD:#}\n", harmless(message)));
}

pub fn note(message: &str) {
    tell(&format!("{}\n", harmless(message)));
}

/// Whether standard error shows colours.
pub fn has_color() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Text from a file, without the characters that a terminal takes as commands.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if text.contains(is_unsafe) { text.replace(is_unsafe, "\u{fffd}").into() } else { text.into() }
}

/// `1 byte`, `2 bytes`.
pub fn count(number: u64, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// Rows as lines of a table. `align` has `<` or `>` for each column.
pub fn table(align: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<_> = (0..align.len()).map(|column| width(column).unwrap_or(0).min(60)).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(align.chars().zip(&widths)).map(|(cell, (side, &width))| {
            let cell = harmless(cell);
            if side == '>' { format!("  {cell:>width$}") } else { format!("  {cell:width$}") }
        });
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

fn is_unsafe(letter: char) -> bool {
    letter.is_control() && !matches!(letter, '\n' | '\t')
}

fn write_failure(error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format!("cannot write to standard output: {error}")),
    }
}
