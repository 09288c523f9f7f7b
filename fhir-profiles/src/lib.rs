//! FHIR profiles as types.
