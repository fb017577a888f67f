//! Replays, GIFs, sound and profiles of headless runs.

use std::collections::BTreeMap;

use serde_json::json;

use crate::support::{ENGINES, Folder, Picture, WALKER};

#[test]
fn a_recording_replays_exactly_with_its_seed_and_persistent_bytes() {
    let folder = Folder::with_game(WALKER);
    folder.write("moves.input", "3 right1\n9 left1 up2\n11");
    folder.run("game.yuki.js --saved game.saved");
    let played = folder
        .run("game.yuki.js --saved game.saved --seed 99 --input moves.input --frames 40 --record out.input");
    assert_eq!((&played["variables"]["runs"], &played["variables"]["x"]), (&json!(2), &json!(4)));
    for engine in ENGINES {
        assert_eq!(folder.run(&format!("game.yuki.js --input out.input --engine {engine}")), played);
    }
}

#[test]
fn a_gif_lasts_as_long_as_the_run_and_ends_on_its_screen() {
    let folder = Folder::with_game(WALKER);
    folder.run("game.yuki.js --frames 60 --scale 2 --gif out.gif --screenshot out.png");
    let frames = Picture::from_gif(&folder.read("out.gif"));
    assert_eq!(frames.iter().map(|&(_, delay)| delay).sum::<u16>(), 100);
    assert!(frames.iter().all(|&(_, delay)| delay >= 2), "browsers slow shorter frames down");
    let lit_rows =
        |picture: &Picture| (0..64).filter(|y| picture.at(0, 2 * y) == [252; 3]).collect::<Vec<_>>();
    let rows: Vec<_> = frames.iter().flat_map(|(picture, _)| lit_rows(picture)).collect();
    assert_eq!(rows, (1..=60).filter(|row| row % 6 != 5).collect::<Vec<_>>());
    assert_eq!(frames.last().unwrap().0, Picture::from_png(&folder.read("out.png")));
}

#[test]
fn a_gif_shows_what_blinks_or_flashes_at_any_tick_rate() {
    let folder = Folder::new();
    let frames = |rate: u32, tick: &str| {
        let screen = json!({ "width": 2, "height": 1, "palettes": [["#000000", "#ffffff"]] });
        let profile = json!({ "name": "dot", "lib": "lib.js", "required": ["tick"], "ticksPerSecond": rate, "screen": screen });
        folder.write("dot.json", profile.to_string());
        folder.write("lib.js", "function set(x = Bool, color = Bool) { $video[x] = color }");
        folder.write(
            "game.yuki.js",
            format!("// @console dot.json\nlet t = Uint16\nfunction tick() {{ {tick}; t++ }}"),
        );
        folder.run(&format!("game.yuki.js --frames {} --scale 1 --gif out.gif", 2 * rate));
        let frames = Picture::from_gif(&folder.read("out.gif"));
        let length: u16 = frames.iter().map(|&(_, delay)| delay).sum();
        assert!(
            (200..=202).contains(&length) && frames.iter().all(|&(_, delay)| delay >= 2),
            "{length} at {rate}"
        );
        frames.into_iter().map(|(picture, _)| picture.at(0, 0) == [255; 3]).collect::<Vec<_>>()
    };
    for rate in [30, 50, 60, 100, 120, 200, 240] {
        // The second pixel stands for the rest of a game, which moves too.
        let blinks =
            frames(rate, "set(0, t); set(1, t >> 1)").windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert!(blinks >= 45, "{blinks} at {rate}");
        let flashes = frames(rate, "set(0, t % 13 === 5)").into_iter().filter(|&is_lit| is_lit).count();
        assert_eq!(flashes, (0..2 * rate).filter(|t| t % 13 == 5).count(), "at {rate}");
    }
}

#[test]
fn a_gif_keeps_a_long_still_stretch() {
    let folder = Folder::with_game("// @console slow.json\nfunction tick() {}");
    let screen = json!({ "width": 1, "height": 1, "palettes": [["#000000", "#ffffff"]] });
    folder.write(
        "slow.json",
        json!({ "name": "slow", "required": ["tick"], "ticksPerSecond": 1, "screen": screen }).to_string(),
    );
    folder.run("game.yuki.js --frames 2000 --scale 1 --gif out.gif");
    let frames = Picture::from_gif(&folder.read("out.gif"));
    assert_eq!(frames.iter().map(|&(_, delay)| u32::from(delay)).sum::<u32>(), 200_000);
}

