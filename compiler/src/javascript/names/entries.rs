//! The functions that a host can call.
//!
//! A host gives numbers, so offering it a function adds numbers to all that the function's parameters can be. So only
//! those are offered that are meant for a host.

use super::scopes::{Binding, ScopeId};
use super::{Exports, Resolver};
use crate::javascript::tree::*;

/// Whether some code takes a parameter for an object, an array or a function.
fn needs_object(expr: &Expr, params: &[VarId]) -> bool {
    use Operator::{Index, Iterate, Listed, SetIndex};
    let takes_object = matches!(
        expr.op,
        Op::Field(_) | Op::SetField(_) | Op::Call(_) | Op::Operator(Index | SetIndex | Iterate | Listed)
    );
    takes_object && matches!(expr.args[0].op, Op::Get(var) if params.contains(&var))
        || expr.args.iter().any(|arg| needs_object(arg, params))
}

fn any_expr(body: &[Stmt], test: &impl Fn(&Expr) -> bool) -> bool {
    body.iter().any(|stmt| match stmt {
        Stmt::Expr(expr) | Stmt::Typed(_, expr) | Stmt::Return(expr) => test(expr),
        Stmt::Scope(_, body) | Stmt::Block(_, body) => any_expr(body, test),
        Stmt::If(expr, then, otherwise) => test(expr) || any_expr(then, test) || any_expr(otherwise, test),
        Stmt::Loop(parts, _) => test(&parts.test) || any_expr(&parts.body, test),
        Stmt::Switch(_, cases, _) => cases.iter().any(|case| any_expr(&case.1, test)),
        Stmt::Break(..) | Stmt::Continue(..) => false,
    })
}

impl<'t> Resolver<'t> {
    /// The first file's declared functions that nothing names, and that can take numbers.
    fn spare_functions(&self, scope: ScopeId) -> Vec<(Box<str>, VarId)> {
        let is_spare = |var: &&VarId| {
            let function = self.declared.get(var).and_then(|declared| declared.unused_function);
            function
                .map(|id| &self.script.functions[id])
                .is_some_and(|it| !any_expr(&it.body, &|expr| needs_object(expr, &it.params)))
        };
        self.scopes[scope]
            .variables
            .iter()
            .filter(is_spare)
            .map(|&var| (self.script.variables[var].name.clone(), var))
            .collect()
    }

    /// `tick`, the required functions and the exports. With no exports, on a console that requires none, the spare ones too.
    pub(super) fn entries(&mut self, scope: ScopeId, exports: Exports<'t>) {
        let offers_spare = exports.is_empty() && self.options.required.is_empty() && !self.options.eval;
        let spare = if offers_spare { self.spare_functions(scope) } else { Vec::new() };
        let required = self.options.required.iter().map(String::as_str).chain(["tick"]);
        let required = required.filter_map(|name| Some((name, *self.scopes[scope].names.get(name)?)));
        let named = required.chain(exports).filter_map(|(name, binding)| match binding {
            Binding::Variable(var) | Binding::Imported(var) => Some((name.into(), var)),
            _ => None,
        });
        for (name, var) in named.chain(spare) {
            if self.script.entries.iter().all(|entry| entry.name != name) {
                self.script.entries.push(Entry { name, var });
            }
        }
    }
}
