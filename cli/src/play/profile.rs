//! Where a run's steps go.

use std::cmp::Reverse;

use koyuki_console::{Machine, function_name};
use koyuki_core::{Interpreter, cart::Field, engine::Engine};
use serde::Serialize;

use super::heap_profile::{HeapProfile, Peak, Sampler};
use crate::{
    failure::{Failure, Result},
    machine::{EngineName, MachineArgs},
    terminal::{BOLD, count, table},
};

/// Splits the interpreter's running counts into ticks.
#[derive(Default)]
pub struct Profiler {
    /// Each function's steps before the tick that has just run.
    before: Vec<u64>,
    boot_steps: u64,
    ticks: u64,
    tick_steps: u64,
    /// The tick with the most steps, and each function's part in it.
    worst: Option<(WorstTick, Vec<u64>)>,
    heap: Peak,
}

#[derive(Clone, Copy, Serialize)]
struct WorstTick {
    tick: u64,
    steps: u64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StepProfile {
    boot_steps: u64,
    ticks: u64,
    tick_steps: u64,
    max_steps: Option<u64>,
    worst_tick: Option<WorstTick>,
    /// The busiest first.
    functions: Vec<FunctionSteps>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heap: Option<HeapProfile>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct FunctionSteps {
    name: String,
    console: bool,
    steps: u64,
    in_worst_tick: u64,
}

impl Profiler {
    /// Loads a cart on the engine that can count.
    pub fn load(&self, args: &MachineArgs, cart: &[u8]) -> Result<Machine> {
        if args.engine == Some(EngineName::Aot) {
            return Err(Failure::Usage(
                "--profile counts on the interpreter, whose steps are the same; leave out --engine".into(),
            ));
        }
        let mut interpreter = Interpreter::new(cart.into()).map_err(Failure::new)?;
        // A lib's hidden functions mean nothing to a game's author, so their steps go to whichever function uses them.
        let cart = interpreter.cart();
        let libs =
            (0..=u16::MAX).take(cart.functions().count()).skip(cart.field(Field::OwnFunctions) as usize);
        let hidden: Vec<_> = libs.filter(|&index| function_name(&cart, index).starts_with('$')).collect();
        interpreter.fold_in_profile(hidden);
        interpreter.start_profile();
        args.install(Sampler::wrap(interpreter, &self.heap))
    }

    /// Notes the tick that has just run, or with none the top level.
    pub fn add(&mut self, tick: Option<u64>, machine: &Machine) {
        let (now, steps) = (machine.engine().profile(), machine.steps());
        self.before.resize(now.len(), 0);
        if let Some(tick) = tick {
            self.ticks += 1;
            self.tick_steps += steps;
            if self.worst.as_ref().is_none_or(|(worst, _)| steps > worst.steps) {
                let parts = now.iter().zip(&self.before).map(|(now, before)| now - before);
                self.worst = Some((WorstTick { tick, steps }, parts.collect()));
            }
        } else {
            self.boot_steps += steps;
        }
        self.before.copy_from_slice(now);
    }

    pub fn report(&self, machine: &Machine) -> StepProfile {
        let cart = machine.cart();
        let mut functions: Vec<FunctionSteps> = Vec::new();
        for (index, &steps) in (0..=u16::MAX).zip(&self.before).filter(|&(_, &steps)| steps > 0) {
            let name = function_name(&cart, index);
            let console = u32::from(index) >= cart.field(Field::OwnFunctions);
            let in_worst_tick = self.worst.as_ref().map_or(0, |(_, parts)| parts[usize::from(index)]);
            // The cart has a copy of a function for each kind of array that it is given.
            match functions.iter_mut().find(|it| it.name == name && it.console == console) {
                Some(same) => {
                    same.steps += steps;
                    same.in_worst_tick += in_worst_tick;
                }
                None => functions.push(FunctionSteps { name, console, steps, in_worst_tick }),
            }
        }
        functions.sort_by_key(|function| Reverse(function.steps));
        StepProfile {
            boot_steps: self.boot_steps,
            ticks: self.ticks,
            tick_steps: self.tick_steps,
            max_steps: machine.max_steps(),
            worst_tick: self.worst.as_ref().map(|&(worst, _)| worst),
            functions,
            heap: self.heap.borrow().as_ref().map(|peak| HeapProfile::new(peak, &cart)),
        }
    }
}

impl StepProfile {
    pub fn to_text(&self) -> String {
        let total = self.boot_steps + self.tick_steps;
        let mut rows = vec![["function", "steps", "share", "in the worst tick"].map(String::from).to_vec()];
        rows.extend(self.functions.iter().map(|it| {
            let name = if it.console { format!("{} (console)", it.name) } else { it.name.clone() };
            let share = format!("{:.1}%", 100.0 * it.steps as f64 / total as f64);
            vec![name, it.steps.to_string(), share, it.in_worst_tick.to_string()]
        }));
        let mut text = format!("{BOLD}Steps by function{BOLD:#} (a step is a loop's iteration or a call)\n");
        text += &table("<>>>", &rows);
        text += &format!("The top level took {}.\n", count(self.boot_steps, "step"));
        if let Some(WorstTick { tick, steps }) = self.worst_tick {
            let limit = self.max_steps.map(|limit| format!(" of the {limit} allowed")).unwrap_or_default();
            text += &format!(
                "The worst of {} was tick {tick}, with {}{limit}. The average is {}.\n",
                count(self.ticks, "tick"),
                count(steps, "step"),
                self.tick_steps / self.ticks
            );
        }
        text + &self.heap.as_ref().map(HeapProfile::to_text).unwrap_or_default()
    }
}
