//! The one place that makes Rust names: casing, keywords, clashes, and codes such as `<=`.

pub(crate) mod readable;
pub(crate) mod rust_path;

use std::collections::{HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Names that generated code uses unqualified, or that cannot be raw identifiers.
const RESERVED_TYPES: [&str; 5] = ["Box", "Codes", "Option", "Self", "Vec"];
const RESERVED_MODULES: [&str; 12] =
    ["codes", "core", "crate", "fhir_profiles", "mod", "r4", "r4b", "r5", "self", "std", "super", "_"];
const RESERVED_FIELDS: [&str; 4] = ["build", "crate", "self", "super"];

fn ascii(text: &str) -> String {
    const FOLDS: [(&str, &str); 9] = [
        ("àáâãäå", "a"),
        ("ç", "c"),
        ("èéêë", "e"),
        ("ìíîï", "i"),
        ("ñ", "n"),
        ("òóôõöø", "o"),
        ("ùúûüµ", "u"),
        ("ýÿ", "y"),
        ("ß", "ss"),
    ];
    let fold =
        |letter: char| match FOLDS.iter().find(|(from, _)| letter.to_lowercase().any(|lower| from.contains(lower))) {
            _ if letter.is_ascii() => letter.to_string(),
            Some((_, to)) if letter.is_uppercase() => to.to_uppercase(),
            Some((_, to)) => (*to).to_owned(),
            None => " ".to_owned(),
        };
    if text.is_ascii() { text.to_owned() } else { text.chars().map(fold).collect() }
}

/// Whether its case shows no break in a run of ASCII letters and digits. Most are such, and need not go through `heck`.
fn is_one_word(word: &str) -> bool {
    !word.bytes().skip(1).any(|byte| byte.is_ascii_uppercase()) || !word.bytes().any(|byte| byte.is_ascii_lowercase())
}

/// `UDSPlusPatient` is `UdsPlusPatient`. Empty if the text has no letters or digits.
pub(crate) fn pascal(text: &str) -> String {
    let mut name = String::with_capacity(text.len());
    for word in ascii(text).split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        if is_one_word(word) {
            let start = name.len();
            name.push_str(word);
            name[start..].make_ascii_lowercase();
            name[start..=start].make_ascii_uppercase();
        } else {
            name += &word.to_upper_camel_case();
        }
    }
    if name.starts_with(|first: char| first.is_ascii_digit()) { format!("N{name}") } else { name }
}

/// There is no break between a digit and the letter after it: `table6B-Line1-6` is `table6b_line1_6`.
pub(crate) fn snake(text: &str) -> String {
    let word = |word: &str| {
        if is_one_word(word) {
            return word.to_ascii_lowercase();
        }
        let mut name = String::new();
        for letter in word.to_snake_case().chars() {
            if !(letter == '_' && name.ends_with(|last: char| last.is_ascii_digit())) {
                name.push(letter);
            }
        }
        name
    };
    let words: Vec<String> =
        ascii(text).split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).map(word).collect();
    match words.join("_") {
        name if name.is_empty() => "field".to_owned(),
        name if name.starts_with(|first: char| first.is_ascii_digit()) => format!("n{name}"),
        name => name,
    }
}

/// A name with a version or a code after it. Numbers stay apart: `Patient` and `V3.1.1` give `PatientV3_1_1`.
pub(crate) fn suffixed(name: &str, suffix: &str) -> String {
    let mut name = name.to_owned();
    for word in ascii(suffix).split(|letter: char| !letter.is_ascii_alphanumeric()) {
        let is_digit = |letter: char| letter.is_ascii_digit();
        if name.ends_with(is_digit) && word.starts_with(is_digit) {
            name.push('_');
        }
        name += &word.to_upper_camel_case();
    }
    name
}

/// The module of a type's nested types.
pub(crate) fn module(type_name: &str) -> String {
    let name = snake(type_name);
    if RESERVED_MODULES.contains(&&*name) { name + "_" } else { name }
}

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

