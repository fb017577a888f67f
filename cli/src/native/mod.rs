//! `--allow-ffi`: a script's `ffi(…)` functions, from the shared libraries that the user names and no others.

mod abi;
mod callbacks;
mod library;
mod stdio;
mod values;

use std::{
    ffi::{OsString, c_void},
    rc::Rc,
};

use koyuki_compiler::ffi::{CType, Declaration};
use koyuki_console::HostFunctions;
use koyuki_core::{
    Cart,
    cart::Import,
    engine::{Engine, Host, Value},
};

use crate::failure::{Failure, Result};
use library::Library;
use values::Buffer;

struct Native {
    /// By import; nothing for the console's own.
    functions: Vec<Option<(Declaration, *const c_void)>>,
    callbacks: callbacks::Callbacks,
}

/// Finds each C function that a cart imports, or says why it cannot run.
pub fn link(cart: Cart, allowed: &[OsString]) -> Result<Rc<dyn HostFunctions>> {
    let libraries = allowed.iter().map(|name| Library::open(name)).collect::<Result<Vec<_>>>()?;
    let find = |import: Import| {
        let text = String::from_utf8_lossy(import.signature);
        let function = (!text.is_empty()).then(|| resolve(&text, &libraries)).transpose();
        let text = text.escape_debug();
        function.map_err(|reason| {
            Failure::new(format!("the program calls the C function `{text}`, but {reason}"))
        })
    };
    let functions = cart.imports().map(find).collect::<Result<_>>()?;
    Ok(Rc::new(Native { functions, callbacks: Default::default() }))
}

fn resolve(text: &str, libraries: &[Library]) -> Result<(Declaration, *const c_void), String> {
    let declaration = Declaration::parse(text).map_err(|reason| reason.escape_debug().to_string())?;
    let signature = &declaration.signature;
    if signature.params.contains(&CType::Machine) {
        return Err("only a C host has a `koyuki *` to pass: build for one with --emit c".into());
    }
    if libraries.is_empty() {
        return Err("native code is off, since it can do all that you can. \
                    If you trust the program, name the function's library with --allow-ffi LIB"
            .into());
    }
    abi::check(&declaration)?;
    let address = libraries.iter().find_map(|library| library.function(&signature.name));
    Ok((declaration, address.ok_or("no library that --allow-ffi names has it")?))
}

impl HostFunctions for Native {
    fn provides(&self, import: &Import) -> bool {
        !import.signature.is_empty()
    }

    fn call(
        &self,
        engine: &mut dyn Engine,
        host: &mut dyn Host,
        import: u16,
        args: &[Value],
    ) -> Result<Value, String> {
        let misfit = || "the cart's arguments do not fit its C declaration".to_owned();
        let (Declaration { signature, fixed }, address) =
            self.functions[usize::from(import)].as_ref().ok_or_else(misfit)?;
        if args.len() != signature.params.len() {
            return Err(misfit());
        }
        let (mut registers, mut buffers) = (abi::Registers::default(), Vec::<Buffer>::new());
        let mut length = 0;
        for (index, (param, &arg)) in signature.params.iter().zip(args).enumerate() {
            let bits = match (param, arg) {
                _ if let Some((address, elements)) = values::in_place(engine, param, arg) => {
                    length = elements.length;
                    address
                }
                (CType::Text | CType::Array { .. }, _) => {
                    let new = Buffer::new(engine, param, arg).ok_or_else(misfit)?;
                    length = new.elements.length;
                    // An array that is passed twice is one array to C.
                    let same = buffers.iter().position(|buffer| buffer.elements == new.elements);
                    let is_written = new.is_written;
                    let buffer = if let Some(at) = same { &mut buffers[at] } else { buffers.push_mut(new) };
                    buffer.is_written |= is_written;
                    buffer.address()
                }
                // It is the array's own length, whatever the cart has passed.
                (CType::Length, _) => length.into(),
                (CType::Callback(callback), Value::Function(function)) => {
                    callbacks::address(&self.callbacks, function, callback)?
                }
                (CType::Callback(_), _) => return Err(misfit()),
                // C promotes a variadic function's further arguments.
                (CType::Float, _) if fixed.is_some_and(|fixed| index >= fixed) => {
                    f64::from(arg.to_plain() as f32).to_bits()
                }
                _ => values::to_c(param, arg),
            };
            registers.put(param, bits);
        }
        // SAFETY: `resolve` has checked the signature. That it is the function's own, the user vouches by allowing
        // the library.
        let call = || unsafe { registers.call(*address, &signature.result) };
        let bits = callbacks::allow(engine, host, &self.callbacks, call)?;
        buffers.iter().filter(|buffer| buffer.is_written).try_for_each(|buffer| buffer.write_back(engine))?;
        Ok(values::from_c(&signature.result, bits))
    }
}
