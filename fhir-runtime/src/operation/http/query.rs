//! Parameters in the query of a URL, or in a form.

use fhir_rules::lexical::{Kind, Release};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};

use super::issue;
use super::signature::{Listed, Signature, has_only};
use crate::issue::{Collector, Error, Issue, IssueKind, Location, Origin, Path, Policy};
use crate::operation::Envelope;
use crate::table::layout::Types;
use crate::table::{Item, Node, NodeMut};
use crate::value::primitive::scalar_text;
use crate::view::defaults::scalar_from_text;

/// All but the characters that mean nothing in any part of a URL.
pub(super) const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// Canonical URLs and search modifiers stay readable.
const IN_QUERY: &AsciiSet = &IN_PATH.remove(b':').remove(b'/');

/// Names and values, in order.
#[derive(Default)]
pub(super) struct Query(Vec<(String, String)>);

impl Query {
    /// The pairs of a query and of a form. One without a value is ignored, as in a search.
    pub fn parse(texts: [&[u8]; 2]) -> Result<Self, Issue> {
        let decode = |part: Option<&[u8]>| {
            let spaced: Vec<u8> =
                part.unwrap_or_default().iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
            String::from_utf8(percent_decode(&spaced).collect())
                .map_err(|_| issue(IssueKind::Syntax, "the query is not UTF-8"))
        };
        let mut pairs = Vec::new();
        for pair in texts.iter().flat_map(|text| text.split(|&byte| byte == b'&')) {
            let mut halves = pair.splitn(2, |&byte| byte == b'=');
            let (name, value) = (decode(halves.next())?, decode(halves.next())?);
            pairs.extend((!value.is_empty()).then_some((name, value)));
        }
        Ok(Self(pairs))
    }

    /// Removes the pairs of this name, and gives their values.
    pub fn take(&mut self, name: &str) -> Vec<String> {
        self.0.extract_if(.., |(key, _)| key == name).map(|(_, value)| value).collect()
    }

    pub fn push(&mut self, name: &str, value: &str) {
        self.0.push((name.to_owned(), value.to_owned()));
    }

    /// Adds an input's parameters, but for the one at `in_body`. It refuses what a URL would lose.
    pub fn push_input(&mut self, input: Node<'_>, signature: &Signature, in_body: Option<usize>) -> Result<(), Error> {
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
                Some(text) if has_only(parameter, &["name", "value"]) => self.push(name, &text),
                _ if in_body == Some(index) && has_only(parameter, &["name", "resource"]) => {}
                _ => {
                    let name =
                        signature.named(name).map_or("a parameter".into(), |listed| format!("`{}`", listed.name));
                    let what = format!("{name} is not a plain primitive, so it");
                    return Err(refusal(format!("Parameters.parameter[{index}]"), &what).into());
                }
            }
        }
        Ok(())
    }

    pub fn encoded(&self) -> String {
        let pair = |(name, value): &(String, String)| {
            format!("{}={}", utf8_percent_encode(name, IN_QUERY), utf8_percent_encode(value, IN_QUERY))
        };
        self.0.iter().map(pair).collect::<Vec<_>>().join("&")
    }

    /// Adds each pair as a parameter of the type that the definition gives it. One that it does not list is a string.
    pub fn add_to<P: Envelope>(&self, parameters: &mut P, signature: &Signature) -> Result<(), Error> {
        let (types, mut issues) = (Types::of(P::Value::kind()), Collector::new(Policy::STRICT));
        let release = P::shape().layout().release;
        for (name, text) in &self.0 {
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
