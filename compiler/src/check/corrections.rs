//! The places where the checker makes another program of a source than release 0.1.0 did.
//!
//! That release's save states can be read only by working out where it put each variable (`emit/base_layout.rs`), which
//! depends on the globals that it declared and on how often its trees named each. So a correction that changes either asks
//! [`Checker::corrects`] first, and keeps the old way beside the new. A source that has met one is checked a second time
//! in the old way. For example, `Array(3, 4)` is two numbers now, and was four.

use super::Checker;

/// Whose rules the checker follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Current,
    /// The program is only good for its globals and their uses.
    FirstRelease,
}

impl Checker<'_> {
    /// Notes that the source has met a correction, and says whether to make it.
    pub(super) fn corrects(&mut self) -> bool {
        // 0.1.0 had no 'use koyuki'.
        self.program.is_corrected = self.expansion.is_none();
        self.rules == Rules::Current
    }
}
