//! This has a process to itself, since it adopts and ends every child.
#![cfg(target_os = "linux")]

use std::{process::Command, time::Duration};

use xtask::orphans;

#[test]
fn a_process_that_is_left_running_is_named_and_ended() {
    let leave = |script| assert!(Command::new("sh").args(["-c", script]).status().unwrap().success());
    orphans::adopt().unwrap();
    leave("sleep 0.1 &");
    orphans::end(Duration::from_secs(60)).unwrap();

    leave("sh -c 'sleep 987; true' &");
    let message = orphans::end(Duration::from_secs(1)).unwrap_err().to_string();
    assert!(message.contains("sleep 987"), "{message}");
    orphans::end(Duration::ZERO).unwrap();
}
