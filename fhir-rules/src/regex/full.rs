//! Patterns that `regex-lite` cannot match: Unicode classes, look-around, back-references and nested classes.
//!
//! Every build accepts the same patterns. Only one with the feature `full-regex` has the engine to match them.

use super::pattern::Groups;

/// The general categories and the common scripts. Java and XML Schema may put `Is` before each.
const PROPERTIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po S Sm Sc Sk So Z Zs Zl Zp \
    C Cc Cf Co Cn Alphabetic Letter Lowercase Uppercase Punctuation White_Space Arabic Armenian Bengali Common Cyrillic \
    Devanagari Ethiopic Georgian Greek Gujarati Gurmukhi Han Hangul Hebrew Hiragana Kannada Katakana Khmer Lao Latin \
    Malayalam Mongolian Myanmar Sinhala Tamil Telugu Thai Tibetan";

/// These hold ASCII characters only, as in Java and in `regex-lite`. The full engine would take any script.
const ASCII_CLASSES: [(char, &str); 3] = [('d', "0-9"), ('w', "0-9A-Za-z_"), ('s', r"\t-\r ")];

#[derive(Debug)]
#[cfg_attr(not(feature = "full-regex"), expect(dead_code, reason = "only the engine reads the pattern"))]
pub struct FullRegex {
    pattern: String,
    #[cfg(feature = "full-regex")]
    engine: std::sync::OnceLock<Option<fancy_regex::Regex>>,
}

impl FullRegex {
    pub fn new(pattern: &str, is_whole: bool) -> Result<Self, String> {
        let Spellings { full, lite } = Spellings::of(pattern)?;
        super::engine(&lite).map_err(|error| error.to_string())?;
        Ok(Self {
            pattern: if is_whole { format!("^(?:{full})$") } else { full },
            #[cfg(feature = "full-regex")]
            engine: std::sync::OnceLock::new(),
        })
    }
}

#[cfg(feature = "full-regex")]
impl FullRegex {
    fn engine(&self) -> Option<&fancy_regex::Regex> {
        let compile = || fancy_regex::RegexBuilder::new(&self.pattern).dot_matches_new_line(true).build().ok();
        self.engine.get_or_init(compile).as_ref()
    }

    pub fn is_match(&self, text: &str) -> Option<bool> {
        self.engine()?.is_match(text).ok()
    }

    pub fn group_names(&self) -> Option<Vec<Option<&str>>> {
        Some(self.engine()?.capture_names().collect())
    }

    /// Stops when `visit` returns false.
    pub fn visit_matches(&self, text: &str, visit: &mut dyn FnMut(Groups) -> bool) -> Option<()> {
        for found in self.engine()?.captures_iter(text) {
            if !visit(found.ok()?.iter().map(|group| Some(group?.range())).collect()) {
                break;
            }
        }
        Some(())
    }
}

#[cfg(not(feature = "full-regex"))]
impl FullRegex {
    pub fn is_match(&self, _: &str) -> Option<bool> {
        None
    }

    pub fn group_names(&self) -> Option<Vec<Option<&str>>> {
        None
    }

    pub fn visit_matches(&self, _: &str, _: &mut dyn FnMut(Groups) -> bool) -> Option<()> {
        None
    }
}

#[derive(Default)]
struct Spellings {
    /// The pattern as the full engine takes it.
    full: String,
    /// The pattern with a stand-in for each construct that `regex-lite` lacks, so that it can check the syntax.
    lite: String,
}

impl Spellings {
    fn of(pattern: &str) -> Result<Self, String> {
        let (mut spellings, mut rest, mut open_classes) = (Self::default(), pattern, 0_usize);
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            let mut stand_in = None;
            let mut full = None;
            match (first, open_classes) {
                ('\\', _) => {
                    let letter = rest[1..].chars().next().ok_or("the pattern ends in a backslash")?;
                    length += letter.len_utf8();
                    full = ascii_class(letter);
                    if let Some(more) = after_full_escape(letter, &rest[length..])? {
                        (length, stand_in) = (length + more, Some(r"\d"));
                        full = matches!(letter, 'p' | 'P').then(|| rest[..length].replace("{Is", "{"));
                    }
                }
                ('[', _) => {
                    open_classes += 1;
                    stand_in = (open_classes > 1).then_some("");
                }
                (']', 1..) => {
                    open_classes -= 1;
                    stand_in = (open_classes > 0).then_some("");
                }
                ('&', 1..) if rest.starts_with("&&") => (length, stand_in) = (2, Some("")),
                ('(', 0) => {
                    let opening = ["(?=", "(?!", "(?<=", "(?<!", "(?>"].into_iter().find(|it| rest.starts_with(it));
                    (length, stand_in) = opening.map_or((1, None), |opening| (opening.len(), Some("(?:")));
                }
                _ => {}
            }
            let (written, after) = rest.split_at(length);
            spellings.full.push_str(full.as_deref().unwrap_or(written));
            spellings.lite.push_str(stand_in.unwrap_or(written));
            rest = after;
        }
        Ok(spellings)
    }
}

fn ascii_class(letter: char) -> Option<String> {
    let (_, members) = ASCII_CLASSES.iter().find(|(name, _)| *name == letter.to_ascii_lowercase())?;
    Some(format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" }))
}

/// If `regex-lite` lacks the escape with this letter: how much of the text after the letter belongs to it.
fn after_full_escape(letter: char, rest: &str) -> Result<Option<usize>, String> {
    Ok(match letter {
        '1'..='9' => Some(0),
        'k' if rest.starts_with('<') => rest.find('>').map(|end| end + 1),
        'p' | 'P' => {
            let (name, length) = match rest.strip_prefix('{').and_then(|braced| braced.split_once('}')) {
                Some((name, _)) => (name, name.len() + 2),
                None => (rest.get(..1).unwrap_or_default(), 1),
            };
            if !PROPERTIES.split(' ').any(|known| known == name.strip_prefix("Is").unwrap_or(name)) {
                return Err(format!("the Unicode class `{name}` is not supported"));
            }
            Some(length)
        }
        _ => None,
    })
}

#[cfg(all(test, feature = "full-regex"))]
mod tests {
    use super::*;

    #[test]
    fn the_engine_has_every_property_that_is_accepted() {
        for name in PROPERTIES.split(' ') {
            for prefix in ["", "Is"] {
                let regex = FullRegex::new(&format!(r"\p{{{prefix}{name}}}"), true).unwrap();
                assert!(regex.is_match("a").is_some(), "{prefix}{name}");
            }
        }
    }
}
