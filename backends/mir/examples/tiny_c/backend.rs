//! MIR to C: a statement of C for each of MIR's.

use koyuki_core::{
    Cart,
    cart::{Field, Section, Space},
    ir::{Cond, Type},
};
use koyuki_mir::{Body, Call, Callee, Expr, FunctionId, Holds, Op, Packing, Program, Stmt, Target, Var};

/// A C program that runs a cart's top level and then its `tick`, and prints each number that they log.
pub fn translate(cart: Cart) -> Result<String, &'static str> {
    let logs_numbers = |import: koyuki_core::cart::Import| {
        import.name == b"log"
            && import.result.ty == Type::VOID
            && import.params().all(|it| it.ty.element().is_none())
    };
    if !cart.imports().all(logs_numbers) {
        return Err("the only host function is `log`, of numbers");
    }

    // 1. Describe the target. Memory has the cart's variables, the console's, the frames' arrays, then the constants.
    let device = 8 * cart.field(Field::MemoryBytes);
    let frames = device + 8 * cart.field(Field::DeviceBytes);
    let constants = frames + 64 * cart.field(Field::StackSlots);
    let start_of = |space| match space {
        Space::Memory => 0,
        Space::Device => device,
        Space::Stack => frames,
        Space::Constants => constants,
    };
    let target = Target {
        word_bits: 8,
        packing: Packing::Bits,
        array_starts: cart.arrays().map(|array| start_of(array.space) + array.bit).collect(),
        constants_start: constants,
        counts_steps: false,
        checks_stack: false,
        inline_bytes: 300,
        unroll_repeats: 4,
    };

    // 2. Lift and optimise what the entries need.
    let program = Program::new(cart, target);
    let entries: Vec<_> = [0].into_iter().chain(cart.tick()).map(FunctionId).collect();
    let mut bodies = koyuki_mir::compile(&program, &entries);
    bodies.values_mut().for_each(|body| koyuki_mir::narrow(body, &program, koyuki_mir::Waivers::NONE));

    // 3. Write it out.
    let mut lines = vec![include_str!("prelude.c").to_owned()];
    let (first, bytes) = (constants as usize / 8, cart.section(Section::Constants));
    let data: String = bytes.iter().map(|byte| format!("{byte},")).collect();
    lines.push(format!("unsigned char memory[{}] = {{[{first}] = {data}0}};", first + bytes.len() + 9));
    lines.extend(cart.scalars().enumerate().map(|(at, it)| format!("{} g{at};", c_type(Holds::of(it.ty)))));
    lines.extend(bodies.iter().map(|(&function, body)| signature(function, body) + ";"));
    for (&function, body) in &bodies {
        lines.push(signature(function, body) + " {");
        let locals = body.locals.iter().enumerate().skip(body.params);
        lines.extend(locals.map(|(at, &holds)| format!("{} v{at};", c_type(holds))));
        lines.extend(body.stmts.iter().map(|stmt| statement(stmt, body)));
        lines.push("}".into());
    }
    let calls: String = entries.iter().map(|function| format!("f{}({frames}); ", function.0)).collect();
    lines.push(format!("int main(void) {{ {calls}}}\n"));
    Ok(lines.join("\n"))
}

fn c_type(Holds { is_float, range }: Holds) -> String {
    let (sign, bits) = (if range.low < 0 { "" } else { "u" }, range.bits().max(8).next_power_of_two());
    if is_float { "double".into() } else { format!("{sign}int{bits}_t") }
}

/// A function first takes the position of its frame.
fn signature(function: FunctionId, body: &Body) -> String {
    let params = body.locals[..body.params].iter().enumerate();
    let params: String = params.map(|(at, &holds)| format!(", {} v{at}", c_type(holds))).collect();
    format!("{} f{}(I frame{params})", body.result.map_or("void".into(), c_type), function.0)
}

fn variable(var: Var) -> String {
    match var {
        Var::Global(global) => format!("g{}", global.0),
        Var::Local(local) => format!("v{}", local.0),
    }
}

