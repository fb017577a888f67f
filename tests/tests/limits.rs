//! The stated limits on source: real programs fit, and past them the refusal is clear and cheap.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use koyuki_compiler::{Compilation, Loader, Options, Severity, compile_with, limits};
use koyuki_tests::{
    agree::{self, interpret},
    check_all,
    files::Files,
};

/// Counts what each thread allocates. Unlike time, that is the same in every run, so it stands for time too.
struct Counting;

#[derive(Clone, Copy, Default)]
struct Usage {
    held: isize,
    most_held: isize,
    allocations: u64,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { held: 0, most_held: 0, allocations: 0 }) };
}

fn count(bytes: isize) {
    let Usage { held, most_held, allocations } = USAGE.get();
    let held = held + bytes;
    USAGE.set(Usage {
        held,
        most_held: most_held.max(held),
        allocations: allocations + u64::from(bytes > 0),
    });
}

// SAFETY: every request goes unchanged to the system's allocator, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller keeps to `alloc`'s contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: `alloc` got this block from the system's allocator, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const MOST_BYTES: isize = 512 << 20;
const MOST_ALLOCATIONS: u64 = 40_000_000;

/// Compiles on a small stack, as a host's thread may have, and holds the compiler to the caps above.
fn measure(name: &str, source: &str, loader: &mut (dyn Loader + Send)) -> (Compilation, Usage) {
    let options = Options { memory_size: u64::MAX, max_program_size: u64::MAX, ..agree::options(source) };
    let job = || {
        let compilation = compile_with(source, &options, loader);
        let shown = compilation.render(false).len();
        assert!(shown < 1 << 20, "{name}: the diagnostics take {shown} bytes");
        (compilation, USAGE.get())
    };
    let (compilation, usage) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name(name.into()).stack_size(256 << 10);
        thread.spawn_scoped(scope, job).unwrap().join().unwrap()
    });
    assert!(usage.most_held <= MOST_BYTES, "{name}: it held {} bytes", usage.most_held);
    assert!(usage.allocations <= MOST_ALLOCATIONS, "{name}: it made {} allocations", usage.allocations);
    (compilation, usage)
}

fn compile_loading(name: &str, source: &str, loader: &mut (dyn Loader + Send)) -> Compilation {
    measure(name, source, loader).0
}

fn compile(name: &str, source: &str) -> Compilation {
    compile_loading(name, source, &mut Files::default())
}

/// Asserts that some error's message or hint holds these words.
fn assert_refused(name: &str, compilation: &Compilation, words: &str) {
    assert!(compilation.cart.is_none(), "{name} compiles");
    let errors = compilation.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let said: Vec<_> = errors.map(|it| format!("{}: {} {:?}", it.code, it.message, it.hint)).collect();
    assert!(said.iter().any(|text| text.contains(words)), "{name}: no \"{words}\" in {:?}", said.first());
}

fn log_of(name: &str, compilation: &Compilation) -> Vec<String> {
    let cart = compilation.cart.as_ref().unwrap_or_else(|| panic!("{name}: {:?}", compilation.diagnostics));
    interpret(cart).unwrap().log
}

const HEAD: &str = "let x = Uint16\nlet a = Uint8(2)\n";
const DIRECTIVES: [&str; 3] = ["", "'use extended'\n", "'use koyuki'\n"];

/// Each way to nest: what comes first, what repeats, the middle, and what closes each repeat.
/// The tests of the wasm build read the same list.
fn nests() -> Vec<[String; 4]> {
    serde_json::from_str(include_str!("../nests.json")).unwrap()
}

