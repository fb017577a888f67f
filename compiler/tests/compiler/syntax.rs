//! What is a syntax error, and what is not.

use koyuki_compiler::{Loader, Options, compile, compile_with};

use crate::{build, codes, extended, options};

fn koyuki(source: &str) -> koyuki_compiler::Compilation {
    build(&format!("'use koyuki';\n{source}"))
}

#[test]
fn valid_javascript_is_no_syntax_error_in_any_dialect() {
    for source in [
        r#"log(/(a\/)/.test("a"))"#,
        r"log(/[/'`]/, /\[/, /=/)",
        "if (1) {}\n/'/.test(1)",
        "function f() {}\n/[(]/.test(1)",
        "do {} while (0) /'/.test(1)",
        "const tag = (s) => 1\nlog(tag`a`, tag``, tag`${1}\\u`)",
        r#"log("\ud83d\u{de00}".length, '\u{d83d}\ude00', `\ud83d\u{de00}`)"#,
        "log(`${`${'`'}`}${{ a: '}' }.a}`)",
        "log(`${/`/.source /* ` */}`)",
        "log(5./2, 3/4)",
        "let \\u{61} = Uint8\nlog(\\u{61} / 2 / 3)",
        "class A { function; #in; m() { return this.#in / 2 / 3 } }",
    ] {
        for built in [build(source), extended(source), koyuki(source)] {
            assert!(!codes(&built).contains(&"syntax"), "{source}\n{}", built.render(false));
        }
    }
    for source in ["function* f() { yield/'/ }", "async function f() { await /'/ }"] {
        assert_eq!(codes(&koyuki(source)), ["unsupported"], "{source}");
    }
}

#[test]
fn strict_modes_early_errors_hold_under_use_koyuki() {
    for source in [
        "log(010)",
        "log(08)",
        r"log('\01')",
        r"log('\8')",
        r"log(`\01`)",
        "let public = 1",
        r"let \u0069f = 1",
        "let eval = 1",
        "let x; delete x",
        "let x; delete (x)",
        "function f(a, a) {}",
        "let f = ({ a }, [b, ...a]) => 1",
        "let o = { a = 1 }",
        "class A { m() { return this.#x } }",
        "class A { #x; #x }",
        "class A { #x; m() { delete this.#x } }",
        "if (1) function f() {}",
        "let a; a?.b = 1",
        "let a; `${a}` = 1",
        "let a; a`b` = 1",
        "let a; a`b`++",
        "let a; a?.`b`",
        "let o = { `a`: 1 }",
        "log(`${}`)",
        "log(`${1)+(2}`)",
        "log(`${1}",
        "log(`${1",
    ] {
        let built = koyuki(source);
        assert!(codes(&built).contains(&"syntax"), "{source}\n{}", built.render(false));
    }
}

#[test]
fn templates_count_towards_the_nesting_limit() {
    let source = format!("log({}1{})", "`${".repeat(5000), "}`".repeat(5000));
    assert_eq!(codes(&koyuki(&source)), ["limit"]);
}

#[test]
fn what_only_use_koyuki_has_names_it() {
    for source in ["class A {}", "log(new Map())", "log(`${1}`)", "log(log`a`)", "throw 1", "log(this)"] {
        assert!(extended(source).render(false).contains("needs 'use koyuki'"), "{source}");
    }
}

#[test]
fn a_directive_that_runs_on_is_explained() {
    assert!(build("'use koyuki'\n[1].length").render(false).contains("put a `;` after it"));
}

#[test]
fn an_import_takes_the_first_files_dialect() {
    struct One(&'static str);
    impl Loader for One {
        fn load(&mut self, _: &str, path: &str) -> Result<(String, String), String> {
            Ok((path.into(), self.0.into()))
        }
    }
    let import = |directive: &str, other| {
        codes(&compile_with(&format!("'use {directive}'\nimport './a.yuki.js'"), &options(), &mut One(other)))
    };
    assert_eq!(import("extended", "'use koyuki'"), ["dialect"]);
    assert_eq!(import("extended", "log(010)"), [""; 0]);
    assert_eq!(import("koyuki", "'use extended'\nlog(010)"), ["syntax"]);
    assert_eq!(codes(&compile("'use koyuki'\n010", &Options { eval: true, ..options() })), ["syntax"]);
}
