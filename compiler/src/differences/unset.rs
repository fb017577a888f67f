//! Definite assignment: finds the reads that can see a `let x` before it has a value, and the functions whose end
//! can be reached, which then give `undefined`.
//!
//! A loop can only assign more, so one walk of its body is enough. Globals take two passes over the call graph. The
//! first, callees first, finds what each function is sure to assign. The second, callers first, starts each function
//! with what is unset at any of its calls. A host calls it with what the top level leaves unset.

use foldhash::HashMap;

use crate::language::operators::UnaryOp;
use crate::program::flows::{FlowGraph, Key, Origin, Taints};
use crate::program::{CallGraph, Expr, FunctionId, IdVec, Label, Op, Program, Stmt, TOP_LEVEL, VarId};
use crate::sorting::Sorting;

/// How many globals are followed, and how many locals of each function. It keeps the cost of a branch fixed.
const FOLLOWED: usize = 256;
const WORDS: usize = 2 * FOLLOWED / 64;

/// The variables that may be unset, globals first. None where control never comes.
#[derive(Clone, Copy, Default)]
struct State(Option<[u64; WORDS]>);

impl State {
    const ALL_SET: Self = Self(Some([0; WORDS]));
    const ALL_UNSET: Self = Self(Some([u64::MAX; WORDS]));

    fn has(self, bit: usize) -> bool {
        self.0.is_some_and(|words| words[bit / 64] >> (bit % 64) & 1 != 0)
    }

    fn put(&mut self, bit: usize, is_unset: bool) {
        if let Some(words) = &mut self.0 {
            words[bit / 64] = words[bit / 64] & !(1 << (bit % 64)) | u64::from(is_unset) << (bit % 64);
        }
    }

    fn join(&mut self, other: Self) {
        self.0 = match (self.0, other.0) {
            (Some(mine), Some(theirs)) => Some(std::array::from_fn(|at| mine[at] | theirs[at])),
            (mine, theirs) => mine.or(theirs),
        };
    }

    /// The state after a call, which leaves unset at most these globals.
    fn after(self, exit: Self) -> Self {
        let kept = |(mine, theirs): ([u64; WORDS], [u64; WORDS])| {
            std::array::from_fn(|at| if at < WORDS / 2 { mine[at] & theirs[at] } else { mine[at] })
        };
        Self(self.0.zip(exit.0).map(kept))
    }
}

struct Walk<'w> {
    graph: &'w mut FlowGraph,
    bits: HashMap<VarId, usize>,
    /// For each function, what it leaves unset if all was.
    exits: IdVec<FunctionId, State>,
    /// For each function, what is unset where it is called.
    entries: IdVec<FunctionId, State>,
    /// Whether this is the second pass.
    is_reporting: bool,
    state: State,
    returned: State,
    /// The states at each label's `break`s and `continue`s.
    jumps: HashMap<Label, [State; 2]>,
}

pub fn seed(program: &Program, calls: &CallGraph, graph: &mut FlowGraph) {
    let mut unset: Vec<_> = graph.unset.keys().copied().collect();
    unset.order();
    let (mut bits, mut counts) = (HashMap::default(), HashMap::<Option<FunctionId>, usize>::default());
    for var in unset {
        let owner = program.variables[var].owner;
        let count = counts.entry(owner).or_default();
        if *count < FOLLOWED {
            bits.insert(var, *count + owner.map_or(0, |_| FOLLOWED));
            *count += 1;
        }
    }
    let mut walk = Walk {
        graph,
        bits,
        exits: program.functions.filled(State::ALL_UNSET),
        entries: program.functions.filled(State::ALL_SET),
        is_reporting: false,
        state: State::default(),
        returned: State::default(),
        jumps: HashMap::default(),
    };
    for id in calls.functions() {
        walk.exits[id] = walk.function(program, id, State::ALL_UNSET);
    }
    if walk.bits.is_empty() {
        return;
    }
    walk.is_reporting = true;
    walk.entries[TOP_LEVEL] = State::ALL_UNSET;
    for component in calls.components.iter().rev() {
        // A call within a cycle has no more unset than the call that entered it.
        let mut entry = State::ALL_SET;
        for &id in &component.members {
            entry.join(walk.entries[id]);
            if program.functions[id].is_entry
                && (!program.functions[id].is_spare || !calls.used.contains(&id))
            {
                entry.join(walk.exits[TOP_LEVEL]);
            }
        }
        component.members.iter().for_each(|&id| _ = walk.function(program, id, entry));
    }
}

