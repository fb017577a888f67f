//! Saves a machine, and loads a state that this cart or an earlier build of its program saved.

use std::collections::BTreeSet;

use koyuki_core::cart::{NameKind, Section};

use super::Machine;
use crate::{
    Backend, Input, Loaded, SaveState, StateError, StateFile, StoredError,
    state::{
        carry::{self, Pair},
        table::{Base, Entry, Table},
    },
};

/// What the compiler calls a source that is given no name.
pub(crate) const DEFAULT_STEM: &str = "main";
/// The steps that checking a replay may take: some seconds' worth. A tick counts for a few beyond its own.
const REPLAY_STEPS: u64 = 1 << 30;
const TICK_STEPS: u64 = 64;

impl Machine {
    /// All that decides what happens next, but for the buttons. It is the same on both engines.
    ///
    /// This suits a rewind. To keep a state, use [`Machine::save_file`].
    pub fn save_state(&self) -> SaveState {
        SaveState {
            cart: self.cart_identity(),
            game: self.game(),
            seed: self.seed,
            frames: self.frames,
            memory: self.engine.snapshot(),
            replay: String::new(),
        }
    }

    /// As [`Machine::save_state`], with the variables' names and types.
    pub fn save_file(&self) -> StateFile {
        StateFile { state: self.save_state(), table: Some(Table::of_cart(&self.cart()).0) }
    }

    /// Goes back to a state of this cart, or to one that 0.1.0 saved from its source. One that is refused changes
    /// nothing.
    pub fn load_state(&mut self, state: &SaveState) -> Result<(), StoredError> {
        if state.cart == self.cart_identity() {
            return self.restore(state, &state.memory);
        }
        match self.load_file(&state.clone().into()) {
            Ok(_) => Ok(()),
            Err(_) => Err(StoredError::OtherCart(state.game.clone())),
        }
    }

    /// Takes up a state of this program, which may since have been edited or compiled by a later Koyuki. If the state
    /// lacks some variables, the top level runs first to set them. A state that is refused changes nothing.
    pub fn load_file(&mut self, file: &StateFile) -> Result<Loaded, StateError> {
        let (state, (table, base)) = (&file.state, Table::of_cart(&self.cart()));
        let other_cart = || StoredError::OtherCart(state.game.clone()).into();
        let named = file.table.as_ref().filter(|saved| saved.is_named() && table.is_named());
        if named.is_some_and(|saved| !saved.has_same_heap(&table)) {
            return Err(StateError::OtherHeap);
        }
        if state.cart == self.cart_identity() && !named.is_some_and(|saved| has_swapped_names(saved, &table))
        {
            self.restore(state, &state.memory)?;
            return Ok(Loaded { is_same_code: true, ..Loaded::default() });
        }
        match (named, &file.table) {
            (Some(saved), _) if is_same_program(saved, &table, is_same_source(&state.game, &self.game())) => {
                let mut loaded = self.carry(state, &carry::by_name(saved, &table), &table)?;
                let kept: BTreeSet<_> = table.entries.iter().map(Entry::key).collect();
                let gone = saved.entries.iter().filter(|it| it.is_programs()).map(Entry::key);
                loaded.changed.extend(gone.filter(|key| !kept.contains(key)));
                loaded.changed.sort();
                Ok(loaded)
            }
            (Some(_), _) => Err(other_cart()),
            // A cart of 0.1.0 would have had the same checksum, had it been built from the same source.
            _ if table.roster == 0 => Err(other_cart()),
            (_, Some(saved)) if saved.roster == table.roster => {
                self.carry(state, &carry::by_place(saved, &table), &table)
            }
            (_, Some(saved)) if saved.roster != 0 => Err(StateError::Stripped),
            _ => self.load_from_base(state, &table, &base),
        }
    }

    /// Loads bytes that a cart of 0.1.0 packed. Nothing in them proves which source that was built from.
    fn load_from_base(
        &mut self,
        state: &SaveState,
        table: &Table,
        base: &Base,
    ) -> Result<Loaded, StateError> {
        // 0.1.0 compiled no program that has a heap.
        let has_heap = table.entries.iter().any(Entry::is_heap);
        if has_heap || !base.fits(&state.memory) {
            return Err(StoredError::OtherCart(state.game.clone()).into());
        }
        let entries =
            base.runs.iter().map(|&run| Entry { name: String::new(), run, base_bit: Some(run.bit) });
        let (saved, before) = (Table { entries: entries.collect(), roster: 0 }, self.save_state());
        let tone = self.tone;
        let loaded = self.carry(state, &carry::by_place(&saved, table), table)?;
        let replay = Input::parse(&state.replay, &self.profile).ok();
        let is_proven = replay.and_then(|replay| self.is_reached_by(&replay));
        if is_proven == Some(true) || is_same_source(&state.game, &self.game()) {
            return Ok(Loaded { is_doubtful: is_proven == Some(false), ..loaded });
        }
        self.restore(&before, &before.memory)?;
        self.tone = tone;
        Err(match is_proven {
            Some(_) => StoredError::OtherCart(state.game.clone()).into(),
            None => StateError::OtherName(state.game.escape_debug().to_string()),
        })
    }

