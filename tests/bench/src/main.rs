//! Times Koyuki beside its peers. `cargo xtask bench` builds what this needs, and docs/performance.md gives the method.

mod chart;
mod kernels;
mod page;
mod pong;
mod scaling;
mod timing;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use koyuki_compiler::{Compilation, Options};
use koyuki_console::Console;

/// Times Koyuki beside its peers, and checks that all give the same results.
#[derive(Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
struct Bench {
    /// `kernels`, `pong`, `scaling` or the name of a kernel. With none, all run
    parts: Vec<String>,
    /// Put the figures and the chart in docs/performance.md. It needs YUKI_JS
    #[arg(long, conflicts_with = "parts")]
    write: bool,
    /// How many turns each contestant gets
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The `koyuki` binary
    #[arg(long, hide = true)]
    koyuki: Option<PathBuf>,
    /// The npm package's folder
    #[arg(long, hide = true)]
    package: Option<PathBuf>,
}

impl Bench {
    fn wants(&self, part: &str) -> bool {
        self.parts.is_empty() || self.parts.iter().any(|wanted| wanted == part)
    }

    fn koyuki(&self) -> Result<Command> {
        Ok(Command::new(self.koyuki.as_ref().context("run this with `cargo xtask bench`")?))
    }
}

/// A path in the benchmark's own folder.
fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The ready copy of yuki-js, if there is one.
fn yuki_js() -> Option<PathBuf> {
    env::var_os("YUKI_JS").filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// A built-in console's options, with budgets that nothing here exceeds.
fn roomy_options(console: &str) -> Options {
    let options = Console::builtin(console).expect("the console is built in").options("main.yuki.js");
    Options { memory_size: 1_000_000, max_program_size: 1_000_000, ..options }
}

fn cart(compilation: Compilation) -> Result<Vec<u8>> {
    let first_error = compilation.render(false).lines().take(6).collect::<Vec<_>>().join("\n");
    compilation.cart.context(first_error)
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let kernels = kernels::names()?;
    for part in &bench.parts {
        let is_known = ["kernels", "pong", "scaling"].contains(&part.as_str()) || kernels.contains(part);
        ensure!(is_known, "there is no `{part}`: try kernels, pong, scaling, {}", kernels.join(", "));
    }
    ensure!(!bench.write || yuki_js().is_some(), "--write needs YUKI_JS to name a built copy of yuki-js");

    let (mut figures, mut chart) = (vec![("machine", page::machine()?)], String::new());
    let kernels: Vec<_> =
        kernels.into_iter().filter(|name| bench.wants("kernels") || bench.wants(name)).collect();
    if !kernels.is_empty() {
        let results = kernels::run(&bench, kernels)?;
        figures.push(("kernels", results.table()));
        chart = chart::draw(&results);
    }
    match yuki_js().filter(|_| bench.wants("pong")) {
        Some(yuki) => figures.push(("pong", pong::run(&bench, &yuki)?)),
        None if bench.wants("pong") => eprintln!("pong: left out, since YUKI_JS names no copy of yuki-js"),
        None => {}
    }
    if bench.wants("scaling") {
        figures.push(("scaling", scaling::run(&bench)?));
    }
    for (_, text) in &figures {
        println!("\n{}", text.trim_end());
    }
    if bench.write {
        let path = own("../../docs/performance.md");
        fs::write(&path, page::with_figures(&read(&path)?, &figures)?)?;
        fs::write(own("../../docs/images/performance.svg"), chart)?;
        eprintln!("\nwrote docs/performance.md and docs/images/performance.svg");
    }
    Ok(())
}
