//! From a US Core export to a UDS+ 2.0.0 submission: de-identification, and a check of the whole.
//!
//! It removes what the guide and HIPAA's safe harbor name. Whether the result is de-identified in law is for the health
//! center to judge. The page of the manual on UDS+ says exactly what is kept.
//!
//! ```
//! use fhir_profiles::prelude::*;
//! use fhir_profiles::r4;
//! use fhir_profiles::submission::Deidentifier;
//! use fhir_profiles::uds_plus::v2_0_0::DeIdentifiedUdsPlusPatient;
//!
//! let patient = r4::Patient::from_json(
//!     r#"{"resourceType": "Patient", "id": "17", "name": [{"family": "Example"}], "birthDate": "1980-06-15",
//!         "address": [{"city": "Rockville", "postalCode": "20857-0001"}]}"#,
//! )?;
//! let mut deidentifier = Deidentifier::new(2024);
//! let sent: DeIdentifiedUdsPlusPatient = deidentifier.convert(patient)?;
//! assert_eq!((sent.age.value.value.value(), sent.address.postal_code.value()), (Some("44"), Some("20800")));
//! assert!(deidentifier.find_leaks(&sent).is_empty());
//! # Ok::<(), fhir_profiles::Error>(())
//! ```

mod deidentifier;
mod export;
mod files;
mod links;
mod patient;
mod prepare;
mod whole;

pub use deidentifier::Deidentifier;
pub use export::Summary;
pub use files::Fault;
pub use links::Links;
pub use whole::check_folder;
