//! The whole rendered message of each code. Every program in `messages.txt` has one mistake, so one diagnostic.
//!
//! After a change of wording, `INSTA_UPDATE=always` writes the snapshots again; read their diff.

use std::collections::BTreeMap;

use koyuki_compiler::{CODES, HostFunction, Lib, Options, compile};

const LIB: &str = "
function clear() {}
function drawSprite(pixels, x = Int32, y = Int32) {}
function drawText(text, x = Int32, y = Int32, color = Uint8) {}
function tone(pitch = Uint2, ticks = Uint8) {}
function left1() { return $buttons[0] === 1 }";

/// A console in small. It requires `tick` of a program that says `// game`.
fn options(source: &str) -> Options {
    Options {
        required: source.contains("// game").then(|| "tick".into()).into_iter().collect(),
        max_program_size: 200,
        lib: Some(Lib {
            file_name: "lib".into(),
            source: LIB.into(),
            ports: "let $buttons = Bool(1)".into(),
        }),
        host: ["log", "print"].map(|name| HostFunction { name: name.into(), passive: true }).into(),
        reserved: vec!["log".into(), Options::HEAP.into()],
        ..Options::default()
    }
}

#[test]
fn one_mistake_gives_one_message_and_each_code_has_its_snapshot() {
    let (mut rendered, mut failures) = (BTreeMap::<&str, String>::new(), String::new());
    for section in include_str!("messages.txt").split("## ").skip(1) {
        let (code, programs) = section.split_once('\n').unwrap();
        for source in programs.trim().split("\n\n") {
            let built = compile(source, &options(source));
            if crate::codes(&built) != [code] {
                failures += &format!("not one `{code}`:\n{source}\n{}", built.render(false));
            }
            *rendered.entry(code).or_default() += &built.render(false);
        }
    }
    assert!(failures.is_empty(), "{failures}");
    let mut codes = CODES.to_vec();
    codes.sort_unstable();
    assert!(rendered.keys().eq(&codes), "{:?}", rendered.keys());
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        for (code, messages) in rendered {
            insta::assert_snapshot!(code, messages);
        }
    });
}
