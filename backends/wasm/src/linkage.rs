//! What a function's code refers to: other functions by their indexes, and sites by their addresses.

use koyuki_mir::{FunctionId, Site};

/// In a site's entry, the address of a call by the host. No cart has so much code.
pub(crate) const NO_ADDRESS: u32 = 0xff_ffff;

/// A function that a module has only if its code calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Helper {
    Copy,
    Remainder,
}

/// It grows as the module's functions are written.
pub(crate) struct Linkage {
    /// The index in the module of each of the cart's functions that is there.
    pub functions: Vec<u32>,
    /// The helpers that follow all of those and their entries, and the index of the first.
    pub helpers: Vec<Helper>,
    pub first_helper: u32,
    /// The tables that follow the constants, and their address.
    pub data: Vec<u8>,
    pub data_address: u32,
    pub is_for_cranelift: bool,
}

impl Linkage {
    pub const HOST: u32 = 0;
    pub const FAULT: u32 = 1;

    pub fn helper(&mut self, helper: Helper) -> u32 {
        if !self.helpers.contains(&helper) {
            self.helpers.push(helper);
        }
        self.first_helper + self.helpers.iter().take_while(|&&other| other != helper).count() as u32
    }

    pub fn function(&self, function: FunctionId) -> u32 {
        self.functions[function.index()]
    }

    /// The first address after the tables.
    pub fn end(&self) -> u32 {
        self.data_address + self.data.len() as u32
    }

    /// Adds a site's entry, which the helper `fault` reads: an address, a kind, and the caller's entry or 0.
    pub fn add_site(&mut self, site: &Site, caller: u32) -> u32 {
        let (entry, kind) = (self.end(), site.kind.map_or(0, |kind| kind as u32));
        self.data.extend(
            [site.address.unwrap_or(NO_ADDRESS) | kind << 24, caller].map(u32::to_le_bytes).as_flattened(),
        );
        entry
    }
}
