//! The rules that are checked at run time. What cannot be checked is noted as unenforced.

use fhir_rules::{Expression, Pattern};

use super::gap::Gap;
use super::{Lowering, Unit};
use crate::definition::unversioned;
use crate::model::{Invariant, Rule};
use crate::structure::{CORE, Constraint, Literal, Profile, Requirement, Rules, Structure, Value, is_primitive};

/// What values a limit can be compared with.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Moment,
    Number,
    Time,
    Quantity,
}

impl Lowering<'_> {
    /// The rules that apply to a value of one type. `is_enum` says that the type holds the latest binding.
    ///
    /// A rule that does not apply to this type stays unmarked in the ledger, for another type of a choice to use.
    pub(super) fn rules(&mut self, unit: &mut Unit, stated: &Rules, code: &str, id: &str, is_enum: bool) -> Vec<Rule> {
        let mut rules = Vec::new();
        for entry in stated.entries() {
            if !self.applies(&entry.requirement, code) {
                continue;
            }
            unit.ledger.mark_used(entry.line);
            let is_held = match &entry.requirement {
                Requirement::Binding(url) if is_enum && stated.required_value_set() == Some(url) => true,
                Requirement::Binding(_) | Requirement::MaxValueSet(_) => stated.values().any(|value| value.exact),
                _ => false,
            };
            match (!is_held).then(|| self.checks(unit, &entry.requirement, code, id)) {
                Some(Ok(checks)) => {
                    rules.extend(checks.into_iter().filter(|new| !rules.contains(new)).collect::<Vec<_>>())
                }
                Some(Err(reason)) => unit.unenforced(id, &entry.requirement.kind(), reason),
                None => {}
            }
        }
        rules
    }

    /// Whether a rule says something of the values of one type.
    pub(super) fn applies(&self, requirement: &Requirement, code: &str) -> bool {
        match requirement {
            Requirement::Value(_) | Requirement::Invariant(_) | Requirement::Unchecked { .. } => true,
            Requirement::Binding(_) | Requirement::MaxValueSet(_) => self.is_bindable(code),
            Requirement::Regex { only_for: Some(of_type), .. } => {
                is_primitive(code) && (of_type == code || self.structures.is_a(of_type, code))
            }
            Requirement::MinLength(_) | Requirement::MaxLength(_) | Requirement::Regex { .. } => is_primitive(code),
            Requirement::MustHaveValue | Requirement::NoValue | Requirement::ValueAlternatives(_) => is_primitive(code),
            Requirement::MinValue(limit) | Requirement::MaxValue(limit) => {
                match (self.scale_of(code), self.scale_of(&limit.type_code)) {
                    (Some(Scale::Moment), Some(Scale::Quantity)) | (Some(Scale::Quantity), Some(Scale::Number)) => true,
                    (ours, theirs) => ours.is_some() && ours == theirs,
                }
            }
            Requirement::MaxDecimalPlaces(_) => code == "decimal" || self.structures.is_a(code, "Quantity"),
            Requirement::MaxSize(_) => matches!(code, "base64Binary" | "Attachment"),
            Requirement::NarrativeLanguage(_) | Requirement::NarrativeSource(_) => {
                matches!(code, "Narrative" | "xhtml")
            }
            Requirement::Type(of_type) => self.structures.is_a(code, &of_type.code),
            // These need a struct, which only the element's field can make.
            Requirement::LikeElement(_) | Requirement::Extensions(_) => false,
            // It is a rule on the element's holder.
            Requirement::AnyBinding(_) => false,
        }
    }

    /// The checks for a rule that applies, or why there can be none.
    fn checks(
        &mut self,
        unit: &mut Unit,
        requirement: &Requirement,
        code: &str,
        id: &str,
    ) -> Result<Vec<Rule>, String> {
        Ok(vec![match requirement {
            Requirement::Value(value) => value_rule(value),
            Requirement::Binding(url) | Requirement::MaxValueSet(url) => match self.codes(unit, url) {
                Ok(codes) => Rule::Binding(codes),
                Err(reason) => self.external_binding(unit, requirement, url, id, reason),
            },
            Requirement::MinLength(length) => Rule::MinLength(*length),
            Requirement::MaxLength(length) => Rule::MaxLength(*length),
            Requirement::Regex { pattern, .. } => Pattern::whole(pattern).map(|_| Rule::Regex(pattern.clone()))?,
            Requirement::MustHaveValue => Rule::MustHaveValue,
            Requirement::NoValue => Rule::NoValue,
            Requirement::NarrativeLanguage(demand) => Rule::NarrativeLanguage(demand.clone()),
            Requirement::NarrativeSource(level) => Rule::NarrativeSource(level.clone()),
            Requirement::ValueAlternatives(urls) => Rule::ValueAlternatives(urls.clone()),
            Requirement::MinValue(limit) => Rule::MinValue(self.limit(limit, code)?),
            Requirement::MaxValue(limit) => Rule::MaxValue(self.limit(limit, code)?),
            Requirement::MaxDecimalPlaces(places) => {
                let key = requirement.kind();
                Rule::Invariant(self.invariant(unit, &most_places(&key, *places, code), &key, id)?)
            }
            Requirement::MaxSize(bytes) => {
                let key = requirement.kind();
                Rule::Invariant(self.invariant(unit, &most_bytes(&key, *bytes, code), &key, id)?)
            }
            Requirement::Invariant(constraint) => {
                Rule::Invariant(self.invariant(unit, constraint, &requirement.kind(), id)?)
            }
            Requirement::Type(of_type) => {
                let mut rules = self.target_rules(unit, of_type, None, id);
                rules.extend(self.profile_rule(unit, &of_type.profiles, code, id));
                return Ok(rules);
            }
            Requirement::LikeElement(_) | Requirement::Extensions(_) | Requirement::AnyBinding(_) => {
                return Err(format!("{requirement} has no check here"));
            }
            Requirement::Unchecked { reason, .. } => return Err(reason.clone()),
        }])
    }

    pub(super) fn is_bindable(&self, code: &str) -> bool {
        matches!(code, "Coding" | "CodeableConcept" | "CodeableReference")
            || ["string", "uri", "Quantity"].iter().any(|ancestor| self.structures.is_a(code, ancestor))
    }

    fn scale_of(&self, code: &str) -> Option<Scale> {
        match code {
            "date" | "dateTime" | "instant" => Some(Scale::Moment),
            "integer" | "integer64" | "positiveInt" | "unsignedInt" | "decimal" => Some(Scale::Number),
            "time" => Some(Scale::Time),
            code => self.structures.is_a(code, "Quantity").then_some(Scale::Quantity),
        }
    }

    fn limit(&self, limit: &Value, code: &str) -> Result<String, String> {
        match (self.scale_of(code), self.scale_of(&limit.type_code)) {
            (Some(Scale::Moment), Some(Scale::Quantity)) => {
                Err("a limit that is relative to the present is not checked".to_owned())
            }
            (_, Some(Scale::Quantity)) if limit.literal.child("value").is_empty() => {
                Err("the limit has no value".to_owned())
            }
            (Some(Scale::Quantity), Some(Scale::Number)) => {
                Ok(Literal::Object(vec![("value".to_owned(), Literal::Bare(limit.literal.spelled()))]).spelled())
            }
            _ => Ok(limit.literal.spelled()),
        }
    }

    pub(super) fn invariant(
        &mut self,
        unit: &mut Unit,
        constraint: &Constraint,
        kind: &str,
        id: &str,
    ) -> Result<Invariant, String> {
        let stated = constraint.expression.as_deref().ok_or("the invariant has no FHIRPath expression")?;
        let text = fhir_rules::corrections::corrected(&constraint.key, stated).unwrap_or(stated);
        let expression =
            Expression::parse(text).map_err(|error| format!("the expression cannot be evaluated: {error}"))?;
        if let Some(name) = self.structures.json_text_read_by(&unit.definition, &expression, text) {
            return Err(format!("the expression reads inside `{name}`, which is kept as JSON text"));
        }
        // The checker finds a value set or a profile by its URL alone.
        let named = [expression.value_sets(), expression.profiles()].concat();
        let has_namesake =
            |url: &&&str| named.iter().any(|other| other != *url && unversioned(other) == unversioned(url));
        if let Some(url) = named.iter().find(has_namesake) {
            return Err(format!("the expression names several versions of {}", unversioned(url)));
        }
        // What is not available leaves the result undecided where it matters, and the rest is still checked.
        let mut gaps: Vec<Gap> = Vec::new();
        if expression.computes_a_canonical() {
            gaps.push("the URL of a value set or profile is computed".into());
        }
        let value_sets = expression
            .value_sets()
            .iter()
            .filter_map(|url| self.codes(unit, url).map_err(|reason| gaps.push(self.gap_in_codes(url, reason))).ok())
            .collect();
        let mut profiles = Vec::new();
        for url in expression.profiles() {
            match self.structure_at(url) {
                Ok(Structure::Profile(profile)) if has_struct(&profile) => {
                    profiles.push(self.reach(&profile.definition))
                }
                Ok(Structure::Base(_)) if url.starts_with(CORE) => {}
                Ok(_) => gaps.push(format!("{url} has no struct to check against").into()),
                Err(gap) => gaps.push(gap),
            }
        }
        for gap in gaps {
            unit.partly_enforced(id, kind, gap.after("checked only where it does not depend on this"));
        }
        let Constraint { key, human, is_warning, .. } = constraint.clone();
        Ok(Invariant { key, expression: text.trim().to_owned(), human, warning: is_warning, value_sets, profiles })
    }
}

