//! Each kind of rule and slice, on the guide in `definitions/`.

use fhir_guide_tests::codes::{Colours, WarmColours};
use fhir_guide_tests::{
    Colour, Limited, Linked, Negated, Note, Overlapping, Parcel, Shelf, SizedShelf, Sliced, Untidy, shelf,
};
use fhir_profiles::prelude::*;
use fhir_profiles::{Error, r4};

/// Each case is the members of a resource, and the first rule that it breaks or nothing.
fn judge<T: Profile>(head: &str, cases: &[(&str, &str)]) {
    for (members, rule) in cases {
        let json = format!("{{{head}{members}}}").replace('\'', "\"").replace('~', "http://example.org/fhir/");
        match T::from_json(&json) {
            Ok(value) => {
                assert_eq!(*rule, "", "accepted {json}");
                assert_eq!(value.clone().to_json(), <T::Base>::from_json(&json).unwrap().to_json());
                assert!(value.validate().is_valid(), "{json}");
            }
            Err(error) => assert_eq!(error.issues()[0].rule(), *rule, "{json}: {error}"),
        }
    }
}

const PATIENT: &str = "'resourceType':'Patient',";

#[test]
fn rules_on_values() {
    let other = "{'extension':[{'url':'urn:x:e','valueBoolean':true}]}";
    let absent =
        "{'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/data-absent-reason','valueCode':'masked'}]}";
    let colour = |code: &str| {
        format!("'birthDate':'2000','_birthDate':{{'extension':[{{'url':'~Colour','valueCode':'{code}'}}]}}")
    };
    let coded = |code: &str| format!("{{'coding':[{{'system':'~colours','code':'{code}'}}]}}");
    judge::<Limited>(
        PATIENT,
        &[
            ("'active':true,'_active':{'id':'a'},'name':[{'text':'abc','family':'Ab'}],'multipleBirthInteger':9", ""),
            ("'active':false", "fixed"),
            ("'identifier':[{'value':'1'}]", "pattern"),
            ("'name':[{'text':'abcd'}]", "length"),
            ("'name':[{'family':'A'}]", "length"),
            ("'name':[{'family':'ab'}]", "regex"),
            (&format!("'name':[{{'_given':[{other}]}}]"), "value"),
            (&format!("'_implicitRules':{other}"), "value"),
            (&format!("'_implicitRules':{absent}"), ""),
            ("'birthDate':'1899-12-31'", "range"),
            ("'birthDate':'2030-01-02'", "range"),
            ("'multipleBirthInteger':10", "range"),
            (&colour("blue"), ""),
            (&colour("green"), "binding"),
            (&format!("'communication':[{{'language':{}}}]", coded("blue")), ""),
            (&format!("'communication':[{{'language':{}}}]", coded("green")), "binding"),
            (&format!("'maritalStatus':{}", coded("red")), ""),
            (&format!("'maritalStatus':{}", coded("blue")), "has-colour"),
            ("'contact':[{'telecom':[{'system':'phone'}]}]", ""),
            ("'contact':[{'telecom':[{'system':'fax'}]}]", "is-reachable"),
            ("'link':[{'other':{'display':'a'},'type':'refer'}]", ""),
        ],
    );
}

#[test]
fn slices_of_one_resource() {
    let coloured = |code: &str, more: &str| {
        format!(",'address':[{{'extension':[{{'url':'~Colour','valueCode':'{code}'}}]{more}}}]")
    };
    judge::<Sliced>(
        &format!("{PATIENT}'name':[{{'family':'A'}}"),
        &[
            (",{'text':'b'},{'given':['c']}]", ""),
            (",{'family':'B'}]", "cardinality"),
            ("],'identifier':[{'value':'1'},{'period':{'start':'2020'}},{'value':'2'}]", ""),
            ("],'identifier':[{'period':{'start':'2020'}},{'period':{'start':'2021'}}]", "slice:dated"),
            ("],'telecom':[{'system':'phone'},{'system':'fax'}]", ""),
            ("],'telecom':[{'system':'fax'},{'system':'phone'}]", "slicing"),
            (&format!("]{}", coloured("blue", "")), ""),
            (&format!("]{}", coloured("red", ",'city':'A'")), ""),
            (&format!("]{}", coloured("red", "")), "cardinality"),
            ("],'photo':[{'title':'open'}]", ""),
            ("],'photo':[{'title':'secret'}]", "slice:secret"),
            ("],'contact':[{'address':{'city':'A'}},{'name':{'text':'a'}}]", ""),
            ("],'contact':[{'name':{'text':'a'}},{'name':{'text':'b'}}]", "slice:named"),
        ],
    );
}

