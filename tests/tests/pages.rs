//! Runs the examples of `docs/language.md` and of the pages in `tests/programs`.
//!
//! Each `js` block is a program for `bare`. Its `// → text` comments are its log, and `// error: CODE`,
//! `// warning: CODE` and `// fault: KIND` are all that goes wrong with it. A block whose first line is
//! `// ./name.yuki.js` is a file that later blocks import.

use std::collections::BTreeSet;

use koyuki_compiler::{Options, Severity, compile_with};
use koyuki_tests::{
    check_all,
    files::Files,
    play::{machines, options_for, read},
};

struct Example {
    line: usize,
    source: String,
    files: Files,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut files) = (Vec::new(), Files::default());
    let mut lines = page.lines().zip(1..);
    while let Some((fence, line)) = lines.find(|(text, _)| text.trim() == "```js") {
        let indent = fence.len() - fence.trim_start().len();
        let block = lines.by_ref().map(|(text, _)| text).take_while(|text| text.trim() != "```");
        let source: String = block.flat_map(|text| [text.get(indent..).unwrap_or(""), "\n"]).collect();
        match source.lines().next().and_then(|first| first.strip_prefix("// ./")) {
            Some(name) => files.0.push((format!("./{name}"), source.clone())),
            None => examples.push(Example { line, source, files: files.clone() }),
        }
    }
    examples
}

/// What follows `// MARK` on each line that has it.
fn marked<'a>(source: &'a str, mark: &str) -> Vec<&'a str> {
    source.lines().filter_map(|line| Some(line.split_once(&format!("// {mark}"))?.1.trim())).collect()
}

fn marked_codes<'a>(source: &'a str, mark: &str) -> BTreeSet<&'a str> {
    marked(source, mark).into_iter().filter_map(|text| text.split([' ', ',']).next()).collect()
}

fn check(example: &Example) -> Result<(), String> {
    check_build(example, true)?;
    check_build(example, false).map_err(|failure| format!("with no optimisation, {failure}"))
}

fn check_build(Example { source, files, .. }: &Example, optimize: bool) -> Result<(), String> {
    let bare = options_for("bare");
    // A plain build is larger, and has to be told from a program that is meant to be over its budget.
    let is_strict = !source.contains("use extended") && !source.contains("use koyuki");
    let is_roomy = !optimize && !is_strict && !source.contains("program-budget");
    let max_program_size = if is_roomy { u16::MAX.into() } else { bare.max_program_size };
    let compilation =
        compile_with(source, &Options { optimize, max_program_size, ..bare }, &mut files.clone());
    for severity in [Severity::Error, Severity::Warning] {
        let of_severity = compilation.diagnostics.iter().filter(|it| it.severity == severity);
        let found: BTreeSet<_> = of_severity.map(|it| it.code).collect();
        if found != marked_codes(source, &format!("{}: ", severity.name())) {
            return Err(format!("its {}s are {found:?}\n{}", severity.name(), compilation.render(false)));
        }
    }
    let expected = (marked(source, "→"), marked_codes(source, "fault: "));
    let Some(cart) = &compilation.cart else {
        let promises_a_run = !expected.0.is_empty() || !expected.1.is_empty();
        return if promises_a_run { Err("it has an error, so it cannot run".into()) } else { Ok(()) };
    };
    for mut machine in machines(cart)? {
        machine.set_max_steps(Some(10_000_000));
        let faults: BTreeSet<_> = machine.boot(0).err().map(|fault| fault.name()).into_iter().collect();
        let log = machine.take_log();
        if log != expected.0 || faults != expected.1 {
            return Err(format!("it logs {log:?}, with the faults {faults:?}"));
        }
    }
    Ok(())
}

fn check_page(path: &str) {
    check_all(&examples(&read(path)), |example| {
        check(example).map_err(|failure| format!("{path}:{}: {failure}", example.line))
    });
}

#[test]
fn the_language_page() {
    check_page("docs/language.md");
}

#[test]
fn the_extended_dialect() {
    check_page("tests/programs/extended.md");
}

#[test]
fn types_in_javascript() {
    check_page("tests/programs/typed-javascript.md");
}

#[test]
fn mistakes() {
    check_page("tests/programs/mistakes.md");
}

#[test]
fn differences_from_javascript() {
    check_page("tests/programs/differences.md");
}

#[test]
fn regressions() {
    check_page("tests/programs/regressions.md");
}

#[test]
fn an_example_that_says_something_false_fails() {
    let passes = |source: &str| check(&examples(&format!("```js\n{source}\n```"))[0]).is_ok();
    assert!(passes("log(1) // → 1"));
    for source in [
        "log(1) // → 2",
        "log(1)",
        "log()  // error: unknown-name",
        "missing()",
        "let n = Uint8\nn = n / n",
        "let n = Uint8 // fault: index",
    ] {
        assert!(!passes(source), "{source}");
    }
}
