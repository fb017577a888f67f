//! A program's variables by name. The cart lists each number of a record alone, as `foes[8].x`; this puts the
//! records and arrays together again. A `'use koyuki'` cart also describes its other values, which [`Reader`] reads.

use std::collections::{BTreeMap, BTreeSet};

use koyuki_compiler::description::Place;
use koyuki_core::{
    Cart, FaultKind,
    cart::{NameKind, Space, Variable},
    engine::Engine,
    ir::Type,
};
use serde::{Serialize, Serializer};

use super::{CopyLimits, HeapUse, Memory, Node, Reader, Shown, ValueLayout, Walk};

/// Segments in a path. Names in a cart are not trusted, and the walks below recurse.
pub(crate) const PATH_LIMIT: usize = 100;

/// Why a variable cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum VariableError {
    #[error("the program has no variable `{0}`")]
    Unknown(String),
    #[error("`{0}` cannot be set: only a variable or a fixed field that always holds a number can")]
    NotOneNumber(String),
    #[error("`{0}` cannot hold that value")]
    Refused(String, FaultKind),
}

#[derive(Clone, Copy, Debug)]
enum Segment<'a> {
    Field(&'a str),
    Index(u32),
}

/// Splits `foes[8].x`.
fn segments(path: &str) -> Option<Vec<Segment<'_>>> {
    let mut segments = Vec::new();
    for part in path.split('.') {
        let mut pieces = part.split('[');
        segments.push(Segment::Field(pieces.next()?));
        for piece in pieces {
            segments.push(Segment::Index(piece.strip_suffix(']')?.parse().ok()?));
        }
    }
    (segments.len() <= PATH_LIMIT).then_some(segments)
}

/// An entry of the cart's table of scalars or of arrays.
#[derive(Clone, Copy, Debug)]
struct Leaf {
    is_array: bool,
    index: u16,
    /// Whether it is one bit, which `'use koyuki'` takes for a boolean.
    is_bit: bool,
}

impl Leaf {
    fn get(self, memory: Memory, element: u32) -> Option<f64> {
        if self.is_array { memory.element(self.index, element) } else { memory.scalar(self.index) }
    }

    fn set(self, engine: &mut dyn Engine, element: u32, value: f64) -> Result<(), FaultKind> {
        if !self.is_array {
            return engine.set_scalar(self.index, value);
        }
        engine.set_element(engine.array(self.index).ok_or(FaultKind::Index)?, element, value)
    }
}

#[derive(Clone, Debug)]
enum Branch {
    Number(Leaf),
    Array(u32, Box<Branch>),
    /// The fields in their order, and each name's place among them.
    Record(Vec<(String, Branch)>, BTreeMap<String, usize>),
}

impl Branch {
    fn new(segments: &[Segment], leaf: Leaf) -> Self {
        match segments {
            [] => Self::Number(leaf),
            [Segment::Index(length), rest @ ..] => Self::Array(*length, Box::new(Self::new(rest, leaf))),
            [Segment::Field(name), rest @ ..] => {
                Self::Record(vec![((*name).into(), Self::new(rest, leaf))], [((*name).into(), 0)].into())
            }
        }
    }

    /// Adds a number, unless its path contradicts an earlier one.
    fn add(&mut self, segments: &[Segment], leaf: Leaf) {
        match (self, segments) {
            (Self::Array(length, item), [Segment::Index(given), rest @ ..]) if length == given => {
                item.add(rest, leaf)
            }
            (Self::Record(fields, places), [Segment::Field(name), rest @ ..]) => match places.get(*name) {
                Some(&place) => fields[place].1.add(rest, leaf),
                None => {
                    places.insert((*name).into(), fields.len());
                    fields.push(((*name).into(), Self::new(rest, leaf)));
                }
            },
            _ => {}
        }
    }
}

/// A cart's variables as a tree of records and arrays, whose leaves are entries of its tables.
#[derive(Clone, Debug)]
pub(crate) struct VariableTree {
    root: Branch,
    pub script: Option<ValueLayout>,
}

impl VariableTree {
    pub fn new(cart: &Cart) -> Self {
        let mut tree =
            Self { root: Branch::Record(Vec::new(), BTreeMap::new()), script: ValueLayout::of_cart(cart) };
        let mut seen = BTreeSet::new();
        for name in cart.names().filter(|name| !name.kind.is_of_runtime(name.text)) {
            let (is_array, index) = (name.kind == NameKind::Array, name.index);
            let entry = match name.kind {
                NameKind::Scalar => cart.scalar(index.into()).map(|scalar| (scalar.ty, 1)),
                NameKind::Array => cart.array(index.into()).map(|array| (array.ty, array.length)),
                NameKind::Function | NameKind::File => None,
            };
            let (Some((ty, length)), Ok(path)) = (entry, str::from_utf8(name.text)) else { continue };
            let Some(segments) = segments(path) else { continue };
            if fits(&segments, length) && seen.insert((is_array, index)) {
                tree.root.add(&segments, Leaf { is_array, index, is_bit: ty == Type::int(1, false) });
            }
        }
        tree
    }

