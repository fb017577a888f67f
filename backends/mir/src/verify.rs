//! The verifier: checks the rules that the passes and the back ends rely on. Only debug builds run it.

use std::{collections::BTreeMap, fmt};

use koyuki_core::{FaultKind, ir::Type};

use crate::{
    Body, Call, Callee, Expr, Holds, Label, LocalId, Op, Program, SiteId, Stmt, Var, expr::gives_float,
    program::parts,
};

/// Rules that a back end gives up once it has rewritten a body for itself.
#[derive(Clone, Copy, Debug)]
pub struct Waivers {
    /// Calls follow the back end's own convention. Their arguments and results need not match the callee's, a check may
    /// pass on a callee's fault, and a `Fill` or `Copy` may compute its positions.
    pub own_convention: bool,
    /// A local may be read before it is set.
    pub unset_locals: bool,
}

impl Waivers {
    pub const NONE: Self = Self { own_convention: false, unset_locals: false };
}

/// The first rule that a body breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken {
    /// The statement's place in the body.
    pub at: usize,
    pub rule: &'static str,
}

type Checked = Result<(), &'static str>;

fn require(holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(rule) }
}

/// With debug assertions, panics if the pass that has just run has broken the body. Without them it is no code at all.
#[inline]
pub fn debug_verify(body: &Body, program: &Program, waivers: Waivers, pass: &dyn fmt::Debug) {
    if cfg!(debug_assertions)
        && let Err(Broken { at, rule }) = verify(body, program, waivers)
    {
        panic!("after {pass:?}, statement {at} breaks the rule that {rule}: {:?}", body.stmts.get(at));
    }
}

/// Checks that:
///
/// - every index is in its table, and every operation has operands of the right number and kind;
/// - loops nest, each label is placed once, after its jumps, and no jump enters a loop;
/// - no run can read a local before it is set, or go past the last statement. A local that is first mentioned in a loop
///   is therefore set anew in each round, which lets a copy of the loop have its own;
/// - a check's site has a kind and a call's has none, and a target has only the checks that it asks for.
pub fn verify(body: &Body, program: &Program, waivers: Waivers) -> Result<(), Broken> {
    let at = |at| move |rule| Broken { at, rule };
    require(body.params <= body.locals.len(), "parameters are locals").map_err(at(0))?;
    let mut set = LocalSet(vec![0; body.locals.len().div_ceil(64)]);
    (0..body.params).for_each(|param| set.insert(LocalId::at(param)));
    let mut verifier = Verifier {
        body,
        program,
        waivers,
        set: Some(set),
        ahead: BTreeMap::new(),
        is_placed: vec![false; body.labels],
        open_loops: Vec::new(),
    };
    for (place, stmt) in body.stmts.iter().enumerate() {
        verifier.statement(place, stmt).map_err(at(place))?;
    }
    require(verifier.open_loops.is_empty(), "loops nest")
        .and(require(verifier.ahead.is_empty(), "a jump's label is placed"))
        .and(require(verifier.set.is_none(), "no run goes past the end"))
        .map_err(at(body.stmts.len()))
}

/// A bit for each local.
#[derive(Clone)]
struct LocalSet(Vec<u64>);

impl LocalSet {
    fn insert(&mut self, local: LocalId) {
        self.0[local.index() / 64] |= 1 << (local.0 % 64);
    }

    fn contains(&self, local: LocalId) -> bool {
        self.0[local.index() / 64] >> (local.0 % 64) & 1 != 0
    }
}

/// Keeps the locals that are also set on another path. `None` is a path that no run takes.
fn merge(set: &mut Option<LocalSet>, other: Option<LocalSet>) {
    match (set.as_mut(), other) {
        (Some(set), Some(other)) => set.0.iter_mut().zip(other.0).for_each(|(word, other)| *word &= other),
        (Some(_), None) => {}
        (None, other) => *set = other,
    }
}

struct Verifier<'a> {
    body: &'a Body,
    program: &'a Program<'a>,
    waivers: Waivers,
    /// The locals that are set on every path to here, unless there is no path.
    set: Option<LocalSet>,
    /// For each label ahead: the place of its first jump, and the locals that are set at all of them.
    ahead: BTreeMap<Label, (usize, Option<LocalSet>)>,
    is_placed: Vec<bool>,
    open_loops: Vec<usize>,
}

