//! The libs' shapes, sprites and text.

use std::collections::HashSet;

use crate::rig::{Rig, console};

/// Checks the corner of the screen, and that nothing is drawn anywhere else, on both built-in screens.
#[track_caller]
fn draws(statements: &str, expected: &[&str]) {
    for (console, width, height) in [("channel-y", 128, 64), ("1-bit", 128, 128)] {
        draws_on(console, (width, height), statements, expected);
    }
}

#[track_caller]
fn draws_on(console: &str, (width, height): (usize, usize), statements: &str, expected: &[&str]) {
    let screen = Rig::run(console, statements).corner(width, height);
    let mut rows: Vec<_> = screen.iter().map(|row| row.trim_end_matches('.')).collect();
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    let expected: Vec<_> = expected.iter().map(|row| row.trim_end_matches('.')).collect();
    assert_eq!(rows, expected, "{console}: {statements}");
}

#[test]
fn rectangles() {
    draws("fillRect(1, 1, 3, 2, 1)", &["....", ".###", ".###"]);
    draws("fillRect(-2, -2, 4, 3, 1)", &["##"]);
    draws("fillRect(0.9, 0.9, 2.9, 1.9, true)", &["##"]);
    draws("drawRect(0, 0, 4, 3, 1)", &["####", "#..#", "####"]);
    draws("drawRect(-1, -1, 4, 3, 1)", &["..#", "###"]);
    draws("drawRect(1, 0, 1, 1, 1)", &[".#"]);
    draws(
        "fillRect(5, 5, 0, 3, 1); fillRect(5, 5, -3, -3, 1); drawRect(5, 5, 3, 0, 1); drawRect(5, 5, -3, 3, 1)",
        &[],
    );
}

#[test]
fn lines_are_the_same_from_either_end() {
    for ((x0, y0, x1, y1), expected) in [
        ((0, 0, 4, 2), &["#....", ".##..", "...##"][..]),
        ((0, 2, 4, 0), &["....#", "..##.", "##..."]),
        ((0, 0, 1, 3), &["#.", "#.", ".#", ".#"]),
        ((1, 1, 1, 1), &["..", ".#"]),
        ((-1_000_000, -1_000_000, 2, 2), &["#..", ".#.", "..#"]),
        ((-3, 5, 5, -3), &["..#", ".#.", "#.."]),
    ] {
        draws(&format!("drawLine({x0}, {y0}, {x1}, {y1}, 1)"), expected);
        draws(&format!("drawLine({x1}, {y1}, {x0}, {y0}, 1)"), expected);
    }
}

#[test]
fn sprites() {
    let ring = "const ring = [0, 1, 0, 1, 0, 1, 0, 1, 0]";
    draws(&format!("{ring}; drawSprite(ring, 1, 0, 3, 0)"), &["..#.", ".#.#", "..#."]);
    draws(&format!("{ring}; drawSprite(ring, -1, -1, 3, 0)"), &[".#", "#."]);
    draws(&format!("{ring}; drawSprite(ring, 0, 0, 7, 0)"), &[".#.#.#.", "#"]);
    draws(&format!("{ring}; drawSprite(ring, 0, 0, 0); drawSprite(ring, 0, 0, -3)"), &[]);
    draws("let made = Bool([1, 0, 1]); drawSprite(made, 0, 0, 3, 0)", &["#.#"]);

    let source =
        "const colors = [0, 1, 2, 3]; clear(1); drawSprite(colors, 0, 0, 2); drawSprite(colors, 2, 0, 2, 3)
        log(getPixel(0, 0), getPixel(1, 0), getPixel(0, 1), getPixel(1, 1), getPixel(2, 1), getPixel(3, 1))";
    assert_eq!(Rig::run("channel-y", source).log(), ["0 1 2 3 2 1"]);
}

