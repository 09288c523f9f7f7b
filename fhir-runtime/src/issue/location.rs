//! Where an issue is: a list of steps, and the same as FHIRPath.

use std::fmt::Write;

use super::Path;

/// One step of an issue's path, such as `name[1]` or `value.ofType(Quantity)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathStep<'a> {
    /// The element's name, without `[x]`. In the first step it is that of the type.
    pub name: &'a str,
    /// The item's position, from 0, if the element is a list.
    pub index: Option<usize>,
    /// The item's type, if the element is a choice.
    pub of_type: Option<&'a str>,
}

/// A path that has been copied off the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    text: String,
    steps: Vec<Span>,
}

/// Where the parts of a step are in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Span {
    start: usize,
    name_end: usize,
    index: Option<usize>,
    /// 0 for an element that is no choice.
    type_length: usize,
    end: usize,
}

impl Location {
    /// For an issue that is about no element.
    pub const NOWHERE: Self = Self { text: String::new(), steps: Vec::new() };

    pub fn with_room(steps: usize, bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), steps: Vec::with_capacity(steps) }
    }

    /// Reads a path that a program has written, as for a waiver.
    pub fn parse(path: &str) -> Self {
        let mut steps: Vec<PathStep<'_>> = Vec::new();
        for part in path.split_terminator('.') {
            let of_type = part.strip_prefix("ofType(").and_then(|rest| rest.strip_suffix(')'));
            let indexed = part.strip_suffix(']').and_then(|rest| rest.split_once('['));
            let indexed = indexed.and_then(|(name, index)| Some((name, Some(index.parse().ok()?))));
            match (of_type, steps.last_mut()) {
                (Some(_), Some(choice)) => choice.of_type = of_type,
                _ => {
                    let (name, index) = indexed.unwrap_or((part, None));
                    steps.push(PathStep { name, index, of_type: None });
                }
            }
        }
        steps.into_iter().collect()
    }

    #[inline]
    pub fn push(&mut self, PathStep { name, index, of_type }: PathStep<'_>) {
        let text = &mut self.text;
        if !text.is_empty() {
            text.push('.');
        }
        let start = text.len();
        text.push_str(name);
        match index {
            Some(digit @ ..10) => text.push_str(&"[0][1][2][3][4][5][6][7][8][9]"[digit * 3..][..3]),
            // Writing to a `String` cannot fail.
            Some(index) => _ = write!(text, "[{index}]"),
            None => {}
        }
        if let Some(of_type) = of_type {
            text.extend([".ofType(", of_type, ")"]);
        }
        let type_length = of_type.map_or(0, str::len);
        self.steps.push(Span { start, name_end: start + name.len(), index, type_length, end: text.len() });
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn steps(&self) -> impl Iterator<Item = PathStep<'_>> {
        self.steps.iter().map(|span| PathStep {
            name: &self.text[span.start..span.name_end],
            index: span.index,
            of_type: (span.type_length > 0).then(|| &self.text[span.end - 1 - span.type_length..span.end - 1]),
        })
    }

    /// The text of each element and of each item that the path leads through, and its own.
    pub fn prefixes(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().flat_map(|span| [&self.text[..span.name_end], &self.text[..span.end]])
    }

    /// Whether `inner` is here or below. A step without an index or a type stands for every item.
    pub fn contains(&self, inner: &Self) -> bool {
        let fits = |(ours, theirs): (PathStep<'_>, PathStep<'_>)| {
            ours.name == theirs.name
                && ours.index.is_none_or(|index| theirs.index == Some(index))
                && ours.of_type.is_none_or(|name| theirs.of_type == Some(name))
        };
        self.steps.len() <= inner.steps.len() && self.steps().zip(inner.steps()).all(fits)
    }

    /// The same place, in a resource that is at `root`.
    pub fn below(&self, root: &Self) -> Self {
        root.steps().chain(self.steps().skip(1)).collect()
    }

    /// Lends it as a path, so that a check can go on from here.
    pub fn as_path<T>(&self, run: impl FnOnce(&Path<'_>) -> T) -> T {
        fn extend<'s, T>(
            path: &Path<'_>,
            steps: &mut dyn Iterator<Item = PathStep<'s>>,
            run: impl FnOnce(&Path<'_>) -> T,
        ) -> T {
            match steps.next() {
                Some(step) => {
                    extend(&path.child(step.name).at(step.index).of_type(step.of_type.unwrap_or("")), steps, run)
                }
                None => run(path),
            }
        }
        extend(&Path::root(""), &mut self.steps(), run)
    }
}

impl<'s> FromIterator<PathStep<'s>> for Location {
    fn from_iter<I: IntoIterator<Item = PathStep<'s>>>(steps: I) -> Self {
        let mut location = Self::NOWHERE;
        steps.into_iter().for_each(|step| location.push(step));
        location
    }
}

#[test]
fn a_path_is_the_same_as_text_as_steps_and_on_the_stack() {
    let text = "Observation.component[12].value.ofType(Quantity).code";
    let location = Location::parse(text);
    assert_eq!(location.text(), text);
    let steps = Vec::from_iter(location.steps().map(|step| (step.name, step.index, step.of_type)));
    let expected = [
        ("Observation", None, None),
        ("component", Some(12), None),
        ("value", None, Some("Quantity")),
        ("code", None, None),
    ];
    assert_eq!(steps, expected);
    assert_eq!(location.as_path(|path| path.location()), location);
}