pub(super) fn value_rule(value: &Value) -> Rule {
    if value.exact { Rule::Fixed(value.literal.spelled()) } else { Rule::Pattern(value.literal.spelled()) }
}

/// On a decimal, or on the value of a quantity.
fn most_places(key: &str, places: u32, code: &str) -> Constraint {
    let number = if is_primitive(code) { "$this" } else { "value" };
    let text = format!("{number}.where(hasValue()).all(toString().matches('[.][0-9]{{{places}}}[0-9]').not())");
    Constraint::error(key, format!("expected at most {places} decimal places"), text)
}

/// On base64, or on an attachment's data and on the size that it states.
fn most_bytes(key: &str, bytes: u32, code: &str) -> Constraint {
    // No string is as long as FHIRPath's largest integer.
    let [size, digits] = [bytes.into(), (4 * u64::from(bytes) + 3) / 3].map(|limit: u64| limit.min(i32::MAX as u64));
    let fits = format!(
        "where(hasValue()).all(length() <= {digits} or replaceMatches('[^A-Za-z0-9+/]', '').length() <= {digits})"
    );
    let text = match is_primitive(code) {
        true => format!("$this.{fits}"),
        false => format!("data.{fits} and size.where(hasValue()).all($this <= {size})"),
    };
    Constraint::error(key, format!("expected at most {bytes} bytes"), text)
}

/// The fixed value, or the pattern of a primitive, which leaves an item no other value.
pub(super) fn whole_value(rules: &Rules) -> Option<&Value> {
    rules.values().find(|value| value.exact || is_primitive(&value.type_code))
}

pub(super) fn has_struct(profile: &Profile) -> bool {
    !profile.base.is_primitive() && (!profile.base.is_abstract() || profile.base.name() == "Element")
}
