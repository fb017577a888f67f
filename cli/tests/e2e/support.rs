//! A folder to work in, and the binary to run there.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::Cursor,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;
use tempfile::TempDir;

pub const KOYUKI: &str = env!("CARGO_BIN_EXE_koyuki");
pub const ENGINES: &[&str] = if cfg!(feature = "aot") { &["aot", "interp"] } else { &["interp"] };

/// A game whose variables and screen depend on the seed, every tick's buttons and the persistent bytes.
pub const WALKER: &str = "\
let x = Uint7
let ticks = Uint16
let mix = Uint32
let runs = Uint8
runs = getSaved(0) + 1
setSaved(0, runs)
function tick() {
  ticks++
  x += right1() - left1()
  mix = mix * 31 + x + rnd(100)
  clear()
  setPixel(x, ticks, 0)
}
";

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// An empty folder. Commands run in it, with no display, no sound card and no files of the user's.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with this source as `game.yuki.js`.
    pub fn with_game(source: &str) -> Self {
        let folder = Self::new();
        folder.write("game.yuki.js", source);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Copies a file of the checkout here, under its own name.
    pub fn copy(&self, path: impl AsRef<Path>) {
        let from = checkout().join(path);
        fs::copy(&from, self.0.path().join(from.file_name().unwrap())).unwrap();
    }

    /// The names in a folder inside this one, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command.env("KOYUKI_HOME", self.path("home")).env("ALSA_CONFIG_PATH", self.path("alsa.conf"));
        for name in ["DISPLAY", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs `koyuki` with these words.
    pub fn koyuki(&self, words: &str) -> Outcome {
        Outcome::of(self.command(KOYUKI).args(words.split_whitespace()))
    }

    pub fn koyuki_with(&self, args: &[&str]) -> Outcome {
        Outcome::of(self.command(KOYUKI).args(args))
    }

    /// The JSON of a headless run that has to succeed.
    #[track_caller]
    pub fn run(&self, words: &str) -> Value {
        self.koyuki(&format!("run --headless --json {words}")).exits(0).json()
    }

    /// Builds a cart. In it `_heap` is `$heap`, a name that only the compiler may give.
    #[track_caller]
    pub fn build_with_heap(&self, words: &str, name: &str) {
        self.koyuki(&format!("build {words} -o built.cart")).exits(0);
        let mut cart = self.read("built.cart");
        if let Some(at) = cart.windows(5).position(|name| name == b"_heap") {
            cart[at] = b'$';
            koyuki_core::cart::image::seal(&mut cart);
        }
        self.write(name, cart);
    }

    /// Starts a command that prints to the files `stdout` and `stderr`.
    pub fn spawn(&self, command: &mut Command) -> Process {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(self.path(name)).unwrap());
        Process(command.stdout(stdout).stderr(stderr).spawn().unwrap())
    }

    /// Waits until a file has some text in it this many times.
    #[track_caller]
    pub fn await_text(&self, name: &str, part: &str, times: usize) {
        if !eventually(|| self.text(name).matches(part).count() >= times) {
            panic!("`{part}` did not come {times} times in:\n{}\n{}", self.text(name), self.text("stderr"));
        }
    }
}

/// A process that does not outlive its test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into());
        Self { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{:.4000}{}", self.stdout, self.stderr);
        self
    }

    /// Standard error has to hold this.
    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "no `{part}` in:\n{}", self.stderr);
        self
    }

    /// Standard output has to hold this, however wide its spaces are.
    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        let words = self.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(part), "no `{part}` in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect(&self.stdout)
    }
}

/// Whether something comes true. The limit only ends a test that has failed, so it is long.
pub fn eventually(mut is_true: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !is_true() {
        if start.elapsed() > Duration::from_secs(60) {
            return false;
        }
        thread::sleep(Duration::from_millis(20));
    }
    true
}

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub width: usize,
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn from_png(bytes: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut rgb).unwrap().width as usize;
        Self { width, pixels: rgb.as_chunks().0.into() }
    }

    /// What a GIF shows after each frame, and for how many hundredths of a second.
    pub fn from_gif(bytes: &[u8]) -> Vec<(Self, u16)> {
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let decoder = options.read_info(bytes).unwrap();
        let width = usize::from(decoder.width());
        let mut shown = Self { width, pixels: vec![[0; 3]; width * usize::from(decoder.height())] };
        let frames = decoder.into_iter().map(Result::unwrap).map(|frame| {
            let [left, top, columns] = [frame.left, frame.top, frame.width].map(usize::from);
            for (at, &[red, green, blue, _]) in frame.buffer.as_chunks().0.iter().enumerate() {
                shown.pixels[(top + at / columns) * width + left + at % columns] = [red, green, blue];
            }
            (shown.clone(), frame.delay)
        });
        frames.collect()
    }

    pub fn size(&self) -> (usize, usize) {
        (self.width, self.pixels.len() / self.width)
    }

    pub fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }
}

/// A PNG file from rows of letters, each of which stands for a red, green, blue and alpha.
pub fn png_of(rows: &[&str], color: impl Fn(char) -> u32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, rows[0].len() as u32, rows.len() as u32);
    encoder.set_color(png::ColorType::Rgba);
    let bytes: Vec<_> = rows.concat().chars().flat_map(|letter| color(letter).to_be_bytes()).collect();
    encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
    file
}
