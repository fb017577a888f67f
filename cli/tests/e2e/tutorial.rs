//! Follows docs/tutorial.md: runs its commands, compares their output and makes its edits.

use std::fs;

use serde_json::json;

use crate::{
    support::{Folder, KOYUKI, Outcome, Picture, checkout},
    xvfb::Desktop,
};

const GAME: &str = "catch/catch.yuki.js";

#[test]
fn the_tutorial_leads_to_an_exported_game() {
    let folder = Folder::new();
    folder.write("catch/gem.png", fs::read(checkout().join("docs/images/gem.png")).unwrap());
    folder.write("enter.input", "0 start");
    let desktop = Desktop::new(&folder);
    let (mut current, mut output) = ("", String::new());
    for block in include_str!("../../../docs/tutorial.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", lines) => {
                for line in lines.lines() {
                    if let Some(name) = line.strip_prefix("cd ") {
                        current = name;
                        continue;
                    }
                    let mut koyuki = desktop.command(KOYUKI);
                    koyuki
                        .current_dir(folder.path(current))
                        .args(line.strip_prefix("koyuki ").unwrap().split(' '));
                    if line.starts_with("koyuki run") && !line.contains("--headless") {
                        koyuki.args(["--frames", "20", "--input", "../enter.input"]);
                    }
                    output = Outcome::of(&mut koyuki).exits(0).stdout;
                }
            }
            ("text", lines) => {
                lines.lines().for_each(|line| assert!(output.contains(line), "no `{line}` in {output}"))
            }
            ("diff", lines) => edit(&folder, lines),
            (kind, _) => panic!("nothing checks a block of `{kind}`"),
        }
    }
    assert!(Picture::from_gif(&folder.read("catch/catch.gif")).len() > 5);
    assert!(folder.text("catch/catch.html").contains("<script"));

    // With seed 2 the first gem falls at x 90, which 10 ticks to the right reach.
    folder.write("catch.input", "seed 2\n0 start\n1 right1\n11\nframes 60");
    let json = folder.run(&format!("{GAME} --input catch.input --saved best --wav out.wav"));
    assert_eq!((&json["variables"]["score"], &json["variables"]["lives"]), (&json!(1), &json!(3)));
    assert_eq!(koyuki_console::decode_saved(&folder.read("best")).unwrap()[0], 1);
    assert!(folder.read("out.wav")[44..].iter().any(|&byte| byte != 0));
}

fn edit(folder: &Folder, diff: &str) {
    let lines: Vec<_> = diff.lines().collect();
    for hunk in lines.split(|line| line.starts_with("@@")) {
        let side = |other: char| -> String {
            hunk.iter().filter(|line| !line.starts_with(other)).flat_map(|line| [&line[1..], "\n"]).collect()
        };
        let (source, before) = (folder.text(GAME), side('+'));
        assert_eq!(source.matches(&before).count(), 1, "{diff}");
        folder.write(GAME, source.replace(&before, &side('-')));
    }
    folder.koyuki(&format!("check {GAME}")).exits(0);
}
