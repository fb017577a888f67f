//! A function's body: a flat list of statements, with jumps that go forward and loops that nest.

use koyuki_core::{FaultKind, ir::Type};

use crate::{
    Depth, Expr, FunctionId, GlobalId, Holds, ImportId, Label, LocalId, Op, SiteId, Var, expr::access_size,
};

/// A place where a run can stop. With the sites of its callers, it gives a fault its kind and its trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// A call's site has none: a fault that passes through it has begun in the callee.
    pub kind: Option<FaultKind>,
    /// The address of the cart's instruction. Code that a back end has added may have none.
    pub address: Option<u32>,
    /// The site of the inlined call that it is in.
    pub caller: Option<SiteId>,
    /// The globals whose values are in locals here, and have to be stored before the run stops.
    pub unsaved: Vec<(GlobalId, LocalId)>,
}

/// What a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Function(FunctionId),
    /// A host function. It may set any variable, and call back in.
    Host(ImportId),
}

/// A call. The statements before it have taken its step and checked the stack.
#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    /// Where the callee's frame starts, with its cost paid. For a host, where a call back in would start.
    pub depth: Depth,
    /// A reference is two of these: its position and its length.
    pub args: Vec<Expr>,
    pub result: Option<LocalId>,
    /// A fault in the callee leaves through this.
    pub site: SiteId,
}

/// A statement. Its arrays and indexes are as [`Op::Load`]'s, and all the elements that it touches are there.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// The value is already within the variable's type.
    Set(Var, Expr),
    /// `[array, index, value]`: writes an element. The value is within the type, unless the target's elements have no
    /// spare bits: then the store wraps it.
    Store(Type, Box<[Expr; 3]>),
    /// `[array, index, count, value]`: stores the value in so many elements.
    Fill(Type, Box<[Expr; 4]>),
    /// `[to array, index, from array, index, count]`: copies elements one by one, upwards.
    Copy(Type, Box<[Expr; 5]>),
    /// Faults if the value is 0.
    Check(Expr, SiteId),
    /// Faults if no step is left.
    CheckSteps(SiteId),
    /// Takes so many steps. They are there, unless it `may_run_out`: then it takes as many as are left.
    TakeSteps {
        count: Expr,
        may_run_out: bool,
    },
    /// Faults unless both limits on calls allow this depth.
    CheckStack(Depth, SiteId),
    Call(Call),
    /// Goes forward unless the value is 0. It may leave loops, but not enter one.
    Jump(Expr, Label),
    Label(Label),
    Loop,
    /// Closes the innermost loop, and goes back unless the value is 0.
    Repeat(Expr),
    Return(Option<Expr>),
}

impl Stmt {
    pub fn store(ty: Type, array: Expr, index: Expr, value: Expr) -> Self {
        Self::Store(ty, Box::new([array, index, value]))
    }

    /// A jump that is always taken.
    pub fn goto(label: Label) -> Self {
        Self::Jump(Expr::int(1), label)
    }

    pub fn exprs(&self) -> &[Expr] {
        match self {
            Self::Set(_, value) | Self::Check(value, _) | Self::TakeSteps { count: value, .. } => {
                std::slice::from_ref(value)
            }
            Self::Jump(when, _) | Self::Repeat(when) => std::slice::from_ref(when),
            Self::Store(_, parts) => &parts[..],
            Self::Fill(_, parts) => &parts[..],
            Self::Copy(_, parts) => &parts[..],
            Self::Call(call) => &call.args,
            Self::Return(value) => value.as_slice(),
            Self::CheckSteps(_) | Self::CheckStack(..) | Self::Label(_) | Self::Loop => &[],
        }
    }

