//! Where a parser or check is, kept on the stack and only copied for an issue.

use super::{Location, PathStep};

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

    /// Whether it leads through an element of this name.
    pub fn has_step(&self, name: &str) -> bool {
        self.name == name || self.parent.is_some_and(|parent| parent.has_step(name))
    }

    #[cold]
    pub fn location(&self) -> Location {
        let steps = std::iter::successors(Some(self), |path| path.parent);
        let (count, bytes) = steps.fold((0, 0), |(count, bytes), step| (count + 1, bytes + step.room()));
        let mut location = Location::with_room(count, bytes);
        self.copy_into(&mut location);
        location
    }

    /// Enough bytes for the text of the last step, unless its index is large.
    fn room(&self) -> usize {
        self.name.len()
            + ".[99]".len()
            + if self.of_type.is_empty() { 0 } else { ".ofType()".len() + self.of_type.len() }
    }

    fn copy_into(&self, location: &mut Location) {
        let mut name = self.name;
        match self.parent {
            Some(parent) => parent.copy_into(location),
            None if name.is_empty() => return,
            // The root of a backbone type is that type's whole path, such as `Patient.contact`.
            None => {
                while let Some(dot) = name.bytes().position(|byte| byte == b'.') {
                    location.push(PathStep { name: &name[..dot], index: None, of_type: None });
                    name = &name[dot + 1..];
                }
            }
        }
        location.push(PathStep { name, index: self.index, of_type: Some(self.of_type).filter(|it| !it.is_empty()) });
    }
}
