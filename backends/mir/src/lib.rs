#![doc = include_str!("../README.md")]

mod body;
mod builder;
mod expr;
mod ids;
mod lift;
mod optimize;
mod print;
mod program;
mod range;
mod storage;
mod target;
mod verify;

pub use body::{Body, Call, Callee, Site, Stmt};
pub use builder::Builder;
pub use expr::{Expr, Op};
pub use ids::{ArrayId, FunctionId, GlobalId, ImportId, Label, LocalId, SiteId};
pub use optimize::{
    Bodies, Pass, compile, compile_watched, eliminate_dead_code, narrow, narrow_expr, optimize,
};
pub use print::{Names, print};
pub use program::{Globals, Program, Summary, instructions};
pub use range::Range;
pub use storage::{Depth, Holds, Var};
pub use target::{Packing, Target};
pub use verify::{Broken, Waivers, debug_verify, verify};
