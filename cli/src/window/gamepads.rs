//! Gamepads, as the W3C's standard one that profiles describe.

use gilrs::{Axis, Button, EventType, GamepadId, Gilrs};
use koyuki_console::{Buttons, Profile, profile::GamepadButton};

/// The standard gamepad's buttons, by their numbers.
#[rustfmt::skip]
const STANDARD: [Button; 17] = [
    Button::South, Button::East, Button::West, Button::North,
    Button::LeftTrigger, Button::RightTrigger, Button::LeftTrigger2, Button::RightTrigger2,
    Button::Select, Button::Start, Button::LeftThumb, Button::RightThumb,
    Button::DPadUp, Button::DPadDown, Button::DPadLeft, Button::DPadRight, Button::Mode,
];
/// How far the stick has to lean to act as the d-pad.
const LEAN: f32 = 0.5;

pub struct Gamepads {
    /// With no access to the devices, there are just none.
    gilrs: Option<Gilrs>,
    /// Pressed since the last tick was due, and perhaps released already.
    taps: Vec<(GamepadId, Button)>,
}

impl Gamepads {
    pub fn open() -> Self {
        Self { gilrs: Gilrs::new().ok(), taps: Vec::new() }
    }

    /// Catches up with the devices. It has to be called during a pause too, or presses would wait for its end.
    pub fn poll(&mut self) {
        while let Some(event) = self.gilrs.as_mut().and_then(Gilrs::next_event) {
            if let EventType::ButtonPressed(button, _) = event.event {
                self.taps.push((event.id, button));
            }
        }
    }

    pub fn forget_taps(&mut self) {
        self.taps.clear();
    }

    /// The console's buttons that are held, or have been tapped.
    pub fn buttons(&self, profile: &Profile) -> Buttons {
        let Self { gilrs: Some(gilrs), taps } = self else { return 0 };
        let is_down = |GamepadButton { player, button }| {
            let ((id, pad), &button) =
                (gilrs.gamepads().nth(player as usize)?, STANDARD.get(button as usize)?);
            let lean = match button {
                Button::DPadUp => pad.value(Axis::LeftStickY),
                Button::DPadDown => -pad.value(Axis::LeftStickY),
                Button::DPadLeft => -pad.value(Axis::LeftStickX),
                Button::DPadRight => pad.value(Axis::LeftStickX),
                _ => 0.0,
            };
            Some(pad.is_pressed(button) || lean > LEAN || taps.contains(&(id, button)))
        };
        let held = profile.buttons.iter().map(|button| button.gamepad.and_then(is_down).unwrap_or(false));
        held.enumerate().map(|(bit, is_held)| Buttons::from(is_held) << bit).sum()
    }
}
