//! The whole job, on the small export.

#[path = "../../../tests/client/tests/client/bulk_server.rs"]
mod bulk_server;

use fhir_profiles::client::smart::jwks;
use fhir_profiles::ndjson::Reader;
use fhir_profiles::uds_plus::v2_0_0::UdsPlusPatientReportingParameters as Report;

use self::bulk_server::{BulkServer, CLIENT_ID};
use super::*;

const KEY: &str = include_str!("../../../tests/client/tests/client/keys/ec.pem");

fn with_test_key(base: &str, _: &str) -> Result<Client> {
    Ok(Client::new(base)?.smart(BackendService::new(CLIENT_ID, Key::from_pem(KEY)?, "system/*.rs")))
}

/// Each file's name without its extension, and its text.
fn files(folder: impl AsRef<Path>) -> Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        files.push((path.file_stem().ok_or("no name")?.display().to_string(), fs::read_to_string(&path)?));
    }
    files.sort();
    Ok(files)
}

fn server(files: Vec<(String, String)>) -> Result<BulkServer> {
    Ok(BulkServer::start(&jwks([&Key::from_pem(KEY)?]), files))
}

#[test]
fn it_goes_from_the_export_to_the_import() -> Result<()> {
    let (ehr, receiver, folder) = (server(files(SMALL_EXPORT)?)?, server(Vec::new())?, tempfile::tempdir()?);
    let out = folder.path().join("out");
    run(&out, &ehr.base, Some(&receiver.base), &with_test_key)?;

    let manifest: serde_json::Value = serde_json::from_slice(&fs::read(out.join("manifest.json"))?)?;
    assert_eq!(receiver.imported(), [manifest]);
    assert_eq!(folder.path().read_dir()?.count(), 2, "only the submission and the links stay");

    let mut flags = Vec::new();
    for report in Reader::<Report>::open(out.join("Parameters.ndjson"))? {
        let names = report?.report_names;
        flags.push([names.table3a.value(), names.table7_line2a_c.value()]);
    }
    assert_eq!(flags, [[Some(true); 2], [Some(false); 2]]);

    let sent = files(&out)?;
    assert_eq!(sent.len(), 16, "14 clinical types, the reports and the manifest");
    for (name, text) in sent.iter().filter(|(name, _)| name != "manifest") {
        for secret in ["ehr-", "Testperson", "1980-", "-03-", "\"20857", "Example Street"] {
            assert!(!text.contains(secret), "{name} has {secret}");
        }
    }
    Ok(())
}

#[test]
fn a_second_run_keeps_the_ids_and_overwrites_nothing() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (out, first) = (folder.path().join("out"), folder.path().join("first"));
    run(&out, SMALL_EXPORT, None, &with_test_key)?;
    assert!(run(&out, SMALL_EXPORT, None, &with_test_key).unwrap_err().to_string().ends_with("is not empty"));
    fs::rename(&out, &first)?;
    run(&out, SMALL_EXPORT, None, &with_test_key)?;
    assert_eq!(fs::read(out.join("Encounter.ndjson"))?, fs::read(first.join("Encounter.ndjson"))?);
    Ok(())
}

#[test]
fn a_failure_leaves_nothing_and_a_gap_is_not_submitted() -> Result<()> {
    let (mut export, folder) = (files(SMALL_EXPORT)?, tempfile::tempdir()?);
    let out = folder.path().join("out");
    let without_patients = server(export.iter().filter(|(name, _)| name != "Patient").cloned().collect())?;
    assert!(run(&out, &without_patients.base, None, &with_test_key).is_err());
    assert_eq!(folder.path().read_dir()?.count(), 0);

    export.push(("Encounter".into(), r#"{"resourceType": "Encounter", "id": "ehr-e9"}"#.to_owned() + "\n"));
    let both = server(export)?;
    let error = run(&out, &both.base, Some(&both.base), &with_test_key).unwrap_err();
    assert_eq!((&*error.to_string(), both.imported()), ("not submitted, because resources were left out", vec![]));
    Ok(())
}
