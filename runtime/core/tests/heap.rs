//! Holds the handle heap to a model that keeps its objects in a map.

mod support;

use std::collections::{BTreeMap, BTreeSet};

use koyuki_core::{
    Cart, FaultKind, Machine, Value,
    cart::{Import, Variable},
    ir::{Action, Type},
    machine::{BufferSize, Host, NoHost, Objects, PlainObjects},
};
use support::*;

const ROOTS: [(Variable, u32); 4] =
    [(Variable::Scalar(0), 0), (Variable::Array(0), 0), (Variable::Array(0), 1), (Variable::Array(0), 2)];
/// The kind whose first bytes are two handles.
const PAIR: usize = 1;
const LEDGER_BYTES: usize = 24;

fn links(kind: usize, bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().take(if kind == PAIR { 2 } else { 0 }).map(|&link| u32::from_ne_bytes(link))
}

/// Notes what is released.
#[derive(Default)]
struct Hooks(Vec<(usize, Vec<u8>)>);

impl Objects for Hooks {
    fn mark(&mut self, kind: usize, bytes: &[u8], reach: &mut dyn FnMut(u32)) {
        links(kind, bytes).for_each(reach);
    }

    fn release(&mut self, kind: usize, bytes: &mut [u8]) {
        self.0.push((kind, bytes.into()));
    }
}

#[derive(Default)]
struct Model {
    objects: BTreeMap<u32, (usize, Vec<u8>)>,
    roots: [u32; ROOTS.len()],
    pinned: BTreeSet<u32>,
    fresh: BTreeSet<u32>,
    issued: Vec<u32>,
}

impl Model {
    fn reached(&self) -> BTreeSet<u32> {
        let mut waiting: Vec<_> = self.roots.iter().chain(&self.pinned).chain(&self.fresh).copied().collect();
        let mut reached = BTreeSet::new();
        while let Some(handle) = waiting.pop() {
            if let Some((kind, bytes)) = self.objects.get(&handle).filter(|_| reached.insert(handle)) {
                waiting.extend(links(*kind, bytes));
            }
        }
        reached
    }

    fn collect(&mut self) -> Vec<(usize, Vec<u8>)> {
        let reached = self.reached();
        self.objects.extract_if(.., |handle, _| !reached.contains(handle)).map(|(_, object)| object).collect()
    }

    /// What the objects take, less their entries in the table.
    fn bytes(&self) -> usize {
        self.objects.values().map(|(_, bytes)| 16 + bytes.len().next_multiple_of(8)).sum()
    }
}

fn cart_with_roots() -> Vec<u8> {
    let mut image = image(&[Type::HANDLE], [Code::new().procedure()]);
    add_array(&mut image, Type::HANDLE, 3, 0);
    image.to_bytes()
}

fn buffer(cart: Cart, spare: usize) -> Vec<u64> {
    vec![u64::MAX; (BufferSize::of(cart).total() + spare) / 8]
}

/// One random operation on both. Gives what the model has released.
fn operate(
    machine: &mut Machine,
    model: &mut Model,
    hooks: &mut Hooks,
    random: &mut Random,
    room: usize,
) -> Vec<(usize, Vec<u8>)> {
    let recent = model.issued.len().saturating_sub(1 + random.below(12));
    let (handle, mut released) = (model.issued.get(recent).copied().unwrap_or(0), Vec::new());
    let liveness = if model.objects.contains_key(&handle) { Ok(()) } else { Err(FaultKind::Handle) };
    // The table is as long as its last entry in use.
    let table = 8 * model.issued.iter().map(|&handle| usize::from(handle as u16)).max().unwrap_or(0);
    match random.below(16) {
        0..5 => {
            let (kind, size) = (random.below(2), random.below(room / 6));
            let made = machine.allocate(kind, size, hooks);
            if made.is_none() || !hooks.0.is_empty() {
                released = model.collect();
            }
            let Some(made) = made else {
                assert!(model.bytes() + table + size + 32 > room, "{size} bytes would have fitted");
                return released;
            };
            assert!(!model.issued.contains(&made));
            let bytes = machine.object(made, kind).unwrap();
            assert!(bytes.iter().all(|&byte| byte == 0) && bytes.as_ptr().addr().is_multiple_of(8));
            bytes.iter_mut().skip(8).for_each(|byte| *byte = random.below(256) as u8);
            model.objects.insert(made, (kind, bytes.into()));
            model.fresh.insert(made);
            model.issued.push(made);
        }
        5..8 => {
            let root = random.below(ROOTS.len());
            machine.set(ROOTS[root].0, ROOTS[root].1, Value::Handle(handle)).unwrap();
            model.roots[root] = handle;
        }
        8..11 => {
            let (nth, at) = (random.below(model.objects.len() + 1), 4 * random.below(2));
            if let Some((&from, (kind, bytes))) =
                model.objects.iter_mut().nth(nth).filter(|it| it.1.1.len() >= 8)
            {
                bytes[at..at + 4].copy_from_slice(&handle.to_ne_bytes());
                machine.object(from, *kind).unwrap().copy_from_slice(bytes);
            }
        }
        11 => {
            assert_eq!(machine.free(handle, hooks), liveness);
            released.extend(model.objects.remove(&handle));
        }
        12 => {
            let pinned = model.pinned.is_empty() && liveness.is_ok();
            let handle =
                model.pinned.pop_first().filter(|it| model.objects.contains_key(it)).unwrap_or(handle);
            assert_eq!(machine.pin(handle, pinned).is_ok(), model.objects.contains_key(&handle));
            model.pinned.extend(pinned.then_some(handle));
        }
        13 => {
            let free = machine.collect(hooks);
            released = model.collect();
            let entries = room - free - model.bytes();
            assert!((8 * model.objects.len()..=table).contains(&entries));
        }
        _ => {
            machine.call(0, &[], &mut NoHost).unwrap();
            model.fresh.clear();
        }
    }
    released
}

