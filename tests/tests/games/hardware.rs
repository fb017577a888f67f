//! The libs' pixels, palettes, buttons, sound, random numbers and persistent bytes.

use koyuki_compiler::compile;
use koyuki_core::FaultKind;

use crate::rig::{Rig, console};

const BLACK: [u8; 3] = [16, 16, 16];
const WHITE: [u8; 3] = [252, 252, 252];

fn load(console_name: &str, source: &str) -> Rig {
    Rig::load(&compile(source, &console(console_name).options("test.yuki.js")))
}

#[test]
fn screens_are_black_at_power_on() {
    assert_eq!(Rig::run("channel-y", "").count(BLACK), 128 * 64);
    assert_eq!(Rig::run("1-bit", "").count([0; 3]), 128 * 128);
}

#[test]
fn a_rows_palette_applies_when_it_is_shown() {
    let source = "for (let y = Uint3; y < 4; y++) {
        for (let x = Uint3; x < 4; x++) setPixel(x, y, x)
        setBackground(y + 64, y + 4)
    }";
    let pixels = Rig::run("channel-y", source).each(|machine| machine.picture().pixels);
    let on = |background| [[255, 49, 83], [2, 204, 93], [75, 63, 243], background];
    let rows = [on([224, 224, 224]), on([145, 255, 166]), on([206, 208, 255]), [WHITE, WHITE, WHITE, BLACK]];
    for (row, expected) in pixels.chunks(128).zip(rows) {
        assert_eq!(row[..4], expected);
    }
}

#[test]
fn channel_y_takes_a_pixels_arguments_as_stores() {
    let source = "setPixel(129.9, -1, 6); setPixel(true, false, true)
        log(getPixel(1, 63), getPixel(-127, 127), getPixel(1, 0), getPixel(0, 0))";
    assert_eq!(Rig::run("channel-y", source).log(), ["2 2 1 3"]);

    let fault =
        load("channel-y", "setPixel(0 / 0, 0, 0)\nfunction tick() {}").each(|machine| machine.boot(0));
    assert_eq!(fault.unwrap_err().kind, FaultKind::NotANumber);
}

#[test]
fn one_bit_sets_a_numbered_pixel_by_truth() {
    let source = "setPixel(0, 0, 2); setPixel(1, 0, 0.5); setPixel(2, 0, true); setPixel(129, 0, -1)
        setPixel(-61, 0.5, 1); setPixel(4, 0, 1); setPixel(4, 0, NaN)
        setPixel(-1, 0, 1); setPixel(0, 128, 1); setPixel(5.5, 0, 1); setPixel(NaN, 0, 1); setPixel(2 ** 32 + 6, 0, 1)
        log(getPixel(1, 1), getPixel(129, 0), getPixel(4, 0), getPixel(-1, 0), getPixel(0.5, 0))";
    let mut rig = Rig::run("1-bit", source);
    assert_eq!(rig.corner(7, 2), ["####...", ".#....."]);
    assert_eq!(rig.count([255; 3]), 5);
    assert_eq!(rig.log(), ["1 1 0 0 0"]);
}

#[test]
fn clear_fills_with_a_colour_or_the_background() {
    assert_eq!(Rig::run("channel-y", "clear(0)").count(WHITE), 128 * 64);
    assert_eq!(Rig::run("channel-y", "setBackground(0, 1); clear(0); clear()").count(BLACK), 128 * 63);
    assert_eq!(Rig::run("1-bit", "clear(2)").count([255; 3]), 128 * 128);
    assert_eq!(Rig::run("1-bit", "clear(true); clear()").count([255; 3]), 0);
}

#[test]
fn each_button_reads_only_itself() {
    for name in ["channel-y", "1-bit", "lantern"] {
        let console = console(name);
        let buttons: Vec<_> = console.profile().buttons.iter().map(|button| button.name.as_str()).collect();
        let source = format!("'use extended'\nfunction tick() {{ log({}()) }}", buttons.join("(), "));
        let mut rig = Rig::boot(&console, &source);
        for held in &buttons {
            let expected: Vec<_> = buttons.iter().map(|button| (button == held).to_string()).collect();
            assert_eq!(rig.hold(held, 1).log(), [expected.join(" ")]);
        }
    }
}

