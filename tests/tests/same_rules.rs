//! Two forms of one definition lower to the same rules: ours and the published one, a differential and its snapshot.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use fhir_codegen::{Config, FhirVersion};
use fhir_tests::{each_file, root, shared};

/// The code of each file, without prose, versions and layout.
fn rules(config: Config) -> BTreeMap<String, String> {
    let out = tempfile::tempdir().unwrap();
    config.out(out.path()).offline(true).generate().unwrap();
    let files = fs::read_dir(out.path()).unwrap().map(|entry| entry.unwrap().path());
    let named = |path: &Path| {
        (path.file_stem().unwrap().to_string_lossy().into_owned(), essence(&fs::read_to_string(path).unwrap()))
    };
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).map(|path| named(&path)).collect()
}

fn essence(source: &str) -> String {
    let code =
        source.lines().map(str::trim).filter(|line| !line.starts_with("///") && !line.starts_with("#[fhir(version"));
    let code: String = code.flat_map(str::split_whitespace).collect();
    let code = without_warnings(&code);
    // The author's text ends its invariant, but for the types that the expression uses.
    let mut parts = code.split(",human=");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |code, part| {
        let end = if part.starts_with("r#") { "\"#" } else { "\"" };
        let text = part.trim_start_matches("r#")[1..].replace("\\\"", "''");
        code + &text[text.find(end).unwrap() + end.len()..]
    })
}

/// What a snapshot has lost of its parents' rules is a warning of thorough checks, and no rule of its own.
fn without_warnings(code: &str) -> String {
    let mut parts = code.split("#[fhir(unchecked(");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |code, part| code + part.split_once("))]").map_or("", |(_, rest)| rest))
}

fn package(name: &str) -> std::path::PathBuf {
    shared(&format!("packages/{name}.tgz"))
}

fn assert_same(ours: &str, published: Config, files: &[&str]) {
    let (ours, published) =
        (rules(Config::new().source(root().join("definitions/guides").join(ours))), rules(published));
    files.iter().for_each(|file| assert_eq!(ours[*file], published[*file], "{file}"));
}

#[test]
#[ignore = "needs published material: see .ci/run"]
fn shipped_definitions_equal_the_published_ones() {
    let files =
        ["uds_plus_patient_reporting_parameters", "uds_plus_import_manifest", "uds_plus_gender_identity_extension"];
    for (version, name) in
        [("1.0.0", "fhir.us.uds-plus"), ("1.0.1", "fhir.hrsa.uds-plus"), ("1.1.0", "fhir.hrsa.uds-plus")]
    {
        let published = Config::new().source(package(&format!("{name}-{version}")));
        assert_same(
            &format!("uds-plus-{version}"),
            published.include("*-parameters").include("*-manifest").include("*-gender-identity-*"),
            &files,
        );
    }
    let files =
        ["cql_options", "cqlcql_input", "cqlcql_output", "cql_library_evaluate_input", "cql_library_evaluate_output"];
    assert_same("cql-1.0.0", Config::new().source(shared("loose/cql-1.0.0")), &files);
    assert_same("cpg-1.0.0", Config::new().source(shared("loose/cpg-1.0.0")), &["cpgcql_input", "cpgcql_output"]);
    let tools = Config::new().source(shared("loose/tools")).fhir_version(FhirVersion::R4);
    assert_same("tools-0.2.0", tools, &["value_set_expansion_parameter"]);
}

/// The files that differ between a package, and the same package without the snapshots that can be derived.
fn differences(name: &str, us_core: Option<&str>) -> Vec<String> {
    let differentials = tempfile::tempdir().unwrap();
    each_file(&package(name), |path, json| {
        let Some(file) = path.strip_prefix("package/").filter(|file| !file.contains('/')) else { return };
        let mut resource: serde_json::Value = serde_json::from_str(json).unwrap();
        // The guide on questionnaires that one profile of US Core derives from is not available.
        if !resource["baseDefinition"].as_str().is_some_and(|parent| parent.contains("/uv/sdc/")) {
            resource.as_object_mut().unwrap().remove("snapshot");
        }
        fs::write(differentials.path().join(file), resource.to_string()).unwrap();
    });
    let config = us_core
        .iter()
        .fold(Config::new(), |config, version| config.dependency(package(&format!("hl7.fhir.us.core-{version}"))));
    differing_files(config.clone().source(package(name)), config.source(differentials.path()))
}

