//! `koyuki build`

use std::path::PathBuf;

use crate::{
    failure::{Failure, Result},
    files,
    program::{ProgramArgs, Sources},
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki build game.yuki.js                        Write game.cart
  koyuki build game.yuki.js --strip -o tiny.cart";

/// Compile a program to a cart
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write [default: the source's name, with .cart]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave out the names and the source map
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (file, mut sources) = (&self.program.file, Sources::default());
        let program = self.program.load(&mut sources, |options| options.strip = self.strip)?.shown()?;
        if program.is_cart {
            return Err(Failure::file(file, "this is a cart already; build takes a source"));
        }
        let output = self.output.unwrap_or_else(|| file.with_file_name(files::stem(file) + ".cart"));
        let cart = program.cart()?;
        files::check_output(&output, sources.paths())?;
        files::write(&output, cart)?;
        terminal::note(&format!("Wrote {} ({} bytes): {}", output.display(), cart.len(), program.summary()));
        Ok(())
    }
}
