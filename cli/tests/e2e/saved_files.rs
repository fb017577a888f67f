//! Sources, profiles and input files as people's editors save them.

use serde_json::json;

use crate::support::{Folder, png_of};

const SOURCE: &str = "// Café\n// @console dot.json\n'use extended'\nimport { step } from './part.yuki.js'\n\
    let x = Uint8\nfunction tick() {\n  if (go()) x = twice(x + step)\n}\n";
const FILES: [(&str, &str); 5] = [
    ("game.yuki.js", SOURCE),
    ("part.yuki.js", "// Café\n'use extended'\nexport const step = 3\n"),
    (
        "dot.json",
        "// Café\n{ \"name\": \"dot\", \"lib\": \"lib.js\",\n \"buttons\": [{ \"name\": \"go\" }] }\n",
    ),
    ("lib.js", "// Café\nfunction twice(n) { return 2 * n }\n"),
    ("go.input", "# Café\n1 go\n3\n"),
];

/// A way to save a text, with its name.
type Form = (&'static str, fn(&str) -> Vec<u8>);

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}

const FORMS: [Form; 11] = [
    ("clean", |text| text.into()),
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("UTF-16 with no mark", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("Windows-1252", latin1),
    ("shebang", |text| format!("#!/usr/bin/env koyuki\n{}", text.split_once('\n').unwrap().1).into()),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}").replace("use\u{a0}", "use ").into()),
    ("legacy no-break spaces", |text| latin1(&text.replace(' ', "\u{a0}").replace("use\u{a0}", "use "))),
];

#[test]
fn every_form_gives_the_same_result_and_the_same_places() {
    let folder = Folder::new();
    let (game, input) = ("mes jeux d'été/game.yuki.js", "mes jeux d'été/go.input");
    let run = || folder.koyuki_with(&["run", game, "--input", input, "--json"]);
    for (form, save) in FORMS {
        println!("{form}");
        FILES.iter().for_each(|(name, text)| folder.write(&format!("mes jeux d'été/{name}"), save(text)));
        assert_eq!(run().exits(0).json()["variables"], json!({ "x": 18 }));
        for (file, slip, place) in [
            (input, "# Café\n1 go\n3  goo\n".into(), json!([input, 3, 4])),
            (game, SOURCE.replace("x + step", "x + stop"), json!([game, 7, 27])),
        ] {
            folder.write(file, save(&slip));
            let json = run().exits(1).json();
            let error = json["diagnostics"].as_array().unwrap().iter().find(|it| it["severity"] == "error");
            assert_eq!(error.map(|it| json!([it["file"], it["line"], it["column"]])), Some(place));
        }
    }
}

#[test]
fn a_slip_gets_a_message_that_names_its_cause() {
    let slips: [(&str, Vec<u8>, &str); 13] = [
        ("game.yuki.js", SOURCE.replace("'use extended'", "‘use extended’").into(), "curly quote"),
        (
            "game.yuki.js",
            b"'use extended'\nlog('caf\xe9')".into(),
            "game.yuki.js:2:9: the byte 0xE9 is not UTF-8",
        ),
        ("game.yuki.js", png_of(&["x"], |_| 0), "this is a PNG image, not a program's source"),
        ("game.yuki.js", br"{\rtf1\ansi let x}".into(), "this is a rich-text document"),
        ("game.yuki.js", b"<!DOCTYPE html>".into(), "this is a web page"),
        ("game.yuki.js", b"30 up1\n".into(), "this is an input file"),
        ("game.yuki.js", br#"{ "name": "dot" }"#.into(), "such as a console profile"),
        ("part.yuki.js", b"PK\x03\x04".into(), "zip archive"),
        ("dot.json", "{ “name”: “dot” }".into(), "line 1, column 3: “ is a curly quote"),
        ("dot.json", br#"{ "name": "dot", "butons": [] }"#.into(), "unknown field `butons`"),
        ("dot.json", b"function tick() {}".into(), "a console profile is a JSON object"),
        ("go.input", b"1 og".into(), "go.input:1:3: the console dot has no button `og`; did you mean `go`?"),
        ("go.input", SOURCE.into(), "a line of an input file starts with a tick"),
    ];
    let folder = Folder::new();
    for (name, contents, cause) in slips {
        FILES.iter().for_each(|(name, text)| folder.write(name, text));
        folder.write(name, contents);
        folder.koyuki("run game.yuki.js --input go.input").exits(1).says(cause);
    }
    folder.koyuki("check .").exits(1).says("this is a folder");
}
