//! The releases of FHIR that are compared.

use clap::ValueEnum;
use fhir_codegen::FhirVersion;

/// A release of FHIR. The guides and the example server are of R4, and R4B has no examples here.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Release {
    R4,
    R4b,
    R5,
}

impl Release {
    /// The name of its module and feature.
    pub fn module(self) -> &'static str {
        match self {
            Self::R4 => "r4",
            Self::R4b => "r4b",
            Self::R5 => "r5",
        }
    }

    pub fn version(self) -> FhirVersion {
        self.module().parse().expect("the generator knows each release by this name")
    }

    pub fn definitions(self) -> &'static [fhir_definitions::File] {
        match self {
            Self::R4 => fhir_definitions::R4,
            Self::R4b => fhir_definitions::R4B,
            Self::R5 => fhir_definitions::R5,
        }
    }
}
