//! Where an output goes, whatever its name leads to, and what it may never replace.

use std::{
    fs::{self, Permissions},
    os::unix::{
        fs::{MetadataExt, PermissionsExt, symlink},
        process::CommandExt,
    },
};

use crate::support::{Folder, KOYUKI, Outcome, WALKER};

const RECORDING: &str = "version 1\nseed 0\nframes 1\n";

fn shell(folder: &Folder, line: &str) -> Outcome {
    Outcome::of(folder.command("sh").args(["-c", &format!("\"$0\" {line}"), KOYUKI]))
}

#[test]
fn no_input_is_replaced_under_any_name() {
    let folder = Folder::with_game(WALKER);
    folder.run("game.yuki.js --frames 2 --save-state state --record moves");
    folder.write("keys", "{}");
    folder.write("home/keys.json", "{}");
    folder.write("library", "code");
    for (flag, name) in [
        ("--load-state state", "state"),
        ("--input moves", "moves"),
        ("--keys keys", "keys"),
        ("", "home/keys.json"),
        ("--allow-ffi ./library", "library"),
    ] {
        let before = folder.read(name);
        symlink(name, folder.path("link")).unwrap();
        for output in [name, &format!("home/../{name}"), "link"] {
            let words = format!("run game.yuki.js --headless {flag} --screenshot {output}");
            folder.koyuki(&words).exits(1).says("one of the inputs");
        }
        assert_eq!(folder.read(name), before);
        fs::remove_file(folder.path("link")).unwrap();
    }
    folder.koyuki("build game.yuki.js").exits(0);
    folder.write("console.json", r#"{ "name": "channel-y" }"#);
    folder
        .koyuki("export game.cart --console console.json -o console.json")
        .exits(1)
        .says("one of the inputs");
}

#[test]
fn a_state_and_a_recording_may_replace_those_that_they_go_on_from() {
    let folder = Folder::with_game(WALKER);
    folder.run("game.yuki.js --frames 2 --save-state state --record moves");
    folder.run("game.yuki.js --frames 3 --load-state state --save-state ./state");
    folder.run("game.yuki.js --frames 4 --input moves --record ./moves");
    assert_eq!(folder.run("game.yuki.js --load-state state")["frames"], 5);
    assert_eq!(folder.run("game.yuki.js --input moves")["frames"], 4);
}

#[test]
fn two_outputs_cannot_share_a_file_under_any_names() {
    let folder = Folder::with_game(WALKER);
    symlink("a", folder.path("link")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    for is_there in [false, true] {
        for other in ["./a", "link", "here/a", folder.path("a").to_str().unwrap()] {
            for flag in ["--screenshot", "--saved"] {
                let words = ["run", "game.yuki.js", "--headless", "--record", "a", flag, other];
                folder.koyuki_with(&words).exits(2).says("two outputs");
            }
        }
        assert_eq!(fs::read(folder.path("a")).ok(), is_there.then(|| b"mine".into()));
        folder.write("a", "mine");
    }
}

#[test]
fn a_link_is_written_through_even_if_its_target_is_not_there_yet() {
    let folder = Folder::with_game(WALKER);
    fs::create_dir(folder.path("far")).unwrap();
    symlink("far/second", folder.path("first")).unwrap();
    symlink("real.cart", folder.path("far/second")).unwrap();
    folder.koyuki("build game.yuki.js").exits(0);
    folder.koyuki("build game.yuki.js -o first").exits(0);
    assert_eq!(folder.read("far/real.cart"), folder.read("game.cart"));
    symlink("circle", folder.path("circle")).unwrap();
    symlink("nowhere/a.cart", folder.path("astray")).unwrap();
    folder.koyuki("build game.yuki.js -o circle").exits(1).says("in a circle");
    folder.koyuki("build game.yuki.js -o astray").exits(1).says("its folder does not exist");
    for link in ["first", "far/second", "circle", "astray"] {
        assert!(folder.path(link).is_symlink(), "{link}");
    }
}

#[test]
fn a_read_only_file_is_refused() {
    const NOBODY: u32 = 65534;
    let folder = Folder::with_game(WALKER);
    folder.run("game.yuki.js --saved kept");
    let before = folder.read("kept");
    // Root may write to anything, and another user may not be able to reach the checkout.
    Outcome::of(folder.command("cp").args([KOYUKI, "koyuki"])).exits(0);
    for (name, mode) in [("", 0o777), ("koyuki", 0o755), ("game.yuki.js", 0o444), ("kept", 0o444)] {
        fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    }
    for words in ["build -o", "export -o", "run --headless --record", "run --headless --saved"] {
        let mut command = folder.command(folder.path("koyuki"));
        if folder.path("kept").metadata().unwrap().uid() == 0 {
            command.uid(NOBODY).gid(NOBODY);
        }
        let outcome = Outcome::of(command.args(words.split(' ')).args(["kept", "game.yuki.js"]));
        outcome.exits(1).says("kept: cannot write it: the file is read-only");
        assert_eq!(folder.read("kept"), before);
    }
}

#[test]
fn a_file_that_the_shell_has_opened_is_added_to() {
    let folder = Folder::with_game("function tick() { log(7) }");
    symlink("out", folder.path("link")).unwrap();
    let run = "run game.yuki.js --headless --frames 1";
    for (rest, log) in [
        ("link >> out", "7\n"),
        ("out >> out", "7\n"),
        ("/dev/stdout >> out", "7\n"),
        ("/dev/stderr 2>> out", ""),
        ("/dev/fd/3 3>> out", ""),
    ] {
        folder.write("out", "earlier\n");
        shell(&folder, &format!("{run} --record {rest}")).exits(0);
        assert_eq!(folder.text("out"), format!("earlier\n{log}{RECORDING}"), "{rest}");
    }
    shell(&folder, &format!("{run} --record link --profile > out")).exits(0);
    assert!(folder.text("out").starts_with(&format!("7\n{RECORDING}Steps by function")));
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_file_system_without_fsync_or_modes_is_written_to_but_a_failing_one_is_not() {
    let folder = Folder::with_game("function tick() {}");
    let share = "#include <errno.h>\n#include <stdlib.h>\n\
        static int fail(void) { errno = atoi(getenv(\"ANSWER\")); return -1; }\n\
        int fsync(int file) { return fail(); }\nint fchmod(int file, unsigned mode) { return fail(); }";
    folder.write("share.c", share);
    Outcome::of(folder.command("cc").args("-shared -fPIC share.c -o share.so".split(' '))).exits(0);
    let record = |answer: i32| {
        folder.write("out", "earlier");
        let mut command = folder.command(KOYUKI);
        command.env("LD_PRELOAD", folder.path("share.so")).env("ANSWER", answer.to_string());
        let outcome =
            Outcome::of(command.args("run game.yuki.js --headless --frames 1 --record out".split(' ')));
        (outcome.status, folder.text("out"))
    };
    for answer in [libc::ENOTSUP, libc::EINVAL, libc::ENOSYS] {
        assert_eq!(record(answer), (Some(0), RECORDING.into()));
    }
    assert_eq!(record(libc::EIO), (Some(1), "earlier".into()));
}
