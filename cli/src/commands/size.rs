//! `koyuki size`

use std::{cmp::Reverse, collections::BTreeMap};

use koyuki_compiler::{Compilation, LocalReport, Report, Sizes};
use koyuki_console::profile::Budgets;
use koyuki_core::cart::Location;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{
    failure::{Failure, Result},
    program::{Program, ProgramArgs, Sources},
    report::{CheckJson, proof_text},
    terminal::{self, BOLD, count, harmless, table},
};

const EXAMPLES: &str = "\
Examples:
  koyuki size game.yuki.js
  koyuki size game.yuki.js --json";

/// Show where a program's bytes go, even if it is over budget
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("file", |it| it.help("A source (game.yuki.js)")))]
pub struct Args {
    /// Print one JSON object instead
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let program =
            self.program.load(&mut Sources::default(), |_| {}).and_then(|program| match program.is_cart {
                true => Err(Failure::file(&self.program.file, "this is a cart; size takes its source")),
                false => Ok(program),
            });
        if self.json {
            return print_json(program);
        }
        let program = program?;
        program.show_diagnostics();
        let (compilation, budgets) = (&program.compilation, program.profile.budgets);
        let (report, sizes) = (&compilation.report, compilation.sizes.ok_or(Failure::Explained)?);
        let parts = [
            memory(report, sizes, budgets) + &proof_text(compilation),
            code(report, sizes, budgets),
            savings(compilation),
        ];
        terminal::print(&parts.join("\n"))?;
        program.cart().map(drop)
    }
}

/// Prints what `check` would, and the parts.
fn print_json(program: Result<Program>) -> Result {
    #[derive(Serialize)]
    struct SizeJson {
        #[serde(flatten)]
        check: CheckJson,
        #[serde(flatten)]
        parts: Option<Value>,
    }
    match program {
        Ok(program) => {
            let parts = Some(parts_json(&program.compilation.report, program.profile.budgets));
            terminal::print_json(&SizeJson { check: CheckJson::new(&program.compilation), parts })?;
            program.cart().map(drop)
        }
        Err(usage @ Failure::Usage(_)) => Err(usage),
        Err(failure) => {
            let mut check = CheckJson::default();
            let failure = check.absorb(failure);
            terminal::print_json(&SizeJson { check, parts: None }).and(Err(failure))
        }
    }
}

fn memory(report: &Report, sizes: Sizes, budgets: Budgets) -> String {
    let mut text = format!("{BOLD}Memory: {} of {} bytes{BOLD:#}\n", sizes.memory_used, budgets.memory_size);
    let (hidden, own): (Vec<_>, Vec<_>) = report.variables.iter().partition(|it| it.name.starts_with('$'));
    let mut variables: Vec<_> = own.iter().map(|it| (&*it.name, it.ty.to_string(), it.bits)).collect();
    let heap_bits = report.heap.as_ref().map_or(0, |heap| heap.bytes * 8);
    let other_bits = hidden.iter().map(|it| it.bits).sum::<u64>().saturating_sub(heap_bits);
    let unnamed = [("(the heap)", heap_bits), ("(values with no global's name)", other_bits)];
    variables
        .extend(unnamed.into_iter().filter(|it| it.1 > 0).map(|(name, bits)| (name, String::new(), bits)));
    variables.sort_by_key(|variable| Reverse(variable.2));
    let rows = variables.into_iter().map(|(name, ty, bits)| vec![name.into(), ty, bits.to_string()]);
    text += &headed("<<>", &["variable", "type", "bits"], rows);
    if !report.deepest_chain.is_empty() {
        text += &format!(
            "The deepest call chain takes {}{}: {}\n",
            count(report.deepest_bytes, "byte"),
            if report.recursive { ", and recursion may take more" } else { "" },
            harmless(&report.deepest_chain.join(" > "))
        );
        let mut locals: Vec<_> =
            report.locals.iter().filter(|it| report.deepest_chain.contains(&it.function)).collect();
        locals.sort_by_key(|local| Reverse(local.ty.bits()));
        let row = |it: &&LocalReport| {
            vec![
                it.name.clone(),
                function_name(&it.function).into(),
                it.ty.to_string(),
                it.ty.bits().to_string(),
            ]
        };
        text += &headed("<<<>", &["local", "in", "type", "bits"], locals.iter().map(row));
    }
    text
}