    /// Gives each entry of the cart's table the values of its source in the state.
    fn carry(
        &mut self,
        state: &SaveState,
        sources: &[Option<&Entry>],
        table: &Table,
    ) -> Result<Loaded, StateError> {
        let (mut pairs, mut changed, mut is_whole) = (Vec::new(), Vec::new(), true);
        for (source, entry) in sources.iter().zip(&table.entries) {
            let source = source.filter(|it| it.run.bits().end <= 8 * state.memory.len() as u64);
            let pair = source.and_then(|source| Pair::new(source, entry));
            // What a pixel's bits mean depends on how many there are.
            let pair = pair
                .filter(|pair| pair.fits(&state.memory) && (pair.from.ty == pair.to.ty || !entry.is_port()));
            if pair.as_ref().is_none_or(Pair::is_resized) {
                is_whole = false;
                changed.extend((entry.is_programs() && !entry.name.is_empty()).then(|| entry.key()));
            }
            pairs.extend(pair);
        }
        if !is_whole {
            let (before, tone, buttons) = (self.save_state(), self.tone, self.buttons);
            let booted = self.boot(state.seed);
            self.buttons = buttons;
            if let Err(fault) = booted {
                self.restore(&before, &before.memory)?;
                self.tone = tone;
                return Err(StateError::TopLevel(fault.into()));
            }
        }
        let mut memory = self.engine.snapshot();
        pairs.iter().for_each(|pair| pair.copy(&state.memory, &mut memory));
        self.restore(state, &memory)?;
        changed.sort();
        Ok(Loaded { changed, ..Loaded::default() })
    }

    /// Whether an input file leads from power-on to the present state. None if that cannot be tried: the file ends at
    /// another tick, it is very long, or the cart calls functions of its host.
    pub fn is_reached_by(&self, replay: &Input) -> Option<bool> {
        replay.frames.filter(|&frames| frames == self.frames && frames <= REPLAY_STEPS / TICK_STEPS)?;
        let mut other = Self::new(Backend::default().load(self.cart().bytes().into()).ok()?).ok()?;
        other.set_log_sink(Box::new(|_| Ok(())));
        other.set_saved(replay.saved.as_deref().unwrap_or_default());
        let mut steps_left = REPLAY_STEPS;
        for tick in [None].into_iter().chain((0..self.frames).map(Some)) {
            other.set_max_steps(Some(steps_left));
            other.set_buttons(tick.map_or(0, |tick| replay.buttons_at(tick)));
            let ran = if tick.is_some() { other.tick() } else { other.boot(self.seed) };
            steps_left = steps_left.checked_sub(other.steps() + TICK_STEPS)?;
            if ran.is_err() {
                return Some(false);
            }
        }
        let (ours, theirs) = (self.engine.snapshot(), other.engine.snapshot());
        let mut runs =
            Table::of_cart(&self.cart()).0.entries.into_iter().filter_map(|it| it.base_bit.and(Some(it.run)));
        Some(runs.all(|run| (0..run.length).all(|index| run.get(&ours, index) == run.get(&theirs, index))))
    }

    fn restore(&mut self, state: &SaveState, memory: &[u8]) -> Result<(), StoredError> {
        if !self.engine_mut().restore(memory) {
            return Err(StoredError::DAMAGED_STATE);
        }
        (self.seed, self.frames, self.tone) = (state.seed, state.frames, 0);
        Ok(())
    }

    fn game(&self) -> String {
        let file = self.cart().name(NameKind::File, 0).unwrap_or("");
        file.rsplit(['/', '\\']).next().unwrap_or(file).into()
    }

    fn cart_identity(&self) -> u32 {
        use Section::{Arrays, Code, Console, Constants, Frames, Functions, Imports, Scalars};
        let mut hasher = crc32fast::Hasher::new();
        for section in [Constants, Scalars, Arrays, Functions, Frames, Imports, Code, Console] {
            hasher.update(self.cart().section(section));
        }
        hasher.finalize()
    }
}

/// Whether two files' names may be of one source. One that was stripped away or never given says nothing.
fn is_same_source(left: &str, right: &str) -> bool {
    let stems = [left, right].map(|name| name.split('.').next().unwrap_or_default());
    stems[0] == stems[1] || stems.iter().any(|stem| ["", DEFAULT_STEM].contains(stem))
}

/// Whether two sets of variables are alike enough for one program to be an edit of the other.
fn is_same_program(saved: &Table, table: &Table, is_same_source: bool) -> bool {
    let [old, new] = [saved, table].map(|it| {
        it.entries.iter().filter(|entry| entry.is_programs()).map(Entry::root).collect::<BTreeSet<_>>()
    });
    let (shared, fewer, more) =
        (old.intersection(&new).count(), old.len().min(new.len()), old.len().max(new.len()));
    2 * shared > more || is_same_source && (more == 0 || shared > 0 && 2 * shared >= fewer)
}

/// Whether the same names are in other places. Editing `a++` to `b++` may change nothing else in a cart.
fn has_swapped_names(saved: &Table, table: &Table) -> bool {
    let [old, new] = [saved, table].map(|it| it.entries.iter().map(|entry| &entry.name).collect::<Vec<_>>());
    old != new && BTreeSet::from_iter(old) == BTreeSet::from_iter(new)
}
