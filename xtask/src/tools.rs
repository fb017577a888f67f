//! Runs commands, and installs the tools that they need.

use std::{
    env,
    ffi::OsStr,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::OnceLock,
};

use anyhow::{Context, Result, bail, ensure};

/// The target of the npm package and the playground.
pub const WASM: &str = "wasm32-unknown-unknown";
/// The target of the firmware.
pub const CORTEX_M: &str = "thumbv7m-none-eabi";

/// The oldest Node that Vite runs on.
const OLDEST_NODE: (u32, u32) = (20, 19);

/// The folder of a Node that [`node`] installed, which commands then find first.
static OWN_NODE: OnceLock<PathBuf> = OnceLock::new();

/// The checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the checkout")
}

/// Cargo's target folder, wherever the environment or the configuration has put it.
pub fn target_dir() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().context("cargo names no target folder")?.into())
}

fn metadata() -> Result<&'static serde_json::Value> {
    static METADATA: OnceLock<serde_json::Value> = OnceLock::new();
    if let Some(known) = METADATA.get() {
        return Ok(known);
    }
    let text = output(cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?;
    let parsed = serde_json::from_str(&text)?;
    Ok(METADATA.get_or_init(|| parsed))
}

/// A command that starts in the checkout.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root());
    // `cargo run` describes xtask in these. A build script that watches one would be run again, and all that
    // depends on it rebuilt, whenever a build by hand follows one from here.
    for (name, _) in env::vars_os() {
        if name
            .to_str()
            .is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
        {
            command.env_remove(name);
        }
    }
    if let Some(dir) = env::var_os("CARGO_TARGET_DIR").and_then(|dir| std::path::absolute(dir).ok()) {
        command.env("CARGO_TARGET_DIR", dir);
    }
    if let Some(dir) = OWN_NODE.get() {
        put_first_on_path(&mut command, dir);
    }
    command
}

/// Makes a command, and those that it starts, look in `dir` first for programs.
pub fn put_first_on_path(command: &mut Command, dir: &Path) {
    let rest = env::var_os("PATH").unwrap_or_default();
    if let Ok(path) = env::join_paths([dir.to_owned()].into_iter().chain(env::split_paths(&rest))) {
        command.env("PATH", path);
    }
}

/// The cargo that started xtask.
pub fn cargo() -> Command {
    command(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

fn describe(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    let words: Vec<_> = [program].into_iter().chain(command.get_args()).map(OsStr::to_string_lossy).collect();
    words.join(" ")
}

/// Shows a command and runs it. Its failure is an error.
pub fn run(command: &mut Command) -> Result<()> {
    let line = describe(command);
    eprintln!("$ {line}");
    let status = command.status().with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed ({status})");
    Ok(())
}

/// Runs a command and gives its standard output. Its failure is an error that holds all that it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let line = describe(command);
    let output = command.output().with_context(|| format!("cannot start `{line}`"))?;
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(output.status.success(), "`{line}` failed ({})\n{stdout}{stderr}", output.status);
    Ok(stdout.into_owned())
}

/// Where a program is on the `PATH`.
pub fn find(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?).map(|dir| dir.join(&name)).find(|path| path.is_file())
}

fn can_use_apt() -> bool {
    find("apt-get").is_some() && output(command("id").arg("-u")).is_ok_and(|id| id.trim() == "0")
}

fn apt(action: &str) -> Command {
    let mut apt = command("apt-get");
    apt.args([action, "-qq", "-o", "DPkg::Lock::Timeout=300"]);
    apt.env("DEBIAN_FRONTEND", "noninteractive").stdin(Stdio::null());
    apt
}

fn update_package_lists() -> Result<()> {
    static UPDATED: OnceLock<()> = OnceLock::new();
    if UPDATED.set(()).is_ok() { run(&mut apt("update")) } else { Ok(()) }
}

fn is_installed(package: &str) -> bool {
    output(command("dpkg-query").args(["--show", "--showformat=${db:Status-Status}", package]))
        .is_ok_and(|status| status == "installed")
}

/// Installs those of these Debian packages that are missing. Where it cannot, the error says what to install.
///
/// [`need`] suits other systems better, since it looks for a program and not for a package.
pub fn install(packages: &[&str]) -> Result<()> {
    let missing: Vec<_> = packages.iter().copied().filter(|package| !is_installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    ensure!(
        can_use_apt(),
        "this step needs {names}, and xtask installs packages only as root with apt.\n\
         On Debian: sudo apt-get install --no-install-recommends {names}\n\
         Elsewhere, install your system's packages for the same programs."
    );
    eprintln!("Installing Debian's packages: {names}");
    update_package_lists()?;
    run(apt("install").args(["--yes", "--no-install-recommends"]).args(missing))
}

/// Gives a program's path, after installing these Debian packages if it is not on the `PATH`.
pub fn need(program: &str, packages: &[&str]) -> Result<PathBuf> {
    if find(program).is_none() {
        install(packages).with_context(|| format!("`{program}` is not on the PATH"))?;
    }
    find(program).with_context(|| format!("`{program}` is not on the PATH, though its package is installed"))
}

fn node_is_new_enough() -> bool {
    output(command("node").arg("--version")).is_ok_and(|version| {
        let mut numbers = version.trim_start_matches('v').split('.').map(|part| part.parse().unwrap_or(0));
        (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)) >= OLDEST_NODE
    })
}

