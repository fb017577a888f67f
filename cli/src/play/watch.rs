//! Notices when a program's files change.

use std::{
    thread,
    time::{Duration, Instant},
};

use crate::program::Sources;

const INTERVAL: Duration = Duration::from_millis(80);

/// Compares the files' contents now and then. Unlike the systems' notifications, that works for an editor that
/// saves by renaming, for a file that does not exist yet, and on network and container mounts.
pub struct Watcher {
    sources: Sources,
    last_look: (Instant, Vec<Option<u64>>),
}

impl Watcher {
    pub fn new(sources: Sources) -> Self {
        Self { last_look: (Instant::now(), sources.as_read()), sources }
    }

    /// Whether a file differs from the build's, and the same on two looks, so that it is not half written.
    pub fn has_changed(&mut self) -> bool {
        if self.last_look.0.elapsed() < INTERVAL {
            return false;
        }
        let (_, earlier) = std::mem::replace(&mut self.last_look, (Instant::now(), self.sources.as_now()));
        earlier == self.last_look.1 && earlier != self.sources.as_read()
    }

    pub fn wait(&mut self) {
        while !self.has_changed() {
            thread::sleep(INTERVAL);
        }
    }
}
