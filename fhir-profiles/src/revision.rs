//! Keeps generated code from compiling against a `fhir-profiles` that is older than its generator.
//!
//! Such code may use attributes that the derive lacks, or name an element that a base type lacks, which would show
//! only when the first value is parsed. The revision rises with each such change; see `emit/revision.rs` of the
//! generator. Code of the first release states none, and counts as revision 1.

/// Surrounds the items of a generated `mod.rs`. They are left out for an unknown revision, so that there is one error.
#[doc(hidden)]
#[macro_export]
macro_rules! requires_runtime {
    // No arm ever goes: earlier output compiles against every later runtime.
    (revision = 2; $($items:tt)*) => { $($items)* };
    (revision = 3; $($items:tt)*) => { $($items)* };
    (revision = $newer:literal; $($items:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "this code was generated for a newer fhir-profiles (revision ", $newer, "): ",
            "update fhir-profiles to the version of fhir-codegen, or generate again with an older fhir-codegen"
        ));
    };
}

/// Without the feature, a generated form would accept what its Questionnaire forbids.
#[cfg(not(feature = "forms"))]
#[doc(hidden)]
#[macro_export]
macro_rules! requires_forms {
    () => {
        ::core::compile_error!("a form needs the feature `forms` of fhir-profiles");
    };
}

/// The feature is on.
#[cfg(feature = "forms")]
#[doc(hidden)]
#[macro_export]
macro_rules! requires_forms {
    () => {};
}
