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
