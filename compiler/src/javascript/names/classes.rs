//! Classes. One becomes a prototype object and a constructor that holds it, as it does in JavaScript.

use super::Resolver;
use super::expressions::Property;
use super::functions::{Body, exposes_this, first_fields};
use super::scopes::{BOUND, Binding};
use crate::diagnostic::Code;
use crate::javascript::tree::*;
use crate::source::Span;
use crate::syntax::{self, ExprKind, MemberKind};

// Names in a class's scope that no program can write.
/// The class that it extends.
const PARENT: &str = " parent";
/// The function that sets an instance's fields.
const FIELDS: &str = " fields";
/// The private field that marks an instance, in a class whose instances have private methods.
const BRAND: &str = " brand";
/// It is declared around the static members.
const STATIC: &str = " static";

fn member_name(member: &syntax::Member) -> Option<&str> {
    super::calls::text_of(member.key.as_ref()?)
}

/// Whether a member is a static field that can be there from the start: it is constant, and no code runs before it.
fn is_static_constant(class: &syntax::Class, member: &syntax::Member) -> bool {
    fn is_constant(expr: &syntax::Expr) -> bool {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Bool(_) | ExprKind::Null => true,
            ExprKind::Name(name) => matches!(&**name, "NaN" | "Infinity"),
            ExprKind::Unary(_, operand) => is_constant(operand),
            ExprKind::Binary(_, left, right) => is_constant(left) && is_constant(right),
            _ => false,
        }
    }
    let has_constant =
        |it: &syntax::Member| matches!(&it.kind, MemberKind::Value(Some(value)) if is_constant(value));
    let runs_code = |it: &syntax::Member| {
        it.is_static && matches!(it.kind, MemberKind::Value(_) | MemberKind::Block(_)) && !has_constant(it)
    };
    member.is_static
        && has_constant(member)
        && !class.members.iter().take_while(|it| it.span != member.span).any(runs_code)
}

fn is_initialiser(class: &syntax::Class, member: &syntax::Member) -> bool {
    matches!(member.kind, MemberKind::Value(_) | MemberKind::Block(_)) && !is_static_constant(class, member)
}

/// The members of a prototype or of a constructor.
#[derive(Default)]
struct Side {
    members: Vec<Member>,
    values: Vec<Expr>,
}

impl Side {
    /// A later member replaces one of the same name.
    fn add(&mut self, key: Key, value: Expr, is_enumerable: bool) {
        match self.members.iter().position(|member| member.key == key) {
            Some(at) => self.values[at] = value,
            None => {
                self.members.push(Member { key, is_enumerable });
                self.values.push(value);
            }
        }
    }
}

impl<'t> Resolver<'t> {
    pub(super) fn class(&mut self, class: &'t syntax::Class, name: Option<&str>, span: Span) -> Expr {
        let name = class.name.as_ref().map(|name| &*name.text).or(name);
        let is_declaring = |var: &VarId| self.declared.get(var).is_some_and(|it| it.is_pending);
        let declared = name.and_then(|name| self.own_variable(name)).filter(is_declaring);
        self.scoped(|this| this.class_body(class, name, declared, span)).1
    }

