//! Random chains of R4 differentials, with instances that both sides judge. Nothing is compiled for them.

mod alter;
mod chain;
mod classes;
mod judges;
mod rules;
mod schema;
mod slicing;
mod tree;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use chain::Chain;
use classes::Classes;
use fhir_codegen::Config;
use judges::Judges;
use serde_json::json;

use crate::Options;
use crate::allowances::Allowances;
use crate::files::write_if_changed;
use crate::hapi::Validator;
use crate::tally::Tally;

/// The chains of one file of definitions. The validator needs seconds to start on each file.
const BATCH: usize = 250;
const FULL_RUN: usize = 2000;
const SHORT_RUN: usize = 40;

/// Gives the number of faults. `folder` gets the definitions and the disagreements.
pub fn run(
    options: &Options,
    theirs: &mut Validator,
    root: &Path,
    folder: &Path,
    allowances: &mut Allowances,
) -> Result<usize> {
    let classes = Classes::read(&root.join("tests/interop/profile-classes.toml"))?;
    let mut tally = Tally::new("r4: profiles".to_owned(), &folder.join("profiles.ndjson"))?;
    let count = options.profiles.unwrap_or(if options.short { SHORT_RUN } else { FULL_RUN });
    let mut features: BTreeMap<String, usize> = BTreeMap::new();
    fs::create_dir_all(folder.join("profiles"))?;
    for start in (0..count).step_by(BATCH) {
        let draw = |index| {
            let id = format!("p{index}");
            Chain::draw(&id, &mut fastrand::Rng::with_seed(options.seed_for(&id, 0)))
        };
        let chains: Vec<_> = (start..count.min(start + BATCH)).map(draw).collect();
        let file = folder.join(format!("profiles/from-{start}.json"));
        write_if_changed(&file, &bundle(&chains))?;
        let ours = Config::new().source(&file).offline(true).validator()?;
        for chain in &chains {
            chain.features.iter().for_each(|feature| *features.entry(feature.clone()).or_default() += 1);
            Judges { ours: &ours, theirs, file: &file, classes: &classes }.judge(chain, &mut tally)?;
        }
        ours.finish()?;
    }
    let features = Vec::from_iter(features.iter().map(|(feature, count)| format!("{feature} {count}")));
    println!("\n{count} chains of profiles. How many have each kind of rule: {}.", features.join(", "));
    classes.record(allowances);
    Ok(tally.finish())
}

/// One definition on each line.
fn bundle(chains: &[Chain]) -> String {
    let common = tree::common_definitions();
    let definitions = common.iter().chain(chains.iter().flat_map(|chain| &chain.definitions));
    let entries = Vec::from_iter(definitions.map(|definition| json!({ "resource": definition }).to_string()));
    format!("{{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n{}\n]}}\n", entries.join(",\n"))
}
