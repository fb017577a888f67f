//! The window and its keys. No test here depends on how fast the machine is.

use std::fs;

use serde_json::json;

use crate::{
    support::{Folder, KOYUKI, Outcome, Picture, WALKER, eventually},
    xvfb::Desktop,
};

/// Logs the buttons of each tick.
const BUTTONS: &str = "function tick() { log(+up1(), +left1(), +time(), +up2()) }";

#[test]
fn keys_move_pongs_paddle() {
    let folder = Folder::new();
    folder.copy("examples/pong.yuki.js");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("pong.yuki.js --scale 2");
    let paddle_top = || {
        let screen = window.screenshot();
        (10..64).find(|y| screen.at(2 * 4, 2 * y) == [255, 49, 83])
    };
    window.xdotool("keydown s");
    assert!(eventually(|| paddle_top() > Some(45)), "the paddle is at {:?}", paddle_top());
    window.xdotool("keyup s keydown w");
    assert!(eventually(|| paddle_top() == Some(10)), "the paddle is at {:?}", paddle_top());
    window.quit();
}

#[test]
fn the_picture_is_scaled_by_a_whole_number_in_any_window() {
    let folder = Folder::with_game("setPixel(0, 0, 0)\nfunction tick() {}");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js");
    for (size, scale, (left, top)) in
        [((500, 300), 3, (58, 54)), ((900, 130), 2, (322, 1)), ((40, 30), 1, (0, 0))]
    {
        window.xdotool(&format!("windowsize --sync % {} {}", size.0, size.1));
        let square: Vec<_> =
            (0..scale * scale).map(|at| (top + at / scale) * size.0 + left + at % scale).collect();
        let is_right = eventually(|| {
            let screen = window.screenshot();
            let lit = (0..screen.pixels.len()).filter(|&at| screen.pixels[at] == [252; 3]);
            screen.size() == size && lit.eq(square.iter().copied())
        });
        assert!(is_right, "at {size:?}");
    }
}

#[test]
fn a_tap_between_two_ticks_counts_once() {
    let folder = Folder::with_game("function tick() { log(+up1()) }");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js");
    // While the process is stopped, no frame can see the key down.
    window.signal("STOP");
    window.xdotool("key w");
    window.signal("CONT");
    folder.await_text("stdout", "1\n0\n", 1);
    assert_eq!(window.quit().stdout.matches('1').count(), 1);
}

#[test]
fn keys_are_released_when_the_focus_is_lost() {
    let folder = Folder::with_game(BUTTONS);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js");
    window.xdotool("keydown w keydown Up");
    folder.await_text("stdout", "1 0 0 1", 3);
    // The focus goes to no window.
    window.xdotool("windowunmap --sync %");
    folder.await_text("stdout", "1 0 0 1\n0 0 0 0\n0 0 0 0\n", 1);
}

#[test]
fn keys_are_places_on_any_layout() {
    let folder = Folder::with_game(BUTTONS);
    let desktop = Desktop::new(&folder);
    for layout in ["fr", "ru", "us -variant dvorak"] {
        desktop.run(&format!("setxkbmap {layout}"));
        let window = desktop.play("game.yuki.js --paused");
        // The keycodes of QWERTY's W, A, 1 and Q.
        for (tick, keycode) in (0..).zip([25, 38, 10, 24]) {
            window.xdotool(&format!("keydown {keycode}"));
            window.step(tick);
            window.xdotool(&format!("keyup {keycode}"));
        }
        assert_eq!(window.quit().stdout, "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 0\n", "{layout}");
    }
}

#[test]
fn every_key_works_on_any_layout() {
    // Keycodes are the kernel's, plus 8.
    let keys = [
        ("AltRight", 108),
        ("AltLeft", 64),
        ("ControlRight", 105),
        ("ShiftRight", 62),
        ("NumpadDecimal", 91),
        ("Numpad7", 79),
        ("NumpadEnter", 104),
        ("NumpadDivide", 106),
        ("Space", 65),
        ("PageUp", 112),
        ("F12", 96),
    ];
    let buttons = keys.map(|(key, code)| json!({ "name": format!("key{code}"), "keys": [key] }));
    let screen = json!({ "width": 64, "height": 64, "palettes": [["#000000", "#ffffff"]] });
    let logs = keys.map(|(_, code)| format!("if (key{code}()) log({code})\n")).concat();
    let folder = Folder::with_game(&format!("// @console keys.json\nfunction tick() {{ {logs} }}"));
    let profile = json!({ "name": "keys", "required": ["tick"], "screen": screen, "buttons": buttons });
    folder.write("keys.json", profile.to_string());
    let desktop = Desktop::new(&folder);
    for layout in ["de", "fr -variant oss", "gb", "pl", "ca -variant multix"] {
        desktop.run(&format!("setxkbmap {layout}"));
        let window = desktop.play("game.yuki.js --paused");
        for (tick, (_, code)) in (0..).zip(keys) {
            window.xdotool(&format!("keydown {code}"));
            window.step(tick);
            window.xdotool(&format!("keyup {code}"));
        }
        let mut seen: Vec<u32> = window.quit().stdout.lines().map(|line| line.parse().unwrap()).collect();
        seen.dedup();
        assert_eq!(seen, keys.map(|(_, code)| code), "{layout}");
    }
    // A key that types nothing is what its owner has made it.
    desktop.run("setxkbmap us -option caps:escape");
    let window = desktop.play("game.yuki.js");
    window.xdotool("key 66");
    window.outcome().exits(0);
}

