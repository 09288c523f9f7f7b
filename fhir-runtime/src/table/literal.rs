//! A fixed value or a pattern.

use crate::tree::Json;

/// A primitive's text, or the JSON of a complex value.
pub(crate) struct Literal {
    pub text: &'static str,
    pub json: Option<Json>,
}

impl Literal {
    pub fn new(text: &'static str) -> Self {
        Self { text, json: text.starts_with('{').then(|| Json::parse(text).ok()).flatten() }
    }
}
