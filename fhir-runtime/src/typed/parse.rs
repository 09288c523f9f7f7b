//! From bytes to a checked value, whatever the format: read the base type, check it, move it into the profile.

use crate::check;
use crate::check::Mode;
use crate::format::{Findings, Format, Target};
use crate::issue::{Error, Issue, ParseOptions};
use crate::support::Cache;
use crate::table::layout::Types;
use crate::table::rest::Placement;
use crate::table::{Kind, Node, NodeMut, ObjMut, Shape, Slot};
use crate::view::transfer::into_profile;

/// Fills `value`, which is blank, and returns the warnings.
pub(crate) fn parse(
    input: &[u8],
    format: Format,
    value: &mut dyn Slot,
    kind: Kind,
    options: &ParseOptions,
) -> Result<Vec<Issue>, Error> {
    static RESOURCES: Cache<usize, Types> = Cache::new();
    let Kind::Choice(kinds) = kind else {
        let NodeMut::Object(target) = value.item_mut(0) else { unreachable!("only structs and `Resource` are `Fhir`") };
        return parse_object(input, format, target, options);
    };
    let (types, mut findings) = (RESOURCES.get(kinds.as_ptr().addr(), || Types::of(kind)), Findings::new(options));
    format(decode(input)?, Target::Resource(value, types), options, &mut findings)?;
    let checked = check::check(
        value.item(0),
        None,
        Mode::parsed(options.invariants, findings.irregular_primitives).with(options),
    );
    conclude(findings.issues, checked.issues)
}

pub(crate) fn parse_object(
    input: &[u8],
    format: Format,
    target: ObjMut<'_>,
    options: &ParseOptions,
) -> Result<Vec<Issue>, Error> {
    if !target.shape.is_profile() {
        return read_base(input, format, target, None, options).map(|(warnings, _)| warnings);
    }
    let mut data = (target.shape.base().table.new)();
    let mut base = ObjMut { data: &mut *data, shape: target.shape.base() };
    let (warnings, placements) = read_base(input, format, base.reborrow(), Some(target.shape), options)?;
    into_profile(base, target, &mut placements.iter());
    Ok(warnings)
}

/// Fills and checks a value of a base type. Gives the warnings, and where the sliced items belong in the profile.
pub(crate) fn read_base(
    input: &[u8],
    format: Format,
    mut base: ObjMut<'_>,
    profile: Option<&'static Shape>,
    options: &ParseOptions,
) -> Result<(Vec<Issue>, Vec<Placement>), Error> {
    let mut findings = Findings::new(options);
    format(decode(input)?, Target::Object(base.reborrow()), options, &mut findings)?;
    let mode = Mode::parsed(options.invariants, findings.irregular_primitives).with(options);
    let checked = check::check(Node::Object(base.view()), profile, mode);
    Ok((conclude(findings.issues, checked.issues)?, checked.placements))
}

pub(crate) fn decode(input: &[u8]) -> Result<&str, Issue> {
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input);
    if matches!(input, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 1..=127, ..] | [1..=127, 0, ..]) {
        return Err(Issue::error(String::new(), "syntax", "the input is UTF-16, and FHIR is sent as UTF-8"));
    }
    let invalid = |error: std::str::Utf8Error| {
        Issue::error(String::new(), "syntax", "invalid UTF-8").at(input, error.valid_up_to())
    };
    std::str::from_utf8(input).map_err(invalid)
}

/// What the reader refused is missing from the value. The check's complaints about that are left out.
fn conclude(mut read: Vec<Issue>, mut checked: Vec<Issue>) -> Result<Vec<Issue>, Error> {
    checked.retain(|later| {
        let about_absence = matches!(later.rule(), "cardinality" | "ele-1");
        !read.iter().filter(|issue| issue.is_error()).any(|earlier| match earlier.path().strip_prefix(later.path()) {
            Some("") => true,
            Some(below) => about_absence && below.starts_with(['.', '[']),
            None => false,
        })
    });
    read.append(&mut checked);
    Error::unless_valid(read)
}