impl Verifier<'_> {
    fn statement(&mut self, at: usize, stmt: &Stmt) -> Checked {
        let (exprs, target) = (stmt.exprs(), &self.program.target);
        exprs.iter().try_for_each(|expr| self.expression(expr))?;
        let is_integer =
            |expr: &Expr| require(!expr.is_float, "a condition, an index or a count is an integer");
        match stmt {
            Stmt::Set(var, value) => {
                require(self.holds(*var)?.is_float == value.is_float, "a value suits its variable")?;
            }
            Stmt::Store(ty, _) | Stmt::Fill(ty, _) => {
                let (value, others) = exprs.split_last().expect("it has operands");
                self.access(*ty, others, self.waivers.own_convention && matches!(stmt, Stmt::Fill(..)))?;
                others.iter().try_for_each(is_integer)?;
                require(Holds::of(*ty).is_float == value.is_float, "a value suits its array")?;
            }
            Stmt::Copy(ty, _) => {
                exprs.iter().try_for_each(is_integer)?;
                exprs
                    .chunks_exact(2)
                    .try_for_each(|pair| self.access(*ty, pair, self.waivers.own_convention))?;
            }
            Stmt::Check(holds, site) => {
                is_integer(holds)?;
                require(
                    self.site(*site)?.is_some() || self.waivers.own_convention,
                    "a check has a kind of fault",
                )?;
                self.set.take_if(|_| holds.constant() == Some(0));
            }
            Stmt::CheckSteps(site) => {
                require(target.counts_steps, "only a target that counts steps has them")?;
                require(self.site(*site)? == Some(FaultKind::Steps), "a check has a kind of fault")?;
            }
            Stmt::TakeSteps { count, .. } => {
                require(target.counts_steps, "only a target that counts steps has them")
                    .and(is_integer(count))?;
            }
            Stmt::CheckStack(_, site) => {
                require(target.checks_stack, "only a target that checks the stack does so")?;
                require(self.site(*site)? == Some(FaultKind::CallStack), "a check has a kind of fault")?;
            }
            Stmt::Call(call) => self.call(call)?,
            Stmt::Jump(when, label) => {
                is_integer(when)?;
                require(
                    !*self.is_placed.get(label.index()).ok_or("a label is the body's")?,
                    "a jump goes forward",
                )?;
                merge(&mut self.ahead.entry(*label).or_insert((at, None)).1, self.set.clone());
                self.set.take_if(|_| !when.range.contains(0));
            }
            Stmt::Label(label) => {
                let is_placed = self.is_placed.get_mut(label.index()).ok_or("a label is the body's")?;
                require(!std::mem::replace(is_placed, true), "a label is placed once")?;
                if let Some((first_jump, set)) = self.ahead.remove(label) {
                    require(
                        self.open_loops.last().is_none_or(|&start| start < first_jump),
                        "no jump enters a loop",
                    )?;
                    merge(&mut self.set, set);
                }
            }
            Stmt::Loop => self.open_loops.push(at),
            Stmt::Repeat(when) => {
                is_integer(when).and(require(self.open_loops.pop().is_some(), "loops nest"))?;
                self.set.take_if(|_| !when.range.contains(0));
            }
            Stmt::Return(value) => {
                let (given, declared) =
                    (value.as_ref().map(|it| it.is_float), self.body.result.map(|it| it.is_float));
                require(given == declared, "a return suits the body's result")?;
                self.set = None;
            }
        }
        if let (Some(Var::Local(local)), Some(set)) = (stmt.written(), &mut self.set) {
            set.insert(local);
        }
        Ok(())
    }

    fn call(&self, Call { callee, args, result, site, .. }: &Call) -> Checked {
        require(self.site(*site)?.is_none(), "a call's site has no kind of fault")?;
        let (params, gives) = match *callee {
            Callee::Function(function) => {
                let summary = self.program.functions.get(function.index()).ok_or("a callee is the cart's")?;
                (self.program.params(function), summary.function.frame.result)
            }
            Callee::Host(import) => {
                let import = self.program.cart.import(import.index()).ok_or("a callee is the cart's")?;
                (import.params().flat_map(|param| parts(param.ty)).collect(), import.result.ty)
            }
        };
        let result = result.map(|local| self.holds(Var::Local(local))).transpose()?;
        let suits = args.iter().map(|arg| arg.is_float).eq(params.iter().map(|param| param.is_float))
            && result.map(|holds| holds.is_float) == (gives != Type::VOID).then(|| Holds::of(gives).is_float);
        require(suits || self.waivers.own_convention, "a call suits its callee")
    }

    /// Checks a site, and gives its kind.
    fn site(&self, id: SiteId) -> Result<Option<FaultKind>, &'static str> {
        let site = self.body.sites.get(id.index()).ok_or("a site is the body's")?;
        require(site.caller.is_none_or(|caller| caller < id), "a site comes after its caller's")?;
        for &(global, local) in &site.unsaved {
            let is_alike = self.holds(Var::Global(global))? == self.read(Var::Local(local))?;
            require(is_alike, "a value suits its variable")?;
        }
        Ok(site.kind)
    }

    fn holds(&self, var: Var) -> Result<Holds, &'static str> {
        match var {
            Var::Global(global) => {
                self.program.cart.scalar(global.index()).map(|scalar| Holds::of(scalar.ty))
            }
            Var::Local(local) => self.body.locals.get(local.index()).copied(),
        }
        .ok_or("a variable is declared")
    }

    fn read(&self, var: Var) -> Result<Holds, &'static str> {
        let holds = self.holds(var)?;
        if let (Var::Local(local), Some(set)) = (var, &self.set) {
            require(set.contains(local) || self.waivers.unset_locals, "a local is set before it is read")?;
        }
        Ok(holds)
    }

    /// Checks the array and the index that are the first two of these operands.
    fn access(&self, ty: Type, operands: &[Expr], may_compute: bool) -> Checked {
        let is_simple = operands[..2].iter().all(Expr::is_leaf);
        require(is_simple || may_compute, "an array and an index are constants or variables")?;
        let Op::Array(array) = operands[0].op else { return Ok(()) };
        require(
            self.program.cart.array(array.index()).is_some_and(|it| it.ty == ty),
            "an access suits its array",
        )
    }

    fn expression(&self, expr: &Expr) -> Checked {
        use Op::*;
        const I: bool = false;
        const F: bool = true;
        let are_floats: &[bool] = match expr.op {
            Int(_) | Float(_) | Get(_) | Array(_) | OwnArray(_) | HasSteps(_) | HasRoom(_) => &[],
            Select | Guard => &[I, expr.is_float, expr.is_float],
            Abs | Wrap(_) | ToFloat | FromBits => &[I],
            Add | Sub | Mul | Div | Rem | Min | Max | And | Or | Xor | Shl | Shr | Ushr | Imul => &[I, I],
            And64 | Compare(_) | Below | Load(_) => &[I, I],
            FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToWide | Bits => &[F],
            FAdd | FSub | FMul | FDiv | FRem | FMin | FMax | FCompare(_) => &[F, F],
        };
        let suits = expr.args.iter().map(|arg| arg.is_float).eq(are_floats.iter().copied());
        require(suits, "operands suit their operation")?;
        let is_float =
            if let Get(var) = expr.op { self.read(var)?.is_float } else { gives_float(expr.op, &expr.args) };
        require(expr.is_float == is_float, "an expression says whether it is a double")?;
        require(expr.range.low <= expr.range.high, "a range is not empty")?;
        match expr.op {
            Int(value) => require(expr.constant() == Some(value), "a constant's range is its value")?,
            Array(array) => {
                let start = self.program.target.array_starts.get(array.index()).map(|&start| start.into());
                require(start.is_some() && expr.constant() == start, "an array's range is its position")?;
            }
            Wrap(ty) => require(ty.is_narrow(), "only a narrow type wraps")?,
            Load(ty) => self.access(ty, &expr.args, false)?,
            _ => {}
        }
        expr.args.iter().try_for_each(|arg| self.expression(arg))
    }
}
