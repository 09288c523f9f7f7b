//! From bytes to a checked value, whatever the format: read the base type, check it, move it into the profile.

use super::tolerate::{self, Document};
use crate::check;
use crate::check::Mode;
use crate::format::{Findings, Format, Target};
use crate::issue::{Error, Issue, MAX_ISSUES, ParseOptions};
use crate::support::Cache;
use crate::table::layout::Types;
use crate::table::rest::Placement;
use crate::table::{Kind, NodeMut, ObjMut, Shape, Slot};
use crate::view::transfer::move_checked;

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
    let types = RESOURCES.get(kinds.as_ptr().addr(), || Types::of(kind));
    read(input, format, Target::Resource(value, types), None, options)
        .map(|read| read.warnings)
        .or_else(|error| tolerate::resource(error, &Document { input, format, options }, value, types))
}

pub(crate) fn parse_object(
    input: &[u8],
    format: Format,
    mut target: ObjMut<'_>,
    options: &ParseOptions,
) -> Result<Vec<Issue>, Error> {
    let strictly = if target.shape.is_profile() {
        let mut data = (target.shape.base().table.new)();
        let mut base = ObjMut { data: &mut *data, shape: target.shape.base() };
        read(input, format, Target::Object(base.reborrow()), Some(target.shape), options).map(|read| {
            move_checked(base, target.reborrow(), &read.placements, !read.irregular_primitives);
            read.warnings
        })
    } else {
        read_base(input, format, target.reborrow(), None, options).map(|(warnings, _)| warnings)
    };
    strictly.or_else(|error| tolerate::object(error, &Document { input, format, options }, target))
}

/// Reads a value of a base type and holds it against a profile. It tolerates nothing.
pub(crate) fn read_base(
    input: &[u8],
    format: Format,
    base: ObjMut<'_>,
    profile: Option<&'static Shape>,
    options: &ParseOptions,
) -> Result<(Vec<Issue>, Vec<Placement>), Error> {
    read(input, format, Target::Object(base), profile, options).map(|read| (read.warnings, read.placements))
}

/// What is known of a value that has been read and found valid.
struct Read {
    warnings: Vec<Issue>,
    placements: Vec<Placement>,
    irregular_primitives: bool,
}

fn read(
    input: &[u8],
    format: Format,
    mut target: Target<'_>,
    profile: Option<&'static Shape>,
    options: &ParseOptions,
) -> Result<Read, Error> {
    let mut findings = Findings::new(options, &target);
    match format(decode(input, options)?, target.reborrow(), options, &mut findings) {
        Err(_) if findings.is_full() => return Err(Error::of(findings.issues)),
        outcome => outcome?,
    }
    let mode = Mode::parsed(options.invariants, findings.irregular_primitives).with(options).beyond(findings.settled());
    let checked = check::check(target.node(), profile, mode);
    let warnings = conclude(findings.issues, checked.issues)?;
    Ok(Read { warnings, placements: checked.placements, irregular_primitives: findings.irregular_primitives })
}

pub(crate) fn decode<'a>(input: &'a [u8], options: &ParseOptions) -> Result<&'a str, Issue> {
    if input.len() > options.max_size {
        let message = format!("the input is longer than {} bytes; `max_size` raises the limit", options.max_size);
        return Err(Issue::error(String::new(), "limit", message));
    }
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input);
    if matches!(input, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 1..=127, ..] | [1..=127, 0, ..]) {
        return Err(Issue::error(String::new(), "syntax", "the input is UTF-16, and FHIR is sent as UTF-8"));
    }
    let invalid = |error: simdutf8::compat::Utf8Error| {
        Issue::error(String::new(), "syntax", "invalid UTF-8").at(input, error.valid_up_to())
    };
    simdutf8::basic::from_utf8(input).or_else(|_| simdutf8::compat::from_utf8(input)).map_err(invalid)
}

/// What the reader refused is missing from the value. The check's complaints about that are left out.
fn conclude(mut read: Vec<Issue>, mut checked: Vec<Issue>) -> Result<Vec<Issue>, Error> {
    // A list that is full stays so, to show that there may be more.
    let is_full = checked.len() >= MAX_ISSUES;
    checked.retain(|later| {
        let about_absence = matches!(later.rule(), "cardinality" | "ele-1");
        is_full
            || !read.iter().filter(|issue| issue.is_error()).any(|earlier| {
                match earlier.path().strip_prefix(later.path()) {
                    Some("") => true,
                    Some(below) => about_absence && below.starts_with(['.', '[']),
                    None => false,
                }
            })
    });
    read.append(&mut checked);
    Error::unless_valid(read)
}
