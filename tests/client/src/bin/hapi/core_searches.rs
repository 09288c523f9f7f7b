//! Each type of parameter, prefix and modifier, chains, and what shapes the result.

use std::collections::BTreeSet;

use fhir_profiles::client::AsyncClient;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::{AdministrativeGender, ConditionClinicalStatusCodes};
use fhir_profiles::r4::search::{
    Condition, Encounter, Observation, Organization, Patient, Procedure, RiskAssessment, ValueSet,
};
use fhir_profiles::r4::{self, Coding};
use fhir_profiles::search::*;
use serde_json::Value;

use crate::Result;
use crate::export::{AWKWARD, BADGES, LOINC, UCUM, UPSTAIRS, WARDS};
use crate::judge::{Judge, at, has, seconds, starts, text as text_of, url_of};

const SNOMED: &str = "http://snomed.info/sct";
const SEPSIS: &str = "91302008";

pub fn run(judge: &Judge) -> Result {
    strings_and_tokens(judge);
    ordered_values(judge);
    references(judge);
    paging(judge)?;
    shapes(judge)
}

fn strings_and_tokens(judge: &Judge) {
    let patients = |search: Patient, is_match: &dyn Fn(&Value) -> bool| judge.search::<r4::Patient>(search, is_match);
    let any = Patient::any;
    patients(any().family(AWKWARD), &|it| it["id"] == "awkward");
    patients(any().family(exact("O'Neil")), &|it| it["id"] == "plain");
    patients(any().family(exact([AWKWARD, "Yundt842"])), &|it| {
        it["id"] == "awkward" || has(it, "name.family", "Yundt842")
    });
    patients(any().family(contains("son")), &|it| {
        at(it, "name.family").iter().any(|name| text_of(name).to_lowercase().contains("son"))
    });
    patients(any().given("a").given("m"), &|it| starts(it, &["name.given"], "a") && starts(it, &["name.given"], "m"));
    patients(any().identifier(code(BADGES, AWKWARD)), &|it| it["id"] == "awkward");
    patients(any().identifier(any_code_of(BADGES)), &|it| has(it, "identifier.system", BADGES));
    patients(any().identifier([without_system("O'Neil"), code(BADGES, AWKWARD)]), &|it| it["id"] == "awkward");
    let social_security = of_type("http://terminology.hl7.org/CodeSystem/v2-0203", "SS", "999-81-5679");
    patients(any().identifier(social_security), &|it| has(it, "identifier.value", "999-81-5679"));
    patients(any().active(false), &|it| it["active"] == false);
    patients(any().gender(not(AdministrativeGender::Female)), &|it| it["gender"] != "female");
    patients(any().death_date(missing(false)), &|it| it["deceasedDateTime"].is_string());
    patients(any().birthdate(missing(true)), &|it| it["birthDate"].is_null());
    patients(any()._profile("http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient"), &|it| {
        it["meta"].is_object()
    });

    let conditions =
        |search: Condition, is_match: &dyn Fn(&Value) -> bool| judge.search::<r4::Condition>(search, is_match);
    conditions(Condition::any().code(Coding::new(SNOMED, SEPSIS)), &|it| has(it, "code.coding.code", SEPSIS));
    conditions(Condition::any().code(text("sepsis")), &|it| {
        starts(it, &["code.text", "code.coding.display"], "sepsis")
    });
    let active = Condition::any().clinical_status(ConditionClinicalStatusCodes::Active);
    conditions(active, &|it| has(it, "clinicalStatus.coding.code", "active"));

    let is_upstairs = |it: &Value| !has(it, "method.coding.code", "cellar");
    let by_method = Observation::any;
    judge.search::<r4::Observation>(by_method().method(below(code(WARDS, "upstairs"))), is_upstairs);
    judge.search::<r4::Observation>(by_method().method(above(code(WARDS, "north"))), is_upstairs);
    judge.search::<r4::Observation>(by_method().method(in_value_set(UPSTAIRS)), is_upstairs);
    judge.search::<r4::Observation>(by_method().method(not_in_value_set(UPSTAIRS)), |it| !is_upstairs(it));

    judge.search::<r4::ValueSet>(ValueSet::any().url(UPSTAIRS), |it| it["url"] == UPSTAIRS);
    judge.search::<r4::ValueSet>(ValueSet::any().url(below("http://example.org/fhir")), |it| it["url"] == UPSTAIRS);
    judge.search::<r4::ValueSet>(ValueSet::any().url(above(format!("{UPSTAIRS}/_history/1"))), |it| {
        it["url"] == UPSTAIRS
    });
}

