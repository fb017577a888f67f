//! The real window, on an X server of the test's own, worked by xdotool.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use crate::support::{Folder, KOYUKI, Outcome, Picture, Process, eventually};

pub struct Desktop<'a> {
    folder: &'a Folder,
    display: String,
    server: Process,
}

impl<'a> Desktop<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self::with_depth(folder, 24)
    }

    pub fn with_depth(folder: &'a Folder, depth: u32) -> Self {
        let mut command = Command::new("Xvfb");
        command.args(format!("-displayfd 1 -screen 0 1280x900x{depth} -nolisten tcp -noreset").split(' '));
        let server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("this test needs Xvfb, which `cargo xtask test` installs"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let number: u32 = number.trim().parse().expect("Xvfb names its display");
        Self { folder, display: format!(":{number}"), server }
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = self.folder.command(program);
        command.env("DISPLAY", &self.display);
        command
    }

    /// Runs a line of words, which has to succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let mut words = line.split_whitespace();
        Outcome::of(self.command(words.next().unwrap()).args(words)).exits(0).stdout
    }

    /// Starts `koyuki run`, and gives its window the focus once it has drawn.
    #[track_caller]
    pub fn play(&self, words: &str) -> Window<'_> {
        self.open(self.command(KOYUKI).arg("run").args(words.split_whitespace()))
    }

    /// Starts a window manager, and waits until it is in charge.
    pub fn manage(&self) -> Process {
        let mut openbox = self.command("openbox");
        openbox
            .args(["--sm-disable", "--startup", "touch managed"])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // It runs that command in the home folder.
        openbox.envs(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"].map(|name| (name, self.folder.path(""))));
        let manager =
            Process(openbox.spawn().expect("this test needs Openbox, which `cargo xtask test` installs"));
        assert!(eventually(|| self.folder.path("managed").exists()));
        manager
    }

    /// Ends the X server, as logging out does.
    pub fn shut_down(&self) {
        signal(&self.server, "TERM");
    }

    /// As [`Self::play`], for a command of the test's own.
    #[track_caller]
    pub fn open(&self, command: &mut Command) -> Window<'_> {
        let koyuki = self.folder.spawn(command);
        let mut id = String::new();
        let is_open = eventually(|| {
            id = Outcome::of(self.command("xdotool").args(["search", "--name", " - Koyuki"])).stdout;
            !id.is_empty()
        });
        assert!(is_open, "no window opened: {}", self.folder.text("stderr"));
        self.run(&format!("xdotool windowfocus --sync {id}"));
        Window { desktop: self, koyuki, id }
    }
}

impl Drop for Desktop<'_> {
    /// Lets the server remove its socket.
    fn drop(&mut self) {
        self.shut_down();
        let _ = self.server.0.wait();
    }
}

fn signal(process: &Process, name: &str) {
    Outcome::of(Command::new("sh").args(["-c", &format!("kill -{name} {}", process.0.id())]));
}

pub struct Window<'a> {
    desktop: &'a Desktop<'a>,
    koyuki: Process,
    pub id: String,
}

impl Window<'_> {
    /// Runs xdotool's commands, in which `%` is this window.
    #[track_caller]
    pub fn xdotool(&self, commands: &str) -> String {
        self.desktop.run(&format!("xdotool {}", commands.replace('%', &self.id)))
    }

    /// Waits until the title holds this, and gives the title.
    #[track_caller]
    pub fn await_title(&self, part: &str) -> String {
        let mut title = String::new();
        let is_there = eventually(|| {
            title = self.xdotool("getwindowname %");
            title.contains(part)
        });
        assert!(is_there, "no `{part}` in {title}{}", self.desktop.folder.text("stderr"));
        title
    }

    /// Runs one tick of a paused game, which has to be tick `tick`.
    #[track_caller]
    pub fn step(&self, tick: u32) {
        self.xdotool("key F6");
        self.await_title(&format!("Paused at tick {} ", tick + 1));
    }

    /// What the X server shows in the window.
    pub fn screenshot(&self) -> Picture {
        let dump =
            self.desktop.command("xwd").args(["-silent", "-id", self.id.trim()]).output().unwrap().stdout;
        let field = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]) as usize;
        let (width, height, bytes_per_pixel) = (field(4), field(5), field(11) / 8);
        let rows = dump[dump.len() - height * field(12)..].chunks(field(12));
        let pixels = rows.flat_map(|row| row.chunks(bytes_per_pixel).take(width));
        Picture { width, pixels: pixels.map(|it| [it[2], it[1], it[0]]).collect() }
    }

    /// The bytes that the process has written so far, which are nearly all pixels for the X server.
    pub fn bytes_written(&self) -> u64 {
        let counts = std::fs::read_to_string(format!("/proc/{}/io", self.koyuki.0.id())).unwrap();
        counts.lines().find_map(|line| line.strip_prefix("wchar: ")?.parse().ok()).unwrap()
    }

    pub fn signal(&self, name: &str) {
        signal(&self.koyuki, name);
    }

    #[track_caller]
    pub fn quit(self) -> Outcome {
        self.xdotool("key Escape");
        self.outcome().exits(0)
    }

    /// Waits for the end.
    #[track_caller]
    pub fn outcome(mut self) -> Outcome {
        assert!(eventually(|| self.koyuki.0.try_wait().unwrap().is_some()), "koyuki is still running");
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.desktop.folder.text(name));
        Outcome { status: self.koyuki.0.wait().unwrap().code(), stdout, stderr }
    }
}
