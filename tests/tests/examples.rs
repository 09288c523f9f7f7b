//! HL7's examples: each is written back the same as JSON and by way of XML, or is refused for a known violation.
//! A refused one is read tolerantly, and written back the same too.
//!
//! `docs/measurements/conformance.md` explains each kind of refusal.

#![cfg(any(feature = "r4-resources", feature = "r4b-resources", feature = "r5-resources"))]

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, mpsc};

use fhir_profiles::prelude::*;
use fhir_profiles::{Issue, ParseOptions};
use fhir_tests::{Exact, downloaded, each_file};

/// Each line of a summary, with the files that it counts and what was said about them.
type Summary = BTreeMap<String, Vec<String>>;

/// What there is to say about one file: the lines that count it, each with a detail.
fn examine<R: Fhir>(json: &str) -> BTreeMap<String, String> {
    let by_rule = |heading: &str, issues: &[Issue]| {
        let line = |issue: &Issue| (format!("{heading} {}", issue.rule()), issue.to_string());
        issues.iter().map(line).collect::<BTreeMap<_, _>>()
    };
    let without_invariants = ParseOptions::new().invariants(false);
    let strict = R::from_json(json);
    // Tolerance only acts on what is refused.
    let mut lines = strict.as_ref().err().map(|error| examine_tolerated::<R>(json, error.issues())).unwrap_or_default();
    let (value, broken) = match strict {
        Ok(value) => (value, Vec::new()),
        Err(error) => match R::from_json_with(json, &without_invariants) {
            Ok(parsed) => (parsed.value, error.issues().to_vec()),
            Err(error) => {
                lines.extend(by_rule("refused for", error.issues()));
                lines.insert("refused".into(), String::new());
                return lines;
            }
        },
    };
    lines.extend(by_rule("breaks invariant", &broken));
    lines.insert(if broken.is_empty() { "accepted" } else { "accepted without invariants" }.into(), String::new());

    let (written, validation) = (value.to_json(), value.validate());
    if written != json && Exact::parse(&written) != Exact::parse(json) {
        lines.insert("changed by JSON".into(), String::new());
    }
    match R::from_xml_with(value.to_xml(), &without_invariants) {
        Ok(parsed) if parsed.value.to_json() == written => {}
        other => _ = lines.insert("changed by XML".into(), format!("{:?}", other.err())),
    }
    if !validation.errors().eq(&broken) {
        lines.insert("judged otherwise by validate()".into(), validation.to_string());
    }
    for issue in validation.warnings().filter(|issue| issue.rule() == "unchecked") {
        let key = issue.message().split(' ').next().unwrap();
        lines.insert(format!("undecided {key}"), issue.to_string());
    }
    lines
}

/// Nothing, if tolerant reading gives the same issues and the same JSON.
fn examine_tolerated<R: Fhir>(json: &str, refusal: &[Issue]) -> BTreeMap<String, String> {
    let place = |issue: &Issue| (issue.path().to_owned(), issue.rule().to_owned());
    let (line, detail) = match R::from_json_with(json, &ParseOptions::new().tolerant(true)) {
        Err(error) => ("not tolerated", error.to_string()),
        Ok(parsed) if !parsed.warnings.iter().take(refusal.len()).map(place).eq(refusal.iter().map(place)) => {
            ("tolerated with other issues", format!("{:?}", parsed.warnings))
        }
        Ok(parsed) if Exact::parse(&parsed.value.to_json()) != Exact::parse(json) => {
            ("changed by tolerance", String::new())
        }
        Ok(_) => return BTreeMap::new(),
    };
    [(line.to_owned(), detail)].into()
}

fn summarize<R: Fhir>(package: &str) -> Summary {
    let (sender, receiver) = mpsc::sync_channel::<(String, String)>(16);
    let (receiver, summary) = (Mutex::new(receiver), Mutex::new(Summary::new()));
    let next = || receiver.lock().unwrap().recv().ok();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some((name, json)) = next() {
                    // A worker that died would leave the sender waiting.
                    let lines = std::panic::catch_unwind(|| examine::<R>(&json));
                    for (line, detail) in lines.unwrap_or_else(|_| [("panicked".into(), String::new())].into()) {
                        summary.lock().unwrap().entry(line).or_default().push(format!("{name} {detail}"));
                    }
                }
            });
        }
        each_file(&downloaded(package), move |name, json| {
            if name != "package/package.json" {
                sender.send((name.into(), json.into())).unwrap();
            }
        });
    });
    summary.into_inner().unwrap()
}

/// Prints the files behind each line that is not as expected.
fn assert_counts(summary: &Summary, expected: &[(&str, usize)]) {
    let found: BTreeSet<(&str, usize)> = summary.iter().map(|(line, files)| (line.as_str(), files.len())).collect();
    for (line, count) in found.iter().filter(|counted| !expected.contains(counted) && counted.0 != "accepted") {
        println!("{line}: {count}\n  {}", summary[*line].join("\n  "));
    }
    assert_eq!(found, expected.iter().copied().collect());
}

#[test]
#[cfg(feature = "r4-resources")]
#[ignore = "needs published material: see .ci/run"]
fn r4_examples() {
    assert_counts(
        &summarize::<fhir_profiles::r4::Resource>("hl7.fhir.r4.examples-4.0.1"),
        &[
            ("accepted", 5279),
            ("accepted without invariants", 9),
            ("breaks invariant bdl-7", 1),
            ("breaks invariant sdf-4", 4),
            ("breaks invariant txt-2", 4),
            ("refused", 18),
            ("refused for cardinality", 13),
            ("refused for format", 1),
            ("refused for target", 4),
        ],
    );
}

#[test]
#[cfg(feature = "r4b-resources")]
#[ignore = "needs published material: see .ci/run"]
fn r4b_examples() {
    assert_counts(
        &summarize::<fhir_profiles::r4b::Resource>("hl7.fhir.r4b.examples-4.3.0"),
        &[
            ("accepted", 2813),
            ("accepted without invariants", 10),
            ("breaks invariant cmd-1", 4),
            ("breaks invariant csd-1", 1),
            ("breaks invariant que-2", 1),
            ("breaks invariant sdf-10", 3),
            ("breaks invariant sdf-4", 4),
            ("refused", 17),
            ("refused for cardinality", 13),
            ("refused for format", 1),
            ("refused for target", 3),
        ],
    );
}

#[test]
#[cfg(feature = "r5-resources")]
#[ignore = "needs published material: see .ci/run"]
fn r5_examples() {
    assert_counts(
        &summarize::<fhir_profiles::r5::Resource>("hl7.fhir.r5.examples-5.0.0"),
        &[
            ("accepted", 2644),
            ("accepted without invariants", 171),
            ("breaks invariant que-2", 161),
            ("breaks invariant sdf-27", 10),
            ("refused", 7),
            ("refused for ele-1", 1),
            ("refused for target", 6),
            ("undecided docRef-1", 1),
            ("undecided docRef-2", 1),
            ("undecided enc-2", 3),
            ("undecided obs-9", 1),
            ("undecided prc-1", 1),
        ],
    );
}
