//! yuki-js's measures of a strict program.

use foldhash::{HashMap, HashSet};

use super::declarations::literal_value;
use super::{note_excess, split};
use crate::api::options::Options;
use crate::api::report::Report;
use crate::budgets::{Budget, bits, share};
use crate::diagnostic::Problems;
use crate::language::types::integer_type;
use crate::source::Span;
use crate::syntax::{Child, Expr, ExprKind, File, Keyword, Name, Stmt, StmtKind};

/// A strict program's sizes, part by part. They are known even if it has errors.
#[derive(Default)]
pub struct Count<'t> {
    /// The bits of each `let`.
    pub variables: Vec<(&'t Name, u64)>,
    /// The bits of each `const`.
    pub constants: HashMap<&'t str, (&'t Name, u64)>,
    /// The size of each subroutine.
    pub functions: HashMap<&'t str, (&'t Name, u64)>,
    /// The size of the code outside them.
    pub top_level: u64,
}

fn total(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, u64::saturating_add)
}

impl<'t> Count<'t> {
    pub fn of(file: &'t File, instruction_size: u64) -> Self {
        let (head, code) = split(file);
        let mut count = Self { top_level: instruction_size, ..Self::default() };
        for stmt in head {
            let StmtKind::Declare(keyword, declarators) = &stmt.kind else { continue };
            for (name, init) in declarators.iter().filter_map(|it| it.name.as_ref().zip(it.init.as_ref())) {
                match keyword {
                    Keyword::Const => _ = count.constants.insert(&name.text, (name, constant_bits(init))),
                    _ => count.variables.push((name, variable_bits(init).unwrap_or(0))),
                }
            }
        }
        let lets = count.variables.iter().map(|(name, _)| &*name.text).collect();
        let mut nodes = Nodes { lets, instruction_size, size: 0 };
        for stmt in code {
            nodes.stmt(stmt);
            let size = std::mem::take(&mut nodes.size);
            match &stmt.kind {
                StmtKind::Function(name, _) => _ = count.functions.insert(&name.text, (name, size)),
                _ => count.top_level = count.top_level.saturating_add(size),
            }
        }
        count
    }

    pub fn memory_used(&self) -> u64 {
        total(self.variables.iter().map(|variable| variable.1)).div_ceil(8)
    }

    pub fn program_size(&self) -> u64 {
        let constants = total(self.constants.values().map(|constant| constant.1)).div_ceil(8);
        total(self.functions.values().map(|function| function.1).chain([self.top_level, constants]))
    }

    /// Refuses a program that is over either budget.
    pub fn hold_to_budgets(&self, options: &Options, problems: &mut Problems) {
        let mut variables = self.variables.iter().map(|(name, bits)| share(&name.text, *bits, name.span));
        note_excess(Budget::Memory.hold(self.memory_used(), options, &mut variables, problems));
        let functions =
            self.functions.values().map(|(name, size)| share(&name.text, size.saturating_mul(8), name.span));
        let constants = self.constants.values().map(|(name, bits)| share(&name.text, *bits, name.span));
        let top_level = share("(top level)", self.top_level.saturating_mul(8), Span::default());
        let mut parts = functions.chain(constants).chain([top_level]);
        note_excess(Budget::Size.hold(self.program_size(), options, &mut parts, problems));
    }

    /// Turns a report in the extended dialect's measure into one in yuki-js's.
    pub fn restate(&self, report: &mut Report) {
        report.extended = false;
        for constant in &mut report.constants {
            constant.bits = self.constants.get(&*constant.name).map_or(constant.bits, |counted| counted.1);
        }
        for (index, function) in report.functions.iter_mut().enumerate() {
            let counted = self.functions.get(&*function.name).map_or(0, |counted| counted.1);
            function.program_size = if index == 0 { self.top_level } else { counted };
        }
    }
}

fn variable_bits(init: &Expr) -> Option<u64> {
    let (ty, length) = match &init.kind {
        ExprKind::Call(ty, args) => (&**ty, literal_value(args.first()?)? as u64),
        _ => (init, 1),
    };
    Some(length.saturating_mul(integer_type(ty.name()?)?.bits().into()))
}

fn constant_bits(init: &Expr) -> u64 {
    match (&init.kind, literal_value(init)) {
        (ExprKind::Array(elements), _) => {
            let largest = elements.iter().filter_map(literal_value).fold(0.0, f64::max);
            bits(largest).saturating_mul(elements.len() as u64)
        }
        (_, Some(value)) if value < 0.0 => bits(2.0 * -value - 1.0).max(1),
        (_, value) => value.map_or(0, bits),
    }
}

/// Counts the nodes of the tree that yuki-js would write.
struct Nodes<'t> {
    lets: HashSet<&'t str>,
    instruction_size: u64,
    size: u64,
}

impl Nodes<'_> {
    fn add(&mut self, nodes: u64) {
        self.size = self.size.saturating_add(nodes.saturating_mul(self.instruction_size));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Function(_, function) => {
                // The declaration, its name and its block, and 6 for entering and leaving.
                self.add(3 + 6);
                return function.body.iter().for_each(|inner| self.stmt(inner));
            }
            StmtKind::Return(_) => self.add(3),
            // A `for`'s first expression is no statement in ESTree, so the one counted below pays for the loop.
            StmtKind::Loop(parts) if parts.init.is_some() => {}
            _ => self.add(1),
        }
        stmt.each_child(&mut |child| match child {
            Child::Expr(expr) => self.expr(expr),
            Child::Stmt(inner) => self.stmt(inner),
        });
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(value) => self.size = self.size.saturating_add(bits(*value)),
            ExprKind::Name(name) if self.lets.contains(&**name) => self.add(3),
            _ => self.add(1),
        }
        expr.each_child(&mut |inner| self.expr(inner));
    }
}
