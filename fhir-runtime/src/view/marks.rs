//! The paths of a table's `must_support`.

/// A path from a table's `must_support`, split after its first step.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    /// The first step as it is written.
    pub step: &'static str,
    pub element: &'static str,
    pub items: Among,
    /// Empty if the step itself is what must be supported.
    pub below: &'static str,
}

/// Which of an element's items a step means.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Among {
    All,
    /// A slice, or one type of a choice as in `valueQuantity`.
    Slice(&'static str),
    Url(&'static str),
}

impl Mark {
    pub fn parse(path: &'static str) -> Self {
        const BY_URL: &str = "extension('";
        if let Some((url, rest)) = path.strip_prefix(BY_URL).and_then(|rest| rest.split_once("')")) {
            let (step, below) = (&path[..path.len() - rest.len()], rest.trim_start_matches('.'));
            return Self { step, element: "extension", items: Among::Url(url), below };
        }
        let (step, below) = path.split_once('.').unwrap_or((path, ""));
        let (element, items) = step.split_once(':').map_or((step, Among::All), |(name, of)| (name, Among::Slice(of)));
        Self { step, element: element.trim_end_matches("[x]"), items, below }
    }
}

/// Whether a field for the slice `held` has items of the slice `name`. The items of its reslices are in a slice too.
pub(crate) fn is_within(held: &str, name: &str) -> bool {
    held.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
