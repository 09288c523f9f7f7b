//! The data types that are written by a rule of their own.

use std::fmt::Write;

use fhir_rules::systems::{UCUM, is_unit};

use super::plan::Plan;
use super::zip::{self, Zip};
use super::{FREE_TEXT, Omission, Place, Walk, codes};
use crate::check::support::{DATA_ABSENT_REASON, has_only_absent_reason};
use crate::issue::{Issue, IssueKind, Path};
use crate::table::{Node, Obj};
use crate::value::primitive::scalar_text;

const OVER_89: &str = "it may show an age over 89";

impl Walk<'_, '_> {
    pub(super) fn year(&mut self, date: &str, path: &Path<'_>) -> Result<(), Omission> {
        let digits = date.get(..4).filter(|year| year.bytes().all(|byte| byte.is_ascii_digit()));
        let year = digits.ok_or(Omission::Unsafe(FREE_TEXT))?;
        if year.parse().is_ok_and(|year: u16| year < self.settings.earliest_year) {
            return Err(Omission::Unsafe(OVER_89));
        }
        if year != date {
            self.leak(path, "it has more than the year");
        }
        self.text(year);
        Ok(())
    }

    pub(super) fn coding(&mut self, coding: Node<'_>, place: Place<'_, '_>) -> Result<(), Omission> {
        let (system, code) = self.public_code(coding).ok_or(Omission::Unsafe("it is no code of a known system"))?;
        self.leave_out_children(coding, &["system", "code"], place.path);
        self.out.extend([r#"{"system":""#, system, r#"","code":""#, code, r#""},"#]);
        Ok(())
    }

    fn public_code<'a>(&self, coding: Node<'a>) -> Option<(&'a str, &'a str)> {
        let system = coding.text_of("system").filter(|system| codes::is_known(system, &self.settings.code_systems))?;
        Some((system, coding.text_of("code").filter(|code| codes::is_token(code))?))
    }

    pub(super) fn reference(
        &mut self,
        reference: Node<'_>,
        targets: Option<&[&str]>,
        is_required: bool,
        place: Place<'_, '_>,
    ) -> Result<(), Omission> {
        let text = reference.text_of("reference");
        if let Some(linked) = text.and_then(|text| (self.subject.link)(text, targets)) {
            self.leave_out_children(reference, &["reference"], place.path);
            self.out.extend([r#"{"reference":""#, &linked, r#""},"#]);
            return Ok(());
        }
        // A payer is required, and no organization is sent. A resource that has lost its patient means nothing.
        let is_payer = is_required && (place.holder.layout().type_name, place.element.name) == ("Coverage", "payor");
        if !is_payer {
            return Err(Omission::Unsafe("it does not lead to a resource of the submission, by its new id"));
        }
        if !has_only_absent_reason(reference) {
            self.leave_out_children(reference, &[], place.path);
        }
        self.absent_reason("masked");
        Ok(())
    }

    fn absent_reason(&mut self, reason: &str) {
        _ = write!(self.out, r#"{{"extension":[{{"url":"{DATA_ABSENT_REASON}","valueCode":"{reason}"}}]}},"#);
    }

    pub(super) fn quantity(&mut self, quantity: Node<'_>, place: Place<'_, '_>) -> Result<(), Omission> {
        let value = quantity.first("value").and_then(Node::scalar).map(scalar_text).ok_or(Omission::Empty)?;
        let number: f64 = value.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(Omission::Empty)?;
        let code = quantity.text_of("code").filter(|_| quantity.text_of("system") == Some(UCUM));
        let stated = code.or(quantity.text_of("unit")).or(quantity.text_of("code"));
        let unit = stated.map(codes::without_free_annotations);
        if unit.as_deref().is_some_and(|unit| !is_unit(unit) || !codes::is_unescaped(unit)) {
            return Err(Omission::Unsafe("its unit is free text"));
        }
        let (mut value, mut comparator, mut unit) = (&*value, quantity.text_of("comparator"), unit.as_deref());
        let holder = place.holder.layout().type_name;
        let is_age = quantity.type_name() == "Age" || unit == Some("a");
        if is_age && self.subject.hides_ages && holder != "Extension" {
            return Err(Omission::Unsafe(OVER_89));
        }
        if unit.and_then(codes::units_in_a_year).is_some_and(|in_a_year| number >= 90.0 * in_a_year) {
            // Only a quantity that stands alone takes a comparator.
            if !place.element.is_choice {
                return Err(Omission::Unsafe(OVER_89));
            }
            if (number, comparator, unit) != (90.0, Some(">="), Some("a")) {
                self.leak(place.path, OVER_89);
            }
            (value, comparator, unit) = ("90", Some(">="), Some("a"));
        }
        self.leave_out_children(quantity, &["value", "comparator", "unit", "system", "code"], place.path);
        let is_text = |name, expected: Option<&str>| quantity.text_of(name).is_some_and(|text| Some(text) != expected);
        if is_text("unit", stated) || is_text("system", Some(UCUM)) || stated.is_some_and(codes::has_free_annotation) {
            self.leak(place.path, "its unit is free text");
        }
        self.out.extend([r#"{"value":"#, value, ","]);
        let system = code.map(|_| UCUM);
        let members = [("comparator", comparator), ("unit", unit), ("system", system), ("code", system.and(unit))];
        for (key, text) in members.into_iter().filter_map(|(key, text)| Some((key, text?))) {
            self.key(key);
            self.text(text);
        }
        self.close('}');
        Ok(())
    }

    pub(super) fn postal_code(&mut self, index: usize, plan: &mut Plan, place: Place<'_, '_>) -> Result<(), Issue> {
        let (address, path) = (Node::Object(place.holder), place.path.child(place.element.name));
        let (stated, is_required) = (address.first("postalCode"), plan.required.has(index));
        let extensions = || stated.into_iter().flat_map(|code| code.child("extension"));
        let reason =
            extensions().find(|it| it.text_of("url") == Some(DATA_ABSENT_REASON)).and_then(|it| it.text_of("value"));
        let text = stated.and_then(Node::text);
        let zip = zip::mask(text, address.text_of("country"), reason, &self.settings.sparse_zip_areas);
        let is_supported = plan.branch_for(index, "string", None).is_some();
        let (sent, sent_reason) = match &zip {
            Zip::Area(code) if is_supported => (Some(&**code), None),
            Zip::Absent(reason) if is_required => (Some("00000"), Some(*reason)),
            _ => (None, None),
        };
        let has_more =
            extensions().count() > usize::from(reason.is_some()) || stated.is_some_and(|it| it.first("id").is_some());
        if (text, reason) != (sent, sent_reason) || has_more {
            self.leak(&path, "expected the area of a ZIP code and `00`, or `00000` with a data-absent-reason");
        }
        if let Some(code) = sent {
            self.key("postalCode");
            self.text(code);
        }
        if let Some(reason) = sent_reason {
            self.key("_postalCode");
            self.absent_reason(reason);
        }
        Ok(())
    }

    /// Writes a required text: the codes beside it, or for a resource the name of its type.
    pub(super) fn made_text(&mut self, index: usize, outer: Obj<'_>, place: Place<'_, '_>) -> Result<(), Issue> {
        let (layout, path) = (place.holder.layout(), place.path.child(place.element.name));
        let mut words = Vec::new();
        match layout.type_name {
            name if layout.is_resource => words.push(name),
            "Extension" => self.codes_in(Node::Object(outer), &mut words),
            _ => self.codes_in(Node::Object(place.holder), &mut words),
        }
        if words.is_empty() {
            let message = "the profile requires this text, and there is no code to make it from";
            return Err(Issue::error(path.location(), IssueKind::Privacy, message));
        }
        let text = words.join(", ");
        if place.holder.items(index).any(|stated| stated.text() != Some(&text) || stated.object().is_some()) {
            self.leak(&path, FREE_TEXT);
        }
        self.key(&place.element.key("string"));
        self.text(&text);
        Ok(())
    }

    fn codes_in<'a>(&self, node: Node<'a>, found: &mut Vec<&'a str>) {
        if node.type_name() == "Coding" {
            found.extend(self.public_code(node).map(|(_, code)| code).filter(|code| !found.contains(code)));
        } else if !matches!(node, Node::Leaf(_)) {
            // An extension with a URL of its own is no part of this value.
            let is_foreign = |child: Node<'_>| child.text_of("url").is_some_and(|url| url.contains(':'));
            fhir_rules::Node::children(node, &mut |_, child| {
                if !is_foreign(child) {
                    self.codes_in(child, found);
                }
            });
        }
    }
}
