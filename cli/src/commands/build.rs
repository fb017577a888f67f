//! `koyuki build`

use std::path::PathBuf;

use koyuki_core::{Cart, machine::BufferSize};

use crate::{
    emit_c,
    failure::{Failure, Result},
    files,
    program::{ProgramArgs, Sources},
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki build game.yuki.js                        Write game.cart
  koyuki build game.yuki.js --strip -o tiny.cart
  koyuki build blink.yuki.js --emit c              Write blink.yuki.c, for a C host";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    Cart,
    C,
}

/// Compile a program to a cart
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write [default: the source's name, with .cart or .yuki.c]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to write: the cart, or C source that holds it
    #[arg(long, default_value = "cart", hide_possible_values = true, value_name = "cart|c")]
    emit: Emit,
    /// Leave out the names and the source map
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (file, mut sources) = (&self.program.file, Sources::default());
        let is_c = self.emit == Emit::C;
        let program =
            self.program.load(&mut sources, |options| options.strip = self.strip && !is_c)?.shown()?;
        if program.is_cart {
            return Err(Failure::file(file, "this is a cart already; build takes a source"));
        }
        let (name, ending) = (files::stem(file), if is_c { ".yuki.c" } else { ".cart" });
        let output = self.output.unwrap_or_else(|| file.with_file_name(name.clone() + ending));
        let cart = Cart::load(program.cart()?).map_err(|error| Failure::file(file, error))?;
        let bytes = match self.emit {
            Emit::Cart => cart.bytes().into(),
            Emit::C => {
                emit_c::source(cart, &name, self.strip).map_err(|it| Failure::file(file, it))?.into_bytes()
            }
        };
        files::check_output(&output, sources.paths())?;
        files::write(&output, &bytes)?;
        let sizes = format!("{}, buffer {} bytes", program.summary(), BufferSize::of(cart).total());
        terminal::note(&format!("Wrote {} ({} bytes): {sizes}", output.display(), bytes.len()));
        Ok(())
    }
}
