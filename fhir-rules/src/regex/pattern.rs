//! A regular expression of a definition, on whichever engine it needs.

use std::ops::Range;

use super::full::FullRegex;
use super::substitution::Substitution;
use super::{Regex, translate};

/// Whether a pattern is valid does not depend on the feature `full-regex`, so generated code does not either.
#[derive(Debug)]
pub struct Pattern(Engine);

#[derive(Debug)]
enum Engine {
    Lite(Regex),
    Full(Box<FullRegex>),
}

/// Where each group of a match is. The first is the whole match.
pub(super) type Groups = Vec<Option<Range<usize>>>;

impl Pattern {
    /// A pattern that must match the whole text, as the `regex` extension requires.
    pub fn whole(pattern: &str) -> Result<Pattern, String> {
        Pattern::new(pattern, "", true)
    }

    /// `flags` are FHIRPath's: `i` ignores case, and `m` lets `^` and `$` match at each line.
    pub(crate) fn new(pattern: &str, flags: &str, is_whole: bool) -> Result<Pattern, String> {
        if flags.contains(|flag| flag != 'i' && flag != 'm') {
            return Err("its flags may be `i` and `m`".to_owned());
        }
        let set: String = ['i', 'm'].into_iter().filter(|flag| flags.contains(*flag)).collect();
        let pattern = if set.is_empty() { pattern.to_owned() } else { format!("(?{set}){pattern}") };
        let full = || FullRegex::new(&translate(&pattern), is_whole).map(|full| Engine::Full(Box::new(full)));
        // The small engine knows the case of ASCII letters only.
        let has_other_cases = set.contains('i') && pattern.contains(|c: char| !c.is_ascii() && c.is_alphabetic());
        match if is_whole { Regex::whole(&pattern) } else { Regex::anywhere(&pattern) } {
            Ok(regex) if !has_other_cases => Ok(Engine::Lite(regex)),
            _ => full(),
        }
        .map(Pattern)
    }

    /// Whether it can be matched only with the feature `full-regex`.
    pub fn needs_full_regex(&self) -> bool {
        matches!(self.0, Engine::Full(_))
    }

    /// `None` if it needs the feature `full-regex` and that is off, or if matching takes too many steps.
    pub fn is_match(&self, text: &str) -> Option<bool> {
        match &self.0 {
            Engine::Lite(regex) => Some(regex.is_match(text)),
            Engine::Full(regex) => regex.is_match(text),
        }
    }

    /// Gives `add` the pieces of `text` with each match replaced, for as long as it returns true.
    pub(crate) fn replace(&self, text: &str, substitution: &str, add: &mut dyn FnMut(&str) -> bool) -> Option<()> {
        let names = match &self.0 {
            Engine::Lite(regex) => regex.engine.capture_names().collect(),
            Engine::Full(regex) => regex.group_names()?,
        };
        let (substitution, mut copied) = (Substitution::parse(substitution, &names), 0);
        let mut visit = |groups: Groups| {
            let Some(whole) = &groups[0] else { return true };
            let before = &text[std::mem::replace(&mut copied, whole.end)..whole.start];
            add(before) && substitution.pieces(text, &groups).all(&mut *add)
        };
        match &self.0 {
            Engine::Lite(regex) => {
                let mut matches = regex.engine.captures_iter(text);
                matches.all(|found| visit(found.iter().map(|group| Some(group?.range())).collect()));
            }
            Engine::Full(regex) => regex.visit_matches(text, &mut visit)?,
        }
        add(&text[copied..]);
        Some(())
    }
}
