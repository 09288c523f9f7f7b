use fhir_profiles::fhirpath;
use fhir_profiles::r4::HumanName;
use fhir_profiles::r4::codes::NameUse;

fn main() {
    let _ = fhirpath!("use").one::<NameUse>(&HumanName::default());
}
