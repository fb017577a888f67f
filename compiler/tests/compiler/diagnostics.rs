use koyuki_compiler::{CODES, Options, compile, describe_lib};

use crate::{build, codes, extended, options};

fn page() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/diagnostics.md")).unwrap()
}

#[test]
fn the_page_explains_every_code_with_a_true_example() {
    let page = page();
    let rows: Vec<Vec<_>> = page
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').map(|cell| cell.trim().trim_matches('`')).collect())
        .collect();
    let (mut listed, mut known): (Vec<_>, _) = (rows.iter().map(|row| row[1]).collect(), CODES.to_vec());
    listed.sort_unstable();
    known.sort_unstable();
    assert_eq!(listed, known);
    for row in rows.iter().filter(|row| !row[3].is_empty()) {
        let source = row[3].replace('⏎', "\n");
        let found = ["", "'use koyuki'\n", "'use extended'\n"]
            .map(|directive| codes(&build(&format!("{directive}{source}"))));
        assert!(found.iter().any(|codes| codes.contains(&row[1])), "{}: {found:?}", row[1]);
    }
}

#[test]
fn the_page_shows_a_real_error() {
    let shown =
        compile("let lives = Uint3\nlifes = 5", &Options { file_name: "game.yuki.js".into(), ..options() })
            .render(false);
    assert!(page().contains(shown.trim_end()), "{shown}");
}

#[test]
fn one_run_reports_every_error_in_order() {
    let built = build("let n = 5\nlet big = Uint8(2000)\nfunction f(x) {}\nmissing()\nthrow 1\nbig[0] = 256");
    assert_eq!(
        codes(&built),
        ["bad-type", "memory-budget", "needs-extended", "unknown-name", "unsupported", "literal-overflow"]
    );
    assert!(built.cart.is_none() && built.diagnostics.iter().all(|it| it.hint.is_some()));
}

#[test]
fn a_missing_type_is_taught() {
    let shown = build("let n = 5").render(false);
    assert!(shown.contains("`let n = Uint8`") && shown.contains("`n = 5`"), "{shown}");
}

#[test]
fn each_extended_feature_names_the_directive_in_a_strict_file() {
    for source in [
        "function f(x) {}",
        "function f() { return 1 }",
        "function f() { let n = Uint8 }",
        "log(1)\nlet n = Uint8",
        "let a = Uint8, b = Uint8",
        "let x = Float64",
        "let f = () => {}",
        "let p = { x: Int9 }",
        "let foes = Array({ x: Uint7 }, 8)",
        "const n = 2 * 3",
        "const n = 2\nlet a = Uint8(n)",
        "let a = Uint8([1, 2])",
        "let a = Uint8(2)\nlog(a.length)",
        "let a = Uint8(2)\nfor (const x of a) {}",
        "for (let i = Uint4; i < 10; i++) {}",
        "log('text')",
        "switch (1) {}",
        "a: while (1) break a",
        "log(Math.abs(1))",
        "import { f } from './f.yuki.js'",
    ] {
        let built = build(source);
        assert!(
            built.cart.is_none() && built.render(false).contains("'use koyuki'"),
            "{source}\n{}",
            built.render(false)
        );
    }
}

#[test]
fn only_parentheses_that_matter_to_a_power_are_warned_of() {
    assert_eq!(codes(&build("let a = Uint4\nlog((a) ** (2), (a ** 2) + 1, (-2) ** 3, -(a ** 2))")), [""; 0]);
    assert_eq!(codes(&extended("let a = Uint4\nlog((a + 1) ** 2)")), [""; 0]);
    let hint = build("let a = Uint4\nlog(2 ** (a + 1))").diagnostics[0].hint.clone().unwrap();
    assert!(hint.contains("2 ** a + 1"), "{hint}");
}

#[test]
fn a_console_may_refuse_a_dialect() {
    assert_eq!(codes(&compile("", &Options { allow_strict: false, ..options() })), ["dialect"]);
    assert_eq!(
        codes(&compile("'use extended'", &Options { allow_extended: false, ..options() })),
        ["dialect"]
    );
}

#[test]
fn a_lib_is_described_by_its_doc_comments() {
    let functions = describe_lib(
        "/**\n * Draws.\n * Twice.\n */\nfunction dot(x = Uint7, y) {}\nfunction $hidden() {}\nconst bare = () => 1",
    );
    let described: Vec<_> = functions.iter().map(|it| (&*it.name, &*it.doc)).collect();
    assert_eq!(described, [("dot", "Draws.\nTwice."), ("bare", "")]);
    assert_eq!(functions[0].params, [("x".into(), Some("Uint7".into())), ("y".into(), None)]);
}
