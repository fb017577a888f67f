//! Finishes a `'use koyuki'` program's [description](crate::description), now that its variables have their places.

use foldhash::HashMap;

use super::layout::Layout;
use crate::api::description::{Description, Place, RECORD};
use crate::lower::Lowered;
use crate::program::{Cell, Program, VarId};
use crate::source::SourceFile;

/// The records for the section of names. `names` has the cart's name for each global number.
pub fn records(
    program: &Program,
    layout: &Layout,
    own_functions: &[Lowered],
    names: &[(Cell, String)],
    files: &[SourceFile],
) -> Vec<u8> {
    let Some(draft) = &program.draft else { return Vec::new() };
    let Description { mut globals, ids, tags, mut objects, mut roots, .. } = draft.description.clone();
    let first_cell = |name: u32| {
        let global = &program.globals[*draft.globals.get(&draft.names[name as usize])?];
        Some(global.cells.first().filter(|_| global.kept)?.1)
    };
    let settle = |place: &mut Place, slots: &HashMap<&str, u32>| {
        let found = match place {
            Place::Scalar(name, _) => match first_cell(*name) {
                Some(Cell::Var(var)) => layout.scalars.get(&var).map(|&index| *name = index as u32),
                _ => None,
            },
            Place::Array(name, _) => match first_cell(*name) {
                Some(Cell::Array(array)) => layout.arrays.get(&array).map(|&index| *name = index as u32),
                _ => None,
            },
            Place::Local(name, _) | Place::Cell(name) => {
                slots.get(&*draft.names[*name as usize]).map(|&slot| *name = slot)
            }
            _ => Some(()),
        };
        if found.is_none() {
            *place = Place::Absent;
        }
    };

    let names: HashMap<_, _> = names.iter().map(|(cell, name)| (*cell, name)).collect();
    for (name, place) in &mut globals {
        if let Place::Typed(unique) = *place {
            let root = first_cell(unique).and_then(|cell| names.get(&cell)?.split(['.', '[']).next());
            (*name, *place) = root.map_or((String::new(), Place::Absent), |it| (it.into(), Place::Typed(0)));
        }
    }
    for &(object, span) in &draft.sites {
        objects[object].site = files.get(usize::from(span.file)).map(|it| (span.file, it.locate(span).line));
    }
    let fields = objects
        .iter_mut()
        .flat_map(|object| object.fields.iter_mut().map(|field| &mut field.1).chain(&mut object.items));
    let no_slots = HashMap::default();
    fields
        .chain(globals.iter_mut().map(|global| &mut global.1))
        .chain(&mut roots)
        .for_each(|place| settle(place, &no_slots));
    globals.retain(|global| global.1 != Place::Absent);

    let locals_of = |lowered: &Lowered| {
        let mut locals = draft.locals.get(&draft.functions[lowered.id]).cloned().unwrap_or_default();
        let named = |(&var, &slot): (&VarId, &usize)| Some((&**draft.variables.get(var)?, slot as u32));
        let slots = lowered.slots.of.iter().filter_map(named).collect();
        locals.iter_mut().for_each(|local| settle(&mut local.1, &slots));
        locals.retain(|local| local.1 != Place::Absent);
        locals
    };
    let locals = own_functions.iter().filter(|_| !draft.locals.is_empty()).map(locals_of).collect();

    let description = Description { globals, ids, tags, objects, roots, locals };
    let json = serde_json::to_vec(&description).expect("a description is plain data");
    let record = |text: &[u8]| [&[RECORD, 0, 0], &(text.len() as u16).to_le_bytes()[..], text].concat();
    json.chunks(u16::MAX.into()).flat_map(record).collect()
}
