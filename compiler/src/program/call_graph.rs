//! The call graph, and dead function elimination.
//!
//! A function is kept if an entry reaches it. That is sound because a cart has no indirect calls:
//! [`Function::callees`](super::Function::callees) lists all that a function calls or hands to a host. So
//! `const spare = () => 1`, which nothing calls or exports, is not in the cart.

use foldhash::HashSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{FunctionId, Program};

/// A strongly connected component: functions that can each reach the others, or one that cannot reach itself.
pub struct Component<Node = usize> {
    pub members: Vec<Node>,
    pub is_cycle: bool,
}

/// Sorts the nodes of a graph into components, each after those that it reaches.
pub fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Component> {
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|(from, to)| (from as u32, to as u32)));
    let component = |nodes: Vec<NodeIndex>| Component {
        is_cycle: nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]),
        members: nodes.into_iter().map(NodeIndex::index).collect(),
    };
    kosaraju_scc(&graph).into_iter().map(component).collect()
}

/// The functions that go into the cart.
pub struct CallGraph {
    /// Callees come before their callers.
    pub components: Vec<Component<FunctionId>>,
    /// The functions that the top level, `tick`, a required function or an exported one can reach.
    pub used: HashSet<FunctionId>,
}

fn reachable(program: &Program, is_root: impl Fn(FunctionId) -> bool) -> HashSet<FunctionId> {
    let mut open: Vec<_> = program.functions.ids().filter(|&id| is_root(id)).collect();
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
        let calls = |id: FunctionId| functions[id].callees.iter().map(move |&(callee, _)| (id.0, callee.0));
        let mut found = Vec::new();
        for Component { members, is_cycle } in components(functions.len(), functions.ids().flat_map(calls)) {
            if kept.contains(&FunctionId(members[0])) {
                found.push(Component { members: members.into_iter().map(FunctionId).collect(), is_cycle });
            }
        }
        Self { components: found, used }
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.components.iter().flat_map(|component| component.members.iter().copied())
    }
}
