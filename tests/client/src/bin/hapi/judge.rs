//! Works out from plain JSON what a search must find, and compares.

use std::cell::Cell;
use std::fmt::Debug;
use std::process::ExitCode;

use fhir_profiles::client::Client;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{OperationOutcome, Resource};
use fhir_profiles::search::{Finds, ResourceType};
use serde_json::Value;

pub struct Judge {
    pub client: Client,
    data: Vec<Value>,
    passed: Cell<usize>,
    failed: Cell<usize>,
}

impl Judge {
    pub fn new(client: Client, data: Vec<Value>) -> Self {
        Self { client, data, passed: Cell::new(0), failed: Cell::new(0) }
    }

    pub fn all(&self, resource_type: &str) -> impl Iterator<Item = &Value> {
        self.data.iter().filter(move |resource| resource["resourceType"] == resource_type)
    }

    pub fn target(&self, reference: &Value) -> &Value {
        let (resource_type, id) = text(&reference["reference"]).split_once('/').unwrap_or_default();
        self.all(resource_type).find(|resource| resource["id"] == id).unwrap_or(&Value::Null)
    }

    /// The server must find just the resources that `is_match` picks, and each must parse as a `T`.
    pub fn search<T: Fhir + Into<Resource>>(&self, search: impl Finds<T>, is_match: impl Fn(&Value) -> bool) {
        self.search_with(&self.client, search, is_match);
    }

    pub fn search_with<T: Fhir + Into<Resource>, S: Finds<T>>(
        &self,
        client: &Client,
        search: S,
        is_match: impl Fn(&Value) -> bool,
    ) {
        let pairs: Vec<_> = search.pairs().map(|(name, value)| format!("{name}={value}")).collect();
        let mut expected: Vec<_> =
            self.all(S::Type::NAME).filter(|it| is_match(it)).map(|it| text(&it["id"]).to_owned()).collect();
        let label = format!("{}?{} ({} found)", S::Type::NAME, pairs.join("&"), expected.len());
        if expected.is_empty() || expected.len() == self.all(S::Type::NAME).count() {
            return self.same(&label, "a search that finds all or none", "one that tells a difference");
        }
        let id_or_error = |item: Result<T, fhir_profiles::client::Error>| match item {
            Ok(resource) => resource.into().id().unwrap_or_default().to_owned(),
            Err(error) => {
                format!("{error}: {:?}", error.outcome::<OperationOutcome>().map(|outcome| outcome.to_json()))
            }
        };
        let mut found: Vec<_> = client.search::<T>(search).map(id_or_error).collect();
        found.sort();
        expected.sort();
        self.same(&label, found, expected);
    }

    pub fn same<T: PartialEq + Debug>(&self, label: &str, found: T, expected: T) {
        if found == expected {
            println!("ok     {label}");
            self.passed.set(self.passed.get() + 1);
        } else {
            println!(
                "FAILED {label}\n  found    {:.600}\n  expected {:.600}",
                format!("{found:?}"),
                format!("{expected:?}")
            );
            self.failed.set(self.failed.get() + 1);
        }
    }

    pub fn conclude(&self) -> ExitCode {
        println!("{} checks passed, and {} failed.", self.passed.get(), self.failed.get());
        if self.failed.get() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn url_of(resource: &Value) -> String {
    format!("{}/{}", text(&resource["resourceType"]), text(&resource["id"]))
}

/// The values at a path such as `name.given`, through any lists.
pub fn at<'v>(value: &'v Value, path: &str) -> Vec<&'v Value> {
    let items = |value: &'v Value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    path.split('.')
        .fold(vec![value], |values, name| values.iter().filter_map(|it| it.get(name)).flat_map(items).collect())
}

pub fn has(value: &Value, path: &str, wanted: &str) -> bool {
    at(value, path).iter().any(|found| *found == wanted)
}

/// How a string parameter matches by default.
pub fn starts(value: &Value, paths: &[&str], start: &str) -> bool {
    paths
        .iter()
        .flat_map(|path| at(value, path))
        .any(|found| text(found).to_lowercase().starts_with(&start.to_lowercase()))
}

/// The seconds since 1970 of a time with a zone such as `-05:00`.
pub fn seconds(time: &str) -> i64 {
    let number = |from: usize, to: usize| time[from..to].parse::<i64>().expect("a time with a zone");
    // Years that start in March have their leap day last.
    let (year, month) = (number(0, 4) - i64::from(number(5, 7) < 3), (number(5, 7) + 9) % 12);
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + number(8, 10) - 719_469;
    let zone = (number(20, 22) * 60 + number(23, 25)) * if &time[19..20] == "-" { -1 } else { 1 };
    ((days * 24 + number(11, 13)) * 60 + number(14, 16) - zone) * 60 + number(17, 19)
}
