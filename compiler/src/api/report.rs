//! Where a program's bytes go.

use koyuki_core::{cart::Location, ir::Type};

/// The figures that budgets are held to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sizes {
    /// Bytes of variables. In an extended program with no recursion, the worst case of its calls is included.
    pub memory_used: u64,
    /// yuki-js's count for a strict program, `rom_size` for an extended one.
    pub program_size: u64,
    /// Bytes of the program's own code, constants and tables in the cart.
    pub rom_size: u64,
}

/// The parts of a program, for `koyuki size`, editors and debuggers.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Whether the program is in the extended dialect.
    pub extended: bool,
    /// The globals, as the cart's names list them.
    pub variables: Vec<VariableReport>,
    pub constants: Vec<ConstantReport>,
    /// The top-level consts that are more than a number or a plain array.
    pub tables: Vec<TableReport>,
    /// The parameters and locals that hold one number.
    pub locals: Vec<LocalReport>,
    /// The program's own functions, in the cart's order: the top level first.
    pub functions: Vec<FunctionReport>,
    /// The chain of calls that holds the most memory, outermost first.
    pub deepest_chain: Vec<String>,
    /// The bytes that this chain holds.
    pub deepest_bytes: u64,
    /// Whether some function can call itself, so that chains can be deeper still.
    pub recursive: bool,
    /// None if the program needs no heap.
    pub heap: Option<HeapReport>,
    /// Whether the program starts with `'use koyuki'`.
    pub koyuki: bool,
}

impl Report {
    /// Whether the most memory that any run can take is known: there is no heap, and no recursion.
    pub fn is_proved(&self) -> bool {
        self.heap.is_none() && !self.recursive
    }
}

/// The heap of a `'use koyuki'` program, which takes the memory that the rest leaves.
#[derive(Clone, Debug, Default)]
pub struct HeapReport {
    /// All its bytes, the table of its blocks included.
    pub bytes: u64,
    /// The bytes for objects, arrays and closures, and for strings.
    pub object_bytes: u64,
    pub string_bytes: u64,
    /// How many of these can be alive at once.
    pub blocks: u64,
    /// The first place that needs it, on each line that does.
    pub lines: Vec<Location>,
}

/// A global, or one number of a global record.
#[derive(Clone, Debug)]
pub struct VariableReport {
    /// A path with its lengths, as in the cart: `foes[8].x`.
    pub name: String,
    pub ty: Type,
    /// The bits of all its elements.
    pub bits: u64,
    /// Whether the program mentions it after its declaration.
    pub used: bool,
    /// A narrower type that provably holds all that the program stores in it.
    pub narrower: Option<Type>,
    pub location: Location,
}

/// A top-level `const`.
#[derive(Clone, Debug)]
pub struct ConstantReport {
    pub name: String,
    /// Its elements, or its one value.
    pub values: Vec<f64>,
    pub is_array: bool,
    /// Its share of `programSize`, in bits.
    pub bits: u64,
    pub used: bool,
    pub location: Location,
}

/// A top-level `const` that is a record, or a list of strings, arrays or records.
#[derive(Clone, Debug)]
pub struct TableReport {
    pub name: String,
    /// Its share of `programSize`, in bits.
    pub bits: u64,
    pub used: bool,
    pub location: Location,
}

/// A parameter or a local, or one number of a local record.
#[derive(Clone, Debug)]
pub struct LocalReport {
    pub name: String,
    pub function: String,
    pub ty: Type,
    /// A narrower type that provably holds all that it is given.
    pub narrower: Option<Type>,
    /// Its function's.
    pub location: Location,
}

/// A function. One that takes arrays or records is listed once for each kind that it is given.
#[derive(Clone, Debug)]
pub struct FunctionReport {
    pub name: String,
    /// Its share of `programSize`.
    pub program_size: u64,
    /// Its share of `romSize`.
    pub rom_size: u64,
    /// The bytes of memory that it holds while it is active.
    pub frame_bytes: u64,
    /// Whether the top level, `tick` or a required function can reach it.
    pub used: bool,
    /// Its named locals and their slots. In a debug build, no two share a slot.
    pub locals: Vec<(String, u8)>,
    pub location: Location,
}

/// A function that a lib offers to programs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LibFunction {
    pub name: String,
    /// Each parameter's name, and its type as the lib wrote it, if it did.
    pub params: Vec<(String, Option<String>)>,
    /// The text of the `/** … */` comment before it.
    pub doc: String,
}
