//! The core tree: JavaScript with its names resolved, and with classes, patterns, spreads and templates spelt out.

use foldhash::{HashMap, HashSet};
use koyuki_core::ir::Type;

use super::kinds::Mask;
use crate::api::ffi::Signature;
use crate::diagnostic::Problems;
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::source::Span;
use crate::syntax::{LogicalOp, Units};

/// Declares a type of index, and lets it index a `Vec` of its items.
macro_rules! index {
    ($(#[$doc:meta])* $name:ident, $item:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn add(items: &mut Vec<$item>, item: $item) -> Self {
                items.push(item);
                Self(items.len() as u32 - 1)
            }
        }

        impl std::ops::Index<$name> for Vec<$item> {
            type Output = $item;
            fn index(&self, id: $name) -> &$item {
                &self[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$name> for Vec<$item> {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self[id.0 as usize]
            }
        }
    };
}
pub(super) use index;

index!(VarId, Variable);
index!(FunctionId, Function);
index!(ShapeId, Shape);
index!(ExternalId, External);
index!(
    /// A string constant, or the name of a property.
    Key,
    KeyText
);

pub const TOP_LEVEL: FunctionId = FunctionId(0);

/// A parameter that is never given anything costs nothing, so a fixed number is cheaper than an array of arguments.
pub const FORWARDED: usize = 12;

pub type Label = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    Public,
    /// It is the compiler's or the built-ins' own.
    Hidden,
    /// These hold the accessors of the key with the same text.
    Getter,
    Setter,
    /// `#name`, which it is an error to miss.
    Private,
}

#[derive(Debug)]
pub struct KeyText {
    pub units: Units,
    pub visibility: Visibility,
}

impl Key {
    pub const EMPTY: Self = Self(0);
    pub const LENGTH: Self = Self(1);
    pub const PROTOTYPE: Self = Self(2);
    pub const CONSTRUCTOR: Self = Self(3);
    pub const NAME: Self = Self(4);
    /// The hidden field that holds what an object inherits from.
    pub const PARENT: Self = Self(5);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Undefined,
    Null,
    Bool(bool),
    /// A double's bits.
    Number(u64),
    Text(Key),
    /// A gap in an array, or a field that is not there.
    Hole,
}

impl Literal {
    pub fn number(number: impl Into<f64>) -> Self {
        Self::Number(number.into().to_bits())
    }
}

/// The layout of a variable of Koyuki's types.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Number(Type),
    Array(ShapeId),
    Record(Vec<(Key, ShapeId)>),
}

/// A part of a typed declaration.
#[derive(Clone, Debug)]
pub enum Piece {
    /// `Uint8`, or with an operand `Uint8.of(3)`.
    Number(Type),
    /// `Uint8(10)`
    Sized(Type, u32),
    /// `Uint8([1, 2])`
    Values(Type),
    /// `Array(element, 10)`
    Repeat(u32),
    Record(Vec<Key>),
    List,
    /// `array.fill(value)`
    Fill(Type),
    /// A record that lends its shape.
    Like(VarId),
}

/// A set of values that the kinds alone tell apart from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Primitive(Mask),
    Function,
    /// `typeof` gives `'object'`.
    Object,
    Array,
    TypedArray,
    PlainObject,
}

/// An operation that is done in line for simple operands, and by a function of the built-ins for others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Binary(BinaryOp),
    ToNumber,
    ToString,
    /// What `log` is handed.
    Show,
    /// `object, key`
    Index,
    /// `object, key, value`
    SetIndex,
    /// `value, constructor`
    InstanceOf,
    /// The three steps of `for…of`: `value`, then `source, count` twice.
    Iterate,
    More,
    Item,
    /// `value, count`. An array of at least the first items that a value yields.
    Listed,
}

/// What the built-ins can do that no program can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    Raise,
    Push,
    At,
    Has,
    Set,
    Shrink,
    /// `length`, and a value if it is not to be all holes.
    Array,
    Move,
    Unset,
    TypedArray(TypedArray),
    Like,
    GetKey,
    SetKey,
    HasOwn,
    HasKey,
    DeleteKey,
    NextKey,
    KeyAt,
    Parent,
    Create,
    Freeze,
    /// Faults if the object is frozen.
    CheckUnfrozen,
    /// `#name in object`
    HasPrivate(Key),
    Table,
    Put,
    EntryKey,
    EntryValue,
    Random,
}

