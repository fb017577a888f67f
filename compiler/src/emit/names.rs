//! The names that a host needs of a `'use koyuki'` cart, stripped or not: see `docs/cart-format.md`.

use koyuki_core::cart::{NameKind, image::Image};

use super::layout::Layout;
use crate::lower::Lowered;
use crate::program::{ArrayId, Program};

const THROW: &str = "$fault throw";

/// The constant strings, if the host may have to read one. The code itself may never do so.
pub fn pool(program: &Program, functions: &[Lowered]) -> Option<ArrayId> {
    program.pool.filter(|_| functions.iter().any(|it| program.functions[it.id].name == THROW))
}

/// Leaves only the runtime's names in a stripped cart, and adds that of its constant strings.
pub fn finish(program: &Program, layout: &Layout, is_stripped: bool, image: &mut Image) {
    image.names.retain(|(kind, _, name)| !is_stripped || kind.is_of_runtime(name.as_bytes()));
    let is_read = image.names.iter().any(|(.., name)| name == THROW);
    let pool = program.pool.filter(|_| is_read).and_then(|pool| layout.arrays.get(&pool));
    image.names.extend(pool.map(|&index| (NameKind::Array, index as u16, "$pool".into())));
}
