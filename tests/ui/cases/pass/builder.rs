use fhir_profiles::prelude::*;
use fhir_profiles::r4::OperationOutcome;
use fhir_profiles::r4::codes::{IssueSeverity, IssueType};
use fhir_profiles::r4::operation_outcome::Issue;

fn main() -> Result<(), fhir_profiles::Error> {
    let issue = Issue::builder().severity(IssueSeverity::Error).code(IssueType::Value).build()?;
    let outcome = OperationOutcome::builder().issue([issue.clone()]).build()?;
    // A value that came with `into_builder` may be set anew.
    let outcome = outcome.into_builder().issue([issue.clone(), issue]).build()?;
    assert_eq!((outcome.issue.len(), date!("2024-02-29").as_str(), decimal!(-1.50).as_str()), (2, "2024-02-29", "-1.50"));
    Ok(())
}

/// What the messages for primitives advise.
#[allow(dead_code)]
fn advice(count: u64) -> Result<(), Box<dyn std::error::Error>> {
    use fhir_profiles::{r4, value};
    let _ = r4::Bundle::builder().r#type("collection".parse::<r4::codes::BundleType>()?).total(u32::try_from(count)?);
    let _ = r4::Bundle::builder().id(17.to_string()).timestamp(value::Instant::now());
    let _ = r4::Patient::builder().birth_date("1980").active("true".parse::<bool>()?);
    let _ = r4::Period::builder().start(date!("2024-05-01")).end("2025");
    let _ = r4::Dosage::builder().sequence(i32::try_from(count)?);
    let _ = r4::Quantity::builder().value(1.5);
    Ok(())
}
