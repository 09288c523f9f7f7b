//! The operations of UDS+ and CREDS.

use fhir_profiles::creds::v1_0_0::{RegistryUpload, RegistryUploadInput, RegistryUploadOutput};
use fhir_profiles::http::{Answer, Uri};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Binary, OperationOutcome};
use fhir_profiles::uds_plus::v1_1_0::*;
use serde_json::json;

use crate::*;

fn manifest() -> Value {
    json!({"resourceType": "Parameters", "parameter": [
        {"name": "inputFormat", "valueCode": "fhir+ndjson"},
        {"name": "submissionId", "valueString": "2024-1"},
        {"name": "submissionTime", "valueDateTime": "2025-02-01T09:00:00Z"},
        {"name": "hcInformation", "part": [
            {"name": "uei", "valueString": "U1"},
            {"name": "grantNumber", "valueString": "G1"},
            {"name": "hcName", "valueString": "Example Health"},
            {"name": "hcAddress", "valueAddress": {"line": ["1 Main St"], "city": "Town", "state": "VT", "postalCode": "05001"}},
            {"name": "hcContactPerson", "valueHumanName": {"family": "Example", "given": ["Contact"]}},
            {"name": "hcContactPhone", "valueContactPoint": {"system": "phone", "value": "555-0100"}},
            {"name": "hcPrenatalCareByReferralOnly", "valueBoolean": false}]},
        {"name": "importProtocol", "valueCode": "https"},
        {"name": "udsData", "part": [
            {"name": "type", "valueCode": "Patient"},
            {"name": "url", "valueUrl": "https://example.org/Patient.ndjson"},
            {"name": "expirationTime", "valueDateTime": "2025-03-01T09:00:00Z"}]}]})
}

#[test]
fn import_sends_the_manifest_itself() -> Result {
    let typed = UdsPlusImportManifest::from_json(manifest().to_string())?;
    let input = UdsPlusImportInput::builder().import_information(typed).build()?;
    let (call, nothing) = (UdsPlusImport::on_system(BASE), UdsPlusImportOutput::builder().build()?);
    assert_eq!(exchange(&call, &input, &nothing), (manifest(), Value::Null));
    assert_eq!(call.output(&response(200, "text/plain", ""))?, nothing);

    let wrapped = call.post_parameters(&input)?;
    assert_eq!(json_of(wrapped.body())["parameter"], json!([{"name": "importInformation", "resource": manifest()}]));
    assert_eq!(received::<UdsPlusImport>(&wrapped, &input).respond(&nothing).status(), 204);

    let mut broken = manifest();
    broken["parameter"].as_array_mut().unwrap().remove(1);
    let rejection = UdsPlusImport::decode("/fhir", &post("$import", FHIR_JSON, broken)).unwrap_err();
    assert!(rejection.status() == 400 && rejection.to_string().contains("submissionId"), "{rejection}");
    Ok(())
}

#[test]
fn deidentify_sends_and_gets_lists_of_files() -> Result {
    let files = json!({"resourceType": "Parameters", "parameter": [{"name": "format", "valueCode": "fhir+ndjson"}]});
    let typed = UdsPlusDeIdentifyDataUrlsParameter::from_json(files.to_string())?;
    let input = UdsPlusDeIdentifyInput::builder().input_file_urls([typed.clone()]).build()?;
    let output = UdsPlusDeIdentifyOutput::builder().deidentified_file_urls([typed]).build()?;
    let (sent, answered) = exchange(&UdsPlusDeIdentify::on_system(BASE), &input, &output);
    assert_eq!(sent["parameter"], json!([{"name": "inputFileUrls", "resource": files}]));
    assert_eq!(answered["parameter"], json!([{"name": "deidentifiedFileUrls", "resource": files}]));
    assert_eq!(UdsPlusDeIdentify::decode("/fhir", &post("$deidentify", FHIR_JSON, files))?.input, input);
    Ok(())
}

#[test]
fn registry_upload_sends_a_binary() -> Result {
    let (ndjson, lines) = ("application/fhir+ndjson", "{}\n{}\n");
    let input = RegistryUploadInput::builder().input(Binary::new(ndjson, lines)).build()?;
    let noted = json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "duplicate"}]});
    let output = RegistryUploadOutput::builder().output(OperationOutcome::from_json(noted.to_string())?).build()?;
    let call = RegistryUpload::on_system(BASE);
    let (sent, answered) = exchange(&call, &input, &output);
    assert_eq!(sent, json!({"resourceType": "Binary", "contentType": ndjson, "data": "e30Ke30K"}));
    assert_eq!(answered["parameter"], json!([{"name": "output", "resource": noted}]));
    assert_eq!(call.output(&response(200, FHIR_JSON, noted))?, output);

    let invocation = RegistryUpload::decode("/fhir", &post("$registryUpload", ndjson, lines))?;
    assert_eq!((&invocation.input, invocation.input.input.content()?), (&input, lines.into()));
    let later = invocation.accept(&Uri::from_static("http://example.org/jobs/1"));
    assert_eq!(call.answer(&later)?, Answer::Accepted(Some("http://example.org/jobs/1".into())));
    Ok(())
}
