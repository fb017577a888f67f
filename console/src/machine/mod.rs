//! A console with a cart in it.

mod reload;
pub(crate) mod saving;

use std::rc::Rc;

use koyuki_core::{
    Cart,
    cart::NameKind,
    engine::{Engine, Value},
};

use crate::{
    Buttons, Fault, HostFunctions, Input, LoadError, LogSink, Picture, Profile, VariableError, Variables,
    host::Imports,
    inspect::VariableTree,
    ports::{Port, Ports},
};

const UNLIMITED: u64 = i64::MAX as u64;

/// Plays a cart on either engine. The cart, the seed, the persistent bytes and the buttons decide everything.
pub struct Machine {
    engine: Box<dyn Engine>,
    profile: Profile,
    ports: Ports,
    variables: VariableTree,
    imports: Imports,
    tick: Option<u16>,
    max_steps: Option<u64>,
    /// Whether memory may differ from the zeros that an engine starts with.
    is_used: bool,
    /// What the port of the buttons holds, if that is known.
    buttons_written: Option<Buttons>,
    buttons: Buttons,
    seed: u32,
    frames: u64,
    steps: u64,
    tone: u16,
}

impl Machine {
    /// Puts a newly loaded cart in the console that it was built for. Nothing runs until [`Machine::boot`].
    pub fn new(engine: Box<dyn Engine>) -> Result<Self, LoadError> {
        Self::with_host(engine, None)
    }

    /// As [`Machine::new`], with host functions beyond `log` and `print`.
    pub fn with_host(
        engine: Box<dyn Engine>,
        host: Option<Rc<dyn HostFunctions>>,
    ) -> Result<Self, LoadError> {
        let profile = Profile::of_cart(&engine.cart())?;
        Self::with_profile(engine, profile, host)
    }

    pub(crate) fn with_profile(
        engine: Box<dyn Engine>,
        profile: Profile,
        host: Option<Rc<dyn HostFunctions>>,
    ) -> Result<Self, LoadError> {
        let cart = engine.cart();
        Ok(Self {
            ports: Ports::of_cart(&cart, &profile)?,
            variables: VariableTree::new(&cart),
            imports: Imports::link(cart, host).map_err(LoadError::MissingFunction)?,
            tick: cart.tick(),
            max_steps: profile.budgets.max_steps,
            is_used: false,
            buttons_written: None,
            buttons: 0,
            seed: 0,
            frames: 0,
            steps: 0,
            tone: 0,
            profile,
            engine,
        })
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn cart(&self) -> Cart<'_> {
        self.engine.cart()
    }

    pub fn engine(&self) -> &dyn Engine {
        &*self.engine
    }

    pub fn engine_mut(&mut self) -> &mut dyn Engine {
        (self.is_used, self.buttons_written) = (true, None);
        &mut *self.engine
    }

    /// Replaces the console's limit on the steps of one boot, tick or call. `None` is no limit.
    pub fn set_max_steps(&mut self, steps: Option<u64>) {
        self.max_steps = steps;
    }

    /// The limit on the steps of one boot, tick or call.
    pub fn max_steps(&self) -> Option<u64> {
        self.max_steps
    }

    /// Powers on, or resets: clears all but the persistent bytes, seeds `rnd`, and runs the top level.
    pub fn boot(&mut self, seed: u32) -> Result<(), Fault> {
        if self.is_used {
            let saved = self.saved();
            self.engine.restore(&vec![0; self.engine.snapshot().len()]);
            self.set_saved(&saved);
        }
        (self.seed, self.frames, self.tone, self.buttons, self.buttons_written) = (seed, 0, 0, 0, Some(0));
        self.ports.set(&mut *self.engine, Port::Random, [seed]);
        // `Math.random` has a generator of its own where there is no `rnd`.
        let own_seed = self.cart().names().find(|it| it.kind == NameKind::Scalar && it.text == b"$ownSeed");
        if let Some(index) = own_seed.map(|name| name.index) {
            _ = self.engine.set_scalar(index, seed.into());
        }
        self.call(0, &[]).map(drop)
    }

