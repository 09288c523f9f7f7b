//! `encode`, `decode`, `escape` and `unescape`. Text that does not decode gives an empty result.

use super::check_text_length;
use crate::fhirpath::node::{Fault, Outcome};

const UNKNOWN_FORMAT: Fault = Fault::Failed("the encoding is not one that FHIRPath defines");
const ENTITIES: [(&str, &str); 5] = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];

fn alphabet(format: &str) -> Outcome<&'static [u8]> {
    match format {
        "hex" => Ok(b"0123456789abcdef"),
        "base64" => Ok(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"),
        "urlbase64" => Ok(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"),
        _ => Err(UNKNOWN_FORMAT),
    }
}

/// Cuts values of `from` bits into values of `to` bits, the last one filled up with zeros.
fn regroup(values: &[u8], from: u32, to: u32) -> Vec<u8> {
    let (mut groups, mut buffer, mut bits) = (Vec::new(), 0u32, 0);
    for &value in values {
        (buffer, bits) = (buffer << from | u32::from(value), bits + from);
        while bits >= to {
            bits -= to;
            groups.push((buffer >> bits) as u8);
            buffer &= (1 << bits) - 1;
        }
    }
    groups.extend((bits > 0).then_some((buffer << (to - bits)) as u8));
    groups
}

pub fn encode(text: &str, format: &str) -> Outcome<String> {
    check_text_length(text.len() * 2)?;
    let alphabet = alphabet(format)?;
    let groups = regroup(text.as_bytes(), 8, alphabet.len().ilog2());
    let padding = if format == "hex" { 0 } else { groups.len().next_multiple_of(4) - groups.len() };
    Ok(groups.iter().map(|&group| char::from(alphabet[usize::from(group)])).collect::<String>() + &"=".repeat(padding))
}

pub fn decode(text: &str, format: &str) -> Outcome<Option<String>> {
    let alphabet = alphabet(format)?;
    let bits = alphabet.len().ilog2();
    let folded = |digit: u8| if format == "hex" { digit.to_ascii_lowercase() } else { digit };
    let digits = text.trim_end_matches('=').bytes().filter(|digit| !digit.is_ascii_whitespace());
    let groups: Option<Vec<u8>> =
        digits.map(|digit| alphabet.iter().position(|&known| known == folded(digit)).map(|at| at as u8)).collect();
    Ok(groups.and_then(|groups| {
        let mut bytes = regroup(&groups, bits, 8);
        bytes.truncate(groups.len() * bits as usize / 8);
        String::from_utf8(bytes).ok()
    }))
}

pub fn escape_for(text: &str, target: &str) -> Outcome<String> {
    check_text_length(text.len() * 2)?;
    let json = |character| match character {
        '"' | '\\' | '\n' | '\r' | '\t' => character.escape_default().to_string(),
        '\0'..' ' => format!("\\u{:04x}", character as u32),
        _ => character.to_string(),
    };
    match target {
        "html" => Ok(ENTITIES.iter().fold(text.to_owned(), |text, (plain, entity)| text.replace(plain, entity))),
        "json" => Ok(text.chars().map(json).collect()),
        _ => Err(UNKNOWN_FORMAT),
    }
}

pub fn unescape_for(text: &str, target: &str) -> Outcome<Option<String>> {
    match target {
        "html" => Ok(Some(ENTITIES.iter().rfold(text.to_owned(), |text, (plain, entity)| text.replace(entity, plain)))),
        "json" => Ok(unescape(text)),
        _ => Err(UNKNOWN_FORMAT),
    }
}

/// Reads the backslash escapes of FHIRPath and JSON. An unknown one is kept, as patterns such as `'\d'` intend.
pub fn unescape(text: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.bytes().next()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            b'f' => (0xC, 1),
            b'n' => (0xA, 1),
            b'r' => (0xD, 1),
            b't' => (0x9, 1),
            same @ (b'\\' | b'/' | b'\'' | b'"' | b'`') => (same.into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    Some(String::from_utf16(&units).ok()? + rest)
}
