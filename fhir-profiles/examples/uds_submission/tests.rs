//! The submission for the small export.

use fhir_profiles::uds_plus::v2_0_0::*;

use super::*;

fn read<T: Fhir>(file: PathBuf) -> Result<Vec<T>> {
    Ok(Reader::open(file)?.collect::<std::result::Result<_, _>>()?)
}

#[test]
fn it_conforms_and_holds_nothing_that_identifies() -> Result<()> {
    let out = tempfile::tempdir()?;
    let request = submit(Path::new(SMALL_EXPORT), out.path())?;
    assert_eq!(request.uri(), "https://receiver.example.org/fhir/$import");
    UdsPlusImportManifest::from_json(fs::read(out.path().join("manifest.json"))?)?;

    let patients: Vec<DeIdentifiedUdsPlusPatient> = read(out.path().join("Patient.ndjson"))?;
    let facts = patients.iter().map(|patient| {
        let age = &*patient.age;
        (age.value.value(), age.comparator.is_some(), patient.address.postal_code.value())
    });
    let expected = [(Some("43"), false, Some("20800")), (Some("90"), true, Some("00000"))];
    assert_eq!(Vec::from_iter(facts), expected);

    let reports: Vec<UdsPlusPatientReportingParameters> =
        read(out.path().join("Parameters.ndjson"))?;
    let seen = reports.iter().map(|report| report.report_names.table3a.value());
    assert_eq!(Vec::from_iter(seen), [Some(true), Some(false)]);

    let encounters: Vec<UdsPlusEncounter> = read(out.path().join("Encounter.ndjson"))?;
    let diagnoses: Vec<UdsPlusDiagnosis> = read(out.path().join("Condition.ndjson"))?;
    let visit = r4::Reference::from(diagnoses[0].encounter.clone().ok_or("no encounter")?);
    assert_eq!(visit.target_id(), encounters[0].id.value());
    assert_eq!(encounters[0].age.value.value.value(), Some("42"));

    for name in ["Patient", "Encounter", "Condition", "Parameters"] {
        let text = fs::read_to_string(out.path().join(format!("{name}.ndjson")))?;
        for secret in ["ehr-", "Testperson", "1980", "-03-", "20857", "Example Street"] {
            assert!(!text.contains(secret), "{name} has {secret}");
        }
    }
    Ok(())
}
