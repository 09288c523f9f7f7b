//! Names for the items of a Questionnaire, whose `linkId` is often a number or a code.

use std::collections::HashMap;

use super::rule::SDC;
use crate::document::Node;
use crate::names::snake;

/// A name stops after this many words.
const MOST_WORDS: usize = 5;
/// These say little at the start or the end of a name.
const FILLERS: [&str; 36] = [
    "a", "about", "an", "and", "any", "are", "as", "at", "by", "did", "do", "does", "for", "from", "had", "has",
    "have", "i", "in", "is", "of", "on", "or", "our", "please", "that", "the", "to", "was", "we", "were", "what",
    "which", "with", "you", "your",
];

/// A different name for each item. Items that want the same one all get their `linkId` after it.
pub(super) fn of_items(items: &[&Node]) -> Vec<String> {
    let wanted = Vec::from_iter(items.iter().map(|item| wanted(item)));
    let (mut wishes, mut uses) = (HashMap::<&str, usize>::new(), HashMap::<String, usize>::new());
    wanted.iter().for_each(|name| *wishes.entry(name).or_default() += 1);
    let distinct = |(name, item): (&String, &&Node)| {
        let name = if wishes[&**name] > 1 { snake(&format!("{name} {}", link_id(item))) } else { name.clone() };
        match *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name}-{count}"),
        }
    };
    wanted.iter().zip(items).map(distinct).collect()
}

fn wanted(item: &Node) -> String {
    if is_readable(link_id(item)) {
        return snake(link_id(item));
    }
    let of_code = item.one("code").and_then(|code| code.text("display"));
    let texts = [item.extension_text(&format!("{SDC}shortText")), item.text("text"), of_code];
    texts.into_iter().flatten().find_map(words).unwrap_or_else(|| snake(&format!("item {}", link_id(item))))
}

fn link_id(item: &Node) -> &str {
    item.text("linkId").unwrap_or_default()
}

/// Whether someone chose it as a name, as with `birthDate`, and it is no number, code or UUID.
fn is_readable(link_id: &str) -> bool {
    let is_word = |part: &str| part.len() >= 3 && part.contains(|letter: char| letter.to_ascii_lowercase() > 'f');
    !link_id.contains(|letter: char| letter.is_ascii_digit() || matches!(letter, '/' | ':'))
        && link_id.split(|letter: char| !letter.is_ascii_alphabetic()).any(is_word)
}

/// The start of a text, in snake case. `None` if it has no word.
pub(super) fn words(text: &str) -> Option<String> {
    let plain = deunicode::deunicode(text).to_lowercase().replace('\'', "");
    let all = Vec::from_iter(plain.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|it| !it.is_empty()));
    let is_filler = |word: &&str| FILLERS.contains(word);
    let start = all.iter().position(|word| !is_filler(word) && word.starts_with(char::is_alphabetic))?;
    let mut kept = &all[start..all.len().min(start + MOST_WORDS)];
    while let [earlier @ .., last] = kept
        && is_filler(last)
    {
        kept = earlier;
    }
    Some(kept.join("_"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_is_named_by_its_link_id_or_else_by_its_text() {
        let item = |(link_id, text): (&str, &str)| {
            Node::default().with("linkId", Node::leaf(link_id)).with("text", Node::leaf(text))
        };
        let cases = [
            (("birthDate", "When were you born?"), "birth_date"),
            (("/44250-9", "Little interest or pleasure in doing things?"), "little_interest_or_pleasure"),
            (("1.2", "2. Do you smoke?"), "smoke"),
            (("cafe-beef", "Größe"), "grosse"),
            (("7", "?"), "item_7"),
            (("8a", "Other"), "other_8a"),
            (("8.b", "Other"), "other_8_b"),
            (("8-b", "Other"), "other_8_b-2"),
        ];
        let items = cases.map(|(stated, _)| item(stated));
        assert_eq!(of_items(&Vec::from_iter(&items)), cases.map(|(_, name)| name));
    }
}
