//! Input files: which buttons are held from which tick on. With a seed, one is a replay.

use std::fmt::Write;

use crate::{Profile, signatures::INPUT_SETTINGS, suggestion, text::TextError};

/// The format version that this release writes.
const VERSION: u64 = 1;

/// The buttons that are held: a bit for each, in the profile's order from the lowest bit up.
pub type Buttons = u64;

/// An input file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    pub seed: Option<u32>,
    /// The persistent bytes at power-on.
    pub saved: Option<Vec<u8>>,
    /// How many ticks the recording lasted.
    pub frames: Option<u64>,
    /// By rising tick.
    changes: Vec<(u64, Buttons)>,
}

/// A word of a line, and what is wrong with it.
type WordError<'a> = (&'a str, String);

impl Input {
    /// Reads an input file, whose buttons are those of `profile`.
    pub fn parse(text: &str, profile: &Profile) -> Result<Self, TextError> {
        let mut input = Self::default();
        let text = text.trim_start_matches('\u{feff}');
        let lines = text.lines().flat_map(|line| line.split('\r'));
        for (index, line) in lines.enumerate() {
            input.read_line(line, profile).map_err(|(word, message)| {
                let before = &line[..word.as_ptr() as usize - line.as_ptr() as usize];
                TextError {
                    message,
                    place: Some((index as u32 + 1, before.encode_utf16().count() as u32 + 1)),
                }
            })?;
        }
        Ok(input)
    }

    fn read_line<'a>(&mut self, line: &'a str, profile: &Profile) -> Result<(), WordError<'a>> {
        let mut words = line.split('#').next().unwrap_or(line).split_whitespace();
        let Some(first) = words.next() else { return Ok(()) };
        if INPUT_SETTINGS.contains(&first) {
            return match (words.next(), words.next()) {
                (Some(value), None) => self.set(first, value).map_err(|message| (value, message)),
                (_, extra) => Err((extra.unwrap_or(first), format!("`{first}` takes one value"))),
            };
        }
        let tick = first.parse().map_err(|_| {
            let found = shown(first);
            (first, format!("a line of an input file starts with a tick, as in `30 up1`, not with `{found}`"))
        })?;
        if let Some(&(last, _)) = self.changes.last().filter(|&&(last, _)| last > tick) {
            return Err((first, format!("tick {tick} comes after tick {last}, and ticks have to rise")));
        }
        let bit =
            |name| profile.button(name).map(|bit| 1 << bit).ok_or_else(|| (name, unknown(name, profile)));
        self.changes.push((tick, words.try_fold(0, |held, name| Ok(held | bit(name)?))?));
        Ok(())
    }

    fn set(&mut self, setting: &str, value: &str) -> Result<(), String> {
        let not = |wanted: &str| format!("`{setting}` takes {wanted}, not `{}`", shown(value));
        let number = || value.parse::<u64>().map_err(|_| not("a whole number"));
        match setting {
            "seed" => self.seed = Some(value.parse().map_err(|_| not("a number from 0 to 4294967295"))?),
            "saved" => self.saved = Some(from_hex(value).ok_or_else(|| not("two hex digits a byte"))?),
            "frames" => self.frames = Some(number()?),
            _ if number()? == VERSION => {}
            _ => {
                return Err(format!(
                    "the input file has format version {value}, and this Koyuki reads version {VERSION}"
                ));
            }
        }
        Ok(())
    }

    /// The buttons that are held during a tick.
    pub fn buttons_at(&self, tick: u64) -> Buttons {
        let earlier = &self.changes[..self.changes.partition_point(|&(from, _)| from <= tick)];
        earlier.last().map_or(0, |&(_, buttons)| buttons)
    }

    /// The ticks that playing all of it takes.
    pub fn length(&self) -> u64 {
        self.frames.or(self.changes.last().map(|&(tick, _)| tick.saturating_add(1))).unwrap_or(0)
    }

    /// Notes a tick's buttons, and ends the recording after that tick.
    pub fn record(&mut self, tick: u64, buttons: Buttons) {
        self.truncate(tick);
        if self.changes.last().map_or(0, |&(_, held)| held) != buttons {
            self.changes.push((tick, buttons));
        }
        self.frames = Some(tick.saturating_add(1));
    }

    /// Keeps only the first ticks, as after a rewind.
    pub fn truncate(&mut self, frames: u64) {
        self.changes.truncate(self.changes.partition_point(|&(from, _)| from < frames));
        self.frames = Some(frames);
    }

    /// The text that [`Input::parse`] reads back.
    pub fn to_text(&self, profile: &Profile) -> String {
        let mut text = format!("version {VERSION}\n");
        let saved = self.saved.as_ref().filter(|saved| !saved.is_empty());
        let hex = saved.map(|saved| saved.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
        text.extend(self.seed.map(|seed| format!("seed {seed}\n")));
        text.extend(hex.map(|hex| format!("saved {hex}\n")));
        text.extend(self.frames.map(|frames| format!("frames {frames}\n")));
        for &(tick, buttons) in &self.changes {
            let held = profile.buttons.iter().enumerate().filter(|(bit, _)| buttons >> bit & 1 == 1);
            let names: String = held.flat_map(|(_, button)| [" ", &button.name]).collect();
            let _ = writeln!(text, "{tick}{names}");
        }
        text
    }
}

fn unknown(name: &str, profile: &Profile) -> String {
    let names: Vec<_> = profile.buttons.iter().map(|button| button.name.as_str()).collect();
    let hint = match suggestion(name, names.iter().copied()) {
        _ if name.contains(['‘', '’', '“', '”', '"', '\'']) => {
            "; a button's name takes no quotes".into()
        }
        _ if name.contains(',') => "; separate buttons with spaces".into(),
        _ if names.is_empty() => "; it has none".into(),
        hint if hint.is_empty() => format!("; it has {}", names.join(", ")),
        hint => hint,
    };
    format!("the console {} has no button `{}`{hint}", profile.name, shown(name))
}

/// As much of a word as a message has room for.
fn shown(word: &str) -> String {
    word.chars().take(40).map(|it| if it.is_control() { '\u{fffd}' } else { it }).collect()
}

fn from_hex(digits: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (pairs, []) = digits.as_bytes().as_chunks() else { return None };
    pairs.iter().map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8)).collect()
}
