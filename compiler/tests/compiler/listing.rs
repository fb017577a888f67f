//! A short listing of a cart, for snapshots.

use koyuki_core::cart::{Cart, Field, Function, NameKind, Section};
use koyuki_core::ir::{Action, Instruction, Miss, Operand, Type, Var};

/// Its variables and imports, the code of the program's own functions, and the names of the libs'.
pub fn listing(cart: &Cart) -> String {
    let mut lines = Vec::new();
    for (index, scalar) in (0..).zip(cart.scalars()) {
        lines.push(format!("{}: {}", name(cart, NameKind::Scalar, index), scalar.ty));
    }
    for (index, array) in (0..).zip(cart.arrays()) {
        let name = name(cart, NameKind::Array, index);
        lines.push(format!("{name}: {}({}) in {:?}", array.ty, array.length, array.space));
    }
    let imports = (0..).map_while(|index| cart.import(index));
    lines.extend(imports.map(|import| format!("import {}", String::from_utf8_lossy(import.name))));
    for (index, function) in (0..).zip(cart.functions()) {
        let name = name(cart, NameKind::Function, index);
        if index >= cart.field(Field::OwnFunctions) {
            lines.push(format!("linked {name}"));
            continue;
        }
        lines.extend([String::new(), format!("{name}{}", frame(function))]);
        let at = |address| Instruction::decode(cart.section(Section::Code), address).map(|it| (address, it));
        let all = std::iter::successors(at(function.start), |(_, last)| at(last.next));
        for (address, it) in all.take_while(|(address, _)| *address < function.end) {
            lines.push(format!("{:4}  {}", address - function.start, instruction(cart, &it, function.start)));
        }
    }
    lines.join("\n")
}

fn name(cart: &Cart, kind: NameKind, index: u32) -> String {
    cart.name(kind, index as _).map_or(format!("#{index}"), Into::into)
}

fn frame(Function { frame, .. }: Function) -> String {
    let slots: Vec<_> =
        frame.locals.iter().enumerate().map(|(slot, &ty)| format!("%{slot} {}", Type(ty))).collect();
    let (params, locals) = slots.split_at(frame.params.into());
    let (params, locals) = (params.join(", "), locals.join(", "));
    format!("({params}) -> {}, locals [{locals}], {} bytes, {} slots", frame.result, frame.cost, frame.slots)
}

fn instruction(cart: &Cart, it: &Instruction, start: usize) -> String {
    let variable = |var| match var {
        Var::Global(index) => name(cart, NameKind::Scalar, index.into()),
        Var::Local(slot) => format!("%{slot}"),
    };
    let miss = |byte: u32| format!("else {:?}", Miss::from_byte(byte as u8).unwrap());
    let mut words = vec![format!("{:?}", it.action)];
    words.extend(it.operands.iter().filter_map(|operand| match *operand {
        Operand::None => None,
        Operand::Stack => Some("pop".into()),
        Operand::Var(var) => Some(variable(var)),
        Operand::Int(number) => Some(number.to_string()),
        Operand::Float(number) => Some(format!("{number:?}")),
    }));
    words.extend(match it.action {
        Action::Load => {
            Some(format!("of {} {}", name(cart, NameKind::Array, it.extra & 0xff), miss(it.extra >> 8)))
        }
        Action::Store | Action::Ref => Some(format!("of {}", name(cart, NameKind::Array, it.extra))),
        Action::Div | Action::Rem | Action::ToInt | Action::LoadRef => Some(miss(it.extra)),
        Action::Call => Some(name(cart, NameKind::Function, it.extra)),
        _ => it.target().map(|address| format!("to {}", address - start)),
    });
    words.extend(it.dest.map(|var| format!("-> {}", variable(var))));
    words.join(" ")
}
