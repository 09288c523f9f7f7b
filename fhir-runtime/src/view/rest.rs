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
    profile.data.set_rest(Rest::with_completed(Some(kept), rest.orders().to_vec(), rest.completed().to_vec()));
}

/// Notes that `build()` has put a pattern's code beside another one in this field, for `validate()` to warn of.
pub(crate) fn note_completed(profile: &mut ObjMut<'_>, field: usize) {
    let rest = profile.data.rest().cloned().unwrap_or_default();
    if !rest.completed().contains(&field) {
        let kept = rest.kept().map(|kept| duplicate(kept, profile.shape.base()));
        profile.data.set_rest(Rest::with_completed(
            kept,
            rest.orders().to_vec(),
            [rest.completed(), &[field]].concat(),
        ));
    }
}
