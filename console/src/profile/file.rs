//! A profile as its JSON has it. Rust programs build a [`Profile`] field by field, so that cannot gain one: `heap` is
//! kept among its reserved names.
//!
//! A custom console's carts hold this JSON. So a new field needs a default, and is left out while it has that: stored
//! carts then still load, and new ones keep their bytes.

use koyuki_compiler::Options;
use serde::{Deserialize, Serialize};

use super::{Budgets, Button, Dialect, Part, Profile, Screen, number};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, expecting = "a console profile")]
pub(super) struct ProfileFile {
    #[serde(default = "number::<1>")]
    version: u32,
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lib: Option<String>,
    #[serde(default)]
    include: Vec<Part>,
    #[serde(default)]
    budgets: Budgets,
    #[serde(default)]
    required: Vec<String>,
    #[serde(default = "both_dialects")]
    dialects: Vec<Dialect>,
    #[serde(default = "number::<60>")]
    ticks_per_second: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    screen: Option<Screen>,
    #[serde(default)]
    buttons: Vec<Button>,
    #[serde(default)]
    persistent_bytes: u32,
    #[serde(default)]
    reserved: Vec<String>,
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    heap: bool,
}

fn both_dialects() -> Vec<Dialect> {
    vec![Dialect::Strict, Dialect::Extended]
}

const fn yes() -> bool {
    true
}

impl From<ProfileFile> for Profile {
    fn from(file: ProfileFile) -> Self {
        Self {
            version: file.version,
            name: file.name,
            lib: file.lib,
            include: file.include,
            budgets: file.budgets,
            required: file.required,
            dialects: file.dialects,
            ticks_per_second: file.ticks_per_second,
            screen: file.screen,
            buttons: file.buttons,
            persistent_bytes: file.persistent_bytes,
            reserved: file.reserved.into_iter().chain((!file.heap).then(|| Options::HEAP.into())).collect(),
        }
    }
}

impl From<Profile> for ProfileFile {
    fn from(profile: Profile) -> Self {
        Self {
            heap: profile.allows_heap(),
            version: profile.version,
            name: profile.name,
            lib: profile.lib,
            include: profile.include,
            budgets: profile.budgets,
            required: profile.required,
            dialects: profile.dialects,
            ticks_per_second: profile.ticks_per_second,
            screen: profile.screen,
            buttons: profile.buttons,
            persistent_bytes: profile.persistent_bytes,
            reserved: profile.reserved.into_iter().filter(|name| name != Options::HEAP).collect(),
        }
    }
}
