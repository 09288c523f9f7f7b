//! The FHIR releases that have a core here.

use std::{fmt, str::FromStr};

use crate::Error;

/// A release of FHIR. Parses from a number (`4.0.1`, `4.0`) or a name (`R4`).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FhirVersion {
    /// 4.0.1
    #[default]
    R4,
    /// 4.3.0
    R4b,
    /// 5.0.0
    R5,
}

impl FhirVersion {
    /// The name of its module and feature in `fhir-profiles`.
    pub(crate) fn module(self) -> &'static str {
        match self {
            Self::R4 => "r4",
            Self::R4b => "r4b",
            Self::R5 => "r5",
        }
    }
}

impl fmt::Display for FhirVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::R4 => "4.0.1",
            Self::R4b => "4.3.0",
            Self::R5 => "5.0.0",
        })
    }
}

impl FromStr for FhirVersion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        match lower.split('.').take(2).collect::<Vec<_>>()[..] {
            ["r4"] | ["4", "0"] => Ok(Self::R4),
            ["r4b"] | ["4", "1" | "3"] => Ok(Self::R4b),
            ["r5"] | ["5", "0"] => Ok(Self::R5),
            _ => Err(Error::new(format_args!("FHIR version `{text}` is not supported: use 4.0.1, 4.3.0 or 5.0.0"))),
        }
    }
}
