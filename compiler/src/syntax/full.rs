//! swc's tree to Koyuki's, for what only `'use koyuki'` has. [`super::convert`] does the rest, and calls in here.

use swc_common::Spanned;
use swc_ecma_ast as js;

use super::convert::Converter;
use super::escapes;
use super::tree::*;
use super::unsupported as no;
use crate::source::Span;

/// No variable can have this name, so it also serves for what `export default` leaves unnamed.
const DEFAULT: &str = "default";
const MISPLACED: &str = "a template cannot stand here";

fn full(expr: FullExpr) -> ExprKind {
    ExprKind::Full(expr.into())
}

fn full_stmt(stmt: FullStmt) -> StmtKind {
    StmtKind::Full(stmt.into())
}

fn text(units: Units) -> ExprKind {
    String::from_utf16(&units).map_or_else(|_| full(FullExpr::Units(units)), ExprKind::Text)
}

fn key_text(member: &Member) -> Option<&str> {
    match &member.key.as_ref()?.kind {
        ExprKind::Text(text) => Some(text),
        _ => None,
    }
}

/// Modules and statements.
impl Converter<'_> {
    /// An import or export may become two statements.
    pub fn full_item(&self, item: &js::ModuleItem) -> Vec<Stmt> {
        let span = self.span(item.span());
        let default = || Name { text: DEFAULT.into(), span };
        let export = |name: &Name| {
            StmtKind::Export(vec![(Name { text: name.text.clone(), ..*name }, default())], None)
        };
        let kinds = match item.as_module_decl() {
            Some(js::ModuleDecl::Import(import)) => vec![self.import(import)],
            Some(js::ModuleDecl::ExportDefaultExpr(value)) => {
                let init = Some(self.expr(&value.expr));
                let declarator = Declarator { name: Some(default()), pattern: None, init, span };
                vec![StmtKind::Declare(Keyword::Const, vec![declarator]), export(&default())]
            }
            Some(js::ModuleDecl::ExportDefaultDecl(declaration)) => {
                let named = |ident: &Option<js::Ident>| {
                    let name = ident.as_ref().map_or_else(default, |ident| self.ident(ident));
                    (export(&name), name)
                };
                match &declaration.decl {
                    js::DefaultDecl::Class(class) => {
                        let (export, name) = named(&class.ident);
                        vec![self.class_declaration(name, &class.class), export]
                    }
                    js::DefaultDecl::Fn(it) => match (named(&it.ident), self.function(&it.function, None)) {
                        ((export, name), Ok(function)) => vec![StmtKind::Function(name, function), export],
                        (_, Err(unsupported)) => vec![StmtKind::Unsupported(unsupported)],
                    },
                    js::DefaultDecl::TsInterfaceDecl(_) => vec![StmtKind::Unsupported(no::DECLARATION)],
                }
            }
            Some(js::ModuleDecl::ExportNamed(js::NamedExport { src: Some(path), specifiers, .. })) => {
                self.export_from(specifiers, path).unwrap_or(vec![StmtKind::Unsupported(no::EXPORT_ALL)])
            }
            _ => return vec![self.item(item)],
        };
        kinds.into_iter().map(|kind| Stmt { kind, span }).collect()
    }

    fn import(&self, import: &js::ImportDecl) -> StmtKind {
        let pair = |specifier: &js::ImportSpecifier| match specifier {
            js::ImportSpecifier::Named(named) => Some(self.imported(named)),
            js::ImportSpecifier::Default(it) => Some((self.name(DEFAULT, it.span), self.ident(&it.local))),
            js::ImportSpecifier::Namespace(_) => None,
        };
        let names: Option<_> = import.specifiers.iter().map(pair).collect();
        names.map_or(StmtKind::Unsupported(no::IMPORT_ALL), |it| {
            StmtKind::Import(it, self.string(&import.src))
        })
    }

    /// `export { a as b } from` imports under a name that no variable can have, and exports that.
    fn export_from(&self, specifiers: &[js::ExportSpecifier], path: &js::Str) -> Option<Vec<StmtKind>> {
        let (mut imports, mut exports) = (Vec::new(), Vec::new());
        for specifier in specifiers {
            let named = specifier.as_named()?;
            let outer = self.outer_name(named.exported.as_ref().unwrap_or(&named.orig));
            let local = || self.name(&format!("export {}", outer.text), named.span);
            imports.push((self.outer_name(&named.orig), local()));
            exports.push((local(), outer));
        }
        Some(vec![StmtKind::Import(imports, self.string(path)), StmtKind::Export(exports, None)])
    }

    /// None for a statement that every dialect converts alike.
    pub fn full_stmt(&self, stmt: &js::Stmt) -> Option<StmtKind> {
        Some(match stmt {
            js::Stmt::Debugger(_) => StmtKind::Empty,
            js::Stmt::Throw(stmt) => full_stmt(FullStmt::Throw(self.expr(&stmt.arg))),
            js::Stmt::ForIn(stmt) => self.head(&stmt.left).map_or_else(StmtKind::Unsupported, |head| {
                full_stmt(FullStmt::ForIn {
                    head,
                    object: self.expr(&stmt.right),
                    body: self.stmt(&stmt.body),
                })
            }),
            _ => return None,
        })
    }

    pub fn class_declaration(&self, name: Name, class: &js::Class) -> StmtKind {
        let own_name = (&*name.text != DEFAULT).then(|| Name { text: name.text.clone(), ..name });
        self.class(own_name, class)
            .map_or_else(StmtKind::Unsupported, |class| full_stmt(FullStmt::Class(name, class)))
    }
}

