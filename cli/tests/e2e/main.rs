//! The `koyuki` binary, used as its users do.

mod contract;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(all(target_os = "linux", feature = "aot"))]
mod engines;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod native;
#[cfg(unix)]
mod outputs;
mod recordings;
mod saved_files;
mod sprite;
mod states;
mod stored;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod tools;
#[cfg(target_os = "linux")]
mod tutorial;
mod values;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;
