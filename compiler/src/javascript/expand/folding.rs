//! Identical code folding. A built-in is copied for each call, and many of the copies come out the same.
//!
//! Two routines are the same if their code is, but for the names of their own locals and for their places in the source.
//! Callees are folded first, so that their callers can then be. The author's own routines stay, for their lines.

use std::fmt::Write;

use foldhash::HashMap;

use super::code::{Code, Kind, Line, Name, Routine, call_groups};

/// Writes a routine out, with its locals numbered in their order.
struct Spelling<'a> {
    own_name: &'a Name,
    locals: HashMap<Name, usize>,
    text: String,
}

impl Spelling<'_> {
    fn declare(&mut self, name: &Name) {
        self.locals.insert(name.clone(), self.locals.len());
        self.text.push(if name.contains(crate::check::BOXED) { 'b' } else { 'n' });
    }

    fn code(&mut self, code: &Code) {
        _ = match &code.kind {
            Kind::Variable(name) | Kind::Fixed(name) if let Some(local) = self.locals.get(name) => {
                write!(self.text, "{local}")
            }
            Kind::Call(name) if name == self.own_name => write!(self.text, "self"),
            kind => write!(self.text, "{kind:?}"),
        };
        self.text.push(code.root.map_or('(', |_| '<'));
        code.args.iter().for_each(|arg| self.code(arg));
        self.text.push(')');
    }

    fn lines(&mut self, lines: &[Line]) {
        self.text.push('{');
        for line in lines {
            _ = write!(self.text, "{:?}", std::mem::discriminant(line));
            match line {
                Line::Do(code) | Line::Return(code) => self.code(code),
                Line::Declare(name, is_const, code) => {
                    self.declare(name);
                    _ = write!(self.text, "{is_const}");
                    self.code(code);
                }
                Line::Block(label, body) => {
                    _ = write!(self.text, "{label:?}");
                    self.lines(body);
                }
                Line::If(test, then, otherwise) => {
                    self.code(test);
                    [then, otherwise].into_iter().for_each(|arm| self.lines(arm));
                }
                Line::Loop(parts, _) => {
                    _ = write!(self.text, "{}{}", parts.label, parts.body_first);
                    [&parts.test].into_iter().chain(&parts.update).for_each(|code| self.code(code));
                    self.lines(&parts.body);
                }
                Line::Switch(label, cases, _) => {
                    _ = write!(self.text, "{label}");
                    for (test, body) in cases {
                        test.iter().for_each(|test| self.code(test));
                        self.lines(body);
                    }
                }
                Line::Break(label, _) | Line::Continue(label, _) => _ = write!(self.text, "{label};"),
            }
        }
        self.text.push('}');
    }
}

fn spell(routine: &Routine) -> String {
    let mut spelling = Spelling { own_name: &routine.name, locals: HashMap::default(), text: String::new() };
    for (name, ty) in &routine.params {
        spelling.declare(name);
        ty.iter().for_each(|ty| spelling.code(ty));
    }
    spelling.lines(&routine.body);
    spelling.text
}

fn rename(routine: &mut Routine, folded: &HashMap<Name, Name>) {
    routine.each_callee(&mut |callee, _| {
        if let Some(kept) = folded.get(callee) {
            callee.clone_from(kept);
        }
    });
}

pub fn fold(routines: &mut Vec<Routine>) {
    let (mut kept, mut folded) = (HashMap::<String, Name>::default(), HashMap::default());
    for group in call_groups(routines) {
        group.members.iter().for_each(|&member| rename(&mut routines[member], &folded));
        if let [member] = group.members[..]
            && !routines[member].is_own
        {
            let routine = &routines[member];
            let first = kept.entry(spell(routine)).or_insert(routine.name.clone());
            folded.extend((*first != routine.name).then(|| (routine.name.clone(), first.clone())));
        }
    }
    routines.retain(|routine| !folded.contains_key(&routine.name));
}