#[test]
fn bitmaps() {
    let shape = "const shape = [0b100, 0b111]";
    draws(&format!("{shape}; drawBitmap(shape, 1, 0, 3, 1)"), &[".#..", ".###"]);
    draws(&format!("{shape}; drawBitmap(shape, -1, -1, 3, 1)"), &["##"]);
    draws(&format!("{shape}; drawBitmap(shape, 0, 0, 2, 1)"), &["..", "##"]);
    draws("const ends = [0x80000001]; drawBitmap(ends, 0, 0, 33, 1)", &[&format!(".#{}#", ".".repeat(30))]);
}

#[test]
fn text() {
    let hi = ["#.#.###", "#.#..#.", "###..#.", "#.#..#.", "#.#.###"];
    draws("drawText('HI', 0, 0, 1)", &hi);
    draws("drawText('i', drawText('h', 0, 0, 1), 0, 1)", &hi);
    draws("const codes = [72, 73]; drawText(codes, 0, 0, 1)", &hi);
    draws("drawText('M.', 0, 0, 1)", &["#...#", "##.##", "#.#.#", "#...#", "#...#..#"]);
    draws("drawText('_\\n _', 0, -4, 1)", &["###", "", "", "", "", "", "....###"]);
    draws("drawText('-', -1, -4, 1, 2)", &["#####", "#####"]);
    draws("drawText('é.', 0, -3, 1)", &["###", "###..#"]);
    draws("drawText('', 0, 0, 1); drawText('A', 0, 0, 1, 0); drawText('A', 9, 9, 1, -1)", &[]);
}

#[test]
fn every_character_has_a_glyph_of_its_own() {
    let source = "let text = Uint8(1)\nexport function show(code = Uint8) { text[0] = code; clear(); drawText(text, 0, 0, 1) }";
    let mut rig = Rig::run("1-bit", source);
    let mut glyph = |code: u8| {
        rig.call("show", &[code.into()]);
        rig.corner(6, 6)
    };
    let mut seen = HashSet::new();
    for code in b' '..=127 {
        if code.is_ascii_lowercase() {
            assert_eq!(glyph(code), glyph(code.to_ascii_uppercase()));
        } else {
            assert!(seen.insert(glyph(code)), "{:?}", char::from(code));
        }
    }
}

#[test]
fn numbers_look_like_their_text() {
    let numbers = [("0", "0"), ("10", "10"), ("-7.9", "-7"), ("1234567890", "1234567890")];
    for (number, text) in numbers.into_iter().chain([("-2147483648", "-2147483648")]) {
        let shown = |call: String| {
            let mut rig = Rig::run("1-bit", &format!("log({call})"));
            (rig.corner(128, 12), rig.log())
        };
        let expected = shown(format!("drawText('{text}', 1, 1, 1, 2), textWidth('{text}')"));
        assert_eq!(shown(format!("drawNumber({number}, 1, 1, 1, 2), textWidth({number})")), expected);
        assert_eq!(shown(format!("drawText({number}, 1, 1, 1, 2), textWidth({number})")), expected);
    }
}

#[test]
fn text_width() {
    let source =
        "log(textWidth(''), textWidth('A'), textWidth('MAN'), textWidth('AB\\nC', 3), textWidth('é'))";
    assert_eq!(Rig::run("channel-y", source).log(), ["0 3 14 21 3"]);
}

#[test]
fn the_strict_dialect_can_draw() {
    let source = "const dot = [1]\nconst dash = [45]
        drawSprite(dot, 0, 0, 1); drawBitmap(dot, 2, 0, 1, 1); drawText(dash, 4, -2, 1); function tick() {}";
    assert_eq!(Rig::boot(&console("1-bit"), source).corner(8, 1), ["#.#.###."]);
}

