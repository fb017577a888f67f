//! The value-flow graph. The checker records it, and [`crate::differences`] solves it.

mod taints;
mod uses;

use foldhash::HashMap;

use super::{ArrayId, FunctionId, IdVec, TOP_LEVEL, VarId};
use crate::source::Span;
pub use taints::Taints;
pub use uses::{Usage, Use};

/// A place that holds values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u32);

/// What a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Var(VarId),
    Array(ArrayId),
    Result(FunctionId),
    /// What calls give as one operand of a function.
    Parameter(FunctionId, usize),
    /// The `undefined` that the element read here may be.
    Element(Span),
    /// A part of a constant record that a function is given, by the number of its parameter and its own.
    Leaf(FunctionId, usize, usize),
    /// What is stored through a reference. It flows back to the arrays that the reference may lead to.
    Writes(Node),
}

/// Where an expression's value comes from.
#[derive(Clone, Copy, Debug, Default)]
pub enum Origin {
    /// Its operation and its operands say.
    #[default]
    Operation,
    Taints(Taints),
    Node(Node),
}

/// The taints that a value has for certain, and the nodes that it may come from, each with the taints that get through.
#[derive(Debug, Default)]
pub struct Sources {
    pub fixed: Taints,
    pub nodes: Vec<(Node, Taints)>,
}

#[derive(Debug)]
struct Edge {
    /// The function whose code makes it.
    function: FunctionId,
    to: Node,
    passes: Taints,
    /// Whether it leads into a variable that holds only numbers.
    stores: bool,
}

impl Edge {
    fn carry(&self, taints: Taints) -> Taints {
        if self.stores { (taints & self.passes).stored() } else { taints & self.passes }
    }
}

#[derive(Debug, Default)]
pub struct FlowGraph {
    keys: HashMap<Key, Node>,
    taints: Vec<Taints>,
    edges: Vec<Vec<Edge>>,
    /// The edges that start at no node, and carry all that passes them.
    seeds: Vec<Edge>,
    pub uses: Vec<Use>,
    /// The variables declared with no value, each with the place of its name.
    pub unset: HashMap<VarId, Span>,
}

impl FlowGraph {
    pub fn add_node(&mut self) -> Node {
        self.taints.push(Taints::NONE);
        self.edges.push(Vec::new());
        Node(self.taints.len() as u32 - 1)
    }

    pub fn node(&mut self, key: Key) -> Node {
        if let Some(&node) = self.keys.get(&key) {
            return node;
        }
        let node = self.add_node();
        self.keys.insert(key, node);
        match key {
            Key::Element(_) => self.seed(node, Taints::MISSING),
            Key::Writes(reference) => self.link(node, reference, TOP_LEVEL),
            _ => {}
        }
        node
    }

    pub fn link(&mut self, from: Node, to: Node, function: FunctionId) {
        self.edges[from.0 as usize].push(Edge { function, to, passes: Taints::ALL, stores: false });
    }

    /// Lets a value flow into a node.
    pub fn flow(&mut self, from: &Sources, to: Node, stores: bool, function: FunctionId) {
        self.seeds.push(Edge { function, to, passes: from.fixed, stores });
        for &(node, passes) in &from.nodes {
            self.edges[node.0 as usize].push(Edge { function, to, passes, stores });
        }
    }

    pub fn seed(&mut self, node: Node, taints: Taints) {
        self.taints[node.0 as usize] |= taints;
    }

    pub fn seed_at(&mut self, key: Key, taints: Taints) {
        if let Some(&node) = self.keys.get(&key) {
            self.seed(node, taints);
        }
    }

    /// Finds the least fixed point. A node is taken up again only when it gains a taint, so the work is linear.
    pub fn spread(&mut self, is_kept: &IdVec<FunctionId, bool>) {
        for edge in self.seeds.iter().filter(|edge| is_kept[edge.function]) {
            self.taints[edge.to.0 as usize] |= edge.carry(Taints::ALL);
        }
        let mut open: Vec<_> = (0..self.taints.len()).collect();
        while let Some(from) = open.pop() {
            for edge in self.edges[from].iter().filter(|edge| is_kept[edge.function]) {
                let (to, carried) = (edge.to.0 as usize, edge.carry(self.taints[from]));
                if carried.meets(!self.taints[to]) {
                    self.taints[to] |= carried;
                    open.push(to);
                }
            }
        }
    }

    pub fn taints(&self, sources: &Sources) -> Taints {
        let through = |&(node, passes): &(Node, Taints)| self.taints[node.0 as usize] & passes;
        sources.nodes.iter().map(through).fold(sources.fixed, |all, taints| all | taints)
    }
}
