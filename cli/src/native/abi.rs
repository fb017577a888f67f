//! Calls a C function whose type is known only at run time.
//!
//! The System V convention for x86-64 and Arm's for AArch64 both fill one row of registers with integers and another
//! with floats, each in order. A function ignores the registers that it does not take, so one call that fills them
//! all suits every function. This spares each user libffi, whose build needs more than a C compiler.

use std::ffi::c_void;

use koyuki_compiler::ffi::{CType, Declaration, Signature};

const IS_KNOWN: bool =
    cfg!(all(unix, target_endian = "little", any(target_arch = "x86_64", target_arch = "aarch64")));
/// Integers past the sixth are on the stack on x86-64, where they follow in order too.
const INTEGERS: usize = 8;
const FLOATS: usize = 8;

/// The arguments of a call. A `float` is the low half of its register.
#[derive(Default)]
pub struct Registers {
    integers: [u64; INTEGERS],
    floats: [f64; FLOATS],
    /// How many of each have been put or taken.
    used: [usize; 2],
}

pub fn is_float(ty: &CType) -> bool {
    matches!(ty, CType::Float | CType::Double)
}

/// Says why a function cannot be called this way, if it cannot.
pub fn check(Declaration { signature, fixed }: &Declaration) -> Result<(), String> {
    if !IS_KNOWN {
        return Err("--allow-ffi works on Unix systems for x86-64 and AArch64".into());
    }
    // There the further arguments go on the stack.
    if cfg!(all(target_vendor = "apple", target_arch = "aarch64"))
        && fixed.is_some_and(|it| it < signature.params.len())
    {
        return Err("--allow-ffi cannot call a variadic function on Apple's processors".into());
    }
    check_counts(signature)
}

fn check_counts(signature: &Signature) -> Result<(), String> {
    let floats = signature.params.iter().filter(|param| is_float(param)).count();
    if floats > FLOATS || signature.params.len() - floats > INTEGERS {
        return Err(format!("--allow-ffi passes at most {FLOATS} floats and {INTEGERS} other arguments"));
    }
    signature.params.iter().try_for_each(|param| match param {
        CType::Callback(callback) => check_counts(callback),
        _ => Ok(()),
    })
}

impl Registers {
    /// What C has passed to a callback.
    pub fn received(integers: [u64; INTEGERS], floats: [f64; FLOATS]) -> Self {
        Self { integers, floats, used: [0; 2] }
    }

    /// Adds the next argument.
    pub fn put(&mut self, ty: &CType, bits: u64) {
        let used = &mut self.used[usize::from(is_float(ty))];
        if is_float(ty) {
            self.floats[*used] = f64::from_bits(bits);
        } else {
            self.integers[*used] = bits;
        }
        *used += 1;
    }

    /// Takes the next argument of a callback. Bits beyond its type's are arbitrary.
    pub fn take(&mut self, ty: &CType) -> u64 {
        let used = &mut self.used[usize::from(is_float(ty))];
        *used += 1;
        if is_float(ty) { self.floats[*used - 1].to_bits() } else { self.integers[*used - 1] }
    }

    /// Gives the register of the result.
    ///
    /// # Safety
    /// The function takes the arguments that were put and gives this result, and [`check`] has passed it.
    pub unsafe fn call(&self, function: *const c_void, result: &CType) -> u64 {
        // SAFETY: the caller's promise.
        unsafe {
            if is_float(result) { self.call_for::<f64>(function).to_bits() } else { self.call_for(function) }
        }
    }

    unsafe fn call_for<R>(&self, function: *const c_void) -> R {
        // A variadic call on x86-64 is an ordinary one that also tells a function like `printf` of the floats.
        #[cfg(target_arch = "x86_64")]
        type Function<R> = unsafe extern "C" fn(u64, ...) -> R;
        #[cfg(not(target_arch = "x86_64"))]
        type Function<R> = Thunk<R>;
        let ([a, b, c, d, e, f, g, h], [s, t, u, v, w, x, y, z]) = (self.integers, self.floats);
        // SAFETY: as in `call`; the module's comment says why this type will do.
        unsafe {
            let function = std::mem::transmute::<*const c_void, Function<R>>(function);
            function(a, b, c, d, e, f, g, h, s, t, u, v, w, x, y, z)
        }
    }
}

#[rustfmt::skip]
pub type Thunk<R> = unsafe extern "C" fn(u64, u64, u64, u64, u64, u64, u64, u64, f64, f64, f64, f64, f64, f64, f64, f64) -> R;
