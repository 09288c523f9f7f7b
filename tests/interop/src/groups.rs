//! What is compared: sets of definitions, each with the types that were generated from it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use fhir_codegen::Config;
use serde::Deserialize;

use crate::files::{digest, is_package, list};
use crate::process;
use crate::release::Release;

/// The optional folder beside the checkout.
pub const SHARED: &str = "../shared";

/// The guides of a short run.
const SHORT_RUN: [&str; 2] = ["fhir.hrsa.uds-plus-1.1.0.tgz", "hl7.fhir.us.core-6.1.0.tgz"];

/// Each shipped guide, with what the validator gets for it: the published definitions where there are any.
const SHIPPED: [(&str, &[&str]); 7] = [
    ("uds_plus::v1_0_0", &["fhir.us.uds-plus-1.0.0.tgz"]),
    ("uds_plus::v1_0_1", &["fhir.hrsa.uds-plus-1.0.1.tgz"]),
    ("uds_plus::v1_1_0", &["fhir.hrsa.uds-plus-1.1.0.tgz"]),
    ("cql::v1_0_0", &["../shared/loose/cql-1.0.0/StructureDefinition-cql-options.json"]),
    ("tools::v0_2_0", &["../shared/loose/tools/structuredefinition-valueset-expansion-param.xml"]),
    ("creds::v1_0_0", &["definitions/guides/creds-1.0.0/StructureDefinition-CREDSOperationOutcome.json"]),
    (
        "retired",
        &[
            "definitions/guides/retired/StructureDefinition-cqif-basic-data.json",
            "definitions/guides/retired/StructureDefinition-cqif-basic-guidance-recipientType.json",
        ],
    ),
];

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Group {
    pub name: String,
    fhir_version: Option<String>,
    sources: Vec<PathBuf>,
    dependencies: Vec<PathBuf>,
    /// Its valid cases are the examples of a published package.
    pub examples: bool,
    pub cases: Vec<Case>,
    #[serde(skip)]
    pub report: Report,
    #[serde(skip)]
    pub is_sampled: bool,
}

#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    pub profile: String,
    pub valid: bool,
    pub text: String,
}

/// A `report.json`.
#[derive(Clone, Default, Deserialize)]
pub struct Report {
    pub features: BTreeSet<String>,
    pub items: Vec<Item>,
}

#[derive(Clone, Deserialize)]
pub struct Item {
    pub url: String,
    pub kind: String,
    /// The type's path in the driver.
    pub path: String,
    #[serde(default)]
    pub thorough: Vec<Unenforced>,
    pub unenforced: Vec<Unenforced>,
}

#[derive(Clone, Deserialize)]
pub struct Unenforced {
    pub element: String,
    pub rule: String,
}

impl Item {
    /// The rules that plain reading does not check.
    pub fn unchecked(&self) -> impl Iterator<Item = &Unenforced> {
        self.unenforced.iter().chain(&self.thorough)
    }
}

impl Report {
    fn read(folder: &Path, module: &str) -> Result<Self> {
        let file = folder.join("report.json");
        let text = fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))?;
        let mut report: Self = serde_json::from_str(&text)?;
        report.items.retain(|item| !matches!(&*item.kind, "operation" | "logical"));
        report.items.iter_mut().for_each(|item| item.path = format!("{module}::{}", item.path));
        Ok(report)
    }

    fn shipped(root: &Path, module: &str) -> Result<Self> {
        let package = if matches!(module, "r4" | "r4b" | "r5") { "fhir-profiles/base" } else { "fhir-profiles" };
        let folder = root.join(package).join("src/generated").join(module.replace("::", "/"));
        Self::read(&folder, &format!("fhir_profiles::{module}"))
    }
}

impl Group {
    /// The files that the validator reads, beside the core.
    pub fn definitions(&self) -> Vec<PathBuf> {
        [&self.sources[..], &self.dependencies].concat()
    }

    pub fn config(&self, release: Release) -> Config {
        let config = Config::new().offline(true).fhir_version(release.version());
        self.dependencies.iter().fold(self.sources.iter().fold(config, Config::source), Config::dependency)
    }

    pub fn item(&self, url: &str) -> Option<&Item> {
        self.report.items.iter().find(|item| item.url == url)
    }