    fn class_body(
        &mut self,
        class: &'t syntax::Class,
        name: Option<&str>,
        declared: Option<VarId>,
        span: Span,
    ) -> Expr {
        let (mut steps, mut shared, mut statics) = (Vec::new(), Side::default(), Side::default());
        if let Some(parent) = &class.parent {
            let value = self.expr(parent);
            match value.op {
                Op::Get(var) if self.frame.is_builtin => self.bind(PARENT, span, Binding::Variable(var)),
                _ => {
                    let var = self.expression_variable(PARENT, parent.span, &mut steps);
                    steps.push(self.node(Op::Init(var), [value], parent.span));
                }
            }
            let value = self.parent(parent.span);
            shared.add(Key::PARENT, self.node(Op::Field(Key::PROTOTYPE), [value], parent.span), false);
            statics.add(Key::PARENT, self.parent(parent.span), false);
        } else {
            self.bind(PARENT, span, Binding::Unknown);
            if self.frame.is_builtin && name == Some("Object") {
                shared.add(Key::PARENT, self.literal(Literal::Null, span), false);
            }
        }
        let own = class.name.as_ref().filter(|_| !self.frame.is_builtin);
        let own = own.map(|own| self.expression_variable(&own.text, own.span, &mut steps));
        self.declare_private_names(class, span);
        self.declare_fields(class, span, &mut steps);

        let written = class.members.iter().find_map(|member| match &member.kind {
            MemberKind::Constructor(function) => Some(&**function),
            _ => None,
        });
        let at = class.name.as_ref().map_or(span, |name| name.span);
        let constructor =
            self.add_function(FunctionKind::Constructor, name, at, Body::Constructor(class, written));
        self.note_fields(class, written, constructor, declared);
        self.script.functions[constructor].has_private_names =
            class.members.iter().filter_map(member_name).any(|name| name.starts_with('#'));
        for member in class
            .members
            .iter()
            .filter(|it| !is_initialiser(class, it) && !matches!(it.kind, MemberKind::Constructor(_)))
        {
            let side = if member.is_static { &mut statics } else { &mut shared };
            match self.on_side(member.is_static, |this| this.member(member)) {
                Some((key, value)) => {
                    side.add(key, value, is_static_constant(class, member) && !self.frame.is_builtin)
                }
                None => {
                    _ = self.refuse(member.span, "a computed name in a class", "give the member a plain name")
                }
            }
        }
        if self.frame.is_builtin {
            self.note_overloads(&mut shared, None);
            self.note_overloads(
                &mut statics,
                Some((constructor, written.is_some() || class.parent.is_some())),
            );
        }

        let prototype = self.node(Op::Object(shared.members), shared.values, span);
        let prototype = self.hold(prototype, &mut steps);
        statics.add(Key::PROTOTYPE, self.again(&prototype, span), false);
        let function = self.node(Op::Closure(constructor, statics.members), statics.values, span);
        let held = match own {
            Some(own) => {
                steps.push(self.node(Op::Init(own), [function], span));
                Op::Get(own)
            }
            None => self.hold(function, &mut steps),
        };
        let both = [self.again(&prototype, span), self.again(&held, span)];
        steps.push(self.node(Op::Define(Key::CONSTRUCTOR), both, span));
        if class.members.iter().any(|member| member.is_static && is_initialiser(class, member)) {
            let id = self.on_side(true, |this| {
                this.add_function(FunctionKind::Method, name, at, Body::Fields(class, true))
            });
            let (function, this) =
                (self.node(Op::Closure(id, Vec::new()), [], span), self.again(&held, span));
            steps.push(self.call_value(function, this, Vec::new(), span));
        }
        let value = self.again(&held, span);
        self.after(steps, value)
    }

    fn declare_private_names(&mut self, class: &'t syntax::Class, span: Span) {
        self.bind(BRAND, span, Binding::Unknown);
        for member in &class.members {
            let Some(name) = member_name(member).filter(|name| name.starts_with('#')) else { continue };
            let key = self.private_key_here(name, name);
            if matches!(member.kind, MemberKind::Value(_)) {
                self.witnesses.insert(key, key);
            } else if !member.is_static {
                let brand = self.private_key_here(BRAND, name);
                self.witnesses.insert(key, brand);
            }
        }
    }

    /// The key that a name has in the present scope. A new one is shown as `shown`.
    fn private_key_here(&mut self, name: &'t str, shown: &str) -> Key {
        if let Some(&Binding::Private(key)) = self.scopes[self.frame.scope].names.get(name) {
            return key;
        }
        let text = KeyText { units: shown.encode_utf16().collect(), visibility: Visibility::Private };
        let key = Key::add(&mut self.script.keys, text);
        self.scopes[self.frame.scope].names.insert(name, Binding::Private(key));
        key
    }

    fn brand(&self) -> Option<Key> {
        if let Some(Binding::Private(key)) = self.find(BRAND) { Some(key) } else { None }
    }

    /// What marks `this` as an instance, before its fields are set.
    pub(super) fn branding(&mut self, span: Span) -> Option<Expr> {
        let brand = self.brand()?;
        let operands = [self.this(span), self.literal(Literal::Null, span)];
        Some(self.node(Op::AddField(brand), operands, span))
    }

    /// An object, after a check that it has a private name. Reading a field is its own check.
    pub(super) fn with_private(&mut self, object: Expr, key: Key, is_read: bool) -> Expr {
        let Some(&witness) = self.witnesses.get(&key).filter(|&&it| !is_read || it != key) else {
            return object;
        };
        let (span, mut steps) = (object.span, Vec::new());
        let held = self.share(object, &mut steps);
        let [tested, object] = [(); 2].map(|()| self.again(&held, span));
        steps.push(self.node(Op::Field(witness), [tested], span));
        self.after(steps, object)
    }

    fn on_side<T>(&mut self, is_static: bool, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let mark = |this: &mut Self| {
            let binding = if is_static { Binding::Private(Key::EMPTY) } else { Binding::Unknown };
            this.bind(STATIC, Span::default(), binding);
            resolve(this)
        };
        self.scoped(mark).1
    }

