//! The passes, in their order. `docs/architecture.md` has a line on each.
//!
//! ```text
//! modules → strict or javascript, by the dialect → check → transform → ranges → differences → lower → emit → verifier
//! ```
//!
//! No pass after the checker runs on a program with an error, other than a missing function or a budget that is
//! exceeded: such a program still gets its sizes and its report, but no cart.

mod compilation;
mod first_release;
mod summary;

use koyuki_core::cart::{Cart, CartError, Field, Rule};

use crate::api::options::{Loader, Options};
use crate::api::report::Sizes;
use crate::budgets::{self, Budget, CallCosts, share};
use crate::check::Rules;
use crate::diagnostic::hints::{declared_words, missing_function_hint};
use crate::diagnostic::{Code, Problems};
use crate::modules::{self, Modules, library};
use crate::program::{CallGraph, Program};
use crate::ranges::Ranges;
use crate::source::Span;
use crate::strict::{self, Count, Externals, YukiError};
use crate::syntax::{File, StmtKind};
use crate::transform::{drop_unreached, wide_arguments};
use crate::{check, differences, emit, javascript, lower, ranges};
pub use compilation::Compilation;
use summary::{Summary, rom_bits};

/// Is shown the program each time that it is about to be lowered. The cart is made from the last.
pub type Observer<'a> = &'a mut dyn FnMut(&Program, &CallGraph, &Ranges);

pub fn run(
    source: &str,
    options: &Options,
    loader: Option<&mut dyn Loader>,
    is_stressed: bool,
    observer: Option<Observer>,
) -> Compilation {
    let observer = observer.map(|observer| observer as Observer);
    let mut pipeline = Pipeline {
        options,
        is_stressed,
        observer,
        problems: Problems::default(),
        out: Compilation::default(),
    };
    let loader = loader.map(|loader| loader as &mut dyn Loader);
    if let Some(modules) =
        modules::read(source, options, loader, &mut pipeline.out.files, &mut pipeline.problems)
    {
        pipeline.compile(&modules);
    }
    let Pipeline { problems, mut out, .. } = pipeline;
    out.cart.take_if(|_| problems.has_errors());
    out.yuki_error = YukiError::of(&problems, &out.files);
    out.diagnostics = problems.finish(&out.files);
    out
}

struct Pipeline<'a> {
    options: &'a Options,
    /// Whether a heap is to collect at every allocation.
    is_stressed: bool,
    observer: Option<Observer<'a>>,
    problems: Problems,
    out: Compilation,
}

