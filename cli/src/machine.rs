//! The flags that choose how a cart runs.

use std::{ffi::OsString, path::Path};

use clap::ValueEnum;
use koyuki_console::{Backend, Machine};
use koyuki_core::engine::Engine;

use crate::{
    failure::{Failure, Result},
    native,
};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    /// Compiles the cart to machine code first
    Aot,
    /// Runs the cart in place, as a microcontroller does
    Interp,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct MachineArgs {
    /// Both give the same results [default: aot, unless this build lacks it]
    #[arg(long, hide_possible_values = true, value_name = "aot|interp")]
    pub engine: Option<EngineName>,
    /// The most steps in the top level or one tick [default: the console's]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Let ffi() call the functions of this shared library, such as libm.so.6. They can do all that you can
    #[arg(long, value_name = "LIB")]
    allow_ffi: Vec<OsString>,
}

impl MachineArgs {
    /// The libraries that are named by a path. The system looks elsewhere for a bare name.
    pub fn libraries(&self) -> impl Iterator<Item = &Path> {
        self.allow_ffi.iter().map(Path::new).filter(|path| path.components().count() > 1)
    }

    /// Loads a cart on the chosen engine. Nothing runs yet.
    pub fn load(&self, cart: &[u8]) -> Result<Machine> {
        let backend = match self.engine {
            None => Backend::default(),
            Some(EngineName::Interp) => Backend::Interpreter,
            #[cfg(feature = "aot")]
            Some(EngineName::Aot) => Backend::Aot,
            #[cfg(not(feature = "aot"))]
            Some(EngineName::Aot) => {
                return Err(Failure::Usage("this build has no aot engine; use --engine interp".into()));
            }
        };
        self.install(backend.load(cart.into()).map_err(Failure::new)?)
    }

    /// Puts a loaded cart in its console.
    pub fn install(&self, engine: Box<dyn Engine>) -> Result<Machine> {
        let native = native::link(engine.cart(), &self.allow_ffi)?;
        let mut machine = Machine::with_host(engine, Some(native)).map_err(Failure::new)?;
        if self.max_steps.is_some() {
            machine.set_max_steps(self.max_steps);
        }
        Ok(machine)
    }
}
