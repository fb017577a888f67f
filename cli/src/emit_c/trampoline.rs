//! The C functions that stand between a machine and the functions that its script declares.

use std::collections::BTreeMap;

use koyuki_compiler::ffi::{CType, Declaration, Signature};
use koyuki_core::{Cart, ir::Type};

use super::{identifier, literal};

/// The table of functions, in the order of the imports, and all that it needs.
pub fn table(cart: Cart, prefix: &str) -> Result<String, String> {
    let (mut includes, mut declarations, mut bodies, mut rows) =
        ("", String::new(), String::new(), String::new());
    let mut declared = BTreeMap::new();
    for (index, import) in cart.imports().enumerate() {
        let name = literal(import.name);
        if import.signature.is_empty() {
            let function = format!("koyuki_host_{}", identifier(import.name));
            if declared.insert(function.clone(), None).is_none() {
                declarations += &format!("double {function}(koyuki *);\n");
            }
            rows += &format!("  {{{name}, {function}, NULL}},\n");
            continue;
        }
        let text = String::from_utf8_lossy(import.signature);
        let Declaration { signature, fixed } = Declaration::parse(&text)?;
        // To C, a variadic function has one type, whatever further arguments each of the script's declarations gives it.
        let own_params = signature.params[..fixed.unwrap_or(signature.params.len())].to_vec();
        let c_type = (signature.result.clone(), own_params, fixed);
        match declared.insert(signature.name.clone(), Some(c_type.clone())) {
            None => declarations += &declaration(&text, &signature.name, fixed),
            Some(earlier) if earlier.as_ref() == Some(&c_type) => {}
            Some(_) => {
                return Err(format!("`{}` is declared with two types, and C allows one", signature.name));
            }
        }
        if text.contains("ssize_t") {
            includes = "#include <sys/types.h>\n";
        }
        let function = format!("{prefix}_import{index}");
        bodies += &trampoline(&function, &signature);
        rows += &format!("  {{{name}, {function}, {}}},\n", literal(import.signature));
    }
    let table =
        format!("const koyuki_function {prefix}_functions[] = {{\n{rows}  {{NULL, NULL, NULL}},\n}};\n");
    Ok(format!("{includes}{declarations}\n{bodies}{table}"))
}

/// The declaration as the script wrote it, so that it agrees with the host's own.
fn declaration(text: &str, name: &str, fixed: Option<usize>) -> String {
    let words = text.replace('(', "( ").replace(',', ", ");
    let (mut line, mut starts_type) = (String::new(), true);
    for word in words.trim_end().trim_end_matches(';').split_whitespace() {
        let rest =
            word.strip_prefix("userdata").filter(|rest| starts_type && !rest.starts_with(is_name_part));
        line += if line.is_empty() || line.ends_with('(') { "" } else { " " };
        line += &rest.map_or(word.into(), |rest| format!("void *{rest}"));
        starts_type = word.ends_with(['(', ',']) || starts_type && word == "const";
    }
    // In brackets, the name is safe from a header's macro, such as `toupper`.
    let (head, params) = line.split_once('(').unwrap_or_default();
    let params = fixed.map_or(params.into(), |fixed| format!("{}, ...)", first_params(params, fixed)));
    format!("{}({name})({params};\n", head.trim_end().strip_suffix(name).unwrap_or(head))
}

/// The text of the first `count` parameters in a list that ends with its bracket.
fn first_params(list: &str, count: usize) -> &str {
    let mut depth = 0;
    let mut ends = list.match_indices(['(', ')', ',']).filter(|&(_, mark)| {
        depth += i32::from(mark == "(") - i32::from(mark == ")");
        depth < i32::from(mark == ",")
    });
    ends.nth(count - 1).map_or(list, |(end, _)| &list[..end])
}

fn is_name_part(char: char) -> bool {
    char.is_ascii_alphanumeric() || char == '_'
}

