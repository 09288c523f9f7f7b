//! From the demographics of US Core to those of UDS+.

use crate::__private::Described;
use crate::prelude::*;
use crate::r4::codes::AddressUse;
use crate::r4::extension::Value;
use crate::r4::{self, Coding, Extension};

pub(super) const AGE: &str = "http://fhir.org/guides/hrsa/uds-plus/StructureDefinition/uds-plus-age-extension";
const RACE: &str = "http://hl7.org/fhir/us/core/StructureDefinition/us-core-race";
const ETHNICITY: &str = "http://hl7.org/fhir/us/core/StructureDefinition/us-core-ethnicity";
const CDC_RACE_AND_ETHNICITY: &str = "urn:oid:2.16.840.1.113883.6.238";
const NULL_FLAVOR: &str = "http://terminology.hl7.org/CodeSystem/v3-NullFlavor";

/// An extension of US Core, its counterpart, and the codes that this takes. UDS+ allows no null flavor there.
const SEXES: [(&str, &str, &[&str]); 2] = [
    (
        "http://hl7.org/fhir/us/core/StructureDefinition/us-core-birthsex",
        "http://fhir.org/guides/hrsa/uds-plus/StructureDefinition/uds-plus-birthsex-extension",
        &["F", "M", "248152002", "248153007"],
    ),
    (
        "http://hl7.org/fhir/us/core/StructureDefinition/us-core-sex",
        "http://fhir.org/guides/hrsa/uds-plus/StructureDefinition/uds-plus-sex-extension",
        &["248152002", "248153007"],
    ),
];

pub(super) fn prepare(patient: &mut r4::Patient, age: r4::Quantity) {
    let extensions = &mut patient.extension;
    let (race, mut ethnicity) = (Origin::take(extensions, RACE), Origin::take(extensions, ETHNICITY));
    // The guide's default, for a patient whose race alone was captured.
    if race.is_captured() && ethnicity.categories.is_empty() && ethnicity.details.is_empty() {
        ethnicity.categories.push(Coding::new(CDC_RACE_AND_ETHNICITY, "2186-5"));
    }
    extensions.extend([race.into_extension(RACE), ethnicity.into_extension(ETHNICITY)]);
    for (source, target, codes) in SEXES {
        let code_in = |url| match &extensions.iter().find(|extension| extension.url == url)?.value {
            Some(Value::Code(code)) => codes.iter().copied().find(|known| code.value() == Some(*known)),
            _ => None,
        };
        let code = code_in(target).or_else(|| code_in(source));
        extensions.retain(|extension| extension.url != target);
        extensions.extend(code.map(|code| with_value(target, Value::Code(code.into()))));
    }
    set_age(extensions, age);
    patient.address = vec![most_recent(std::mem::take(&mut patient.address)).unwrap_or_default()];
}

pub(super) fn set_age(extensions: &mut Vec<Extension>, age: r4::Quantity) {
    extensions.retain(|extension| extension.url != AGE);
    extensions.push(with_value(AGE, Value::Quantity(Box::new(age))));
}

fn with_value(url: &str, value: Value) -> Extension {
    Extension { url: url.into(), value: Some(value), ..Described::blank() }
}

/// A current address comes before an old one, then a home, then the one that began last, and then the first.
fn most_recent(addresses: Vec<r4::Address>) -> Option<r4::Address> {
    let rank = |address: &r4::Address| {
        let period = address.period.clone().unwrap_or_default();
        let [start, end] = [period.start, period.end].map(|date| date.value().map(str::to_owned));
        let used_as = address.r#use.value();
        let is_current = used_as != Some(AddressUse::Old) && end.is_none();
        (is_current, end, matches!(used_as, None | Some(AddressUse::Home)), start)
    };
    addresses.into_iter().rev().max_by_key(rank)
}

/// A race or an ethnicity.
#[derive(Default)]
struct Origin {
    categories: Vec<Coding>,
    details: Vec<Coding>,
}

impl Origin {
    fn take(extensions: &mut Vec<Extension>, url: &str) -> Self {
        let mut origin = Self::default();
        let is_public = |coding: &Coding| matches!(coding.system.value(), Some(CDC_RACE_AND_ETHNICITY | NULL_FLAVOR));
        for part in extensions.extract_if(.., |extension| extension.url == url).flat_map(|it| it.extension) {
            match (part.url.value(), part.value) {
                (Some("ombCategory"), Some(Value::Coding(coding))) if is_public(&coding) => {
                    origin.categories.push(*coding)
                }
                (Some("detailed"), Some(Value::Coding(coding))) if is_public(&coding) => origin.details.push(*coding),
                _ => {}
            }
        }
        origin
    }

    fn is_captured(&self) -> bool {
        self.categories.iter().chain(&self.details).any(|coding| coding.system.value() != Some(NULL_FLAVOR))
    }

    /// UDS+ requires a detailed code, which US Core does not. The text is made from the codes later.
    fn into_extension(self, url: &str) -> Extension {
        let parts = |name, codings: Vec<Coding>| {
            let codings = if codings.is_empty() { vec![Coding::new(NULL_FLAVOR, "UNK")] } else { codings };
            codings.into_iter().map(move |coding| with_value(name, Value::Coding(Box::new(coding))))
        };
        let text = with_value("text", Value::String("-".into()));
        let extension =
            parts("ombCategory", self.categories).chain(parts("detailed", self.details)).chain([text]).collect();
        Extension { url: url.into(), extension, ..Described::blank() }
    }
}
