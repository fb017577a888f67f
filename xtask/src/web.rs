//! The WebAssembly bindings and the npm package.

use std::{fs, path::PathBuf, process::Command, sync::OnceLock};

use anyhow::Result;

use crate::tools::{self, Cross, WASM};

const BINDGEN: &str = "xtask/bindgen/Cargo.toml";

/// Makes the three builds of the bindings in `web/generated`. Only a run's first call does work.
pub fn wasm() -> Result<()> {
    static BUILT: OnceLock<()> = OnceLock::new();
    if BUILT.get().is_some() {
        return Ok(());
    }
    let cross = Cross::new(WASM)?;
    let generated = tools::root().join("web").join("generated");
    fs::create_dir_all(&generated)?;
    for (name, features) in [("playground", "playground"), ("compiler", "compiler"), ("runtime", "")] {
        let mut build = cross.cargo("build")?;
        build.args(["--package", "koyuki-web", "--profile", "web"]);
        tools::run(build.args(["--no-default-features", "--features", features]))?;
        let built = cross.out_dir("web").join("koyuki_web.wasm");
        tools::run(bindgen("run")?.arg("--").arg(built).arg(generated.join(name)))?;
    }
    BUILT.get_or_init(|| ());
    Ok(())
}

/// A cargo command for the helper that runs wasm-bindgen.
fn bindgen(subcommand: &str) -> Result<Command> {
    let mut cargo = tools::cargo();
    cargo.args([subcommand, "--quiet", "--locked", "--manifest-path", BINDGEN]);
    cargo.arg("--target-dir").arg(tools::target_dir()?);
    Ok(cargo)
}

/// Checks all JavaScript and TypeScript, and the helper, which is outside the workspace.
pub fn lint() -> Result<()> {
    tools::run(tools::cargo().args(["fmt", "--check", "--manifest-path", BINDGEN]))?;
    tools::run(bindgen("clippy")?.args(["--", "-D", "warnings"]))?;
    tools::run(tools::npm()?.args(["run", "--silent", "lint"]))
}

/// Writes `target/dist/koyuki-VERSION.tgz`.
pub fn package() -> Result<()> {
    tarball().map(drop)
}

/// Installs the tarball outside the checkout, and tests it there.
pub fn test() -> Result<()> {
    let tarball = tarball()?;
    if std::env::var_os("CHROMIUM").is_none() {
        tools::need("chromium", &["chromium"])?;
    }
    // The tests hold the package to the desktop. These flags reuse what the Rust tests built.
    tools::run(tools::cargo().args(["test", "--quiet", "--locked", "--workspace", "--no-run"]))?;
    let cli = tools::target_dir()?.join("debug").join(format!("koyuki{}", std::env::consts::EXE_SUFFIX));
    tools::run(tools::npm()?.args(["run", "--silent", "test:package", "--"]).arg(tarball).arg(cli))
}

fn tarball() -> Result<PathBuf> {
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    wasm()?;
    let target = tools::target_dir()?;
    let (folder, dist) = (target.join("npm"), target.join("dist"));
    fs::create_dir_all(&dist)?;
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    tools::run(tools::npm()?.args(["run", "--silent", "package", "--", VERSION]).arg(&folder))?;
    tools::run(tools::npm()?.args(["pack", "--silent", "--pack-destination"]).arg(&dist).arg(&folder))?;
    Ok(dist.join(format!("koyuki-{VERSION}.tgz")))
}
