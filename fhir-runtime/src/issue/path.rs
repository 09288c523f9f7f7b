//! Where a parser or check is, kept on the stack and only spelled out for an issue.

use std::fmt::Write;

#[derive(Clone, Copy)]
pub(crate) struct Path<'p> {
    parent: Option<&'p Path<'p>>,
    name: &'p str,
    index: Option<usize>,
    /// The type of a choice's item, or empty.
    of_type: &'p str,
}

impl<'p> Path<'p> {
    pub fn root(name: &'p str) -> Self {
        Self { parent: None, name, index: None, of_type: "" }
    }

    #[inline]
    pub fn child(&'p self, name: &'p str) -> Self {
        Self { parent: Some(self), name, index: None, of_type: "" }
    }

    #[inline]
    pub fn at(self, index: impl Into<Option<usize>>) -> Self {
        Self { index: index.into(), ..self }
    }

    #[inline]
    pub fn of_type(self, of_type: &'p str) -> Self {
        Self { of_type, ..self }
    }

    #[cold]
    pub fn spelled(&self) -> String {
        let mut text = self.parent.map_or_else(|| String::with_capacity(64), Path::spelled);
        if !text.is_empty() {
            text.push('.');
        }
        text.push_str(self.name);
        match self.index {
            Some(digit @ ..10) => text.extend(['[', char::from(b'0' + digit as u8), ']']),
            // Writing to a `String` cannot fail.
            Some(index) => _ = write!(text, "[{index}]"),
            None => {}
        }
        if !self.of_type.is_empty() {
            text.extend([".ofType(", self.of_type, ")"]);
        }
        text
    }
}
