//! How JSON spells the key of an element. A layout works that out once.

use fhir_rules::lexical;

/// What is known of an element's key before its items are.
pub(super) fn opening(name: &str, is_list: bool, is_choice: bool) -> Box<str> {
    format!("\"{name}{}", if is_choice { "" } else { after_key(is_list) }).into()
}

/// For a choice: the JSON before one value, by its kind.
pub(super) fn primitive_openings(name: &str) -> Box<[Box<str>]> {
    let opening = |kind: &lexical::Kind| {
        let mut json = format!("\"{name}");
        push_capitalized(kind.name(), &mut json);
        (json + after_key(false)).into()
    };
    lexical::Kind::ALL.iter().map(opening).collect()
}

#[inline]
pub(crate) fn after_key(is_list: bool) -> &'static str {
    if is_list { "\":[" } else { "\":" }
}

/// Appends a type's name as it is spelled in the key of a choice.
#[inline(always)]
pub(crate) fn push_capitalized(type_name: &str, out: &mut String) {
    match type_name.as_bytes() {
        [first @ b'a'..=b'z', ..] => {
            out.push(char::from(first.to_ascii_uppercase()));
            out.push_str(&type_name[1..]);
        }
        _ => out.push_str(type_name),
    }
}
