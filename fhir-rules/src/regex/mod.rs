//! Regular expressions as FHIR writes them.

mod full;
mod greedy;
mod pattern;
mod substitution;

use std::sync::OnceLock;

use self::greedy::Greedy;
pub use self::greedy::bounds as take_quantifier;
pub use self::pattern::Pattern;
use crate::FastPath;

/// A compiled regular expression in which `.` also matches a line break.
#[derive(Clone, Debug)]
pub struct Regex {
    engine: regex_lite::Regex,
    /// Made on first use, as the derive only compiles patterns to check them.
    greedy: OnceLock<Option<Greedy>>,
}

impl Regex {
    /// Compiles a pattern that must match the whole text, as the `regex` extension requires.
    pub fn whole(pattern: &str) -> Result<Regex, String> {
        // Compiled alone first, because the wrapping would balance a pattern such as `a)(b`.
        Regex::anywhere(pattern)?;
        Regex::compile(&format!("^(?:{})$", translate(pattern)))
    }

    fn anywhere(pattern: &str) -> Result<Regex, String> {
        Regex::compile(&translate(pattern))
    }

    fn compile(pattern: &str) -> Result<Regex, String> {
        Ok(Regex { engine: engine(pattern).map_err(|error| error.to_string())?, greedy: OnceLock::new() })
    }

    /// Whether `text` matches.
    pub fn is_match(&self, text: &str) -> bool {
        let greedy = self.greedy.get_or_init(|| Greedy::new(self.engine.as_str()));
        greedy.as_ref().filter(|_| FastPath::GreedyRegex.is_on()).is_some_and(|greedy| greedy.surely_matches(text))
            || self.engine.is_match(text)
    }
}

fn engine(pattern: &str) -> Result<regex_lite::Regex, regex_lite::Error> {
    regex_lite::RegexBuilder::new(pattern).dot_matches_new_line(true).build()
}

/// Escapes of Java and XML Schema, without their backslash, and the members of the class that each stands for.
const CLASSES: &[(&str, &str)] = &[
    ("h", r" \t\xA0"),
    ("p{ASCII}", r"\x00-\x7F"),
    ("p{Alnum}", "a-zA-Z0-9"),
    ("p{Alpha}", "a-zA-Z"),
    ("p{Blank}", r" \t"),
    ("p{Digit}", "0-9"),
    ("p{IsBasicLatin}", r"\x00-\x7F"),
    ("p{Lower}", "a-z"),
    ("p{Punct}", r"!-/:-@\[-`{-~"),
    ("p{Space}", r"\s"),
    ("p{Upper}", "A-Z"),
    ("p{XDigit}", "0-9a-fA-F"),
    ("<", "<"),
    (">", ">"),
];

fn translate(pattern: &str) -> String {
    let mut translated = String::new();
    let mut in_class = false;
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        if character != '\\' {
            in_class = character == '[' || (in_class && character != ']');
            translated.push(character);
        } else if let Some((escape, members)) = CLASSES.iter().find(|(escape, _)| rest.starts_with(escape)) {
            translated.extend(if in_class { ["", members, ""] } else { ["[", members, "]"] });
            characters = rest[escape.len()..].chars();
        } else if let Some(quoted) = rest.strip_prefix('Q') {
            let (literal, rest) = quoted.split_once(r"\E").unwrap_or((quoted, ""));
            translated.push_str(&regex_lite::escape(literal));
            characters = rest.chars();
        } else {
            translated.push('\\');
            translated.extend(characters.next());
        }
    }
    translated
}
