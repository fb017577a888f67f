//! Strict mode's early errors that the parser lets pass. A name that is declared twice in a scope is found later,
//! where names are resolved.

use foldhash::{HashMap, HashSet};
use swc_ecma_ast::{self as js, EsReserved};

use super::convert::Converter;
use super::tree::*;
use crate::source::Span;

/// Visits each name that a pattern binds.
fn each_bound<'t>(pattern: &'t Expr, visit: &mut dyn FnMut(&'t str, Span)) {
    match &pattern.kind {
        ExprKind::Name(name) => visit(name, pattern.span),
        ExprKind::Assign(_, target, _) => each_bound(target, visit),
        ExprKind::Array(items) => items.iter().for_each(|item| each_bound(item, visit)),
        ExprKind::Full(full) => match &**full {
            FullExpr::Spread(rest) => each_bound(rest, visit),
            FullExpr::Members(members) => {
                for member in members {
                    if let MemberKind::Value(Some(target)) | MemberKind::Spread(target) = &member.kind {
                        each_bound(target, visit);
                    }
                }
            }
            _ => {}
        },
        _ => {}
    }
}

impl Converter<'_> {
    pub fn check_params(&self, params: &[Declarator]) {
        let mut seen = HashSet::default();
        let mut visit = |name, span| {
            if !seen.insert(name) {
                self.early_error(span, "an earlier parameter has this name");
            }
        };
        for param in params {
            param.name.iter().for_each(|name| visit(&*name.text, name.span));
            param.pattern.iter().for_each(|pattern| each_bound(pattern, &mut visit));
        }
    }

    /// The parser knows a keyword only when it is spelt without escapes.
    pub fn check_spelling(&self, name: &js::Ident) {
        let is_escaped = (name.span.hi.0 - name.span.lo.0) as usize != name.sym.len();
        if is_escaped && (name.is_reserved() || name.is_reserved_in_strict_mode(false)) {
            self.early_error(self.span(name.span), "this spells a reserved word");
        }
    }

    pub fn check_delete(&self, operand: &js::Expr) {
        let member = match operand.unwrap_parens() {
            js::Expr::Ident(name) => {
                return self.early_error(self.span(name.span), "a variable cannot be deleted");
            }
            js::Expr::OptChain(link) => link.base.as_member(),
            other => other.as_member(),
        };
        if let Some(member) = member.filter(|member| member.prop.is_private_name()) {
            self.early_error(self.span(member.span), "a private member cannot be deleted");
        }
    }

    /// A class's private names. Only a getter and its setter may share one.
    pub fn private_names(&self, class: &js::Class) -> HashSet<Box<str>> {
        let mut seen: HashMap<&str, (js::MethodKind, bool)> = HashMap::default();
        for member in &class.body {
            let (name, kind, is_static) = match member {
                js::ClassMember::PrivateMethod(it) => (&it.key, it.kind, it.is_static),
                js::ClassMember::PrivateProp(it) => (&it.key, js::MethodKind::Method, it.is_static),
                _ => continue,
            };
            let Some((earlier, was_static)) = seen.insert(&name.name, (kind, is_static)) else { continue };
            if earlier == kind || [earlier, kind].contains(&js::MethodKind::Method) || was_static != is_static
            {
                self.early_error(self.span(name.span), "an earlier member has this name");
            }
            seen.insert(&name.name, (js::MethodKind::Method, is_static));
        }
        seen.into_keys().map(Box::from).collect()
    }

    pub fn check_private(&self, name: &js::PrivateName) {
        if !self.classes.borrow().iter().any(|names| names.contains(&*name.name)) {
            self.early_error(self.span(name.span), "no class around this declares this private name");
        }
    }
}
