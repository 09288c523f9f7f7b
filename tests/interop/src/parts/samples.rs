//! Samples of each resource, profile and extension, in JSON and XML.

use anyhow::Result;

use crate::hapi::Finding;
use crate::session::{Session, Target};

const BASIC: &str = "http://hl7.org/fhir/StructureDefinition/Basic";

const UNSATISFIABLE: [&str; 2] = [
    // Its `inv-1` is written for the resource around it. We correct that, and the validator refuses every value.
    "http://hl7.org/fhir/StructureDefinition/allergyintolerance-substanceExposureRisk",
    // It fixes `type` to `bundle`, which is no type of Bundle.
    "http://hl7.org/fhir/StructureDefinition/batch-bundle",
];

pub fn run(session: &mut Session<'_>) -> Result<usize> {
    let mut tally = session.tally("samples")?;
    let core = &session.groups[0];
    for group in session.groups.iter().filter(|group| group.is_sampled) {
        let items =
            group.report.items.iter().filter(|item| item.kind != "datatype" && !UNSATISFIABLE.contains(&&*item.url));
        // A short run has one in eight of the core's types.
        for item in items.step_by(if session.options.short && group.name == core.name { 8 } else { 1 }) {
            let rounds = match &*item.kind {
                _ if session.options.short => 1,
                "profile" => 4,
                _ => 1,
            };
            for round in 0..rounds {
                let seed = session.options.seed_for(&format!("{} {}", group.name, item.url), round);
                let name = format!("sample {seed} of {}", item.url);
                let sample = match session.judges.driver.sample(item, seed)? {
                    Ok(sample) => sample,
                    Err(errors) => {
                        tally.fault(format!("{}: no {name}: {}", group.name, errors[0]));
                        continue;
                    }
                };
                let target = if item.kind == "extension" {
                    Target::new(core, group, BASIC)?
                } else if sample.json.starts_with(r#"{"resourceType""#) {
                    Target { core, group, item }
                } else {
                    // The validator takes only resources. It meets a profile of a data type in those that use it.
                    break;
                };
                for text in [sample.json, sample.xml] {
                    let mut judged = session.judges.judge(target, &name, &text)?;
                    // That an extension stands on a Basic is the doing of this harness, and no fault of the sample.
                    judged.theirs.retain(|error| !(item.kind == "extension" && is_about_its_place(&error.finding)));
                    if let Some(error) = judged.ours.first() {
                        tally.fault(format!("{}: we refuse our own sample: {}", judged.name, error.finding));
                    }
                    tally.add(&judged)?;
                }
            }
        }
    }
    Ok(tally.finish())
}

fn is_about_its_place(error: &Finding) -> bool {
    error.id.ends_with("_Context_Wrong") && error.location == "Basic"
}
