//! The checks of the Rust code.

use anyhow::Result;

use crate::fuzz;
use crate::tools::{self, cargo, run};

/// Adds a part of the toolchain that a minimal rustup installation lacks.
fn need_component(subcommand: &str, component: &str) -> Result<()> {
    if tools::output(cargo().args([subcommand, "--version"])).is_err() {
        eprintln!("Installing {component}");
        run(tools::command("rustup").args(["component", "add", component]))?;
    }
    Ok(())
}

/// rustfmt.
pub fn format() -> Result<()> {
    need_component("fmt", "rustfmt")?;
    run(cargo().args(["fmt", "--all", "--check"]))?;
    run(cargo().args(["fmt", "--check", "--manifest-path", "fuzz/Cargo.toml"]))
}

/// Clippy on all code and tests, on the command with its other features, and on the fuzz targets.
pub fn clippy() -> Result<()> {
    need_component("clippy", "clippy")?;
    let mut selections = vec!["--workspace", "--package koyuki --no-default-features"];
    if cfg!(target_os = "linux") {
        tools::need("pkg-config", &["pkg-config"])?;
        if tools::output(tools::command("pkg-config").args(["--exists", "alsa", "libudev"])).is_err() {
            tools::install(&["libasound2-dev", "libudev-dev"])?;
        }
        selections.push("--package koyuki --no-default-features --features gamepad,other-systems");
    }
    for what in selections {
        run(cargo()
            .args(["clippy", "--locked", "--all-targets"])
            .args(what.split(' '))
            .args(["--", "-D", "warnings"]))?;
    }
    fuzz::prepare()?;
    let mut targets = cargo();
    targets.args(["clippy", "--manifest-path", "fuzz/Cargo.toml", "--target-dir"]).arg(tools::target_dir()?);
    run(targets.args(["--", "-D", "warnings"]))
}

/// Every Rust test. One command for the whole workspace builds Wasmtime once.
pub fn test() -> Result<()> {
    tools::node()?;
    if cfg!(target_os = "linux") {
        tools::need("Xvfb", &["xvfb"])?;
        tools::need("xdotool", &["xdotool"])?;
        tools::need("xwd", &["x11-apps"])?;
        tools::need("xkill", &["x11-utils"])?;
        tools::need("openbox", &["openbox"])?;
        tools::need("aplay", &["alsa-utils"])?;
    }
    run(cargo().args(["test", "--locked", "--workspace", "--no-fail-fast"]))
}
