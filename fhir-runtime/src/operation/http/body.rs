//! From the body of a request or response to an input or output.

use fhir_rules::lexical::Kind;

use super::media::{Format, Media};
use super::signature::Signature;
use crate::check::{Mode, check};
use crate::issue::{Error, Issue, ParseOptions, Parsed};
use crate::operation::Envelope;
use crate::table::{Described, Item, Obj, ObjMut};
use crate::typed::convert::narrow_into;
use crate::typed::fhir::parse_as;
use crate::typed::{Profile, tolerate};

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
    let (mut value, mode) = (<T as Described>::blank(), Mode::parsed(options.invariants, true).with(options));
    let Err(error) = narrow_into(&mut parameters, &mut value, T::shape(), mode) else {
        return Ok(Parsed { value, warnings });
    };
    if !tolerate::is_excused(&error, options) {
        return Err(error);
    }
    let base = Obj { data: &parameters, shape: T::shape().base() };
    tolerate::profile(error, base, ObjMut { data: &mut value, shape: T::shape() }, options)?;
    // Reading the body has reported what is wrong with the base types.
    let known = check(value.node(), None, mode).issues;
    let added = check(value.node(), Some(T::shape()), mode).issues.into_iter().filter(|issue| !known.contains(issue));
    warnings.extend(added.map(Issue::warning));
    Ok(Parsed { value, warnings })
}
