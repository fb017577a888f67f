//! Which of its console's buttons a game uses, for a list of its controls.

use koyuki_core::{
    Cart,
    cart::Section,
    ir::{Action, Instruction, Operand},
};

use crate::{Profile, ports::Port};

/// The names of the buttons that a cart's code can read. Where that depends on a variable, it is all of them.
///
/// It goes by the code, since a cart may have no names and a button's function may be inlined.
pub fn buttons_read(cart: &Cart, profile: &Profile) -> Vec<String> {
    const PORT: u32 = Port::Buttons as u32;
    let code = cart.section(Section::Code);
    let mut is_read = vec![false; profile.buttons.len()];
    let mut constant = None;
    for instruction in
        std::iter::successors(Instruction::decode(code, 0), |it| Instruction::decode(code, it.next))
    {
        let Instruction { action, operands: [first, ..], dest, extra, .. } = instruction;
        match (action, first, constant) {
            (Action::Load, Operand::Stack, Some(index)) if extra & 0xff == PORT => {
                if let Some(is_read) = is_read.get_mut(index) {
                    *is_read = true;
                }
            }
            (Action::Load, ..) if extra & 0xff == PORT => is_read.fill(true),
            (Action::Ref, ..) if extra == PORT => is_read.fill(true),
            _ => {}
        }
        constant = match (action, first, dest) {
            (Action::Move, Operand::Int(number), None) => usize::try_from(number).ok(),
            _ => None,
        };
    }
    profile
        .buttons
        .iter()
        .zip(is_read)
        .filter(|&(_, is_read)| is_read)
        .map(|(it, _)| it.name.clone())
        .collect()
}
