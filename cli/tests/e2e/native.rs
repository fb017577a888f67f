//! `--allow-ffi` and `--emit c`. `cargo xtask test embed` runs what the second writes.

use crate::support::*;

/// A folder with the C API's test functions as `./library.so`, and the script that calls them all.
fn with_library() -> Folder {
    let folder = Folder::new();
    folder.copy("runtime/c/tests/library.c");
    folder.copy("runtime/c/tests/types.yuki.js");
    Outcome::of(folder.command("cc").args(["-shared", "-fPIC", "-O2", "library.c", "-o", "library.so"]))
        .exits(0);
    folder
}

fn eval(folder: &Folder, code: &str, library: &str) -> Outcome {
    folder.koyuki_with(&["eval", code, "--allow-ffi", library])
}

#[test]
fn every_c_type_passes_on_both_engines() {
    let folder = with_library();
    for engine in ENGINES {
        let flags = format!("types.yuki.js --engine {engine} --allow-ffi libm.so.6 --allow-ffi ./library.so");
        let json = folder.run(&format!("{flags} --max-program-size 2048"));
        let log = json["log"].as_array().unwrap();
        assert_eq!(log.len(), 31);
        for line in log {
            let (result, expected) = line.as_str().unwrap().split_once(' ').unwrap();
            assert_eq!(result, expected, "{engine}");
        }
    }
}

#[test]
fn a_string_that_is_a_value_ends_in_a_nul() {
    let folder = Folder::with_game(
        "'use koyuki'
        const length = ffi('int strlen(const char *)')
        let text = 'é'
        for (const word of ['a', 'bcd', '']) log(length(word), length(text += word))",
    );
    let outcome = folder.koyuki("run game.yuki.js --console bare --allow-ffi libc.so.6").exits(0);
    assert_eq!(outcome.stdout, "1 3\n3 6\n0 6\n");
}

#[test]
fn nothing_native_runs_without_the_flag() {
    let folder = Folder::with_game(
        "'use extended'\n// @console bare\nconst sin = ffi('double sin(double)')\nlog(1)\nlog(sin(1))",
    );
    folder.koyuki("build game.yuki.js").exits(0);
    for file in ["game.yuki.js", "game.cart"] {
        let refused = folder.koyuki(&format!("run {file}")).exits(1);
        assert_eq!(refused.says("`double sin(double)`").says("--allow-ffi LIB").stdout, "");
        folder.koyuki(&format!("run {file} --allow-ffi libm.so.6")).exits(0).prints("1 0.8414709848078965");
    }
}

#[test]
fn only_the_named_library_is_reached() {
    let (folder, call) =
        (with_library(), "const length = ffi('size_t strlen(const char *)'); length('snow')");
    eval(&folder, call, "libc.so.6").exits(0).prints("4");
    eval(&folder, "const time = ffi('long time(void *)'); time(0) > 1e9", "libc.so.6")
        .exits(0)
        .prints("true");
    // Both of these depend on the C library.
    for library in ["libm.so.6", "./library.so"] {
        eval(&folder, call, library).exits(1).says("no library that --allow-ffi names has it");
    }
    eval(&folder, call, "").exits(2);
    eval(&folder, call, "library.so").exits(1).says("write ./library.so");
    eval(&folder, call, "./library.c").exits(1).says("cannot load ./library.c");
}

#[test]
fn what_cannot_be_called_says_why() {
    let folder = with_library();
    let many = "const f = ffi('void fire(int, int, int, int, int, int, int, int, int)'); f(1, 2, 3, 4, 5, 6, 7, 8, 9)";
    eval(&folder, many, "./library.so").exits(1).says("at most 8");
    eval(&folder, "const f = ffi('void fire(koyuki *)'); f()", "./library.so").exits(1).says("--emit c");
}

