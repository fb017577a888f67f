//! The C declarations that `ffi('…')` takes.
//!
//! ```
//! use koyuki_compiler::ffi::{CType, Signature};
//!
//! let signature = Signature::parse("double sin(double x)").unwrap();
//! assert_eq!((signature.name.as_str(), signature.params), ("sin", vec![CType::Double]));
//! ```

use std::fmt;

use koyuki_core::ir::Type;

/// A C function's name and types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Empty for a callback.
    pub name: String,
    pub result: CType,
    pub params: Vec<CType>,
}

/// A [`Signature`], and whether the function is variadic.
///
/// The types after `...` are those of the further arguments: `int printf(const char *, ..., double)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// Its parameters include the further arguments.
    pub signature: Signature,
    /// For a variadic function, how many parameters come before `...`.
    pub fixed: Option<usize>,
}

/// The C library's functions that are variadic even if `...` is left out, each with the place of its format.
#[rustfmt::skip]
const FORMATTERS: [(&str, usize); 9] = [
    ("printf", 0), ("fprintf", 1), ("dprintf", 1), ("sprintf", 1), ("snprintf", 2), ("syslog", 1),
    ("scanf", 0), ("fscanf", 1), ("sscanf", 1),
];

/// A C type that a script can pass or receive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CType {
    Void,
    Bool,
    /// `long`, `size_t` and others whose width depends on the target count as 64 bits.
    Int {
        spelling: &'static str,
        bits: u32,
        signed: bool,
    },
    Float,
    Double,
    /// `char *`: a string, with a NUL after it.
    Text,
    /// A pointer to an array's elements.
    Array {
        element: Box<CType>,
        constant: bool,
    },
    /// A `size_t` just after an array or a string: the compiler passes its length.
    Length,
    /// `koyuki_handle`
    Handle,
    /// `void *` or `userdata`: an Int32 that the script gets back in its callback.
    UserData,
    /// `koyuki *`: the running machine. The host supplies it; neither the call nor the import lists it.
    Machine,
    /// A function pointer.
    Callback(Box<Signature>),
}

/// Each spelling with its width and sign, after `int` and `signed` are dropped where C lets them be.
const INTEGERS: [(&str, u32, bool); 24] = [
    ("char", 8, true),
    ("signed char", 8, true),
    ("unsigned char", 8, false),
    ("short", 16, true),
    ("unsigned short", 16, false),
    ("int", 32, true),
    ("unsigned", 32, false),
    ("long", 64, true),
    ("unsigned long", 64, false),
    ("long long", 64, true),
    ("unsigned long long", 64, false),
    ("int8_t", 8, true),
    ("uint8_t", 8, false),
    ("int16_t", 16, true),
    ("uint16_t", 16, false),
    ("int32_t", 32, true),
    ("uint32_t", 32, false),
    ("int64_t", 64, true),
    ("uint64_t", 64, false),
    ("size_t", 64, false),
    ("ssize_t", 64, true),
    ("ptrdiff_t", 64, true),
    ("intptr_t", 64, true),
    ("uintptr_t", 64, false),
];

impl CType {
    /// The type of the variable that holds exactly this type's values, if there is one.
    pub fn variable_type(&self) -> Option<Type> {
        match *self {
            Self::Bool => Some(Type::int(1, false)),
            Self::Int { bits: bits @ ..=32, signed, .. } => Some(Type::int(bits, signed)),
            Self::UserData => Some(Type::int(32, true)),
            Self::Float => Some(Type::F32),
            Self::Double => Some(Type::F64),
            Self::Handle => Some(Type::HANDLE),
            _ => None,
        }
    }

    fn is_value(&self) -> bool {
        self.variable_type().is_some() || matches!(self, Self::Int { .. })
    }
}

/// The type as C spells it.
impl fmt::Display for CType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Void => "void",
            Self::Bool => "bool",
            Self::Int { spelling, .. } => spelling,
            Self::Float => "float",
            Self::Double => "double",
            Self::Text => "const char *",
            Self::Length => "size_t",
            Self::Handle => "koyuki_handle",
            Self::UserData => "void *",
            Self::Machine => "koyuki *",
            Self::Array { element, constant } => {
                return write!(f, "{}{element} *", if *constant { "const " } else { "" });
            }
            Self::Callback(signature) => {
                let params: Vec<_> = signature.params.iter().map(ToString::to_string).collect();
                let params = if params.is_empty() { "void".into() } else { params.join(", ") };
                return write!(f, "{} (*)({params})", signature.result);
            }
        })
    }
}

impl Signature {
    /// Reads a declaration such as `int sum(const uint8_t *, size_t)`, or says what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, String> {
        Declaration::parse(text).map(|declaration| declaration.signature)
    }
}

