//! Each interaction other than search, in JSON and in XML.

use fhir_profiles::client::{Client, Error, Patch};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::ObservationStatus;
use fhir_profiles::r4::operations::{ValueSetExpand, ValueSetExpandInput};
use fhir_profiles::r4::parameters::Parameter;
use fhir_profiles::r4::{
    Bundle, CapabilityStatement, Code, CodeableConcept, Identifier, Observation, OperationOutcome, Parameters, Patient,
    search,
};
use fhir_profiles::search::code;
use fhir_profiles::value::Instant;

use crate::Result;
use crate::export::{AWKWARD, BADGES, UPSTAIRS};
use crate::judge::Judge;

pub fn run(judge: &Judge) -> Result {
    for (format, client) in [("JSON", judge.client.clone()), ("XML", judge.client.clone().xml())] {
        println!("In {format}:");
        let number = format!("{AWKWARD} {format} {}", Instant::now());
        life_of_a_resource(judge, &client, &number)?;
        conditional_writes(judge, &client, &number)?;
        transactions(judge, &client, &number)?;
        let statement = client.capabilities::<CapabilityStatement>()?;
        judge.same("capabilities", statement.fhir_version.value().map(CodeEnum::code), Some("4.0.1"));
    }
    let (call, input) =
        (ValueSetExpand::on_type(judge.client.base()), ValueSetExpandInput::builder().url(UPSTAIRS).build()?);
    for output in [judge.client.call(&call, &input)?, judge.client.call_by_get(&call, &input)?] {
        judge.same("$expand", output.r#return.expansion.as_ref().map(|expansion| expansion.contains.len()), Some(2));
    }
    Ok(())
}

fn numbered(number: &str) -> Result<Patient> {
    Ok(Patient::builder().add_identifier(Identifier::new(BADGES, number)).build()?)
}

fn by_number(number: &str) -> search::Patient {
    search::Patient::any().identifier(code(BADGES, number))
}

fn refusal<T>(result: std::result::Result<T, Error>) -> Option<u16> {
    result.err().filter(|error| error.outcome::<OperationOutcome>().is_some())?.status().map(|status| status.as_u16())
}

fn life_of_a_resource(judge: &Judge, client: &Client, number: &str) -> Result {
    let (start, new) = (Instant::now(), numbered(number)?);
    let created = client.create(&new)?;
    judge.same("create", (created.status().as_u16(), created.version()), (201, Some("1")));
    let id = created.id().ok_or("no id")?;
    let first = client.read::<Patient>(id)?;
    judge.same("read", &first.identifier, &new.identifier);
    judge.same("conditional read, unchanged", client.read_if_changed(&first)?, None);

    let changed = Patient { active: Some(true.into()), ..first.clone() };
    judge.same("update", client.update(&changed)?.version(), Some("2"));
    let stale = Patient { active: Some(false.into()), ..first.clone() };
    judge.same("update of an old version", refusal(client.update(&stale)), Some(409));
    judge.same("conditional read, changed", client.read_if_changed(&first)?.map(|it| it.active), Some(changed.active));
    judge.same("read of a version", &client.read_version::<Patient>(id, "1")?, &first);

    let patch = || Patch::json(r#"[{"op": "add", "path": "/birthDate", "value": "2000-01-01"}]"#);
    judge.same("patch of an old version", refusal(client.patch::<Patient>(id, patch().if_version("1"))), Some(409));
    judge.same("JSON Patch", client.patch::<Patient>(id, patch().if_version("2"))?.version(), Some("3"));
    let parts = [Parameter::new("type", Code::from("delete")), Parameter::new("path", "Patient.active")];
    let fhirpath = Patch::fhirpath(&Parameters::from_iter([Parameter::of_parts("operation", parts)]));
    let patched = client.patch::<Patient>(id, fhirpath)?.resource::<Patient>()?.ok_or("no resource")?;
    judge.same("FHIRPath Patch", (patched.active.value(), patched.birth_date.value()), (None, Some("2000-01-01")));

    client.delete::<Patient>(id)?;
    judge.same("read after delete", refusal(client.read::<Patient>(id)), Some(410));
    judge.same("read of an unknown id", refusal(client.read::<Patient>("nobody")), Some(404));
    let version = |patient: Patient| patient.meta.and_then(|meta| meta.version_id.value().map(str::to_owned));
    let versions: Vec<_> = client.history::<Patient>(id).collect::<std::result::Result<_, _>>()?;
    judge.same("history", versions.into_iter().filter_map(version).collect::<String>().as_str(), "4321");
    let page = client.history_since::<Patient>(&start).pages().next().ok_or("no page")??;
    judge.same("history of a type", (page.matches().flatten().count(), page.deletions().count()), (4, 1));
    Ok(())
}

fn conditional_writes(judge: &Judge, client: &Client, number: &str) -> Result {
    let (patient, search) = (numbered(number)?, || by_number(number));
    let (first, second) = (client.create_unless(&patient, search())?, client.create_unless(&patient, search())?);
    judge.same(
        "conditional create",
        (first.status().as_u16(), second.status().as_u16(), second.id()),
        (201, 200, first.id()),
    );
    let updated = client.update_where(&Patient { active: Some(true.into()), ..patient }, search())?;
    judge.same("conditional update", (updated.id(), updated.version()), (first.id(), Some("2")));
    let patched = client.patch_where(search(), Patch::json(r#"[{"op": "remove", "path": "/active"}]"#))?;
    judge.same("conditional patch", (patched.id(), patched.version()), (first.id(), Some("3")));
    client.delete_where(search())?;
    judge.same("conditional delete", refusal(client.read::<Patient>(first.id().ok_or("no id")?)), Some(410));
    Ok(())
}

fn transactions(judge: &Judge, client: &Client, number: &str) -> Result {
    let mut ids = Vec::new();
    for _ in 0..2 {
        let mut transaction = Bundle::transaction();
        let patient = transaction.create_unless(numbered(number)?, by_number(number))?;
        let note = Observation::builder().status(ObservationStatus::Final).code(CodeableConcept::from_text("Pain"));
        let note = transaction.create(note.subject(patient.clone()).build()?);
        let answers = client.transaction(&transaction.build()?)?;
        let (patient, note) = (answers.get(&patient)?, answers.get(&note)?);
        let stored = client.read::<Observation>(note.id().ok_or("no id")?)?;
        judge.same("transaction", stored.subject.as_ref().and_then(|subject| subject.target_id()), patient.id());
        ids.push(patient.id().map(str::to_owned));
        client.delete::<Observation>(note.id().ok_or("no id")?)?;
    }
    judge.same("conditional create in a transaction", &ids[0], &ids[1]);

    let mut batch = Bundle::batch();
    batch.search(by_number(number))?;
    batch.get("Patient/nobody");
    let answers: Vec<_> = client.transaction(&batch.build()?)?.iter().collect();
    let [found, absent] = <[_; 2]>::try_from(answers).map_err(|_| "not two answers")?;
    judge.same(
        "batch",
        (found?.resource::<Bundle>()?.map(|bundle| bundle.entry.len()), refusal(absent)),
        (Some(1), Some(404)),
    );

    let mut transaction = Bundle::transaction();
    let changed =
        transaction.update_where(Patient { active: Some(true.into()), ..numbered(number)? }, by_number(number))?;
    let changed = client.transaction(&transaction.build()?)?.get(&changed)?;
    judge.same(
        "conditional update in a transaction",
        (changed.id(), changed.version()),
        (ids[0].as_deref(), Some("2")),
    );
    let mut transaction = Bundle::transaction();
    transaction.delete_where(by_number(number))?;
    client.transaction(&transaction.build()?)?;
    judge.same("conditional delete in a transaction", client.search::<Patient>(by_number(number)).count(), 0);
    Ok(())
}
