//! `new`, `size`, `disasm`, headless `--watch`, help and completions.

use serde_json::json;

use crate::support::{Folder, KOYUKI};

#[test]
fn new_makes_a_clean_program_for_each_console() {
    let folder = Folder::new();
    for console in ["channel-y", "1-bit", "bare"] {
        folder.koyuki(&format!("new games/{console} --console {console}")).exits(0).says("--watch");
        let json = folder.run(&format!("games/{console}/{console}.yuki.js --frames 200"));
        assert_eq!(json["diagnostics"], json!([]));
    }
    folder.koyuki("new maze.yuki.js").exits(2).says("`koyuki new maze`");
    folder.write("right.input", "0 right");
    let json = folder.run("games/1-bit/1-bit.yuki.js --input right.input --frames 5");
    assert_eq!(json["variables"]["player"], json!({ "x": 66, "y": 61 }));
    let types = folder.text("games/channel-y/koyuki.d.ts");
    for part in
        ["function setPixel(x: number, y: number, color: number)", "clear(color?", "up1(): boolean", "Int23"]
    {
        assert!(types.contains(part), "no `{part}` in:\n{types}");
    }
}

#[test]
fn new_never_overwrites_a_file() {
    for name in ["catch.yuki.js", "koyuki.d.ts", "jsconfig.json"] {
        let (folder, path) = (Folder::new(), format!("catch/{name}"));
        folder.write(&path, "mine");
        folder.koyuki("new catch").exits(1).says(name);
        assert_eq!((folder.list("catch"), folder.text(&path)), (vec![name.into()], "mine".into()));
    }
}

const WASTEFUL: &str = "\
const steps = [1, 2, 3, 200]
const spareConst = 9
let cells = Uint8(20)
let mode = Uint16
let spare = Uint3
function tick() { outer() }
function outer() { inner(); mode = mode ? 0 : 5 }
function inner() { cells[mode] += steps[1] }
function orphan() {}
";

#[test]
fn size_shows_where_the_bytes_go() {
    let folder = Folder::with_game(WASTEFUL);
    let text = folder.koyuki("size game.yuki.js").exits(0).prints("Memory: 23 of 64 bytes");
    let text = text.prints("cells[20] Uint8 160 mode Uint16 16").prints("steps[4] 32");
    let text = text.prints("takes 6 bytes: tick > outer > inner");
    let text = text.prints("game.yuki.js:4 mode can be Uint3 instead of Uint16, which saves 13 bits");
    text.prints(":2 the const spareConst is unused")
        .prints(":5 the variable spare is")
        .prints("function orphan is");

    let json = folder.koyuki("size game.yuki.js --json").exits(0).json();
    let sum = |list: &str, field: &str| -> u64 {
        json[list].as_array().unwrap().iter().map(|it| it[field].as_u64().unwrap()).sum()
    };
    assert_eq!(json["programSize"], sum("functions", "programSize") + sum("constants", "bits").div_ceil(8));
    assert_eq!(json["memoryUsed"], sum("variables", "bits").div_ceil(8));
    folder.koyuki("size game.yuki.js --memory-size 8").exits(1).prints("Memory: 23 of 8 bytes");
    assert_eq!(
        folder.koyuki("size nope.yuki.js --json").exits(1).json()["diagnostics"][0]["code"],
        "bad-file"
    );
}