fn code(report: &Report, sizes: Sizes, budgets: Budgets) -> String {
    // An extended program's size is its ROM, and a strict one's is yuki-js's count.
    let (unit, column) = match report.extended {
        true => (" bytes".into(), "bytes"),
        false => (format!(" (the ROM is {})", count(sizes.rom_size, "byte")), "size"),
    };
    let mut text =
        format!("{BOLD}Program: {} of {}{unit}{BOLD:#}\n", sizes.program_size, budgets.max_program_size);
    // The cart has a copy of a function for each kind of array or record that it is given.
    let mut functions: BTreeMap<_, (u32, u64, u64)> = BTreeMap::new();
    for it in &report.functions {
        let name = function_name(&it.name);
        let (copies, size, memory) = functions.entry((name, it.location.file)).or_default();
        (*copies, *size, *memory) = (*copies + 1, *size + it.program_size, it.frame_bytes.max(*memory));
    }
    let mut functions = Vec::from_iter(functions);
    functions.sort_by_key(|&(_, (_, size, _))| Reverse(size));
    let rows = functions.iter().map(|&((name, _), (copies, size, memory))| {
        let name = if copies > 1 { format!("{name} (for {copies} kinds of argument)") } else { name.into() };
        vec![name, size.to_string(), memory.to_string()]
    });
    text += &headed("<>>", &["function", column, "memory in a call"], rows);
    let rest = sizes.program_size.saturating_sub(report.functions.iter().map(|it| it.program_size).sum());
    let plain = report.constants.iter().map(|it| match it.is_array {
        true => (format!("{}[{}]", it.name, it.values.len()), it.bits),
        false => (it.name.clone(), it.bits),
    });
    let tables = report.tables.iter().map(|it| (it.name.clone(), it.bits));
    let mut constants: Vec<_> =
        plain.chain(tables).filter(|(name, bits)| *bits > 0 && !name.starts_with('$')).collect();
    constants.sort_by_key(|&(_, bits)| Reverse(bits));
    if !report.extended {
        let rows = constants.into_iter().map(|(name, bits)| vec![name, bits.to_string()]);
        return text + &format!("Consts take the other {rest}.\n") + &headed("<>", &["const", "bits"], rows);
    }
    let rows = constants.iter().map(|(name, bits)| vec![name.clone(), bits.div_ceil(8).to_string()]);
    let rest = rest.saturating_sub(constants.iter().map(|(_, bits)| bits.div_ceil(8)).sum());
    text + &headed("<>", &["const", "bytes"], rows)
        + &format!("Strings and arrays in the code, and the cart's tables, take the other {rest}.\n")
}

fn function_name(name: &str) -> &str {
    if name == "(top level)" { "the top level" } else { name }
}

fn savings(compilation: &Compilation) -> String {
    let report = &compilation.report;
    let variables = report.variables.iter().filter(|it| !it.name.starts_with('$')).filter_map(|it| match it
        .narrower
    {
        _ if !it.used => Some((it.location, format!("the variable {} is unused", it.name))),
        Some(narrower) => {
            let saved = it.bits - it.bits / u64::from(it.ty.bits()) * u64::from(narrower.bits());
            let (name, saved) = (&it.name, count(saved, "bit"));
            Some((it.location, format!("{name} can be {narrower} instead of {}, which saves {saved}", it.ty)))
        }
        None => None,
    });
    let locals = report.locals.iter().filter_map(|it| {
        let (name, function, ty, narrower) = (&it.name, function_name(&it.function), it.ty, it.narrower?);
        let saved = count((ty.bits() - narrower.bits()).into(), "bit");
        Some((
            it.location,
            format!("{name} in {function} can be {narrower} instead of {ty}, which saves {saved} in a call"),
        ))
    });
    let unused = |kind: &str, name: &str, location| (location, format!("the {kind} {name} is unused"));
    let constants = report.constants.iter().filter(|it| !it.used && !it.name.starts_with('$'));
    let functions = report.functions.iter().filter(|it| !it.used);
    let mut savings: Vec<(Location, String)> = variables
        .chain(locals)
        .chain(report.tables.iter().filter(|it| !it.used).map(|it| unused("const", &it.name, it.location)))
        .chain(constants.map(|it| unused("const", &it.name, it.location)))
        .chain(functions.map(|it| unused("function", &it.name, it.location)))
        .collect();
    if savings.is_empty() {
        return "Nothing is unused, and no type is provably too wide.\n".into();
    }
    savings.sort_by_key(|(place, _)| (place.file, place.line, place.column));
    let rows = savings.into_iter().map(|(place, text)| {
        let file = compilation.files.get(usize::from(place.file)).map_or("", |file| &file.name);
        vec![format!("{file}:{}", place.line), text]
    });
    format!("{BOLD}Savings{BOLD:#}\n{}", table("<<", &rows.collect::<Vec<_>>()))
}

/// A table with headings, or nothing if it has no rows.
fn headed(align: &str, headings: &[&str], rows: impl ExactSizeIterator<Item = Vec<String>>) -> String {
    let headings = (rows.len() > 0).then(|| headings.iter().map(|&heading| heading.into()).collect());
    table(align, &headings.into_iter().chain(rows).collect::<Vec<_>>())
}

fn parts_json(report: &Report, budgets: Budgets) -> Value {
    let variables = report.variables.iter().map(|it| {
        let narrower = it.narrower.map(|ty| ty.to_string());
        json!({ "name": it.name, "type": it.ty.to_string(), "bits": it.bits, "used": it.used, "narrower": narrower })
    });
    let constants =
        report.constants.iter().map(|it| json!({ "name": it.name, "bits": it.bits, "used": it.used }));
    let tables = report.tables.iter().map(|it| json!({ "name": it.name, "bits": it.bits, "used": it.used }));
    let locals = report.locals.iter().map(|it| {
        let (ty, narrower) = (it.ty.to_string(), it.narrower.map(|ty| ty.to_string()));
        json!({ "name": it.name, "function": it.function, "type": ty, "bits": it.ty.bits(), "narrower": narrower })
    });
    let functions = report.functions.iter().map(|it| {
        json!({
            "name": it.name, "programSize": it.program_size, "romSize": it.rom_size,
            "frameBytes": it.frame_bytes, "used": it.used,
        })
    });
    json!({
        "memorySize": budgets.memory_size, "maxProgramSize": budgets.max_program_size,
        "variables": Value::from_iter(variables),
        "constants": Value::from_iter(constants.chain(tables)),
        "locals": Value::from_iter(locals),
        "functions": Value::from_iter(functions),
        "deepestChain": report.deepest_chain, "deepestBytes": report.deepest_bytes, "recursive": report.recursive,
    })
}