fn differing_files(with_snapshots: Config, with_differentials: Config) -> Vec<String> {
    let (published, derived) = (rules(with_snapshots), rules(with_differentials));
    let files: BTreeSet<&String> = published.keys().chain(derived.keys()).collect();
    assert!(files.len() > 10);
    files.into_iter().filter(|file| published.get(*file) != derived.get(*file)).cloned().collect()
}

/// docs/measurements/conformance.md explains each difference.
macro_rules! packages {
    ($($test:ident: $name:literal on $us_core:expr => $differences:expr;)*) => {$(
        #[test]
        #[ignore = "needs published material: see .ci/run"]
        fn $test() {
            let explained: &[&str] = &$differences;
            assert_eq!(differences($name, $us_core), explained);
        }
    )*};
}

packages! {
    uds_plus_1_0_0: "fhir.us.uds-plus-1.0.0" on Some("6.0.0") => [];
    uds_plus_1_0_1: "fhir.hrsa.uds-plus-1.0.1" on Some("6.1.0") => ["de_identified_uds_plus_patient", "uds_plus_diagnosis"];
    uds_plus_1_1_0: "fhir.hrsa.uds-plus-1.1.0" on Some("6.1.0") => [];
    us_core_3_1_1: "hl7.fhir.us.core-3.1.1" on None => [
        "us_core_goal_profile",
        "us_core_pediatric_bm_ifor_age_observation_profile",
        "us_core_pediatric_head_occipital_frontal_circumference_percentile_profile",
        "us_core_pediatric_weight_for_height_observation_profile",
    ];
    us_core_6_0_0: "hl7.fhir.us.core-6.0.0" on None => [];
    us_core_6_1_0: "hl7.fhir.us.core-6.1.0" on None => [];
    ips: "hl7.fhir.uv.ips-1.1.0" on None => ["observation_results_laboratory_uv_ips", "observation_results_pathology_uv_ips", "observation_results_radiology_uv_ips"];
    carin: "hl7.fhir.us.carin-bb-2.0.0" on Some("3.1.1") => ["c4bb_organization", "c4bb_practitioner"];
    plan_net: "hl7.fhir.us.davinci-pdex-plan-net-1.1.0" on Some("3.1.1") => ["practitioner_qualification"];
}

/// docs/measurements/conformance.md explains each difference.
#[test]
#[ignore = "needs published material: see .ci/run"]
fn german_guides_equal_their_snapshots() {
    let guides = ["kbv.ita.erp-1.4.3", "kbv.ita.for-1.3.1", "kbv.basis-1.7.0"];
    let others = ["de.basisprofil.r4-1.5.2", "de.fhir.medication-1.0.7", "gematik.kbv.sfhir.cs.vs-1.7.0"];
    let in_folder = |folder: &str| {
        let config = guides.iter().fold(Config::new(), |all, name| all.source(shared(&format!("{folder}/{name}.tgz"))));
        others.iter().fold(config, |all, name| all.dependency(shared(&format!("world/{name}.tgz"))))
    };
    let observations = [
        "blood_pressure",
        "body_height",
        "body_temperature",
        "body_weight",
        "care_level",
        "head_circumference",
        "heart_rate",
        "peripheral_oxygen_saturation",
        "respiratory_rate",
    ];
    let mut explained = Vec::from(observations.map(|name| format!("kbv_pr_base_observation_{name}")));
    explained.push("kbv_pr_erp_prescription".to_owned());
    assert_eq!(differing_files(in_folder("world/snapshots"), in_folder("world")), explained);
}
