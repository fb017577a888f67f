//! Weighs how deep a stream of tokens nests, from above: see [`NESTING`].

use crate::api::limits::NESTING;

pub const BRACKET: u32 = 10;
pub const NESTED: u32 = 3;
pub const CHAINED: u32 = 2;

/// Operators of one precedence, which lie one above the other in the tree.
struct Chain {
    precedence: u8,
    weight: u32,
    /// The weight of its heaviest finished operand.
    operand: u32,
}

/// What is open inside one pair of brackets.
#[derive(Default)]
pub struct Level {
    /// The weight of all that is around these brackets.
    outside: u32,
    /// The weight of the open statements.
    statements: u32,
    /// For each `if` that could still get an `else`, the weight of the statements up to it.
    ifs: Vec<u32>,
    /// How many `do`s wait for their `while`.
    dos: u32,
    /// The open expression's operators, by rising precedence.
    chains: Vec<Chain>,
    /// The weight of the brackets that just closed.
    operand: u32,
    /// The greatest weight so far.
    height: u32,
    /// How many `?`s and `case`s wait for their `:`.
    pub colons: u32,
    /// Whether these are the parentheses after `if`, `for` or `while`.
    pub is_head: bool,
    /// How many `;`s there have been, if these are the parentheses after `for`.
    pub semicolons: Option<u32>,
    /// Whether a `function` waits for its `{`.
    pub awaits_body: bool,
    /// Whether the next `{` is the body of a function or class that is part of an expression.
    pub awaits_value: bool,
    /// Whether these are braces that a statement, and so a regular expression, may follow.
    pub is_block: bool,
    /// Where the template starts, if these are a `${` and its `}`.
    pub template: Option<usize>,
}

impl Level {
    pub fn is_too_deep(&self) -> bool {
        self.outside + self.height > NESTING
    }

    fn open_weight(&self) -> u32 {
        self.statements + self.chains.iter().map(|chain| chain.weight).sum::<u32>()
    }

    pub fn open(&self, is_head: bool) -> Self {
        Self { outside: self.outside + self.open_weight() + BRACKET, is_head, ..Self::default() }
    }

    pub fn close(&mut self, mut inner: Self) {
        inner.end_expression();
        self.operand = self.operand.max(inner.height + BRACKET);
    }

    pub fn operator(&mut self, precedence: u8, weight: u32) {
        let mut operand = std::mem::take(&mut self.operand);
        while let Some(chain) = self.chains.pop_if(|chain| chain.precedence > precedence) {
            operand = operand.max(chain.operand) + chain.weight;
        }
        let chain = self.chains.pop_if(|chain| chain.precedence == precedence);
        let (before, operand) =
            chain.map_or((0, operand), |chain| (chain.weight, chain.operand.max(operand)));
        self.chains.push(Chain { precedence, weight: before + weight, operand });
        self.height = self.height.max(self.open_weight() + operand);
    }

    pub fn end_expression(&mut self) {
        self.operator(0, 0);
        self.chains.clear();
        self.colons = 0;
    }

    /// Opens a statement inside the open ones.
    pub fn statement(&mut self, keyword: &str, weight: u32) {
        self.statements += weight;
        self.height = self.height.max(self.open_weight());
        match keyword {
            "if" => self.ifs.push(self.statements),
            "do" => self.dos += 1,
            _ => {}
        }
    }

    /// Closes the statements that the next word does not continue. Gives whether that word ends a `do`.
    pub fn end_statement(&mut self, word: &str) -> bool {
        self.end_expression();
        match word {
            "else" => self.statements = self.ifs.pop().unwrap_or(self.statements),
            "while" if self.dos > 0 => {
                self.dos -= 1;
                return true;
            }
            "catch" | "finally" => {}
            _ => {
                self.ifs.clear();
                (self.statements, self.dos) = (0, 0);
            }
        }
        false
    }
}
