//! A save state outlives the compiler and an edit. `fixtures/states/README.md` says what made each file.

use std::fs;

use serde_json::{Value, json};

use crate::support::{ENGINES, Folder, checkout};

fn fixtures() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(checkout().join("cli/tests/fixtures/states")).unwrap() {
        folder.copy(entry.unwrap().path());
    }
    folder
}

/// Loads a state into a program of this game, and holds it to what the release gave.
#[track_caller]
fn assert_goes_on(folder: &Folder, game: &str, words: &str) {
    let mut expected = serde_json::from_str::<Value>(&folder.text("expected.json")).unwrap()[game].take();
    let outcome = folder.koyuki(&format!("run --headless --json --frames 60 {words}")).exits(0);
    let found = outcome.json();
    if words.contains("stripped.cart") {
        expected["variables"] = json!({});
    } else if words.contains("moved.cart") {
        expected["variables"].as_object_mut().unwrap().remove("idle");
    }
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[field], value, "{field} of {words}");
    }
    assert!(!outcome.stderr.contains("buttons lead elsewhere"), "{words}");
}

#[test]
fn states_of_the_first_release_load_into_their_source_however_it_is_compiled() {
    let folder = fixtures();
    for game in ["kinds", "pong", "walker"] {
        folder.koyuki(&format!("build {game}.yuki.js --strip -o {game}.stripped.cart")).exits(0);
        // A profile is of a debug build, which has other code.
        for program in ["yuki.js", "yuki.js --profile", "stripped.cart", "moved.cart"] {
            for (maker, engine) in ["desktop", "npm"].into_iter().zip(ENGINES.iter().cycle()) {
                let engine = if program.contains("--profile") { "interp" } else { engine };
                let words = format!("{game}.{program} --load-state {game}.{maker}.state --engine {engine}");
                assert_goes_on(&folder, game, &words);
            }
        }
    }
}

#[test]
fn a_state_of_either_version_crosses_between_layouts_stripped_or_not() {
    let folder = fixtures();
    folder.koyuki("build kinds.yuki.js --strip -o kinds.stripped.cart").exits(0);
    for (cart, state) in [("release", "old"), ("stripped", "bare")] {
        folder
            .run(&format!("kinds.{cart}.cart --load-state kinds.npm.state --save-state kinds.{state}.state"));
    }
    for state in ["stripped", "moved", "moved-stripped", "old", "bare"] {
        for program in ["yuki.js", "stripped.cart", "moved.cart", "moved-stripped.cart"] {
            let words = format!("kinds.{program} --load-state kinds.{state}.state --engine interp");
            assert_goes_on(&folder, "kinds", &words);
        }
    }
}

#[test]
fn the_buttons_in_an_old_state_still_replay_and_tell_a_renamed_source_from_another() {
    let folder = fixtures();
    assert_goes_on(
        &folder,
        "walker",
        "walker.moved.cart --load-state walker.desktop.state --record all.input",
    );
    let replayed = folder.run("walker.yuki.js --input all.input");
    assert_eq!(replayed, folder.run("walker.yuki.js --load-state walker.desktop.state --frames 60"));

    folder.write("renamed.yuki.js", folder.text("pong.yuki.js"));
    assert_goes_on(&folder, "pong", "renamed.yuki.js --profile --load-state pong.desktop.state");
    let unproven = folder.koyuki("run renamed.yuki.js --headless --profile --load-state pong.npm.state");
    unproven.exits(1).says("built from pong.yuki.js; if this is the same source under a new name");

    let other = folder.text("walker.yuki.js").replace("31", "33");
    let load = |name: &str, source: &str| {
        folder.write(name, source);
        folder.koyuki(&format!("run {name} --headless --load-state walker.desktop.state"))
    };
    load("other.yuki.js", &other).exits(1).says("from another cart, built from walker.yuki.js\n");
    // Under the same name, this is also what a result that a later release corrects looks like.
    load("walker.yuki.js", &other).exits(0).says("buttons lead elsewhere");
    // The memory is longer, or has bits set where this program has no variable.
    for source in [format!("let more = Uint32\n{other}"), "let x = Uint8\nfunction tick() {}".into()] {
        load("walker.yuki.js", &source).exits(1).says("from another cart");
    }
}

#[test]
fn each_edit_keeps_what_it_can_or_is_refused() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../fixtures/edits.json")).unwrap();
    for case in cases {
        let folder = Folder::new();
        let build = |side: &str| {
            let name = case[format!("{side}Name")].as_str().unwrap_or("game.yuki.js");
            folder.write(name, format!("'use extended'\n{}", case[side].as_str().unwrap()));
            let strip = if case["strip"] == side || case["strip"] == "both" { "--strip" } else { "" };
            folder.build_with_heap(&format!("{name} --console bare {strip}"), &format!("{side}.cart"));
        };
        build("before");
        build("after");
        folder.run("before.cart --frames 3 --save-state state --engine interp");
        let outcome =
            folder.koyuki("run after.cart --headless --load-state state --frames 1 --engine interp");
        if let Some(reason) = case["refused"].as_str() {
            outcome.exits(1).says(reason);
            continue;
        }
        let changed = outcome.stderr.split_once("since it was saved: ").map_or("", |(_, names)| names.trim());
        assert_eq!(json!([outcome.stdout.trim(), changed]), json!([case["log"], case["changed"]]), "{case}");
    }
}

#[test]
fn buttons_that_lead_elsewhere_after_an_edit_are_not_recorded() {
    let folder = fixtures();
    folder.run("walker.yuki.js --frames 9 --save-state state");
    let source = folder.text("walker.yuki.js");
    let record = "run walker.yuki.js --headless --load-state state --record all.input";
    folder.write("walker.yuki.js", source.replace("clear()", "clear(); log(x)"));
    folder.koyuki(record).exits(0);
    folder.write("walker.yuki.js", source.replace("31", "33"));
    folder.koyuki(record).exits(1).says("no buttons are known");
}

#[test]
fn a_source_whose_results_were_corrected_keeps_its_states_and_its_budgets() {
    let folder = Folder::new();
    for entry in fs::read_dir(checkout().join("cli/tests/fixtures/corrected")).unwrap() {
        folder.copy(entry.unwrap().path());
    }
    let cases: Value = serde_json::from_str(&folder.text("expected.json")).unwrap();
    for (name, case) in cases.as_object().unwrap() {
        let source = format!("{name}.yuki.js --console bare");
        let found = folder.run(&format!("{source} --load-state {name}.state --frames 1"));
        assert_eq!(found["variables"], case["variables"], "{name}");
        for size in ["memoryUsed", "programSize"].into_iter().filter(|size| case.get(size).is_some()) {
            assert!(found[size].as_u64().unwrap() <= case[size].as_u64().unwrap(), "{size} of {name}");
        }
        // A stripped cart's state has the variables that are new, too.
        folder.koyuki(&format!("build {source} --strip -o stripped.cart")).exits(0);
        folder.run(&format!("stripped.cart --load-state {name}.state --frames 1 --save-state bare.state"));

        let found = folder.run(&format!("{source} --profile --load-state bare.state --frames 0"));
        assert_eq!(found["variables"], case["variables"], "{name}");
    }
}
