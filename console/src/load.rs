//! What a cart has to pass before a console plays it.

use koyuki_core::{Cart, CartError};

use crate::{
    Profile, ProfileError,
    ports::{Misfit, Ports},
};

/// Why a cart cannot be played.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Cart(#[from] CartError),
    #[error("{0}")]
    Engine(String),
    #[error("the cart's console is not usable: {0}")]
    Console(#[from] ProfileError),
    #[error("the cart does not fit its console: it lacks the port `{0}`")]
    Port(&'static str),
    #[error("the cart needs the host function `{0}`, which nothing provides")]
    MissingFunction(String),
}

impl From<Misfit> for LoadError {
    fn from(misfit: Misfit) -> Self {
        match misfit {
            Misfit::Port(name) => Self::Port(name),
            Misfit::Unknown(name) => {
                let name: String = name.escape_debug().take(64).collect();
                let message = format!("this Koyuki has no port `{name}`; the cart needs a later release");
                Self::Console(ProfileError::new("", message))
            }
        }
    }
}

/// The console that a cart is for, once it is sure that the cart has that console's ports.
pub fn check_cart(cart: &Cart) -> Result<Profile, LoadError> {
    let profile = Profile::of_cart(cart)?;
    Ports::of_cart(cart, &profile)?;
    Ok(profile)
}
