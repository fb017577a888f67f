//! Runs a cart's module in Wasmtime.

mod calls;
mod stack;
mod variables;

use std::{fmt, ptr::NonNull, sync::OnceLock};

use corosensei::stack::DefaultStack;
use koyuki_core::{
    Cart, CartError, FaultKind,
    cart::{OwnedCart, Section},
    engine::{Elements, Engine, Fault, Host, Value},
    ir::Action,
};
use koyuki_mir::instructions;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use wasmtime::{AsContextMut, Config, Extern, Func, Instance, Memory, Module, Store, TypedFunc};

use crate::{
    Layout, address,
    module::{self, Built, Extent},
    size, target,
};

/// For less code than this, waiting for threads on a busy machine costs more than they save.
const PARALLEL_BYTES: usize = 4096;

/// Why an [`Aot`] cannot be made. The interpreter runs any cart that is not refused as [`AotError::Cart`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AotError {
    #[error(transparent)]
    Cart(#[from] CartError),
    #[error("the cart has too much code to compile ahead of time")]
    TooLarge,
    #[error("cannot reserve the {0} MiB of stack that the cart's calls may need, compiled ahead of time")]
    Stack(u64),
    #[error("Wasmtime cannot run the cart: {0}")]
    Wasmtime(String),
}

impl From<wasmtime::Error> for AotError {
    fn from(error: wasmtime::Error) -> Self {
        Self::Wasmtime(format!("{error:#}"))
    }
}

/// The export `call`.
type Call = TypedFunc<(u32, u32), u32>;

/// What Wasmtime's store holds beside the module.
struct State {
    cart: OwnedCart,
    layout: Layout,
    /// The native stack, unless a call is running on it.
    stack: Option<DefaultStack>,
    threads: Option<&'static ThreadPool>,
    memory: Option<Memory>,
    /// The `call` of the module that is compiled at once, and of the one that is compiled if it is needed.
    main: Option<Call>,
    rest: Option<Call>,
    /// The host of the innermost call, for as long as that runs.
    host: Option<NonNull<dyn Host>>,
    /// What a host function that failed has said.
    message: Option<String>,
}

// SAFETY: only `host` is not `Send`, and it is used only by the thread that set it, during one call.
unsafe impl Send for State {}

/// A store, or the part of one that a host function is lent.
struct Running<S>(S);

/// Runs a cart as machine code.
pub struct Aot(Running<Store<State>>);

impl fmt::Debug for Aot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aot").finish_non_exhaustive()
    }
}

impl Aot {
    /// The most bytes of code in a cart, as [`crate::check_size`] counts them. Compiling more would seem to hang.
    pub const CODE_BYTES: usize = 1 << 18;
    /// The most bytes of code in one function, whose time to compile grows faster than it does.
    pub const FUNCTION_BYTES: usize = 1 << 16;

    /// Verifies a cart and compiles it.
    pub fn new(cart: Vec<u8>) -> Result<Self, AotError> {
        let owned = OwnedCart::new(cart)?;
        let cart = owned.cart();
        if !size::is_within(cart, Self::CODE_BYTES, Self::FUNCTION_BYTES) || is_tangled(cart) {
            return Err(AotError::TooLarge);
        }
        let layout = Layout::new(&cart);
        let (stack, stack_bytes) = stack::reserve(&target::program(cart, &layout), &layout)?;
        let threads = if cart.section(Section::Code).len() > PARALLEL_BYTES { threads() } else { None };
        let mut config = Config::new();
        config.max_wasm_stack(stack_bytes).async_stack_size(stack_bytes);
        config.wasm_branch_hinting(true).memory_may_move(false).memory_init_cow(false);
        config.wasm_backtrace_max_frames(None).generate_address_map(false);
        config.parallel_compilation(threads.is_some());
        let (memory, main, rest, host, message) = Default::default();
        let state =
            State { cart: owned, layout, stack: Some(stack), threads, memory, main, rest, host, message };
        let mut running = Running(Store::new(&wasmtime::Engine::new(&config)?, state));
        running.0.data_mut().main = Some(running.compile(Extent::Main)?);
        Ok(Self(running))
    }
}

/// Whether Cranelift would take many seconds. Its time for a function grows with the square of the calls in it, and with
/// its locals times the places where its code can branch.
fn is_tangled(cart: Cart) -> bool {
    const MOST_WORK: usize = 30_000_000;
    let work = cart.functions().map(|function| {
        let is_call = |action| matches!(action, Action::Call | Action::CallHost);
        let calls =
            instructions(cart, &function).filter(|(_, instruction)| is_call(instruction.action)).count();
        calls * calls + 3 * function.frame.locals.len() * (function.end - function.start)
    });
    work.fold(0, usize::saturating_add) > MOST_WORK
}