impl Declaration {
    /// As [`Signature::parse`].
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > 1000 {
            return Err("the declaration is longer than 1,000 bytes".into());
        }
        let spaced = ["(", ")", ",", "*"]
            .iter()
            .fold(text.to_owned(), |text, mark| text.replace(mark, &format!(" {mark} ")));
        let tokens: Vec<_> = spaced.trim_end().trim_end_matches(';').split_whitespace().collect();
        let mut reader = Reader { rest: &tokens, fixed: None };
        let result = reader.plain_type()?;
        let name = reader.name().ok_or("the function's name is missing")?.to_owned();
        if name.len() > u8::MAX.into() {
            return Err("the function's name is longer than 255 bytes".into());
        }
        let signature = reader.rest_of_signature(name, result, false)?;
        if let Some(token) = reader.rest.first() {
            return Err(format!("unexpected `{token}` after the parameters"));
        }
        let format = FORMATTERS.iter().find(|&&(name, format)| {
            name == signature.name && signature.params.get(format) == Some(&CType::Text)
        });
        Ok(Self { fixed: reader.fixed.or(format.map(|(_, format)| format + 1)), signature })
    }
}

struct Reader<'a> {
    rest: &'a [&'a str],
    /// How many parameters came before `...`, once that has been read.
    fixed: Option<usize>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let (&token, rest) = self.rest.split_first().filter(|(token, _)| wanted(token))?;
        self.rest = rest;
        Some(token)
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.take(|token| token == mark).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), String> {
        let found = self.rest.first().map_or("the end".into(), |token| format!("`{token}`"));
        if self.eat(mark) { Ok(()) } else { Err(format!("expected `{mark}`, found {found}")) }
    }

    fn name(&mut self) -> Option<&'a str> {
        self.take(|token| {
            !token.starts_with(|char: char| char.is_ascii_digit())
                && token.chars().all(|char| char.is_ascii_alphanumeric() || char == '_')
        })
    }

    fn plain_type(&mut self) -> Result<CType, String> {
        let mut constant = self.eat("const");
        let is_part =
            |token: &str| matches!(token, "unsigned" | "signed" | "char" | "short" | "long" | "int");
        let mut words: Vec<_> = std::iter::from_fn(|| self.take(is_part)).collect();
        if words.is_empty() {
            words.push(self.name().ok_or("a type is missing")?);
        }
        let is_char = words.contains(&"char");
        words.retain(|&word| word != "int" && (is_char || word != "signed"));
        let spelling = if words.is_empty() { "int".into() } else { words.join(" ") };
        let base = match spelling.as_str() {
            "void" => CType::Void,
            "bool" | "_Bool" => CType::Bool,
            "float" => CType::Float,
            "double" => CType::Double,
            "koyuki_handle" => CType::Handle,
            "userdata" => CType::UserData,
            "koyuki" => return self.expect("*").map(|()| CType::Machine),
            _ => match INTEGERS.iter().find(|integer| integer.0 == spelling) {
                Some(&(spelling, bits, signed)) => CType::Int { spelling, bits, signed },
                None => return Err(format!("`{spelling}` is not a C type that a script can use")),
            },
        };
        constant |= self.eat("const");
        match base {
            _ if !self.eat("*") => Ok(base),
            CType::Void => Ok(CType::UserData),
            CType::Int { spelling: "char", .. } => Ok(CType::Text),
            CType::Int { bits: ..=32, .. } | CType::Float | CType::Double => {
                Ok(CType::Array { element: base.into(), constant })
            }
            _ => Err(format!(
                "a script has no array of `{base}`: use integers of up to 32 bits, float or double"
            )),
        }
    }

    fn rest_of_signature(
        &mut self,
        name: String,
        result: CType,
        is_callback: bool,
    ) -> Result<Signature, String> {
        if !(result == CType::Void || result.is_value()) || result == CType::UserData {
            return Err(format!(
                "a result cannot be `{result}`: return a number or a koyuki_handle, or fill an array"
            ));
        }
        self.expect("(")?;
        let mut params = Vec::new();
        if self.rest.starts_with(&["void", ")"]) {
            self.eat("void");
        }
        while !self.eat(")") {
            if !params.is_empty() {
                self.expect(",")?;
            }
            if self.eat("...") {
                if is_callback {
                    return Err("a callback cannot be variadic".into());
                }
                if params.is_empty() || self.fixed.replace(params.len()).is_some() {
                    return Err("`...` comes once, after the function's own parameters".into());
                }
                continue;
            }
            // The first further argument is never the format's length.
            let previous = params.last().filter(|_| self.fixed != Some(params.len()));
            let param = self.param(previous, is_callback)?;
            params.push(param);
        }
        Ok(Signature { name, result, params })
    }

    fn param(&mut self, previous: Option<&CType>, in_callback: bool) -> Result<CType, String> {
        let mut param = self.plain_type()?;
        if !in_callback && self.eat("(") {
            self.expect("*")?;
            self.name();
            self.expect(")")?;
            return Ok(CType::Callback(self.rest_of_signature(String::new(), param, true)?.into()));
        }
        self.name();
        if matches!(
            (previous, &param),
            (Some(CType::Array { .. } | CType::Text), CType::Int { spelling: "size_t", .. })
        ) {
            param = CType::Length;
        }
        match param {
            CType::Void => Err("a parameter cannot be `void`".into()),
            _ if in_callback && !param.is_value() => {
                Err(format!("a callback takes numbers and handles, not `{param}`"))
            }
            _ => Ok(param),
        }
    }
}
