//! Expands value sets offline.