#[test]
fn nothing_spills_past_the_right_or_bottom_edge() {
    let source = "const block = [1, 1, 1, 1]; const bits = [3, 3]";
    for call in [
        "fillRect(127, 127, 9, 9, 1)",
        "drawRect(127, 127, 9, 9, 1)",
        "drawLine(127, 127, 200, 200, 1)",
        "drawSprite(block, 127, 127, 2)",
        "drawBitmap(bits, 127, 127, 2, 1)",
        "drawText('E', 127, 127, 1)",
    ] {
        let mut rig = Rig::run("1-bit", &format!("{source}; {call}; log(getPixel(127, 127))"));
        assert_eq!((rig.count([255; 3]), rig.log()), (1, vec!["1".to_string()]), "{call}");
    }
}

#[test]
fn huge_arguments_take_no_more_steps_than_the_screen_has_pixels() {
    let source = "const dots = [1, 0, 1, 1]
        export function rectangles(a, b, c, d) { fillRect(a, b, c, d, 1); drawRect(a, b, c, d, 1) }
        export function line(a, b, c, d) { drawLine(a, b, c, d, 1) }
        export function sprites(a, b, c, d) { drawSprite(dots, a, b, c, d); drawBitmap(dots, a, b, c, 1) }
        export function words(a, b, c, d) { drawText('M\\nW', a, b, 1, c); drawNumber(d, a, b, 1, c) }";
    let mut rig = Rig::run("channel-y", source);
    let extremes = [-2_147_483_648.0, -1e9, 0.0, 50.0, 2_147_483_647.0, 1e300];
    for function in ["rectangles", "line", "sprites", "words"] {
        for case in 0..extremes.len().pow(4) {
            let args = [1, 6, 36, 216].map(|place| extremes[case / place % 6]);
            rig.call(function, &args);
            let steps = rig.each(|machine| machine.steps());
            assert!(steps <= 128 * 64, "{function}{args:?} took {steps} steps");
        }
    }
    assert_eq!(Rig::run("1-bit", "fillRect(-1e9, -1e9, 2e9, 2e9, 1)").count([255; 3]), 128 * 128);
}

#[test]
fn the_lanterns_circles_and_art() {
    let draws = |statements, expected| draws_on("lantern", (160, 120), statements, expected);
    draws("fillCircle(2, 2, 2, 8)", &[".###.", "#####", "#####", "#####", ".###."]);
    draws("fillCircle(0, 0, 1, 8); fillCircle(9, 9, -1, 8)", &["##", "#."]);
    draws("drawArt('\\n.1.\\n9af\\n..0\\n', 1, 1)", &[".#.", "###"]);
    draws("drawArt('\\n.1.\\n9af\\n..0\\n', 0, 0, 8)", &["##", ".#"]);
    draws("drawArt('', 0, 0); drawArt('\\n1\\n', 160, 0); drawArt('\\n1\\n', 0, 120)", &[]);

    let pixels = Rig::run("lantern", "drawArt('\\n9aF\\n', 1, 0)").each(|machine| machine.picture().pixels);
    assert_eq!(pixels[..3], [[0xb4, 0xec, 0x6c], [0x3f, 0xb8, 0x8a], [0x62, 0x5d, 0x8a]]);
}

#[test]
fn the_lanterns_own_functions_clip_huge_arguments_too() {
    let source = "export function circle(a, b, c) { fillCircle(a, b, c, 1) }
        export function art(a, b, c) { drawArt('\\n12\\n34\\n', a, b, c); setPixel(a, b, c) }";
    let mut rig = Rig::run("lantern", source);
    let extremes = [-2_147_483_648.0, -32_768.0, 0.0, 50.0, 32_767.0, 2_147_483_647.0];
    for function in ["circle", "art"] {
        for case in 0..extremes.len().pow(3) {
            let args = [1, 6, 36].map(|place| extremes[case / place % 6]);
            rig.call(function, &args);
            let steps = rig.each(|machine| machine.steps());
            assert!(steps <= 1000, "{function}{args:?} took {steps} steps");
        }
    }
}
