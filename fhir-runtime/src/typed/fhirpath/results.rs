//! The results of an expression as Rust types.

use std::fmt;

use fhir_rules::Scalar;
use fhir_rules::lexical::{Kind, Release};

use crate::format::json;
use crate::issue::{Error, Issue, IssueKind, Location, Options};
use crate::table::layout::Types;
use crate::table::{self, Node, NodeMut};
use crate::typed::convert::{copy_checked, fits};
use crate::typed::fhir::parse_as;
use crate::value::{Moment, Number, TimeOfDay};

/// What the results of an [`Expression`](super::Expression) can be read as.
///
/// | Type | Takes |
/// |---|---|
/// | `bool` | A boolean |
/// | `i32`, `u32`, `i64` | An integer that fits |
/// | [`Number`], `f64` | A decimal or an integer |
/// | [`Moment`], [`TimeOfDay`] | A date, dateTime or instant; a time |
/// | `String` | Any primitive, as it is written |
/// | A primitive, such as `r4::Date` | A value of its kind that it can hold, with its extensions |
/// | A data type, backbone element, resource, choice or `Resource` | A copy of an element of that type |
/// | A profile | The same, if it meets the profile's rules |
/// | [`Item`] | Anything |
///
/// The types of the first five rows pass over a primitive that has only extensions.
#[diagnostic::on_unimplemented(
    message = "the results of FHIRPath cannot be read as `{Self}`",
    note = "use `bool`, an integer, `f64`, `String`, `Number`, `Moment`, `TimeOfDay`, a FHIR type or `fhirpath::Item`",
    note = "for a code enum `C`, use `r4::Coded<C>`"
)]
pub trait FromItem: Sized {
    // No other crate can name `Found`, which seals the trait.
    #[doc(hidden)]
    fn read(found: &Found<'_>) -> Result<Option<Self>, Issue>;
}

/// A result of any type. It displays as FHIRPath's `toString()` gives it, and a complex element as its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    type_name: String,
    text: String,
}

impl Item {
    /// FHIR's type for an element, such as `code`, and FHIRPath's for a computed value, such as `String`.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl FromItem for Item {
    fn read(found: &Found<'_>) -> Result<Option<Self>, Issue> {
        Ok(Some(Self { type_name: found.0.type_name().to_owned(), text: found.0.to_string() }))
    }
}

pub struct Found<'a>(pub(super) fhir_rules::Value<'a, Node<'a>>);

/// The primitive types whose values FHIRPath takes for one another.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Boolean,
    Number,
    Moment,
    Time,
    Text,
}

impl Family {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Boolean => Self::Boolean,
            Kind::Decimal | Kind::Integer | Kind::Integer64 | Kind::PositiveInt | Kind::UnsignedInt => Self::Number,
            Kind::Date | Kind::DateTime | Kind::Instant => Self::Moment,
            Kind::Time => Self::Time,
            _ => Self::Text,
        }
    }
}

