//! A cart on its way to WebAssembly, in forms for people to read. `koyuki disasm` prints them.
//!
//! These take as long as [`translate`](crate::translate), so put a stranger's cart to [`check_size`](crate::check_size) first.

use koyuki_core::{Cart, cart::NameKind};
use koyuki_mir::{FunctionId, Names};
use wasm_encoder::{NameMap, NameSection, Section};

use crate::{
    Layout,
    linkage::Linkage,
    module::{self, Built, Extent, Role},
    target,
};

/// The text of each of a cart's functions, as the optimiser leaves it for WebAssembly.
pub fn mir(cart: &Cart, names: Names) -> Vec<String> {
    let program = target::program(*cart, &Layout::new(cart));
    let print = |(function, mut body)| {
        koyuki_mir::narrow(&mut body, &program, koyuki_mir::Waivers::NONE);
        koyuki_mir::print(function, &body, &program, names)
    };
    koyuki_mir::compile(&program, &Extent::Whole.entries(&program)).into_iter().map(print).collect()
}

/// The module that [`translate`](crate::translate) makes, followed by a section that names its functions.
pub fn named_module(cart: &Cart, names: Names) -> Vec<u8> {
    let layout = Layout::new(cart);
    let Built { mut wasm, roles, .. } =
        module::build(&target::program(*cart, &layout), &layout, Extent::Whole);
    let name = |function: FunctionId| names(NameKind::Function, function.0.into());
    let mut functions = NameMap::new();
    functions.append(Linkage::HOST, "koyuki.host");
    for (index, role) in (Linkage::HOST + 1..).zip(roles) {
        let text = match role {
            Role::Function(function) => name(function),
            Role::Entry(function) => format!("koyuki.enter.{}", name(function)),
            Role::Helper(helper) => format!("koyuki.{helper}"),
        };
        functions.append(index, &text);
    }
    let mut section = NameSection::new();
    section.functions(&functions);
    section.append_to(&mut wasm);
    wasm
}
