//! A snapshot of `tick` before and after each optimisation. `INSTA_UPDATE=always` writes them anew, but cannot hide a
//! pass that has stopped firing: each test also names what has to go, or to come.

use koyuki_mir::{Pass, Program, compile, compile_watched, narrow};

use crate::{cart, program, text, tick};

/// `tick` before and after the first run of a pass.
fn around(pass: Pass, source: &str) -> [String; 2] {
    let (cart, mut stages) = (cart(source), Vec::new());
    let program = program(&cart);
    compile_watched(&program, &[tick(&program)], &mut |function, pass, body| {
        stages.extend((function == tick(&program)).then(|| (pass, text(body, &program))));
    });
    let at = stages.iter().position(|stage| stage.0 == pass).expect("the pass runs");
    [stages[at - 1].1.clone(), stages[at].1.clone()]
}

fn optimized(program: &Program, is_narrowed: bool) -> String {
    let mut body = compile(program, &[tick(program)]).remove(&tick(program)).unwrap();
    if is_narrowed {
        narrow(&mut body, program, koyuki_mir::Waivers::NONE);
    }
    text(&body, program)
}

/// Takes the snapshot, and asserts that the pass has changed how often some text occurs from one count to another.
fn snapshot(name: &str, source: &str, [before, after]: [String; 2], (part, counts): (&str, [usize; 2])) {
    let shown = format!("{}\n\n-- before\n{before}\n-- after\n{after}", source.trim());
    assert_eq!([&before, &after].map(|text| text.matches(part).count()), counts, "{part} in {shown}");
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, shown);
    });
}

fn check(name: &str, pass: Pass, source: &str, change: (&str, [usize; 2])) {
    snapshot(name, source, around(pass, source), change);
}

#[test]
fn inlining() {
    let source =
        "let n = Uint8\nfunction twice(x = Uint8) { return x * 2 }\nfunction tick() { n = twice(n) }";
    let cart = cart(source);
    let mut program = program(&cart);
    let after = optimized(&program, false);
    program.target.inline_bytes = 0;
    snapshot("inlining", source, [optimized(&program, false), after], ("call twice", [1, 0]));
}

#[test]
fn bounds_checks_go_where_a_condition_covers_them() {
    let source =
        "let a = Uint8(10), i = Uint8\nfunction tick() {\n  if (i < 10) a[i] = 1\n  if (i < 11) a[i] = 2\n}";
    check("bounds-checks", Pass::Simplification, source, ("check below", [2, 1]));
}

#[test]
fn bounds_checks_go_where_a_loops_counter_covers_them() {
    let source = "let a = Uint8(10), i = Uint8\nfunction tick() { for (i = 0; i < 10; i++) a[i] = i }";
    check("loop-counter", Pass::Simplification, source, ("check below", [1, 0]));
}

#[test]
fn an_even_test_becomes_a_mask() {
    let source = "let n = Int16, m = Uint8\nfunction tick() { if (n % 4 === 0) m = 1 }";
    check("remainder-test", Pass::Simplification, source, ("and(n, 3)", [0, 1]));
}

#[test]
fn an_inlined_reference_becomes_its_array() {
    let source = "let a = Uint8(4), b = Uint8(5), n = Uint8\nfunction first(of) { return of[0] }\nfunction tick() { n = first(a) + first(b) }";
    check("known-references", Pass::Simplification, source, ("Uint8 at", [2, 0]));
}

#[test]
fn dead_code_elimination() {
    let source = "let n = Uint8\nfunction first(x = Uint8, y = Uint8) { return x }\nfunction tick() { n = first(n, n * n) }";
    check("dead-code", Pass::DeadCodeElimination, source, ("mul(n, n)", [1, 0]));
}

#[test]
fn loop_versioning() {
    let source = "let a = Uint8(900), i = Uint16\nfunction half(x = Uint8) { return x >> 1 }\nfunction tick() { for (i = 0; i < 900; i++) a[i] = half(a[i]) }";
    check("loop-versioning", Pass::LoopVersioning, source, ("  loop\n", [1, 2]));
}

#[test]
fn a_loop_becomes_a_fill() {
    let source = "let a = Uint16(900), i = Uint16\nfunction tick() { for (i = 0; i < 900; i++) a[i] = 0 }";
    check("fill-idiom", Pass::LoopIdioms, source, ("fill a[i]", [0, 1]));
}

#[test]
fn a_loop_becomes_a_copy() {
    let source = "let a = Uint16(900), b = Uint16(900), i = Uint16\nfunction tick() { for (i = 0; i < 900; i++) a[i] = b[i] }";
    check("copy-idiom", Pass::LoopIdioms, source, ("copy a[i]", [0, 1]));
}

#[test]
fn unrolling() {
    let source =
        "let a = Uint8(3), i = Uint8, n = Uint8\nfunction tick() { for (i = 0; i < 3; i++) n += a[i] }";
    let cart = cart(source);
    let mut program = program(&cart);
    program.target.counts_steps = false;
    let after = optimized(&program, false);
    program.target.unroll_repeats = 0;
    snapshot("unrolling", source, [optimized(&program, false), after], ("a[2]", [0, 1]));
}

#[test]
fn if_conversion() {
    let source = "let x = Uint8, y = Uint8\nfunction tick() {\n  if (x >= 100) x -= 100\n  if (x < y) y = x + 1\n  else y = 7\n  x = y\n}";
    check("if-conversion", Pass::IfConversion, source, ("select(", [0, 2]));
}

#[test]
fn load_forwarding() {
    let source = "let a = Uint8(256), b = Uint8(256), i = Uint8, j = Uint8\nfunction tick() {\n  while (i !== j) {\n    b[i] = a[i]\n    b[j] = a[i]\n    a[j] = 1\n    i = a[i]\n  }\n}";
    // The last load stays, since `a[j]` may be `a[i]`.
    check("load-forwarding", Pass::LoadForwarding, source, ("a[i]", [3, 2]));
}

#[test]
fn scalar_promotion() {
    let source = "let n = Uint32, m = Uint32\nfunction tick() { while (n !== m) n = n * 5 + 1 }";
    check("scalar-promotion", Pass::ScalarPromotion, source, ("saving n", [0, 1]));
}

#[test]
fn narrowing() {
    let source = "let n = Uint32, m = Uint32\nfunction tick() {\n  m = n * 1000 + 1\n  m = (n * 1000) % 7\n}";
    let cart = cart(source);
    // A remainder needs all of its dividend.
    let both = [false, true].map(|is_narrowed| optimized(&program(&cart), is_narrowed));
    snapshot("narrowing", source, both, ("mul.32(", [0, 1]));
}
