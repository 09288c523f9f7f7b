//! Runs today's generator on the released settings and lock file.

fn main() -> Result<(), fhir_codegen::Error> {
    // `Broken` fails on purpose, which would be a warning in every build.
    fhir_codegen::Config::from_file("frozen/fhir.toml")?.exclude("Broken").build_script("fhir").map(drop)
}
