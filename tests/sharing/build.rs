//! Generates each guide in a run of its own, and some of them again as the modules of one run.

use fhir_codegen::{Config, Error};

fn main() -> Result<(), Error> {
    let over_base = |guide: &str, path: &str| {
        Config::new().source(format!("packages/{guide}")).dependency("packages/base").extern_package("acme.base", path)
    };
    Config::new().source("packages/base").build_script("base")?;
    over_base("clinic", "super::base").build_script("clinic")?;
    over_base("lab", "fhir_sharing_tests::base").build_script("lab")?;
    over_base("ward", "crate::base")
        .dependency("packages/clinic")
        .extern_package("acme.clinic", "super::clinic")
        .build_script("ward")?;
    Config::from_file("fhir.toml")?.build_script("modules").map(drop)
}
