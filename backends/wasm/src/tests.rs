//! A snapshot of `tick` for each optimisation that only this back end makes. Each test also names what has to be there,
//! so that writing the snapshots anew cannot hide one that has stopped firing.

use koyuki_compiler::{Options, compile};
use koyuki_core::{Cart, cart::NameKind};
use koyuki_mir::{Body, FunctionId, Program};

use crate::{
    Layout,
    expand::expand,
    module::{self, Extent, Role},
    on_stack_replacement, target,
};

fn with_program<T>(source: &str, job: impl FnOnce(&Program, &Layout, FunctionId) -> T) -> T {
    let compilation = compile(&format!("'use extended'\n{source}"), &Options::default());
    let bytes = compilation.cart.as_ref().unwrap_or_else(|| panic!("{}", compilation.render(false)));
    let cart = Cart::load(bytes).unwrap();
    let layout = Layout::new(&cart);
    job(&target::program(cart, &layout), &layout, FunctionId(layout.tick))
}

/// `tick` as the optimiser leaves it, once it is expanded, and after on-stack replacement.
fn stages(source: &str) -> [String; 3] {
    with_program(source, |program, layout, tick| {
        let name =
            |kind: NameKind, index: u32| program.cart.name(kind, index as u16).unwrap_or("?").to_owned();
        let text = |body: &Body| koyuki_mir::print(tick, body, program, &name);
        let optimized = koyuki_mir::compile(program, &[tick]).remove(&tick).unwrap();
        let expanded = expand(optimized.clone(), false, program, layout);
        let mut replaced = expanded.clone();
        on_stack_replacement::run(&mut replaced, tick, program);
        [&optimized, &expanded, &replaced].map(text)
    })
}

/// The WebAssembly of `tick`, as Wasmtime is given it.
fn code(source: &str) -> String {
    with_program(source, |program, layout, tick| {
        let built = module::build(program, layout, Extent::Main);
        let at =
            built.roles.iter().position(|role| matches!(*role, Role::Function(it) if it == tick)).unwrap();
        let text = wasmprinter::print_bytes(built.wasm).unwrap();
        let function = text.split("\n  (func ").nth(at + 1).unwrap();
        format!("(func {}", function.replace("\n  ", "\n"))
    })
}

/// Takes the snapshot, and asserts how often some text occurs in the last of its parts.
fn snapshot(name: &str, source: &str, parts: &[String], (part, count): (&str, usize)) {
    let shown = format!("{source}\n\n{}", parts.join("\n-- becomes\n"));
    assert_eq!(parts.last().unwrap().matches(part).count(), count, "{part} in {shown}");
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, shown);
    });
}

#[test]
fn a_call_in_a_loop_has_one_check() {
    let source =
        "let n = Uint8, m = Uint8\nfunction next() { n += 3 }\nfunction tick() { while (n !== m) next() }";
    snapshot("fused-checks", source, &stages(source)[..2], ("check gt(%0, %", 1));
}

#[test]
fn a_long_loop_goes_on_in_a_new_call() {
    let source = "let n = Uint32, m = Uint32\nfunction tick() { while (n !== m) n = n * 7 + 1 }";
    snapshot("on-stack-replacement", source, &stages(source)[1..], ("call tick(", 1));
}

#[test]
fn a_global_is_loaded_once() {
    let source = "let x = Uint8, y = Uint8\nfunction tick() { x = x * x; y = x }";
    snapshot("global-mirrors", source, &[code(source)], ("i32.load8_u", 1));
}

#[test]
fn a_constant_address_is_an_offset() {
    let source = "let a = Uint16(256), i = Uint8\nfunction tick() { a[i] = a[3] }";
    snapshot("address-offsets", source, &[code(source)], ("i32.add", 0));
}

#[test]
fn division_by_a_constant_is_a_product() {
    let source = "let n = Uint16\nfunction tick() { n = n / 10 }";
    snapshot("reciprocal", source, &[code(source)], ("i32.mul", 1));
}

#[test]
fn a_small_product_is_a_shift_and_a_sum() {
    let source = "let n = Uint16\nfunction tick() { n = n * 5 }";
    snapshot("shift-and-add", source, &[code(source)], ("i32.shl", 1));
}

#[test]
fn a_loops_constant_is_anchored() {
    let source = "let n = Uint8, m = Uint7\nfunction tick() { while (n < m) n += 77 }";
    snapshot("anchors", source, &[code(source)], ("i32.const 77", 2));
}
