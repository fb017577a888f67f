//! What a caller can ask of the compiler.

/// The budgets, the console and the kind of cart to make.
#[derive(Clone, Debug)]
pub struct Options {
    /// The name that diagnostics and the source map give the program, and that its imports start from.
    pub file_name: String,
    /// Bytes for variables and the call stack.
    pub memory_size: u64,
    /// The greatest `programSize`.
    pub max_program_size: u64,
    /// What one syntax node of a strict program costs.
    pub instruction_size: u64,
    /// Functions that the program has to declare.
    pub required: Vec<String>,
    /// Whether a program without `'use extended'` is accepted.
    pub allow_strict: bool,
    /// Whether a program with `'use extended'` is accepted.
    pub allow_extended: bool,
    /// The console's lib.
    pub lib: Option<Lib>,
    /// Functions that the host provides, to the program and to its lib.
    pub host: Vec<HostFunction>,
    /// Names of lib and host functions that a program's function may not take. All others give way.
    /// [`Options::HEAP`] among them forbids the heap.
    pub reserved: Vec<String>,
    /// Whether the code makes use of the ranges. If not, it computes in doubles, as JavaScript does, and assumes
    /// nothing of a variable's value. Results and steps are the same either way.
    pub optimize: bool,
    /// Puts a `Mark` before each of the program's statements, and keeps variables editable there.
    pub debug: bool,
    /// Leaves out the names and the source map.
    pub strip: bool,
    /// Takes the program as extended, and hands the value of its last expression to `log`.
    pub eval: bool,
    /// The cart's console section.
    pub console: Vec<u8>,
}

impl Options {
    /// The heap's own name. No function can have it, so reserving it says only that a program may have no heap.
    pub const HEAP: &str = "$heap";

    /// Makes each line that needs the heap an error.
    pub fn forbid_heap(&mut self) {
        self.reserved.extend(self.allows_heap().then(|| Self::HEAP.into()));
    }

    pub fn allows_heap(&self) -> bool {
        self.reserved.iter().all(|name| name != Self::HEAP)
    }
}

impl Default for Options {
    /// yuki-js's default budgets, with no lib and no host function.
    fn default() -> Self {
        Self {
            file_name: "main.yuki.js".into(),
            memory_size: 1024,
            max_program_size: 1024,
            instruction_size: 1,
            required: Vec::new(),
            allow_strict: true,
            allow_extended: true,
            lib: None,
            host: Vec::new(),
            reserved: Vec::new(),
            optimize: true,
            debug: false,
            strip: false,
            eval: false,
            console: Vec::new(),
        }
    }
}

/// A console's functions, in the extended dialect. What a program uses of them is linked into its cart, outside
/// its budgets.
///
/// A lib's names may start with `$`, which hides them from programs. Its top level runs before the program's.
/// Its variables live in the device's space, and are the cart's first arrays: the ports, then its own.
#[derive(Clone, Debug, Default)]
pub struct Lib {
    /// The name that diagnostics give it.
    pub file_name: String,
    pub source: String,
    /// Declarations that the console makes for the lib, such as `let $video = Uint2(8192)` and `const $width = 128`.
    ///
    /// An exported one, such as `export let $pointer = Int16(2)`, is a named port. A cart has it only if its code uses
    /// it, and then after the other variables and with its name, stripped or not.
    pub ports: String,
}

/// A function that the host provides. It takes any arguments: values, arrays, strings and functions.
#[derive(Clone, Debug)]
pub struct HostFunction {
    pub name: String,
    /// Whether it is like `log`: it gives `undefined`, changes no variable and never calls back.
    /// Otherwise it may do all of that, and give a number or a boolean.
    pub passive: bool,
}

/// Finds the files that a program imports.
pub trait Loader {
    /// Gives the name and the text of the file that `importer` calls `path`, or says why there is none.
    /// A file has one name, however it is reached.
    fn load(&mut self, importer: &str, path: &str) -> Result<(String, String), String>;
}