#[test]
fn a_wav_has_each_tones_pitch_and_length() {
    let folder = Folder::with_game(
        "let ticks = Uint8\nfunction tick() { if (ticks % 60 === 0) tone(1 + ticks / 60, 30); ticks++ }",
    );
    folder.run("game.yuki.js --frames 180 --wav out.wav");
    let mut wav = hound::WavReader::open(folder.path("out.wav")).unwrap();
    let rate = wav.spec().sample_rate as usize;
    let samples: Vec<i16> = wav.samples().map(Result::unwrap).collect();
    assert_eq!(samples.len(), 3 * rate);
    let hertz = |half_second: &[i16]| 2 * half_second.windows(2).filter(|it| it[0] > 0 && it[1] < 0).count();
    assert_eq!(samples.chunks(rate / 2).map(hertz).collect::<Vec<_>>(), [1000, 0, 500, 0, 120, 0]);
    assert_eq!(samples.iter().filter(|&&sample| sample != 0).count(), 3 * rate / 2);
}

#[test]
fn a_profile_finds_the_busy_function_and_the_worst_tick() {
    let folder = Folder::with_game(
        "let ticks = Uint8\nlet i = Uint10\nfunction tick() { if (ticks++ === 4) grind() }\n\
         function grind() { for (i = 0; i < 500; i++) {} }",
    );
    let profile = &folder.run("game.yuki.js --frames 10 --profile")["profile"];
    assert_eq!(profile["worstTick"], json!({ "tick": 4, "steps": 501 }));
    assert_eq!((&profile["functions"][0]["name"], &profile["ticks"]), (&json!("grind"), &json!(10)));
    let text = folder.koyuki("run game.yuki.js --headless --frames 10 --profile").exits(0);
    text.prints("grind 50").prints("The worst of 10 ticks was tick 4, with 501 steps");
    // They are the steps that the limit counts.
    folder.run("game.yuki.js --frames 10 --max-steps 501");
    folder.koyuki("run game.yuki.js --headless --frames 10 --max-steps 500").exits(3).says("during tick 4");
}

#[test]
fn a_profile_charges_a_libs_hidden_functions_to_those_that_use_them() {
    let calls =
        [("fillRect", "0, 0, 9, 60, 1"), ("drawNumber", "123, 0, 0, 1"), ("drawRect", "0, 0, 9, 9, 1")];
    let steps = |calls: &[(&str, &str)]| {
        let body: String = calls.iter().map(|(name, args)| format!("{name}({args})\n")).collect();
        let json = Folder::with_game(&format!("function tick() {{ {body} }}"))
            .run("game.yuki.js --frames 1 --profile");
        let rows =
            json["profile"]["functions"].as_array().unwrap().iter().filter(|row| row["console"] == true);
        BTreeMap::from_iter(
            rows.map(|row| (row["name"].as_str().unwrap().to_owned(), row["steps"].as_u64().unwrap())),
        )
    };
    // Each takes the same steps among the others as it does alone.
    let together = steps(&calls);
    assert_eq!(together, calls.iter().flat_map(|call| steps(&[*call])).collect());
    assert_eq!(Vec::from_iter(together.keys()), ["(power on)", "drawNumber", "drawRect", "fillRect"]);
    assert_eq!(together["fillRect"], 62);
}

#[test]
fn a_fault_still_leaves_the_recordings() {
    let folder =
        Folder::with_game("let left = Uint3\nleft = 5\nfunction tick() { left = --left * left / left }");
    let fault =
        folder.koyuki("run game.yuki.js --headless --frames 9 --record bug.input --gif bug.gif").exits(3);
    assert_eq!(folder.koyuki("run game.yuki.js --headless --input bug.input").exits(3).stderr, fault.stderr);
    assert_eq!(Picture::from_gif(&folder.read("bug.gif")).len(), 1);
}
