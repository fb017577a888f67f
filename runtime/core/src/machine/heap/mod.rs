//! Objects that a host keeps in the rest of a machine's buffer, and that a program holds by handles.
//!
//! Nothing else in the machine calls this code, so a host that makes no object links none of it.

mod space;

use space::{Heap, Ledger};

use super::Machine;
use crate::{FaultKind, Value, cart::Variable, ir::Type};

/// What a host knows of its objects. `kind` is what it gave [`Machine::allocate`].
pub trait Objects {
    /// Gives `reach` each handle that an object holds, so that those objects live as long as this one.
    fn mark(&mut self, _kind: usize, _bytes: &[u8], _reach: &mut dyn FnMut(u32)) {}

    /// Hears, once, that an object is being freed.
    fn release(&mut self, _kind: usize, _bytes: &mut [u8]) {}
}

/// Objects that hold no handles and need no release.
#[derive(Clone, Copy, Debug, Default)]
pub struct PlainObjects;

impl Objects for PlainObjects {}

impl Machine<'_> {
    /// Makes an object of zero bytes, aligned to 8, and gives its handle. It takes its size, rounded up to 8, and 24
    /// bytes more. If there is no room, this first does [`Machine::collect`]; if there is still none, it is `None`.
    ///
    /// A new object is kept until the program next runs, so a host function can build several before it links them.
    pub fn allocate(&mut self, kind: usize, size: usize, objects: &mut dyn Objects) -> Option<u32> {
        self.heap()?.allocate(kind, size).or_else(|| {
            self.collect(objects);
            self.heap()?.allocate(kind, size)
        })
    }

    /// An object's bytes. A handle that is 0, stale or of another kind is the fault `handle`.
    pub fn object(&mut self, handle: u32, kind: usize) -> Result<&mut [u8], FaultKind> {
        let found = self.heap().and_then(|heap| heap.into_object(handle));
        found.filter(|found| found.0 == kind).map(|found| found.1).ok_or(FaultKind::Handle)
    }

    /// The kind of a handle's object, unless it is gone.
    pub fn kind_of(&mut self, handle: u32) -> Option<usize> {
        Some(self.heap()?.into_object(handle)?.0)
    }

    /// Keeps an object even if no variable reaches it, or stops doing so.
    pub fn pin(&mut self, handle: u32, pinned: bool) -> Result<(), FaultKind> {
        self.heap().and_then(|mut heap| heap.pin(handle, pinned)).ok_or(FaultKind::Handle)
    }

    /// Frees an object now. Its handle stays stale for as long as a variable or an object holds it.
    pub fn free(&mut self, handle: u32, objects: &mut dyn Objects) -> Result<(), FaultKind> {
        self.heap().and_then(|mut heap| heap.free(handle, objects)).ok_or(FaultKind::Handle)
    }

    /// Frees every object, as a host does before it drops a machine whose objects need a release.
    pub fn free_all(&mut self, objects: &mut dyn Objects) {
        if let Some(mut heap) = self.heap() {
            heap.free_all(objects);
        }
    }

    /// Frees the objects that nothing reaches and moves the rest together. Gives the bytes that are then free.
    pub fn collect(&mut self, objects: &mut dyn Objects) -> usize {
        let Some(heap) = self.heap() else { return 0 };
        heap.collect(objects, &|reach| {
            self.each_global_handle(reach);
            self.each_held_handle(reach);
        })
    }

    fn each_global_handle(&self, visit: &mut dyn FnMut(u32)) {
        for table in [Variable::Scalar, Variable::Array] {
            let shapes = (0..=u16::MAX).map(table).map_while(|it| Some((it, self.cart().shape_of(it)?)));
            for (variable, (_, length)) in shapes.filter(|(_, (ty, _))| *ty == Type::HANDLE) {
                for index in 0..length {
                    if let Some(Value::Handle(handle)) = self.get(variable, index) {
                        visit(handle);
                    }
                }
            }
        }
    }

    fn ledger(&self) -> *mut Ledger {
        self.stack().wrapping_add(self.slots().len()).cast()
    }

    /// The heap, unless the buffer has no room for one. It has to be dropped before the next is made, and must not
    /// outlive the borrow of the machine that made it.
    fn heap<'h>(&mut self) -> Option<Heap<'h>> {
        let words = (self.spare as usize).checked_sub(size_of::<Ledger>())? / 8;
        let start = self.ledger();
        // SAFETY: the spare bytes follow the stack in the machine's own buffer of words, and only the heap uses them.
        // Any bits are a valid ledger.
        let (ledger, words) =
            unsafe { (&mut *start, core::slice::from_raw_parts_mut(start.add(1).cast(), words)) };
        if !core::mem::replace(&mut self.has_heap, true) {
            *ledger = Ledger::EMPTY;
        }
        if core::mem::take(&mut self.has_run) {
            ledger.age();
        }
        Some(Heap { ledger, words })
    }

    /// The most bytes that the heap has taken.
    pub(super) fn heap_peak(&self) -> usize {
        // SAFETY: `heap` has put a ledger there.
        if self.has_heap { unsafe { (*self.ledger()).peak_bytes() } } else { 0 }
    }
}
