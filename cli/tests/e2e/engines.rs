//! The engines agree on deep recursion, and on a system that is short of address space or threads.

use crate::support::{ENGINES, Folder, KOYUKI, Outcome};

const BARE: &str = "'use extended'\n// @console bare\n";

fn each(count: u32, line: impl Fn(u32) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn recursion_goes_as_deep_as_the_budget_however_many_values_wait_for_the_call() {
    let globals = each(200, |index| format!("let g{index} = {index}.5"));
    let add_globals = each(200, |index| format!("t += g{index}"));
    let add_products = each(200, |index| format!("t += x * {index}.5"));
    let sum = each(200, |index| format!("+ g{index}"));
    let recurse = "if (n > 0) { n--; again(1) }";
    // Each adds 20,000 twice in each of 20,001 calls. The second is recursive only through another function.
    for functions in [
        format!("function again(x) {{ {add_globals} {recurse} {add_globals} }}"),
        format!("function again(x) {{ f(x) }} function f(x) {{ {add_products} {recurse} {add_products} }}"),
        format!("function again(x) {{ const sum = 0 {sum}; {recurse} t += 2 * sum }}"),
    ] {
        let top_level = "let n = 20000, t = 0, one = 1\nagain(one)\nlog(t)";
        let folder = Folder::with_game(&format!("{BARE}{globals}{functions}\n{top_level}"));
        for engine in ENGINES {
            let budgets = "--memory-size 450000 --max-program-size 60000";
            let outcome = folder.koyuki(&format!("run game.yuki.js {budgets} --engine {engine}")).exits(0);
            assert_eq!(outcome.stdout, "800040000\n", "{engine}");
        }
    }
}

#[test]
fn ticks_of_a_recursive_program_touch_no_new_pages() {
    let folder = Folder::with_game(&format!(
        "{BARE}let n = Uint32\nfunction f() {{ if (n > 0) {{ n--; f() }} }}\nfunction tick() {{ n = 3; f() }}"
    ));
    // The eleventh field counts the page faults of the shell's children.
    let script = r#""$0" run game.yuki.js --memory-size 100000 --engine aot --frames 200000 && cut -d' ' -f11 /proc/$$/stat"#;
    let outcome = Outcome::of(folder.command("sh").args(["-c", script, KOYUKI])).exits(0);
    let faults: u32 = outcome.stdout.trim().parse().unwrap();
    assert!((1..100_000).contains(&faults), "{faults} page faults");
}

#[test]
fn with_too_little_address_space_the_interpreter_takes_over() {
    let folder = Folder::with_game(&format!(
        "{BARE}let n = 100000, t = 0\nfunction f() {{ if (n > 0) {{ n--; f() }} t++ }}\nf()\nlog(t)"
    ));
    let run = |kilobytes: u32, engine: &str| {
        let script =
            format!("ulimit -v {kilobytes}; exec \"$0\" run game.yuki.js --memory-size 8000000 {engine}");
        Outcome::of(folder.command("sh").args(["-c", &script, KOYUKI]))
    };
    for kilobytes in [500_000, 4_500_000] {
        assert_eq!(run(kilobytes, "").exits(0).stdout, "100001\n");
    }
    run(500_000, "--engine aot").exits(1).says("cannot reserve");
    assert_eq!(folder.koyuki("run game.yuki.js --memory-size 8000000 --engine aot").stdout, "100001\n");
}

#[test]
fn with_no_threads_to_be_had_a_large_cart_compiles_on_one() {
    let additions = each(1500, |index| format!("t += {index}.5"));
    let folder = Folder::with_game(&format!("{BARE}let t = 0\n{additions}log(t)"));
    // No thread can have a stack of this size. Unlike `ulimit -u`, that holds for root too.
    let mut command = folder.command(KOYUKI);
    command.env("RUST_MIN_STACK", (1u64 << 60).to_string());
    command.args("run game.yuki.js --max-program-size 60000 --engine aot".split(' '));
    assert_eq!(Outcome::of(&mut command).exits(0).stdout, "1125000\n");
}
