//! How yuki-js groups an expression with `**` in it.
//!
//! It prints a program's tree and runs the text, and its printer has no precedence for `**`. So the parentheses
//! around a power and around its operands are lost, and `(a + b) ** 2` runs as `a + b ** 2`. The strict dialect
//! gives yuki-js's values, so it reads such an expression again as yuki-js prints it.

use swc_ecma_ast as js;

const SEQUENCE: u8 = 0;
const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const UNARY: u8 = 14;
const CALL: u8 = 15;

#[derive(Default)]
pub struct Parentheses {
    /// Every pair that yuki-js does not print.
    pub dropped: Vec<swc_common::Span>,
    /// The first of them that JavaScript needs.
    pub needed: Option<swc_common::Span>,
}

fn precedence(expr: &js::Expr) -> u8 {
    match expr {
        js::Expr::Seq(_) => SEQUENCE,
        js::Expr::Assign(_) => ASSIGNMENT,
        js::Expr::Cond(_) => CONDITIONAL,
        js::Expr::Bin(binary) => CONDITIONAL + binary.op.precedence(),
        js::Expr::Unary(_) => UNARY,
        _ => CALL,
    }
}

fn is_power(expr: &js::Expr) -> bool {
    matches!(expr, js::Expr::Bin(binary) if binary.op == js::BinaryOp::Exp)
}

impl Parentheses {
    pub fn of(expr: &js::Expr) -> Self {
        let mut found = Self::default();
        found.visit(expr, SEQUENCE, false);
        found
    }

    /// `least` is the lowest precedence that can stand here without parentheses.
    fn visit(&mut self, mut expr: &js::Expr, least: u8, in_power: bool) {
        let first = self.dropped.len();
        while let js::Expr::Paren(paren) = expr {
            self.dropped.push(paren.span);
            expr = &paren.expr;
        }
        let own = precedence(expr);
        if own < least && self.dropped.len() > first {
            if in_power || is_power(expr) {
                self.needed = self.needed.or(self.dropped.last().copied());
            } else {
                self.dropped.pop();
            }
        }
        let mut plain = |inner: &js::Expr, least| self.visit(inner, least, false);
        match expr {
            js::Expr::Bin(power) if is_power(expr) => {
                self.visit(&power.left, CALL, true);
                self.visit(&power.right, own, true);
            }
            js::Expr::Bin(binary) => [(&binary.left, own), (&binary.right, own + 1)]
                .into_iter()
                .for_each(|(side, least)| plain(side, least)),
            js::Expr::Seq(sequence) => sequence.exprs.iter().for_each(|part| plain(part, ASSIGNMENT)),
            js::Expr::Cond(choice) => {
                plain(&choice.test, CONDITIONAL + 1);
                [&choice.cons, &choice.alt].into_iter().for_each(|arm| plain(arm, ASSIGNMENT));
            }
            js::Expr::Assign(assign) => {
                if let js::AssignTarget::Simple(js::SimpleAssignTarget::Member(member)) = &assign.left {
                    self.index(member);
                }
                self.visit(&assign.right, ASSIGNMENT, false);
            }
            js::Expr::Unary(js::UnaryExpr { arg, .. }) | js::Expr::Update(js::UpdateExpr { arg, .. }) => {
                plain(arg, UNARY)
            }
            js::Expr::Call(call) => call.args.iter().for_each(|arg| plain(&arg.expr, ASSIGNMENT)),
            js::Expr::Member(member) => self.index(member),
            _ => {}
        }
    }

    fn index(&mut self, member: &js::MemberExpr) {
        if let js::MemberProp::Computed(index) = &member.prop {
            self.visit(&index.expr, SEQUENCE, false);
        }
    }
}
