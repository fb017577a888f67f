//! Which keys are down.

use std::{cell::RefCell, collections::BTreeSet, rc::Rc};

use minifb::{InputCallback, Key, Window};

use super::places::{self, Place};

/// Presses and releases, in their order, so that a tap between two frames is not lost.
#[derive(Clone, Default)]
struct Events(Rc<RefCell<Vec<(Place, bool)>>>);

impl InputCallback for Events {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        self.0.borrow_mut().extend(places::of_minifb(key).map(|place| (place, is_down)));
    }
}

pub struct Keyboard {
    events: Events,
    #[cfg(all(unix, not(target_vendor = "apple")))]
    typing_keys: Option<super::x11::TypingKeys>,
    held: BTreeSet<Place>,
    /// Pressed since the last tick, and perhaps released already.
    tapped: BTreeSet<Place>,
    has_focus: bool,
}

impl Keyboard {
    pub fn new(window: &mut Window) -> Self {
        let events = Events::default();
        window.set_input_callback(Box::new(events.clone()));
        Self {
            events,
            #[cfg(all(unix, not(target_vendor = "apple")))]
            typing_keys: super::x11::TypingKeys::new(window),
            held: BTreeSet::new(),
            tapped: BTreeSet::new(),
            has_focus: false,
        }
    }

    /// Catches up with the keyboard, and gives the keys that have gone down. A key's repeats do not count.
    pub fn poll(&mut self, window: &mut Window) -> Vec<Place> {
        window.update();
        let events = self.events.0.take();
        #[cfg(all(unix, not(target_vendor = "apple")))]
        let events = match &self.typing_keys {
            Some(keys) => keys.correct(events),
            None => events,
        };
        let mut pressed = Vec::new();
        for (place, is_down) in events {
            if !is_down {
                self.held.remove(place);
            } else if self.held.insert(place) {
                pressed.push(place);
            }
        }
        self.tapped.extend(&pressed);
        // Releases go to the window that has the focus now.
        if std::mem::replace(&mut self.has_focus, window.is_active()) && !self.has_focus {
            self.held.clear();
        }
        pressed
    }

    /// Whether any of these keys is held, or has been since the last tick.
    pub fn is_down(&self, keys: &[Place]) -> bool {
        keys.iter().any(|key| self.held.contains(key) || self.tapped.contains(key))
    }

    pub fn forget_taps(&mut self) {
        self.tapped.clear();
    }
}
