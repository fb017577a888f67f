//! Expanded code to the syntax tree that the checker reads.

use super::expand::code::{Code, Kind, Line, Routine};
use super::tree::Label;
use crate::source::Span;
use crate::syntax::{
    AssignOp, Case, Declarator, Expr, ExprKind, Function, Keyword, Loop, Name, Stmt, StmtKind,
};

fn name(text: &str, span: Span) -> Name {
    Name { text: text.into(), span }
}

fn label(label: Label, span: Span) -> Name {
    name(&label.to_string(), span)
}

/// Code with no place of its own takes that of what is around it.
fn expr(code: &Code, around: Span) -> Expr {
    let span = code.span.unwrap_or(around);
    let all = |codes: &[Code]| codes.iter().map(|code| expr(code, span)).collect();
    let arg = |index: usize| Box::new(expr(&code.args[index], span));
    let kind = match &code.kind {
        Kind::Number(number) => ExprKind::Number(*number),
        Kind::Bool(truth) => ExprKind::Bool(*truth),
        Kind::Undefined => ExprKind::Name("undefined".into()),
        Kind::NoHandle => ExprKind::Null,
        Kind::Text(text) => ExprKind::Text(text.clone()),
        Kind::Fixed(text) | Kind::Variable(text) => ExprKind::Name((**text).into()),
        Kind::Unary(op) => ExprKind::Unary(*op, arg(0)),
        Kind::Binary(op) => ExprKind::Binary(*op, arg(0), arg(1)),
        Kind::Logical(op) => ExprKind::Logical(*op, arg(0), arg(1)),
        Kind::Conditional => ExprKind::Conditional([*arg(0), *arg(1), *arg(2)].into()),
        Kind::Sequence => ExprKind::Sequence(all(&code.args)),
        Kind::Assign => ExprKind::Assign(AssignOp::Plain, arg(0), arg(1)),
        Kind::Index => ExprKind::Index(arg(0), arg(1)),
        Kind::Field(field) => ExprKind::Field(arg(0), name(field, span)),
        Kind::Call(callee) => {
            ExprKind::Call(Expr { kind: ExprKind::Name((**callee).into()), span }.into(), all(&code.args))
        }
        Kind::Method(method) => ExprKind::Call(
            Expr { kind: ExprKind::Field(arg(0), name(method, span)), span }.into(),
            all(&code.args[1..]),
        ),
        Kind::List => ExprKind::Array(all(&code.args)),
        Kind::Record(fields) => ExprKind::Object(
            fields
                .iter()
                .zip(&code.args)
                .map(|(field, value)| (name(field, span), expr(value, span)))
                .collect(),
        ),
    };
    Expr { kind, span }
}

pub fn lines(lines: &[Line], around: Span) -> Vec<Stmt> {
    lines.iter().map(|line| stmt(line, around)).collect()
}

fn block(body: &[Line], span: Span) -> Stmt {
    Stmt { kind: StmtKind::Block(lines(body, span)), span }
}

fn stmt(line: &Line, around: Span) -> Stmt {
    let span = match line {
        Line::Do(code) | Line::Declare(_, _, code) | Line::If(code, ..) | Line::Return(code) => {
            code.span.unwrap_or(around)
        }
        Line::Loop(_, span) | Line::Switch(_, _, span) | Line::Break(_, span) | Line::Continue(_, span) => {
            *span
        }
        Line::Block(..) => around,
    };
    let labelled = |target, kind| StmtKind::Labelled(label(target, span), Stmt { kind, span }.into());
    let kind = match line {
        Line::Do(code) => StmtKind::Expr(expr(code, span)),
        Line::Declare(text, is_const, code) => {
            let declarator = Declarator {
                name: Some(name(text, span)),
                pattern: None,
                init: Some(expr(code, span)),
                span,
            };
            StmtKind::Declare(if *is_const { Keyword::Const } else { Keyword::Let }, vec![declarator])
        }
        Line::Block(None, body) => block(body, span).kind,
        Line::Block(Some(target), body) => labelled(*target, block(body, span).kind),
        Line::If(test, then, otherwise) => {
            let otherwise = match &otherwise[..] {
                [] => None,
                [chained @ Line::If(..)] => Some(stmt(chained, span)),
                _ => Some(block(otherwise, span)),
            };
            StmtKind::If(expr(test, span), block(then, span).into(), otherwise.map(Box::new))
        }
        Line::Loop(parts, _) => {
            let (test, update) =
                (Some(expr(&parts.test, span)), parts.update.as_ref().map(|update| expr(update, span)));
            let whole = Loop {
                init: None,
                test,
                update,
                body: block(&parts.body, span),
                body_first: parts.body_first,
            };
            labelled(parts.label, StmtKind::Loop(whole.into()))
        }
        Line::Switch(target, cases, _) => {
            let case = |(test, body): &(Option<Code>, Vec<Line>)| Case {
                test: test.as_ref().map(|test| expr(test, span)),
                body: lines(body, span),
            };
            labelled(
                *target,
                StmtKind::Switch(Expr { kind: ExprKind::Bool(true), span }, cases.iter().map(case).collect()),
            )
        }
        Line::Break(target, _) => StmtKind::Break(Some(label(*target, span))),
        Line::Continue(target, _) => StmtKind::Continue(Some(label(*target, span))),
        Line::Return(code) => StmtKind::Return(Some(expr(code, span))),
    };
    Stmt { kind, span }
}

pub fn function(routine: &Routine) -> Stmt {
    let span = routine.span;
    let param = |(text, ty): &(_, Option<Code>)| Declarator {
        name: Some(name(std::rc::Rc::as_ref(text), span)),
        pattern: None,
        init: ty.as_ref().map(|ty| expr(ty, span)),
        span,
    };
    let params = routine.params.iter().map(param).collect();
    let function =
        Function { params, body: lines(&routine.body, span), is_arrow: false, own_name: None, span };
    Stmt { kind: StmtKind::Function(name(&routine.name, span), function.into()), span }
}