    fn package(&self) -> Option<&Path> {
        self.sources.first().map(PathBuf::as_path).filter(|source| is_package(source))
    }
}

/// The core, which comes first, and the shipped guides.
pub fn shipped(release: Release, root: &Path, guides: &Path) -> Result<Vec<Group>> {
    let core = release.module();
    let mut report = Report::shipped(root, core)?;
    for module in ["profiles", "extensions"] {
        report.items.extend(Report::shipped(root, &format!("{core}::{module}"))?.items);
    }
    // The validator needs a package registry to check the dependencies of such a resource.
    report.items.retain(|item| !item.url.ends_with("/ImplementationGuide"));
    report.features.insert(format!("{core}-all"));
    let mut groups = vec![Group { name: core.to_owned(), report, is_sampled: true, ..Group::default() }];
    for (module, sources) in SHIPPED.into_iter().filter(|_| release == Release::R4) {
        if sources.iter().any(|source| source.starts_with(SHARED)) && !root.join(SHARED).is_dir() {
            continue;
        }
        let mut report = Report::shipped(root, module)?;
        report.features.extend(module.split("::").next().map(|guide| guide.replace('_', "-")));
        // A resource that R4 lacks is unknown to the validator.
        report.items.retain(|item| item.kind != "resource");
        let folder_of = |source: &str| if is_package(Path::new(source)) { guides } else { root };
        let sources = sources.iter().map(|source| folder_of(source).join(source)).collect();
        groups.push(Group { name: module.to_owned(), sources, report, is_sampled: true, ..Group::default() });
    }
    Ok(groups)
}

/// The groups for a release of the suites, if there are any, and of the other guides. Their types are not generated yet.
pub fn published(release: Release, root: &Path, guides: &Path, is_short_run: bool) -> Result<Vec<Group>> {
    let (shared, mut groups) = (root.join(SHARED), Vec::<Group>::new());
    if shared.is_dir() {
        let suites = process::output(Command::new("python3").arg(root.join("tests/interop/suites.py")).arg(&shared))?;
        groups = serde_json::from_str(&suites)?;
    }
    groups.iter_mut().for_each(|group| group.is_sampled = group.examples);
    for package in list(guides)? {
        if !groups.iter().any(|group| group.package().and_then(Path::file_name) == package.file_name()) {
            let name = package.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            groups.push(Group { name, sources: vec![package], is_sampled: true, ..Group::default() });
        }
    }
    groups.retain(|group| group.fhir_version.as_deref().unwrap_or("4.0.1") == release.version().to_string());
    let is_short = |package: &Path| SHORT_RUN.iter().any(|name| package.ends_with(name));
    let mut one_in_six = (0..6).cycle();
    groups.retain(|group| !is_short_run || group.package().map_or_else(|| one_in_six.next() == Some(0), is_short));
    Ok(groups)
}

/// Generates the groups as modules of a library in this folder, and gives the text of its root.
pub fn generate(release: Release, root: &Path, groups: &mut [Group], folder: &Path) -> Result<String> {
    let generator = digest(&["fhir-codegen/src", "fhir-rules/src", "definitions/core"].map(|path| root.join(path)))?;
    let mut library = String::new();
    for index in 0..groups.len() {
        let (earlier, [group, ..]) = groups.split_at_mut(index) else { unreachable!("the index is in range") };
        if let Some(twin) = earlier.iter().find(|other| other.definitions() == group.definitions()) {
            group.report = twin.report.clone();
            continue;
        }
        let module = format!("g{index}");
        let config = group.config(release).out(folder.join(&module));
        // An unoptimized generator takes minutes for all groups, so it runs only if it or its input has changed.
        let (stamp, inputs) =
            (folder.join(format!("{module}.inputs")), format!("{generator} {}", digest(&group.definitions())?));
        if !fs::read_to_string(&stamp).is_ok_and(|old| old == inputs) {
            config.generate().with_context(|| format!("cannot generate {}", group.name))?;
            fs::write(stamp, inputs)?;
        }
        group.report = Report::read(&folder.join(&module), &format!("guides::{module}"))?;
        library += &format!("pub mod {module};\n");
    }
    Ok(library)
}