/// Expressions.
impl Converter<'_> {
    /// None for an expression that every dialect converts alike.
    #[inline(never)] // Keeps the frame of `expr`, which recurses, small.
    pub fn full_expr(&self, expr: &js::Expr, span: Span) -> Option<ExprKind> {
        Some(match expr {
            js::Expr::Lit(_) if self.starts_with(expr.span(), b'/') => ExprKind::Unsupported(no::REGEX),
            js::Expr::Lit(_) if self.is_template(expr.span()) => self.untagged(span, &[]),
            js::Expr::Lit(js::Lit::Str(string)) => text(self.units(string)),
            js::Expr::Array(array) if self.is_template(array.span) => {
                self.untagged(span, &array.elems.iter().flatten().map(|it| &*it.expr).collect::<Vec<_>>())
            }
            js::Expr::This(_) => full(FullExpr::This),
            js::Expr::PrivateName(name) => ExprKind::Name(self.private(name).text),
            js::Expr::SuperProp(member) => self.super_member(member),
            js::Expr::Call(js::CallExpr { callee: js::Callee::Super(callee), args, .. }) => {
                ExprKind::Call(self.at(callee.span, full(FullExpr::Super)).into(), self.arguments(args, span))
            }
            js::Expr::New(new) => {
                let args = self.arguments(new.args.as_deref().unwrap_or_default(), span);
                full(FullExpr::New(self.expr(&new.callee), args))
            }
            js::Expr::Unary(js::UnaryExpr { op: js::UnaryOp::Delete, arg, .. }) => {
                self.check_delete(arg);
                full(FullExpr::Delete(self.expr(arg)))
            }
            js::Expr::Bin(js::BinExpr { op: js::BinaryOp::In, left, right, .. }) => {
                full(FullExpr::In(self.expr(left), self.expr(right)))
            }
            js::Expr::Bin(js::BinExpr { op: js::BinaryOp::InstanceOf, left, right, .. }) => {
                full(FullExpr::InstanceOf(self.expr(left), self.expr(right)))
            }
            js::Expr::Object(object) => self.object(object).unwrap_or_else(ExprKind::Unsupported),
            js::Expr::Class(class) => self
                .class(class.ident.as_ref().map(|ident| self.ident(ident)), &class.class)
                .map_or_else(ExprKind::Unsupported, |class| full(FullExpr::Class(class))),
            js::Expr::OptChain(link) => full(FullExpr::Chain(self.link(link))),
            _ => return None,
        })
    }

    fn at(&self, span: swc_common::Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span(span) }
    }

    pub fn private(&self, name: &js::PrivateName) -> Name {
        self.check_private(name);
        self.name(&format!("#{}", name.name), name.span)
    }

    /// An argument or an element that is spread or left out.
    pub fn full_element(&self, spread: Option<&js::Expr>) -> ExprKind {
        full(spread.map_or(FullExpr::Hole, |expr| FullExpr::Spread(self.expr(expr))))
    }

    fn super_member(&self, member: &js::SuperPropExpr) -> ExprKind {
        let object = self.at(member.obj.span, full(FullExpr::Super)).into();
        match &member.prop {
            js::SuperProp::Ident(field) => ExprKind::Field(object, self.name(&field.sym, field.span)),
            js::SuperProp::Computed(index) => {
                self.refuse_template(index.span);
                ExprKind::Index(object, self.expr(&index.expr).into())
            }
        }
    }

    /// One step of an optional chain, with those before it. Parentheses end the chain.
    fn link(&self, link: &js::OptChainExpr) -> Expr {
        let before = |expr: &js::Expr| {
            let inner = expr.as_opt_chain().map_or_else(|| self.expr(expr), |link| self.link(link));
            if link.optional { self.at(expr.span(), full(FullExpr::Optional(inner))) } else { inner }
        };
        let span = self.span(link.span);
        let kind = match &*link.base {
            js::OptChainBase::Call(call) => {
                ExprKind::Call(before(&call.callee).into(), self.arguments(&call.args, span))
            }
            js::OptChainBase::Member(member) => {
                self.refuse_template(member.prop.span());
                self.member_of(before(&member.obj), &member.prop)
            }
        };
        Expr { kind, span }
    }
}

