//! Runs the cargo-fuzz targets on stable Rust.

use std::{
    env,
    ffi::OsString,
    fs::{self, File},
    process::{Command, ExitCode},
};

use anyhow::{Context, Result, ensure};

use crate::tools;

const TARGETS: [&str; 4] = ["source", "cart", "save_state", "program"];
/// Set while cargo runs xtask in place of rustc.
const AS_RUSTC: &str = "KOYUKI_XTASK_AS_RUSTC";

/// `[SECONDS] [TARGET...]`: runs the targets in turn, by default each for 15 minutes.
pub fn run(args: &[String]) -> Result<()> {
    let seconds = args.first().and_then(|first| first.parse::<u32>().ok());
    let mut targets: Vec<&str> = args.iter().skip(seconds.iter().len()).map(String::as_str).collect();
    if targets.is_empty() {
        targets = TARGETS.into();
    }
    ensure!(targets.iter().all(|name| TARGETS.contains(name)), "the targets are {}", TARGETS.join(", "));
    prepare()?;
    tools::run(&mut cargo_fuzz("build")?)?;

    let logs = tools::target_dir()?.join("fuzz");
    let mut failed = Vec::new();
    for target in targets {
        let log = logs.join(format!("{target}.log"));
        let mut command = cargo_fuzz("run")?;
        // To libFuzzer, 0 seconds means no end.
        command.args([target, "--", &format!("-max_total_time={}", seconds.unwrap_or(900).max(1))]);
        command.args(["-print_final_stats=1", "-timeout=120", "-max_len=8192"]);
        if target == "source" {
            command.arg(format!("-dict={}", tools::root().join("fuzz/javascript.dict").display()));
        }
        eprintln!("Fuzzing {target}; its log is {}", log.display());
        let status = command.stderr(File::create(&log)?).status()?;
        let log = String::from_utf8_lossy(&fs::read(log)?).into_owned();
        let executions = log.lines().find_map(|line| line.strip_prefix("stat::number_of_executed_units:"));
        eprintln!("{target}: {} executions, {status}", executions.unwrap_or("no").trim());
        failed.extend((!status.success()).then_some(target));
    }
    ensure!(failed.is_empty(), "{} failed: the inputs are in fuzz/artifacts", failed.join(", "));
    Ok(())
}

/// Installs what libFuzzer needs, and gives the targets the versions of the parser and of Wasmtime that are released.
pub fn prepare() -> Result<()> {
    if cfg!(target_os = "linux") {
        tools::need("c++", &["g++"])?;
    }
    fs::copy(tools::root().join("Cargo.lock"), tools::root().join("fuzz/Cargo.lock"))?;
    Ok(())
}

fn cargo_fuzz(action: &str) -> Result<Command> {
    let own = tools::target_dir()?.join("tools");
    let program = tools::find("cargo-fuzz")
        .unwrap_or_else(|| own.join("bin").join(format!("cargo-fuzz{}", env::consts::EXE_SUFFIX)));
    if !program.exists() {
        eprintln!("Installing cargo-fuzz in {}", own.display());
        tools::run(tools::cargo().args(["install", "cargo-fuzz", "--locked", "--debug", "--root"]).arg(own))?;
    }
    let dir = tools::target_dir()?.join("fuzz");
    let mut command = tools::command(program);
    command.args([action, "--sanitizer", "none", "--codegen-units", "16", "--target-dir"]).arg(&dir);
    command.env("CARGO_BUILD_BUILD_DIR", dir).env("RUSTC_WORKSPACE_WRAPPER", "");
    command.env("RUSTC_WRAPPER", env::current_exe().context("cannot find xtask itself")?).env(AS_RUSTC, "1");
    Ok(command)
}

/// If cargo-fuzz's build started this process, runs rustc, with coverage only in Koyuki and the parser.
///
/// Cranelift has many times Koyuki's branches. Counted, they would steer the fuzzer and slow each run.
/// Only Koyuki keeps its debug assertions: the compiler turns a failed one of the parser's into a syntax error,
/// but libFuzzer would stop there.
pub fn act_as_rustc() -> Option<ExitCode> {
    env::var_os(AS_RUSTC)?;
    let mut args: Vec<OsString> = env::args_os().skip(1).collect();
    let package = env::var("CARGO_PKG_NAME").unwrap_or_default();
    let dropped: &[&str] = match &*package {
        _ if package.starts_with("koyuki") => &[],
        "swc_ecma_parser" => &["-Cdebug-assertions"],
        _ => &["-Cdebug-assertions", "-Cpasses=sancov", "-Cllvm-args=-sanitizer-coverage"],
    };
    args.retain(|arg| !dropped.iter().any(|flag| arg.to_string_lossy().starts_with(flag)));
    args.push("-Cdebuginfo=0".into());
    let (rustc, args) = args.split_first()?;
    let status = Command::new(rustc).args(args).status();
    Some(if status.is_ok_and(|status| status.success()) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
