//! The smallest way: one copy of `step`, which reads each form as it goes.

use super::{Cpu, Run, Stop};
use crate::ir::Form;

pub(super) unsafe fn execute(run: &mut Run) -> Stop {
    let mut cpu = Cpu::new(run);
    loop {
        // SAFETY: the verifier has seen that every path through a function meets only known opcodes.
        if let Err(stop) = unsafe { cpu.step::<false>(&Form::of(cpu.ip.read()).unwrap_unchecked()) } {
            cpu.save();
            return stop;
        }
    }
}
