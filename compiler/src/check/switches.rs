//! `switch`.

use koyuki_core::ir::Cond;

use super::item::{Item, Lvalue};
use super::scopes::{Binding, ScopeId, Visibility};
use super::{Checker, Rules};
use crate::diagnostic::Code;
use crate::language::operators::BinaryOp;
use crate::program::{Expr, Op, Stmt};
use crate::source::Span;
use crate::syntax::{self, Case};

/// Whether the end of some statements is plainly never reached.
fn leaves(body: &[Stmt]) -> bool {
    matches!(body.last(), Some(Stmt::Break(_) | Stmt::Continue(_) | Stmt::Return(_)))
}

impl<'t> Checker<'t> {
    /// A switch is a row of `if`s. A flag carries control from one case's end into the next.
    pub(super) fn switch(&mut self, value: &'t syntax::Expr, cases: &'t [Case], out: &mut Vec<Stmt>) {
        let span = value.span;
        let mut setup = Vec::new();
        let value = self.number(value);
        let value = self.hold(value, &mut setup);
        let (outer, first_variable) = (self.frame.scope, self.program.variables.next_id());
        let scopes = self.enter_cases(cases);
        let test = |case: &'t Case| {
            let (op, wanted) = (BinaryOp::Identical(Cond::Eq), self.number(case.test.as_ref()?));
            self.note_operands(op, &value, &wanted, wanted.span);
            Some(Expr::binary(op, value.clone(), wanted, span))
        };
        let mut tests: Vec<_> = cases.iter().map(test).collect();
        let (label, bodies) = self.targeted(None, false, |this| {
            cases.iter().zip(scopes).map(|(case, scope)| this.case(case, scope)).collect::<Vec<_>>()
        });
        self.frame.scope = outer;
        // A jump may pass the declaration of a variable that a later case uses. The budget counts it only in its own case,
        // as release 0.1.0 did.
        let shared: Vec<_> =
            self.frame.shared_variables.extract_if(.., |var| *var >= first_variable).collect();
        for var in shared {
            let ty = self.lvalue_type(&Lvalue::Var(var));
            setup.push(Expr::new(Op::Set(var), [Self::zero(ty, span)], span));
        }
        out.extend(setup.into_iter().map(Stmt::Expr));
        if let Some(default) =
            tests.iter().position(Option::is_none).filter(|default| default + 1 < tests.len())
        {
            self.choose_case_first(&mut tests, default, span, out);
        }
        let flag = self.add_local(String::new(), None);
        let (mut block, mut falls_in, mut uses_flag) = (Vec::new(), false, false);
        for (index, (test, mut body)) in tests.into_iter().zip(bodies).enumerate() {
            let Some(mut test) = test else {
                block.append(&mut body);
                break;
            };
            if falls_in {
                test = Expr::logical(false, self.get(flag, span), test, span);
            }
            falls_in = !leaves(&body) && index + 1 < cases.len();
            uses_flag |= falls_in;
            body.extend(falls_in.then(|| Stmt::Expr(self.set(flag, Expr::number(1, span), span))));
            block.push(Stmt::If(test, body, Vec::new()));
        }
        out.extend(uses_flag.then(|| Stmt::Expr(self.set(flag, Expr::number(0, span), span))));
        out.push(Stmt::Block(label, block));
    }

    /// Enters the scope of a `switch`, and gives one inside it for each case. JavaScript has only the first, but with
    /// the others the cases' locals share their bytes, and two cases may declare the same name.
    fn enter_cases(&mut self, cases: &'t [Case]) -> Vec<ScopeId> {
        let whole = self.add_scope(Some(self.frame.scope));
        let mut scopes = Vec::new();
        for case in cases {
            let scope = *scopes.push_mut(self.add_scope(Some(whole)));
            self.frame.scope = scope;
            self.hoist(&case.body);
            self.frame.scope = whole;
            for (name, binding) in self.scopes[scope].names.clone() {
                let is_hoisted = binding.item.is_some() && binding.declaration.is_none();
                if !self.scopes[whole].names.contains_key(name) {
                    let binding = if is_hoisted && self.corrects() { binding } else { self.hidden(name) };
                    self.scopes[whole].names.insert(name, binding);
                }
            }
        }
        self.frame.scope = whole;
        scopes
    }

    /// Checks a case's body, and shows its names to the later cases.
    fn case(&mut self, case: &'t Case, scope: ScopeId) -> Vec<Stmt> {
        let (whole, live_bits) = (std::mem::replace(&mut self.frame.scope, scope), self.frame.live_bits);
        let mut body = Vec::new();
        case.body.iter().for_each(|stmt| self.stmt(stmt, &mut body));
        (self.frame.scope, self.frame.live_bits) = (whole, live_bits);
        for (name, binding) in self.scopes[scope].names.clone() {
            // A local array has no room until its declaration has run.
            let is_usable = binding.owner.is_none()
                || matches!(binding.item, Some(Item::Lvalue { lvalue: Lvalue::Var(_), .. }));
            let is_shown = binding.declaration.is_some() && self.rules == Rules::Current;
            let Some(shown) = self.scopes[whole].names.get_mut(name).filter(|_| is_shown) else {
                continue;
            };
            if is_usable {
                *shown = Binding { visibility: Visibility::EarlierCase, ..binding };
            } else if shown.visibility != Visibility::Hidden {
                *shown = Binding { visibility: Visibility::EarlierCase, ..Binding::default() };
            }
        }
        body
    }

    pub(super) fn use_across_cases(&mut self, name: &str, item: &Item, span: Span) {
        self.corrects();
        if let &Item::Lvalue { lvalue: Lvalue::Var(var), .. } = item
            && !self.frame.shared_variables.contains(&var)
        {
            self.frame.shared_variables.push(var);
        }
        let message = format!("`{name}` is declared in an earlier case, and a jump to this one skips that");
        let hint = "JavaScript throws then, and here a variable is 0: declare it above the `switch`";
        self.warn(Code::TooEarly, span, message, hint.into());
    }

    /// A `default` before other cases has to wait for their tests, so these all run ahead of the bodies.
    fn choose_case_first(
        &mut self,
        tests: &mut [Option<Expr>],
        default: usize,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let chosen = self.add_local(String::new(), None);
        let (label, ()) = self.targeted(None, false, |_| ());
        let mut block = Vec::new();
        for (index, test) in (0u32..).zip(tests) {
            let is_chosen = Expr::binary(
                BinaryOp::Identical(Cond::Eq),
                self.get(chosen, span),
                Expr::number(index, span),
                span,
            );
            if let Some(test) = test.replace(is_chosen) {
                let choose = Stmt::Expr(self.set(chosen, Expr::number(index, span), span));
                block.push(Stmt::If(test, vec![choose, Stmt::Break(label)], Vec::new()));
            }
        }
        block.push(Stmt::Expr(self.set(chosen, Expr::number(default as u32, span), span)));
        out.push(Stmt::Block(label, block));
    }
}
