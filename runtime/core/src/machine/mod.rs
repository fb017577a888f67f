//! A machine in the caller's buffer: no allocator, no globals, no recursion and no panic.
//!
//! The buffer holds the [`Machine`] itself, the console's variables, the program's, the stack, and in what is left
//! the objects that handles name. Code and constants are read from the cart, wherever it is.

mod bits;
mod calls;
mod cpu;
#[cfg(decoded)]
mod decoded;
mod dispatch;
mod frames;
mod heap;
mod number;
mod records;
mod small;
mod step;
mod variables;

use core::{fmt, marker::PhantomData};

pub use calls::{Event, Fault, Host, NoHost, Outcome};
pub use frames::ActiveCall;
pub use heap::{Objects, PlainObjects};
pub use records::{Layout, Member, RecordError, StructField};
pub(crate) use step::Stop;

use crate::{
    Cart, FaultKind,
    cart::{Field, HEADER_BYTES, Kind, PADDING, Section, Space},
    ir::Type,
};

/// The bytes that a machine itself takes of its buffer, on every target.
pub const MACHINE_BYTES: usize = 96;
/// The callbacks that C code can hold at a time, unless its host makes room for more.
pub const CALLBACKS: usize = 4;

/// The bytes that a cart needs, exactly. They are the same on every target, and each is a multiple of 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferSize {
    /// The machine itself, and eight bytes for each of the [`CALLBACKS`] if the cart hands functions to C.
    pub machine: usize,
    /// The program's globals.
    pub memory: usize,
    /// Frames and operands, at their deepest.
    pub stack: usize,
    /// The console's variables, such as video memory. They may have a buffer of their own.
    pub device: usize,
}

impl BufferSize {
    /// What a cart needs.
    pub fn of(cart: Cart) -> Self {
        let has_callbacks = cart.imports().any(|import| {
            !import.signature.is_empty() && import.params().any(|param| param.kind == Kind::Function)
        });
        Self {
            machine: MACHINE_BYTES + if has_callbacks { 8 * CALLBACKS } else { 0 },
            memory: cart.field(Field::MemoryBytes) as usize,
            stack: cart.field(Field::StackSlots) as usize * 8,
            device: cart.field(Field::DeviceBytes) as usize,
        }
    }

    /// The size of the buffer, if the console's variables are elsewhere.
    pub const fn without_device(&self) -> usize {
        self.machine + self.memory + self.stack
    }

    /// The size of one buffer for everything.
    pub const fn total(&self) -> usize {
        self.without_device() + self.device
    }
}

/// How a machine has used its buffer, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Statistics {
    /// The whole buffer.
    pub buffer: usize,
    /// What neither the stack at its deepest nor the objects at their most have taken.
    pub least_free: usize,
    /// The most that frames have taken.
    pub deepest_stack: usize,
}

/// Why a machine cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadError<'a> {
    /// The buffer needs this many bytes.
    BufferTooSmall(usize),
    /// The buffer for the console's variables needs this many bytes.
    DeviceTooSmall(usize),
    /// The host does not have the function of this name, which is UTF-8.
    MissingImport(&'a [u8]),
}

impl fmt::Display for LoadError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BufferTooSmall(bytes) => write!(f, "the buffer is too small: the cart needs {bytes} bytes"),
            Self::DeviceTooSmall(bytes) => {
                write!(f, "the device buffer is too small: the cart needs {bytes} bytes")
            }
            Self::MissingImport(name) => write!(f, "the host has no function `{}`", name.escape_ascii()),
        }
    }
}

impl core::error::Error for LoadError<'_> {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// No function is active.
    Idle,
    /// The innermost call can go on from `ip`.
    Ready,
    /// The host is running the import whose call is at `ip`.
    InImport,
    /// The innermost call has faulted, and its frames are still there.
    Faulted,
}

/// What the C API keeps in bytes that would be a machine's padding. The machine ignores it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Binding {
    /// The status of a failure that C had no way to return.
    pub fault: u8,
    pub callbacks: u8,
    /// How many of the callbacks the host has made room for.
    pub more_callbacks: u8,
}

/// A cart's variables and calls.
#[derive(Debug)]
pub struct Machine<'a> {
    spaces: bits::Spaces,
    steps: i64,
    /// The address at which the innermost call goes on.
    ip: u32,
    /// The address of the instruction that last stopped it.
    at: u32,
    /// Its frame's first slot.
    fp: u32,
    /// Its top operand's slot, or its link's.
    sp: u32,
    /// What is left of the call budget.
    budget: u32,
    /// The most slots that frames have taken.
    deepest: u32,
    /// The bytes of the buffer after the stack.
    spare: u32,
    function: u16,
    state: State,
    /// How many calls by the host are active.
    depth: u8,
    /// The type of what the last call by the host returned.
    result_type: Type,
    pub(crate) stops_at_marks: bool,
    /// Whether the spare bytes have been made a heap.
    has_heap: bool,
    /// Whether the program has run since the heap last looked.
    has_run: bool,
    #[doc(hidden)]
    pub binding: Binding,
    borrows: PhantomData<&'a mut [u64]>,
}

// SAFETY: the pointers stand for a `&'a mut [u64]` and a `&'a [u8]`, and only `&mut self` writes through them.
unsafe impl Send for Machine<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Machine<'_> {}

const _: () = assert!(size_of::<Machine>() <= MACHINE_BYTES && align_of::<Machine>() <= align_of::<u64>());

