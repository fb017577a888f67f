//! What the range analysis is there for.

use koyuki_core::cart::{Cart, NameKind, Section};
use koyuki_core::ir::{Action, Instruction};

use crate::extended;

const GLOBALS: &str =
    "let n = Uint20, s = Int9, d = Uint4, i = Uint8, a = Uint8(100), grid = Array(Uint2(10), 10)\n";

fn actions(source: &str) -> Vec<Action> {
    let built = extended(&format!("{GLOBALS}{source}"));
    let bytes = built.cart.as_ref().unwrap_or_else(|| panic!("{}", built.render(false)));
    let code = Cart::load(bytes).unwrap().section(Section::Code);
    std::iter::successors(Instruction::decode(code, 0), |last| Instruction::decode(code, last.next))
        .map(|it| it.action)
        .collect()
}

fn uses_doubles(source: &str) -> bool {
    actions(source).iter().any(|action| {
        matches!(action, Action::ToFloat | Action::ToFloatOrUndefined | Action::ToInt | Action::ToWide)
    })
}

#[test]
fn a_host_finds_only_functions_that_take_any_number() {
    let cart =
        extended("const twice = (x) => x * 2\nexport function four() { return twice(2) }").cart.unwrap();
    let cart = Cart::load(&cart).unwrap();
    assert_eq!((cart.find_function(b"four"), cart.find_function(b"twice")), (Some(1), None));
    assert_eq!(cart.name(NameKind::Function, 2), Some("twice"));
}

#[test]
fn a_host_is_told_why_it_finds_no_function() {
    let source = "const twice = (x) => x * 2\nexport function four() { return twice(2) }\n\
        export function show(n) { log('n' + n) }\nexport function both() { show(four()) }";
    let cart = extended(source).cart.unwrap();
    let cart = Cart::load(&cart).unwrap();
    let why = |name: &str| cart.why_no_function(name.as_bytes()).map(|reason| reason.to_str().unwrap());
    assert_eq!(why("four"), None);
    assert_eq!([why("show"), why("both")], [Some("`'n'` is a string, not a number (main.yuki.js:4)"); 2]);
    assert_eq!(why("twice"), Some("it has to be exported, and take only numbers"));
    assert_eq!(why("sho"), Some("the script does not declare it, or does not export it"));
    let stripped = koyuki_core::cart::image::strip(cart);
    assert_eq!(
        Cart::load(&stripped).unwrap().why_no_function(b"four"),
        Some(c"the cart is stripped of its names")
    );
}

#[test]
fn a_default_for_an_element_that_may_be_missing_takes_none_of_the_budgets() {
    let sizes = |default: &str| {
        let source = format!(
            "{GLOBALS}function f(x{default}) {{ log(x) }}\nlog(1)\nexport function tick() {{ f(a[i]) }}"
        );
        extended(&source).sizes.unwrap()
    };
    let (with, without) = (sizes(" = 0.5"), sizes(""));
    assert!(with.memory_used == without.memory_used && with.program_size <= without.program_size, "{with:?}");
}

#[test]
fn a_boolean_result_costs_no_more_for_passing_through_a_thunk() {
    let size = |default: &str| {
        let source =
            format!("function f(a{default}) {{ return a > 0 }}\nfunction g() {{ return 4 }}\nlog(f(g()))");
        extended(&source).sizes.unwrap().program_size
    };
    assert_eq!(size(" = 1"), size(""));
}

#[test]
fn provably_exact_arithmetic_is_integer_code() {
    for source in [
        "n = n / 2",
        "n = s / 3 + 7",
        "s -= d / 3",
        "n = s % 7",
        "n = n / d",
        "n = n * 0.75",
        "n = n % 2 ? 3 * n + 1 : n / 2",
        "s = Math.floor(s / 3) + Math.ceil(s / 8)",
        "if (s < n / 2) d++",
        "if (n % d === 0) d++",
        "if (a[i] < a[i + 1] || a[i] === a[d * 9]) d++",
        "if (a[i] + a[n] > 3) d++",
        "a[i] += 1",
        "n = a[i] * s",
        "for (let k = 0; k < 100; k++) a[k] = k * 2",
        "const twice = (x) => x * 2\nexport function tick() { n = twice(d) }",
    ] {
        assert!(!uses_doubles(source), "{source}");
    }
}

#[test]
fn arithmetic_that_rounds_keeps_its_doubles() {
    for source in ["n = s / 3 + d / 3", "n = (s / 49) * 49", "n = n * n * n", "n = n * 0.1"] {
        assert!(uses_doubles(source), "{source}");
    }
}

#[test]
fn an_index_that_a_loop_bounds_is_not_checked_twice() {
    let is_check = |action: &Action| matches!(action, Action::Bound | Action::Slice);
    assert!(
        !actions("for (i = 0; i < 10; i++) for (d = 0; d < 10; d++) grid[i][d] = 1").iter().any(is_check)
    );
    assert!(actions("grid[i][d] = 1").iter().any(is_check));
}
