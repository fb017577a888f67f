//! Values as C holds them.

use koyuki_compiler::ffi::CType;
use koyuki_core::{
    engine::{Elements, Engine, Value},
    ir::Type,
    value::to_int64,
};

/// The bits of a register or of an element.
pub fn to_c(ty: &CType, value: Value) -> u64 {
    let number = value.to_plain();
    match ty {
        CType::Bool => (number.abs() > 0.0).into(),
        CType::Float => (number as f32).to_bits().into(),
        CType::Double => number.to_bits(),
        _ => ty.variable_type().unwrap_or(Type::WIDE).wrap(to_int64(number)) as u64,
    }
}

/// Reads as many of the bits as the type has.
pub fn from_c(ty: &CType, bits: u64) -> Value {
    Value::Number(match ty {
        CType::Void => return Value::Undefined,
        CType::Handle => return Value::Handle(bits as u32),
        CType::Bool => u8::from(bits as u8 != 0).into(),
        CType::Float => f32::from_bits(bits as u32).into(),
        CType::Double => f64::from_bits(bits),
        CType::Int { bits: 64, signed: false, .. } => bits as f64,
        _ => ty.variable_type().unwrap_or(Type::WIDE).wrap(bits as i64) as f64,
    })
}

/// The address of a script's own array, if it suits the parameter and the engine keeps it as C would. Then C and the
/// script's callbacks see each other's writes.
pub fn in_place(engine: &mut dyn Engine, param: &CType, value: Value) -> Option<(u64, Elements)> {
    let (CType::Array { element, .. }, Value::Array(elements)) = (param, value) else { return None };
    element.variable_type().filter(|&ty| ty == elements.ty)?;
    let address = engine.address(elements)?.expose_provenance() as u64;
    address.is_multiple_of((elements.ty.bits() / 8).into()).then_some((address, elements))
}

/// A copy that C can point to, with zeros after it, of a string or of an array that is not to be had [`in_place`].
pub struct Buffer {
    pub elements: Elements,
    element: CType,
    words: Vec<u64>,
    pub is_written: bool,
}

const BYTE: CType = CType::Int { spelling: "uint8_t", bits: 8, signed: false };

impl Buffer {
    /// Nothing, unless the value suits the parameter.
    pub fn new(engine: &dyn Engine, param: &CType, value: Value) -> Option<Self> {
        let (element, is_written, elements) = match (param, value) {
            (CType::Text, Value::Text(elements)) => (BYTE, false, elements),
            (CType::Array { element, constant }, Value::Array(elements)) => {
                ((**element).clone(), !constant, elements)
            }
            _ => return None,
        };
        element.variable_type().filter(|&ty| ty == elements.ty)?;
        let mut words = vec![0; elements.length as usize * elements.ty.bits() as usize / 64 + 1];
        for index in 0..elements.length {
            let (word, shift) = Self::place(elements, index);
            let bits = to_c(&element, Value::Number(engine.element(elements, index)?));
            words[word] |= (bits & u64::MAX >> (64 - elements.ty.bits())) << shift;
        }
        Some(Self { elements, element, words, is_written })
    }

    /// An element's word and its lowest bit there, on a little-endian processor.
    fn place(elements: Elements, index: u32) -> (usize, usize) {
        let bit = index as usize * elements.ty.bits() as usize;
        (bit / 64, bit % 64)
    }

    pub fn address(&mut self) -> u64 {
        self.words.as_mut_ptr().expose_provenance() as u64
    }

    /// Copies what C has written back to the script.
    pub fn write_back(&self, engine: &mut dyn Engine) -> Result<(), String> {
        (0..self.elements.length).try_for_each(|index| {
            let (word, shift) = Self::place(self.elements, index);
            let number = from_c(&self.element, self.words[word] >> shift).to_number();
            engine
                .set_element(self.elements, index, number)
                .or(Err("C has written to a constant array".into()))
        })
    }
}
