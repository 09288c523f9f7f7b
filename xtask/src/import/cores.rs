//! Reduces HL7's packages to the Bundles in `definitions/core`.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::facts::classify;
use super::output::Output;
use super::pick::Pick;
use super::{expansions, later, modifiers, searches, verify};
use crate::packages::{self, Package};

const CORES: [(&str, Package, Option<Package>); 3] = [
    ("r4", packages::R4_EXAMPLES, Some(packages::R4_EXPANSIONS)),
    ("r4b", packages::R4B_CORE, None),
    ("r5", packages::R5_CORE, None),
];

pub fn run(check: bool) -> Result<()> {
    let mut outputs = Vec::new();
    for (version, package, expansions) in &CORES {
        for (name, entries) in reduce_core(package, expansions.as_ref())? {
            outputs.push((format!("definitions/core/{version}/{name}.json"), entries));
        }
    }
    let output = Output { task: "import-core", check };
    outputs.iter().try_for_each(|(name, entries)| output.bundle(name, entries))?;
    output.file(modifiers::FILE, &modifiers::listing()?)?;
    later::listings()?.iter().try_for_each(|(name, text)| output.file(name, text))
}

/// The entries of each Bundle, by the Bundle's name.
fn reduce_core(package: &Package, expansions: Option<&Package>) -> Result<BTreeMap<&'static str, Vec<String>>> {
    let files =
        package.read(&["StructureDefinition", "OperationDefinition", "ValueSet", "CodeSystem", "SearchParameter"])?;
    let definitions = parse(&files)?;
    let expanded = expansions.map_or(Ok(Vec::new()), |package| package.read(&["ValueSet"]))?;
    let expansions = expansions::needed(&definitions, &parse(&expanded)?)?;

    let mut bundles = BTreeMap::<_, Vec<_>>::new();
    let mut structures = verify::Structures::new();
    let mut specializations = Vec::new();
    for (definition, (file, _)) in definitions.into_iter().zip(&files) {
        let [kind, id, url] = ["resourceType", "id", "url"].map(|name| definition.text(name).unwrap_or_default());
        if kind == "SearchParameter" && !searches::is_of_core(&definition) {
            continue;
        }
        let (bundle, reducer) = classify(&definition);
        let mut reduced = reducer(definition).with_context(|| file.clone())?;
        if let Some(expansion) = expansions.get(&url).filter(|_| kind == "ValueSet") {
            reduced = reduced.set_json("expansion", expansion);
        }
        let json = reduced.to_json();
        if matches!(bundle, "types" | "resources") {
            structures.insert(url, serde_json::from_str(&json)?);
            specializations.push((file, reduced));
        }
        let entry = format!("{{\"fullUrl\":\"http://hl7.org/fhir/{kind}/{id}\",\"resource\":{json}}}");
        bundles.entry(bundle).or_default().push(entry);
    }
    for (file, published) in specializations {
        verify::specialization(&published, &structures).with_context(|| file.clone())?;
    }
    Ok(bundles)
}

fn parse(files: &[(String, String)]) -> Result<Vec<Pick<'_>>> {
    files.iter().map(|(name, json)| Pick::parse(json).with_context(|| name.clone())).collect()
}
