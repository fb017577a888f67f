//! Writes figures as Markdown, and puts them in their places in a page.

use std::{fs, process::Command};

use anyhow::{Context, Result};

use crate::timing::output;

/// A number with about three digits that count.
pub fn rounded(number: f64) -> String {
    match number {
        ..9.995 => format!("{number:.2}"),
        ..99.95 => format!("{number:.1}"),
        _ => format!("{number:.0}"),
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{} µs", rounded(seconds * 1e6)),
        ..1.0 => format!("{} ms", rounded(seconds * 1e3)),
        _ => format!("{} s", rounded(seconds)),
    }
}

/// A table whose first row is its head, with all columns but the first set to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).max(3);
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<_> = (0..rows[0].len()).map(|column| cell(column, width(column))).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let row = |row: &Vec<String>| {
        line(&|column, width| {
            if column == 0 { format!("{:width$}", row[0]) } else { format!("{:>width$}", row[column]) }
        })
    };
    let rule = line(&|column, width| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
    row(&rows[0]) + &rule + &rows[1..].iter().map(row).collect::<String>()
}

/// The processor and the peers' versions.
pub fn machine() -> Result<String> {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let version = |program: &str, flag: &str| output(Command::new(program).arg(flag));
    Ok(format!(
        "Measured on {} cores of {model} under {}, with gcc {}, Node {} and Lua {}.\n",
        std::thread::available_parallelism()?,
        std::env::consts::OS,
        version("gcc", "-dumpfullversion")?,
        version("node", "--version")?.trim_start_matches('v'),
        version("lua5.4", "-v")?.split(' ').nth(1).unwrap_or("5.4"),
    ))
}

/// The page, with each figure between `<!-- NAME -->` and `<!-- /NAME -->`.
pub fn with_figures(page: &str, figures: &[(&str, String)]) -> Result<String> {
    figures.iter().try_fold(page.to_owned(), |page, (name, text)| {
        let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
        let parts =
            page.split_once(&open).and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
        let (before, after) = parts.with_context(|| format!("the page has no place for `{name}`"))?;
        Ok(format!("{before}{open}\n\n{text}\n{close}{after}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_replace_only_what_is_between_their_marks() {
        let figure = [("a", table(&[vec!["x".into(), "y".into()], vec!["sort".into(), rounded(12.34)]]))];
        let page = with_figures("top\n<!-- a -->\nold\n<!-- /a -->\nend", &figure).unwrap();
        assert_eq!(
            page,
            "top\n<!-- a -->\n\n| x    |    y |\n| ---- | ---: |\n| sort | 12.3 |\n\n<!-- /a -->\nend"
        );
        assert!(with_figures("no marks", &figure).is_err());
    }
}
