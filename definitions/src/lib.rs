//! The computable facts of the FHIR cores.
