//! What the tools say of a `'use koyuki'` program's values and heap.

use serde_json::{Value, json};

use crate::support::{ENGINES, Folder, checkout};

const ROOM: &str = "--memory-size 4096 --max-program-size 9999";

const HOARD: &str = "'use koyuki'
// @console bare
const kept = []
function tick() {
  kept.push({ at: kept.length })
  const passing = []
  for (let i = 0; i < 40; i++) passing.push(i)
  kept[0].at = passing.length
}";

const FIXED: &str = "'use koyuki'\n// @console bare\nconst ball = { x: 0 }\nfunction tick() { ball.x = 1 }";

fn lines(list: &Value) -> Vec<u64> {
    list.as_array().unwrap().iter().map(|it| it["line"].as_u64().unwrap()).collect()
}

#[test]
fn variables_are_the_values_that_javascript_has() {
    let folder = Folder::new();
    folder.copy(checkout().join("cli/tests/fixtures/values.yuki.js"));
    let expected = json!({
        "names": ["a", "bee", 7],
        "player": { "x": 6, "alive": false, "home": { "y": -4 } },
        "lives": 1, "state": "play", "scene": "[Function: play]", "target": { "y": -4 },
        "either": "é", "text": "雪2雪1", "lit": true, "grid": [0, 9],
        "foes": [{ "name": "bat0", "at": [1, 2.5] }, { "name": "bat1", "at": [1, 2.5] }],
        "ages": { "1": true, "2": true, "bat0": 1, "bat1": 2 },
        "byName": { "$map": [["bat1", [1, 2.5]]] },
        "seen": { "$set": [2, "play", 1] },
        "ring": { "next": "[Circular]" },
        "sparse": [null, null, null, "bee"],
        "doors": ["shut", "open"],
    });
    for engine in ENGINES {
        let found = folder.run(&format!("values.yuki.js {ROOM} --frames 2 --engine {engine}"));
        assert_eq!(found["variables"].to_string(), expected.to_string());
    }
    folder.koyuki(&format!("build values.yuki.js {ROOM}")).exits(0);
    assert_eq!(folder.run("values.cart --frames 2 --profile")["variables"], expected);
    folder.koyuki(&format!("build values.yuki.js {ROOM} --strip")).exits(0);
    assert_eq!(folder.run("values.cart --frames 2")["variables"], json!({}));
    assert!(!folder.read("values.cart").windows(7).any(|word| word == b"globals"));
}

#[test]
fn check_and_size_say_whether_the_worst_case_is_proved() {
    let folder = Folder::new();
    folder.write("hoard.yuki.js", HOARD);
    folder.write("fixed.yuki.js", FIXED);
    folder.write("deep.yuki.js", format!("{FIXED}\nfunction f(n) {{ return n ? f(n - 1) : 0 }}\nlog(f(3))"));
    for command in ["check", "size"] {
        let said = |file| folder.koyuki(&format!("{command} {file}.yuki.js")).exits(0);
        said("hoard").prints("These lines need the heap: hoard.yuki.js:3, 5, 6, 7 The heap takes");
        said("fixed").prints("The worst case is proved");
        said("deep").prints("recursion keeps its worst case from being proved");
        let json = |file| folder.koyuki(&format!("{command} {file}.yuki.js --json")).exits(0).json();
        let [hoard, fixed, deep] = ["hoard", "fixed", "deep"].map(json);
        assert_eq!([&hoard, &fixed, &deep].map(|it| &it["worstCaseProved"]), [false, true, false]);
        assert_eq!((lines(&hoard["heap"]["lines"]), &fixed["heap"]), (vec![3, 5, 6, 7], &Value::Null));
    }
    assert!(!folder.koyuki("size hoard.yuki.js").stdout.contains('$'));
}