#[test]
fn no_key_has_two_jobs_or_is_one_of_the_windows() {
    for name in ["channel-y", "1-bit", "lantern"] {
        let console = console(name);
        let keys: Vec<_> = console.profile().buttons.iter().flat_map(|button| &button.keys).collect();
        for (index, key) in keys.iter().enumerate() {
            assert!(!keys[..index].contains(key), "{key}");
            assert!(
                !key.starts_with('F') && !["Escape", "Backspace", "Tab"].contains(&key.as_str()),
                "{key}"
            );
        }
    }
}

#[test]
fn a_tone_sounds_for_its_ticks() {
    let heard = |console, source, ticks| {
        let mut rig = Rig::run(console, source);
        (0..ticks).map(|_| rig.hold("", 1).each(|machine| machine.tone())).collect::<Vec<_>>()
    };
    assert_eq!(heard("channel-y", "tone(1, 2)", 3), [1000, 1000, 0]);
    assert_eq!(heard("channel-y", "tone(1, 9); tone(2, 1)", 2), [500, 0]);
    assert_eq!(heard("channel-y", "tone(3, 1000)", 256)[254..], [120, 0]);
    assert_eq!(heard("channel-y", "tone(1, 9); tone(0, 9)", 1), [0]);
    assert_eq!(heard("channel-y", "tone(1, -1)", 1), [0]);
    assert_eq!(heard("lantern", "playTone(440, 1)", 2), [440, 0]);
}

#[test]
fn rnd_is_mulberry32_scaled_and_floored() {
    let logged = |arguments: &str| {
        let mut rig = load("channel-y", &format!("log({arguments})\nfunction tick() {{}}"));
        rig.each(|machine| machine.boot(7)).unwrap();
        rig.log()
    };
    assert_eq!(logged("rnd(2 ** 32), rnd(2 ** 32), rnd(2 ** 32)"), ["50271532 266108690 4195786334"]);
    assert_eq!(logged("rnd(100), rnd(-100), rnd(2.5), rnd(0)"), ["1 -7 2 0"]);
}

#[test]
fn saved_bytes_outlive_a_reset() {
    let mut rig = Rig::run("channel-y", "log(getSaved(15), getSaved(16), getSaved(-1)); setSaved(15, 300)");
    rig.each(|machine| machine.boot(0)).unwrap();
    assert_eq!(rig.log(), ["0 0 0", "44 0 0"]);

    let fault = load("channel-y", "setSaved(16, 1)\nfunction tick() {}").each(|machine| machine.boot(0));
    assert_eq!(fault.unwrap_err().kind, FaultKind::Index);
}

#[test]
fn only_yuki_js_names_are_reserved() {
    let original = [
        ("channel-y", "setPixel setBackground rnd up1 down1 left1 right1 up2 down2 left2 right2"),
        ("1-bit", "setPixel up down left right"),
        ("bare", "log"),
    ];
    for (name, reserved) in original {
        let console = console(name);
        for function in console.functions() {
            let source = format!("function {}() {{}}\nfunction tick() {{}}", function.name);
            let is_refused = compile(&source, &console.options("test.yuki.js")).cart.is_none();
            assert_eq!(is_refused, reserved.split(' ').any(|it| it == function.name), "{name}: {source}");
        }
    }
}

#[test]
fn a_games_function_does_not_replace_the_libs_own_use_of_it() {
    let mut rig =
        Rig::run("1-bit", "function drawNumber() { log('mine') }\ndrawText(1, 0, 0, 1); drawNumber()");
    assert_eq!(rig.corner(3, 2), [".#.", "##."]);
    assert_eq!(rig.log(), ["mine"]);
}

#[test]
fn the_lantern_tints_its_whole_screen() {
    let mut rig =
        Rig::run("lantern", "setPixel(159, 119, 8); setPixel(160, 0, 8); setPixel(0, -1, 8); setPalette(1)");
    assert_eq!([rig.count([0x3a, 0x0a, 0x1c]), rig.count([255; 3])], [160 * 120 - 1, 1]);
}