#[test]
fn ctrl_and_the_number_row_stand_for_the_f_keys_and_alt_f4_closes() {
    let folder = Folder::with_game("function tick() { log(+time()) }");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --paused");
    // The game has the 1 key, and does not get it with Ctrl.
    window.xdotool("keydown ctrl keydown 1 key 6");
    window.await_title("Paused at tick 1 ");
    window.xdotool("keyup 1 keyup ctrl keydown 1");
    window.step(1);
    window.xdotool("key alt+F4");
    let outcome = window.outcome().exits(0);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("0\n1\n", ""));
}

#[test]
fn a_console_that_seems_misspelt_in_a_keys_file_gets_a_warning() {
    let folder = Folder::with_game(BUTTONS);
    let run = |console: &str, button: &str| {
        folder.write("keys.json", json!({ "consoles": { console: { button: "KeyI" } } }).to_string());
        folder.koyuki("run game.yuki.js --keys keys.json").says("no display")
    };
    for console in ["chanel-y", "Channel-Y", "channel_y"] {
        run(console, "up1").says(&format!("`consoles.{console}` are not used; did you mean `channel-y`?"));
    }
    run("1bit", "up").says("did you mean `1-bit`?");
    run("pong", "up1").says("this game's console is `channel-y`");
    for (console, button) in [("channel-y", "up1"), ("1-bit", "up"), ("lantern", "fire")] {
        assert!(!run(console, button).stderr.contains("warning"), "{console}");
    }
}

#[test]
fn a_small_window_lists_the_keys_in_pages() {
    let folder = Folder::with_game(BUTTONS);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --scale 2 --paused");
    assert!(eventually(|| window.screenshot().pixels.contains(&[0x10; 3])));
    let mut screens = vec![window.screenshot()];
    for _ in 0..3 {
        window.xdotool("key F1");
        assert!(eventually(|| Some(&window.screenshot()) != screens.last()));
        screens.push(window.screenshot());
    }
    let shows_help = screens.iter().map(|screen| screen.pixels.contains(&[0xff, 0xd6, 0x5c]));
    assert_eq!(shows_help.collect::<Vec<_>>(), [false, true, true, false]);
}

#[test]
fn a_bad_save_takes_the_place_of_the_news_of_a_good_one() {
    let folder = Folder::with_game("function tick() {}");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --watch --scale 3");
    folder.write("game.yuki.js", "function tick() { }");
    folder.await_text("stderr", "Reloaded", 1);
    folder.write("game.yuki.js", "function tick() {");
    window.await_title("The build failed");
    // The title changes a frame before the pixels do, and this resizing shows that a later frame has been drawn.
    window.xdotool("windowsize --sync % 384 400");
    let mut caption_width = 0;
    assert!(eventually(|| {
        let screen = window.screenshot();
        caption_width = (0..screen.width).filter(|&x| screen.at(x, 399) == [0x16, 0x18, 0x24]).count();
        caption_width > 0
    }));
    assert_eq!(caption_width, 8 * ("The build failed: see the terminal".len() + 1));
}

#[test]
fn keys_can_be_remapped() {
    let folder = Folder::with_game(BUTTONS);
    let keys = r#"{ "window": { "step": ["F6", "KeyW"] }, "consoles": { "channel-y": { "up1": "KeyI" } } }"#;
    folder.write("home/keys.json", keys);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --paused");
    window.xdotool("key w");
    window.await_title("Paused at tick 1 ");
    window.xdotool("keydown i");
    window.step(1);
    assert_eq!(window.quit().stdout, "0 0 0 0\n1 0 0 0\n");
    for (wrong, hint) in
        [(("step", "stpe"), "`step`?"), (("KeyI", "i"), "`KeyI`?"), (("up1", "up"), "`up1`?")]
    {
        folder.write("wrong.json", keys.replace(wrong.0, wrong.1));
        folder.koyuki("run game.yuki.js --keys wrong.json").exits(1).says("wrong.json").says(hint);
    }
}