/// One import's function. Its own names end in `_`, to keep clear of the host's.
fn trampoline(function: &str, signature: &Signature) -> String {
    let params = &signature.params;
    // The script does not pass the machine.
    let argument = |at: usize| params[..at].iter().filter(|&param| *param != CType::Machine).count();
    let mut user_data = (0..params.len()).filter(|&at| params[at] == CType::UserData);
    let last_data = user_data.clone().next_back();
    let (mut thunks, mut body, mut passed) = (String::new(), String::new(), Vec::new());
    let mut carriers = BTreeMap::new();
    for (at, param) in params.iter().enumerate() {
        let (index, local) = (argument(at), format!("arg{at}_"));
        let has_length = params.get(at + 1) == Some(&CType::Length);
        let length = if has_length { format!("&arg{}_", at + 1) } else { "NULL".into() };
        let mut fetch = |ty: &str, call: String| {
            if has_length {
                body += &format!("  size_t arg{}_;\n", at + 1);
            }
            body += &format!("  {ty}{local} = {call};\n  if (!{local}) return 0;\n");
        };
        passed.push(match param {
            CType::Machine => "vm_".into(),
            // It is the array's own length, whatever the cart has passed.
            CType::Length => local,
            CType::Text => {
                fetch("const char *", format!("koyuki_arg_text(vm_, {index}, {length})"));
                format!("(char *){local}")
            }
            CType::Array { element, constant } => {
                let (ty, to_write) = (type_name(element), !constant);
                fetch(
                    &param.to_string(),
                    format!("koyuki_arg_array(vm_, {index}, {ty}, {to_write}, {length})"),
                );
                local
            }
            CType::Callback(callback) => {
                let carrier = callback.params.contains(&CType::UserData).then(|| user_data.next()).flatten();
                let data =
                    carrier.or(last_data).map(|at| format!("(int32_t)koyuki_arg_int(vm_, {})", argument(at)));
                let data = data.unwrap_or("0".into());
                fetch("koyuki_callback *", format!("koyuki_arg_callback(vm_, {index}, {data})"));
                let thunk_name = format!("{function}_callback{at}");
                thunks += &thunk(&thunk_name, callback, carrier.is_some());
                match carrier {
                    Some(carrier) => drop(carriers.insert(carrier, local)),
                    None => body += &format!("  {thunk_name}_latest = {local};\n"),
                }
                thunk_name
            }
            CType::UserData => format!("(void *)(intptr_t)koyuki_arg_int(vm_, {index})"),
            CType::Handle => format!("koyuki_arg_handle(vm_, {index})"),
            CType::Float | CType::Double => format!("({param})koyuki_arg(vm_, {index})"),
            CType::Int { bits: 64, .. } => format!("({param})koyuki_wrap(koyuki_arg(vm_, {index}))"),
            _ => format!("({param})koyuki_arg_int(vm_, {index})"),
        });
    }
    for (at, local) in carriers {
        passed[at] = local;
    }
    let call = format!("{}({})", signature.name, passed.join(", "));
    body += if params.is_empty() { "  (void)vm_;\n" } else { "" };
    body += &match signature.result {
        CType::Void => format!("  {call};\n  return 0;\n"),
        _ => format!("  return (double){call};\n"),
    };
    format!("{thunks}static double {function}(koyuki *vm_) {{\n{body}}}\n\n")
}

/// The function that C calls back. Unless its user data carries the script's function, a variable has to.
fn thunk(name: &str, signature: &Signature, is_carried: bool) -> String {
    let carrier = signature.params.iter().position(|param| *param == CType::UserData).filter(|_| is_carried);
    let (variable, callback) = match carrier {
        Some(at) => (String::new(), format!("arg{at}_")),
        None => (format!("static koyuki_callback *{name}_latest;\n"), format!("{name}_latest")),
    };
    let (mut params, mut args, mut body) = (Vec::new(), Vec::new(), String::new());
    for (at, param) in signature.params.iter().enumerate() {
        let is_data = *param == CType::UserData;
        params.push(format!("{param}{}arg{at}_", if is_data { "" } else { " " }));
        args.push(if is_data {
            format!("koyuki_callback_data({callback})")
        } else {
            format!("(double)arg{at}_")
        });
        if is_data && carrier != Some(at) {
            body += &format!("  (void)arg{at}_;\n");
        }
    }
    let call = if args.is_empty() {
        params.push("void".into());
        format!("koyuki_call_back({callback}, NULL, 0)")
    } else {
        body += &format!("  const double args_[] = {{{}}};\n", args.join(", "));
        format!("koyuki_call_back({callback}, args_, {})", args.len())
    };
    let result = &signature.result;
    body += &match result {
        CType::Void => format!("  {call};\n"),
        CType::Bool => format!("  const double result_ = {call};\n  return result_ < 0 || result_ > 0;\n"),
        CType::Float | CType::Double => format!("  return ({result}){call};\n"),
        _ => format!("  return ({result})koyuki_wrap({call});\n"),
    };
    format!("{variable}static {result} {name}({}) {{\n{body}}}\n\n", params.join(", "))
}

fn type_name(element: &CType) -> String {
    match element.variable_type().unwrap_or(Type::VOID) {
        Type::F32 => "KOYUKI_FLOAT".into(),
        Type::F64 => "KOYUKI_DOUBLE".into(),
        integer => format!("KOYUKI_{integer}").to_uppercase(),
    }
}
