//! What a name or an expression stands for while it is being checked.

use std::rc::Rc;

use koyuki_core::ir::Type;

use crate::api::ffi::Signature;
use crate::program::{ArrayId, Expr, VarId, ids};
use crate::source::Span;

ids! {
    DefinitionId,
}

/// A variable's declared type, of any depth. Messages call a record's type its shape.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataType {
    Number(Type),
    Array(Rc<DataType>, u32),
    Record(Rc<[(Box<str>, DataType)]>),
}

/// One number of a data type, with as many copies as the arrays around it make.
pub struct Part {
    /// Such as `[8].x`.
    pub path: String,
    pub ty: Type,
    /// None if there is no array around it.
    pub length: Option<u64>,
}

impl DataType {
    pub fn parts(&self) -> Vec<Part> {
        match self {
            Self::Number(ty) => vec![Part { path: String::new(), ty: *ty, length: None }],
            Self::Array(element, length) => {
                let repeat = |part: Part| Part {
                    path: format!("[{length}]{}", part.path),
                    length: Some(part.length.unwrap_or(1).saturating_mul((*length).into())),
                    ..part
                };
                element.parts().into_iter().map(repeat).collect()
            }
            Self::Record(fields) => fields
                .iter()
                .flat_map(|(name, data_type)| {
                    data_type
                        .parts()
                        .into_iter()
                        .map(move |part| Part { path: format!(".{name}{}", part.path), ..part })
                })
                .collect(),
        }
    }

    pub fn part_count(&self) -> usize {
        match self {
            Self::Number(_) => 1,
            Self::Array(element, _) => element.part_count(),
            Self::Record(fields) => fields.iter().map(|(_, data_type)| data_type.part_count()).sum(),
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Array(element, _) => 1 + element.depth(),
            Self::Record(fields) => {
                1 + fields.iter().map(|(_, data_type)| data_type.depth()).max().unwrap_or(0)
            }
        }
    }

    /// Whether a parameter of this type can take the other, which may have another length and more fields.
    pub fn accepts(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(wanted, _), Self::Array(given, _)) => wanted.accepts(given),
            (Self::Record(wanted), Self::Record(given)) => wanted.iter().all(|(name, data_type)| {
                given.iter().any(|(other, given)| name == other && data_type.accepts(given))
            }),
            _ => self == other,
        }
    }
}

impl std::fmt::Display for DataType {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(ty) => write!(f, "{ty}"),
            Self::Array(element, length) if matches!(**element, Self::Number(_)) => {
                write!(f, "{element}({length})")
            }
            Self::Array(element, length) => write!(f, "Array({element}, {length})"),
            Self::Record(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|(name, data_type)| format!("{name}: {data_type}")).collect();
                write!(f, "{{ {} }}", fields.join(", "))
            }
        }
    }
}

/// One number that can be read or assigned to.
#[derive(Clone, Debug)]
pub enum Lvalue {
    Var(VarId),
    /// The index is known to be `inside` the array, or else reading may give `undefined`.
    Element {
        array: Box<Expr>,
        index: Box<Expr>,
        inside: bool,
    },
}

/// An array of numbers, or a row of one.
#[derive(Clone, Debug)]
pub struct ArrayView {
    pub reference: Expr,
    pub element: Type,
    pub length: Option<u32>,
    pub is_text: bool,
    pub read_only: bool,
}

/// Where one part of an aggregate is.
#[derive(Clone, Debug)]
pub enum Leaf {
    Var(VarId),
    /// A reference to all copies of the part.
    Array(Expr),
}

/// A record, or an array of records or of arrays. Each of its parts is stored on its own.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub data_type: DataType,
    pub leaves: Vec<Leaf>,
    /// Which of the copies in the leaves this is.
    pub index: Option<Expr>,
    pub read_only: bool,
}

/// A constant array of strings or of arrays, one after another in `pool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rows {
    pub pool: ArrayId,
    pub starts: ArrayId,
    pub lengths: ArrayId,
    pub is_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Size,
    Ffi,
    HighWord,
    FromHighWord,
    Tangent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callable {
    Function(DefinitionId),
    /// A place among the options' host functions.
    Host(usize),
    /// A place among the checker's [`Foreign`] functions.
    Foreign(usize),
    Builtin(Builtin),
}

/// A C function that the program has declared.
pub struct Foreign {
    pub text: String,
    pub signature: Signature,
}

#[derive(Clone, Debug)]
pub enum Item {
    Value(Expr),
    Lvalue {
        lvalue: Lvalue,
        read_only: bool,
    },
    Array(ArrayView),
    Aggregate(Aggregate),
    Rows(Rows),
    Function(Callable),
    Math,
    /// It has had an error, so nothing that is made of it gets one.
    Unknown,
}

impl Item {
    /// What a message calls it.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Value(Expr { opaque: Some(_), .. }) => "a handle",
            Self::Value(_) | Self::Lvalue { .. } | Self::Unknown => "a number",
            Self::Array(ArrayView { is_text: true, .. }) => "a string",
            Self::Aggregate(Aggregate { data_type: DataType::Record(_), .. }) | Self::Math => "a record",
            Self::Array(_) | Self::Aggregate(_) | Self::Rows(_) => "an array",
            Self::Function(_) => "a function",
        }
    }

    /// Moves its expressions to where a name for it is used.
    pub fn relocate(&mut self, span: Span) {
        match self {
            Self::Value(expr) | Self::Array(ArrayView { reference: expr, .. }) => expr.relocate(span),
            Self::Lvalue { lvalue: Lvalue::Element { array, index, .. }, .. } => {
                array.relocate(span);
                index.relocate(span);
            }
            Self::Aggregate(Aggregate { index: Some(index), .. }) => index.relocate(span),
            _ => {}
        }
    }
}
