//! Calls, and the choice of an instance for each.

use super::{Analysis, AtomId, Class, EAGER_DEPTH, InstanceId, Kinds, Mask, TOP, Target};
use crate::javascript::tree::*;
use crate::source::Span;

/// Past this many instances, the built-ins are no longer copied for each call.
const COPIES: usize = 100_000;

const PLAIN_CALL: Call = Call { mode: CallMode::Plain, method: None, is_spread: false };

/// The function that a call runs, and whether it needs a new object. None if it cannot be called in that way.
fn stand_in(script: &Script, id: FunctionId, call: Call, count: usize) -> Option<(FunctionId, bool)> {
    let Function { overloads, kind, .. } = &script.functions[id];
    let overload =
        |count| overloads.iter().find(|it| it.0 == call.mode && it.1 == count).map(|it| (it.2, false));
    let is_class = *kind == FunctionKind::Constructor || overloads.iter().any(|it| it.0 == CallMode::New);
    let can_construct = matches!(kind, FunctionKind::Ordinary | FunctionKind::Constructor);
    overload(Some(count)).filter(|_| !call.is_spread).or(overload(None)).or(match call.mode {
        CallMode::Plain => (!is_class).then_some((id, false)),
        CallMode::New | CallMode::Super => can_construct.then_some((id, call.mode == CallMode::New)),
    })
}

