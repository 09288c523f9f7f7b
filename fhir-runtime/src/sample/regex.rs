//! Text that matches a regular expression, for the syntax that definitions usually have. The check has the last word.

use fhir_rules::{Regex, take_quantifier};

use super::random::Random;

/// What a class may stand for. The plain characters come first.
const ALPHABET: &str =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 -_.:/+*#@!$%&'\"(),;<=>?[\\]^`{|}~";

pub(super) fn matching(pattern: &str, random: &mut Random) -> String {
    let mut alternatives = vec![Vec::new()];
    let mut rest = pattern;
    while !rest.is_empty() {
        let (atom, mut after) = rest.split_at(atom_length(rest));
        let (min, max) = take_quantifier(&mut after).unwrap_or((1, 1));
        match alternatives.last_mut() {
            Some(sequence) if atom != "|" => sequence.push((atom, min, max)),
            _ => alternatives.push(Vec::new()),
        }
        // A lazy quantifier allows the same texts.
        rest = after.strip_prefix('?').unwrap_or(after);
    }
    let mut text = String::new();
    for &(atom, min, max) in &alternatives[random.between(0, alternatives.len() as i64 - 1) as usize] {
        let min = min.min(u16::MAX.into());
        (0..random.between(min as i64, max.min(min + 8) as i64)).for_each(|_| text.push_str(&one(atom, random)));
    }
    text
}

/// The length of the character, escape, class or group that `pattern` starts with.
fn atom_length(pattern: &str) -> usize {
    let first = pattern.chars().next().map_or(0, char::len_utf8);
    let closing = match pattern.as_bytes() {
        [b'(', ..] => ')',
        [b'[', ..] => ']',
        [b'\\', b'p' | b'P', b'{', ..] => return pattern.find('}').map_or(pattern.len(), |end| end + 1),
        [b'\\', ..] => return 1 + pattern[1..].chars().next().map_or(0, char::len_utf8),
        _ => return first,
    };
    let mut length = first;
    while let Some(next) = pattern[length..].chars().next() {
        length += if closing == ')' || next == '\\' { atom_length(&pattern[length..]) } else { next.len_utf8() };
        if next == closing {
            break;
        }
    }
    length
}

fn one(atom: &str, random: &mut Random) -> String {
    if let Some(group) = atom.strip_prefix('(').and_then(|group| group.strip_suffix(')')) {
        // Flags and names are skipped.
        let inner = group.strip_prefix('?').map(|rest| rest.split_once([':', '>']).map_or("", |(_, inner)| inner));
        return matching(inner.unwrap_or(group), random);
    }
    if !atom.starts_with(['[', '\\', '.', '^', '$']) {
        return atom.to_owned();
    }
    // The engine knows what is in a class. Nothing matches an anchor.
    let Ok(class) = Regex::whole(atom) else { return String::new() };
    let members = |characters: &str| -> Vec<char> {
        characters.chars().filter(|character| class.is_match(character.encode_utf8(&mut [0; 4]))).collect()
    };
    let (plain, others) = ALPHABET.split_at(62);
    let found = [plain, others, atom].into_iter().find_map(|characters| random.choose(&members(characters)));
    found.map(String::from).unwrap_or_default()
}
