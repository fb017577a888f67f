//! The variables through which a lib drives the hardware. They are a cart's first arrays.

use koyuki_core::{
    Cart,
    cart::Space,
    engine::{Elements, Engine},
    ir::Type,
};

use crate::Profile;

/// A port. Its number is its place in the cart's table of arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    Video,
    RowPalette,
    Buttons,
    Random,
    Tone,
    ToneTicks,
    Saved,
}

impl Port {
    pub const ALL: [Self; 7] = [
        Self::Video,
        Self::RowPalette,
        Self::Buttons,
        Self::Random,
        Self::Tone,
        Self::ToneTicks,
        Self::Saved,
    ];

    fn of(profile: &Profile) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|_| profile.has_ports())
    }

    /// Its name, its bits, and its length if it is an array.
    fn shape(self, profile: &Profile) -> (&'static str, u32, Option<u32>) {
        let (width, height, bits) =
            profile.screen.as_ref().map_or((0, 0, 1), |it| (it.width, it.height, it.bits_per_pixel));
        match self {
            Self::Video => ("$video", bits, Some(width * height)),
            Self::RowPalette => ("$rowPalette", 8, Some(height)),
            Self::Buttons => ("$buttons", 1, Some(profile.buttons.len() as u32)),
            Self::Random => ("$random", 32, None),
            Self::Tone => ("$tone", 16, None),
            Self::ToneTicks => ("$toneTicks", 8, None),
            Self::Saved => ("$saved", 8, Some(profile.persistent_bytes)),
        }
    }
}

/// The ports, the screen's size and the buttons' functions, as source for the lib.
pub(crate) fn declare(profile: &Profile) -> String {
    let mut source = String::new();
    for port in Port::ALL {
        let (name, bits, length) = port.shape(profile);
        let length = length.map(|length| format!("({length})")).unwrap_or_default();
        source += &format!("let {name} = {}{length}\n", Type::int(bits, false));
    }
    let (width, height) = profile.screen.as_ref().map_or((0, 0), |screen| (screen.width, screen.height));
    source += &format!("const $width = {width}\nconst $height = {height}\n");
    for (index, button) in profile.buttons.iter().enumerate() {
        source += &format!("function {}() {{ return $buttons[{index}] === 1 }}\n", button.name);
    }
    source
}

/// Where an engine keeps the ports. On a console with none, reads give 0 and writes do nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ports(Vec<Elements>);

impl Ports {
    /// Fails with the name of a port that the cart lacks.
    pub fn check(cart: &Cart, profile: &Profile) -> Result<(), &'static str> {
        Port::of(profile).try_for_each(|port| {
            let (name, bits, length) = port.shape(profile);
            let (array, length) = (cart.array(port as usize).ok_or(name)?, length.unwrap_or(1));
            // A later release may give a built-in console more of these than an old cart knows.
            let may_grow = matches!(port, Port::Buttons | Port::Saved);
            let fits = array.length == length || (may_grow && array.length < length);
            let is_port = fits && array.space == Space::Device && array.ty == Type::int(bits, false);
            if is_port { Ok(()) } else { Err(name) }
        })
    }

    /// The ports of a cart that has passed [`Ports::check`].
    pub fn find(engine: &dyn Engine, profile: &Profile) -> Self {
        Self(Port::of(profile).map_while(|port| engine.array(port as u16)).collect())
    }

    pub fn elements(&self, port: Port) -> Option<Elements> {
        self.0.get(port as usize).copied()
    }

    pub fn get(&self, engine: &dyn Engine, port: Port) -> u32 {
        self.elements(port).and_then(|elements| engine.element(elements, 0)).unwrap_or(0.0) as u32
    }

    pub fn bytes(&self, engine: &dyn Engine, port: Port) -> Vec<u8> {
        self.elements(port).map_or_else(Vec::new, |elements| {
            let mut bytes = vec![0; elements.length as usize];
            engine.read_bytes(elements, &mut bytes);
            bytes
        })
    }

    /// Writes from the first element on, as far as the port goes.
    pub fn set(&self, engine: &mut dyn Engine, port: Port, values: impl IntoIterator<Item = u32>) {
        let Some(elements) = self.elements(port) else { return };
        for (index, value) in (0..elements.length).zip(values) {
            engine.set_element(elements, index, value.into()).expect("a port takes any whole number");
        }
    }
}

/// The names of a cart's first arrays, which are its console's ports.
pub fn port_names(profile: &Profile) -> impl Iterator<Item = &'static str> {
    Port::of(profile).map(|port| port.shape(profile).0)
}