/// Templates, which the parser has read as `[(a), (b)]`: see [`super::guard`].
impl Converter<'_> {
    fn refuse_template(&self, span: swc_common::Span) {
        if self.is_template(span) {
            self.early_error(self.span(span), MISPLACED);
        }
    }

    /// A template's texts, as they are written, and its values.
    fn template_parts(&self, span: Span, items: &[&js::Expr]) -> (Vec<&str>, Vec<Expr>) {
        let (mut texts, mut values, mut start) = (Vec::new(), Vec::new(), span.start as usize + 1);
        for value in items.iter().filter(|item| item.is_paren()) {
            let braces = self.span(value.span());
            texts.push(self.source.get(start..braces.start as usize - 1).unwrap_or_default());
            values.push(self.expr(value));
            start = braces.end as usize;
        }
        texts.push(self.template_text(start));
        (texts, values)
    }

    fn untagged(&self, span: Span, items: &[&js::Expr]) -> ExprKind {
        let (texts, values) = self.template_parts(span, items);
        match texts.into_iter().map(escapes::cooked).collect::<Option<Vec<_>>>() {
            Some(texts) if values.is_empty() => text(texts.concat()),
            Some(texts) => full(FullExpr::Template(texts, values)),
            None => {
                self.early_error(span, "this template has a `\\` that starts no escape: write `\\\\`");
                ExprKind::Text(String::new())
            }
        }
    }

    pub fn tagged(&self, member: &js::MemberExpr) -> ExprKind {
        let items = match member.prop.as_computed().map(|index| &*index.expr) {
            Some(js::Expr::Seq(items)) => items.exprs.iter().map(|item| &**item).collect(),
            item => Vec::from_iter(item),
        };
        // The parser has read an empty template as `._`, whose name is the second backtick.
        let mut span = self.span(member.prop.span());
        span.start -= u32::from(member.prop.is_ident());
        let (texts, values) = self.template_parts(span, &items);
        let texts = texts.into_iter().map(|text| (escapes::cooked(text), escapes::raw(text))).collect();
        full(FullExpr::Tagged(self.expr(&member.obj), texts, values))
    }
}