#[test]
fn a_callbacks_fault_stops_the_script() {
    let code = "let a = Uint8(2)\nfunction visit(i) { log(i); a[i] = 1; return 0 }\n\
                const each = ffi('int each(void *, int, int (*)(int, float, void *))'); each(0, 9, visit)";
    let outcome = eval(&with_library(), code, "./library.so").exits(3).says("`index` at line 2");
    assert_eq!(outcome.stdout, "0\n1\n2\n");
}

#[test]
fn what_c_prints_and_what_the_script_logs_stay_in_order() {
    let folder = Folder::new();
    let library = "#include <stdio.h>\nvoid around(void (*middle)(void)) { puts(\"before\"); middle(); puts(\"after\"); }";
    folder.write("around.c", library);
    Outcome::of(folder.command("cc").args("-shared -fPIC around.c -o around.so".split(' '))).exits(0);
    let code = "const printf = ffi('int printf(const char *, double, int)'), around = ffi('void around(void (*)(void))')\n\
                function middle() { log(3) }\nlog(1); printf('%g %d\\n', 1.5, 7); log(2); around(middle); log(4)";
    let outcome =
        folder.koyuki_with(&["eval", code, "--allow-ffi", "libc.so.6", "--allow-ffi", "./around.so"]);
    assert_eq!(outcome.exits(0).stdout, "1\n1.5 7\n2\nbefore\n3\nafter\n4\n");
}

#[test]
fn printf_is_variadic_in_emitted_c_however_it_is_declared() {
    let folder = Folder::with_game(
        "'use extended'\n// @console bare\nconst plain = ffi('int printf(const char *format, double, int)')\n\
         const dotted = ffi('int printf(const char *, ..., float)'), other = ffi('void other(int (*)(int, int), ..., int)')\n\
         function pick() { return 0 }\nplain('%g %d', 1.5, 7); dotted('%g', 2); other(pick, 1)",
    );
    folder.copy("runtime/c/include/koyuki.h");
    folder.koyuki("build game.yuki.js --emit c").exits(0);
    let source = folder.text("game.yuki.c");
    assert!(
        source.contains("int (printf)(const char *format, ...);\nvoid (other)(int (*)(int, int), ...);\n"),
        "{source}"
    );
    let flags = "-std=c11 -Wall -Wextra -Werror -include stdio.h -c game.yuki.c";
    Outcome::of(folder.command("cc").args(flags.split(' '))).exits(0);
    for (declaration, cause) in [
        ("int f(...)", "after the function's own parameters"),
        ("int f(int, ..., int, ...)", "comes once"),
        ("int f(int (*)(int, ...))", "a callback cannot be variadic"),
        ("int f(int, ...)", "list the types of the further arguments"),
    ] {
        folder
            .koyuki_with(&["eval", &format!("const f = ffi('{declaration}'); f(1, 2)")])
            .exits(1)
            .says(cause);
    }
}

#[test]
fn emitted_c_compiles_whatever_the_names() {
    let folder = Folder::new();
    folder.copy("runtime/c/include/koyuki.h");
    let source = "'use extended'\n// @console bare\nlet ball = { x: Uint3 }, ball_x = Uint3, größe = Uint3\n\
                  const upper = ffi('int  toupper (\\tint c );'), twice = ffi('int toupper(int)')\n\
                  const watch = ffi('ssize_t watch(const userdata d, void (*)(void), void(*)(userdata,userdata))')\n\
                  function note() { ball.x = ball_x = größe = upper(1) + twice(2) }\nwatch(0, note, note)";
    folder.write("2 größe.yuki.js", source);
    folder.koyuki_with(&["build", "2 größe.yuki.js", "--emit", "c"]).exits(0).says("buffer");
    let flags = "-std=c11 -O2 -Wall -Wextra -Werror -include ctype.h -c";
    Outcome::of(folder.command("cc").args(flags.split(' ')).arg("2 größe.yuki.c")).exits(0);

    folder.write("game.yuki.js", source.replace("toupper(int)", "toupper(long)"));
    folder.koyuki("build game.yuki.js --emit c").exits(1).says("`toupper` is declared with two types");
    assert!(!folder.path("game.yuki.c").exists());
}
