//! Reduces the guides that `definitions/guides/imports.toml` names to Bundles beside that file.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::facts::classify;
use super::messages::{self, Messages};
use super::output::Output;
use super::pick::Pick;
use super::xml::Schema;
use crate::published;

const IMPORTS: &str = "definitions/guides/imports.toml";
const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";
const KINDS: [&str; 4] = ["StructureDefinition", "OperationDefinition", "ValueSet", "CodeSystem"];
const SEARCH_KINDS: [&str; 2] = ["SearchParameter", "CapabilityStatement"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Imports {
    guide: Vec<Guide>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Guide {
    folder: String,
    /// A package or a folder that xtask/published.toml pins.
    source: String,
    package: String,
    version: String,
    canonical: String,
    name: String,
    /// The ids of profiles whose parents are in a guide that is not shipped.
    #[serde(default)]
    from_snapshot: Vec<String>,
    /// Whether its SearchParameters and CapabilityStatements are imported.
    #[serde(default)]
    search: bool,
    #[serde(default)]
    correction: Vec<Correction>,
}

/// Text of a published file, and what stands for it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Correction {
    file: String,
    from: String,
    to: String,
}

pub fn run(check: bool) -> Result<()> {
    let (imports, mut messages): (Imports, Messages) = (read_toml(IMPORTS)?, read_toml(messages::FILE)?);
    let (schema, mut outputs) = (Schema::of_r4()?, Vec::new());
    for guide in &imports.guide {
        for (name, entries) in guide.reduce(&schema, &mut messages).with_context(|| guide.source.clone())? {
            outputs.push((guide.path_of(name), entries));
        }
    }
    messages.ensure_all_used()?;
    let output = Output { task: "import-guides", check };
    outputs.iter().try_for_each(|(name, entries)| output.bundle(name, entries))?;
    imports.guide.iter().try_for_each(|guide| output.file(&guide.path_of("guide"), &guide.identity()))
}

fn read_toml<T: DeserializeOwned>(name: &'static str) -> Result<T> {
    toml::from_str(&fs::read_to_string(crate::workspace_root().join(name)).context(name)?).context(name)
}

impl Guide {
    fn path_of(&self, name: &str) -> String {
        format!("definitions/guides/{}/{name}.json", self.folder)
    }

    /// The entries of each Bundle, by the Bundle's name.
    fn reduce(&self, schema: &Schema, messages: &mut Messages) -> Result<BTreeMap<&'static str, Vec<String>>> {
        let mut bundles = BTreeMap::<_, Vec<_>>::new();
        for (file, text) in self.corrected_files()? {
            let parsed = if file.ends_with(".xml") { schema.to_json(&text) } else { Ok(text.parse()?) };
            let mut definition = parsed.with_context(|| file.clone())?;
            if !KINDS
                .iter()
                .chain(SEARCH_KINDS.iter().filter(|_| self.search))
                .any(|kind| definition["resourceType"] == *kind)
            {
                continue;
            }
            self.prepare(&mut definition, messages).with_context(|| file.clone())?;
            let json = definition.to_string();
            let source = Pick::parse(&json)?;
            let (bundle, reducer) = classify(&source);
            let reduced = reducer(source).with_context(|| file.clone())?.to_json();
            let entry = format!("{{\"fullUrl\":{},\"resource\":{reduced}}}", definition["url"]);
            bundles.entry(bundle).or_default().push(entry);
        }
        Ok(bundles)
    }

    /// The text of each published file, by its name.
    fn corrected_files(&self) -> Result<BTreeMap<String, String>> {
        let (path, mut files) = (published::path(&self.source)?, BTreeMap::new());
        if path.is_dir() {
            for file in fs::read_dir(path)? {
                let file = file?;
                files.insert(file.file_name().to_string_lossy().into_owned(), fs::read_to_string(file.path())?);
            }
        } else {
            let packaged = fhir_interop::read_package(&path, |_, _| true)?;
            files.extend(packaged.into_iter().map(|(name, text)| (format!("{name}.json"), text)));
        }
        for Correction { file, from, to } in &self.correction {
            let text = files.get_mut(file).filter(|text| text.contains(from));
            let text = text.with_context(|| format!("{IMPORTS} corrects `{from}`, which {file} does not have"))?;
            *text = text.replace(from, to);
        }
        Ok(files)
    }

    fn prepare(&self, definition: &mut Value, messages: &mut Messages) -> Result<()> {
        // As HL7's IG Publisher does with the files that authors keep.
        definition["version"] = self.version.as_str().into();
        if self.from_snapshot.iter().any(|id| definition["id"] == *id) {
            rebase_on_core(definition)?;
        }
        for row in items(definition, "/differential/element") {
            items(row, "/constraint").try_for_each(|constraint| messages.add_to(constraint))?;
            messages.add_to_element(row);
        }
        Ok(())
    }

    /// The ImplementationGuide that makes the folder a package, which `extern` can name.
    fn identity(&self) -> String {
        let Self { package, version, canonical, name, .. } = self;
        let guide = json!({
            "resourceType": "ImplementationGuide", "id": package,
            "url": format!("{canonical}/ImplementationGuide/{package}"), "version": version, "name": name,
            "status": "active", "packageId": package, "fhirVersion": ["4.0.1"],
        });
        format!("{guide}\n")
    }
}

/// Makes a profile's snapshot its differential on the core's type, so that it has its parent's rules without it.
fn rebase_on_core(profile: &mut Value) -> Result<()> {
    ensure!(profile["snapshot"].is_object(), "there is no snapshot");
    profile["differential"] = profile["snapshot"].clone();
    profile["baseDefinition"] = format!("{CORE}{}", profile["type"].as_str().unwrap_or_default()).into();
    for row in items(profile, "/differential/element") {
        if let Some(Value::Array(constraints)) = row.get_mut("constraint") {
            constraints.retain(|constraint| !constraint["source"].as_str().is_some_and(|url| url.starts_with(CORE)));
        }
    }
    Ok(())
}

fn items<'v>(value: &'v mut Value, pointer: &str) -> impl Iterator<Item = &'v mut Value> + use<'v> {
    value.pointer_mut(pointer).and_then(Value::as_array_mut).into_iter().flatten()
}
