//! Runs instructions. There is one `step`, driven by the table of forms. A build for speed has a copy of it for each
//! opcode, with the form folded in.

use super::{
    bits::{self, Reference},
    cpu::{Cpu, Link, short_field},
    number,
};
use crate::{
    FaultKind,
    ir::{Action, Dest, Form, Miss, Source, Type},
    limits::ELEMENTS_PER_STEP,
    value,
};

/// Why the instructions have stopped. The machine can go on from each, except a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The function that the host called has returned, and its result is in the slot `sp`.
    Returned,
    /// The next instruction needs a step, and none is left.
    NoStep,
    /// A `CallHost` has taken its step, and its arguments are on the stack.
    Import,
    Mark,
    /// The quick way has not run the instruction. Only the dispatch sees this.
    #[cfg_attr(not(decoded), allow(dead_code))]
    Retry,
    Fault(FaultKind),
}

impl From<FaultKind> for Stop {
    #[inline(always)]
    fn from(kind: FaultKind) -> Self {
        Self::Fault(kind)
    }
}

impl Cpu<'_, '_, '_> {
    /// Notes that the present instruction has stopped the run.
    #[inline(always)]
    fn stop(&mut self, stop: impl Into<Stop>) -> Stop {
        core::hint::cold_path();
        self.run.machine.at = self.address(self.ip) as u32;
        stop.into()
    }

    #[inline(always)]
    fn take_step(&mut self) -> Result<(), Stop> {
        if self.run.steps <= 0 {
            return Err(self.stop(Stop::NoStep));
        }
        self.run.steps -= 1;
        Ok(())
    }

    /// Pays for writing many elements. With no step left, it puts back the `popped` operands that `last` ends.
    #[cfg_attr(not(compact), inline(always))]
    fn take_steps_for(&mut self, elements: u32, popped: usize, last: u64) -> Result<(), Stop> {
        let cost = elements / ELEMENTS_PER_STEP;
        if cost > 0 && self.run.steps <= 0 {
            (self.sp, self.top) = (self.sp.wrapping_add(popped), last);
            return Err(self.stop(Stop::NoStep));
        }
        self.run.steps -= i64::from(cost);
        Ok(())
    }

    #[cfg_attr(not(compact), inline(always))]
    fn miss(&mut self, miss: usize, ty: Type) -> Result<u64, Stop> {
        core::hint::cold_path();
        number::miss(miss as u8, ty).map_err(|kind| self.stop(kind))
    }

    #[cfg_attr(not(compact), inline(always))]
    fn index_fault_unless(&mut self, holds: bool) -> Result<(), Stop> {
        if holds { Ok(()) } else { Err(self.stop(FaultKind::Index)) }
    }

    #[cfg_attr(not(compact), inline(always))]
    unsafe fn load(&mut self, array: Reference, index: u64, miss: usize) -> Result<u64, Stop> {
        if index >= array.length().into() {
            return self.miss(miss, array.ty());
        }
        // SAFETY: a reference comes from a verified array, a live frame or a checked slice of one.
        Ok(unsafe { array.load(&self.run.machine.spaces, index as usize) })
    }

    #[cfg_attr(not(compact), inline(always))]
    unsafe fn store(&mut self, array: Reference, index: u64, value: u64) -> Result<(), Stop> {
        self.index_fault_unless(index < array.length().into() && !array.is_constant())?;
        // SAFETY: as in `load`.
        unsafe { array.store(&self.run.machine.spaces, index as usize, value) };
        Ok(())
    }

    /// Goes back to the body of a loop.
    #[cfg_attr(not(compact), inline(always))]
    fn repeat(&mut self, body: *const u8) -> Result<(), Stop> {
        let taken = self.take_step();
        // The operands are spent, so a run that resumes takes its step at the `Loop`, which is one byte.
        self.ip = if taken.is_ok() { body } else { body.wrapping_sub(1) };
        taken
    }

    /// Leaves the function, whose link is on top.
    #[cfg_attr(not(compact), inline(always))]
    unsafe fn give(&mut self, result: Option<u64>) -> Result<(), Stop> {
        let (link, shape) = (Link(self.top), self.run.shape);
        // SAFETY: the verifier has seen that a return leaves no operand, so `top` is the link.
        unsafe { self.leave(link) };
        self.top = result.unwrap_or(0);
        if link.size() == Link::HOST {
            self.run.machine.result_type = shape.result();
            return Err(self.stop(Stop::Returned));
        }
        if result.is_none() {
            // SAFETY: the caller's link is below the frame that has gone.
            unsafe { self.pop() };
        }
        Ok(())
    }

    /// Runs the instruction at `ip`, which has this form.
    ///
    /// `QUICK` leaves out what is rare, so that the rest needs fewer registers. Its only error is [`Stop::Retry`],
    /// after which nothing but `sp` and `top` has changed.
    #[inline(always)]
    pub(super) unsafe fn step<const QUICK: bool>(&mut self, form: &Form) -> Result<(), Stop> {
        use Action::*;
        let float = f64::from_bits;
        let int32 = |number: i32| number as u64;
        // SAFETY: the verifier has seen that the instruction is whole, that its operands are there and have the classes
        // that it takes, that all it names exists, and that it jumps to an instruction of the same function.
        unsafe {
            let [first, second, third] = form.sources;
            let first_at = self.ip.add(1);
            let second_at = first_at.add(first.size());
            let third_at = second_at.add(second.size());
            let dest_at = third_at.add(third.size());
            let extra_at = dest_at.add(form.dest.source().size());
            let extra = short_field(extra_at, form.extra.into());
            let next = extra_at.add(form.extra.into());

            let last = self.top;
            let c = self.fetch(third, third_at);
            let b = self.fetch(second, second_at);
            let a = self.fetch(first, first_at);
            let popped = usize::from(first == Source::Stack) + usize::from(second == Source::Stack);
            let (left, right) = (a as i64, b as i64);

            let result = match form.action {
                #[cfg(decoded)]
                Load if QUICK => self.run.near_arrays.load(extra_at.read().into(), a).ok_or(Stop::Retry)?,
                #[cfg(decoded)]
                Store if QUICK => {
                    self.run.near_arrays.store(extra, a, b).ok_or(Stop::Retry)?;
                    return self.go(next);
                }
                #[cfg(decoded)]
                LoadRef if QUICK => {
                    Reference(a).load_quickly(&self.run.machine.spaces, b).ok_or(Stop::Retry)?
                }
                #[cfg(decoded)]
                Call if QUICK => return self.call_quickly(extra as u16, next).ok_or(Stop::Retry),

                Move | HandleId => a,
                NoHandle => 0,
                Select => core::hint::select_unpredictable(a != 0, b, c),

                Add => a.wrapping_add(b),
                Sub => a.wrapping_sub(b),
                Mul => a.wrapping_mul(b),
                Div | Rem => match number::divide(left, right) {
                    Some(quotient) if form.action == Div => quotient as u64,
                    Some(quotient) => a.wrapping_sub(b.wrapping_mul(quotient as u64)),
                    None => self.miss(extra, Type::WIDE)?,
                },
                Min => left.min(right) as u64,
                Max => left.max(right) as u64,
                Abs => left.unsigned_abs(),
                And => int32(a as i32 & b as i32),
                Or => int32(a as i32 | b as i32),
                Xor => int32(a as i32 ^ b as i32),
                Shl => int32((a as i32).wrapping_shl(b as u32)),
                Shr => int32((a as i32).wrapping_shr(b as u32)),
                Ushr => (a as u32).wrapping_shr(b as u32).into(),
                Imul => int32((a as i32).wrapping_mul(b as i32)),
                Wrap => bits::wrap(Type(extra as u8), a),
                Bound => self.index_fault_unless(0 <= left && left < right).map(|()| a)?,
                Compare(cond) => cond.holds(left, right).into(),

                FAdd => (float(a) + float(b)).to_bits(),
                FSub => (float(a) - float(b)).to_bits(),
                FMul => (float(a) * float(b)).to_bits(),
                FDiv => (float(a) / float(b)).to_bits(),
                FRem => number::remainder(float(a), float(b)),
                FMin => number::min(float(a), float(b)),
                FMax => number::max(float(a), float(b)),
                FNeg => (-float(a)).to_bits(),
                FAbs => float(a).abs().to_bits(),
                FSqrt => number::sqrt(float(a)).to_bits(),
                // These two give a NaN back as it is, where WebAssembly's make it quiet.
                FFloor => value::canonical(number::floor(float(a)).to_bits()),
                FTrunc => value::canonical(number::trunc(float(a)).to_bits()),
                FSingle => f64::from(float(a) as f32).to_bits(),
                FCompare(cond) => cond.holds(float(a), float(b)).into(),

                ToFloatOrUndefined if left == Miss::HIGH => value::UNDEFINED,
                ToFloat | ToFloatOrUndefined => (left as f64).to_bits(),
                ToInt if !float(a).is_finite() => self.miss(extra, Type::WIDE)?,
                ToInt => int32(value::to_int32(float(a))),
                ToWide => float(a) as i64 as u64,
                ToIndex => number::to_index(float(a)) as u64,
                HighWord => (value::canonical(a) as i64 >> 32) as u64,
                FromHighWord => value::canonical(a << 32),
                BoxBool => value::FALSE + u64::from(a != 0),
                Unbox => value::unbox(a),
                Truthy => number::truthy(a).into(),
                StrictEq => number::strict_eq(a, b).into(),
                LooseEq => number::loose_eq(a, b).into(),

                Load => self.load(self.array(extra & 0xff), a, extra >> 8)?,
                LoadRef => self.load(Reference(a), b, extra)?,
                Ref => self.array(extra).0,
                Own => {
                    let array = self.own_array(extra);
                    self.take_steps_for(array.length(), 0, last)?;
                    array.fill(&self.run.machine.spaces, 0);
                    array.0
                }
                Length => Reference(a).length().into(),
                Slice => {
                    let length = Reference(a).length().into();
                    self.index_fault_unless(b <= length && c <= length - b)?;
                    Reference(a).slice(b as u32, c as u32).0
                }

                Store => return self.store(self.array(extra), a, b).map(|()| self.ip = next),
                StoreRef => return self.store(Reference(a), b, c).map(|()| self.ip = next),
                Fill | Copy => {
                    let (array, source) = (Reference(a), Reference(if form.action == Copy { b } else { a }));
                    self.index_fault_unless(!array.is_constant())?;
                    self.take_steps_for(array.length().min(source.length()), popped, last)?;
                    match form.action {
                        Copy => array.copy(&self.run.machine.spaces, source),
                        _ => array.fill(&self.run.machine.spaces, b),
                    }
                    return self.go(next);
                }

                Drop => return self.go(next),
                Jump => return self.go(next.add(extra)),
                JumpIf(cond) if cond.holds(left, right) => {
                    // Choosing the address with no branch would make the next fetch wait for the operands.
                    core::hint::cold_path();
                    return self.go(next.add(extra));
                }
                JumpIf(_) => return self.go(next),
                Loop => return self.take_step().map(|()| self.ip = next),
                Repeat => return self.repeat(next.sub(extra)),
                RepeatIf(cond) if cond.holds(left, right) => return self.repeat(next.sub(extra)),
                RepeatIf(_) => return self.go(next),
                Count(cond) => {
                    let counter = self.add_to(first, first_at, 1) as i64;
                    // The limit may be the counter itself.
                    let limit = if second == Source::Stack { b } else { self.operand(second, second_at) };
                    return if cond.holds(counter, limit as i64) {
                        self.repeat(next.sub(extra))
                    } else {
                        self.go(next)
                    };
                }
                Call => {
                    self.take_step()?;
                    self.sp.write(self.top);
                    let base = self.sp.add(1).sub(self.function(extra as u16).1.params());
                    let size = next.offset_from_unsigned(self.ip);
                    return self.enter(extra as u16, base, next, size).map_err(|kind| self.stop(kind));
                }
                CallHost => {
                    self.take_step()?;
                    return Err(self.stop(Stop::Import));
                }
                Return => return self.give(None),
                ReturnValue => return self.give(Some(a)),
                Mark if self.run.machine.stops_at_marks => {
                    let stop = self.stop(Stop::Mark);
                    self.ip = next;
                    return Err(stop);
                }
                Mark => return self.go(next),
            };
            match form.dest {
                Dest::Stack => self.push(result),
                Dest::First if cfg!(decoded) && form.action == Add => _ = self.add_to(first, first_at, b),
                Dest::First if cfg!(decoded) && form.action == Sub => {
                    _ = self.add_to(first, first_at, b.wrapping_neg())
                }
                Dest::First => _ = self.assign(first, first_at, result),
                dest => _ = self.assign(dest.source(), dest_at, result),
            }
            self.go(next)
        }
    }

    #[inline(always)]
    unsafe fn fetch(&mut self, source: Source, at: *const u8) -> u64 {
        // SAFETY: the verifier has seen that the operand is there.
        unsafe {
            match source {
                Source::None => 0,
                Source::Stack => self.pop(),
                _ => self.operand(source, at),
            }
        }
    }

    #[inline(always)]
    fn go(&mut self, next: *const u8) -> Result<(), Stop> {
        self.ip = next;
        Ok(())
    }
}
