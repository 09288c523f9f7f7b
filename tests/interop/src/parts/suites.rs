//! The cases of the suites in ../shared, whose verdicts the validator may contradict.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::session::{Session, Target};

/// Of the cases derived from a package, a short run takes one in this many.
const SHORT_STRIDE: usize = 20;

pub fn run(session: &mut Session<'_>) -> Result<usize> {
    let mut tally = session.tally("suites")?;
    let mut contradicted = Vec::new();
    for group in &session.groups {
        let stride = if session.options.short && group.examples { SHORT_STRIDE } else { 1 };
        for case in group.cases.iter().step_by(stride) {
            let target = Target::new(&session.groups[0], group, &case.profile)?;
            let judged = session.judges.judge(target, &case.name, &case.text)?;
            tally.add(&judged)?;
            if case.valid != judged.theirs.is_empty() {
                let classes: BTreeSet<_> =
                    judged.differences().iter().filter_map(|error| error.class.as_deref()).collect();
                let verdict = if case.valid { "valid" } else { "invalid" };
                let why = if case.valid == judged.ours.is_empty() {
                    Vec::from_iter(classes).join("; ")
                } else {
                    "so do we".to_owned()
                };
                contradicted.push(format!("- {} ({verdict} in the suite): {why}", judged.name));
            }
        }
    }
    let faults = tally.finish();
    println!("The validator contradicts {} verdicts.\n\n{}", contradicted.len(), contradicted.join("\n"));
    Ok(faults)
}