    /// Holds exactly these buttons from the next tick on.
    pub fn set_buttons(&mut self, buttons: Buttons) {
        self.buttons = buttons;
    }

    /// Runs one frame: the program's `tick`, if it has one. A frame that faults is not counted.
    pub fn tick(&mut self) -> Result<(), Fault> {
        (self.tone, self.steps) = (0, 0);
        if let Some(tick) = self.tick {
            self.call(tick, &[])?;
        }
        self.frames = self.frames.saturating_add(1);
        if let Some(left) = self.ports.get(&*self.engine, Port::ToneTicks).checked_sub(1) {
            self.tone = self.ports.get(&*self.engine, Port::Tone) as u16;
            self.ports.set(&mut *self.engine, Port::ToneTicks, [left]);
        }
        Ok(())
    }

    /// Ticks with an input file's buttons, until [`Machine::frames`] is `frames`.
    pub fn play(&mut self, input: &Input, frames: u64) -> Result<(), Fault> {
        while self.frames < frames {
            self.set_buttons(input.buttons_at(self.frames));
            self.tick()?;
        }
        Ok(())
    }

    /// Runs a function, which [`Cart::find_function`] finds by name, within the step limit.
    pub fn call(&mut self, function: u16, args: &[Value]) -> Result<Value, Fault> {
        self.is_used = true;
        if self.buttons_written.replace(self.buttons) != Some(self.buttons) {
            let held = (0..Buttons::BITS).map(|bit| (self.buttons >> bit & 1) as u32);
            self.ports.set(&mut *self.engine, Port::Buttons, held);
        }
        let allowed = self.max_steps.map_or(UNLIMITED, |steps| steps.min(UNLIMITED));
        self.engine.set_steps_left(allowed);
        let result = self.engine.call(function, args, &mut self.imports);
        self.steps = allowed.saturating_sub(self.engine.steps_left());
        result
            .map_err(|fault| Fault::new(&self.engine.cart(), fault.explained(&*self.engine), self.max_steps))
    }

    /// The ticks that have run since power-on.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    pub fn seed(&self) -> u32 {
        self.seed
    }

    /// The steps that the last boot, tick or call took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The tone of the last tick in Hz, or 0 for silence. [`crate::Speaker`] makes samples of it.
    pub fn tone(&self) -> u16 {
        self.tone
    }

    /// What the screen shows. With no screen, it is 0 by 0.
    pub fn picture(&self) -> Picture {
        let bytes = |port| self.ports.bytes(&*self.engine, port);
        let screen = self.profile.screen.as_ref();
        screen.map(|it| Picture::new(it, bytes(Port::Video), bytes(Port::RowPalette))).unwrap_or_default()
    }

    /// The lines logged since this was last called, up to [`crate::LOG_LIMIT`].
    pub fn take_log(&mut self) -> Vec<String> {
        self.imports.log.take()
    }

    /// Sends each line to `sink` as it is logged, instead of keeping it.
    pub fn set_log_sink(&mut self, sink: LogSink) {
        self.imports.sink = Some(sink);
    }

    /// The program's variables. A stripped cart has no names, and so none.
    pub fn variables(&self) -> Variables<'_> {
        self.variables.all(&*self.engine)
    }

    /// Stores to a path such as `score` or `foes[1].x`, as the program would.
    pub fn set_variable(&mut self, path: &str, value: f64) -> Result<(), VariableError> {
        self.is_used = true;
        self.variables.set(&mut *self.engine, path, value)
    }

    /// The persistent bytes.
    pub fn saved(&self) -> Vec<u8> {
        self.ports.bytes(&*self.engine, Port::Saved)
    }

    /// Sets the persistent bytes, usually before [`Machine::boot`]. Those that are missing are 0.
    pub fn set_saved(&mut self, bytes: &[u8]) {
        let bytes = bytes.iter().map(|&byte| byte.into()).chain(std::iter::repeat(0));
        self.ports.set(&mut *self.engine, Port::Saved, bytes);
    }
}