#[test]
fn a_flag_or_a_profile_forbids_the_heap() {
    let folder = Folder::new();
    folder.write("hoard.yuki.js", HOARD);
    folder.write("fixed.yuki.js", FIXED);
    folder.write("no.json", r#"{ "name": "no", "heap": false }"#);
    folder.write("yes.json", r#"{ "name": "yes", "heap": true }"#);
    for words in ["--no-heap", "--console no.json"] {
        let refused = folder.koyuki(&format!("check hoard.yuki.js --json {words}")).exits(1).json();
        assert_eq!(lines(&refused["diagnostics"]), [3, 5, 6, 7]);
        assert_eq!(refused["diagnostics"][0]["code"], "needs-heap");
        folder.koyuki(&format!("build fixed.yuki.js {words}")).exits(0);
        assert_eq!(folder.run("fixed.cart --frames 1 --no-heap")["variables"], json!({ "ball": { "x": 1 } }));
    }
    folder.koyuki("build hoard.yuki.js --console yes.json --strip").exits(0);
    folder.koyuki("check hoard.cart --no-heap").exits(1).says("this cart has a heap");
}

#[test]
fn a_profile_shows_the_peak_inside_a_tick_and_what_fills_a_full_heap() {
    let folder = Folder::new();
    folder.write("hoard.yuki.js", HOARD);
    let bytes_from = |heap: &Value, line| {
        let site = heap["sites"].as_array().unwrap().iter().find(|site| site["line"] == line);
        site.map(|site| (site["blocks"].as_u64().unwrap(), site["bytes"].as_u64().unwrap()))
    };
    let run = folder.run(&format!("hoard.yuki.js {ROOM} --frames 20 --profile"));
    let (blocks, bytes) = bytes_from(&run["profile"]["heap"], 6).unwrap();
    assert!(blocks == 1 && (160..=320).contains(&bytes), "{}", run["profile"]["heap"]);

    let words = format!("run hoard.yuki.js {ROOM} --frames 1000 --profile");
    let full = folder.koyuki(&format!("{words} --json")).exits(3).json();
    let (heap, kept) = (&full["profile"]["heap"], full["variables"]["kept"].as_array().unwrap().len() as u64);
    assert_eq!(full["fault"]["kind"], "memory");
    assert_eq!((bytes_from(heap, 3), bytes_from(heap, 5)), (Some((1, 8 * kept)), Some((kept, 8 * kept))));
    folder.koyuki(&words).exits(3).prints("The heap at its peak").prints("hoard.yuki.js:5");
}

#[test]
fn a_state_and_a_replay_of_a_program_with_a_heap_go_on_the_same() {
    let folder = Folder::new();
    folder.copy(checkout().join("cli/tests/fixtures/sparks.yuki.js"));
    folder.write("keys.input", "seed 5\n20 right\n90\n130 right\n200\n");
    let game = "sparks.yuki.js --memory-size 16384 --max-program-size 9999";
    let whole = folder.run(&format!("{game} --input keys.input --record again.input"));
    assert!(whole["variables"]["sparks"][0]["label"].as_str().unwrap().starts_with("spark "));
    folder.run(&format!("{game} --input keys.input --frames 100 --save-state half.state"));
    for engine in ENGINES {
        for words in ["--input again.input", "--input keys.input --load-state half.state"] {
            let found = folder.run(&format!("{game} {words} --engine {engine}"));
            for field in ["frames", "variables", "screenCrc32"] {
                assert_eq!(found[field], whole[field], "{field} of {words}");
            }
        }
    }
    folder.write("sparks.yuki.js", folder.text("sparks.yuki.js").replace("age: 0,", "hue: made, age: 0,"));
    folder.koyuki(&format!("run {game} --headless --load-state half.state")).exits(1).says("heap");
}

#[test]
fn strings_can_fill_most_of_a_heap_that_has_objects_too() {
    let folder = Folder::new();
    let source = "const lines = []\nfunction tick() { lines.push(`${lines.length}é`.padEnd(50, '.')) }";
    folder.write("lines.yuki.js", format!("'use koyuki'\n{source}"));
    for engine in ENGINES {
        let words = format!("lines.yuki.js --console bare --memory-size 16384 --engine {engine}");
        let full = folder.koyuki(&format!("run {words} --headless --json --frames 200")).exits(3).json();
        assert_eq!(full["fault"]["kind"], "memory");
        let lines = full["variables"]["lines"].as_array().unwrap();
        assert!(lines.len() * 100 > 16_384 / 2, "only {} strings of 100 bytes fit", lines.len());
        for (index, line) in lines.iter().enumerate() {
            assert_eq!(line, &format!("{:.<50}", format!("{index}é")));
        }
    }
}

#[test]
fn math_random_follows_the_seed_on_a_console_with_no_rnd() {
    let folder = Folder::new();
    folder.write("dice.yuki.js", "'use koyuki'\nlog(Math.random(), Math.random())\nfunction tick() {}");
    let log = |words: &str| folder.run(&format!("dice.yuki.js --frames 0 {words}"))["log"].take();
    for engine in ENGINES {
        assert_eq!(log(&format!("--console bare --seed 7 --engine {engine}")), log("--seed 7"));
    }
    assert_ne!(log("--console bare --seed 7"), log("--console bare"));
}

#[test]
fn a_statement_that_has_ended_keeps_nothing_alive() {
    let folder = Folder::new();
    let round = "kept = new Array(1000).fill(1).concat([2])\nlog(kept.length)\nkept = null\n";
    folder.write("rounds.yuki.js", format!("'use koyuki'\nlet kept\n{}", round.repeat(4)));
    let run = folder.run("rounds.yuki.js --console bare --memory-size 32768");
    assert_eq!(run["log"], json!(["1001", "1001", "1001", "1001"]));
}

#[test]
fn a_string_in_a_numbers_place_gets_the_order_of_the_parameters() {
    let folder = Folder::new();
    for dialect in ["koyuki", "extended"] {
        folder
            .write("text.yuki.js", format!("'use {dialect}'\nfunction tick() {{ drawText(1, 2, 'hi', 1) }}"));
        let outcome = folder.koyuki("check text.yuki.js").exits(1);
        outcome
            .says("`drawText` takes a number for `y`, and is given a string")
            .says("drawText(text, x, y, color");
    }
}
