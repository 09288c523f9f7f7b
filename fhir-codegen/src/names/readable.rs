//! What `readable-names` does to a text before it becomes a name.

use super::{pascal, variant};

/// Two-letter words that stand beside an acronym without being a part of it, as in `NumberOfRN`.
const SHORT_WORDS: [&str; 34] = [
    "Am", "An", "As", "At", "Be", "By", "Cs", "De", "Do", "Du", "El", "En", "Ex", "Id", "If", "Im", "In", "Is", "It",
    "La", "Le", "My", "No", "Ob", "Of", "On", "Or", "So", "To", "Up", "Us", "Vs", "We", "Zu",
];

/// The text in ASCII, with each acronym in mixed case as one plain word: `ISiKKörper` is `IsikKoerper`.
pub(crate) fn spelled(text: &str) -> String {
    let latin = transliterated(text);
    let mut spelled = String::new();
    for piece in latin.split_inclusive(|letter: char| !letter.is_ascii_alphanumeric()) {
        let word = piece.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
        spelled.extend([&with_whole_acronyms(word), &piece[word.len()..]]);
    }
    spelled.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether it has letters of another script than Latin.
pub(crate) fn has_other_script(text: &str) -> bool {
    let is_latin = |letter: char| matches!(letter, '\0'..='\u{36f}' | '\u{1e00}'..='\u{1eff}');
    text.chars().any(|letter| letter.is_alphabetic() && !is_latin(letter))
}

fn transliterated(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let mut latin = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let spelling = match letter {
            _ if letter.is_ascii() => {
                latin.push(letter);
                continue;
            }
            'ä' => "ae",
            'ö' => "oe",
            'ü' => "ue",
            'Ä' => "Ae",
            'Ö' => "Oe",
            'Ü' => "Ue",
            'µ' => "u",
            '≤' => "<=",
            '≥' => ">=",
            // An accent that is written after its letter.
            '\u{308}' if latin.ends_with(['a', 'o', 'u', 'A', 'O', 'U']) => "e",
            '\u{300}'..='\u{36f}' => "",
            // Vowel signs and the like belong to a word, while a symbol ends it.
            _ if !letter.is_alphanumeric() && !matches!(letter, '\u{590}'..='\u{109f}') => " ",
            _ => deunicode::deunicode_char(letter).unwrap_or(" "),
        };
        let neighbours = [index.checked_sub(1), Some(index + 1)].map(|at| letters.get(at?));
        let is_among_capitals = match neighbours {
            [_, Some(next)] if next.is_alphabetic() => next.is_uppercase(),
            [before, _] => before.is_some_and(|before| before.is_uppercase()),
        };
        let spelling = spelling.replace(['\'', '`'], "");
        latin += &if is_among_capitals && letter.is_uppercase() { spelling.to_uppercase() } else { spelling };
    }
    latin
}

/// A word in camel case, cut before each capital that starts a part: `ISiKPatient` is `I`, `Si`, `K` and `Patient`.
fn parts(word: &str) -> Vec<&str> {
    let bytes = word.as_bytes();
    let (mut parts, mut start) = (Vec::new(), 0);
    for index in 1..bytes.len() {
        let follows_small = bytes[start..index].iter().any(u8::is_ascii_lowercase);
        let precedes_small = bytes.get(index + 1).is_some_and(u8::is_ascii_lowercase);
        if bytes[index].is_ascii_uppercase() && (follows_small || precedes_small) {
            parts.push(&word[start..index]);
            start = index;
        }
    }
    parts.push(&word[start..]);
    parts
}

fn with_whole_acronyms(word: &str) -> String {
    let letters = |part: &str| part.bytes().filter(u8::is_ascii_alphabetic).count();
    let is_capitals = |part: &str| letters(part) > 0 && !part.contains(|letter: char| letter.is_ascii_lowercase());
    let is_pair = |part: &str| {
        matches!(part.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', ..]) && letters(part) == 2 && !SHORT_WORDS.contains(&part)
    };
    let is_tail = |part: &str| is_capitals(part) && letters(part) <= 2 && part != "ID";
    let is_digit_between = |part: &str| matches!(part.as_bytes(), [b'A'..=b'Z', b'0'..=b'9', b'a'..=b'z']);
    let mut words = String::new();
    let mut parts = parts(word);
    let mut index = 0;
    while index < parts.len() {
        let taken = match parts[index..] {
            // `URLs`
            [capitals, pair, ..] if is_capitals(capitals) && is_pair(pair) && pair.ends_with('s') => 2,
            // `ISiK`, also where another acronym follows at once
            [first, pair, capitals, ..]
                if first.len() == 1 && is_capitals(first) && is_pair(pair) && is_capitals(capitals) =>
            {
                if !is_tail(capitals) {
                    words += &pascal(&[first, pair, &capitals[..1]].concat().to_lowercase());
                    parts[index + 2] = &capitals[1..];
                    index += 2;
                    continue;
                }
                3
            }
            // `IPv4`
            [first, pair, ..] if first.len() == 1 && is_capitals(first) && is_pair(pair) => 2,
            // `eGFR`
            [small, capitals, ..] if matches!(small.as_bytes(), [b'a'..=b'z']) && is_capitals(capitals) => 2,
            // `DiGA`, `btM`, `HbA1c`
            [pair, tail, ..] if is_pair(&pascal(pair)) && (is_tail(tail) || is_digit_between(tail)) => 2,
            _ => 1,
        };
        let joined = parts[index..index + taken].concat();
        words += &if taken > 1 { pascal(&joined.to_lowercase()) } else { joined };
        index += taken;
    }
    words
}

/// What a variant can be named after.
pub(crate) struct Wording<'a> {
    pub code: &'a str,
    pub display: Option<&'a str>,
    pub english: Option<&'a str>,
}

