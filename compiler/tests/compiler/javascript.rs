//! What `'use koyuki'` lays out ahead of time, and what it refuses.

use koyuki_compiler::{Compilation, Options, Severity, compile};

use crate::{codes, options};

fn build_in(memory_size: u64, source: &str) -> Compilation {
    compile(
        &format!("'use koyuki'\n{source}"),
        &Options { memory_size, max_program_size: 1 << 20, ..options() },
    )
}

fn built(source: &str) -> Compilation {
    let compilation = build_in(4096, source);
    assert!(compilation.cart.is_some(), "{source}\n{}", compilation.render(false));
    compilation
}

#[test]
fn what_can_be_laid_out_ahead_needs_no_heap() {
    for source in [
        "let state = 'title'; export function go() { state = state === 'title' ? 'play' : 'over'; log(state) }",
        "function a() { scene = b } function b() { scene = a } let scene = a; export function go() { scene() }",
        "export function sum(n) { let all = 0; [1, 2, 3].forEach((it) => { all += it * n }); return all }",
        "const foes = [{ x: 1 }, { x: 2 }]; export function go() { for (const foe of foes) foe.x++ }",
        "class Ball { x = 0; move() { this.x++ } } const ball = new Ball(); export function go() { ball.move() }",
        "const speeds = { slow: 1, fast: 2 }; export function of(n) { return speeds[n ? 'slow' : 'fast'] }",
        "export function show(n) { log('SCORE ' + n, `${n} of ${n / 3}`) }",
        "export function swap(a, b) { [a, b] = [b, a]; return a - b }",
        "const cells = new Array(8).fill(0); export function go() { for (let i = 0; i < 8; i++) cells[i] = i }",
        "const bytes = new Uint8Array(8); export function put(i, n) { bytes[i] = n }",
        "export function check(n) { if (n < 0) throw new Error('negative') }",
        "export function at(n) { for (const [x, name] of [[1, 'a'], [2, 'b']]) if (x + 1 === n) log(name) }",
    ] {
        assert!(built(source).report.heap.is_none(), "{source}");
    }
}

#[test]
fn the_rest_needs_the_heap_at_its_line() {
    for source in [
        "const all = []\nexport function add(n) { all.push(n) }",
        "let last\nexport function add(n) { last = { n } }",
        "let name = ''\nexport function add(n) { name += n }",
        "let next\nexport function start(n) { next = () => n++ }",
        "const cells = [0, 0]\nexport function put(i) { cells[i] = 1 }",
    ] {
        let heap = built(source).report.heap.unwrap_or_else(|| panic!("{source} has no heap"));
        assert!(heap.lines.iter().any(|place| place.line == 3), "{source}: {:?}", heap.lines);
    }
}

#[test]
fn an_untyped_variable_takes_the_bits_of_its_range() {
    let source = "
        let lives = 3, turn = 0, isOn = false, score = 0
        const ship = { x: 60, dx: -1 }, cells = new Array(10).fill(0)
        export function go() {
          if (lives > 0) lives--
          turn = (turn + 1) % 8
          isOn = !isOn
          score += 10
          ship.dx = isOn ? 1 : -1
          ship.x = Math.min(Math.max(ship.x + ship.dx, 0), 120)
          for (let i = 0; i < 10; i++) cells[i] = turn & 3
        }";
    let mut bits: Vec<_> = built(source).report.variables.into_iter().map(|it| (it.name, it.bits)).collect();
    bits.sort();
    let expected = [
        ("cells[10]", 20),
        ("isOn", 1),
        ("lives", 2),
        ("score", 64),
        ("ship.dx", 2),
        ("ship.x", 7),
        ("turn", 3),
    ];
    assert_eq!(bits, expected.map(|(name, bits)| (name.to_owned(), bits)));
}