    pub fn exprs_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Set(_, value) | Self::Check(value, _) | Self::TakeSteps { count: value, .. } => {
                std::slice::from_mut(value)
            }
            Self::Jump(when, _) | Self::Repeat(when) => std::slice::from_mut(when),
            Self::Store(_, parts) => &mut parts[..],
            Self::Fill(_, parts) => &mut parts[..],
            Self::Copy(_, parts) => &mut parts[..],
            Self::Call(call) => &mut call.args,
            Self::Return(value) => value.as_mut_slice(),
            Self::CheckSteps(_) | Self::CheckStack(..) | Self::Label(_) | Self::Loop => &mut [],
        }
    }

    /// The variable that it sets. A call may set globals too: see [`Program::writes`](crate::Program::writes).
    pub(crate) fn written(&self) -> Option<Var> {
        match self {
            Self::Set(var, _) => Some(*var),
            Self::Call(call) => call.result.map(Var::Local),
            Self::Store(..) | Self::Fill(..) | Self::Copy(..) | Self::TakeSteps { .. } => None,
            Self::Check(..) | Self::CheckSteps(_) | Self::CheckStack(..) => None,
            Self::Jump(..) | Self::Label(_) | Self::Loop | Self::Repeat(_) | Self::Return(_) => None,
        }
    }

    /// Whether it may stop the run, or skip statements after it.
    pub(crate) fn may_leave(&self) -> bool {
        match self {
            Self::Check(..) | Self::CheckSteps(_) | Self::CheckStack(..) | Self::Call(_) => true,
            Self::Jump(..) | Self::Return(_) => true,
            Self::Set(..) | Self::Store(..) | Self::Fill(..) | Self::Copy(..) | Self::TakeSteps { .. } => {
                false
            }
            Self::Label(_) | Self::Loop | Self::Repeat(_) => false,
        }
    }

    /// Replaces each variable that it reads or sets. A call's result can only become another local.
    pub fn rename(&mut self, renamed: &mut dyn FnMut(Var) -> Var) {
        for expr in self.exprs_mut() {
            expr.rewrite(&mut |part| {
                if let Op::Get(var) = &mut part.op {
                    *var = renamed(*var);
                }
            });
        }
        match self {
            Self::Set(var, _) => *var = renamed(*var),
            Self::Call(Call { result: Some(result), .. }) => match renamed(Var::Local(*result)) {
                Var::Local(local) => *result = local,
                Var::Global(_) => unreachable!("results go to locals"),
            },
            _ => {}
        }
    }

    /// Roughly how much code it makes.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Store(ty, parts) => 1 + access_size(*ty, &parts[0], &parts[1]) + parts[2].size(),
            Self::CheckSteps(_) => 4,
            Self::TakeSteps { count, may_run_out } => 3 + count.size() + 2 * usize::from(*may_run_out),
            // Only loops are measured, and there a back end can make it part of the step's check.
            Self::CheckStack(..) => 0,
            _ => 1 + self.exprs().iter().map(Expr::size).sum::<usize>(),
        }
    }

    pub fn each_read(&self, visit: &mut dyn FnMut(Var)) {
        for expr in self.exprs() {
            expr.walk(&mut |part| {
                if let Op::Get(var) = part.op {
                    visit(var);
                }
            });
        }
    }
}

/// A function, with those that are inlined in it. [`verify`](crate::verify) lists the rules that it keeps.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub stmts: Vec<Stmt>,
    pub locals: Vec<Holds>,
    /// How many of the locals, from the first, are parameters.
    pub params: usize,
    pub result: Option<Holds>,
    pub sites: Vec<Site>,
    /// How many labels have been given out.
    pub labels: usize,
}

impl Body {
    pub fn add_local(&mut self, holds: Holds) -> LocalId {
        self.locals.push(holds);
        LocalId::at(self.locals.len() - 1)
    }

    pub fn add_label(&mut self) -> Label {
        self.labels += 1;
        Label::at(self.labels - 1)
    }

    pub fn add_site(&mut self, site: Site) -> SiteId {
        self.sites.push(site);
        SiteId::at(self.sites.len() - 1)
    }

    /// A local's value.
    pub fn get(&self, local: LocalId) -> Expr {
        Expr::get(Var::Local(local), self.locals[local.index()])
    }

    /// For each `Loop`, by its place among the statements, the place of its `Repeat`. Other statements have 0.
    pub fn loop_ends(&self) -> Vec<usize> {
        let (mut ends, mut open) = (vec![0; self.stmts.len()], Vec::new());
        for (at, stmt) in self.stmts.iter().enumerate() {
            match stmt {
                Stmt::Loop => open.push(at),
                Stmt::Repeat(_) => ends[open.pop().expect("loops nest")] = at,
                _ => {}
            }
        }
        ends
    }

    /// Each local's live interval: the places of its first mention and of the last statement that needs it.
    pub fn live_intervals(&self) -> Vec<(usize, usize)> {
        let loop_ends = self.loop_ends();
        let mut first = vec![usize::MAX; self.locals.len()];
        first[..self.params].fill(0);
        let (mut last, mut open) = (vec![0; self.locals.len()], Vec::new());
        for (at, stmt) in self.stmts.iter().enumerate() {
            let mut mention = |var| {
                if let Var::Local(local) = var {
                    let local = local.index();
                    first[local] = first[local].min(at);
                    // A value from before a loop is needed again in the next round.
                    let outermost = open.get(open.partition_point(|&start| start < first[local]));
                    last[local] = last[local].max(outermost.map_or(at, |&start| loop_ends[start]));
                }
            };
            stmt.each_read(&mut mention);
            stmt.written().map(mention);
            match stmt {
                Stmt::Loop => open.push(at),
                Stmt::Repeat(_) => _ = open.pop(),
                _ => {}
            }
        }
        first.into_iter().zip(last).collect()
    }
}
