//! Generates types from the exports, as a user's build script would.

fn main() -> Result<(), fhir_codegen::Error> {
    fhir_codegen::Config::new().source("exported").build_script("fhir")?;
    Ok(())
}
