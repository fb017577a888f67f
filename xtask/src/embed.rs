//! Builds and checks what `docs/embedding.md` describes: the static library, the examples and the firmware.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};

use crate::tools::{self, CORTEX_M, Cross, cargo, command, output, run};

/// The flash of the smallest host.
const FLASH_LIMIT: u64 = 20_000;
/// The buffer of yuki-js's Pong, without the console's variables.
const YUKI_PONG_LIMIT: u64 = 256;

const PROFILES: [&str; 2] = ["embedded", "embedded-fast"];
const C_FLAGS: &str = "-std=c11 -Wall -Wextra -Wpedantic -Wconversion -Werror -Iruntime/c/include";
const SANITIZERS: &str = "-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all";
const CORTEX_M_FLAGS: &str = "-mcpu=cortex-m3 -mthumb -Os -ffunction-sections -fdata-sections -nostartfiles \
    --specs=nano.specs -Wl,--gc-sections,-z,noexecstack -Texamples/cortex-m3/link.ld examples/cortex-m3/board.c";

/// The `koyuki` command, and a folder for what it writes.
struct Workshop {
    koyuki: PathBuf,
    dir: PathBuf,
}

impl Workshop {
    fn new() -> Result<Self> {
        // The whole workspace has the features that its tests are built with, so nothing is built twice.
        run(cargo().args(["build", "--locked", "--workspace", "--bin", "koyuki", "--bin", "rust-host"]))?;
        let dir = tools::target_dir()?.join("embed");
        fs::create_dir_all(&dir)?;
        Ok(Self { koyuki: built("koyuki")?, dir })
    }

    /// Compiles a script to a file in the folder. Its ending says whether that is C.
    fn build(&self, script: impl AsRef<Path>, name: &str, flags: &[&str]) -> Result<PathBuf> {
        let (file, emit) = (self.dir.join(name), if name.ends_with(".c") { "c" } else { "cart" });
        let mut build = command(&self.koyuki);
        output(build.arg("build").arg(script.as_ref()).args(["--emit", emit, "-o"]).arg(&file).args(flags))?;
        Ok(file)
    }

    /// A command that compiles and links one C file, and the program that it will write.
    fn cc(&self, compiler: &str, flags: &str, source: &str, library: &Path) -> (Command, PathBuf) {
        let (mut cc, program) = (command(compiler), self.dir.join("program"));
        cc.args(C_FLAGS.split(' ')).args(flags.split_whitespace()).arg("-I").arg(&self.dir);
        cc.arg(source).arg(library).arg("-o").arg(&program);
        (cc, program)
    }

    fn run_sanitized(&self, source: &str, library: &Path, args: &[PathBuf]) -> Result<String> {
        eprintln!("Running {source}");
        let (mut cc, program) = self.cc("cc", SANITIZERS, source, library);
        output(&mut cc)?;
        output(command(program).args(args))
    }

    fn firmware(&self, source: &str, library: &Path, defines: &[String]) -> Result<PathBuf> {
        let (mut cc, program) = self.cc("arm-none-eabi-gcc", CORTEX_M_FLAGS, source, library);
        output(cc.args(defines))?;
        Ok(program)
    }

    /// The smallest host, held to its limit.
    fn hello(&self, library: &Path) -> Result<PathBuf> {
        self.build("examples/cortex-m3/hello.yuki.js", "hello.yuki.c", &["--strip"])?;
        let hello = self.firmware("examples/cortex-m3/hello.c", library, &[])?;
        let flash = flash(&hello)?;
        eprintln!("The smallest host takes {flash} bytes of flash");
        ensure!(flash <= FLASH_LIMIT, "that is over the limit of {FLASH_LIMIT}");
        let symbols = output(command("arm-none-eabi-nm").arg(&hello))?;
        ensure!(!symbols.contains("heap"), "a host with no handles has linked the handle heap");
        Ok(hello)
    }

    /// Plays a game as firmware and on the desktop. Gives the firmware's buffer size.
    fn pong(&self, script: &Path, library: &Path) -> Result<u64> {
        const RECORDING: &str = "tests/playthroughs/pong.input";
        fs::copy(tools::root().join(script), self.dir.join("pong.yuki.js"))?;
        self.build(self.dir.join("pong.yuki.js"), "pong.yuki.c", &["--strip"])?;
        let pong =
            self.firmware("examples/cortex-m3/pong.c", library, &[format!("-DRECORDING=\"{RECORDING}\"")])?;
        let printed = emulate(&pong)?;
        eprintln!("{}: flash {}, {}", script.display(), flash(&pong)?, printed.trim().replace('\n', ", "));
        let number = |name: &str| {
            let line = printed.lines().find_map(|line| line.strip_prefix(name)?.trim().parse::<u64>().ok());
            line.with_context(|| format!("the firmware did not print {name}"))
        };
        let flags = ["--headless", "--json", "--input", RECORDING];
        let desktop = output(command(&self.koyuki).arg("run").arg(script).args(flags))?;
        let desktop: serde_json::Value = serde_json::from_str(&desktop)?;
        for name in ["frames", "screenCrc32"] {
            ensure!(desktop[name] == number(name)?, "on the desktop, {name} is {}", desktop[name]);
        }
        number("buffer")
    }
}