#[test]
fn the_heap_does_as_its_model_does() {
    let bytes = cart_with_roots();
    let cart = Cart::load(&bytes).unwrap();
    for seed in 0..100 {
        let (mut random, mut model) = (Random(seed), Model::default());
        let room = 8 * (10 + random.below(120));
        let mut buffer = buffer(cart, LEDGER_BYTES + room);
        let machine = Machine::new(cart, &mut buffer, &NoHost).unwrap();
        for turn in 0..300 {
            let mut hooks = Hooks::default();
            let mut released = operate(machine, &mut model, &mut hooks, &mut random, room);
            released.sort();
            hooks.0.sort();
            assert_eq!(hooks.0, released, "seed {seed}, turn {turn}");
            for &handle in &model.issued {
                let found =
                    machine.kind_of(handle).map(|kind| (kind, machine.object(handle, kind).unwrap().into()));
                assert_eq!(found.as_ref(), model.objects.get(&handle), "seed {seed}, turn {turn}");
            }
            let unused_stack = BufferSize::of(cart).stack - machine.statistics().deepest_stack;
            assert!(machine.statistics().least_free - unused_stack <= LEDGER_BYTES + room - model.bytes());
        }
    }
}

#[test]
fn a_stale_handle_in_a_variable_never_comes_back() {
    let bytes = cart_with_roots();
    let cart = Cart::load(&bytes).unwrap();
    let mut buffer = buffer(cart, 128);
    let machine = Machine::new(cart, &mut buffer, &NoHost).unwrap();
    let stale = machine.allocate(0, 8, &mut PlainObjects).unwrap();
    assert_eq!(machine.object(stale, 1), Err(FaultKind::Handle));
    machine.set_scalar(0, Value::Handle(stale)).unwrap();
    machine.free(stale, &mut PlainObjects).unwrap();
    for _ in 0..140_000 {
        let other = machine.allocate(0, 32, &mut PlainObjects).unwrap();
        assert_eq!(machine.kind_of(stale), None);
        machine.free(other, &mut PlainObjects).unwrap();
    }
    assert_eq!(machine.allocate(0, usize::MAX, &mut PlainObjects), None);
}

#[test]
fn a_long_chain_is_marked_with_no_recursion() {
    let bytes = cart_with_roots();
    let cart = Cart::load(&bytes).unwrap();
    let mut buffer = buffer(cart, 4 << 20);
    let (machine, mut hooks) = (Machine::new(cart, &mut buffer, &NoHost).unwrap(), Hooks::default());
    let (mut head, mut count) = (0u32, 0);
    while let Some(next) = machine.allocate(PAIR, 4, &mut hooks) {
        machine.object(next, PAIR).unwrap().copy_from_slice(&head.to_ne_bytes());
        (head, count) = (next, count + 1);
    }
    for (root, released) in [(head, 0), (0, count)] {
        machine.set_scalar(0, Value::Handle(root)).unwrap();
        machine.call(0, &[], &mut NoHost).unwrap();
        machine.collect(&mut hooks);
        assert_eq!((count, hooks.0.len()), (65_535, released));
    }
}

#[test]
fn locals_and_operands_keep_their_objects() {
    /// `make()` collects and then allocates; `check(a, b, c)` collects and then looks its arguments up.
    struct Maker(Hooks);

    impl Host for Maker {
        fn provides(&self, _: &Import) -> bool {
            true
        }

        fn call(&mut self, machine: &mut Machine, import: &Import) -> Result<Value, FaultKind> {
            machine.collect(&mut self.0);
            for index in 0..import.params().len() {
                let Value::Handle(handle) = machine.argument(index) else { return Err(FaultKind::Host) };
                machine.object(handle, 0)?;
            }
            machine.allocate(0, 1, &mut self.0).map(Value::Handle).ok_or(FaultKind::Host)
        }
    }

    let make = Code::new().with(Action::CallHost, 0);
    let top = make.clone().set(local(0)).then(&make).op(Action::Drop).then(&make).with(Action::Call, 1);
    let top = top.get(local(0)).with(Action::CallHost, 1).op(Action::Drop);
    let inner = make.function(0, &[], Type::HANDLE);
    let mut image = image(&[], [top.function(0, &[Type::HANDLE], Type::VOID), inner]);
    image.imports =
        vec![import("make", &[], Type::HANDLE), import("check", &[Type::HANDLE; 3], Type::HANDLE)];
    let bytes = image.to_bytes();
    let (cart, mut host) = (Cart::load(&bytes).unwrap(), Maker(Hooks::default()));
    let mut buffer = buffer(cart, 512);
    let machine = Machine::new(cart, &mut buffer, &host).unwrap();
    machine.call(0, &[], &mut host).unwrap();
    assert_eq!(host.0.0.len(), 1, "only the object that was dropped is freed");
    assert_eq!(machine.collect(&mut host.0), 512 - LEDGER_BYTES);
}
