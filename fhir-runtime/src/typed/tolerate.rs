//! The second reading of a document that has faults, for a caller who tolerates or has waived its faults.
//!
//! The issues are those of the first reading, so tolerance changes no verdict and costs a valid document nothing.

use super::parse::{Document, decode};
use crate::check::{self, Lent, Mode};
use crate::format::{Findings, Keeper, Target};
use crate::issue::{Collector, Error, Issue, IssueKind, ParseOptions, Path, Policy};
use crate::table::layout::Types;
use crate::table::rest::Placement;
use crate::table::{Node, Obj, ObjMut, Object, Shape, Slot};
use crate::tree::Json;
use crate::view::copy::copy_object;
use crate::view::equal::equal;
use crate::view::to_tree;
use crate::view::transfer::try_into_profile;

#[cold]
pub(super) fn resource(
    issues: Collector,
    document: &Document<'_>,
    value: &mut dyn Slot,
    types: &Types,
) -> Result<Vec<Issue>, Error> {
    let warnings = excuse(issues, document.options)?;
    match document.read_again(Target::Resource(value, types))? {
        true => Ok(warnings),
        false => Err(document.refusal(Target::Resource(value, types), None)),
    }
}

#[cold]
pub(super) fn object(issues: Collector, document: &Document<'_>, target: ObjMut<'_>) -> Result<Vec<Issue>, Error> {
    let warnings = excuse(issues, document.options)?;
    let (shape, profile) = (target.shape.base(), Some(target.shape).filter(|shape| shape.is_profile()));
    let refusal = || document.refusal(Target::Object(ObjMut { data: &mut *(shape.table.new)(), shape }), profile);
    let mut data = (shape.table.new)();
    if !document.read_again(Target::Object(ObjMut { data: &mut *data, shape }))? {
        return Err(refusal());
    }
    match profile {
        None => replace(target, &mut *data),
        Some(_) if fill_profile(Obj { data: &*data, shape }, target, document.options, document.lent) => {}
        Some(profile) => return Err(cannot_hold(refusal(), profile)),
    }
    Ok(warnings)
}

/// The warnings of a value whose faults are all waived or tolerated.
pub(crate) fn excuse(issues: Collector, options: &ParseOptions) -> Result<Vec<Issue>, Error> {
    Error::unless_valid(issues.finish()).or_else(|error| {
        let is_tolerated = options.tolerant && !error.issues().iter().any(Issue::is_fatal);
        if is_tolerated { Ok(error.into_warnings()) } else { Err(error) }
    })
}

impl Document<'_> {
    /// Fills the target anew. False if it cannot hold the document.
    fn read_again(&self, mut target: Target<'_>) -> Result<bool, Issue> {
        let options = self.options;
        let mut findings = Findings::of_second_reading(&target);
        (self.format)(decode(self.input, options)?, target.reborrow(), options, &mut findings)?;
        // With waivers alone, each unknown element has been waived, and all else must be held by its struct.
        let is_waiving = !options.tolerant;
        let mut keeper =
            Keeper { skips_unknown: options.lenient || is_waiving, types_all: is_waiving, ..Keeper::default() };
        keeper.fill(&findings.tree.unwrap_or(Json::Null), target);
        Ok(!(keeper.has_lost || (is_waiving && keeper.has_left_unread)))
    }

    /// The errors of a document that a struct cannot hold: the waivers that were meant to excuse them do not count.
    fn refusal(&self, target: Target<'_>, profile: Option<&'static Shape>) -> Error {
        let policy = Policy { waives_structure: false, ..Policy::of(self.options) };
        self.read(target, profile, policy).map_or_else(Error::from, |reading| Error::of(reading.issues.finish()))
    }
}

pub(crate) fn cannot_hold(error: Error, profile: &'static Shape) -> Error {
    let root = profile.base().table.path;
    let message = format!("`{}` cannot hold this value; read it as `{root}`", profile.table.rust_name);
    let mut issues = error.into_issues();
    issues.push(Issue::error(Path::root(root).location(), IssueKind::Profile, message));
    Error::of(issues)
}

/// Puts a value that breaks rules into a profile's struct. False if that would not write it back the same.
pub(crate) fn fill_profile(base: Obj<'_>, mut target: ObjMut<'_>, options: &ParseOptions, lent: Lent<'_>) -> bool {
    // A field for one type of resource cannot take an untyped one.
    let with_all_typed = || {
        let (mut data, mut keeper) = ((base.shape.table.new)(), Keeper { types_all: true, ..Keeper::default() });
        keeper.fill(&to_tree(Node::Object(base)), Target::Object(ObjMut { data: &mut *data, shape: base.shape }));
        Some(data).filter(|_| !keeper.has_lost)
    };
    hold(base, target.reborrow(), options, lent)
        || with_all_typed().is_some_and(|data| hold(Obj { data: &*data, ..base }, target, options, lent))
}

fn hold(base: Obj<'_>, target: ObjMut<'_>, options: &ParseOptions, lent: Lent<'_>) -> bool {
    let (shape, mode) = (target.shape, Mode::parsed(options.invariants).with(options));
    let (lent, issues) = (Lent { rules: &[], ..lent }, Collector::new(mode.policy));
    hold_placed(base, target, &check::check_in(lent, Node::Object(base), Some(shape), mode, issues).placements)
}

/// The same, where a check has already said where each sliced item goes.
pub(super) fn hold_placed(base: Obj<'_>, target: ObjMut<'_>, placements: &[Placement]) -> bool {
    let shape = target.shape;
    let (mut copy, mut held) = ((base.shape.table.new)(), (shape.table.new)());
    let mut copy = ObjMut { data: &mut *copy, shape: base.shape };
    copy_object(base, copy.reborrow());
    let is_same = try_into_profile(copy, ObjMut { data: &mut *held, shape }, placements).is_some()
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
