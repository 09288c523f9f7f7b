//! Writes a resource as a de-identified profile has it. It is no part of the API: `fhir_profiles::submission` is.
//!
//! Nothing is copied unless the profile supports it and its type is known to be harmless. The same walk finds leaks:
//! a leak is whatever it would leave out or change.

mod codes;
mod plan;
mod types;
mod zip;

use std::collections::BTreeMap;
use std::fmt::Write;

use fhir_rules::Scalar;
use fhir_rules::lexical::Kind;

use self::plan::{Branch, Plan, Treatment};
use crate::check::Lent;
use crate::format::{Target, json};
use crate::issue::{Error, Issue, IssueKind, Options, Path, Policy};
use crate::table::layout::Element;
use crate::table::{Node, Obj, ObjMut, Shape};
use crate::typed::parse::Document;

/// What the caller decides.
pub struct Settings {
    /// An earlier year would show that someone is over 89.
    pub earliest_year: u16,
    /// The first three digits of the ZIP codes that are masked whole.
    pub sparse_zip_areas: Vec<String>,
    /// The starts of the URLs of code systems whose codes are kept, beside the well-known public ones.
    pub code_systems: Vec<String>,
}

/// What is known of one resource.
pub struct Subject<'s> {
    pub id: &'s str,
    /// Its patient is over 89, so an age beside a year would show by how much.
    pub hides_ages: bool,
    pub link: &'s mut Link<'s>,
}

/// Gives the reference that stands for one of the source, if its target is sent and is of one of these types.
pub type Link<'s> = dyn FnMut(&str, Option<&[&str]>) -> Option<String> + 's;

pub struct Scrubber {
    pub settings: Settings,
    /// How often a supported element could not be sent, by the path of its parent's type and its name.
    pub removed: BTreeMap<(&'static str, &'static str), usize>,
    plans: Vec<(&'static Shape, Plan)>,
}

impl Scrubber {
    pub fn new(settings: Settings) -> Self {
        Self { settings, removed: BTreeMap::new(), plans: Vec::new() }
    }

    /// The JSON of a resource that meets the profile.
    pub fn scrub(&mut self, source: Node<'_>, profile: &'static Shape, subject: Subject<'_>) -> Result<String, Error> {
        let (written, _) = self.run(source, profile, subject, None);
        let (json, shape, options) = (written?, profile.base(), Options::new());
        let document = Document { input: json.as_bytes(), format: json::read, options: &options, lent: Lent::NOTHING };
        let target = Target::Object(ObjMut { data: &mut *(shape.table.new)(), shape });
        let issues = document.read(target, Some(profile), Policy::STRICT)?.issues;
        Error::unless_valid(issues.finish()).map(|_| json)
    }

    /// What [`scrub`](Self::scrub) would leave out or change.
    pub fn leaks(&mut self, value: Node<'_>, profile: &'static Shape, subject: Subject<'_>) -> Vec<Issue> {
        let (written, mut leaks) = self.run(value, profile, subject, Some(Vec::new()));
        leaks.extend(written.err().filter(|_| leaks.is_empty()));
        leaks
    }

