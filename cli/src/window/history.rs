//! The states that a rewind goes back through.

use std::collections::VecDeque;

use koyuki_console::{Machine, SaveState};

const BYTE_LIMIT: usize = 128 << 20;
/// Five minutes at 60 ticks a second.
const STATE_LIMIT: usize = 18_000;
/// The bytes that may be copied for each tick. A larger machine is kept only every few ticks.
const BYTES_PER_TICK: usize = 64 << 10;

#[derive(Default)]
pub struct History {
    states: VecDeque<SaveState>,
}

impl History {
    /// Keeps the state before a tick, and forgets the oldest if there is no room.
    pub fn add(&mut self, machine: &Machine) {
        if let Some(latest) = self.states.back() {
            let bytes = latest.memory.len().max(1);
            if machine.frames().saturating_sub(latest.frames) < bytes.div_ceil(BYTES_PER_TICK) as u64 {
                return;
            }
            if self.states.len() >= STATE_LIMIT.min(BYTE_LIMIT / bytes) {
                self.states.pop_front();
            }
        }
        self.states.push_back(machine.save_state());
    }

    pub fn take_latest(&mut self) -> Option<SaveState> {
        self.states.pop_back()
    }
}
