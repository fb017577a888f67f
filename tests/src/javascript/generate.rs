//! Random programs in `'use koyuki'`, from the grammar in `grammar.txt`, which explains its notation.

use std::{collections::HashMap, sync::LazyLock};

use crate::generate::Choices;

/// How deep symbols nest before only the first production of each is used.
const DEPTH: usize = 5;

static GRAMMAR: LazyLock<HashMap<&str, Vec<String>>> = LazyLock::new(|| {
    let mut rules: HashMap<&str, Vec<String>> = HashMap::new();
    let mut symbol = "";
    for line in include_str!("grammar.txt").lines().filter(|it| !it.is_empty() && !it.starts_with("//")) {
        if let Some(more) = line.strip_prefix("    ") {
            let production = rules.get_mut(symbol).and_then(|it| it.last_mut());
            production.expect("a production comes before its further lines").extend(["\n", more]);
        } else if let Some(production) = line.strip_prefix("  | ") {
            rules.entry(symbol).or_default().push(production.into());
        } else {
            symbol = line;
        }
    }
    rules
});

/// A program with no directive. Each statement has its own lines, as `shrink` needs.
pub fn program(choices: Choices) -> String {
    let mut writer = Writer { choices, text: String::new(), scope: Vec::new(), declared: 0 };
    writer.expand("Program", 0);
    writer.text + "\n"
}

#[derive(Clone)]
struct Variable {
    symbol: &'static str,
    name: String,
    is_assignable: bool,
}

struct Writer<'a> {
    choices: Choices<'a>,
    text: String,
    scope: Vec<Variable>,
    declared: usize,
}

/// What a production is made of.
enum Piece {
    Text(&'static str),
    Expand(&'static str),
    Use { symbol: &'static str, assigns: bool },
    Declare { symbol: &'static str, is_assignable: bool },
    Declared(usize),
}

fn pieces(production: &'static str) -> Vec<Piece> {
    let (mut pieces, mut rest) = (Vec::new(), production);
    while let Some(at) = rest.find(['#', '@']) {
        pieces.push(Piece::Text(&rest[..at]));
        let start = at + rest[at..].find(char::is_alphanumeric).expect("a name follows a mark");
        let end = rest[start..].find(|it: char| !it.is_alphanumeric()).map_or(rest.len(), |it| start + it);
        let symbol = &rest[start..end];
        pieces.push(match &rest[at..start] {
            "#" => symbol.parse().map_or(Piece::Expand(symbol), Piece::Declared),
            mark @ ("@" | "@=") => Piece::Use { symbol, assigns: mark == "@=" },
            mark @ ("#+" | "#=") => Piece::Declare { symbol, is_assignable: mark == "#=" },
            mark => panic!("{mark} in {production}"),
        });
        rest = &rest[end..];
    }
    pieces.push(Piece::Text(rest));
    pieces
}

impl Writer<'_> {
    fn variables(&self, symbol: &str, assigns: bool) -> Vec<String> {
        let fits = |it: &&Variable| it.symbol == symbol && (it.is_assignable || !assigns);
        self.scope.iter().filter(fits).map(|it| it.name.clone()).collect()
    }

    /// Whether each variable that it uses is in scope.
    fn can_use(&self, production: &'static str) -> bool {
        pieces(production).iter().all(|piece| match *piece {
            Piece::Use { symbol, assigns } => !self.variables(symbol, assigns).is_empty(),
            _ => true,
        })
    }

    fn expand(&mut self, symbol: &'static str, depth: usize) {
        let known = self.variables(symbol, false);
        if !known.is_empty() && (depth >= DEPTH || self.choices.one_in(2)) {
            let name = self.choices.pick(&known);
            return self.text.push_str(&name);
        }
        let productions = GRAMMAR.get(symbol).unwrap_or_else(|| panic!("the grammar has no {symbol}"));
        let usable: Vec<&str> =
            productions.iter().map(String::as_str).filter(|it| self.can_use(it)).collect();
        // A symbol whose productions have no symbols in them cannot make the program grow.
        let is_free = depth < DEPTH || usable.iter().all(|it| !it.contains('#'));
        let production = if is_free { self.choices.pick(&usable) } else { usable[0] };
        let outer = self.scope.len();
        self.write(production, depth + usize::from(usable.len() > 1));
        if !matches!(symbol, "Statement" | "Declaration") || production.contains('\n') {
            self.scope.truncate(outer);
        }
    }

    fn write(&mut self, production: &'static str, depth: usize) {
        let (mut names, mut pending) = (Vec::new(), Vec::new());
        for piece in pieces(production) {
            match piece {
                Piece::Text(text) => {
                    self.text.push_str(text);
                    if text.contains("=>") || text.contains('\n') {
                        self.scope.append(&mut pending);
                    }
                }
                Piece::Expand(symbol) => self.expand(symbol, depth),
                Piece::Use { symbol, assigns } => {
                    let name = self.choices.pick(&self.variables(symbol, assigns));
                    self.text.push_str(&name);
                }
                Piece::Declare { symbol, is_assignable } => {
                    self.declared += 1;
                    let name = format!("{}{}", symbol.to_lowercase(), self.declared);
                    self.text.push_str(&name);
                    names.push(name.clone());
                    pending.push(Variable { symbol, name, is_assignable });
                }
                Piece::Declared(index) => self.text.push_str(&names[index - 1]),
            }
        }
        self.scope.append(&mut pending);
    }
}