/// Objects and classes.
impl Converter<'_> {
    fn key(&self, key: &js::PropName) -> Expr {
        self.refuse_template(key.span());
        if self.starts_with(key.span(), b'/') {
            self.early_error(self.span(key.span()), "a regular expression cannot stand here");
        }
        let kind = match key {
            js::PropName::Ident(name) => ExprKind::Text((*name.sym).into()),
            js::PropName::Str(string) => text(self.units(string)),
            js::PropName::Num(number) => ExprKind::Number(number.value),
            js::PropName::Computed(key) => return self.expr(&key.expr),
            js::PropName::BigInt(_) => ExprKind::Unsupported(no::BIGINT),
        };
        self.at(key.span(), kind)
    }

    fn text_key(&self, name: Name) -> Expr {
        Expr { kind: ExprKind::Text(name.text.into()), span: name.span }
    }

    fn method(&self, kind: js::MethodKind, function: &js::Function) -> Result<MemberKind, Unsupported> {
        let function = self.function(function, None)?;
        Ok(match kind {
            js::MethodKind::Method => MemberKind::Method(function),
            js::MethodKind::Getter => MemberKind::Getter(function),
            js::MethodKind::Setter => MemberKind::Setter(function),
        })
    }

    fn object(&self, object: &js::ObjectLit) -> Result<ExprKind, Unsupported> {
        let is_plain = |field: &js::PropOrSpread| match field.as_prop().map(|field| &**field) {
            Some(js::Prop::KeyValue(field)) => field.key.as_ident().is_some_and(|it| it.sym != "__proto__"),
            Some(js::Prop::Shorthand(name)) => name.sym != "__proto__",
            _ => false,
        };
        if object.props.iter().all(is_plain) {
            return Ok(ExprKind::Object(
                object.props.iter().filter_map(|it| self.field(it.as_prop()?)).collect(),
            ));
        }
        let members: Vec<_> = object.props.iter().map(|it| self.property(it)).collect::<Result<_, _>>()?;
        match members.iter().any(|member| key_text(member) == Some("__proto__")) {
            true => Err(no::PROTOTYPE),
            false => Ok(full(FullExpr::Members(members))),
        }
    }

    fn property(&self, property: &js::PropOrSpread) -> Result<Member, Unsupported> {
        let span = self.span(property.span());
        let (key, kind) = match property {
            js::PropOrSpread::Spread(spread) => (None, MemberKind::Spread(self.expr(&spread.expr))),
            js::PropOrSpread::Prop(property) => {
                let (key, kind) = match &**property {
                    js::Prop::KeyValue(it) => {
                        (self.key(&it.key), MemberKind::Value(Some(self.expr(&it.value))))
                    }
                    js::Prop::Method(it) => {
                        (self.key(&it.key), self.method(js::MethodKind::Method, &it.function)?)
                    }
                    js::Prop::Getter(it) => {
                        (self.key(&it.key), self.method(js::MethodKind::Getter, &it.function)?)
                    }
                    js::Prop::Setter(it) => {
                        (self.key(&it.key), self.method(js::MethodKind::Setter, &it.function)?)
                    }
                    js::Prop::Shorthand(name) | js::Prop::Assign(js::AssignProp { key: name, .. }) => {
                        if property.is_assign() {
                            self.early_error(span, "a field's value follows a `:`, not a `=`");
                        }
                        (self.text_key(self.ident(name)), MemberKind::Value(Some(self.variable(name))))
                    }
                };
                (Some(key), kind)
            }
        };
        Ok(Member { key, kind, is_static: false, span })
    }

    fn class(&self, name: Option<Name>, class: &js::Class) -> Result<Class, Unsupported> {
        let parent = class.super_class.as_ref().map(|parent| self.expr(parent));
        self.classes.borrow_mut().push(self.private_names(class));
        let members = class.body.iter().filter(|it| !it.is_empty()).map(|member| self.class_member(member));
        let members: Result<_, _> = members.collect();
        self.classes.borrow_mut().pop();
        Ok(Class { name, parent, members: members? })
    }

    fn class_member(&self, member: &js::ClassMember) -> Result<Member, Unsupported> {
        use js::ClassMember as Js;
        let span = self.span(member.span());
        let value = |value: &Option<Box<js::Expr>>| MemberKind::Value(value.as_ref().map(|it| self.expr(it)));
        let private = |name| Some(self.text_key(self.private(name)));
        let (key, kind, is_static) = match member {
            Js::Method(it) => (Some(self.key(&it.key)), self.method(it.kind, &it.function)?, it.is_static),
            Js::PrivateMethod(it) => (private(&it.key), self.method(it.kind, &it.function)?, it.is_static),
            Js::ClassProp(it) => (Some(self.key(&it.key)), value(&it.value), it.is_static),
            Js::PrivateProp(it) => (private(&it.key), value(&it.value), it.is_static),
            Js::StaticBlock(it) => (None, MemberKind::Block(self.stmts(&it.body.stmts)), true),
            Js::Constructor(js::Constructor { params, body: Some(body), .. }) => {
                let params = self.params(params.iter().filter_map(|param| Some(&param.as_param()?.pat)));
                let body = self.stmts(&body.stmts);
                let function = Function { params, body, is_arrow: false, own_name: None, span };
                (None, MemberKind::Constructor(function.into()), false)
            }
            _ => return Err(no::DECLARATION),
        };
        let converted = Member { key, kind, is_static, span };
        let looks_private = key_text(&converted).is_some_and(|key| key.starts_with('#'));
        if looks_private && matches!(member, Js::Method(_) | Js::ClassProp(_)) {
            return Err(no::QUOTED_HASH);
        }
        Ok(converted)
    }
}

