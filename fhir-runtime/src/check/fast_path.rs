//! Fast paths that accept the usual items of a value that a reader has filled.
//!
//! A fast path may accept a value but never rejects one; it falls back to the general code, which makes all issues.

use super::Checker;
use super::references::Scope;
use super::thorough::Level;
use crate::table::checks::{Check, Checks};
use crate::table::plan::FieldPlan;
use crate::table::{Layout, Mask, Node, Obj};
use crate::view::proved::LiteralReference;

impl<'a> Checker<'a, '_> {
    /// Whether an object is of a base type, and its own primitives are values without an id or extensions.
    #[inline(always)]
    pub(super) fn is_regular(&self, object: Obj<'a>) -> bool {
        !object.shape.is_profile() && !self.mode.irregular.has(object.layout())
    }

    /// Whether the only item of a regular object's element meets the rules of a profile's field.
    #[inline(always)]
    pub(super) fn accepts_single(&self, field: &FieldPlan, item: Node<'a>, scope: &Scope<'a>) -> bool {
        let takes_one = field.field.min <= 1 && field.field.max >= 1;
        takes_one
            && match item {
                Node::Object(object) if field.same_type && !object.shape.is_profile() => {
                    let layout = object.layout();
                    layout.literal_reference.is_some()
                        && self.accepts_reference(object, layout, object.data.present(), &[&field.checks], scope)
                }
                _ => field.takes_freely(item),
            }
    }

    /// Whether an object of a base type is a regular Reference with just a URL and perhaps a display, and that URL meets all of `checks`.
    #[inline(never)]
    pub(super) fn accepts_reference(
        &self,
        object: Obj<'a>,
        layout: &Layout,
        present: Mask,
        checks: &[&Checks],
        scope: &Scope<'a>,
    ) -> bool {
        let Some(reference) = LiteralReference::of(object.data, layout, present) else { return false };
        let is_met = |check: &Check| match check {
            Check::TargetProfiles(_) => {
                self.mode.thorough == Level::Off && self.run.resolve(reference.url, scope).is_none()
            }
            _ => reference.meets(check),
        };
        !self.mode.irregular.has(layout) && checks.iter().all(|checks| checks.list.iter().all(is_met))
    }
}
