//! Checks that jumps go forward to instructions, and that loops nest.

use super::require;
use crate::{cart::Rule, limits};

/// The loops and forward jumps that are open at one place in a function.
pub(super) struct Flow {
    /// Where the body of each open loop starts, outermost first.
    loops: [u32; limits::LOOP_DEPTH],
    depth: usize,
    /// The targets ahead, nearest last. Each is an address above a byte that holds the deepest loop it may land in.
    targets: [u32; limits::OPEN_JUMPS],
    open: usize,
}

impl Flow {
    pub(super) fn new() -> Self {
        Self { loops: [0; _], depth: 0, targets: [0; _], open: 0 }
    }

    fn open_targets(&mut self) -> &mut [u32] {
        self.targets.get_mut(..self.open).unwrap_or_default()
    }

    /// Comes to an instruction, and says whether a jump lands on it.
    pub(super) fn arrive(&mut self, address: usize) -> Result<bool, Rule> {
        let Some(&mut nearest) = self.open_targets().last_mut() else { return Ok(false) };
        if (nearest >> 8) as usize > address {
            return Ok(false);
        }
        self.open -= 1;
        require(nearest == (address << 8 | self.depth) as u32, Rule::Jump)?;
        Ok(true)
    }

    /// Notes a jump to an address that is ahead, inside the function.
    pub(super) fn jump(&mut self, address: usize) -> Result<(), Rule> {
        let mut carried = (address << 8 | self.depth) as u32;
        // An earlier jump to the same place may land in no more loops than this one.
        if self.open_targets().iter().any(|&target| (target >> 8) as usize == address) {
            return Ok(());
        }
        for target in self.open_targets() {
            if *target < carried {
                core::mem::swap(target, &mut carried);
            }
        }
        *self.targets.get_mut(self.open).ok_or(Rule::Limit)? = carried;
        self.open += 1;
        Ok(())
    }

    pub(super) fn open_loop(&mut self, body: usize) -> Result<(), Rule> {
        *self.loops.get_mut(self.depth).ok_or(Rule::Limit)? = body as u32;
        self.depth += 1;
        Ok(())
    }

    pub(super) fn close_loop(&mut self, body: Option<usize>) -> Result<(), Rule> {
        let depth = self.depth.wrapping_sub(1);
        require(self.loops.get(depth).is_some_and(|&start| Some(start as usize) == body), Rule::Loop)?;
        self.depth = depth;
        for target in self.open_targets() {
            *target = (*target).min(*target & !0xff | depth as u32);
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Rule> {
        require(self.open == 0, Rule::Jump)?;
        require(self.depth == 0, Rule::Loop)
    }
}
