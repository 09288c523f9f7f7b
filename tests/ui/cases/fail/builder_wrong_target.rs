use fhir_profiles::us_core::v6_1_0::{UsCoreBloodPressureProfile, UsCoreMedicationRequestProfile};
use fhir_profiles::{Ref, r4};

fn main() {
    let (ward, patient) = (Ref::<r4::Location>::new("1"), Ref::<r4::Patient>::new("17"));
    // The base type allows it, and the profile does not.
    let _ = UsCoreBloodPressureProfile::builder().subject(&ward);
    // The profile leaves these targets to its base type.
    let _ = UsCoreBloodPressureProfile::builder().encounter(Some(&patient));
    let _ = UsCoreMedicationRequestProfile::builder().medication(&patient);
    let _ = r4::Observation::builder().performer([ward.clone()]);
    let _ = r4::Encounter::builder().add_diagnosis(patient);
}
