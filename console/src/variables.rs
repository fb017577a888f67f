//! A program's variables by name. The cart lists each number of a record alone, as `foes[8].x`; this puts the
//! records and arrays together again.

use std::collections::{BTreeMap, BTreeSet};

use koyuki_core::{Cart, FaultKind, cart::NameKind, engine::Engine};
use serde::{Serialize, Serializer};

/// Steps in a path. Names in a cart are not trusted, and the walks below recurse.
const DEPTH_LIMIT: usize = 100;

/// Why a variable cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum VariableError {
    #[error("the program has no variable `{0}`")]
    Unknown(String),
    #[error("`{0}` is an array or a record, not a number")]
    NotOneNumber(String),
    #[error("`{0}` cannot hold that value")]
    Refused(String, FaultKind),
}

#[derive(Clone, Copy, Debug)]
enum Step<'a> {
    Field(&'a str),
    Index(u32),
}

/// Splits `foes[8].x`.
fn steps(path: &str) -> Option<Vec<Step<'_>>> {
    let mut steps = Vec::new();
    for part in path.split('.') {
        let mut pieces = part.split('[');
        steps.push(Step::Field(pieces.next()?));
        for piece in pieces {
            steps.push(Step::Index(piece.strip_suffix(']')?.parse().ok()?));
        }
    }
    (steps.len() <= DEPTH_LIMIT).then_some(steps)
}

/// An entry of the cart's table of scalars or of arrays.
#[derive(Clone, Copy, Debug)]
struct Leaf {
    is_array: bool,
    index: u16,
}

impl Leaf {
    fn get(self, engine: &dyn Engine, element: u32) -> Option<f64> {
        if self.is_array {
            engine.element(engine.array(self.index)?, element)
        } else {
            engine.scalar(self.index)
        }
    }

    fn set(self, engine: &mut dyn Engine, element: u32, value: f64) -> Result<(), FaultKind> {
        if !self.is_array {
            return engine.set_scalar(self.index, value);
        }
        engine.set_element(engine.array(self.index).ok_or(FaultKind::Index)?, element, value)
    }
}

#[derive(Clone, Debug)]
enum Shape {
    Number(Leaf),
    Array(u32, Box<Shape>),
    /// The fields in their order, and each name's place among them.
    Record(Vec<(String, Shape)>, BTreeMap<String, usize>),
}

impl Shape {
    fn new(steps: &[Step], leaf: Leaf) -> Self {
        match steps {
            [] => Self::Number(leaf),
            [Step::Index(length), rest @ ..] => Self::Array(*length, Box::new(Self::new(rest, leaf))),
            [Step::Field(name), rest @ ..] => {
                Self::Record(vec![((*name).into(), Self::new(rest, leaf))], [((*name).into(), 0)].into())
            }
        }
    }

    /// Adds a number, unless its path contradicts an earlier one.
    fn add(&mut self, steps: &[Step], leaf: Leaf) {
        match (self, steps) {
            (Self::Array(length, item), [Step::Index(given), rest @ ..]) if length == given => {
                item.add(rest, leaf)
            }
            (Self::Record(fields, places), [Step::Field(name), rest @ ..]) => match places.get(*name) {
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

/// Where a cart keeps its variables.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    root: Shape,
}

impl Layout {
    pub fn new(cart: &Cart) -> Self {
        let mut layout = Self { root: Shape::Record(Vec::new(), BTreeMap::new()) };
        let mut seen = BTreeSet::new();
        for name in cart.names().filter(|name| !name.kind.is_of_runtime(name.text)) {
            let (is_array, index) = (name.kind == NameKind::Array, name.index);
            let entry = match name.kind {
                NameKind::Scalar => cart.scalar(index.into()).map(|_| 1),
                NameKind::Array => cart.array(index.into()).map(|array| array.length),
                NameKind::Function | NameKind::File => None,
            };
            let (Some(length), Ok(path)) = (entry, str::from_utf8(name.text)) else { continue };
            let Some(steps) = steps(path) else { continue };
            if fits(&steps, length) && seen.insert((is_array, index)) {
                layout.root.add(&steps, Leaf { is_array, index });
            }
        }
        layout
    }

    pub fn all<'a>(&'a self, engine: &'a dyn Engine) -> Variables<'a> {
        Variables { engine, shape: &self.root, element: 0 }
    }

    pub fn set(&self, engine: &mut dyn Engine, path: &str, value: f64) -> Result<(), VariableError> {
        let found = self.all(engine).get(path)?;
        let (&Shape::Number(leaf), element) = (found.shape, found.element) else {
            return Err(VariableError::NotOneNumber(path.into()));
        };
        leaf.set(engine, element, value).map_err(|kind| VariableError::Refused(path.into(), kind))
    }
}

/// Whether a path's lengths multiply to an entry's length, with no huge array of empty ones.
fn fits(steps: &[Step], length: u32) -> bool {
    let mut lengths =
        steps.iter().filter_map(|step| if let Step::Index(it) = step { Some(*it) } else { None });
    let limit = length.max(256);
    lengths.try_fold(1u32, |product, next| product.checked_mul(next).filter(|&it| it <= limit))
        == Some(length)
}

/// A program's variables, or one of them, or a part of one. It serializes as JavaScript's JSON would: records as
/// objects, and NaN and the infinities as `null`.
#[derive(Clone, Copy)]
pub struct Variables<'a> {
    engine: &'a dyn Engine,
    shape: &'a Shape,
    /// The indexes on the way here, as one number.
    element: u32,
}

impl<'a> Variables<'a> {
    /// The part at a path such as `score`, `grid[2][3]` or `foes[1].x`.
    pub fn get(self, path: &str) -> Result<Self, VariableError> {
        let found = steps(path).and_then(|steps| {
            steps.iter().try_fold(self, |part, step| match (part.shape, *step) {
                (Shape::Record(fields, places), Step::Field(name)) => {
                    Some(Self { shape: &fields[*places.get(name)?].1, ..part })
                }
                (Shape::Array(length, item), Step::Index(index)) if index < *length => {
                    Some(Self { shape: item, element: part.element * length + index, ..part })
                }
                _ => None,
            })
        });
        found.ok_or_else(|| VariableError::Unknown(path.into()))
    }

    /// The value, if this is one number.
    pub fn number(self) -> Option<f64> {
        if let Shape::Number(leaf) = self.shape { leaf.get(self.engine, self.element) } else { None }
    }

    /// The fields, if this is a record or all the variables.
    pub fn fields(self) -> Option<impl Iterator<Item = (&'a str, Self)>> {
        let Shape::Record(fields, _) = self.shape else { return None };
        Some(fields.iter().map(move |(name, shape)| (name.as_str(), Self { shape, ..self })))
    }

    /// The elements, if this is an array.
    pub fn items(self) -> Option<impl Iterator<Item = Self>> {
        let Shape::Array(length, shape) = self.shape else { return None };
        Some((0..*length).map(move |index| Self { shape, element: self.element * length + index, ..self }))
    }

    /// The same as a JSON value, which takes far more memory than serializing does.
    pub fn to_json(self) -> serde_json::Value {
        serde_json::to_value(self).expect("variables are plain data")
    }
}

impl Serialize for Variables<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(fields) = self.fields() {
            return serializer.collect_map(fields);
        }
        if let Some(items) = self.items() {
            return serializer.collect_seq(items);
        }
        match self.number().unwrap_or(f64::NAN) {
            whole if whole.fract() == 0.0 && whole.abs() <= 2f64.powi(53) => {
                serializer.serialize_i64(whole as i64)
            }
            number => serializer.serialize_f64(number),
        }
    }
}
