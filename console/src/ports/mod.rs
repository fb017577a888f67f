//! Ports: the variables through which a lib drives the hardware.
//!
//! A cart of a built-in console stores only that console's name, so it has to fit whatever the console later becomes.
//! The seven *fixed* ports are every cart's first arrays. Any other is a *named* port: a cart has it only if its code
//! uses it, and then carries its name. A port that a cart lacks is absent: the console reads 0 from it, and writes
//! nothing. So a new port changes no cart that does without it.

mod table;
#[cfg(test)]
mod tests;

use koyuki_core::{
    Cart,
    cart::{NameKind, Space},
    engine::{Elements, Engine},
};

use crate::Profile;
pub(crate) use table::Port;
use table::{FIXED_PORTS, Holds};

/// The ports, the screen's size and the buttons' functions, as source for the lib.
pub(crate) fn declare(profile: &Profile) -> String {
    let declaration = |port: Port| match port.holds(profile) {
        Holds::Number(ty) => format!("let {} = {ty}\n", port.name()),
        Holds::Array(ty, length) | Holds::Growing(ty, length) => {
            format!("let {} = {ty}({length})\n", port.name())
        }
    };
    let mut source: String = Port::all().take(FIXED_PORTS).map(declaration).collect();
    source +=
        &format!("const $width = {}\nconst $height = {}\n", table::width(profile), table::height(profile));
    for (index, button) in profile.buttons.iter().enumerate() {
        source += &format!("function {}() {{ return $buttons[{index}] === 1 }}\n", button.name);
    }
    // These come last, since a cart's source map has the lines of the buttons' functions.
    source.extend(Port::all().skip(FIXED_PORTS).map(|port| format!("export {}", declaration(port))));
    source
}

/// Why a cart's ports are not its console's.
pub(crate) enum Misfit {
    /// A port is missing, or has another type or length.
    Port(&'static str),
    /// The cart names a port that this release does not have.
    Unknown(String),
}

/// Each port's entry in a cart's table of arrays, by the port's place in the table of ports.
#[derive(Clone, Debug)]
pub(crate) struct Ports(Vec<Option<u16>>);

impl Ports {
    pub fn of_cart(cart: &Cart, profile: &Profile) -> Result<Self, Misfit> {
        let is_device = |index: u16| cart.array(index.into()).is_some_and(|it| it.space == Space::Device);
        // Carts of `bare` have no ports, and must still load if it gains hardware.
        let has_fixed = profile.has_ports() && (is_device(0) || profile.name != "bare");
        let mut entries: Vec<_> = Port::all().map(|port| port.position().filter(|_| has_fixed)).collect();
        // No other array of the console's has this kind of name.
        for name in cart.names().filter(|name| name.kind == NameKind::Array && is_device(name.index)) {
            let is_it = |port: &Port| port.position().is_none() && port.name().as_bytes() == name.text;
            let unknown = || Misfit::Unknown(String::from_utf8_lossy(name.text).into());
            entries[Port::all().find(is_it).ok_or_else(unknown)? as usize] = Some(name.index);
        }
        for (port, entry) in Port::all().zip(&entries).filter_map(|(port, entry)| Some((port, (*entry)?))) {
            let fits = cart.array(entry.into()).is_some_and(|array| match port.holds(profile) {
                Holds::Number(ty) => (array.ty, array.length) == (ty, 1),
                Holds::Array(ty, length) => (array.ty, array.length) == (ty, length),
                Holds::Growing(ty, length) => array.ty == ty && array.length <= length,
            });
            if !fits || !is_device(entry) {
                return Err(Misfit::Port(port.name()));
            }
        }
        Ok(Self(entries))
    }

    fn elements(&self, engine: &dyn Engine, port: Port) -> Option<Elements> {
        engine.array(self.0[port as usize]?)
    }

    /// The first element.
    pub fn get(&self, engine: &dyn Engine, port: Port) -> u32 {
        self.elements(engine, port).and_then(|elements| engine.element(elements, 0)).unwrap_or(0.0) as u32
    }

    /// The low byte of each element.
    pub fn bytes(&self, engine: &dyn Engine, port: Port) -> Vec<u8> {
        self.elements(engine, port).map_or_else(Vec::new, |elements| {
            let mut bytes = vec![0; elements.length as usize];
            engine.read_bytes(elements, &mut bytes);
            bytes
        })
    }

    /// Writes from the first element on, as far as the port goes.
    pub fn set(&self, engine: &mut dyn Engine, port: Port, values: impl IntoIterator<Item = u32>) {
        let Some(elements) = self.elements(engine, port) else { return };
        for (index, value) in (0..elements.length).zip(values) {
            engine.set_element(elements, index, value.into()).expect("a port takes any whole number");
        }
    }
}

/// The names of a cart's first arrays, which are its console's fixed ports. Any other port has its name in the cart.
pub fn port_names(profile: &Profile) -> impl Iterator<Item = &'static str> {
    Port::all().take(FIXED_PORTS).filter(|_| profile.has_ports()).map(Port::name)
}
