//! Transactions, batches, documents and narrative.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, Narrative, Patient, Reference, Resource};
use fhir_profiles::{Error, Options};
use serde_json::{Value, json};

type Result<T = ()> = std::result::Result<T, Error>;

fn resource(json: Value) -> Result<Resource> {
    Resource::from_json(json.to_string())
}

fn patient(id: &str, linked_to: &str) -> Result<Resource> {
    resource(
        json!({"resourceType": "Patient", "id": id, "link": [{"other": {"reference": linked_to}, "type": "seealso"}]}),
    )
}

fn entries(bundle: &Bundle) -> Value {
    serde_json::to_value(bundle).unwrap()["entry"].take()
}

fn link(entry: &Value) -> &Value {
    &entry["resource"]["link"][0]["other"]["reference"]
}

#[test]
fn a_transaction_has_a_request_for_each_call() -> Result {
    let mut transaction = Bundle::transaction();
    let created = transaction.create(Patient::default());
    transaction.create_if_none(Patient::default(), "identifier=17");
    let updated = transaction.update(patient("a", created.reference.value().unwrap())?)?;
    transaction.delete("Patient/b");
    transaction.get("Patient?name=x");
    let error = transaction.update(Patient::default()).unwrap_err();
    assert_eq!(error.issues()[0].path(), "Bundle.entry[5].resource.id");

    let entries = entries(&transaction.build_with(&Options::new().thorough(true))?);
    let requests: Vec<_> = entries.as_array().unwrap().iter().map(|entry| entry["request"].clone()).collect();
    let expected = json!([
        {"method": "POST", "url": "Patient"},
        {"method": "POST", "url": "Patient", "ifNoneExist": "identifier=17"},
        {"method": "PUT", "url": "Patient/a"},
        {"method": "DELETE", "url": "Patient/b"},
        {"method": "GET", "url": "Patient?name=x"},
    ]);
    assert_eq!(Value::from(requests), expected);
    assert_ne!(entries[0]["fullUrl"], entries[1]["fullUrl"]);
    assert_eq!(link(&entries[2]), &entries[0]["fullUrl"]);
    assert_eq!(updated, Reference::to("Patient/a"));
    Ok(())
}

#[test]
fn references_by_id_are_linked_in_any_order() -> Result {
    let mut transaction = Bundle::transaction();
    transaction.create(patient("a", "Patient/b")?);
    transaction.create(patient("b", "Patient/a")?);
    transaction.create(patient("c", "Patient/elsewhere")?);
    let note =
        json!({"extension": [{"url": "http://example.org/told-by", "valueReference": {"reference": "Patient/c"}}]});
    transaction.create(resource(json!({"resourceType": "Patient", "_birthDate": note}))?);
    transaction.create(resource(json!({"resourceType": "Widget", "owner": [{"reference": "Patient/c"}]}))?);
    let nested =
        json!({"resourceType": "Bundle", "type": "collection", "entry": [{"resource": patient("d", "Patient/c")?}]});
    transaction.create(resource(nested)?);

    let entries = entries(&transaction.build()?);
    assert_eq!((link(&entries[0]), link(&entries[1])), (&entries[1]["fullUrl"], &entries[0]["fullUrl"]));
    assert_eq!(link(&entries[2]), "Patient/elsewhere");
    let third = &entries[2]["fullUrl"];
    assert_eq!(&entries[3]["resource"]["_birthDate"]["extension"][0]["valueReference"]["reference"], third);
    assert_eq!(&entries[4]["resource"]["owner"][0]["reference"], third);
    assert_eq!(link(&entries[5]["resource"]["entry"][0]), "Patient/c");
    Ok(())
}

#[test]
fn a_reference_that_cannot_be_resolved_as_meant_is_refused() -> Result {
    let mut twice = Bundle::transaction();
    twice.create(patient("a", "Patient/z")?);
    twice.create(patient("a", "Patient/z")?);
    twice.create(patient("b", "Patient/a")?);
    assert_eq!(twice.build().unwrap_err().issues()[0].path(), "Bundle.entry[2].resource");

    let mut batch = Bundle::batch();
    batch.update(patient("a", "Patient/z")?)?;
    let created = batch.create(patient("b", "Patient/a")?);
    assert_eq!(link(&entries(&batch.clone().build()?)[1]), "Patient/a");
    for target in ["Patient/b", created.reference.value().unwrap()] {
        let mut batch = batch.clone();
        batch.create(patient("c", target)?);
        assert!(batch.build().unwrap_err().to_string().contains("use a transaction"));
    }
    Ok(())
}

#[test]
fn a_document_starts_with_its_composition() -> Result {
    let document = |time: &str, author: &str| {
        let mut document = Bundle::document(time);
        document.add(Patient::builder().id("a").build()?);
        let composition = json!({"resourceType": "Composition", "status": "final", "type": {"text": "Note"},
            "date": "2024", "title": "Note", "author": [{"reference": author}]});
        document.build_with(resource(composition)?, &Options::new().thorough(true))
    };
    let bundle = document("2024-05-01T10:00:00Z", "Patient/a")?;
    let entries = entries(&bundle);
    assert_eq!(entries[0]["resource"]["author"][0]["reference"], entries[1]["fullUrl"]);
    assert_eq!(bundle, document("2024-05-01T10:00:00Z", "Patient/a")?);
    assert_ne!(bundle.identifier, document("2024-05-01T10:00:01Z", "Patient/a")?.identifier);
    assert!(document("2024-05-01T10:00:00Z", "Patient/absent").is_err());
    let error = Bundle::document("2024-05-01T10:00:00Z").build(Patient::default()).unwrap_err();
    assert_eq!(error.issues()[0].rule(), "bdl-11");
    Ok(())
}

#[test]
fn plain_text_is_escaped() -> Result {
    let patient = Patient::builder().text(Narrative::from_text("<script>a & b</script>\r\n]]> &nbsp;\0é")).build()?;
    let inside = "&lt;script&gt;a &amp; b&lt;/script&gt;<br/>]]&gt; &amp;nbsp;\u{fffd}é";
    assert_eq!(
        patient.text.unwrap().div.to_string(),
        format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{inside}</div>"#)
    );
    Ok(())
}