fn statement(stmt: &Stmt, body: &Body) -> String {
    let args: Vec<_> = stmt.exprs().iter().map(expression).collect();
    let bits_of = |ty, value: &str| match ty {
        Type::F32 => format!("to_single({value})"),
        Type::F64 => format!("to_bits({value})"),
        _ => value.into(),
    };
    match *stmt {
        Stmt::Set(var, _) => format!("{} = {};", variable(var), args[0]),
        Stmt::Store(ty, _) => {
            format!("store({}, {}, {});", position(ty, &args), ty.bits(), bits_of(ty, &args[2]))
        }
        Stmt::Fill(ty, _) => {
            format!("fill({}, {}, {}, {});", position(ty, &args), ty.bits(), args[2], bits_of(ty, &args[3]))
        }
        Stmt::Copy(ty, _) => {
            format!(
                "copy({}, {}, {}, {});",
                position(ty, &args),
                position(ty, &args[2..]),
                ty.bits(),
                args[4]
            )
        }
        // A fault ends this program. One that went on would first store the site's `unsaved` globals.
        Stmt::Check(_, site) => {
            let kind = body.sites[site.index()].kind.expect("a check has a kind of fault");
            format!("if (!{}) fault(\"{}\");", args[0], kind.name())
        }
        Stmt::CheckSteps(_) | Stmt::TakeSteps { .. } | Stmt::CheckStack(..) => {
            unreachable!("the target has none")
        }
        Stmt::Call(Call { callee: Callee::Host(_), .. }) => {
            args.iter().map(|arg| format!("printf(\"%.17g\\n\", (double){arg});")).collect()
        }
        Stmt::Call(Call { callee: Callee::Function(function), depth, result, .. }) => {
            let result = result.map(|local| variable(Var::Local(local)) + " = ").unwrap_or_default();
            let args: String = args.iter().map(|arg| format!(", {arg}")).collect();
            format!("{result}f{}(frame + {}{args});", function.0, 64 * u64::from(depth.slots))
        }
        Stmt::Jump(_, label) => format!("if ({}) goto L{};", args[0], label.0),
        Stmt::Label(label) => format!("L{}:;", label.0),
        Stmt::Loop => "do {".into(),
        Stmt::Repeat(_) => format!("}} while ({});", args[0]),
        Stmt::Return(_) => format!("return {};", args.concat()),
    }
}

/// The position of the element that the first two operands name.
fn position(ty: Type, args: &[String]) -> String {
    format!("{} + {} * {}", args[0], args[1], Packing::Bits.stride(ty))
}

fn expression(expr: &Expr) -> String {
    let args: Vec<_> = expr.args.iter().map(expression).collect();
    let call = |name: &str| format!("{name}({})", args.join(", "));
    let infix = |cast: &str, operator: &str| format!("{cast}{} {operator} {cast}{}", args[0], args[1]);
    let shift = |cast: &str, operator: &str| format!("({cast}{} {operator} ({} & 31))", args[0], args[1]);
    let text = match expr.op {
        Op::Int(_) | Op::Array(_) => format!("{:#x}u", expr.range.low),
        Op::Float(bits) => format!("from_bits({bits:#x}u)"),
        Op::Get(var) => variable(var),
        Op::OwnArray(slot) => format!("frame + {}", 64 * u64::from(slot)),
        Op::Load(Type::F32) => format!("from_single(load({}, 32, 0))", position(Type::F32, &args)),
        Op::Load(Type::F64) => format!("from_bits(load({}, 64, 0))", position(Type::F64, &args)),
        Op::Load(ty) => format!("load({}, {}, {})", position(ty, &args), ty.bits(), u8::from(ty.is_signed())),
        Op::HasSteps(_) | Op::HasRoom(_) => unreachable!("the target has none"),
        Op::Select | Op::Guard => format!("{} ? {} : {}", args[0], args[1], args[2]),
        // Signed overflow is undefined in C, so these are unsigned.
        Op::Add => infix("(U)", "+"),
        Op::Sub => infix("(U)", "-"),
        Op::Mul => infix("(U)", "*"),
        Op::Imul => format!("(int32_t)({})", infix("(U)", "*")),
        Op::Div | Op::FDiv => infix("", "/"),
        Op::Rem => call("rem"),
        Op::Min => call("min"),
        Op::Max => call("max"),
        Op::Abs => call("absolute"),
        Op::And => infix("(int32_t)", "&"),
        Op::Or => infix("(int32_t)", "|"),
        Op::Xor => infix("(int32_t)", "^"),
        Op::And64 => infix("", "&"),
        Op::Shl => format!("(int32_t){}", shift("(uint32_t)", "<<")),
        Op::Shr => shift("(int32_t)", ">>"),
        Op::Ushr => shift("(uint32_t)", ">>"),
        Op::Wrap(ty) => format!("wrap({}, {}, {})", args[0], ty.bits(), u8::from(ty.is_signed())),
        Op::Compare(cond) | Op::FCompare(cond) => infix("", comparison(cond)),
        Op::Below => infix("(U)", "<"),
        Op::FAdd => infix("", "+"),
        Op::FSub => infix("", "-"),
        Op::FMul => infix("", "*"),
        Op::FRem => call("fmod"),
        Op::FMin => call("js_min"),
        Op::FMax => call("js_max"),
        Op::FNeg => call("-"),
        Op::FAbs => call("fabs"),
        Op::FSqrt => call("sqrt"),
        Op::FFloor => call("floor"),
        Op::FTrunc => call("trunc"),
        Op::FSingle => call("(float)"),
        Op::ToFloat => call(""),
        Op::ToWide => call("to_wide"),
        Op::Bits => call("to_bits"),
        Op::FromBits => call("from_bits"),
    };
    // Only the low `width` bits are kept, which lets a C compiler for a small processor skip the rest.
    let sign = if expr.range.low < 0 { "" } else { "u" };
    if expr.is_float {
        format!("(double)({text})")
    } else {
        format!("(I)({sign}int{}_t)({text})", expr.width)
    }
}

fn comparison(cond: Cond) -> &'static str {
    match cond {
        Cond::Eq => "==",
        Cond::Ne => "!=",
        Cond::Lt => "<",
        Cond::Le => "<=",
        Cond::Gt => ">",
        Cond::Ge => ">=",
    }
}
