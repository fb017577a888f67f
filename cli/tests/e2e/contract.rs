//! `check`, `build`, `run` and `eval`: the flags, the JSON and the exit statuses that other programs depend on.

use serde_json::json;

use crate::support::{ENGINES, Folder, Picture, WALKER};

const FAULTY: &str = "\
let cells = Uint8(3)
let at = Uint4
function tick() {
  mark()
}
function mark() {
  cells[at++] = 7
}
";

#[test]
fn check_gives_the_sizes() {
    let folder = Folder::with_game("let a = Uint9\nlet b = Bool(8)\nfunction tick() {}\n");
    let json = folder.koyuki("check game.yuki.js --json").exits(0).json();
    assert_eq!(
        (&json["ok"], &json["memoryUsed"], &json["diagnostics"]),
        (&json!(true), &json!(3), &json!([]))
    );
    let (program, rom) = (&json["programSize"], json["romSize"].as_u64().unwrap());
    let summary = format!("memory 3 of 64 bytes, program {program} of 2048, ROM {rom} bytes");
    folder.koyuki("check game.yuki.js").exits(0).prints(&summary);
}

#[test]
fn every_error_is_reported_with_its_place() {
    let folder = Folder::with_game("let score = Uint8\nfunction tick() {\n  scor++\n    nope()\n}\n");
    for command in ["check", "run --headless"] {
        let json = folder.koyuki(&format!("{command} game.yuki.js --json")).exits(1).json();
        let found = json["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
        let found: Vec<_> = found.map(|it| json!([it["line"], it["column"]])).collect();
        assert_eq!((&json["ok"], json!(found)), (&json!(false), json!([[3, 3], [4, 5]])));
    }
    folder.koyuki("build game.yuki.js").exits(1).says("game.yuki.js:3:3").says("scor++").says("`score`");
    assert_eq!(folder.list(""), ["game.yuki.js"]);
}

#[test]
fn flags_replace_the_consoles_budgets() {
    let folder = Folder::with_game("let cells = Uint8(100)\nfunction tick() { cells[0]++ }\n");
    let check = |flags: &str| folder.koyuki(&format!("check game.yuki.js --json {flags}"));
    check("").exits(1);
    let size = check("--memory-size 128").exits(0).json()["programSize"].as_u64().unwrap();
    check(&format!("--memory-size 128 --max-program-size {size}")).exits(0);
    check(&format!("--memory-size 128 --max-program-size {}", size - 1)).exits(1);
    assert!(
        check("--console bare --instruction-size 3").exits(0).json()["programSize"].as_u64() > Some(size)
    );
    check("--console bare --require tick").exits(0);
    check("--console bare --require tick draw").exits(1).prints("draw");
}

#[test]
fn the_console_is_the_flags_then_the_comments_then_channel_y() {
    let folder = Folder::with_game("function tick() {}");
    folder.write("square.yuki.js", "// A game.\n// @console 1-bit\nfunction tick() {}");
    for (words, size) in [
        ("game.yuki.js", (128, 64)),
        ("square.yuki.js", (128, 128)),
        ("square.yuki.js --console channel-y", (128, 64)),
    ] {
        folder.run(&format!("{words} --screenshot out.png"));
        assert_eq!(Picture::from_png(&folder.read("out.png")).size(), size);
    }
    folder.koyuki("check game.yuki.js --console chanel-y").exits(2).says("did you mean `channel-y`?");
}

#[test]
fn run_reports_variables_the_log_and_the_screen() {
    let folder = Folder::with_game(
        "let draws = Uint32(3)\nlet ticks = Uint8\nsetBackground(2, 1)\nsetPixel(5, 2, 0)\n\
         function tick() { draws[ticks++] = rnd(4294967296); log(ticks, ticks > 2, 0.5) }",
    );
    for engine in ENGINES {
        let json =
            folder.run(&format!("game.yuki.js --engine {engine} --seed 7 --frames 3 --screenshot out.png"));
        assert_eq!(json["variables"], json!({ "draws": [50271532, 266108690, 4195786334u32], "ticks": 3 }));
        assert_eq!(json["log"], json!(["1 false 0.5", "2 false 0.5", "3 true 0.5"]));
        assert_eq!((&json["frames"], &json["fault"]), (&json!(3), &json!(null)));
        let screen = Picture::from_png(&folder.read("out.png"));
        let seen = [screen.at(5, 2), screen.at(6, 2), screen.at(5, 3)];
        assert_eq!(seen, [[255, 49, 83], [145, 255, 166], [16, 16, 16]]);
        assert_eq!(json["screenCrc32"], koyuki_core::cart::crc32(screen.pixels.as_flattened()));
    }
    assert_eq!(folder.run("game.yuki.js --frames 3"), folder.run("game.yuki.js --frames 3 --seed 0"));
    assert_eq!(folder.koyuki("run game.yuki.js --headless --frames 1").exits(0).stdout, "1 false 0.5\n");
}

#[test]
fn an_input_file_holds_exactly_its_buttons_from_each_tick() {
    let folder = Folder::with_game(
        "let held = Uint2(6)\nlet at = Uint3\nfunction tick() { held[at++] = up1() + 2 * down2() }",
    );
    folder.write("moves.input", "# a comment\n1 up1 down2\n3 down2 # another\n\n5\n");
    let json = folder.run("game.yuki.js --input moves.input --frames 6");
    assert_eq!(json["variables"]["held"], json!([0, 3, 3, 2, 2, 0]));
}

#[test]
fn a_cart_runs_as_its_source_does() {
    let folder = Folder::with_game(WALKER);
    folder.koyuki("build game.yuki.js").exits(0);
    folder.koyuki("build game.yuki.js --strip -o small.cart").exits(0);
    let source = folder.run("game.yuki.js --frames 20");
    assert_eq!(folder.run("game.cart --frames 20"), source);
    let stripped = folder.run("small.cart --frames 20");
    assert_eq!((&stripped["screenCrc32"], &stripped["variables"]), (&source["screenCrc32"], &json!({})));
    assert!(folder.read("small.cart").len() < folder.read("game.cart").len());
    folder.koyuki("run game.cart --headless --console 1-bit").exits(1).says("for the console channel-y");
}

#[test]
fn a_fault_shows_its_line_and_its_calls() {
    let folder = Folder::with_game(FAULTY);
    folder.koyuki("build game.yuki.js").exits(0);
    for (file, engine) in ["game.yuki.js", "game.cart"].into_iter().zip(ENGINES.iter().cycle()) {
        let words = format!("run {file} --headless --frames 9 --engine {engine}");
        let outcome = folder.koyuki(&words).exits(3).says("fault[index]").says("7 |   cells[at++] = 7");
        outcome.says("in mark, at game.yuki.js:7").says("in tick, at game.yuki.js:4").says("during tick 3");
        let json = folder.koyuki(&format!("{words} --json")).exits(3).json();
        let found =
            json!([json["fault"]["kind"], json["fault"]["line"], json["frames"], json["variables"]["cells"]]);
        assert_eq!(found, json!(["index", 7, 3, [7, 7, 7]]));
    }
}

#[test]
fn max_steps_ends_an_endless_loop() {
    let folder = Folder::with_game("let count = Uint32\nwhile (true) count++");
    for engine in ENGINES {
        let words = format!("run game.yuki.js --console bare --max-steps 1000 --json --engine {engine}");
        let json = folder.koyuki(&words).exits(3).json();
        assert_eq!((&json["fault"]["kind"], &json["fault"]["line"]), (&json!("steps"), &json!(2)));
    }
}

#[test]
fn wrong_usage_is_2_and_a_missing_file_is_1() {
    let folder = Folder::with_game(WALKER);
    for words in ["", "run", "fly", "run game.yuki.js --frames many", "run game.yuki.js --engine jit"] {
        assert_eq!(folder.koyuki(words).exits(2).stdout, "");
    }
    folder.koyuki("check nope.yuki.js").exits(1).says("nope.yuki.js: there is no such file");
    assert_eq!(
        folder.koyuki("run nope.yuki.js --json").exits(1).json()["diagnostics"][0]["code"],
        "bad-file"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_run_names_headless() {
    Folder::with_game(WALKER).koyuki("run game.yuki.js").exits(1).says("no display").says("--headless");
}

#[test]
fn eval_prints_the_last_value() {
    let folder = Folder::new();
    for (code, value) in [
        ("1 + 2 * 3", "7\n"),
        ("-1 / 4", "-0.25\n"),
        ("let a = Uint8; a = 300; a", "44\n"),
        ("2 > 1", "true\n"),
    ] {
        assert_eq!(folder.koyuki_with(&["eval", code]).exits(0).stdout, value);
    }
    let outcome = folder.koyuki("eval rnd(4294967296) --console channel-y --seed 7");
    assert_eq!(outcome.exits(0).stdout, "50271532\n");
    folder.koyuki("eval 1+").exits(1);
    folder.koyuki_with(&["eval", "let a = Uint8; a = 0 / a"]).exits(3).says("not-a-number");
}

#[test]
fn a_custom_console_sets_the_rules_and_travels_in_the_cart() {
    let folder = Folder::with_game(
        "// @console hardware/dot.json\n'use extended'\nfunction tick() { if (fire()) light(2) }",
    );
    let profile = r##"{ "name": "dot", "lib": "dot.lib.yuki.js", "dialects": ["extended"], "required": ["tick"],
        "screen": { "width": 3, "height": 1, "palettes": [["#000080", "#ff8000"]] }, "buttons": [{ "name": "fire" }] }"##;
    folder.write("hardware/dot.json", profile);
    folder.write(
        "hardware/dot.lib.yuki.js",
        "/** Lights a lamp. */\nfunction light(x = Uint2) { $video[x] = 1 }",
    );
    folder.write("strict.yuki.js", "function tick() {}");
    folder.write("fire.input", "0 fire");
    folder.koyuki("check strict.yuki.js --console hardware/dot.json").exits(1).says("use koyuki");
    let types = folder.koyuki("types --console hardware/dot.json").exits(0);
    types
        .prints("/** Lights a lamp. */ declare function light(x: number)")
        .prints("function fire(): boolean");
    folder.koyuki("build game.yuki.js").exits(0);

    folder.write("hardware/dot.json", profile.replace("#ff8000", "orange"));
    folder.koyuki("check game.yuki.js").exits(1).says("dot.json").says("`screen.palettes[0][1]`");
    folder.run("game.cart --input fire.input --screenshot out.png");
    assert_eq!(Picture::from_png(&folder.read("out.png")).pixels, [[0, 0, 128], [0, 0, 128], [255, 128, 0]]);
}

#[test]
fn endless_logging_fills_no_memory() {
    let folder = Folder::with_game("let page = Uint8(500)\nwhile (true) log(page)");
    let outcome = folder.koyuki("run game.yuki.js --console bare --max-steps 400000 --json").exits(3);
    assert!(outcome.stdout.len() < koyuki_console::LOG_LIMIT + 1000);
    assert!(outcome.json()["log"].as_array().unwrap().last().unwrap().to_string().contains("were dropped"));
}
