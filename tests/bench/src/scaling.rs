//! Shows how compiling grows with the program, on many copies of Koyuki's own Pong.

use std::{collections::BTreeSet, fs};

use anyhow::Result;
use koyuki_aot::{Aot, translate};
use koyuki_compiler::compile;
use koyuki_core::Cart;

use crate::{
    Bench, cart, own,
    page::{duration, rounded, table},
    read, roomy_options,
    timing::{best, peak_megabytes},
};

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A strict program with so many copies of a game, each under names of its own, and a `tick` that plays them all.
fn copies(game: &str, count: usize) -> String {
    let declared = game.lines().filter_map(|line| match line.split_once(' ')? {
        ("const" | "let" | "function", rest) => rest.split(|character| !is_name_part(character)).next(),
        _ => None,
    });
    let names: BTreeSet<_> = declared.collect();
    let renamed = |text: &str, copy: usize| -> String {
        let pieces = text.split_inclusive(|character| !is_name_part(character));
        let rename = |piece: &str| match piece.trim_end_matches(|character| !is_name_part(character)) {
            name if names.contains(name) => format!("{name}_{copy}{}", &piece[name.len()..]),
            _ => piece.into(),
        };
        pieces.map(rename).collect()
    };
    // The strict dialect has all declarations before all code.
    let declarations = game.split_inclusive('\n').take_while(|line| {
        !line.starts_with(char::is_alphabetic) || line.starts_with("const ") || line.starts_with("let ")
    });
    let (declarations, code) = game.split_at(declarations.map(str::len).sum());
    let all = |text: &str| (0..count).map(|copy| renamed(text, copy) + "\n").collect::<String>();
    format!("{}{}function tick() {{\n{}}}\n", all(declarations), all(code), all("tick()"))
}

pub fn run(bench: &Bench) -> Result<String> {
    eprintln!("timing larger programs");
    let (game, options) = (read(&own("../../examples/pong.yuki.js"))?, roomy_options("channel-y"));
    let (scratch, seconds) = (tempfile::tempdir()?, 0.2 * f64::from(bench.rounds));
    let head = [
        "Pongs",
        "source to cart",
        "cart to WebAssembly",
        "cart to machine code",
        "`koyuki build`",
        "`koyuki run`",
    ];
    let mut rows = vec![head.map(String::from).into()];
    for count in [1, 10, 100] {
        let (source, file) = (copies(&game, count), scratch.path().join("pongs.yuki.js"));
        fs::write(&file, &source)?;
        let cart = cart(compile(&source, &options))?;
        let verified = Cart::load(&cart)?;
        let times = [
            best(seconds, || Ok(compile(&source, &options).cart.is_some()))?,
            best(seconds, || Ok(translate(&verified).wasm.len()))?,
            best(seconds, || Ok(Aot::new(cart.clone()).map(|_| "")?))?,
        ];
        let mut row = vec![count.to_string()];
        row.extend(times.map(|timed| duration(timed.seconds)));
        for args in [&["build"][..], &["run", "--headless", "--frames", "1"]] {
            let mut koyuki = bench.koyuki()?;
            koyuki.args(args).args(["--memory-size", "1000000", "--max-program-size", "1000000"]).arg(&file);
            if args == ["build"] {
                koyuki.arg("-o").arg(scratch.path().join("pongs.cart"));
            }
            row.push(format!("{} MB", rounded(peak_megabytes(&koyuki)?)));
        }
        rows.push(row);
    }
    Ok(table(&rows))
}