fn built(program: &str) -> Result<PathBuf> {
    Ok(tools::target_dir()?.join("debug").join(format!("{program}{}", env::consts::EXE_SUFFIX)))
}

fn expect(printed: &str, expected: &str) -> Result<()> {
    ensure!(printed == expected, "it printed\n{printed}\nand not\n{expected}");
    Ok(())
}

/// The library for this machine, with its own code under AddressSanitizer too.
fn sanitized_library(profile: &str) -> Result<PathBuf> {
    let dir = tools::target_dir()?.join("sanitized");
    let host = output(command("rustc").args(["--print", "host-tuple"]))?;
    let mut build = cargo();
    build.args(["build", "--locked", "--package", "koyuki-c", "--profile", profile, "--target", host.trim()]);
    build.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Zsanitizer=address -Zexternal-clangrt");
    run(build.env("CARGO_TARGET_DIR", &dir).env("CARGO_BUILD_BUILD_DIR", &dir))?;
    Ok(dir.join(host.trim()).join(profile).join("libkoyuki.a"))
}

/// Sees that the interpreter's handlers jump to each other, and do not call.
fn check_threading(binary: &Path) -> Result<()> {
    let mut objdump = command(tools::need("objdump", &["binutils"])?);
    let listing = output(objdump.args(["--disassemble", "--demangle", "--no-show-raw-insn"]).arg(binary))?;
    let is_handler = |text: &str| text.contains("dispatch::shape::") && text.contains("handler");
    let handlers: Vec<_> =
        listing.split("\n\n").filter(|it| it.lines().next().is_some_and(is_handler)).collect();
    ensure!(handlers.len() > 200, "{} does not have the threaded interpreter", binary.display());
    for line in handlers.iter().flat_map(|handler| handler.lines()) {
        let Some((_, target)) = line.split_once("\tcall") else { continue };
        let is_computed = target.contains('*') && !target.contains("%rip");
        ensure!(
            !is_computed && !is_handler(target),
            "a handler in {} calls the next:{line}",
            binary.display()
        );
    }
    Ok(())
}

/// Builds and runs the first example of the docs, with the library that users build.
fn first_host(workshop: &Workshop, profile: &str) -> Result<PathBuf> {
    let page = fs::read_to_string(tools::root().join("docs/embedding.md"))?;
    let [script, host] = [("js", "hello.yuki.js"), ("c", "main.c")].map(|(language, name)| {
        let block =
            page.split_once(&format!("```{language}\n")).and_then(|(_, rest)| rest.split("```").next());
        fs::write(workshop.dir.join(name), block.unwrap_or_default()).map(|()| workshop.dir.join(name))
    });
    workshop.build(script?, "hello.yuki.c", &[])?;
    run(cargo().args(["build", "--locked", "--package", "koyuki-c", "--profile", profile]))?;
    let library = tools::target_dir()?.join(profile).join("libkoyuki.a");
    let (mut cc, program) = workshop.cc("cc", "", &host?.to_string_lossy(), &library);
    output(&mut cc)?;
    expect(&output(&mut command(&program))?, "Hello\n")?;
    Ok(program)
}

/// The C tests and the examples for the desktop, on both shapes of the interpreter.
pub fn test() -> Result<()> {
    let workshop = Workshop::new()?;
    let blink = workshop.build("examples/rust-host/blink.yuki.js", "blink.cart", &[])?;
    expect(&output(command(built("rust-host")?).arg(blink))?, "***.***.***.***.\n4 blinks\n")?;

    workshop.build("examples/c-host/thermostat.yuki.js", "thermostat.yuki.c", &[])?;
    workshop.build("examples/handles/words.yuki.js", "words.yuki.c", &["--strip"])?;
    let mut carts = vec![workshop.build("examples/snake.yuki.js", "snake.cart", &["--strip"])?];
    let (tests, roomy) = (["machine", "types", "holding", "raised"], ["--max-program-size", "2048"]);
    for name in tests {
        let script = format!("runtime/c/tests/{name}.yuki.js");
        workshop.build(&script, &format!("{name}.yuki.c"), &roomy)?;
        carts.push(workshop.build(&script, &format!("{name}.cart"), &roomy)?);
    }
    first_host(&workshop, PROFILES[0])?;
    let fast_host = first_host(&workshop, PROFILES[1])?;
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        check_threading(&fast_host)?;
        check_threading(&built("rust-host")?)?;
    }
    for profile in PROFILES {
        let library = sanitized_library(profile)?;
        for name in tests {
            workshop.run_sanitized(&format!("runtime/c/tests/{name}.c"), &library, &[])?;
        }
        workshop.run_sanitized("runtime/c/tests/damage.c", &library, &carts)?;
        for example in ["examples/c-host", "examples/handles"] {
            let expected = fs::read_to_string(tools::root().join(example).join("output.txt"))?;
            expect(&workshop.run_sanitized(&format!("{example}/main.c"), &library, &[])?, &expected)?;
        }
    }
    Ok(())
}

