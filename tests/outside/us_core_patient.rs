//! A US Core patient with race and ethnicity. `.ci/outside` compiles it against the generated guide.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Coding, HumanName, codes::AdministrativeGender};
use us_core::us_core_patient_profile::Identifier;
use us_core::{UsCoreEthnicityExtension, UsCorePatientProfile, UsCoreRaceExtension};

fn main() -> Result<(), fhir_profiles::Error> {
    let omb = |code| Coding::new("urn:oid:2.16.840.1.113883.6.238", code);
    let patient = UsCorePatientProfile::builder()
        .identifier([Identifier::builder().system("urn:example:mrn").value("17").build()?])
        .name([HumanName::builder().family("Example").given(["Pat"]).build()?])
        .gender(AdministrativeGender::Female)
        .race(UsCoreRaceExtension::builder().omb_category([omb("2028-9")]).text("Asian").build()?)
        .ethnicity(UsCoreEthnicityExtension::builder().omb_category(omb("2186-5")).text("Not Hispanic").build()?)
        .build()?;
    assert_eq!(UsCorePatientProfile::from_json(patient.to_json())?, patient);
    assert_eq!(patient.race.map(|race| race.text.to_string()).as_deref(), Some("Asian"));
    Ok(())
}
