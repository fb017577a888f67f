//! Which keys do what: the console's and the window's, as a keys file changes them.

use std::{collections::BTreeMap, path::Path};

use koyuki_console::{
    Buttons, Machine, Profile, buttons_read,
    profile::{BUILTIN, check_key},
    suggestion,
    text::{Kind, plain_json},
};
use serde::Deserialize;

use super::{
    Keyboard,
    key_codes::{self, KeyCode},
    overlay::Row,
};
use crate::{
    failure::{Failure, Result},
    files, terminal,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Help,
    SaveState,
    LoadState,
    Mute,
    Pause,
    Step,
    Reset,
    Gif,
    Screenshot,
    FullScreen,
    Rewind,
    Quit,
}

/// Each action's name in a keys file, its key, which no layout moves, and what the list of keys says of it.
const ACTIONS: [(Action, &str, KeyCode, &str); 12] = [
    (Action::Help, "help", "F1", "This list"),
    (Action::SaveState, "saveState", "F2", "Save state"),
    (Action::LoadState, "loadState", "F3", "Load state"),
    (Action::Mute, "mute", "F4", "Mute"),
    (Action::Pause, "pause", "F5", "Pause"),
    (Action::Step, "step", "F6", "Step a tick"),
    (Action::Reset, "reset", "F7", "Reset"),
    (Action::Gif, "gif", "F8", "Record a GIF"),
    (Action::Screenshot, "screenshot", "F9", "Screenshot"),
    (Action::FullScreen, "fullScreen", "F11", "Full screen"),
    (Action::Rewind, "rewind", "Backspace", "Rewind (hold)"),
    (Action::Quit, "quit", "Escape", "Quit"),
];

type Bindings = BTreeMap<String, KeyNames>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object with `window` and `consoles`")]
struct KeysFile {
    window: Bindings,
    consoles: BTreeMap<String, Bindings>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a key's name or an array of them")]
enum KeyNames {
    One(String),
    Many(Vec<String>),
}

/// The keys of each action, then those of each button.
pub struct Keymap(Vec<Vec<KeyCode>>);

impl Keymap {
    /// The usual keys. One that the console has is the game's alone.
    pub fn standard(profile: &Profile) -> Self {
        let buttons = profile.buttons.iter().map(|it| it.keys.iter().filter_map(|key| key_codes::find(key)));
        let buttons: Vec<Vec<_>> = buttons.map(Iterator::collect).collect();
        let is_free = |key: &KeyCode| buttons.iter().all(|keys| !keys.contains(key));
        let actions = ACTIONS.map(|(_, _, key, _)| Vec::from_iter(Some(key).filter(is_free)));
        Self([&actions[..], &buttons].concat())
    }

    /// The usual keys, as changed by a keys file.
    pub fn load(path: Option<&Path>, profile: &Profile) -> Result<Self> {
        let mut keymap = Self::standard(profile);
        if let Some(path) = path {
            let text = files::decode(path, &files::read_small(path)?, Kind::Keys)?;
            let json = plain_json(&text).map_err(|error| Failure::text(path, error))?;
            let file: KeysFile = serde_json::from_str(&json).map_err(|error| Failure::file(path, error))?;
            keymap.change(&file, profile).map_err(|message| Failure::file(path, message))?;
            file.strays(profile).for_each(|stray| terminal::warning(&format!("{}: {stray}", path.display())));
        }
        Ok(keymap)
    }

