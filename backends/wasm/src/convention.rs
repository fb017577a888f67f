//! The calling convention: how a module's functions keep count of steps and of the stack.
//!
//! Both counts are parameters, so they stay in registers. The *room* is what the active calls leave of the cart's two
//! limits on calls, packed in one integer so that one subtraction takes from both.

use koyuki_core::{Cart, cart::Field, ir::Cond, limits};
use koyuki_mir::{Depth, Expr, Holds, LocalId, Op, Range, Var};

/// The steps left. Every function takes them first and gives them back last, as -1 after a fault.
pub(crate) const STEPS: LocalId = LocalId(0);
/// The room. Every function takes it second.
pub(crate) const ROOM: LocalId = LocalId(1);
/// What [`STEPS`] and [`ROOM`] hold.
pub(crate) const HIDDEN_PARAMS: [Holds; 2] = [Holds::int(Range::NATURAL); 2];

/// The low bits of a room, which hold its slots. The call budget takes the next 32.
pub(crate) const SLOT_BITS: u32 = 24;
/// One of these bits is set after more than all was taken from either part of a room.
const OVERDRAWN: i64 = i64::MIN | 1 << (SLOT_BITS - 1);

pub(crate) fn steps() -> Expr {
    Expr::get(Var::Local(STEPS), HIDDEN_PARAMS[0])
}

pub(crate) fn room() -> Expr {
    Expr::get(Var::Local(ROOM), HIDDEN_PARAMS[1])
}

fn packed(Depth { cost, slots }: Depth) -> i64 {
    i64::from(cost) << SLOT_BITS | i64::from(slots.min(limits::STACK_SLOTS + 1))
}

/// The room that there is with no call active.
pub(crate) fn whole_room(cart: Cart) -> i64 {
    packed(Depth { cost: cart.field(Field::CallBudget), slots: cart.field(Field::StackSlots) })
}

/// The room that is left below a depth.
pub(crate) fn room_after(depth: Depth) -> Expr {
    room().by(Op::Sub, packed(depth))
}

pub(crate) fn has_room_for(depth: Depth) -> Expr {
    room_after(depth).by(Op::And64, OVERDRAWN).is(Cond::Eq, 0)
}