#[test]
fn a_heap_takes_what_is_left_and_never_more() {
    let sources = [
        "let a = 'x'; a += 'y'; log(a)",
        "const all = []; all.push({ name: 'n' + all.length }); log(all[0])",
        "function list(n) { return n ? { next: list(n - 1) } : null } log(list(3) !== null)",
    ];
    for (source, memory) in
        sources.into_iter().flat_map(|source| [300, 1024, 16_384, 65_536, 100_000].map(|it| (source, it)))
    {
        let compilation = build_in(memory, source);
        assert!(compilation.cart.is_some(), "{source} in {memory}\n{}", compilation.render(false));
        let bytes = compilation.report.heap.unwrap().bytes;
        assert!((memory / 2..memory).contains(&bytes), "{source}: {bytes} of {memory}");
    }
}

#[test]
fn what_cannot_be_exact_is_refused_with_its_reason() {
    for (source, words) in [
        ("log('a'.normalize())", "`String.prototype.normalize` is not part"),
        ("Array.prototype.last = 1", "changing a built-in"),
        ("const o = {}; o.__proto__ = null", "changing a prototype"),
        ("const a = [1]; a.name = 2", "a named field on an array"),
        ("Object.create(Object.freeze({ x: 1 })).x = 2", "cannot be frozen"),
        ("class A { static n = 1 } Object.freeze(A); class B extends A {} B.n = 2", "cannot be frozen"),
        ("const make = () => class { #n = 1 }; log(make() === make())", "made only once"),
        ("class A { set x(v) {} } class B extends A { x = 1 } new B()", "both a field and an accessor"),
        ("class A { get x() {} } class B extends A { x = 1 } new B()", "both a field and an accessor"),
        ("log({ get a() { return 1 }, a: 2 }.a)", "both a field and an accessor"),
        ("class A {} A.prototype = {}", "changing a class's prototype"),
        ("class List extends Array { top() { return this.length } } new List().top()", "extending `Array`"),
        ("log(new Number(1))", "`new Number`"),
        ("class A { constructor() { return {} } } new A()", "returns another object"),
        ("const o = { f() {} }; (o?.f)()", "chain in parentheses"),
        ("function f() { return arguments } f(1)", "`arguments` is not part"),
        ("log(Symbol('a'))", "`Symbol` is not part"),
        ("log(x); let x = 1", "used before its declaration"),
        ("let ball = { x: Uint8 }; const all = []; all.push(ball)", "cannot be stored"),
        ("let x = Uint8; x = 'a'", "only a number can go here"),
        ("log(missing)", "`missing` is not declared"),
    ] {
        let compilation = build_in(4096, source);
        let errors: Vec<_> =
            compilation.diagnostics.iter().filter(|it| it.severity == Severity::Error).collect();
        assert!(
            matches!(errors[..], [error] if error.message.contains(words)),
            "{source}\n{}",
            compilation.render(false)
        );
    }
}

#[test]
fn a_name_that_is_not_declared_is_only_a_warning_where_it_cannot_be_reached() {
    assert_eq!(codes(&built("const debug = false; if (debug) trace(1); log(2)")), ["unknown-name"]);
}

#[test]
fn a_host_is_offered_the_functions_that_nothing_calls() {
    let cart = built("function helper(s) { return s } function area(w, h) { return helper(w) * h } function first(a) { return a[0] }").cart.unwrap();
    let cart = koyuki_core::Cart::load(&cart).unwrap();
    assert_eq!(
        ["area", "helper", "first"].map(|name| cart.find_function(name.as_bytes()).is_some()),
        [true, false, false]
    );
}

#[test]
fn the_deepest_chain_goes_through_the_built_ins_own_recursion() {
    let source =
        "class P { constructor(n) { this.n = n } toString() { const half = this.n / 2; return 'p' + half } }
        export function show(k) { const all = [new P(k)]; log(String(all), [all]) }";
    assert_eq!(built(source).report.deepest_chain, ["show", "toString"]);
}
