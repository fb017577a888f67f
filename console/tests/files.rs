//! The readers of profiles, input files, text and stored files, none of which needs a cart.

use koyuki_console::{
    Input, Profile, SaveState, console_comment, decode_saved, encode_saved,
    text::{Kind, decode},
};

#[test]
fn a_wrong_profile_names_its_field() {
    let cases = [
        (r#""budgets": { "memorySize": -1 }"#, "budgets.memorySize"),
        (r#""budgets": { "maxSteps": null }, "screen": {}"#, "budgets.maxSteps"),
        (r#""ticksPerSecond": 0"#, "ticksPerSecond"),
        (r#""persistentBytes": 65537"#, "persistentBytes"),
        (r#""dialects": []"#, "dialects"),
        (r#""dialects": ["basic"]"#, "dialects[0]"),
        (r#""include": ["text"], "screen": {}"#, "include[0]"),
        (r#""screen": { "width": 1025 }"#, "screen.width"),
        (r#""screen": { "height": 0 }"#, "screen.height"),
        (r#""screen": { "bitsPerPixel": 9 }"#, "screen.bitsPerPixel"),
        (r#""screen": { "palettes": [[]] }"#, "screen.palettes[0]"),
        (r##""screen": { "palettes": [["#12345"]] }"##, "screen.palettes[0][0]"),
        (r#""screen": { "widht": 8 }"#, "screen.widht"),
        (r#""required": ["tick", "if"]"#, "required[1]"),
        (r#""buttons": [{ "name": "a() {} function b" }]"#, "buttons[0].name"),
        (r#""buttons": [{ "name": "a" }, { "name": "a" }]"#, "buttons[1].name"),
        (r#""buttons": [{ "name": "a", "keys": ["Space", "w"] }]"#, "buttons[0].keys[1]"),
        (r#""buttons": [{ "name": "a", "gamepad": { "button": 17 } }]"#, "buttons[0].gamepad.button"),
        (r#""version": 2, "lasers": true"#, "version"),
    ];
    for (fields, field) in cases {
        let error = Profile::parse(&format!(r#"{{ "name": "test", {fields} }}"#)).unwrap_err();
        assert_eq!(error.field, field, "{error}");
    }
}

#[test]
fn a_profile_survives_the_journey_through_a_cart() {
    let sparse =
        Profile::parse(r#"/* Tiny. */ { "name": "a // b", "screen": { "bitsPerPixel": 2.0, }, }"#).unwrap();
    assert_eq!(sparse.name, "a // b");
    assert_eq!(sparse.screen.as_ref().unwrap().palette(0)[1].0, [85; 3]);
    for profile in [sparse, Profile::builtin("channel-y").unwrap(), Profile::builtin("bare").unwrap()] {
        assert_eq!(Profile::parse(&profile.to_json()), Ok(profile));
    }
}

#[test]
fn the_console_comment_counts_only_at_the_top() {
    let cases = [
        ("//@console 1-bit", Some("1-bit")),
        ("#!/bin/x\r/* A. */ 'use extended';\r// @console my console.json \rlet a", Some("my console.json")),
        ("let a = Bool\n// @console 1-bit", None),
        ("/* // @console 1-bit */", None),
        ("// @consoles are fun", None),
    ];
    for (source, console) in cases {
        assert_eq!(console_comment(source), console, "{source}");
    }
}

#[test]
fn a_recording_keeps_only_the_ticks_that_were_not_rewound() {
    let profile = Profile::builtin("1-bit").unwrap();
    let mut input = Input::default();
    for (tick, buttons) in [(0, 0), (1, 0b0001), (2, 0b0001), (3, 0b0010), (4, 0), (3, 0b1100), (4, 0b1100)] {
        input.record(tick, buttons);
    }
    let text = input.to_text(&profile);
    assert_eq!(text, "version 1\nframes 5\n1 up\n3 left right\n");
    assert_eq!(Input::parse(&text, &profile), Ok(input));
}

#[test]
fn a_wrong_input_line_gets_its_place_and_cause() {
    let cases = [
        ("5 up\n4", (2, 1), "ticks have to rise"),
        ("-1 up", (1, 1), "starts with a tick"),
        ("1 up,down", (1, 3), "separate buttons with spaces"),
        ("1 “up”", (1, 3), "takes no quotes"),
        ("1 up fire", (1, 6), "it has up, down, left, right"),
        ("seed 4294967296", (1, 6), "from 0 to 4294967295"),
        ("saved abc", (1, 7), "two hex digits a byte"),
        ("frames 1 2", (1, 10), "takes one value"),
    ];
    for (text, place, cause) in cases {
        let error = Input::parse(text, &Profile::builtin("1-bit").unwrap()).unwrap_err();
        assert!(error.place == Some(place) && error.message.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_legacy_byte_is_taken_only_where_it_cannot_change_the_meaning() {
    assert_eq!(decode(b"a /* \xe9 */ b // \xe9\r\n", Kind::Source).unwrap(), "a /* é */ b // é\n");
    for (bytes, column) in [(&b"'// \xe9'"[..], 5), (b"/* */ \xe9", 7), (b"'\\' /* \xa0'", 8)] {
        assert_eq!(decode(bytes, Kind::Source).unwrap_err().place, Some((1, column)));
    }
}

#[test]
fn debris_is_named_where_it_is() {
    let cases: [(&[u8], _, _); 4] = [
        (b"ab\r\n  \x1b[31mlet", (2, 3), "colour code"),
        (b"```js\nlet a", (1, 1), "Markdown"),
        (b"// a\0", (1, 5), "NUL"),
        (b"a = `\n// \xe9`", (2, 4), "code page"),
    ];
    for (bytes, place, cause) in cases {
        let error = decode(bytes, Kind::Source).unwrap_err();
        assert!(error.place == Some(place) && error.message.contains(cause), "{error}");
    }
    assert!(decode(b"// ```js\nlog('\x1b[31m')", Kind::Source).is_ok());
}

#[test]
fn every_cut_and_every_flipped_bit_of_a_stored_file_is_refused() {
    let state = SaveState {
        cart: 1,
        game: "é.js".into(),
        seed: 2,
        frames: 3,
        memory: vec![4; 9],
        replay: "0 up".into(),
    };
    assert_eq!(SaveState::from_bytes(&state.to_bytes()).as_ref(), Ok(&state));
    assert_eq!(decode_saved(&encode_saved(&[5, 6])), Ok(vec![5, 6]));
    let is_refused = |bytes: &[u8]| SaveState::from_bytes(bytes).is_err() && decode_saved(bytes).is_err();
    for file in [state.to_bytes(), encode_saved(&[5, 6])] {
        assert!((0..file.len()).all(|length| is_refused(&file[..length])));
        assert!(is_refused(&[&file[..], &[0]].concat()));
        for bit in 0..8 * file.len() {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(is_refused(&damaged), "bit {bit}");
        }
    }
}
