//! Checks one function's instructions, in one pass.

use super::{at, flow::Flow, require};
use crate::{
    cart::{Cart, CartError, Frame, Function, Place, Rule, Section},
    ir::{Action, Instruction, Miss, Operand, Type, Var},
    limits,
};

const I: Type = Type::WIDE;
const F: Type = Type::F64;
const H: Type = Type::HANDLE;
const NONE: Type = Type::VOID;

pub(super) fn verify(cart: Cart, function: &Function) -> Result<(), CartError> {
    let frame = &function.frame;
    let room = frame.slots.checked_sub(frame.fixed_slots());
    let mut address = function.start;
    let room = room.ok_or(Rule::Slots).map_err(at(Place::Code(address as u32)))? as usize;
    let code = cart.section(Section::Code).get(..function.end).unwrap_or_default();
    let mut checker = Checker { cart, code, frame, stack: [NONE; _], height: 0, room, flow: Flow::new() };
    while address < function.end {
        address = checker.instruction(address).map_err(at(Place::Code(address as u32)))?;
    }
    Ok(())
}

struct Checker<'a> {
    cart: Cart<'a>,
    /// The code up to the function's end.
    code: &'a [u8],
    frame: &'a Frame<'a>,
    /// The classes of the operands.
    stack: [Type; limits::OPERANDS],
    height: usize,
    /// The slots that the frame has for operands.
    room: usize,
    flow: Flow,
}

