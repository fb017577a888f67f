//! A run with no window and no clock.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::Session;
use crate::failure::Result;

/// How long a run lasts before it shows its progress, which it does only on a terminal.
const PATIENCE: Duration = Duration::from_millis(500);
/// Ticks between looks at the clock, which can take as long as a tick.
const STRIDE: u64 = 16;

pub fn headless(session: &mut Session) -> Result {
    session.start()?;
    let total =
        session.args.frames.unwrap_or(session.input.length().saturating_sub(session.machine.frames()));
    let (started, progress) = (Instant::now(), session.log.progress.clone());
    let played = (0..total).try_for_each(|done| {
        if session.fault.is_some() {
            return Err(None);
        }
        if done % STRIDE == 0 && started.elapsed() > PATIENCE {
            progress.get_or_init(|| bar(total)).set_position(done);
        }
        session.tick(0).map_err(Some)
    });
    if let Some(bar) = progress.get() {
        bar.finish_and_clear();
    }
    played.err().flatten().map_or(Ok(()), Err)
}

fn bar(total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} tick {human_pos} of {human_len}, {eta} left");
    ProgressBar::new(total).with_style(style.expect("the template is valid"))
}
