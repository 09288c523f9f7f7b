//! What the report must say of a definition, beside the rules in its tree.

/// The kind of a note on rules that no value can meet together. Every other kind names a rule that is not enforced.
pub(crate) const CONTRADICTION: &str = "contradiction";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Note {
    /// The element's id.
    pub element: String,
    pub kind: &'static str,
    pub reason: String,
    /// The ids of further elements, for which the report has no entry of their own.
    pub also_at: Vec<String>,
}

impl Note {
    pub fn new(element: &str, kind: &'static str, reason: impl Into<String>) -> Self {
        Self { element: element.to_owned(), kind, reason: reason.into(), also_at: Vec::new() }
    }

    /// The same note, where the rules of its definition have been copied to the element `id`.
    pub fn below(&self, id: &str) -> Self {
        let moved = |element: &String| [id, element.find('.').map_or("", |dot| &element[dot..])].concat();
        Self { element: moved(&self.element), also_at: self.also_at.iter().map(moved).collect(), ..self.clone() }
    }
}
