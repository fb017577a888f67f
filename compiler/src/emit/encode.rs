//! Encoding: a function's lines to bytes, with branch relaxation.
//!
//! Every jump starts with a distance of one byte. Those that turn out too far are made long and the function is
//! written again, until all fit. A jump never becomes short again, so that ends. A test has no long form: a far
//! `JumpIf(Lt)` becomes a `JumpIf(Ge)` over a long `Jump`.

use foldhash::{HashMap, HashSet};
use koyuki_core::ir::{Action, Cond, Dest, FORMS, Operand, Source, Type, Var};

use super::forms::{Choice, Input, Request, field};
use super::layout::Layout;
use crate::lower::Lowered;
use crate::lower::code::{Callee, Kind, Line, Node, Target, Test};
use crate::program::{ArrayId, VarId};
use crate::source::Span;

/// How often jumps are lengthened one by one, before all are.
const ROUNDS: usize = 6;
const LONG_JUMP: u8 = 3;

/// A call, with the operands that its function holds under the callee's frame.
pub struct CallSite {
    pub callee: Callee,
    pub held: u32,
}

#[derive(Default)]
pub struct Encoded {
    pub code: Vec<u8>,
    /// The most operands that it holds.
    pub operands: u32,
    pub calls: Vec<CallSite>,
    pub spans: Vec<(usize, Span)>,
}

struct Encoder<'a> {
    function: &'a Lowered,
    layout: &'a Layout,
    /// The lines whose jumps need more than a byte.
    long: &'a HashSet<usize>,
    out: Encoded,
    height: u32,
    /// Where the body of each open loop starts.
    loops: Vec<usize>,
    labels: HashMap<Target, usize>,
    jumps: Vec<Jump>,
}

/// A distance that is filled in at the end.
struct Jump {
    line: usize,
    /// The end of the instruction, whose last bytes hold the distance.
    end: usize,
    bytes: u8,
    /// A label ahead, or an address.
    to: Result<Target, usize>,
}

/// None if some number is too large for the field that has to hold it.
pub fn encode(function: &Lowered, layout: &Layout) -> Option<Encoded> {
    let mut long = HashSet::default();
    for round in 0..=ROUNDS {
        let (loops, labels, jumps) = Default::default();
        let mut encoder = Encoder {
            function,
            layout,
            long: &long,
            out: Encoded::default(),
            height: 0,
            loops,
            labels,
            jumps,
        };
        let mut line = 0;
        while line < function.lines.len() {
            line += encoder.line(line)?;
        }
        let Encoder { mut out, labels, jumps, .. } = encoder;
        let known = long.len();
        for Jump { line, end, bytes, to } in jumps {
            let (distance, bytes) =
                (to.map_or_else(|address| address, |label| labels[&label]).abs_diff(end), usize::from(bytes));
            out.code[end - bytes..end].copy_from_slice(&distance.to_le_bytes()[..bytes]);
            if distance >> (8 * bytes) != 0 && !long.insert(line) {
                return None;
            }
        }
        if long.len() == known {
            return Some(out);
        }
        if round + 1 == ROUNDS {
            long.extend(0..function.lines.len());
        }
    }
    None
}