impl Wording<'_> {
    /// English words come before a transliteration, and a display before a code that has no letters.
    pub fn variant(&self) -> String {
        let display = match self.display {
            Some(display) if !has_other_script(display) => Some(display),
            display => self.english.or(display),
        };
        let words = display.filter(|display| display.contains(char::is_alphanumeric));
        let says_nothing = has_other_script(self.code) || variant(&spelled(self.code), None) == "Code";
        match words {
            // A code that is a number is named by its display.
            Some(words) if says_nothing && !has_other_script(words) => variant("0", Some(&spelled(words))),
            _ if self.code.contains(char::is_alphanumeric) => {
                variant(&spelled(self.code), display.map(spelled).as_deref())
            }
            Some(words) if says_nothing => variant("0", Some(&spelled(words))),
            _ => variant(&with_punctuation(self.code), None),
        }
    }

    /// The name where several codes want `shared`. It is made from the code, so a new code renames no other.
    pub fn distinct_variant(&self, shared: &str) -> String {
        let by_code = variant(&spelled(self.code), None);
        if by_code == shared {
            return variant(&with_punctuation(self.code), None);
        }
        super::suffixed(shared, &spelled(self.code))
    }
}

fn with_punctuation(code: &str) -> String {
    const MARKS: [(char, &str); 13] = [
        ('.', "Dot"),
        (',', "Comma"),
        (':', "Colon"),
        (';', "Semicolon"),
        ('-', "Minus"),
        ('_', "Underscore"),
        ('\'', "Apostrophe"),
        ('"', "Quote"),
        ('?', "Question"),
        ('!', "Exclamation"),
        ('@', "At"),
        ('$', "Dollar"),
        ('^', "Caret"),
    ];
    let keep_operator = spelled(code).replace("!=", " NotEqual ");
    MARKS.iter().fold(keep_operator, |code, (mark, word)| code.replace(*mark, &format!(" {word} ")))
}

#[cfg(test)]
mod tests {
    use super::{Wording, spelled};
    use crate::names::{module, pascal, snake};

    #[test]
    fn an_acronym_in_mixed_case_is_one_word() {
        for (text, expected) in [
            ("ISiKPatient", "isik_patient"),
            ("ISiKATCCoding", "isik_atc_coding"),
            ("KBV_PR_MIO_DiGA_Patient", "kbv_pr_mio_diga_patient"),
            ("BtMSonderkennzeichen", "btm_sonderkennzeichen"),
            ("DosageDgMP", "dosage_dgmp"),
            ("eGFRResult", "egfr_result"),
            ("HbA1cLevel", "hba1c_level"),
            ("SpO2", "spo2"),
            ("PatientIDs", "patient_ids"),
            ("HostIPv4", "host_ipv4"),
        ] {
            assert_eq!(snake(&spelled(text)), expected);
            assert_eq!(module(&pascal(&spelled(text))), expected);
        }
    }

    #[test]
    fn other_names_are_as_without_the_setting() {
        for text in ["UDSPlusPatient", "NumberOfRN", "IsAPatient", "table6B-Line1-6", "RxID", "AUIsOpen", "xAxis", ""] {
            assert_eq!((snake(&spelled(text)), pascal(&spelled(text))), (snake(text), pascal(text)));
        }
    }

    #[test]
    fn letters_beyond_ascii_are_spelled_out() {
        assert_eq!(
            ["Körpergröße", "ÄRZTE", "Ärzte", "Gro\u{308}sse", "Płeć", "Женский", "ЖЕНА", "男性"]
                .map(|text| pascal(&spelled(text))),
            ["Koerpergroesse", "Aerzte", "Aerzte", "Groesse", "Plec", "Zhenskii", "Zhena", "NanXing"]
        );
    }

    #[test]
    fn a_variant_is_named_by_the_best_words_that_there_are() {
        for (code, display, english, expected) in [
            ("13", Some("牙科"), None, "YaKe"),
            ("13", Some("牙科"), Some("Dentistry"), "Dentistry"),
            ("13", Some("Zahnärzte"), Some("Dentists"), "Zahnaerzte"),
            ("男", Some("Male"), None, "Male"),
            ("男", None, None, "Nan"),
            ("male", Some("男"), None, "Male"),
            ("---", Some("keine Form"), None, "KeineForm"),
            ("!", Some("!"), None, "Exclamation"),
            ("<=", Some("At most"), None, "LessOrEqual"),
        ] {
            assert_eq!(Wording { code, display, english }.variant(), expected);
        }
    }
}