fn nested(directive: &str, [first, open, middle, close]: &[String; 4], depth: usize) -> String {
    format!("{directive}{HEAD}{first}{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn every_way_to_nest_is_refused_when_it_is_too_deep() {
    for directive in DIRECTIVES {
        check_all(&nests(), |nest| {
            let name = format!("{directive}{nest:?}");
            assert_refused(&name, &compile(&name, &nested(directive, nest, 50_000)), "deep");
            Ok(())
        });
    }
}

#[test]
fn every_way_to_nest_gives_a_valid_cart_or_an_error_up_to_the_limit() {
    let limit = limits::NESTING as usize;
    for directive in DIRECTIVES {
        for nest in &nests() {
            // Just inside the limit for each weight that a level can have.
            for depth in [limit / 20, limit / 14, limit / 10 - 2, limit / 5 - 4, limit / 3 - 6, limit / 2 - 9]
            {
                let name = format!("{directive}{nest:?} {depth} deep");
                let compilation = compile(&name, &nested(directive, nest, depth));
                match &compilation.cart {
                    Some(cart) => drop(interpret(cart).unwrap_or_else(|failure| panic!("{name}: {failure}"))),
                    None => assert_refused(&name, &compilation, ""),
                }
            }
        }
    }
}

#[test]
fn long_chains_of_real_programs_work_on_both_engines() {
    let arms: String = (0..500).map(|n| format!("if (x === {n}) {{ log({}) }} else ", n * 2)).collect();
    let tests: Vec<_> = (0..500).map(|n| format!("x === {n}")).collect();
    let choices: String = (0..500).map(|n| format!("x === {n} ? {} : ", n * 3)).collect();
    let cases = [
        ("an else-if chain", format!("{arms}log(0)"), "998"),
        ("a sum", format!("log({}x)", "x + ".repeat(499)), "249500"),
        ("a sum of elements", format!("a[1] = 2\nlog({}0)", "a[x & 1] + ".repeat(500)), "1000"),
        ("a chain of ||", format!("log({})", tests[100..].join(" || ")), "true"),
        ("a chain of ?:", format!("log({}0)", &choices[choices.find("x === 300").unwrap()..]), "1497"),
        ("parentheses", format!("log({}x{})", "(x - ".repeat(100), ")".repeat(100)), "499"),
        ("blocks", format!("{}log(x){}", "if (x) {".repeat(100), "}".repeat(100)), "499"),
        ("loops", format!("{}log(x){}", "do {".repeat(50), "} while (!x)".repeat(50)), "499"),
        ("statements", format!("{}log(x)", "x++\n".repeat(5000)), "5499"),
        ("commas", format!("{}log(x)", "x++, ".repeat(5000)), "5499"),
    ];
    for directive in DIRECTIVES {
        for (name, code, expected) in &cases {
            let source = format!("{directive}{HEAD}x = 499\nfunction main0() {{\n{code}\n}}");
            let compilation = compile(name, &source);
            assert_eq!(log_of(name, &compilation)[0], *expected, "{name}");
            agree::engines_agree(&compilation.cart.unwrap(), None, agree::STEPS).unwrap();
        }
    }
}

#[test]
fn source_size_is_limited_to_the_byte() {
    let padded = |bytes: usize| format!("log(1)//{}", "x".repeat(bytes - 8));
    assert_eq!(log_of("at the limit", &compile("at the limit", &padded(limits::SOURCE_BYTES))), ["1"]);
    assert_refused("a byte more", &compile("a byte more", &padded(limits::SOURCE_BYTES + 1)), "4 MiB");
}

/// Each file imports the next, until the last.
struct Chain(usize);

impl Loader for Chain {
    fn load(&mut self, _importer: &str, path: &str) -> Result<(String, String), String> {
        let number: usize = path.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap();
        let next = number + 1;
        let text = if number == self.0 {
            format!("export const k{number} = 1")
        } else {
            format!("import {{ k{next} }} from './{next}.yuki.js'\nexport const k{number} = k{next} + 1")
        };
        Ok((path.into(), format!("'use extended'\n{text}")))
    }
}

#[test]
fn imports_are_limited_to_the_file() {
    let source = "'use extended'\nimport { k1 } from './1.yuki.js'\nlog(k1)";
    let chain = |files| compile_loading("imports", source, &mut Chain(files));
    assert_eq!(log_of("at the limit", &chain(limits::IMPORTS)), [limits::IMPORTS.to_string()]);
    assert_refused("a file more", &chain(limits::IMPORTS + 1), &limits::IMPORTS.to_string());
    assert_refused("no end", &chain(usize::MAX), &limits::IMPORTS.to_string());
}

#[test]
fn huge_arrays_are_refused_without_being_made() {
    let many: String = (0..100).map(|n| format!("let a{n} = Uint32(16000000)\na{n}[0] = 1\n")).collect();
    for declaration in [
        "let a = Bool(16777216)",
        "let a = Uint32(4294967297)",
        "let a = Uint8(1e300)",
        "'use extended'\nlet a = Array(Array(Uint32(16000000), 16000000), 16000000)\nlog(a[0][0][0])",
        "'use extended'\nlet a = Array({ list: Uint8(65536) }, 65536)\nlog(a[0].list)",
        "'use extended'\nfunction f() { let a = Float64(16000000); log(a) }\nf()",
        "'use extended'\nlet a = Uint8(2 ** 53)",
        "'use extended'\nlet a = Uint8(1 / 0)",
        "'use extended'\nlet a = Uint8(-1)",
        &format!("'use extended'\n{many}"),
    ] {
        assert_refused(declaration, &compile("a huge array", declaration), "");
    }
}

/// Short programs that would take a careless compiler for ever.
#[test]
fn work_does_not_multiply() {
    let lines = |count: usize, line: &dyn Fn(usize, usize) -> String| -> String {
        (1..count).map(|n| line(n, n - 1) + "\n").collect()
    };
    let doubling = lines(60, &|n, m| format!("function f{n}() {{ f{m}(); f{m}() }}"));
    let results = lines(60, &|n, m| format!("function f{n}(p) {{ return f{m}(p) + f{m}(p + 1) }}"));
    let chain = lines(5000, &|n, m| format!("function f{n}() {{ x++; f{m}() }}"));
    let kinds = lines(30, &|n, _| format!("let k{n} = Uint{}(1)", n + 1));
    let turns = lines(30, &|n, _| format!("f(k{n}, p, q, r, s)"));
    let constants = lines(5000, &|n, m| format!("const k{n} = k{m} + k{m} - k{m}"));
    let loops = lines(40, &|n, m| format!("for (let i{n} = i{m}; i{n} < x; i{n}++)"));
    for (name, source, compiles) in [
        ("calls that double", format!("function f0() {{ x++ }}\n{doubling}f59()"), true),
        ("results that double", format!("function f0(p) {{ return p }}\n{results}log(f59(1))"), true),
        ("a long chain of calls", format!("function f0() {{}}\n{chain}f4999()"), true),
        ("a long chain of constants", format!("const k0 = 1\n{constants}log(k4999)"), true),
        ("loops in loops", format!("let i0 = 0\n{loops}x++"), true),
        (
            "copies for each kind",
            format!("{kinds}function f(p, q, r, s, t) {{\n{turns}}}\nf(a, a, a, a, a)"),
            false,
        ),
        ("errors", lines(50_000, &|n, _| format!("unknown{n}()")), false),
        ("errors on one line", "unknown();".repeat(50_000), false),
        ("arguments", format!("log({}1)", "1, ".repeat(limits::ARGUMENTS)), false),
        (
            "locals",
            format!(
                "function f() {{\n{}}}\nf()",
                lines(50_000, &|n, _| format!("let v{n} = x; x = v{n} / 3"))
            ),
            true,
        ),
    ] {
        let compilation = compile(name, &format!("'use extended'\n{HEAD}{source}"));
        assert_eq!(compilation.cart.is_some(), compiles, "{name}: {:?}", compilation.diagnostics.first());
        assert!(compilation.diagnostics.len() <= limits::DIAGNOSTICS + 1, "{name}");
    }
}

#[test]
fn compiling_javascript_grows_in_step_with_the_program() {
    const GAME: &str = "
        class Foe@ {
          constructor(x) { this.x = x; this.name = 'foe ' + x }
          move({ dx }) { this.x += dx }
        }
        let foes@ = [], state@ = 'title', score@ = 0
        function play@() {
          if (state@ === 'title') state@ = 'play'
          foes@.push(new Foe@(score@++))
          for (const foe of foes@) foe.move({ dx: 2 })
          foes@ = foes@.filter((foe) => foe.x < 9).sort((a, b) => a.x - b.x)
          log(foes@.map((foe) => foe.name).join())
        }
        export function game@() { play@() }
        if (@ === 0) play@()";
    let [one, ten, hundred] = [1, 10, 100].map(|count| {
        let copies: String = (0..count).map(|copy| GAME.replace('@', &copy.to_string())).collect();
        let (compilation, usage) = measure("copies", &format!("'use koyuki'{copies}"), &mut Files::default());
        assert_eq!(log_of("copies", &compilation), ["foe 0"]);
        usage
    });
    for (smaller, larger) in [(one, ten), (ten, hundred)] {
        assert!(
            larger.allocations < 11 * smaller.allocations,
            "{} and {}",
            smaller.allocations,
            larger.allocations
        );
        assert!(larger.most_held < 11 * smaller.most_held, "{} and {}", smaller.most_held, larger.most_held);
    }
}

#[test]
fn inference_has_a_limit() {
    let kinds = 2000;
    let source = format!(
        "'use koyuki'\nconst any = [{}][0]\n{}",
        "{},".repeat(kinds),
        "any;".repeat(limits::INFERENCE / kinds)
    );
    assert_refused("many kinds", &compile("many kinds", &source), "working out what each value can be");
}

#[test]
fn work_on_javascript_does_not_multiply() {
    let lines = |count: usize, line: &dyn Fn(usize, usize) -> String| -> String {
        (1..count).map(|n| line(n, n - 1) + "\n").collect()
    };
    for (name, source, last) in [
        (
            "calls",
            format!(
                "function f0() {{ return 'a' }}\n{}log(f1999())",
                lines(2000, &|n, m| format!("function f{n}() {{ return f{m}() }}"))
            ),
            "a",
        ),
        (
            "objects",
            format!(
                "const o0 = {{ v: 1 }}\n{}log(o1999.v)",
                lines(2000, &|n, m| format!("const o{n} = {{ v: o{m}.v + 1, o{m} }}"))
            ),
            "2000",
        ),
        (
            "classes",
            format!(
                "class C0 {{ f() {{ return 7 }} }}\n{}log(new C199().f())",
                lines(200, &|n, m| format!("class C{n} extends C{m} {{}}"))
            ),
            "7",
        ),
        (
            "fields",
            format!("const o = {{ {} }}\nlog(o['k' + 77])", lines(2000, &|n, _| format!("k{n}: {n},"))),
            "77",
        ),
        (
            "elements",
            format!(
                "const all = [{}]\nlog(all[all.length - 1].x)",
                lines(2000, &|n, _| format!("{{ x: {n} }},"))
            ),
            "1999",
        ),
        (
            "cases",
            format!(
                "let k = 'k999'\nswitch (k) {{ {} }}",
                lines(1000, &|n, _| format!("case 'k{n}': log({n}); break"))
            ),
            "999",
        ),
        (
            "functions",
            format!(
                "const all = [{}]\nlog(all[all.length - 1]())",
                lines(1000, &|n, _| format!("() => {n},"))
            ),
            "999",
        ),
    ] {
        assert_eq!(log_of(name, &compile(name, &format!("'use koyuki'\n{source}"))), [last], "{name}");
    }
}