    pub fn all<'a>(&'a self, engine: &'a dyn Engine) -> Variables<'a> {
        self.all_in(Memory::Engine(engine))
    }

    pub fn all_in<'a>(&'a self, memory: Memory<'a>) -> Variables<'a> {
        let part = self.script.as_ref().map_or(Cursor::Typed(&self.root, 0), Cursor::Globals);
        Variables { memory, tree: self, part }
    }

    pub fn set(&self, engine: &mut dyn Engine, path: &str, value: f64) -> Result<(), VariableError> {
        let found = self.all(engine).get(path)?;
        let (leaf, element) = match (found.place_to_set(&engine.cart(), path, value)?, found.part) {
            (Some((Variable::Scalar(index), _)), _) => (Leaf { is_array: false, index, is_bit: false }, 0),
            (Some((Variable::Array(index), at)), _) => (Leaf { is_array: true, index, is_bit: false }, at),
            (None, Cursor::Typed(&Branch::Number(leaf), element)) => (leaf, element),
            (None, _) => return Err(VariableError::NotOneNumber(path.into())),
        };
        leaf.set(engine, element, value).map_err(|kind| VariableError::Refused(path.into(), kind))
    }
}

/// Whether a path's lengths multiply to an entry's length, with no huge array of empty ones.
fn fits(segments: &[Segment], length: u32) -> bool {
    let mut lengths =
        segments.iter().filter_map(|segment| if let Segment::Index(it) = segment { Some(*it) } else { None });
    let limit = length.max(256);
    lengths.try_fold(1u32, |product, next| product.checked_mul(next).filter(|&it| it <= limit))
        == Some(length)
}

/// The part of the variables that a path has led to.
#[derive(Clone, Copy)]
enum Cursor<'a> {
    /// Of Koyuki's types, with the indexes on the way here as one number.
    Typed(&'a Branch, u32),
    /// All the variables of a `'use koyuki'` program, and one of its values.
    Globals(&'a ValueLayout),
    Value(Reader<'a>, Node<'a>),
}

type Children<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// A program's variables, or one of them, or a part of one. It serializes as JavaScript's JSON would: records as
/// objects, and NaN and the infinities as `null`. [`Shown`] says how the other values of `'use koyuki'` do.
#[derive(Clone, Copy)]
pub struct Variables<'a> {
    memory: Memory<'a>,
    tree: &'a VariableTree,
    part: Cursor<'a>,
}

impl<'a> Variables<'a> {
    /// The part at a path such as `score`, `grid[2][3]` or `foes[1].x`.
    pub fn get(self, path: &str) -> Result<Self, VariableError> {
        let found = segments(path).and_then(|segments| segments.into_iter().try_fold(self, Self::child));
        found.ok_or_else(|| VariableError::Unknown(path.into()))
    }

    fn child(self, segment: Segment) -> Option<Self> {
        let part = match (self.part, segment) {
            (Cursor::Typed(Branch::Record(fields, places), element), Segment::Field(name)) => {
                Cursor::Typed(&fields[*places.get(name)?].1, element)
            }
            (Cursor::Typed(Branch::Array(length, item), element), Segment::Index(index))
                if index < *length =>
            {
                Cursor::Typed(item, element * length + index)
            }
            (Cursor::Globals(_), Segment::Field(name)) => {
                self.fields()?.find(|field| field.0 == name)?.1.part
            }
            (Cursor::Value(reader, node), Segment::Index(index)) => match reader.item(node, index) {
                Some(item) => Cursor::Value(reader, item),
                None => return self.child(Segment::Field(&index.to_string())),
            },
            (Cursor::Value(reader, node), Segment::Field(name)) => {
                let mut fields = reader.fields(node)?;
                Cursor::Value(reader, fields.find(|field| reader.key(field.0, name.len() + 1) == name)?.1)
            }
            _ => return None,
        };
        Some(Self { part, ..self })
    }

