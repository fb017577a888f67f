//! Adds statements to a body, for the lifter and for back ends that write code of their own.

use koyuki_core::FaultKind;

use crate::{Body, Expr, Holds, Range, Site, SiteId, Stmt, Var};

/// A body that is being written, and where in the cart its new sites are.
#[derive(Debug, Default)]
pub struct Builder {
    pub body: Body,
    /// The [`Site::address`] of new sites.
    pub address: Option<u32>,
    /// The [`Site::caller`] of new sites.
    pub caller: Option<SiteId>,
}

impl Builder {
    pub fn add(&mut self, stmt: Stmt) {
        self.body.stmts.push(stmt);
    }

    pub fn site(&mut self, kind: Option<FaultKind>) -> SiteId {
        self.body.add_site(Site { kind, address: self.address, caller: self.caller, unsaved: Vec::new() })
    }

    /// Faults unless the value is other than 0.
    pub fn check(&mut self, holds: Expr, kind: FaultKind) {
        let site = self.site(Some(kind));
        self.add(Stmt::Check(holds, site));
    }

    /// The value as it is now, in a local of its own.
    pub fn kept(&mut self, value: Expr) -> Expr {
        let local = self.body.add_local(Holds { is_float: value.is_float, range: Range::ANY });
        self.add(Stmt::Set(Var::Local(local), value));
        self.body.get(local)
    }

    /// The value in a form that costs nothing to use twice.
    pub fn shared(&mut self, value: Expr) -> Expr {
        if value.is_leaf() { value } else { self.kept(value) }
    }
}
