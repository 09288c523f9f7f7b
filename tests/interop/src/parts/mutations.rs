//! The published examples, and copies of them with one random change each.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;
use serde_json::Value;

use crate::files;
use crate::groups::Group;
use crate::mutate::{self, Pool};
use crate::session::{Session, Target};
use crate::thorough::Thorough;

/// Larger examples cost the validator more time, and show no more.
const MAX_BYTES: usize = 6000;

struct Example<'a> {
    target: Target<'a>,
    name: String,
    resource: Value,
}

pub fn run(session: &mut Session<'_>, package: &Path) -> Result<usize> {
    let (per_type, rounds) = if session.options.short { (1, 2) } else { (3, 18) };
    let mut examples = core_examples(&session.groups[0], package, per_type)?;
    examples.extend(guide_examples(&session.groups)?);
    let pool = Pool::of(examples.iter().map(|example| &example.resource));
    let (mut originals, mut copies) = (session.tally("examples")?, session.tally("mutations")?);
    let mut thorough = Thorough::new(session.release, &session.java, package, &session.folder)?;
    for Example { target, name, resource } in examples.into_iter().step_by(if session.options.short { 2 } else { 1 }) {
        let json = resource.to_string();
        let original = session.judges.judge(target, &name, &json)?;
        originals.add(&original)?;
        // Each copy of a broken example would be refused, whatever was changed.
        let Ok(written) = session.judges.driver.parse(target.item, &json)? else { continue };
        let mut seen = HashSet::from([json, written.xml.clone()]);
        for round in 0..rounds {
            let mut rng = Rng::with_seed(session.options.seed_for(&format!("{} {name}", target.group.name), round));
            let is_xml = rng.usize(..4) == 0;
            let attempts = std::iter::repeat_with(|| {
                if is_xml {
                    mutate::xml(&written.xml, &pool, &mut rng)
                } else {
                    mutate::json(&resource, &pool, &mut rng)
                }
            });
            if let Some(copy) = attempts.take(100).flatten().find(|copy| seen.insert(copy.text.clone())) {
                let judged = session.judges.judge(target, &format!("{name}, {}", copy.change), &copy.text)?;
                copies.add(&judged)?;
                thorough.add(target, &original, &judged, &session.judges.classes)?;
            }
        }
    }
    Ok(originals.finish() + copies.finish() + thorough.finish())
}

/// Some examples of each resource type, spread over those that it has.
fn core_examples<'a>(core: &'a Group, package: &Path, per_type: usize) -> Result<Vec<Example<'a>>> {
    let mut by_type: BTreeMap<String, Vec<_>> = BTreeMap::new();
    for (name, text) in files::read_package(package, |name, size| name.contains('-') && size < 5 * MAX_BYTES as u64)? {
        let Some(resource) = prepare(&text)? else { continue };
        if let Some(resource_type) = resource["resourceType"].as_str() {
            by_type.entry(resource_type.to_owned()).or_default().push((name, resource));
        }
    }
    let mut examples = Vec::new();
    for (resource_type, all) in by_type {
        let Some(item) = core.item(&format!("http://hl7.org/fhir/StructureDefinition/{resource_type}")) else {
            continue;
        };
        let target = Target { core, group: core, item };
        let stride = all.len().div_ceil(per_type);
        examples.extend(all.into_iter().step_by(stride).map(|(name, resource)| Example { target, name, resource }));
    }
    Ok(examples)
}

fn guide_examples(groups: &[Group]) -> Result<Vec<Example<'_>>> {
    let mut examples = Vec::new();
    for group in groups.iter().filter(|group| group.examples) {
        for case in group.cases.iter().filter(|case| case.valid) {
            let target = Target::new(&groups[0], group, &case.profile)?;
            examples.extend(prepare(&case.text)?.map(|resource| Example { target, name: case.name.clone(), resource }));
        }
    }
    Ok(examples)
}

/// Gives nothing for an example that is too large.
fn prepare(text: &str) -> Result<Option<Value>> {
    let mut resource = serde_json::from_str(text)?;
    trim(&mut resource);
    Ok((resource.to_string().len() <= MAX_BYTES).then_some(resource))
}

/// Shortens narratives, and takes out `meta.profile`, so that both sides check the one profile that they are asked for.
fn trim(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(trim),
        Value::Object(members) => {
            if let Some(div) = members.get_mut("div") {
                *div = r#"<div xmlns="http://www.w3.org/1999/xhtml">Text</div>"#.into();
            }
            if let Some(Value::Object(meta)) = members.get_mut("meta") {
                meta.remove("profile");
                if meta.is_empty() {
                    members.remove("meta");
                }
            }
            members.values_mut().for_each(trim);
        }
        _ => {}
    }
}
