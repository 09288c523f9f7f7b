//! The second reading of a document that was refused, for a caller who tolerates or has waived its faults.
//!
//! The issues are those of the first reading, so tolerance changes no verdict and costs a valid document nothing.

use super::parse::decode;
use crate::check::{self, Mode};
use crate::format::{Findings, Format, Keeper, Target};
use crate::issue::{Error, Issue, MAX_ISSUES, ParseOptions};
use crate::table::layout::Types;
use crate::table::{Node, Obj, ObjMut, Object, Slot};
use crate::tree::Json;
use crate::view::copy::copy_object;
use crate::view::equal::equal;
use crate::view::to_tree;
use crate::view::transfer::try_into_profile;

pub(super) struct Document<'a> {
    pub input: &'a [u8],
    pub format: Format,
    pub options: &'a ParseOptions,
}

#[cold]
pub(super) fn resource(
    error: Error,
    document: &Document<'_>,
    value: &mut dyn Slot,
    types: &Types,
) -> Result<Vec<Issue>, Error> {
    let error = document.read_again(error, Target::Resource(value, types))?;
    Ok(as_warnings(error))
}

#[cold]
pub(super) fn object(error: Error, document: &Document<'_>, target: ObjMut<'_>) -> Result<Vec<Issue>, Error> {
    let shape = target.shape.base();
    let mut data = (shape.table.new)();
    let error = document.read_again(error, Target::Object(ObjMut { data: &mut *data, shape }))?;
    if target.shape.is_profile() {
        return profile(error, Obj { data: &*data, shape }, target, document.options);
    }
    replace(target, &mut *data);
    Ok(as_warnings(error))
}

impl Document<'_> {
    /// Fills the target anew, and gives the error back. That is an `Err` if it stands.
    fn read_again(&self, error: Error, mut target: Target<'_>) -> Result<Error, Error> {
        let options = self.options;
        if !is_excused(&error, options) {
            return Err(error);
        }
        let mut findings = Findings::of_second_reading(options, &target);
        (self.format)(decode(self.input, options)?, target.reborrow(), options, &mut findings)?;
        // With waivers alone, each unknown element has been waived, and all else must be held by its struct.
        let is_waiving = !options.tolerant;
        let mut keeper =
            Keeper { skips_unknown: options.lenient || is_waiving, types_all: is_waiving, ..Keeper::default() };
        keeper.fill(&findings.tree.unwrap_or(Json::Null), target);
        if keeper.has_lost || (is_waiving && keeper.has_left_unread) { Err(error) } else { Ok(error) }
    }
}

/// An issue with a position has stopped the reader, so there is no document to give. A limit is no fault to waive.
pub(crate) fn is_excused(error: &Error, options: &ParseOptions) -> bool {
    let mut errors = error.issues().iter().filter(|issue| issue.is_error());
    let is_complete = error.issues().len() < MAX_ISSUES && error.issues().iter().all(|issue| issue.rule() != "limit");
    errors
        .all(|issue| issue.position().is_none() && (options.tolerant || (is_complete && options.waivers.cover(issue))))
}

/// Puts a value that breaks rules into a profile's struct, if that would write it back the same.
pub(crate) fn profile(
    error: Error,
    base: Obj<'_>,
    mut target: ObjMut<'_>,
    options: &ParseOptions,
) -> Result<Vec<Issue>, Error> {
    // A field for one type of resource cannot take an untyped one.
    let with_all_typed = || {
        let (mut data, mut keeper) = ((base.shape.table.new)(), Keeper { types_all: true, ..Keeper::default() });
        keeper.fill(&to_tree(Node::Object(base)), Target::Object(ObjMut { data: &mut *data, shape: base.shape }));
        Some(data).filter(|_| !keeper.has_lost)
    };
    let is_held = hold(base, target.reborrow(), options)
        || with_all_typed().is_some_and(|data| hold(Obj { data: &*data, ..base }, target.reborrow(), options));
    if is_held {
        return Ok(as_warnings(error));
    }
    let root = base.shape.table.path;
    let message = format!("`{}` cannot hold this value; read it as `{root}`", target.shape.table.rust_name);
    let mut issues = error.into_issues();
    issues.push(Issue::error(root.to_owned(), "profile", message));
    Err(Error::of(issues))
}

fn hold(base: Obj<'_>, target: ObjMut<'_>, options: &ParseOptions) -> bool {
    let (shape, mode) = (target.shape, Mode::parsed(options.invariants, true).with(options));
    let placements = check::check(Node::Object(base), Some(shape), mode).placements;
    let (mut copy, mut held) = ((base.shape.table.new)(), (shape.table.new)());
    let mut copy = ObjMut { data: &mut *copy, shape: base.shape };
    copy_object(base, copy.reborrow());
    let is_same = try_into_profile(copy, ObjMut { data: &mut *held, shape }, &placements).is_some()
        && equal(Node::Object(base), Node::Object(Obj { data: &*held, shape }));
    if is_same {
        replace(target, &mut *held);
    }
    is_same
}

/// Both are of one struct.
fn replace(target: ObjMut<'_>, with: &mut dyn Object) {
    for field in 0..target.shape.table.fields.len() {
        target.data.slot_mut(field).take_from(with.slot_mut(field));
    }
    target.data.set_rest(with.rest().cloned().unwrap_or_default());
}

fn as_warnings(error: Error) -> Vec<Issue> {
    let mut issues = error.into_issues();
    if issues.len() >= MAX_ISSUES {
        issues.push(Issue::error(
            String::new(),
            "limit",
            format!("issues after the first {MAX_ISSUES} are not listed"),
        ));
    }
    issues.into_iter().map(Issue::warning).collect()
}
