//! The choice of engine.

use koyuki_core::{Interpreter, engine::Engine};

use crate::LoadError;

/// An engine to run carts on. Each gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// Runs the cart in place.
    #[default]
    Interpreter,
}

impl Backend {
    /// Verifies a cart and makes it ready for [`crate::Machine::new`].
    pub fn load(self, cart: Vec<u8>) -> Result<Box<dyn Engine>, LoadError> {
        Ok(match self {
            Self::Interpreter => Box::new(Interpreter::new(cart)?),
        })
    }
}
