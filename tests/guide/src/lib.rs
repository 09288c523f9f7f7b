//! The types of a small guide that has every kind of rule.

include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));

/// The types of the profiles in `cases/`.
pub mod cases {
    include!(concat!(env!("OUT_DIR"), "/cases/mod.rs"));
}

/// The logical models of `models.txt`.
pub mod models {
    include!(concat!(env!("OUT_DIR"), "/models/mod.rs"));
}

/// The types of two guides that depend on different versions of one package.
pub mod packages {
    include!(concat!(env!("OUT_DIR"), "/packages/mod.rs"));
}

/// The types of a guide with a global profile.
pub mod global {
    include!(concat!(env!("OUT_DIR"), "/global/mod.rs"));
}

/// The responses to the Questionnaires in `forms/`.
pub mod forms {
    include!(concat!(env!("OUT_DIR"), "/forms/mod.rs"));
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/forms.md")]
mod manual {}
