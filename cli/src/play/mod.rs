//! A run of a game, with or without a window, and all that is kept of it.

mod args;
mod conflicts;
mod gif;
mod headless;
mod heap_profile;
mod log;
mod outputs;
mod profile;
mod saved;
mod session;
mod watch;
mod wav;

pub use args::RunArgs;
pub use gif::GifRecorder;
pub use headless::headless;
pub use log::LogPrinter;
pub use outputs::{OutputArgs, png, usual_scale};
pub use profile::StepProfile;
pub use saved::game_file;
pub use session::Session;
pub use watch::Watcher;
