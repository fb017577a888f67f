use koyuki_compiler::{Options, compile};
use koyuki_core::cart::{Cart, Field};

use crate::{build, codes, extended, options};

#[test]
fn a_budget_error_gives_used_allowed_and_the_largest_part() {
    let built = build("let small = Bool\nlet big = Uint8(2000)");
    let message = &built.diagnostics[0].message;
    assert!(["2001", "1024", "`big` (2000 bytes)"].iter().all(|part| message.contains(part)), "{message}");
    assert_eq!((built.diagnostics[0].start.line, built.sizes.unwrap().memory_used), (2, 2001));

    let built = compile("function long() { log(1, 2, 3) }", &Options { max_program_size: 5, ..options() });
    assert_eq!(codes(&built), ["program-budget"]);
    assert!(built.diagnostics[0].message.contains("`long`"));
}

#[test]
fn required_functions_are_named() {
    let options = Options { required: vec!["tick".into(), "draw".into()], ..options() };
    for source in ["function draw() {}", "'use extended'\nconst draw = () => {}"] {
        let built = compile(source, &options);
        assert_eq!(codes(&built), ["missing-function"]);
        assert_eq!(built.yuki_error.unwrap().message, "Missing required subroutines: tick");
    }
}

#[test]
fn extended_memory_counts_the_deepest_chain() {
    let built = extended(
        "let g = Uint12
        function leaf(a = Uint8) { { let b = Uint16 } { let c = Uint24 } }
        function small() {}
        function outer(x) { small(); leaf(1) }
        outer(1)",
    );
    // The global, then each call's address with its locals.
    assert_eq!(built.sizes.unwrap().memory_used, 2 + (2 + 8) + (2 + 4));
    assert_eq!(built.report.deepest_chain, ["outer", "leaf"]);

    let recursive = extended("let g = Uint12\nfunction f(n = Uint8) { if (n) f(n - 1) }");
    assert_eq!((recursive.sizes.unwrap().memory_used, recursive.report.recursive), (2, true));
}

#[test]
fn a_typed_const_array_takes_memory_only_if_it_is_written() {
    let memory = |code| extended(&format!("const t = Uint8([1, 2, 3])\n{code}")).report.variables.len();
    assert_eq!(memory("log(t, t[1])\nconst first = (a) => a[0]\nfirst(t)"), 0);
    for code in ["t[0]++", "t.fill(1, 1)", "const set = (a) => { let b = a; b[0] = 1 }\nset(t)"] {
        assert_eq!(memory(code), 1, "{code}");
    }
}

#[test]
fn variables_are_packed_by_the_bit() {
    let source: String = (0..64).map(|index| format!("let v{index} = Uint7\n")).collect();
    let cart = build(&source).cart.unwrap();
    assert_eq!(Cart::load(&cart).unwrap().field(Field::MemoryBytes), 56);
}

#[test]
fn every_kind_of_build_has_the_same_sizes() {
    let source = "'use extended'\nfunction half(n = Uint8) { const h = n / 2; return h | 0 }\nlog(half(9))";
    let usual = build(source).sizes.unwrap();
    assert_eq!(compile(source, &Options { debug: true, ..options() }).sizes.unwrap(), usual);
    assert_eq!(compile(source, &Options { optimize: false, ..options() }).sizes.unwrap(), usual);
}

#[test]
fn a_narrower_type_is_suggested_only_with_proof() {
    let built = build(
        "let a = Uint16\nlet b = Uint16\nlet c = Uint8(4)\nlet d = Uint8(4)\nif (a < 9) a++\nb++\nc[a] = a & 3\nd[0] = 1\nlog(d)",
    );
    let narrower: Vec<_> =
        built.report.variables.iter().map(|it| it.narrower.map(|ty| ty.to_string())).collect();
    assert_eq!(narrower, [Some("Uint4".into()), None, Some("Uint2".into()), None]);
}