#[test]
fn size_lists_every_kind_of_const_and_its_parts_add_up() {
    let folder = Folder::with_game(
        "'use extended'\nconst level = ['....', '##..#']\nconst frames = [[1, 2, 3, 0], [3, 2, 1, 0]]\n\
         const ragged = [[200], [1, 2]], foes = [{ x: 1, y: 300 }, { x: 2, y: 4 }], spare = ['a', 'b']\n\
         const notes = [1, 2, 3, 255], same = [1, 2, 3, 255]\nlet t = Bool\n\
         function tick() { t = !t; log(level[t], frames[t], ragged[t], foes[t].y, notes[t], same[t], 'text') }",
    );
    let text = folder.koyuki("size game.yuki.js").exits(0).prints("const bytes level 13").prints("frames 2");
    let text = text
        .prints("ragged 4")
        .prints("foes 3")
        .prints("notes[4] 4")
        .prints("the const spare is unused")
        .stdout;
    let program = text.split("Program: ").nth(1).unwrap().split("\n\n").next().unwrap();
    let first_number = |line: &str| line.split([' ', '.']).find_map(|word| word.parse::<u64>().ok());
    let numbers: Vec<_> = program.lines().filter_map(first_number).collect();
    assert_eq!(numbers[0], numbers[1..].iter().sum::<u64>(), "{program}");
    assert!(!program.contains("same"), "equal arrays are stored once:\n{program}");
}

