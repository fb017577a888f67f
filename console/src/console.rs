//! A profile with its lib: all that the compiler needs. Nothing that plays a cart uses this, so a build that
//! only plays carries neither the compiler nor the libs.

use koyuki_compiler::{HostFunction, Lib, LibFunction, Options};

use crate::{
    Profile,
    host::LOG_FUNCTIONS,
    ports,
    profile::{Dialect, Part},
};

/// A console to compile for.
#[derive(Clone, Debug)]
pub struct Console {
    profile: Profile,
    lib: String,
    is_builtin: bool,
}

impl Console {
    /// One of [`crate::profile::BUILTIN`].
    pub fn builtin(name: &str) -> Option<Self> {
        let lib = match name {
            "channel-y" => include_str!("../builtin/channel-y.lib.yuki.js"),
            "1-bit" => include_str!("../builtin/1-bit.lib.yuki.js"),
            _ => "",
        };
        Some(Self { is_builtin: true, ..Self::custom(Profile::builtin(name)?, lib) })
    }

    /// A custom console. `lib` is the text of the file that the profile names, or empty.
    pub fn custom(mut profile: Profile, lib: &str) -> Self {
        if !lib.is_empty() {
            profile.lib.get_or_insert_with(|| "lib.yuki.js".into());
        }
        // The parts come last, so that the lib's own lines keep their numbers.
        let parts = profile.include.iter().map(|part| match part {
            Part::Drawing => include_str!("../builtin/parts/drawing.lib.yuki.js"),
            Part::Text => include_str!("../builtin/parts/text.lib.yuki.js"),
            Part::Random => include_str!("../builtin/parts/random.lib.yuki.js"),
            Part::Storage => include_str!("../builtin/parts/storage.lib.yuki.js"),
        });
        let lib = [lib].into_iter().chain(parts).collect::<Vec<_>>().join("\n");
        Self { profile, lib, is_builtin: false }
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The lib's source, with the parts that the profile includes.
    pub fn lib(&self) -> &str {
        &self.lib
    }

    /// What to compile a program for this console with. The cart will say which console it is for.
    pub fn options(&self, file_name: &str) -> Options {
        let profile = &self.profile;
        let lib = profile.has_ports().then(|| Lib {
            file_name: profile.lib.clone().unwrap_or_else(|| profile.name.clone()),
            source: self.lib.clone(),
            ports: ports::declare(profile),
        });
        Options {
            file_name: file_name.into(),
            memory_size: profile.budgets.memory_size,
            max_program_size: profile.budgets.max_program_size,
            instruction_size: profile.budgets.instruction_size,
            required: profile.required.clone(),
            allow_strict: profile.dialects.contains(&Dialect::Strict),
            allow_extended: profile.dialects.contains(&Dialect::Extended),
            lib,
            host: LOG_FUNCTIONS.map(|name| HostFunction { name: name.into(), passive: true }).into(),
            reserved: profile.reserved.clone(),
            console: if self.is_builtin { profile.name.clone() } else { profile.to_json() }.into_bytes(),
            ..Options::default()
        }
    }

    /// All that a program can call here: the lib's functions, the buttons, `log` and `print`.
    pub fn functions(&self) -> Vec<LibFunction> {
        let mut functions = koyuki_compiler::describe_lib(&self.lib);
        functions.extend(self.profile.buttons.iter().map(|button| {
            let label = button.label.as_ref().map(|label| format!(": {label}")).unwrap_or_default();
            let keys =
                if button.keys.is_empty() { String::new() } else { format!(" ({})", button.keys.join(", ")) };
            let doc = format!("Whether this button is held{label}{keys}.");
            LibFunction { name: button.name.clone(), params: Vec::new(), doc }
        }));
        for name in LOG_FUNCTIONS {
            if functions.iter().all(|function| function.name != name) {
                let doc = "Prints its arguments on one line, joined by spaces.".into();
                functions.push(LibFunction {
                    name: name.into(),
                    params: vec![("...values".into(), None)],
                    doc,
                });
            }
        }
        functions
    }
}

/// What a `// @console NAME` comment at the top of a source names: a built-in, or a profile's path.
///
/// The top is all that comes before the first statement other than a directive.
pub fn console_comment(source: &str) -> Option<&str> {
    const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];
    let mut rest = source;
    loop {
        rest = rest.trim_start_matches(|it: char| it.is_whitespace() || matches!(it, '\u{feff}' | ';'));
        rest = if rest.starts_with("//") || rest.starts_with("#!") {
            let (line, rest) = rest[2..].split_once(LINE_ENDS).unwrap_or((&rest[2..], ""));
            let name = line.trim_start().strip_prefix("@console");
            if let Some(name) = name.filter(|name| name.is_empty() || name.starts_with(char::is_whitespace)) {
                return Some(name.trim());
            }
            rest
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.split_once("*/")?.1
        } else {
            let quote = rest.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
            rest[1..].split_once(quote)?.1
        };
    }
}
