//! FHIRPath over typed values.
