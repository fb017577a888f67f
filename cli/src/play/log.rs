//! A program's log, straight to standard output.

use std::{cell::OnceCell, rc::Rc};

use indicatif::ProgressBar;
use koyuki_console::Machine;

use crate::{
    failure::{Failure, Result},
    terminal,
};

/// Prints each line as it is logged. If that fails, the program stops, and this knows the real reason.
#[derive(Default)]
pub struct LogPrinter {
    failure: Rc<OnceCell<Failure>>,
    /// A progress bar that has to make way for each line.
    pub progress: Rc<OnceCell<ProgressBar>>,
}

impl LogPrinter {
    pub fn attach(&self, machine: &mut Machine) {
        let (failure, progress) = (self.failure.clone(), self.progress.clone());
        machine.set_log_sink(Box::new(move |line| {
            let print = || terminal::print_log(line);
            progress.get().map_or_else(print, |bar| bar.suspend(print)).map_err(|reason| {
                failure.get_or_init(|| reason);
                "the log cannot be written".into()
            })
        }));
    }

    pub fn outcome(&self) -> Result {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}
