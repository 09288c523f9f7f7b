//! What the targets share.

pub mod seeds;

use fhir_profiles::r4::{Extension, Parameters, Resource};
use fhir_profiles::uds_plus::{v1_0_1, v1_1_0};
use fhir_rules::{entities, xhtml, xml};
use fhir_tests::laws::{assert_well_formed, narrows, survives};

/// A Bundle with awkward values of many types.
pub const SUBJECT: &str = include_str!("../subject.json");

/// Asserts the laws on a resource, and on each profile that takes it or one of its extensions.
pub fn exercise(resource: &Resource) {
    survives(resource);
    match resource {
        Resource::Parameters(parameters) => exercise_profiles(parameters),
        Resource::OperationOutcome(outcome) => {
            outcome.extension.iter().for_each(exercise_extension);
            outcome.text.iter().filter_map(|text| text.div.value()).for_each(exercise_narrative);
        }
        _ => {}
    }
}

fn exercise_profiles(parameters: &Parameters) {
    narrows::<v1_0_1::UdsPlusPatientReportingParameters>(parameters).inspect(survives);
    narrows::<v1_1_0::UdsPlusPatientReportingParameters>(parameters).inspect(survives);
    narrows::<v1_1_0::UdsPlusImportManifest>(parameters).inspect(survives);
}

fn exercise_extension(extension: &Extension) {
    survives(extension);
    narrows::<v1_1_0::UdsPlusGenderIdentityExtension>(extension).inspect(survives);
}

/// A narrative that passes `txt-1` must be XML, or else `to_xml` would write its markup as text.
fn exercise_narrative(div: &str) {
    if xhtml::check_narrative(div).is_ok() {
        assert_well_formed(xml::after_declaration(entities::numbered(div).trim_ascii_start()));
    }
}
