//! Colour, progress and pipes.

use std::{
    fs,
    io::Read,
    process::{Command, Stdio},
};

use crate::support::{Folder, KOYUKI, Outcome, WALKER, eventually};

const ESCAPE: char = '\x1b';

/// `koyuki` in a terminal of its own, which util-linux's `script` provides.
fn in_terminal(folder: &Folder, words: &str) -> Command {
    let mut command = folder.command("script");
    command.env("TERM", "xterm").env("SHELL", "/bin/sh").env("KOYUKI", KOYUKI);
    // Under `nohup` it would inherit an ignored SIGHUP, and rightly run on without its terminal.
    let line = format!("echo $$ > pid; exec env --default-signal=HUP \"$KOYUKI\" {words}");
    command.args(["-qefc", &line, "/dev/null"]);
    command
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with_game("function tick() { nope() }");
    for words in ["check game.yuki.js", "check missing.yuki.js"] {
        assert!(Outcome::of(&mut in_terminal(&folder, words)).exits(1).stdout.contains(ESCAPE));
        let plain = Outcome::of(in_terminal(&folder, words).env("NO_COLOR", "1")).exits(1).prints("error");
        assert!(!plain.stdout.contains(ESCAPE));
        assert!(!folder.koyuki(words).says("error").stderr.contains(ESCAPE));
    }
}

#[test]
fn a_program_cannot_steer_the_terminal() {
    let folder = Folder::with_game("// @console bare\n'use extended'\nlog('a\\x1b[2Jb')");
    assert_eq!(Outcome::of(&mut in_terminal(&folder, "run game.yuki.js")).stdout, "a\u{fffd}[2Jb\r\n");
    assert_eq!(folder.koyuki("run game.yuki.js").stdout, "a\x1b[2Jb\n");
}

#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    let folder = Folder::with_game(WALKER);
    let script =
        folder.spawn(&mut in_terminal(&folder, "run game.yuki.js --headless --frames 9000000000000"));
    folder.await_text("stdout", "of 9,000,000,000,000", 1);

    // Closing the terminal ends the run. A process that has ended has no command line, even before it is reaped.
    let pid = folder.text("pid");
    let is_running = || fs::read(format!("/proc/{}/cmdline", pid.trim())).is_ok_and(|line| !line.is_empty());
    assert!(is_running());
    drop(script);
    if !eventually(|| !is_running()) {
        Outcome::of(folder.command("sh").args(["-c", &format!("kill -KILL {pid}")]));
        panic!("the run outlived its terminal");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with_game("// @console bare\nwhile (true) log(1)");
    folder.write("big.yuki.js", "// @console bare\nlet cells = Uint8(500000)");
    for words in ["run game.yuki.js", "run big.yuki.js --memory-size 600000 --json"] {
        let mut command = folder.command(KOYUKI);
        let mut koyuki =
            command.args(words.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        koyuki.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        let output = koyuki.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
    }
}

#[test]
fn bash_completes_a_flag() {
    let script = r#"source <("$0" completions bash); COMP_WORDS=(koyuki run --hea) COMP_CWORD=2
        _koyuki koyuki --hea run; echo "${COMPREPLY[@]}""#;
    assert_eq!(
        Outcome::of(Folder::new().command("bash").args(["-c", script, KOYUKI])).stdout,
        "--headless\n"
    );
}