/// One of JavaScript's typed arrays, such as `Uint8Array`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypedArray {
    pub class: &'static str,
    pub element: Type,
}

/// How a function of the runtime takes an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passed {
    Id,
    Number,
    Mixed,
}

/// A function that is not in this dialect, or a constant of the console's.
#[derive(Debug)]
pub struct External {
    pub name: Box<str>,
    pub kind: ExternalKind,
    pub result: Mask,
}

#[derive(Debug)]
pub enum ExternalKind {
    Runtime(Vec<Passed>),
    /// A function of the console's lib, with each parameter's name, and its type if it takes only numbers.
    Lib(Vec<(Box<str>, Option<Type>)>),
    /// `log`, or another host function that changes nothing.
    Passive,
    Host,
    Foreign(String, Signature),
    /// A number or, with a shape, an array that the console's lib exports.
    Constant(Option<ShapeId>),
}

/// A field that an object has from the start.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub key: Key,
    pub is_enumerable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallMode {
    Plain,
    New,
    Super,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub mode: CallMode,
    /// The field of `this` that the callee was read from.
    pub method: Option<Key>,
    /// Whether the arguments come as one array.
    pub is_spread: bool,
}

#[derive(Clone, Debug)]
pub enum Op {
    Literal(Literal),
    Get(VarId),
    Set(VarId),
    /// Gives a variable its first value.
    Init(VarId),
    /// Starts a new life of a variable that belongs to an expression, such as a class's own name.
    Fresh(VarId),
    Sequence,
    Conditional,
    Logical(LogicalOp),
    Not,
    TypeOf,
    Is(Test),
    /// `===`
    Same,
    Operator(Operator),
    /// An operator, or a function of `Math`, whose operands are numbers already.
    Unary(UnaryOp),
    Math(&'static str),
    Field(Key),
    /// `super.name`, on the parent's prototype.
    Inherited(Key),
    SetField(Key),
    /// The same for a field of a class or of a literal, which takes no notice of a setter.
    AddField(Key),
    /// `object, value`. Gives a new object a field that is not enumerated, before anything can read it.
    Define(Key),
    /// The operands are the members' values.
    Object(Vec<Member>),
    Array,
    Closure(FunctionId, Vec<Member>),
    /// `callee, this, arguments…`
    Call(Call),
    External(ExternalId),
    Intrinsic(Intrinsic),
    /// The fault's kind and its message.
    Fault(Box<str>, Box<str>),
    /// A name that is not declared. It is an error only if it can be reached.
    Undeclared,
    Type(Piece),
}

#[derive(Debug)]
pub struct Expr {
    pub op: Op,
    /// The operands, in the order of their evaluation.
    pub args: Vec<Expr>,
    pub span: Span,
    /// Its number within its function. What is evaluated earlier has a lower one, loops aside.
    pub id: u32,
    /// Whether it lies in a loop of its function.
    pub repeats: bool,
}

#[derive(Debug)]
pub struct Loop {
    pub label: Label,
    pub test: Expr,
    pub body: Vec<Stmt>,
    pub update: Option<Expr>,
    pub body_first: bool,
    /// The variables of which each round has its own copy.
    pub renewed: Vec<VarId>,
}

#[derive(Debug)]
pub enum Stmt {
    Expr(Expr),
    /// Declares a variable of Koyuki's types.
    Typed(VarId, Expr),
    Scope(Vec<VarId>, Vec<Stmt>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Block(Label, Vec<Stmt>),
    Loop(Box<Loop>, Span),
    /// Each case's test, or none for `default`, and its body.
    Switch(Label, Vec<(Option<Expr>, Vec<Stmt>)>, Span),
    Break(Label, Span),
    Continue(Label, Span),
    Return(Expr),
}

#[derive(Debug)]
pub struct Variable {
    /// Empty for a temporary.
    pub name: Box<str>,
    pub span: Span,
    pub owner: FunctionId,
    /// Whether it is in a file's outermost scope.
    pub is_global: bool,
    pub is_const: bool,
    pub is_reassigned: bool,
    pub is_captured: bool,
    /// Whether its scope lies in a loop.
    pub repeats: bool,
    /// Its owner's expressions that run before it has a value: JavaScript's temporal dead zone.
    pub dead_zone: std::ops::Range<u32>,
    /// The other functions that name it.
    pub users: Vec<FunctionId>,
    pub constant: Option<Literal>,
    pub shape: Option<ShapeId>,
    /// For one of the built-ins, the function that gives its value. It runs only in the analysis.
    pub thunk: Option<FunctionId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FunctionKind {
    #[default]
    Ordinary,
    Arrow,
    Method,
    Constructor,
}

#[derive(Debug, Default)]
pub struct Function {
    /// What messages call it.
    pub label: String,
    /// What its `name` is, where that is known.
    pub name: Option<Key>,
    /// Likewise its `length`.
    pub length: Option<u32>,
    pub span: Span,
    pub kind: FunctionKind,
    pub parent: Option<FunctionId>,
    /// The number of its parent's expression that makes it.
    pub made_at: u32,
    pub this: Option<VarId>,
    pub params: Vec<VarId>,
    pub rest: Option<VarId>,
    /// Whether `rest` stands for `arguments`, and so holds the named ones too.
    pub has_arguments: bool,
    pub body: Vec<Stmt>,
    /// How many expressions it has.
    pub size: u32,
    /// The variables of the functions around it that it, or a function inside it, names.
    pub captures: Vec<VarId>,
    /// Whether it is one of the built-ins, and whether it makes an array, an object or a function.
    pub is_builtin: bool,
    pub allocates: bool,
    /// Whether it is an unwritten constructor, which passes [`FORWARDED`] arguments on to its parent's.
    pub forwards: bool,
    /// The fields that it sets, as a constructor, before `this` can be seen.
    pub first_fields: Vec<Key>,
    /// Whether it is the constructor of a class with `#names`.
    pub has_private_names: bool,
    /// A built-in's stand-ins, for a call in this mode and, if one is given, with this many arguments.
    pub overloads: Vec<(CallMode, Option<usize>, FunctionId)>,
}

impl Function {
    /// The first argument that goes to its rest parameter.
    pub fn rest_start(&self) -> usize {
        if self.has_arguments { 0 } else { self.params.len() }
    }
}

/// A function that a host can call.
#[derive(Debug)]
pub struct Entry {
    pub name: Box<str>,
    pub var: VarId,
}

/// A whole program, with the built-ins.
#[derive(Debug, Default)]
pub struct Script {
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub keys: Vec<KeyText>,
    pub key_ids: HashMap<(Units, Visibility), Key>,
    pub shapes: Vec<Shape>,
    pub externals: Vec<External>,
    pub builtins: HashMap<Box<str>, VarId>,
    /// The hidden keys of the getter and the setter of each key that has either.
    pub accessors: HashMap<Key, [Key; 2]>,
    /// The strings that stand in the program's own text.
    pub own_texts: HashSet<Key>,
    pub entries: Vec<Entry>,
    /// The errors of the names that are not declared.
    pub undeclared: Problems,
    /// The console's `rnd`.
    pub random: Option<ExternalId>,
}

impl Script {
    pub fn text(&self, key: Key) -> String {
        String::from_utf16_lossy(&self.keys[key].units)
    }