impl<'a> Machine<'a> {
    /// Makes a machine in a buffer of at least [`BufferSize::total`] bytes. All its variables are 0.
    pub fn new(
        cart: Cart<'a>,
        buffer: &'a mut [u64],
        host: &dyn Host,
    ) -> Result<&'a mut Self, LoadError<'a>> {
        Self::with_device(cart, buffer, None, host)
    }

    /// As [`Machine::new`], but the console's variables may have a buffer of their own.
    pub fn with_device(
        cart: Cart<'a>,
        buffer: &'a mut [u64],
        device: Option<&'a mut [u64]>,
        host: &dyn Host,
    ) -> Result<&'a mut Self, LoadError<'a>> {
        if let Some(import) = cart.imports().find(|import| !host.provides(import)) {
            return Err(LoadError::MissingImport(import.name));
        }
        let (machine, head) = Self::beside(cart, buffer, device)?;
        let place = head.as_mut_ptr().cast::<Self>();
        // SAFETY: the head is large and aligned enough for a machine, and nothing else uses it.
        unsafe {
            place.write(machine);
            Ok(&mut *place)
        }
    }

    /// Makes a machine outside its buffer, and gives back the [`BufferSize::machine`] bytes that were kept for it, as
    /// 0. This is for a binding that keeps more beside it. Nothing checks the imports.
    pub fn beside(
        cart: Cart<'a>,
        buffer: &'a mut [u64],
        device: Option<&'a mut [u64]>,
    ) -> Result<(Self, &'a mut [u64]), LoadError<'a>> {
        let size = BufferSize::of(cart);
        let needed = if device.is_some() { size.without_device() } else { size.total() };
        let too_small = LoadError::BufferTooSmall(needed);
        buffer.get_mut(..needed / 8).ok_or(too_small)?.fill(0);
        let spare = (size_of_val(buffer) - needed).min(1 << 30) as u32;
        let (head, rest) = buffer.split_at_mut_checked(size.machine / 8).ok_or(too_small)?;
        let (device, rest) = match device {
            Some(own) => {
                (own.get_mut(..size.device / 8).ok_or(LoadError::DeviceTooSmall(size.device))?, rest)
            }
            None => rest.split_at_mut_checked(size.device / 8).ok_or(too_small)?,
        };
        device.fill(0);
        // The stack follows memory, so eight bytes can be read from any variable's first.
        let memory = rest.as_mut_ptr().cast::<u8>();
        let constants = cart.section_pointer(Section::Constants).cast_mut();
        let machine = Self {
            spaces: [memory, constants, device.as_mut_ptr().cast(), memory.wrapping_add(size.memory)],
            steps: i64::MAX,
            ip: 0,
            at: 0,
            fp: 0,
            sp: 0,
            budget: cart.field(Field::CallBudget),
            deepest: 0,
            spare,
            function: 0,
            state: State::Idle,
            depth: 0,
            result_type: Type::VOID,
            stops_at_marks: false,
            has_heap: false,
            has_run: false,
            binding: Binding::default(),
            borrows: PhantomData,
        };
        Ok((machine, head))
    }

    /// The cart that it runs.
    pub fn cart(&self) -> Cart<'a> {
        // SAFETY: the constants follow the header of a cart that is borrowed for `'a`. The header's last word is the
        // end of the last section, and the verifier has seen that just the padding follows that.
        Cart::verified(unsafe {
            let constants = self.spaces[Space::Constants as usize];
            let end = u32::from_le(constants.sub(4).cast::<u32>().read_unaligned()) as usize;
            core::slice::from_raw_parts(constants.sub(HEADER_BYTES), end + PADDING)
        })
    }

    /// The steps that calls may still take before the fault `steps`. At first there is no limit to speak of.
    pub fn steps_left(&self) -> u64 {
        self.steps as u64
    }

    /// Sets the steps that calls may still take, together.
    pub fn set_steps_left(&mut self, steps: u64) {
        self.steps = steps.min(i64::MAX as u64) as i64;
    }

    /// How the buffer has been used.
    pub fn statistics(&self) -> Statistics {
        let size = BufferSize::of(self.cart());
        let deepest_stack = self.deepest as usize * 8;
        let own_device = self.spaces[Space::Device as usize].wrapping_add(size.device) != self.spaces[0];
        let fixed = if own_device { size.without_device() } else { size.total() };
        let least_free = size.stack - deepest_stack + self.spare as usize - self.heap_peak();
        Statistics { buffer: fixed + self.spare as usize, least_free, deepest_stack }
    }

    #[inline(always)]
    fn stack(&self) -> *mut u64 {
        self.spaces[Space::Stack as usize].cast()
    }

    /// A slot of the stack; 0 if there is no such slot.
    fn slot(&self, number: usize) -> u64 {
        self.slots().get(number).copied().unwrap_or(0)
    }

    fn slots(&self) -> &[u64] {
        // SAFETY: `beside` has set aside and cleared this many slots.
        unsafe { core::slice::from_raw_parts(self.stack(), self.cart().field(Field::StackSlots) as usize) }
    }

    /// Writes a slot of the stack, if there is one.
    fn set_slot(&mut self, number: usize, value: u64) {
        if number < self.slots().len() {
            // SAFETY: the slot is inside the stack.
            unsafe { self.stack().add(number).write(value) }
        }
    }

    /// Lets frames take more slots than they have so far, if the stack has them.
    #[cold]
    fn deepen(&mut self, slots: usize) -> Result<(), FaultKind> {
        if slots > self.slots().len() {
            return Err(FaultKind::CallStack);
        }
        self.deepest = slots as u32;
        Ok(())
    }
}
