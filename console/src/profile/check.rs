//! The rules that a profile keeps to, beyond its shape.

use std::ops::RangeInclusive;

use koyuki_core::limits;
use serde::Deserialize;

use super::{
    BUTTON_LIMIT, Button, KEYS, PERSISTENT_LIMIT, Part, Profile, ProfileError, SCREEN_LIMIT, Screen, VERSION,
};

/// The most steps in a tick of a console with a screen, whose player cannot answer until the tick ends.
const SCREEN_STEP_LIMIT: u64 = 1_000_000_000;

const KEYWORDS: &str = "arguments await break case catch class const continue debugger default delete do else \
    enum eval export extends false finally for function if implements import in instanceof interface let new \
    null package private protected public return static super switch this throw true try typeof undefined var \
    void while with yield";

type Checked = Result<(), ProfileError>;

/// Runs before the rest is read, since a newer profile may have fields that are unknown here.
pub(super) fn version(json: &str) -> Checked {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    if !json.trim_start().starts_with('{') {
        return Err(ProfileError::new("", r#"a console profile is a JSON object, like { "name": "mine" }"#));
    }
    match serde_json::from_str(json) {
        Ok(Versioned { version }) if version != u64::from(VERSION) => Err(ProfileError::new(
            "version",
            format!("the profile has format version {version}, and this Koyuki reads version {VERSION}"),
        )),
        _ => Ok(()),
    }
}

/// Puts serde's words into those of JSON's users.
pub(super) fn explain(error: serde_path_to_error::Error<serde_json::Error>) -> ProfileError {
    let field = error.path().to_string();
    let mut message = error.inner().to_string();
    for (rust, json) in [
        ("expected u32", "expected a whole number"),
        ("expected u64", "expected a whole number"),
        ("a sequence", "an array"),
        ("type: sequence", "type: array"),
        ("type: map", "type: object"),
        ("unknown variant", "unknown value"),
        ("EOF while parsing", "the file ends inside"),
    ] {
        message = message.replace(rust, json);
    }
    ProfileError::new(field.trim_end_matches(['.', '?']), message)
}

pub(super) fn profile(profile: &Profile) -> Checked {
    line_of_text("name", &profile.name)?;
    let budgets = profile.budgets;
    within("budgets.memorySize", budgets.memory_size, 0..=limits::MEMORY_BYTES.into())?;
    within("budgets.maxProgramSize", budgets.max_program_size, 1..=u32::MAX.into())?;
    within("budgets.instructionSize", budgets.instruction_size, 1..=u16::MAX.into())?;
    match (budgets.max_steps, &profile.screen) {
        (None, None) => {}
        (None, Some(_)) => {
            return Err(ProfileError::new("budgets.maxSteps", "a console with a screen needs a step limit"));
        }
        (Some(steps), Some(_)) => within("budgets.maxSteps", steps, 1..=SCREEN_STEP_LIMIT)?,
        (Some(steps), None) => within("budgets.maxSteps", steps, 1..=i64::MAX as u64)?,
    }
    within("ticksPerSecond", profile.ticks_per_second.into(), 1..=240)?;
    within("persistentBytes", profile.persistent_bytes.into(), 0..=PERSISTENT_LIMIT.into())?;
    if profile.dialects.is_empty() {
        return Err(ProfileError::new("dialects", r#"list "strict", "extended" or both"#));
    }
    for (field, names) in [("required", &profile.required), ("reserved", &profile.reserved)] {
        let is_heap = |name: &str| field == "reserved" && name == koyuki_compiler::Options::HEAP;
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !is_heap(name)) {
            function_name(&format!("{field}[{index}]"), name)?;
        }
    }
    parts(profile)?;
    profile.screen.as_ref().map_or(Ok(()), screen)?;
    at_most("buttons", profile.buttons.len(), BUTTON_LIMIT, "buttons")?;
    for (index, it) in profile.buttons.iter().enumerate() {
        button(&format!("buttons[{index}]"), it, &profile.buttons[..index])?;
    }
    Ok(())
}

fn parts(profile: &Profile) -> Checked {
    for (index, part) in profile.include.iter().enumerate() {
        let problem = match part {
            _ if profile.include[..index].contains(part) => "this part is already included",
            Part::Drawing | Part::Text if profile.screen.is_none() => "this part needs a `screen`",
            Part::Text if !profile.include.contains(&Part::Drawing) => r#"this part needs "drawing" too"#,
            Part::Storage if profile.persistent_bytes == 0 => "this part needs `persistentBytes`",
            _ => continue,
        };
        return Err(ProfileError::new(format!("include[{index}]"), problem));
    }
    Ok(())
}

fn screen(screen: &Screen) -> Checked {
    within("screen.width", screen.width.into(), 1..=SCREEN_LIMIT.into())?;
    within("screen.height", screen.height.into(), 1..=SCREEN_LIMIT.into())?;
    within("screen.bitsPerPixel", screen.bits_per_pixel.into(), 1..=8)?;
    at_most("screen.palettes", screen.palettes.len(), 256, "palettes")?;
    for (index, palette) in screen.palettes.iter().enumerate() {
        let field = format!("screen.palettes[{index}]");
        if palette.is_empty() {
            return Err(ProfileError::new(field, "a palette needs a colour"));
        }
        let colors = format!("colours with a bitsPerPixel of {}", screen.bits_per_pixel);
        at_most(&field, palette.len(), 1 << screen.bits_per_pixel, &colors)?;
    }
    Ok(())
}

fn button(field: &str, button: &Button, earlier: &[Button]) -> Checked {
    function_name(&format!("{field}.name"), &button.name)?;
    if earlier.iter().any(|other| other.name == button.name) {
        let message = format!("there is already a button `{}`", button.name);
        return Err(ProfileError::new(format!("{field}.name"), message));
    }
    for (index, key) in button.keys.iter().enumerate() {
        if let Err(message) = super::keys::check(key) {
            return Err(ProfileError::new(format!("{field}.keys[{index}]"), message));
        }
    }
    at_most(&format!("{field}.keys"), button.keys.len(), KEYS.len(), "keys")?;
    if let Some(gamepad) = button.gamepad {
        within(&format!("{field}.gamepad.player"), gamepad.player.into(), 0..=3)?;
        within(&format!("{field}.gamepad.button"), gamepad.button.into(), 0..=16)?;
    }
    button.label.as_ref().map_or(Ok(()), |label| line_of_text(&format!("{field}.label"), label))
}

fn within(field: &str, value: u64, range: RangeInclusive<u64>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    Err(ProfileError::new(field, format!("must be from {} to {}, not {value}", range.start(), range.end())))
}

fn at_most(field: &str, count: usize, limit: usize, things: &str) -> Checked {
    if count <= limit {
        return Ok(());
    }
    Err(ProfileError::new(field, format!("there may be at most {limit} {things}, not {count}")))
}

fn line_of_text(field: &str, text: &str) -> Checked {
    if (1..=64).contains(&text.chars().count()) && !text.contains(char::is_control) {
        return Ok(());
    }
    Err(ProfileError::new(field, "must be one line of 1 to 64 characters"))
}

fn function_name(field: &str, name: &str) -> Checked {
    self::name(name).map_err(|problem| {
        ProfileError::new(field, format!("`{}` cannot name a function: {problem}", name.escape_debug()))
    })
}

/// Says why a name cannot be declared in a program.
pub fn name(name: &str) -> Result<(), &'static str> {
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && name.len() <= 64;
    if !is_name {
        Err("use up to 64 ASCII letters, digits and `_`, with no digit first")
    } else if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        Err("JavaScript reserves it")
    } else {
        Ok(())
    }
}