    fn run(
        &mut self,
        source: Node<'_>,
        profile: &'static Shape,
        subject: Subject<'_>,
        leaks: Option<Vec<Issue>>,
    ) -> (Result<String, Issue>, Vec<Issue>) {
        let path = Path::root(profile.type_name());
        let Some(object) = source.object().filter(|object| std::ptr::eq(object.layout(), profile.layout())) else {
            let message = format!("expected {}, as `{}` is one", profile.type_name(), profile.table.rust_name);
            return (Err(Issue::error(path.location(), IssueKind::Type, message)), Vec::new());
        };
        let known = self.plans.iter().position(|(known, _)| std::ptr::eq(*known, profile)).unwrap_or_else(|| {
            self.plans.push((profile, Plan::of(profile)));
            self.plans.len() - 1
        });
        let mut out = String::with_capacity(1024);
        let (type_name, id, url) = (profile.type_name(), subject.id, profile.table.url.unwrap_or_default());
        out.extend([r#"{"resourceType":""#, type_name, r#"","id":""#, id, r#"","meta":{"profile":[""#, url, r#""]},"#]);
        let mut walk = Walk { settings: &self.settings, subject, out, leaks, removed: &mut self.removed };
        walk.check_meta(source, url, &path);
        let written = walk.members(object, object, &mut self.plans[known].1, &path);
        walk.close('}');
        walk.out.pop();
        (written.map(|()| walk.out), walk.leaks.unwrap_or_default())
    }
}

struct Walk<'w, 's> {
    settings: &'w Settings,
    subject: Subject<'s>,
    /// Every member and item ends with a comma, which `close` takes back.
    out: String,
    leaks: Option<Vec<Issue>>,
    removed: &'w mut BTreeMap<(&'static str, &'static str), usize>,
}

/// Why an item is not written.
enum Omission {
    /// It may identify someone, for this reason.
    Unsafe(&'static str),
    /// None of its content is written.
    Empty,
    /// It would lack a required element or a modifier.
    Broken(Issue),
}

/// One item of an element, and where it is.
#[derive(Clone, Copy)]
struct Place<'a, 'p> {
    holder: Obj<'a>,
    element: &'static Element,
    path: &'p Path<'p>,
}

const FREE_TEXT: &str = "it is free text";

impl Walk<'_, '_> {
    fn leak(&mut self, path: &Path<'_>, reason: &'static str) {
        if let Some(leaks) = &mut self.leaks {
            leaks.push(Issue::error(path.location(), IssueKind::Privacy, reason));
        }
    }

    fn close(&mut self, bracket: char) {
        self.out.truncate(self.out.strip_suffix(',').unwrap_or(&self.out).len());
        self.out.push(bracket);
        self.out.push(',');
    }

    /// `text` needs no escapes.
    fn text(&mut self, text: &str) {
        self.out.extend(["\"", text, "\","]);
    }

    fn key(&mut self, key: &str) {
        self.out.extend(["\"", key, "\":"]);
    }

    fn check_meta(&mut self, resource: Node<'_>, url: &str, path: &Path<'_>) {
        let Some(meta) = resource.first("meta").filter(|_| self.leaks.is_some()) else { return };
        fhir_rules::Node::children(meta, &mut |name, child| {
            if child.text().map(fhir_rules::naming::unversioned) != Some(url) || child.object().is_some() {
                self.leak(&path.child("meta").child(name), "of `meta`, only the profile is sent");
            }
        });
    }

    /// `outer` is the object around it, or itself at the root.
    fn members(&mut self, object: Obj<'_>, outer: Obj<'_>, plan: &mut Plan, path: &Path<'_>) -> Result<(), Issue> {
        let layout = object.layout();
        let mut fault = None;
        for index in object.present().or(plan.required).iter(layout.elements.len()) {
            let place = Place { holder: object, element: &layout.elements[index], path };
            let written = match plan.treatment(index) {
                Treatment::Replaced => Ok(()),
                Treatment::PostalCode => self.postal_code(index, plan, place),
                Treatment::MadeText => self.made_text(index, outer, place),
                Treatment::ByItem => self.element(index, plan, place),
            };
            // The search for leaks goes on after a fault.
            fault = fault.or(written.err());
        }
        fault.map_or(Ok(()), Err)
    }

    fn element(&mut self, index: usize, plan: &mut Plan, place: Place<'_, '_>) -> Result<(), Issue> {
        let Place { holder, element, path } = place;
        let (start, max, is_modifier) = (self.out.len(), plan.max(index), plan.modifiers.has(index));
        let (mut count, mut cause, mut loses_modifier) = (0, None, false);
        for (position, item) in holder.items(index).enumerate() {
            let (before, path) = (self.out.len(), path.item(element, position, || item.type_name()));
            let (branch, place) = (plan.branch(index, item), Place { path: &path, ..place });
            let is_supported = branch.is_some();
            let written = match branch.filter(|_| count < max) {
                Some(branch) => {
                    if count == 0 {
                        self.out.push_str(&branch.opening);
                    }
                    self.item(item, branch, place)
                }
                None => Err(Omission::Unsafe("the profile does not support it")),
            };
            let Err(omission) = written else {
                count += 1;
                continue;
            };
            self.out.truncate(before);
            if let Omission::Unsafe(reason) = omission {
                self.leak(&path, reason);
            }
            if is_supported && self.leaks.is_none() && plan.is_of_resource {
                *self.removed.entry((holder.layout().shape.table.path, element.name)).or_default() += 1;
            }
            loses_modifier |= is_modifier && !can_be_left_out(holder, element, item);
            cause = cause.or(Some(omission));
        }
        if count > 0 && element.is_list {
            self.close(']');
        }
        let what = match (loses_modifier, count == 0 && plan.required.has(index)) {
            (true, _) => "it changes the meaning of the rest",
            (_, true) => "the profile requires it",
            _ => return Ok(()),
        };
        self.out.truncate(start);
        let message = match cause {
            Some(Omission::Broken(issue)) => return Err(issue),
            Some(Omission::Unsafe(reason)) => format!("{what}, and it cannot be sent: {reason}"),
            Some(Omission::Empty) => format!("{what}, and it has only free text or codes of unknown systems"),
            None => format!("{what}, and the source lacks it"),
        };
        Err(Issue::error(path.child(element.name).location(), IssueKind::Privacy, message))
    }

    fn item(&mut self, item: Node<'_>, branch: &mut Branch, place: Place<'_, '_>) -> Result<(), Omission> {
        let (object, plan) = match (item, &mut branch.below) {
            (Node::Leaf(leaf), _) => return self.primitive(item, leaf.parts().kind, place),
            (Node::Object(object), Some(plan)) if !object.layout().is_resource => (object, plan),
            _ => return Err(Omission::Unsafe("it is a resource inside another")),
        };
        match object.layout().type_name {
            "Annotation" | "Attachment" | "ContactPoint" | "HumanName" | "Identifier" | "Narrative" | "SampledData"
            | "Signature" => Err(Omission::Unsafe("its type identifies someone, or holds free text")),
            "Coding" => self.coding(item, place),
            "Reference" => self.reference(item, branch.targets, branch.is_required, place),
            _ if item.is_a("Quantity") => self.quantity(item, place),
            type_name => {
                self.out.push('{');
                let start = self.out.len();
                self.members(object, place.holder, plan, place.path).map_err(Omission::Broken)?;
                let content = &self.out[start..];
                let has_content = match type_name {
                    "Extension" => content.contains("\"value"),
                    _ => !content.is_empty(),
                };
                self.close('}');
                if has_content { Ok(()) } else { Err(Omission::Empty) }
            }
        }
    }

    fn primitive(&mut self, item: Node<'_>, kind: Kind, place: Place<'_, '_>) -> Result<(), Omission> {
        self.leave_out_children(item, &[], place.path);
        let (type_name, name) = (place.holder.layout().type_name, place.element.name);
        match (kind, item.scalar().ok_or(Omission::Empty)?) {
            (_, Scalar::Boolean(value)) => _ = write!(self.out, "{value},"),
            (Kind::Integer64, Scalar::Integer(number)) => _ = write!(self.out, "\"{number}\","),
            (_, Scalar::Integer(number)) => _ = write!(self.out, "{number},"),
            (Kind::Decimal, Scalar::Text(number)) if kind.accepts(number) => self.out.extend([number, ","]),
            (Kind::Date | Kind::DateTime, Scalar::Text(date)) => return self.year(date, place.path),
            (Kind::Instant, Scalar::Text(date)) if place.element.is_choice => return self.year(date, place.path),
            (Kind::Code, Scalar::Text(code)) if codes::is_token(code) => self.text(code),
            // The plan has found this URL among the profile's slices.
            (_, Scalar::Text(url)) if (type_name, name) == ("Extension", "url") && codes::is_unescaped(url) => {
                self.text(url);
            }
            (_, Scalar::Text(state)) if (type_name, name) == ("Address", "state") && zip::is_state(state) => {
                self.text(state);
            }
            (Kind::Instant | Kind::Time, _) => return Err(Omission::Unsafe("it is a time")),
            _ => return Err(Omission::Unsafe(FREE_TEXT)),
        }
        Ok(())
    }

    /// Notes as leaks all children of a value that is written by hand, but for those of these names.
    fn leave_out_children(&mut self, node: Node<'_>, kept: &[&str], path: &Path<'_>) {
        if self.leaks.is_some() {
            fhir_rules::Node::children(node, &mut |name, child| {
                if !kept.contains(&name) {
                    self.leak(&path.child(name), "it is free text, an identifier or an extension");
                } else if child.scalar().is_some() {
                    self.leave_out_children(child, &[], &path.child(name));
                }
            });
        }
    }
}

/// Whether leaving a modifier out says nothing wrong about the patient's care.
fn can_be_left_out(holder: Obj<'_>, element: &Element, item: Node<'_>) -> bool {
    // These say whether a record is in use, which other records are of the same person, and which address is meant.
    matches!((holder.layout().type_name, element.name), (_, "active") | ("Patient", "link") | ("Address", "use"))
        || matches!(item.scalar(), Some(Scalar::Boolean(false)))
}
