//! Generates the profiles' types.

fn main() -> Result<(), fhir_codegen::Error> {
    fhir_codegen::Config::new().source("definitions").build_script("fhir").map(drop)
}