impl Found<'_> {
    /// `None` if it is no primitive.
    fn kind(&self) -> Option<Kind> {
        match self.0.as_node() {
            Some(Node::Leaf(leaf)) => Some(leaf.parts().kind),
            Some(node) => node.scalar().and_then(|_| Kind::from_name(node.type_name())),
            None => Kind::ALL.iter().copied().find(|kind| kind.name().eq_ignore_ascii_case(self.0.type_name())),
        }
    }

    fn is_in(&self, family: Family) -> bool {
        // Where the resource's type is not compiled in, dates and times are strings like any other.
        let is_untyped = matches!(self.0.as_node(), Some(Node::Raw(_)));
        let may_be = |own| own == Family::Text && is_untyped && matches!(family, Family::Moment | Family::Time);
        self.kind().map(Family::of).is_some_and(|own| own == family || may_be(own))
    }

    fn text(&self) -> Option<String> {
        self.0.as_node().is_none_or(|node| node.scalar().is_some()).then(|| self.0.to_string())
    }

    fn mismatch(&self, expected: &str) -> Issue {
        let found = match self.0.as_node() {
            // The name of such a resource's type is data.
            Some(node @ Node::Raw(_)) if node.scalar().is_none() => "JSON of a resource that has no Rust type",
            Some(Node::Object(object)) => object.layout().shape.table.path,
            _ => self.0.type_name(),
        };
        let release = if found == expected { " of another release" } else { "" };
        Issue::error(Location::NOWHERE, IssueKind::Fhirpath, format!("expected {expected}, found {found}{release}"))
    }

    fn unfit(&self, expected: &str) -> Issue {
        let message = format!("expected {expected}, which this {} is not", self.0.type_name());
        Issue::error(Location::NOWHERE, IssueKind::Fhirpath, message).about(self.0.to_string())
    }

    /// Reads the text of a primitive of this family, or of any.
    fn plain<T>(
        &self,
        family: Option<Family>,
        expected: &str,
        read: fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Issue> {
        if !family.map_or(self.kind().is_some(), |family| self.is_in(family)) {
            return Err(self.mismatch(expected));
        }
        self.text().map(|text| read(&text).ok_or_else(|| self.unfit(expected))).transpose()
    }

    /// The variant of the wanted type that takes it.
    fn variant(&self, types: &Types) -> Option<usize> {
        let node = self.0.as_node();
        if types.takes_any_resource() && matches!(node, Some(Node::Raw(_))) {
            return node.filter(|node| node.is_resource()).map(|_| types.variants.len() - 1);
        }
        let variant = match (&types.variants[..], self.kind()) {
            ([only], Some(_)) => {
                matches!(only.kind, table::Kind::Leaf { kind, .. } if self.is_in(Family::of(kind))).then_some(0)
            }
            (_, Some(kind)) => types.find(kind.name()).filter(|_| !types.takes_any_resource()),
            (_, None) => types.find(node?.type_name()),
        };
        let is_loose_primitive = self.kind().is_some() && !matches!(node, Some(Node::Leaf(_)));
        variant
            .filter(|variant| is_loose_primitive || node.is_some_and(|node| fits(node, types.variants[*variant].kind)))
    }

    /// Fills a blank value of the variant that takes it.
    fn copy_to(&self, target: NodeMut<'_>, expected: &str) -> Result<(), Issue> {
        let node = self.0.as_node();
        let NodeMut::Leaf(target) = target else {
            let node = node.ok_or_else(|| self.mismatch(expected))?;
            return copy_checked(node, target).map_err(breach);
        };
        if let Some(extras) = node.and_then(Node::object) {
            copy_checked(Node::Object(extras), NodeMut::Object(target.extras_mut())).map_err(breach)?;
        }
        let (Some(text), kind) = (self.text(), target.parts().kind) else { return Ok(()) };
        let value = match Family::of(kind) {
            Family::Boolean => text.parse().ok().map(Scalar::Boolean),
            Family::Number if kind != Kind::Decimal => text.parse().ok().map(Scalar::Integer),
            _ => Some(Scalar::Text(&text)),
        };
        let is_valid = kind.accepts(&text) || kind.accepts_in(Release::R5, &text);
        if is_valid && value.is_some_and(|value| target.set(value)) { Ok(()) } else { Err(self.unfit(expected)) }
    }
}

fn breach(error: Error) -> Issue {
    Issue::error(Location::NOWHERE, IssueKind::Fhirpath, "a result breaks the rules of its type")
        .caused_by(error.into_issues())
}

/// For messages. A backbone element is known by its path.
fn describe(kind: table::Kind, types: &[&str]) -> String {
    match kind {
        table::Kind::Object(shape) => shape.layout().shape.table.path.to_owned(),
        table::Kind::Leaf { codes: Some(_), .. } => "a code of the enum".to_owned(),
        _ => types.join(" or "),
    }
}

macro_rules! plain {
    ($($type:ty = $family:expr, $expected:literal, $read:expr;)*) => {$(
        impl FromItem for $type {
            fn read(found: &Found<'_>) -> Result<Option<Self>, Issue> {
                found.plain($family, $expected, $read)
            }
        }
    )*};
}

plain! {
    bool = Some(Family::Boolean), "a boolean", |text| text.parse().ok();
    i32 = Some(Family::Number), "an i32", |text| text.parse().ok();
    u32 = Some(Family::Number), "a u32", |text| text.parse().ok();
    i64 = Some(Family::Number), "an i64", |text| text.parse().ok();
    f64 = Some(Family::Number), "a finite f64", |text| Some(Number::read(text)?.to_f64()).filter(|it| it.is_finite());
    Number = Some(Family::Number), "a valid decimal", Number::read;
    Moment = Some(Family::Moment), "a valid date or dateTime", |text| Moment::read(text, Kind::DateTime);
    TimeOfDay = Some(Family::Time), "a valid time", TimeOfDay::read;
    String = None, "a primitive", |text| Some(text.to_owned());
}

#[diagnostic::do_not_recommend]
impl<T: table::Item> FromItem for T {
    fn read(found: &Found<'_>) -> Result<Option<Self>, Issue> {
        let expected = describe(T::kind(), T::ABOUT.types);
        match (found.variant(&Types::of(T::kind())), found.0.as_node()) {
            (Some(variant), _) => {
                let mut value = T::blank(variant);
                found.copy_to(value.node_mut(), &expected).map(|()| Some(value))
            }
            // A custom resource, or one that tolerant reading has left as JSON.
            (None, Some(node @ Node::Raw(_))) if node.is_resource() && T::ABOUT.types == [node.type_name()] => {
                let parsed = parse_as(json::to_string(node).as_bytes(), json::read, &Options::new());
                parsed.map(|parsed| Some(parsed.value)).map_err(breach)
            }
            (None, _) => Err(found.mismatch(&expected)),
        }
    }
}