    fn declare_fields(&mut self, class: &'t syntax::Class, span: Span, steps: &mut Vec<Expr>) {
        if self.brand().is_none()
            && !class.members.iter().any(|member| !member.is_static && is_initialiser(class, member))
        {
            return self.bind(FIELDS, span, Binding::Unknown);
        }
        let name = class.name.as_ref().map(|name| &*name.text);
        let make = |this: &mut Self| {
            let id = this.on_side(false, |this| {
                this.add_function(FunctionKind::Method, name, span, Body::Fields(class, false))
            });
            this.node(Op::Closure(id, Vec::new()), [], span)
        };
        if self.frame.is_builtin {
            let var = self.variable("", span);
            self.bind(FIELDS, span, Binding::Variable(var));
            return self.thunk(var, make);
        }
        let (var, function) = (self.expression_variable(FIELDS, span, steps), make(self));
        steps.push(self.node(Op::Init(var), [function], span));
    }

    /// Finds the fields that every instance has. Those of a derived class count only if its parent shows `this` to nothing.
    fn note_fields(
        &mut self,
        class: &'t syntax::Class,
        written: Option<&'t syntax::Function>,
        id: FunctionId,
        declared: Option<VarId>,
    ) {
        let inherited = match &class.parent {
            None => Some(Vec::new()),
            Some(parent) => match parent.name().and_then(|name| self.find(name)) {
                Some(Binding::Variable(var) | Binding::Imported(var))
                    if !self.script.variables[var].is_reassigned =>
                {
                    self.declared.get(&var).and_then(|it| it.all_fields.clone())
                }
                _ => None,
            },
        };
        let Some(mut keys) = inherited else { return };
        keys.extend(self.brand());
        let mut names = Vec::new();
        let mut fields =
            class.members.iter().filter(|member| !member.is_static && is_initialiser(class, member));
        let is_all = fields.all(|member| {
            let is_exposed =
                matches!(&member.kind, MemberKind::Value(Some(value)) if exposes_this(value, &names));
            member_name(member).filter(|_| !is_exposed).map(|name| names.push(name)).is_some()
        }) && written.is_none_or(|function| first_fields(function, &mut names));
        keys.extend(self.field_keys(&names));
        if let Some(declared) = declared.filter(|_| is_all) {
            self.declared.entry(declared).or_default().all_fields = Some(keys.clone());
        }
        self.script.functions[id].first_fields = keys;
    }

    /// Takes a built-in's `name$2`, `$call` and `$new` out of its members, and notes them on what they stand in for.
    fn note_overloads(&mut self, side: &mut Side, constructor: Option<(FunctionId, bool)>) {
        let function_of = |value: &Expr| if let Op::Closure(id, _) = value.op { Some(id) } else { None };
        let names: Vec<_> = side.members.iter().map(|member| self.script.text(member.key)).collect();
        let functions: Vec<_> = side.values.iter().map(function_of).collect();
        for (index, name) in names.iter().enumerate().rev() {
            let counted =
                name.rsplit_once('$').and_then(|(stem, count)| Some((stem, Some(count.parse().ok()?))));
            let (mode, target, count) = match (counted.unwrap_or((name, None)), constructor) {
                (("$call", count), Some((id, _))) => (CallMode::Plain, Some(id), count),
                (("$new", count), Some((id, _))) => (CallMode::New, Some(id), count),
                ((stem, Some(count)), _) => (
                    CallMode::Plain,
                    names.iter().position(|it| it == stem).and_then(|at| functions[at]),
                    Some(count),
                ),
                _ => continue,
            };
            if let Some((target, stand_in)) = target.zip(functions[index]) {
                self.script.functions[target].overloads.push((mode, count, stand_in));
                side.members.remove(index);
                side.values.remove(index);
            }
        }
        if let Some((id, is_written)) = constructor
            && self.script.functions[id]
                .overloads
                .iter()
                .any(|overload| !is_written || overload.0 == CallMode::New)
        {
            // With no constructor of its own, only a stand-in can make one.
            self.script.functions[id].kind = FunctionKind::Method;
        }
    }

    /// The members of a built-in object such as `Math`, which are not enumerated.
    pub(super) fn namespace(&mut self, members: &'t [syntax::Member], span: Span) -> Expr {
        let mut side = Side::default();
        members
            .iter()
            .filter_map(|member| self.member(member))
            .for_each(|(key, value)| side.add(key, value, false));
        self.note_overloads(&mut side, None);
        self.node(Op::Object(side.members), side.values, span)
    }

