//! When ticks are due, whatever the display's rate.

use std::time::{Duration, Instant};

/// The most lost time that is made up. After a longer stall, such as a laptop's sleep, the game just goes on.
const CATCH_UP_LIMIT: Duration = Duration::from_millis(250);
/// The longest that keys and the window go unattended on a console that ticks slowly.
const REST_LIMIT: Duration = Duration::from_millis(20);

pub struct Clock {
    next_tick: Instant,
}

impl Clock {
    pub fn new(now: Instant) -> Self {
        Self { next_tick: now }
    }

    /// The ticks that have fallen due since the last call.
    pub fn due(&mut self, now: Instant, ticks_per_second: u32) -> u32 {
        let Some(late) = now.checked_duration_since(self.next_tick) else { return 0 };
        if late > CATCH_UP_LIMIT {
            self.next_tick = now;
        }
        let period = Duration::from_secs(1) / ticks_per_second;
        let ticks = ((now - self.next_tick).as_nanos() / period.as_nanos()) as u32 + 1;
        self.next_tick += period * ticks;
        ticks
    }

    /// How long there is nothing to do.
    pub fn rest(&self, now: Instant) -> Duration {
        self.next_tick.saturating_duration_since(now).min(REST_LIMIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_seconds_are_600_ticks_at_any_frame_rate() {
        for frame_rate in [10, 24, 59, 60, 75, 144, 1000] {
            let start = Instant::now();
            let mut clock = Clock::new(start);
            assert_eq!(clock.due(start, 60), 1);
            let frames =
                (1..=10 * frame_rate).map(|frame| start + Duration::from_secs(frame.into()) / frame_rate);
            assert_eq!(frames.map(|now| clock.due(now, 60)).sum::<u32>(), 600, "at {frame_rate} Hz");
        }
    }

    #[test]
    fn a_long_stall_is_not_made_up() {
        let start = Instant::now();
        let (mut clock, later) = (Clock::new(start), start + Duration::from_secs(3600));
        assert_eq!(clock.due(later, 50), 1);
        assert_eq!(clock.rest(later + Duration::from_millis(5)), Duration::from_millis(15));
    }
}