#[test]
fn a_target_decides_when_it_is_available() {
    let contained = |active| {
        format!(
            "'contained':[{{'resourceType':'Patient','id':'p','active':{active}}}],'link':[{{'target':{{'reference':'#p'}}}}]"
        )
    };
    let far = "'link':[{'target':{'reference':'Patient/1'}},{'target':{'reference':'Patient/2'}}]";
    judge::<Linked>(
        "'resourceType':'Person',",
        &[(&contained(true), ""), (&contained(false), "slicing"), (far, ""), ("'id':'a'", "slice:active")],
    );
    let warnings = |members: &str| {
        let person = Linked::from_json(format!("{{'resourceType':'Person',{members}}}").replace('\'', "\"")).unwrap();
        person.validate().issues().iter().filter(|issue| issue.message().contains("`active` is required")).count()
    };
    assert_eq!((warnings(far), warnings(&contained(true))), (1, 0));
}

#[test]
fn entries_by_type_and_profile() {
    let patient = |id, active| {
        format!(
            "{{'fullUrl':'http://a/Patient/{id}','resource':{{'resourceType':'Patient','id':'{id}','active':{active}}}}}"
        )
    };
    let person = |to| {
        format!(
            "{{'fullUrl':'http://a/Person/1','resource':{{'resourceType':'Person','link':[{{'target':{{'reference':'Patient/{to}'}}}}]}}}}"
        )
    };
    let staff = "{'resource':{'resourceType':'Practitioner'}}";
    let json = |entries: &[&str]| format!("'entry':[{}]", entries.join(","));
    let head = "'resourceType':'Bundle','type':'collection',";
    let (active, inactive) = (patient(1, true), patient(2, false));
    judge::<Parcel>(
        head,
        &[(&json(&[staff, &inactive, &person(1), &active, staff]), ""), (&json(&[&inactive]), "slice:patient")],
    );
    let read = |to| {
        Parcel::from_json(format!("{{{head}{}}}", json(&[&inactive, &person(to), &active])).replace('\'', "\""))
            .unwrap()
    };
    assert!(read(1).person.is_some_and(|entry| entry.resource.link_active.is_some()));
    assert_eq!((read(2).person.is_none(), read(2).entry.len()), (true, 2));
}

#[test]
fn an_item_that_conforms_to_two_slices_gets_a_warning() -> Result<(), Error> {
    let warnings = |name: &str| -> Result<usize, Error> {
        let validation =
            Overlapping::from_json(format!("{{{PATIENT}'name':[{name}]}}").replace('\'', "\""))?.validate();
        assert!(validation.is_valid());
        Ok(validation.issues().iter().filter(|issue| issue.rule() == "slicing").count())
    };
    assert_eq!((warnings("{'text':'a','family':'b'}")?, warnings("{'text':'a'},{'family':'b'}")?), (1, 0));
    Ok(())
}

#[test]
fn builders_add_what_the_profile_states() -> Result<(), Error> {
    let identifier = r4::Identifier::builder().value("7").build()?;
    let patient = Limited::builder().active().negated(true).add_identifier(identifier).build()?;
    let expected = r#"{"resourceType":"Patient","meta":{"profile":["~Limited"]},"modifierExtension":[{"url":"~Negated","valueBoolean":true}],"identifier":[{"system":"urn:x:mrn","value":"7"}],"active":true}"#;
    assert_eq!(patient.to_json(), expected.replace('~', "http://example.org/fhir/"));
    assert_eq!(patient.clone().into_builder().build()?, patient);
    Ok(())
}