#[test]
fn one_key_lists_the_keys_and_pause_holds_the_game() {
    let folder = Folder::with_game(WALKER);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --json");
    window.await_title("F1 lists the keys");
    let shows_help = || window.screenshot().pixels.contains(&[0xff, 0xd6, 0x5c]);
    window.xdotool("key F1");
    assert!(eventually(shows_help));
    window.xdotool("key F1 F5");
    let title = window.await_title("Paused at tick");
    assert!(eventually(|| !shows_help()));
    let ticks = &window.quit().json()["variables"]["ticks"];
    assert!(title.contains(&format!("tick {ticks} ")), "{title} but {ticks}");
}

#[test]
fn a_recording_replays_exactly_after_a_reset_a_rewind_and_a_loaded_state() {
    let folder = Folder::with_game(WALKER);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --paused --record out.input --json");
    window.step(0);
    window.xdotool("key F7");
    window.await_title("Paused at tick 0 ");
    window.xdotool("keydown d");
    (0..3).for_each(|tick| window.step(tick));
    window.xdotool("keyup d key F2 keydown BackSpace");
    window.await_title("Rewinding: tick 0 ");
    window.xdotool("keyup BackSpace keydown a");
    window.await_title("Paused at tick 0 ");
    window.step(0);
    window.xdotool("key F3");
    window.await_title("Paused at tick 3 ");
    (3..5).for_each(|tick| window.step(tick));
    // A rewind stops at the loaded state.
    window.xdotool("keydown BackSpace");
    window.await_title("Rewinding: tick 3 ");
    window.xdotool("keyup BackSpace");
    window.await_title("Paused at tick 3 ");
    window.step(3);
    let played = window.quit().json();
    assert_eq!(json!(["ticks", "x", "runs"].map(|name| &played["variables"][name])), json!([4, 2, 2]));
    assert_eq!(folder.run("game.yuki.js --input out.input"), played);
}

#[test]
fn keys_take_screenshots_and_gifs_and_overwrite_nothing() {
    let folder = Folder::with_game(WALKER);
    folder.write("game-1.png", "mine");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --paused");
    window.xdotool("key F8");
    (0..6).for_each(|tick| window.step(tick));
    window.xdotool("key F8 F9");
    window.quit().says("Wrote game-1.gif").says("Wrote game-2.png");
    let (screenshot, frames) =
        (Picture::from_png(&folder.read("game-2.png")), Picture::from_gif(&folder.read("game-1.gif")));
    assert_eq!((screenshot.size(), screenshot.at(0, 4 * 6)), ((512, 256), [252; 3]));
    assert_eq!((frames.len(), &frames[4].0), (5, &screenshot));
    assert_eq!(folder.text("game-1.png"), "mine");
}

#[test]
fn each_game_keeps_its_own_persistent_bytes_even_if_it_is_killed() {
    let folder = Folder::with_game(WALKER);
    folder.write("other.yuki.js", WALKER);
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js");
    assert!(eventually(|| folder.list("home/games").iter().any(|name| name.ends_with(".saved"))));
    drop(window);
    let runs = |file: &str| {
        let outcome = Outcome::of(desktop.command(KOYUKI).args(["run", file, "--frames", "2", "--json"]));
        outcome.exits(0).json()["variables"]["runs"].clone()
    };
    assert_eq!(json!([runs("game.yuki.js"), runs("other.yuki.js"), runs("game.yuki.js")]), json!([2, 1, 3]));
}

#[test]
fn ctrl_c_writes_the_recording_and_a_fault_closes_the_window() {
    let folder = Folder::with_game("let x = Uint8\nfunction tick() { x = 1 / !up1() }");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --seed 3 --paused --record out.input");
    window.step(0);
    window.signal("INT");
    window.outcome().exits(0);
    assert_eq!(folder.text("out.input"), "version 1\nseed 3\nframes 1\n");
    let window = desktop.play("game.yuki.js");
    window.xdotool("key w");
    window.outcome().exits(3).says("fault[not-a-number]");
}

#[test]
fn watch_takes_an_edited_initial_value_and_restarts_for_another_heap() {
    let folder = Folder::new();
    let build = |declarations: &str| {
        let tick = "function tick() { log(speed, n++) }";
        folder.write("game.yuki.js", format!("'use extended'\nlet n = Uint8, {declarations}\n{tick}"));
        folder.build_with_heap("game.yuki.js", "game.cart");
    };
    build("speed = 1.5");
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.cart --watch --paused");
    window.step(0);
    for (declarations, reloads) in [("speed = 9", 1), ("speed = 9, _heap = Uint8(4)", 2)] {
        build(declarations);
        folder.await_text("stderr", "Reloaded", reloads);
        window.xdotool("key F6");
        folder.await_text("stdout", "\n", reloads + 1);
    }
    let outcome = window.quit().says("keeping 1 variable").says("restarted, since the heap's layout");
    assert_eq!(outcome.stdout, "1.5 0\n9 1\n9 0\n");
}

