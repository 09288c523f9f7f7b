//! What tells a slice's items from the others, as text that is equal for slices that cannot be told apart.

use crate::model::{Field, Rule, Struct, Test, Text};

pub fn has(path: &str, value: &Text) -> String {
    let json = value.value.starts_with('{').then(|| crate::json::parse(&value.value).ok()).flatten();
    format!("{}={}", path.trim_start_matches("$this."), json.map_or(value.value.clone(), |json| json.canonical()))
}

fn joined(mut parts: Vec<String>) -> String {
    parts.sort();
    parts.join("\n")
}

pub fn of_tests(tests: &[Test], slice: &str) -> String {
    let of_test = |test: &Test| match test {
        Test::Has(path, value) => has(&path.value, value),
        Test::Position | Test::Conforms | Test::Unknown => slice.to_owned(),
        test => crate::expand::test_tokens(test).to_string(),
    };
    joined(tests.iter().map(of_test).collect())
}

/// Whether the values that its struct states, if any, come before [`of_field`].
pub fn depends_on_type(field: &Field) -> bool {
    field.tests.is_empty() && field.key.is_none()
}

pub fn of_field(field: &Field) -> String {
    let item = &field.item;
    match (&field.tests[..], &field.key, field.rules.iter().find_map(Rule::literal)) {
        ([], Some(key), _) => has(&key.key.value, &key.value),
        ([], None, Some(literal)) => has("$this", literal),
        // Such a slice takes the items that meet its type and rules.
        ([], None, None) if !field.rules.is_empty() => field.slice.clone(),
        ([], None, None) => quote::quote!(#item).to_string(),
        (tests, ..) => of_tests(tests, &field.slice),
    }
}

/// The values that the runtime takes for deciding where this struct is a slice's type. Empty if there are none.
pub fn of_struct(structure: &Struct) -> String {
    let required = structure.fields.iter().filter(|field| field.min > 0 && field.slice.is_empty());
    let of_fields =
        required.flat_map(|field| field.rules.iter().filter_map(Rule::literal).map(|value| (&field.element, value)));
    let values: Vec<_> = structure.fixed.iter().map(|fixed| (&fixed.key, &fixed.value)).chain(of_fields).collect();
    match values.iter().find(|(key, _)| matches!(&*key.value, "url" | "name")) {
        Some((key, value)) => has(&key.value, value),
        None => joined(values.iter().map(|(key, value)| has(&key.value, value)).collect()),
    }
}

/// The slice that a reslice is below, or nothing.
pub fn parent(slice: &str) -> &str {
    slice.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// Two slices of one element, or two reslices of one slice. The field for a resliced slice's other items is neither.
pub fn are_rivals(a: &Field, b: &Field, structure: &Struct) -> bool {
    let is_slice = |field: &Field| {
        let is_resliced = structure.slicing_of(&field.element, &field.slice).is_some();
        !field.slice.is_empty() && !is_resliced
    };
    a.element.value == b.element.value
        && a.slice != b.slice
        && parent(&a.slice) == parent(&b.slice)
        && is_slice(a)
        && is_slice(b)
}

pub fn clash(field: &Field, earlier: &Field) -> String {
    format!("the slices `{}` and `{}` have the same discriminating value", field.label(), earlier.label())
}
