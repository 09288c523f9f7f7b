//! `$export` at each level must give back what was loaded.

use std::collections::BTreeSet;
use std::fs;
use std::time::Duration;

use fhir_profiles::client::bulk::{Export, Job, Manifest};
use fhir_profiles::client::{Client, ErrorKind};
use fhir_profiles::http::Request;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Resource, codes::AdministrativeGender, search};
use serde_json::{Value, json};

use crate::Result;
use crate::judge::{Judge, url_of};

pub fn run(judge: &Judge) -> Result {
    let client = &judge.client;
    let all = |types: &[&'static str]| types.iter().flat_map(|name| judge.all(name)).collect::<Vec<_>>();
    let types = ["Organization", "Encounter"];
    check(judge, "$export", Export::system().types(types), all(&types))?;
    let types = ["Patient", "Immunization"];
    check(judge, "Patient/$export", Export::patients().types(types), all(&types))?;

    let women = Export::system().types(["Patient"]).filter(search::Patient::any().gender(AdministrativeGender::Female));
    check(judge, "$export with _typeFilter", women, judge.all("Patient").filter(|it| it["gender"] == "female"))?;
    let future = Export::system().types(["Patient"]).since(&instant!("2999-01-01T00:00:00+01:00"));
    check(judge, "$export with _since", future, [])?;

    let subject = &judge.all("Condition").next().ok_or("the export has no Condition")?["subject"];
    let group = json!({ "resourceType": "Group", "id": "one", "type": "person", "actual": true, "member": [{ "entity": subject }] });
    let put = Request::put(format!("{}/Group/one", client.base())).header("content-type", "application/fhir+json");
    client.send(put.body(group.to_string().into_bytes())?)?;
    let of_member = judge.all("Condition").filter(|it| it["subject"] == *subject).chain([judge.target(subject)]);
    check(judge, "Group/$export", Export::group("one").types(["Patient", "Condition"]), of_member)?;

    let job = client.start_export(Export::system().types(["Procedure"]))?;
    judge.same("an export is cancelled", client.cancel(&job).map_err(|error| error.to_string()), Ok(()));
    let refused = client.start_export(Export::group("absent")).err().and_then(|error| error.status());
    judge.same("an export of an unknown group is refused", refused.map(|status| status.as_u16()), Some(404));
    Ok(())
}

fn check<'v>(judge: &Judge, label: &str, export: Export, expected: impl IntoIterator<Item = &'v Value>) -> Result {
    let (client, folder) = (&judge.client, tempfile::tempdir()?);
    let expected: BTreeSet<_> = expected.into_iter().map(url_of).collect();
    let manifest = wait(client, client.start_export(export)?.url())?;
    let (mut streamed, mut on_disk) = (BTreeSet::new(), BTreeSet::new());
    for file in &manifest.output {
        for resource in client.read_file::<Resource>(file)? {
            streamed.insert(format!(
                "{}/{}",
                file.resource_type().unwrap_or_default(),
                resource?.id().unwrap_or_default()
            ));
        }
    }
    for path in client.download_all(&manifest, &folder, |_| {})?.output {
        for line in fs::read_to_string(path)?.lines() {
            on_disk.insert(url_of(&serde_json::from_str(line)?));
        }
    }
    let label = format!("{label} ({} resources in {} files)", expected.len(), manifest.output.len());
    judge.same(&format!("{label}, streamed"), &streamed, &expected);
    judge.same(&format!("{label}, on disk"), &on_disk, &expected);
    Ok(())
}

/// HAPI always asks for a pause of two minutes, so this takes the job up again sooner.
fn wait(client: &Client, url: &str) -> Result<Manifest> {
    for _ in 0..600 {
        match client.wait_for_export(&Job::at(url).max_wait(Duration::ZERO), |_| {}) {
            Err(error) if error.kind() == ErrorKind::Timeout => std::thread::sleep(Duration::from_secs(1)),
            result => return Ok(result?),
        }
    }
    Err("the export did not end".into())
}
