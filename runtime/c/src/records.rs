//! C's structs as a script's records.

use core::{
    ffi::{c_char, c_int},
    slice,
};

use koyuki_core::{
    ir::Type,
    machine::{Layout, Member, RecordError},
};

use crate::{
    Koyuki, bytes_of,
    status::{self, Status},
    variables::narrow,
};

/// `koyuki_field`
#[repr(C)]
struct Field {
    name: *const c_char,
    offset: usize,
    /// The bytes of all its elements.
    size: usize,
    ty: c_int,
    length: usize,
    fields: Fields,
}

/// NULL, or a list that ends with a field that has no name. Only C makes these.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Fields(*const Field);

impl Layout for Fields {
    fn member(self, name: &[u8]) -> Option<Member<Self>> {
        // SAFETY: nothing is read past the end of the list, and the names before that are C strings.
        let field = unsafe {
            let mut fields =
                (0..).map_while(|index| self.0.add(index).as_ref().filter(|it| !it.name.is_null()));
            fields.find(|field| bytes_of(field.name) == name)?
        };
        let (ty, size) = (Type(field.ty.try_into().ok()?), field.size.checked_div(field.length)?);
        // A type of another size than the field's is a slip in the description.
        let fits = ty == Type::VOID || ty.bits().div_ceil(8) as usize == size;
        fits.then_some(Member { offset: field.offset, size, length: field.length, ty, fields: field.fields })
    }
}

fn status_of(outcome: Result<(), RecordError>) -> Status {
    match outcome {
        Ok(()) => status::OK,
        Err(RecordError::Fault(kind)) => kind as Status,
        Err(RecordError::NoRecord | RecordError::NoField(_)) => status::NOT_FOUND,
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_set_record(
    koyuki: &mut Koyuki,
    name: *const c_char,
    index: usize,
    fields: Fields,
    from: *const u8,
    size: usize,
) -> Status {
    if koyuki.machine.is_paused() {
        return status::BUSY;
    }
    // SAFETY: the name is a C string, and the struct has this size.
    let (name, bytes) = unsafe { (bytes_of(name), slice::from_raw_parts(from, size)) };
    status_of(koyuki.machine.set_record(name, narrow(index), fields, bytes))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn koyuki_get_record(
    koyuki: &mut Koyuki,
    name: *const c_char,
    index: usize,
    fields: Fields,
    into: *mut u8,
    size: usize,
) -> Status {
    // SAFETY: the name is a C string, and the struct has this size.
    let (name, bytes) = unsafe { (bytes_of(name), slice::from_raw_parts_mut(into, size)) };
    status_of(koyuki.machine.get_record(name, narrow(index), fields, bytes))
}
