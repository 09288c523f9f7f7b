//! A profile's tables as a differential StructureDefinition.

mod deciding;
mod elements;
mod row;
mod rules;
mod slices;

use row::{Row, object, text};

use crate::format::json;
use crate::issue::{Error, Issue, IssueKind, Location};
use crate::table::{ContextKind, Node, Rule, Shape};
use crate::tree::Json;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

type Result<T> = std::result::Result<T, Error>;

struct Export {
    is_r5: bool,
    /// The structs that are being folded in, from the root down.
    open: Vec<&'static Shape>,
}

fn refusal(id: &str, cause: impl Into<String>) -> Error {
    Issue::error(Location::parse(id), IssueKind::Export, cause.into()).into()
}

/// `release` is that of the base type.
pub(crate) fn structure_definition(shape: &'static Shape, release: &str) -> Result<String> {
    let (table, base) = (&shape.table, &shape.base().table);
    let url = table.url.ok_or_else(|| refusal(base.path, "a StructureDefinition needs `#[fhir(url = \"...\")]`"))?;
    if base.path.contains('.') {
        return Err(refusal(
            base.path,
            "a part of a resource has no StructureDefinition: export the profile that holds it",
        ));
    }
    let version = Some(release).filter(|release| !release.is_empty());
    let mut root = Row::root(base.path);
    Export { is_r5: version == Some("5.0.0"), open: Vec::new() }.fold(shape, &mut root)?;
    if table.modifier {
        root.set("isModifier", Json::Boolean(true));
        root.set("isModifierReason", text("It changes the meaning of the element that holds it."));
    }
    let kind = if shape.layout().is_resource { "resource" } else { "complex-type" };
    let (mut contexts, mut context_invariants) = (Vec::new(), Vec::new());
    let context =
        |kind: ContextKind, expression| object([("type", text(kind.name())), ("expression", text(expression))]);
    for rule in table.rules {
        match *rule {
            Rule::Context(ContextKind::Invariant, expression) => context_invariants.push(text(expression)),
            Rule::Context(kind, expression) => contexts.push(context(kind, expression)),
            _ => {}
        }
    }
    if contexts.is_empty() {
        contexts.push(context(ContextKind::Element, "Element"));
    }
    let members = [
        ("resourceType", Some(text("StructureDefinition"))),
        ("url", Some(text(url))),
        ("version", table.version.map(text)),
        ("name", Some(text(table.rust_name))),
        ("status", Some(text("active"))),
        ("fhirVersion", version.map(text)),
        ("kind", Some(text(kind))),
        ("abstract", Some(Json::Boolean(false))),
        ("context", (base.path == "Extension").then_some(Json::Array(contexts))),
        ("contextInvariant", (!context_invariants.is_empty()).then_some(Json::Array(context_invariants))),
        ("type", Some(text(base.path))),
        ("baseDefinition", Some(text(&url_of(shape.base(), base.path)?))),
        ("derivation", Some(text("constraint"))),
        ("differential", Some(object([("element", Json::Array(root.flatten()))]))),
    ];
    let definition = object(members.into_iter().filter_map(|(key, value)| Some((key, value?))));
    Ok(json::pretty(&json::to_string(Node::Raw(&definition))))
}

/// The canonical URL by which the element `id` names a type.
fn url_of(shape: &'static Shape, id: &str) -> Result<String> {
    match shape.table.url {
        Some(url) => Ok(url.to_owned()),
        None if shape.is_profile() => {
            Err(refusal(id, format!("`{}` is named here, so it needs a `url`", shape.table.rust_name)))
        }
        None => Ok(format!("{CORE}{}", shape.type_name())),
    }
}
