//! The text that `replaceMatches()` puts in place of a match.

use super::pattern::Groups;

pub struct Substitution<'s>(Vec<Piece<'s>>);

enum Piece<'s> {
    Text(&'s str),
    Group(usize),
}

impl<'s> Substitution<'s> {
    /// `names` has an entry for each group of the pattern. A group that the pattern lacks stands for no text.
    pub fn parse(mut text: &'s str, names: &[Option<&str>]) -> Self {
        let mut pieces = Vec::new();
        while let Some((before, after)) = text.split_once('$') {
            let unescaped = before.strip_suffix('\\');
            let (piece, rest) = match reference(after, names) {
                Some((group, rest)) if unescaped.is_none() => (Piece::Group(group), rest),
                _ if unescaped.is_some() => (Piece::Text("$"), after),
                _ => (Piece::Text("$"), after.strip_prefix('$').unwrap_or(after)),
            };
            pieces.extend([Piece::Text(unescaped.unwrap_or(before)), piece]);
            text = rest;
        }
        pieces.push(Piece::Text(text));
        Self(pieces)
    }

    pub fn pieces<'a>(&'a self, text: &'a str, groups: &'a Groups) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(move |piece| match piece {
            Piece::Text(literal) => *literal,
            Piece::Group(index) => groups.get(*index).cloned().flatten().map_or("", |range| &text[range]),
        })
    }
}

/// The group that the text after a `$` names, and the text after that.
fn reference<'s>(text: &'s str, names: &[Option<&str>]) -> Option<(usize, &'s str)> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 0 {
        // As in Java, a further digit belongs to the number only if the pattern has such a group.
        let is_group = |length: &usize| text[..*length].parse().is_ok_and(|group: usize| group < names.len());
        let (number, rest) = text.split_at((2..=digits).take_while(is_group).last().unwrap_or(1));
        return Some((number.parse().ok()?, rest));
    }
    let (name, rest) = match text.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len())),
    };
    let group = name.parse().ok().or_else(|| names.iter().position(|known| *known == Some(name)));
    (!name.is_empty()).then_some((group.unwrap_or(names.len()), rest))
}
