//! Keeps count of how release 0.1.0's trees named the globals, where today's trees differ.
//!
//! That release ordered a program's scalars by those counts, so its save states can be read only with them:
//! see `emit/base_layout.rs`. Any change to the checker that adds or removes a use of a global has to note it here.

use super::Checker;
use super::functions::Declared;
use super::item::{Item, Slot};
use crate::program::{Expr, Op, VarId};
use crate::syntax::{self, ExprKind};

impl<'t> Checker<'t> {
    /// Notes that in the present function 0.1.0 had this many more copies of an expression, or fewer.
    pub(super) fn recount(&mut self, expr: &Expr, more: isize) {
        expr.clone().walk_mut(&mut |part| {
            if let Op::Get(var) | Op::Set(var) = part.op {
                self.recount_variable(var, more);
            }
        });
    }

    fn recount_variable(&mut self, var: VarId, more: isize) {
        if self.program.variables[var].owner.is_none() {
            self.function().recounts.push((var, more));
        }
    }

    /// 0.1.0 had no thunks. It put a default at each call that left the argument out, and took every name in it for a
    /// global's, even an earlier parameter's.
    pub(super) fn recount_default(&mut self, definition: usize, index: usize, declared: &Declared) {
        let (syntax, scope) = (self.definitions[definition].syntax, self.definitions[definition].scope);
        match (declared, &syntax.params[index].init) {
            (Declared::Untyped(Some(Item::Value(value))), _) => self.recount(value, 1),
            (_, Some(default)) => {
                let outer =
                    (std::mem::replace(&mut self.frame.scope, scope), std::mem::take(&mut self.problems));
                self.recount_names(default);
                (self.frame.scope, self.problems) = outer;
            }
            _ => {}
        }
    }

    fn recount_names(&mut self, expr: &'t syntax::Expr) {
        match self.named(expr) {
            Some(Item::Slot { slot: Slot::Var(var), .. }) => self.recount_variable(var, 1),
            _ => expr.each_child(&mut |inner| self.recount_names(inner)),
        }
    }

    /// What a name or a record's field stands for, without using it.
    fn named(&mut self, expr: &'t syntax::Expr) -> Option<Item> {
        let ExprKind::Field(record, field) = &expr.kind else { return self.find(expr.name()?)?.item.clone() };
        let group = self.named(record).filter(|item| matches!(item, Item::Group(_)))?;
        Some(self.field(group, record.span, field, expr.span))
    }
}
