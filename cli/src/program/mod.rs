//! From a FILE and the OPTIONS to a cart.

mod console;
mod sources;

use std::path::{Path, PathBuf};

use koyuki_compiler::{Compilation, Options, Sizes};
use koyuki_console::{Profile, check_cart, console_comment, profile::BUILTIN, text::Kind};
use koyuki_core::{
    Cart,
    cart::{self, Field},
};

pub use console::{ConsoleArgs, find_console};
pub use sources::Sources;

use crate::{
    failure::{Failure, Result},
    files, terminal,
};

/// A source or a cart, and the console for it.
#[derive(Clone, clap::Args)]
pub struct ProgramArgs {
    /// A source (game.yuki.js) or a cart (game.cart)
    #[arg(help_heading = None)]
    pub file: PathBuf,
    #[command(flatten)]
    pub console: ConsoleArgs,
}

/// A program that has been compiled, or a cart that has been verified.
pub struct Program {
    /// For a cart, only `cart` and `sizes` are filled in.
    pub compilation: Compilation,
    /// The console, with the budgets that the flags give.
    pub profile: Profile,
    pub is_cart: bool,
}

impl ProgramArgs {
    /// Loads the program and shows its diagnostics. A program with errors is a failure.
    pub fn build(&self) -> Result<Program> {
        self.load(&mut Sources::default(), |_| {})?.shown()
    }

    /// Loads the program, errors or not. `sources` learns of each file that it takes.
    pub fn load(&self, sources: &mut Sources, adjust: impl FnOnce(&mut Options)) -> Result<Program> {
        let bytes = sources.read(&self.file, files::read_small)?;
        if self.is_cart(&bytes) {
            return self.open_cart(bytes, sources);
        }
        let source = files::decode(&self.file, &bytes, Kind::Source)?;
        self.console.compile(&self.file, &source, BUILTIN[0], sources, adjust)
    }

    /// The checked program as text. A program with errors shows them, and is a failure.
    pub fn checked_form(&self) -> Result<String> {
        let mut sources = Sources::default();
        let bytes = sources.read(&self.file, files::read_small)?;
        if self.is_cart(&bytes) {
            return Err(Failure::file(
                &self.file,
                "a cart does not hold the checked program; give its source instead",
            ));
        }
        let source = files::decode(&self.file, &bytes, Kind::Source)?;
        let (options, _) = self.console.prepare(&self.file, &source, BUILTIN[0], &mut sources, |_| {})?;
        koyuki_compiler::checked_form(&source, &options, &mut sources).map_err(|compilation| {
            terminal::tell(&compilation.render(terminal::has_color()));
            Failure::Explained
        })
    }

    fn is_cart(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(&cart::MAGIC) || self.file.extension().is_some_and(|extension| extension == "cart")
    }

    fn open_cart(&self, bytes: Vec<u8>, sources: &mut Sources) -> Result<Program> {
        let refuse = |message: String| Failure::file(&self.file, message);
        let cart = Cart::load(&bytes).map_err(|error| refuse(error.to_string()))?;
        let mut profile = check_cart(&cart).map_err(|error| refuse(error.to_string()))?;
        let [memory_used, program_size, rom_size] =
            [Field::MemoryUsed, Field::ProgramSize, Field::RomSize].map(|field| cart.field(field).into());
        let sizes = Sizes { memory_used, program_size, rom_size };
        // A stripped cart keeps the name of the function that says its heap is full.
        let has_heap = cart.names().any(|name| name.text.starts_with(b"$fault memory"));
        if let Some(message) = self.console.misfit(&profile, sizes, has_heap, sources)? {
            return Err(refuse(message));
        }
        self.console.override_budgets(&mut profile);
        let compilation = Compilation { cart: Some(bytes), sizes: Some(sizes), ..Compilation::default() };
        Ok(Program { compilation, profile, is_cart: true })
    }
}

impl ConsoleArgs {
    /// Compiles `source` as the file `path`, for `default_console` unless the flag or the source names another.
    pub fn compile(
        &self,
        path: &Path,
        source: &str,
        default_console: &str,
        sources: &mut Sources,
        adjust: impl FnOnce(&mut Options),
    ) -> Result<Program> {
        let (options, profile) = self.prepare(path, source, default_console, sources, adjust)?;
        let compilation = koyuki_compiler::compile_with(source, &options, sources);
        Ok(Program { compilation, profile, is_cart: false })
    }

    /// The options and the console that [`Self::compile`] uses.
    fn prepare(
        &self,
        path: &Path,
        source: &str,
        default_console: &str,
        sources: &mut Sources,
        adjust: impl FnOnce(&mut Options),
    ) -> Result<(Options, Profile)> {
        let console = match (&self.console, console_comment(source)) {
            (None, Some(name)) => {
                let folder = path.parent().unwrap_or(Path::new(""));
                find_console(Path::new(name), folder, sources).map_err(|failure| match failure {
                    Failure::Usage(message) => Failure::file(path, format!("@console: {message}")),
                    other => other,
                })?
            }
            (flag, _) => {
                find_console(flag.as_deref().unwrap_or(Path::new(default_console)), Path::new(""), sources)?
            }
        };
        let mut options = console.options(&sources.name(path));
        let mut profile = console.profile().clone();
        adjust(&mut options);
        self.override_options(&mut options);
        self.override_budgets(&mut profile);
        Ok((options, profile))
    }
}

impl Program {
    /// Shows the errors and warnings, and fails if there are errors.
    pub fn shown(self) -> Result<Self> {
        self.show_diagnostics();
        self.cart()?;
        Ok(self)
    }

    pub fn show_diagnostics(&self) {
        if !self.compilation.diagnostics.is_empty() {
            terminal::tell(&self.compilation.render(terminal::has_color()));
        }
    }

    /// The cart's bytes, unless the program has errors.
    pub fn cart(&self) -> Result<&[u8]> {
        self.compilation.cart.as_deref().ok_or(Failure::Explained)
    }

    /// The sizes in a line, beside the budgets where they are known.
    pub fn summary(&self) -> String {
        let Sizes { memory_used, program_size, rom_size } = self.compilation.sizes.unwrap_or_default();
        let of = |budget: u64| if self.is_cart { String::new() } else { format!(" of {budget}") };
        let budgets = self.profile.budgets;
        let (memory, program) = (of(budgets.memory_size), of(budgets.max_program_size));
        format!("memory {memory_used}{memory} bytes, program {program_size}{program}, ROM {rom_size} bytes")
    }
}
