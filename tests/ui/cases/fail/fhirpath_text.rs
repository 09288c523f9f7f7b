use fhir_profiles::fhirpath;

fn main() {
    let _ = fhirpath!("name.where(use = 'official'");
    let _ = fhirpath!("name.frist()");
    let _ = fhirpath!("identifier.where(system = %system)");
    let _ = fhirpath!("identifier.where(system = %system)", system = "urn:a");
}
