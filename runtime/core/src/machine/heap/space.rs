//! The heap's words: objects rise from the first, and the table of handles comes down from the last.
//!
//! An object is `[kind][size and entry][bytes]`. A handle is the number of its entry, from 1, below a 16-bit serial.

use super::Objects;

const HEAD_WORDS: usize = 2;

/// Gives each handle that a program holds to a function.
type Roots<'r> = &'r dyn Fn(&mut dyn FnMut(u32));

#[repr(C, align(8))]
pub(super) struct Ledger {
    /// The word after the last object.
    top: u32,
    /// Where the objects start that are newer than the program's last run.
    fresh: u32,
    /// The most words that objects and entries have taken.
    peak: u32,
    entries: u16,
    /// The first of the list of unused entries, or 0.
    unused: u16,
    serial: u16,
}

impl Ledger {
    /// Serials start high, so that a small number among the operands is not taken for a handle.
    pub const EMPTY: Self = Self { top: 0, fresh: 0, peak: 0, entries: 0, unused: 0, serial: 0x9e37 };

    /// From now on, every object there is needs something to reach it.
    pub fn age(&mut self) {
        self.fresh = self.top;
    }

    pub fn peak_bytes(&self) -> usize {
        size_of::<Self>() + 8 * self.peak as usize
    }
}

/// An entry of the table. One that is taken but not live keeps a freed object's handle stale.
#[derive(Clone, Copy)]
#[repr(C)]
struct Entry {
    /// The object's first word, below the flags.
    state: u32,
    serial: u16,
    /// The next entry that is unused, or that waits to be marked.
    next: u16,
}

impl Entry {
    const TAKEN: u32 = 1 << 31;
    const LIVE: u32 = 1 << 30;
    const PINNED: u32 = 1 << 29;
    const MARKED: u32 = 1 << 28;
    const FLAGS: u32 = 0xf << 28;

    fn is(self, flag: u32) -> bool {
        self.state & flag != 0
    }

    fn start(self) -> usize {
        (self.state & !Self::FLAGS) as usize
    }
}

/// The entries, last first.
struct Table<'h> {
    entries: &'h mut [Entry],
    /// The first of the marked entries whose objects have not been looked into, or 0.
    waiting: u16,
}

impl Table<'_> {
    fn entry(&mut self, number: u16) -> Option<&mut Entry> {
        self.entries.get_mut(self.entries.len().wrapping_sub(number.into()))
    }

    fn find(&mut self, handle: u32, flag: u32) -> Option<&mut Entry> {
        self.entry(handle as u16).filter(|entry| entry.is(flag) && u32::from(entry.serial) == handle >> 16)
    }

    fn reach(&mut self, handle: u32) {
        let waiting = self.waiting;
        if let Some(entry) = self.find(handle, Entry::TAKEN).filter(|entry| !entry.is(Entry::MARKED)) {
            (entry.state, entry.next) = (entry.state | Entry::MARKED, waiting);
            self.waiting = handle as u16;
        }
    }
}

struct Object<'h> {
    kind: usize,
    /// The number of its entry, or 0 once it is freed.
    entry: u16,
    words: usize,
    bytes: &'h mut [u8],
}

fn object_at(words: &mut [u64], start: usize) -> Option<Object<'_>> {
    let (&mut [kind, head], rest) = words.get_mut(start..)?.split_first_chunk_mut::<HEAD_WORDS>()?;
    let size = head as u32 as usize;
    let body = rest.get_mut(..size.div_ceil(8))?;
    let words = HEAD_WORDS + body.len();
    // SAFETY: the body's words hold at least `size` bytes, and any bits are valid in both.
    let bytes = unsafe { core::slice::from_raw_parts_mut(body.as_mut_ptr().cast(), size) };
    Some(Object { kind: kind as usize, entry: (head >> 32) as u16, words, bytes })
}

pub(super) struct Heap<'h> {
    pub ledger: &'h mut Ledger,
    pub words: &'h mut [u64],
}

fn split<'h>(words: &'h mut [u64], ledger: &Ledger) -> (&'h mut [u64], Table<'h>) {
    let at = words.len().saturating_sub(ledger.entries.into());
    let (objects, table) = words.split_at_mut_checked(at).unwrap_or_default();
    // SAFETY: an entry is a word in size and no stricter in alignment, and any bits are valid in both.
    let entries = unsafe { core::slice::from_raw_parts_mut(table.as_mut_ptr().cast(), table.len()) };
    (objects, Table { entries, waiting: 0 })
}

const _: () = assert!(size_of::<Entry>() == 8 && size_of::<Ledger>() == 24);

impl<'h> Heap<'h> {
    fn free_words(&self) -> usize {
        self.words.len() - self.ledger.top as usize - usize::from(self.ledger.entries)
    }

