//! The window among others: unusual displays, a window manager, and ends that the game did not ask for.

use crate::{
    support::{Folder, KOYUKI, Outcome, WALKER, eventually},
    xvfb::{Desktop, Window},
};

/// Fills the screen with red, and logs each tick.
const RED: &str = "for (let row = Uint7; row < 64; row++) setBackground(row, 0)\n\
                   let x = Uint7\nfunction tick() { clear(0); setPixel(x++, 0, 1); log(x) }";

fn red_game() -> Folder {
    Folder::with_game(&format!("'use extended'\n{RED}"))
}

#[test]
fn however_the_window_ends_the_recording_is_written() {
    type End = fn(&Desktop, &Window);
    let ends: [(&str, End); 4] = [
        ("hang-up", |_, window| (0..2).for_each(|_| window.signal("HUP"))),
        ("xkill", |desktop, window| drop(desktop.run(&format!("xkill -id {}", window.id)))),
        ("destroyed", |_, window| drop(window.xdotool("windowclose %"))),
        ("logged out", |desktop, _| desktop.shut_down()),
    ];
    for (name, end) in ends {
        let folder = Folder::with_game(WALKER);
        let desktop = Desktop::new(&folder);
        let window = desktop.play("game.yuki.js --record out.input --json");
        end(&desktop, &window);
        let outcome = window.outcome().exits(0);
        assert_eq!(outcome.stderr, "", "{name}");
        assert_eq!(folder.run("game.yuki.js --input out.input"), outcome.json(), "{name}");
    }
}

#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let folder = Folder::with_game(WALKER);
    let desktop = Desktop::new(&folder);
    let window = desktop.open(desktop.command("nohup").args([KOYUKI, "run", "game.yuki.js", "--paused"]));
    window.signal("HUP");
    (0..2).for_each(|tick| window.step(tick));
    window.quit();
}

#[test]
fn an_input_method_that_is_not_running_does_no_harm() {
    let folder = Folder::with_game(WALKER);
    let desktop = Desktop::new(&folder);
    let mut koyuki = desktop.command(KOYUKI);
    let window = desktop.open(koyuki.args(["run", "game.yuki.js", "--paused"]).env("XMODIFIERS", "@im=ibus"));
    window.step(0);
    window.quit();
}

#[test]
fn a_display_with_few_colours_is_refused_and_one_with_many_gets_the_right_ones() {
    let folder = red_game();
    for depth in [8, 16] {
        let desktop = Desktop::with_depth(&folder, depth);
        let outcome = Outcome::of(desktop.command(KOYUKI).args(["run", "game.yuki.js"]));
        outcome.exits(1).says(&format!("the display has {depth}-bit colour")).says("--headless");
    }
    let desktop = Desktop::with_depth(&folder, 30);
    let window = desktop.play("game.yuki.js");
    // The low three bytes of #ff3153 at ten bits a channel.
    let [_, red @ ..] = (1023u32 << 20 | 196 << 10 | 332).to_be_bytes();
    assert!(eventually(|| window.screenshot().at(100, 100) == red));
}

#[test]
fn a_key_or_a_flag_fills_the_screen() {
    let folder = red_game();
    let desktop = Desktop::new(&folder);
    let _manager = desktop.manage();
    let await_size = |window: &Window, (width, height): (usize, usize)| {
        let geometry = format!("Geometry: {width}x{height}");
        assert!(eventually(|| window.xdotool("getwindowgeometry %").contains(&geometry)), "not {geometry}");
        assert!(eventually(|| window.screenshot().at(width - 1, height / 2) == [255, 49, 83]));
    };
    let window = desktop.play("game.yuki.js --scale 2 --full-screen");
    for size in [(1280, 900), (256, 128), (1280, 900)] {
        await_size(&window, size);
        window.xdotool("key F11");
    }
}

#[test]
fn the_window_is_drawn_only_when_that_shows_something() {
    const FRAME_BYTES: u64 = 512 * 256 * 4;
    let folder = red_game();
    let desktop = Desktop::new(&folder);
    let window = desktop.play("game.yuki.js --scale 4");
    let run_ticks = |ticks: usize| {
        let before = window.bytes_written();
        folder.await_text("stdout", "\n", folder.text("stdout").lines().count() + ticks);
        window.bytes_written() - before
    };
    assert!(run_ticks(40) > FRAME_BYTES);
    window.xdotool("windowunmap --sync %");
    run_ticks(40);
    assert!(run_ticks(40) < FRAME_BYTES, "it is drawn while it is minimised");

    window.xdotool("windowmap --sync % windowfocus --sync % key F5");
    window.await_title("Paused");
    let is_idle = eventually(|| {
        let before = window.bytes_written();
        std::thread::sleep(std::time::Duration::from_millis(300));
        // Some bytes show that its loop has gone round.
        (100..FRAME_BYTES).contains(&(window.bytes_written() - before))
    });
    assert!(is_idle, "it is drawn while it is paused");
    let paused = window.screenshot();
    window.xdotool("windowunmap --sync % windowmap --sync %");
    assert!(eventually(|| window.screenshot() == paused), "it is not drawn again when it is uncovered");
}
