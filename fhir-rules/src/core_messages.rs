//! This project's words for the invariants of the cores' data types and common resources.
//!
//! The shipped definitions have none of HL7's prose. One table costs less to compile than a text on each type.

/// A line has a key, a part of the expression, and the message. Keys alone are not unique across releases and guides.
const TABLE: &str = include_str!("core_messages.txt");

/// What an invariant demands, if it is one of those.
pub fn find(key: &str, expression: &str) -> Option<&'static str> {
    TABLE.lines().find_map(|line| {
        let (part, message) = line.strip_prefix(key)?.strip_prefix(" | ")?.rsplit_once(" | ")?;
        expression.contains(part).then_some(message)
    })
}
