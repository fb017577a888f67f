//! Writes a body as text, for `koyuki disasm --form mir` and for tests. The README has the notation.

use koyuki_core::{cart::NameKind, ir::Type};

use crate::{
    ArrayId, Body, Call, Callee, Depth, Expr, FunctionId, Holds, LocalId, Op, Program, Range, SiteId, Stmt,
    Var,
};

/// Gives the name of an entry in one of a cart's tables.
pub type Names<'a> = &'a dyn Fn(NameKind, u32) -> String;

/// A function's body, a statement to a line.
pub fn print(function: FunctionId, body: &Body, program: &Program, names: Names) -> String {
    let mut printer = Printer { body, program, names, is_declared: vec![false; body.locals.len()] };
    let params: Vec<_> =
        (0..body.params).map(|param| printer.assigned(Var::Local(LocalId::at(param)))).collect();
    let mut text = format!("{}({})", printer.callee(Callee::Function(function)), params.join(", "));
    text.extend(body.result.map(|result| format!(" -> {}", holds(result))));
    text += "\n";
    let mut depth = 1;
    for stmt in &body.stmts {
        depth -= usize::from(matches!(stmt, Stmt::Repeat(_)));
        text += &format!("{}{}\n", "  ".repeat(depth), printer.statement(stmt));
        depth += usize::from(matches!(stmt, Stmt::Loop));
    }
    text
}

fn holds(Holds { is_float, range }: Holds) -> String {
    match range {
        _ if is_float => Type::F64.to_string(),
        Range::ANY => Type::WIDE.to_string(),
        Range { low, high } => format!("{low}..={high}"),
    }
}

fn depth(Depth { cost, slots }: Depth) -> String {
    format!("{cost} bytes, {slots} slots")
}

/// `FromBits` as `from_bits`, and `FAdd` as `fadd`.
fn snake_case(name: &dyn std::fmt::Debug) -> String {
    let mut text = String::new();
    for letter in format!("{name:?}").chars().take_while(|&letter| letter != '(') {
        text.extend((letter.is_uppercase() && text.len() > 1).then_some('_'));
        text.push(letter.to_ascii_lowercase());
    }
    text
}

struct Printer<'a> {
    body: &'a Body,
    program: &'a Program<'a>,
    names: Names<'a>,
    /// The locals whose ranges have been shown.
    is_declared: Vec<bool>,
}

