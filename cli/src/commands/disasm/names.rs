//! What a listing calls a cart's functions and variables.

use std::collections::HashMap;

use koyuki_console::{Profile, port_names};
use koyuki_core::{Cart, cart::NameKind};

use crate::terminal::harmless;

/// The characters of a source line, or of a name, that are shown.
const TEXT_LIMIT: usize = 120;

/// A cart's names by their kind and index. What a stripped cart lacks is called by its number.
pub struct Names(HashMap<(u8, u32), String>);

impl Names {
    pub fn new(cart: &Cart, profile: &Profile) -> Self {
        let ports =
            (0..).zip(port_names(profile)).map(|(at, name)| ((NameKind::Array as u8, at), name.into()));
        let own = cart
            .names()
            .map(|name| ((name.kind as u8, name.index.into()), shorten(&String::from_utf8_lossy(name.text))));
        Self(ports.chain(own).collect())
    }

    pub fn get(&self, kind: NameKind, index: u32) -> String {
        let unnamed = match kind {
            NameKind::Function if index == 0 => return "the top level".into(),
            NameKind::Function => "function",
            NameKind::Scalar => "global",
            NameKind::Array => "array",
            NameKind::File => "file",
        };
        self.0.get(&(kind as u8, index)).cloned().unwrap_or_else(|| format!("{unnamed}#{index}"))
    }
}

pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(TEXT_LIMIT) {
        Some((end, _)) => format!("{}…", harmless(&text[..end])),
        None => harmless(text).into(),
    }
}