impl Checker<'_> {
    /// Checks an instruction, and gives the address of the next.
    fn instruction(&mut self, address: usize) -> Result<usize, Rule> {
        let instruction = Instruction::decode(self.code, address).ok_or(Rule::Opcode)?;
        let landing = self.flow.arrive(address)?;
        require(!landing || self.height == 0, Rule::LeftOver)?;
        let mut given = [NONE; 3];
        for (class, operand) in given.iter_mut().zip(&instruction.operands).rev() {
            *class = match *operand {
                Operand::None => NONE,
                Operand::Stack => self.pop()?,
                Operand::Var(var) => self.class_of(var)?,
                Operand::Int(_) => I,
                Operand::Float(_) => F,
            };
        }
        let [first, second, third, mut result] = self.signature(&instruction, given)?;
        require(given == [first, second, third], Rule::Operand)?;
        if let Some(var) = instruction.dest {
            require(self.class_of(var)? == result, Rule::Operand)?;
            result = NONE;
        }
        if result == NONE {
            require(self.height == 0, Rule::LeftOver)?;
        } else {
            require(self.height < self.room, Rule::Slots)?;
            *self.stack.get_mut(self.height).ok_or(Rule::Limit)? = result;
            self.height += 1;
        }
        self.follow(&instruction)?;
        Ok(instruction.next)
    }

    fn follow(&mut self, instruction: &Instruction) -> Result<(), Rule> {
        use Action::*;
        match (instruction.action, instruction.target()) {
            (Jump | JumpIf(_), Some(target)) => {
                require(target < self.code.len(), Rule::Jump)?;
                self.flow.jump(target)?;
            }
            (Loop, _) => self.flow.open_loop(instruction.next)?,
            (Repeat | RepeatIf(_) | Count(_), target) => self.flow.close_loop(target)?,
            _ => {}
        }
        if instruction.next == self.code.len() {
            require(matches!(instruction.action, Return | ReturnValue | Repeat), Rule::Ending)?;
            self.flow.finish()?;
        }
        Ok(())
    }

    fn pop(&mut self) -> Result<Type, Rule> {
        self.height = self.height.wrapping_sub(1);
        self.stack.get(self.height).copied().ok_or(Rule::Operand)
    }

    fn pop_argument(&mut self, param: Type) -> Result<(), Rule> {
        require(self.pop()? == param.class(), Rule::Operand)
    }

    fn class_of(&self, var: Var) -> Result<Type, Rule> {
        let ty = match var {
            Var::Global(index) => self.cart.scalar(index.into()).map(|scalar| scalar.ty),
            Var::Local(index) => self.frame.locals.get(usize::from(index)).map(|&ty| Type(ty)),
        };
        ty.map(Type::class).ok_or(Rule::Missing)
    }

    fn element_of(&self, array: u32) -> Result<Type, Rule> {
        self.cart.array(array as usize).map(|array| array.ty).ok_or(Rule::Missing)
    }

    /// The classes of an instruction's three operands and its result. It takes a call's arguments off the stack.
    fn signature(&mut self, instruction: &Instruction, given: [Type; 3]) -> Result<[Type; 4], Rule> {
        use Action::*;
        let [first, second, _] = given;
        let extra = instruction.extra;
        let miss = match instruction.action {
            Div | Rem | ToInt | LoadRef => extra,
            Load => extra >> 8,
            _ => 0,
        };
        require(Miss::from_byte(miss as u8).is_some(), Rule::Opcode)?;
        let element = match instruction.action {
            LoadRef | StoreRef | Length | Slice | Fill | Copy => first.element().ok_or(Rule::Operand)?,
            Load | Store => self.element_of(extra & 0xff)?,
            Ref => self.element_of(extra)?,
            Own => self.frame.own_arrays().nth(extra as usize).ok_or(Rule::Missing)?.0,
            _ => NONE,
        };
        Ok(match instruction.action {
            Move => [first, NONE, NONE, first],
            Drop => [first, NONE, NONE, NONE],
            Select => [I, second, second, second],
            Add | Sub | Mul | Div | Rem | Min | Max | And | Or | Xor | Shl | Shr | Ushr | Imul | Bound
            | Compare(_) => [I, I, NONE, I],
            Wrap if !Type(extra as u8).is_narrow() => return Err(Rule::Type),
            Abs | Wrap => [I, NONE, NONE, I],
            FAdd | FSub | FMul | FDiv | FRem | FMin | FMax => [F, F, NONE, F],
            FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | Unbox => [F, NONE, NONE, F],
            FCompare(_) | StrictEq | LooseEq => [F, F, NONE, I],
            ToFloat | ToFloatOrUndefined | FromHighWord | BoxBool => [I, NONE, NONE, F],
            ToInt | ToWide | ToIndex | HighWord | Truthy => [F, NONE, NONE, I],
            NoHandle => [NONE, NONE, NONE, H],
            HandleId => [H, NONE, NONE, I],
            Load => [I, NONE, NONE, element.class()],
            Store => [I, element.class(), NONE, NONE],
            LoadRef => [first, I, NONE, element.class()],
            StoreRef => [first, I, element.class(), NONE],
            Ref | Own => [NONE, NONE, NONE, element.reference()],
            Length => [first, NONE, NONE, I],
            Slice => [first, I, I, first],
            Fill => [first, element.class(), NONE, NONE],
            Copy => [first, first, NONE, NONE],
            JumpIf(_) | RepeatIf(_) | Count(_) => [I, I, NONE, NONE],
            Jump | Loop | Repeat | Mark => [NONE; 4],
            // Whatever the function gives is its operand: `Return` has none, and `ReturnValue` has one.
            Return | ReturnValue => [self.frame.result, NONE, NONE, NONE],
            Call => {
                let callee = self.cart.function(extra as usize).ok_or(Rule::Missing)?.frame;
                for &param in callee.locals.iter().take(callee.params.into()).rev() {
                    self.pop_argument(Type(param))?;
                }
                [NONE, NONE, NONE, callee.result]
            }
            CallHost => {
                let import = self.cart.import(extra as usize).ok_or(Rule::Missing)?;
                for param in import.params().rev() {
                    self.pop_argument(param.ty)?;
                }
                [NONE, NONE, NONE, import.result.ty]
            }
        })
    }
}
