//! Holds programs in `'use koyuki'` to what Node does with them.

pub mod generate;

use koyuki_compiler::{Options, Severity, compile, compile_stressed};
use koyuki_console::Machine;

use crate::{
    agree::{Failure, same},
    node::{Node, Nodes},
    play::options_for,
    run::ENGINES,
};

/// Enough for any of the programs, even with a collection at every allocation.
const STEPS: u64 = 200_000_000;

/// Processes for [`Outcome::in_node`].
pub const fn nodes() -> Nodes {
    Nodes::new("src/javascript/reference.mjs")
}

/// What a program logged, and what stopped it early.
#[derive(Debug)]
pub struct Outcome {
    pub log: Vec<String>,
    pub error: Option<String>,
}

impl Outcome {
    /// Runs a program, which has no directive.
    pub fn in_node(program: &str, node: &mut Node) -> Self {
        let mut answer = node.ask(&program.into());
        Self {
            log: serde_json::from_value(answer["log"].take()).expect("a list of lines"),
            error: answer["error"].as_str().map(str::to_owned),
        }
    }
}

/// One way to compile a program.
#[derive(Clone, Copy, Debug)]
pub struct Build {
    pub optimize: bool,
    /// Collects at every allocation, which shows up a value that no root holds.
    pub stress: bool,
}

impl Build {
    pub const ALL: [Self; 4] = [
        Self { optimize: true, stress: false },
        Self { optimize: false, stress: false },
        Self { optimize: true, stress: true },
        Self { optimize: false, stress: true },
    ];

    /// The cart of a program, which has no directive.
    pub fn cart(self, program: &str) -> Result<Vec<u8>, Failure> {
        let options = Options {
            optimize: self.optimize,
            memory_size: 32_768,
            max_program_size: 1_000_000,
            ..options_for("bare")
        };
        // On the first line, so that errors give the program's own line numbers.
        let source = format!("'use koyuki';{program}");
        let compilation =
            if self.stress { compile_stressed(&source, &options) } else { compile(&source, &options) };
        compilation.cart.ok_or_else(|| {
            let error = compilation.diagnostics.iter().find(|it| it.severity == Severity::Error);
            let error = error.expect("a program with no cart has an error");
            Failure {
                kind: format!("refused ({})", error.code),
                detail: format!("{} at {}:{}", error.message, error.start.line, error.start.column),
            }
        })
    }

    /// Both engines log what Node did, and have a fault just where it threw.
    pub fn agrees(self, program: &str, expected: &Outcome) -> Result<(), Failure> {
        self.agrees_on(&["interpreter", "ahead-of-time engine"], program, expected)
    }

    /// `engines` names the first of [`ENGINES`], or both.
    fn agrees_on(self, engines: &[&str], program: &str, expected: &Outcome) -> Result<(), Failure> {
        let cart = self.cart(program)?;
        for (load, engine) in ENGINES.into_iter().zip(engines) {
            let mut machine = load(&cart)
                .and_then(|engine| Machine::new(engine).map_err(|error| error.to_string()))
                .map_err(|detail| Failure { kind: "an engine refuses the cart".into(), detail })?;
            machine.set_max_steps(Some(STEPS));
            let fault = machine.boot(0).err();
            let log = machine.take_log();
            if fault.is_some() != expected.error.is_some() {
                let ending = fault.as_ref().map_or("no fault", |fault| fault.name());
                return Err(Failure {
                    kind: format!("the {engine} ends with {ending}, {self:?}"),
                    detail: format!("{fault:?} against {:?}, after {:?}", expected.error, log.last()),
                });
            }
            same(&format!("the {engine} and Node differ, {self:?}"), &log, &expected.log)?;
        }
        Ok(())
    }
}

/// [`Build::agrees`], for every build. Loading the ahead-of-time engine takes most of the time, so it gets only two,
/// which differ in both settings.
pub fn every_build_agrees(program: &str, expected: &Outcome) -> Result<(), Failure> {
    Build::ALL.into_iter().try_for_each(|build| {
        if build.optimize == build.stress {
            build.agrees_on(&["interpreter"], program, expected)
        } else {
            build.agrees(program, expected)
        }
    })
}
