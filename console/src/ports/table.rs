//! The table of ports. `docs/recipes.md` says how to add one.

use koyuki_core::ir::Type;

use crate::Profile;

/// How many ports a cart has as its first arrays, in the table's order. Stored carts rely on it, so it never changes.
pub(crate) const FIXED_PORTS: usize = 7;

/// What a port holds.
#[derive(Clone, Copy)]
pub(crate) enum Holds {
    Number(Type),
    Array(Type, u32),
    /// An array that a later release may lengthen for a built-in console. An older cart has only its start.
    Growing(Type, u32),
}

macro_rules! ports {
    ($($(#[$condition:meta])* $port:ident $name:literal $holds:expr,)*) => {
        /// A port. The first [`FIXED_PORTS`] are known by their positions, and the others by their names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Port {
            $($(#[$condition])* $port,)*
        }

        const TABLE: &[(Port, &str, fn(&Profile) -> Holds)] =
            &[$($(#[$condition])* (Port::$port, $name, $holds),)*];
    };
}

ports! {
    Video "$video" |profile| Holds::Array(uint(bits_per_pixel(profile)), width(profile) * height(profile)),
    RowPalette "$rowPalette" |profile| Holds::Array(uint(8), height(profile)),
    Buttons "$buttons" |profile| Holds::Growing(uint(1), profile.buttons.len() as u32),
    Random "$random" |_| Holds::Number(uint(32)),
    Tone "$tone" |_| Holds::Number(uint(16)),
    ToneTicks "$toneTicks" |_| Holds::Number(uint(8)),
    Saved "$saved" |profile| Holds::Growing(uint(8), profile.persistent_bytes),
    // Named ports go here. The last stands for one of a later release, in this crate's own tests.
    #[cfg(test)]
    Probe "$probe" |_| Holds::Array(uint(16), 2),
}

impl Port {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// What a lib calls it.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn holds(self, profile: &Profile) -> Holds {
        TABLE[self as usize].2(profile)
    }

    /// Its entry in every cart's table of arrays, unless it is a named port.
    pub fn position(self) -> Option<u16> {
        ((self as usize) < FIXED_PORTS).then_some(self as u16)
    }
}

fn uint(bits: u32) -> Type {
    Type::int(bits, false)
}

pub(super) fn width(profile: &Profile) -> u32 {
    profile.screen.as_ref().map_or(0, |screen| screen.width)
}

pub(super) fn height(profile: &Profile) -> u32 {
    profile.screen.as_ref().map_or(0, |screen| screen.height)
}

fn bits_per_pixel(profile: &Profile) -> u32 {
    profile.screen.as_ref().map_or(1, |screen| screen.bits_per_pixel)
}
