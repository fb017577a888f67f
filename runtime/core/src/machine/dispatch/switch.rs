//! The fast way that suits every target: a `match` with a copy of `step` for each opcode.

use super::{Cpu, Run, Stop, has_quick_way, step};

#[inline(always)]
unsafe fn instruction<const OPCODE: usize>(cpu: &mut Cpu) -> Result<(), Stop> {
    let before = (cpu.sp, cpu.top);
    // SAFETY: the instruction has this opcode, and a retry starts from the same registers.
    unsafe {
        if const { has_quick_way(OPCODE) } {
            match step::<OPCODE, true>(cpu) {
                Err(Stop::Retry) => (cpu.sp, cpu.top) = before,
                stepped => return stepped,
            }
        }
        step::<OPCODE, false>(cpu)
    }
}

#[inline(always)]
pub(super) unsafe fn execute(run: &mut Run) -> Stop {
    let mut cpu = Cpu::new(run);
    macro_rules! switch {
        ($($opcode:literal)*) => { match cpu.ip.read() { $($opcode => instruction::<$opcode>(&mut cpu),)* } };
    }
    loop {
        // SAFETY: the verifier has seen that every path through a function meets only whole instructions.
        if let Err(stop) = unsafe { with_opcodes!(switch) } {
            cpu.save();
            return stop;
        }
    }
}
