//! Statements.

use super::{Dialect, Generator, Number};

impl Generator<'_> {
    pub(super) fn statements(&mut self, depth: u32) {
        for _ in 0..self.choices.between(1, 2 + i64::from(depth)) {
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: u32) {
        let size = self.choices.between(1, 3) as u32;
        let text = match self.choices.below(if depth == 0 { 15 } else { 24 }) {
            0..=4 => self.assignment(size),
            5..=8 => format!("log({})", self.list(1, 3, |this| this.expression(size))),
            9 => self.call(size - 1),
            10 => self.expression(size),
            11 => match self.exit() {
                Some(exit) => format!("if ({}) {exit}", self.condition(1)),
                None => self.assignment(size),
            },
            12 | 13 if self.is_extended() => return self.local(),
            14 if self.dialect == Dialect::Extended
                && let Some(array) = self.any_array(1, true) =>
            {
                let value = self.expression(1);
                let bounds = self.list(0, 2, |this| this.choices.between(-2, 6).to_string());
                format!("{}.fill({})", array.text, format!("{value}, {bounds}").trim_end_matches(", "))
            }
            14 if !self.is_typed() => self.method(size - 1),
            18 if !self.is_typed() && self.choices.one_in(2) => return self.shadowing_block(depth - 1),
            19 if !self.is_typed() && self.choices.one_in(3) => return self.open_switch(depth - 1),
            15..=18 => return self.branch(depth - 1),
            19 if self.is_extended() => return self.switch(depth - 1),
            19.. => return self.any_loop(depth - 1),
            _ => self.assignment(size),
        };
        self.line(&format!("{text};"));
    }

    /// A `break`, a `continue` or a `return` that may stand here.
    fn exit(&mut self) -> Option<String> {
        if !self.choices.one_in(4)
            && let Some(label) = self.choices.pick_any(self.loops.clone())
        {
            let keyword = self.choices.pick(&["break", "continue"]);
            return Some(label.map_or(keyword.into(), |label| format!("{keyword} {label}")));
        }
        self.current.as_ref()?;
        let has_value = self.is_extended() && !self.choices.one_in(8);
        Some(if has_value { format!("return {}", self.expression(2)) } else { "return".into() })
    }

    fn branch(&mut self, depth: u32) {
        let condition = self.condition(2);
        self.block(&format!("if ({condition})"), "", |this| this.statements(depth));
        if self.choices.one_in(4) {
            let condition = self.condition(1);
            self.block(&format!("else if ({condition})"), "", |this| this.statements(0));
        }
        if self.choices.one_in(2) {
            self.block("else", "", |this| this.statements(depth));
        }
    }

    fn switch(&mut self, depth: u32) {
        let subject = self.expression(1);
        let subject = if self.choices.one_in(3) { subject } else { format!("{subject} & 3") };
        self.block(&format!("switch ({subject})"), "", |this| {
            let default = this.choices.between(0, 5);
            for index in 0..this.choices.between(1, 4) {
                let case = if this.choices.one_in(4) { this.expression(1) } else { index.to_string() };
                let head = if index == default { "default:".into() } else { format!("case {case}:") };
                this.block(&head, "", |this| {
                    this.statements(depth.min(1));
                    if !this.choices.one_in(3) {
                        this.line("break;");
                    }
                });
            }
        });
    }

    fn any_loop(&mut self, depth: u32) {
        let label = (self.is_extended() && self.choices.one_in(3)).then(|| self.name("outer"));
        let prefix = label.as_ref().map_or(String::new(), |label| format!("{label}: "));
        let (free, outer) = (self.counters.clone(), self.scope.clone());
        let guard = format!("({}++ < 20)", self.fuel);
        let (head, tail) = match self.choices.below(8) {
            0..=3 if let Some(head) = self.counting_loop() => (head, String::new()),
            4 if self.is_extended()
                && let Some(array) = self.any_array(0, false) =>
            {
                let name = self.name("each");
                let head = format!("for (const {name} of {})", array.text);
                self.count_with(Number { text: name, writable: false, range: (0, 255) });
                (head, String::new())
            }
            7 if let Some((array, _)) = self.choices.pick_any(self.scope.record_arrays.clone()) => {
                let name = self.name("each");
                self.scope.records.push(name.clone());
                (format!("for (const {name} of {array})"), String::new())
            }
            5 => ("do".into(), format!(" while ({guard} && {});", self.condition(1))),
            6 => {
                let (start, condition, step) = (self.assignment(1), self.condition(1), self.assignment(1));
                (format!("for ({start}; {condition} && {guard}; {step})"), String::new())
            }
            _ => (format!("while ({guard} && {})", self.condition(2)), String::new()),
        };
        self.loops.push(label);
        self.block(&format!("{prefix}{head}"), &tail, |this| this.statements(depth));
        self.loops.pop();
        (self.counters, self.scope) = (free, outer);
    }

    fn count_with(&mut self, counter: Number) {
        self.scope.narrowed.push(counter.clone());
        self.scope.numbers.push(counter);
    }

    /// The head of a `for` that takes a few turns. Its counter may wrap on the way, or its body may change it.
    fn counting_loop(&mut self) -> Option<String> {
        let mut name = String::new();
        let (mut counter, declaration) = if !self.is_extended() {
            (self.counters.pop()?, None)
        } else if self.is_typed() && self.choices.one_in(2) {
            let (name, (ty, range)) = (self.name("i"), self.counter_type());
            let counter = Number { text: format!("{name}«.$»"), writable: true, range };
            (counter, Some(format!("let {name} = «cell(»{ty}«)»")))
        } else {
            name = self.name("i");
            let text = self.untyped(&name, "").1;
            (Number { text, writable: true, range: (-1 << 31, (1 << 31) - 1) }, None)
        };
        let (i, (least, most)) = (&counter.text, counter.range);
        let wraps = name.is_empty();
        let (turns, guard) = (self.choices.between(0, 6), format!("({}++ < 20)", self.fuel));
        let (start, test, step) = match self.choices.below(if declaration.is_some() { 4 } else { 11 }) {
            0 => ("0".into(), format!("{i} < {turns}"), format!("{i}++")),
            1 if let Some(array) = self.any_array(0, false) => {
                let comparison = self.choices.pick(&["<", "<="]);
                (
                    "0".into(),
                    format!("({i} {comparison} {}) && {guard}", self.length(&array)),
                    format!("++{i}"),
                )
            }
            2 => ("0".into(), format!("({i} < {}) && {guard}", self.expression(1)), format!("{i} += 1")),
            3 if wraps => {
                ("0".into(), format!("{i} !== {}", if least < 0 { -3 } else { most - 2 }), format!("{i}--"))
            }
            4 => (turns.to_string(), format!("{i} > 0"), format!("{i}--")),
            5 if wraps => ((most - 2).to_string(), format!("{i} != {}", least + 2), format!("{i}++")),
            6 if wraps => ((most - turns).to_string(), format!("{i} > 0"), format!("{i}++")),
            5 | 6 => ((most - 2).to_string(), format!("{i} <= {}", most + 2), format!("{i}++")),
            7 => (turns.to_string(), format!("({i} >= 0) && {guard}"), format!("{i} -= 2")),
            8 => ((most - 4).to_string(), format!("({i} < {most}) && {guard}"), format!("{i} += 3")),
            9 => {
                let step = self.choices.pick(&["*= 3", "<<= 5", "+= 0.5", "/= 2", "*= 65537", "*= -2"]);
                (self.stored(1), format!("{i} && {guard}"), format!("{i} {step}"))
            }
            _ => ("0".into(), format!("{i} <= {turns}"), format!("{i} = {i} + 1")),
        };
        let first =
            if wraps { format!("{i} = {start}") } else { format!("let {}", self.untyped(&name, &start).0) };
        let head = format!("for ({}; {test}; {step})", declaration.unwrap_or(first));
        counter.writable = test.contains(&guard) && self.choices.one_in(2);
        self.count_with(counter);
        Some(head)
    }

    /// Logs the numbers in sight, so that Node's can be compared with them.
    pub(super) fn log_numbers(&mut self) {
        let mut values: Vec<_> = self.scope.numbers.iter().map(|number| number.text.clone()).collect();
        values.extend(self.scope.records.iter().map(|name| format!("{name}.x, {name}.y, {name}.at.z")));
        for group in values.chunks(6) {
            self.line(&format!("log({});", group.join(", ")));
        }
        if self.dialect == Dialect::Extended
            && let Some(array) = self.any_array(0, false)
        {
            self.line(&format!("log('array:', {});", array.text));
        }
    }
}
