//! The passes and the verifier, on programs that the compiler makes into carts.

mod passes;
mod verifier;

use koyuki_compiler::{HostFunction, Options, compile};
use koyuki_core::{Cart, cart::NameKind};
use koyuki_mir::{Body, FunctionId, Packing, Program, Target};

/// The cart of a program in the extended dialect.
fn cart(source: &str) -> Vec<u8> {
    let host = vec![HostFunction { name: "log".into(), passive: true }];
    let options = Options { memory_size: 1 << 16, host, ..Options::default() };
    let compilation = compile(&format!("'use extended'\n{source}"), &options);
    compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)))
}

/// A 32-bit target with room for any of these programs' arrays between one and the next.
fn program(cart: &[u8]) -> Program<'_> {
    let cart = Cart::load(cart).unwrap();
    let target = Target {
        word_bits: 32,
        packing: Packing::Bytes,
        array_starts: (1..).zip(cart.arrays()).map(|(number, _)| number * 10_000).collect(),
        constants_start: 1_000_000,
        counts_steps: true,
        checks_stack: true,
        inline_bytes: 1000,
        unroll_repeats: 8,
    };
    Program::new(cart, target)
}

fn tick(program: &Program) -> FunctionId {
    FunctionId(program.cart.tick().unwrap())
}

fn text(body: &Body, program: &Program) -> String {
    let name = |kind: NameKind, index: u32| program.cart.name(kind, index as u16).unwrap_or("?").to_owned();
    koyuki_mir::print(tick(program), body, program, &name)
}