impl Encoder<'_> {
    /// Gives the number of lines that it has taken.
    fn line(&mut self, index: usize) -> Option<usize> {
        let line = &self.function.lines[index];
        if let Some(node) = line.nodes().first() {
            self.mark(node.span);
        }
        match line {
            Line::Do(node) => self.tree(node, None)?,
            Line::Set(..) if self.count(index).is_some() => return Some(2),
            Line::Set(var, node) => self.tree(node, Some(self.variable(*var)?))?,
            Line::Label(label) => _ = self.labels.insert(*label, self.out.code.len()),
            Line::Jump(test, target) => self.jump(index, test.as_ref(), Ok(*target), None)?,
            Line::Loop(span) => {
                self.write(self.request(Action::Loop, &[])?, &[], Some(*span))?;
                self.loops.push(self.out.code.len());
            }
            Line::Repeat(test, span) => {
                self.jump(index, test.as_ref(), Err(*self.loops.last()?), Some(*span))?;
                self.loops.pop();
            }
            Line::Return(value, _) => {
                let action = if value.is_some() { Action::ReturnValue } else { Action::Return };
                self.write(self.request(action, value.as_slice())?, value.as_slice(), None)?;
            }
        }
        self.height = 0;
        Some(1)
    }

    /// Joins `i++` with the repeat after it.
    fn count(&mut self, index: usize) -> Option<()> {
        let [Line::Set(var, next), Line::Repeat(Some(Test { cond, sides }), span), ..] =
            &self.function.lines[index..]
        else {
            return None;
        };
        let kinds = [next.args.first()?.kind, next.args.get(1)?.kind, sides[0].kind];
        let is_count = next.kind == Kind::Do(Action::Add, 0)
            && kinds == [Kind::Var(*var), Kind::Int(1), Kind::Var(*var)];
        if !is_count || !sides[1].is_leaf() || self.long.contains(&(index + 1)) {
            return None;
        }
        let request = Request { extra_bytes: 1, ..self.request(Action::Count(*cond), sides)? };
        let bytes = self.write(request, sides, Some(*span))?;
        self.jumps.push(Jump {
            line: index + 1,
            end: self.out.code.len(),
            bytes,
            to: Err(self.loops.pop()?),
        });
        Some(())
    }

    /// A jump, or with the loop's span a repeat. Where the target is far, the opposite test skips a plain one.
    fn jump(
        &mut self,
        line: usize,
        test: Option<&Test>,
        to: Result<Target, usize>,
        span: Option<Span>,
    ) -> Option<()> {
        let (plain, tested): (_, fn(Cond) -> _) =
            if to.is_ok() { (Action::Jump, Action::JumpIf) } else { (Action::Repeat, Action::RepeatIf) };
        let is_long = self.long.contains(&line);
        let mut write = |action, sides: &[Node], extra_bytes, span| {
            let bytes = self.write(Request { extra_bytes, ..self.request(action, sides)? }, sides, span)?;
            Some((self.out.code.len(), bytes))
        };
        let (end, bytes) = match test {
            Some(Test { cond, sides }) if !is_long => write(tested(*cond), sides, 1, span)?,
            Some(Test { cond, sides }) => {
                let (end, bytes) = write(Action::JumpIf(cond.negated()), sides, 1, None)?;
                let far = write(plain, &[], LONG_JUMP, span)?;
                self.jumps.push(Jump { line, end, bytes, to: Err(far.0) });
                far
            }
            None => write(plain, &[], if is_long { LONG_JUMP } else { 1 }, span)?,
        };
        self.jumps.push(Jump { line, end, bytes, to });
        Some(())
    }

    fn variable(&self, var: VarId) -> Option<Var> {
        match self.function.slots.of.get(&var) {
            Some(&slot) => slot.try_into().ok().map(Var::Local),
            None => u16::try_from(*self.layout.scalars.get(&var)?).ok().map(Var::Global),
        }
    }

    fn request(&self, action: Action, nodes: &[Node]) -> Option<Request> {
        let mut inputs = [Input { operand: Operand::None, position: 0, calls: false }; 3];
        for (position, (input, node)) in inputs.iter_mut().zip(nodes).enumerate() {
            let operand = match node.kind {
                Kind::Int(value) => Operand::Int(value),
                Kind::Float(bits) => Operand::Float(f64::from_bits(bits)),
                Kind::Var(var) => Operand::Var(self.variable(var)?),
                Kind::Function(id) => Operand::Int(self.layout.functions[&id] as i64),
                Kind::Do(..) | Kind::On(..) | Kind::Call(_) => Operand::Stack,
            };
            *input = Input { operand, position, calls: node.calls };
        }
        Some(Request { action, inputs, dest: None, extra: 0, extra_bytes: 0 })
    }

    /// Writes a tree, leaving its result in `dest` or on the stack.
    fn tree(&mut self, node: &Node, dest: Option<Var>) -> Option<()> {
        let (base, mut args) = (self.height, &node.args[..]);
        let (action, extra) = match node.kind {
            Kind::Do(action, extra) => (action, extra.into()),
            Kind::Call(callee) => {
                std::mem::take(&mut args).iter().try_for_each(|arg| self.tree(arg, None))?;
                // A function's arguments become its frame, and a host's stay on the stack.
                let (action, number, held) = match callee {
                    Callee::Function(id) => (Action::Call, self.layout.functions[&id], base),
                    Callee::Host(id) => (Action::CallHost, self.layout.imports[&id], self.height),
                };
                self.out.calls.push(CallSite { callee, held });
                (action, number as u32)
            }
            Kind::On(action, array, miss) => match self.layout.arrays[&array] as u32 {
                number if action == Action::Ref || number <= 0xff => (action, number | u32::from(miss) << 8),
                _ => return self.tree(&self.through_reference(node, action, array, miss), dest),
            },
            Kind::Int(_) | Kind::Float(_) | Kind::Var(_) | Kind::Function(_) => {
                args = std::slice::from_ref(node);
                (Action::Move, 0)
            }
        };
        let is_quiet = matches!(
            action,
            Action::Move | Action::Add | Action::Sub | Action::Mul | Action::Ref | Action::Drop
        );
        self.write(
            Request { dest, extra, ..self.request(action, args)? },
            args,
            (!is_quiet).then_some(node.span),
        )?;
        self.height = base + u32::from(node.class != Type::VOID && dest.is_none());
        self.out.operands = self.out.operands.max(self.height);
        Some(())
    }

    /// A load or a store can name only the first 256 arrays.
    #[inline(never)] // Keeps the frame of `tree`, which recurses, small.
    fn through_reference(&self, node: &Node, action: Action, array: ArrayId, miss: u8) -> Node {
        let reference = Node::new(Kind::On(Action::Ref, array, 0), [], node.class.reference(), node.span);
        let action = if action == Action::Load { Action::LoadRef } else { Action::StoreRef };
        Node::new(Kind::Do(action, miss), [&[reference], &node.args[..]].concat(), node.class, node.span)
    }

    /// Writes an operation after the operands that its form takes from the stack. Gives the bytes of its `extra`.
    fn write(&mut self, request: Request, nodes: &[Node], span: Option<Span>) -> Option<u8> {
        let base = self.height;
        let Choice { opcode, request } = request.choose(!self.loops.is_empty())?;
        let form = &FORMS[usize::from(opcode)];
        for (input, _) in
            request.inputs.iter().zip(form.sources).filter(|(_, source)| *source == Source::Stack)
        {
            match input.operand {
                Operand::Int(value) => self.tree(&Node::int(value, Span::default()), None)?,
                _ => self.tree(&nodes[input.position], None)?,
            }
        }
        span.into_iter().for_each(|span| self.mark(span));
        self.out.code.push(opcode);
        let dest = (request.dest.map_or(Operand::None, Operand::Var), form.dest.source());
        for (operand, source) in
            request.inputs.iter().map(|input| input.operand).zip(form.sources).chain([dest])
        {
            self.out.code.extend(&field(operand, source).unwrap_or(0).to_le_bytes()[..source.size()]);
        }
        self.out.code.extend(&request.extra.to_le_bytes()[..form.extra.into()]);
        if request.dest.is_some() && form.dest == Dest::Stack {
            self.out.operands = self.out.operands.max(base + 1);
            let mut store = Request { dest: request.dest, ..self.request(Action::Move, &[])? };
            store.inputs[0].operand = Operand::Stack;
            let opcode = store.choose(false)?.opcode;
            let source = FORMS[usize::from(opcode)].dest.source();
            self.out.code.push(opcode);
            self.out.code.extend(&field(dest.0, source)?.to_le_bytes()[..source.size()]);
        }
        self.height = base;
        Some(form.extra)
    }

    /// Notes that the code from here on comes from this place.
    fn mark(&mut self, span: Span) {
        let address = self.out.code.len();
        self.out.spans.pop_if(|last| last.0 == address);
        if self.out.spans.last().is_none_or(|last| (last.1.file, last.1.start) != (span.file, span.start)) {
            self.out.spans.push((address, span));
        }
    }
}