fn cortex_m_library(profile: &str) -> Result<PathBuf> {
    tools::need("arm-none-eabi-gcc", &["gcc-arm-none-eabi", "libnewlib-arm-none-eabi"])?;
    let cross = Cross::new(CORTEX_M)?;
    run(cross.cargo("build")?.args(["--locked", "--package", "koyuki-c", "--profile", profile]))?;
    // Without Rust's copies of `memcpy` and of arithmetic on doubles, firmware takes its C toolchain's smaller ones.
    let library = cross.out_dir(profile).join("libkoyuki-cortex-m3.a");
    fs::copy(cross.out_dir(profile).join("libkoyuki.a"), &library)?;
    let members = output(command("arm-none-eabi-ar").arg("t").arg(&library))?;
    let copies = members.lines().filter(|member| !member.starts_with("koyuki"));
    output(command("arm-none-eabi-ar").arg("d").arg(&library).args(copies))?;
    Ok(library)
}

/// Holds the library to its promises: it has no variables, and cannot panic or allocate.
fn check_library(library: &Path) -> Result<()> {
    let listing = output(command("arm-none-eabi-nm").arg("--print-file-name").arg(library))?;
    let own: Vec<_> =
        listing.lines().filter_map(|line| line.split_once(".a:koyuki")).map(|it| it.1).collect();
    ensure!(
        own.iter().any(|line| line.ends_with(" T koyuki_create")),
        "the library's symbols are not listed"
    );
    for line in own {
        let [.., kind, name] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        ensure!(!"bBdD".contains(kind), "the library has the variable {name}");
        ensure!(
            !name.contains("panic") && !name.contains("rust_begin_unwind"),
            "the library can panic: {name}"
        );
        let is_basic =
            name.starts_with("__") || name.starts_with("mem") || ["strlen", "bcmp"].contains(&name);
        ensure!(kind != "U" || is_basic, "the library needs {name}");
    }
    Ok(())
}

fn flash(firmware: &Path) -> Result<u64> {
    let table = output(command("arm-none-eabi-size").arg(firmware))?;
    let text_and_data = table.lines().nth(1).context("size printed no row")?.split_whitespace().take(2);
    Ok(text_and_data.map(str::parse::<u64>).sum::<Result<_, _>>()?)
}

/// Runs firmware, and gives what it prints.
fn emulate(firmware: &Path) -> Result<String> {
    let mut qemu = command(tools::need("qemu-system-arm", &["qemu-system-arm"])?);
    let flags = "-machine lm3s6965evb -nic none -display none -chardev stdio,id=out -semihosting-config enable=on,chardev=out";
    qemu.args(flags.split(' ')).arg("-kernel").arg(firmware);
    let mut child = qemu.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let deadline = Instant::now() + Duration::from_secs(600);
    while child.try_wait()?.is_none() {
        if Instant::now() > deadline {
            child.kill()?;
            bail!("the firmware did not end in ten minutes");
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let ended = child.wait_with_output()?;
    let [printed, errors] = [&ended.stdout, &ended.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(ended.status.success(), "the firmware failed\n{printed}\n{errors}");
    Ok(printed.into_owned())
}

/// The firmware under qemu, and its limits.
pub fn firmware() -> Result<()> {
    let workshop = Workshop::new()?;
    let [small, fast] = [cortex_m_library(PROFILES[0])?, cortex_m_library(PROFILES[1])?];
    expect(&emulate(&workshop.hello(&small)?)?, "Hello from Koyuki\n")?;
    for library in [&small, &fast] {
        check_library(library)?;
        workshop.pong(Path::new("examples/pong.yuki.js"), library)?;
    }
    let Some(yuki) = env::var_os("YUKI_JS") else {
        eprintln!("Skipping yuki-js's own Pong: YUKI_JS does not name a copy of it");
        return Ok(());
    };
    let buffer = workshop.pong(&Path::new(&yuki).join("examples/channel-y/src/game.yuki.js"), &small)?;
    ensure!(buffer <= YUKI_PONG_LIMIT, "its buffer is over the limit of {YUKI_PONG_LIMIT} bytes");
    Ok(())
}

/// The smallest host, and the header and library that it is built from.
pub fn dist() -> Result<()> {
    let (library, dist) = (cortex_m_library(PROFILES[0])?, tools::target_dir()?.join("dist"));
    fs::create_dir_all(&dist)?;
    fs::copy(Workshop::new()?.hello(&library)?, dist.join("hello-cortex-m3.elf"))?;
    fs::copy(library, dist.join("libkoyuki-cortex-m3.a"))?;
    fs::copy(tools::root().join("runtime/c/include/koyuki.h"), dist.join("koyuki.h"))?;
    Ok(())
}
