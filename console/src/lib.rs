//! Koyuki's consoles: profiles, libs, the frame loop, replays and save states. There is no window here, and no
//! file access.
//!
//! A [`Console`] turns source into a cart, and a [`Machine`] plays one.
//!
//! ```
//! use koyuki_console::{Backend, Console, Machine};
//!
//! let source = "let x = Uint7\nfunction tick() { x += right(); setPixel(x, 0, true) }";
//! let console = Console::builtin("1-bit").unwrap();
//! let cart = koyuki_compiler::compile(source, &console.options("walk.yuki.js")).cart.unwrap();
//!
//! let mut machine = Machine::new(Backend::default().load(cart)?)?;
//! machine.boot(0)?;
//! machine.set_buttons(1 << console.profile().button("right").unwrap());
//! machine.tick()?;
//! assert_eq!(machine.variables().get("x")?.number(), Some(1.0));
//! assert_eq!(machine.picture().pixels[..2], [[0; 3], [255; 3]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backend;
mod buttons;
mod console;
mod declarations;
mod fault;
mod host;
mod input;
mod inspect;
mod load;
mod machine;
mod ports;
pub mod profile;
mod screen;
mod signatures;
mod sound;
mod state;
mod stored;
pub mod text;
#[cfg(all(test, feature = "aot"))]
mod typescript;

pub use backend::Backend;
pub use buttons::buttons_read;
pub use console::{Console, console_comment};
pub use fault::{Call, Fault, function_name};
pub use host::{HostFunctions, LOG_LIMIT, Log, LogSink, log_line};
pub use input::{Buttons, Input};
pub use inspect::{HeapSite, HeapUse, Inspector, Shown, VariableError, Variables};
pub use load::{LoadError, check_cart};
pub use machine::Machine;
pub use ports::port_names;
pub use profile::{Profile, ProfileError};
pub use screen::Picture;
pub use sound::Speaker;
pub use state::{Loaded, StateError, StateFile};
pub use stored::{SaveState, StoredError, decode_saved, encode_saved};

/// The candidate that `name` is most likely a slip for.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.get(..name.floor_char_boundary(64))?.to_lowercase();
    let distances = candidates.into_iter().map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it));
    let (distance, best) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= (name.len() / 3).max(1)).then_some(best)
}

/// `; did you mean …?`, or nothing.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    closest(name, candidates).map_or_else(String::new, |best| format!("; did you mean `{best}`?"))
}
