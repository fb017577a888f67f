//! ESTree's names for syntax nodes, which yuki-js's messages use.

use crate::syntax::{Expr, ExprKind, Stmt, StmtKind};

impl Expr {
    pub(super) fn node_name(&self) -> &'static str {
        match &self.kind {
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Text(_)
            | ExprKind::Null
            | ExprKind::Regex => "Literal",
            ExprKind::Name(_) => "Identifier",
            ExprKind::Array(_) => "ArrayExpression",
            ExprKind::Object(_) => "ObjectExpression",
            ExprKind::Function(function) if function.is_arrow => "ArrowFunctionExpression",
            ExprKind::Function(_) => "FunctionExpression",
            ExprKind::Unary(..) | ExprKind::Void(_) | ExprKind::TypeOf(_) => "UnaryExpression",
            ExprKind::Update { .. } => "UpdateExpression",
            ExprKind::Binary(..) => "BinaryExpression",
            ExprKind::Logical(..) => "LogicalExpression",
            ExprKind::Assign(..) => "AssignmentExpression",
            ExprKind::Conditional(_) => "ConditionalExpression",
            ExprKind::Sequence(_) => "SequenceExpression",
            ExprKind::Index(..) | ExprKind::Field(..) => "MemberExpression",
            ExprKind::Call(..) => "CallExpression",
            ExprKind::Full(_) => "Expression",
            ExprKind::Unsupported(unsupported) => unsupported.node,
        }
    }
}

impl Stmt {
    pub(super) fn node_name(&self) -> &'static str {
        match &self.kind {
            StmtKind::Empty => "EmptyStatement",
            StmtKind::Expr(_) => "ExpressionStatement",
            StmtKind::Declare(..) => "VariableDeclaration",
            StmtKind::Function(..) => "FunctionDeclaration",
            StmtKind::Block(_) => "BlockStatement",
            StmtKind::If(..) => "IfStatement",
            StmtKind::Loop(parts) if parts.body_first => "DoWhileStatement",
            StmtKind::Loop(_) => "ForStatement",
            StmtKind::ForOf { .. } => "ForOfStatement",
            StmtKind::Switch(..) => "SwitchStatement",
            StmtKind::Labelled(..) => "LabeledStatement",
            StmtKind::Break(_) => "BreakStatement",
            StmtKind::Continue(_) => "ContinueStatement",
            StmtKind::Return(_) => "ReturnStatement",
            StmtKind::Import(..) => "ImportDeclaration",
            StmtKind::Export(..) => "ExportNamedDeclaration",
            StmtKind::Full(_) => "Statement",
            StmtKind::Unsupported(unsupported) => unsupported.node,
        }
    }
}
