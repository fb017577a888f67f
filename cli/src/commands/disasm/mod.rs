//! `koyuki disasm`

mod instructions;
mod names;

use koyuki_aot::{Layout, listing};
use koyuki_compiler::LIB_HEADING;
use koyuki_core::{
    Cart,
    cart::{Field, NameKind},
};

use self::names::Names;
use crate::{
    failure::{Failure, Result},
    program::ProgramArgs,
    terminal::{self, harmless},
};

const EXAMPLES: &str = "\
Examples:
  koyuki disasm game.yuki.js
  koyuki disasm game.yuki.js --form mir
  koyuki disasm game.cart --lib | less";

/// List a cart's instructions beside their source lines, or another form of the program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The stage of compiling to show
    #[arg(long, value_enum, default_value_t = Form::Cart)]
    form: Form,
    /// List the console's functions too
    #[arg(long)]
    lib: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// The checked program, with its types and ranges
    Checked,
    /// The cart's instructions
    Cart,
    /// The back ends' intermediate form, once it is optimised
    Mir,
    /// The WebAssembly module, as text
    Wasm,
}

impl Args {
    pub fn run(self) -> Result {
        if let Form::Checked = self.form {
            return self.print_checked();
        }
        let (program, file) = (self.program.build()?, &self.program.file);
        let cart = Cart::load(program.cart()?).map_err(Failure::new)?;
        let names = Names::new(&cart, &program.profile);
        let shown = if self.lib { usize::MAX } else { cart.field(Field::OwnFunctions) as usize };
        let check_size = || koyuki_aot::check_size(&cart).map_err(|error| Failure::file(file, error));
        match self.form {
            Form::Checked => unreachable!("it needs no cart"),
            Form::Cart => instructions::print(&program, cart, names, file, shown),
            Form::Mir => {
                check_size()?;
                let mut functions = listing::mir(&cart, &|kind, index| names.get(kind, index));
                functions.truncate(shown);
                terminal::print(&functions.join("\n"))
            }
            Form::Wasm => {
                check_size()?;
                terminal::print(&module_text(&cart, &names)?)
            }
        }
    }

    fn print_checked(&self) -> Result {
        let text = self.program.checked_form()?;
        let lines = text.lines().take_while(|&line| self.lib || line != LIB_HEADING);
        terminal::print(&format!("{}\n", lines.map(harmless).collect::<Vec<_>>().join("\n").trim_end()))
    }
}

/// The module as text. WebAssembly has no names for addresses, so a comment names the variable at each offset.
fn module_text(cart: &Cart, names: &Names) -> Result<String> {
    let module = listing::named_module(cart, &|kind, index| names.get(kind, index));
    let text = wasmprinter::print_bytes(module).map_err(Failure::new)?;
    let Layout { scalars, arrays, .. } = Layout::new(cart);
    let mut variables: Vec<_> = [(NameKind::Scalar, scalars), (NameKind::Array, arrays)]
        .into_iter()
        .flat_map(|(kind, places)| (0..).zip(places).map(move |(index, place)| (place.bytes(), kind, index)))
        .collect();
    variables.sort_by_key(|(bytes, ..)| (bytes.start, bytes.end));
    let comment = |line: &str| {
        let offset: usize = line.split_once(" offset=")?.1.split(' ').next()?.parse().ok()?;
        let (bytes, kind, index) =
            variables.get(variables.partition_point(|(bytes, ..)| bytes.end <= offset))?;
        bytes.contains(&offset).then(|| format!(" ;; {}", names.get(*kind, *index)))
    };
    Ok(text.lines().map(|line| format!("{line}{}\n", comment(line).unwrap_or_default())).collect())
}