fn bare_npm() -> Command {
    command(if cfg!(windows) { "npm.cmd" } else { "npm" })
}

/// A `node` command. Node is installed if it is missing or too old, and later commands find it on their `PATH`.
pub fn node() -> Result<Command> {
    if !node_is_new_enough() {
        need("node", &["nodejs"])?;
    }
    if output(bare_npm().arg("--version")).is_err() {
        install(&["npm"])?;
    }
    if !node_is_new_enough() {
        // Debian 12 has Node 18, but npm's registry has every release as the package `node`.
        let dir = target_dir()?.join("tools").join("node");
        let bin = dir.join("node_modules").join("node").join("bin");
        if !bin.join(format!("node{}", env::consts::EXE_SUFFIX)).exists() {
            eprintln!("Installing Node {} in {}", OLDEST_NODE.0, dir.display());
            std::fs::create_dir_all(&dir)?;
            let release = format!("node@{}", OLDEST_NODE.0);
            run(bare_npm().args(["install", "--no-audit", "--no-fund", &release, "--prefix"]).arg(&dir))?;
        }
        OWN_NODE.get_or_init(|| bin);
        ensure!(node_is_new_enough(), "Node {}.{} or later is needed", OLDEST_NODE.0, OLDEST_NODE.1);
    }
    Ok(command("node"))
}

/// An `npm` command that starts in `web/`, after `npm ci` if the lock file has changed since the last one.
pub fn npm() -> Result<Command> {
    node()?;
    let web = root().join("web");
    let lock = std::fs::read(web.join("package-lock.json")).context("cannot read web/package-lock.json")?;
    let installed = web.join("node_modules").join(".installed-lock.json");
    if std::fs::read(&installed).ok().as_ref() != Some(&lock) {
        eprintln!("Installing npm's packages in web/node_modules");
        run(bare_npm().args(["ci", "--no-audit", "--no-fund"]).current_dir(&web))?;
        std::fs::write(installed, lock)?;
    }
    let mut npm = bare_npm();
    npm.current_dir(web);
    Ok(npm)
}

/// A way to build for [`WASM`] or [`CORTEX_M`].
pub struct Cross {
    target: &'static str,
    target_dir: PathBuf,
    /// Debian's `cargo` and `rustc`, which build the standard library from its source.
    debian: Option<(PathBuf, PathBuf)>,
}

impl Cross {
    /// Takes the target if it is installed; else Debian's compiler, where it is there or can be; else asks rustup.
    pub fn new(target: &'static str) -> Result<Self> {
        let libdir = output(command("rustc").args(["--print", "target-libdir", "--target", target]))?;
        if !Path::new(libdir.trim()).is_dir() {
            if let Some(debian) = debian_compiler()? {
                return Ok(Self { target, target_dir: target_dir()?.join("debian"), debian: Some(debian) });
            }
            if find("rustup").is_none() {
                bail!("this step needs Rust's {target} target, and there is no rustup to add it");
            }
            eprintln!("Installing Rust's {target} target");
            run(command("rustup").args(["target", "add", target]))?;
        }
        Ok(Self { target, target_dir: target_dir()?, debian: None })
    }

    /// `cargo SUBCOMMAND --target …`, to which the caller adds the package and the profile.
    pub fn cargo(&self, subcommand: &str) -> Result<Command> {
        let mut cargo = self.debian.as_ref().map_or_else(cargo, |(cargo, _)| command(cargo));
        cargo.args([subcommand, "--target", self.target]).env("CARGO_TARGET_DIR", &self.target_dir);
        if let Some((_, rustc)) = &self.debian {
            cargo.arg(if self.target == WASM { "-Zbuild-std=std,panic_abort" } else { "-Zbuild-std=core" });
            cargo.env("RUSTC", rustc).env("RUSTC_BOOTSTRAP", "1");
            cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22");
            // A build folder that is shared with another compiler, and its wrapper, are not for this one.
            let metadata = metadata()?;
            if metadata["build_directory"] != metadata["target_directory"] {
                cargo.env("CARGO_BUILD_BUILD_DIR", &self.target_dir).env("RUSTC_WORKSPACE_WRAPPER", "");
            }
        }
        Ok(cargo)
    }

    /// The folder in which a build with this profile, such as `release`, leaves its files.
    pub fn out_dir(&self, profile: &str) -> PathBuf {
        self.target_dir.join(self.target).join(profile)
    }
}

fn debian_compiler() -> Result<Option<(PathBuf, PathBuf)>> {
    const PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
    if !PACKAGES.into_iter().all(is_installed) {
        if !can_use_apt() {
            return Ok(None);
        }
        eprintln!("Looking for Debian's Rust compiler, to build for other targets");
        update_package_lists()?;
        if output(apt("install").arg("--simulate").args(PACKAGES)).is_err() {
            return Ok(None);
        }
        install(&PACKAGES)?;
    }
    let program = |package: &str, name: &str| -> Result<PathBuf> {
        let files = output(command("dpkg").args(["--listfiles", package]))?;
        let found = files.lines().map(PathBuf::from).find(|file| file.ends_with(Path::new("bin").join(name)));
        found.with_context(|| format!("{package} has no {name}"))
    };
    Ok(Some((program("cargo-web", "cargo")?, program("rustc-web", "rustc")?)))
}
