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
        self.copy(1)
    }

    /// `depth` counts this step and those that follow it.
    fn copy(&self, depth: usize) -> Location {
        let (mut location, name) = match self.parent {
            Some(parent) => (parent.copy(depth + 1), self.name),
            None => {
                // The root of a backbone type is that type's whole path, such as `Patient.contact`.
                let (mut location, mut names) = (Location::with_room(depth), self.name.split('.'));
                let last = names.next_back().unwrap_or_default();
                names.for_each(|name| location.push(PathStep { name, index: None, of_type: None }));
                (location, last)
            }
        };
        if !name.is_empty() || self.parent.is_some() {
            let of_type = Some(self.of_type).filter(|name| !name.is_empty());
            location.push(PathStep { name, index: self.index, of_type });
        }
        location
    }
}
