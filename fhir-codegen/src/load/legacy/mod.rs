//! Lifts definitions from DSTU1, DSTU2 and STU3 into the shape of R4.
//!
//! Ballots and tools mixed these formats freely, so each rewrite goes by the shape of one element.
//! The stated version only decides what the shape cannot.

mod element;
mod identity;
mod operation;
mod profile;
mod r4;
mod structure;
mod value_set;

use self::r4::R4;
use super::release::is_before_r4;
use super::shelf::Shelf;
use crate::FhirVersion;
use crate::document::Node;
use crate::error::Result;

pub(super) struct Lifted {
    pub root: Node,
    pub notes: Vec<String>,
}

impl Lifted {
    pub fn unchanged(root: Node) -> Self {
        Self { root, notes: Vec::new() }
    }
}

/// The lifting of one definition.
struct Lift<'a> {
    r4: &'a R4,
    notes: Vec<String>,
}

/// Only an old definition needs the core.
type LoadCore = fn() -> Result<std::rc::Rc<Shelf>>;

/// A current definition comes back untouched. An old one may become several.
pub(super) fn lift(root: Node, r4_core: LoadCore) -> Result<Vec<Lifted>> {
    let Some(format) = old_format(&root, r4_core)? else { return Ok(vec![Lifted::unchanged(root)]) };
    let r4 = R4(r4_core()?);
    let parts = match root.text("resourceType") {
        Some("Profile") => profile::split(root),
        Some("ValueSet") => value_set::split(root).into_iter().map(Lifted::unchanged).collect(),
        _ => vec![Lifted::unchanged(root)],
    };
    let lift_part = |Lifted { mut root, mut notes }| {
        notes.insert(0, format!("Lifted from {format}. It stands on R4 data types."));
        let mut lift = Lift { r4: &r4, notes };
        lift.require_url(&mut root);
        lift.resource(&mut root);
        Lifted { root, notes: lift.notes }
    };
    Ok(parts.into_iter().map(lift_part).collect())
}

/// The name of the format, if it is one before R4.
fn old_format(root: &Node, r4_core: LoadCore) -> Result<Option<&'static str>> {
    let stated = root.text("fhirVersion").unwrap_or_default();
    if matches!(stated.parse(), Ok(FhirVersion::R4b | FhirVersion::R5)) {
        return Ok(None);
    }
    let by_shape = match root.text("resourceType") {
        Some("Profile") => Some("DSTU1"),
        Some("OperationDefinition") => operation::old_format(root),
        Some("ValueSet") => value_set::old_format(root),
        Some("StructureDefinition") => match structure::old_format(root) {
            None if is_before_r4(stated) => structure::departs_from(&R4(r4_core()?), root).then_some("STU3"),
            format => format,
        },
        _ => None,
    };
    Ok(by_shape.map(|by_shape| match stated.split('.').collect::<Vec<_>>()[..] {
        ["0", "0", ..] => "DSTU1",
        ["0", ..] | ["1", "0", ..] => "DSTU2",
        ["1", ..] | ["3", ..] => "STU3",
        _ => by_shape,
    }))
}

impl Lift<'_> {
    fn resource(&mut self, root: &mut Node) {
        for contained in root.take("contained") {
            let is_value_set = contained.text("resourceType") == Some("ValueSet");
            root.add("contained", if is_value_set { value_set::split(contained) } else { vec![contained] });
        }
        let resource_type = root.text("resourceType").unwrap_or_default().to_owned();
        root.rename("requirements", "purpose");
        root.rename("display", "title");
        let telecoms = root.take("telecom").into_iter().map(|telecom| Node::default().with("telecom", telecom));
        root.add("contact", telecoms);
        match resource_type.as_str() {
            "StructureDefinition" => self.structure(root),
            "OperationDefinition" => self.operation(root),
            _ => {}
        }
        self.prune(root, &resource_type, &resource_type);
    }

    /// DSTU1 had the URL in `identifier`, and could do without one.
    fn require_url(&mut self, root: &mut Node) {
        identifier_as_url(root);
        if !root.has("url") {
            let name = ["id", "name", "code"].iter().find_map(|key| root.text(key)).unwrap_or("unnamed");
            let url = format!("urn:fhir:lifted:{}", identity::token(name));
            self.note(format!("It has no URL, and is known as {url}."));
            root.set("url", url);
        }
    }

    /// Removes the children that the R4 element `model` does not have.
    fn prune(&mut self, node: &mut Node, model: &str, place: &str) {
        let r4 = self.r4;
        let is_foreign = |name: &str| name != "resourceType" && !r4.has_path(&format!("{model}.{name}"));
        for (name, _) in node.children.extract_if(.., |(name, _)| is_foreign(name)) {
            self.left_out(place, format_args!("`{name}`"));
        }
    }

    fn left_out(&mut self, place: &str, what: impl std::fmt::Display) {
        self.note(format!("{place}: {what} has no equivalent in R4 and is left out."));
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

fn identifier_as_url(root: &mut Node) {
    if root.text("identifier").is_some() && !root.has("url") {
        root.rename("identifier", "url");
    }
}

/// Turns the references under `name` into canonical URLs.
fn make_canonical(node: &mut Node, name: &str) {
    for child in node.all_mut(name) {
        if let Some(reference) = child.take_text("reference") {
            *child = Node::leaf(reference);
        }
    }
}
