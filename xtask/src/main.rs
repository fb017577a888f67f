//! Tests, benchmarks and packages Koyuki: `cargo xtask` lists the commands.

use std::{process::ExitCode, time::Instant};

use anyhow::{Context, Result, bail};
use xtask::*;

/// A name, what it does, and how.
type Step = (&'static str, &'static str, fn() -> Result<()>);
/// A name with its arguments, what it does, and how.
type Command = (&'static str, &'static str, fn(&[String]) -> Result<()>);

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    ("test [STEP...]", "install what is needed, then run every check, or those named", |names| run_steps(TEST, names)),
    ("dist [STEP...]", "write what is released to target/dist", |names| run_steps(DIST, names)),
    ("bench [PART...] [--write]", "time Koyuki beside its peers: see docs/performance.md", bench::run),
    ("fuzz [SECONDS] [TARGET...]", "run the fuzz targets, by default each for 15 minutes", fuzz::run),
    ("install-check [OPTION...]", "install the command from git and from its crates, and try each", install::check),
    ("yuki TRACES", "hold Koyuki to the checkout at YUKI_JS, and its games to their traces", yuki::check),
    ("outside OPTION...", "hold 'use koyuki' to Node on checkouts of other projects: see docs/testing.md", outside::check),
    ("wasm", "build the WebAssembly bindings into web/generated", |_| web::wasm()),
    ("serve [PORT]", "build the playground, and serve it on loopback", site::serve),
];

#[rustfmt::skip]
const TEST: &[Step] = &[
    ("format", "rustfmt", rust::format),
    ("clippy", "clippy, with warnings denied", rust::clippy),
    ("rust", "the Rust tests", rust::test),
    ("lint", "ESLint and tsc", web::lint),
    ("package", "the npm package, installed from its tarball", web::test),
    ("embed", "the C tests under AddressSanitizer, and the embedding examples", embed::test),
    ("firmware", "the Cortex-M3 firmware under qemu, and its limits", embed::firmware),
    ("browser", "the exported page, the player and the playground, in Chromium", site::test),
];

#[rustfmt::skip]
const DIST: &[Step] = &[
    ("package", "the npm package", web::package),
    ("firmware", "hello-cortex-m3.elf, with its library and header", embed::dist),
    ("site", "the playground, for any static host", site::dist),
];

/// Runs the steps that are named, or all of them. One that fails, or leaves a process behind, does not stop the others.
fn run_steps(steps: &[Step], names: &[String]) -> Result<()> {
    let find = |name: &String| {
        let step = steps.iter().find(|step| step.0 == name);
        step.with_context(|| format!("there is no step `{name}`\n\n{}", usage()))
    };
    let chosen: Vec<_> = if names.is_empty() {
        steps.iter().collect()
    } else {
        names.iter().map(find).collect::<Result<_>>()?
    };
    let mut failed = Vec::new();
    orphans::adopt()?;
    for &(name, about, run) in chosen {
        eprintln!("\n== {name}: {about}");
        let start = Instant::now();
        let outcome = run();
        match outcome.and(orphans::end(orphans::GRACE)) {
            Ok(()) => eprintln!("== {name} passed in {} s", start.elapsed().as_secs()),
            Err(error) => {
                eprintln!("== {name} FAILED: {error:#}");
                failed.push(name);
            }
        }
    }
    if !failed.is_empty() {
        bail!("these steps failed: {}", failed.join(", "));
    }
    Ok(())
}

fn usage() -> String {
    let row = |name: &str, about: &str| format!("  {name:<28}{about}\n");
    let rows = |steps: &[Step]| steps.iter().map(|step| row(step.0, step.1)).collect::<String>();
    let commands: String = COMMANDS.iter().map(|command| row(command.0, command.1)).collect();
    format!(
        "Usage: cargo xtask COMMAND\n\n{commands}\nSteps of test:\n{}\nSteps of dist:\n{}",
        rows(TEST),
        rows(DIST)
    )
}

fn main() -> ExitCode {
    if let Some(status) = fuzz::act_as_rustc() {
        return status;
    }
    let args: Vec<String> = std::env::args().skip(1).collect();
    let name = args.first().map_or("help", String::as_str);
    if matches!(name, "help" | "--help" | "-h") {
        print!("{}", usage());
        return ExitCode::SUCCESS;
    }
    let Some((_, _, run)) = COMMANDS.iter().find(|command| command.0.split(' ').next() == Some(name)) else {
        eprint!("error: there is no command `{name}`\n\n{}", usage());
        return ExitCode::from(2);
    };
    match run(&args[1..]) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
