//! The manual. Start with the [tutorial].
//!
//! These modules exist only in the documentation. The repository has the same pages in `docs/`, and the measurements.

macro_rules! pages {
    ($($module:ident = $page:tt,)*) => {$(
        #[doc = fhir_macros::manual_page!($page)]
        pub mod $module {}
    )*};
}

pages! {
    tutorial = "tutorial",
    profiles = "profiles",
    reading = "reading",
    checks = "checks",
    formats = "formats",
    fhirpath = "fhirpath",
    client = "client",
    operations = "operations",
    forms = "forms",
    guides = "guides",
    uds_plus = "uds-plus",
    your_guide = "your-guide",
    packages = "packages",
    derive = "derive",
    validate = "validate",
    enforcement = "enforcement",
    upgrading = "upgrading",
}
