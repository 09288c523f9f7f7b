//! Tests that look at what is generated and reported, and compile none of it. `tests/guide` has the verdicts.

mod cross_version;
mod left_over;
pub(crate) mod notation;
mod properties;
mod r5;
mod report;

use notation::Guide;
use serde_json::Value;

use crate::emit::Files;
use crate::{Config, FhirVersion};

pub(crate) struct Generated {
    pub files: Files,
    pub report: Value,
}

/// A folder with the source and the dependency of a guide, and the settings that name them.
pub(crate) fn write(guide: &Guide, release: FhirVersion) -> (tempfile::TempDir, Config) {
    let folder = tempfile::tempdir().unwrap();
    let [source, dependency] = ["source.json", "dependency.json"].map(|name| folder.path().join(name));
    for (file, bundle) in [&source, &dependency].into_iter().zip(guide.bundles()) {
        std::fs::write(file, bundle).unwrap();
    }
    let config = Config::new().source(source).dependency(dependency).cache(folder.path().join("cache"));
    (folder, config.fhir_version(release).offline(true).keep_going(true))
}

pub(crate) fn generate(guide: &Guide, release: FhirVersion) -> Generated {
    let (_folder, config) = write(guide, release);
    let files = config.run().unwrap().files;
    Generated { report: serde_json::from_str(&files["report.json"]).unwrap(), files }
}

/// Generates for R4, and fails unless each profile's report has the stated lines and no others.
#[track_caller]
pub(crate) fn check(text: &str) -> Generated {
    let guide = Guide::parse(text);
    let generated = generate(&guide, FhirVersion::R4);
    let faults: Vec<String> = guide.cases.iter().flat_map(|case| case.faults_in(&generated.report)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    generated
}

impl Generated {
    /// The source of a profile's types without comments and white space, and its entry in the report.
    pub fn of(&self, url: &str) -> Option<(String, &Value)> {
        let item = self.report["items"].as_array()?.iter().find(|item| item["url"] == url)?;
        let attribute = format!("url=\"{url}\"");
        let code = |source: &String| -> String {
            source.lines().filter(|line| !line.trim().starts_with("//")).flat_map(str::split_whitespace).collect()
        };
        let file = self
            .files
            .iter()
            .find(|(name, source)| name.ends_with(".rs") && source.contains(url) && code(source).contains(&attribute));
        Some((file.map(|(_, source)| code(source)).unwrap_or_default(), item))
    }
}
