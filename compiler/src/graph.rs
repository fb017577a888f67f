//! Which functions call which, and so which parts of a program are needed.

use foldhash::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::program::{Cell, Expr, FunctionId, Op, Program, Stmt};

/// Functions that can each reach the others, or one that cannot reach itself.
pub struct Group {
    pub members: Vec<FunctionId>,
    pub is_cycle: bool,
}

/// Sorts the nodes of a graph into groups, each after those that it reaches.
pub fn groups(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Group> {
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|(from, to)| (from as u32, to as u32)));
    let group = |nodes: Vec<NodeIndex>| Group {
        is_cycle: nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]),
        members: nodes.into_iter().map(NodeIndex::index).collect(),
    };
    kosaraju_scc(&graph).into_iter().map(group).collect()
}

/// The functions that go into the cart.
pub struct CallGraph {
    /// Callees come before their callers.
    pub groups: Vec<Group>,
    /// The functions that the top level, `tick`, a required function or an exported one can reach.
    pub used: HashSet<FunctionId>,
}

fn reachable(program: &Program, is_root: impl Fn(FunctionId) -> bool) -> HashSet<FunctionId> {
    let mut open: Vec<_> = (0..program.functions.len()).filter(|&id| is_root(id)).collect();
    let mut found: HashSet<_> = open.iter().copied().collect();
    while let Some(id) = open.pop() {
        open.extend(
            program.functions[id].callees.iter().map(|call| call.0).filter(|&callee| found.insert(callee)),
        );
    }
    found
}

impl CallGraph {
    pub fn new(program: &Program, keeps_spare: bool) -> Self {
        let functions = &program.functions;
        let used = reachable(program, |id| functions[id].is_entry && !functions[id].is_spare);
        let kept = if keeps_spare { &reachable(program, |id| functions[id].is_entry) } else { &used };
        let calls = |id: usize| functions[id].callees.iter().map(move |&(callee, _)| (id, callee));
        let mut groups = groups(functions.len(), (0..functions.len()).flat_map(calls));
        groups.retain(|group| kept.contains(&group.members[0]));
        Self { groups, used }
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.groups.iter().flat_map(|group| group.members.iter().copied())
    }
}

/// Drops the optional globals that no code needs, and counts how often the code names each of the others.
pub fn drop_unused_globals(program: &mut Program, graph: &CallGraph) -> HashMap<Cell, usize> {
    let mut uses = HashMap::default();
    let mut count = |expr: &mut Expr| match expr.op {
        Op::Get(var) | Op::Set(var) => *uses.entry(Cell::Var(var)).or_default() += 1,
        Op::Array(array) => *uses.entry(Cell::Array(array)).or_default() += 1,
        _ => {}
    };
    for id in graph.functions() {
        Stmt::walk_code(&mut program.functions[id].body, &mut count);
    }
    for global in &mut program.globals {
        global.kept = !global.optional || global.cells.iter().any(|(_, cell)| uses.contains_key(cell));
    }
    uses
}
