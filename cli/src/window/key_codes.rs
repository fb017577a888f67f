//! Physical keys, by the `KeyboardEvent.code` names that profiles use.

use koyuki_console::profile::KEYS;
use minifb::Key;

/// One of [`KEYS`] or of [`META`].
pub type KeyCode = &'static str;

/// The Cmd keys, which no button can have.
pub const META: [KeyCode; 2] = ["MetaLeft", "MetaRight"];

pub fn find(name: &str) -> Option<KeyCode> {
    KEYS.iter().copied().find(|&place| place == name)
}

pub fn of_minifb(key: Key) -> Option<KeyCode> {
    Some(match key {
        Key::Up => "ArrowUp",
        Key::Down => "ArrowDown",
        Key::Left => "ArrowLeft",
        Key::Right => "ArrowRight",
        Key::Apostrophe => "Quote",
        Key::LeftBracket => "BracketLeft",
        Key::RightBracket => "BracketRight",
        Key::LeftShift => "ShiftLeft",
        Key::RightShift => "ShiftRight",
        Key::LeftCtrl => "ControlLeft",
        Key::RightCtrl => "ControlRight",
        Key::LeftAlt => "AltLeft",
        Key::RightAlt => "AltRight",
        Key::LeftSuper => META[0],
        Key::RightSuper => META[1],
        Key::NumPadDot => "NumpadDecimal",
        Key::NumPadSlash => "NumpadDivide",
        Key::NumPadAsterisk => "NumpadMultiply",
        Key::NumPadMinus => "NumpadSubtract",
        Key::NumPadPlus => "NumpadAdd",
        // The rest are spelt nearly alike: `Key1`, `W`, `NumPad1`, `Space`.
        _ => {
            let name = format!("{key:?}").replace("Key", "Digit").replace("NumPad", "Numpad");
            return find(&name).or_else(|| find(&format!("Key{name}")));
        }
    })
}

/// What a QWERTY keyboard has printed at a place.
pub fn label(place: KeyCode) -> &'static str {
    let short = ["Key", "Digit", "Arrow"].iter().find_map(|prefix| place.strip_prefix(prefix));
    short.unwrap_or(match place {
        "Backquote" => "`",
        "Minus" => "-",
        "Equal" => "=",
        "BracketLeft" => "[",
        "BracketRight" => "]",
        "Backslash" => "\\",
        "Semicolon" => ";",
        "Quote" => "'",
        "Comma" => ",",
        "Period" => ".",
        "Slash" => "/",
        "Backspace" => "BkSp",
        "Escape" => "Esc",
        "ShiftLeft" => "LShift",
        "ShiftRight" => "RShift",
        "ControlLeft" => "LCtrl",
        "ControlRight" => "RCtrl",
        other => other,
    })
}
