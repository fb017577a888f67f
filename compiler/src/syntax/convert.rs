//! swc's tree to Koyuki's.

use std::cell::RefCell;

use koyuki_core::ir::Cond;
use swc_common::Spanned;
use swc_ecma_ast as js;

use super::powers::Parentheses;
use super::tree::*;
use super::unsupported as no;
use crate::operators::{BinaryOp, UnaryOp};
use crate::source::Span;

pub struct Converter<'s> {
    pub file: u16,
    pub source: &'s str,
    /// What the parser read: see [`super::guard`].
    pub guarded: &'s str,
    pub is_strict: bool,
    /// The parentheses that have been ignored, each with how its expression was read.
    pub regrouped: RefCell<Vec<(Span, String)>>,
}

impl Converter<'_> {
    pub fn span(&self, span: swc_common::Span) -> Span {
        let offset =
            |position: swc_common::BytePos| position.0.saturating_sub(1).min(self.source.len() as u32);
        Span { file: self.file, start: offset(span.lo), end: offset(span.hi) }
    }

    pub fn file(&self, program: &js::Program) -> File {
        let mut body: Vec<Stmt> = match program {
            js::Program::Script(script) => self.stmts(&script.body),
            js::Program::Module(module) => module.body.iter().map(|item| self.item(item)).collect(),
        };
        let directive = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Expr(Expr { kind: ExprKind::Text(text), span }) if text == "use extended" => {
                Some(Some(*span))
            }
            StmtKind::Expr(Expr { kind: ExprKind::Text(text), .. }) if text == "use strict" => Some(None),
            _ => None,
        };
        let directives: Vec<_> = body.iter().map_while(directive).collect();
        body.drain(..directives.len());
        File { body, extended: directives.into_iter().flatten().next(), ..File::default() }
    }

    fn name(&self, text: &str, span: swc_common::Span) -> Name {
        Name { text: text.into(), span: self.span(span) }
    }

    fn ident(&self, ident: &js::Ident) -> Name {
        self.name(&ident.sym, ident.span)
    }

    fn string(&self, string: &js::Str) -> Name {
        self.name(&string.value.to_string_lossy(), string.span)
    }

    fn outer_name(&self, name: &js::ModuleExportName) -> Name {
        match name {
            js::ModuleExportName::Ident(ident) => self.ident(ident),
            js::ModuleExportName::Str(string) => self.string(string),
        }
    }

    fn item(&self, item: &js::ModuleItem) -> Stmt {
        let kind = match item {
            js::ModuleItem::Stmt(stmt) => return self.stmt(stmt),
            js::ModuleItem::ModuleDecl(js::ModuleDecl::Import(import)) => {
                let pair = |specifier: &js::ImportSpecifier| {
                    let named = specifier.as_named()?;
                    let outer = named.imported.as_ref().map(|name| self.outer_name(name));
                    Some((outer.unwrap_or_else(|| self.ident(&named.local)), self.ident(&named.local)))
                };
                let names: Option<_> = import.specifiers.iter().map(pair).collect();
                names.map_or(StmtKind::Unsupported(no::IMPORT), |names| {
                    StmtKind::Import(names, self.string(&import.src))
                })
            }
            js::ModuleItem::ModuleDecl(js::ModuleDecl::ExportDecl(export)) => {
                let declaration =
                    Stmt { kind: self.declaration(&export.decl), span: self.span(export.decl.span()) };
                StmtKind::Export(Vec::new(), Some(declaration.into()))
            }
            js::ModuleItem::ModuleDecl(js::ModuleDecl::ExportNamed(export)) if export.src.is_none() => {
                let named = export.specifiers.iter().filter_map(js::ExportSpecifier::as_named);
                let pair = |named: &js::ExportNamedSpecifier| {
                    (
                        self.outer_name(&named.orig),
                        self.outer_name(named.exported.as_ref().unwrap_or(&named.orig)),
                    )
                };
                StmtKind::Export(named.map(pair).collect(), None)
            }
            js::ModuleItem::ModuleDecl(_) => StmtKind::Unsupported(no::EXPORT),
        };
        Stmt { kind, span: self.span(item.span()) }
    }

    fn stmts(&self, stmts: &[js::Stmt]) -> Vec<Stmt> {
        stmts.iter().map(|stmt| self.stmt(stmt)).collect()
    }

    fn stmt(&self, stmt: &js::Stmt) -> Stmt {
        let label = |label: &Option<js::Ident>| label.as_ref().map(|label| self.ident(label));
        let kind = match stmt {
            js::Stmt::Empty(_) => StmtKind::Empty,
            js::Stmt::Expr(stmt) => StmtKind::Expr(self.outermost(&stmt.expr)),
            js::Stmt::Decl(declaration) => self.declaration(declaration),
            js::Stmt::Block(block) => StmtKind::Block(self.stmts(&block.stmts)),
            js::Stmt::If(stmt) => {
                let otherwise = stmt.alt.as_ref().map(|otherwise| self.stmt(otherwise).into());
                StmtKind::If(self.outermost(&stmt.test), self.stmt(&stmt.cons).into(), otherwise)
            }
            js::Stmt::While(stmt) => self.simple_loop(&stmt.test, &stmt.body, false),
            js::Stmt::DoWhile(stmt) => self.simple_loop(&stmt.test, &stmt.body, true),
            js::Stmt::For(stmt) => self.for_loop(stmt),
            js::Stmt::ForOf(stmt) => self.for_of(stmt),
            js::Stmt::Switch(switch) => {
                let case = |case: &js::SwitchCase| Case {
                    test: self.optional(&case.test),
                    body: self.stmts(&case.cons),
                };
                StmtKind::Switch(self.expr(&switch.discriminant), switch.cases.iter().map(case).collect())
            }
            js::Stmt::Labeled(stmt) => {
                StmtKind::Labelled(self.ident(&stmt.label), self.stmt(&stmt.body).into())
            }
            js::Stmt::Break(stmt) => StmtKind::Break(label(&stmt.label)),
            js::Stmt::Continue(stmt) => StmtKind::Continue(label(&stmt.label)),
            js::Stmt::Return(stmt) => StmtKind::Return(self.optional(&stmt.arg)),
            js::Stmt::ForIn(_) => StmtKind::Unsupported(no::FOR_IN),
            js::Stmt::Throw(_) => StmtKind::Unsupported(no::THROW),
            js::Stmt::Try(_) => StmtKind::Unsupported(no::TRY),
            js::Stmt::With(_) => StmtKind::Unsupported(no::WITH),
            js::Stmt::Debugger(_) => StmtKind::Unsupported(no::DEBUGGER),
        };
        Stmt { kind, span: self.span(stmt.span()) }
    }

    fn simple_loop(&self, test: &js::Expr, body: &js::Stmt, body_first: bool) -> StmtKind {
        let (test, body) = (Some(self.outermost(test)), self.stmt(body));
        StmtKind::Loop(Loop { init: None, test, update: None, body, body_first }.into())
    }

    fn for_loop(&self, stmt: &js::ForStmt) -> StmtKind {
        let init = stmt.init.as_ref().map(|init| {
            let kind = match init {
                js::VarDeclOrExpr::VarDecl(declaration) => self.variables(declaration),
                js::VarDeclOrExpr::Expr(expr) => StmtKind::Expr(self.outermost(expr)),
            };
            Stmt { kind, span: self.span(init.span()) }
        });
        let (test, update, body) =
            (self.optional(&stmt.test), self.optional(&stmt.update), self.stmt(&stmt.body));
        StmtKind::Loop(Loop { init, test, update, body, body_first: false }.into())
    }

    fn for_of(&self, stmt: &js::ForOfStmt) -> StmtKind {
        let span = self.span(stmt.left.span());
        let kind = match &stmt.left {
            _ if stmt.is_await => return StmtKind::Unsupported(no::AWAIT),
            js::ForHead::VarDecl(declaration) => self.variables(declaration),
            js::ForHead::UsingDecl(_) => return StmtKind::Unsupported(no::DECLARATION),
            js::ForHead::Pat(pattern) => StmtKind::Expr(match &**pattern {
                js::Pat::Ident(ident) => Expr { kind: ExprKind::Name((*ident.sym).into()), span },
                js::Pat::Expr(expr) => self.expr(expr),
                _ => Expr { kind: ExprKind::Unsupported(no::PATTERN), span },
            }),
        };
        let (array, body) = (self.expr(&stmt.right), self.stmt(&stmt.body).into());
        StmtKind::ForOf { head: Stmt { kind, span }.into(), array, body }
    }

    fn declaration(&self, declaration: &js::Decl) -> StmtKind {
        match declaration {
            js::Decl::Var(declaration) => self.variables(declaration),
            js::Decl::Fn(declaration) => match self.function(&declaration.function, None) {
                Some(function) => StmtKind::Function(self.ident(&declaration.ident), function),
                None => StmtKind::Unsupported(no::ASYNC),
            },
            js::Decl::Class(_) => StmtKind::Unsupported(no::CLASS),
            _ => StmtKind::Unsupported(no::DECLARATION),
        }
    }

    fn variables(&self, declaration: &js::VarDecl) -> StmtKind {
        let keyword = match declaration.kind {
            js::VarDeclKind::Var => Keyword::Var,
            js::VarDeclKind::Let => Keyword::Let,
            js::VarDeclKind::Const => Keyword::Const,
        };
        let declarator = |declarator: &js::VarDeclarator| {
            self.declarator(&declarator.name, declarator.init.as_deref(), declarator.span)
        };
        StmtKind::Declare(keyword, declaration.decls.iter().map(declarator).collect())
    }

    fn declarator(&self, pattern: &js::Pat, init: Option<&js::Expr>, span: swc_common::Span) -> Declarator {
        let name = pattern.as_ident().map(|ident| self.ident(ident));
        Declarator { name, pattern: None, init: init.map(|init| self.expr(init)), span: self.span(span) }
    }

    fn param(&self, pattern: &js::Pat) -> Declarator {
        match pattern {
            js::Pat::Assign(assign) => self.declarator(&assign.left, Some(&assign.right), assign.span),
            _ => self.declarator(pattern, None, pattern.span()),
        }
    }

    fn function(&self, function: &js::Function, own_name: Option<Name>) -> Option<Box<Function>> {
        let body = function.body.as_ref().filter(|_| !function.is_async && !function.is_generator)?;
        let params = function.params.iter().map(|param| self.param(&param.pat)).collect();
        let span = self.span(function.span);
        Some(Function { params, body: self.stmts(&body.stmts), is_arrow: false, own_name, span }.into())
    }

    fn arrow(&self, arrow: &js::ArrowExpr) -> ExprKind {
        let body = match &*arrow.body {
            _ if arrow.is_async => return ExprKind::Unsupported(no::ASYNC),
            js::ArrowFunctionBody::FunctionBody(body) => self.stmts(&body.stmts),
            js::ArrowFunctionBody::Expr(expr) => {
                vec![Stmt { kind: StmtKind::Return(Some(self.expr(expr))), span: self.span(expr.span()) }]
            }
        };
        let params = arrow.params.iter().map(|param| self.param(param)).collect();
        ExprKind::Function(
            Function { params, body, is_arrow: true, own_name: None, span: self.span(arrow.span) }.into(),
        )
    }

    fn optional(&self, expr: &Option<Box<js::Expr>>) -> Option<Expr> {
        expr.as_ref().map(|expr| self.outermost(expr))
    }

    /// An expression that lies in no other.
    fn outermost(&self, expr: &js::Expr) -> Expr {
        self.expr(self.as_yuki_prints(expr).as_deref().unwrap_or(expr))
    }

    /// None where yuki-js reads it as JavaScript does, or cannot read it at all.
    #[inline(never)]
    fn as_yuki_prints(&self, expr: &js::Expr) -> Option<Box<js::Expr>> {
        let parentheses = self.is_strict.then(|| Parentheses::of(expr))?;
        let (needed, whole) = (parentheses.needed?, self.span(expr.span()));
        let mut text = self.source.get(whole.start as usize..whole.end as usize)?.to_owned();
        for pair in parentheses.dropped.into_iter().map(|pair| self.span(pair)) {
            for at in [pair.start, pair.end - 1].map(|at| (at - whole.start) as usize) {
                text.replace_range(at..=at, " ");
            }
        }
        // Without its parentheses it may be a longer chain, so its depth is checked again.
        let guarded = super::guard::guard(&format!("({text})")).ok()?.text;
        let again = super::expression(&guarded[1..guarded.len() - 1], whole.start)?;
        self.regrouped
            .borrow_mut()
            .push((self.span(needed), text.split_whitespace().collect::<Vec<_>>().join(" ")));
        Some(again)
    }

    /// The text of a template with no `${…}` in it.
    fn template(&self, start: u32) -> Option<String> {
        let rest = self.source.get(start as usize..).filter(|_| !self.is_strict)?;
        let text =
            Some(&rest[..super::guard::literal_length(rest, true)?]).filter(|text| !text.contains("${"))?;
        Some(
            super::expression(text, start)?
                .as_tpl()?
                .quasis
                .first()?
                .cooked
                .as_ref()?
                .to_string_lossy()
                .into(),
        )
    }

    fn boxed(&self, expr: &js::Expr) -> Box<Expr> {
        self.expr(expr).into()
    }

    fn expr(&self, expr: &js::Expr) -> Expr {
        let span = self.span(expr.span());
        let kind = match expr {
            js::Expr::Paren(paren) => return self.expr(&paren.expr),
            js::Expr::Ident(ident) => ExprKind::Name((*ident.sym).into()),
            js::Expr::Lit(literal) => self.literal(literal, span),
            js::Expr::Unary(unary) => self.unary(unary),
            js::Expr::Update(update) => {
                let op = if update.op == js::UpdateOp::PlusPlus { BinaryOp::Add } else { BinaryOp::Sub };
                ExprKind::Update { op, prefix: update.prefix, target: self.boxed(&update.arg) }
            }
            js::Expr::Bin(binary) => {
                match self.operator(binary.op, binary.left.span(), binary.right.span()) {
                    Ok(AssignOp::Binary(op)) => {
                        ExprKind::Binary(op, self.boxed(&binary.left), self.boxed(&binary.right))
                    }
                    Ok(AssignOp::Logical(op)) => {
                        ExprKind::Logical(op, self.boxed(&binary.left), self.boxed(&binary.right))
                    }
                    other => ExprKind::Unsupported(other.err().unwrap_or(no::EXPRESSION)),
                }
            }
            js::Expr::Assign(assign) => self.assign(assign),
            js::Expr::Cond(cond) => ExprKind::Conditional(
                [self.expr(&cond.test), self.expr(&cond.cons), self.expr(&cond.alt)].into(),
            ),
            js::Expr::Seq(sequence) => {
                ExprKind::Sequence(sequence.exprs.iter().map(|expr| self.expr(expr)).collect())
            }
            js::Expr::Member(member) => self.member(member),
            js::Expr::Call(js::CallExpr { callee: js::Callee::Expr(callee), args, .. }) => ExprKind::Call(
                self.boxed(callee),
                args.iter().map(|arg| self.element(Some(arg), span)).collect(),
            ),
            js::Expr::Array(array) => ExprKind::Array(
                array.elems.iter().map(|element| self.element(element.as_ref(), span)).collect(),
            ),
            js::Expr::Object(object) => {
                let fields: Option<_> =
                    object.props.iter().map(|field| self.field(field.as_prop()?)).collect();
                fields.map_or(ExprKind::Unsupported(no::PROPERTY), ExprKind::Object)
            }
            js::Expr::Fn(function) => self
                .function(&function.function, function.ident.as_ref().map(|ident| self.ident(ident)))
                .map_or(ExprKind::Unsupported(no::ASYNC), ExprKind::Function),
            js::Expr::Arrow(arrow) => self.arrow(arrow),
            js::Expr::This(_) => ExprKind::Unsupported(no::THIS),
            js::Expr::New(_) => ExprKind::Unsupported(no::NEW),
            js::Expr::Class(_) => ExprKind::Unsupported(no::CLASS_EXPRESSION),
            js::Expr::OptChain(_) => ExprKind::Unsupported(no::OPTIONAL),
            js::Expr::Await(_) | js::Expr::Yield(_) => ExprKind::Unsupported(no::AWAIT),
            _ => ExprKind::Unsupported(no::EXPRESSION),
        };
        Expr { kind, span }
    }

    fn literal(&self, literal: &js::Lit, span: Span) -> ExprKind {
        match (literal, self.source.as_bytes().get(span.start as usize)) {
            (_, Some(b'/')) | (js::Lit::Regex(_), _) => ExprKind::Regex,
            (_, Some(b'`')) => {
                self.template(span.start).map_or(ExprKind::Unsupported(no::TEMPLATE), ExprKind::Text)
            }
            (js::Lit::Num(number), _) => ExprKind::Number(number.value),
            (js::Lit::Bool(truth), _) => ExprKind::Bool(truth.value),
            (js::Lit::Str(string), _) => ExprKind::Text(string.value.to_string_lossy().into()),
            (js::Lit::Null(_), _) => ExprKind::Null,
            _ => ExprKind::Unsupported(no::BIGINT),
        }
    }

    fn unary(&self, unary: &js::UnaryExpr) -> ExprKind {
        let operand = self.boxed(&unary.arg);
        match unary.op {
            js::UnaryOp::Minus => ExprKind::Unary(UnaryOp::Neg, operand),
            js::UnaryOp::Plus => ExprKind::Unary(UnaryOp::Plus, operand),
            js::UnaryOp::Bang => ExprKind::Unary(UnaryOp::Not, operand),
            js::UnaryOp::Tilde => ExprKind::Unary(UnaryOp::BitNot, operand),
            js::UnaryOp::Void => ExprKind::Void(operand),
            js::UnaryOp::TypeOf => ExprKind::TypeOf(operand),
            js::UnaryOp::Delete => ExprKind::Unsupported(no::DELETE),
        }
    }

    fn operator(
        &self,
        op: js::BinaryOp,
        left: swc_common::Span,
        right: swc_common::Span,
    ) -> Result<AssignOp, Unsupported> {
        use js::BinaryOp as Js;
        Ok(AssignOp::Binary(match op {
            Js::LogicalAnd => return Ok(AssignOp::Logical(LogicalOp::And)),
            Js::LogicalOr => return Ok(AssignOp::Logical(LogicalOp::Or)),
            Js::NullishCoalescing => return Ok(AssignOp::Logical(LogicalOp::Nullish)),
            Js::In => return Err(no::IN),
            Js::InstanceOf => return Err(no::INSTANCEOF),
            Js::Mod | Js::Div => {
                let between = self.span(left).end as usize..self.span(right).start as usize;
                let is_slash =
                    |at: usize| self.guarded.as_bytes()[at] == b'%' && self.source.as_bytes()[at] == b'/';
                if between.into_iter().any(is_slash) { BinaryOp::Div } else { BinaryOp::Rem }
            }
            Js::Add => BinaryOp::Add,
            Js::Sub => BinaryOp::Sub,
            Js::Mul => BinaryOp::Mul,
            Js::Exp => BinaryOp::Pow,
            Js::BitAnd => BinaryOp::And,
            Js::BitOr => BinaryOp::Or,
            Js::BitXor => BinaryOp::Xor,
            Js::LShift => BinaryOp::Shl,
            Js::RShift => BinaryOp::Shr,
            Js::ZeroFillRShift => BinaryOp::Ushr,
            Js::EqEq => BinaryOp::Compare(Cond::Eq),
            Js::NotEq => BinaryOp::Compare(Cond::Ne),
            Js::EqEqEq => BinaryOp::Identical(Cond::Eq),
            Js::NotEqEq => BinaryOp::Identical(Cond::Ne),
            Js::Lt => BinaryOp::Compare(Cond::Lt),
            Js::LtEq => BinaryOp::Compare(Cond::Le),
            Js::Gt => BinaryOp::Compare(Cond::Gt),
            Js::GtEq => BinaryOp::Compare(Cond::Ge),
        }))
    }

    fn assign(&self, assign: &js::AssignExpr) -> ExprKind {
        let span = self.span(assign.left.span());
        let kind = match assign.left.as_simple() {
            Some(js::SimpleAssignTarget::Ident(ident)) => ExprKind::Name((*ident.sym).into()),
            Some(js::SimpleAssignTarget::Member(member)) => self.member(member),
            Some(js::SimpleAssignTarget::Paren(paren)) => self.expr(&paren.expr).kind,
            Some(_) => ExprKind::Unsupported(no::EXPRESSION),
            None => ExprKind::Unsupported(no::PATTERN),
        };
        let operator = |op| self.operator(op, assign.left.span(), assign.right.span());
        match assign.op.to_update().map_or(Ok(AssignOp::Plain), operator) {
            Ok(op) => ExprKind::Assign(op, Expr { kind, span }.into(), self.boxed(&assign.right)),
            Err(unsupported) => ExprKind::Unsupported(unsupported),
        }
    }

    fn member(&self, member: &js::MemberExpr) -> ExprKind {
        match &member.prop {
            js::MemberProp::Computed(index) => {
                ExprKind::Index(self.boxed(&member.obj), self.boxed(&index.expr))
            }
            js::MemberProp::Ident(field) => {
                ExprKind::Field(self.boxed(&member.obj), self.name(&field.sym, field.span))
            }
            js::MemberProp::PrivateName(_) => ExprKind::Unsupported(no::EXPRESSION),
        }
    }

    fn element(&self, element: Option<&js::ExprOrSpread>, list: Span) -> Expr {
        match element {
            Some(js::ExprOrSpread { spread: None, expr }) => self.expr(expr),
            Some(spread) => Expr { kind: ExprKind::Unsupported(no::SPREAD), span: self.span(spread.span()) },
            None => Expr { kind: ExprKind::Unsupported(no::HOLE), span: list },
        }
    }

    fn field(&self, field: &js::Prop) -> Option<(Name, Expr)> {
        match field {
            js::Prop::KeyValue(field) => {
                let name = field.key.as_ident()?;
                Some((self.name(&name.sym, name.span), self.expr(&field.value)))
            }
            js::Prop::Shorthand(ident) => Some((
                self.ident(ident),
                Expr { kind: ExprKind::Name((*ident.sym).into()), span: self.span(ident.span) },
            )),
            _ => None,
        }
    }
}
