//! From bytes to a checked value, whatever the format: read the base type, check it, move it into the profile.

use fhir_path::{Scalar, lexical};

use crate::cache::Cache;
use crate::check::{self, Mode};
use crate::codes::CodeSet;
use crate::path::Path;
use crate::reflect::defaults::scalar_from_text;
use crate::reflect::layout::{Types, Variant};
use crate::reflect::transfer::into_profile;
use crate::reflect::{Kind, Layout, Leaf, Node, NodeMut, ObjMut, Slot};
use crate::{Error, Issue, ParseOptions};

/// What a format's reader fills.
pub(crate) enum Target<'a> {
    /// A blank value of a base type.
    Object(ObjMut<'a>),
    /// A resource of any of these types.
    Resource(&'a mut dyn Slot, &'a Types),
}

pub(crate) type Format = fn(&str, Target<'_>, &ParseOptions, &mut Findings) -> Result<(), Issue>;

/// What a reader has found so far.
pub(crate) struct Findings {
    issues: Vec<Issue>,
    lenient: bool,
    /// Some primitive has extensions or lacks a value, so the check has to look at primitives too.
    pub irregular_primitives: bool,
}

impl Findings {
    #[cold]
    pub fn error(&mut self, path: &Path<'_>, rule: &'static str, message: &str) {
        self.push(Issue::error(path.spelled(), rule, message));
    }

    fn push(&mut self, issue: Issue) {
        issue.add_to(&mut self.issues);
    }

    #[cold]
    pub fn unknown(&mut self, parent: &Path<'_>, key: &str, layout: &Layout) {
        // A key that is no name may be data.
        let is_name = key.len() <= 64 && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let bare = key.trim_start_matches('_');
        let meant = layout.elements.iter().find(|element| {
            element.name.eq_ignore_ascii_case(key) || (element.is_choice && bare.starts_with(element.name))
        });
        let message = match meant {
            Some(element) if element.is_choice => format!("`{}[x]` takes {}", element.name, element.types.names()),
            Some(element) => format!("unknown element; did you mean `{}`?", element.name),
            None => format!("{} has no such element", layout.shape.table.path),
        };
        let path = parent.child(if is_name { key } else { "?" }).spelled();
        let issue = Issue::error(path, "unknown-element", message).about(key);
        self.push(if self.lenient { issue.warning() } else { issue });
    }

    /// Checks a primitive's text and stores it. The path is only asked for an issue.
    #[inline(always)]
    pub fn store<'p>(&mut self, leaf: &mut dyn Leaf, variant: &Variant, text: &str, path: impl FnOnce() -> Path<'p>) {
        let Kind::Leaf { kind, codes, .. } = variant.kind else { return };
        if !(leaf.set(scalar_from_text(kind, text)) && (codes.is_some() || kind.accepts(text))) {
            self.unfit(kind, codes, text, &path());
        }
    }

    #[cold]
    fn unfit(&mut self, kind: lexical::Kind, codes: Option<&CodeSet>, text: &str, path: &Path<'_>) {
        self.push(match codes {
            Some(codes) => Issue::error(path.spelled(), "binding", codes.expectation()).about(text),
            None => Issue::lexical(path.spelled(), kind, text),
        });
    }
}

/// Whether a resource's type could have this name.
pub(crate) fn is_type_name(name: &str) -> bool {
    name.len() <= 255
        && name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Whether a value that did not come through a reader is one that a reader would take.
pub(crate) fn is_well_formed(kind: lexical::Kind, value: Scalar<'_>) -> bool {
    kind.accepts(&crate::primitive::scalar_text(value))
}

impl Findings {
    fn new(options: &ParseOptions) -> Self {
        Self { issues: Vec::new(), lenient: options.lenient, irregular_primitives: false }
    }

    fn mode(&self, options: &ParseOptions) -> Mode {
        Mode::parsed(options.invariants, self.irregular_primitives)
    }
}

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
    let checked = check::check(value.item(0), None, findings.mode(options));
    conclude(findings.issues, checked.issues)
}

pub(crate) fn parse_object(
    input: &[u8],
    format: Format,
    target: ObjMut<'_>,
    options: &ParseOptions,
) -> Result<Vec<Issue>, Error> {
    let read = |mut base: ObjMut<'_>, profile| -> Result<_, Error> {
        let mut findings = Findings::new(options);
        format(decode(input)?, Target::Object(base.reborrow()), options, &mut findings)?;
        let checked = check::check(Node::Object(base.view()), profile, findings.mode(options));
        Ok((conclude(findings.issues, checked.issues)?, checked.placements))
    };
    if !target.shape.is_profile() {
        return read(target, None).map(|(warnings, _)| warnings);
    }
    let mut data = (target.shape.base().table.new)();
    let mut base = ObjMut { data: &mut *data, shape: target.shape.base() };
    let (warnings, placements) = read(base.reborrow(), Some(target.shape))?;
    into_profile(base, target, &mut placements.iter());
    Ok(warnings)
}

fn decode(input: &[u8]) -> Result<&str, Issue> {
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