fn ordered_values(judge: &Judge) {
    let born = |it: &Value, is_match: &dyn Fn(&str) -> bool| it["birthDate"].as_str().is_some_and(is_match);
    judge.search::<r4::Patient>(Patient::any().birthdate(date!("1949")), |it| born(it, &|day| day.starts_with("1949")));
    judge.search::<r4::Patient>(Patient::any().birthdate(ne(date!("1949-11-14"))), |it| {
        born(it, &|day| day != "1949-11-14")
    });
    let between = Patient::any().birthdate(ge(date!("1940-01-01"))).birthdate(lt(date!("2015-01-01")));
    judge.search::<r4::Patient>(between, |it| born(it, &|day| ("1940".."2015").contains(&day)));
    let (from, to) = (date_time!("2019-01-01T00:00:00+01:00"), date_time!("2020-01-01T00:00:00-05:00"));
    judge.search::<r4::Encounter>(Encounter::any().date(sa(&from)).date(eb(&to)), |it| {
        let [start, end] = ["start", "end"].map(|name| seconds(text_of(&it["period"][name])));
        start > seconds(from.as_str()) && end < seconds(to.as_str())
    });

    let risk = |it: &Value| it["prediction"][0]["probabilityDecimal"].as_i64().unwrap_or_default();
    judge.search::<r4::RiskAssessment>(RiskAssessment::any().probability(7), |it| risk(it) == 7);
    judge.search::<r4::RiskAssessment>(RiskAssessment::any().probability(gt(decimal!("24.5"))), |it| risk(it) > 24);
    // HAPI refuses a list of dates, but takes one of numbers.
    judge.search::<r4::RiskAssessment>(RiskAssessment::any().probability([lt(3), ge(28)]), |it| {
        !(3..28).contains(&risk(it))
    });
    // The specification recommends a tenth of the value.
    judge.search::<r4::RiskAssessment>(RiskAssessment::any().probability(ap(15)), |it| (14..=16).contains(&risk(it)));

    let amount =
        |it: &Value, unit: &str| it["valueQuantity"]["value"].as_i64().filter(|_| it["valueQuantity"]["code"] == unit);
    let observations =
        |search: Observation, is_match: &dyn Fn(&Value) -> bool| judge.search::<r4::Observation>(search, is_match);
    observations(Observation::any().value_quantity(le(quantity(100, UCUM, "kg"))), &|it| {
        amount(it, "kg").is_some_and(|kg| kg <= 100)
    });
    observations(Observation::any().value_quantity(quantity(55, "", "cm")), &|it| amount(it, "cm") == Some(55));
    observations(Observation::any().value_quantity(60), &|it| it["valueQuantity"]["value"] == 60);
    let tall = Observation::any().code_value_quantity((code(LOINC, "8302-2"), gt(quantity(150, UCUM, "cm"))));
    observations(tall, &|it| amount(it, "cm").is_some_and(|cm| cm > 150));
}

fn references(judge: &Judge) {
    let is_male = |reference: &Value| judge.target(reference)["gender"] == "male";
    let males = || Patient::any().gender(AdministrativeGender::Male);
    judge.search::<r4::Condition>(Condition::any().chain(Condition::SUBJECT, males()), |it| is_male(&it["subject"]));
    let urgent = Encounter::any().class("EMER").chain(Encounter::PATIENT, males());
    judge.search::<r4::Procedure>(Procedure::any().chain(Procedure::ENCOUNTER, urgent), |it| {
        let visit = judge.target(&it["encounter"]);
        visit["class"]["code"] == "EMER" && is_male(&visit["subject"])
    });
    let at_clinic = Encounter::any().chain(Encounter::SERVICE_PROVIDER, Organization::any().name("GRACEMED"));
    judge.search::<r4::Encounter>(at_clinic, |it| starts(it, &["serviceProvider.display"], "GRACEMED"));
    judge.search::<r4::Patient>(
        Patient::any().has(Condition::PATIENT, Condition::any().code(code(SNOMED, SEPSIS))),
        |it| {
            judge
                .all("Condition")
                .any(|sepsis| has(sepsis, "code.coding.code", SEPSIS) && has(sepsis, "subject.reference", &url_of(it)))
        },
    );
    // HAPI has no `:identifier`. Its refusal must come as an error, and not as no results.
    let by_badge = RiskAssessment::any().performer(identifier(code(BADGES, "1")));
    let results = judge.client.search::<r4::RiskAssessment>(by_badge);
    let statuses: Vec<_> = results.map(|item| item.err().and_then(|error| Some(error.status()?.as_u16()))).collect();
    judge.same("RiskAssessment?performer:identifier is refused", statuses, vec![Some(400)]);
}

