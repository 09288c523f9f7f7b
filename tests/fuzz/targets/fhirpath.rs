//! Parses the input as FHIRPath, and evaluates it on `subject.json`.

#![no_main]

use std::sync::LazyLock;

use fhir_fuzz::seeds;
use fhir_profiles::fhirpath::{self, Item};
use fhir_profiles::prelude::*;
use fhir_profiles::r4::Bundle;
use fhir_rules::{Expression, discriminator};

static SUBJECT: LazyLock<Bundle> = LazyLock::new(|| Bundle::from_json(fhir_fuzz::SUBJECT).unwrap());

libfuzzer_sys::fuzz_target!(init: seeds::plant("fhirpath", seeds::expressions), |text: &str| {
    let _ = discriminator::parse(text);
    let Ok(expression) = Expression::parse(text) else { return };
    let _ = (expression.value_sets(), expression.profiles(), expression.prefix_in_question());
    let Some(result) = results(text) else { return };

    // The line break ends a comment.
    if let Some(count) = results(&format!("({text}\n).count()")) {
        assert_eq!(count[0].to_string(), result.len().to_string());
    }
    if let Some(distinct) = results(&format!("({text}\n).distinct().isDistinct()")) {
        assert_eq!(distinct[0].to_string(), "true");
    }

    // The checker skips an invariant that this shortcut decides.
    let is_type = |name: &str| matches!(name, "Bundle" | "Resource");
    let exists = |name: &str| matches!(name, "id" | "type" | "timestamp" | "entry");
    if expression.holds_given(&is_type, &exists) {
        assert!(!result.is_empty() && !matches!(&result[..], [only] if only.to_string() == "false"), "{result:?}");
    }
});

fn results(expression: &str) -> Option<Vec<Item>> {
    fhirpath::Expression::parse(expression).ok()?.all(&*SUBJECT).ok()
}