impl Walk<'_> {
    /// Gives the state at the function's returns.
    fn function(&mut self, program: &Program, id: FunctionId, entry: State) -> State {
        (self.state, self.returned) = (entry, State::default());
        // The last statement is the `return` that the checker adds.
        self.block(program.functions[id].body.split_last().map_or(&[], |(_, body)| body));
        if self.state.0.is_some() {
            let taints = if program.functions[id].returns_handle { Taints::NULL } else { Taints::UNDEFINED };
            self.graph.seed_at(Key::Result(id), taints);
        }
        self.returned.join(self.state);
        self.returned
    }

    fn block(&mut self, body: &[Stmt]) {
        body.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Expr(expr) => self.expr(expr),
            Stmt::If(test, then, otherwise) => {
                let skipped = self.branch(test, true);
                self.block(then);
                let after = std::mem::replace(&mut self.state, skipped);
                self.block(otherwise);
                self.state.join(after);
            }
            Stmt::Block(label, body) => {
                self.block(body);
                self.state.join(self.jumps.remove(label).unwrap_or_default()[0]);
            }
            Stmt::Loop(parts) => {
                let skipped =
                    if parts.body_first { State::default() } else { self.branch(&parts.test, true) };
                self.block(&parts.body);
                let [broken, continued] = self.jumps.remove(&parts.label).unwrap_or_default();
                self.state.join(continued);
                parts.update.iter().for_each(|update| self.expr(update));
                self.state = self.branch(&parts.test, true);
                self.state.join(broken);
                self.state.join(if parts.always_enters { State::default() } else { skipped });
            }
            Stmt::Break(label) | Stmt::Continue(label) => {
                let way = usize::from(matches!(stmt, Stmt::Continue(_)));
                self.jumps.entry(*label).or_default()[way].join(std::mem::take(&mut self.state));
            }
            Stmt::Return(value) => {
                self.expr(value);
                self.returned.join(std::mem::take(&mut self.state));
            }
            Stmt::Mark(_) | Stmt::Init(..) => {}
        }
    }

    /// Evaluates a test. Leaves the state in which its truth is `truth`, and gives the other.
    fn branch(&mut self, test: &Expr, truth: bool) -> State {
        match (&test.op, &test.args[..]) {
            (Op::Unary(UnaryOp::Not), [operand]) => return self.branch(operand, !truth),
            (&Op::Logical { go_on }, [left, right]) => {
                let mut stopped = self.branch(left, go_on);
                stopped.join(self.branch(right, go_on));
                return if truth == go_on { stopped } else { std::mem::replace(&mut self.state, stopped) };
            }
            _ => self.expr(test),
        }
        let (mut passed, mut failed) = (self.state, self.state);
        match test.op {
            Op::Constant(constant) if constant.truth() => failed = State::default(),
            Op::Constant(_) => passed = State::default(),
            Op::Get(var) if let Some(&bit) = self.bits.get(&var) => passed.put(bit, false),
            _ => {}
        }
        self.state = if truth { passed } else { failed };
        if truth { failed } else { passed }
    }

    fn expr(&mut self, expr: &Expr) {
        match (&expr.op, &expr.args[..]) {
            _ if self.bits.is_empty() => return,
            (Op::Logical { .. }, _) => {
                let other = self.branch(expr, true);
                return self.state.join(other);
            }
            (Op::Conditional, [test, then, otherwise]) => {
                let skipped = self.branch(test, true);
                self.expr(then);
                let after = std::mem::replace(&mut self.state, skipped);
                self.expr(otherwise);
                return self.state.join(after);
            }
            (_, args) => args.iter().for_each(|arg| self.expr(arg)),
        }
        match (&expr.op, expr.origin) {
            (Op::Get(var), Origin::Node(read))
                if self.is_reporting && self.bits.get(var).is_some_and(|&bit| self.state.has(bit)) =>
            {
                self.graph.seed(read, Taints::UNSET);
            }
            (Op::Set(var), _) if let Some(&bit) = self.bits.get(var) => {
                self.state.put(bit, self.graph.unset[var] == expr.span);
            }
            (&(Op::Call(callee) | Op::Function(callee)), _) => {
                if self.is_reporting {
                    self.entries[callee].join(self.state);
                }
                if matches!(expr.op, Op::Call(_)) {
                    self.state = self.state.after(self.exits[callee]);
                }
            }
            _ => {}
        }
    }
}