#[test]
fn size_names_the_locals_that_take_the_memory() {
    let folder = Folder::with_game(
        "'use extended'\nlet board = Uint2(200)\nfunction free(x = Uint4, y = Uint5, truth) {\n\
         const column = x + 1, row = y - 20, half = x / 2\n  return !board[row * 10 + column + half] && truth\n}\n\
         function tick() { board[0] = free(rnd(16), rnd(32), up1()) }",
    );
    let text = folder.koyuki("size game.yuki.js --memory-size 99").exits(0).prints("column free Float64 64");
    text.prints("column in free can be Uint5 instead of Float64, which saves 59 bits in a call");
    let json = folder.koyuki("size game.yuki.js --memory-size 99 --json").exits(0).json();
    let narrower = |name: &str| {
        json["locals"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["narrower"].clone()
    };
    assert_eq!(json!(["x", "column", "row", "half"].map(narrower)), json!([null, "Uint5", "Int6", null]));
}

#[test]
fn the_new_game_waits_for_its_player() {
    let folder = Folder::new();
    folder.koyuki("new catch").exits(0);
    let run = |flags: &str| folder.run(&format!("catch/catch.yuki.js {flags}"));
    assert_eq!(run("--frames 1")["screenCrc32"], run("--frames 600")["screenCrc32"]);
    folder.write("late.input", "600 start\n601");
    assert_eq!(run("--input late.input --frames 610")["variables"]["lives"], 3);
}

#[test]
fn disasm_lists_code_under_its_source_lines() {
    let folder = Folder::with_game(
        "let score = Uint8\nfunction tick() {\n  score += 77\n  drawNumber(score, 0, 0, 1)\n}",
    );
    folder.koyuki("build game.yuki.js").exits(0);
    folder.koyuki("build game.yuki.js --strip -o small.cart").exits(0);
    for file in ["game.yuki.js", "game.cart"] {
        let listing = folder.koyuki(&format!("disasm {file}")).exits(0).stdout;
        let (_, rest) = listing.split_once("game.yuki.js:3  score += 77").expect(&listing);
        let (first, second) = rest.split_once("game.yuki.js:4  drawNumber(score, 0, 0, 1)").expect(&listing);
        assert!(first.contains("Add") && first.contains("77") && first.contains("score"), "{listing}");
        assert!(second.contains("Call         drawNumber") && !second.contains("$video"), "{listing}");
    }
    folder.koyuki("disasm game.cart --lib").exits(0).prints("drawNumber(%0 Int32");
    folder.koyuki("disasm small.cart").exits(0).prints("function#1").prints("global#0");
}

#[test]
fn disasm_shows_each_form_with_the_programs_names() {
    let folder = Folder::with_game(
        "let score = Uint4\nlet marks = Uint8(16)\nfunction tick() {\n  marks[score] = 77\n  drawNumber(score, 0, 0, 1)\n}",
    );
    folder.koyuki("build game.yuki.js").exits(0);
    let listing = |words: &str| folder.koyuki(&format!("disasm {words}")).exits(0).stdout;
    assert_eq!(listing("game.yuki.js --form cart"), listing("game.yuki.js"));
    for (file, form, own, lib) in [
        ("game.yuki.js", "checked", "marks[score] = 77", "function drawNumber("),
        ("game.yuki.js", "mir", "marks[score] = 77", "\ndrawNumber(%0"),
        ("game.cart", "mir", "call drawNumber(score, 0, 0, 1, 1)", "\ndrawNumber(%0"),
    ] {
        let short = listing(&format!("{file} --form {form}"));
        assert!(short.contains(own) && !short.contains(lib), "{short}");
        assert!(listing(&format!("{file} --form {form} --lib")).contains(lib), "{form}");
    }
    for file in ["game.yuki.js", "game.cart"] {
        let module = listing(&format!("{file} --form wasm"));
        assert!(module.starts_with("(module") && module.contains("(func $tick "), "{module}");
        assert!(module.contains("call $drawNumber"), "{module}");
        assert!(
            module.lines().any(|line| line.contains("i32.store8 offset=") && line.ends_with(";; marks[16]"))
        );
    }
    folder.koyuki("build game.yuki.js --strip -o small.cart").exits(0);
    folder.koyuki("disasm small.cart --form mir").exits(0).prints("[global#0] = 77");
    folder.koyuki("disasm small.cart --form wasm").exits(0).prints("(func $function#1 ");
}

#[test]
fn disasm_says_why_it_cannot_show_a_form() {
    let folder = Folder::with_game("function tick() {}");
    folder.koyuki("build game.yuki.js").exits(0);
    folder.koyuki("disasm game.cart --form checked").exits(1).says("give its source instead");
    folder.koyuki("disasm game.cart --form ssa").exits(2).says("checked, cart, mir, wasm");
    folder.write("wrong.yuki.js", "function tick() { missing = 1 }");
    for form in ["checked", "cart", "mir", "wasm"] {
        let outcome = folder.koyuki(&format!("disasm wrong.yuki.js --form {form}")).exits(1).says("missing");
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn watch_runs_a_script_again_when_an_import_appears_or_changes() {
    let folder = Folder::with_game(
        "// @console bare\n'use extended'\nimport { answer } from './part.yuki.js'\nlog(answer)",
    );
    let _koyuki = folder.spawn(folder.command(KOYUKI).args(["run", "game.yuki.js", "--watch"]));
    folder.await_text("stderr", "part.yuki.js", 1);
    for answer in ["41", "42"] {
        folder.write("part.yuki.js", format!("'use extended'\nexport const answer = {answer}"));
        folder.await_text("stdout", answer, 1);
    }
    // Some editors take the file away for a while as they save.
    std::fs::remove_file(folder.path("game.yuki.js")).unwrap();
    folder.await_text("stderr", "game.yuki.js: there is no such file", 1);
    folder.write("game.yuki.js", "// @console bare\nlog(43)");
    folder.await_text("stdout", "41\n42\n43\n", 1);
}

/// The commands that `koyuki --help` lists.
fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.koyuki("--help").exits(0).prints("Examples:").stdout;
    let lines =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<_> = lines.filter_map(|line| line.split_whitespace().next()).map(String::from).collect();
    assert!(names.len() > 9);
    names.into_iter().filter(|name| name != "help").collect()
}

#[test]
fn each_command_has_examples_and_its_flags_are_in_the_manual() {
    let (folder, manual) = (Folder::new(), include_str!("../../../docs/cli.md"));
    for command in commands(&folder) {
        let help = folder.koyuki(&format!("{command} --help")).exits(0).stdout;
        let (usage, examples) = help.split_once("Examples:").expect(&command);
        assert!(
            examples.contains(&format!("koyuki {command}")) && manual.contains(&format!("koyuki {command}"))
        );
        let flags = usage
            .split(|it: char| !it.is_ascii_alphanumeric() && it != '-')
            .filter(|it| it.starts_with("--"));
        let missing: Vec<_> = flags.filter(|flag| !manual.contains(flag)).collect();
        assert!(missing.is_empty(), "docs/cli.md lacks {missing:?} of `koyuki {command}`");
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        folder.koyuki(&format!("completions {shell}")).exits(0).prints("disasm").prints("headless");
    }
}
