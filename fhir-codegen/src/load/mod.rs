//! Reads sources, dependencies and the core into one library of definitions.
