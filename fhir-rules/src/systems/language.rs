//! Language tags, by the grammar of RFC 5646. Languages and regions of two letters are looked up too.

use std::ops::RangeInclusive;

use super::iso::{COUNTRIES_2, LANGUAGES, OTHER_REGIONS};

/// Tags that are older than the grammar and do not fit it.
const IRREGULAR: &str = "en-gb-oed i-ami i-bnn i-default i-enochian i-hak i-klingon i-lux i-mingo i-navajo i-pwn i-tao \
    i-tay i-tsu sgn-be-fr sgn-be-nl sgn-ch-de";

/// Whether it is a tag of BCP 47, in any case.
pub fn is_language_tag(tag: &str) -> bool {
    let tag = tag.to_ascii_lowercase();
    let subtags: Vec<&str> = tag.split('-').collect();
    if !subtags.iter().all(|subtag| is_made_of(subtag, 1..=8, u8::is_ascii_alphanumeric)) {
        return false;
    }
    match subtags.iter().position(|subtag| *subtag == "x") {
        Some(private) => private + 1 < subtags.len() && (private == 0 || is_public(&subtags[..private])),
        None => is_public(&subtags) || IRREGULAR.split(' ').any(|irregular| irregular == tag),
    }
}

fn is_made_of(subtag: &str, length: RangeInclusive<usize>, class: fn(&u8) -> bool) -> bool {
    length.contains(&subtag.len()) && subtag.as_bytes().iter().all(class)
}

fn is_public(subtags: &[&str]) -> bool {
    let letters = |subtag: &str, length| is_made_of(subtag, length..=length, u8::is_ascii_alphabetic);
    let mut rest = subtags.iter().copied().peekable();
    if !rest.next().is_some_and(|language| LANGUAGES.has(language) || letters(language, 3)) {
        return false;
    }
    // An extended language, a script and a region.
    rest.next_if(|subtag| letters(subtag, 3));
    rest.next_if(|subtag| letters(subtag, 4));
    rest.next_if(|subtag| is_made_of(subtag, 3..=3, u8::is_ascii_digit) || (letters(subtag, 2) && is_region(subtag)));
    let is_variant = |subtag: &&str| subtag.len() > 4 || (subtag.len() == 4 && subtag.as_bytes()[0].is_ascii_digit());
    let mut seen = std::collections::BTreeSet::new();
    while let Some(variant) = rest.next_if(is_variant) {
        if !seen.insert(variant) {
            return false;
        }
    }
    while let Some(extension) = rest.next_if(|subtag| subtag.len() == 1) {
        if !seen.insert(extension) || std::iter::from_fn(|| rest.next_if(|subtag| subtag.len() > 1)).count() == 0 {
            return false;
        }
    }
    rest.next().is_none()
}

fn is_region(subtag: &str) -> bool {
    let is_private = matches!(subtag.as_bytes(), b"aa" | b"zz" | [b'q', b'm'..=b'z'] | [b'x', _]);
    let code = subtag.to_ascii_uppercase();
    is_private || COUNTRIES_2.has(&code) || OTHER_REGIONS.has(&code)
}