/// Patterns, as the literals that they look like.
impl Converter<'_> {
    fn variable(&self, name: &js::Ident) -> Expr {
        self.at(name.span, ExprKind::Name(self.ident(name).text))
    }

    fn with_default(&self, target: Expr, value: &js::Expr, span: swc_common::Span) -> Expr {
        self.at(span, ExprKind::Assign(AssignOp::Plain, target.into(), self.expr(value).into()))
    }

    pub fn pattern(&self, pattern: &js::Pat) -> Expr {
        let kind = match pattern {
            js::Pat::Ident(name) => return self.variable(name),
            js::Pat::Expr(expr) => return self.assignable(self.expr(expr)),
            js::Pat::Assign(it) => return self.with_default(self.pattern(&it.left), &it.right, it.span),
            js::Pat::Array(array) => self.array_pattern(array),
            js::Pat::Object(object) => self.object_pattern(object),
            js::Pat::Rest(rest) => full(FullExpr::Spread(self.pattern(&rest.arg))),
            js::Pat::Invalid(_) => ExprKind::Unsupported(no::EXPRESSION),
        };
        self.at(pattern.span(), kind)
    }

    /// What stands before a `=`.
    pub fn target(&self, target: &js::AssignTarget) -> Expr {
        let simple = |kind| self.assignable(self.at(target.span(), kind));
        let kind = match target {
            js::AssignTarget::Simple(js::SimpleAssignTarget::Ident(name)) => return self.variable(name),
            js::AssignTarget::Simple(js::SimpleAssignTarget::Member(it)) => return simple(self.member(it)),
            js::AssignTarget::Simple(js::SimpleAssignTarget::Paren(it)) => {
                return simple(self.expr(&it.expr).kind);
            }
            js::AssignTarget::Simple(js::SimpleAssignTarget::SuperProp(it)) => self.super_member(it),
            js::AssignTarget::Pat(js::AssignTargetPat::Array(array)) => self.array_pattern(array),
            js::AssignTarget::Pat(js::AssignTargetPat::Object(object)) => self.object_pattern(object),
            _ => return simple(ExprKind::Null),
        };
        self.at(target.span(), kind)
    }

    pub fn assignable(&self, target: Expr) -> Expr {
        if !matches!(target.kind, ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Index(..)) {
            self.early_error(target.span, "only a variable, a field or an element can be assigned");
        }
        target
    }

    fn array_pattern(&self, array: &js::ArrayPat) -> ExprKind {
        self.refuse_template(array.span);
        let item = |item: &Option<js::Pat>| {
            item.as_ref().map_or_else(|| self.at(array.span, full(FullExpr::Hole)), |item| self.pattern(item))
        };
        ExprKind::Array(array.elems.iter().map(item).collect())
    }

    fn object_pattern(&self, object: &js::ObjectPat) -> ExprKind {
        let member = |member: &js::ObjectPatProp| {
            let (key, kind) = match member {
                js::ObjectPatProp::KeyValue(it) => {
                    (Some(self.key(&it.key)), MemberKind::Value(Some(self.pattern(&it.value))))
                }
                js::ObjectPatProp::Assign(it) => {
                    let target = match &it.value {
                        Some(value) => self.with_default(self.variable(&it.key), value, it.span),
                        None => self.variable(&it.key),
                    };
                    (Some(self.text_key(self.ident(&it.key))), MemberKind::Value(Some(target)))
                }
                js::ObjectPatProp::Rest(rest) => (None, MemberKind::Spread(self.pattern(&rest.arg))),
            };
            Member { key, kind, is_static: false, span: self.span(member.span()) }
        };
        full(FullExpr::Members(object.props.iter().map(member).collect()))
    }
}
