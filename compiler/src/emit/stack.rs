//! Worst-case stack analysis: how many slots a cart needs, so that only its memory budget ever stops a call.
//!
//! Without recursion, that is the longest path through the call graph. A cycle can go round only until its calls have
//! used up the budget, so it adds the most slots that any of its functions takes for a byte, times the budget. A
//! function that holds 3 bytes and 4 slots while it calls itself, with 300 bytes to spare, adds 400 slots.

use koyuki_core::cart::{Frame, image::FunctionImage};

use super::encode::CallSite;
use super::layout::Layout;
use crate::lower::code::Callee;
use crate::program::{Function, Program, components};

/// A lib's calls cost no memory, so its recursion needs a limit of its own.
const LIB_DEPTH: u64 = 256;

pub fn fixed_slots(image: &FunctionImage) -> u64 {
    let arrays = image.own.iter().map(|&(ty, length)| u64::from(Frame::array_slots(ty, length)));
    image.locals.len() as u64 + arrays.sum::<u64>() + 1
}

pub struct StackNeed {
    /// For the deepest chain in which no function comes twice.
    pub chain: u64,
    /// For all the recursion that the budget allows.
    pub recursion: u64,
}

/// All three lists are in the cart's order.
pub fn slots(
    program: &Program,
    layout: &Layout,
    functions: &[&Function],
    images: &[FunctionImage],
    calls: &[Vec<CallSite>],
    budget: u64,
) -> StackNeed {
    // One more node stands for a host that may call any entry.
    let host = functions.len();
    let is_open = |id: &usize| *id > 0 && (functions[*id].is_entry || functions[*id].is_callback);
    let mut edges: Vec<Vec<(usize, u64)>> = Vec::new();
    for (image, calls) in images.iter().zip(calls) {
        let edge = |call: &CallSite| {
            let callee = match call.callee {
                Callee::Function(id) => layout.functions[&id],
                Callee::Host(id) => {
                    let import = &program.imports[id];
                    (!import.passive && import.image.signature.is_empty()).then_some(host)?
                }
            };
            Some((callee, fixed_slots(image) + u64::from(call.held)))
        };
        edges.push(calls.iter().filter_map(edge).collect());
    }
    edges.push((0..host).filter(is_open).map(|id| (id, 0)).collect());

    let own_slots = |id: usize| images.get(id).map_or(0, |image| u64::from(image.slots));
    let cost = |id: usize| images.get(id).map_or(0, |image| u64::from(image.cost));
    let (mut needs, mut recursion) = (vec![0; host + 1], 0);
    for component in components(
        host + 1,
        edges.iter().enumerate().flat_map(|(id, edges)| edges.iter().map(move |edge| (id, edge.0))),
    ) {
        let members = || component.members.iter().copied();
        let need = |id: usize| {
            edges[id].iter().map(|&(callee, below)| below + needs[callee]).fold(own_slots(id), u64::max)
        };
        let mut deepest = members().map(need).max().unwrap_or(0);
        if component.is_cycle {
            let stride = |id: usize| edges[id].iter().map(|edge| edge.1).max().unwrap_or(0);
            let free: u64 = members().filter(|&id| cost(id) == 0).map(stride).sum();
            let filled = members()
                .filter(|&id| cost(id) > 0)
                .map(|id| (stride(id) + free).saturating_mul(budget).div_ceil(cost(id)));
            recursion = filled.fold(recursion, u64::max);
            deepest += free * LIB_DEPTH;
        }
        members().for_each(|id| needs[id] = deepest);
    }
    // A C function may run a callback before it returns.
    let callback = (0..host).filter(|&id| functions[id].is_callback).map(|id| needs[id]).max();
    StackNeed { chain: needs[0].max(needs[host]) + callback.unwrap_or(0), recursion }
}
