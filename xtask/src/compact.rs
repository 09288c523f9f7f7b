//! Makes JSON compact without parsing it.

/// Drops the white space between tokens. The order of keys and the spelling of numbers stay.
pub fn compact(json: &str) -> String {
    let (mut in_string, mut escaped) = (false, false);
    let is_kept = |&character: &char| {
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        in_string || !character.is_ascii_whitespace()
    };
    json.chars().filter(is_kept).collect()
}

#[test]
fn compacting_leaves_strings_alone() {
    assert_eq!(compact("{ \"a b\" : [ 1.50 ,\n \"\\\" \\\\\" , 2 ] }"), r#"{"a b":[1.50,"\" \\",2]}"#);
}
