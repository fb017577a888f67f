//! Installs the command as its users do, outside the checkout, and tries it.

use std::{
    env,
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::tools::{self, cargo, command, output, run};

/// The crates that the command is made of, itself last.
const CRATES: [&str; 6] =
    ["koyuki-core", "koyuki-mir", "koyuki-aot", "koyuki-compiler", "koyuki-console", "koyuki"];

/// `[OPTION...]`: installs the last commit from git, then the packaged crates. The options go to `cargo install`.
pub fn check(options: &[String]) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("koyuki install é ").tempdir()?;
    let scratch = scratch.path();
    let install = |name: &str| -> Result<Command> {
        let mut install = cargo();
        install.arg("install").args(options).arg("--root").arg(scratch.join(name)).current_dir(scratch);
        install.arg("--target-dir").arg(tools::target_dir()?.join("install"));
        Ok(install)
    };

    let path = tools::root().to_string_lossy().replace('\\', "/").replace('%', "%25").replace('#', "%23");
    run(install("git")?.args(["--git", &format!("file:///{}", path.trim_start_matches('/')), "koyuki"]))?;
    try_out(&scratch.join("git")).context("the command that was installed from git")?;

    let folders = unpack_crates(scratch)?;
    let mut from_crates = install("crates")?;
    // The crates are not in the registry yet, so each finds the others here.
    for (name, folder) in CRATES.iter().zip(&folders).filter(|(name, _)| **name != "koyuki") {
        let quoted = Value::from(folder.to_string_lossy());
        from_crates.args(["--config", &format!("patch.crates-io.{name}.path={quoted}")]);
    }
    run(from_crates.arg("--path").args(folders.last()))?;
    try_out(&scratch.join("crates")).context("the command that was installed from the crates")
}

fn unpack_crates(scratch: &Path) -> Result<Vec<PathBuf>> {
    let dir = tools::target_dir()?.join("install");
    // Installing them is the verification.
    let mut package = cargo();
    package.args(["package", "--workspace", "--no-verify", "--allow-dirty", "--target-dir"]).arg(&dir);
    run(package.env("CARGO_BUILD_BUILD_DIR", &dir))?;
    let unpack = |name| {
        let stem = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let file = dir.join("package").join(format!("{stem}.crate"));
        // Packed files all have one old date, which would pass for unchanged.
        run(command("tar").arg("-xzmf").arg(file).current_dir(scratch))?;
        Ok(scratch.join(stem))
    };
    CRATES.into_iter().map(unpack).collect()
}

/// Makes a game with the command under `root`, plays it on both engines and exports it.
fn try_out(root: &Path) -> Result<()> {
    let binary = root.join("bin").join(format!("koyuki{}", env::consts::EXE_SUFFIX));
    let koyuki = |args: &[&OsStr]| output(command(&binary).args(args).current_dir(root));
    koyuki(&["new", "hello"].map(OsStr::new))?;
    let mut files = fs::read_dir(root.join("hello"))?.flatten().map(|entry| entry.path());
    let game =
        files.find(|path| path.to_string_lossy().ends_with(".yuki.js")).context("`new` made no game")?;

    let play = |engine: &str| -> Result<Value> {
        let options = ["--headless", "--frames", "60", "--json", "--engine", engine].map(OsStr::new);
        Ok(serde_json::from_str(&koyuki(&[&["run".as_ref(), game.as_ref()], &options[..]].concat())?)?)
    };
    let report = play("interp")?;
    ensure!(report["frames"] == 60 && report["fault"].is_null(), "`run` gave {report}");
    ensure!(play("aot")? == report, "the engines differ");

    koyuki(&["export".as_ref(), game.as_ref(), "-o".as_ref(), "hello.html".as_ref()])?;
    let page = fs::read_to_string(root.join("hello.html"))?;
    let packed = page.split_once(r#"id="game">"#).and_then(|(_, rest)| rest.split_once('<'));
    let parts = packed.map_or(0, |(text, _)| text.split(' ').filter(|part| part.len() > 50).count());
    ensure!(parts == 4, "the exported page lacks its player, its profile, its cart or its module");
    eprintln!("{} runs new, run and export", binary.display());
    Ok(())
}