impl Printer<'_> {
    fn statement(&mut self, stmt: &Stmt) -> String {
        let exprs = stmt.exprs();
        let expr = |at: usize| self.expression(&exprs[at]);
        let when = || if exprs[0].op == Op::Int(1) { String::new() } else { format!(" if {}", expr(0)) };
        match stmt {
            Stmt::Set(var, value) => format!("{} = {}", self.assigned(*var), self.expression(value)),
            Stmt::Store(ty, _) => format!("{} = {}", self.element(*ty, exprs), expr(2)),
            Stmt::Fill(ty, _) => {
                format!("fill {} for {} with {}", self.element(*ty, exprs), expr(2), expr(3))
            }
            Stmt::Copy(ty, _) => {
                format!(
                    "copy {} for {} from {}",
                    self.element(*ty, exprs),
                    expr(4),
                    self.element(*ty, &exprs[2..])
                )
            }
            Stmt::Check(_, site) => {
                let kind = self.body.sites[site.index()].kind;
                format!(
                    "check {} else {}{}",
                    expr(0),
                    kind.map_or("fault", |kind| kind.name()),
                    self.site(*site)
                )
            }
            Stmt::CheckSteps(site) => format!("check steps{}", self.site(*site)),
            Stmt::TakeSteps { may_run_out: false, .. } => format!("take steps {}", expr(0)),
            Stmt::TakeSteps { may_run_out: true, .. } => format!("take steps up to {}", expr(0)),
            Stmt::CheckStack(need, site) => format!("check stack for {}{}", depth(*need), self.site(*site)),
            Stmt::Call(Call { callee, args, result, site, .. }) => {
                let result = result.map(|local| self.assigned(Var::Local(local)) + " = ").unwrap_or_default();
                format!("{result}call {}({}){}", self.callee(*callee), self.list(args), self.site(*site))
            }
            Stmt::Jump(_, label) => format!("goto L{}{}", label.0, when()),
            Stmt::Label(label) => format!("L{}:", label.0),
            Stmt::Loop => "loop".into(),
            Stmt::Repeat(_) => format!("repeat{}", when()),
            Stmt::Return(None) => "return".into(),
            Stmt::Return(Some(_)) => format!("return {}", expr(0)),
        }
    }

    /// The addresses that a fault's trace would have, and the globals that it would store.
    fn site(&self, id: SiteId) -> String {
        let site = |id: SiteId| &self.body.sites[id.index()];
        let trace = std::iter::successors(Some(site(id)), |inner| inner.caller.map(site));
        let addresses = trace.filter_map(|site| site.address).map(|address| format!(" @{address:04x}"));
        let saves = site(id).unsaved.iter().map(|&(global, local)| {
            format!(", saving {} = {}", self.variable(Var::Global(global)), self.variable(Var::Local(local)))
        });
        addresses.chain(saves).collect()
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Function(function) => (self.names)(NameKind::Function, function.0.into()),
            Callee::Host(import) => {
                let name = self.program.cart.import(import.index()).map_or(&[][..], |import| import.name);
                format!("host {}", String::from_utf8_lossy(name).escape_debug())
            }
        }
    }

    fn variable(&self, var: Var) -> String {
        match var {
            Var::Global(global) => (self.names)(NameKind::Scalar, global.0.into()),
            Var::Local(local) => format!("%{}", local.0),
        }
    }

    /// An array's name without its lengths, which would look like indexes: `foes[8].x` is `foes.x`.
    fn array(&self, array: ArrayId) -> String {
        let name = (self.names)(NameKind::Array, array.0.into());
        name.split('[').map(|part| part.split_once(']').map_or(part, |(_, rest)| rest)).collect()
    }

    /// A variable that is being set. The first time, a local is shown with what it holds.
    fn assigned(&mut self, var: Var) -> String {
        match var {
            Var::Local(local) if !std::mem::replace(&mut self.is_declared[local.index()], true) => {
                format!("{}: {}", self.variable(var), holds(self.body.locals[local.index()]))
            }
            _ => self.variable(var),
        }
    }

    /// The element that the first two of these operands name.
    fn element(&self, ty: Type, operands: &[Expr]) -> String {
        let array = match operands[0].op {
            Op::Array(array) => self.array(array),
            _ => format!("({ty} at {})", self.expression(&operands[0])),
        };
        format!("{array}[{}]", self.expression(&operands[1]))
    }

    fn list(&self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.expression(expr)).collect::<Vec<_>>().join(", ")
    }

    fn expression(&self, expr: &Expr) -> String {
        let width = if expr.width < 64 { format!(".{}", expr.width) } else { String::new() };
        let args = || self.list(&expr.args);
        match expr.op {
            Op::Int(value) => value.to_string(),
            // Boxed values are NaNs that differ only in their bits.
            Op::Float(bits) if f64::from_bits(bits).is_nan() => format!("NaN:{bits:x}"),
            Op::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Op::Get(var) => self.variable(var),
            Op::Array(array) => format!("&{}", self.array(array)),
            Op::OwnArray(slot) => format!("own_array({slot})"),
            Op::Load(ty) => self.element(ty, &expr.args),
            Op::HasSteps(steps) => format!("has_steps({steps})"),
            Op::HasRoom(need) => format!("has_room({})", depth(need)),
            Op::Wrap(ty) => format!("wrap{width}({}, {ty})", args()),
            Op::Compare(cond) => format!("{}({})", snake_case(&cond), args()),
            Op::FCompare(cond) => format!("f{}({})", snake_case(&cond), args()),
            Op::Below => format!("below({})", args()),
            op => format!("{}{width}({})", snake_case(&op), args()),
        }
    }
}
