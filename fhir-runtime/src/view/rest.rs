//! Changes to what a profile keeps beside its fields.

use super::copy::copy_object;
use crate::table::{Obj, ObjMut, Object, Rest, Shape};

pub(crate) fn template_copy(profile: &'static Shape) -> Box<dyn Object> {
    duplicate(&*profile.plan().template, profile.base())
}

fn duplicate(data: &dyn Object, shape: &'static Shape) -> Box<dyn Object> {
    let mut copy = (shape.table.new)();
    copy_object(Obj { data, shape }, ObjMut { data: &mut *copy, shape });
    copy
}

/// Changes the elements of a profile that no field holds.
pub(crate) fn edit_kept(profile: &mut ObjMut<'_>, edit: &mut dyn FnMut(ObjMut<'_>)) {
    let (base, rest) = (profile.shape.base(), profile.data.rest().cloned().unwrap_or_default());
    let mut kept = rest.kept().map_or_else(|| template_copy(profile.shape), |kept| duplicate(kept, base));
    edit(ObjMut { data: &mut *kept, shape: base });
    profile.data.set_rest(Rest::new(Some(kept), rest.orders().to_vec()));
}
