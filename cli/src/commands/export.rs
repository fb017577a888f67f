//! `koyuki export`

use std::path::PathBuf;

use base64::prelude::*;
use clap::builder::NonEmptyStringValueParser;
use koyuki_console::{Backend, Machine, buttons_read};
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde_json::json;

use crate::{
    failure::{Failure, Result},
    files,
    program::{ProgramArgs, Sources},
    terminal,
};

const TEMPLATE: &str = include_str!("../../assets/player.html");
/// `web/player`, bundled. It is committed so that `cargo install` needs no Node.
const SCRIPT: &[u8] = include_bytes!("../../assets/player.js");

const EXAMPLES: &str = "\
Examples:
  koyuki export game.yuki.js                       Write game.html
  koyuki export game.cart -o index.html --title \"Star Catcher\" --id star-catcher";

/// Write one web page that plays a game, offline too
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write [default: the game's name, with .html]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The page's title [default: the game's name]
    #[arg(long)]
    title: Option<String>,
    /// The name that browsers keep the game's persistent bytes under [default: the page's path and title]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    id: Option<String>,
    /// Leave a source's names and source map out; a fault then shows no line
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (file, mut sources) = (&self.program.file, Sources::default());
        let program = self.program.load(&mut sources, |options| options.strip = self.strip)?.shown()?;
        if program.is_cart && self.strip {
            return Err(Failure::file(file, "this is a cart already; --strip takes a source"));
        }
        // A page has only the console's functions, so a cart that needs more is refused here and not there.
        let machine = Backend::Interpreter.load(program.cart()?.into()).and_then(Machine::new);
        let machine = machine.map_err(|error| Failure::file(file, error))?;
        koyuki_aot::check_size(&machine.cart()).map_err(|error| Failure::file(file, error))?;

        let name = files::stem(file);
        let output = self.output.unwrap_or_else(|| file.with_file_name(format!("{name}.html")));
        let page = page(&machine, &self.title.unwrap_or(name), self.id.as_deref());
        files::check_output(&output, sources.paths())?;
        files::write(&output, page.as_bytes())?;
        terminal::note(&format!("Wrote {} ({} bytes): {}", output.display(), page.len(), program.summary()));
        Ok(())
    }
}

/// Fills in the template, as `web/playground/src/work/export.ts` does too.
fn page(machine: &Machine, title: &str, id: Option<&str>) -> String {
    let (cart, profile) = (machine.cart(), machine.profile());
    let translation = koyuki_aot::translate(&cart);
    let used = buttons_read(&cart, profile);
    let data = json!({ "layout": translation.layout, "profile": profile, "usedButtons": used, "id": id })
        .to_string();
    let parts = [SCRIPT, data.as_bytes(), cart.bytes(), &translation.wasm];
    let game = parts.map(|part| BASE64_STANDARD.encode(compress_to_vec_zlib(part, 9))).join(" ");
    // The title goes in last, since it may itself hold braces.
    let title = title.replace('&', "&amp;").replace('<', "&lt;");
    TEMPLATE.replacen("{{game}}", &game, 1).replacen("{{title}}", &title, 1)
}
