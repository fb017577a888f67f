//! `docs/consoles.md` is complete, and its examples run, as does the README's.

use koyuki_console::{Console, Profile};
use koyuki_tests::play::read;

use crate::rig::{Rig, console};

fn code_blocks(language: &str) -> Vec<String> {
    code_blocks_of("docs/consoles.md", language)
}

fn code_blocks_of(path: &str, language: &str) -> Vec<String> {
    let page = read(path);
    let fence = format!("```{language}\n");
    page.split(&fence).skip(1).map(|rest| rest.split_once("```").unwrap().0.into()).collect()
}

#[test]
fn every_function_has_a_doc_comment_and_a_place_on_the_page() {
    let page = read("docs/consoles.md");
    for name in ["channel-y", "1-bit", "bare", "lantern"] {
        for function in console(name).functions() {
            assert!(function.doc.ends_with('.'), "{name}: {}", function.name);
            let is_listed = ['(', '`'].iter().any(|end| page.contains(&format!("`{}{end}", function.name)));
            assert!(is_listed || name == "lantern", "{name}: {}", function.name);
        }
    }
}

#[test]
fn the_drawing_example_draws() {
    let mut rig = Rig::boot(&console("channel-y"), &code_blocks("js")[0]);
    assert_eq!(rig.hold("", 1).count([255, 49, 83]), 15);
}

#[test]
fn the_readmes_game_draws_where_it_is_steered() {
    let mut rig = Rig::boot(&console("channel-y"), &code_blocks_of("README.md", "js")[0]);
    assert_eq!(rig.hold("right1", 2).hold("down1", 1).corner(4, 2), [".##.", "..#."]);
}

#[test]
fn the_guides_console_plays_its_game() {
    let [_, lib, game] = &code_blocks("js")[..] else { panic!("the page has other examples") };
    let console = Console::custom(Profile::parse(&code_blocks("json")[0]).unwrap(), lib);
    let mut rig = Rig::boot(&console, game);
    assert_eq!(rig.hold("press", 2).each(|machine| machine.tone()), 880);
    assert_eq!(rig.corner(5, 6), [".....", "..###", "....#", "..###", "..#..", "..###"]);
}
