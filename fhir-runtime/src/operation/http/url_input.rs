//! An operation's input in the query of a URL, or in a form.

use fhir_rules::lexical::{Kind, Release};

use super::signature::{Listed, Signature, has_only};
use crate::issue::{Collector, Error, Issue, IssueKind, Location, Origin, Path, Policy};
use crate::operation::Envelope;
use crate::table::layout::Types;
use crate::table::{Item, Node, NodeMut};
use crate::value::primitive::scalar_text;
use crate::view::defaults::scalar_from_text;
use crate::wire::{Query, issue};

/// Adds an input's parameters, but for the one at `in_body`. It refuses what a URL would lose.
pub(super) fn push_input(
    query: &mut Query,
    input: Node<'_>,
    signature: &Signature,
    in_body: Option<usize>,
) -> Result<(), Error> {
    let refusal = |path: String, what: &str| {
        Issue::error(
            Location::parse(&path),
            IssueKind::Method,
            format!("{what} cannot go into a URL: post the input as Parameters"),
        )
    };
    if !has_only(input, &["parameter"]) {
        return Err(refusal("Parameters".into(), "an element other than `parameter`").into());
    }
    for (index, parameter) in input.child("parameter").enumerate() {
        let name = parameter.text_of("name").unwrap_or_default();
        let value = parameter.first("value").filter(|value| value.object().is_none());
        match value.and_then(Node::scalar).map(scalar_text).filter(|text| !text.is_empty()) {
            Some(text) if has_only(parameter, &["name", "value"]) => query.push(name, &text),
            _ if in_body == Some(index) && has_only(parameter, &["name", "resource"]) => {}
            _ => {
                let name = signature.named(name).map_or("a parameter".into(), |listed| format!("`{}`", listed.name));
                let what = format!("{name} is not a plain primitive, so it");
                return Err(refusal(format!("Parameters.parameter[{index}]"), &what).into());
            }
        }
    }
    Ok(())
}

/// Adds each pair as a parameter of the type that the definition gives it. One that it does not list is a string.
pub(super) fn add_to<P: Envelope>(query: &Query, parameters: &mut P, signature: &Signature) -> Result<(), Error> {
    let (types, mut issues) = (Types::of(P::Value::kind()), Collector::new(Policy::STRICT));
    let release = P::shape().layout().release;
    for (name, text) in query.pairs() {
        match signature
            .named(name)
            .map_or_else(|| kind_for_unlisted(name, text), |listed| kind_for(listed, text, release))
        {
            Ok(kind) => parameters.push_value(name, primitive(&types, kind, text)),
            Err(issue) => issues.add(issue, Origin::Reader),
        }
    }
    Error::unless_valid(issues.finish()).map(drop)
}

fn kind_for_unlisted(name: &str, text: &str) -> Result<Kind, Issue> {
    let are_strings = Kind::String.accepts(name) && Kind::String.accepts(text);
    are_strings
        .then_some(Kind::String)
        .ok_or_else(|| issue(IssueKind::Format, "a name or value in the URL is no FHIR string"))
}

/// A URL does not say which type of a choice it holds: a string if that is allowed, else the first that fits.
fn kind_for(listed: &Listed, text: &str, release: Release) -> Result<Kind, Issue> {
    // An OperationOutcome names a parameter of the URL in this way.
    let path = || Path::root("http").child(listed.name).location();
    let variants = listed.types("value").map_or(&[][..], |types| &types.variants);
    let mut kinds: Vec<Kind> = variants.iter().filter_map(|variant| variant.primitive()).collect();
    kinds.sort_by_key(|kind| *kind != Kind::String);
    match (kinds.iter().find(|kind| kind.accepts_in(release, text)), kinds.first()) {
        (Some(kind), _) => Ok(*kind),
        (None, Some(first)) => Err(Issue::lexical(path(), *first, text)),
        (None, None) => {
            Err(Issue::error(path(), IssueKind::Type, "it is not a primitive, so it must be in the body of a POST"))
        }
    }
}

fn primitive<V: Item>(types: &Types, kind: Kind, text: &str) -> V {
    let mut value = V::blank(types.find(kind.name()).unwrap_or_default());
    if let NodeMut::Leaf(leaf) = value.node_mut() {
        leaf.set(scalar_from_text(kind, text));
    }
    value
}
