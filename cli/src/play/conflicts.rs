//! Makes sure, before a run starts, that none of its outputs will replace an input or another output.

use std::path::{Path, PathBuf};

use super::RunArgs;
use crate::{
    failure::{Failure, Result},
    files,
    program::Sources,
};

/// `saved` is the file of the game's persistent bytes, if it has one.
pub fn check_outputs(args: &RunArgs, sources: &Sources, saved: Option<&Path>) -> Result {
    let outputs = &args.outputs;
    for (index, path) in outputs.paths().chain(saved).enumerate() {
        if outputs.paths().take(index).any(|earlier| files::is_same(earlier, path)) {
            return Err(Failure::Usage(format!("two outputs cannot both be {}", path.display())));
        }
    }
    let keys = args.keys_file();
    let is = |flag: &Option<PathBuf>, path: &Path| flag.as_deref() == Some(path);
    for path in outputs.paths() {
        // A recording or a state may take the place of the one that it goes on from.
        let input = args.input.as_deref().filter(|_| !is(&outputs.record, path));
        let state = args.load_state.as_deref().filter(|_| !is(&outputs.save_state, path));
        let others = [input, state, keys.as_deref()].into_iter().flatten();
        files::check_output(path, sources.paths().chain(args.machine.libraries()).chain(others))?;
    }
    Ok(())
}
