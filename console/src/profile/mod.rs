//! A console's description, as JSON gives it.

mod check;
mod file;
mod keys;

use koyuki_core::{Cart, cart::Section};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use check::name as check_name;
pub use keys::{KEYS, check as check_key};

use crate::text;
use file::ProfileFile;

/// The names of the built-in consoles. The first is the default.
pub const BUILTIN: [&str; 3] = ["channel-y", "1-bit", "bare"];
/// The version of the profile format that this release reads.
pub const VERSION: u32 = 1;
/// The greatest width and height of a screen.
pub const SCREEN_LIMIT: u32 = 1024;
/// The most buttons.
pub const BUTTON_LIMIT: usize = 64;
/// The most persistent bytes.
pub const PERSISTENT_LIMIT: u32 = 65_536;

/// What is wrong with a profile.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", if field.is_empty() { String::new() } else { format!("`{field}`: ") })]
pub struct ProfileError {
    /// A path such as `buttons[2].keys[0]`, or empty for the whole file.
    pub field: String,
    pub message: String,
}

impl ProfileError {
    pub(crate) fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into() }
    }
}

/// A console's budgets, screen and buttons.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "ProfileFile", into = "ProfileFile")]
pub struct Profile {
    pub version: u32,
    pub name: String,
    /// The lib's path, from the profile's folder.
    pub lib: Option<String>,
    /// Koyuki's own lib functions that the console has too.
    pub include: Vec<Part>,
    pub budgets: Budgets,
    /// Functions that a program has to declare.
    pub required: Vec<String>,
    pub dialects: Vec<Dialect>,
    pub ticks_per_second: u32,
    pub screen: Option<Screen>,
    pub buttons: Vec<Button>,
    pub persistent_bytes: u32,
    /// The console's functions whose names a program's function may not take. `"heap": false` adds
    /// [`Options::HEAP`](koyuki_compiler::Options::HEAP).
    pub reserved: Vec<String>,
}

/// What a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default, expecting = "an object of budgets")]
pub struct Budgets {
    pub memory_size: u64,
    pub max_program_size: u64,
    pub instruction_size: u64,
    /// Steps in one boot or tick; `null` is no limit.
    pub max_steps: Option<u64>,
}

impl Default for Budgets {
    fn default() -> Self {
        Self { memory_size: 1024, max_program_size: 1024, instruction_size: 1, max_steps: Some(10_000_000) }
    }
}

/// A set of lib functions that any console can include.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Drawing,
    Text,
    Random,
    Storage,
}

/// A dialect of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    Strict,
    Extended,
}

/// A screen. Each row shows its pixels through one of the palettes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, expecting = "an object that describes the screen")]
pub struct Screen {
    #[serde(default = "number::<128>")]
    pub width: u32,
    #[serde(default = "number::<128>")]
    pub height: u32,
    /// If the JSON has none, the fewest that the largest palette needs.
    #[serde(default = "number::<{ u32::MAX }>")]
    pub bits_per_pixel: u32,
    /// If the JSON has none, one of greys.
    #[serde(default)]
    pub palettes: Vec<Vec<Color>>,
}

/// Red, green and blue; `#rrggbb` in JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Color(pub [u8; 3]);

impl TryFrom<String> for Color {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text.strip_prefix('#').filter(|it| it.len() == 6 && !it.starts_with('+'));
        let number = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, rgb @ ..] = number.ok_or(format!("`{text}` is not a colour like #ff8000"))?.to_be_bytes();
        Ok(Self(rgb))
    }
}

impl From<Color> for String {
    fn from(Color([red, green, blue]): Color) -> Self {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

/// A button, which programs read by calling a function of its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object that describes a button")]
pub struct Button {
    pub name: String,
    /// Physical keys, by their `KeyboardEvent.code` names.
    #[serde(default)]
    pub keys: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gamepad: Option<GamepadButton>,
    /// What a list of the controls calls it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// A button of the W3C's standard gamepad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a player and a button")]
pub struct GamepadButton {
    /// From 0.
    #[serde(default)]
    pub player: u32,
    pub button: u32,
}

const fn number<const N: u32>() -> u32 {
    N
}

impl Profile {
    /// Reads and checks a profile. It may have comments, as JavaScript does.
    pub fn parse(json: &str) -> Result<Self, ProfileError> {
        let json = text::plain_json(json).map_err(|error| ProfileError::new("", error.to_string()))?;
        check::version(&json)?;
        let mut reader = serde_json::Deserializer::from_str(&json);
        let mut profile: Self = serde_path_to_error::deserialize(&mut reader).map_err(check::explain)?;
        reader.end().map_err(|error| ProfileError::new("", error.to_string()))?;
        if let Some(screen) = &mut profile.screen {
            screen.fill_defaults();
        }
        check::profile(&profile)?;
        Ok(profile)
    }

    /// One of [`BUILTIN`].
    pub fn builtin(name: &str) -> Option<Self> {
        static PARSED: [OnceLock<Profile>; BUILTIN.len()] = [const { OnceLock::new() }; _];
        let json = match name {
            "channel-y" => include_str!("../../builtin/channel-y.json"),
            "1-bit" => include_str!("../../builtin/1-bit.json"),
            "bare" => include_str!("../../builtin/bare.json"),
            _ => return None,
        };
        let parsed = &PARSED[BUILTIN.iter().position(|builtin| *builtin == name)?];
        Some(parsed.get_or_init(|| Self::parse(json).expect("the built-in profiles are valid")).clone())
    }

    /// The console that a cart is for. Its section holds a built-in's name, or a profile, or nothing for `bare`.
    pub fn of_cart(cart: &Cart) -> Result<Self, ProfileError> {
        match String::from_utf8_lossy(cart.section(Section::Console)).as_ref() {
            json if json.starts_with('{') => Self::parse(json),
            name => Self::builtin(if name.is_empty() { "bare" } else { name }).ok_or_else(|| {
                let name: String = name.escape_debug().take(64).collect();
                ProfileError::new("", format!("this Koyuki has no built-in console `{name}`"))
            }),
        }
    }

    /// The profile as compact JSON, with every default written out.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a profile is plain data")
    }

    /// The place of a button in [`Profile::buttons`], which is its bit in [`crate::Buttons`].
    pub fn button(&self, name: &str) -> Option<usize> {
        self.buttons.iter().position(|button| button.name == name)
    }

    /// Whether a program may have a heap.
    pub fn allows_heap(&self) -> bool {
        self.reserved.iter().all(|name| name != koyuki_compiler::Options::HEAP)
    }

    /// Whether the console has any hardware, and so whether its carts start with the ports.
    pub fn has_ports(&self) -> bool {
        let has_lib = self.lib.is_some() || !self.include.is_empty();
        has_lib || self.screen.is_some() || !self.buttons.is_empty() || self.persistent_bytes > 0
    }
}

impl Screen {
    /// The colours of a row with this palette. The numbers wrap, and a pixel past the last colour is black.
    pub fn palette(&self, number: u8) -> &[Color] {
        &self.palettes[usize::from(number) % self.palettes.len()]
    }

    fn fill_defaults(&mut self) {
        if self.bits_per_pixel == u32::MAX {
            let colors = self.palettes.iter().map(Vec::len).max().unwrap_or(0);
            self.bits_per_pixel = colors.clamp(2, 256).next_power_of_two().ilog2();
        }
        if self.palettes.is_empty() {
            let white = (1 << self.bits_per_pixel.clamp(1, 8)) - 1;
            self.palettes.push((0..=white).map(|grey: u32| Color([(grey * 255 / white) as u8; 3])).collect());
        }
    }
}
