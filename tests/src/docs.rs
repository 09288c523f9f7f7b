//! The pages of the manual, so that their Rust is compiled and run.

#[doc = include_str!("../../docs/fhirpath.md")]
mod fhirpath {}

#[doc = include_str!("../../docs/bundles.md")]
mod bundles {}

#[doc = include_str!("../../docs/client.md")]
mod client {}

#[doc = include_str!("../../docs/guides.md")]
mod guides {}

#[cfg(feature = "clinical")]
#[doc = include_str!("../../docs/uds-plus.md")]
mod uds_plus {}

#[doc = include_str!("../../docs/values.md")]
mod values {}

#[doc = include_str!("../../docs/formats.md")]
mod formats {}

#[doc = include_str!("../../docs/reading.md")]
mod reading {}

#[doc = include_str!("../../docs/packages.md")]
mod packages {}

#[doc = include_str!("../../docs/operations.md")]
mod operations {}

#[doc = include_str!("../../docs/profiles.md")]
mod profiles {}

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/derive.md")]
mod derive {}

#[doc = include_str!("../../docs/your-guide.md")]
mod your_guide {}

#[doc = include_str!("../../docs/bulk-data.md")]
mod bulk_data {}

#[doc = include_str!("../../docs/bulk-exchange.md")]
mod bulk_exchange {}

#[doc = include_str!("../../docs/issues.md")]
mod issues {}

#[doc = include_str!("../../docs/thorough.md")]
mod thorough {}

#[doc = include_str!("../../docs/validate.md")]
mod validate {}

#[doc = include_str!("../../docs/testing.md")]
mod testing {}

#[doc = include_str!("../../docs/interop.md")]
mod interop {}
