use fhir_profiles::r4::{OperationOutcome, codes::IssueType, operation_outcome::Issue};
use fhir_profiles::us_core::v6_1_0::UsCoreBloodPressureProfile;
use fhir_profiles::us_core::v6_1_0::us_core_blood_pressure_profile::{Systolic, systolic};

fn main() {
    let _ = UsCoreBloodPressureProfile::builder()
        .systolic(Systolic::builder().value(systolic::Value::builder().value(120)));
    let _ = OperationOutcome::builder().issue([Issue::builder().code(IssueType::Value)]);
}
