//! Checks that nothing is lost by keeping only the differentials of types and resources.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::facts;
use super::pick::Pick;

/// Reduced StructureDefinitions by URL.
pub type Structures = BTreeMap<String, Value>;

/// The parent's elements followed by the reduced differential must give the published snapshot.
pub fn specialization(published: &Pick<'_>, structures: &Structures) -> Result<()> {
    let derived = derive(&published.text("url").unwrap_or_default(), structures)?;
    let mut derived = derived.iter().peekable();
    for element in facts::elements(published, "snapshot")? {
        let is_implied = facts::is_inherited(&element, &["Element", "BackboneElement"])?;
        let expected: Value = serde_json::from_str(&facts::element(element)?.to_json())?;
        let path = &expected["path"];
        let Some(found) = derived.next_if(|found| tail(found) == tail(&expected)) else {
            ensure!(is_implied, "{path} is missing from the differential, or out of order");
            continue;
        };
        for fact in ["min", "max", "contentReference", "isModifier", "binding"] {
            ensure!(found[fact] == expected[fact], "{path} has another `{fact}` in the snapshot");
        }
        ensure!(types(found) == types(&expected), "{path} has other types in the snapshot");
        // Data types bring these two with them.
        let mut known = constraint_keys(found);
        known.extend(["ele-1", "ext-1"]);
        ensure!(constraint_keys(&expected).is_subset(&known), "{path} has more invariants in the snapshot");
    }
    ensure!(derived.next().is_none(), "the differential has elements that the snapshot lacks");
    Ok(())
}

fn derive(url: &str, structures: &Structures) -> Result<Vec<Value>> {
    let structure = structures.get(url).with_context(|| format!("{url} is not in the package"))?;
    let mut elements = structure["baseDefinition"].as_str().map_or(Ok(Vec::new()), |base| derive(base, structures))?;
    for own in items(&structure["differential"]["element"]) {
        let Some(inherited) = elements.iter_mut().find(|element| tail(element) == tail(own)) else {
            elements.push(own.clone());
            continue;
        };
        let constraints = items(&inherited["constraint"]).chain(items(&own["constraint"])).cloned().collect();
        for (name, value) in own.as_object().into_iter().flatten() {
            inherited[name] = value.clone();
        }
        inherited["constraint"] = constraints;
    }
    Ok(elements)
}

/// The path below the root.
fn tail(element: &Value) -> Option<&str> {
    Some(element["path"].as_str()?.split_once('.')?.1)
}

/// System types are passed over: snapshots and differentials of R4B and R5 disagree on those of `positiveInt.value`.
fn types(element: &Value) -> Vec<&Value> {
    let is_system = |code: &str| code.starts_with("http://hl7.org/fhirpath/");
    items(&element["type"]).filter(|item| !item["code"].as_str().is_some_and(is_system)).collect()
}

fn constraint_keys(element: &Value) -> BTreeSet<&str> {
    items(&element["constraint"]).filter_map(|constraint| constraint["key"].as_str()).collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