    pub fn find_key(&self, text: &str) -> Option<Key> {
        self.key_ids.get(&(text.encode_utf16().collect(), Visibility::Public)).copied()
    }

    /// The key for one of [`super::members::words`], which every script has.
    pub fn key(&self, text: &str) -> Key {
        self.find_key(text).expect("the resolver interns each of these words")
    }

    pub fn is_accessor(&self, key: Key) -> bool {
        matches!(self.keys[key].visibility, Visibility::Getter | Visibility::Setter)
    }

    pub fn is_public(&self, key: Key) -> bool {
        self.keys[key].visibility == Visibility::Public
    }

    /// The array index that a key spells.
    pub fn index_of(&self, key: Key) -> Option<u32> {
        let first = *self.keys[key].units.first()?;
        let text = Some(key).filter(|_| first <= b'9'.into()).map(|key| self.text(key))?;
        text.parse().ok().filter(|&index: &u32| index < u32::MAX && index.to_string() == text)
    }

    /// The type of a variable that is one number of Koyuki's types.
    pub fn scalar_type(&self, var: VarId) -> Option<Type> {
        if let Shape::Number(ty) = self.shapes[self.variables[var].shape?] { Some(ty) } else { None }
    }

    /// An expression's value, if it is a literal or a name for one.
    pub fn literal(&self, expr: &Expr) -> Option<Literal> {
        match expr.op {
            Op::Literal(literal) => Some(literal),
            Op::Get(var) => self.variables[var].constant,
            _ => None,
        }
    }
}

pub const BOOL_TYPE: Type = Type::int(1, false);
