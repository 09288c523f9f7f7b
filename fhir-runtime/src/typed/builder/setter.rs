//! What the setters of builders take.