/// A variant for a code. A code that is only a number is named by its display.
pub(crate) fn variant(code: &str, display: Option<&str>) -> String {
    const SYMBOLS: [(&str, &str); 14] = [
        ("<=", "LessOrEqual"),
        (">=", "GreaterOrEqual"),
        ("!=", "NotEqual"),
        ("<", "LessThan"),
        (">", "GreaterThan"),
        ("=", "Equal"),
        ("+", "Plus"),
        ("%", "Percent"),
        ("*", "Star"),
        ("/", "Per"),
        ("\\", "Backslash"),
        ("#", "Hash"),
        ("&", "And"),
        ("~", "About"),
    ];
    let spelled = |text: &str| {
        let present = SYMBOLS.iter().filter(|(symbol, _)| text.as_bytes().contains(&symbol.as_bytes()[0]));
        present.fold(text.to_owned(), |text, (symbol, word)| text.replace(symbol, &format!(" {word} ")))
    };
    let letters = code.chars().filter(char::is_ascii_alphabetic).count();
    let is_opaque = code.starts_with(|first: char| first.is_ascii_digit())
        || code.chars().filter(char::is_ascii_digit).count() > letters + 1;
    let by_display = display
        .filter(|_| is_opaque)
        .map(|display| pascal(&spelled(&display.replace('/', " ").split(' ').take(8).collect::<Vec<_>>().join(" "))));
    let by_code = || {
        let plain = if code.contains("://") || letters > 8 { code.replace('/', " ") } else { code.to_owned() };
        Some(pascal(&spelled(if code == "-" { "Minus" } else { &plain })))
    };
    let is_name = |name: &String| !name.is_empty();
    by_display.filter(is_name).or_else(by_code).filter(is_name).unwrap_or_else(|| "Code".to_owned())
}

/// The names that are taken in one module, struct or enum.
#[derive(Default)]
pub(crate) struct Scope {
    taken: HashSet<String>,
    /// The number to try next for a variant, since thousands of codes may want one name.
    next_numbers: HashMap<String, usize>,
}

impl Scope {
    pub fn of_types() -> Self {
        Self { taken: RESERVED_TYPES.map(str::to_owned).into(), ..Self::default() }
    }

    pub fn of_fields() -> Self {
        Self { taken: RESERVED_FIELDS.map(str::to_owned).into(), ..Self::default() }
    }

    pub fn of_variants() -> Self {
        Self { taken: ["Self".to_owned()].into(), ..Self::default() }
    }

    /// The first of the candidates that is free, or else the last with a number. `claims` is all that a name takes up.
    fn take(&mut self, candidates: &[String], separator: &str, claims: &dyn Fn(&str) -> Vec<String>) -> String {
        let last = candidates.last().map_or("", String::as_str);
        let numbered = (2..).map(|number| format!("{last}{separator}{number}"));
        let is_free = |name: &String| !name.is_empty() && claims(name).iter().all(|claim| !self.taken.contains(claim));
        let name = candidates.iter().cloned().chain(numbered).find(is_free).unwrap_or_default();
        self.taken.extend(claims(&name));
        name
    }

    pub fn field(&mut self, candidates: &[String]) -> String {
        let reserved = candidates
            .first()
            .filter(|first| RESERVED_FIELDS.contains(&first.as_str()))
            .map(|first| vec![format!("{first}_")]);
        self.take(reserved.as_deref().unwrap_or(candidates), "_", &|name| vec![name.to_owned()])
    }

    pub fn variant(&mut self, name: String) -> String {
        let name = if name == "Self" { "SelfValue".to_owned() } else { name };
        let separator = if name.ends_with(|last: char| last.is_ascii_digit()) { "V" } else { "" };
        let mut free = name.clone();
        while !self.taken.insert(free.clone()) {
            let number = self.next_numbers.entry(name.clone()).or_insert(2);
            free = format!("{name}{separator}{number}");
            *number += 1;
        }
        free
    }

    /// A type takes up its builder's name and its module's too, and the same for each of `suffixes`.
    pub fn of_type(&mut self, candidates: &[String], suffixes: &[&str]) -> String {
        let usable = |name: &String| match name.as_str() {
            "" => "Unnamed".to_owned(),
            name if RESERVED_TYPES.contains(&name) => format!("{name}Value"),
            name => name.to_owned(),
        };
        let claims = |name: &str| {
            let names = [""].iter().chain(suffixes).map(|suffix| format!("{name}{suffix}"));
            names.flat_map(|name| [format!("{name}Builder"), module(&name), name]).collect()
        };
        self.take(&candidates.iter().map(usable).collect::<Vec<_>>(), "", &claims)
    }
}

#[cfg(test)]
mod tests {
    use super::{Scope, pascal, snake, variant};

    #[test]
    fn follows_the_naming_contract() {
        assert_eq!(pascal("UDSPlusPatientReportingParameters"), "UdsPlusPatientReportingParameters");
        assert_eq!(
            ["table3A", "table6B-Line1-6", "table7-Line1a-d", "2nd"].map(snake),
            ["table3a", "table6b_line1_6", "table7_line1a_d", "n2nd"]
        );
        assert_eq!(
            [variant("<=", None), variant("8480-6", Some("Systolic pressure"))],
            ["LessOrEqual", "SystolicPressure"]
        );
    }

    #[test]
    fn a_type_never_takes_the_name_of_a_builder() {
        let mut scope = Scope::of_types();
        let names = ["Form", "FormBuilder", "Option"].map(|name| scope.of_type(&[name.to_owned()], &[]));
        assert_eq!(names, ["Form", "FormBuilder2", "OptionValue"]);
    }
}