    pub fn allocate(&mut self, kind: usize, size: usize) -> Option<u32> {
        let words = HEAD_WORDS + size.div_ceil(8);
        let is_new_entry = self.ledger.unused == 0;
        self.free_words().checked_sub(words + usize::from(is_new_entry))?;
        let ledger = &mut *self.ledger;
        ledger.entries = ledger.entries.checked_add(is_new_entry.into())?;
        let number = if is_new_entry { ledger.entries } else { ledger.unused };
        let (objects, mut table) = split(self.words, ledger);
        let entry = table.entry(number)?;
        if !is_new_entry {
            ledger.unused = entry.next;
        }
        ledger.serial = ledger.serial.wrapping_add(1);
        *entry = Entry { state: ledger.top | Entry::TAKEN | Entry::LIVE, serial: ledger.serial, next: 0 };
        let (head, body) =
            objects.get_mut(ledger.top as usize..)?.get_mut(..words)?.split_first_chunk_mut()?;
        *head = [kind as u64, size as u64 | u64::from(number) << 32];
        body.fill(0);
        ledger.top += words as u32;
        ledger.peak = ledger.peak.max(ledger.top + u32::from(ledger.entries));
        Some(u32::from(ledger.serial) << 16 | u32::from(number))
    }

    /// A live object's kind and bytes.
    pub fn into_object(self, handle: u32) -> Option<(usize, &'h mut [u8])> {
        let (objects, mut table) = split(self.words, self.ledger);
        object_at(objects, table.find(handle, Entry::LIVE)?.start()).map(|object| (object.kind, object.bytes))
    }

    pub fn pin(&mut self, handle: u32, pinned: bool) -> Option<()> {
        let (_, mut table) = split(self.words, self.ledger);
        let entry = table.find(handle, Entry::LIVE)?;
        entry.state = entry.state & !Entry::PINNED | if pinned { Entry::PINNED } else { 0 };
        Some(())
    }

    pub fn free(&mut self, handle: u32, hooks: &mut dyn Objects) -> Option<()> {
        let (objects, mut table) = split(self.words, self.ledger);
        let entry = table.find(handle, Entry::LIVE)?;
        let start = entry.start();
        entry.state = Entry::TAKEN;
        *objects.get_mut(start + 1)? &= u64::from(u32::MAX);
        let object = object_at(objects, start)?;
        hooks.release(object.kind, object.bytes);
        Some(())
    }

    pub fn free_all(&mut self, hooks: &mut dyn Objects) {
        for number in 1..=self.ledger.entries {
            let serial = split(self.words, self.ledger).1.entry(number).map_or(0, |entry| entry.serial);
            self.free(u32::from(serial) << 16 | u32::from(number), hooks);
        }
    }

    /// Gives the bytes that are free afterwards.
    pub fn collect(mut self, hooks: &mut dyn Objects, roots: Roots) -> usize {
        self.mark(hooks, roots);
        self.compact(hooks);
        self.sweep_table();
        8 * self.free_words()
    }

    /// Marks all that is reached. The entries themselves list what is left to do, so no depth needs a stack.
    fn mark(&mut self, hooks: &mut dyn Objects, roots: Roots) {
        let (objects, mut table) = split(self.words, self.ledger);
        for number in 1..=self.ledger.entries {
            let Some(&mut entry) = table.entry(number) else { break };
            if entry.is(Entry::PINNED) || entry.is(Entry::LIVE) && entry.start() >= self.ledger.fresh as usize
            {
                table.reach(u32::from(entry.serial) << 16 | u32::from(number));
            }
        }
        roots(&mut |handle| table.reach(handle));
        while let Some(&mut entry) = table.entry(table.waiting) {
            table.waiting = entry.next;
            if let Some(object) = object_at(objects, entry.start()).filter(|_| entry.is(Entry::LIVE)) {
                hooks.mark(object.kind, object.bytes, &mut |handle| table.reach(handle));
            }
        }
    }

    /// Slides the marked objects down, in their order, and releases the others.
    fn compact(&mut self, hooks: &mut dyn Objects) {
        let (objects, mut table) = split(self.words, self.ledger);
        let (mut from, mut to, mut fresh) = (0, 0, 0);
        while from < self.ledger.top as usize
            && let Some(object) = object_at(objects, from)
        {
            let words = object.words;
            match table.entry(object.entry) {
                Some(entry) if entry.is(Entry::MARKED) => {
                    entry.state = entry.state & Entry::FLAGS | to as u32;
                    // SAFETY: `object_at` has found these words inside `objects`, and `to` is at most `from`.
                    unsafe {
                        let first = objects.as_mut_ptr();
                        first.add(from).copy_to(first.add(to), words);
                    }
                    to += words;
                }
                Some(entry) => {
                    entry.state = 0;
                    hooks.release(object.kind, object.bytes);
                }
                None => {}
            }
            from += words;
            if from <= self.ledger.fresh as usize {
                fresh = to;
            }
        }
        (self.ledger.top, self.ledger.fresh) = (to as u32, fresh as u32);
    }

    /// Lists the entries that were not marked as unused, lowest first, and gives back those at the table's end.
    fn sweep_table(&mut self) {
        let (_, mut table) = split(self.words, self.ledger);
        self.ledger.unused = 0;
        for number in (1..=self.ledger.entries).rev() {
            let Some(entry) = table.entry(number) else { break };
            if entry.is(Entry::MARKED) {
                entry.state &= !Entry::MARKED;
            } else if number == self.ledger.entries {
                self.ledger.entries -= 1;
            } else {
                (entry.state, entry.next) = (0, self.ledger.unused);
                self.ledger.unused = number;
            }
        }
    }
}
