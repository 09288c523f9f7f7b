//! The rule of a form: its Questionnaire, reduced to what the checker reads.

use fhir_rules::{Expression, Pattern, lexical};

use super::Unit;
use super::rows::ROOT;
use crate::document::Node;
use crate::model::Rule;
use crate::structure::{CORE, Literal};

pub(super) const SDC: &str = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";

const OF_QUESTIONNAIRE: [&str; 6] = ["url", "version", "language", "effectivePeriod", "extension", "item"];
/// Value sets are not among them, as they have become bindings.
const OF_ITEM: [&str; 12] = [
    "linkId",
    "text",
    "type",
    "required",
    "repeats",
    "maxLength",
    "enableWhen",
    "enableBehavior",
    "answerOption",
    "answerConstraint",
    "extension",
    "item",
];
const CHECKED_OF_CORE: [&str; 13] = [
    "maxDecimalPlaces",
    "maxSize",
    "maxValue",
    "mimeType",
    "minLength",
    "minValue",
    "regex",
    "questionnaire-maxOccurs",
    "questionnaire-minOccurs",
    "questionnaire-optionExclusive",
    "questionnaire-referenceProfile",
    "questionnaire-referenceResource",
    "questionnaire-unitOption",
];
const CHECKED_OF_SDC: [&str; 4] = ["enableWhenExpression", "maxQuantity", "minQuantity", "unitOpen"];
/// The checker warns where a response meets one of these.
const UNCHECKED: [(&str, &str); 3] =
    [(CORE, "questionnaire-constraint"), (CORE, "targetConstraint"), (SDC, "answerExpression")];

pub(super) fn has_condition(item: &Node) -> bool {
    item.one("enableWhen").is_some() || item.extensions(&format!("{SDC}enableWhenExpression")).next().is_some()
}

pub(super) fn of(unit: &mut Unit) -> Rule {
    let definition = unit.definition.clone();
    report_gaps(unit, &definition.root, ROOT);
    Rule::Questionnaire(object(&definition.root, "Questionnaire").spelled())
}

fn is_read(holder: &str, name: &str, child: &Node) -> bool {
    let url = child.text("url").unwrap_or_default();
    let is_among = |base, names: &[&str]| url.strip_prefix(base).is_some_and(|name| names.contains(&name));
    match (holder, name) {
        (_, "extension") => {
            is_among(CORE, &CHECKED_OF_CORE)
                || is_among(SDC, &CHECKED_OF_SDC)
                || UNCHECKED.iter().any(|(base, name)| is_among(base, &[name]))
        }
        ("Questionnaire", _) => OF_QUESTIONNAIRE.contains(&name),
        ("item", _) => OF_ITEM.contains(&name),
        _ => !matches!(name, "id" | "initialSelected"),
    }
}

/// The checker takes one value where FHIR's JSON has a list of one.
fn object(node: &Node, holder: &str) -> Literal {
    let mut members: Vec<(String, Vec<Literal>)> = Vec::new();
    for (name, child) in node.children.iter().filter(|(name, child)| is_read(holder, name, child)) {
        let value = match child.value.as_deref() {
            Some(text) if is_bare(name, text) => Literal::Bare(text.to_owned()),
            Some(text) => Literal::Text(text.to_owned()),
            None => object(child, name),
        };
        match members.iter_mut().find(|(known, _)| known == name) {
            Some((_, values)) => values.push(value),
            None => members.push((name.to_string(), vec![value])),
        }
    }
    let member = |(name, mut values): (String, Vec<Literal>)| {
        (name, if values.len() == 1 { values.remove(0) } else { Literal::List(values) })
    };
    Literal::Object(members.into_iter().map(member).collect())
}

fn is_bare(name: &str, text: &str) -> bool {
    let is_flag = matches!(name, "required" | "repeats") || name.ends_with("Boolean");
    let is_number = matches!(name, "value" | "maxLength") || name.ends_with("Integer") || name.ends_with("Decimal");
    (is_flag && matches!(text, "true" | "false")) || (is_number && lexical::Kind::Decimal.accepts(text))
}

/// Lists in the report what the checker will leave undecided.
fn report_gaps(unit: &mut Unit, item: &Node, place: &str) {
    let value_of = |base, name| item.extensions(&format!("{base}{name}")).next().map(|it| it.choice("value"));
    for (_, name) in UNCHECKED.into_iter().filter(|(base, name)| value_of(*base, *name).is_some()) {
        unit.partly_enforced(place, "extension", format!("the extension `{name}` has no check"));
    }
    if let Some(modifier) = item.one("modifierExtension").and_then(|extension| extension.text("url")) {
        unit.partly_enforced(place, "extension", format!("the modifier extension {modifier} has no check"));
    }
    if let Some(value) = value_of(SDC, "enableWhenExpression") {
        let stated = value.map(|(_, stated)| stated).filter(|it| it.text("language") == Some("text/fhirpath"));
        let reason = match stated.and_then(|stated| stated.text("expression")).map(Expression::parse) {
            Some(Ok(_)) => None,
            Some(Err(error)) => Some(format!("the expression cannot be evaluated: {error}")),
            None => Some("it has no FHIRPath expression".to_owned()),
        };
        reason.into_iter().for_each(|reason| unit.partly_enforced(place, "enableWhen", reason));
    }
    for name in ["minValue", "maxValue"] {
        if value_of(CORE, name).is_some_and(|value| value.is_none_or(|(_, limit)| limit.value.is_none())) {
            unit.partly_enforced(place, "range", format!("its `{name}` is computed"));
        }
    }
    match item.extension_text(&format!("{CORE}regex")).map(Pattern::whole) {
        Some(Err(reason)) => unit.partly_enforced(place, "regex", reason),
        Some(Ok(pattern)) if pattern.needs_full_regex() => {
            unit.notes.push(format!("{place}: its regex is checked only with the feature `full-regex`"));
        }
        _ => {}
    }
    if value_of(CORE, "questionnaire-referenceProfile").is_some() {
        unit.partly_enforced(place, "target", "it is checked only where the target and its profile are known");
    }
    for child in item.all("item") {
        report_gaps(unit, child, &format!("{ROOT}.item('{}')", child.text("linkId").unwrap_or_default()));
    }
}