impl Pipeline<'_> {
    fn compile(&mut self, modules: &Modules) -> Option<()> {
        // The tree of a text with a syntax error is a guess, and its errors would only follow from that one.
        if self.problems.list.iter().any(|problem| problem.code == Code::Syntax) {
            return None;
        }
        let (options, entry) = (self.options, &modules.own.last()?.tree);
        self.check_dialect(modules.is_extended, entry.extended.or(entry.koyuki));
        let count = (!modules.is_extended).then(|| Count::of(entry, options.instruction_size));
        if let Some(count) = &count {
            let lib = modules
                .lib
                .iter()
                .flat_map(|file| library::public_functions(file))
                .map(|(name, ..)| &*name.text);
            let names = lib.chain(options.host.iter().map(|host| &*host.name)).collect();
            strict::check(
                entry,
                &self.out.files[0],
                Externals { names, reserved: &options.reserved },
                &mut self.problems,
            );
            let is_sound = !self.problems.has_errors();
            self.require(entry, |name| count.functions.contains_key(name));
            count.hold_to_budgets(options, &mut self.problems);
            if !is_sound {
                self.add_warnings(modules);
                return None;
            }
        }
        let (files, problems) = (&mut self.out.files, &mut self.problems);
        let mut program = match modules.is_koyuki {
            true => javascript::check(modules, options, self.is_stressed, files, problems)?,
            false => check::check(modules, None, Rules::Current, options, files, problems),
        };
        if count.is_none() {
            self.require(entry, |name| {
                program.functions.iter().any(|function| function.is_entry && function.name == name)
            });
        }
        let stops_the_build =
            |code| !matches!(code, Code::Memory | Code::ProgramSize | Code::MissingFunction);
        if self.problems.list.iter().any(|problem| problem.is_error() && stops_the_build(problem.code)) {
            return None;
        }
        let first = program
            .is_corrected
            .then(|| first_release::check(modules, options, &mut self.out.files))
            .flatten();
        self.build(&mut program, first, count.as_ref(), modules.is_koyuki)
    }

    /// A strict program's errors are all known, and would only be found again in other words.
    fn add_warnings(&mut self, modules: &Modules) {
        let mut found = Problems::default();
        check::check(modules, None, Rules::Current, self.options, &mut self.out.files, &mut found);
        found
            .list
            .into_iter()
            .filter(|problem| !problem.is_error())
            .for_each(|warning| _ = self.problems.add(warning));
    }

    fn check_dialect(&mut self, is_extended: bool, directive: Option<Span>) {
        let (message, hint) = match is_extended {
            true if !self.options.allow_extended => {
                ("this console takes only the strict dialect", "remove the directive")
            }
            false if !self.options.allow_strict => {
                ("this console does not take the strict dialect", "start the file with 'use koyuki'")
            }
            _ => return,
        };
        self.problems.error(Code::Dialect, directive.unwrap_or_default(), message).hint(hint);
    }

    fn require(&mut self, entry: &File, is_declared: impl Fn(&str) -> bool) {
        // One that is `async`, or a default export, has had its error.
        let is_refused = |name: &str| {
            let mut refused =
                entry.body.iter().filter(|it| matches!(it.declaration().kind, StmtKind::Unsupported(_)));
            refused.any(|stmt| declared_words(self.out.files[0].slice(stmt.span)).any(|word| word == name))
        };
        let required = self.options.required.iter().map(String::as_str);
        let missing: Vec<_> = required.filter(|name| !is_declared(name) && !is_refused(name)).collect();
        if let [first, ..] = missing[..] {
            let message = format!("the program has to declare `{}`", missing.join("`, `"));
            let problem = self.problems.error(Code::MissingFunction, Span::default(), message);
            let mut declared = entry.body.iter().filter_map(|stmt| match &stmt.declaration().kind {
                StmtKind::Function(name, _) => Some(&*name.text),
                _ => None,
            });
            strict::note_missing(problem.hint(missing_function_hint(first, &mut declared)), &missing);
        }
    }

    fn build(
        &mut self,
        program: &mut Program,
        first: Option<Program>,
        count: Option<&Count>,
        is_exact: bool,
    ) -> Option<()> {
        let Self { options, ref mut problems, out: Compilation { ref files, .. }, .. } = *self;
        // A console that says which functions it needs calls no others.
        let keeps_spare = count.is_some() || options.required.is_empty();
        let (graph, uses) = drop_unreached(program, keeps_spare);
        let (base, first_size) = match first {
            Some(first) => first_release::measure(first, program, keeps_spare, options),
            None => (emit::BaseLayout::new(program, &uses, options.memory_size), None),
        };
        let calls = CallCosts::new(program, &graph, options);
        if count.is_none() {
            strict::note_excess(budgets::hold_extended_memory(program, &calls, options, problems));
        }
        if !problems.has_errors() {
            calls.warn_of_depth(program, problems);
        }

        // A debug or unoptimised build is held to the sizes of the usual one, so that both accept the same programs.
        let is_usual = options.optimize && !options.debug;
        let sources = Some(&files[..]).filter(|_| !options.strip);
        let found = ranges::analyse(program, &graph, false);
        if !is_exact {
            differences::warn(program, &graph, count.is_some(), files, problems);
        }
        wide_arguments::pass_as_doubles(program);
        let mut lower = |program: &Program, ranges: &Ranges, is_debug| {
            if let Some(observe) = &mut self.observer {
                observe(program, &graph, ranges);
            }
            lower::lower(program, &graph, ranges, is_debug)
        };
        let lowered = lower(program, &found, false);
        let mut emitted =
            emit::emit(program, lowered, &base, &calls, sources.filter(|_| is_usual), problems)?;
        if !is_usual {
            let assumed = ranges::forget(program);
            let ranges = if options.optimize { ranges::analyse(program, &graph, true) } else { assumed };
            let other = emit::emit(
                program,
                lower(program, &ranges, options.debug),
                &base,
                &calls,
                sources,
                problems,
            )?;
            emitted
                .functions
                .iter_mut()
                .zip(other.functions)
                .for_each(|(function, other)| function.locals = other.locals);
            (emitted.image, emitted.records) = (other.image, other.records);
        }
        let rom_size = emitted.rom_size + program.pooled_bytes;
        // A source that fitted its budget has to fit still, so what a correction adds is outside it.
        let program_size = first_size.map_or(rom_size, |first| first.min(rom_size));
        if count.is_none() {
            let functions = emitted.functions.iter().map(|it| (&program.functions[it.id], it.rom_size * 8));
            let constants = program
                .constants
                .iter()
                .zip(rom_bits(program, &uses))
                .map(|(it, bits)| (&*it.name, bits, it.span));
            let parts =
                functions.map(|(function, bits)| (&*function.name, bits, function.span)).chain(constants);
            let mut shares =
                parts.filter(|part| part.1 > 0).map(|(name, bits, span)| share(name, bits, span));
            strict::note_excess(Budget::Size.hold(program_size, options, &mut shares, problems));
        }
        let sizes = Sizes {
            memory_used: count.map_or(calls.extended_memory(), Count::memory_used),
            program_size: count.map_or(program_size, Count::program_size),
            rom_size,
        };
        let summary = Summary {
            program,
            graph: &graph,
            calls: &calls,
            emitted: &emitted,
            uses: &uses,
            stored: &found.stored,
            bounds: &found.bounds,
            files,
        };
        (self.out.report, self.out.sizes) = (summary.report(), Some(sizes));
        if let Some(count) = count {
            count.restate(&mut self.out.report);
        }

        let mut image = emitted.image;
        for (field, size) in [
            (Field::MemoryUsed, sizes.memory_used),
            (Field::ProgramSize, sizes.program_size),
            (Field::RomSize, rom_size),
        ] {
            image.set(field, size.try_into().unwrap_or(u32::MAX));
        }
        image.console.clone_from(&options.console);
        self.verify(image.to_bytes_with(&emitted.records));
        Some(())
    }

    /// The verifier holds a cart to the limits that no earlier pass has checked.
    fn verify(&mut self, cart: Vec<u8>) {
        if let Err(error) = Cart::load(&cart) {
            let hint = match error {
                CartError::Invalid(_, Rule::Limit) => {
                    "loops nest at most 64 deep, and an expression holds at most 255 values at a time"
                }
                _ => "a cart holds at most 16 MB, and 64 KB of variables that are not arrays",
            };
            self.problems
                .error(Code::Limit, Span::default(), format!("the program does not fit a cart ({error})"))
                .hint(hint);
        }
        self.out.cart = Some(cart);
    }
}
