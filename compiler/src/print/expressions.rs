//! Expressions as text, with only the parentheses that JavaScript needs.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::ir::Cond;

use super::{Printer, values};
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::{Expr, Op};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Sequence,
    Assignment,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    Prefix,
    Call,
}

/// How an operator is written: as a symbol, or as a function if its precedence is a call's.
fn unary(op: UnaryOp) -> (&'static str, Precedence) {
    use Precedence::{Call, Prefix};
    match op {
        UnaryOp::Plus => ("+", Prefix),
        UnaryOp::Neg => ("-", Prefix),
        UnaryOp::Not => ("!", Prefix),
        UnaryOp::BitNot => ("~", Prefix),
        UnaryOp::Abs => ("Math.abs", Call),
        UnaryOp::Floor => ("Math.floor", Call),
        UnaryOp::Ceil => ("Math.ceil", Call),
        UnaryOp::Trunc => ("Math.trunc", Call),
        UnaryOp::Sqrt => ("Math.sqrt", Call),
        UnaryOp::Single => ("Math.fround", Call),
        UnaryOp::HighWord => ("$highWord", Call),
        UnaryOp::FromHighWord => ("$fromHighWord", Call),
    }
}

fn binary(op: BinaryOp) -> (&'static str, Precedence) {
    use Precedence::{BitAnd, BitOr, BitXor, Call, Equality, Order, Product, Shift, Sum};
    match op {
        BinaryOp::Add => ("+", Sum),
        BinaryOp::Sub => ("-", Sum),
        BinaryOp::Mul => ("*", Product),
        BinaryOp::Div => ("/", Product),
        BinaryOp::Rem => ("%", Product),
        BinaryOp::Pow => ("Math.pow", Call),
        BinaryOp::Min => ("Math.min", Call),
        BinaryOp::Max => ("Math.max", Call),
        BinaryOp::Imul => ("Math.imul", Call),
        BinaryOp::And => ("&", BitAnd),
        BinaryOp::Or => ("|", BitOr),
        BinaryOp::Xor => ("^", BitXor),
        BinaryOp::Shl => ("<<", Shift),
        BinaryOp::Shr => (">>", Shift),
        BinaryOp::Ushr => (">>>", Shift),
        BinaryOp::Identical(cond) => (if cond == Cond::Eq { "===" } else { "!==" }, Equality),
        BinaryOp::Compare(Cond::Eq) => ("==", Equality),
        BinaryOp::Compare(Cond::Ne) => ("!=", Equality),
        BinaryOp::Compare(Cond::Lt) => ("<", Order),
        BinaryOp::Compare(Cond::Le) => ("<=", Order),
        BinaryOp::Compare(Cond::Gt) => (">", Order),
        BinaryOp::Compare(Cond::Ge) => (">=", Order),
    }
}

impl Printer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> String {
        self.text(expr).0
    }

    /// In parentheses, unless it binds at least as tightly as `least`.
    fn operand(&mut self, expr: &Expr, least: Precedence) -> String {
        let (text, precedence) = self.text(expr);
        if precedence >= least { text } else { format!("({text})") }
    }

    /// Every index is converted, so the conversion is not shown.
    fn index(&mut self, index: &Expr) -> String {
        self.operand(if index.op == Op::Index { &index.args[0] } else { index }, Precedence::Assignment)
    }

    fn element(&mut self, args: &[Expr]) -> String {
        format!("{}[{}]", self.operand(&args[0], Precedence::Call), self.index(&args[1]))
    }

    fn list(&mut self, args: &[Expr]) -> String {
        args.iter().map(|arg| self.operand(arg, Precedence::Assignment)).collect::<Vec<_>>().join(", ")
    }

    fn call(&mut self, callee: &str, args: &[Expr]) -> String {
        format!("{callee}({})", self.list(args))
    }

    fn infix(&mut self, symbol: &str, precedence: Precedence, args: &[Expr]) -> (String, Precedence) {
        let (left, (right, tightness)) = (self.operand(&args[0], precedence), self.text(&args[1]));
        let right = if tightness > precedence { right } else { format!("({right})") };
        (format!("{left} {symbol} {right}"), precedence)
    }

    fn text(&mut self, expr: &Expr) -> (String, Precedence) {
        use Precedence::{Assignment, Call, Prefix};
        let (program, args) = (self.program, &expr.args[..]);
        let text = match expr.op {
            Op::Constant(constant) => values::constant(constant),
            Op::Get(var) => self.names.variable(program, var),
            Op::Set(var) => {
                return (format!("{} = {}", self.names.variable(program, var), self.list(args)), Assignment);
            }
            Op::Array(array) => self.names.array(program, array),
            Op::Own(index) => {
                let (ty, length) = program.functions[self.function].own_arrays[usize::from(index)];
                format!("{ty}({length})")
            }
            Op::Slice => self.call("$slice", args),
            Op::Length => self.operand(&args[0], Call) + ".length",
            Op::Index => self.call("$index", args),
            Op::Bound => format!("$bound({}, {})", self.index(&args[0]), self.list(&args[1..])),
            Op::Load { .. } => self.element(args),
            Op::Store => return (format!("{} = {}", self.element(args), self.list(&args[2..])), Assignment),
            Op::Fill => self.operand(&args[0], Call) + &self.call(".fill", &args[1..]),
            Op::Copy => self.call("$copy", args),
            Op::Unary(op) => match unary(op) {
                (name, Call) => self.call(name, args),
                // `-(-x)` keeps its parentheses, or it would read as `--x`.
                (symbol, _) => {
                    let least = if symbol == "!" { Prefix } else { Call };
                    return (format!("{symbol}{}", self.operand(&args[0], least)), Prefix);
                }
            },
            Op::Binary(op) => match binary(op) {
                (name, Call) => self.call(name, args),
                (symbol, precedence) => return self.infix(symbol, precedence, args),
            },
            Op::Logical { go_on: true } => return self.infix("&&", Precedence::And, args),
            Op::Logical { go_on: false } => return self.infix("||", Precedence::Or, args),
            Op::Conditional => {
                let test = self.operand(&args[0], Precedence::Or);
                return (
                    format!("{test} ? {} : {}", self.list(&args[1..2]), self.list(&args[2..])),
                    Assignment,
                );
            }
            Op::Sequence => return (self.list(args), Precedence::Sequence),
            Op::Call(callee) => self.call(&self.names.function(callee), args),
            Op::Host(import) => self.call(&program.imports[import].image.name, args),
            Op::Function(id) => self.names.function(id),
            Op::Wrap(ty) => format!("$wrap({ty}, {})", self.list(args)),
            Op::Whole => self.call("$whole", args),
            Op::NoHandle => "null".into(),
            Op::HandleId => self.call("$handleId", args),
        };
        (text, Call)
    }
}
