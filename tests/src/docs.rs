//! The pages of the manual, so that their Rust is compiled and run. `tests/guide` has those that need generated code.

macro_rules! pages {
    ($($(#[$condition:meta])? $module:ident = $file:literal,)*) => {$(
        $(#[$condition])?
        #[doc = include_str!(concat!("../../", $file))]
        mod $module {}
    )*};
}

pages! {
    readme = "README.md",
    #[cfg(feature = "clinical")]
    tutorial = "docs/tutorial.md",
    profiles = "docs/profiles.md",
    reading = "docs/reading.md",
    checks = "docs/checks.md",
    formats = "docs/formats.md",
    fhirpath = "docs/fhirpath.md",
    client = "docs/client.md",
    operations = "docs/operations.md",
    guides = "docs/guides.md",
    #[cfg(feature = "clinical")]
    uds_plus = "docs/uds-plus.md",
    your_guide = "docs/your-guide.md",
    packages = "docs/packages.md",
    derive = "docs/derive.md",
    validate = "docs/validate.md",
}
