//! swc's tree to Koyuki's.

use std::cell::RefCell;

use foldhash::HashSet;
use koyuki_core::ir::Cond;
use swc_common::Spanned;
use swc_ecma_ast as js;

use super::guard::template_text;
use super::powers::Parentheses;
use super::tree::*;
use super::{escapes, unsupported as no};
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::source::Span;

pub struct Converter<'s> {
    pub file: u16,
    pub source: &'s str,
    /// What the parser read: see [`super::guard`].
    pub guarded: &'s str,
    pub is_strict: bool,
    pub is_koyuki: bool,
    /// The syntax errors that the parser lets pass.
    pub errors: RefCell<Vec<(Span, &'static str)>>,
    /// The private names of each class around what is being converted.
    pub classes: RefCell<Vec<HashSet<Box<str>>>>,
    /// The parentheses that have been ignored, each with how its expression was read.
    pub regrouped: RefCell<Vec<(Span, String)>>,
}

impl Converter<'_> {
    pub fn span(&self, span: swc_common::Span) -> Span {
        let offset =
            |position: swc_common::BytePos| position.0.saturating_sub(1).min(self.source.len() as u32);
        Span { file: self.file, start: offset(span.lo), end: offset(span.hi) }
    }

    pub fn early_error(&self, span: Span, message: &'static str) {
        self.errors.borrow_mut().push((span, message));
    }

    pub fn starts_with(&self, span: swc_common::Span, byte: u8) -> bool {
        self.source.as_bytes().get(self.span(span).start as usize) == Some(&byte)
    }

    pub fn is_template(&self, span: swc_common::Span) -> bool {
        self.starts_with(span, b'`')
    }

    pub fn file(&self, program: &js::Program) -> File {
        let mut body: Vec<Stmt> = match program {
            js::Program::Script(script) => self.stmts(&script.body),
            js::Program::Module(module) if self.is_koyuki => {
                module.body.iter().flat_map(|item| self.full_item(item)).collect()
            }
            js::Program::Module(module) => module.body.iter().map(|item| self.item(item)).collect(),
        };
        let (mut file, mut directives) = (File::default(), 0);
        for stmt in &body {
            let StmtKind::Expr(Expr { kind: ExprKind::Text(text), span }) = &stmt.kind else { break };
            let is_quoted = self.source[stmt.span.start as usize..].starts_with(['\'', '"']);
            match &**text {
                _ if self.is_koyuki && !is_quoted => break,
                "use koyuki" if self.is_koyuki => _ = file.koyuki.get_or_insert(*span),
                "use extended" => _ = file.extended.get_or_insert(*span),
                "use strict" => {}
                _ => break,
            }
            directives += 1;
        }
        body.drain(..directives);
        File { body, ..file }
    }

    pub fn name(&self, text: &str, span: swc_common::Span) -> Name {
        Name { text: text.into(), span: self.span(span) }
    }

    pub fn ident(&self, ident: &js::Ident) -> Name {
        if self.is_koyuki {
            self.check_spelling(ident);
        }
        self.name(&ident.sym, ident.span)
    }

    pub fn string(&self, string: &js::Str) -> Name {
        self.name(&String::from_utf16_lossy(&self.units(string)), string.span)
    }

    pub fn units(&self, string: &js::Str) -> Units {
        let span = self.span(string.span);
        let written = self.source.get(span.start as usize..span.end as usize);
        if self.is_koyuki
            && let Some(inside) =
                written.and_then(|it| it.strip_prefix(['"', '\''])?.strip_suffix(['"', '\'']))
        {
            return escapes::cooked(inside).unwrap_or_else(|| {
                self.early_error(
                    span,
                    "this string has a `\\` that starts no escape of strict mode: write `\\\\`",
                );
                Units::new()
            });
        }
        written
            .and_then(escapes::with_surrogates)
            .unwrap_or_else(|| string.value.to_ill_formed_utf16().collect())
    }

    pub fn imported(&self, named: &js::ImportNamedSpecifier) -> (Name, Name) {
        let outer = named.imported.as_ref().map(|name| self.outer_name(name));
        (outer.unwrap_or_else(|| self.ident(&named.local)), self.ident(&named.local))
    }

    pub fn outer_name(&self, name: &js::ModuleExportName) -> Name {
        match name {
            js::ModuleExportName::Ident(ident) => self.name(&ident.sym, ident.span),
            js::ModuleExportName::Str(string) => self.string(string),
        }
    }

    pub fn item(&self, item: &js::ModuleItem) -> Stmt {
        let kind = match item {
            js::ModuleItem::Stmt(stmt) => return self.stmt(stmt),
            js::ModuleItem::ModuleDecl(js::ModuleDecl::Import(import))
                if import.specifiers.iter().any(js::ImportSpecifier::is_namespace) =>
            {
                StmtKind::Unsupported(no::IMPORT_ALL)
            }
            js::ModuleItem::ModuleDecl(js::ModuleDecl::Import(import)) => {
                let pair = |specifier: &js::ImportSpecifier| Some(self.imported(specifier.as_named()?));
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
            js::ModuleItem::ModuleDecl(js::ModuleDecl::ExportAll(_)) => StmtKind::Unsupported(no::EXPORT_ALL),
            js::ModuleItem::ModuleDecl(_) => StmtKind::Unsupported(no::EXPORT),
        };
        Stmt { kind, span: self.span(item.span()) }
    }

    pub fn stmts(&self, stmts: &[js::Stmt]) -> Vec<Stmt> {
        stmts.iter().map(|stmt| self.stmt(stmt)).collect()
    }

    pub fn stmt(&self, stmt: &js::Stmt) -> Stmt {
        let label = |label: &Option<js::Ident>| label.as_ref().map(|label| self.ident(label));
        let kind = match stmt {
            _ if self.is_koyuki
                && let Some(kind) = self.full_stmt(stmt) =>
            {
                kind
            }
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
        match self.head(&stmt.left) {
            _ if stmt.is_await => StmtKind::Unsupported(no::AWAIT),
            Err(unsupported) => StmtKind::Unsupported(unsupported),
            Ok(head) => {
                let (array, body) = (self.expr(&stmt.right), self.stmt(&stmt.body).into());
                StmtKind::ForOf { head: head.into(), array, body }
            }
        }
    }

    pub fn head(&self, head: &js::ForHead) -> Result<Stmt, Unsupported> {
        let span = self.span(head.span());
        let kind = match head {
            js::ForHead::VarDecl(declaration) => self.variables(declaration),
            js::ForHead::UsingDecl(_) => return Err(no::DECLARATION),
            js::ForHead::Pat(pattern) => StmtKind::Expr(match &**pattern {
                _ if self.is_koyuki => self.pattern(pattern),
                js::Pat::Ident(ident) => Expr { kind: ExprKind::Name((*ident.sym).into()), span },
                js::Pat::Expr(expr) => self.expr(expr),
                _ => Expr { kind: ExprKind::Unsupported(no::PATTERN), span },
            }),
        };
        Ok(Stmt { kind, span })
    }

    fn declaration(&self, declaration: &js::Decl) -> StmtKind {
        match declaration {
            js::Decl::Var(declaration) => self.variables(declaration),
            js::Decl::Fn(declaration) => match self.function(&declaration.function, None) {
                Ok(function) => StmtKind::Function(self.ident(&declaration.ident), function),
                Err(unsupported) => StmtKind::Unsupported(unsupported),
            },
            js::Decl::Class(it) if self.is_koyuki => self.class_declaration(self.ident(&it.ident), &it.class),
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
        let pattern = (self.is_koyuki && name.is_none()).then(|| self.pattern(pattern).into());
        Declarator { name, pattern, init: init.map(|init| self.expr(init)), span: self.span(span) }
    }

    fn param(&self, pattern: &js::Pat) -> Declarator {
        match pattern {
            js::Pat::Assign(assign) => self.declarator(&assign.left, Some(&assign.right), assign.span),
            _ => self.declarator(pattern, None, pattern.span()),
        }
    }

    pub fn params<'p>(&self, patterns: impl Iterator<Item = &'p js::Pat>) -> Vec<Declarator> {
        let params: Vec<_> = patterns.map(|pattern| self.param(pattern)).collect();
        if self.is_koyuki {
            self.check_params(&params);
        }
        params
    }

    pub fn function(
        &self,
        function: &js::Function,
        own_name: Option<Name>,
    ) -> Result<Box<Function>, Unsupported> {
        let body = match &function.body {
            _ if function.is_async => return Err(no::ASYNC),
            _ if function.is_generator => return Err(no::GENERATOR),
            body => body.as_ref().ok_or(no::DECLARATION)?,
        };
        let params = self.params(function.params.iter().map(|param| &param.pat));
        let span = self.span(function.span);
        Ok(Function { params, body: self.stmts(&body.stmts), is_arrow: false, own_name, span }.into())
    }

    fn arrow(&self, arrow: &js::ArrowExpr) -> ExprKind {
        let body = match &*arrow.body {
            _ if arrow.is_async => return ExprKind::Unsupported(no::ASYNC),
            js::ArrowFunctionBody::FunctionBody(body) => self.stmts(&body.stmts),
            js::ArrowFunctionBody::Expr(expr) => {
                vec![Stmt { kind: StmtKind::Return(Some(self.expr(expr))), span: self.span(expr.span()) }]
            }
        };
        let params = self.params(arrow.params.iter());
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
    #[inline(never)] // Keeps the frame of `stmt`, which recurses, small.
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
        let guarded = super::guard::guard(&format!("({text})"), false).ok()?.text;
        let again = super::expression(&guarded[1..guarded.len() - 1], whole.start)?;
        self.regrouped
            .borrow_mut()
            .push((self.span(needed), text.split_whitespace().collect::<Vec<_>>().join(" ")));
        Some(again)
    }

    /// A template's text from `start` to the next `${` or its end.
    pub fn template_text(&self, start: usize) -> &str {
        self.source.get(start..).and_then(template_text).unwrap_or_default()
    }

    /// The extended dialect has the templates with no `${…}` in them.
    fn template(&self, span: Span) -> ExprKind {
        let start = span.start as usize + 1;
        let text = self.template_text(start);
        let is_known = !self.is_strict && self.source[start + text.len()..].starts_with('`');
        let units = escapes::cooked(text).filter(|_| is_known);
        units.map_or(ExprKind::Unsupported(no::TEMPLATE), |units| {
            ExprKind::Text(String::from_utf16_lossy(&units))
        })
    }

    fn boxed(&self, expr: &js::Expr) -> Box<Expr> {
        self.expr(expr).into()
    }

    pub fn expr(&self, expr: &js::Expr) -> Expr {
        let span = self.span(expr.span());
        let kind = match expr {
            js::Expr::Paren(paren) => return self.expr(&paren.expr),
            _ if self.is_koyuki
                && let Some(kind) = self.full_expr(expr, span) =>
            {
                kind
            }
            js::Expr::Lit(_) | js::Expr::Array(_) if self.is_template(expr.span()) => self.template(span),
            js::Expr::Ident(ident) => ExprKind::Name(self.ident(ident).text),
            js::Expr::Lit(literal) => self.literal(literal, span),
            js::Expr::Unary(unary) => self.unary(unary),
            js::Expr::Update(update) => {
                let op = if update.op == js::UpdateOp::PlusPlus { BinaryOp::Add } else { BinaryOp::Sub };
                let target = self.expr(&update.arg);
                let target = if self.is_koyuki { self.assignable(target) } else { target };
                ExprKind::Update { op, prefix: update.prefix, target: target.into() }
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
            js::Expr::Call(js::CallExpr { callee: js::Callee::Expr(callee), args, .. }) => {
                ExprKind::Call(self.boxed(callee), self.arguments(args, span))
            }
            js::Expr::Call(js::CallExpr { callee: js::Callee::Import(_), .. }) => {
                ExprKind::Unsupported(no::IMPORT_CALL)
            }
            js::Expr::Call(_) | js::Expr::SuperProp(_) => ExprKind::Unsupported(no::SUPER),
            js::Expr::MetaProp(meta) => ExprKind::Unsupported(match meta.kind {
                js::MetaPropKind::NewTarget => no::NEW_TARGET,
                js::MetaPropKind::ImportMeta => no::IMPORT_META,
            }),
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
                .map_or_else(ExprKind::Unsupported, ExprKind::Function),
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
            (js::Lit::Num(number), _) => ExprKind::Number(number.value),
            (js::Lit::Bool(truth), _) => ExprKind::Bool(truth.value),
            (js::Lit::Str(string), _) => ExprKind::Text(self.string(string).text.into()),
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
            _ if self.is_koyuki => self.target(&assign.left).kind,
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

    pub fn member(&self, member: &js::MemberExpr) -> ExprKind {
        match self.is_template(member.prop.span()) {
            true if self.is_koyuki => self.tagged(member),
            true => ExprKind::Unsupported(no::TAGGED),
            false => self.member_of(self.expr(&member.obj), &member.prop),
        }
    }

    pub fn member_of(&self, object: Expr, key: &js::MemberProp) -> ExprKind {
        match key {
            js::MemberProp::Computed(index) => ExprKind::Index(object.into(), self.boxed(&index.expr)),
            js::MemberProp::Ident(field) => ExprKind::Field(object.into(), self.name(&field.sym, field.span)),
            js::MemberProp::PrivateName(name) if self.is_koyuki => {
                ExprKind::Field(object.into(), self.private(name))
            }
            js::MemberProp::PrivateName(_) => ExprKind::Unsupported(no::EXPRESSION),
        }
    }

    pub fn arguments(&self, args: &[js::ExprOrSpread], call: Span) -> Vec<Expr> {
        args.iter().map(|arg| self.element(Some(arg), call)).collect()
    }

    fn element(&self, element: Option<&js::ExprOrSpread>, list: Span) -> Expr {
        let kind = match element {
            Some(js::ExprOrSpread { spread: None, expr }) => return self.expr(expr),
            _ if self.is_koyuki => self.full_element(element.map(|spread| &*spread.expr)),
            Some(_) => ExprKind::Unsupported(no::SPREAD),
            None => ExprKind::Unsupported(no::HOLE),
        };
        Expr { kind, span: element.map_or(list, |spread| self.span(spread.span())) }
    }

    pub fn field(&self, field: &js::Prop) -> Option<(Name, Expr)> {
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
