//! The choice of engine.

use koyuki_core::{Interpreter, engine::Engine};

use crate::LoadError;

/// An engine to run carts on. Each gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The ahead-of-time engine, unless the build lacks it or it cannot take the cart. Then the interpreter.
    #[default]
    Fastest,
    /// Compiles the cart to machine code first.
    #[cfg(feature = "aot")]
    Aot,
    /// Runs the cart in place.
    Interpreter,
}

impl Backend {
    /// Verifies a cart and makes it ready for [`crate::Machine::new`].
    pub fn load(self, cart: Vec<u8>) -> Result<Box<dyn Engine>, LoadError> {
        match self {
            #[cfg(feature = "aot")]
            Self::Fastest => Self::Aot.load(cart.clone()).or_else(|_| Self::Interpreter.load(cart)),
            #[cfg(feature = "aot")]
            Self::Aot => match koyuki_aot::Aot::new(cart) {
                Ok(engine) => Ok(Box::new(engine)),
                Err(koyuki_aot::AotError::Cart(error)) => Err(error.into()),
                Err(error) => Err(LoadError::Engine(error.to_string())),
            },
            _ => Ok(Box::new(Interpreter::new(cart)?)),
        }
    }
}