    /// A key that the file gives to one thing loses its usual meaning.
    fn change(&mut self, file: &KeysFile, profile: &Profile) -> Result<(), String> {
        let actions = Vec::from(ACTIONS.map(|(_, name, ..)| name));
        let buttons = profile.buttons.iter().map(|button| button.name.as_str()).collect();
        let groups = [
            ("window".into(), Some(&file.window), actions, 0),
            (format!("consoles.{}", profile.name), file.consoles.get(&profile.name), buttons, ACTIONS.len()),
        ];
        let mut changes = Vec::new();
        for (group, bindings, names, first) in groups {
            for (name, keys) in bindings.into_iter().flatten() {
                let index = names.iter().position(|it| it == name).ok_or_else(|| {
                    let hint = Some(suggestion(name, names.iter().copied())).filter(|it| !it.is_empty());
                    let hint = hint.unwrap_or_else(|| format!("; there are {}", names.join(", ")));
                    format!("`{group}` has no `{name}`{hint}")
                })?;
                let keys = keys.codes().map_err(|message| format!("`{group}.{name}`: {message}"))?;
                self.0.iter_mut().for_each(|usual| usual.retain(|key| !keys.contains(key)));
                changes.push((first + index, keys));
            }
        }
        changes.into_iter().for_each(|(index, keys)| self.0[index] = keys);
        Ok(())
    }

    pub fn action(&self, key: KeyCode) -> Option<Action> {
        ACTIONS.iter().zip(&self.0).find(|(_, keys)| keys.contains(&key)).map(|(&(action, ..), _)| action)
    }

    pub fn is_bound(&self, key: KeyCode) -> bool {
        self.0.iter().any(|keys| keys.contains(&key))
    }

    pub fn keys(&self, action: Action) -> &[KeyCode] {
        ACTIONS.iter().zip(&self.0).find(|(it, _)| it.0 == action).map_or(&[], |(_, keys)| keys)
    }

    /// The console's buttons that are down.
    pub fn buttons(&self, keyboard: &Keyboard) -> Buttons {
        let buttons = self.0[ACTIONS.len()..].iter().enumerate();
        buttons.map(|(bit, keys)| Buttons::from(keyboard.is_down(keys)) << bit).sum()
    }

    /// All that has a key, but for the buttons that the game never reads.
    pub fn help(&self, machine: &Machine) -> Vec<Row> {
        let read = buttons_read(&machine.cart(), machine.profile());
        let buttons = machine.profile().buttons.iter();
        let buttons =
            buttons.map(|it| read.contains(&it.name).then(|| it.label.as_deref().unwrap_or(&it.name)));
        let meanings = ACTIONS.iter().map(|&(.., meaning)| Some(meaning)).chain(buttons);
        let labels =
            |keys: &[KeyCode]| keys.iter().map(|key| key_codes::label(key)).collect::<Vec<_>>().join(" ");
        let bound = self.0.iter().zip(meanings).filter(|(keys, _)| !keys.is_empty());
        let rows = bound.filter_map(|(keys, meaning)| Some((labels(keys), meaning?.into())));
        let modifier = if cfg!(target_vendor = "apple") { "Cmd" } else { "Ctrl" };
        let has_chords = modifier == "Cmd" || !self.is_bound("ControlLeft") || !self.is_bound("ControlRight");
        rows.chain(has_chords.then(|| (format!("{modifier}+1"), "F1, and so on".into()))).collect()
    }
}

impl KeysFile {
    /// Warnings of consoles that seem to be misspelt. An unknown one is no error, since it may be another game's.
    fn strays<'a>(&'a self, profile: &'a Profile) -> impl Iterator<Item = String> {
        let known = || [profile.name.as_str()].into_iter().chain(BUILTIN);
        let is_button = |name: &String| profile.buttons.iter().any(|button| button.name == *name);
        let unknown = self.consoles.iter().filter(move |(name, _)| known().all(|it| it != *name));
        unknown.filter_map(move |(name, bindings)| {
            let fits = !self.consoles.contains_key(&profile.name)
                && !bindings.is_empty()
                && bindings.keys().all(is_button);
            let hint = Some(suggestion(name, known())).filter(|hint| !hint.is_empty());
            let hint =
                hint.or_else(|| fits.then(|| format!("; this game's console is `{}`", profile.name)))?;
            Some(format!("the keys under `consoles.{name}` are not used{hint}"))
        })
    }
}

impl KeyNames {
    fn codes(&self) -> Result<Vec<KeyCode>, String> {
        let names = match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        };
        names.iter().try_for_each(|name| check_key(name))?;
        Ok(names.iter().filter_map(|name| key_codes::find(name)).collect())
    }
}
