//! `koyuki new`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use koyuki_console::{Console, profile::BUILTIN};

use crate::{
    failure::{Failure, Result},
    files, terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki new catch                     Write catch/catch.yuki.js, and files for your editor
  koyuki new games/maze --console 1-bit";

/// Start a small game in a folder of its own
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder, whose name is the game's too. No file that is there already is touched
    name: PathBuf,
    /// The console to write for
    #[arg(long, value_name = "NAME", default_value = BUILTIN[0], value_parser = PossibleValuesParser::new(BUILTIN))]
    console: String,
}

impl Args {
    pub fn run(self) -> Result {
        let folder = &self.name;
        if folder.extension().is_some_and(|extension| extension == "js") {
            let name = folder.with_file_name(files::stem(folder));
            return Err(Failure::Usage(format!("name a folder, as in `koyuki new {}`", name.display())));
        }
        let real = folder.canonicalize().unwrap_or_default();
        let mut file_name = folder
            .file_name()
            .or(real.file_name())
            .ok_or_else(|| Failure::Usage("name the game, as in `koyuki new catch`".into()))?
            .to_owned();
        file_name.push(".yuki.js");
        let console = Console::builtin(&self.console).expect("clap has checked the name");
        let source = match self.console.as_str() {
            "1-bit" => include_str!("../../templates/1-bit.yuki.js"),
            "bare" => include_str!("../../templates/bare.yuki.js"),
            _ => include_str!("../../templates/channel-y.yuki.js"),
        };
        let game = folder.join(file_name);
        let contents = [
            (&game, source),
            (&folder.join("koyuki.d.ts"), &console.declarations()),
            (&folder.join("jsconfig.json"), include_str!("../../templates/jsconfig.json")),
        ];
        if let Some((path, _)) = contents.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(Failure::file(path, "this file is there already, so nothing was written"));
        }
        files::create_folder(folder)?;
        for (path, text) in contents {
            files::write_new(path, text.as_bytes())?;
        }
        let game = game.display().to_string();
        let is_plain = game.chars().all(|it| it.is_alphanumeric() || "/\\._-:".contains(it));
        let argument = if is_plain { game.clone() } else { format!("\"{game}\"") };
        terminal::note(&format!("Wrote {game}. To run it as you edit:\n  koyuki run {argument} --watch"));
        Ok(())
    }
}
