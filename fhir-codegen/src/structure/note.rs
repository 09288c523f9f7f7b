//! What the report must say of a definition, beside the rules in its tree.

/// The kind of a note on rules that no value can meet together. Every other kind names a rule that is not enforced.
pub(crate) const CONTRADICTION: &str = "contradiction";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Note {
    /// The element's id.
    pub element: String,
    pub kind: &'static str,
    pub reason: String,
}

impl Note {
    pub fn new(element: &str, kind: &'static str, reason: impl Into<String>) -> Self {
        Self { element: element.to_owned(), kind, reason: reason.into() }
    }

    /// The same note, where the rules of its definition have been copied to the element `id`.
    pub fn below(&self, id: &str) -> Self {
        let path = self.element.find('.').map_or("", |dot| &self.element[dot..]);
        Self { element: [id, path].concat(), ..self.clone() }
    }
}