    /// A member with a constant key. An accessor is a function under a hidden key.
    pub(super) fn member(&mut self, member: &'t syntax::Member) -> Option<(Key, Expr)> {
        let key = self.constant_key(member)?;
        let value = self.member_value(member, member_name(member));
        let side = match member.kind {
            MemberKind::Getter(_) => 0,
            MemberKind::Setter(_) => 1,
            _ => return Some((key, value)),
        };
        let Script { accessors, keys, .. } = &mut self.script;
        let hidden = |visibility| {
            let units = keys[key].units.clone();
            Key::add(keys, KeyText { units, visibility })
        };
        Some((
            accessors.entry(key).or_insert_with(|| [Visibility::Getter, Visibility::Setter].map(hidden))
                [side],
            value,
        ))
    }

    pub(super) fn member_value(&mut self, member: &'t syntax::Member, name: Option<&str>) -> Expr {
        match &member.kind {
            MemberKind::Value(Some(value)) => self.named(value, name),
            MemberKind::Method(function) | MemberKind::Getter(function) | MemberKind::Setter(function) => {
                self.closure(
                    function,
                    FunctionKind::Method,
                    name,
                    member.key.as_ref().map_or(member.span, |key| key.span),
                )
            }
            _ => self.undefined(member.span),
        }
    }

    pub(super) fn field_initialiser(
        &mut self,
        class: &syntax::Class,
        member: &'t syntax::Member,
    ) -> Option<Expr> {
        if !is_initialiser(class, member) {
            return None;
        }
        let Some(key) = self.constant_key(member) else {
            return Some(self.refuse(
                member.span,
                "a computed name in a class",
                "give the member a plain name",
            ));
        };
        let (this, value) = (self.this(member.span), self.member_value(member, member_name(member)));
        Some(self.add_field(this, Property::Named(key), value, member.span))
    }

    fn parent(&mut self, span: Span) -> Expr {
        match self.find(PARENT) {
            Some(Binding::Variable(var)) => self.get(var, span),
            _ => self.refuse(span, "`super` outside a class that extends another", "name the object itself"),
        }
    }

    /// `super.name`
    pub(super) fn inherited(&mut self, access: &'t syntax::Expr) -> Expr {
        let (span, mut holder) = (access.span, self.parent(access.span));
        if !matches!(self.find(STATIC), Some(Binding::Private(_)))
            || self.function().kind == FunctionKind::Constructor
        {
            holder = self.node(Op::Field(Key::PROTOTYPE), [holder], span);
        }
        match self.property(access) {
            Property::Named(key) => self.node(Op::Inherited(key), [holder], span),
            Property::Computed(_) => self.refuse(span, "`super[…]`", "write `super.name`"),
        }
    }

    pub(super) fn call_fields(&mut self, span: Span) -> Option<Expr> {
        let Some(Binding::Variable(var)) = self.find(FIELDS) else { return None };
        let (function, this) = (self.get(var, span), self.this(span));
        Some(self.call_value(function, this, Vec::new(), span))
    }

    /// A `super(…)` that is not a statement of the constructor itself, or that of a constructor that is not written.
    pub(super) fn super_call(&mut self, args: Option<&'t [syntax::Expr]>, span: Span) -> Expr {
        if args.is_none() {
            return self.constructor_call(None, span);
        }
        self.frame.awaits_super = false;
        self.error(Code::Unsupported, span, "`super(…)` has to be a statement of the constructor itself")
            .hint("call it once, outside any `if` or loop");
        self.undefined(span)
    }

    /// Runs the parent's constructor on `this`, and then sets this class's fields. With no `args`, it passes on its own.
    pub(super) fn constructor_call(&mut self, args: Option<&'t [syntax::Expr]>, span: Span) -> Expr {
        let parent = self.parent(span);
        self.frame.awaits_super = false;
        let this = self.this(span);
        let call = match args {
            Some(args) => {
                self.frame.awaits_super = true;
                let call = self.finish_call(CallMode::Super, None, [parent, this], args, span);
                self.frame.awaits_super = false;
                let nothing = self.undefined(span);
                let bound = self.initialise(BOUND, nothing, span);
                self.after(vec![call], bound)
            }
            None => {
                let mut args = vec![parent, this];
                for _ in 0..FORWARDED {
                    let var = self.add_param("", span);
                    args.push(self.get(var, span));
                }
                self.function().forwards = true;
                self.node(
                    Op::Call(Call { mode: CallMode::Super, method: None, is_spread: false }),
                    args,
                    span,
                )
            }
        };
        match self.call_fields(span) {
            Some(fields) => self.after(vec![call], fields),
            None => call,
        }
    }
}
