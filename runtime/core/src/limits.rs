//! The limits that every cart keeps to, whatever its console allows.

/// Bytes in a whole cart.
pub const CART_BYTES: usize = 16_000_000;
/// Bytes of a program's variables, and likewise of a console's.
pub const MEMORY_BYTES: u32 = 64 << 20;
/// Elements in one array.
pub const ARRAY_LENGTH: u32 = (1 << 24) - 1;
/// Eight-byte slots of stack, for all active calls together.
pub const STACK_SLOTS: u32 = 1 << 20;
/// Parameters and locals of one function.
pub const LOCALS: usize = 255;
/// Operands that one function holds at a time.
pub const OPERANDS: usize = 255;
/// Distinct targets of forward jumps that are open at one place in a function.
pub const OPEN_JUMPS: usize = 256;
/// Loops inside each other.
pub const LOOP_DEPTH: usize = 64;
/// Calls by the host that are active at once, each from inside an import of the one before.
pub const HOST_DEPTH: u8 = 200;
/// Elements that `Own`, `Copy` and `Fill` write for the price of one step.
pub const ELEMENTS_PER_STEP: u32 = 256;