#[test]
fn extensions_go_on_any_element() -> Result<(), Error> {
    let born = r4::Date::from(date!("2000"))
        .with_extension(Colour::new(Colours::Blue)?)?
        .with_extension(Colour::new(Colours::Red)?)?;
    assert_eq!(born.get_extensions::<Colour>()?, [Colour::new(Colours::Red)?]);
    assert!(born.clone().with_extension(Negated::new(true)?).is_err());
    let patient = Limited::builder().birth_date(born).build()?.with_extension(Negated::new(false)?)?;
    assert_eq!(patient.negated.value(), Some(false));
    assert!(patient.clone().push_extension(Negated::new(true)?).is_err());
    Ok(())
}

#[test]
fn logical_models_and_their_profiles() -> Result<(), Error> {
    let inner = shelf::BoxValue::builder().colour(WarmColours::Warm).build()?;
    let outer = shelf::BoxValue::builder().colour(WarmColours::Red).inner(inner).build()?;
    let shelf = Shelf::builder().label("a").r#box([outer]).build()?;
    assert_eq!(shelf.to_json(), r#"{"labelString":"a","box":[{"colour":"red","inner":{"colour":"warm"}}]}"#);
    let two = "'box':[{'colour':'red'},{'colour':'red'}]";
    let sized = |width| format!("'size':{{'width':{width}}},{two}");
    let one = "'size':{'width':1},'box':[{'colour':'red'}]";
    judge::<SizedShelf>(
        "'labelString':'a',",
        &[(&sized(1.5), ""), (&sized(-0.5), "range"), (two, "cardinality"), (one, "cardinality")],
    );
    assert!(WarmColours::Red.is_a(WarmColours::Warm));
    assert_eq!(r4::CodeableConcept::from(WarmColours::Red).to_code(), Some(Colours::Red));
    Ok(())
}

#[test]
fn closed_slicing_without_slices_allows_no_item() {
    judge::<Untidy>(
        PATIENT,
        &[("'name':[{'text':'a'}]", ""), ("'name':[{'text':'a'}],'telecom':[{'use':'home'}]", "cardinality")],
    );
}

#[test]
fn the_one_slice_that_states_no_value_takes_what_a_closed_slicing_has_left() -> Result<(), Error> {
    let head = format!("{PATIENT}'name':[{{'text':'a'}}],'identifier':");
    judge::<Untidy>(&head, &[("[{'use':'old'}]", ""), ("[{'use':'temp'}]", "cardinality")]);
    let read = Untidy::from_json(format!("{{{head}[{{'value':'1'}},{{'use':'old'}}]}}").replace('\'', "\""))?;
    assert_eq!((read.old.len(), read.other.len()), (1, 1));
    Ok(())
}

#[test]
fn extensions_below_a_primitives_value_are_the_primitives() {
    let coloured = |code: &str| format!(",'_birthDate':{{'extension':[{{'url':'~Colour','valueCode':'{code}'}}]}}");
    judge::<Untidy>(
        &format!("{PATIENT}'name':[{{'text':'a'}}],'birthDate':'2000'"),
        &[(&coloured("blue"), ""), (&coloured("green"), "binding"), ("", "slice:colour")],
    );
}

#[test]
fn an_untidy_logical_model_defines_its_own_elements() -> Result<(), Error> {
    let note = Note::builder().topic("a").build()?;
    assert_eq!(note.to_json(), r#"{"topic":"a"}"#);
    assert_eq!(Note::from_json(r#"{"pages":2}"#).unwrap_err().issues()[0].rule(), "cardinality");
    Ok(())
}

#[test]
fn the_report_lists_what_is_unenforced() {
    let report: serde_json::Value =
        serde_json::from_str(include_str!(concat!(env!("OUT_DIR"), "/fhir/report.json"))).unwrap();
    for (path, element, rule, reason) in [
        ("Limited", "Patient.link.type", "binding", "not-at-hand is not available"),
        ("Untidy", "Patient.name", "slicing", "closed and has no slices"),
        ("Untidy", "Patient.address", "profile", "cannot conform to a definition of ContactPoint"),
        ("Note", "Note.topic", "type", "taken as a string"),
    ] {
        let item = report["items"].as_array().unwrap().iter().find(|item| item["path"] == path).unwrap();
        let mut listed = item["unenforced"].as_array().unwrap().iter();
        let entry = listed.find(|entry| entry["element"] == element && entry["rule"] == rule);
        assert!(entry.is_some_and(|entry| entry["reason"].as_str().unwrap().contains(reason)), "{element}: {item}");
    }
}