impl Analysis<'_> {
    pub(super) fn call_plainly(
        &mut self,
        expr: &Expr,
        callee: &Kinds,
        this: &Kinds,
        args: &[Kinds],
    ) -> Kinds {
        self.call(expr, PLAIN_CALL, callee, this, args)
    }

    pub(super) fn call(
        &mut self,
        expr: &Expr,
        call: Call,
        callee: &Kinds,
        this: &Kinds,
        args: &[Kinds],
    ) -> Kinds {
        // A method's `this` is only those objects that have it.
        let receivers = call
            .method
            .map(|key| this.parts().map(|part| (part, self.can_give(part, key))).collect::<Vec<_>>());
        let mut result = Kinds::default();
        for &closure in callee.atoms() {
            let Class::Function(id, _) = self.atoms[closure].class else { continue };
            let Some((function, constructs)) = stand_in(self.script, id, call, args.len()) else { continue };
            let object = constructs.then(|| self.construct(expr, closure, function));
            let this = match (object, &receivers) {
                (Some(object), _) => object.into(),
                (None, Some(receivers)) => {
                    receivers.iter().filter(|it| it.1(closure)).map(|it| it.0).collect()
                }
                (None, None) => this.clone(),
            };
            if this.is_empty() {
                continue;
            }
            let instance = self.enter(expr, closure, function, &this, args, call.is_spread);
            let target = Target { closure, instance, object };
            let targets = self.walk.findings.targets.entry(expr.id).or_default();
            if !targets.contains(&target) {
                targets.push(target);
            }
            let returned = self.read(self.instances[instance].result);
            result.add(if constructs && !returned.is_empty() { &this } else { &returned });
        }
        result
    }

    fn construct(&mut self, expr: &Expr, closure: AtomId, function: FunctionId) -> AtomId {
        let object = self.make(expr, Class::Object, Some(closure));
        let prototype = self.get_field(expr, &closure.into(), Key::PROTOTYPE);
        self.define(object, Member { key: Key::PARENT, is_enumerable: false }, &prototype, None);
        self.promise_fields(object, &self.script.functions[function].first_fields);
        object
    }

    /// Picks the instance for a call, and hands it its arguments.
    fn enter(
        &mut self,
        expr: &Expr,
        closure: AtomId,
        id: FunctionId,
        this: &Kinds,
        args: &[Kinds],
        is_spread: bool,
    ) -> InstanceId {
        let function = &self.script.functions[id];
        let spread = is_spread.then(|| self.elements(&args[0]).filled());
        let argument = |index: usize| match &spread {
            Some(elements) => elements.with(Mask::UNDEFINED),
            None => args.get(index).cloned().unwrap_or(Mask::UNDEFINED.into()),
        };
        let params = function.params.iter().enumerate().map(|(index, &var)| (var, argument(index)));
        let given: Vec<_> = function.this.map(|var| (var, this.clone())).into_iter().chain(params).collect();

        let caller = &self.instances[self.walk.instance];
        let origin =
            if self.script.functions[caller.function].is_builtin { caller.origin } else { expr.span };
        // A built-in that takes and makes no objects can serve every call with the same kinds.
        let is_primitive =
            function.is_builtin && !function.allocates && given.iter().all(|it| it.1.atoms().is_empty());
        let is_copied = function.is_builtin && !is_primitive && self.instances.len() < COPIES;
        let site = is_copied.then(|| caller.site.unwrap_or((caller.function, expr.id)));
        let part = |(_, kinds): &(_, Kinds)| {
            if is_primitive { kinds.clone() } else { kinds.filter(|part| self.is_view(part)) }
        };
        let signature: Vec<_> = given.iter().map(part).collect();
        // A call keeps its copy when copying stops.
        let own = (id, closure, Some(caller.site.unwrap_or((caller.function, expr.id))), signature.clone());
        let key = if self.instance_keys.contains_key(&own) && !is_primitive {
            own
        } else {
            (id, closure, site, signature)
        };
        let instance = self.instance_keys.get(&key).copied().unwrap_or_else(|| {
            let instance = self.add_instance(id, Some(closure), key.2, origin);
            *self.instance_keys.entry(key).or_insert(instance)
        });

        given.iter().for_each(|(var, kinds)| self.assign(instance, *var, kinds));
        if let Some(var) = function.rest {
            let rest = self.instances[instance]
                .rest
                .unwrap_or_else(|| self.add_atom(Class::Array(None), origin, false));
            self.instances[instance].rest = Some(rest);
            let extra = if is_spread {
                spread.as_slice()
            } else {
                args.get(function.rest_start()..).unwrap_or_default()
            };
            extra.iter().for_each(|kinds| self.write(self.atoms[rest].elements, kinds));
            self.assign(instance, var, &rest.into());
        }
        self.walk.findings.calls.push((expr.id, expr.repeats, instance));
        if self.depth < EAGER_DEPTH {
            self.refresh(instance);
        }
        instance
    }

    /// A host may call a function at any time and any number of times, with numbers.
    fn host_call(&mut self, id: u32, span: Span, callee: &Kinds) -> Option<Target> {
        let closure = callee.without(Mask::UNDEFINED).only_atom()?;
        let Class::Function(function, _) = self.atoms[closure].class else { return None };
        let (function, _) = stand_in(self.script, function, PLAIN_CALL, usize::MAX)?;
        let args = vec![Mask::NUMBER.into(); self.script.functions[function].params.len()];
        let call = Expr { op: Op::Call(PLAIN_CALL), args: Vec::new(), span, id, repeats: true };
        let instance = self.enter(&call, closure, function, &Mask::UNDEFINED.into(), &args, false);
        Some(Target { closure, instance, object: None })
    }

    pub(super) fn open_entries(&mut self) {
        let script = self.script;
        let open = |entry: &Entry| {
            let place = self.variable_place(TOP, entry.var);
            let callee = self.read(place);
            self.host_call(u32::MAX, self.script.variables[entry.var].span, &callee)
        };
        self.entries = script.entries.iter().map(open).collect();
    }

    pub(super) fn external(&mut self, expr: &Expr, id: ExternalId, args: &[Kinds]) -> Kinds {
        let external = &self.script.externals[id];
        match external.kind {
            ExternalKind::Constant(Some(shape)) => return self.of_shape(shape),
            ExternalKind::Constant(None) | ExternalKind::Passive => {}
            // These two keep a loop over a constant string off the heap.
            ExternalKind::Runtime(_) if &*external.name == "$asciiAt" => return Mask::TEXT.into(),
            ExternalKind::Runtime(_) if &*external.name == "$isAscii" && args[0].is_within(Mask::TEXT) => {
                return Mask::TRUE.into();
            }
            ExternalKind::Runtime(_) => args.iter().for_each(|arg| self.compare(arg)),
            ExternalKind::Lib(_) | ExternalKind::Host | ExternalKind::Foreign(..) => {
                self.is_reentrant |= !matches!(external.kind, ExternalKind::Lib(_));
                for &atom in args.iter().flat_map(Kinds::atoms) {
                    let target = self.host_call(expr.id, expr.span, &atom.into());
                    self.walk.findings.targets.entry(expr.id).or_default().extend(target);
                }
            }
        }
        external.result.into()
    }

    /// Notes that these values' identities matter.
    pub(super) fn compare(&mut self, kinds: &Kinds) {
        kinds.atoms().iter().for_each(|&atom| self.atoms[atom].is_compared = true);
    }
}
