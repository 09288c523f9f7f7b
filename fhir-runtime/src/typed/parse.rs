//! From bytes to a checked value, whatever the format: read the base type, check it, move it into the profile.

use super::{one_of, tolerate};
use crate::check::{self, Lent, Mode};
use crate::format::{Findings, Format, Target};
use crate::issue::{Collector, Error, Issue, IssueKind, Location, ParseOptions, Policy};
use crate::support::Cache;
use crate::table::layout::Types;
use crate::table::rest::Placement;
use crate::table::{Irregular, Kind, NodeMut, ObjMut, Shape, Slot, Unproved};
use crate::view::transfer::move_checked;

/// An input, and how to read it.
pub(crate) struct Document<'a> {
    pub input: &'a [u8],
    pub format: Format,
    pub options: &'a ParseOptions,
    pub lent: Lent<'a>,
}

/// What one reading has found.
pub(crate) struct Reading {
    pub issues: Collector,
    placements: Vec<Placement>,
    irregular: Irregular,
}

impl Reading {
    /// Whether the value that was filled is whole, and fits the struct of its profile.
    fn is_usable(&self) -> bool {
        !self.issues.has_errors() && !self.issues.has_waived_structure()
    }
}

/// The variants of a release's `Resource`, or of an enum of profiles.
pub(crate) fn resource_types(kind: Kind) -> Option<&'static Types> {
    static RESOURCES: Cache<usize, Types> = Cache::new();
    let Kind::Choice(kinds) = kind else { return None };
    Some(RESOURCES.get(kinds.as_ptr().addr(), || Types::of(kind)))
}

impl<'a> Document<'a> {
    pub fn new(input: &'a [u8], format: Format, options: &'a ParseOptions) -> Self {
        Self { input, format, options, lent: Lent::NOTHING }
    }

    /// Fills `value`, which is blank, and returns the warnings.
    pub fn parse(&self, value: &mut dyn Slot, kind: Kind) -> Result<Vec<Issue>, Error> {
        let Some(types) = resource_types(kind) else {
            let NodeMut::Object(target) = value.item_mut(0) else {
                unreachable!("only structs and enums of resources are `Fhir`")
            };
            return self.parse_object(target);
        };
        if !types.takes_any_resource() {
            return self.parse_one_of(value, types);
        }
        match self.read(Target::Resource(value, types), None, Policy::of(self.options))? {
            reading if reading.is_usable() => Ok(reading.issues.finish()),
            reading => tolerate::resource(reading.issues, self, value, types),
        }
    }

    /// For an enum of profiles. A first reading shows the resource's type and its claims.
    fn parse_one_of(&self, value: &mut dyn Slot, types: &Types) -> Result<Vec<Issue>, Error> {
        let mut names = Vec::new();
        for shape in one_of::shapes(types).map(|(_, shape)| shape.base()) {
            if names.contains(&shape.type_name()) {
                continue;
            }
            names.push(shape.type_name());
            let mut data = (shape.table.new)();
            let mut target = Target::Object(ObjMut { data: &mut *data, shape });
            let mut findings = Findings::new(Collector::new(Policy::of(self.options)), &target);
            let outcome =
                (self.format)(decode(self.input, self.options)?, target.reborrow(), self.options, &mut findings);
            match outcome {
                Err(halt) if halt.kind() == IssueKind::Type => continue,
                Err(halt) if !findings.issues.is_full() => return Err(halt.into()),
                _ => {}
            }
            let fill = |target: ObjMut<'_>, options: &ParseOptions| Document { options, ..*self }.parse_object(target);
            return one_of::choose(target.node(), value, types, self.options, &fill);
        }
        Err(Issue::error(Location::NOWHERE, IssueKind::Type, format!("expected {}", names.join(" or "))).into())
    }

    pub fn parse_object(&self, mut target: ObjMut<'_>) -> Result<Vec<Issue>, Error> {
        let policy = Policy::of(self.options);
        let reading = if target.shape.is_profile() {
            let mut data = (target.shape.base().table.new)();
            let mut base = ObjMut { data: &mut *data, shape: target.shape.base() };
            let reading = self.read(Target::Object(base.reborrow()), Some(target.shape), policy)?;
            if reading.is_usable() {
                move_checked(base, target.reborrow(), &reading.placements, reading.irregular);
            }
            reading
        } else {
            self.read(Target::Object(target.reborrow()), None, policy)?
        };
        if reading.is_usable() { Ok(reading.issues.finish()) } else { tolerate::object(reading.issues, self, target) }
    }

    /// Reads a value of a base type and holds it against a profile. An `Err` is a fault that has stopped the reader.
    pub fn read(
        &self,
        mut target: Target<'_>,
        profile: Option<&'static Shape>,
        policy: Policy,
    ) -> Result<Reading, Issue> {
        let options = self.options;
        let mut findings = Findings::new(Collector::new(policy), &target);
        match (self.format)(decode(self.input, options)?, target.reborrow(), options, &mut findings) {
            Err(halt) if halt.kind() == IssueKind::Limit && findings.issues.is_full() => {
                findings.issues.cut_short();
                return Ok(Reading { issues: findings.issues, placements: Vec::new(), irregular: Irregular::ALL });
            }
            outcome => outcome?,
        }
        let mut mode = Mode::parsed(options.invariants).with(options);
        (mode.policy, mode.irregular) = (policy, findings.irregular);
        let unproved = if findings.has_proved_the_rest() { &findings.unproved } else { Unproved::ALL };
        let checked = check::check_unproved(unproved, self.lent, target.node(), profile, mode, findings.issues);
        Ok(Reading { issues: checked.issues, placements: checked.placements, irregular: mode.irregular })
    }
}

pub(crate) fn decode<'a>(input: &'a [u8], options: &ParseOptions) -> Result<&'a str, Issue> {
    if input.len() > options.max_size {
        let message = format!("the input is longer than {} bytes; `max_size` raises the limit", options.max_size);
        return Err(Issue::error(Location::NOWHERE, IssueKind::Limit, message));
    }
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input);
    if matches!(input, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, 1..=127, ..] | [1..=127, 0, ..]) {
        return Err(Issue::error(
            Location::NOWHERE,
            IssueKind::Syntax,
            "the input is UTF-16, and FHIR is sent as UTF-8",
        ));
    }
    let invalid = |error: simdutf8::compat::Utf8Error| {
        Issue::error(Location::NOWHERE, IssueKind::Syntax, "invalid UTF-8").at(input, error.valid_up_to())
    };
    simdutf8::basic::from_utf8(input).or_else(|_| simdutf8::compat::from_utf8(input)).map_err(invalid)
}
