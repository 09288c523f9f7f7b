//! What can be told of SNOMED CT's ids and expression constraints without its content.

/// Whether it has the length, the partition and the Verhoeff check digit of a concept's id.
pub(super) fn is_concept_id(id: &str) -> bool {
    const STEP: [usize; 10] = [1, 5, 7, 6, 2, 8, 3, 0, 9, 4];
    // The product in the dihedral group of order 10.
    let times = |a: usize, b: usize| match (a < 5, b < 5) {
        (true, true) => (a + b) % 5,
        (true, false) => 5 + (a + b) % 5,
        (false, true) => 5 + (a - b) % 5,
        (false, false) => (5 + a - b) % 5,
    };
    let permuted = |(place, digit): (usize, u8)| (0..place % 8).fold(usize::from(digit - b'0'), |digit, _| STEP[digit]);
    (6..=18).contains(&id.len())
        && id.bytes().all(|byte| byte.is_ascii_digit())
        && !id.starts_with('0')
        && matches!(&id[id.len() - 3..id.len() - 1], "00" | "10")
        && id.bytes().rev().enumerate().map(permuted).fold(0, times) == 0
}

/// False if it is surely no expression constraint: brackets do not match, or operands and operators do not alternate.
pub(super) fn is_plausible(text: &str) -> bool {
    // Filters, strings and comments have a grammar of their own.
    if ["{{", "\"", "/*", "#"].iter().any(|mark| text.contains(mark)) {
        return true;
    }
    let outside_terms: String = text.split('|').step_by(2).collect::<Vec<_>>().join(" ");
    let (mut open, mut follows_operand, mut rest) = (Vec::new(), false, outside_terms.trim());
    while let Some(first) = rest.chars().next() {
        let run = |is_part: fn(char) -> bool| rest.find(|next| !is_part(next)).unwrap_or(rest.len());
        let length = match first {
            '[' => rest.find(']').map_or(rest.len(), |end| end + 1),
            _ if first.is_ascii_digit() => run(|next| next.is_ascii_digit()),
            _ if first.is_ascii_alphabetic() => run(|next| next.is_ascii_alphabetic()),
            _ if rest.starts_with("!=") => 2,
            _ => first.len_utf8(),
        };
        let token = rest[..length].to_ascii_lowercase();
        let is_infix = matches!(&*token, "and" | "or" | "minus" | "not" | "," | ":" | "=" | "!=" | ".");
        let is_operand = first.is_ascii_digit() || matches!(&*token, "*" | "any" | "true" | "false");
        let closes = matches!(first, ')' | '}');
        if follows_operand != (is_infix || closes) || (closes && open.pop() != Some(first)) {
            return false;
        }
        open.extend([('(', ')'), ('{', '}')].iter().find(|pair| pair.0 == first).map(|pair| pair.1));
        (follows_operand, rest) = (is_operand || closes, rest[length..].trim_start());
    }
    follows_operand && open.is_empty() && text.matches('|').count().is_multiple_of(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_needs_its_check_digit() {
        assert!(["404684003", "22298006", "900000000000207008", "138875005"].map(is_concept_id) == [true; 4]);
        assert!(["404684004", "22298060", "1", "abcdefg", "é04684003"].map(is_concept_id) == [false; 5]);
    }

    #[test]
    fn operands_and_operators_alternate() {
        let valid = [
            "<< 404684003 |Clinical finding (finding)|",
            "(< 19829001 AND < 301867009) MINUS ^ 700043003",
            "< 404684003 : [1..*] { 363698007 = << 39057004, R 116676008 != * }",
            "descendantOf 125605004 . 363698007",
        ];
        valid.iter().for_each(|text| assert!(is_plausible(text), "{text}"));
        let invalid = ["404684003 << 404684003", "<<", "(< 19829001", "< 19829001 AND", "404684003 |open", ""];
        invalid.iter().for_each(|text| assert!(!is_plausible(text), "{text}"));
    }
}