#[test]
fn watch_keeps_variables_and_outlives_errors_and_faults() {
    let game = "'use extended'\nimport { step } from './part.yuki.js'\nlet total = Uint16\nlet other = Uint8\n\
        function tick() { total += step; other++; log(total, other) }";
    let part = |step: &str| format!("'use extended'\nexport const step = {step}");
    let folder = Folder::with_game(game);
    folder.write("part.yuki.js", part("1"));
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --watch --paused");
    window.step(0);

    folder.write("part.tmp", part("10"));
    fs::rename(folder.path("part.tmp"), folder.path("part.yuki.js")).unwrap();
    folder.await_text("stderr", "Reloaded", 1);
    window.step(1);

    folder.write("game.yuki.js", game.replace("other++", "otter++"));
    window.await_title("The build failed");
    window.xdotool("key F6");
    folder.await_text("stdout", "\n", 3);

    folder.write("game.yuki.js", game.replace("+= step", "+= step / (other - 3)"));
    folder.await_text("stderr", "Reloaded", 2);
    window.xdotool("key F6");
    window.await_title("Fault not-a-number");

    folder.write("game.yuki.js", game.replace("Uint8", "Uint9"));
    folder.await_text("stderr", "Reloaded", 3);
    window.step(3);
    assert_eq!(window.quit().says("otter").stdout, "1 1\n11 2\n21 3\n31 1\n");
}

#[test]
fn a_tone_reaches_the_audio_device() {
    let folder = Folder::with_game("function tick() { tone(2, 9) }");
    folder.write(
        "alsa.conf",
        r#"pcm.default { type file; file "heard.raw"; format raw; slave.pcm { type null } }"#,
    );
    let desktop = Desktop::new(&folder);
    let _window = desktop.play("game.yuki.js");
    let (mut half_periods, at_500_hertz) = (Vec::new(), 48_000 / 500 / 2);
    let is_heard = eventually(|| {
        let heard = fs::read(folder.path("heard.raw")).unwrap_or_default();
        let levels = heard.as_chunks::<2>().0.chunk_by(|one, next| one == next);
        half_periods = levels.filter(|level| level[0] != [0, 0]).map(<[_]>::len).collect();
        half_periods.len() > 500
    });
    assert!(is_heard, "this test needs ALSA's library, which `cargo xtask test` installs");
    half_periods.sort();
    assert_eq!(half_periods[half_periods.len() / 2], at_500_hertz);
}

#[test]
fn with_no_audio_device_the_game_runs_silent() {
    let folder = Folder::with_game("function tick() { tone(2, 9) }");
    let desktop = Desktop::new(&folder);
    let outcome = Outcome::of(desktop.command(KOYUKI).args(["run", "game.yuki.js", "--frames", "20"]));
    assert_eq!(outcome.exits(0).stderr, "");
}

#[test]
fn sound_comes_back_after_the_device_is_lost() {
    // Each open makes a new device. The first is not there, and the second is pulled out after three writes.
    let alsa = r#"#include <errno.h>
        #include <stdio.h>
        static long devices;
        static int writes;
        int snd_lib_error_set_handler(void *handler) { return 0; }
        int snd_pcm_open(long *pcm) { return (*pcm = ++devices) == 1 ? -ENOENT : 0; }
        int snd_pcm_set_params(long pcm) { return 0; }
        int snd_pcm_recover(long pcm, int error) { return error; }
        int snd_pcm_close(long pcm) { return fprintf(stderr, "closed %ld\n", pcm), 0; }
        long snd_pcm_writei(long pcm, const short *samples, long count) {
          if (pcm == 2 && ++writes > 3) return -ENODEV;
          if (samples[0]) fprintf(stderr, "heard %ld\n", pcm);
          return count;
        }"#;
    let folder = Folder::with_game("function tick() { tone(2, 9) }");
    folder.write("alsa.c", alsa);
    Outcome::of(folder.command("cc").args("-shared -fPIC alsa.c -o libasound.so.2".split(' '))).exits(0);
    let desktop = Desktop::new(&folder);
    let _window = desktop
        .open(desktop.command(KOYUKI).args(["run", "game.yuki.js"]).env("LD_LIBRARY_PATH", folder.path("")));
    folder.await_text("stderr", "closed 2\nheard 3\n", 1);
}