fn paging(judge: &Judge) -> Result {
    let routine = || Encounter::any().class("AMB").count(200);
    let is_routine = |it: &Value| it["class"]["code"] == "AMB";
    for client in [judge.client.clone(), judge.client.clone().xml(), judge.client.clone().post_searches(true)] {
        judge.search_with::<r4::Encounter, _>(&client, routine(), is_routine);
    }
    judge.search_with::<r4::Patient, _>(
        &judge.client.clone().post_searches(true),
        Patient::any().family(AWKWARD),
        |it| it["id"] == "awkward",
    );

    let expected = judge.all("Encounter").filter(|it| is_routine(it)).count();
    let count = tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (mut results, mut ids) =
            (AsyncClient::new(judge.client.base())?.search::<r4::Encounter>(routine()), BTreeSet::new());
        while let Some(encounter) = results.next().await {
            ids.extend(encounter?.id.value().map(str::to_owned));
        }
        Result::Ok(ids.len())
    })?;
    judge.same("the same pages with the async client", count, expected);
    let page = judge.client.search::<r4::Encounter>(routine().total_only()).pages().next().ok_or("no page")??;
    judge.same("_summary=count", page.total(), Some(expected as u64));

    let gone =
        judge.client.resume::<r4::Encounter>(&format!("{}?_getpages=gone&_getpagesoffset=20", judge.client.base()));
    let statuses: Vec<_> = gone.map(|item| item.err().and_then(|error| Some(error.status()?.as_u16()))).collect();
    judge.same("an expired page is an error", statuses, vec![Some(410)]);
    let mut misspelled = judge.client.search::<r4::Patient>(Patient::any().raw("nmae", "x"));
    judge.same("an unknown parameter is an error", misspelled.next().is_some_and(|item| item.is_err()), true);
    Ok(())
}

fn shapes(judge: &Judge) -> Result {
    let sorted =
        Patient::any().birthdate(missing(false)).sort(Patient::GENDER).sort_descending(Patient::BIRTHDATE).count(50);
    let mut found = Vec::new();
    for patient in judge.client.search::<r4::Patient>(sorted.elements(elements!(r4::Patient { gender, birth_date }))) {
        let patient = patient?;
        found.push((patient.birth_date.value().unwrap_or_default().to_owned(), patient.name.len()));
    }
    let mut expected: Vec<_> = judge.all("Patient").filter(|it| it["birthDate"].is_string()).collect();
    expected.sort_by_key(|it| (text_of(&it["gender"]), std::cmp::Reverse(text_of(&it["birthDate"]))));
    judge.same(
        "_sort and _elements",
        found,
        expected.iter().map(|it| (text_of(&it["birthDate"]).to_owned(), 0)).collect(),
    );

    let search = Condition::any()
        .code(text("s"))
        .include(Condition::ENCOUNTER)
        .include_iterate(Encounter::SERVICE_PROVIDER)
        .count(10);
    let mut found = BTreeSet::new();
    for page in judge.client.search::<r4::Condition>(search).pages() {
        let page = page?;
        for condition in page.matches() {
            let condition = condition?;
            let visit = page
                .resolve::<r4::Encounter>(condition.encounter.as_ref().ok_or("no encounter")?)?
                .ok_or("not included")?;
            let clinic = page
                .resolve::<r4::Organization>(visit.service_provider.as_ref().ok_or("no provider")?)?
                .ok_or("not included")?;
            found.insert([condition.id.value(), clinic.name.value()].map(|text| text.unwrap_or_default().to_owned()));
        }
    }
    let expected = judge.all("Condition").filter(|it| starts(it, &["code.text", "code.coding.display"], "s"));
    let with_clinic = |it: &Value| {
        [&it["id"], &judge.target(&it["encounter"])["serviceProvider"]["display"]].map(|it| text_of(it).to_owned())
    };
    judge.same("_include and _include:iterate resolve on each page", found, expected.map(with_clinic).collect());
    Ok(())
}
