//! The OPTIONS that every command shares: the console and its budgets.

use std::path::{Path, PathBuf};

use clap::value_parser;
use koyuki_compiler::{Options, Sizes};
use koyuki_console::{Console, Profile, profile::BUILTIN, suggestion, text::Kind};

use super::Sources;
use crate::{
    failure::{Failure, Result},
    files,
};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Console")]
pub struct ConsoleArgs {
    /// channel-y, 1-bit, bare or a profile [default: the source's `// @console`, else channel-y]
    #[arg(long, value_name = "NAME|PROFILE.json")]
    pub console: Option<PathBuf>,
    /// Bytes for variables and calls [default: the console's]
    #[arg(long, value_name = "N")]
    memory_size: Option<u64>,
    /// The greatest programSize [default: the console's]
    #[arg(long, value_name = "N")]
    max_program_size: Option<u64>,
    /// What one syntax node of a strict program costs [default: the console's]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(..=u64::from(u32::MAX)))]
    instruction_size: Option<u64>,
    /// Functions that the program has to declare, beside the console's
    #[arg(long, value_name = "NAME", num_args = 1.., value_delimiter = ',')]
    require: Vec<String>,
    /// Make each line that needs the heap an error
    #[arg(long)]
    no_heap: bool,
}

impl ConsoleArgs {
    pub(super) fn override_options(&self, options: &mut Options) {
        options.memory_size = self.memory_size.unwrap_or(options.memory_size);
        options.max_program_size = self.max_program_size.unwrap_or(options.max_program_size);
        options.instruction_size = self.instruction_size.unwrap_or(options.instruction_size);
        if self.no_heap {
            options.forbid_heap();
        }
        for name in &self.require {
            if !options.required.contains(name) {
                options.required.push(name.clone());
            }
        }
    }

    pub(super) fn override_budgets(&self, profile: &mut Profile) {
        let budgets = &mut profile.budgets;
        budgets.memory_size = self.memory_size.unwrap_or(budgets.memory_size);
        budgets.max_program_size = self.max_program_size.unwrap_or(budgets.max_program_size);
    }

    /// How a cart falls short of the flags, if it does. Flags cannot change a cart.
    pub(super) fn misfit(
        &self,
        built_for: &Profile,
        sizes: Sizes,
        has_heap: bool,
        sources: &mut Sources,
    ) -> Result<Option<String>> {
        if let Some(name) = &self.console {
            let wanted = find_console(name, Path::new(""), sources)?;
            let (wanted, found) = (&wanted.profile().name, &built_for.name);
            if wanted != found {
                return Ok(Some(format!("this cart is for the console {found}, not {wanted}")));
            }
        }
        if self.no_heap && has_heap {
            return Ok(Some("this cart has a heap, which --no-heap forbids".into()));
        }
        let budgets = [
            ("memoryUsed", sizes.memory_used, self.memory_size),
            ("programSize", sizes.program_size, self.max_program_size),
        ];
        Ok(budgets.into_iter().find_map(|(name, used, allowed)| {
            let allowed = allowed.filter(|&allowed| used > allowed)?;
            Some(format!("the cart's {name} is {used}, and only {allowed} is allowed"))
        }))
    }
}

/// A built-in console, or the one whose profile is at `name` from `folder`.
pub fn find_console(name: &Path, folder: &Path, sources: &mut Sources) -> Result<Console> {
    if let Some(console) = name.to_str().and_then(Console::builtin) {
        return Ok(console);
    }
    let path = folder.join(name);
    if name.extension().is_none() && !path.is_file() {
        let name = name.to_string_lossy();
        return Err(Failure::Usage(format!(
            "there is no console `{name}`: name {} or a profile's .json file{}",
            BUILTIN.join(", "),
            suggestion(&name, BUILTIN)
        )));
    }
    let json = files::decode(&path, &sources.read(&path, files::read_named)?, Kind::Profile)?;
    let profile = Profile::parse(&json).map_err(|error| Failure::file(&path, error))?;
    let Some(lib) = &profile.lib else { return Ok(Console::custom(profile, "")) };
    let lib = sources.read_source(&path.with_file_name(lib)).map_err(|failure| {
        Failure::file(&path, format!("`lib`: {}", failure.message().unwrap_or_default()))
    })?;
    Ok(Console::custom(profile, &lib))
}
