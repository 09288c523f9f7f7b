//! Guides over one package. The test has one more, so that it shares types across crates.

/// The shared package.
pub mod base {
    include!(concat!(env!("OUT_DIR"), "/base/mod.rs"));
}

/// A guide over `base`.
pub mod clinic {
    include!(concat!(env!("OUT_DIR"), "/clinic/mod.rs"));
}

/// A guide over `clinic` and `base`.
pub mod ward {
    include!(concat!(env!("OUT_DIR"), "/ward/mod.rs"));
}

/// The same three from one `fhir.toml`.
pub mod modules {
    include!(concat!(env!("OUT_DIR"), "/modules/mod.rs"));
}