    pub(crate) fn reader(self) -> Option<Reader<'a>> {
        Some(Reader { memory: self.memory, script: self.tree.script.as_ref()? })
    }

    pub(crate) fn at(self, node: Node<'a>) -> Self {
        Self { part: self.reader().map_or(self.part, |reader| Cursor::Value(reader, node)), ..self }
    }

    /// Where this value of `'use koyuki'` is kept, if that can take `value`. Its type is the compiler's choice and not
    /// the author's, so nothing wraps.
    pub(crate) fn place_to_set(
        self,
        cart: &Cart,
        path: &str,
        value: f64,
    ) -> Result<Option<(Variable, u32)>, VariableError> {
        let Cursor::Value(_, node) = self.part else { return Ok(None) };
        let Node::Number(_, Some(place)) = node else { return Err(VariableError::NotOneNumber(path.into())) };
        let ty = match place.0 {
            Variable::Scalar(index) => cart.scalar(index.into()).map(|scalar| scalar.ty),
            Variable::Array(index) => {
                cart.array(index.into()).filter(|it| it.space == Space::Memory).map(|it| it.ty)
            }
        };
        let holds = |ty: Type| {
            matches!(ty, Type::F64 | Type::F32) || ty.is_narrow() && ty.wrap(value as i64) as f64 == value
        };
        match ty.is_some_and(holds) {
            true => Ok(Some(place)),
            false => Err(VariableError::Refused(path.into(), FaultKind::NotANumber)),
        }
    }

    /// The value, if this is one number. A `Bool` is 0 or 1.
    pub fn number(self) -> Option<f64> {
        match self.part {
            Cursor::Typed(Branch::Number(leaf), element) => leaf.get(self.memory, element),
            Cursor::Value(_, Node::Number(number, _)) => Some(number),
            _ => None,
        }
    }

    /// The fields, if this is a record, an object or all the variables. Only [`Variables::get`] and
    /// [`Variables::value`] reach those of an object with computed keys.
    pub fn fields(self) -> Option<impl Iterator<Item = (&'a str, Self)>> {
        let typed = Self { part: Cursor::Typed(&self.tree.root, 0), ..self };
        let fields: Children<_> = match self.part {
            Cursor::Typed(Branch::Record(fields, _), element) => {
                Box::new(fields.iter().map(move |(name, shape)| {
                    (&**name, Self { part: Cursor::Typed(shape, element), ..self })
                }))
            }
            Cursor::Globals(script) => {
                Box::new(script.description.globals.iter().filter_map(move |(name, place)| {
                    Some(match place {
                        Place::Typed(_) => (&**name, typed.child(Segment::Field(name))?),
                        _ => (&**name, self.at(self.reader()?.place(place, None))),
                    })
                }))
            }
            Cursor::Value(reader, node) if reader.has_fixed_fields(node) => {
                Box::new(reader.fields(node)?.filter_map(move |(key, value)| {
                    if let Node::Text(name) = key { Some((name, self.at(value))) } else { None }
                }))
            }
            _ => return None,
        };
        Some(fields)
    }

    /// The elements, if this is an array.
    pub fn items(self) -> Option<impl Iterator<Item = Self>> {
        let length = match self.part {
            Cursor::Typed(Branch::Array(length, _), _) => *length,
            Cursor::Value(reader, node) => reader.length(node)?,
            _ => return None,
        };
        Some((0..length).filter_map(move |index| self.child(Segment::Index(index))))
    }

    /// Whether this is of Koyuki's types, as all is in the dialects other than `'use koyuki'`.
    pub fn is_typed(self) -> bool {
        matches!(self.part, Cursor::Typed(..))
    }

    /// A copy, within [`Shown`]'s limits.
    pub fn value(self) -> Shown {
        self.copy(&mut CopyLimits::default())
    }

    /// A copy of at most so many values of each variable that is not of Koyuki's types.
    pub fn preview(self, values: usize) -> Shown {
        self.copy(&mut CopyLimits { each: values, ..CopyLimits::default() })
    }

    fn copy(self, limits: &mut CopyLimits) -> Shown {
        if let Cursor::Value(reader, node) = self.part {
            return Walk::copy(reader, node, limits);
        }
        if let Some(fields) = self.fields() {
            return Shown::Object(
                String::new(),
                fields.map(|(name, it)| (name.into(), it.copy(limits))).collect(),
            );
        }
        if let Some(items) = self.items() {
            return Shown::Array(items.map(|item| item.copy(limits)).collect());
        }
        let number = self.number().unwrap_or(f64::NAN);
        match self.part {
            Cursor::Typed(Branch::Number(Leaf { is_bit: true, .. }), _) if self.tree.script.is_some() => {
                Shown::Bool(number != 0.0)
            }
            _ => Shown::Number(number),
        }
    }

    /// What is alive on the program's heap, if it has one and its cart is not stripped.
    pub fn heap(self) -> Option<HeapUse> {
        self.reader()?.census()
    }

    /// The same as a JSON value, which takes far more memory than serializing does.
    pub fn to_json(self) -> serde_json::Value {
        serde_json::to_value(self).expect("variables are plain data")
    }
}

/// What is of Koyuki's types has no limit, and so is written with no copy.
impl Serialize for Variables<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Global<'a> {
            Typed(Variables<'a>),
            Copied(Shown),
        }
        let mut limits = CopyLimits::default();
        let global = |(name, it): (_, Self)| match it.is_typed() {
            true => Some((name, Global::Typed(it))),
            false => Some(it.copy(&mut limits))
                .filter(|it| *it != Shown::Undefined)
                .map(|it| (name, Global::Copied(it))),
        };
        match self.part {
            Cursor::Globals(_) => {
                serializer.collect_map(self.fields().into_iter().flatten().filter_map(global))
            }
            Cursor::Typed(Branch::Record(..), _) => {
                serializer.collect_map(self.fields().into_iter().flatten())
            }
            Cursor::Typed(Branch::Array(..), _) => serializer.collect_seq(self.items().into_iter().flatten()),
            Cursor::Typed(Branch::Number(_), _) | Cursor::Value(..) => self.value().serialize(serializer),
        }
    }
}
