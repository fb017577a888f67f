//! Which keys are down.

use std::collections::{BTreeMap, BTreeSet};

use super::key_codes::{KeyCode, META};

/// A key, and whether it has gone down.
pub type KeyEvent = (KeyCode, bool);

/// With Ctrl or Cmd, the number row stands for the F keys, which on a laptop may need Fn.
#[rustfmt::skip]
const NUMBER_ROW: [(KeyCode, KeyCode); 12] = [
    ("Digit1", "F1"), ("Digit2", "F2"), ("Digit3", "F3"), ("Digit4", "F4"), ("Digit5", "F5"), ("Digit6", "F6"),
    ("Digit7", "F7"), ("Digit8", "F8"), ("Digit9", "F9"), ("Digit0", "F10"), ("Minus", "F11"), ("Equal", "F12"),
];

pub enum Press {
    Key(KeyCode),
    /// Alt+F4, which on Windows minifb keeps from the system.
    Close,
}

#[derive(Default)]
pub struct Keyboard {
    /// Each key that is down, with the key that it stands for.
    held: BTreeMap<KeyCode, KeyCode>,
    /// Pressed since the last tick, and perhaps released already.
    tapped: BTreeSet<KeyCode>,
    has_focus: bool,
}

impl Keyboard {
    /// Gives the keys that have gone down. A key's repeats do not count, and one that `is_bound` is no modifier.
    pub fn follow(&mut self, events: Vec<KeyEvent>, is_bound: impl Fn(KeyCode) -> bool) -> Vec<Press> {
        let mut presses = Vec::new();
        for (place, is_down) in events {
            let holds =
                |keys: &[KeyCode]| keys.iter().any(|&key| self.held.contains_key(key) && !is_bound(key));
            if !is_down {
                self.held.remove(place);
            } else if place == "F4" && self.held.contains_key("AltLeft") {
                presses.push(Press::Close);
            } else if !self.held.contains_key(place) {
                // Windows sends AltGr, with which many layouts type on the number row, as Ctrl and Alt.
                let is_chord =
                    holds(&["ControlLeft", "ControlRight", META[0], META[1]]) && !holds(&["AltRight"]);
                let meant =
                    NUMBER_ROW.iter().find(|key| is_chord && key.0 == place).map_or(place, |key| key.1);
                self.held.insert(place, meant);
                self.tapped.insert(meant);
                presses.push(Press::Key(meant));
            }
        }
        presses
    }

    /// Releases go to the window that has the focus now, so losing it releases every key.
    pub fn set_focus(&mut self, has_focus: bool) {
        if std::mem::replace(&mut self.has_focus, has_focus) && !has_focus {
            self.held.clear();
        }
    }

    /// Whether any of these keys is held, or has been since the last tick.
    pub fn is_down(&self, keys: &[KeyCode]) -> bool {
        self.held.values().chain(&self.tapped).any(|key| keys.contains(key))
    }

    pub fn forget_taps(&mut self) {
        self.tapped.clear();
    }
}
