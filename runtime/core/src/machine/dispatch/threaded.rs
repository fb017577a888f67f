//! The fastest way: a function for each opcode, which takes the registers as arguments and ends by calling the next.
//!
//! The compiler makes those calls jumps, as long as no function here lends out the address of a local.
//! `cargo xtask test embed` looks at the machine code to see that it has.

use core::mem::MaybeUninit;

use super::{Cpu, Run, Stop, has_quick_way, step};

/// Keeps the fourth argument's register free, since x86-64 needs it for shifts.
type Spare = MaybeUninit<usize>;
type Handler = unsafe fn(*const u8, *mut u64, u64, Spare, *mut u64, &mut Run) -> Stop;

macro_rules! handlers {
    ($($opcode:literal)*) => {
        [$(if has_quick_way($opcode) { quick_handler::<$opcode> } else { handler::<$opcode> }),*]
    };
}

/// The steps in one chain of calls. It keeps the stack small even if a compiler leaves some of them calls.
const CHAIN_STEPS: i64 = 1024;

static HANDLERS: [Handler; 256] = with_opcodes!(handlers);

// `quick_handler` falls back to this. Inlined there, it would make the quick way save registers that only this needs.
#[inline(never)]
unsafe fn handler<const OPCODE: usize>(
    ip: *const u8,
    sp: *mut u64,
    top: u64,
    _: Spare,
    fp: *mut u64,
    run: &mut Run,
) -> Stop {
    let mut cpu = Cpu { ip, sp, top, fp, run };
    // SAFETY: the instruction has this opcode, and leaves the registers as the next one needs them.
    unsafe {
        match step::<OPCODE, false>(&mut cpu) {
            Ok(()) => go_on(cpu),
            Err(stop) => finish(cpu.ip, cpu.sp, cpu.top, stop, cpu.fp, cpu.run),
        }
    }
}

unsafe fn quick_handler<const OPCODE: usize>(
    ip: *const u8,
    sp: *mut u64,
    top: u64,
    _: Spare,
    fp: *mut u64,
    run: &mut Run,
) -> Stop {
    let mut cpu = Cpu { ip, sp, top, fp, run };
    // SAFETY: as in `handler`, and a retry starts from the same registers.
    unsafe {
        match step::<OPCODE, true>(&mut cpu) {
            Ok(()) => go_on(cpu),
            Err(_) => handler::<OPCODE>(ip, sp, top, Spare::uninit(), fp, cpu.run),
        }
    }
}

// Every handler can stop. As a jump to one shared copy, stopping adds no code or saved registers to each.
#[cold]
#[inline(never)]
fn finish(ip: *const u8, sp: *mut u64, top: u64, stop: Stop, fp: *mut u64, run: &mut Run) -> Stop {
    Cpu { ip, sp, top, fp, run }.save();
    // If the compiler saw that this gives back its argument, handlers would keep that and call this, not jump.
    core::hint::black_box(stop)
}

#[inline(always)]
unsafe fn go_on(Cpu { ip, sp, top, fp, run }: Cpu) -> Stop {
    // SAFETY: the verifier has seen that every path through a function meets only whole instructions.
    unsafe { HANDLERS[usize::from(ip.read())](ip, sp, top, Spare::uninit(), fp, run) }
}

pub(super) unsafe fn execute(run: &mut Run) -> Stop {
    let mut left = run.steps;
    loop {
        let given = left.min(CHAIN_STEPS);
        run.steps = given;
        // SAFETY: the machine has the registers, from before this or from a lack of steps.
        let stop = unsafe { go_on(Cpu::new(run)) };
        left -= given - run.steps;
        if stop != Stop::NoStep || left <= 0 {
            run.machine.steps = left;
            return stop;
        }
    }
}
