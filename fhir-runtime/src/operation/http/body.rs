//! From the body of a request or response to an input or output.

use fhir_rules::lexical::Kind;

use super::signature::Signature;
use crate::check::{Lent, Mode, check};
use crate::issue::{Error, Issue, IssueKind, ParseOptions, Parsed};
use crate::operation::Envelope;
use crate::table::{Described, Item, Obj, ObjMut};
use crate::typed::fhir::parse_as;
use crate::typed::{Profile, tolerate};
use crate::view::transfer::into_profile;
use crate::wire::{Format, Media};

/// What a body holds.
pub(super) enum Body<P: Envelope> {
    Parameters(P),
    /// A resource that stands for one parameter.
    Bare(P::Resource),
}

impl<P: Envelope> Body<P> {
    pub fn parse(
        bytes: &[u8],
        format: Format,
        signature: &Signature,
        options: &ParseOptions,
    ) -> Result<Parsed<Self>, Error> {
        let Parsed { value, warnings } = parse_as::<P::Resource>(bytes, format.reader(), options)?;
        let value = match P::from_resource(value) {
            Ok(parameters) if signature.held_in(parameters.node()).is_some() => Self::Bare(parameters.into_resource()),
            Ok(parameters) => Self::Parameters(parameters),
            Err(resource) => Self::Bare(resource),
        };
        Ok(Parsed { value, warnings })
    }

    /// The body as a `Binary`, if a parameter is one and the body is its content rather than FHIR.
    pub fn from_content(content: &[u8], media: Option<Media<'_>>, signature: &Signature) -> Option<Parsed<Self>> {
        let media = media.filter(|media| signature.has_binary() && !media.is_fhir() && Kind::Code.accepts(media.0))?;
        let is_fhir = media.format() == Some(Format::Json)
            && names_its_type(content, &["Binary", "Parameters", "OperationOutcome"]);
        (!is_fhir).then(|| Parsed { value: Self::Bare(P::binary(media.0, content)), warnings: Vec::new() })
    }

    /// `name_of` gives the parameter that a resource of some type stands for.
    pub fn into_parameters(self, name_of: impl FnOnce(&str) -> Result<&'static str, Error>) -> Result<P, Error> {
        match self {
            Self::Parameters(parameters) => Ok(parameters),
            Self::Bare(resource) => {
                let mut parameters = <P as Described>::blank();
                parameters.push_resource(name_of(resource.node().type_name())?, resource);
                Ok(parameters)
            }
        }
    }
}

fn names_its_type(json: &[u8], types: &[&str]) -> bool {
    let members = serde_json::from_slice::<std::collections::BTreeMap<String, &serde_json::value::RawValue>>(json);
    let name = members.ok().and_then(|members| serde_json::from_str::<String>(members.get("resourceType")?.get()).ok());
    name.is_some_and(|name| types.contains(&name.as_str()))
}

/// `TryFrom`, as the options change it. The warnings that it adds are those of the operation's definition.
pub(super) fn typed<T: Profile>(parameters: Parsed<T::Base>, options: &ParseOptions) -> Result<Parsed<T>, Error> {
    let Parsed { value: mut parameters, mut warnings } = parameters;
    let (mut value, mut mode) = (<T as Described>::blank(), Mode::parsed(options.invariants).with(options));
    let (base, shape) = (T::shape().base(), T::shape());
    let checked = check(parameters.node(), Some(shape), mode);
    let is_usable = !checked.issues.has_errors() && !checked.issues.has_waived_structure();
    let mut added = tolerate::excuse(checked.issues, options)?;
    let target = ObjMut { data: &mut value, shape };
    if is_usable {
        into_profile(ObjMut { data: &mut parameters, shape: base }, target, &checked.placements);
    } else if tolerate::fill_profile(Obj { data: &parameters, shape: base }, target, options, Lent::NOTHING) {
        // A resource that was untyped in the body may be typed now.
        added = Error::of(check(value.node(), Some(shape), mode).issues.finish()).into_warnings();
    } else {
        mode.policy.waives_structure = false;
        let issues = check(parameters.node(), Some(shape), mode).issues.finish();
        return Err(tolerate::cannot_hold(Error::of(issues), shape));
    }
    // Reading the body has reported what is wrong with the base types, and did not know the operation's rules.
    warnings.retain(|warning| warning.kind() != IssueKind::Waiver);
    let known = if added.is_empty() { Vec::new() } else { check(value.node(), None, mode).issues.finish() };
    let is_new = |issue: &Issue| issue.kind() == IssueKind::Waiver || !known.iter().any(|it| it.says_the_same(issue));
    warnings.extend(added.into_iter().filter(is_new));
    Ok(Parsed { value, warnings })
}
