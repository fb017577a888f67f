//! The values of a `'use koyuki'` program, for `web/package/src/machine/script-values.ts`.

use koyuki_console::{Inspector, Shown};
use koyuki_core::{Cart, cart::Variable};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

/// What JSON lacks is an object with one field, and so is an object, which keeps the two apart.
fn encode(value: Shown) -> Value {
    let list = |items: Vec<Shown>| items.into_iter().map(encode).collect::<Value>();
    let pair = |(key, value)| Value::from(vec![encode(key), encode(value)]);
    let (kind, content) = match value {
        Shown::Null => return Value::Null,
        Shown::Bool(truth) => return truth.into(),
        Shown::Number(number) if number.is_finite() => return number.into(),
        Shown::Text(text) => return text.into(),
        Shown::Array(items) => return list(items),
        Shown::Undefined => ("undefined", true.into()),
        Shown::Number(_) => ("number", value.to_string().into()),
        Shown::Object(_, fields) => {
            ("object", fields.into_iter().map(|(key, value)| pair((Shown::Text(key), value))).collect())
        }
        Shown::Map(entries) => ("map", entries.into_iter().map(pair).collect()),
        Shown::Set(members) => ("set", list(members)),
        _ => return value.label().into(),
    };
    Value::from_iter([(kind, content)])
}

/// Gives the JSON of an `Encoded`: the value at a path, or with none all variables. Nothing, if there is no such path.
#[wasm_bindgen(js_name = readValue)]
pub fn read_value(cart: &[u8], snapshot: &[u8], path: Option<String>) -> Option<String> {
    let cart = Cart::load(cart).ok()?;
    let inspector = Inspector::new(&cart);
    let all = inspector.variables_in(&cart, snapshot);
    let part = path.map_or(Ok(all), |path| all.get(&path)).ok()?;
    Some(encode(part.value()).to_string())
}

/// Gives the JSON of a `Target`, or `null` for a path of Koyuki's types.
#[wasm_bindgen(js_name = placeToSet)]
pub fn place_to_set(cart: &[u8], snapshot: &[u8], path: &str, value: f64) -> Result<String, String> {
    let cart = Cart::load(cart).map_err(|error| error.to_string())?;
    let place = Inspector::new(&cart).place_to_set(&cart, snapshot, path, value);
    let target = place.map_err(|error| error.to_string())?.map(|(variable, element)| match variable {
        Variable::Scalar(index) => json!(["scalars", index, element]),
        Variable::Array(index) => json!(["arrays", index, element]),
    });
    Ok(Value::from(target).to_string())
}
