//! Generates the TypeScript console's constants from the Rust ones, and fails if the committed file is stale.

use std::{env, fs};

use koyuki_aot::address;
use koyuki_compiler::description;
use koyuki_core::{
    FaultKind,
    cart::{self, Field, NameKind, Section, Space},
    engine,
    ir::Type,
    limits, value,
};
use serde_json::{Value, json};

use crate::{
    fault::{self, usual_message},
    host,
    inspect::variables,
    machine::saving,
    ports::Port,
    signatures, sound,
    state::table,
    stored, text,
};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../web/player/console/constants.ts");
const COMMAND: &str = "UPDATE_CONSTANTS=1 cargo test --workspace --lib typescript";

macro_rules! constants {
    ($($name:ident = $value:expr),* $(,)?) => { vec![$((stringify!($name), json!($value))),*] };
}

/// Each group's heading, with its names and values.
fn groups() -> Vec<(&'static str, Vec<(&'static str, Value)>)> {
    use FaultKind::{CallStack, Handle, Host, Index, NotANumber, Steps};
    let faults = [NotANumber, Index, CallStack, Steps, Host, Handle];
    assert!(faults.iter().zip(1..).all(|(&kind, number)| kind as u32 == number));
    let port = |port: Port| (&port.name()[1..], port.position().map_or(json!(port.name()), Value::from));
    let field = |field: Field| cart::FIELDS_AT + 4 * field as usize;
    vec![
        (
            "Each port's position among a cart's arrays, or the name that a cart gives it.",
            constants![PORTS = Value::from_iter(Port::all().filter(|&it| it != Port::Probe).map(port))],
        ),
        (
            "Faults. An engine gives a kind's place in the list, from 1.",
            constants![
                FAULT_KINDS = faults.map(FaultKind::name),
                FAULT_MESSAGES = Value::from_iter(faults.map(|kind| (kind.name(), usual_message(kind)))),
                THROWN_MESSAGE = fault::THROWN,
                HOST_FAULT = Host as u32,
                MESSAGE_LIMIT = engine::Fault::MESSAGE_LIMIT,
            ],
        ),
        (
            "The log's limits in bytes, and the height of the square wave as a 16-bit sample.",
            constants![
                LOG_LIMIT = host::LOG_LIMIT,
                LINE_LIMIT = host::LINE_LIMIT,
                LINE_COST = host::LINE_COST,
                VOLUME = sound::VOLUME,
            ],
        ),
        (
            "A cart: offsets in its header, its sections, its arrays' spaces, and the kinds of record among its names.",
            constants![
                CHECKSUM_AT = cart::CHECKSUM_AT,
                MEMORY_BYTES_AT = field(Field::MemoryBytes),
                OWN_FUNCTIONS_AT = field(Field::OwnFunctions),
                SECTIONS_AT = cart::SECTIONS_AT,
                HEADER_BYTES = cart::HEADER_BYTES,
                SECTION_SCALARS = Section::Scalars as u8,
                SECTION_ARRAYS = Section::Arrays as u8,
                SECTION_FUNCTIONS = Section::Functions as u8,
                SECTION_NAMES = Section::Names as u8,
                SECTION_LINES = Section::Lines as u8,
                SPACE_MEMORY = Space::Memory as u8,
                SPACE_DEVICE = Space::Device as u8,
                RECORD_SCALAR = NameKind::Scalar as u8,
                RECORD_ARRAY = NameKind::Array as u8,
                RECORD_LEFT_OUT = cart::LEFT_OUT,
                RECORD_LIB_NAME = table::LIB_NAME,
                RECORD_SUMMARY = table::SUMMARY,
                RECORD_MOVED = table::MOVED,
                RECORD_DESCRIPTION = description::RECORD,
            ],
        ),
        (
            "Types' bytes, and the upper words of a boxed value and of NaN.",
            constants![
                SIGNED = Type::int(1, true).0,
                FLOAT32 = Type::F32.0,
                FLOAT64 = Type::F64.0,
                HANDLE = Type::HANDLE.0,
                BOXED = value::FALSE >> 32,
                NAN = value::NAN >> 32,
            ],
        ),
        (
            "Indexes of 32-bit words in a translated module's memory, and the most values that a call passes there.",
            constants![
                STEPS_WORD = address::STEPS / 4,
                DEPTH_WORD = address::DEPTH / 4,
                TRACE_LENGTH_WORD = address::TRACE_LENGTH / 4,
                TRACE_WORD = address::TRACE / 4,
                VALUES_WORD = address::VALUES / 4,
                MAX_VALUES = (address::VARIABLES - address::VALUES) / 8,
            ],
        ),
        (
            "Save states.",
            constants![
                STATE_MAGIC = u32::from_le_bytes(*signatures::STATE_MAGIC),
                STATE_VERSION = stored::STATE_VERSION,
                NO_BIT = table::NO_BIT,
                NAMED_PORT = table::NAMED_PORT,
                MOST_LENGTHS = table::MOST_LENGTHS,
                DEFAULT_STEM = saving::DEFAULT_STEM,
            ],
        ),
        (
            "The most bytes in a cart and in a text file, and the most parts in a variable's path.",
            constants![
                CART_LIMIT = limits::CART_BYTES,
                TEXT_FILE_LIMIT = text::SIZE_LIMIT,
                PATH_LIMIT = variables::PATH_LIMIT,
            ],
        ),
    ]
}

fn source() -> String {
    let mut source =
        format!("// Generated by console/src/typescript.rs. To write it again, run\n// {COMMAND}\n");
    for (heading, constants) in groups() {
        source += &format!("\n// {heading}\n");
        for (name, value) in constants {
            let suffix = if value.is_array() || value.is_object() { " as const" } else { "" };
            source += &format!("export const {name} = {value:#}{suffix}\n");
        }
    }
    source
}

#[test]
fn the_generated_constants_are_up_to_date() {
    if env::var_os("UPDATE_CONSTANTS").is_some() {
        fs::write(PATH, source()).unwrap();
    }
    assert!(fs::read_to_string(PATH).unwrap() == source(), "{PATH} is stale: run `{COMMAND}`");
}
