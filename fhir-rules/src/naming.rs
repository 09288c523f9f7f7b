//! Rules for names on which the generator, the derive and the runtime must agree.

/// The element that a field stands for unless it names another: `birth_date` is `birthDate`.
pub fn element_of_field(field: &str) -> String {
    let mut words = field.split('_');
    let mut camel = words.next().unwrap_or_default().to_owned();
    for word in words {
        let mut letters = word.chars();
        camel.extend(letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters));
    }
    camel
}

/// A canonical URL without its `|version`.
pub fn unversioned(canonical: &str) -> &str {
    canonical.split_once('|').map_or(canonical, |(url, _)| url)
}

/// Whether an expression has `%resource` or `%rootResource`, whose values depend on where it is stated.
pub fn names_its_resource(expression: &str) -> bool {
    expression.contains("%resource") || expression.contains("%rootResource")
}

/// Whether a version is the wanted one. `1.2` stands for `1.2.3` too, and the empty text for any.
pub fn is_version(known: &str, wanted: &str) -> bool {
    wanted.is_empty() || known.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