/// The threads that compile, if the system lets them start. Rayon's global pool would panic if it did not.
fn threads() -> Option<&'static ThreadPool> {
    static THREADS: OnceLock<Option<ThreadPool>> = OnceLock::new();
    THREADS.get_or_init(|| ThreadPoolBuilder::new().build().ok()).as_ref()
}

impl<S: AsContextMut<Data = State>> Running<S> {
    fn state(&self) -> &State {
        self.0.as_context().data()
    }

    fn memory(&self) -> &[u8] {
        self.state().memory.map_or(&[], |memory| memory.data(self.0.as_context()))
    }

    fn parts(&mut self) -> (&mut [u8], &mut State) {
        let memory = self.state().memory.expect("the main module is made first");
        memory.data_and_store_mut(self.0.as_context_mut())
    }

    fn word(&self, address: u32) -> u64 {
        crate::packing::word(&self.memory()[address as usize..])
    }

    fn set_word(&mut self, address: u32, value: u64) {
        self.parts().0[address as usize..][..8].copy_from_slice(&value.to_le_bytes());
    }

    fn compile(&mut self, extent: Extent) -> Result<Call, AotError> {
        let state = self.state();
        let Built { wasm, data, .. } =
            module::build(&target::program(state.cart.cart(), &state.layout), &state.layout, extent);
        let engine = self.0.as_context().engine().clone();
        let compile = || Module::new(&engine, &wasm);
        let module = state.threads.map_or_else(compile, |threads| threads.install(compile))?;
        let mut imports = vec![Extern::from(Func::wrap(&mut self.0, calls::import))];
        if let Some(memory) = self.state().memory {
            let needed = module.imports().find_map(|import| import.ty().memory().map(|ty| ty.minimum()));
            let missing = needed.unwrap_or(0).saturating_sub(memory.size(&self.0));
            memory.grow(&mut self.0, missing)?;
            imports.push(memory.into());
        }
        let instance = Instance::new(&mut self.0, &module, &imports)?;
        self.0.as_context_mut().data_mut().memory = instance.get_memory(&mut self.0, "memory");
        for (address, bytes) in data {
            self.parts().0[address as usize..][..bytes.len()].copy_from_slice(&bytes);
        }
        Ok(instance.get_typed_func(&mut self.0, "call")?)
    }
}

/// Implements [`Engine`] for a type, given the way from it to its [`Running`].
macro_rules! implement_engine {
    ($type:ty, $($running:tt)*) => {
        impl Engine for $type {
            fn cart(&self) -> Cart<'_> {
                self$($running)*.state().cart.cart()
            }

            fn call(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault> {
                self$($running)*.run(function, args, host)
            }

            fn steps_left(&self) -> u64 {
                self$($running)*.word(address::STEPS)
            }

            fn set_steps_left(&mut self, steps: u64) {
                self$($running)*.set_word(address::STEPS, steps.min(i64::MAX as u64));
            }

            fn scalar(&self, index: u16) -> Option<f64> {
                self.element(self$($running)*.scalar_elements(index)?, 0)
            }

            fn set_scalar(&mut self, index: u16, value: f64) -> Result<(), FaultKind> {
                self.set_element(self$($running)*.scalar_elements(index).ok_or(FaultKind::Index)?, 0, value)
            }

            fn array(&self, index: u16) -> Option<Elements> {
                self$($running)*.array_elements(index)
            }

            fn element(&self, elements: Elements, index: u32) -> Option<f64> {
                self$($running)*.read(elements, index)
            }

            fn set_element(&mut self, elements: Elements, index: u32, value: f64) -> Result<(), FaultKind> {
                self$($running)*.write(elements, index, value)
            }

            fn read_bytes(&self, elements: Elements, out: &mut [u8]) {
                self$($running)*.read_low_bytes(elements, out);
            }

            fn address(&mut self, elements: Elements) -> Option<*mut u8> {
                self$($running)*.writable_bytes(elements).map(<[u8]>::as_mut_ptr)
            }

            fn snapshot(&self) -> Vec<u8> {
                self$($running)*.pack()
            }

            fn restore(&mut self, snapshot: &[u8]) -> bool {
                self$($running)*.unpack(snapshot)
            }
        }
    };
}

implement_engine!(Aot, .0);
implement_engine!(Running<wasmtime::Caller<'_, State>>,);
