//! The values of primitives.

use fhir_rules::lexical::Kind;

use super::plausible::SERVER;
use super::random::Random;
use super::repair::{Spot, names};
use super::want::Want;
use super::{regex, want};
use crate::table::Rule;
use crate::tree::Json;

const WORDS: &[&str] = &[
    "amber",
    "birch",
    "cedar",
    "delta",
    "ember",
    "fjord",
    "garnet",
    "harbor",
    "O'Neil",
    "R&D",
    "Zoë",
    "Núñez",
    "Łódź",
    "Ωμέγα",
    "東京",
    "𠮷田",
];
const BASE64: &[&str] = &["c2FtcGxl", "c2FtcGxlcw==", "YSBzYW1wbGU="];

pub(super) fn value(kind: Kind, element: &str, wants: &[Want], spot: &mut Spot) -> Json {
    let text = match wants.iter().find_map(Want::given) {
        Some(given) => given.to_owned(),
        None => match want::concept(wants, None, &mut spot.random) {
            Some(concept) => suggested_code(element, wants, spot).unwrap_or(concept.code).to_owned(),
            None => free_text(kind, element, wants, spot),
        },
    };
    match kind {
        Kind::Boolean => Json::Boolean(text == "true"),
        Kind::Decimal | Kind::Integer | Kind::PositiveInt | Kind::UnsignedInt if kind.accepts(&text) => {
            Json::Number(text.into())
        }
        _ => Json::String(text.into()),
    }
}

fn suggested_code<'w>(element: &str, wants: &'w [Want], spot: &Spot) -> Option<&'w str> {
    let is_allowed = |code: &&str| want::code_sets(wants).all(|codes| codes.find(None, code).is_some());
    want::suggested(wants).filter(is_allowed).filter(|_| !spot.overrules_suggestion(element))
}

fn free_text(kind: Kind, element: &str, wants: &[Want], spot: &mut Spot) -> String {
    let hinted = from_invariant(element, spot).filter(|text| kind.accepts(text));
    let random = &mut spot.random;
    let mut text =
        hinted.or_else(|| want::suggested(wants).map(str::to_owned)).unwrap_or_else(|| any(kind, element, random));
    let (mut low, mut high, mut pattern) = (None, None, None);
    for rule in want::rules(wants) {
        match *rule {
            Rule::MinValue(limit) => low = low.or(Some(limit)),
            Rule::MaxValue(limit) => high = high.or(Some(limit)),
            Rule::Regex(regex) => pattern = pattern.or(Some(regex)),
            Rule::MinLength(min) => text.extend(std::iter::repeat_n('x', min.saturating_sub(text.chars().count()))),
            Rule::MaxLength(max) => text = text.chars().take(max).collect::<String>().trim_end().to_owned(),
            _ => {}
        }
    }
    match pattern {
        // A wide pattern is better met by the usual text. The check tells whether it is.
        Some(pattern) if random.chance(75) => regex::matching(pattern, random),
        _ => within(low, high, random).unwrap_or(text),
    }
}

/// A match for a pattern of an invariant that has failed, or one of its string literals.
fn from_invariant(element: &str, spot: &mut Spot) -> Option<String> {
    let (mut patterns, mut literals) = (Vec::new(), Vec::new());
    for (expression, failures) in &spot.failed {
        let is_about_it = names(expression, element) || names(expression, "this") || expression.starts_with("matches(");
        let mut pieces = expression.split('\'').filter(|_| is_about_it);
        while let (Some(before), Some(literal)) = (pieces.next(), pieces.next()) {
            if before.ends_with("matches(") {
                patterns.push(literal);
            } else if *failures > 3 {
                // Most invariants are about what is present, so that is tried first.
                literals.push(literal);
            }
        }
    }
    let random = &mut spot.random;
    match random.choose(&patterns).filter(|_| random.chance(90)) {
        Some(pattern) => Some(regex::matching(&pattern.replace(r"\\", r"\"), random)),
        None => random.choose(&literals).filter(|_| random.chance(50)).map(str::to_owned),
    }
}

/// A whole number between the limits, or else one of the limits.
fn within(low: Option<&str>, high: Option<&str>, random: &mut Random) -> Option<String> {
    let number = |limit: Option<&str>| limit?.parse::<f64>().ok();
    let (least, most) = (number(low).map(|low| low.ceil() as i64), number(high).map(|high| high.floor() as i64));
    let least = least.or(most.map(|most| most.saturating_sub(1).min(1)));
    match least.map(|least| (least, most.unwrap_or(least.saturating_add(100)))) {
        Some((least, most)) if least <= most => Some(random.between(least, most).to_string()),
        _ => random.choose(&[low.or(high)?, high.or(low)?]).map(str::to_owned),
    }
}

fn any(kind: Kind, element: &str, random: &mut Random) -> String {
    match kind {
        Kind::Base64Binary => random.word(BASE64).to_owned(),
        Kind::Boolean => random.chance(50).to_string(),
        Kind::Canonical | Kind::Uri | Kind::Url => format!("{SERVER}/{element}/{}", random.token()),
        Kind::Code => format!("{}-{}", random.word(&WORDS[..8]), random.between(1, 9999)),
        Kind::DateTime if random.chance(60) => any(Kind::Instant, element, random),
        Kind::Date | Kind::DateTime => {
            let length = random.choose(&[4, 7, 10, 10, 10, 10]).unwrap_or(10);
            date(element, random)[..length].to_owned()
        }
        Kind::Decimal => decimal(1, 99, random),
        Kind::Id => random.token(),
        Kind::Instant => {
            let (date, time) = (date(element, random), any(Kind::Time, element, random));
            format!("{date}T{time}{}{}", random.word(&["", "", ".120"]), random.word(&["Z", "-05:00", "+05:30"]))
        }
        Kind::Integer | Kind::Integer64 | Kind::PositiveInt | Kind::UnsignedInt => random.between(1, 60).to_string(),
        Kind::Markdown => format!("{} *{}*", words(random), words(random)),
        Kind::Oid => format!("urn:oid:2.25.{}", random.next() | 1 << 63),
        Kind::String => words(random),
        Kind::Time => format!("{:02}:{:02}:{:02}", random.between(0, 23), random.between(0, 59), random.between(0, 59)),
        Kind::Uuid => format!("urn:uuid:{}", random.uuid()),
        Kind::Xhtml => {
            format!(r#"<div xmlns="http://www.w3.org/1999/xhtml"><p>{}</p></div>"#, words(random).replace('&', "&amp;"))
        }
    }
}

/// An end is in a later year than any start, so that they compare at every precision.
fn date(element: &str, random: &mut Random) -> String {
    let year = if element == "end" { random.between(2021, 2024) } else { random.between(1990, 2019) };
    format!("{year}-{:02}-{:02}", random.between(1, 12), random.between(1, 28))
}

pub(super) fn decimal(low: i64, high: i64, random: &mut Random) -> String {
    format!("{}{}", random.between(low, high), random.word(&["", ".0", ".5", ".50", ".25", ".100"]))
}

pub(super) fn words(random: &mut Random) -> String {
    (0..random.between(1, 3)).map(|_| random.word(WORDS)).collect::<Vec<_>>().join(" ")
}
