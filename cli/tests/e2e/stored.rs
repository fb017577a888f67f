//! Stored data lasts: old files open, damaged and newer ones are refused, and a write destroys nothing.

use std::fs;

use serde_json::json;

use crate::support::{ENGINES, Folder, WALKER, checkout};

/// The files that format version 1 wrote. They are never made again: every release has to open these very bytes.
fn version_1() -> Folder {
    let folder = Folder::new();
    for path in fs::read_dir(checkout().join("cli/tests/fixtures/v1")).unwrap().map(|it| it.unwrap().path()) {
        folder.copy(path);
    }
    folder
}

#[test]
fn files_of_version_1_open() {
    let expected: serde_json::Value =
        serde_json::from_str(include_str!("../fixtures/v1/expected.json")).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 5);
    for engine in ENGINES {
        let folder = version_1();
        for (words, expected) in expected.as_object().unwrap() {
            let json = folder.run(&format!("{words} --engine {engine}"));
            for (field, value) in expected.as_object().unwrap() {
                assert_eq!(&json[field], value, "{field} of {words}");
            }
        }
    }
}

#[test]
fn a_file_of_a_newer_version_is_refused_by_name_and_left_alone() {
    for (name, flag) in [("walker.cart", ""), ("walker.state", "--load-state"), ("walker.saved", "--saved")] {
        let folder = version_1();
        let mut newer = folder.read(name);
        newer[4] = 9;
        folder.write(name, &newer);
        let file = if flag.is_empty() { "" } else { name };
        let outcome = folder.koyuki(&format!("run walker.cart --headless {flag} {file}")).exits(1);
        outcome.says(&format!("{name}: ")).says("version 9").says("version 1");
        assert_eq!(folder.read(name), newer);
    }
    let folder = version_1();
    folder.write("new.input", "version 2\nsomething new");
    folder.write("new.json", r#"{ "somethingNew": 1, "version": 2 }"#);
    folder
        .koyuki("run walker.cart --headless --input new.input")
        .exits(1)
        .says("new.input")
        .says("version 2");
    folder.koyuki("types --console new.json").exits(1).says("new.json").says("version 2");
}

#[test]
fn a_cut_or_damaged_file_is_refused_with_a_reason() {
    let folder = version_1();
    for (name, words) in [
        ("walker.cart", "bad.cart"),
        ("walker.state", "walker.cart --load-state bad.cart"),
        ("walker.saved", "walker.cart --saved bad.cart"),
    ] {
        let good = folder.read(name);
        let run = |bytes: &[u8]| {
            folder.write("bad.cart", bytes);
            folder.koyuki(&format!("run --headless {words}")).exits(1).says("bad.cart: ")
        };
        for length in [6, 13, good.len() / 2, good.len() - 1] {
            run(&good[..length]).says("cut short");
        }
        let mut damaged = good.clone();
        damaged[good.len() - 10] ^= 1;
        run(&damaged).says("damaged");
        run(b"").says("not a");
    }
    let swapped = folder.koyuki("run walker.cart --headless --load-state walker.saved");
    swapped.exits(1).says("this is a Koyuki persistent-bytes file, not a Koyuki save state");
}

#[test]
fn a_save_state_goes_on_where_it_stopped_on_either_engine() {
    let folder = Folder::with_game(WALKER);
    folder.write("moves.input", "seed 5\n3 right1\n25 left1\n27");
    let whole = folder.run("game.yuki.js --input moves.input --frames 40");
    for (first, second) in ENGINES.iter().zip(ENGINES.iter().rev()) {
        folder
            .run(&format!("game.yuki.js --input moves.input --frames 15 --save-state half --engine {first}"));
        let rest = format!("--input moves.input --frames 25 --load-state half --engine {second}");
        assert_eq!(folder.run(&format!("game.yuki.js {rest} --record whole.input")), whole);
        assert_eq!(folder.run("game.yuki.js --input whole.input"), whole);
    }
    folder.write("other.yuki.js", WALKER.replace("mix", "hash").replace("ticks", "age").replace("31", "33"));
    let outcome = folder.koyuki("run other.yuki.js --headless --load-state half").exits(1);
    outcome.says("from another cart, built from game.yuki.js");
}

#[test]
fn persistent_bytes_last_from_run_to_run_and_an_old_state_does_not_undo_them() {
    let folder = Folder::with_game(WALKER);
    let runs = |flags: &str| folder.run(&format!("game.yuki.js {flags}"))["variables"]["runs"].clone();
    let counts = [
        runs("--saved kept --save-state early"),
        runs("--saved kept"),
        runs("--saved kept --load-state early --frames 3"),
        runs("--saved kept"),
        runs(""),
    ];
    assert_eq!(json!(counts), json!([1, 2, 1, 3, 1]));
    assert_eq!(folder.list("home"), [""; 0], "a headless run keeps nothing unless it is asked to");
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let folder = Folder::with_game(WALKER);
    folder.koyuki("build game.yuki.js -o ./game.yuki.js").exits(1).says("one of the inputs");
    folder.koyuki("run game.yuki.js --headless --gif game.yuki.js").exits(1).says("one of the inputs");
    folder.koyuki("run game.yuki.js --headless --gif out --wav out").exits(2).says("two outputs");
    folder.koyuki("run game.yuki.js --headless --gif no/out.gif").exits(1).says("its folder does not exist");
    assert_eq!((folder.text("game.yuki.js"), folder.list("").len()), (WALKER.into(), 1));
}

/// A limit on the size of files fails a write as a full disk does, or kills the writer in the middle of it.
#[test]
#[cfg(unix)]
fn a_full_disk_or_a_kill_leaves_the_earlier_file() {
    use crate::support::{KOYUKI, Outcome};

    let folder = Folder::with_game(WALKER);
    let run = "run game.yuki.js --headless --engine interp --frames 5";
    let flags = ["--saved", "--save-state", "--record", "--screenshot", "--gif", "--wav"];
    let writers = flags.map(|flag| format!("{run} {flag} out"));
    for words in writers.iter().map(String::as_str).chain(["build game.yuki.js -o out"]) {
        folder.koyuki(words).exits(0);
        let (earlier, names) = (folder.read("out"), folder.list(""));
        let limited = |signal: &str| {
            let script = format!("trap '{signal}' XFSZ; ulimit -c 0; ulimit -f 0; exec \"$0\" {words}");
            Outcome::of(folder.command("sh").args(["-c", &script, KOYUKI]))
        };
        limited("").exits(1).says("out: cannot write it");
        assert_eq!(folder.list(""), names, "a failed write leaves no temporary file");
        assert_eq!(limited("-").status, None, "{words} is killed");
        assert_eq!(folder.read("out"), earlier, "{words}");
        std::fs::remove_file(folder.path("out")).unwrap();
    }
}
