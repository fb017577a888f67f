//! Promotion to read-only data: moves a typed const array out of memory if nothing can write to it.
//!
//! `const sprite = Uint2([1, 2, 3])` is a variable that the top level fills from a constant array. If it is never
//! written again, it can be that constant array, and takes none of the memory budget.
//!
//! A flow-insensitive points-to analysis finds the writes. References are never stored in arrays or returned, so they
//! travel only through variables and arguments. Starting from each store, fill and copy, and from each call of a host
//! that may write, it follows those back to the arrays that they can come from.

use foldhash::{HashMap, HashSet};
use koyuki_core::Value;
use koyuki_core::cart::Space;
use koyuki_core::ir::Type;

use crate::program::{Cell, Expr, FunctionId, IdVec, NamedConstant, Op, Program, Stmt, TOP_LEVEL};

/// The arrays and the variables that a reference may come from.
fn origins(reference: &Expr, found: &mut Vec<Cell>) {
    match reference.op {
        Op::Array(array) => found.push(Cell::Array(array)),
        Op::Get(var) => found.push(Cell::Var(var)),
        _ => reference.args.iter().filter(|arg| arg.element().is_some()).for_each(|arg| origins(arg, found)),
    }
}

/// The arrays that something may write to, and the variables through which it does.
fn written(program: &mut Program) -> HashSet<Cell> {
    let params: IdVec<FunctionId, _> =
        program.functions.iter().map(|function| function.params.clone()).collect();
    let (mut open, mut given) = (Vec::new(), HashMap::<Cell, Vec<Cell>>::default());
    let mut visit = |expr: &mut Expr| {
        for (index, reference) in expr.args.iter().enumerate().filter(|(_, arg)| arg.element().is_some()) {
            match expr.op {
                Op::Store | Op::Fill | Op::Copy if index == 0 => origins(reference, &mut open),
                Op::Host(import) if !program.imports[import].passive => origins(reference, &mut open),
                Op::Set(var) => origins(reference, given.entry(Cell::Var(var)).or_default()),
                Op::Call(callee) => {
                    origins(reference, given.entry(Cell::Var(params[callee][index])).or_default())
                }
                _ => {}
            }
        }
    };
    for function in &mut program.functions {
        Stmt::walk_code(&mut function.body, &mut visit);
    }
    let mut written = HashSet::default();
    while let Some(cell) = open.pop() {
        open.extend(given.remove(&cell).unwrap_or_default());
        written.insert(cell);
    }
    written
}

fn stored(value: f64, ty: Type) -> f64 {
    match ty {
        Type::F32 => (value as f32).into(),
        Type::F64 => value,
        _ => Value::Number(value).to_stored(ty).map_or(0.0, |bits| bits as i64 as f64),
    }
}

pub fn move_to_rom(program: &mut Program) {
    if !program.globals.iter().any(|global| global.is_const) {
        return;
    }
    let written = written(program);
    for stmt in &mut program.functions[TOP_LEVEL].body {
        if let Stmt::Init(global, setup) = stmt
            && let (global, [Expr { op: Op::Copy, args, .. }]) = (&mut program.globals[*global], &setup[..])
            && let (&Op::Array(id), &Op::Array(first)) = (&args[0].op, &args[1].op)
            && global.is_const
            && global.cells.len() == 1
            && !written.contains(&Cell::Array(id))
        {
            let first = program.arrays[first].values.clone();
            let array = &mut program.arrays[id];
            (array.space, array.values) =
                (Space::Constants, first.iter().map(|&value| stored(value, array.ty)).collect());
            let (name, values) = (global.name.clone(), array.values.clone());
            program.constants.push(NamedConstant {
                name,
                span: global.span,
                values,
                array: Some(id),
                parts: Vec::new(),
                used: false,
            });
            global.cells.clear();
            setup.clear();
        }
    }
}
